//! Takes from a proof the steps that its conclusion rests on.
//!
//! The steps are put in depth-first order from the conclusion, so the result does not show in which order the search
//! made them, or what else it tried.

use scopecert_kernel::internals::{Rule, Step};

use super::{Proof, Thm, Trimmed};

/// An entry on the stack of the depth-first search. A proof can be too deep for recursion.
enum Visit {
    /// The step at this index is needed.
    Enter(usize),
    /// All premises of `step` have been written, so it can be.
    Leave { index: usize, step: Step },
}

impl Proof {
    /// The steps that `last` rests on, each after its premises, with premises and cited theorems numbered anew.
    pub fn trim(&self, last: Thm) -> Trimmed {
        let uses = self.count_uses(last);
        let mut trimmed = Trimmed::default();
        // Where each step of the proof is in `trimmed`, once it is there.
        let mut positions: Vec<Option<usize>> = vec![None; uses.len()];
        let mut pending = vec![Visit::Enter(last.0)];
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Enter(index) if positions[index].is_some() => {}
                Visit::Enter(index) => {
                    let step = self.with_leading_cuts_merged(index, &uses);
                    let premises = step.premises.clone();
                    pending.push(Visit::Leave { index, step });
                    pending.extend(premises.into_iter().rev().map(Visit::Enter));
                }
                Visit::Leave { index, mut step } => {
                    for premise in &mut step.premises {
                        *premise = positions[*premise].expect("a premise is written before its step");
                    }
                    // A theorem has only one LEMMA step, so it is not yet in the list.
                    if step.rule == Rule::Lemma {
                        let citation = self.cited[step.numbers[0] as usize];
                        step.numbers[0] = trimmed.cited.len() as i64;
                        trimmed.cited.push(citation);
                    }
                    positions[index] = Some(trimmed.steps.len());
                    trimmed.steps.push(step);
                }
            }
        }
        trimmed
    }

    /// For each of `steps`, whether `last` rests on it.
    pub fn rests_on(&self, last: Thm, steps: &[Thm]) -> Vec<bool> {
        let uses = self.count_uses(last);
        steps.iter().map(|step| uses.get(step.0).is_some_and(|&count| count > 0)).collect()
    }

    /// For each step up to `last`, how often it is a premise of a step that is needed. `last` counts as used once.
    fn count_uses(&self, last: Thm) -> Vec<u32> {
        let mut uses = vec![0; last.0 + 1];
        uses[last.0] = 1;
        for index in (0..=last.0).rev() {
            if uses[index] > 0 {
                for &premise in &self.steps[index].premises {
                    uses[premise] += 1;
                }
            }
        }
        uses
    }

    /// The step at `index`, with `CUT(CUT(a, b), c)` made `CUT(a, b, c)` if nothing else uses the inner CUT. A CUT
    /// resolves from left to right, so the two have the same conclusion.
    fn with_leading_cuts_merged(&self, index: usize, uses: &[u32]) -> Step {
        let mut step = self.steps[index].clone();
        if step.rule != Rule::Cut {
            return step;
        }
        let can_merge = |premise: &mut usize| uses[*premise] == 1 && self.steps[*premise].rule == Rule::Cut;
        // In reverse, the first premise is at the end, where it is cheap to replace.
        step.premises.reverse();
        while let Some(first) = step.premises.pop_if(can_merge) {
            step.premises.extend(self.steps[first].premises.iter().rev());
        }
        step.premises.reverse();
        step
    }
}
