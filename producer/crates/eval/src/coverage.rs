//! Looks for runs that show a claim to say something: one that meets its precondition, and one to each milestone.

use rustc_hash::FxHashSet;
use scopecert_base::source::Span;
use scopecert_logic::model::{Claim, Module};

use super::describe::Names;
use super::execute::{Aim, Halt};
use super::search::{Budget, Frontier, Search, Trial};
use super::subject::Subject;
use super::world::World;

/// A point that a run can pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Milestone {
    /// The precondition is met.
    Start,
    Assertion(Span),
    /// The loop with this condition is left, after at least one round.
    Exit(Span),
    End,
}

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
    let subject = Subject::new(module, claim);
    let budget = Budget { ordered: steps, random: steps, long_runs: 4 * steps, confirming: 4 * steps };
    let mut search = Search::new(&subject, (World::new(&subject), Names::default()), Aim::Coverage, budget, 0);
    let mut frontier = Frontier::default();
    let mut coverage = Coverage::default();
    while !wanted.iter().all(|milestone| coverage.passed.contains(milestone)) && search.budget.confirming > 0 {
        let ordered = if search.budget.ordered > 0 { search.ordered_trial(&mut frontier) } else { None };
        let Some(trial) = ordered.or_else(|| search.random_trial()) else { break };
        if let Some(Halt::Loops(condition)) = trial.halt {
            coverage.endless = Some(condition);
        }
        // A trial only samples its quantifiers, so what it passes counts once a second run has confirmed it.
        if !trial.run.milestones.is_subset(&coverage.passed) {
            let Trial { run, halt, .. } = search.replay(&trial);
            coverage.has_likely_start |= !matches!(halt, Some(Halt::Rejected(_)));
            coverage.passed.extend(run.milestones);
        }
    }
    coverage
}
