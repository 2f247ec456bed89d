//! Puts the arguments into a macro's body, and applies `#` and `##` (C11 6.10.3.1 to 6.10.3.3).

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;

use super::budget::Budget;
use super::macros::{Part, Role};
use super::position::escape;
use crate::lexer::{Dialect, Kind, Lexeme, scan_all, spell};
use crate::token::TokenKind;

#[derive(Default)]
pub struct Argument {
    pub written: Vec<Lexeme>,
    /// With its macros replaced. That is done only if the body [needs it](expanded_parameters), as it may fail.
    pub expanded: Option<Vec<Lexeme>>,
    /// Whether it is that of a `...`, and the use has not even a comma for it.
    pub is_omitted: bool,
}

/// One use of a macro.
pub struct Invocation<'a> {
    pub body: &'a [Part],
    pub arguments: Vec<Argument>,
    pub is_variadic: bool,
    pub dialect: Dialect,
    /// From the macro's name to the bracket that closes its arguments.
    pub span: Span,
}

/// The positions of the parameters that occur in `body` other than as an operand of `#` or `##`.
pub fn expanded_parameters(body: &[Part]) -> impl Iterator<Item = usize> {
    body.iter().enumerate().filter_map(|(index, part)| match part.role {
        Role::Parameter(position) if !is_operand_of_paste(body, index) => Some(position),
        _ => None,
    })
}

fn is_operand_of_paste(body: &[Part], index: usize) -> bool {
    body[index].is_pasted || body.get(index + 1).is_some_and(|next| next.is_pasted)
}

impl Invocation<'_> {
    /// What replaces the use. It is never empty, but may hold placemarkers.
    pub fn replacement(&self, budget: &mut Budget) -> Result<Vec<Lexeme>, Box<Diagnostic>> {
        let mut result: Vec<Lexeme> = Vec::new();
        for (index, part) in self.body.iter().enumerate() {
            let start = result.len();
            self.append(index, &mut result)?;
            if result.len() == start {
                result.push(self.placemarker());
            }
            result[start].spaced |= part.lexeme.spaced;
            result[start..].iter().try_for_each(|lexeme| budget.copy(lexeme, self.span))?;

            // In gcc, `, ## __VA_ARGS__` pastes nothing, and drops the comma if those arguments are left out.
            if let Some(rest) = self.variable_arguments(part)
                && part.is_pasted
                && result[start - 1].is_symbol(",")
            {
                if rest.is_omitted {
                    result.remove(start - 1);
                }
            } else if part.is_pasted {
                let right = result.remove(start);
                result[start - 1] = self.paste(&result[start - 1], right)?;
                budget.copy(&result[start - 1], self.span)?;
            }
        }
        if result.is_empty() {
            result.push(self.placemarker());
        }
        Ok(result)
    }

    /// Adds what the part at `index` of the body stands for.
    fn append(&self, index: usize, result: &mut Vec<Lexeme>) -> Result<(), Box<Diagnostic>> {
        let part = &self.body[index];
        match part.role {
            Role::Itself => result.push(Lexeme { span: self.span, ..part.lexeme.clone() }),
            Role::Stringized(position) => result.push(self.stringize(&self.arguments[position].written)?),
            Role::Parameter(position) => match &self.arguments[position] {
                Argument { expanded: Some(expanded), .. } if !is_operand_of_paste(self.body, index) => {
                    result.extend_from_slice(expanded);
                }
                Argument { written, .. } => result.extend_from_slice(written),
            },
        }
        Ok(())
    }

    /// The argument of `part`, if that is the parameter `...`.
    fn variable_arguments(&self, part: &Part) -> Option<&Argument> {
        self.arguments.last().filter(|_| self.is_variadic && part.role == Role::Parameter(self.arguments.len() - 1))
    }

    fn placemarker(&self) -> Lexeme {
        Lexeme::new(Kind::Placemarker, "", self.span, false)
    }

    fn stringize(&self, argument: &[Lexeme]) -> Result<Lexeme, Box<Diagnostic>> {
        let mut escaped = argument.to_vec();
        for literal in escaped.iter_mut().filter(|lexeme| lexeme.is_literal()) {
            literal.text = escape(&literal.text).into();
        }
        match self.one_token(&format!("\"{}\"", spell(&escaped))) {
            Some(string) if string.is(TokenKind::String) => Ok(string),
            _ => Err(Diagnostic::error("`#` cannot make a string literal of this argument").at(self.span, "").into()),
        }
    }

    fn paste(&self, left: &Lexeme, right: Lexeme) -> Result<Lexeme, Box<Diagnostic>> {
        let pasted = match (left.kind, right.kind) {
            (Kind::Placemarker, _) => right,
            (_, Kind::Placemarker) => left.clone(),
            _ => self.one_token(&format!("{}{}", left.text, right.text)).ok_or_else(|| {
                let message = format!("`##` cannot make one token of `{}` and `{}`", left.text, right.text);
                Diagnostic::error(message).at(self.span, "")
            })?,
        };
        Ok(Lexeme { spaced: left.spaced, ..pasted })
    }

    fn one_token(&self, text: &str) -> Option<Lexeme> {
        let [lexeme] = scan_all(text, self.dialect, self.span).try_into().ok()?;
        Some(lexeme)
    }
}
