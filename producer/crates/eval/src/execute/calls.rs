//! Calls of procedures. A run enters the real body, since that is what the caller's claim is about.

use std::rc::Rc;

use scopecert_base::source::Span;
use scopecert_ir::{Claim, ClaimId, ExprId, Obligation, Statement, VariableId};

use super::events::Effect;
use super::execution::{Aim, Execution};
use super::outcome::{Exit, Flow, Halt, Violation};
use crate::config::cost;
use crate::machine::{Activation, Invocation, Slot};
use crate::value::Value;

impl Execution<'_> {
    /// If the run stops inside the call, its activation stays, for the report.
    pub(super) fn call(&mut self, span: Span, id: ClaimId, arguments: &[ExprId], result: Option<VariableId>) -> Flow {
        let callee = &self.machine.module[id];
        let arguments: Rc<[Value]> =
            arguments.iter().map(|&argument| self.evaluate_code(argument)).collect::<Flow<_>>()?;
        self.machine.spend(cost::PROCEDURE_CALL + arguments.len())?;
        if !self.machine.subject.reached.procedures.contains(&id) {
            return Err(Halt::Unsure);
        }
        let is_run = !callee.is_axiom() && !self.replaces_next_call(span, id);
        if is_run {
            self.record(span, Effect::Called { callee: id, arguments: arguments.clone() });
        }

        let call = Invocation { span, callee: id, arguments: arguments.clone() };
        self.machine.enter_activation(Activation::of_call(callee, call, self.machine.changes + self.machine.unknowns));
        self.check_precondition(callee)?;
        self.check_measure_of_call()?;
        let (value, state) =
            if is_run { (self.callee_body(span, callee.body())?, None) } else { self.any_outcome(id)? };
        self.machine.leave_activation();

        if !is_run {
            self.record(span, Effect::MetContract { callee: id, arguments, result: value.clone(), state });
        }
        if let (Some(result), Some(value)) = (result, value) {
            self.set_local(span, result, value);
        }
        Ok(())
    }

    /// Whether this is the one call of the run that is known only by its contract. With just one, a failure shows whose
    /// contract is too weak.
    fn replaces_next_call(&mut self, span: Span, callee: ClaimId) -> bool {
        let module = self.machine.module;
        if self.aim != Aim::Contracts || !self.is_outermost() || module.is_built_in(module[callee].span) {
            return false;
        }
        let number = self.own_calls;
        self.own_calls += 1;
        if self.machine.is_open() && self.machine.world.replaced_call.is_none() && self.machine.pick(2, None) == 0 {
            self.machine.world.replaced_call = Some(number);
        }
        let is_replaced = self.machine.world.replaced_call == Some(number);
        if is_replaced {
            self.replaced = Some((span, callee));
        }
        is_replaced
    }

    fn check_precondition(&mut self, callee: &Claim) -> Flow {
        if self.aim == Aim::Coverage || (self.aim == Aim::Claim && !callee.is_axiom()) {
            return Ok(());
        }
        for &formula in &callee.requires {
            self.check(Obligation::Precondition, formula).map_err(|halt| match halt {
                Halt::Violated(_) => Halt::Violated(Violation::Precondition(formula)),
                other => other,
            })?;
        }
        Ok(())
    }

    fn callee_body(&mut self, span: Span, body: &[Statement]) -> Flow<Option<Slot>> {
        if self.repeats_an_outer_call() {
            let is_total = self.machine.subject.claim.total() == Some(true);
            return Err(if is_total { Halt::Violated(Violation::NeverReturns(span)) } else { Halt::StaysInCall(span) });
        }
        let branches_of_caller = std::mem::take(&mut self.branches);
        let exit = self.block(body)?;
        self.branches = branches_of_caller;
        Ok(if let Exit::Return(value) = exit { value.map(Slot::Known) } else { None })
    }

    /// Whether the innermost call is just like one that is still under way, so that it can go on like that for ever.
    /// As for loops, Brent's method finds each such cycle by comparing with the call at the last power of two.
    fn repeats_an_outer_call(&self) -> bool {
        let inner = &self.machine.activation;
        let Some(exponent) = (self.machine.callers.len() - 1).checked_ilog2() else { return false };
        let outer = &self.machine.callers[1 << exponent];
        std::ptr::eq(outer.claim, inner.claim)
            && outer.changes_before == inner.changes_before
            && outer.arguments() == inner.arguments()
    }
}
