//! Pointer arithmetic, spans and slices. None of them asks whether a place is valid.

use scopecert_ir::ExprId;

use super::env::Env;
use crate::config::{MOST_LISTED_POINTERS, cost};
use crate::interval::Interval;
use crate::machine::{Limit, Machine};
use crate::places::PlaceId;
use crate::value::{Evaluated, NoValue, Value};

impl Machine<'_> {
    /// `pointer + steps`
    pub(super) fn shift(&mut self, pointer: Value, steps: Value) -> Evaluated {
        match (pointer, &steps) {
            (Value::Pointer(place), &Value::Int(steps)) => self.shifted(place, steps).map(Value::Pointer),
            (pointer, Value::Int(0)) => Ok(pointer),
            (Value::Nil, _) if steps.interval().is_disjoint(Interval::ZERO) => Err(NoValue::Undefined),
            (Value::Pointer(_) | Value::OtherPointer { .. }, _) => Ok(Value::NOT_NIL),
            _ => Err(NoValue::Unsure),
        }
    }

    pub(super) fn shifted(&mut self, place: PlaceId, steps: i128) -> Evaluated<PlaceId> {
        match self.world.places.shifted(place, steps) {
            Some(shifted) => Ok(shifted),
            None => self.give_up(Limit::Overflow),
        }
    }

    /// `pointer - other`
    pub(super) fn distance(&mut self, pointer: Value, other: Value) -> Evaluated {
        use Value::*;
        match (pointer, other) {
            (Nil, Nil) => Ok(Int(0)),
            (Pointer(place), Pointer(other)) => {
                self.world.places.distance(place, other).map(Int).ok_or(NoValue::Undefined)
            }
            (Nil, Pointer(_) | OtherPointer { .. }) | (Pointer(_) | OtherPointer { .. }, Nil) => {
                Err(NoValue::Undefined)
            }
            _ => Err(NoValue::Unsure),
        }
    }

    /// `span(pointer, count)`
    pub(super) fn span(&mut self, pointer: Value, count: Value) -> Evaluated {
        match (pointer, &count) {
            _ if count.interval().is_at_most(Interval::ZERO) => Ok(Value::empty_set()),
            (Value::Nil, Value::Int(1)) => Ok(Value::set(vec![Value::Nil])),
            (Value::Nil, Value::Int(_)) => Err(NoValue::Undefined),
            (Value::Pointer(first), &Value::Int(count)) if count > MOST_LISTED_POINTERS => {
                Ok(Value::Span { first, count })
            }
            (Value::Pointer(first), &Value::Int(count)) => {
                Ok(Value::set(self.stretch(first, 0, count)?.into_iter().map(Value::Pointer).collect()))
            }
            (Value::Pointer(_) | Value::OtherPointer { .. }, _) => Ok(Value::Any),
            _ => Err(NoValue::Unsure),
        }
    }

    /// `pointer[low..high]`
    pub(super) fn slice(&mut self, pointer: ExprId, low: ExprId, high: ExprId, env: Env) -> Evaluated {
        let Some(units) = self.sliced_units(pointer, low, high, env)? else { return Ok(Value::Any) };
        let mut values = Vec::with_capacity(units.len());
        for unit in units {
            values.push(self.load(env.memory?, unit, &[]));
        }
        Ok(Value::Seq(values.into()))
    }

    /// The units that `pointer[low..high]` reads. If it has a value but they are not known, there is no list.
    pub(super) fn sliced_units(
        &mut self,
        pointer: ExprId,
        low: ExprId,
        high: ExprId,
        env: Env,
    ) -> Evaluated<Option<Vec<PlaceId>>> {
        let pointer = self.value(pointer, env)?;
        let (low, high) = self.both(low, high, env, Self::value)?;
        if high.interval().is_at_most(low.interval()) {
            return Ok(Some(Vec::new()));
        }
        match (pointer, low, high) {
            (Value::Nil, Value::Int(_), Value::Int(_)) => Err(NoValue::Undefined),
            (Value::Pointer(first), Value::Int(low), Value::Int(high)) => self.stretch(first, low, high).map(Some),
            (Value::Pointer(_) | Value::OtherPointer { .. }, ..) => Ok(None),
            _ => Err(NoValue::Unsure),
        }
    }

    /// The places from `first + low` to `first + (high - 1)`.
    fn stretch(&mut self, first: PlaceId, low: i128, high: i128) -> Evaluated<Vec<PlaceId>> {
        // Paying for a huge one would use up the budget of the whole search, and not just the fuel of this run.
        let count = high.saturating_sub(low);
        if count > i128::from(self.fuel.saturating_sub(self.steps)) / cost::LISTED_UNIT as i128 {
            return self.give_up(Limit::Fuel);
        }
        self.spend(cost::LISTED_UNIT * count as usize)?;
        (low..high).map(|steps| self.shifted(first, steps)).collect()
    }
}
