//! Finds and reads the files of a translation unit, and gives each its number.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::files::{Allowance, Files};
use scopecert_base::limits;
use scopecert_base::source::{SourceFile, Span};

use super::budget::within;

const HEADERS: [(&str, &str); 7] = [
    ("assert.h", include_str!("../../headers/assert.h")),
    ("limits.h", include_str!("../../headers/limits.h")),
    ("stdbool.h", include_str!("../../headers/stdbool.h")),
    ("stddef.h", include_str!("../../headers/stddef.h")),
    ("stdint.h", include_str!("../../headers/stdint.h")),
    ("stdlib.h", include_str!("../../headers/stdlib.h")),
    ("string.h", include_str!("../../headers/string.h")),
];
const PREDEFINED: &str = include_str!("../../headers/predefined.h");

/// As in gcc, `-I` with the system's own folder does not put that before the compiler's headers.
const SYSTEM_FOLDER: &str = "/usr/include";

/// A file, as one `#include` or the command line reached it.
pub struct Source {
    pub number: usize,
    /// The path by which it was found. Its own `#include "…"` looks beside that.
    pub path: PathBuf,
    pub is_built_in: bool,
}

/// What an `#include` asks for.
pub struct Header {
    pub name: String,
    /// Whether it is `"name"`, and not `<name>`.
    pub is_quoted: bool,
    pub span: Span,
}

pub struct Sources<'a> {
    disk: &'a dyn Files,
    folders: &'a [PathBuf],
    files: &'a mut Vec<SourceFile>,
    /// The number of each file, by its canonical path.
    numbers: FxHashMap<PathBuf, usize>,
    allowance: Allowance,
    files_read: usize,
}

impl<'a> Sources<'a> {
    pub fn new(disk: &'a dyn Files, folders: &'a [PathBuf], files: &'a mut Vec<SourceFile>) -> Self {
        let numbers = files.iter().enumerate().map(|(number, file)| (canonical(&file.path), number)).collect();
        Sources { disk, folders, files, numbers, allowance: Allowance::default(), files_read: 0 }
    }

    pub fn text(&self, source: &Source) -> &str {
        &self.files[source.number].text
    }

    /// The file that the user named.
    pub fn main(&mut self, path: &Path) -> Result<Source, Box<Diagnostic>> {
        self.read(path).map_err(|error| unreadable(path, &error).into())
    }

    pub fn predefined(&mut self) -> Source {
        self.made_up("predefined", PREDEFINED)
    }

    pub fn command_line(&mut self, directive: &str) -> Source {
        Source { is_built_in: false, ..self.made_up("command line", directive) }
    }

    /// Looks beside the `includer` if the name is in quotes, then in the folders of `-I`, then among our own headers.
    pub fn include(&mut self, header: &Header, includer: &Source) -> Result<Source, Box<Diagnostic>> {
        let own = HEADERS.iter().find(|(name, _)| *name == header.name);
        let beside = includer.path.parent().filter(|_| header.is_quoted);
        let given = self.folders.iter().map(PathBuf::as_path);
        let given = given.filter(|folder| own.is_none() || *folder != Path::new(SYSTEM_FOLDER));
        let folders: Vec<&Path> = if includer.is_built_in { vec![] } else { beside.into_iter().chain(given).collect() };
        for folder in &folders {
            let path = folder.join(&header.name);
            // A folder of that name is no header, and reading a pipe or a terminal might never end.
            if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
                continue;
            }
            match self.read(&path) {
                Ok(source) => {
                    within(self.files_read, limits::FILES, "files in a translation unit", header.span)?;
                    return Ok(source);
                }
                Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {}
                Err(error) => return Err(unreadable(&path, &error).at(header.span, "").into()),
            }
        }
        let (name, text) = own.ok_or_else(|| not_found(header))?;
        Ok(self.made_up(name, text))
    }

    fn read(&mut self, path: &Path) -> io::Result<Source> {
        let identity = canonical(path);
        let number = match self.numbers.get(&identity) {
            Some(&number) => number,
            None => {
                let text = self.disk.read(path, &mut self.allowance)?;
                self.files_read += 1;
                self.numbers.insert(identity, self.files.len());
                self.files.push(SourceFile { path: path.to_owned(), text });
                self.files.len() - 1
            }
        };
        Ok(Source { number, path: path.to_owned(), is_built_in: false })
    }

    /// A text that is not on the disk, and is shown as `<name>`.
    fn made_up(&mut self, name: &str, text: &str) -> Source {
        let path = PathBuf::from(format!("<{name}>"));
        let known = self.files.iter().position(|file| file.path.as_os_str() == path.as_os_str() && file.text == text);
        let number = known.unwrap_or_else(|| {
            self.files.push(SourceFile { path: path.clone(), text: text.to_owned() });
            self.files.len() - 1
        });
        Source { number, path, is_built_in: true }
    }
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot read `{}`: {error}", path.display()))
}

fn not_found(header: &Header) -> Diagnostic {
    let error = if header.is_quoted {
        Diagnostic::error(format!("cannot find the header `{}`", header.name))
    } else {
        let own: Vec<String> = HEADERS.iter().map(|(name, _)| format!("<{name}>")).collect();
        Diagnostic::error(format!("the header `<{}>` is not supported", header.name))
            .note(format!("the system headers that are built in are {}", own.join(", ")))
    };
    error.at(header.span, "").help("if it is a header of your own, name its folder with `-I`")
}
