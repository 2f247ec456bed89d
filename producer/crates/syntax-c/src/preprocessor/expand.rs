//! Replaces the macros in a run of tokens, and scans each replacement again (C11 6.10.3.4).
//!
//! What is still to be read is a stack of contexts. A macro is disabled for as long as its replacement is on the
//! stack, and its name, if it is read in that time, is painted so that it is never replaced.

use std::rc::Rc;
use std::{mem, vec};

use rustc_hash::FxHashSet;
use scopecert_base::diagnostic::{Diagnostic, counted};
use scopecert_base::limits;
use scopecert_base::source::Span;

use super::budget::{Budget, within};
use super::macros::{Macro, Macros, Parameters};
use super::position::Presumed;
use super::substitute::{Argument, Invocation, expanded_parameters};
use crate::lexer::{Dialect, Kind, Lexeme, is_clause_keyword};
use crate::token::TokenKind;

pub struct Expander<'a> {
    macros: &'a Macros,
    presumed: &'a Presumed,
    budget: &'a mut Budget,
    contexts: Vec<Context>,
    disabled: FxHashSet<Rc<str>>,
    open_annotations: usize,
    /// Whether white space came before a placemarker that has just been dropped.
    owes_space: bool,
}

struct Context {
    /// The macro whose replacement this is. With none, it is a whole text or argument, and reading stops at its end.
    name: Option<Rc<str>>,
    rest: vec::IntoIter<Lexeme>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Text,
    /// That of an `#if`, where the operand of `defined` is not replaced.
    Condition,
}

impl<'a> Expander<'a> {
    pub fn new(macros: &'a Macros, presumed: &'a Presumed, budget: &'a mut Budget) -> Self {
        let disabled = FxHashSet::default();
        Expander { macros, presumed, budget, contexts: Vec::new(), disabled, open_annotations: 0, owes_space: false }
    }

    /// `input`, with all its macros replaced. No use of a macro reaches beyond it.
    pub fn expand(&mut self, input: Vec<Lexeme>, mode: Mode) -> Result<Vec<Lexeme>, Box<Diagnostic>> {
        let mut output: Vec<Lexeme> = Vec::new();
        self.contexts.push(Context { name: None, rest: input.into_iter() });
        while let Some(lexeme) = self.next() {
            if lexeme.is(TokenKind::AnnotationStart) {
                self.open_annotations += 1;
            } else if lexeme.is(TokenKind::AnnotationEnd) {
                self.open_annotations -= 1;
            }
            let is_protected = match mode {
                Mode::Condition => awaits_operand_of_defined(&output),
                Mode::Text => self.open_annotations > 0 && starts_clause(&output, &lexeme),
            };
            if !lexeme.is(TokenKind::Word) || lexeme.painted || is_protected {
                output.push(lexeme);
            } else if let Some(definition) = self.macros.get(&lexeme.text) {
                if definition.parameters.is_none() || self.arguments_follow(&lexeme)? {
                    self.replace(&lexeme, definition)?;
                } else {
                    output.push(lexeme);
                }
            } else {
                output.push(self.dynamic(lexeme)?);
            }
        }
        self.contexts.pop();
        Ok(output)
    }

    /// An argument, with its macros replaced. If white space is left at its end, a placemarker keeps that for `#`.
    fn expand_argument(&mut self, written: &[Lexeme], span: Span) -> Result<Vec<Lexeme>, Box<Diagnostic>> {
        let mut expanded = self.expand(written.to_vec(), Mode::Text)?;
        if mem::take(&mut self.owes_space) {
            expanded.push(Lexeme::new(Kind::Placemarker, "", span, true));
        }
        Ok(expanded)
    }

    /// What is left of the innermost context that has a token left. Replacements that have ended are closed.
    fn ahead(&mut self) -> &[Lexeme] {
        while let Some(context) = self.contexts.last_mut() {
            match (context.rest.as_slice().first(), &context.name) {
                (Some(first), _) if first.kind == Kind::Placemarker => {
                    self.owes_space |= first.spaced;
                    context.rest.next();
                }
                (None, Some(name)) => {
                    self.disabled.remove(name);
                    self.contexts.pop();
                }
                _ => break,
            }
        }
        self.contexts.last().map_or(&[], |context| context.rest.as_slice())
    }

    fn next(&mut self) -> Option<Lexeme> {
        self.ahead();
        let mut lexeme = self.contexts.last_mut()?.rest.next()?;
        lexeme.spaced |= mem::take(&mut self.owes_space);
        lexeme.painted |= self.disabled.contains(&lexeme.text);
        Some(lexeme)
    }

    /// Whether a `(` follows `name`. A compiler would look for it beyond any annotations.
    fn arguments_follow(&mut self, name: &Lexeme) -> Result<bool, Box<Diagnostic>> {
        let ahead = self.ahead();
        let mut depth = 0;
        for (index, lexeme) in ahead.iter().enumerate() {
            match lexeme.kind {
                Kind::Token(TokenKind::AnnotationStart) => depth += 1,
                Kind::Token(TokenKind::AnnotationEnd) if depth > 0 => depth -= 1,
                _ if depth > 0 => {}
                _ if index > 0 && lexeme.is_symbol("(") => return Err(annotation_within(name, &ahead[0])),
                _ => return Ok(lexeme.is_symbol("(")),
            }
        }
        Ok(false)
    }

    /// Reads any arguments of the macro `name`, and makes its replacement the next thing to be read.
    fn replace(&mut self, name: &Lexeme, definition: &Macro) -> Result<(), Box<Diagnostic>> {
        within(self.contexts.len(), limits::MACRO_DEPTH, "levels of macros within macros", name.span)?;
        let dialect = if self.open_annotations > 0 { Dialect::Acsl } else { Dialect::C };
        let body = definition.body(dialect);
        let (mut arguments, span) = match &definition.parameters {
            Some(parameters) => self.arguments(name, parameters)?,
            None => (Vec::new(), name.span),
        };
        for position in expanded_parameters(body) {
            let argument = &mut arguments[position];
            if argument.expanded.is_none() {
                argument.expanded = Some(self.expand_argument(&argument.written, span)?);
            }
        }
        let is_variadic = definition.parameters.as_ref().is_some_and(|parameters| parameters.is_variadic);
        let mut replacement = Invocation { body, arguments, is_variadic, dialect, span }.replacement(self.budget)?;
        replacement[0].spaced |= name.spaced;
        self.disabled.insert(name.text.clone());
        self.contexts.push(Context { name: Some(name.text.clone()), rest: replacement.into_iter() });
        Ok(())
    }

    /// Reads from the `(` after `name` to its `)`. Gives an argument for each parameter, and the span of the use.
    fn arguments(&mut self, name: &Lexeme, parameters: &Parameters) -> Result<(Vec<Argument>, Span), Box<Diagnostic>> {
        let mut arguments = Vec::new();
        let mut current = Argument::default();
        let mut depth = 0;
        self.next();
        let close = loop {
            let Some(lexeme) = self.next().filter(|lexeme| !lexeme.is(TokenKind::AnnotationEnd)) else {
                let error = name.error(format!("the arguments of the macro `{}` are not closed", name.text));
                return Err(error.note("they cannot hold a directive, or go on after their file or annotation").into());
            };
            self.budget.copy(&lexeme, name.span)?;
            let takes_commas = parameters.is_variadic && arguments.len() + 1 == parameters.count();
            if lexeme.is(TokenKind::AnnotationStart) {
                return Err(annotation_within(name, &lexeme));
            } else if depth == 0 && lexeme.is_symbol(")") {
                break lexeme.span;
            } else if depth == 0 && lexeme.is_symbol(",") && !takes_commas {
                arguments.push(mem::take(&mut current));
            } else {
                depth += i32::from(lexeme.is_symbol("(")) - i32::from(lexeme.is_symbol(")"));
                let spaced = lexeme.spaced && !current.written.is_empty();
                current.written.push(Lexeme { spaced, ..lexeme });
            }
        };
        if parameters.count() > 0 || !arguments.is_empty() || !current.written.is_empty() {
            arguments.push(current);
        }
        let span = Span { start: name.span.start.min(close.start), end: name.span.end.max(close.end), ..close };
        let required = parameters.count() - usize::from(parameters.is_variadic);
        if parameters.is_variadic && arguments.len() == required {
            arguments.push(Argument { is_omitted: true, ..Argument::default() });
        }
        if arguments.len() != parameters.count() {
            let least = if parameters.is_variadic { "at least " } else { "" };
            let wanted = counted(required, "argument");
            let message = format!("the macro `{}` takes {least}{wanted}, and is given {}", name.text, arguments.len());
            return Err(Diagnostic::error(message).at(span, "").into());
        }
        Ok((arguments, span))
    }

    /// The value of `word`, if it is one of the predefined macros that have no fixed value, and else `word` itself.
    fn dynamic(&mut self, word: Lexeme) -> Result<Lexeme, Box<Diagnostic>> {
        let (kind, text) = match &*word.text {
            "__LINE__" => (TokenKind::Number, self.presumed.line(word.span.start).to_string()),
            "__FILE__" => (TokenKind::String, self.presumed.name.clone()),
            "__DATE__" | "__TIME__" | "__TIMESTAMP__" => {
                let error = word.error(format!("`{}` is not supported", word.text));
                return Err(error.note("what is proved must not depend on when it is proved").into());
            }
            _ => return Ok(word),
        };
        let value = Lexeme::new(Kind::Token(kind), &text, word.span, word.spaced);
        self.budget.copy(&value, word.span)?;
        Ok(value)
    }
}

fn awaits_operand_of_defined(before: &[Lexeme]) -> bool {
    match before {
        [.., operator, open] if open.is_symbol("(") => operator.is_word("defined"),
        [.., operator] => operator.is_word("defined"),
        [] => false,
    }
}

/// Whether `word` is a keyword of ACSL where a clause may start. No macro replaces that, or else `NDEBUG` would
/// silently take `//@ assert (x > 0);` away.
fn starts_clause(before: &[Lexeme], word: &Lexeme) -> bool {
    let Some(last) = before.last() else { return false };
    let is_boundary = last.is(TokenKind::AnnotationStart) || [";", ":", "{", "}"].contains(&&*last.text);
    let is_prefix = ["loop", "check", "admit"].contains(&&*last.text);
    (is_boundary || is_prefix) && is_clause_keyword(&word.text)
}

fn annotation_within(name: &Lexeme, annotation: &Lexeme) -> Box<Diagnostic> {
    let error = annotation.error(format!("an annotation cannot stand within a use of the macro `{}`", name.text));
    error.also(name.span, "the use starts here").help("put the annotation before it or after it").into()
}
