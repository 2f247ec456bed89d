//! Random picks where the semantics leave a value open: in a new local, a new allocation or a dead unit.

use fastrand::Rng;
use scopecert_kernel::internals::{Op, Term, Terms};

use super::eval::TooHard;
use super::operators::units;
use super::value::{Memory, Place, Value, range};

/// The most objects that one allocation may have.
const MAX_OBJECTS: i128 = 16;

/// A small value of the unit type `ty`. A pointer is `nil`.
pub fn any_unit(terms: &Terms, ty: Term, rng: &mut Rng) -> Value {
    match terms[ty].op {
        Op::IntType => Value::Int(rng.i128(-2..=3)),
        Op::BoolType => Value::Bool(rng.bool()),
        Op::PointerType => Value::Nil,
        _ => Value::Int(rng.i128(-4..=4).clamp(*range(terms, ty).start(), *range(terms, ty).end())),
    }
}

impl Memory {
    /// A memory after `count` objects of type `ty` were allocated, and the first of them. Its row may have been in use.
    pub fn allocated(&self, terms: &Terms, ty: Term, count: i128, rng: &mut Rng) -> Result<(Memory, Place), TooHard> {
        if count > MAX_OBJECTS {
            return Err(TooHard);
        }
        let mut dead = (0..).map(|row| Place::heap(row, ty)).filter(|start| self.extent(start) == 0);
        let start = dead.nth(rng.usize(..2)).expect("the heap is infinite");
        let mut after = self.with_extent(&start, count).with_other_dead_units(terms, rng);
        for offset in 0..count {
            for unit in units(terms, start.at_offset(terms, offset))? {
                let value = any_unit(terms, unit.ty, rng);
                after.store(unit, value);
            }
        }
        Ok((after, start))
    }

    /// A memory after `start`, which is `nil` or freeable, was freed.
    pub fn released(&self, terms: &Terms, start: &Value, rng: &mut Rng) -> Memory {
        start.place().map_or(self.clone(), |start| self.with_extent(start, 0)).with_other_dead_units(terms, rng)
    }

    fn with_other_dead_units(mut self, terms: &Terms, rng: &mut Rng) -> Memory {
        let dead: Vec<Place> = self.units().filter(|unit| !self.is_valid(unit) && rng.bool()).cloned().collect();
        for unit in dead {
            let value = any_unit(terms, unit.ty, rng);
            self.store(unit, value);
        }
        self
    }
}
