//! Splits text into tokens.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while, take_while1};
use nom::character::complete::{anychar, char, satisfy};
use nom::combinator::{not, recognize};
use nom::sequence::{delimited, terminated};
use nom::{IResult, Parser};
use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::limits;
use scopecert_base::source::Span;
use scopecert_base::text::is_conflict_marker;

use super::advice;
use super::words::PAPER_SYMBOLS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    /// A quoted path, with its quotes.
    Text,
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    /// As it was written, except that a symbol of the paper is spelt in ASCII.
    pub text: &'a str,
    pub start: u32,
    pub end: u32,
}

/// A symbol comes before its prefixes. Some belong to other languages, and are here to be explained.
const SYMBOLS: &[&str] = &[
    "(", ")", "{", "}", "[", "]", ",", ";", "<==>", "<=>", "==>", "===", "|->", "::", ":=", "==", "!=", "<=", ">=",
    "&&", "||", "->", "++", "=>", "+=", "-=", "*=", "/=", "<>", "..", ":", ".", "?", "<", ">", "=", "+", "-", "*", "/",
    "%", "\\", "^", "!", "&", "|",
];

type Lexed<'a, T> = IResult<&'a str, T, ()>;

/// Letters of every script, so that a name with a foreign one is refused as a whole.
fn is_word_part(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{2060}')
}

/// What makes an editor show a comment's text as code, or code as a comment.
fn is_deceptive(character: char) -> bool {
    matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn may_show_as_line_end(character: char) -> bool {
    matches!(character, '\u{b}' | '\u{c}' | '\u{85}')
}

fn gap(input: &str) -> Lexed<'_, &str> {
    alt((
        take_while1(is_blank),
        recognize((tag("//"), take_till(|character| character == '\n'))),
        recognize((tag("/*"), take_until("*/"), tag("*/"))),
    ))
    .parse(input)
}

fn symbol(input: &str) -> Lexed<'_, &str> {
    let found = SYMBOLS.iter().find_map(|&symbol| Some((input.strip_prefix(symbol)?, symbol)));
    found.ok_or(nom::Err::Error(()))
}

fn paper_symbol(input: &str) -> Lexed<'_, (Kind, &str)> {
    let spelt = |written: char| {
        let &(_, text) = PAPER_SYMBOLS.iter().find(|&&(symbol, _)| symbol == written)?;
        Some((if text.starts_with(is_word_part) { Kind::Word } else { Kind::Symbol }, text))
    };
    anychar.map_opt(spelt).parse(input)
}

fn token(input: &str) -> Lexed<'_, (Kind, &str)> {
    let number = recognize((satisfy(|character| character.is_ascii_digit()), take_while(is_word_part)));
    let quoted = recognize(delimited(char('"'), take_till(|character| matches!(character, '"' | '\n')), char('"')));
    let not_in = terminated(tag("!in"), not(satisfy(is_word_part)));
    alt((
        number.map(|text| (Kind::Number, text)),
        take_while1(is_word_part).map(|text| (Kind::Word, text)),
        quoted.map(|text| (Kind::Text, text)),
        not_in.or(symbol).map(|text| (Kind::Symbol, text)),
        paper_symbol,
    ))
    .parse(input)
}

/// The tokens of `text`, the last of which is `End`.
pub fn tokens<'a>(file: usize, text: &'a str, errors: &mut Vec<Diagnostic>) -> Vec<Token<'a>> {
    let (mut tokens, mut rest) = (Vec::new(), text);
    while !rest.is_empty() && errors.len() <= limits::ERRORS {
        let start = text.len() - rest.len();
        let span = |from: usize, to: usize| Span { file, start: start + from, end: start + to };
        if let Ok((after, skipped)) = gap(rest) {
            let in_line = skipped.starts_with("//");
            let deceives = |character| is_deceptive(character) || in_line && may_show_as_line_end(character);
            if let Some((at, found)) = skipped.match_indices(deceives).next() {
                errors.push(advice::deceptive_character(found, span(at, at + found.len())));
            }
            rest = after;
        } else if is_conflict_marker(rest) && (start == 0 || text[..start].ends_with('\n')) {
            let error = Diagnostic::error("this is a merge conflict's marker").at(span(0, "<<<<<<<".len()), "");
            errors.push(error.help("keep the right lines, and delete the markers"));
            break;
        } else if rest.starts_with("/*") {
            errors.push(Diagnostic::error("this comment never ends").at(span(0, 2), "").help("close it with `*/`"));
            break;
        } else if let Ok((after, (kind, spelt))) = token(rest) {
            let written = span(0, rest.len() - after.len());
            errors.extend(if kind == Kind::Word { fault_in_name(spelt, written) } else { None });
            tokens.push(Token { kind, text: spelt, start: start as u32, end: written.end as u32 });
            rest = after;
        } else {
            errors.push(advice::stray_character(rest, span(0, rest.chars().next().map_or(0, char::len_utf8))));
            // Whatever else the line holds would only echo this error.
            rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
        }
    }
    let end = tokens.last().map_or(0, |last| last.end);
    tokens.push(Token { kind: Kind::End, text: "", start: end, end });
    tokens
}

fn fault_in_name(name: &str, span: Span) -> Option<Diagnostic> {
    if name.len() > limits::NAME && name.is_ascii() {
        return Some(Diagnostic::error(format!("this name is longer than {} characters", limits::NAME)).at(span, ""));
    }
    let foreign = name.chars().find(|character| !character.is_ascii())?;
    let error = Diagnostic::error("a name must be ASCII")
        .at(span, format!("`{foreign}` is U+{:04X}", u32::from(foreign)))
        .note("letters of different scripts can look alike, and two names never should")
        .help("use the letters A to Z and a to z, digits and `_`");
    Some(error)
}
