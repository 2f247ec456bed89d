//! Counts what macros and `#include` multiply, so that a short file cannot ask for endless work.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::limits;
use scopecert_base::source::Span;

use crate::lexer::Lexeme;

/// What one translation unit has used so far.
#[derive(Default)]
pub struct Budget {
    read_tokens: usize,
    macro_tokens: usize,
    macro_bytes: usize,
    inclusions: usize,
    included_bytes: usize,
}

impl Budget {
    /// Counts the tokens of a line that has been read.
    pub fn read(&mut self, line: &[Lexeme]) -> Result<(), Box<Diagnostic>> {
        let Some(last) = line.last() else { return Ok(()) };
        self.read_tokens += line.len();
        within(self.read_tokens, limits::READ_TOKENS, "tokens in a file and all that it includes", last.span)
    }

    /// Counts a token that the use of a macro at `span` reads as an argument, copies or makes.
    pub fn copy(&mut self, lexeme: &Lexeme, span: Span) -> Result<(), Box<Diagnostic>> {
        self.macro_tokens += 1;
        self.macro_bytes += lexeme.text.len();
        within(self.macro_tokens, limits::MACRO_TOKENS, "tokens in the expansions of macros", span)?;
        within(self.macro_bytes, limits::MACRO_BYTES, "bytes in the expansions of macros", span)
    }

    /// Counts the `#include` at `span`, which has `bytes` read.
    pub fn include(&mut self, bytes: usize, span: Span) -> Result<(), Box<Diagnostic>> {
        self.inclusions += 1;
        self.included_bytes += bytes;
        within(self.inclusions, limits::INCLUSIONS, "uses of `#include`", span)?;
        within(self.included_bytes, limits::INCLUDED_BYTES, "bytes of included text", span)
    }
}

/// An error at `span`, if there are more of `things` than their `limit`.
pub fn within(count: usize, limit: usize, things: &str, span: Span) -> Result<(), Box<Diagnostic>> {
    if count <= limit {
        return Ok(());
    }
    Err(Diagnostic::error(format!("there may be at most {limit} {things}")).at(span, "the limit is passed here").into())
}
