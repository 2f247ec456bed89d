//! `{ place | x: t :: condition }`, as the set of its addresses.
//!
//! The variables get their values one after another. For each, the condition is evaluated on inexact values that stand
//! for many, with any value for the later variables, and what cannot make it true is ruled out. If too much is left,
//! the interpreter cannot tell what the set is.

use scopecert_ir::{ExprId, Type, VariableId};

use super::env::Env;
use crate::config::{MOST_LISTED_UNITS, POINTER_PASSES, TAIL_DISTANCES, cost};
use crate::interval::Interval;
use crate::machine::Machine;
use crate::truth::Truth;
use crate::value::{Evaluated, NoValue, Value};

#[derive(Clone, Copy)]
pub struct Comprehension<'m> {
    /// Those that have no value yet.
    pub variables: &'m [VariableId],
    pub address: ExprId,
    pub condition: ExprId,
}

impl Comprehension<'_> {
    /// What is left once the first variable has a value.
    fn rest(self) -> Self {
        Comprehension { variables: &self.variables[1..], ..self }
    }
}

impl Machine<'_> {
    pub(super) fn comprehension(&mut self, set: Comprehension, env: Env) -> Evaluated {
        let mut addresses = Vec::new();
        self.collect_addresses(set, env, &mut addresses)?;
        Ok(Value::set(addresses))
    }

    fn collect_addresses(&mut self, set: Comprehension, env: Env, found: &mut Vec<Value>) -> Evaluated<()> {
        if let Some(&variable) = set.variables.first() {
            for value in self.candidates(set, env)? {
                env.with_binding(variable, value, |env| self.collect_addresses(set.rest(), env, found))?;
            }
            return Ok(());
        }
        self.spend(cost::LISTED_UNIT)?;
        let holds = self.truth(set.condition, env);
        if holds.may_be(Truth::TRUE) {
            match self.value(set.address, env) {
                Ok(address) if holds == Truth::TRUE && address.is_exact() => found.push(address),
                Err(NoValue::Undefined) => {}
                _ => return Err(NoValue::Unsure),
            }
        }
        Ok(())
    }

    /// Exact values for the first variable, among which are all that can make the condition true.
    fn candidates(&mut self, set: Comprehension, env: Env) -> Evaluated<Vec<Value>> {
        match self.module[self.module[set.variables[0]].ty] {
            Type::Bool => Ok(vec![Value::Bool(false), Value::Bool(true)]),
            Type::Int => self.integer_candidates(set, i128::MIN, i128::MAX, env),
            Type::Machine(machine) => {
                self.integer_candidates(set, *machine.range().start(), *machine.range().end(), env)
            }
            pointer if pointer.is_pointer() => {
                for _ in 0..POINTER_PASSES {
                    if !self.may_hold(set, Value::OtherPointer { excluded: self.world.places.count() }, env) {
                        return Ok([vec![Value::Nil], self.known_pointers(pointer, 0)].concat());
                    }
                }
                Err(NoValue::Unsure)
            }
            _ => Err(NoValue::Unsure),
        }
    }

    /// Rules out two infinite tails, and bisects what lies between them and within `least..=greatest`.
    fn integer_candidates(
        &mut self,
        set: Comprehension,
        least: i128,
        greatest: i128,
        env: Env,
    ) -> Evaluated<Vec<Value>> {
        let mut is_out = |interval| !self.may_hold(set, Value::Between(interval), env);
        let above = TAIL_DISTANCES.into_iter().find(|&start| start > greatest || is_out(Interval::at_least(start)));
        let below = TAIL_DISTANCES.into_iter().find(|&end| -end < least || is_out(Interval::at_most(-end)));
        let (above, below) = above.zip(below).ok_or(NoValue::Unsure)?;
        let mut pending = vec![(least.max(1 - below), greatest.min(above - 1))];
        let mut found = Vec::new();
        while let Some((low, high)) = pending.pop() {
            if found.len() > MOST_LISTED_UNITS {
                return Err(NoValue::Unsure);
            } else if low == high {
                found.push(Value::Int(low));
            } else if !is_out(Interval::between(low, high)) {
                let middle = low + (high - low) / 2;
                pending.extend([(middle + 1, high), (low, middle)]);
            }
        }
        Ok(found)
    }

    /// Whether the condition may be true where the first variable has one of the values that `first` stands for.
    fn may_hold(&mut self, set: Comprehension, first: Value, env: Env) -> bool {
        match set.variables.first() {
            Some(&variable) => env.with_binding(variable, first, |env| self.may_hold(set.rest(), Value::Any, env)),
            None => self.truth(set.condition, env).may_be(Truth::TRUE),
        }
    }
}
