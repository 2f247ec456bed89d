//! Splits text into tokens.
//!
//! Every byte lies in exactly one token, so lexing cannot fail. What is no token of the language becomes a stray
//! token, which the parser reports when it gets there.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while, take_while1};
use nom::character::complete::{anychar, char, satisfy};
use nom::combinator::{not, rest, value};
use nom::{IResult, Parser};
use scopecert_base::limits;
use scopecert_base::text::is_conflict_marker;

use crate::tree::SyntaxKind;
use crate::words::{ascii_spelling, is_word_part, paper_symbol};

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: SyntaxKind,
    /// As it was written, except that a symbol of the paper is spelt in ASCII.
    pub text: &'a str,
    /// The offset of its first byte.
    pub start: u32,
    /// The offset after its last byte.
    pub end: u32,
    /// Whether only blanks and comments stand between the start of a line and this token.
    pub starts_line: bool,
    /// Whether it is in the first column, where people start items.
    pub at_margin: bool,
}

/// A symbol comes before its prefixes. Some belong to other languages, and are here to be explained.
const SYMBOLS: &[&str] = &[
    "(", ")", "{", "}", "[", "]", ",", ";", "<==>", "<=>", "==>", "===", "|->", "::", ":=", "==", "!=", "<=", ">=",
    "&&", "||", "->", "++", "=>", "+=", "-=", "*=", "/=", "<>", "..", ":", ".", "?", "<", ">", "=", "+", "-", "*", "/",
    "%", "\\", "^", "!", "&", "|",
];

/// All the tokens of `text`, blanks and comments included.
pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut start = 0;
    let mut starts_line = true;
    while start < text.len() {
        let input = &text[start..];
        let at_margin = start == 0 || text[..start].ends_with('\n');
        let lexed = if at_margin && is_conflict_marker(input) { merge_conflict(input) } else { token(input) };
        let (after, kind) = lexed.expect("any character is at least a stray token");
        let end = text.len() - after.len();
        let written = &text[start..end];
        let spelt = if kind.is_trivia() { written } else { ascii_spelling(written) };
        tokens.push(Token { kind, text: spelt, start: start as u32, end: end as u32, starts_line, at_margin });
        starts_line = kind.is_trivia() && (starts_line || written.contains('\n'));
        start = end;
    }
    tokens
}

/// The text after a token, and the token's kind.
type Lexed<'a> = IResult<&'a str, SyntaxKind, ()>;

fn token(input: &str) -> Lexed<'_> {
    alt((blank, number, word, comment, quoted_text, symbol, stray)).parse(input)
}

fn blank(input: &str) -> Lexed<'_> {
    // The last three have no width, and come along when text is copied from a page.
    let is_blank = |found: char| found.is_whitespace() || matches!(found, '\u{feff}' | '\u{200b}' | '\u{2060}');
    value(SyntaxKind::Blank, take_while1(is_blank)).parse(input)
}

/// A number runs on through letters, so that `0xff` and `2n` are refused as a whole.
fn number(input: &str) -> Lexed<'_> {
    value(SyntaxKind::Number, (satisfy(|first| first.is_ascii_digit()), take_while(is_word_part))).parse(input)
}

fn word(input: &str) -> Lexed<'_> {
    let (after, word) = take_while1(is_word_part).parse(input)?;
    let is_allowed = word.is_ascii() && word.len() <= limits::NAME;
    Ok((after, if is_allowed { SyntaxKind::Word } else { SyntaxKind::Stray }))
}

fn comment(input: &str) -> Lexed<'_> {
    alt((
        value(SyntaxKind::Comment, (tag("//"), rest_of_line)),
        value(SyntaxKind::Comment, (tag("/*"), take_until("*/"), tag("*/"))),
        value(SyntaxKind::StrayText, (tag("/*"), rest)),
    ))
    .parse(input)
}

fn quoted_text(input: &str) -> Lexed<'_> {
    value(SyntaxKind::Text, (char('"'), take_till(|found| matches!(found, '"' | '\n')), char('"'))).parse(input)
}

fn symbol(input: &str) -> Lexed<'_> {
    let not_in = (tag("!in"), not(satisfy(is_word_part)));
    // `∀` is the word `forall`, and `≤` is the symbol `<=`.
    let kind_of = |spelt: &str| if spelt.starts_with(is_word_part) { SyntaxKind::Word } else { SyntaxKind::Symbol };
    alt((value(SyntaxKind::Symbol, not_in), ascii_symbol, anychar.map_opt(paper_symbol).map(kind_of))).parse(input)
}

fn ascii_symbol(input: &str) -> Lexed<'_> {
    let after = SYMBOLS.iter().find_map(|symbol| input.strip_prefix(symbol)).ok_or(nom::Err::Error(()))?;
    Ok((after, SyntaxKind::Symbol))
}

/// What follows a `#` or an unmatched `"` is not meant as code, so it would only give more errors.
fn stray(input: &str) -> Lexed<'_> {
    let line = (alt((char('#'), char('"'))), rest_of_line);
    alt((value(SyntaxKind::StrayText, line), value(SyntaxKind::Stray, anychar))).parse(input)
}

/// From a conflict's marker to the end of the conflict. Neither side is read, because the two would clash.
fn merge_conflict(input: &str) -> Lexed<'_> {
    // The search stops at the next line that opens or closes a conflict, so no text is searched twice.
    let mut lines = input.match_indices('\n').map(|(newline, _)| &input[newline + 1..]);
    let next_marker = lines.find(|line| line.starts_with("<<<<<<<") || line.starts_with(">>>>>>>"));
    match next_marker {
        Some(line) if line.starts_with('<') => Ok((line, SyntaxKind::StrayText)),
        Some(line) => value(SyntaxKind::StrayText, rest_of_line).parse(line),
        None => Ok(("", SyntaxKind::StrayText)),
    }
}

fn rest_of_line(input: &str) -> IResult<&str, &str, ()> {
    take_till(|found| found == '\n').parse(input)
}
