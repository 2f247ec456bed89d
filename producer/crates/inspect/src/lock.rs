//! Writes lock files. The kernel reads them.

use std::collections::BTreeSet;

use scopecert_kernel::internals::{Entry, Pin};
use scopecert_kernel::{Role, Verdict};

const HEADING: &str = "\
# What is proved and what is assumed, each with the digest of its statement.
# Written by `scopecert lock`; enforced by `scopecert-check --lock`.
";

/// The lock file of accepted certificates, unless they state nothing. It has no paths, so that files may move.
pub fn lock_file<'a>(verdicts: impl Iterator<Item = &'a Verdict>) -> Option<String> {
    let mut lines = BTreeSet::new();
    for verdict in verdicts {
        let axioms = verdict.theorems.iter().filter(|theorem| theorem.role == Role::Assumed).map(Pin::of);
        lines.extend(axioms.map(|Pin { name, digest }| format!("axiom {name} {digest}\n")));
        lines.extend(Entry::claims(verdict).map(theorem_line));
    }
    (!lines.is_empty()).then(|| HEADING.to_owned() + &String::from_iter(lines))
}

/// Two files may each have an axiom of one name, so a name alone would not say what the theorem may assume.
fn theorem_line(Entry { theorem, assumes }: Entry) -> String {
    let axioms = String::from_iter(assumes.iter().map(|axiom| format!(" {}@{}", axiom.name, axiom.digest)));
    let keyword = if axioms.is_empty() { "" } else { " assumes" };
    format!("theorem {} {}{keyword}{axioms}\n", theorem.name, theorem.digest)
}
