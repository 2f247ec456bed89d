//! Pointer arithmetic and comparison (C11 6.5.6, 6.5.8).
//!
//! Code cannot ask whether a place is valid. It can read the place, though, which faults unless it is. So `p + i` reads
//! the last element that it passes over. A pointer that C could form lies in its object or one past it, so then the
//! result does too. A step of 0 passes over nothing, and that its pointer does not dangle is an assertion.

use scopecert_base::source::Span;
use scopecert_syntax_c::code::Relation;

use crate::access::Location;
use crate::arithmetic::symbol;
use crate::error::Result;
use crate::target::expr::{Expr, Op};
use crate::target::statement::Kind;
use crate::translation::Fault;
use crate::translator::Translator;
use crate::types::{POINTER_DIFFERENCE, Type};
use crate::value::{Place, Value};

impl Translator<'_> {
    /// `pointer + offset`
    pub fn advance(&mut self, pointer: &Value, offset: Expr, span: Span) -> Result<Value> {
        let target = self.target_of(pointer, span)?;
        let start = self.repeatable_pointer(pointer, span);
        let offset = self.repeatable(offset, "int", span);
        let zero = Expr::number(0);
        let before_end = offset.clone().minus(Expr::number(1));
        let last = match (offset.bounds.low, offset.bounds.high) {
            (0.., _) => before_end,
            (_, ..=0) => offset.clone(),
            _ => offset.clone().is(">", zero.clone()).select(before_end, offset.clone()),
        };
        let is_valid = self.touch(&Place::in_memory(target, start.clone().shifted(last).dereferenced()), span)?;
        let stays = if offset.bounds.contains(0) { offset.clone().is("==", zero) } else { Expr::truth(false) };
        self.check_step(&start, stays, is_valid, Fault::PointerArithmetic, span);
        Ok(Value::new(pointer.ty.clone(), start.shifted(offset)))
    }

    /// `left - right`
    pub fn difference(&mut self, left: &Value, right: &Value, span: Span) -> Result<Value> {
        let distance = self.distance(left, right, span)?;
        Ok(Value::new(Type::Integer(POINTER_DIFFERENCE), self.converted(distance, POINTER_DIFFERENCE, span)))
    }

    pub fn compare_pointers(&mut self, relation: Relation, left: Value, right: Value, span: Span) -> Result<Expr> {
        if !matches!(relation, Relation::Equal | Relation::NotEqual) {
            return Ok(self.distance(&left, &right, span)?.is(symbol(relation), Expr::number(0)));
        }
        let ty = self.common_pointer_type(&left, &right);
        let [left, right] = [self.convert(left, &ty, span)?, self.convert(right, &ty, span)?];
        Ok(left.scalar().is(symbol(relation), right.scalar()))
    }

    /// The type in which two operands meet, of which one is a pointer and the other may be a null pointer constant.
    pub fn common_pointer_type(&self, left: &Value, right: &Value) -> Type {
        match (&left.ty, &right.ty) {
            (ty @ Type::Pointer(_), _) | (_, ty @ Type::Pointer(_)) => ty.clone(),
            _ => Type::Void.pointer(),
        }
    }

    /// The target faults if the two are not in one row. That the row is live shows in a read of the lower one.
    fn distance(&mut self, left: &Value, right: &Value, span: Span) -> Result<Expr> {
        let target = self.target_of(left, span)?;
        if left.ty != right.ty {
            return Err(self.mismatch(&right.ty, &format!("`{}`", self.structs.shown(&left.ty)), span));
        }
        let [left, right] = [left, right].map(|pointer| self.repeatable_pointer(pointer, span));
        let distance = left.clone().distance_from(right.clone());
        let lower = distance.clone().is("<", Expr::number(0)).select(left.clone(), right.clone());
        let is_valid = self.touch(&Place::in_memory(target, lower.dereferenced()), span)?;
        self.check_step(&left, left.clone().is("==", right), is_valid, Fault::PointerComparison, span);
        Ok(distance)
    }

    /// Checks a step from `start`, which either `stays` there or passes over an element that `is_valid`.
    fn check_step(&mut self, start: &Expr, stays: Expr, is_valid: Expr, fault: Fault, span: Span) {
        let may_dangle = stays.op != Op::Bool(false) && start.op != Op::AddressOf;
        let is_not_nil = if may_dangle { start.clone().differs_from_nil() } else { Expr::truth(true) };
        self.check(is_not_nil.and(stays.clone().or(is_valid)), fault, span);
        if may_dangle {
            let [here, before] =
                [0, -1].map(|offset| Expr::call("valid", [start.clone().shifted(Expr::number(offset))]));
            self.emit(Kind::Assert(stays.implies(here.or(before)).against(fault, span)), span);
        }
    }

    /// The address of a part of an object is arithmetic on the pointer to that object.
    pub fn check_is_live(&mut self, place: &Place, span: Span) -> Result<()> {
        let is_valid = self.touch(place, span)?;
        self.check(is_valid, Fault::PointerArithmetic, span);
        Ok(())
    }

    /// A test that is true if the place is valid, and else faults.
    fn touch(&self, place: &Place, span: Span) -> Result<Expr> {
        let first = self.scalar_at(place, 0, span)?.place.memory;
        Ok(first.map_or(Expr::truth(true), |unit| unit.clone().is("==", unit)))
    }

    /// Faults unless the condition holds.
    pub fn check(&mut self, condition: Expr, fault: Fault, span: Span) {
        if condition.op != Op::Bool(true) {
            self.note(Location::Run, false);
            self.emit(Kind::Check(condition.against(fault, span)), span);
        }
    }

    fn repeatable_pointer(&mut self, pointer: &Value, span: Span) -> Expr {
        let ty = self.stored(&pointer.ty);
        self.repeatable(pointer.scalar(), &ty, span)
    }
}
