//! The integers of an `#if`, and the arithmetic on them (C11 6.10.1p4).

use scopecert_base::diagnostic::Diagnostic;

use crate::lexer::Lexeme;
use crate::literals::{self, Integer};
use crate::token::TokenKind;

/// An `intmax_t` or a `uintmax_t`. The `number` is always within the range of its type.
#[derive(Clone, Copy)]
pub struct Value {
    pub number: i128,
    pub is_unsigned: bool,
}

impl Value {
    pub fn signed(number: impl Into<i128>) -> Self {
        Value { number: number.into(), is_unsigned: false }
    }

    /// `number`, modulo 2⁶⁴.
    pub fn unsigned(number: i128) -> Self {
        Value { number: i128::from(number as u64), is_unsigned: true }
    }

    /// The value of a number or a character constant.
    pub fn of_constant(constant: &Lexeme) -> Result<Self, Box<Diagnostic>> {
        let token = constant.clone().into_token()?;
        let value = if token.kind == TokenKind::Character {
            literals::character(&token)?.map(Value::signed)
        } else {
            literals::number(&token)?.and_then(|integer| Value::of_integer(&integer).ok_or("so large a constant"))
        };
        value.map_err(|what| constant.error(format!("a condition cannot hold {what}")).into())
    }

    /// C11 6.4.4.1p5. Without a `u`, a decimal constant is never unsigned.
    fn of_integer(integer: &Integer) -> Option<Self> {
        if !integer.is_unsigned && i64::try_from(integer.value).is_ok() {
            return Some(Value::signed(integer.value));
        }
        let may_be_unsigned = integer.is_unsigned || !integer.is_decimal;
        (may_be_unsigned && u64::try_from(integer.value).is_ok()).then(|| Value::unsigned(integer.value))
    }
}

/// The usual arithmetic conversions (C11 6.3.1.8).
pub fn balance(left: Value, right: Value) -> (Value, Value) {
    if left.is_unsigned || right.is_unsigned {
        (Value::unsigned(left.number), Value::unsigned(right.number))
    } else {
        (left, right)
    }
}

/// The result of a binary operator. One that C leaves undefined is an error, if it is evaluated.
pub fn apply(operator: &Lexeme, left: Value, right: Value, is_live: bool) -> Result<Value, Box<Diagnostic>> {
    let is_shift = matches!(&*operator.text, "<<" | ">>");
    let (left, right) = if is_shift { (left, right) } else { balance(left, right) };
    let (a, b) = (left.number, right.number);
    let exact = match &*operator.text {
        "||" => return Ok(Value::signed(a != 0 || b != 0)),
        "&&" => return Ok(Value::signed(a != 0 && b != 0)),
        "==" => return Ok(Value::signed(a == b)),
        "!=" => return Ok(Value::signed(a != b)),
        "<" => return Ok(Value::signed(a < b)),
        ">" => return Ok(Value::signed(a > b)),
        "<=" => return Ok(Value::signed(a <= b)),
        ">=" => return Ok(Value::signed(a >= b)),
        "|" => Ok(a | b),
        "^" => Ok(a ^ b),
        "&" => Ok(a & b),
        "+" => Ok(a + b),
        "-" => Ok(a - b),
        // Only a product of unsigned values can wrap in 128 bits, and its low 64 are still right.
        "*" => Ok(a.wrapping_mul(b)),
        "/" | "%" if b == 0 => Err("divides by zero"),
        "/" => Ok(a / b),
        "%" if a == i64::MIN.into() && b == -1 => Err("overflows"),
        "%" => Ok(a % b),
        _ if !(0..i128::from(u64::BITS)).contains(&b) => Err("shifts by a negative amount, or too far"),
        "<<" if a < 0 => Err("shifts a negative value to the left"),
        "<<" => Ok(a << b),
        _ => Ok(a >> b),
    };
    let result = exact.and_then(|number| match left.is_unsigned {
        true => Ok(Value::unsigned(number)),
        false => i64::try_from(number).map(Value::signed).map_err(|_| "overflows"),
    });
    match result {
        Ok(value) => Ok(value),
        Err(fault) if is_live => Err(operator.error(format!("this condition {fault}")).into()),
        Err(_) => Ok(left),
    }
}
