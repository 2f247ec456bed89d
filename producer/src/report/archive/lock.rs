//! Writes lock files. The kernel reads them.

use std::collections::BTreeSet;

use scopecert_kernel::internals::hex;
use scopecert_kernel::{Role, Verdict};

const HEADING: &str = "\
# What is proved and what is assumed, each with the digest of its statement.
# Written by `scopecert lock`; enforced by `scopecert-check --lock`.
";

/// The lock file of accepted certificates. It has no paths, so that files may move.
pub fn lock_file<'a>(verdicts: impl Iterator<Item = &'a Verdict>) -> String {
    let mut lines = BTreeSet::new();
    for verdict in verdicts {
        for theorem in &verdict.theorems {
            let (name, digest) = (&theorem.name, hex(&theorem.statement));
            let axioms: BTreeSet<&str> = verdict.assumptions(theorem).collect();
            let assumes = if axioms.is_empty() { "" } else { " assumes " };
            lines.extend(match theorem.role {
                Role::Assumed => Some(format!("axiom {name} {digest}\n")),
                Role::Claim => Some(format!("theorem {name} {digest}{assumes}{}\n", Vec::from_iter(axioms).join(" "))),
                Role::Imported | Role::Derived => None,
            });
        }
    }
    lines.into_iter().fold(HEADING.to_owned(), |text, line| text + &line)
}
