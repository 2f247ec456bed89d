//! Runs claims on concrete memories: to refute them, to say why a proof fails, and for `scopecert run`.
//!
//! Nothing here is trusted, and no certificate depends on it.

mod approximate;
mod calls;
mod choices;
pub mod coverage;
mod describe;
mod execute;
mod explain;
pub mod finding;
mod inputs;
mod interpret;
mod machine;
mod operators;
mod options;
mod places;
mod quantifiers;
pub mod run;
mod search;
mod subject;
mod value;
mod world;

use scopecert_base::threads;
use scopecert_logic::model::Module;

use describe::Names;
use execute::Aim;
use finding::Finding;
use search::{Budget, Search};
use subject::Subject;
use world::World;

const QUICK: Budget = Budget { ordered: 300_000, random: 0, long_runs: 100_000, confirming: 100_000 };
const DEEP: Budget = Budget { ordered: 4_000_000, random: 4_000_000, long_runs: 12_000_000, confirming: 20_000_000 };

fn search(subject: &Subject, aim: Aim, budget: Budget, wanted: &dyn Fn(&Finding) -> bool) -> Option<Finding> {
    Search::new(subject, (World::new(subject), Names::default()), aim, budget, 0).find(wanted)
}

/// A counterexample to a claim, if a few milliseconds find one.
pub fn refute_quickly(module: &Module, claim: usize) -> Option<Finding> {
    threads::run(1, || search(&Subject::new(module, &module.claims[claim]), Aim::Claim, QUICK, &|_| true))
}

/// Why a claim is not proved: a counterexample to it; else a run that breaks a hint; else a state that meets a hint,
/// and from which the proof cannot go on. A finding of the last two kinds must be `relevant`.
pub fn diagnose(module: &Module, claim: usize, relevant: &(dyn Fn(&Finding) -> bool + Sync)) -> Option<Finding> {
    threads::run(1, || {
        let subject = Subject::new(module, &module.claims[claim]);
        let wanted = |finding: &Finding| finding.refutes_claim() || relevant(finding);
        let aims = [(Aim::Claim, true), (Aim::Hints, subject.has_hints), (Aim::Proof, subject.has_jumps)];
        aims.into_iter().filter(|aim| aim.1).find_map(|aim| search(&subject, aim.0, DEEP, &wanted))
    })
}
