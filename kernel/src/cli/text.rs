//! Turns bytes into text. Locks and sources are decoded here, from whatever encoding and line ends an editor gave them.

use crate::certificate::MAGIC;

/// Git LFS leaves a short text that starts like this in place of a file that it has not fetched.
pub(super) const LFS_POINTER: &[u8] = b"version https://git-lfs.github.com/spec/";
pub(super) const LFS_ADVICE: &str = "it is a Git LFS pointer, not the file itself; `git lfs pull` fetches that";

/// Fails with the reason why the bytes are no text. `wanted` says what they should be, as in "a lock file".
pub fn decode(bytes: &[u8], wanted: &str) -> Result<String, String> {
    // Without a byte-order mark, the zero bytes of a leading ASCII character give the encoding away.
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => utf32(bytes, u32::from_be_bytes)?,
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ if bytes.starts_with(&MAGIC) => return Err(format!("it is a certificate, and {wanted} is needed")),
        _ if bytes.starts_with(LFS_POINTER) => return Err(LFS_ADVICE.to_owned()),
        _ => utf8_or_legacy(bytes),
    };
    let text = normalise(&text);
    match text.split_once('\0') {
        Some((before, _)) => Err(format!("it is not text: line {} holds a zero byte", before.split('\n').count())),
        None => Ok(text),
    }
}

/// The bytes in lower-case hexadecimal, which is how a digest is shown.
pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Whether `line` is one of those that git puts around a conflict, such as `<<<<<<< HEAD`.
pub fn is_conflict_marker(line: &str) -> bool {
    ["<<<<<<<", "|||||||", "=======", ">>>>>>>"].iter().any(|marker| line.starts_with(marker))
}

/// Drops the byte-order mark and the end-of-file mark of DOS, and makes every line end `\n`.
pub fn normalise(text: &str) -> String {
    text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n")
}

/// No code page is guessed. What is not UTF-8 becomes U+FFFD, which a comment may hold and code may not.
fn utf8_or_legacy(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        // The Windows and ISO 8859 code pages agree on the no-break space.
        text.extend(chunk.invalid().iter().map(|&byte| if byte == 0xa0 { '\u{a0}' } else { '\u{fffd}' }));
    }
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, &'static str> {
    let (units, []) = bytes.as_chunks() else { return Err("it starts as UTF-16, but ends in half a character") };
    Ok(String::from_utf16_lossy(&units.iter().copied().map(unit).collect::<Vec<_>>()))
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, &'static str> {
    let (units, []) = bytes.as_chunks() else { return Err("it starts as UTF-32, but ends in part of a character") };
    Ok(units.iter().map(|&bytes| char::from_u32(unit(bytes)).unwrap_or('\u{fffd}')).collect())
}
