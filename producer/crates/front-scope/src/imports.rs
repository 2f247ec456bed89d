//! Follows imports, and reads and parses each file once.

use std::io;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;
use scopecert_base::diagnostic::{Diagnostic, did_you_mean, nearest};
use scopecert_base::files::{Allowance, Files};
use scopecert_base::limits;
use scopecert_base::source::SourceFile;
use scopecert_base::text::{has_extension, normalise};
use scopecert_syntax::ast::Import;

use crate::instances::{Instances, Instantiated};
use crate::unit::{Sources, Unit};

/// The name and the text of each file of the built-in library, in order of name.
pub type Library = &'static [(&'static str, &'static str)];

/// What makes two imports the same file.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Identity {
    Library(&'static str),
    Disk(PathBuf),
}

/// The file that an import names.
struct Imported {
    identity: Identity,
    path: PathBuf,
    /// The text, if the file is one of the library's.
    built_in: Option<&'static str>,
}

struct Reader<'a> {
    disk: &'a dyn Files,
    library: Library,
    allowance: Allowance,
    sources: Sources,
    instances: Instances,
    /// The number of each file that has been read.
    known: FxHashMap<Identity, usize>,
    /// The files whose imports are being read, outermost first.
    open: Vec<usize>,
}

/// Reads and parses the file at `path`, and all that it imports.
pub fn read(path: &Path, disk: &dyn Files, library: Library) -> Sources {
    let mut reader = Reader {
        disk,
        library,
        allowance: Allowance::default(),
        sources: Sources::default(),
        instances: Instances::default(),
        known: FxHashMap::default(),
        open: Vec::new(),
    };
    match disk.read(path, &mut reader.allowance) {
        Ok(text) => {
            reader.add(identity(path), path.to_owned(), text);
        }
        Err(error) => reader.sources.errors.push(unreadable(path, &error)),
    }
    reader.sources
}

impl Reader<'_> {
    /// Parses a new file and follows its imports. Returns its number.
    fn add(&mut self, identity: Identity, path: PathBuf, text: String) -> usize {
        let file = self.sources.files.len();
        let errors_before = self.sources.errors.len();
        let syntax = scopecert_syntax::parse(file, &text, &mut self.sources.errors);
        let has_syntax_errors = self.sources.errors.len() > errors_before;
        self.sources.files.push(SourceFile { path, text });
        self.known.insert(identity, file);

        self.open.push(file);
        let mut imports = Vec::new();
        let mut requirements = Vec::new();
        for import in &syntax.imports {
            if self.sources.errors.len() > limits::ERRORS {
                break;
            }
            match self.import(file, import) {
                Ok(imported) if import.renamings.is_empty() => imports.push(imported),
                Ok(template) => match self.instances.instantiate(&mut self.sources, template, import) {
                    Ok(Instantiated { file: instance, requirement }) => {
                        imports.push(instance);
                        requirements.push(requirement);
                    }
                    Err(errors) => self.sources.errors.extend(errors),
                },
                Err(error) => self.sources.errors.push(error.at(import.span, "")),
            }
        }
        self.open.pop();

        let has_failed_import = imports.len() < syntax.imports.len();
        let unit = Unit { file, imports, has_failed_import, has_syntax_errors, syntax, instance: None, requirements };
        self.sources.units.push(unit);
        file
    }

    /// The number of the file that `import` names, which is read if it is new.
    fn import(&mut self, importer: usize, import: &Import) -> Result<usize, Diagnostic> {
        let Imported { identity, path, built_in } = self.locate(importer, import)?;
        if let Some(&file) = self.known.get(&identity) {
            self.refuse_cycle(file)?;
            return Ok(file);
        }
        if self.open.len() > limits::IMPORT_DEPTH {
            return Err(Diagnostic::error(format!("imports are nested more than {} deep", limits::IMPORT_DEPTH)));
        }
        if self.sources.files.len() >= limits::FILES {
            return Err(Diagnostic::error(format!("a source and its imports are more than {} files", limits::FILES)));
        }
        let text = match built_in {
            Some(text) => normalise(text),
            // A pipe could keep the run waiting for ever.
            None if path.exists() && !path.is_file() && !path.is_dir() => {
                return Err(unreadable(&path, &io::Error::other("it is not an ordinary file")));
            }
            None => self.disk.read(&path, &mut self.allowance).map_err(|error| {
                unreadable(&path, &error).maybe_help(import_advice(self.library, &import.path, &path, &error))
            })?,
        };
        Ok(self.add(identity, path, text))
    }

    fn locate(&self, importer: usize, import: &Import) -> Result<Imported, Diagnostic> {
        if import.path.is_empty() {
            return Err(Diagnostic::error("this path is empty").help("name a file, as in `import \"list.scope\";`"));
        }
        if let Some(name) = import.path.strip_prefix("std/") {
            let (name, text) = library_file(self.library, name.strip_suffix(".scope").unwrap_or(name))?;
            let path = PathBuf::from(format!("std/{name}.scope"));
            return Ok(Imported { identity: Identity::Library(name), path, built_in: Some(text) });
        }
        let path = beside(&self.sources.files[importer].path, &import.path);
        Ok(Imported { identity: identity(&path), path, built_in: None })
    }

    /// Refuses an import of a file whose own imports are still being read.
    fn refuse_cycle(&self, file: usize) -> Result<(), Diagnostic> {
        let Some(first) = self.open.iter().position(|&open| open == file) else { return Ok(()) };
        let name = |&file: &usize| format!("`{}`", self.sources.files[file].path.display());
        let imported: Vec<String> = self.open[first + 1..].iter().chain([&file]).map(name).collect();
        let help = match imported.len() {
            1 => "remove this import",
            _ => "move what the files share into one that imports none of them",
        };
        Err(Diagnostic::error("this import is circular")
            .note(format!("{} imports {}", name(&file), imported.join(", which imports ")))
            .help(help))
    }
}

fn identity(path: &Path) -> Identity {
    Identity::Disk(path.canonicalize().unwrap_or_else(|_| path.to_owned()))
}

/// The path `relative` to the folder of `file`. Either slash separates folders, so that a source reads alike
/// everywhere.
fn beside(file: &Path, relative: &str) -> PathBuf {
    // A linked file's imports are beside the file itself, or else it would matter which link was followed first.
    let target = if file.is_symlink() { file.canonicalize().ok() } else { None };
    let folder = target.as_deref().unwrap_or(file).parent().unwrap_or(Path::new(""));
    folder.join(relative.replace('\\', "/")).components().filter(|part| *part != Component::CurDir).collect()
}

/// The name and the text of the built-in file `name`.
fn library_file(library: Library, name: &str) -> Result<(&'static str, &'static str), Diagnostic> {
    library.iter().copied().find(|&(other, _)| other == name).ok_or_else(|| {
        let names: Vec<&str> = library.iter().map(|&(name, _)| name).collect();
        let help = did_you_mean(name, names.iter().copied()).unwrap_or_else(|| format!("it has: {}", names.join(", ")));
        Diagnostic::error(format!("the built-in library has no file `{name}`")).help(help)
    })
}

fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    let reason = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        io::ErrorKind::PermissionDenied => "permission is denied".to_owned(),
        _ => error.to_string(),
    };
    Diagnostic::error(format!("cannot read `{}`: {reason}", path.display()))
}

/// What was probably meant by an import of `written`, for which there is no file at `path`.
fn import_advice(library: Library, written: &str, path: &Path, error: &io::Error) -> Option<String> {
    if error.kind() != io::ErrorKind::NotFound {
        return None;
    }
    if written.contains('\u{fffd}') {
        return Some("the path is in a legacy encoding: save this file as UTF-8".to_owned());
    }
    let name = path.file_name()?.to_str()?;
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let entries = std::fs::read_dir(folder).into_iter().flatten();
    let names = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let sources: Vec<String> =
        names.filter(|name| !name.starts_with('.') && has_extension(name.as_ref(), "scope")).collect();
    if let Some(other) = sources.iter().find(|source| source.eq_ignore_ascii_case(name)) {
        return Some(format!("letter case counts here, and the file is `{other}`"));
    }
    let stem = name.strip_suffix(".scope").unwrap_or(name);
    if sources.contains(&format!("{name}.scope")) {
        return Some(format!("write the whole name: \"{written}.scope\""));
    }
    if library.iter().any(|&(name, _)| name == stem) {
        return Some(format!("the built-in library's file is \"std/{stem}\""));
    }
    // The extension would make any two names look close, so it is left out of the comparison.
    nearest(stem, sources.iter().filter_map(|source| source.strip_suffix(".scope")))
        .map(|stem| format!("did you mean `{stem}.scope`?"))
        .or_else(|| Some("a path is relative to the folder of the file that imports it".to_owned()))
}
