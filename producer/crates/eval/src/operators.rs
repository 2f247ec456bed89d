//! The strict operators, on values that are written out.

use scopecert_kernel::internals::{Op, Term};

use super::machine::{Machine, MemoryId};
use super::places::Place;
use super::value::{Evaluated, Limit, Stop, Value};

/// A block with more units than this stays a [`Value::Block`].
pub const MOST_UNITS: usize = 256;

impl Machine<'_> {
    fn integer(&mut self, result: Option<i128>) -> Evaluated {
        result.map_or_else(|| self.halt(Limit::Overflow), |number| Ok(Value::Int(number)))
    }

    pub fn unary(&mut self, op: Op, operand: Value) -> Evaluated {
        use Value::*;
        self.spend(2 + operand.size())?;
        let found = |value: Option<&Value>| value.cloned().ok_or(Stop::Undefined);
        Ok(match (op, operand) {
            (_, operand) if !operand.is_exact() => super::approximate::unary(op, &operand)?,
            (Op::Negate, Int(number)) => self.integer(number.checked_neg())?,
            (Op::Block, Pointer(place)) => self.block(place),
            (Op::Block, Nil) => Value::set(Vec::new()),
            (Op::InHeap, Pointer(place)) => Bool(self.world.places.in_heap(place)),
            (Op::InHeap, Nil) => Bool(true),
            (Op::Singleton, element) => Set([element].into()),
            (Op::Unit, element) => Seq([element].into()),
            (Op::Card | Op::Len, collection) => Int(collection.size() as i128),
            (Op::Dom | Op::Elems, collection) => Value::set(collection.members()),
            (Op::Min, Set(elements)) | (Op::Head, Seq(elements)) => found(elements.first())?,
            (Op::Max, Set(elements)) => found(elements.last())?,
            (Op::Tail, Seq(elements)) => Seq(elements.get(1..).ok_or(Stop::Undefined)?.into()),
            _ => return Err(Stop::Unsure),
        })
    }

    fn block(&mut self, mut place: Place) -> Value {
        let places = &mut self.world.places;
        if let Some(units) = places.units(place, MOST_UNITS) {
            self.steps += 4 * units.len() as u64;
            return Value::set(units.into_iter().map(Value::Pointer).collect());
        }
        // A place with one part has that part's block, and equal blocks must be equal values.
        while let [only] = places.parts(place, 2)[..] {
            place = only;
        }
        Value::Block(place)
    }

    /// The operator of `term`, on the values of its two operands.
    pub fn binary(&mut self, term: Term, left: Value, right: Value) -> Evaluated {
        use Value::*;
        let op = self.terms[term].op;
        if let (&Int(a), &Int(b)) = (&left, &right) {
            return self.arithmetic(op, a, b);
        } else if !left.is_exact() || !right.is_exact() {
            return self.approximate(term, &left, &right);
        } else if left.size() + right.size() > 0 {
            self.spend(4 + left.size() + right.size())?;
        }
        let has = |set: &[Value], element: &Value| set.binary_search(element).is_ok();
        Ok(match (op, left, right) {
            (Op::Equal, left, right) => Bool(left == right),
            (Op::Element, Nil, _) => return Err(Stop::Undefined),
            (Op::Element, Pointer(array), Int(index)) => {
                Pointer(self.world.places.element(array, index).ok_or(Stop::Undefined)?)
            }
            (Op::Union, Set(a), Set(b)) => Value::set([a, b].concat()),
            (Op::Inter, Set(a), Set(b)) => Set(a.iter().filter(|element| has(&b, element)).cloned().collect()),
            (Op::Minus, Set(a), Set(b)) => Set(a.iter().filter(|element| !has(&b, element)).cloned().collect()),
            (Op::In, element, Set(set)) => Bool(has(&set, &element)),
            (Op::Subset, Set(a), Set(b)) => Bool(a.iter().all(|element| has(&b, element))),
            (Op::Maplet, key, value) => Map([(key, value)].into()),
            (Op::Override, Map(a), Map(b)) => Value::map([b, a].concat()),
            (Op::Lookup, Map(entries), key) => {
                entries[entries.binary_search_by(|entry| entry.0.cmp(&key)).or(Err(Stop::Undefined))?].1.clone()
            }
            (Op::Concat, Seq(a), Seq(b)) => Seq([a, b].concat().into()),
            (Op::Index, Seq(elements), Int(index)) => {
                usize::try_from(index).ok().and_then(|index| elements.get(index)).ok_or(Stop::Undefined)?.clone()
            }
            _ => return Err(Stop::Unsure),
        })
    }

    fn arithmetic(&mut self, op: Op, a: i128, b: i128) -> Evaluated {
        match op {
            Op::Equal => Ok(Value::Bool(a == b)),
            Op::Less => Ok(Value::Bool(a < b)),
            Op::AtMost => Ok(Value::Bool(a <= b)),
            Op::Add => self.integer(a.checked_add(b)),
            Op::Subtract => self.integer(a.checked_sub(b)),
            Op::Multiply => self.integer(a.checked_mul(b)),
            Op::Divide | Op::Remainder if b == 0 => Err(Stop::Undefined),
            Op::Divide => self.integer(a.checked_div(b)),
            Op::Remainder => self.integer(a.checked_rem(b)),
            Op::Maplet => Ok(Value::Map([(Value::Int(a), Value::Int(b))].into())),
            _ => Err(Stop::Unsure),
        }
    }

    /// `Unique` or `PtrInit`. Both range over all units, but a unit that the world does not list holds `nil`.
    pub fn allocation_fact(&mut self, op: Op, memory: MemoryId, pointer: Value) -> Evaluated {
        let place = match pointer {
            Value::Pointer(place) => place,
            Value::Nil if op == Op::PtrInit => return Ok(Value::Bool(true)),
            Value::Nil => return Err(Stop::Undefined),
            _ => return Err(Stop::Unsure),
        };
        for unit in self.world.places.units(place, MOST_UNITS).unwrap_or_default() {
            if self.world.places.holds_pointer(unit) {
                self.load(memory, unit, &[]);
            }
        }
        if op == Op::PtrInit {
            let links = self.links(memory)?;
            return Ok(Value::Bool(!links.iter().any(|link| self.world.places.is_within(link.0, place))));
        }
        let Value::Pointer(target) = self.load(memory, place, &[]) else { return Ok(Value::Bool(true)) };
        // A link that nothing else reads can make this false, so the search tries adding one.
        if self.pick(2, Some(0)) == 1 {
            let rival = self.world.places.new_object(self.world.places[place].ty);
            self.load(memory, rival, &[Value::Pointer(target)]);
        }
        let (links, places) = (self.links(memory)?, &self.world.places);
        let overlaps = |other: Place| places.is_within(other, target) || places.is_within(target, other);
        Ok(Value::Bool(!links.iter().any(|&(unit, other)| unit != place && overlaps(other))))
    }
}
