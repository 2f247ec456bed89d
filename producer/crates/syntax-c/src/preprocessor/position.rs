//! The values of `__LINE__` and `__FILE__`. `#line` changes these, and never the spans of tokens.

use std::path::Path;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;

use crate::lexer::Lexeme;
use crate::token::TokenKind;

/// The presumed name and line numbers of a file that is being read (C11 6.10.4).
pub struct Presumed {
    /// The offset of each line break.
    breaks: Vec<usize>,
    /// What `#line` has added to the real numbers.
    shift: i64,
    /// The name as a string literal. It has no folder, so that no certificate depends on where its source was.
    pub name: String,
}

impl Presumed {
    pub fn new(path: &Path, text: &str) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        Presumed {
            breaks: text.match_indices('\n').map(|(offset, _)| offset).collect(),
            shift: 0,
            name: format!("\"{}\"", escape(&name)),
        }
    }

    pub fn line(&self, offset: usize) -> i64 {
        self.breaks.partition_point(|&line_break| line_break < offset) as i64 + 1 + self.shift
    }

    /// Obeys the `#line` at `span`, whose line ends at the offset `end`.
    pub fn renumber(&mut self, operands: &[Lexeme], span: Span, end: usize) -> Result<(), Box<Diagnostic>> {
        let malformed = || {
            let message = format!("`#line` takes a number from 1 to {}, and then perhaps a name in quotes", i32::MAX);
            Diagnostic::error(message).at(span, "").into()
        };
        let number = match operands {
            [number] => number,
            [number, name] if name.is(TokenKind::String) && name.text.starts_with('"') => {
                let last_part = name.text[1..].rsplit('/').next().unwrap_or_default();
                self.name = format!("\"{last_part}");
                number
            }
            _ => return Err(malformed()),
        };
        let Ok(number @ 1..) = number.text.parse::<i32>() else { return Err(malformed()) };
        self.shift += i64::from(number) - (self.line(end) + 1);
        Ok(())
    }
}

/// `text` as it is written within a string literal.
pub fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
}
