//! A certificate that was changed or cut short is rejected.

use scopecert_kernel::internals::TRAILER_BYTES;

use crate::outcome::outcome;
use crate::vectors::vector;
use crate::writer::sealed;

/// Between them: records, functions, lemmas, axioms, a proof of a program, and a recursive procedure.
const FILES: [&str; 5] = [
    "encoding/smallest.scert",
    "statements/digest-with-lemma.scert",
    "statements/axiom-unused.scert",
    "writes/assign.scert",
    "calls/recursion.scert",
];

fn is_accepted(bytes: &[u8]) -> bool {
    outcome(bytes)[0] == "accepted"
}

#[test]
fn every_single_bit_change_is_rejected() {
    for mut bytes in FILES.map(vector) {
        assert!(is_accepted(&bytes));
        for bit in 0..bytes.len() * 8 {
            bytes[bit / 8] ^= 1 << (bit % 8);
            assert!(!is_accepted(&bytes), "bit {bit}");
            bytes[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn every_truncation_is_rejected_even_with_its_digest_recomputed() {
    for bytes in FILES.map(vector) {
        let covered = &bytes[..bytes.len() - TRAILER_BYTES];
        assert_eq!(sealed(covered), bytes);
        assert_eq!((0..bytes.len()).find(|&length| is_accepted(&bytes[..length])), None);
        assert_eq!((0..bytes.len()).find(|&length| is_accepted(&bytes[length + 1..])), None);
        assert_eq!((0..covered.len()).find(|&length| is_accepted(&sealed(&covered[..length]))), None);
    }
}

#[test]
fn nothing_may_follow_a_certificate() {
    for bytes in FILES.map(vector) {
        for extra in [&[0][..], b"\n", &bytes] {
            let longer = [&bytes[..], extra].concat();
            assert!(!is_accepted(&longer) && !is_accepted(&sealed(&longer)));
        }
    }
}
