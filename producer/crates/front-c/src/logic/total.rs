//! The operators that ACSL makes total, and the target does not.
//!
//! What ACSL leaves open must not be provable, so it is never a fixed number such as 0. It is read from *nowhere*: a row
//! of memory that is never valid, and about which nothing can be known. A null pointer is read as if it pointed there.

use scopecert_base::source::Span;
use scopecert_syntax_c::code::{BinaryOp, Relation};

use super::context::{Context, Form};
use crate::arithmetic::{operate, symbol};
use crate::bits::shortcut;
use crate::error::Result;
use crate::symbols::Fact;
use crate::target::expr::{Expr, Op};
use crate::target::memories::at;
use crate::target::names::spelt;
use crate::translator::Translator;
use crate::types::Type;

impl Translator<'_> {
    /// The field of the object past a variable. No step along its row leads to a valid place.
    fn nowhere(&mut self, target: &Type) -> Expr {
        let record = self.boxed(target);
        let name = format!("_null_{}", spelt(&self.stored(target)));
        let variable = Expr::name(self.define(name, |name| format!("var {name}: {record};")));
        variable.address().shifted(Expr::number(1)).dereferenced().field("it").address()
    }

    /// Some value of a scalar type, which may differ with `index`.
    pub fn unspecified(&mut self, ty: &Type, index: Expr, context: &Context) -> Expr {
        let memory = context.moment.as_ref().map_or(context.present, |moment| &moment.memory);
        let read = self.nowhere(ty).shifted(index).dereferenced().within(ty.bounds());
        at(memory, self.logical(ty), read)
    }

    pub fn is_not_nil(&self, pointer: &Expr) -> bool {
        matches!(pointer.op, Op::AddressOf | Op::Shift)
            || guarded(pointer).is_some()
            || self.knows(Fact::NotNil(pointer.clone()))
    }

    /// The pointer through which `pointer` is read: itself, or nowhere if it is null.
    pub fn readable(&mut self, pointer: &Expr, target: &Type) -> Expr {
        let (base, offset) = base_and_offset(pointer);
        if self.is_not_nil(&base) {
            return base.shifted(offset);
        }
        base.clone().equals_nil().select(self.nowhere(target), base).shifted(offset)
    }

    /// `pointer + offset`. From null, a step of 0 stays there and any other leads nowhere.
    pub fn total_shift(&mut self, pointer: &Expr, target: &Type, offset: Expr) -> Expr {
        let (base, earlier) = base_and_offset(pointer);
        let offset = earlier.plus(offset);
        if offset.as_number() == Some(0) {
            return base;
        }
        let shifted = self.readable(&base, target).shifted(offset.clone());
        if self.is_not_nil(&base) || !offset.bounds.contains(0) {
            return shifted;
        }
        stays_nil(&base, &offset).select(Expr::name("nil"), shifted)
    }

    /// The set of `count` pointers from `start` on.
    pub fn total_span(&mut self, start: &Expr, target: &Type, count: Expr) -> Expr {
        let (base, offset) = base_and_offset(start);
        let plain = Expr::call("span", [base.shifted(offset), count.clone()]);
        if self.knows(Fact::Defined(plain.clone())) {
            plain
        } else {
            Expr::call("span", [self.readable(start, target), count])
        }
    }

    /// `left - right`
    pub fn total_distance(&mut self, left: Expr, right: Expr, context: &Context) -> Expr {
        let (is_defined, distance) = self.guarded_distance(left, right, context);
        if is_defined.op == Op::Bool(true) {
            return distance;
        }
        is_defined.select(distance, self.unspecified(&Type::Mathematical, Expr::number(0), context))
    }

    /// Pointers into different objects are in no order.
    pub fn total_order(&mut self, relation: Relation, left: Expr, right: Expr, context: &Context) -> Expr {
        let (is_defined, distance) = self.guarded_distance(left, right, context);
        is_defined.and(distance.is(symbol(relation), Expr::number(0)))
    }

    /// The condition under which two pointers have a distance, and that distance.
    fn guarded_distance(&self, left: Expr, right: Expr, context: &Context) -> (Expr, Expr) {
        let distance = left.clone().distance_from(right.clone());
        let is_known =
            [distance.clone(), right.distance_from(left)].into_iter().any(|one| self.knows(Fact::Defined(one)));
        let needs_no_guard = is_known || context.form == Form::Recursion;
        (if needs_no_guard { Expr::truth(true) } else { Expr::call("defined", [distance.clone()]) }, distance)
    }

    /// An operator on integers.
    pub fn total_operation(
        &mut self,
        op: BinaryOp,
        left: Expr,
        right: Expr,
        context: &Context,
        span: Span,
    ) -> Result<Expr> {
        let zero = Expr::number(0);
        let is_defined = match op {
            BinaryOp::Divide | BinaryOp::Remainder
                if right.bounds.contains(0) && !self.knows(Fact::NotZero(right.clone())) =>
            {
                right.clone().is("!=", zero)
            }
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight if right.bounds.low < 0 => zero.is("<=", right.clone()),
            _ => Expr::truth(true),
        };
        self.refuse_huge(left.size.saturating_add(right.size), span)?;
        let result = operate(op, left.clone(), right, &mut |operation, operands| {
            self.uses_bits = true;
            let plain = shortcut(operation, &operands);
            let general = Expr::call(operation.function(), operands);
            match plain {
                Some((applies, result)) => applies.select(result, general),
                None => general,
            }
        });
        if is_defined.op == Op::Bool(true) {
            return Ok(result);
        }
        // Nothing relates `x / 0` to `x % 0`.
        let index = left.times(Expr::number(OPERATORS)).plus(Expr::number(op as i128));
        Ok(is_defined.select(result, self.unspecified(&Type::Mathematical, index, context)))
    }
}

/// More than there are binary operators.
const OPERATORS: i128 = 16;

fn stays_nil(base: &Expr, offset: &Expr) -> Expr {
    base.clone().equals_nil().and(offset.clone().is("==", Expr::number(0)))
}

/// The pointer that [`Translator::readable`] has made this of.
fn guarded(pointer: &Expr) -> Option<&Expr> {
    let [test, nowhere, plain] = &pointer.operands[..] else { return None };
    let is_nowhere = nowhere.op == Op::AddressOf
        && nowhere.has(&|part| part.as_name().is_some_and(|name| name.starts_with("_null_")));
    (pointer.op == Op::If && is_nowhere && *test == plain.clone().equals_nil()).then_some(plain)
}

/// The pointer and the offset that [`Translator::total_shift`] has made this of. Any other pointer has the offset 0.
pub fn base_and_offset(pointer: &Expr) -> (Expr, Expr) {
    match (&pointer.op, &pointer.operands[..]) {
        (Op::Shift, [base, offset]) => (guarded(base).unwrap_or(base).clone(), offset.clone()),
        (Op::If, [test, nil, shifted]) if nil.as_name() == Some("nil") && shifted.op == Op::Shift => {
            let (base, offset) = base_and_offset(shifted);
            if *test == stays_nil(&base, &offset) { (base, offset) } else { (pointer.clone(), Expr::number(0)) }
        }
        _ => (pointer.clone(), Expr::number(0)),
    }
}
