//! Finds outcomes for the `extern` calls of one run.
//!
//! The calls are settled one after the other, and a call that has met its contract keeps its outcome. Searching all of
//! them at once would take time exponential in their number.

use super::ordered::OrderedRuns;
use super::trials::{Search, Trial};
use crate::choices::Script;

impl<'a> Search<'a> {
    /// The first run in which every call seems to meet its contract, if the budget finds one.
    pub fn first_with_outcomes(&mut self) -> Option<Trial<'a>> {
        let mut runs = OrderedRuns::new();
        let mut settled_calls = 0;
        loop {
            let trial = runs.next_trial(self)?;
            if !trial.lacks_an_outcome() {
                return Some(trial);
            }
            let progress = trial.execution.outcomes;
            if progress.calls > settled_calls {
                settled_calls = progress.calls;
                let kept: Script = trial.script()[..progress.choices].to_vec();
                runs = OrderedRuns::after(kept);
            }
        }
    }
}
