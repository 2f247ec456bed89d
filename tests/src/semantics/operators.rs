//! The strict operators, on defined operands.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use scopecert_kernel::internals::{Op, Term, Terms};

use super::eval::{Meaning, TooHard};
use super::value::Value::{self, Bool, Int, Map, Memory, Nil, Pointer, Seq, Set};
use super::value::{Place, range};

/// In a block, a span or a sequence.
const MAX_ITEMS: usize = 4096;

/// The value of `term`, whose operands that are terms have the values `operands`.
pub fn apply(terms: &Terms, term: Term, operands: &[Value]) -> Meaning {
    let node = terms[term];
    // Where the semantics leave a value open, any will do.
    let any = || Value::plain(terms, node.ty);
    let size = |count: usize| Int(count as i128);
    let value = match (node.op, operands) {
        (Op::Not, [Bool(a)]) => Bool(!a),
        (Op::Equal, [a, b]) => Bool(a == b),
        (Op::Less, [Int(a), Int(b)]) => Bool(a < b),
        (Op::AtMost, [Int(a), Int(b)]) => Bool(a <= b),
        (Op::Negate, [Int(a)]) => Int(a.checked_neg().ok_or(TooHard)?),
        (Op::Add, [Int(a), Int(b)]) => Int(a.checked_add(*b).ok_or(TooHard)?),
        (Op::Subtract, [Int(a), Int(b)]) => Int(a.checked_sub(*b).ok_or(TooHard)?),
        (Op::Multiply, [Int(a), Int(b)]) => Int(a.checked_mul(*b).ok_or(TooHard)?),
        (Op::Divide | Op::Remainder, [_, Int(0)]) => return Ok(None),
        (Op::Divide, [Int(a), Int(b)]) => Int(a.checked_div(*b).ok_or(TooHard)?),
        (Op::Remainder, [Int(a), Int(b)]) => Int(a.checked_rem(*b).ok_or(TooHard)?),

        (Op::Field | Op::Element, [Nil, ..]) | (Op::Load | Op::Store | Op::Unique, [_, Nil, ..]) => return Ok(None),
        (Op::Field, [Pointer(record)]) => Pointer(record.part(terms, terms[node.slots[1]].payload())),
        (Op::Element, [Pointer(array), Int(index)]) => {
            let index = u64::try_from(*index).ok().filter(|&index| index < array.width(terms));
            return Ok(index.map(|index| Pointer(array.part(terms, index))));
        }
        (Op::Cast, [pointer]) => pointer.clone(),
        (Op::Load, [Memory(memory), Pointer(unit)]) => memory.load(terms, unit),
        (Op::Store, [Memory(memory), Pointer(unit), value]) => {
            let mut memory = memory.clone();
            memory.store(unit.clone(), value.clone());
            Memory(memory)
        }
        (Op::Block, [Nil]) => Value::set([]),
        (Op::Block, [Pointer(place)]) => Value::set(units(terms, place.clone())?.into_iter().map(Pointer)),
        (Op::InHeap, [pointer]) => Bool(pointer.place().is_none_or(|place| place.root.is_in_heap())),
        (Op::Root, [pointer]) => pointer.place().map_or(Nil, |place| Pointer(place.object())),
        (Op::Unique, [Memory(memory), Pointer(unit)]) => {
            let held = memory.load(terms, unit);
            let overlaps =
                |target: &Place| held.place().is_some_and(|own| own.contains(target) || target.contains(own));
            Bool(memory.links().all(|(other, target)| other == unit || !overlaps(target)))
        }
        (Op::PtrInit, [Memory(memory), pointer]) => {
            Bool(pointer.place().is_none_or(|block| memory.links().all(|(unit, _)| !block.contains(unit))))
        }
        (Op::Untouched, [Memory(memory), pointer]) => {
            Bool(pointer.place().is_some_and(|place| memory.untouched(place)))
        }
        (Op::Position, [Pointer(array), Pointer(unit)]) if array.contains(unit) && array != unit => {
            Int(unit.path[array.path.len()].into())
        }
        (Op::Position, [Pointer(_) | Nil, _]) => any(),

        (Op::Widen, [integer]) => integer.clone(),
        (Op::Narrow, [Int(a)]) => return Ok(range(terms, node.ty).contains(a).then_some(Int(*a))),
        (Op::Row, [pointer]) => in_row(terms, pointer).0,
        (Op::Offset, [pointer]) => Int(in_row(terms, pointer).1),
        (Op::Shift, [pointer, Int(step)]) => return shift(terms, pointer, *step),
        (Op::Distance, [p, q]) => match (in_row(terms, p), in_row(terms, q)) {
            ((row, a), (other, b)) if row == other => Int(a.checked_sub(b).ok_or(TooHard)?),
            _ => return Ok(None),
        },
        (Op::Span, [_, Int(count)]) if *count > MAX_ITEMS as i128 => return Err(TooHard),
        (Op::Span, [pointer, Int(count)]) => {
            let members = (0..*count).map(|step| shift(terms, pointer, step));
            return Ok(members.collect::<Result<Option<Vec<_>>, _>>()?.map(Value::set));
        }
        (Op::Base, [pointer]) => pointer.place().and_then(Place::base).map_or(Nil, Pointer),
        (Op::Extent, [Memory(memory), pointer]) => {
            Int(pointer.place().map_or(0, |place| memory.valid_in_row(terms, place)))
        }
        (Op::Valid, [Memory(memory), some]) => Bool(failing(some, |place| memory.is_valid(place)).is_none()),
        (Op::Freeable, [Memory(memory), some]) => Bool(failing(some, |place| memory.is_freeable(place)).is_none()),
        (Op::Unfit, [Memory(memory), set]) => failing(set, |place| memory.is_valid(place))
            .or_else(|| failing(set, |place| memory.is_freeable(place)))
            // The caller may get any pointer, and one that is freeable is the hardest case for the schemas.
            .unwrap_or_else(|| last_member(set).unwrap_or_else(any)),
        (Op::Checked, [Memory(memory), pointer]) => {
            return Ok(pointer.place().is_some_and(|place| memory.is_valid(place)).then(|| pointer.clone()));
        }
        (Op::Content, [Memory(memory), Pointer(unit)]) if unit.width(terms) == 0 => code(&memory.load(terms, unit)),
        (Op::Content, _) => Int(0),
        (Op::Allocates, [Memory(before), Memory(after), start]) => Bool(before.allocates(terms, after, start)),
        (Op::Releases, [Memory(before), Memory(after), start]) => Bool(before.releases(terms, after, start)),

        (Op::Singleton, [element]) => Value::set([element.clone()]),
        (Op::Union, [Set(s), Set(t)]) => Value::set(s.union(t).cloned()),
        (Op::Inter, [Set(s), Set(t)]) => Value::set(s.intersection(t).cloned()),
        (Op::Minus, [Set(s), Set(t)]) => Value::set(s.difference(t).cloned()),
        (Op::In, [element, Set(s)]) => Bool(s.contains(element)),
        (Op::Subset, [Set(s), Set(t)]) => Bool(s.is_subset(t)),
        (Op::Card, [Set(s)]) => size(s.len()),
        (Op::Min, [Set(s)]) => return Ok(s.first().cloned()),
        (Op::Max, [Set(s)]) => return Ok(s.last().cloned()),
        (Op::Witness, [Set(s), Set(t)]) => s.difference(t).next().cloned().unwrap_or_else(any),

        (Op::Maplet, [key, value]) => Value::map([(key.clone(), value.clone())]),
        (Op::Override, [Map(s), Map(t)]) => {
            let mut merged = (**s).clone();
            merged.extend((**t).clone());
            Value::map(merged)
        }
        (Op::Dom, [Map(s)]) => Value::set(s.keys().cloned()),
        (Op::Lookup, [Map(s), key]) => return Ok(s.get(key).cloned()),
        (Op::Witness, [Map(s), Map(t)]) => {
            s.keys().chain(t.keys()).find(|key| s.get(key) != t.get(key)).cloned().unwrap_or_else(any)
        }

        (Op::Unit, [element]) => Value::seq([element.clone()]),
        (Op::Arguments, [first, Seq(rest)]) => Value::seq([first].into_iter().chain(rest.iter()).cloned()),
        (Op::Concat, [Seq(s), Seq(t)]) if s.len() + t.len() > MAX_ITEMS => return Err(TooHard),
        (Op::Concat, [Seq(s), Seq(t)]) => Value::seq(s.iter().chain(t.iter()).cloned()),
        (Op::Len, [Seq(s)]) => size(s.len()),
        (Op::Head, [Seq(s)]) => return Ok(s.first().cloned()),
        (Op::Tail, [Seq(s)]) => return Ok(s.get(1..).map(|rest| Value::seq(rest.iter().cloned()))),
        (Op::Elems, [Seq(s)]) => Value::set(s.iter().cloned()),
        (Op::Index, [Seq(s), Int(index)]) => return Ok(usize::try_from(*index).ok().and_then(|i| s.get(i)).cloned()),
        (Op::Witness, [Seq(s), Seq(t)]) => {
            (0..s.len().max(t.len())).find(|&index| s.get(index) != t.get(index)).map_or_else(any, size)
        }
        (Op::Position, [Seq(s), element]) => s.iter().position(|other| other == element).map_or_else(any, size),
        (op, _) => panic!("{op:?} has no meaning at {operands:?}: the term is ill-typed"),
    };
    Ok(Some(value))
}

/// The pointer at offset 0 of the row of `pointer`, and the offset of `pointer`.
fn in_row(terms: &Terms, pointer: &Value) -> (Value, i128) {
    pointer.place().map(|place| place.in_row(terms)).map_or((Nil, 0), |(first, offset)| (Pointer(first), offset))
}

fn shift(terms: &Terms, pointer: &Value, step: i128) -> Meaning {
    Ok(match in_row(terms, pointer) {
        (Pointer(first), offset) => Some(Pointer(first.at_offset(terms, offset.checked_add(step).ok_or(TooHard)?))),
        _ => (step == 0).then_some(Nil),
    })
}

/// A pointer that is `nil` or fails `test`: `pointers` itself, or a member if it is a set.
fn failing(pointers: &Value, test: impl Fn(&Place) -> bool) -> Option<Value> {
    let fails = |pointer: &&Value| !pointer.place().is_some_and(&test);
    if let Set(set) = pointers { set.iter().find(fails) } else { Some(pointers).filter(fails) }.cloned()
}

fn last_member(set: &Value) -> Option<Value> {
    if let Set(set) = set { set.last().cloned() } else { None }
}

/// A number for what a unit holds. Two pointers with one hash could only make a true claim look false.
fn code(value: &Value) -> Value {
    match value {
        Bool(truth) => Int((*truth).into()),
        Nil => Int(-1),
        Pointer(place) => Int(FxBuildHasher.hash_one(place).into()),
        integer => integer.clone(),
    }
}

pub fn units(terms: &Terms, place: Place) -> Result<Vec<Place>, TooHard> {
    let (mut units, mut pending) = (Vec::new(), vec![place]);
    while let Some(place) = pending.pop() {
        match place.width(terms) {
            0 => units.push(place),
            width if width as usize + units.len() > MAX_ITEMS => return Err(TooHard),
            width => pending.extend((0..width).map(|position| place.part(terms, position))),
        }
    }
    Ok(units)
}
