//! Integer, character and string constants (C11 6.4.4, 6.4.5), and constant expressions (6.6).

use super::generator::{Expression, Generator, level};
use super::types::Integer;

const SUFFIXES: [&str; 16] = ["", "", "", "", "", "", "", "", "u", "U", "l", "L", "ul", "LU", "ll", "uLL"];

/// What may stand between quotes. No escape here grows longer by what follows it.
const CHARACTERS: [&str; 16] =
    ["a", "Z", " ", "~", "/", "*", r"\n", r"\t", r"\a", r"\\", r"\'", r#"\""#, r"\?", r"\177", r"\200", r"\377"];
const LAST_CHARACTERS: [&str; 5] = [r"\0", r"\12", r"\x7f", r"\x80", r"\xFf"];

const MACROS: &str = "CHAR_BIT CHAR_MIN CHAR_MAX SCHAR_MIN UCHAR_MAX SHRT_MIN SHRT_MAX USHRT_MAX INT_MIN INT_MAX \
    UINT_MAX LONG_MIN LONG_MAX ULONG_MAX LLONG_MIN LLONG_MAX ULLONG_MAX INT8_MIN UINT8_MAX INT16_MAX UINT16_MAX \
    INT32_MIN UINT32_MAX INT64_MIN INT64_MAX UINT64_MAX SIZE_MAX PTRDIFF_MAX UINT8_C(7) UINT32_C(7) INT64_C(7) \
    UINT64_C(7) true false";

impl Generator {
    /// A number in any base, with any suffix that gives it a type.
    pub fn spelt(&mut self, value: u64) -> String {
        let suffix = self.pick(&SUFFIXES);
        match self.random.u32(..8) {
            0 => format!("0{value:o}{suffix}"),
            1 => format!("0x{value:x}{suffix}"),
            2 => format!("0X{value:X}{suffix}"),
            _ if i64::try_from(value).is_err() => format!("{value}u"),
            _ => format!("{value}{suffix}"),
        }
    }

    pub fn literal_below(&mut self, limit: usize) -> Expression {
        let value = self.random.u64(..limit as u64);
        Expression::atom(self.spelt(value))
    }

    pub fn literal(&mut self) -> Expression {
        match self.random.u32(..12) {
            0 => Expression::atom(format!("'{}'", self.pick(&[&CHARACTERS[..], &LAST_CHARACTERS].concat()))),
            1 => Expression::atom(self.pick(&Vec::from_iter(MACROS.split_whitespace()))),
            2 if !self.enumerators.is_empty() => Expression::atom(self.pick(&self.enumerators.clone())),
            3..=5 => {
                let power = 1_u128 << self.pick(&[7, 8, 15, 16, 31, 31, 32, 32, 63, 64]);
                let value = power - self.random.u128(..3);
                Expression::atom(self.spelt(u64::try_from(value).unwrap_or(u64::MAX)))
            }
            6 => {
                let value = self.random.u64(..) >> self.random.u32(..64);
                Expression::atom(self.spelt(value))
            }
            _ => self.literal_below(10),
        }
    }

    /// A value that can be converted to the type without a fault. It is often at an end of the type's range.
    pub fn fitting(&mut self, ty: &Integer) -> Expression {
        let most = u64::MAX >> (64 - 8 * ty.bytes + u32::from(ty.is_signed));
        let value = match self.random.u32(..4) {
            0 => most - self.random.u64(..2),
            1 => self.random.u64(..=most),
            _ => self.random.u64(..10),
        };
        match self.random.u32(..6) {
            0 if ty.is_signed => Expression { level: level::UNARY, ..Expression::atom(format!("-{value}")) },
            1 if ty.is_signed => Expression::atom(format!("(-{value} - 1)")),
            _ => Expression::atom(self.spelt(value)),
        }
    }

    /// A string of so many characters, sometimes as two that are joined.
    pub fn string(&mut self, length: usize) -> String {
        let mut text = String::from('"');
        for _ in 0..length {
            text += &if self.one_in(8) {
                format!("{}\" \"", self.pick(&LAST_CHARACTERS))
            } else {
                self.pick(&CHARACTERS).to_owned()
            };
        }
        text + "\""
    }

    /// A constant expression from 0 to 63, whose operators cannot fault.
    pub fn small_constant(&mut self) -> String {
        format!("{} % 61u & 63", self.constant(2))
    }

    fn constant(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self.literal().text;
        }
        let left = self.constant(depth - 1);
        let right = self.constant(depth - 1);
        match self.random.u32(..7) {
            0 => format!("(({}){left})", self.pick(&["_Bool", "unsigned char", "uint16_t", "unsigned"])),
            1 => format!("({}{left})", self.pick(&["~", "!", "sizeof "])),
            2 => format!("({} ? {left} : {right})", self.literal().text),
            3 => format!("((unsigned long){left} {} {right})", self.pick(&["+", "-", "*"])),
            4 => format!("({left} {} 7)", self.pick(&["/", "%"])),
            _ => format!("({left} {} {right})", self.pick(&["&", "|", "^", "<", ">=", "==", "&&", "||"])),
        }
    }
}
