//! Puts what the kernel accepted before the evaluator, and counts.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use fastrand::Rng;
use scopecert_kernel::internals::{Certificate, Derivation, Digest, Terms};
use scopecert_tests::semantics::judge::{Claim, Judgement, judge};
use scopecert_tests::semantics::sample::Universe;

const SAMPLES: usize = 24;

#[derive(Clone, Copy, Default)]
pub struct Count {
    pub tried: usize,
    pub accepted: usize,
    /// Accepted, and true at some sample that met its hypotheses.
    pub exercised: usize,
    pub doubtful: usize,
}

#[derive(Default)]
pub struct Tally(pub BTreeMap<String, Count>);

impl Tally {
    pub fn count(&mut self, kind: &str, accepted: bool) {
        let count = self.0.entry(kind.to_owned()).or_default();
        (count.tried, count.accepted) = (count.tried + 1, count.accepted + usize::from(accepted));
    }

    /// # Panics
    ///
    /// If the claim is false.
    pub fn accepted(&mut self, kind: &str, terms: &Terms, universe: &Universe, claim: &Claim, rng: &mut Rng) {
        self.count(kind, true);
        let count = self.0.entry(kind.to_owned()).or_default();
        let samples = if claim.program.is_some() { 2 * SAMPLES } else { SAMPLES };
        match judge(terms, universe, claim, samples, rng) {
            Judgement::Vacuous => {}
            Judgement::Held => count.exercised += 1,
            Judgement::Doubtful(state) => {
                println!("doubtful, {kind}: {}\nat {state:?}", claim.spelt(terms));
                count.doubtful += 1;
            }
            Judgement::False(state) => panic!("accepted and false, {kind}: {}\nat {state:?}", claim.spelt(terms)),
        }
    }

    pub fn total(&self) -> Count {
        self.0.values().fold(Count::default(), |sum, count| Count {
            tried: sum.tried + count.tried,
            accepted: sum.accepted + count.accepted,
            exercised: sum.exercised + count.exercised,
            doubtful: sum.doubtful + count.doubtful,
        })
    }
}

/// Checks `bytes`, and evaluates each statement that is accepted with no assumption and is not among `known`.
pub fn put_on_trial(kind: &str, bytes: &[u8], known: &mut BTreeSet<Digest>, tally: &mut Tally, rng: &mut Rng) -> bool {
    let mut terms = Terms::default();
    let Ok(certificate) = Certificate::open(bytes, &mut terms) else { return false };
    let mut derivation = Derivation::new(terms.clone());
    if !(0..certificate.theorems.len()).all(|index| certificate.check(index, &mut derivation, |_| ()).is_ok()) {
        return false;
    }
    let mut universe = None;
    for theorem in &certificate.theorems {
        if theorem.assumptions.is_empty() && known.insert(theorem.statement_digest) {
            let universe = universe.get_or_insert_with(|| Universe::new(&terms, 24, rng));
            tally.accepted(kind, &terms, universe, &Claim::of_statement(&theorem.statement), rng);
        }
    }
    true
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{:24}{:>10}{:>10}{:>10}{:>10}", "", "tried", "accepted", "exercised", "doubtful")?;
        let rows = self.0.iter().map(|(kind, count)| (&kind[..], *count)).chain([("total", self.total())]);
        for (kind, Count { tried, accepted, exercised, doubtful }) in rows {
            writeln!(out, "{kind:24}{tried:10}{accepted:10}{exercised:10}{doubtful:10}")?;
        }
        Ok(())
    }
}
