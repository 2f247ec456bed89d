//! What happened to a file that is no whole certificate, and how to mend it. This only words a rejection.

use super::text::{LFS_ADVICE, LFS_POINTER, decode};
use crate::cbor::Reader;
use crate::certificate::{MAGIC, TRAILER_BYTES, open_envelope};
use crate::terms::VERSION;

const CURE: &str = "copy it again, or write it anew with `scopecert prove`";
const CONVERTED: &str = "its line ends were converted, as git does to a file that it takes for text; \
    put `*.scert binary` in .gitattributes, and write it anew with `scopecert prove`";
const IS_TEXT: &str = "it is text; `scopecert prove` makes a certificate of a source, and `--lock` takes a lock";
/// A certificate is arrays within arrays, this deep: the file, its theorems, one theorem, its names.
const DEEPEST_ARRAY: usize = 4;
/// The version follows the magic and the head of an array.
const VERSION_OFFSET: usize = MAGIC.len() + 1;
/// Saving as text replaces each byte that is not ASCII by up to three, but leaves the `SCRT` that ends the magic.
const LONGEST_MAGIC_AS_TEXT: usize = 32;
/// In CBOR, this starts a string of 32 bytes, such as the digest that ends a certificate.
const DIGEST_HEAD: [u8; 2] = [0x58, 0x20];

/// The cause and its cure, if the file's wrapping is broken in a way that shows them.
pub fn likely_cause(bytes: &[u8]) -> Option<String> {
    if bytes.is_empty() {
        Some(format!("the file is empty; {CURE}"))
    } else if bytes.starts_with(LFS_POINTER) {
        Some(LFS_ADVICE.to_owned())
    } else if bytes.starts_with(&MAGIC) || MAGIC.starts_with(bytes) {
        // A file of another version may well be whole, and the fault says that itself.
        let has_other_version =
            bytes.get(VERSION_OFFSET).is_some_and(|&version| !(1..=VERSION).contains(&version.into()));
        if has_other_version || open_envelope(bytes).is_ok() { None } else { Some(damage(bytes)) }
    } else if bytes.windows(4).take(LONGEST_MAGIC_AS_TEXT).any(|word| MAGIC.ends_with(word)) {
        Some(format!("its first bytes were changed, as when it is saved as text; {CURE}"))
    } else {
        let text = decode(bytes, "text").ok()?;
        let is_binary = text.contains(|character: char| character.is_control() && !character.is_whitespace());
        if is_binary { None } else { Some(IS_TEXT.to_owned()) }
    }
}

/// A certificate states the length of each of its parts, so bytes that were lost or gained show in where it ends.
fn damage(bytes: &[u8]) -> String {
    let mut reader = Reader { rest: bytes.get(MAGIC.len()..).unwrap_or_default(), end: bytes.len() };
    let is_complete = skip_item(&mut reader, DEEPEST_ARRAY);
    let lengths_fit = is_complete && reader.rest.is_empty();
    let ends_in_digest = bytes[bytes.len().saturating_sub(TRAILER_BYTES)..].starts_with(&DIGEST_HEAD);
    let line_feeds = bytes.iter().filter(|&&byte| byte == b'\n').count();
    let crlf_pairs = bytes.windows(2).filter(|pair| pair == b"\r\n").count();
    if line_feeds > 0 && (crlf_pairs == line_feeds || crlf_pairs == 0 && ends_in_digest) && !lengths_fit {
        CONVERTED.to_owned()
    } else if is_complete && open_envelope(&bytes[..bytes.len().saturating_sub(reader.rest.len())]).is_ok() {
        format!("something was added at its end, as by an editor; {CURE}")
    } else if is_complete || ends_in_digest {
        format!("it was damaged after it was written; {CURE}")
    } else {
        format!("it is truncated; {CURE}")
    }
}

/// Moves past one item of CBOR, and says whether there was a whole one.
fn skip_item(reader: &mut Reader, depth: usize) -> bool {
    let start = *reader;
    if let (Ok(length), Some(depth)) = (reader.array(), depth.checked_sub(1)) {
        return (0..length).all(|_| skip_item(reader, depth));
    }
    let readings: [fn(&mut Reader) -> bool; 3] =
        [|item| item.integer().is_ok(), |item| item.bytes().is_ok(), |item| item.name().is_ok()];
    readings.iter().any(|read| {
        *reader = start;
        read(reader)
    })
}
