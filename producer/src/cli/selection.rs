//! From the files and folders on a command line to the sources that they stand for.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use scopecert_kernel::internals::{files_under, has_extension, shown};

use super::c_flags::{CFlags, HEADING};
use super::files::identity;
use crate::source::Source;

#[derive(clap::Args)]
pub struct Selection {
    #[command(flatten)]
    flags: CFlags,
    /// Let a folder stand for its .c files too
    #[arg(long = "c", help_heading = HEADING)]
    takes_c_from_folders: bool,
    /// Take the C files as one program, in which a contract that some file proves is no assumption
    #[arg(long, help_heading = HEADING)]
    pub link: bool,
}

impl Selection {
    pub fn database(&self) -> Option<&PathBuf> {
        self.flags.database.as_ref()
    }

    /// The sources in the order of `paths`. The error is bad usage.
    pub fn sources(&self, paths: &[PathBuf]) -> Result<Vec<Source>, String> {
        let database = self.flags.read_database()?;
        let files = match &database {
            Some(database) if paths.is_empty() => database.c_files()?,
            _ => paths.iter().flat_map(|path| self.files_at(path)).collect(),
        };
        let option = if self.link { Some("--link") } else { self.flags.first_given() };
        refuse_misuse(&files, option)?;

        let mut sources = Vec::new();
        let mut linked = Vec::new();
        let mut seen = BTreeSet::new();
        for file in files {
            if !has_extension(&file, "c") {
                if self.link {
                    return Err(format!("`--link` is for C files, and {} is not one", shown(&file)));
                }
                sources.push(Source::Scope(file));
            } else if seen.insert(identity(&file)) {
                let input = self.flags.input(&file, database.as_ref())?;
                if self.link { linked.push(input) } else { sources.push(Source::C(vec![input])) }
            }
        }
        Ok(if self.link { vec![Source::C(linked)] } else { sources })
    }

    /// The file at `path`, or those that the folder there stands for.
    fn files_at(&self, path: &PathBuf) -> Vec<PathBuf> {
        let under = |extension| files_under(std::slice::from_ref(path), extension);
        if !self.takes_c_from_folders || !path.is_dir() {
            return under("scope");
        }
        if self.link { under("c") } else { [under("scope"), under("c")].concat() }
    }
}

/// The source of a command that takes just one file.
pub fn one_source(path: &Path, flags: &CFlags) -> Result<Source, String> {
    refuse_misuse(&[path.to_owned()], flags.first_given())?;
    if !has_extension(path, "c") {
        return Ok(Source::Scope(path.to_owned()));
    }
    Ok(Source::C(vec![flags.input(path, flags.read_database()?.as_ref())?]))
}

/// Refuses a header, and an `option` for C that has no C file to apply to.
fn refuse_misuse(files: &[PathBuf], option: Option<&str>) -> Result<(), String> {
    if let Some(header) = files.iter().find(|file| has_extension(file, "h")) {
        return Err(format!("{} is a header: name a .c file that includes it", shown(header)));
    }
    match option {
        Some(option) if !files.iter().any(|file| has_extension(file, "c")) => Err(format!(
            "`{option}` is for C, and no source is a .c file; a folder stands for its .c files only with `--c`"
        )),
        _ => Ok(()),
    }
}

/// Refuses `x.c` beside `x.scope`, since the certificate of one would replace that of the other.
pub fn refuse_shared_certificates(sources: &[Source]) -> Result<(), String> {
    let mut owners: BTreeMap<PathBuf, &Source> = BTreeMap::new();
    for source in sources {
        let certificate = source.path().with_extension("scert");
        let folder = certificate.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let place = identity(folder).join(certificate.file_name().unwrap_or_default());
        if let Some(other) = owners.insert(place, source)
            && (matches!(source, Source::C(_)) || matches!(other, Source::C(_)))
        {
            let (first, second) = (shown(other.path()), shown(source.path()));
            let cure = "rename one, or prove it by itself with `-o`";
            return Err(format!("{first} and {second} would both be written to {}; {cure}", shown(&certificate)));
        }
    }
    Ok(())
}
