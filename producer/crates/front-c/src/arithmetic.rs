//! Wrapping, shifts and the bit operations, in terms of `+`, `*`, `/` and `%` on unbounded integers. Code and
//! annotations share this. A negative number has the bits of two's complement, with ones for ever on the left.

use scopecert_syntax_c::code::{BinaryOp, Relation};

use crate::target::bounds::Bounds;
use crate::target::expr::{Expr, Op};
use crate::types::Integer;

/// What `std/bits` defines. An annotation applies its function, and code calls its procedure.
#[derive(Clone, Copy)]
pub enum Bits {
    PowerOfTwo,
    And,
    Or,
    Xor,
    /// `x & ~y`
    AndNot,
}

impl Bits {
    pub fn function(self) -> &'static str {
        match self {
            Bits::PowerOfTwo => "_Pow2",
            Bits::And => "_BitAnd",
            Bits::Or => "_BitOr",
            Bits::Xor => "_BitXor",
            Bits::AndNot => "_BitAndNot",
        }
    }

    pub fn procedure(self) -> &'static str {
        match self {
            Bits::PowerOfTwo => "_pow2",
            Bits::And => "_bit_and",
            Bits::Or => "_bit_or",
            Bits::Xor => "_bit_xor",
            Bits::AndNot => "_bit_and_not",
        }
    }
}

/// Gives the result of an operation of `std/bits` on these operands.
pub type Apply<'a> = &'a mut dyn FnMut(Bits, Vec<Expr>) -> Expr;

/// The greatest power of two that a literal can be.
const WIDEST: i128 = 64;

/// A mask with more runs of ones is left to `std/bits`. Its lemmas bound the result at once, where the prover would be
/// lost among the quotients and remainders of so many runs.
const MOST_RUNS: u32 = 4;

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

/// The remainder that is not negative, by a positive `modulus`.
fn modulo(value: Expr, modulus: Expr) -> Expr {
    let bounds = Bounds::between(0, modulus.bounds.high.saturating_sub(1));
    if value.bounds.low >= 0 {
        return value.remainder(modulus);
    }
    value.remainder(modulus.clone()).plus(modulus.clone()).remainder(modulus).within(bounds)
}

/// The quotient by a positive `divisor`, rounded down.
fn floor(value: Expr, divisor: Expr) -> Expr {
    if value.bounds.low >= 0 || divisor.as_number() == Some(1) {
        return value.over(divisor);
    }
    let bounds = value.bounds.join(Bounds::between(0, 0));
    value.clone().minus(modulo(value, divisor.clone())).over(divisor).within(bounds)
}

fn power_of_two(exponent: Expr, apply: Apply) -> Expr {
    if let Some(exponent @ 0..=WIDEST) = exponent.as_number() {
        return Expr::number(1 << exponent);
    }
    let greatest = if exponent.bounds.high <= WIDEST { 1 << exponent.bounds.high.max(0) } else { i128::MAX };
    apply(Bits::PowerOfTwo, vec![exponent]).within(Bounds::between(1, greatest))
}

fn and(left: Expr, right: Expr, apply: Apply) -> Expr {
    let mut bounds = hull(left.bounds, right.bounds);
    for operand in [left.bounds, right.bounds].into_iter().filter(|operand| operand.low >= 0) {
        bounds = bounds.meet(Bounds::between(0, operand.high));
    }
    let result = if let Some(mask) = simple_mask(&right) {
        masked(left, mask)
    } else if let Some(mask) = simple_mask(&left) {
        masked(right, mask)
    } else if let Some(cleared) = complemented(&right, left.bounds) {
        apply(Bits::AndNot, vec![left, cleared])
    } else if let Some(cleared) = complemented(&left, right.bounds) {
        apply(Bits::AndNot, vec![right, cleared])
    } else {
        apply(Bits::And, vec![left, right])
    };
    result.within(bounds)
}

/// The value of a constant that has few runs of ones, or if it is negative few runs of zeros.
fn simple_mask(operand: &Expr) -> Option<i128> {
    operand.as_number().filter(|&mask| {
        let bits = mask.max(!mask);
        (bits & !(bits << 1)).count_ones() <= MOST_RUNS
    })
}

/// The `y` such that `operand` is `~y` in all the bits that a number within `other` can have.
///
/// `~y` is `-1 - y`. For an `unsigned` it is 2³² more, which leaves the low 32 bits alone.
fn complemented(operand: &Expr, other: Bounds) -> Option<Expr> {
    let (constant, subtrahend) = as_constant_minus(operand)?;
    let offset = constant.checked_add(1)?;
    let is_in_higher_bits = other.low >= 0 && other.high < 1 << offset.trailing_zeros().min(WIDEST as u32);
    (offset == 0 || is_in_higher_bits).then_some(subtrahend)
}

/// The `c` and the `y` of an expression that is `c - y` for a constant `c`.
fn as_constant_minus(expr: &Expr) -> Option<(i128, Expr)> {
    match (&expr.op, &expr.operands[..]) {
        (Op::Negate, [operand]) => Some((0, operand.clone())),
        (Op::Infix("-"), [left, right]) if left.as_number().is_some() => Some((left.as_number()?, right.clone())),
        (Op::Infix(symbol @ ("+" | "-")), [left, right]) => {
            let step = if *symbol == "+" { right.as_number()? } else { -right.as_number()? };
            let (constant, subtrahend) = as_constant_minus(left)?;
            Some((constant.checked_add(step)?, subtrahend))
        }
        _ => None,
    }
}

/// `value & mask`, as a sum over the runs of ones in the mask: `x & 0x3c` is `x / 4 % 16 * 4`.
fn masked(value: Expr, mask: i128) -> Expr {
    if mask < 0 {
        let bounds = Bounds { zeros: mask.trailing_zeros(), ..Bounds::ANY };
        return value.clone().minus(masked(value, !mask)).within(bounds);
    }
    // The value is still evaluated, since that may fault.
    let mut sum = if mask == 0 { value.clone().times(Expr::number(0)) } else { Expr::number(0) };
    let mut rest = mask;
    while rest != 0 {
        let unit = 1 << rest.trailing_zeros();
        let count = 1 << (rest / unit).trailing_ones();
        let above = floor(value.clone(), Expr::number(unit));
        let fits = above.bounds.lies_in(Bounds::between(0, count - 1));
        let run = if fits { above } else { modulo(above, Expr::number(count)) };
        sum = sum.plus(run.times(Expr::number(unit)));
        rest -= (count - 1) * unit;
    }
    sum
}

/// `left | right` or `left ^ right`. Each is the sum, less the common bits once or twice.
fn either(operation: Bits, left: Expr, right: Expr, apply: Apply) -> Expr {
    let bounds = hull(left.bounds, right.bounds);
    let sum = left.clone().plus(right.clone());

    // In `high << 8 | low`, no bit is common if `low` is below 256.
    let (high, low) = if left.bounds.zeros >= right.bounds.zeros { (&left, &right) } else { (&right, &left) };
    let unit = 1 << high.bounds.zeros.min(WIDEST as u32);
    if low.bounds.lies_in(Bounds::between(0, unit - 1)) {
        return sum.within(bounds);
    }
    if simple_mask(&left).or(simple_mask(&right)).is_some() {
        let times = if let Bits::Xor = operation { 2 } else { 1 };
        return sum.minus(and(left, right, apply).times(Expr::number(times))).within(bounds);
    }
    let may_lie_below = unit > 1 && high.as_number().is_none() && low.as_number().is_none();
    let is_not_negative = if low.bounds.low < 0 { Expr::number(0).is("<=", low.clone()) } else { Expr::truth(true) };
    let lies_below = is_not_negative.and(low.clone().is("<", Expr::number(unit)));
    let general = apply(operation, vec![left, right]);
    let result = if may_lie_below { lies_below.select(sum, general) } else { general };
    result.within(bounds)
}

/// The numbers that need no more bits than those of `left` and `right` do. No bit operation leads out of them.
fn hull(left: Bounds, right: Bounds) -> Bounds {
    let both = left.join(right);
    let magnitude = both.high.max(!both.low).max(0);
    let Some(count) = magnitude.checked_add(1).and_then(|count| (count as u128).next_power_of_two().try_into().ok())
    else {
        return if both.low >= 0 { Bounds::between(0, i128::MAX) } else { Bounds::ANY };
    };
    let count: i128 = count;
    Bounds { zeros: both.zeros, ..Bounds::between(if both.low < 0 { -count } else { 0 }, count - 1) }
}
