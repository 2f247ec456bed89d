//! Evaluates the condition of an `#if` or `#elif`, once its macros are replaced (C11 6.10.1).

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::limits;

use super::budget::within;
use super::constants::{self, Value};
use super::macros::Macros;
use crate::lexer::{Kind, Lexeme};
use crate::token::TokenKind;

/// The binary operators, from those that bind most loosely.
const PRECEDENCE: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

/// Whether the `condition` of `directive` is other than zero.
pub fn holds(directive: &Lexeme, condition: &[Lexeme], macros: &Macros) -> Result<bool, Box<Diagnostic>> {
    let mut evaluator = Evaluator { macros, rest: condition, last: directive, depth: 0 };
    let value = evaluator.conditional(true)?;
    match evaluator.rest {
        [] => Ok(value.number != 0),
        _ => Err(evaluator.expected("an operator")),
    }
}

/// Its methods take `is_live`, which is false in an operand that is not evaluated. Such an operand still has a type,
/// but may divide by zero.
struct Evaluator<'a> {
    macros: &'a Macros,
    rest: &'a [Lexeme],
    /// The token before `rest`.
    last: &'a Lexeme,
    depth: usize,
}

impl<'a> Evaluator<'a> {
    fn take_if(&mut self, is_wanted: impl Fn(&Lexeme) -> bool) -> Option<&'a Lexeme> {
        let (first, rest) = self.rest.split_first().filter(|(first, _)| is_wanted(first))?;
        self.rest = rest;
        self.last = first;
        Some(first)
    }

    fn take(&mut self, symbol: &str) -> bool {
        self.take_if(|lexeme| lexeme.is_symbol(symbol)).is_some()
    }

    fn expect(&mut self, symbol: &str) -> Result<(), Box<Diagnostic>> {
        if self.take(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    fn expected(&self, what: &str) -> Box<Diagnostic> {
        Box::new(match self.rest.first() {
            Some(found) => found.error(format!("expected {what} in this condition, found `{}`", found.text)),
            None => self.last.error(format!("expected {what} before the end of this condition")),
        })
    }

    /// Reads what lies one level deeper.
    fn nested(
        &mut self,
        read: fn(&mut Self, bool) -> Result<Value, Box<Diagnostic>>,
        is_live: bool,
    ) -> Result<Value, Box<Diagnostic>> {
        self.depth += 1;
        within(self.depth, limits::CONDITION_DEPTH, "levels in the condition of an `#if`", self.last.span)?;
        let value = read(self, is_live)?;
        self.depth -= 1;
        Ok(value)
    }

    fn conditional(&mut self, is_live: bool) -> Result<Value, Box<Diagnostic>> {
        let condition = self.binary(0, is_live)?;
        if !self.take("?") {
            return Ok(condition);
        }
        let holds = condition.number != 0;
        let then = self.nested(Self::conditional, is_live && holds)?;
        self.expect(":")?;
        let otherwise = self.nested(Self::conditional, is_live && !holds)?;
        let (then, otherwise) = balance(then, otherwise);
        Ok(if holds { then } else { otherwise })
    }

    /// An expression whose operators are at least at the level `loosest` of [`PRECEDENCE`].
    fn binary(&mut self, loosest: usize, is_live: bool) -> Result<Value, Box<Diagnostic>> {
        let level = |lexeme: &Lexeme| PRECEDENCE.iter().position(|operators| operators.contains(&&*lexeme.text));
        let mut left = self.unary(is_live)?;
        while let Some(operator) = self.take_if(|lexeme| level(lexeme) >= Some(loosest)) {
            let is_decided = matches!((&*operator.text, left.number != 0), ("&&", false) | ("||", true));
            let right = self.binary(level(operator).unwrap_or_default() + 1, is_live && !is_decided)?;
            left = apply(operator, left, right, is_live)?;
        }
        Ok(left)
    }

    fn unary(&mut self, is_live: bool) -> Result<Value, Box<Diagnostic>> {
        let Some(operator) = self.take_if(|lexeme| ["+", "-", "~", "!"].contains(&&*lexeme.text)) else {
            return self.primary(is_live);
        };
        let operand = self.nested(Self::unary, is_live)?;
        match &*operator.text {
            "!" => Ok(Value::signed(operand.number == 0)),
            "~" if operand.is_unsigned => Ok(Value::unsigned(!operand.number)),
            "~" => Ok(Value::signed(!operand.number)),
            _ => apply(operator, Value::signed(0), operand, is_live),
        }
    }

    fn primary(&mut self, is_live: bool) -> Result<Value, Box<Diagnostic>> {
        if self.take("(") {
            let value = self.nested(Self::conditional, is_live)?;
            self.expect(")")?;
            return Ok(value);
        }
        let is_operand = |lexeme: &Lexeme| {
            matches!(lexeme.kind, Kind::Token(TokenKind::Number | TokenKind::Character | TokenKind::Word))
        };
        let operand = self.take_if(is_operand).ok_or_else(|| self.expected("an integer"))?;
        let error = |problem: &str| operand.error(format!("`{}` {problem}", operand.text)).into();
        if operand.is(TokenKind::Number) {
            constants::integer(&operand.text).ok_or_else(|| error("is not an integer constant that fits in 64 bits"))
        } else if operand.is(TokenKind::Character) {
            constants::character(&operand.text).ok_or_else(|| error("is not a constant of one `char`"))
        } else if operand.is_word("defined") {
            self.defined()
        } else if self.take("(") {
            Err(error("is not a macro that takes arguments, so a condition cannot call it"))
        } else {
            Ok(Value::signed(0))
        }
    }

    /// The operand of `defined`, with or without brackets.
    fn defined(&mut self) -> Result<Value, Box<Diagnostic>> {
        let is_bracketed = self.take("(");
        let name = self.take_if(|lexeme| lexeme.is(TokenKind::Word)).ok_or_else(|| self.expected("a name"))?;
        if is_bracketed {
            self.expect(")")?;
        }
        Ok(Value::signed(self.macros.is_defined(&name.text)))
    }
}

/// The usual arithmetic conversions (C11 6.3.1.8).
fn balance(left: Value, right: Value) -> (Value, Value) {
    if left.is_unsigned || right.is_unsigned {
        (Value::unsigned(left.number), Value::unsigned(right.number))
    } else {
        (left, right)
    }
}

/// The result of a binary operator. One that C leaves undefined is an error, if it is evaluated.
fn apply(operator: &Lexeme, left: Value, right: Value, is_live: bool) -> Result<Value, Box<Diagnostic>> {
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
