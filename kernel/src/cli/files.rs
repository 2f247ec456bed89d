//! Finds files, reads certificates, and prints their names.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use crate::certificate::MAX_FILE_BYTES;

/// A name on one line, so that it cannot forge output.
pub fn shown(name: impl AsRef<Path>) -> String {
    name.as_ref().to_string_lossy().replace(char::is_control, "\u{fffd}")
}

/// Letter case does not count, since some systems and archives change it.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// The paths, with each folder replaced by the files under it that have `extension`, in order of name.
pub fn files_under(paths: &[PathBuf], extension: &str) -> Vec<PathBuf> {
    let mut files = Vec::new();
    let mut pending: Vec<PathBuf> = paths.iter().rev().cloned().collect();
    while let Some(path) = pending.pop() {
        match entries(&path) {
            Ok(entries) => pending.extend(entries.into_iter().rev().filter(|entry| is_walked(entry, extension))),
            // What cannot be listed is a file, or else reading it will say what is wrong.
            Err(_) => files.push(path),
        }
    }
    files
}

fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut entries = folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    entries.sort();
    Ok(entries)
}

/// Hidden entries are backups and the leavings of other tools: `.git/`, `._list.scert`, `.#list.scope`.
/// A link to a folder could lead in a circle.
fn is_walked(entry: &Path, extension: &str) -> bool {
    let is_hidden = entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    !is_hidden && if entry.is_dir() { !entry.is_symlink() } else { has_extension(entry, extension) }
}

/// The bytes of a file. If there are more than `most`, a whole number of MiB, the error is `FileTooLarge`.
pub fn read_at_most(path: &Path, most: usize) -> io::Result<Vec<u8>> {
    let too_large = || {
        let limit = if most < 1 << 30 { format!("{} MiB", most >> 20) } else { format!("{} GiB", most >> 30) };
        io::Error::new(ErrorKind::FileTooLarge, format!("it is larger than the limit of {limit}"))
    };
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > most as u64 {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size as usize)?;
    // A pipe has no size beforehand.
    file.take((most as u64).saturating_add(1)).read_to_end(&mut bytes)?;
    if bytes.len() > most { Err(too_large()) } else { Ok(bytes) }
}

/// A file that gives the error `FileTooLarge` is no valid certificate, so it counts as rejected and not as unreadable.
pub fn read_certificate(path: &Path) -> io::Result<Vec<u8>> {
    read_at_most(path, MAX_FILE_BYTES)
}
