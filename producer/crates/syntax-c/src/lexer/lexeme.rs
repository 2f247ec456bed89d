//! Preprocessing tokens (C11 6.4), and how one becomes a token for the parser.

use std::rc::Rc;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;

use crate::token::{Token, TokenKind};

/// What decoding makes of a byte that is not UTF-8. Byte 0xA0 becomes a no-break space.
const UNDECODED: [char; 2] = ['\u{fffd}', '\u{a0}'];

#[derive(Clone, Debug)]
pub struct Lexeme {
    pub kind: Kind,
    /// A digraph keeps its own spelling here, since `#` can show it.
    pub text: Rc<str>,
    pub span: Span,
    /// Whether white space or a comment comes just before it.
    pub spaced: bool,
    /// Whether it is never to be replaced, even if it names a macro (C11 6.10.3.4p2).
    pub painted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Token(TokenKind),
    /// The `<a.h>` or `"a.h"` of an `#include`.
    HeaderName,
    /// A character that starts no token, or a quote that is not closed with the rest of its line. It is an error only
    /// if it reaches the parser.
    Stray,
    /// Stands for an empty argument or an empty replacement (C11 6.10.3.3p2).
    Placemarker,
}

impl Lexeme {
    pub fn new(kind: Kind, text: &str, span: Span, spaced: bool) -> Self {
        Lexeme { kind, text: text.into(), span, spaced, painted: false }
    }

    pub fn is(&self, kind: TokenKind) -> bool {
        self.kind == Kind::Token(kind)
    }

    /// Whether it is this punctuator, or the digraph for it.
    pub fn is_symbol(&self, symbol: &str) -> bool {
        self.is(TokenKind::Symbol) && digraph(&self.text).unwrap_or(&self.text) == symbol
    }

    pub fn is_word(&self, word: &str) -> bool {
        self.is(TokenKind::Word) && *self.text == *word
    }

    pub fn is_literal(&self) -> bool {
        self.is(TokenKind::String) || self.is(TokenKind::Character)
    }

    /// An error that points at it.
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.span, "")
    }

    pub fn into_token(self) -> Result<Token, Box<Diagnostic>> {
        let Kind::Token(kind) = self.kind else { return Err(self.stray().into()) };
        if self.is_literal() && self.text.contains(UNDECODED) {
            let error = self.error("the value of a character in this literal depends on the file's encoding");
            return Err(error.help("write its bytes as escapes, such as `\\351`").into());
        }
        let text = digraph(&self.text).map_or(self.text, Rc::from);
        Ok(Token { kind, text, span: self.span })
    }

    fn stray(&self) -> Diagnostic {
        if let Some(quote) = self.text.chars().find(|character| matches!(character, '"' | '\'')) {
            return self.error(format!("this `{quote}` is not closed on its line"));
        }
        match self.text.chars().next().unwrap_or_default() {
            '\u{fffd}' => self.error("a byte that is not UTF-8 may stand only in a comment"),
            character if character.is_ascii_graphic() => self.error(format!("unexpected character `{character}`")),
            character => self
                .error(format!("unexpected character U+{:04X}", u32::from(character)))
                .note("names are in ASCII, and the symbols of ACSL may stand only in an annotation"),
        }
    }
}

/// The punctuator that a digraph stands for (C11 6.4.6p3).
fn digraph(text: &str) -> Option<&'static str> {
    match text {
        "<:" => Some("["),
        ":>" => Some("]"),
        "<%" => Some("{"),
        "%>" => Some("}"),
        "%:" => Some("#"),
        "%:%:" => Some("##"),
        _ => None,
    }
}

/// The text of `lexemes`, with one space wherever white space stood between two.
pub fn spell(lexemes: &[Lexeme]) -> String {
    let mut text = String::new();
    for lexeme in lexemes {
        if lexeme.spaced && !text.is_empty() {
            text.push(' ');
        }
        text.push_str(&lexeme.text);
    }
    text
}
