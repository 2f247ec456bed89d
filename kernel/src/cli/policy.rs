//! What the caller admits and requires: the axioms that are allowed by name, and the lock files.

use std::collections::BTreeSet;

use super::lock::{Entry, Lock, Pin};
use super::text::hex;
use crate::theorem::Role;
use crate::verdict::{Finding, Verdict, not_allowed};

#[derive(Clone, Debug, Default)]
pub struct Policy {
    pub allowed: Vec<String>,
    pub lock: Lock,
}

impl Pin {
    pub fn of(finding: &Finding) -> Self {
        Pin { name: finding.name.clone(), digest: hex(&finding.statement) }
    }
}

impl Entry {
    /// One theorem of `verdict`, with the axioms that it rests on.
    pub fn of(theorem: &Finding, verdict: &Verdict) -> Self {
        let assumes = theorem.assumptions.iter().map(|&axiom| Pin::of(&verdict.theorems[axiom])).collect();
        Entry { theorem: Pin::of(theorem), assumes }
    }

    /// The claims of a certificate's own source. A lock does not list the lemmas that their proofs bring along.
    pub fn claims(verdict: &Verdict) -> impl Iterator<Item = Entry> {
        verdict.theorems.iter().filter(|one| one.role == Role::Claim).map(|claim| Entry::of(claim, verdict))
    }
}

impl Policy {
    /// Rejects each theorem that differs from the lock, or rests on an axiom that is not admitted.
    pub fn judge(&self, verdict: &mut Verdict) {
        for index in 0..verdict.theorems.len() {
            let theorem = &verdict.theorems[index];
            if theorem.error.is_some() || theorem.role == Role::Assumed {
                continue;
            }
            let entry = Entry::of(theorem, verdict);
            let objection = if theorem.role == Role::Claim { self.objection(&entry) } else { self.unadmitted(&entry) };
            verdict.theorems[index].error = objection.map(|why| format!("{}: {why}", entry.theorem.name));
        }
    }

    /// A claim with a locked name must meet one line of that name, all by itself: two lines are never merged.
    fn objection(&self, claim: &Entry) -> Option<String> {
        let Some(named) = self.lock.theorems.get(&claim.theorem.name) else { return self.unadmitted(claim) };
        let lines = Vec::from_iter(named.iter().filter(|line| line.theorem == claim.theorem));
        let Some(first) = lines.first() else {
            let expected = &named.first()?.theorem.digest;
            let found = &claim.theorem.digest;
            return Some(format!(
                "the statement is not the locked one\n  expected: {expected}\n  found:    {found}\n  \
                 `scopecert diff OLD.scert NEW.scert` shows what changed"
            ));
        };
        if let Some(objection) = self.unadmitted(claim) {
            return Some(objection);
        }
        if lines.iter().any(|line| self.unlisted(claim, line).is_none()) {
            return None;
        }
        let axiom = self.unlisted(claim, first)?;
        let why = if has_name(&first.assumes, axiom) { CHANGED } else { "which the lock does not list for it" };
        Some(format!("rests on the axiom `{}`, {why}", axiom.name))
    }

    /// Says which axiom of `theorem` no theorem may rest on, if there is one.
    fn unadmitted(&self, theorem: &Entry) -> Option<String> {
        let axiom = theorem.assumes.iter().find(|axiom| !self.admits(&self.lock.axioms, axiom))?;
        if has_name(&self.lock.axioms, axiom) {
            return Some(format!("rests on the axiom `{}`, {CHANGED}", axiom.name));
        }
        Some(not_allowed(&axiom.name))
    }

    /// An axiom of `claim` that its line in the lock does not let it rest on.
    fn unlisted<'a>(&self, claim: &'a Entry, line: &Entry) -> Option<&'a Pin> {
        claim.assumes.iter().find(|axiom| !self.admits(&line.assumes, axiom))
    }

    /// An axiom is listed by its statement, whatever its name is now. `--allow` admits a name, but does not unpin one.
    fn admits(&self, listed: &BTreeSet<Pin>, axiom: &Pin) -> bool {
        listed.iter().any(|one| one.digest == axiom.digest)
            || self.allowed.contains(&axiom.name) && !has_name(listed, axiom)
    }

    /// An error for each line of the lock that none of `claims` meets.
    pub fn unmet(&self, claims: &[Entry]) -> Vec<String> {
        let mut by_name = std::collections::BTreeMap::<&str, Vec<&Entry>>::new();
        for claim in claims {
            by_name.entry(&claim.theorem.name).or_default().push(claim);
        }
        let mut errors = Vec::new();
        for line in self.lock.theorems.values().flatten() {
            let Pin { name, digest } = &line.theorem;
            let named = by_name.get(name.as_str()).map_or(&[][..], Vec::as_slice);
            let stated = Vec::from_iter(named.iter().filter(|claim| claim.theorem == line.theorem));
            let is_met = stated.iter().any(|claim| self.unlisted(claim, line).is_none());
            // `judge` rejects such a claim, and so says already what became of this theorem.
            if is_met || named.iter().any(|claim| self.objection(claim).is_some()) {
                continue;
            }
            let fault = if !stated.is_empty() {
                "is proved only from axioms that one of its lines does not list".to_owned()
            } else if let Some(other) = by_name.keys().find(|&other| other != name && other.eq_ignore_ascii_case(name))
            {
                format!("is missing; there is `{other}`, but letter case counts in a name")
            } else {
                "is missing".to_owned()
            };
            errors.push(format!("the locked theorem `{name}` ({}) {fault}", &digest[..12]));
        }
        errors
    }
}

const CHANGED: &str = "whose statement is not the locked one";

fn has_name(listed: &BTreeSet<Pin>, axiom: &Pin) -> bool {
    listed.iter().any(|one| one.name == axiom.name)
}
