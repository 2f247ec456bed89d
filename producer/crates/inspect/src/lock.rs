//! Writes lock files, which pin statements and axioms by their digests. The kernel reads and enforces them.
//!
//! The lines are sorted and hold no path, so a lock changes only when a statement or an assumption does.

use std::collections::BTreeSet;

use scopecert_kernel::internals::{Entry, Pin};
use scopecert_kernel::{Role, Verdict};

const HEADING: &str = "\
# What is proved and what is assumed, each with the digest of its statement.
# Written by `scopecert lock`; enforced by `scopecert-check --lock`.
";

/// The lock file of accepted certificates, or `None` if they have no claim and no axiom.
pub fn lock_file<'a>(verdicts: impl Iterator<Item = &'a Verdict>) -> Option<String> {
    let mut lines = BTreeSet::new();
    for verdict in verdicts {
        for axiom in verdict.theorems.iter().filter(|theorem| theorem.role == Role::Assumed) {
            lines.insert(axiom_line(&Pin::of(axiom)));
        }
        for claim in Entry::claims(verdict) {
            lines.insert(theorem_line(&claim));
        }
    }
    if lines.is_empty() {
        return None;
    }
    Some(HEADING.to_owned() + &String::from_iter(lines))
}

/// `axiom NAME DIGEST`
fn axiom_line(axiom: &Pin) -> String {
    format!("axiom {} {}\n", axiom.name, axiom.digest)
}

/// `theorem NAME DIGEST`, and then `assumes AXIOM@DIGEST …` if it rests on axioms.
///
/// Two files may each have an axiom of one name, so a name alone would not say what the theorem may assume.
fn theorem_line(claim: &Entry) -> String {
    let mut line = format!("theorem {} {}", claim.theorem.name, claim.theorem.digest);
    if !claim.assumes.is_empty() {
        line += " assumes";
    }
    for axiom in &claim.assumes {
        line += &format!(" {}@{}", axiom.name, axiom.digest);
    }
    line + "\n"
}
