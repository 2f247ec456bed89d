//! Which lines of a file count, given the `#if`, `#elif`, `#else` and `#endif` before them (C11 6.10.1).

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::limits;
use scopecert_base::source::Span;

use super::budget::within;
use crate::lexer::Lexeme;

/// The `#if` sections that are open in one file, the innermost last.
#[derive(Default)]
pub struct Groups(Vec<Section>);

struct Section {
    start: Span,
    state: State,
    has_else: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// No condition has held so far.
    Waiting,
    /// The lines of the present group count.
    Taken,
    /// An earlier group was taken.
    Done,
    /// The whole section lies in a skipped group.
    Buried,
}

impl Groups {
    pub fn is_skipping(&self) -> bool {
        self.0.last().is_some_and(|section| section.state != State::Taken)
    }

    /// Whether the innermost section lies in a skipped group, so that its directives are only counted.
    pub fn is_buried(&self) -> bool {
        self.0.last().is_some_and(|section| section.state == State::Buried)
    }

    /// Whether the condition of the group that has just begun is to be evaluated.
    pub fn is_waiting(&self) -> bool {
        self.0.last().is_some_and(|section| section.state == State::Waiting)
    }

    /// Begins a section and its first group, which is skipped unless [`Self::take`] follows.
    pub fn open(&mut self, directive: &Lexeme) -> Result<(), Box<Diagnostic>> {
        let state = if self.is_skipping() { State::Buried } else { State::Waiting };
        self.0.push(Section { start: directive.span, state, has_else: false });
        within(self.0.len(), limits::IF_DEPTH, "levels of `#if`", directive.span)
    }

    /// Begins the group of an `#elif` or an `#else`, which is skipped unless [`Self::take`] follows.
    pub fn next(&mut self, directive: &Lexeme) -> Result<(), Box<Diagnostic>> {
        let section = self.0.last_mut().ok_or_else(|| unmatched(directive))?;
        if section.has_else {
            let error = directive.error(format!("`#{}` cannot follow `#else`", directive.text));
            return Err(error.also(section.start, "the section starts here").into());
        }
        section.has_else = directive.is_word("else");
        if section.state == State::Taken {
            section.state = State::Done;
        }
        Ok(())
    }

    /// The condition of the group that has just begun holds.
    pub fn take(&mut self) {
        if let Some(section) = self.0.last_mut() {
            section.state = State::Taken;
        }
    }

    pub fn close(&mut self, directive: &Lexeme) -> Result<(), Box<Diagnostic>> {
        self.0.pop().ok_or_else(|| unmatched(directive))?;
        Ok(())
    }

    /// The file has ended.
    pub fn finish(&self) -> Result<(), Box<Diagnostic>> {
        let Some(section) = self.0.last() else { return Ok(()) };
        Err(Diagnostic::error("this conditional has no `#endif` in its file").at(section.start, "").into())
    }
}

fn unmatched(directive: &Lexeme) -> Diagnostic {
    directive.error(format!("this `#{}` has no `#if` in its file", directive.text))
}
