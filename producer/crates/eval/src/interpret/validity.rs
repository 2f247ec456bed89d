//! `valid`, `freeable` and `fresh`, of a pointer or of each member of a set.

use std::cmp::Reverse;

use scopecert_ir::{ExprId, ExprKind, UnaryOp};

use super::env::Env;
use crate::machine::Machine;
use crate::places::{PlaceId, Validity};
use crate::value::{Evaluated, MemoryId, NoValue, Value};

impl Machine<'_> {
    pub(super) fn liveness_predicate(&mut self, op: UnaryOp, operand: ExprId, env: Env) -> Evaluated {
        let memory = env.memory?;
        let pointers = self.value(operand, env)?;
        self.spend(pointers.size())?;
        let holds = match pointers {
            Value::Nil => false,
            Value::Pointer(place) if op != UnaryOp::Valid && self.is_empty_block(place) => return Err(NoValue::Unsure),
            Value::Pointer(place) => self.has_liveness(op, memory, place),
            Value::Set(members) => self.all_have_liveness(op, memory, &members),
            // The valid places of a row lie next to each other, and at most one place of it is freeable.
            Value::Span { first, count } => {
                let last = self.shifted(first, count - 1)?;
                self.has_liveness(op, memory, last) && self.has_liveness(op, memory, first)
            }
            Value::OtherPointer { excluded } if self.are_all_known(operand, memory, excluded) => false,
            _ => return Ok(Value::Any),
        };
        Ok(Value::Bool(holds))
    }

    /// Whether `op`, which is one of the three, is true of a pointer to `place`.
    pub fn has_liveness(&mut self, op: UnaryOp, memory: MemoryId, place: PlaceId) -> bool {
        match op {
            UnaryOp::Valid => self.is_valid(memory, place),
            UnaryOp::Freeable => self.is_freeable(memory, place),
            _ => self.is_fresh(self.activation.old, memory, place),
        }
    }

    fn all_have_liveness(&mut self, op: UnaryOp, memory: MemoryId, members: &[Value]) -> bool {
        let Some(mut places) = members.iter().map(Value::as_place).collect::<Option<Vec<_>>>() else { return false };
        // The first place of a row that is asked about decides how long the search makes it, so the last goes first.
        places.sort_by_key(|&place| match self.world.places.validity(place) {
            Validity::WhileLive { offset, .. } => Reverse(offset),
            Validity::Always | Validity::Never => Reverse(0),
        });
        places.into_iter().all(|place| self.has_liveness(op, memory, place))
    }

    /// Whether each valid place that `pointer` could point to is among the first `known` places. Those that are not
    /// become known, so the next pass of a quantifier tries them one by one.
    fn are_all_known(&mut self, pointer: ExprId, memory: MemoryId, known: usize) -> bool {
        let target = match self.module[pointer].kind {
            ExprKind::Unary(UnaryOp::ToAnyPointer, typed) => self.module.type_of(typed).target(),
            _ => self.module.type_of(pointer).target(),
        };
        self.valid_places(memory, target).is_some_and(|valid| valid.iter().all(|place| place.index() < known))
    }
}
