//! The values of integer and character constants in an `#if` (C11 6.4.4.1, 6.4.4.4 and 6.10.1p4).

/// An `intmax_t` or a `uintmax_t`. The `number` is always within the range of its type.
#[derive(Clone, Copy)]
pub struct Value {
    pub number: i128,
    pub is_unsigned: bool,
}

impl Value {
    pub fn signed(number: impl Into<i128>) -> Self {
        Value { number: number.into(), is_unsigned: false }
    }

    /// `number`, modulo 2⁶⁴.
    pub fn unsigned(number: i128) -> Self {
        Value { number: i128::from(number as u64), is_unsigned: true }
    }
}

/// The value of `text`, if it is an integer constant that has a type.
pub fn integer(text: &str) -> Option<Value> {
    let digits = text.trim_end_matches(['u', 'U', 'l', 'L']);
    let suffix = &text[digits.len()..];
    let size = suffix.strip_prefix(['u', 'U']).or(suffix.strip_suffix(['u', 'U']));
    if !["", "l", "L", "ll", "LL"].contains(&size.unwrap_or(suffix)) {
        return None;
    }
    let (radix, digits) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &digits[2..]),
        [b'0', ..] => (8, digits),
        _ => (10, digits),
    };
    let number = u64::from_str_radix(digits, radix).ok()?;
    match i64::try_from(number) {
        Ok(number) if size.is_none() => Some(Value::signed(number)),
        Err(_) if size.is_none() && radix == 10 => None,
        _ => Some(Value::unsigned(number.into())),
    }
}

/// The value of the character constant `text`, if it has no prefix and stands for one byte. A `char` is signed.
pub fn character(text: &str) -> Option<Value> {
    let inside = text.strip_prefix('\'')?.strip_suffix('\'')?;
    let byte = match inside.as_bytes() {
        [byte] | [b'\\', byte @ (b'\\' | b'\'' | b'"' | b'?')] => *byte,
        [b'\\', b'x', first, ..] if first.is_ascii_hexdigit() => u8::from_str_radix(&inside[2..], 16).ok()?,
        [b'\\', b'0'..=b'7', rest @ ..] if rest.len() <= 2 => u8::from_str_radix(&inside[1..], 8).ok()?,
        // These seven have consecutive codes.
        [b'\\', letter] => b'\x07' + b"abtnvfr".iter().position(|known| known == letter)? as u8,
        _ => return None,
    };
    Some(Value::signed(byte as i8))
}
