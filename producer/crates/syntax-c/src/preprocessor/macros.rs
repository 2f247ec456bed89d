//! The definitions of macros (C11 6.10.3).

use std::rc::Rc;

use rustc_hash::FxHashMap;
use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::limits;
use scopecert_base::source::Span;

use super::budget::within;
use crate::lexer::{Dialect, Lexeme, scan_all, spell};
use crate::token::TokenKind;

/// The predefined macros whose values are not fixed.
const DYNAMIC: [&str; 5] = ["__LINE__", "__FILE__", "__DATE__", "__TIME__", "__TIMESTAMP__"];
/// The other words that the preprocessor gives a meaning.
const RESERVED: [&str; 3] = ["defined", "_Pragma", "__VA_ARGS__"];

pub struct Macro {
    /// An object-like macro has none.
    pub parameters: Option<Parameters>,
    in_code: Vec<Part>,
    /// The same body in the tokens of ACSL, where `\valid` and `==>` are one token each and `0..n` is three.
    in_annotations: Vec<Part>,
    /// The body as text, by which two definitions are compared.
    spelling: String,
    span: Span,
    is_built_in: bool,
}

#[derive(Default, PartialEq)]
pub struct Parameters {
    /// The position of each, by its name.
    positions: FxHashMap<Rc<str>, usize>,
    /// Whether the last takes all the remaining arguments.
    pub is_variadic: bool,
}

/// One item of a macro's body.
pub struct Part {
    pub lexeme: Lexeme,
    pub role: Role,
    /// Whether `##` joins it to the part before.
    pub is_pasted: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Itself,
    /// The parameter at this position.
    Parameter(usize),
    /// `#` and the parameter at this position.
    Stringized(usize),
}

impl Macro {
    pub fn body(&self, dialect: Dialect) -> &[Part] {
        match dialect {
            Dialect::C => &self.in_code,
            Dialect::Acsl => &self.in_annotations,
        }
    }
}

impl Parameters {
    pub fn count(&self) -> usize {
        self.positions.len()
    }

    /// Reads the list that follows `open`, and gives what comes after its `)`.
    fn parse<'a>(open: &Lexeme, rest: &'a [Lexeme]) -> Result<(Self, &'a [Lexeme]), Box<Diagnostic>> {
        let close = rest.iter().position(|lexeme| lexeme.is_symbol(")"));
        let close = close.ok_or_else(|| open.error("this list of parameters is not closed"))?;
        let mut parameters = Parameters::default();
        for item in rest[..close].split(|lexeme| lexeme.is_symbol(",")).filter(|_| close > 0) {
            let is_name = |name: &Lexeme| name.is(TokenKind::Word) && !name.is_word("__VA_ARGS__");
            let error = |message| item.first().unwrap_or(open).error(message).into();
            let (name, is_variadic) = match item {
                _ if parameters.is_variadic => return Err(error("no parameter can follow `...`")),
                [name] if is_name(name) => (name.text.clone(), false),
                [dots] if dots.is_symbol("...") => ("__VA_ARGS__".into(), true),
                // As in gcc, `rest...` gives the remaining arguments a name.
                [name, dots] if is_name(name) && dots.is_symbol("...") => (name.text.clone(), true),
                _ => return Err(error("the parameters of a macro are names, with commas between them")),
            };
            parameters.is_variadic = is_variadic;
            if parameters.positions.insert(name, parameters.count()).is_some() {
                return Err(error("this macro already has a parameter of that name"));
            }
        }
        within(parameters.count(), limits::ITEMS, "parameters of a macro", open.span)?;
        Ok((parameters, &rest[close + 1..]))
    }
}

#[derive(Default)]
pub struct Macros(FxHashMap<Rc<str>, Macro>);

impl Macros {
    pub fn get(&self, name: &str) -> Option<&Macro> {
        self.0.get(name)
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.0.contains_key(name) || DYNAMIC.contains(&name)
    }

    /// Obeys `#define name rest`.
    pub fn define(&mut self, name: &Lexeme, rest: &[Lexeme], is_built_in: bool) -> Result<(), Box<Diagnostic>> {
        refuse_reserved(name)?;
        let (parameters, body) = match rest {
            [open, rest @ ..] if open.is_symbol("(") && !open.spaced => {
                let (parameters, body) = Parameters::parse(open, rest)?;
                (Some(parameters), body)
            }
            _ => (None, rest),
        };
        let spelling = spell(body);
        let in_code = parts(body, parameters.as_ref())?;
        let in_annotations = parts(&scan_all(&spelling, Dialect::Acsl, name.span), parameters.as_ref())?;
        let new = Macro { parameters, in_code, in_annotations, spelling, span: name.span, is_built_in };

        // A definition may be the same as that of the user's own system header, and yet not be spelt as ours is.
        if let Some(old) = self.get(&name.text)
            && !(old.is_built_in || new.is_built_in)
            && (old.parameters != new.parameters || old.spelling != new.spelling)
        {
            let error = name.error(format!("the macro `{}` is defined again, in another way", name.text));
            return Err(error.also(old.span, "the earlier definition").help("`#undef` it first").into());
        }
        self.0.insert(name.text.clone(), new);
        Ok(())
    }

    pub fn undefine(&mut self, name: &Lexeme) -> Result<(), Box<Diagnostic>> {
        refuse_reserved(name)?;
        self.0.remove(&name.text);
        Ok(())
    }
}

fn refuse_reserved(name: &Lexeme) -> Result<(), Box<Diagnostic>> {
    if DYNAMIC.contains(&&*name.text) || RESERVED.contains(&&*name.text) {
        return Err(name.error(format!("`{}` cannot be defined or undefined", name.text)).into());
    }
    Ok(())
}

/// Finds the parameters and the operators `#` and `##` in a body.
fn parts(body: &[Lexeme], parameters: Option<&Parameters>) -> Result<Vec<Part>, Box<Diagnostic>> {
    if let Some(operator) = [body.first(), body.last()].into_iter().flatten().find(|end| end.is_symbol("##")) {
        return Err(operator.error("`##` needs a token on each side").into());
    }
    let position = |lexeme: &Lexeme| parameters?.positions.get(&lexeme.text).copied();
    let mut parts = Vec::new();
    let mut is_pasted = false;
    let mut rest = body.iter();
    while let Some(lexeme) = rest.next() {
        let role = if lexeme.is_symbol("##") {
            is_pasted = true;
            continue;
        } else if lexeme.is_symbol("#") && parameters.is_some() {
            let operand = rest.next().and_then(position);
            Role::Stringized(operand.ok_or_else(|| lexeme.error("`#` must be followed by a parameter of the macro"))?)
        } else if let Some(position) = position(lexeme) {
            Role::Parameter(position)
        } else if lexeme.is_word("__VA_ARGS__") {
            return Err(lexeme.error("`__VA_ARGS__` needs `...` among the parameters of the macro").into());
        } else if lexeme.is_word("__VA_OPT__") {
            return Err(lexeme.error("`__VA_OPT__` is not supported: it is not part of C11").into());
        } else {
            Role::Itself
        };
        let spaced = lexeme.spaced && !parts.is_empty();
        parts.push(Part { lexeme: Lexeme { spaced, ..lexeme.clone() }, role, is_pasted });
        is_pasted = false;
    }
    Ok(parts)
}
