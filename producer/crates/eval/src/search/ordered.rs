//! Enumerates runs in order of simplicity, so that the first counterexample is among the smallest.
//!
//! The scripts form a tree. A child raises one choice of its parent's run by one, and drops all that follow. It raises
//! only the last choice of the parent's script or a later one, so each script has one parent and is run once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::trials::{Search, Trial};
use crate::choices::{Choices, Script};
use crate::config::cost;

/// How far a script is from the simplest. Each option counts as many as it has binary digits.
pub fn complexity(script: &[u8]) -> u32 {
    script.iter().map(|option| u8::BITS - option.leading_zeros()).sum()
}

/// A script that has yet to be run. The order of the fields is the order in which that happens.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    complexity: u32,
    arrival: usize,
    script: Script,
}

pub struct OrderedRuns {
    queue: BinaryHeap<Reverse<Queued>>,
    arrivals: usize,
    /// How many choices are the same in all the runs.
    fixed: usize,
}

impl OrderedRuns {
    pub fn new() -> Self {
        OrderedRuns::after(Script::new())
    }

    /// The runs that begin with these choices.
    pub fn after(beginning: Script) -> Self {
        let mut runs = OrderedRuns { queue: BinaryHeap::new(), arrivals: 0, fixed: beginning.len() };
        runs.push(beginning);
        runs
    }

    fn push(&mut self, script: Script) {
        self.queue.push(Reverse(Queued { complexity: complexity(&script), arrival: self.arrivals, script }));
        self.arrivals += 1;
    }

    /// Whether every possible run has been made.
    pub fn is_exhausted(&self) -> bool {
        self.queue.is_empty()
    }

    /// The simplest run that has not been made, if there is one and the budget allows it.
    pub fn next_trial<'a>(&mut self, search: &mut Search<'a>) -> Option<Trial<'a>> {
        if search.budget.ordered == 0 || search.budget.confirming == 0 {
            return None;
        }
        let Reverse(Queued { script, .. }) = self.queue.pop()?;
        let first_raised = script.len().saturating_sub(1).max(self.fixed);
        let trial = search.trial(Choices::following(script));
        let taken = trial.script();
        let mut spent = trial.cost;
        for (position, choice) in trial.choices().iter().enumerate().skip(first_raised) {
            if choice.taken + 1 < choice.count {
                let child = [&taken[..position], &[choice.taken + 1]].concat();
                spent += (cost::QUEUED_SCRIPT + child.len() / cost::ITEMS_PER_STEP) as u64;
                self.push(child);
            }
        }
        search.budget.ordered = search.budget.ordered.saturating_sub(spent);
        Some(trial)
    }
}
