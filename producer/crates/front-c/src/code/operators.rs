//! The arithmetic operators and the comparisons, on operands that have been evaluated.

use scopecert_base::source::Span;
use scopecert_syntax_c::code::{BinaryOp, Relation, UnaryOp};

use crate::access::Location;
use crate::arithmetic::{complement, fitted, operate, symbol};
use crate::bits::shortcut;
use crate::error::Result;
use crate::target::bounds::Bounds;
use crate::target::expr::Expr;
use crate::target::statement::{Kind, Statement};
use crate::translation::Fault;
use crate::translator::Translator;
use crate::types::{Integer, Type};
use crate::value::Value;

impl Translator<'_> {
    /// C11 6.5.3.3
    pub fn unary(&mut self, op: UnaryOp, operand: &Value, span: Span) -> Result<Value> {
        if op == UnaryOp::Not {
            let test = operand.test().ok_or_else(|| self.mismatch(&operand.ty, "an integer or a pointer", span))?;
            return Ok(Value::of_test(test.inverted()));
        }
        let (number, ty) = self.integer(operand, span)?;
        let result = match op {
            UnaryOp::Minus => number.negated(),
            UnaryOp::Complement if ty.signed => complement(number),
            UnaryOp::Complement => Expr::number(ty.bounds().high).minus(number),
            _ => number,
        };
        Ok(self.result(result, ty, span))
    }

    /// C11 6.5.5 to 6.5.7, and 6.5.10 to 6.5.12
    pub fn binary(&mut self, op: BinaryOp, left: Value, right: Value, span: Span) -> Result<Value> {
        match (op, left.ty.is_pointer(), right.ty.is_pointer()) {
            (BinaryOp::Add, true, false) => self.advance(&left, self.integer(&right, span)?.0, span),
            (BinaryOp::Add, false, true) => self.advance(&right, self.integer(&left, span)?.0, span),
            (BinaryOp::Subtract, true, false) => self.advance(&left, self.integer(&right, span)?.0.negated(), span),
            (BinaryOp::Subtract, true, true) => self.difference(&left, &right, span),
            (BinaryOp::ShiftLeft | BinaryOp::ShiftRight, ..) => self.shift(op, &left, &right, span),
            _ => {
                let (left, right, ty) = self.in_common_type(&left, &right, span)?;
                if let BinaryOp::Divide | BinaryOp::Remainder = op {
                    self.note(Location::Run, false);
                }
                // The remainder of `INT_MIN / -1` fits, but is undefined because the quotient does not.
                if op == BinaryOp::Remainder
                    && ty.signed
                    && left.bounds.contains(ty.bounds().low)
                    && right.bounds.contains(-1)
                {
                    self.kept(fitted(left.clone().over(right.clone()), ty).from(span), "int", span);
                }
                let result = self.operate(op, left, right, span);
                Ok(self.result(result, ty, span))
            }
        }
    }

    /// C11 6.5.8 and 6.5.9
    pub fn compare(&mut self, relation: Relation, left: Value, right: Value, span: Span) -> Result<Value> {
        if left.ty.is_pointer() || right.ty.is_pointer() {
            return Ok(Value::of_test(self.compare_pointers(relation, left, right, span)?));
        }
        let (left, right, _) = self.in_common_type(&left, &right, span)?;
        Ok(Value::of_test(left.is(symbol(relation), right)))
    }

    /// The usual arithmetic conversions.
    fn in_common_type(&mut self, left: &Value, right: &Value, span: Span) -> Result<(Expr, Expr, Integer)> {
        let (left, left_type) = self.integer(left, span)?;
        let (right, right_type) = self.integer(right, span)?;
        let ty = left_type.common(right_type);
        let [left, right] = [left, right].map(|operand| {
            let converted = self.converted(operand, ty, span);
            self.repeatable(converted, "int", span)
        });
        Ok((left, right, ty))
    }

    fn shift(&mut self, op: BinaryOp, value: &Value, count: &Value, span: Span) -> Result<Value> {
        let (value, ty) = self.integer(value, span)?;
        let (count, _) = self.integer(count, span)?;
        let value = self.bounded(value, Bounds::between(0, ty.bounds().high), span);
        let count = self.bounded(count, Bounds::between(0, i128::from(ty.bits()) - 1), span);
        let result = self.operate(op, value, count, span);
        Ok(self.result(result, ty, span))
    }

    /// An operand of a shift, which faults unless it is within these bounds.
    fn bounded(&mut self, operand: Expr, allowed: Bounds, span: Span) -> Expr {
        let operand = self.repeatable(operand, "int", span);
        let mut tests = Vec::new();
        tests.extend((operand.bounds.low < allowed.low).then(|| Expr::number(allowed.low).is("<=", operand.clone())));
        tests
            .extend((operand.bounds.high > allowed.high).then(|| operand.clone().is("<=", Expr::number(allowed.high))));
        self.check(Expr::all(tests), Fault::Shift, span);
        let is_ever_allowed = operand.bounds.low <= allowed.high && allowed.low <= operand.bounds.high;
        if is_ever_allowed { operand.within(allowed) } else { Expr::number(0) }
    }

    fn operate(&mut self, op: BinaryOp, left: Expr, right: Expr, span: Span) -> Expr {
        operate(op, left, right, &mut |operation, operands| {
            self.uses_bits = true;
            let result = self.temporary("int", span);
            let name = Expr::name(&result.name);
            let plain = shortcut(operation, &operands);
            let call = Kind::Call(Some(result), Expr::call(operation.procedure(), operands));
            let Some((applies, plain)) = plain else {
                self.emit(call, span);
                return name;
            };
            // A path without the call has no use for the lemmas about it, and is far easier.
            let chosen = self.temporary("int", span);
            let chosen_name = Expr::name(&chosen.name);
            self.emit(Kind::Declare(chosen, Some(plain)), span);
            let otherwise = [call, Kind::Assign(chosen_name.clone(), name)].map(|kind| Statement { kind, span });
            self.emit(Kind::If(applies, Vec::new(), otherwise.into()), span);
            chosen_name
        })
    }

    fn result(&mut self, mathematical: Expr, ty: Integer, span: Span) -> Value {
        Value::new(Type::Integer(ty), self.converted(mathematical, ty, span))
    }
}
