//! Quantifiers. `forall x :: A` is Kleene's conjunction of all its instances, and `exists x :: A` is
//! `not forall x :: not A`.
//!
//! A quantifier is first tried at a few telling values, its *samples*. One false instance settles it. Otherwise, unless
//! the machine allows sampling, the remaining values are *covered*: the body is evaluated on inexact values that
//! together stand for all of them.

use scopecert_ir::{ExprId, ExprKind, Quantifier, Type, VariableId};

use super::env::Env;
use crate::config::{NARROW_RANGE, POINTER_PASSES, TAIL_DISTANCES};
use crate::interval::Interval;
use crate::machine::Machine;
use crate::truth::Truth;
use crate::value::Value;

/// A quantified formula, with its parts.
#[derive(Clone, Copy)]
pub struct Quantified {
    pub formula: ExprId,
    pub quantifier: Quantifier,
    pub variable: VariableId,
    pub body: ExprId,
}

impl Quantified {
    /// Negates `truth` if this is an `exists`. Applied to each instance and to the result, it makes a `forall` of it.
    fn dual(self, truth: Truth) -> Truth {
        match self.quantifier {
            Quantifier::Forall => truth,
            Quantifier::Exists => truth.negated(),
        }
    }
}

/// The conjunction of the instances that were tried so far. Those of an `exists` are negated.
struct Conjunction<'e> {
    of: Quantified,
    env: Env<'e>,
    truth: Truth,
    /// A value at which the instance is false, or else one at which it is certainly not true.
    witness: Option<Value>,
}

impl Conjunction<'_> {
    fn add(&mut self, value: Value, instance: Truth) {
        let is_better = instance == Truth::FALSE || (self.witness.is_none() && !instance.may_be(Truth::TRUE));
        if is_better && value.is_exact() {
            self.witness = Some(value);
        }
        self.truth = self.truth.and(instance);
    }

    /// Allows for instances of which nothing is known.
    fn add_unknown(&mut self) {
        self.truth = self.truth.and(Truth::UNSURE);
    }

    fn is_false(&self) -> bool {
        self.truth == Truth::FALSE
    }
}

impl Machine<'_> {
    pub(super) fn quantified(&mut self, quantified: Quantified, env: Env) -> Truth {
        quantified.dual(self.conjunction(quantified, env).truth)
    }

    /// A value at which the body of a `forall` is false, or that of an `exists` is true. Failing that, one at which the
    /// body is undefined.
    pub fn witness(&mut self, quantified: Quantified, env: Env) -> Option<Value> {
        self.conjunction(quantified, env).witness
    }

    fn conjunction<'e>(&mut self, quantified: Quantified, env: Env<'e>) -> Conjunction<'e> {
        let mut all = Conjunction { of: quantified, env, truth: Truth::TRUE, witness: None };
        let ty = self.module[self.module[quantified.variable].ty];
        let samples = self.samples(quantified.formula, quantified.variable, self.extra_width(quantified), env);
        self.try_each(&mut all, samples.iter().cloned());
        // The samples of a `bool` are all its values.
        if all.is_false() || ty == Type::Bool {
            return all;
        }
        if self.sampling.is_allowed {
            self.sampling.was_used = true;
            return all;
        }
        let is_covered = match ty {
            Type::Int => self.cover_integers(&mut all, &samples),
            Type::Pointer(_) | Type::AnyPointer => self.cover_pointers(&mut all, ty),
            _ => self.cover(&mut all, Value::Any),
        };
        if !is_covered {
            all.add_unknown();
        }
        all
    }

    /// Of `forall i, j :: A`, only `j` gets the extra samples. If both did, the cost would be their square.
    fn extra_width(&self, quantified: Quantified) -> i128 {
        match (quantified.quantifier, &self.module[quantified.body].kind) {
            (Quantifier::Forall, ExprKind::Quantified { quantifier: Quantifier::Forall, .. }) => 0,
            _ => self.sampling.extra_width,
        }
    }

    fn instance(&mut self, all: &Conjunction, value: &Value) -> Truth {
        let truth = all.env.with_binding(all.of.variable, value.clone(), |env| self.truth(all.of.body, env));
        all.of.dual(truth)
    }

    /// Adds the instance at each of `values`, until one is false.
    fn try_each(&mut self, all: &mut Conjunction, values: impl IntoIterator<Item = Value>) {
        for value in values {
            let instance = self.instance(all, &value);
            all.add(value, instance);
            if self.exceeded.is_some() {
                return all.add_unknown();
            }
            if all.is_false() {
                return;
            }
        }
    }

    /// Tries at once all the values that `inexact` stands for, and says whether that settled their instances.
    fn cover(&mut self, all: &mut Conjunction, inexact: Value) -> bool {
        let instances = self.instance(all, &inexact);
        if instances.is_certain() {
            all.add(inexact, instances);
        }
        instances.is_certain()
    }

    /// Covers the two infinite tails beyond the samples, and then bisects what lies between. Says whether it succeeded.
    fn cover_integers(&mut self, all: &mut Conjunction, samples: &[Value]) -> bool {
        let greatest = samples.iter().filter_map(Value::as_int).max().unwrap_or(0);
        let least = samples.iter().filter_map(Value::as_int).min().unwrap_or(0);
        let mut above = TAIL_DISTANCES.iter().filter_map(|&distance| greatest.checked_add(distance));
        let Some(upper) = above.find(|&start| self.cover(all, Value::Between(Interval::at_least(start)))) else {
            return false;
        };
        let mut below = TAIL_DISTANCES.iter().filter_map(|&distance| least.checked_sub(distance));
        let Some(lower) = below.find(|&end| self.cover(all, Value::Between(Interval::at_most(end)))) else {
            return false;
        };
        let mut pending = vec![(lower + 1, upper - 1)];
        while let Some((low, high)) = pending.pop() {
            if all.is_false() || !all.truth.is_certain() {
                return false;
            }
            if high.saturating_sub(low) < NARROW_RANGE {
                self.try_each(all, (low..=high).map(Value::Int));
            } else if !self.cover(all, Value::Between(Interval::between(low, high))) {
                let middle = low.midpoint(high);
                pending.extend([(middle + 1, high), (low, middle)]);
            }
        }
        true
    }

    /// Tries each place that the run knows, and then all others at once. Says whether it succeeded.
    fn cover_pointers(&mut self, all: &mut Conjunction, ty: Type) -> bool {
        let mut tried = 0;
        for _ in 0..POINTER_PASSES {
            let known = self.world.places.count();
            let pointers = self.known_pointers(ty, tried);
            self.try_each(all, pointers);
            if all.is_false() || self.cover(all, Value::OtherPointer { excluded: known }) {
                return true;
            }
            tried = known;
        }
        false
    }
}
