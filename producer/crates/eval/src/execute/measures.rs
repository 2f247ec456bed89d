//! The measures of loops and recursions. Of their items, the first that changes must fall from at least 0.

use scopecert_ir::{ExprId, Obligation};

use super::execution::Execution;
use super::outcome::{Flow, Halt, Violation};

impl Execution<'_> {
    /// The value of each item. They must have one to meet the `obligation`.
    pub(super) fn measure(&mut self, obligation: Obligation, items: &[ExprId]) -> Flow<Vec<i128>> {
        let value =
            |&item: &ExprId| self.evaluate_hint(obligation, self.span(item), item)?.as_int().ok_or(Halt::Unsure);
        items.iter().map(value).collect()
    }

    /// Checks that a round of a loop has lowered its measure.
    pub(super) fn check_fall(&mut self, items: &[ExprId], before: &[i128], after: &[i128]) -> Flow {
        let position = deciding_position(before, after);
        let variant = items[position];
        let (before, after) = (before[position], after[position]);
        if after >= before {
            return Err(Halt::Violated(Violation::VariantNotLower { variant, before, after }));
        }
        if before < 0 {
            return Err(Halt::Violated(Violation::VariantNegative { variant, value: before }));
        }
        self.checks += 1;
        Ok(())
    }

    /// Reads the measure of the present activation, if it is of a procedure in the claim's own cycle of calls, and that
    /// is claimed to end.
    pub(super) fn note_measure_on_entry(&mut self) -> Flow {
        let entered = self.machine.activation.claim;
        let (Some(own), Some(procedure)) = (self.machine.subject.claim.procedure(), entered.procedure()) else {
            return Ok(());
        };
        let items = procedure.variant.stated();
        if self.aim.checks_hints() && own.total && own.cycle == procedure.cycle && !items.is_empty() {
            self.machine.activation.measure = Some(self.measure(Obligation::MeasureDecreases, items)?);
        }
        Ok(())
    }

    /// Checks that the innermost call has a lower measure than its caller, if that is the claim's procedure. The calls
    /// that the others of its cycle make are hints of their own claims.
    pub(super) fn check_measure_of_call(&mut self) -> Flow {
        self.note_measure_on_entry()?;
        let machine = &self.machine;
        let Some(caller) = machine.callers.last().filter(|caller| std::ptr::eq(caller.claim, machine.subject.claim))
        else {
            return Ok(());
        };
        let (Some(before), Some(after)) = (&caller.measure, &machine.activation.measure) else { return Ok(()) };
        let position = deciding_position(before, after);
        if before[position] < 0 || after[position] >= before[position] {
            return Err(Halt::Violated(Violation::MeasureNotLower));
        }
        self.checks += 1;
        Ok(())
    }
}

/// The first item that changes, or the first of all if none does.
fn deciding_position(before: &[i128], after: &[i128]) -> usize {
    before.iter().zip(after).position(|(before, after)| before != after).unwrap_or(0)
}
