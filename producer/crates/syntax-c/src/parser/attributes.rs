//! gcc's attributes and inline assembly, and how the parser passes over what it need not understand.

use super::cursor::{Parsed, Parser};
use super::keywords::{self, Specifier};
use crate::code::Unsupported;
use crate::token::TokenKind;

/// The attributes that change only gcc's warnings, or the speed or the place of its code.
const HARMLESS: &[&str] = &[
    "always_inline",
    "artificial",
    "cold",
    "deprecated",
    "fallthrough",
    "flatten",
    "hot",
    "maybe_unused",
    "noclone",
    "noinline",
    "noipa",
    "nonstring",
    "noreturn",
    "nothrow",
    "unused",
    "used",
    "visibility",
    "warn_unused_result",
];

impl Parser<'_> {
    pub(super) fn at_attribute(&self) -> bool {
        keywords::specifier(self.text(0)) == Some(Specifier::Attribute)
    }

    /// Any number of `__attribute__((…))`. It gives the first that is not harmless.
    pub(super) fn attributes(&mut self) -> Parsed<Option<Unsupported>> {
        let mut first = None;
        while self.at_attribute() {
            self.advance();
            self.expect("(")?;
            self.expect("(")?;
            first = first.or(self.separated(Self::attribute)?.into_iter().flatten().next());
            self.expect(")")?;
            self.expect(")")?;
        }
        Ok(first)
    }

    fn attribute(&mut self) -> Parsed<Option<Unsupported>> {
        if self.at(",") || self.at(")") {
            return Ok(None);
        }
        let name = self.word("the name of an attribute")?;
        let bare = name.text.strip_prefix("__").and_then(|rest| rest.strip_suffix("__")).unwrap_or(&name.text);
        if HARMLESS.contains(&bare) {
            if self.eat("(") {
                while self.at_kind(TokenKind::String) {
                    self.advance();
                }
                self.expect(")")?;
            }
            return Ok(None);
        }
        if self.at("(") {
            self.skip_brackets("(", ")")?;
        }
        Ok(Some(self.unsupported(format!("the attribute `{bare}`"), name.span)))
    }

    /// C11 does not reserve `asm`, so a user's own name wins.
    pub(super) fn at_assembly(&self) -> bool {
        self.at("__asm") || self.at("__asm__") || (self.at("asm") && self.is_undeclared(0) && self.text(1) != ":")
    }

    /// `asm volatile (…)`
    pub(super) fn assembly(&mut self) -> Parsed<Unsupported> {
        let start = self.advance().span;
        while self.is_word(0) {
            self.advance();
        }
        self.skip_brackets("(", ")")?;
        Ok(self.unsupported("inline assembly", start))
    }

    /// Passes over a pair of brackets and all that is between them. The caller must make that `Unsupported`.
    pub(super) fn skip_brackets(&mut self, open: &str, close: &str) -> Parsed<()> {
        self.expect(open)?;
        self.skip_past(Some(open), close)
    }

    /// Passes the next `close` that matches no `open` on the way, and stays within the current annotation.
    pub(super) fn skip_past(&mut self, open: Option<&str>, close: &str) -> Parsed<()> {
        let mut unclosed = 1;
        while unclosed > 0 {
            if self.at_end() || self.at_kind(TokenKind::AnnotationEnd) {
                return Err(self.expected(&format!("`{close}`")));
            } else if self.at_kind(TokenKind::AnnotationStart) {
                self.advance();
                self.skip_rest_of_annotation()?;
                continue;
            } else if self.at(close) {
                unclosed -= 1;
            } else if Some(self.text(0)) == open {
                unclosed += 1;
            }
            self.advance();
        }
        Ok(())
    }

    /// Passes the end of the current annotation.
    pub(super) fn skip_rest_of_annotation(&mut self) -> Parsed<()> {
        let mut unclosed = 1;
        while unclosed > 0 {
            if self.at_end() {
                return Err(self.expected("the end of the annotation"));
            }
            match self.advance().kind {
                TokenKind::AnnotationStart => unclosed += 1,
                TokenKind::AnnotationEnd => unclosed -= 1,
                _ => {}
            }
        }
        Ok(())
    }

    /// The `/*@ ghost (…) */` that may follow parameters or arguments.
    pub(super) fn ghost_list(&mut self, what: &str) -> Parsed<Option<Unsupported>> {
        if !self.at_ghost() || self.text(2) != "(" {
            return Ok(None);
        }
        let start = self.advance().span;
        self.skip_rest_of_annotation()?;
        Ok(Some(self.unsupported(what, start)))
    }
}
