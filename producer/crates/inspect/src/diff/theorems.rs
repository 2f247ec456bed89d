//! Pairs the claims and axioms of two versions, and classes each.
//!
//! Within a file they are paired by name. Those that are left over are paired by statement, across files too, and are
//! then called renamed. In whatever class a theorem falls, an assumption that it did not have before is reported.

use std::collections::{HashMap, VecDeque};

use scopecert_kernel::internals::Digest;
use serde::Serialize;

use super::lines::all_added;
use super::proofs::{TheoremVersion, proof_changes};
use super::statements::StatementDiffer;
use crate::accepted::AcceptedCertificate;
use crate::contents::TheoremKind;

/// The changes of all the files that have been added.
#[derive(Default)]
pub struct Diff {
    pub theorems: Vec<TheoremChange>,
}

/// What became of a theorem. The text lists the classes in this order, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ChangeKind {
    Statement,
    Removed,
    Added,
    Proof,
    Same,
}

/// What changed in the statement of a procedure. If several of these did, the first counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ChangedPart {
    /// Its signature, a clause, whether it is total, or a definition beneath those.
    Contract,
    /// Its own code, or a record or a variable that only the code mentions.
    Body,
    /// The code of a procedure that it calls, directly or through others.
    Callee,
}

/// Whether another proof of the same statement is a difference. A new assumption always is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProofChanges {
    Count,
    Ignore,
}

/// One claim or axiom, as `diff --json` prints it. A renamed one has two of these: one removed, and one added.
#[derive(Clone, Debug, Serialize)]
pub struct TheoremChange {
    pub name: String,
    pub change: ChangeKind,
    /// Only for a changed statement that is a procedure in both versions.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) part: Option<ChangedPart>,
    pub(super) kind: TheoremKind,
    /// Which file it is in, when folders are compared.
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<String>,
    /// The axioms that it rests on and did not before, or whose statement has changed.
    pub(super) new_assumptions: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) renamed_from: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) renamed_to: Option<String>,
    /// The lines that explain the change.
    pub(super) details: Vec<String>,
    #[serde(skip)]
    statement: Digest,
    /// All the axioms that it rests on.
    #[serde(skip)]
    assumptions: Vec<AssumedAxiom>,
}

#[derive(Clone, Debug)]
struct AssumedAxiom {
    name: String,
    statement: Digest,
}

impl TheoremChange {
    /// An entry with no details and no new assumptions.
    fn new(theorem: TheoremVersion, change: ChangeKind, path: Option<&str>) -> Self {
        TheoremChange {
            name: theorem.finding().name.clone(),
            change,
            part: None,
            kind: theorem.accepted.contents.kind(theorem.index),
            path: path.map(str::to_owned),
            new_assumptions: Vec::new(),
            renamed_from: None,
            renamed_to: None,
            details: Vec::new(),
            statement: theorem.finding().statement,
            assumptions: assumptions_of(theorem),
        }
    }

    /// The entry of a theorem that only the new version has. All its assumptions are new.
    fn added(theorem: TheoremVersion, path: Option<&str>) -> Self {
        let mut entry = TheoremChange::new(theorem, ChangeKind::Added, path);
        entry.details = all_added(&theorem.accepted.contents.statement(theorem.index));
        entry.set_new_assumptions(&[]);
        entry
    }

    /// The entry of a theorem that both versions have under one name.
    fn paired(
        old: TheoremVersion,
        new: TheoremVersion,
        differ: &mut StatementDiffer,
        path: Option<&str>,
    ) -> Result<Self, String> {
        let mut entry = TheoremChange::new(new, ChangeKind::Same, path);
        entry.set_new_assumptions(&assumptions_of(old));
        if old.finding().statement != new.finding().statement {
            entry.change = ChangeKind::Statement;
            entry.part = changed_part(old, new);
            entry.details = differ.explain(old.index, new.index);
        } else if old.proof_digest() != new.proof_digest() {
            entry.change = ChangeKind::Proof;
            entry.details = proof_changes(old, new)?;
        }
        Ok(entry)
    }

    /// An assumption is new if none of the `earlier` ones has its statement. Its name does not count.
    fn set_new_assumptions(&mut self, earlier: &[AssumedAxiom]) {
        let is_new = |axiom: &&AssumedAxiom| earlier.iter().all(|other| other.statement != axiom.statement);
        self.new_assumptions = self.assumptions.iter().filter(is_new).map(|axiom| axiom.name.clone()).collect();
    }

    /// Whether it is listed by name, and makes the exit status 1.
    pub(super) fn is_difference(&self, proof_changes: ProofChanges) -> bool {
        let class_counts = match self.change {
            ChangeKind::Statement | ChangeKind::Removed | ChangeKind::Added => true,
            ChangeKind::Proof => proof_changes == ProofChanges::Count,
            ChangeKind::Same => false,
        };
        class_counts || !self.new_assumptions.is_empty()
    }

    /// Its name, after its path if it has one.
    pub(super) fn full_name(&self) -> String {
        match &self.path {
            Some(path) => format!("{path}: {}", self.name),
            None => self.name.clone(),
        }
    }
}

impl Diff {
    /// Adds the theorems of two versions of one file. `None` is a version in which there is no such file.
    pub fn add_file(
        &mut self,
        old: Option<&AcceptedCertificate>,
        new: Option<&AcceptedCertificate>,
        path: Option<&str>,
    ) -> Result<(), String> {
        let mut unpaired: HashMap<&str, TheoremVersion> =
            claims_and_axioms(old).into_iter().map(|theorem| (theorem.finding().name.as_str(), theorem)).collect();
        let mut differ = old.zip(new).map(|(old, new)| StatementDiffer::new(&old.contents, &new.contents));
        for theorem in claims_and_axioms(new) {
            let namesake = unpaired.remove(theorem.finding().name.as_str());
            self.theorems.push(match (namesake, &mut differ) {
                (Some(namesake), Some(differ)) => TheoremChange::paired(namesake, theorem, differ, path)?,
                _ => TheoremChange::added(theorem, path),
            });
        }
        let mut removed: Vec<TheoremVersion> = unpaired.into_values().collect();
        removed.sort_by_key(|theorem| theorem.index);
        for theorem in removed {
            self.theorems.push(TheoremChange::new(theorem, ChangeKind::Removed, path));
        }
        Ok(())
    }

    /// Pairs each added theorem with a removed one of the same statement and kind. Call it once all files are added.
    pub fn find_renames(&mut self) {
        let mut removed: HashMap<(Digest, TheoremKind), VecDeque<usize>> = HashMap::new();
        for (position, entry) in self.theorems.iter().enumerate() {
            if entry.change == ChangeKind::Removed {
                removed.entry((entry.statement, entry.kind)).or_default().push_back(position);
            }
        }
        for position in 0..self.theorems.len() {
            let entry = &self.theorems[position];
            if entry.change == ChangeKind::Added
                && let Some(candidates) = removed.get_mut(&(entry.statement, entry.kind))
                && let Some(old_position) = candidates.pop_front()
            {
                self.mark_renamed(old_position, position);
            }
        }
    }

    fn mark_renamed(&mut self, old_position: usize, new_position: usize) {
        self.theorems[old_position].renamed_to = Some(self.theorems[new_position].full_name());
        let old = self.theorems[old_position].clone();
        let new = &mut self.theorems[new_position];
        new.renamed_from = Some(old.full_name());
        new.set_new_assumptions(&old.assumptions);
        new.details.clear();
    }

    pub fn has_difference(&self, proof_changes: ProofChanges) -> bool {
        self.theorems.iter().any(|entry| entry.is_difference(proof_changes))
    }
}

/// The claims and axioms of a file, in order. A file that does not exist has none.
fn claims_and_axioms<'a>(file: Option<&'a AcceptedCertificate<'a>>) -> Vec<TheoremVersion<'a>> {
    let Some(accepted) = file else { return Vec::new() };
    accepted.contents.claims_and_axioms().map(|index| TheoremVersion { accepted, index }).collect()
}

/// Which part tells apart two procedures whose statements differ.
fn changed_part(old: TheoremVersion, new: TheoremVersion) -> Option<ChangedPart> {
    let body = |theorem: TheoremVersion| theorem.accepted.contents.body_digest(theorem.index);
    Some(if old.finding().contract? != new.finding().contract? {
        ChangedPart::Contract
    } else if body(old) != body(new) {
        ChangedPart::Body
    } else {
        ChangedPart::Callee
    })
}

fn assumptions_of(theorem: TheoremVersion) -> Vec<AssumedAxiom> {
    let axioms = theorem.finding().assumptions.iter().map(|&axiom| &theorem.accepted.findings[axiom]);
    axioms.map(|axiom| AssumedAxiom { name: axiom.name.clone(), statement: axiom.statement }).collect()
}
