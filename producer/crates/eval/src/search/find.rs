//! The whole search for a counterexample: the simplest runs first, and then random ones.

use super::ordered::OrderedRuns;
use super::random::RandomRuns;
use super::trials::{Search, Trial};
use crate::config::{EXHAUSTIVE_RUNS, EXHAUSTIVE_SHARE};
use crate::counterexample::Counterexample;

impl<'a> Search<'a> {
    /// The first confirmed counterexample that is `wanted`.
    pub fn find(mut self, wanted: &dyn Fn(&Counterexample) -> bool) -> Option<Counterexample> {
        self.exhaustive_fuel = self.budget.confirming / EXHAUSTIVE_SHARE;
        let mut ordered = OrderedRuns::new();
        let mut exhaustive_runs = 0;
        while let Some(trial) = ordered.next_trial(&mut self) {
            let found = if trial.is_violated() {
                self.confirm(&trial)
            } else if trial.execution.unsettled > 0 && exhaustive_runs < EXHAUSTIVE_RUNS {
                exhaustive_runs += 1;
                self.check_exhaustively(&trial)
            } else {
                None
            };
            if let Some(found) = found.filter(wanted) {
                return Some(found);
            }
        }
        if ordered.is_exhausted() {
            return None;
        }
        let mut random = RandomRuns::new(0);
        while let Some(trial) = random.next_trial(&mut self) {
            if trial.is_violated()
                && let Some(found) = self.confirm(&trial).filter(wanted)
            {
                return Some(self.shrink(&trial, wanted).unwrap_or(found));
            }
        }
        None
    }

    /// Replays a trial that passed, in case a quantifier fails at a value that is not among its samples.
    ///
    /// That is seldom so. The replay therefore has steps of its own, half of them for the quantifier, and does not use
    /// up the budget for confirming.
    fn check_exhaustively(&mut self, trial: &Trial<'a>) -> Option<Counterexample> {
        let confirming = self.budget.confirming;
        self.budget.confirming = 2 * self.exhaustive_fuel;
        let found = self.confirm(trial);
        self.budget.confirming = confirming;
        found
    }
}
