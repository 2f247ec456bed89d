//! Evaluates the condition of an `#if` or `#elif`, once its macros are replaced (C11 6.10.1).

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::limits;

use super::budget::within;
use super::macros::Macros;
use super::value::{Value, apply, balance};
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
        if !operand.is(TokenKind::Word) {
            Value::of_constant(operand)
        } else if operand.is_word("defined") {
            self.defined()
        } else if self.take("(") {
            let message =
                format!("`{}` is not a macro that takes arguments, so a condition cannot call it", operand.text);
            Err(operand.error(message).into())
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
