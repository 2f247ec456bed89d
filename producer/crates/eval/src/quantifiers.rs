//! `forall`: first at a few telling values, and then, unless sampling will do, at all the others.

use scopecert_kernel::internals::{Op, Term};

use super::interpret::Env;
use super::machine::Machine;
use super::places::Origin;
use super::value::{Interval, Truth, Value};
use super::world::default_of;

const MOST_SAMPLES: usize = 32;
/// So many consecutive integers are tried one by one.
const NARROW: i128 = 12;

/// The conjunction of the instances tried so far.
pub struct Instances {
    pub truth: Truth,
    /// A value at which the body is false, or else one at which it is not true.
    pub witness: Option<Value>,
}

impl Instances {
    fn add(&mut self, value: Value, truth: Truth) {
        if value.is_exact() && (truth == Truth::FALSE || self.witness.is_none() && !truth.may_be(Truth::TRUE)) {
            self.witness = Some(value);
        }
        self.truth = self.truth.and(truth);
    }

    fn are_false(&self) -> bool {
        self.truth == Truth::FALSE
    }
}

impl Machine<'_> {
    pub fn forall(&mut self, formula: Term, env: Env) -> Truth {
        self.instances(formula, env).truth
    }

    fn instance(&mut self, formula: Term, value: &Value, env: Env) -> Truth {
        env.binding(value.clone(), |env| self.truth(self.terms[formula].slots[1], env))
    }

    fn try_each(&mut self, formula: Term, values: impl Iterator<Item = Value>, env: Env, found: &mut Instances) {
        for value in values {
            let truth = self.instance(formula, &value, env);
            found.add(value, truth);
            if self.halted.is_some() {
                found.truth = found.truth.and(Truth::UNSURE);
            }
            if found.are_false() || self.halted.is_some() {
                return;
            }
        }
    }

    pub fn instances(&mut self, formula: Term, env: Env) -> Instances {
        let ty = self.terms[formula].slots[0];
        let mut found = Instances { truth: Truth::TRUE, witness: None };
        let samples = self.samples(formula, env);
        self.try_each(formula, samples.iter().cloned(), env, &mut found);
        if found.are_false() || ty == Term::BOOL {
            return found;
        } else if self.sampling {
            self.sampled = true;
            return found;
        }
        let is_covered = match self.terms[ty].op {
            Op::IntType => self.cover_integers(formula, &samples, env, &mut found),
            Op::PointerType | Op::AnyPointerType => self.cover_pointers(formula, env, &mut found),
            _ => self.cover(formula, Value::Any, env, &mut found),
        };
        if !is_covered {
            found.truth = found.truth.and(Truth::UNSURE);
        }
        found
    }

    /// Tries all that `values` stands for at once, and says whether that settled them.
    fn cover(&mut self, formula: Term, values: Value, env: Env, found: &mut Instances) -> bool {
        let truth = self.instance(formula, &values, env);
        if truth.is_certain() {
            found.add(values, truth);
        }
        truth.is_certain()
    }

    /// Finds where the two infinite ends are settled, and halves what lies between.
    fn cover_integers(&mut self, formula: Term, samples: &[Value], env: Env, found: &mut Instances) -> bool {
        let numbers = || samples.iter().filter_map(|sample| sample.interval().low);
        let mut end = |from: i128, side: i128| {
            let mut ends = (0..6).filter_map(|round| from.checked_add(side << (4 * round)));
            ends.find(|&end| {
                let beyond = Interval { low: (side > 0).then_some(end), high: (side < 0).then_some(end) };
                self.cover(formula, Value::Between(beyond), env, found)
            })
        };
        let Some(high) = end(numbers().max().unwrap_or(0), 1) else { return false };
        let Some(low) = end(numbers().min().unwrap_or(0), -1) else { return false };
        let mut pending = vec![(low + 1, high - 1)];
        while let Some((low, high)) = pending.pop() {
            if found.are_false() || !found.truth.is_certain() {
                return false;
            } else if high.saturating_sub(low) < NARROW {
                self.try_each(formula, (low..=high).map(Value::Int), env, found);
            } else if !self.cover(formula, Value::Between(Interval { low: Some(low), high: Some(high) }), env, found) {
                let middle = low.midpoint(high);
                pending.extend([(middle + 1, high), (low, middle)]);
            }
        }
        true
    }

    /// Tries each place that the run knows, and then all others at once. Trying one may bring more to light.
    fn cover_pointers(&mut self, formula: Term, env: Env, found: &mut Instances) -> bool {
        let mut tried = 0;
        for _ in 0..4 {
            let known = self.world.places.count();
            let pointers = self.known_pointers(self.terms[formula].slots[0], tried);
            self.try_each(formula, pointers.into_iter(), env, found);
            if found.are_false() || self.cover(formula, Value::Stranger(known), env, found) {
                return true;
            }
            tried = known;
        }
        false
    }

    /// The pointers of type `ty` to the known places, but for the first `skipped` places.
    fn known_pointers(&mut self, ty: Term, skipped: usize) -> Vec<Value> {
        let (places, target) = (&self.world.places, self.terms.inside(Op::PointerType, ty));
        self.steps += places.count() as u64 / 4;
        let fitting = places.all().skip(skipped).filter(|&place| target.is_none_or(|ty| places[place].ty == ty));
        fitting.map(Value::Pointer).collect()
    }

    /// The values that the body compares its variable with, and their neighbours.
    fn samples(&mut self, formula: Term, env: Env) -> Vec<Value> {
        let ty = self.terms[formula].slots[0];
        let mut seen = Vec::new();
        for (anchor, binders) in self.subject.anchors.get(&formula).into_iter().flatten().copied() {
            if let Some(value) = self.anchor_value(anchor, binders, env) {
                self.gather(ty, self.terms[anchor].ty, value, &mut seen);
            }
        }
        let mut samples = match self.terms[ty].op {
            Op::IntType => return self.integer_samples(formula, &seen),
            Op::PointerType | Op::AnyPointerType => self.pointer_samples(ty),
            _ => self.small_values(ty),
        };
        seen.retain(|value| value.is_exact() && !samples.contains(value));
        samples.extend(seen.into_iter().take(MOST_SAMPLES));
        samples
    }

    fn anchor_value(&mut self, anchor: Term, binders: usize, env: Env) -> Option<Value> {
        match binders.checked_sub(1) {
            Some(rest) => env.binding(Value::Any, |env| self.anchor_value(anchor, rest, env)),
            None => self.value(anchor, env).ok(),
        }
    }

    /// Adds the parts of `value` that have the type `wanted`. The length of a sequence counts as one.
    fn gather(&self, wanted: Term, ty: Term, value: Value, seen: &mut Vec<Value>) {
        if wanted == Term::INT && self.terms[ty].op == Op::SeqType {
            seen.push(Value::Int(value.size() as i128));
        }
        if ty == wanted {
            return seen.push(value);
        }
        for member in value.members().into_iter().take(MOST_SAMPLES) {
            self.gather(wanted, self.terms[ty].slots[0], member, seen);
        }
    }

    fn integer_samples(&mut self, formula: Term, seen: &[Value]) -> Vec<Value> {
        let ends = seen.iter().flat_map(|value| [value.interval().low, value.interval().high]).flatten();
        let odd = self.world.states.iter().flat_map(|state| &state.odd_indices).copied();
        let centres = [0].into_iter().chain(odd).chain(ends).take(2 * MOST_SAMPLES);
        let mut numbers: Vec<i128> = centres.flat_map(|n| [n.saturating_sub(1), n, n.saturating_add(1)]).collect();
        numbers.sort_unstable();
        let (low, high) = (numbers[0], numbers[numbers.len() - 1]);
        let is_innermost = self.terms[self.terms[formula].slots[1]].op != Op::Forall;
        if high.saturating_sub(low) <= NARROW + if is_innermost { self.breadth } else { 0 } {
            numbers = (low..=high).collect();
        }
        numbers.sort_by_key(|&number| (number.unsigned_abs(), number < 0));
        numbers.dedup();
        self.steps += numbers.len() as u64;
        numbers.into_iter().map(Value::Int).collect()
    }

    /// `nil` and the known places, among them a heap object.
    fn pointer_samples(&mut self, ty: Term) -> Vec<Value> {
        let target = self.terms.inside(Op::PointerType, ty).unwrap_or(Term::INT);
        let places = &mut self.world.places;
        if !places.all().any(|place| places[place].origin == Origin::Heap && places[place].ty == target) {
            places.new_object(target);
        }
        [Value::Nil].into_iter().chain(self.known_pointers(ty, 0).into_iter().take(MOST_SAMPLES)).collect()
    }

    /// A few values of any type; both, of `bool`.
    fn small_values(&mut self, ty: Term) -> Vec<Value> {
        let [inner, held, _] = self.terms[ty].slots;
        let op = self.terms[ty].op;
        let elements = match op {
            Op::BoolType => return vec![Value::Bool(false), Value::Bool(true)],
            Op::IntType => return vec![Value::Int(0), Value::Int(1)],
            Op::PointerType | Op::AnyPointerType => return self.pointer_samples(ty).into_iter().take(2).collect(),
            Op::SetType | Op::SeqType | Op::MapType => self.small_values(inner),
            _ => return Vec::new(),
        };
        let (a, b) = (&elements[0], &elements[1]);
        let lists = [vec![], vec![a], vec![b], vec![a, b], vec![b, a], vec![a, a], vec![b, b]];
        let collect = |list: Vec<&Value>| match op {
            Op::SetType => Value::set(list.into_iter().cloned().collect()),
            Op::SeqType => Value::Seq(list.into_iter().cloned().collect()),
            _ => Value::map(list.into_iter().map(|key| (key.clone(), default_of(self.terms, held))).collect()),
        };
        lists.into_iter().take(if op == Op::SeqType { 7 } else { 4 }).map(collect).collect()
    }
}
