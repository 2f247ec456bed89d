//! `compile_commands.json`, in which CMake, Meson and Bear record how each file of a build is compiled.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use scopecert_front_c::Settings;
use scopecert_kernel::internals::{has_extension, shown};
use serde::Deserialize;

use super::compiler_flags;
use super::files::{identity, unreadable};

/// The database itself, if `path` is the folder of a build.
pub fn locate(path: PathBuf) -> PathBuf {
    if path.is_dir() { path.join("compile_commands.json") } else { path }
}

pub struct Database {
    path: PathBuf,
    entries: Vec<Entry>,
}

/// One run of the compiler. Once it is read, `directory` and `file` lead there from the current folder.
#[derive(Deserialize)]
struct Entry {
    directory: PathBuf,
    file: PathBuf,
    arguments: Option<Vec<String>>,
    /// The arguments as a shell would be given them.
    command: Option<String>,
    /// The same for every spelling of `file`.
    #[serde(skip)]
    identity: PathBuf,
}

impl Database {
    pub fn read(path: &Path) -> Result<Database, String> {
        let file = std::fs::File::open(path).map_err(|error| unreadable(path, &error))?;
        let mut entries: Vec<Entry> = serde_json::from_reader(std::io::BufReader::new(file))
            .map_err(|error| format!("{} is no compilation database: {error}", shown(path)))?;
        for entry in &mut entries {
            entry.directory = path.parent().unwrap_or(path).join(&entry.directory);
            entry.file = shortened(&entry.directory.join(&entry.file));
            entry.identity = identity(&entry.file);
        }
        Ok(Database { path: path.to_owned(), entries })
    }

    /// Its C files, each once. It is an error if there is none.
    pub fn c_files(&self) -> Result<Vec<PathBuf>, String> {
        let mut seen = BTreeSet::new();
        let entries =
            self.entries.iter().filter(|entry| has_extension(&entry.file, "c") && seen.insert(&entry.identity));
        let files = Vec::from_iter(entries.map(|entry| entry.file.clone()));
        if files.is_empty() { Err(format!("{} lists no C file", shown(&self.path))) } else { Ok(files) }
    }

    pub fn settings(&self, file: &Path) -> Result<Settings, String> {
        let wanted = identity(file);
        let error = |reason: &str| format!("{}: {} {reason}", shown(&self.path), shown(file));
        let mut found: Option<Settings> = None;
        for entry in self.entries.iter().filter(|entry| entry.identity == wanted) {
            let settings = entry.settings().map_err(|reason| error(&reason))?;
            if found.as_ref().is_some_and(|earlier| *earlier != settings) {
                return Err(error(
                    "is compiled more than once, with different flags; give `-I` and `-D` instead of `-p`",
                ));
            }
            found = Some(settings);
        }
        found.ok_or_else(|| error("is not listed"))
    }
}

impl Entry {
    /// The error ends a sentence that starts with the name of the file.
    fn settings(&self) -> Result<Settings, String> {
        let words = match (&self.arguments, &self.command) {
            (Some(arguments), _) => arguments.clone(),
            (None, Some(command)) => shlex::split(command).ok_or("has a `command` with a quote that is not closed")?,
            (None, None) => return Err("has neither `arguments` nor a `command`".into()),
        };
        let mut settings = compiler_flags::settings(&words)?;
        for folder in &mut settings.include_folders {
            *folder = shortened(&self.directory.join(&*folder));
        }
        Ok(settings)
    }
}

/// The path from the current folder, if it leads to something under that. Messages are easier to read so.
fn shortened(path: &Path) -> PathBuf {
    // A symbolic link stays, since the headers of a file are looked for beside the name that it is compiled under.
    let is_plain = path.components().all(|part| part != Component::ParentDir);
    let resolved = match (path.parent(), path.file_name()) {
        _ if is_plain => path.components().filter(|part| *part != Component::CurDir).collect(),
        (Some(folder), Some(name)) => identity(folder).join(name),
        _ => identity(path),
    };
    let current = std::env::current_dir().unwrap_or_default();
    let relative = resolved.strip_prefix(current).unwrap_or(&resolved);
    if relative.as_os_str().is_empty() { PathBuf::from(".") } else { relative.to_owned() }
}
