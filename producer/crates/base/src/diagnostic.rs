//! Messages about places in source files, for a terminal and as JSON.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use serde::Serialize;
use serde_json::{Value, json};

use crate::source::{SourceFile, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    /// A doubt that could not be settled. Unlike a warning, it may be about a source with nothing wrong.
    Note,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub message: String,
    /// Whether the fault is here, and not just something that explains it.
    pub primary: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub labels: Vec<Label>,
    /// Why it is a fault.
    pub notes: Vec<String>,
    /// What to do about it.
    pub help: Vec<String>,
}

/// A span as an editor counts: lines and characters from 1, with the end excluded.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Position {
    pub path: String,
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
    /// Byte offsets in the decoded text: UTF-8, with no byte-order mark and `\n` for each line end.
    pub start: usize,
    pub end: usize,
}

pub fn position(files: &[SourceFile], span: Span) -> Position {
    let SourceFile { path, text } = &files[span.file];
    let ((line, column), (end_line, end_column)) = (line_and_column(text, span.start), line_and_column(text, span.end));
    Position { path: path.display().to_string(), line, column, end_line, end_column, start: span.start, end: span.end }
}

fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let start = line_start(text, offset);
    (text[..start].matches('\n').count() + 1, text[start..offset].chars().count() + 1)
}

fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind('\n').map_or(0, |newline| newline + 1)
}

/// A file's name may hold characters that a terminal would obey.
fn printable(text: &str) -> String {
    text.replace(|character: char| character.is_control() && character != '\n', "\u{fffd}")
}

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Self {
        let (labels, notes, help) = Default::default();
        Diagnostic { severity: Severity::Error, message: message.into(), labels, notes, help }
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Warning, ..Self::error(message) }
    }

    pub fn remark(message: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Note, ..Self::error(message) }
    }

    /// Marks where the fault is. The label may be empty.
    pub fn at(mut self, span: Span, label: impl Into<String>) -> Self {
        self.labels.push(Label { span, message: label.into(), primary: true });
        self
    }

    /// Marks something that explains the fault.
    pub fn also(mut self, span: Span, label: impl Into<String>) -> Self {
        self.labels.push(Label { span, message: label.into(), primary: false });
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    /// Adds the help, if there is any.
    pub fn maybe_help(mut self, help: Option<impl Into<String>>) -> Self {
        self.help.extend(help.map(Into::into));
        self
    }

    /// Where the fault is.
    pub fn span(&self) -> Option<Span> {
        self.labels.iter().find(|label| label.primary).map(|label| label.span)
    }

    /// The message in the style of rustc, without a final newline.
    pub fn render(&self, files: &[SourceFile], colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut shown = Vec::new();
        for span in self.span().into_iter().chain(self.labels.iter().map(|label| label.span)) {
            if !shown.contains(&span.file) {
                shown.push(span.file);
            }
        }
        let snippets = shown.into_iter().map(|file| {
            let SourceFile { path, text } = &files[file];
            let labels = || self.labels.iter().filter(move |label| label.span.file == file);
            // The renderer indexes all that it is given, so it gets only the lines that matter.
            let start = line_start(text, labels().map(|label| label.span.start).min().unwrap_or(0));
            let last = labels().map(|label| label.span.end).max().unwrap_or(0);
            let end = text[last..].find('\n').map_or(text.len(), |newline| last + newline + 1);
            let annotations = labels().map(|Label { span, message, primary }| {
                let kind = if *primary { AnnotationKind::Primary } else { AnnotationKind::Context };
                kind.span(span.start - start..span.end - start).label((!message.is_empty()).then_some(message.as_str()))
            });
            Snippet::source(&text[start..end])
                .line_start(line_and_column(text, start).0)
                .path(printable(&path.display().to_string()))
                .annotations(annotations)
        });
        let group = Group::with_title(level.primary_title(&self.message))
            .elements(snippets)
            .elements(self.notes.iter().map(|note| Level::NOTE.message(printable(note))))
            .elements(self.help.iter().map(|help| Level::HELP.message(printable(help))));
        let rendered = if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group]);
        // The renderer makes the ASCII control characters of a source visible, but not these.
        rendered.replace(|character| matches!(character, '\u{80}'..='\u{9f}'), "\u{fffd}")
    }

    pub fn json(&self, files: &[SourceFile]) -> Value {
        let spans = self.labels.iter().map(|label| {
            let mut span = json!(position(files, label.span));
            span["label"] = json!(label.message);
            span["primary"] = json!(label.primary);
            span
        });
        let spans: Vec<Value> = spans.collect();
        json!({"severity": self.severity, "message": self.message, "spans": spans, "notes": self.notes, "help": self.help})
    }
}

/// `1 step` or `2 steps`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "did you mean ...?", if one of `candidates` is a slip of the fingers away from `written`.
pub fn did_you_mean<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    nearest(written, candidates).map(|best| format!("did you mean `{best}`?"))
}

pub fn nearest<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // A comparison costs the product of two lengths, so both these are bounded.
    const LONGEST: usize = 64;
    const COMPARED: usize = 10_000;
    if written.len() > LONGEST {
        return None;
    }
    let (lower, allowed) = (written.to_lowercase(), written.len() / 3);
    let near =
        candidates.into_iter().filter(|other| *other != written && other.len().abs_diff(written.len()) <= allowed);
    // The name breaks ties, so that the order of the candidates does not matter.
    let (distance, best) =
        near.take(COMPARED).map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other)).min()?;
    (distance <= allowed).then_some(best)
}
