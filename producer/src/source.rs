//! From a path to a module that is ready to be proved: the front end, and then the lowering to the kernel's terms.

use std::fmt;
use std::path::Path;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::files::{Disk, Files, Overlay};
use scopecert_base::source::SourceFile;
use scopecert_base::{limits, threads};
use scopecert_front_scope::{Analysis, analyse};
use scopecert_logic::{Lowered, lower};

/// The name and the text of each file of the built-in library, in order of name.
pub const LIBRARY: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// Why a source is unreadable or ill-formed.
#[derive(Clone)]
pub struct SourceError {
    /// The files that the diagnostics point into.
    pub files: Vec<SourceFile>,
    /// At least one, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
}

/// Reads the file at `path`, and what it imports.
pub fn load(path: &Path) -> Result<Lowered, SourceError> {
    load_from(&Disk, path)
}

/// As if `text` were the file at `path`.
pub fn load_text(path: &Path, text: &str) -> Result<Lowered, SourceError> {
    load_from(&Overlay { path, text }, path)
}

fn load_from(files: &dyn Files, path: &Path) -> Result<Lowered, SourceError> {
    threads::run(1, || {
        let Analysis { module, errors } = analyse(path, files, LIBRARY);
        if !errors.is_empty() {
            return Err(SourceError::new(module.files, errors));
        }
        lower(module).map_err(|(files, error)| SourceError::new(files, vec![*error]))
    })
}

impl SourceError {
    /// Keeps as many of the errors as a run reports, in the order of the source.
    fn new(files: Vec<SourceFile>, mut diagnostics: Vec<Diagnostic>) -> Self {
        let is_cut_short = diagnostics.len() > limits::ERRORS;
        diagnostics.truncate(limits::ERRORS);
        diagnostics.sort_by_key(|diagnostic| diagnostic.span().map(|span| (span.file, span.start)));
        if is_cut_short {
            diagnostics.push(Diagnostic::error(format!("stopped after {} errors", limits::ERRORS)));
        }
        SourceError { files, diagnostics }
    }

    /// Every diagnostic, with blank lines between them and no final newline.
    pub fn render(&self, colour: bool) -> String {
        self.diagnostics
            .iter()
            .map(|diagnostic| diagnostic.render(&self.files, colour))
            .collect::<Vec<_>>()
            .join("\n\n")
    }

    /// An array of the diagnostics.
    pub fn json(&self) -> serde_json::Value {
        self.diagnostics.iter().map(|diagnostic| diagnostic.json(&self.files)).collect()
    }
}

impl fmt::Display for SourceError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.render(false))
    }
}

/// As `Display`, so that `unwrap` shows the messages and not every source file.
impl fmt::Debug for SourceError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "\n{self}")
    }
}

impl std::error::Error for SourceError {}
