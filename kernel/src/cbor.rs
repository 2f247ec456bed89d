//! A strict reader for the part of deterministic CBOR that certificates use.

use crate::fault::{Fault, Result, fail};

const UNSIGNED: u8 = 0;
const NEGATIVE: u8 = 1;
const BYTES: u8 = 2;
const TEXT: u8 = 3;
const ARRAY: u8 = 4;

pub const MAX_NAME_BYTES: usize = 255;

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub rest: &'a [u8],
    /// Where `rest` ends in the file, so that a fault can give its offset.
    pub end: usize,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    #[expect(clippy::arithmetic_side_effects, reason = "`rest` lies within the file")]
    pub fn malformed<T>(&self, expected: &'static str) -> Result<T> {
        fail(Fault::Malformed { expected, offset: self.end - self.rest.len() })
    }

    #[inline(always)]
    fn head(&mut self, major: u8, expected: &'static str) -> Result<u64> {
        // A head of another major type wraps or overshoots, and so matches no arm.
        let short = self.rest.first().map(|first| first.wrapping_sub(major << 5));
        let (value, least, rest) = match (short, self.rest) {
            (Some(value @ 0..24), [_, rest @ ..]) => (value.into(), 0, rest),
            (Some(24), &[_, a, ref rest @ ..]) => (a.into(), 24, rest),
            (Some(25), &[_, a, b, ref rest @ ..]) => (u16::from_be_bytes([a, b]).into(), 1 << 8, rest),
            _ => long_head(short, self.rest).map_or_else(|| self.malformed(expected), Ok)?,
        };
        if value < least {
            return self.malformed("the shortest encoding of a number");
        }
        self.rest = rest;
        Ok(value)
    }

    /// A number less than `bound`.
    #[inline(always)]
    pub fn below(&mut self, bound: usize, expected: &'static str) -> Result<usize> {
        let start = *self;
        match usize::try_from(self.head(UNSIGNED, expected)?) {
            Ok(value) if value < bound => Ok(value),
            _ => start.malformed(expected),
        }
    }

    #[inline(always)]
    pub fn integer(&mut self) -> Result<i64> {
        const EXPECTED: &str = "an integer of 64 bits";
        let start = *self;
        let major = if self.rest.first().is_some_and(|first| first >> 5 == NEGATIVE) { NEGATIVE } else { UNSIGNED };
        let value = i64::try_from(self.head(major, EXPECTED)?).or_else(|_| start.malformed(EXPECTED))?;
        Ok(if major == NEGATIVE { !value } else { value })
    }

    /// No item is shorter than a byte, so a declared length never exceeds what is left.
    #[inline(always)]
    fn length(&mut self, major: u8, expected: &'static str) -> Result<usize> {
        match usize::try_from(self.head(major, expected)?) {
            Ok(length) if length <= self.rest.len() => Ok(length),
            _ => self.malformed("a length that fits in what is left"),
        }
    }

    #[inline(always)]
    pub fn array(&mut self) -> Result<usize> {
        self.length(ARRAY, "an array")
    }

    pub fn tuple(&mut self, length: usize, expected: &'static str) -> Result<()> {
        if self.array()? == length { Ok(()) } else { self.malformed(expected) }
    }

    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.array()?).map(|_| item(self)).collect()
    }

    #[inline(always)]
    #[expect(clippy::arithmetic_side_effects, reason = "`rest` lies within the file")]
    fn string(&mut self, major: u8, expected: &'static str) -> Result<Self> {
        let length = self.length(major, expected)?;
        let (content, rest) = self.rest.split_at(length);
        self.rest = rest;
        Ok(Reader { rest: content, end: self.end - rest.len() })
    }

    /// A reader of the content of a byte string.
    pub fn bytes(&mut self) -> Result<Self> {
        self.string(BYTES, "a byte string")
    }

    /// Names are printed as they are, so they hold nothing that could forge output.
    #[inline(always)]
    pub fn name(&mut self) -> Result<&'a str> {
        let text = self.string(TEXT, "a name")?;
        let plain = text.rest.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(byte));
        let starts_well = text.rest.first().is_some_and(|byte| byte.is_ascii_alphabetic() || *byte == b'_');
        match std::str::from_utf8(text.rest) {
            Ok(name) if plain && starts_well && name.len() <= MAX_NAME_BYTES => Ok(name),
            _ => text.malformed("a name of at most 255 ASCII letters, digits, `_` and `.`"),
        }
    }

    pub fn finish(self) -> Result<()> {
        if self.rest.is_empty() { Ok(()) } else { self.malformed("no more bytes") }
    }
}

/// The value of a head of five or nine bytes, the least that needs so many, and what follows it.
/// Kept apart, so that the common heads are told by comparisons and not by a table of jumps.
#[inline(never)]
fn long_head(short: Option<u8>, bytes: &[u8]) -> Option<(u64, u64, &[u8])> {
    match (short?, bytes.get(1..)?) {
        (26, rest) => rest.split_first_chunk().map(|(&value, rest)| (u32::from_be_bytes(value).into(), 1 << 16, rest)),
        (27, rest) => rest.split_first_chunk().map(|(&value, rest)| (u64::from_be_bytes(value), 1 << 32, rest)),
        _ => None,
    }
}
