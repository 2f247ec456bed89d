//! Certificates in the tests' notation, whose bytes no change to the prover alters. Each also has a claim `t`.

use scopecert_tests::commands::Folder;
use scopecert_tests::notation::assemble::Prelude;

/// The two commands that check, which must agree.
pub const CHECKERS: [&str; 2] = ["scopecert-check", "scopecert check"];

pub const GOOD: &str = "(lemma left (requires (and a b)) (ensures a) (AND-E-1 (and a b) a))";
/// The statement of `GOOD`, with a step more.
pub const LONGER: &str = "(lemma left (requires (and a b)) (ensures a) (CUT (AND-E-1 (and a b) a) (IDENTITY a a)))";
/// The name of `GOOD`, with another statement.
pub const OTHER: &str = "(lemma left (requires (and a b)) (ensures b) (AND-E-2 (and a b) b))";
/// A wrong step, a correct proof from it, and a theorem that needs neither.
pub const WRONG: &str = "(lemma wrong (ensures false) (TRUE false))
    (lemma heir (ensures false) (uses wrong) (LEMMA 0))
    (lemma apart (ensures true) (TRUE true))";

/// A claim `positive` that rests on an axiom, whose statement holds `bound`.
pub fn assuming(axiom: &str, bound: u32) -> String {
    format!(
        "(axiom {axiom} (ensures (and (< 0 (@ I)) (< {bound} (@ J)))))
         (lemma positive (ensures (< 0 (@ I))) (uses {axiom})
           (CUT (LEMMA 0) (AND-E-1 (and (< 0 (@ I)) (< {bound} (@ J))) (< 0 (@ I)))))"
    )
}

pub fn bytes(items: &str) -> Vec<u8> {
    Prelude::default().assemble_text(items)
}

/// A folder with a certificate for each name and its items.
pub fn folder(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::default();
    for (name, items) in files {
        folder.write(name, bytes(items));
    }
    folder
}
