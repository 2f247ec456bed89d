//! What the caller admits: the axioms that are allowed by name, and a lock file.

use std::collections::BTreeSet;

use crate::{Finding, Role, Verdict, cli::report::shown, digest::hex};

#[derive(Clone, Debug, Default)]
pub struct Policy {
    pub allowed: Vec<String>,
    /// The lock's lines: a name, a statement digest, and for a theorem the axioms that it may rest on.
    theorems: BTreeSet<(String, String, Vec<String>)>,
    axioms: BTreeSet<(String, String)>,
}

impl Policy {
    /// Adds the lines of a lock file.
    pub fn read_lock(&mut self, path: &std::path::Path) -> Result<(), String> {
        let shown = shown(path);
        let text = std::fs::read_to_string(path).map_err(|error| format!("cannot read {shown}: {error}"))?;
        let is_hex = |word: &str| word.len() == 64 && word.bytes().all(|byte| b"0123456789abcdef".contains(&byte));
        for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
            match line.split('#').next().unwrap_or_default().split_whitespace().collect::<Vec<_>>()[..] {
                [] => false,
                ["axiom", name, digest] if is_hex(digest) => self.axioms.insert((name.into(), digest.into())),
                ["theorem", name, digest, ref rest @ ..] if is_hex(digest) && matches!(rest, [] | ["assumes", ..]) => {
                    self.theorems.insert((name.into(), digest.into(), rest.iter().skip(1).map(|&s| s.into()).collect()))
                }
                _ => return Err(format!("{shown}:{number}: expected `theorem` or `axiom`, a name and a digest")),
            };
        }
        // A failed `scopecert lock > FILE` leaves such a file, which would gate nothing.
        if text.trim().is_empty() { Err(format!("{shown} is empty")) } else { Ok(()) }
    }

    /// Rejects each theorem that differs from the lock, or rests on an axiom that is not admitted.
    pub fn judge(&self, verdict: &mut Verdict) {
        for index in 0..verdict.theorems.len() {
            let theorem = &verdict.theorems[index];
            if theorem.error.is_none() && theorem.role != Role::Assumed {
                let objection = self.objection(theorem, &verdict.theorems);
                verdict.theorems[index].error = objection.map(|why| format!("{}: {why}", theorem.name));
            }
        }
    }

    fn objection(&self, theorem: &Finding, all: &[Finding]) -> Option<String> {
        let named = self.theorems.range((theorem.name.clone(), String::new(), Vec::new())..);
        let named = named.take_while(|line| line.0 == theorem.name && theorem.role == Role::Claim);
        let found = hex(&theorem.statement);
        let (locked, others): (Vec<_>, Vec<_>) = named.partition(|line| line.1 == found);
        if let ([], [(_, expected, _), ..]) = (&locked[..], &others[..]) {
            return Some(format!("the statement is not the locked one\n  expected: {expected}\n  found:    {found}"));
        }
        theorem.assumptions.iter().map(|&axiom| &all[axiom]).find_map(|Finding { name, statement, .. }| {
            let (digest, is_named) = (hex(statement), self.axioms.iter().any(|line| line.0 == *name));
            let lines: Vec<&String> = self.axioms.iter().filter(|line| line.1 == digest).map(|line| &line.0).collect();
            let is_listed = locked.is_empty() || locked.iter().flat_map(|line| &line.2).any(|one| lines.contains(&one));
            let why = match (lines.is_empty(), self.allowed.contains(name)) {
                (true, _) if is_named => "whose statement is not the locked one".into(),
                (true, false) => format!("which is not allowed; `--allow {name}` admits it"),
                (false, false) if !is_listed => "which the lock does not list for it".into(),
                _ => return None,
            };
            Some(format!("rests on the axiom `{name}`, {why}"))
        })
    }

    /// Says which locked theorems are not among `claims`, each a name and a statement digest.
    pub fn missing(&self, claims: &BTreeSet<(String, String)>) -> Vec<String> {
        let absent = self.theorems.iter().filter(|line| !claims.contains(&(line.0.clone(), line.1.clone())));
        absent.map(|(name, digest, _)| format!("the locked theorem `{name}` ({}) is missing", &digest[..12])).collect()
    }
}
