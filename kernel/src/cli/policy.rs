//! What the caller admits and requires: the axioms that are allowed by name, and the lock files.

use std::collections::{BTreeMap, BTreeSet};

use super::lock::{Entry, Lock, Pin};
use super::text::hex;
use crate::theorem::Role;
use crate::verdict::{Finding, Verdict, not_allowed, rests_on};

const CHANGED: &str = "whose statement is not the locked one";

#[derive(Clone, Debug, Default)]
pub struct Policy {
    pub allowed: Vec<String>,
    pub lock: Lock,
}

/// A theorem of a certificate, as a lock sees it.
pub struct Claim {
    pub theorem: Pin,
    /// The digest of its contract, if it is a procedure.
    pub contract: Option<String>,
    /// The axioms that it rests on, and of each whether it is an `extern` procedure.
    pub assumes: BTreeMap<Pin, bool>,
}

impl Claim {
    pub fn of(theorem: &Finding, verdict: &Verdict) -> Self {
        let pin = |one: &Finding| Pin { name: one.name.clone(), digest: hex(&one.statement) };
        let axioms = theorem.assumptions.iter().map(|&axiom| &verdict.theorems[axiom]);
        let assumes = axioms.map(|axiom| (pin(axiom), axiom.contract.is_some())).collect();
        Claim { theorem: pin(theorem), contract: theorem.contract.map(|digest| hex(&digest)), assumes }
    }

    /// Its digest of the kind that `line` pins. What is no procedure has no contract, and so meets no such line.
    fn digest_for(&self, line: &Entry) -> &str {
        if line.is_contract { self.contract.as_deref().unwrap_or("no procedure") } else { &self.theorem.digest }
    }
}

impl Policy {
    /// Rejects each theorem that differs from the lock, or rests on an axiom that is not admitted.
    pub fn judge(&self, verdict: &mut Verdict) {
        for index in 0..verdict.theorems.len() {
            let theorem = &verdict.theorems[index];
            if theorem.error.is_none() && theorem.role != Role::Assumed {
                let claim = Claim::of(theorem, verdict);
                let why = if theorem.role == Role::Claim { self.objection(&claim) } else { self.unadmitted(&claim) };
                verdict.theorems[index].error = why.map(|why| format!("{}: {why}", claim.theorem.name));
            }
        }
    }

    /// A claim with a locked name must meet one line of that name, all by itself: two lines are never merged.
    fn objection(&self, claim: &Claim) -> Option<String> {
        let Some(named) = self.lock.theorems.get(&claim.theorem.name) else { return self.unadmitted(claim) };
        let lines = Vec::from_iter(named.iter().filter(|line| line.theorem.digest == claim.digest_for(line)));
        let Some(first) = lines.first() else { return named.first().map(|line| mismatch(line, claim)) };
        if lines.iter().any(|line| self.unlisted(claim, &line.assumes).is_none()) {
            return self.unadmitted(claim);
        }
        let axiom = self.unlisted(claim, &first.assumes)?;
        let why = if has_name(&first.assumes, axiom) { CHANGED } else { "which the lock does not list for it" };
        self.unadmitted(claim).or(Some(rests_on(&axiom.name, claim.assumes[axiom], why)))
    }

    /// Says which axiom of `claim` no theorem may rest on, if there is one.
    fn unadmitted(&self, claim: &Claim) -> Option<String> {
        let axiom @ Pin { name, .. } = self.unlisted(claim, &self.lock.axioms)?;
        let is_extern = claim.assumes[axiom];
        let is_changed = has_name(&self.lock.axioms, axiom);
        Some(if is_changed { rests_on(name, is_extern, CHANGED) } else { not_allowed(name, is_extern) })
    }

    /// An axiom of `claim` that is not among those `listed`.
    ///
    /// An axiom is listed by its statement, whatever its name is now. `--allow` admits a name, but does not unpin one.
    fn unlisted<'a>(&self, claim: &'a Claim, listed: &BTreeSet<Pin>) -> Option<&'a Pin> {
        let is_allowed = |axiom: &Pin| self.allowed.contains(&axiom.name) && !has_name(listed, axiom);
        claim.assumes.keys().find(|axiom| !listed.iter().any(|one| one.digest == axiom.digest) && !is_allowed(axiom))
    }

    /// An error for each line of the lock that none of `claims` meets.
    pub fn unmet(&self, claims: &[Claim]) -> Vec<String> {
        let mut by_name = BTreeMap::<&str, Vec<&Claim>>::new();
        for claim in claims {
            by_name.entry(&claim.theorem.name).or_default().push(claim);
        }
        let mut errors = Vec::new();
        for line @ Entry { theorem: Pin { name, digest }, .. } in self.lock.theorems.values().flatten() {
            let named = by_name.get(name.as_str()).map_or(&[][..], Vec::as_slice);
            let stated = Vec::from_iter(named.iter().filter(|claim| claim.digest_for(line) == digest));
            let is_met = stated.iter().any(|claim| self.unlisted(claim, &line.assumes).is_none());
            // `judge` rejects such a claim, and so says already what became of this theorem.
            if is_met || named.iter().any(|claim| self.objection(claim).is_some()) {
                continue;
            }
            let fault = match by_name.keys().find(|&other| other != name && other.eq_ignore_ascii_case(name)) {
                _ if !stated.is_empty() => "is proved only from axioms that one of its lines does not list".to_owned(),
                Some(other) => format!("is missing; there is `{other}`, but letter case counts in a name"),
                None => "is missing".to_owned(),
            };
            let kind = if line.is_contract { "contract" } else { "theorem" };
            errors.push(format!("the locked {kind} `{name}` ({}) {fault}", &digest[..12]));
        }
        errors
    }
}

fn mismatch(line: &Entry, claim: &Claim) -> String {
    let what = if line.is_contract { "contract" } else { "statement" };
    let digests = format!("expected: {}\n  found:    {}", line.theorem.digest, claim.digest_for(line));
    format!("the {what} is not the locked one\n  {digests}\n  `scopecert diff OLD.scert NEW.scert` shows what changed")
}

fn has_name(listed: &BTreeSet<Pin>, axiom: &Pin) -> bool {
    listed.iter().any(|one| one.name == axiom.name)
}
