//! Random runs, which reach larger memories than the ordered ones.
//!
//! Few random memories meet a precondition such as "is a sorted list". But a run stops at the first thing that fails,
//! so the fault lies among its last choices. The next run *repairs* it: it keeps the others, and makes only those anew.

use super::trials::{Search, Trial};
use crate::choices::{Choices, Random, Script};
use crate::config::{MOST_RANDOM_OBJECTS, MOST_REPAIRS, REPAIRS_PER_UNDONE_CHOICE};

pub struct RandomRuns {
    random: Random,
    /// Present if the last run is to be repaired.
    repair: Option<Plan>,
}

/// How a random run begins.
struct Plan {
    kept: Script,
    wanted_objects: usize,
    /// How many runs in a row have been repaired to come here.
    repairs: usize,
}

impl RandomRuns {
    pub fn new(seed: u64) -> Self {
        RandomRuns { random: Random::new(seed), repair: None }
    }

    /// Another run, if the budget allows it.
    pub fn next_trial<'a>(&mut self, search: &mut Search<'a>) -> Option<Trial<'a>> {
        if search.budget.random == 0 || search.budget.confirming == 0 {
            return None;
        }
        let Plan { kept, wanted_objects, repairs } = match self.repair.take() {
            Some(plan) => plan,
            None => {
                Plan { kept: Script::new(), wanted_objects: 1 + self.random.below(MOST_RANDOM_OBJECTS), repairs: 0 }
            }
        };
        let trial = search.trial(Choices::random_after(kept, self.random.split(), wanted_objects));
        search.budget.random = search.budget.random.saturating_sub(trial.cost);
        if (trial.is_rejected() || trial.lacks_an_outcome()) && repairs < MOST_REPAIRS {
            let most_undone = 2 + repairs / REPAIRS_PER_UNDONE_CHOICE;
            let undone = 1 + self.random.below(most_undone);
            let mut kept = trial.script();
            kept.truncate(kept.len().saturating_sub(undone));
            self.repair = Some(Plan { kept, wanted_objects, repairs: repairs + 1 });
        }
        Some(trial)
    }
}
