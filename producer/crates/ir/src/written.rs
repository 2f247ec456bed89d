//! A module as its user wrote it. For C that is not the text that the spans point into: see [`SourceMap`].
//!
//! [`SourceMap`]: crate::SourceMap

use std::path::Path;

use scopecert_base::diagnostic::{Diagnostic, Label, Position, position};
use scopecert_base::source::Span;

use crate::expr::VariableId;
use crate::module::Module;
use crate::source_map::Origin;

impl Module {
    pub fn is_c(&self) -> bool {
        self.source_map.is_some()
    }

    /// The file that was named.
    pub fn path(&self) -> &Path {
        &self.files[self.source_map.as_ref().map_or(0, |map| map.main_file)].path
    }

    /// The origins that contain `span`, from the smallest outwards. A `.scope` source has none.
    pub fn origins(&self, span: Span) -> impl Iterator<Item = &Origin> {
        self.source_map.iter().flat_map(move |map| map.around(span))
    }

    /// Where the user wrote what is at `span`. What is built in stays where it is.
    pub fn written(&self, span: Span) -> Span {
        self.origins(span).next().map_or(span, |origin| origin.source)
    }

    pub fn written_text(&self, span: Span) -> &str {
        self.text(self.written(span))
    }

    pub fn position(&self, span: Span) -> Position {
        position(&self.files, self.written(span))
    }

    /// Whether `span` is in a definition that comes with the translation of C, such as that of `malloc`.
    pub fn is_built_in(&self, span: Span) -> bool {
        self.is_c() && self.origins(span).next().is_none()
    }

    /// Whether what is at `span` means just what [`Self::written_text`] does. The test for a carry inside an unsigned
    /// sum does not, and neither does a check that was added.
    pub fn is_written(&self, span: Span) -> bool {
        let is_punctuation = |text: &str| text.bytes().all(|byte| b"(); \n".contains(&byte));
        let text = &self.files[span.file].text;
        let is_all_of = |origin: &Origin| {
            is_punctuation(&text[origin.range.start..span.start]) && is_punctuation(&text[span.end..origin.range.end])
        };
        !self.is_c() || self.origins(span).next().is_some_and(|origin| origin.check.is_none() && is_all_of(origin))
    }

    /// Whether the name that is declared at `span` is one that the translation has made up.
    pub fn is_made_up(&self, name: &str, span: Span) -> bool {
        name.starts_with('_') && self.source_map.as_ref().is_some_and(|map| map.name_at(span).is_none())
    }

    /// Whether a front end has added the variable, so that no message shows it.
    pub fn is_temporary(&self, variable: VariableId) -> bool {
        let variable = &self[variable];
        variable.name.is_empty() || self.is_made_up(&variable.name, variable.span)
    }

    /// The diagnostic with each label where the user wrote its subject. Labels in built-in definitions are dropped,
    /// unless there is no other. This may be applied more than once.
    pub fn located(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        let Some(map) = &self.source_map else { return diagnostic };
        let mut labels: Vec<Label> = Vec::new();
        for mut label in diagnostic.labels.iter().cloned() {
            label.span = self.written(label.span);
            let is_repeated = labels.iter().any(|other| other.span == label.span && other.message == label.message);
            if label.span.file >= map.main_file && !is_repeated {
                labels.push(label);
            }
        }
        if !labels.is_empty() {
            labels[0].primary |= labels.iter().all(|label| !label.primary);
            diagnostic.labels = labels;
        }
        diagnostic
    }
}
