//! Notes the values of some expressions at the heads of loops, as a run passes them.

use scopecert_ir::{ExprId, Loop, TypeId};

use super::execution::Execution;
use super::watcher::{Interest, Visit, Watched};
use crate::config::{WATCH_FUEL, WATCHED_ROUNDS, WATCHED_VISITS};
use crate::interpret::Env;
use crate::machine::Machine;
use crate::truth::Truth;
use crate::value::{Evaluated, NoValue};

impl Execution<'_> {
    /// Notes a visit to the head of a loop, if that is watched. Of a long loop only the first rounds count, and the
    /// `is_last` visit, at which the condition is false.
    pub(super) fn watch(&mut self, repeated: &Loop, round: u64, is_last: bool) {
        if (round >= WATCHED_ROUNDS && !is_last) || !self.is_outermost() {
            return;
        }
        let watches = self.watcher.watches.clone();
        let Some(position) = watches.iter().position(|watch| watch.condition == repeated.condition) else { return };
        // An inner loop is entered many times in one run.
        if self.watcher.visits.iter().filter(|(of, _)| *of == position).count() < WATCHED_VISITS {
            let values = watches[position].watched.iter().map(|&watched| self.watched_value(watched)).collect();
            self.watcher.visits.push((position, Visit { round, values }));
        }
    }

    fn watched_value(&mut self, Watched { expr, interest }: Watched) -> Evaluated {
        let is_formula = self.machine.module[expr].ty == TypeId::BOOL;
        if interest == Interest::Lost || (is_formula && self.watcher.skips_formulas) {
            return Err(NoValue::Undefined);
        }
        let (steps, fuel) = (self.machine.steps, self.machine.fuel);
        self.machine.fuel = u64::MAX;
        let value = self.machine.in_activation(|machine, env| {
            machine.with_fuel(WATCH_FUEL, |machine| {
                if is_formula { machine.likely_truth(expr, env).value() } else { machine.value(expr, env) }
            })
        });
        self.watcher.steps += self.machine.steps - steps;
        (self.machine.steps, self.machine.fuel) = (steps, fuel);
        value.and_then(|value| if value.is_exact() { Ok(value) } else { Err(NoValue::Unsure) })
    }
}

impl Machine<'_> {
    /// A formula that is true at the samples of its quantifiers is taken for true. One that seems false must certainly
    /// be: the samples may have missed the witness of an `exists`, and a guess that is dropped is lost for good.
    fn likely_truth(&mut self, formula: ExprId, env: Env) -> Truth {
        self.sampling.is_allowed = true;
        self.sampling.was_used = false;
        let sampled = self.truth(formula, env);
        self.sampling.is_allowed = false;
        if self.sampling.was_used && sampled == Truth::FALSE { self.truth(formula, env) } else { sampled }
    }
}
