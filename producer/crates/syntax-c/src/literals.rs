//! The values of numbers, characters and strings (C11 6.4.4 and 6.4.5).

use std::iter::Peekable;
use std::num::IntErrorKind;
use std::str::Chars;

use scopecert_base::diagnostic::Diagnostic;

use crate::code::Rank;
use crate::token::Token;

/// A well-formed constant: its value, or what to call it if it is outside the subset.
pub type Literal<T> = Result<T, &'static str>;

/// A constant that is not well formed is an error.
type Decoded<T> = Result<Literal<T>, Box<Diagnostic>>;

/// An integer constant. An annotation may hold one that fits no type of C.
pub struct Integer {
    pub value: i128,
    pub is_decimal: bool,
    pub is_unsigned: bool,
    pub rank: Rank,
}

pub fn number(token: &Token) -> Decoded<Integer> {
    let text = &*token.text;
    let (radix, rest) = match text.get(..2) {
        Some("0x" | "0X") => (16, &text[2..]),
        Some("0b" | "0B") => (2, &text[2..]),
        _ if text.starts_with('0') => (8, text),
        _ => (10, text),
    };
    // An 8 or a 9 is taken for a digit in any radix, since `09.5` is well formed.
    let (digits, suffix) = rest.split_at(rest.find(|digit: char| !digit.is_digit(radix.max(10))).unwrap_or(rest.len()));
    if radix != 2 && is_fraction_or_exponent(suffix, radix) {
        return Ok(Err("floating point"));
    }
    let malformed = || error("this is not a well-formed number", token);
    let unsigned = suffix.strip_prefix(['u', 'U']).or_else(|| suffix.strip_suffix(['u', 'U']));
    let rank = match unsigned.unwrap_or(suffix) {
        "" => Rank::Int,
        "l" | "L" => Rank::Long,
        "ll" | "LL" => Rank::LongLong,
        _ => return malformed(),
    };
    match i128::from_str_radix(digits, radix) {
        Ok(value) => Ok(Ok(Integer { value, is_decimal: radix == 10, is_unsigned: unsigned.is_some(), rank })),
        Err(fault) if *fault.kind() == IntErrorKind::PosOverflow => Ok(Err("a constant of more than 127 bits")),
        Err(_) => malformed(),
    }
}

/// Whether what follows the first digits of a number makes it a floating constant.
fn is_fraction_or_exponent(suffix: &str, radix: u32) -> bool {
    let exponent = suffix.strip_prefix(if radix == 16 { ['p', 'P'] } else { ['e', 'E'] });
    let has_digit = |exponent: &str| exponent.trim_start_matches(['+', '-']).starts_with(|c: char| c.is_ascii_digit());
    suffix.starts_with('.') || exponent.is_some_and(has_digit)
}

pub fn character(token: &Token) -> Decoded<i8> {
    if !token.text.starts_with('\'') {
        return Ok(Err("a wide character constant"));
    }
    match unquote(token, &token.text, '\'')?.as_deref() {
        Ok([]) => error("this character constant is empty", token),
        Ok([byte]) => Ok(Ok(byte.cast_signed())),
        Ok(_) => Ok(Err("a constant of several characters")),
        Err(what) => Ok(Err(what)),
    }
}

pub fn string(token: &Token) -> Decoded<Vec<u8>> {
    let text = token.text.strip_prefix("u8").unwrap_or(&token.text);
    if text.starts_with('"') { unquote(token, text, '"') } else { Ok(Err("a wide string literal")) }
}

/// The bytes that `text`, which is `token` without its prefix, stands for.
fn unquote(token: &Token, text: &str, quote: char) -> Decoded<Vec<u8>> {
    let Some(inside) = text.strip_prefix(quote).and_then(|rest| rest.strip_suffix(quote)) else {
        return error("this literal has no closing quote", token);
    };
    // The bytes of such a character depend on how the file is encoded, which the tokens no longer show.
    let outside_ascii = Ok(Err("a character outside ASCII in a literal"));
    let mut bytes = Vec::new();
    let mut characters = inside.chars().peekable();
    while let Some(character) = characters.next() {
        let value = match character {
            '\\' if matches!(characters.peek(), Some('u' | 'U')) => return outside_ascii,
            '\\' => escape(&mut characters),
            _ if character.is_ascii() => Some(u32::from(character)),
            _ => return outside_ascii,
        };
        match value.map(u8::try_from) {
            Some(Ok(byte)) => bytes.push(byte),
            Some(Err(_)) => return error("an escape sequence in this literal does not fit in a byte", token),
            None => return error("this literal has an unknown escape sequence", token),
        }
    }
    Ok(Ok(bytes))
}

/// The value of an escape sequence, from just after its backslash. `\e` is gcc's.
fn escape(characters: &mut Peekable<Chars>) -> Option<u32> {
    if characters.peek()?.is_digit(8) {
        return digits(characters, 8, 3);
    }
    match characters.next()? {
        'x' => digits(characters, 16, usize::MAX),
        'a' => Some(0x07),
        'b' => Some(0x08),
        't' => Some(0x09),
        'n' => Some(0x0a),
        'v' => Some(0x0b),
        'f' => Some(0x0c),
        'r' => Some(0x0d),
        'e' => Some(0x1b),
        itself @ ('\'' | '"' | '?' | '\\') => Some(u32::from(itself)),
        _ => None,
    }
}

/// The value of the next digits, of which there must be one, and of which at most `most` are taken.
fn digits(characters: &mut Peekable<Chars>, radix: u32, most: usize) -> Option<u32> {
    let digits = std::iter::from_fn(|| characters.next_if(|digit| digit.is_digit(radix))?.to_digit(radix));
    digits.take(most).reduce(|value, digit| value.saturating_mul(radix).saturating_add(digit))
}

fn error<T>(message: &str, token: &Token) -> Decoded<T> {
    Err(Box::new(Diagnostic::error(message).at(token.span, "")))
}
