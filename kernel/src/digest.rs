//! The hash functions of `format-spec/digests.md`. A digest only names a thing; no rule compares two.

use sha2::{Digest as _, Sha256};

pub type Digest = [u8; 32];

/// `SHA-256("scopecert/" ‖ version ‖ "/" ‖ domain ‖ 0x00 ‖ parts…)`
///
/// The parts are one string of bytes or a list of digests, so where one of them ends is never in doubt.
pub fn digest<'a>(version: usize, domain: &str, parts: impl IntoIterator<Item = &'a [u8]>) -> Digest {
    let mut hasher = Sha256::new_with_prefix(format!("scopecert/{version}/{domain}\0"));
    for part in parts {
        hasher.update(part);
    }
    hasher.finalize().into()
}

/// The digest of one part of a file, such as a statement or a proof. It is the same in every version.
pub fn part(bytes: &[u8]) -> Digest {
    digest(1, "part", [bytes])
}

/// The digest of a list of digests.
pub fn combine<'a>(version: usize, domain: &str, digests: impl IntoIterator<Item = &'a Digest>) -> Digest {
    digest(version, domain, digests.into_iter().map(|digest| &digest[..]))
}
