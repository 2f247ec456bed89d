//! The strict operators, applied to the values of their operands. Where a value is not exact, `approximate` takes over.

use scopecert_ir::{BinaryOp, FieldId, Type, TypeId, UnaryOp};

use super::approximate;
use crate::config::{MOST_LISTED_UNITS, cost};
use crate::interval::Interval;
use crate::machine::{Limit, Machine};
use crate::places::{PlaceId, Validity};
use crate::value::{Evaluated, NoValue, Value};

impl Machine<'_> {
    /// The result of checked arithmetic. The logic's integers are unbounded, so an overflow ends the run.
    fn integer(&mut self, result: Option<i128>) -> Evaluated {
        match result {
            Some(number) => Ok(Value::Int(number)),
            None => self.give_up(Limit::Overflow),
        }
    }

    pub(super) fn field_address(&mut self, record: Value, field: FieldId) -> Evaluated {
        match record {
            Value::Pointer(record) => Ok(Value::Pointer(self.world.places.field(record, field))),
            Value::Nil => Err(NoValue::Undefined),
            Value::OtherPointer { .. } => Ok(Value::NOT_NIL),
            _ => Err(NoValue::Unsure),
        }
    }

    /// The address of an element. `array` is the address of the array, and has the type `pointer_type`.
    pub(super) fn element_address(&mut self, array: Value, pointer_type: TypeId, index: Value) -> Evaluated {
        match (array, &index) {
            (Value::Nil, _) => Err(NoValue::Undefined),
            (Value::Pointer(array), &Value::Int(index)) => {
                self.world.places.element(array, index).map(Value::Pointer).ok_or(NoValue::Undefined)
            }
            (Value::Pointer(_) | Value::OtherPointer { .. }, _) => {
                self.spend(cost::APPROXIMATION)?;
                let array_type = self.module[pointer_type].target().map(|target| self.module[target]);
                let Some(Type::Array { length, .. }) = array_type else { unreachable!("only an array has elements") };
                approximate::check_bounds(index.interval(), length.into())?;
                Ok(Value::NOT_NIL)
            }
            _ => Err(NoValue::Unsure),
        }
    }

    pub(super) fn unary(&mut self, op: UnaryOp, operand: Value) -> Evaluated {
        use Value::*;
        self.spend(cost::UNARY + operand.size())?;
        if !operand.is_exact() {
            return approximate::unary(op, &operand);
        }
        match (op, operand) {
            (UnaryOp::Negate, Int(number)) => self.integer(number.checked_neg()),
            (UnaryOp::Block, Pointer(place)) => Ok(self.block(place)),
            (UnaryOp::Block, Nil) => Ok(Value::empty_set()),
            // A step off the end of a variable leads to a heap object.
            (UnaryOp::InHeap, Pointer(place)) if self.world.places.validity(place) == Validity::Never => Ok(Bool(true)),
            (UnaryOp::InHeap, Pointer(place)) => Ok(Bool(self.world.places.in_heap(place))),
            (UnaryOp::InHeap, Nil) => Ok(Bool(true)),
            (UnaryOp::Card | UnaryOp::Len, collection) => Ok(Int(collection.size() as i128)),
            (UnaryOp::Dom | UnaryOp::Elems, collection) => Ok(Value::set(collection.members().cloned().collect())),
            (UnaryOp::Min, Set(elements)) | (UnaryOp::Head, Seq(elements)) => {
                elements.first().cloned().ok_or(NoValue::Undefined)
            }
            (UnaryOp::Max, Set(elements)) => elements.last().cloned().ok_or(NoValue::Undefined),
            (UnaryOp::Tail, Seq(elements)) => elements.get(1..).map(|rest| Seq(rest.into())).ok_or(NoValue::Undefined),
            _ => Err(NoValue::Unsure),
        }
    }

    /// The set of the units under a place.
    fn block(&mut self, mut place: PlaceId) -> Value {
        if let Some(units) = self.world.places.units(place, MOST_LISTED_UNITS) {
            self.charge(cost::LISTED_UNIT * units.len());
            return Value::set(units.into_iter().map(Value::Pointer).collect());
        }
        // A place with one part has that part's block, and equal blocks must be equal values.
        while let [only] = self.world.places.parts(place, 2)[..] {
            place = only;
        }
        Value::Block(place)
    }

    pub(super) fn binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Evaluated {
        if let (&Value::Int(left), &Value::Int(right)) = (&left, &right) {
            return self.arithmetic(op, left, right);
        }
        match op {
            BinaryOp::Shift => return self.shift(left, right),
            BinaryOp::Distance => return self.distance(left, right),
            BinaryOp::Span => return self.span(left, right),
            _ => {}
        }
        if let (BinaryOp::In, &Value::Pointer(place), &Value::Span { first, count }) = (op, &left, &right) {
            let distance = self.world.places.distance(place, first);
            return Ok(Value::Bool(distance.is_some_and(|distance| (0..count).contains(&distance))));
        }
        let size = left.size() + right.size();
        if !left.is_exact() || !right.is_exact() {
            self.spend(cost::APPROXIMATION + size)?;
            return approximate::binary(&self.world.places, op, &left, &right);
        }
        if size > 0 {
            self.spend(cost::BINARY_ON_COLLECTIONS + size)?;
        }
        exact_binary(op, left, right)
    }

    fn arithmetic(&mut self, op: BinaryOp, left: i128, right: i128) -> Evaluated {
        match op {
            BinaryOp::Equal => Ok(Value::Bool(left == right)),
            BinaryOp::Less => Ok(Value::Bool(left < right)),
            BinaryOp::AtMost => Ok(Value::Bool(left <= right)),
            BinaryOp::Add => self.integer(left.checked_add(right)),
            BinaryOp::Subtract => self.integer(left.checked_sub(right)),
            BinaryOp::Multiply => self.integer(left.checked_mul(right)),
            BinaryOp::Divide | BinaryOp::Remainder if right == 0 => Err(NoValue::Undefined),
            BinaryOp::Divide => self.integer(left.checked_div(right)),
            BinaryOp::Remainder => self.integer(left.checked_rem(right)),
            _ => Err(NoValue::Unsure),
        }
    }
}

/// An integer as a machine integer of type `ty`.
pub(super) fn narrow(number: Value, ty: Type) -> Evaluated {
    let Type::Machine(machine) = ty else { unreachable!("only a machine integer is narrower than an `int`") };
    let range = Interval::between(*machine.range().start(), *machine.range().end());
    if number.interval().is_within(range) {
        Ok(number)
    } else if number.interval().is_disjoint(range) {
        Err(NoValue::Undefined)
    } else {
        Err(NoValue::Unsure)
    }
}

/// An operator on exact values that are not both integers.
fn exact_binary(op: BinaryOp, left: Value, right: Value) -> Evaluated {
    use Value::*;
    let has = |set: &[Value], element: &Value| set.binary_search(element).is_ok();
    match (op, left, right) {
        (BinaryOp::Equal, Memory(one), Memory(other)) if one != other => Ok(Any),
        (BinaryOp::Equal, left, right) => Ok(Bool(left == right)),
        (BinaryOp::In, element, Set(set)) => Ok(Bool(has(&set, &element))),
        (BinaryOp::Subset, Set(a), Set(b)) => Ok(Bool(a.iter().all(|element| has(&b, element)))),
        (BinaryOp::Union, Set(a), Set(b)) => Ok(Value::set([a, b].concat())),
        (BinaryOp::Inter, Set(a), Set(b)) => Ok(Set(a.iter().filter(|element| has(&b, element)).cloned().collect())),
        (BinaryOp::Minus, Set(a), Set(b)) => Ok(Set(a.iter().filter(|element| !has(&b, element)).cloned().collect())),
        (BinaryOp::Override, Map(old), Map(new)) => Ok(Value::map([new, old].concat())),
        (BinaryOp::Lookup, Map(entries), key) => match entries.binary_search_by(|(other, _)| other.cmp(&key)) {
            Ok(position) => Ok(entries[position].1.clone()),
            Err(_) => Err(NoValue::Undefined),
        },
        (BinaryOp::Concat, Seq(a), Seq(b)) => Ok(Seq([a, b].concat().into())),
        (BinaryOp::Index, Seq(elements), Int(index)) => {
            let element = usize::try_from(index).ok().and_then(|index| elements.get(index));
            element.cloned().ok_or(NoValue::Undefined)
        }
        _ => Err(NoValue::Unsure),
    }
}
