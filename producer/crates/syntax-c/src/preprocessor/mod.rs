//! The preprocessor of C11 6.10. Macros are replaced in annotations too.
//!
//! Where the standard leaves a choice, it is gcc's. What it leaves undefined is an error, unless gcc and clang agree
//! on a meaning that real programs rely on.

mod budget;
mod condition;
mod directives;
mod expand;
mod groups;
mod macros;
mod position;
mod pragmas;
mod sources;
mod substitute;
mod value;

use std::path::{Path, PathBuf};

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::files::Files;
use scopecert_base::source::SourceFile;

use self::directives::Preprocessor;
use self::sources::Sources;
use crate::token::Token;

/// What a compiler's command line says about one translation unit.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    /// Those of `-I`, in the order in which they are searched.
    pub include_folders: Vec<PathBuf>,
    /// Those of `-D` and `-U`, in the order in which they take effect.
    pub macros: Vec<MacroSetting>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum MacroSetting {
    /// `NAME`, `NAME=VALUE` or `F(x)=VALUE`. With no value, the macro is `1`.
    Define(String),
    Undefine(String),
}

impl MacroSetting {
    /// The directive that has the same effect.
    fn directive(&self) -> Result<String, Box<Diagnostic>> {
        let directive = match self {
            MacroSetting::Define(definition) => {
                let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
                format!("#define {name} {value}")
            }
            MacroSetting::Undefine(name) => format!("#undef {name}"),
        };
        if directive.contains(['\n', '\r']) {
            return Err(Diagnostic::error("a macro that is given with `-D` or `-U` cannot hold a line break").into());
        }
        Ok(directive)
    }
}

/// The tokens of the translation unit at `path`.
///
/// Each file that is read is added to `files`, the one at `path` first. The units of one program share that list, and
/// a file that is there already keeps its number. What is no file on disk has a name in angle brackets: `<stddef.h>`,
/// `<predefined>`, `<command line>`.
pub fn preprocess(
    path: &Path,
    settings: &Settings,
    disk: &dyn Files,
    files: &mut Vec<SourceFile>,
) -> Result<Vec<Token>, Box<Diagnostic>> {
    let mut sources = Sources::new(disk, &settings.include_folders, files);
    let main = sources.main(path)?;
    let mut preludes = vec![sources.predefined()];
    for setting in &settings.macros {
        preludes.push(sources.command_line(&setting.directive()?));
    }
    let mut preprocessor = Preprocessor::new(sources);
    for source in preludes.iter().chain([&main]) {
        preprocessor.file(source)?;
    }
    Ok(preprocessor.into_tokens())
}
