//! Makes a random counterexample smaller, by dropping and lowering choices for as long as the run still breaks.

use super::ordered::complexity;
use super::trials::{Search, Trial};
use crate::choices::{Choices, Script};
use crate::config::{LONGEST_DROPPED_STRETCH, MOST_LOWERED_OPTIONS, SHRINKING_STEPS};
use crate::counterexample::Counterexample;

impl<'a> Search<'a> {
    /// The smallest counterexample that is `wanted` among those that `trial` can be shrunk to, if there is any.
    pub fn shrink(&mut self, trial: &Trial<'a>, wanted: &dyn Fn(&Counterexample) -> bool) -> Option<Counterexample> {
        let mut steps_left = SHRINKING_STEPS;
        let mut script = trial.script();
        let mut ever_smaller = Vec::new();
        while let Some(smaller) = self.smaller_violation(&script, &mut steps_left) {
            script = smaller.script();
            ever_smaller.push(smaller);
        }
        ever_smaller.iter().rev().find_map(|smaller| self.confirm(smaller).filter(wanted))
    }

    /// A trial that breaks too, and whose script is simpler, or as simple and shorter.
    fn smaller_violation(&mut self, script: &[u8], steps_left: &mut u64) -> Option<Trial<'a>> {
        let size = |script: &[u8]| (complexity(script), script.len());
        for candidate in (0..script.len()).flat_map(|position| edits_at(script, position)) {
            let trial = self.trial(Choices::following(candidate));
            *steps_left = steps_left.checked_sub(trial.cost)?;
            if trial.is_violated() && size(&trial.script()) < size(script) {
                return Some(trial);
            }
        }
        None
    }
}

/// The script with a stretch from `position` replaced by one first option, or left out, or with that choice lowered.
fn edits_at(script: &[u8], position: usize) -> Vec<Script> {
    let replaced = |length: usize, new: &[u8]| {
        let rest = script.get(position + length..).unwrap_or_default();
        [&script[..position], new, rest].concat()
    };
    let mut edits = Vec::new();
    for length in 1..=LONGEST_DROPPED_STRETCH {
        edits.push(replaced(length, &[0]));
        edits.push(replaced(length, &[]));
    }
    for option in 1..script[position].min(MOST_LOWERED_OPTIONS) {
        edits.push(replaced(1, &[option]));
    }
    edits.retain(|edit| edit != script);
    edits
}
