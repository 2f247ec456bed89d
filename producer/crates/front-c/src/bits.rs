//! The bit operations. What a constant or the form of an operand decides is said with `+`, `*`, `/` and `%`, and the
//! rest is left to `std/bits`. A negative number has the bits of two's complement, with ones for ever on the left.

use crate::target::bounds::Bounds;
use crate::target::expr::{Expr, Op};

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

/// The remainder that is not negative, by a positive `modulus`.
pub fn modulo(value: Expr, modulus: Expr) -> Expr {
    let bounds = Bounds::between(0, modulus.bounds.high.saturating_sub(1));
    if value.bounds.low >= 0 {
        return value.remainder(modulus);
    }
    value.remainder(modulus.clone()).plus(modulus.clone()).remainder(modulus).within(bounds)
}

/// The quotient by a positive `divisor`, rounded down.
pub fn floor(value: Expr, divisor: Expr) -> Expr {
    if value.bounds.low >= 0 || divisor.as_number() == Some(1) {
        return value.over(divisor);
    }
    let bounds = value.bounds.join(Bounds::between(0, 0));
    value.clone().minus(modulo(value, divisor.clone())).over(divisor).within(bounds)
}

pub fn power_of_two(exponent: Expr, apply: Apply) -> Expr {
    if let Some(exponent @ 0..=WIDEST) = exponent.as_number() {
        return Expr::number(1 << exponent);
    }
    let greatest = if exponent.bounds.high <= WIDEST { 1 << exponent.bounds.high.max(0) } else { i128::MAX };
    apply(Bits::PowerOfTwo, vec![exponent]).within(Bounds::between(1, greatest))
}

pub fn and(left: Expr, right: Expr, apply: Apply) -> Expr {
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
pub fn either(operation: Bits, left: Expr, right: Expr, apply: Apply) -> Expr {
    let bounds = hull(left.bounds, right.bounds);
    let sum = left.clone().plus(right.clone());
    let result = if possible_bits(&left) & possible_bits(&right) == 0 {
        sum
    } else if simple_mask(&left).or(simple_mask(&right)).is_some() {
        let times = if let Bits::Xor = operation { 2 } else { 1 };
        sum.minus(and(left, right, apply).times(Expr::number(times)))
    } else {
        apply(operation, vec![left, right])
    };
    result.within(bounds)
}

/// A mask with each bit that the value may have, as far as its form shows.
fn possible_bits(value: &Expr) -> i128 {
    let Bounds { low, high, zeros } = value.bounds;
    let is_bounded = low >= 0 && (0..1 << WIDEST).contains(&high);
    let width = if is_bounded { (1 << (i128::BITS - high.leading_zeros())) - 1 } else { -1 };
    let bits = width & (-1 << zeros.min(WIDEST as u32));
    match (&value.op, &value.operands[..]) {
        (Op::Number(number), _) => *number,
        (Op::Infix("+"), [left, right]) => {
            let [left, right] = [left, right].map(possible_bits);
            if left & right == 0 { bits & (left | right) } else { bits }
        }
        _ => bits,
    }
}

/// A condition on which an operation of `std/bits` has a plain result, and that result.
///
/// `high << 8 | low` is the sum if `low` is below 256. Usually a contract says that it is, though its type does not.
pub fn shortcut(operation: Bits, operands: &[Expr]) -> Option<(Expr, Expr)> {
    let (Bits::Or, [left, right]) = (operation, operands) else { return None };
    // The lowest bit that the `other` operand may have above those that `field` cannot, if that leaves it room.
    let ceiling = |field: &Expr, other: &Expr| {
        let floor = field.bounds.zeros.min(WIDEST as u32);
        let ceiling = (possible_bits(other) & (-1 << floor)).trailing_zeros();
        (floor < ceiling && ceiling <= WIDEST as u32).then_some(ceiling)
    };
    let fields = [(left, right), (right, left)].map(|(field, other)| Some((ceiling(field, other)?, field)));
    let (ceiling, field) = fields.into_iter().flatten().max_by_key(|&(ceiling, _)| ceiling)?;
    let is_not_negative =
        if field.bounds.low < 0 { Expr::number(0).is("<=", field.clone()) } else { Expr::truth(true) };
    let has_room = is_not_negative.and(field.clone().is("<", Expr::number(1 << ceiling)));
    Some((has_room, left.clone().plus(right.clone())))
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
