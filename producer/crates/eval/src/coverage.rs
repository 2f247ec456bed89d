//! Looks for runs that show a claim to say something: one that meets its precondition, and one to each milestone.

use rustc_hash::FxHashSet;
use scopecert_base::source::Span;
use scopecert_ir::{Claim, Module};

use crate::config::{COVERAGE_REPLAY_FACTOR, SearchBudget};

pub use crate::execute::Milestone;
use crate::execute::{Aim, Halt};
use crate::search::{OrderedRuns, RandomRuns, Search};
use crate::subject::Subject;

#[derive(Default)]
pub struct Coverage {
    /// The milestones that some run certainly passes.
    pub passed: FxHashSet<Milestone>,
    /// Whether some start may meet the precondition, though a quantifier in it could be tried only at some values.
    pub has_likely_start: bool,
    /// The condition of a loop that some run was seen never to leave.
    pub endless: Option<Span>,
}

/// Searches until every `wanted` milestone is passed, or about `steps` steps are spent on each kind of search.
pub fn cover(module: &Module, claim: &Claim, wanted: &[Milestone], steps: u64) -> Coverage {
    let subject = Subject::nearby(module, claim);
    let replay_steps = COVERAGE_REPLAY_FACTOR * steps;
    let budget = SearchBudget { ordered: steps, random: steps, long_runs: replay_steps, confirming: replay_steps };
    let mut search = Search::new(&subject, Aim::Coverage, budget);
    let mut ordered = OrderedRuns::new();
    let mut random = RandomRuns::new(0);
    let mut coverage = Coverage::default();
    while !wanted.iter().all(|milestone| coverage.passed.contains(milestone)) {
        let Some(trial) = ordered.next_trial(&mut search).or_else(|| random.next_trial(&mut search)) else { break };
        if let Some(Halt::StaysInLoop(condition)) = trial.halt {
            coverage.endless = Some(condition);
        }
        // A trial only samples its quantifiers, so what it passes counts once a replay has confirmed it.
        if !trial.execution.milestones.is_subset(&coverage.passed) {
            let replayed = search.replay(&trial);
            coverage.has_likely_start |= !replayed.is_rejected();
            coverage.passed.extend(replayed.execution.milestones);
        }
    }
    coverage
}
