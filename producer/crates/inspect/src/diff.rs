//! `diff`: what became of each theorem between two versions of a certificate or of a folder.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::fmt::Write;

use scopecert_kernel::internals::{Digest, Role};
use serde::Serialize;

use super::changes::{Comparison, added, difference};
use super::contents::Archive;
use super::outline::Outline;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Change {
    Statement,
    Removed,
    Added,
    Proof,
    Same,
}

#[derive(Clone, Debug, Serialize)]
pub struct Entry {
    pub name: String,
    pub change: Change,
    /// As `Contents::kind` has it.
    kind: &'static str,
    /// Where it is, when folders are compared.
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<String>,
    /// The axioms that it rests on and did not before, or whose statement has changed.
    new_assumptions: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    renamed_from: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    renamed_to: Option<String>,
    details: Vec<String>,
    #[serde(skip)]
    statement: Digest,
    /// The statement digests of the axioms that it rests on, by name.
    #[serde(skip)]
    assumptions: Vec<(String, Digest)>,
}

#[derive(Default, Serialize)]
pub struct Diff {
    pub theorems: Vec<Entry>,
}

impl Entry {
    fn new(archive: &Archive, theorem: usize, change: Change, path: Option<&str>) -> Self {
        let finding = &archive.findings[theorem];
        let axioms = finding.assumptions.iter().map(|&axiom| &archive.findings[axiom]);
        let assumptions: Vec<_> = axioms.map(|axiom| (axiom.name.clone(), axiom.statement)).collect();
        let is_gone = change == Change::Removed;
        Entry {
            name: finding.name.clone(),
            change,
            kind: archive.contents.kind(theorem),
            path: path.map(str::to_owned),
            new_assumptions: assumptions.iter().filter(|_| !is_gone).map(|axiom| axiom.0.clone()).collect(),
            renamed_from: None,
            renamed_to: None,
            details: Vec::new(),
            statement: finding.statement,
            assumptions,
        }
    }

    /// Keeps as new only the assumptions that `earlier` did not have.
    fn follows(&mut self, earlier: &Entry) {
        let is_new = |digest: &Digest| earlier.assumptions.iter().all(|axiom| axiom.1 != *digest);
        self.new_assumptions =
            self.assumptions.iter().filter(|axiom| is_new(&axiom.1)).map(|axiom| axiom.0.clone()).collect();
    }

    fn matters(&self, statements: bool) -> bool {
        self.change < Change::Proof || !self.new_assumptions.is_empty() || self.change == Change::Proof && !statements
    }

    fn word(&self) -> &'static str {
        match self.change {
            Change::Statement => "statement changed",
            Change::Removed => "removed",
            Change::Added if self.renamed_from.is_some() => "renamed",
            Change::Added => "added",
            Change::Proof => "proof changed",
            Change::Same => "same",
        }
    }

    fn label(&self) -> String {
        self.path.as_ref().map_or_else(|| self.name.clone(), |path| format!("{path}: {}", self.name))
    }
}

impl Diff {
    /// Adds the theorems of two versions of one file. `None` is a version in which there is no such file.
    pub fn add(&mut self, old: Option<&Archive>, new: Option<&Archive>, path: Option<&str>) -> Result<(), String> {
        let stated = |archive: &Archive| -> HashMap<String, usize> {
            archive.contents.stated().map(|theorem| (archive.findings[theorem].name.clone(), theorem)).collect()
        };
        let mut earlier = old.map(stated).unwrap_or_default();
        let mut comparison = old.zip(new).map(|(old, new)| (old, Comparison::new(&old.contents, &new.contents)));
        for (new, theorem) in new.into_iter().flat_map(|new| new.contents.stated().map(move |theorem| (new, theorem))) {
            let mut entry = Entry::new(new, theorem, Change::Added, path);
            if let Some((was, (old, comparison))) = earlier.remove(&entry.name).zip(comparison.as_mut()) {
                let before = Entry::new(old, was, Change::Removed, path);
                entry.follows(&before);
                (entry.change, entry.details) = if before.statement != entry.statement {
                    (Change::Statement, comparison.explain(was, theorem))
                } else if old.proof_digest(was) != new.proof_digest(theorem) {
                    (Change::Proof, proof_changes(old, was, new, theorem)?)
                } else {
                    (Change::Same, Vec::new())
                };
            } else {
                entry.details = added(&new.contents.statement(theorem));
            }
            self.theorems.push(entry);
        }
        if let Some(old) = old {
            let gone = BTreeSet::from_iter(earlier.into_values());
            self.theorems.extend(gone.into_iter().map(|theorem| Entry::new(old, theorem, Change::Removed, path)));
        }
        Ok(())
    }

    /// Pairs each added theorem with a removed one that has the same statement. Call it once all files are added.
    pub fn find_renames(&mut self) {
        let key = |entry: &Entry| (entry.statement, entry.kind);
        let mut removed: HashMap<_, VecDeque<usize>> = HashMap::new();
        for (index, entry) in self.theorems.iter().enumerate().filter(|(_, entry)| entry.change == Change::Removed) {
            removed.entry(key(entry)).or_default().push_back(index);
        }
        for index in 0..self.theorems.len() {
            let entry = &self.theorems[index];
            let candidates = removed.get_mut(&key(entry)).filter(|_| entry.change == Change::Added);
            if let Some(was) = candidates.and_then(VecDeque::pop_front) {
                self.theorems[was].renamed_to = Some(self.theorems[index].label());
                let before = self.theorems[was].clone();
                let entry = &mut self.theorems[index];
                entry.follows(&before);
                (entry.renamed_from, entry.details) = (Some(before.label()), Vec::new());
            }
        }
    }

    /// With `statements`, another proof is no difference, unless it assumes more.
    pub fn differs(&self, statements: bool) -> bool {
        self.theorems.iter().any(|entry| entry.matters(statements))
    }

    pub fn text(&self, statements: bool) -> String {
        let mut text = String::new();
        for entry in self.theorems.iter().filter(|entry| !entry.new_assumptions.is_empty()) {
            let _ = match entry.kind {
                "axiom" => writeln!(text, "NEW ASSUMPTION     axiom {}", entry.label()),
                _ => {
                    writeln!(text, "NEW ASSUMPTION     {} rests on {}", entry.label(), entry.new_assumptions.join(", "))
                }
            };
        }
        let mut entries: Vec<_> = self.theorems.iter().filter(|entry| entry.renamed_to.is_none()).collect();
        entries.sort_by_key(|entry| entry.change);
        let mut counts: Vec<(&str, usize)> = Vec::new();
        for entry in entries {
            let word = entry.word();
            match counts.iter_mut().find(|count| count.0 == word) {
                Some(count) => count.1 += 1,
                None => counts.push((word, 1)),
            }
            if entry.matters(statements) {
                let before = entry.renamed_from.as_ref().map(|name| format!("{name} -> ")).unwrap_or_default();
                let _ = writeln!(text, "{word:<18} {before}{}", entry.label());
                text.extend(entry.details.iter().map(|line| format!("    {line}\n")));
            }
        }
        let counts: Vec<_> = counts.into_iter().map(|(word, count)| format!("{count} {word}")).collect();
        text + &if counts.is_empty() { "no theorems\n".to_owned() } else { counts.join(", ") + "\n" }
    }
}

/// How two proofs of one statement differ: in their invariants, in their lemmas and in size.
fn proof_changes(old: &Archive, was: usize, new: &Archive, is: usize) -> Result<Vec<String>, String> {
    let (before, after) = (&old.findings[was], &new.findings[is]);
    match (before.role, after.role) {
        (Role::Assumed, _) => return Ok(vec!["was an axiom, and is now proved".into()]),
        (_, Role::Assumed) => return Ok(vec!["was proved, and is now an axiom".into()]),
        _ => {}
    }
    let mut lines = Vec::new();
    for (earlier, later) in Outline::of(old, was)?.loops.iter().zip(Outline::of(new, is)?.loops) {
        let [gone, come] = [earlier, &later].map(|one| Vec::from_iter(one.clauses.iter().map(String::as_str)));
        let changed = difference(&gone, &come);
        lines.extend((!changed.is_empty()).then(|| format!("in {}:", later.condition)));
        lines.extend(changed);
    }
    let [used, uses] = [(old, was), (new, is)].map(|(archive, theorem)| -> HashMap<&str, Digest> {
        let lemmas = archive.contents.theorems()[theorem].uses.iter();
        lemmas.map(|&lemma| (&archive.findings[lemma].name[..], archive.proof_digest(lemma))).collect()
    });
    let mut list = |heading: &str, names: BTreeSet<&str>| {
        lines.extend((!names.is_empty()).then(|| format!("{heading} {}", Vec::from_iter(names).join(", "))));
    };
    list("now uses", uses.keys().copied().filter(|name| !used.contains_key(name)).collect());
    list("no longer uses", used.keys().copied().filter(|name| !uses.contains_key(name)).collect());
    let differs = |name: &&str| used.get(name).is_some_and(|digest| *digest != uses[name]);
    list("uses another version of", uses.keys().copied().filter(differs).collect());
    lines.push(format!("steps: {} -> {}", before.steps, after.steps));
    Ok(lines)
}
