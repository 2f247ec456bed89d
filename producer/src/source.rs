//! From a path to a module that is ready to be proved: the front end, and then the lowering to the kernel's terms.

use std::fmt;
use std::path::{Path, PathBuf};

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::files::{Disk, Files, Overlay};
use scopecert_base::source::SourceFile;
use scopecert_base::text::has_extension;
use scopecert_base::{limits, threads};
use scopecert_front_c::{Input, MacroSetting, Settings, analyse_translation, restore_declared_names, translate};
use scopecert_front_scope::{Analysis, analyse};
use scopecert_ir::{Claim, Module};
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

/// What one certificate is about.
#[derive(Clone)]
pub enum Source {
    Scope(PathBuf),
    /// One C file, or several that are linked. There is at least one.
    C(Vec<Input>),
}

impl Source {
    /// The file, or the first of several.
    pub fn path(&self) -> &Path {
        match self {
            Source::Scope(path) => path,
            Source::C(inputs) => &inputs[0].path,
        }
    }

    pub fn is_linked(&self) -> bool {
        matches!(self, Source::C(inputs) if inputs.len() > 1)
    }

    pub fn load(&self) -> Result<Lowered, SourceError> {
        self.load_only(&[])
    }

    /// If `only` names some claims, the other functions of C may hold what is outside the subset.
    pub fn load_only(&self, only: &[String]) -> Result<Lowered, SourceError> {
        match self {
            Source::Scope(path) => load_from(&Disk, path),
            Source::C(inputs) => threads::run(1, || {
                let mut lowered = lowered(analyse_translation(translate(inputs, only, &Disk), LIBRARY))?;
                restore_declared_names(&mut lowered.module);
                if let (Some(map), [input]) = (&mut lowered.module.source_map, &inputs[..]) {
                    map.arguments = Some(arguments(input));
                }
                Ok(lowered)
            }),
        }
    }
}

/// Whether the user may call the claim `name`. A function of C is a claim under another name if its own is taken, and
/// then has both.
pub fn is_named(module: &Module, claim: &Claim, name: &str) -> bool {
    claim.name == name || module.source_map.as_ref().and_then(|map| map.name_at(claim.span)) == Some(name)
}

/// The words that name a C file with its settings on the command line.
fn arguments(input: &Input) -> Vec<String> {
    let mut words = vec![input.path.display().to_string()];
    words.extend(input.settings.include_folders.iter().map(|folder| format!("-I{}", folder.display())));
    words.extend(input.settings.macros.iter().map(|setting| match setting {
        MacroSetting::Define(definition) => format!("-D{definition}"),
        MacroSetting::Undefine(name) => format!("-U{name}"),
    }));
    words
}

/// Reads the file at `path`, and what it imports or includes. It is C if its name ends in `.c`.
pub fn load(path: &Path) -> Result<Lowered, SourceError> {
    if has_extension(path, "c") {
        return Source::C(vec![Input { path: path.to_owned(), settings: Settings::default() }]).load();
    }
    load_from(&Disk, path)
}

/// As if `text` were the `.scope` file at `path`.
pub fn load_text(path: &Path, text: &str) -> Result<Lowered, SourceError> {
    load_from(&Overlay { path, text }, path)
}

fn load_from(files: &dyn Files, path: &Path) -> Result<Lowered, SourceError> {
    threads::run(1, || lowered(analyse(path, files, LIBRARY)))
}

fn lowered(Analysis { module, errors }: Analysis) -> Result<Lowered, SourceError> {
    if !errors.is_empty() {
        return Err(SourceError::new(module.files, errors));
    }
    lower(module).map_err(|(files, error)| SourceError::new(files, vec![*error]))
}

impl SourceError {
    /// Keeps as many of the errors as a run reports, in the order of the source.
    pub fn new(files: Vec<SourceFile>, mut diagnostics: Vec<Diagnostic>) -> Self {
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
