//! Explains how two proofs of one statement differ: in their invariants, in their lemmas and in size.
//!
//! The steps themselves are not compared. A small change to a hint changes most of them, and tells a reviewer nothing.

use std::collections::BTreeMap;

use scopecert_kernel::Finding;
use scopecert_kernel::internals::{Digest, Role};

use super::lines::changed_lines;
use crate::accepted::AcceptedCertificate;
use crate::proof::outline::Outline;

/// A theorem as one version of its certificate has it.
#[derive(Clone, Copy)]
pub struct TheoremVersion<'a> {
    pub accepted: &'a AcceptedCertificate<'a>,
    pub index: usize,
}

impl<'a> TheoremVersion<'a> {
    pub fn finding(self) -> &'a Finding {
        &self.accepted.findings[self.index]
    }

    pub fn proof_digest(self) -> Digest {
        self.accepted.proof_digest(self.index)
    }

    /// The proof digest of each lemma that its proof cites, by name.
    fn cited_proofs(self) -> BTreeMap<&'a str, Digest> {
        let theorems = self.accepted.contents.theorems();
        let lemmas = theorems[self.index].uses.iter();
        lemmas.map(|&lemma| (theorems[lemma].name, self.accepted.proof_digest(lemma))).collect()
    }
}

/// The lines that tell apart two theorems with the same statement and different proofs.
pub fn proof_changes(old: TheoremVersion, new: TheoremVersion) -> Result<Vec<String>, String> {
    if old.finding().role == Role::Assumed {
        return Ok(vec!["was an axiom, and is now proved".into()]);
    }
    if new.finding().role == Role::Assumed {
        return Ok(vec!["was proved, and is now an axiom".into()]);
    }
    let mut lines = changed_lines(&measure_clause(old), &measure_clause(new));
    lines.extend(loop_changes(old, new)?);
    lines.extend(lemma_changes(old, new));
    lines.push(format!("steps: {} -> {}", old.finding().steps, new.finding().steps));
    Ok(lines)
}

/// The measure of a recursion belongs to its proof.
fn measure_clause(theorem: TheoremVersion) -> String {
    let measure = theorem.accepted.contents.measure(theorem.index);
    measure.map(|measure| format!("decreases {measure};")).unwrap_or_default()
}

/// The changes to invariants and variants. The two programs are the same, so their loops pair up in order.
fn loop_changes(old: TheoremVersion, new: TheoremVersion) -> Result<Vec<String>, String> {
    let old_loops = Outline::of(old.accepted, old.index)?.loops;
    let new_loops = Outline::of(new.accepted, new.index)?.loops;
    let mut lines = Vec::new();
    for (old_loop, new_loop) in old_loops.iter().zip(&new_loops) {
        let changes = changed_lines(&old_loop.clauses.join("\n"), &new_loop.clauses.join("\n"));
        if !changes.is_empty() {
            lines.push(format!("in {}:", new_loop.head));
            lines.extend(changes);
        }
    }
    Ok(lines)
}

fn lemma_changes(old: TheoremVersion, new: TheoremVersion) -> Vec<String> {
    let old_lemmas = old.cited_proofs();
    let new_lemmas = new.cited_proofs();
    let mut added = Vec::new();
    let mut changed = Vec::new();
    for (&name, digest) in &new_lemmas {
        match old_lemmas.get(name) {
            None => added.push(name),
            Some(old_digest) if old_digest != digest => changed.push(name),
            Some(_) => {}
        }
    }
    let removed: Vec<&str> = old_lemmas.into_keys().filter(|name| !new_lemmas.contains_key(name)).collect();

    let mut lines = Vec::new();
    for (heading, names) in [("now uses", added), ("no longer uses", removed), ("uses another version of", changed)] {
        if !names.is_empty() {
            lines.push(format!("{heading} {}", names.join(", ")));
        }
    }
    lines
}
