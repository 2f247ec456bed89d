//! Goes through the lines of each file: obeys the directives, and has the text between them expanded.

use std::mem;

use rustc_hash::FxHashSet;
use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_base::limits;
use scopecert_base::source::Span;

use super::budget::{Budget, within};
use super::expand::{Expander, Mode};
use super::groups::Groups;
use super::macros::Macros;
use super::position::Presumed;
use super::sources::{Header, Source, Sources};
use super::{condition, pragmas};
use crate::lexer::{Kind, Lexeme, Lexer, Line, spell};
use crate::token::{Token, TokenKind};

const CONDITIONALS: [&str; 8] = ["if", "ifdef", "ifndef", "elif", "elifdef", "elifndef", "else", "endif"];
/// The directives that a misspelt one is compared with.
const DIRECTIVES: [&str; 12] =
    ["define", "elif", "else", "endif", "error", "if", "ifdef", "ifndef", "include", "line", "pragma", "undef"];

pub struct Preprocessor<'a> {
    sources: Sources<'a>,
    macros: Macros,
    budget: Budget,
    /// The numbers of the files that have said `#pragma once`.
    read_once: FxHashSet<usize>,
    include_depth: usize,
    tokens: Vec<Token>,
}

/// A file that is being read.
struct Open<'a> {
    source: &'a Source,
    presumed: Presumed,
    groups: Groups,
}

impl<'a> Preprocessor<'a> {
    pub fn new(sources: Sources<'a>) -> Self {
        Preprocessor {
            sources,
            macros: Macros::default(),
            budget: Budget::default(),
            read_once: FxHashSet::default(),
            include_depth: 0,
            tokens: Vec::new(),
        }
    }

    pub fn into_tokens(self) -> Vec<Token> {
        self.tokens
    }

    /// Adds the tokens of `source`, and of all that it includes.
    pub fn file(&mut self, source: &Source) -> Result<(), Box<Diagnostic>> {
        let text = self.sources.text(source);
        let mut lexer = Lexer::new(source.number, text)?;
        let mut open = Open { source, presumed: Presumed::new(&source.path, text), groups: Groups::default() };
        let mut pending = Vec::new();
        while let Some(line) = lexer.line()? {
            self.budget.read(&line.lexemes)?;
            if line.hash.is_some() {
                self.emit(mem::take(&mut pending), &open)?;
                self.directive(line, &mut open)?;
            } else if !open.groups.is_skipping() {
                line.fault.map_or(Ok(()), Err)?;
                pending.extend(line.lexemes);
            }
        }
        self.emit(pending, &open)?;
        open.groups.finish()
    }

    fn expand(&mut self, input: Vec<Lexeme>, mode: Mode, open: &Open) -> Result<Vec<Lexeme>, Box<Diagnostic>> {
        Expander::new(&self.macros, &open.presumed, &mut self.budget).expand(input, mode)
    }

    /// Adds the tokens of the text between two directives.
    fn emit(&mut self, text: Vec<Lexeme>, open: &Open) -> Result<(), Box<Diagnostic>> {
        let mut rest = self.expand(text, Mode::Text, open)?.into_iter();
        while let Some(lexeme) = rest.next() {
            if lexeme.is_word("_Pragma") {
                pragmas::operator(&lexeme, &mut rest)?;
            } else {
                within(self.tokens.len() + 1, limits::TOKENS, "tokens in a translation unit", lexeme.span)?;
                self.tokens.push(lexeme.into_token()?);
            }
        }
        Ok(())
    }

    fn directive(&mut self, line: Line, open: &mut Open) -> Result<(), Box<Diagnostic>> {
        let name = line.lexemes.first().map_or("", |name| &name.text);
        let is_conditional = CONDITIONALS.contains(&name);
        let continues_section = is_conditional && !name.starts_with("if");
        let counts = if continues_section { !open.groups.is_buried() } else { !open.groups.is_skipping() };
        if counts {
            line.fault.map_or(Ok(()), Err)?;
        }
        match &line.lexemes[..] {
            [name, operands @ ..] if is_conditional => self.conditional(name, operands, open),
            [name, operands @ ..] if counts => self.command(name, operands, line.end, open),
            _ => Ok(()),
        }
    }

    fn conditional(&mut self, name: &Lexeme, operands: &[Lexeme], open: &mut Open) -> Result<(), Box<Diagnostic>> {
        match &*name.text {
            "endif" => return open.groups.close(name),
            "if" | "ifdef" | "ifndef" => open.groups.open(name)?,
            _ => open.groups.next(name)?,
        }
        let holds = match &*name.text {
            _ if open.groups.is_buried() => false,
            // A compiler obeys these or skips them, depending on its options.
            "elifdef" | "elifndef" => return Err(unknown(name)),
            "else" => {
                nothing_more(operands)?;
                open.groups.is_waiting()
            }
            _ if !open.groups.is_waiting() => false,
            "ifdef" => self.macros.is_defined(&sole_macro_name(name, operands)?.text),
            "ifndef" => !self.macros.is_defined(&sole_macro_name(name, operands)?.text),
            _ => condition::holds(name, &self.expand(operands.to_vec(), Mode::Condition, open)?, &self.macros)?,
        };
        if holds {
            open.groups.take();
        }
        Ok(())
    }

    /// Obeys a directive that is no conditional, and whose line ends at the offset `end`.
    fn command(
        &mut self,
        name: &Lexeme,
        operands: &[Lexeme],
        end: usize,
        open: &mut Open,
    ) -> Result<(), Box<Diagnostic>> {
        let span = Span { end: operands.last().unwrap_or(name).span.end, ..name.span };
        match &*name.text {
            "define" => self.macros.define(macro_name(name, operands)?, &operands[1..], open.source.is_built_in),
            "undef" => self.macros.undefine(sole_macro_name(name, operands)?),
            "include" => self.include(operands, span, open),
            "line" => {
                let operands = self.expand(operands.to_vec(), Mode::Text, open)?;
                open.presumed.renumber(&operands, span, end)
            }
            "error" => Err(Diagnostic::error(format!("#error {}", spell(operands)).trim_end()).at(span, "").into()),
            // Like `#pragma message`, it means nothing to the program.
            "warning" => Ok(()),
            "pragma" if matches!(operands, [word] if word.is_word("once")) => {
                self.read_once.insert(open.source.number);
                Ok(())
            }
            "pragma" => pragmas::check(operands, span),
            _ => Err(unknown(name)),
        }
    }

    fn include(&mut self, operands: &[Lexeme], span: Span, open: &Open) -> Result<(), Box<Diagnostic>> {
        let header = header(&self.expand(operands.to_vec(), Mode::Text, open)?, span)?;
        let source = self.sources.include(&header, open.source)?;
        if self.read_once.contains(&source.number) {
            return self.budget.include(0, span);
        }
        self.budget.include(self.sources.text(&source).len(), span)?;
        self.include_depth += 1;
        within(self.include_depth, limits::INCLUDE_DEPTH, "levels of `#include`", span)
            .map_err(|error| error.help("headers that include each other need guards, or `#pragma once`"))?;
        self.file(&source)?;
        self.include_depth -= 1;
        Ok(())
    }
}

/// What the `#include` at `span` asks for, given its operands with their macros replaced (C11 6.10.2).
fn header(operands: &[Lexeme], span: Span) -> Result<Header, Box<Diagnostic>> {
    let is_well_formed = match operands {
        [name] => name.kind == Kind::HeaderName || name.is(TokenKind::String) && name.text.starts_with('"'),
        [open, .., close] => open.is_symbol("<") && close.is_symbol(">"),
        [] => false,
    };
    let text = spell(operands);
    if !is_well_formed || text.len() == "<>".len() {
        return Err(Diagnostic::error("`#include` takes one name, as `\"name.h\"` or `<name.h>`").at(span, "").into());
    }
    Ok(Header { name: text[1..text.len() - 1].to_owned(), is_quoted: text.starts_with('"'), span })
}

/// The first of the `operands` of `directive`, which must be a name.
fn macro_name<'a>(directive: &Lexeme, operands: &'a [Lexeme]) -> Result<&'a Lexeme, Box<Diagnostic>> {
    match operands.first() {
        Some(name) if name.is(TokenKind::Word) => Ok(name),
        other => {
            Err(other.unwrap_or(directive).error(format!("`#{}` needs the name of a macro", directive.text)).into())
        }
    }
}

fn sole_macro_name<'a>(directive: &Lexeme, operands: &'a [Lexeme]) -> Result<&'a Lexeme, Box<Diagnostic>> {
    let name = macro_name(directive, operands)?;
    nothing_more(&operands[1..])?;
    Ok(name)
}

fn nothing_more(rest: &[Lexeme]) -> Result<(), Box<Diagnostic>> {
    let Some(extra) = rest.first() else { return Ok(()) };
    Err(extra.error(format!("expected the end of the directive, found `{}`", extra.text)).into())
}

fn unknown(name: &Lexeme) -> Box<Diagnostic> {
    let error = name.error(format!("`#{}` is not a directive of C11", name.text));
    error.maybe_help(did_you_mean(&name.text, DIRECTIVES)).into()
}
