//! The parser's state: its place among the tokens, how deep it is, and the errors that any rule may give.

use rustc_hash::FxHashSet;
use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_base::limits;
use scopecert_base::source::Span;

use super::keywords;
use super::scopes::{Scope, Scopes};
use crate::code::{Name, Unsupported};
use crate::token::{Token, TokenKind};

pub type Parsed<T> = Result<T, Box<Diagnostic>>;

/// A message quotes no token that is longer than this many bytes.
const MAX_QUOTED_BYTES: usize = 40;

pub struct Parser<'a> {
    /// The last stands for the end of the input, and is never passed.
    tokens: &'a [Token],
    pub position: usize,
    pub scopes: Scopes,
    /// The names that ACSL's `type` has declared, and the type variables of the current definition.
    pub logic_types: FxHashSet<String>,
    /// Whether a `:` would end the middle of `c ? a : b`, so that `a :` is not the name of a formula.
    pub awaits_colon: bool,
    /// The position of a `>>` whose first half has closed the inner type of `set<set<T>>`.
    pub half_closed: Option<usize>,
    /// The level of the construct that is being parsed.
    depth: usize,
    /// The level of the deepest part of that construct so far.
    deepest: usize,
}

pub fn error<T>(message: impl Into<String>, span: Span) -> Parsed<T> {
    Err(Box::new(Diagnostic::error(message).at(span, "")))
}

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a [Token]) -> Self {
        Parser {
            tokens,
            position: 0,
            scopes: Scopes::default(),
            logic_types: FxHashSet::default(),
            awaits_colon: false,
            half_closed: None,
            depth: 0,
            deepest: 0,
        }
    }

    pub fn peek(&self, ahead: usize) -> &'a Token {
        &self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    /// The spelling of a word or a symbol. For any other token it is empty.
    pub fn text(&self, ahead: usize) -> &'a str {
        let token = self.peek(ahead);
        if matches!(token.kind, TokenKind::Word | TokenKind::Symbol) { &token.text } else { "" }
    }

    pub fn span(&self) -> Span {
        self.peek(0).span
    }

    pub fn at(&self, text: &str) -> bool {
        self.text(0) == text
    }

    pub fn at_kind(&self, kind: TokenKind) -> bool {
        self.peek(0).kind == kind
    }

    pub fn at_end(&self) -> bool {
        self.position + 1 >= self.tokens.len()
    }

    pub fn at_ghost(&self) -> bool {
        self.at_kind(TokenKind::AnnotationStart) && self.text(1) == "ghost"
    }

    pub fn advance(&mut self) -> &'a Token {
        let token = self.peek(0);
        if !self.at_end() {
            self.position += 1;
        }
        token
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed<Span> {
        if self.at(text) { Ok(self.advance().span) } else { Err(self.expected_one_of(&format!("`{text}`"), &[text])) }
    }

    /// Whether that token is a word with no backslash. It may be a keyword.
    pub fn is_word(&self, ahead: usize) -> bool {
        self.peek(ahead).kind == TokenKind::Word && !self.text(ahead).starts_with('\\')
    }

    pub fn is_identifier(&self, ahead: usize) -> bool {
        self.is_word(ahead) && !keywords::is_reserved(self.text(ahead))
    }

    /// Whether that token is an identifier that nothing in scope has declared.
    pub fn is_undeclared(&self, ahead: usize) -> bool {
        self.is_identifier(ahead) && self.scopes.meaning(self.text(ahead)).is_none()
    }

    /// Takes the next token as a name, whatever it is.
    pub fn take_name(&mut self) -> Name {
        let token = self.advance();
        Name { text: token.text.to_string(), span: token.span }
    }

    pub fn identifier(&mut self, what: &str) -> Parsed<Name> {
        if self.is_identifier(0) { Ok(self.take_name()) } else { Err(self.expected(what)) }
    }

    /// A name that only ACSL sees, and which may therefore be a keyword of C.
    pub fn word(&mut self, what: &str) -> Parsed<Name> {
        if self.is_word(0) { Ok(self.take_name()) } else { Err(self.expected(what)) }
    }

    /// One or more, with commas between them.
    pub fn separated<T>(&mut self, mut one: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut all = vec![one(self)?];
        while self.eat(",") {
            all.push(one(self)?);
        }
        Ok(all)
    }

    /// From `start` to the last token that was taken. Macros may have changed the order of the two, and an `#include`
    /// may have put them in different files.
    pub fn since(&self, start: Span) -> Span {
        let last = self.tokens[self.position.saturating_sub(1)].span;
        if last.file != start.file {
            return start;
        }
        Span { file: start.file, start: start.start.min(last.start), end: start.end.max(last.end) }
    }

    pub fn unsupported(&self, what: impl Into<String>, start: Span) -> Unsupported {
        Unsupported { what: what.into(), span: self.since(start) }
    }

    pub fn scoped<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.scopes.enter(Scope::default());
        let parsed = parse(self);
        self.scopes.leave();
        parsed
    }

    /// Parses a construct one level further down. Every cycle of rules passes through here.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let deepest_outside = std::mem::replace(&mut self.deepest, self.depth);
        self.depth += 1;
        self.deepen(1)?;
        let parsed = parse(self);
        self.depth -= 1;
        self.deepest = self.deepest.max(deepest_outside);
        parsed
    }

    /// Notes that all that the current construct has so far goes under new nodes, as `a + b` does in `a + b + c`. Such
    /// a tree grows deep while the parser's own stack does not.
    pub fn deepen(&mut self, levels: usize) -> Parsed<()> {
        self.deepest += levels;
        if self.deepest <= limits::C_DEPTH {
            return Ok(());
        }
        let message = format!("this is nested more than {} levels deep", limits::C_DEPTH);
        let note = "each bracket, block, `else if` and operator of a chain is a level";
        Err(Box::new(Diagnostic::error(message).at(self.span(), "").note(note)))
    }

    /// The error for the next token, which is not `what`.
    pub fn expected(&self, what: &str) -> Box<Diagnostic> {
        let token = self.peek(0);
        let found = match token.kind {
            TokenKind::AnnotationStart => return self.misplaced_annotation(&format!("where {what} is expected")),
            TokenKind::AnnotationEnd => "the end of the annotation".to_owned(),
            _ if self.at_end() => "the end of the file".to_owned(),
            _ if token.text.len() > MAX_QUOTED_BYTES || token.text.contains(char::is_control) => "this".to_owned(),
            _ => format!("`{}`", token.text),
        };
        Box::new(Diagnostic::error(format!("expected {what}, but found {found}")).at(token.span, ""))
    }

    /// Like [`Self::expected`], with a suggestion if the next token misspells one of `words`.
    pub fn expected_one_of(&self, what: &str, words: &[&str]) -> Box<Diagnostic> {
        Box::new(self.expected(what).maybe_help(did_you_mean(self.text(0), words.iter().copied())))
    }

    /// Fails if an annotation starts here. `place` completes "an annotation cannot stand …".
    pub fn no_annotation(&self, place: &str) -> Parsed<()> {
        if self.at_kind(TokenKind::AnnotationStart) { Err(self.misplaced_annotation(place)) } else { Ok(()) }
    }

    fn misplaced_annotation(&self, place: &str) -> Box<Diagnostic> {
        let note = "an annotation stands before a declaration or a statement, or at the end of a block or a file";
        Box::new(Diagnostic::error(format!("an annotation cannot stand {place}")).at(self.span(), "").note(note))
    }
}
