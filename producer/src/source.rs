//! From a path to a typed module: reads a file and its imports, then parses and types them.

use std::fmt;
use std::path::Path;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::SourceFile;
use scopecert_base::{limits, threads};
use scopecert_front_scope::imports::Reader;
use scopecert_front_scope::typing;
use scopecert_logic::model::Module;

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
pub fn load(path: &Path) -> Result<Module, SourceError> {
    threads::run(1, || build(path, None))
}

/// As if `text` were the file at `path`.
pub fn load_text(path: &Path, text: &str) -> Result<Module, SourceError> {
    threads::run(1, || build(path, Some(text)))
}

fn build(path: &Path, text: Option<&str>) -> Result<Module, SourceError> {
    let Reader { files, units, errors, .. } = Reader::read(path, text, LIBRARY);
    if !errors.is_empty() {
        return Err(SourceError::new(files, errors));
    }
    match typing::check(&units, &files) {
        Ok(typing::Typed { terms, claims, bodies }) => {
            let warnings = units.into_iter().flat_map(|unit| unit.syntax.warnings).collect();
            Ok(Module { terms, claims, files, bodies, warnings })
        }
        Err(errors) => Err(SourceError::new(files, errors)),
    }
}

impl SourceError {
    fn new(files: Vec<SourceFile>, mut diagnostics: Vec<Diagnostic>) -> Self {
        let cut_short = diagnostics.len() > limits::ERRORS;
        diagnostics.truncate(limits::ERRORS);
        diagnostics.sort_by_key(|diagnostic| diagnostic.span().map(|span| (span.file, span.start)));
        if cut_short {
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
