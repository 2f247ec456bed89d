//! C's operators on integers and its wrapping, in terms of unbounded integers. Code and annotations share this.

use scopecert_syntax_c::code::{BinaryOp, Relation};

use crate::bits::{Apply, Bits, and, either, floor, modulo, power_of_two};
use crate::target::bounds::Bounds;
use crate::target::expr::{Expr, Op};
use crate::types::Integer;

pub fn symbol(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "==",
        Relation::NotEqual => "!=",
        Relation::Less => "<",
        Relation::AtMost => "<=",
        Relation::Greater => ">",
        Relation::AtLeast => ">=",
    }
}

/// The mathematical result. A divisor must not be 0, nor the count of a shift negative.
pub fn operate(op: BinaryOp, left: Expr, right: Expr, apply: Apply) -> Expr {
    if let Some(result) = left.as_number().zip(right.as_number()).and_then(|(left, right)| folded(op, left, right)) {
        return Expr::number(result);
    }
    match op {
        BinaryOp::Add => left.plus(right),
        BinaryOp::Subtract => left.minus(right),
        BinaryOp::Multiply => left.times(right),
        BinaryOp::Divide => left.over(right),
        BinaryOp::Remainder => left.remainder(right),
        BinaryOp::ShiftLeft if left.as_number() == Some(1) => power_of_two(right, apply),
        BinaryOp::ShiftLeft => left.times(power_of_two(right, apply)),
        BinaryOp::ShiftRight => floor(left, power_of_two(right, apply)),
        BinaryOp::BitAnd => and(left, right, apply),
        BinaryOp::BitOr => either(Bits::Or, left, right, apply),
        BinaryOp::BitXor => either(Bits::Xor, left, right, apply),
    }
}

fn folded(op: BinaryOp, left: i128, right: i128) -> Option<i128> {
    match op {
        BinaryOp::BitAnd => Some(left & right),
        BinaryOp::BitOr => Some(left | right),
        BinaryOp::BitXor => Some(left ^ right),
        _ => None,
    }
}

/// `~value`
pub fn complement(value: Expr) -> Expr {
    value.negated().minus(Expr::number(1))
}

/// `value` if it is one of the type's, and else undefined.
pub fn fitted(value: Expr, ty: Integer) -> Expr {
    if value.bounds.lies_in(ty.bounds()) {
        return value;
    }
    let bounds = value.bounds;
    let fitted = Expr::call(ty.machine(), [value]).within(ty.bounds());
    // Bounds that exclude each other belong to an expression that always faults.
    if bounds.low <= ty.bounds().high && ty.bounds().low <= bounds.high { fitted.within(bounds) } else { fitted }
}

/// The value of the type that has the same low bits. A sum or a difference is at most one turn away, and a test for that
/// is far easier on the prover than a remainder.
pub fn wrapped(value: Expr, ty: Integer) -> Expr {
    let Bounds { low, high, .. } = ty.bounds();
    let turn = Expr::number(high - low + 1);
    let wrapped = if value.bounds.lies_in(ty.bounds()) {
        value
    } else if value.bounds.lies_in(Bounds::between(low - (high - low + 1), low - 1)) {
        value.plus(turn)
    } else if value.bounds.lies_in(Bounds::between(low, high + (high - low + 1))) {
        value.clone().is(">", Expr::number(high)).select(value.clone().minus(turn), value)
    } else if value.bounds.lies_in(Bounds::between(low - (high - low + 1), high)) {
        value.clone().is("<", Expr::number(low)).select(value.clone().plus(turn), value)
    } else if let Some((left, right)) = product_of_literals(&value) {
        let bits = left.wrapping_mul(right) & (high - low);
        return wrapped(Expr::number(bits), ty);
    } else {
        modulo(value.plus(Expr::number(-low)), turn).minus(Expr::number(-low))
    };
    wrapped.within(ty.bounds())
}

/// The factors of a product that was too large to be folded.
fn product_of_literals(value: &Expr) -> Option<(i128, i128)> {
    let [left, right] = &value.operands[..] else { return None };
    left.as_number().zip(right.as_number()).filter(|_| value.op == Op::Infix("*"))
}
