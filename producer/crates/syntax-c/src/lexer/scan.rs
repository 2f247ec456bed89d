//! Recognises the one token that a text starts with.

use scopecert_base::source::Span;

use super::lexeme::{Kind, Lexeme};
use crate::token::TokenKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    C,
    Acsl,
}

/// The punctuators of C11 6.4.6 that have several characters, the longer first.
const LONG_SYMBOLS: [&str; 29] = [
    "%:%:", "...", "<<=", ">>=", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "*=", "/=", "%=",
    "+=", "-=", "&=", "^=", "|=", "##", "<:", ":>", "<%", "%>", "%:",
];
const SHORT_SYMBOLS: &str = "[](){}.&*+-~!/%<>^|?:;=,#";
/// These are tried before those of C. `...` is here so that `..` does not split it.
const ACSL_SYMBOLS: [&str; 9] = ["<==>", "<-->", "==>", "-->", "...", "^^", "..", "[|", "|]"];
/// What may come before the quote of a literal (C11 6.4.4.4 and 6.4.5).
const LITERAL_STARTS: [&str; 9] = ["\"", "'", "u8\"", "u\"", "U\"", "L\"", "u'", "U'", "L'"];

/// White space. A no-break space comes with text that was copied from a web page.
pub fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\u{b}' | '\u{c}' | '\u{a0}')
}

/// How many bytes at the start of `text` are ASCII letters, digits and underscores.
pub fn word_length(text: &str) -> usize {
    text.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count()
}

/// A token at the start of a text.
pub struct Scanned<'a> {
    pub kind: Kind,
    pub spelling: &'a str,
    /// The bytes that it takes, which for a Unicode symbol are not those of its spelling.
    pub length: usize,
}

impl Scanned<'_> {
    pub fn lexeme(&self, span: Span, spaced: bool) -> Lexeme {
        // `ℤ` is ACSL's own type, even if a macro is named `integer`.
        let is_respelt = self.length != self.spelling.len();
        Lexeme { painted: is_respelt, ..Lexeme::new(self.kind, self.spelling, span, spaced) }
    }
}

/// The longest token that `text` starts with. It must start with something other than white space or a comment.
pub fn scan(text: &str, dialect: Dialect) -> Scanned<'_> {
    let first = text.chars().next().unwrap_or_default();
    if dialect == Dialect::Acsl
        && let Some((kind, spelling)) = unicode_symbol(first)
    {
        return Scanned { kind: Kind::Token(kind), spelling, length: first.len_utf8() };
    }
    let (kind, length) = if let Some(start) = LITERAL_STARTS.iter().find(|start| text.starts_with(**start)) {
        literal(text, start.len())
    } else if text.strip_prefix('.').unwrap_or(text).starts_with(|next: char| next.is_ascii_digit()) {
        (Kind::Token(TokenKind::Number), number_length(text, dialect))
    } else if starts_word(text) {
        (Kind::Token(TokenKind::Word), word_length(text))
    } else if dialect == Dialect::Acsl && first == '\\' && starts_word(&text[1..]) {
        (Kind::Token(TokenKind::Word), 1 + word_length(&text[1..]))
    } else if SHORT_SYMBOLS.contains(first) {
        (Kind::Token(TokenKind::Symbol), symbol_length(text, dialect))
    } else {
        (Kind::Stray, first.len_utf8())
    };
    Scanned { kind, spelling: &text[..length], length }
}

/// The tokens of a text that the preprocessor has put together, and that so has no comments. Each gets `span`.
pub fn scan_all(text: &str, dialect: Dialect, span: Span) -> Vec<Lexeme> {
    let mut lexemes = Vec::new();
    let mut rest = text;
    loop {
        let trimmed = rest.trim_start_matches(is_space);
        if trimmed.is_empty() {
            return lexemes;
        }
        let token = scan(trimmed, dialect);
        lexemes.push(token.lexeme(span, trimmed.len() < rest.len()));
        rest = &trimmed[token.length..];
    }
}

fn starts_word(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
}

/// A literal whose prefix and opening quote take `opening` bytes. If it is not closed it takes the rest of its line,
/// as in gcc, so that no comment starts there.
fn literal(text: &str, opening: usize) -> (Kind, usize) {
    let quote = text.as_bytes()[opening - 1];
    let kind = if quote == b'"' { TokenKind::String } else { TokenKind::Character };
    let mut escaped = false;
    for (offset, byte) in text.bytes().enumerate().skip(opening) {
        if byte == b'\n' {
            return (Kind::Stray, offset);
        }
        if byte == quote && !escaped {
            return (Kind::Token(kind), offset + 1);
        }
        escaped = byte == b'\\' && !escaped;
    }
    (Kind::Stray, text.len())
}

/// C11 6.4.8. In ACSL a number stops before `..`, so that `0..n` is a range.
fn number_length(text: &str, dialect: Dialect) -> usize {
    let bytes = text.as_bytes();
    let goes_on = |offset: &usize| match bytes[*offset] {
        b'.' => dialect == Dialect::C || bytes.get(offset + 1) != Some(&b'.'),
        b'+' | b'-' => matches!(bytes[offset - 1], b'e' | b'E' | b'p' | b'P'),
        byte => byte.is_ascii_alphanumeric() || byte == b'_',
    };
    1 + (1..bytes.len()).take_while(goes_on).count()
}

fn symbol_length(text: &str, dialect: Dialect) -> usize {
    let own: &[&str] = if dialect == Dialect::Acsl { &ACSL_SYMBOLS } else { &[] };
    own.iter().chain(&LONG_SYMBOLS).find(|symbol| text.starts_with(**symbol)).map_or(1, |symbol| symbol.len())
}

/// The ASCII spelling of one of ACSL's mathematical symbols.
fn unicode_symbol(character: char) -> Option<(TokenKind, &'static str)> {
    Some(match character {
        '∀' => (TokenKind::Word, "\\forall"),
        '∃' => (TokenKind::Word, "\\exists"),
        '∈' => (TokenKind::Word, "\\in"),
        'λ' => (TokenKind::Word, "\\lambda"),
        'π' => (TokenKind::Word, "\\pi"),
        'ℤ' => (TokenKind::Word, "integer"),
        '𝔹' => (TokenKind::Word, "boolean"),
        'ℝ' => (TokenKind::Word, "real"),
        '⇒' | '⟹' => (TokenKind::Symbol, "==>"),
        '⇔' | '⟺' => (TokenKind::Symbol, "<==>"),
        '∧' => (TokenKind::Symbol, "&&"),
        '∨' => (TokenKind::Symbol, "||"),
        '⊻' => (TokenKind::Symbol, "^^"),
        '¬' => (TokenKind::Symbol, "!"),
        '≤' => (TokenKind::Symbol, "<="),
        '≥' => (TokenKind::Symbol, ">="),
        '≡' => (TokenKind::Symbol, "=="),
        '≠' | '≢' => (TokenKind::Symbol, "!="),
        '−' => (TokenKind::Symbol, "-"),
        _ => return None,
    })
}
