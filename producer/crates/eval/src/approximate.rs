//! The strict operators, on values that stand for many. A result holds of every one of them.
//!
//! This is how a quantifier over all integers or all pointers is settled, and not only sampled.

use scopecert_kernel::internals::{Definedness, Op, Term};

use super::machine::Machine;
use super::operators::MOST_UNITS;
use super::value::{Evaluated, Interval, Stop, Value};

impl Interval {
    fn negated(self) -> Interval {
        Interval { low: self.high.and_then(i128::checked_neg), high: self.low.and_then(i128::checked_neg) }
    }

    fn plus(self, other: Interval) -> Interval {
        let add = |a: Option<i128>, b: Option<i128>| a?.checked_add(b?);
        Interval { low: add(self.low, other.low), high: add(self.high, other.high) }
    }

    /// The image under a function that never decreases. An end that overflows becomes infinite.
    fn mapped(self, function: impl Fn(i128) -> Option<i128>) -> Interval {
        Interval { low: self.low.and_then(&function), high: self.high.and_then(&function) }
    }

    fn times(self, other: Interval) -> Interval {
        let is_natural = |interval: Interval| interval.low >= Some(0);
        let product = |a: Option<i128>, b: Option<i128>| a?.checked_mul(b?);
        if is_natural(self) && is_natural(other) {
            Interval { low: product(self.low, other.low), high: product(self.high, other.high) }
        } else if self.is_below(Interval::point(0)) && self.negated().low.is_some() {
            self.negated().times(other).negated()
        } else if other.is_below(Interval::point(0)) && other.negated().low.is_some() {
            self.times(other.negated()).negated()
        } else {
            Interval { low: None, high: None }
        }
    }

    fn point(number: i128) -> Interval {
        Interval { low: Some(number), high: Some(number) }
    }

    /// Whether each of its integers is less than each of the other's.
    fn is_below(self, other: Interval) -> bool {
        self.high.zip(other.low).is_some_and(|(high, low)| high < low)
    }

    /// Whether none of its integers is greater than one of the other's.
    fn is_at_most(self, other: Interval) -> bool {
        self.high.zip(other.low).is_some_and(|(high, low)| high <= low)
    }

    fn misses(self, other: Interval) -> bool {
        self.is_below(other) || other.is_below(self)
    }

    pub fn is_within(self, other: Interval) -> bool {
        self.low >= other.low && other.high.is_none_or(|bound| self.high.is_some_and(|high| high <= bound))
    }
}

/// What is known of any operator: a total one gives some value.
fn otherwise(op: Op) -> Evaluated {
    if op.shape().definedness == Definedness::Total { Ok(Value::Any) } else { Err(Stop::Unsure) }
}

fn decided(is_true: bool, is_false: bool) -> Value {
    if is_true || is_false { Value::Bool(is_true) } else { Value::Any }
}

/// Whether no value that the one stands for is a value that the other stands for.
fn differ(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::Stranger(_), Value::Nil) | (Value::Nil, Value::Stranger(_)) => true,
        (Value::Stranger(known), Value::Pointer(place)) | (Value::Pointer(place), Value::Stranger(known)) => {
            place.0 < *known
        }
        _ => one.interval().misses(other.interval()),
    }
}

pub fn unary(op: Op, operand: &Value) -> Evaluated {
    if op == Op::Negate { Ok(Value::Between(operand.interval().negated())) } else { otherwise(op) }
}

impl Machine<'_> {
    /// The binary operator of `term`, where an operand is not exact.
    pub fn approximate(&mut self, term: Term, left: &Value, right: &Value) -> Evaluated {
        use Value::*;
        self.spend(2 + left.size() + right.size())?;
        let (node, a, b) = (self.terms[term], left.interval(), right.interval());
        if let Some(value) = self.on_blocks(node.op, left, right) {
            return Ok(value);
        }
        let indexed = |length: i128, found: Value| match (Interval { low: Some(0), high: Some(length - 1) }) {
            range if length == 0 || b.misses(range) => Err(Stop::Undefined),
            range if b.is_within(range) => Ok(found),
            _ => Err(Stop::Unsure),
        };
        let lacks = |collection: &Value, element: &Value| collection.members().iter().all(|one| differ(element, one));
        match (node.op, left, right) {
            (Op::Add, ..) => Ok(Between(a.plus(b))),
            (Op::Subtract, ..) => Ok(Between(a.plus(b.negated()))),
            (Op::Multiply, ..) => Ok(Between(a.times(b))),
            (Op::Divide | Op::Remainder, _, Int(0)) | (Op::Element, Nil, _) => Err(Stop::Undefined),
            (Op::Divide, _, &Int(divisor)) if divisor > 0 => Ok(Between(a.mapped(|end| Some(end / divisor)))),
            (Op::Divide | Op::Remainder, ..) if b.misses(Interval::point(0)) => Ok(Any),
            (Op::Less, ..) => Ok(decided(a.is_below(b), b.is_at_most(a))),
            (Op::AtMost, ..) => Ok(decided(a.is_at_most(b), b.is_below(a))),
            (Op::Equal, ..) => Ok(decided(false, differ(left, right))),
            (Op::In, _, Set(_)) => Ok(decided(false, lacks(right, left))),
            (Op::Lookup, Map(_), _) if lacks(left, right) => Err(Stop::Undefined),
            (Op::Index, Seq(elements), _) => indexed(elements.len() as i128, Any),
            (Op::Element, Pointer(_) | Stranger(_), _) => {
                let array = self.terms[self.terms[node.slots[0]].ty].slots[0];
                indexed(self.terms[array].payload().into(), Stranger(0))
            }
            _ => otherwise(node.op),
        }
    }

    /// Two blocks are nested or apart, which settles most questions about one that is too large to list.
    fn on_blocks(&self, op: Op, left: &Value, right: &Value) -> Option<Value> {
        use Value::*;
        let places = &self.world.places;
        let holds =
            |block, element: &Value| matches!(*element, Pointer(p) if places.is_unit(p) && places.is_within(p, block));
        Some(match (op, left, right) {
            (Op::In, element, &Block(block)) if element.is_exact() => Bool(holds(block, element)),
            (Op::Equal, Block(a), Block(b)) => Bool(a == b),
            (Op::Subset, &Block(a), &Block(b)) => Bool(places.is_within(a, b)),
            (Op::Inter, &Block(a), &Block(b)) if places.is_within(a, b) => Block(a),
            (Op::Inter, &Block(a), &Block(b)) if places.is_within(b, a) => Block(b),
            (Op::Inter, Block(_), Block(_)) => Value::set(Vec::new()),
            (Op::Subset, Set(set), &Block(block)) => Bool(set.iter().all(|element| holds(block, element))),
            (Op::Inter, Set(set), &Block(block)) | (Op::Inter, &Block(block), Set(set)) => {
                Set(set.iter().filter(|element| holds(block, element)).cloned().collect())
            }
            (Op::Equal | Op::Subset, Block(_), Set(set)) | (Op::Equal, Set(set), Block(_))
                if set.len() <= MOST_UNITS =>
            {
                Bool(false)
            }
            _ => return None,
        })
    }
}
