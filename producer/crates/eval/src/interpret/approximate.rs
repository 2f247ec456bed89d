//! The strict operators, on values that are not exact. A result holds for every value that the operands stand for.
//!
//! This is abstract interpretation. With it a quantifier over all integers or all pointers can be settled, where
//! sampling could only fail to find an exception.

use scopecert_ir::{BinaryOp, UnaryOp};

use crate::config::MOST_LISTED_UNITS;
use crate::interval::Interval;
use crate::places::{PlaceId, Places};
use crate::value::{Evaluated, NoValue, Value};

pub fn unary(op: UnaryOp, operand: &Value) -> Evaluated {
    use UnaryOp::*;
    match op {
        Negate => Ok(Value::Between(operand.interval().negated())),
        // These have a value wherever their operand has.
        Block | InHeap | Card | Dom | Len | Elems => Ok(Value::Any),
        _ => Err(NoValue::Unsure),
    }
}

pub fn binary(places: &Places, op: BinaryOp, left: &Value, right: &Value) -> Evaluated {
    use BinaryOp::*;
    if let Some(value) = on_blocks(places, op, left, right) {
        return Ok(value);
    }
    let a = left.interval();
    let b = right.interval();
    match (op, left, right) {
        (Add, ..) => Ok(Value::Between(a.plus(b))),
        (Subtract, ..) => Ok(Value::Between(a.plus(b.negated()))),
        (Multiply, ..) => Ok(Value::Between(a.times(b))),
        (Divide | Remainder, _, Value::Int(0)) => Err(NoValue::Undefined),
        (Divide, _, &Value::Int(divisor)) if divisor > 0 => Ok(Value::Between(a.divided_by(divisor))),
        (Divide | Remainder, ..) if b.is_disjoint(Interval::ZERO) => Ok(Value::Any),
        (Less, ..) if a.is_below(b) => Ok(Value::Bool(true)),
        (Less, ..) if b.is_at_most(a) => Ok(Value::Bool(false)),
        (AtMost, ..) if a.is_at_most(b) => Ok(Value::Bool(true)),
        (AtMost, ..) if b.is_below(a) => Ok(Value::Bool(false)),
        (Equal, ..) if certainly_differ(left, right) => Ok(Value::Bool(false)),
        (In, element, set @ Value::Set(_)) if certainly_lacks(set, element) => Ok(Value::Bool(false)),
        (Lookup, map @ Value::Map(_), key) if certainly_lacks(map, key) => Err(NoValue::Undefined),
        (Index, Value::Seq(elements), _) => check_bounds(b, elements.len() as i128).map(|()| Value::Any),
        // These have a value wherever their operands have.
        (Less | AtMost | Equal | In | Subset | Union | Inter | Minus | Override | Concat, ..) => Ok(Value::Any),
        _ => Err(NoValue::Unsure),
    }
}

/// Succeeds if every one of `indices` lies in `0..length`, and is undefined if none does.
pub fn check_bounds(indices: Interval, length: i128) -> Evaluated<()> {
    let bounds = Interval::between(0, length - 1);
    if length == 0 || indices.is_disjoint(bounds) {
        Err(NoValue::Undefined)
    } else if indices.is_within(bounds) {
        Ok(())
    } else {
        Err(NoValue::Unsure)
    }
}

/// Whether no value that the one stands for is a value that the other stands for.
fn certainly_differ(one: &Value, other: &Value) -> bool {
    use Value::*;
    match (one, other) {
        (OtherPointer { .. }, Nil) | (Nil, OtherPointer { .. }) => true,
        (OtherPointer { excluded }, Pointer(place)) | (Pointer(place), OtherPointer { excluded }) => {
            place.index() < *excluded
        }
        _ => one.interval().is_disjoint(other.interval()),
    }
}

fn certainly_lacks(collection: &Value, element: &Value) -> bool {
    collection.members().all(|member| certainly_differ(element, member))
}

/// Two blocks are either nested or disjoint. That settles most questions about one that is too large to list.
fn on_blocks(places: &Places, op: BinaryOp, left: &Value, right: &Value) -> Option<Value> {
    use BinaryOp::{Equal, In, Inter, Subset};
    use Value::*;
    let has = |block: PlaceId, element: &Value| {
        element.as_place().is_some_and(|place| places.is_unit(place) && places.is_within(place, block))
    };
    let result = match (op, left, right) {
        (In, element, &Block(block)) if element.is_exact() => Bool(has(block, element)),
        (Equal, Block(a), Block(b)) => Bool(a == b),
        (Subset, &Block(a), &Block(b)) => Bool(places.is_within(a, b)),
        (Inter, &Block(a), &Block(b)) if places.is_within(a, b) => Block(a),
        (Inter, &Block(a), &Block(b)) if places.is_within(b, a) => Block(b),
        (Inter, Block(_), Block(_)) => Value::empty_set(),
        (Subset, Set(set), &Block(block)) => Bool(set.iter().all(|element| has(block, element))),
        (Inter, Set(set), &Block(block)) | (Inter, &Block(block), Set(set)) => {
            Set(set.iter().filter(|element| has(block, element)).cloned().collect())
        }
        // The block has more units than the set has elements.
        (Equal | Subset, Block(_), Set(set)) | (Equal, Set(set), Block(_)) if set.len() <= MOST_LISTED_UNITS => {
            Bool(false)
        }
        _ => return None,
    };
    Some(result)
}
