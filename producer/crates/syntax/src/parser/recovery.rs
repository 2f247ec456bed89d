//! Reports syntax errors, and goes on after them.
//!
//! Each statement, clause and header is read by [`Parser::recovering`], and gives at most one error. The tokens of a
//! broken construct are read again to skip them, but only after an error, and `limits::ERRORS` bounds those. So parsing
//! takes linear time.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::limits;

use super::cursor::{Parsed, Parser};
use super::skipping::Construct;
use crate::advice;
use crate::tree::SyntaxKind;

impl Parser<'_> {
    /// Runs `rule`, which reads one `construct`. If that fails, reports the error and puts the construct's tokens in
    /// an `Error` node, except for those that the rule has [kept](Self::keep).
    pub fn recovering<T>(&mut self, construct: Construct, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Option<T> {
        let start = self.position;
        self.keep();
        let error = match rule(self) {
            Ok(value) => return Some(value),
            Err(error) => *error,
        };
        if self.guessed_start != Some(start) {
            self.report(error);
        }
        self.rewind(self.kept);
        self.skip(construct, start);
        None
    }

    /// Reports `error`, and skips the `construct` that starts at the next token.
    pub fn reject(&mut self, construct: Construct, error: Diagnostic) {
        self.recovering::<()>(construct, |_| Err(error.into()));
    }

    /// Declares that what has been read of the current construct is sure, whatever error follows.
    pub fn keep(&mut self) {
        self.kept = self.mark();
    }

    /// Puts what is left of the broken `construct` that starts at position `start` in an `Error` node.
    pub fn skip(&mut self, construct: Construct, start: usize) {
        let end = if self.has_given_up() {
            self.tokens.end()
        } else {
            self.tokens.end_of_broken(construct, start, self.open_blocks)
        };
        let first_skipped = self.mark();
        let is_one_token = end == start + 1;
        let mut open_braces = 0;
        while self.position < end && !self.at_end() {
            let token = self.advance();
            match token.text {
                "{" => open_braces += 1,
                "}" => open_braces -= 1,
                _ => {
                    // Stray text may hide a `}`. A stray character or a lone token, where one could stand, may be a
                    // slip for it.
                    let is_slip = token.kind == SyntaxKind::Stray || (is_one_token && token.text != ";");
                    let could_be_brace = is_slip && (self.peek().starts_line || self.at("else"));
                    self.braces_in_doubt |= could_be_brace || (token.kind.is_stray() && token.text.contains('}'));
                }
            }
        }
        self.braces_in_doubt |= open_braces != 0;
        self.finish(first_skipped, SyntaxKind::Error);
        self.resumed_at = Some(self.position);
    }

    /// Records an error, unless the one before it was at the same place.
    pub fn report(&mut self, mut error: Diagnostic) {
        // No rule expects a stray token, and what is wrong with the token says more than what was expected.
        if self.peek().kind.is_stray() && error.span() == Some(self.here()) {
            error = advice::characters::stray_token(self.peek().text, self.here());
        }
        let is_repeated = self.errors.last().is_some_and(|last| last.span() == error.span());
        if !is_repeated && !self.has_given_up() {
            self.errors.push(error);
        }
    }

    /// Records an error about something that is missing here, unless it may be in the text that was just skipped.
    pub fn report_missing(&mut self, error: Diagnostic) {
        if self.resumed_at != Some(self.position) {
            self.report(error);
        }
    }

    /// Whether there are more errors than a run reports. The next error then skips all the rest of the file.
    pub fn has_given_up(&self) -> bool {
        self.errors.len() > limits::ERRORS
    }

    /// How many more `}` the rest of the item has than its blocks need. It is negative if some are missing.
    pub fn spare_closing_braces(&self) -> isize {
        self.tokens.net_closing_braces(self.position) - self.open_blocks as isize
    }
}
