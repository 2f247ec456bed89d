//! Applications of functions and of their scope functions.
//!
//! A function is the least fixed point of its body, so a call whose recursion never ends is undefined. Two kinds of
//! such recursion are recognised: one that comes back to the same call, as on a circular list, and one whose integer
//! arguments move away from every base case. Any other runs into a limit, and is unsure.

use std::rc::Rc;

use scopecert_ir::ExprId;

use super::env::Env;
use crate::config::{DIVERGENCE_CHECK_DEPTHS, DIVERGENCE_FUEL, DIVERGENCE_UNFOLDINGS, cost};
use crate::interval::Interval;
use crate::machine::{Call, CallStatus, Callee, Machine};
use crate::value::{Evaluated, NoValue, Value};

impl Machine<'_> {
    /// Evaluates the memory and the arguments of a call. The call is strict in all of them.
    pub fn prepare_call(&mut self, callee: Callee, arguments: &[ExprId], env: Env) -> Evaluated<Call> {
        let memory = env.memory?;
        let arguments = arguments.iter().map(|&argument| self.value(argument, env)).collect::<Evaluated<_>>()?;
        Ok(Call { callee, memory, arguments })
    }

    pub(super) fn call(&mut self, callee: Callee, arguments: &[ExprId], env: Env) -> Evaluated {
        let call = self.prepare_call(callee, arguments, env)?;
        self.spend(cost::CALL + call.arguments.iter().map(Value::size).sum::<usize>())?;
        if !call.arguments.iter().all(Value::is_exact) {
            return self.call_approximately(&call);
        }
        match self.calls.statuses.get(&call) {
            Some(CallStatus::Done(result)) => result.clone(),
            Some(CallStatus::Diverges) => Err(NoValue::Undefined),
            // A body needs the value of every call that it makes, so a call that needs itself has none. That does not
            // follow if an arm was evaluated without knowing its condition.
            Some(CallStatus::Running) if self.calls.speculations == 0 => Err(NoValue::Undefined),
            Some(CallStatus::Running) => Err(NoValue::Unsure),
            // A result that rests on an induction hypothesis must not enter the table.
            None if self.calls.hypothesis.is_some() => Err(NoValue::Unsure),
            None => self.call_for_the_first_time(call),
        }
    }

    fn call_for_the_first_time(&mut self, call: Call) -> Evaluated {
        if DIVERGENCE_CHECK_DEPTHS.contains(&self.calls.stack.len()) && self.certainly_diverges(&call) {
            self.calls.statuses.insert(call, CallStatus::Diverges);
            return Err(NoValue::Undefined);
        }
        self.calls.statuses.insert(call.clone(), CallStatus::Running);
        self.calls.stack.push(call.clone());
        let result = self.unfold(&call);
        self.calls.stack.pop();
        if matches!(result, Err(NoValue::Unsure)) {
            // With more fuel, or outside a speculation, it may yet be settled.
            self.calls.statuses.remove(&call);
        } else {
            self.calls.statuses.insert(call, CallStatus::Done(result.clone()));
        }
        result
    }

    fn unfold(&mut self, call: &Call) -> Evaluated {
        let env = Env::of_body(call.memory, &call.arguments);
        match call.callee {
            Callee::Function(function) => self.value(self.module[function].body, env),
            Callee::ScopeOf(function) => self.scope(self.module[function].body, env),
        }
    }

    /// A call with an argument that is not exact. Its recursion would reach no base case, so it is unfolded only once,
    /// or a few times on the way to an induction hypothesis.
    fn call_approximately(&mut self, call: &Call) -> Evaluated {
        let may_unfold = match &self.calls.hypothesis {
            Some(hypothesis) if is_among(call, hypothesis) => return Err(NoValue::Undefined),
            Some(_) => self.calls.approximating.len() < DIVERGENCE_UNFOLDINGS,
            None => !self.calls.approximating.contains(&call.callee),
        };
        if !may_unfold {
            return Err(NoValue::Unsure);
        }
        self.calls.approximating.push(call.callee);
        let result = self.speculate(|machine| machine.unfold(call));
        self.calls.approximating.pop();
        result
    }

    /// Evaluates something that the calls under way may not need.
    pub(super) fn speculate<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.calls.speculations;
        if !self.calls.stack.is_empty() {
            self.calls.speculations += 1;
        }
        let result = work(self);
        self.calls.speculations = outer;
        result
    }

    /// Tries to show by fixed-point induction that `call` is undefined.
    ///
    /// Say that `Down(-11)` has led to `Down(-12)`. Suppose that `Down(n)` is undefined for all `n <= -12`. If its body
    /// is then undefined for all those `n`, the least fixed point is undefined there too.
    fn certainly_diverges(&mut self, call: &Call) -> bool {
        let recent = self.calls.stack.iter().rev().take(DIVERGENCE_UNFOLDINGS);
        let mut alike = recent.filter(|earlier| earlier.callee == call.callee);
        let Some(region) = alike.find_map(|earlier| extrapolate(earlier, call)) else { return false };
        self.calls.hypothesis = Some(region.clone());
        let result = self.with_fuel(DIVERGENCE_FUEL, |machine| machine.speculate(|machine| machine.unfold(&region)));
        self.calls.hypothesis = None;
        result == Err(NoValue::Undefined)
    }
}

/// The calls from `later` on, in the direction in which each integer argument has moved since `earlier`. There is no
/// such region if an argument of another type has changed.
fn extrapolate(earlier: &Call, later: &Call) -> Option<Call> {
    let onwards = |(before, now): (&Value, &Value)| match (before, now) {
        _ if before == now => Some(now.clone()),
        (&Value::Int(before), &Value::Int(now)) if before < now => Some(Value::Between(Interval::at_least(now))),
        (Value::Int(_), &Value::Int(now)) => Some(Value::Between(Interval::at_most(now))),
        _ => None,
    };
    let arguments: Rc<[Value]> = earlier.arguments.iter().zip(&*later.arguments).map(onwards).collect::<Option<_>>()?;
    Some(Call { arguments, ..*later })
}

/// Whether every call that `call` stands for lies in `region`.
fn is_among(call: &Call, region: &Call) -> bool {
    let fits = |(argument, allowed): (&Value, &Value)| match allowed {
        Value::Between(interval) => argument.interval().is_within(*interval),
        exact => argument == exact,
    };
    call.callee == region.callee
        && call.memory == region.memory
        && call.arguments.iter().zip(&*region.arguments).all(fits)
}
