//! Messages about places in source files, for a terminal and as JSON.
//!
//! A [`Diagnostic`] holds spans and no source text, so any stage can build one. It meets the text only when it is
//! printed, and every span must then lie within its file and on the boundaries of characters.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use serde::Serialize;
use serde_json::{Value, json};

use crate::source::{SourceFile, Span};

/// What is printed in place of a character that a terminal would obey.
const REPLACEMENT: &str = "\u{fffd}";

/// No spelling is suggested for a longer word, since a comparison costs the product of the two lengths.
const MAX_MISSPELT_BYTES: usize = 64;
/// A misspelt word is compared with at most this many candidates.
const MAX_COMPARISONS: usize = 10_000;
/// A word may have one typing error for each this many bytes, and still count as a misspelling.
const BYTES_PER_TYPO: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    /// Something that is allowed, and is almost surely not what the user meant.
    Warning,
    /// A doubt that could not be settled. Unlike a warning, it may be about a source with nothing wrong.
    Note,
}

/// A marked part of a source, with the words that are printed under it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub message: String,
    /// Whether the fault is here, and not just something that explains it.
    pub primary: bool,
}

/// One message to the user. It is built in a chain: `Diagnostic::error("…").at(span, "…").help("…")`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// The headline, which says what is wrong.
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

/// The path, the lines and the columns of `span`.
pub fn position(files: &[SourceFile], span: Span) -> Position {
    let file = &files[span.file];
    Position {
        path: file.path.display().to_string(),
        line: line_number(&file.text, span.start),
        column: column_number(&file.text, span.start),
        end_line: line_number(&file.text, span.end),
        end_column: column_number(&file.text, span.end),
        start: span.start,
        end: span.end,
    }
}

fn line_number(text: &str, offset: usize) -> usize {
    text[..offset].matches('\n').count() + 1
}

fn column_number(text: &str, offset: usize) -> usize {
    text[line_start(text, offset)..offset].chars().count() + 1
}

/// The offset at which the line that holds `offset` starts.
fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind('\n').map_or(0, |newline| newline + 1)
}

/// The offset just after the line that holds `offset`, and after its line break.
fn line_end(text: &str, offset: usize) -> usize {
    text[offset..].find('\n').map_or(text.len(), |newline| offset + newline + 1)
}

/// `text` without control characters, other than line breaks. A file's name may hold some that a terminal would obey.
fn printable(text: &str) -> String {
    text.replace(|character: char| character.is_control() && character != '\n', REPLACEMENT)
}

impl Label {
    /// This label, for a snippet that starts at the offset `snippet_start` of the file.
    fn annotation(&self, snippet_start: usize) -> Annotation<'_> {
        let kind = if self.primary { AnnotationKind::Primary } else { AnnotationKind::Context };
        let annotation = kind.span(self.span.start - snippet_start..self.span.end - snippet_start);
        if self.message.is_empty() { annotation } else { annotation.label(self.message.as_str()) }
    }
}

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Self {
        Diagnostic {
            severity: Severity::Error,
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            help: Vec::new(),
        }
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Warning, ..Self::error(message) }
    }

    /// A diagnostic of the severity [`Severity::Note`]. To add a note to another, use [`Self::note`].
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

    /// Adds a line that says why it is a fault.
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Adds a line that says what to do about it.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    /// Adds the help, if there is any.
    pub fn maybe_help(mut self, help: Option<impl Into<String>>) -> Self {
        self.help.extend(help.map(Into::into));
        self
    }

    /// Where the fault is: the span of the first primary label.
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
        let snippets = self.labelled_files().into_iter().map(|file| self.snippet(files, file));
        let group = Group::with_title(level.primary_title(&self.message))
            .elements(snippets)
            .elements(self.notes.iter().map(|note| Level::NOTE.message(printable(note))))
            .elements(self.help.iter().map(|help| Level::HELP.message(printable(help))));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        // The renderer makes the ASCII control characters of a source visible, but not those of Latin-1.
        renderer.render(&[group]).replace(|character| matches!(character, '\u{80}'..='\u{9f}'), REPLACEMENT)
    }

    /// The numbers of the files that have a label, each once. The file of the fault comes first.
    fn labelled_files(&self) -> Vec<usize> {
        let mut files = Vec::new();
        for span in self.span().into_iter().chain(self.labels.iter().map(|label| label.span)) {
            if !files.contains(&span.file) {
                files.push(span.file);
            }
        }
        files
    }

    /// The labels in one file, with the lines from the first of them to the last. The renderer indexes all the text
    /// that it is given, so it would be slow on the whole file.
    fn snippet<'a>(&'a self, files: &'a [SourceFile], file: usize) -> Snippet<'a, Annotation<'a>> {
        let SourceFile { path, text } = &files[file];
        let labels: Vec<&Label> = self.labels.iter().filter(|label| label.span.file == file).collect();
        let start = line_start(text, labels.iter().map(|label| label.span.start).min().unwrap_or(0));
        let end = line_end(text, labels.iter().map(|label| label.span.end).max().unwrap_or(0));
        Snippet::source(&text[start..end])
            .line_start(line_number(text, start))
            .path(printable(&path.display().to_string()))
            .annotations(labels.into_iter().map(|label| label.annotation(start)))
    }

    /// The message as `--json` prints it. Each label is a [`Position`] with two more keys.
    pub fn json(&self, files: &[SourceFile]) -> Value {
        let mut spans = Vec::new();
        for label in &self.labels {
            let mut span = json!(position(files, label.span));
            span["label"] = json!(label.message);
            span["primary"] = json!(label.primary);
            spans.push(span);
        }
        json!({
            "severity": self.severity,
            "message": self.message,
            "spans": spans,
            "notes": self.notes,
            "help": self.help,
        })
    }
}

/// `1 step` or `2 steps`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A help line that suggests one of `candidates`, if `written` looks like a misspelling of it.
pub fn did_you_mean<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    nearest(written, candidates).map(|best| format!("did you mean `{best}`?"))
}

/// The candidate that `written` most likely misspells, if any is near enough.
///
/// A typing error inserts, drops or changes a character, or swaps two neighbours. Letter case does not count.
pub fn nearest<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if written.len() > MAX_MISSPELT_BYTES {
        return None;
    }
    let max_typos = written.len() / BYTES_PER_TYPO;
    let lowercase = written.to_lowercase();
    let may_be_near = |candidate: &&str| *candidate != written && candidate.len().abs_diff(written.len()) <= max_typos;
    let typos_from = |candidate: &str| strsim::osa_distance(&lowercase, &candidate.to_lowercase());

    // The name breaks ties, so that the order of the candidates does not matter.
    let compared = candidates.into_iter().filter(may_be_near).take(MAX_COMPARISONS);
    let best = compared.min_by_key(|&candidate| (typos_from(candidate), candidate))?;
    if typos_from(best) <= max_typos { Some(best) } else { None }
}
