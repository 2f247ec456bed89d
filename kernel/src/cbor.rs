//! A strict reader for the part of deterministic CBOR (RFC 8949) that certificates use.
//!
//! Every item starts with a head. The top three bits of its first byte are the major type. The other five are a number
//! below 24, or say that the number follows in 1, 2, 4 or 8 bytes. The number is an integer's value, or a length.

use crate::fault::{Fault, Result, fail};

// The major types.
const UNSIGNED: u8 = 0;
const NEGATIVE: u8 = 1;
const BYTES: u8 = 2;
const TEXT: u8 = 3;
const ARRAY: u8 = 4;

pub const MAX_NAME_BYTES: usize = 255;

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    /// The bytes that are still to be read.
    pub rest: &'a [u8],
    /// Where `rest` ends in the file, so that a fault can give its offset.
    pub end: usize,
}

impl<'a> Reader<'a> {
    /// Fails at the present offset.
    #[expect(clippy::arithmetic_side_effects, reason = "`rest` lies within the file")]
    pub fn malformed<T>(&self, expected: &'static str) -> Result<T> {
        fail(Fault::Malformed { expected, offset: self.end - self.rest.len() })
    }

    /// Reads a head of the type `major`, and returns its number.
    #[inline(always)]
    fn head(&mut self, major: u8, expected: &'static str) -> Result<u64> {
        let Some((first, rest)) = self.rest.split_first().filter(|&(first, _)| first >> 5 == major) else {
            return self.malformed(expected);
        };
        match first & 0b1_1111 {
            number @ 0..24 => {
                self.rest = rest;
                Ok(number.into())
            }
            24 => self.long_head::<1>(24, expected),
            25 => self.long_head::<2>(1 << 8, expected),
            26 => self.long_head::<4>(1 << 16, expected),
            27 => self.long_head::<8>(1 << 32, expected),
            _ => self.malformed(expected),
        }
    }

    /// Reads a head whose number is in the `N` bytes after the first. A number below `least` has a shorter head.
    #[inline(always)]
    fn long_head<const N: usize>(&mut self, least: u64, expected: &'static str) -> Result<u64> {
        let Some((digits, rest)) = self.rest[1..].split_first_chunk::<N>() else { return self.malformed(expected) };
        let number = digits.iter().fold(0, |number, &digit| number << 8 | u64::from(digit));
        if number < least {
            return self.malformed("the shortest encoding of a number");
        }
        self.rest = rest;
        Ok(number)
    }

    /// Reads a natural number that is less than `bound`.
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
        let number = i64::try_from(self.head(major, EXPECTED)?).or_else(|_| start.malformed(EXPECTED))?;
        // A negative head with the number `n` stands for `-1 - n`, which is `!n`.
        Ok(if major == NEGATIVE { !number } else { number })
    }

    /// Reads the head of a string or an array. No item is shorter than a byte, so its length must fit in what is left.
    #[inline(always)]
    fn length(&mut self, major: u8, expected: &'static str) -> Result<usize> {
        match usize::try_from(self.head(major, expected)?) {
            Ok(length) if length <= self.rest.len() => Ok(length),
            _ => self.malformed("a length that fits in what is left"),
        }
    }

    /// Reads the head of an array, and returns the number of its items.
    #[inline(always)]
    pub fn array(&mut self) -> Result<usize> {
        self.length(ARRAY, "an array")
    }

    /// Reads the head of an array that must have `length` items.
    pub fn tuple(&mut self, length: usize, expected: &'static str) -> Result<()> {
        if self.array()? == length { Ok(()) } else { self.malformed(expected) }
    }

    /// Reads a whole array, with `item` for each of its items.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.array()?).map(|_| item(self)).collect()
    }

    #[expect(clippy::arithmetic_side_effects, reason = "`rest` lies within the file")]
    fn string(&mut self, major: u8, expected: &'static str) -> Result<Self> {
        let length = self.length(major, expected)?;
        let (content, rest) = self.rest.split_at(length);
        self.rest = rest;
        Ok(Reader { rest: content, end: self.end - rest.len() })
    }

    /// Reads a byte string, and returns a reader of its content.
    pub fn bytes(&mut self) -> Result<Self> {
        self.string(BYTES, "a byte string")
    }

    /// Reads a text string that matches `[A-Za-z_][A-Za-z0-9_.]*`. So a name can be printed without forging output.
    pub fn name(&mut self) -> Result<&'a str> {
        let text = self.string(TEXT, "a name")?;
        let is_plain = text.rest.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(byte));
        let starts_well = text.rest.first().is_some_and(|byte| byte.is_ascii_alphabetic() || *byte == b'_');
        match std::str::from_utf8(text.rest) {
            Ok(name) if is_plain && starts_well && name.len() <= MAX_NAME_BYTES => Ok(name),
            _ => text.malformed("a name of at most 255 ASCII letters, digits, `_` and `.`"),
        }
    }

    /// Requires that nothing is left.
    pub fn finish(self) -> Result<()> {
        if self.rest.is_empty() { Ok(()) } else { self.malformed("no more bytes") }
    }
}
