//! Writes lock files, which pin statements and axioms by their digests. The kernel reads and enforces them.
//!
//! The lines are sorted and hold no path, so a lock changes only when a statement or an assumption does.

use std::collections::BTreeSet;

use scopecert_kernel::internals::{Claim, Report, hex};
use scopecert_kernel::{Finding, Role};

const HEADING: &str = "\
# What is proved and what is assumed, each with the digest of its statement.
# Written by `scopecert lock`; enforced by `scopecert-check --lock`.
";
const HEADING_WITH_CONTRACTS: &str = "\
# What is proved and what is assumed. A `contract` has the digest of what a procedure promises, and its code may change.
# Every other line has the digest of a whole statement.
# Written by `scopecert lock --contracts`; enforced by `scopecert-check --lock`.
";

/// What a lock pins of a procedure.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pinned {
    /// Its contract, its body, and the bodies of all that it calls.
    Statement,
    Contract,
}

/// The lock file of accepted certificates, or `None` if they have no claim and no axiom.
pub fn lock_file(report: &Report, pinned: Pinned) -> Option<String> {
    let theorems = report.files.iter().flat_map(|file| &file.verdict.theorems);
    let mut lines: BTreeSet<String> = theorems.filter(|one| one.role == Role::Assumed).map(axiom_line).collect();
    let mut heading = HEADING;
    for claim in report.claims() {
        let name = &claim.theorem.name;
        let start = match &claim.contract {
            Some(contract) if pinned == Pinned::Contract => {
                heading = HEADING_WITH_CONTRACTS;
                format!("contract {name} {contract}")
            }
            _ => format!("theorem {name} {}", claim.theorem.digest),
        };
        lines.insert(start + &assumptions(&claim) + "\n");
    }
    if lines.is_empty() {
        return None;
    }
    Some(heading.to_owned() + &String::from_iter(lines))
}

/// `axiom NAME DIGEST` or `extern NAME DIGEST`. An `extern` has no body, so its statement is only its contract.
fn axiom_line(axiom: &Finding) -> String {
    let keyword = if axiom.contract.is_some() { "extern" } else { "axiom" };
    format!("{keyword} {} {}\n", axiom.name, hex(&axiom.statement))
}

/// ` assumes AXIOM@DIGEST …`, if the claim rests on axioms.
///
/// Two files may each have an axiom of one name, so a name alone would not say what the theorem may assume.
fn assumptions(claim: &Claim) -> String {
    let axioms: String = claim.assumes.keys().map(|axiom| format!(" {}@{}", axiom.name, axiom.digest)).collect();
    if axioms.is_empty() { axioms } else { format!(" assumes{axioms}") }
}
