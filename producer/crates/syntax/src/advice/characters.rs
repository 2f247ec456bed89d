//! The errors for stray tokens, and for characters that deceive a reader.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::limits;
use scopecert_base::source::Span;
use scopecert_base::text::is_conflict_marker;

use crate::words::is_word_part;

/// The error for the stray token `text`, which is at `span`.
pub fn stray_token(text: &str, span: Span) -> Diagnostic {
    let first_bytes = |length: usize| Span { end: span.start + length, ..span };
    if is_conflict_marker(text) {
        Diagnostic::error("this is a merge conflict's marker")
            .at(first_bytes("<<<<<<<".len()), "")
            .help("keep the right lines, and delete the markers")
    } else if text.starts_with("/*") {
        Diagnostic::error("this comment never ends").at(first_bytes("/*".len()), "").help("close it with `*/`")
    } else if text.starts_with(is_word_part) {
        forbidden_name(text, span)
    } else {
        stray_character(text, first_bytes(text.chars().next().map_or(0, char::len_utf8)))
    }
}

/// The error for a word that is not ASCII, or else is too long.
fn forbidden_name(name: &str, span: Span) -> Diagnostic {
    match name.chars().find(|character| !character.is_ascii()) {
        Some(foreign) => Diagnostic::error("a name must be ASCII")
            .at(span, format!("`{foreign}` is U+{:04X}", u32::from(foreign)))
            .note("letters of different scripts can look alike, and two names never should")
            .help("use the letters A to Z and a to z, digits and `_`"),
        None => Diagnostic::error(format!("this name is longer than {} characters", limits::NAME)).at(span, ""),
    }
}

/// The error for the first character of `text`, which starts no token.
fn stray_character(text: &str, span: Span) -> Diagnostic {
    let character = text.chars().next().unwrap_or_default();
    let help = match character {
        '"' => return Diagnostic::error("this path has no closing `\"` on its line").at(span, ""),
        '\u{fffd}' => {
            return Diagnostic::error("this is not UTF-8")
                .at(span, "")
                .note("only comments may be in a legacy encoding")
                .help("save the file as UTF-8, or write this in ASCII");
        }
        '#' if text.starts_with("#include") => Some("write `import \"file.scope\";`"),
        '#' if text.starts_with("#define") => Some("write `const N = 100;`"),
        '#' => Some("a comment starts with `//`"),
        '\'' | '’' | '′' => Some("a name has no prime, and a path stands in double quotes"),
        '‘' | '“' | '”' | '„' => Some("a path stands in straight double quotes: \"list.scope\""),
        '\u{1b}' => Some("it starts a terminal's colour code: copy the text again, without colours"),
        '~' => Some("negation is `!` or `not`"),
        '–' | '—' | '‐' | '‑' => Some("write the ASCII `-`"),
        '×' | '·' | '∗' => Some("write the ASCII `*`"),
        '⟹' => Some("write `==>` or `⇒`"),
        '⟺' | '↔' => Some("write `<==>` or `⇔`"),
        '⊂' => Some("write `subset` or `⊆`"),
        '\u{300}'..='\u{36f}' => Some("a name must be ASCII, without accents"),
        '\u{37e}' | '\u{ff01}'..='\u{ff5e}' => Some("it only looks like an ASCII character: type that one"),
        _ => None,
    };
    let shown =
        if character.is_ascii_graphic() { format!("`{character}`") } else { format!("U+{:04X}", u32::from(character)) };
    Diagnostic::error(format!("unexpected character {shown}")).at(span, "").maybe_help(help)
}

/// The error for a blank or a comment, `text` at `span`, if an editor may show it otherwise than it is read.
pub fn deceptive_character(text: &str, span: Span) -> Option<Diagnostic> {
    let is_line_comment = text.starts_with("//");
    let deceives = |character: char| match character {
        // The line and paragraph separators, and the marks that change the direction of writing.
        '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => true,
        // Some editors start a new line at these, where the comment goes on.
        '\u{b}' | '\u{c}' | '\u{85}' => is_line_comment,
        _ => false,
    };
    let (offset, found) = text.char_indices().find(|&(_, character)| deceives(character))?;
    let start = span.start + offset;
    let message = format!("the invisible character U+{:04X} changes how this line is shown", u32::from(found));
    let error = Diagnostic::error(message)
        .at(Span { start, end: start + found.len_utf8(), ..span }, "")
        .note("it can make a comment look like code, or code like a comment")
        .help("delete it");
    Some(error)
}
