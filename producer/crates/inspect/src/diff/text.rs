//! Prints a [`Diff`] for a terminal: new assumptions first, then each difference, then a count of each class.

use indexmap::IndexMap;

use super::theorems::{ChangeKind, ChangedPart, Diff, ProofChanges, TheoremChange};
use crate::contents::TheoremKind;

/// The width of the column that names the class of a change.
const CLASS_WIDTH: usize = 18;

impl Diff {
    pub fn text(&self, proof_changes: ProofChanges) -> String {
        let mut text = String::new();
        for entry in self.theorems.iter().filter(|entry| !entry.new_assumptions.is_empty()) {
            text += &new_assumption_line(entry);
        }

        // A renamed theorem is listed once, under its new name.
        let mut entries: Vec<_> = self.theorems.iter().filter(|entry| entry.renamed_to.is_none()).collect();
        entries.sort_by_key(|entry| (entry.change, entry.part));
        for entry in entries.iter().filter(|entry| entry.is_difference(proof_changes)) {
            text += &entry_lines(entry);
        }
        text + &totals_line(&entries)
    }
}

fn new_assumption_line(entry: &TheoremChange) -> String {
    let what = match entry.kind {
        TheoremKind::Axiom => format!("axiom {}", entry.full_name()),
        TheoremKind::Extern => format!("extern procedure {}", entry.full_name()),
        _ => format!("{} rests on {}", entry.full_name(), entry.new_assumptions.join(", ")),
    };
    format!("{:<CLASS_WIDTH$} {what}\n", "NEW ASSUMPTION")
}

/// The class and the name of a theorem, and under them the details of its change.
fn entry_lines(entry: &TheoremChange) -> String {
    let name = match &entry.renamed_from {
        Some(old_name) => format!("{old_name} -> {}", entry.full_name()),
        None => entry.full_name(),
    };
    let mut text = format!("{:<CLASS_WIDTH$} {name}\n", class_name(entry));
    for line in &entry.details {
        text += &format!("    {line}\n");
    }
    text
}

/// `1 statement changed, 2 same`, for example.
fn totals_line(entries: &[&TheoremChange]) -> String {
    if entries.is_empty() {
        return "no theorems\n".to_owned();
    }
    let mut counts: IndexMap<&str, usize> = IndexMap::new();
    for entry in entries {
        *counts.entry(class_name(entry)).or_default() += 1;
    }
    let counts: Vec<String> = counts.into_iter().map(|(class, count)| format!("{count} {class}")).collect();
    counts.join(", ") + "\n"
}

fn class_name(entry: &TheoremChange) -> &'static str {
    match entry.change {
        ChangeKind::Statement => match entry.part {
            None => "statement changed",
            Some(ChangedPart::Contract) => "contract changed",
            Some(ChangedPart::Body) => "body changed",
            Some(ChangedPart::Callee) => "callee changed",
        },
        ChangeKind::Removed => "removed",
        ChangeKind::Added if entry.renamed_from.is_some() => "renamed",
        ChangeKind::Added => "added",
        ChangeKind::Proof => "proof changed",
        ChangeKind::Same => "same",
    }
}
