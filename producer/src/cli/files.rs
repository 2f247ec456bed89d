//! The files that the commands read and write. A slip or an interruption must lose none.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use scopecert_kernel::internals::{has_extension, read_certificate, shown};
use signal_hook::consts::{SIGINT, SIGTERM};

pub fn read(certificate: &Path) -> Result<Vec<u8>, String> {
    read_certificate(certificate).map_err(|error| unreadable(certificate, &error))
}

pub fn unreadable(path: &Path, error: &io::Error) -> String {
    format!("cannot read {}: {error}", shown(path))
}

/// Where the certificate of `source` belongs. One that is there already may have its extension in capitals.
pub fn certificate_beside(source: &Path) -> PathBuf {
    let existing = ["scert", "SCERT", "Scert"].map(|extension| source.with_extension(extension));
    existing.into_iter().find(|path| path.exists()).unwrap_or_else(|| source.with_extension("scert"))
}

/// A slip such as `--junit *.scert` must not cost a certificate, a source, a lock or another of `inputs`.
pub fn write_report<'a>(path: &Path, text: &str, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), String> {
    if has_extension(path, "lock") {
        return Err(format!("writing {} would overwrite a lock", shown(path)));
    }
    write_lock(path, text, inputs)
}

/// The same for a lock, which may replace an earlier one.
pub fn write_lock<'a>(path: &Path, text: &str, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), String> {
    let is_precious = has_extension(path, "scert") || has_extension(path, "scope");
    let is_same = |input: &PathBuf| input.canonicalize().is_ok_and(|input| path.canonicalize().ok() == Some(input));
    if is_precious || inputs.into_iter().any(is_same) {
        return Err(format!("writing {} would overwrite a certificate, a source or another input", shown(path)));
    }
    write_atomically(path, text.as_bytes())
}

/// Whether a signal may end the process at once, and the last one that came.
static SIGNALS: LazyLock<(Arc<AtomicBool>, Arc<AtomicUsize>)> = LazyLock::new(|| {
    let (may_end, last) = (Arc::new(AtomicBool::new(true)), Arc::new(AtomicUsize::new(0)));
    // Without a handler, the worst is a temporary file that stays behind.
    for signal in [SIGINT, SIGTERM] {
        let _ = signal_hook::flag::register_conditional_default(signal, may_end.clone());
        let _ = signal_hook::flag::register_usize(signal, last.clone(), signal as usize);
    }
    // A limit on the size of files is then an error like a full disk.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
    (may_end, last)
});

/// Replaces the file at `path` in one step, or leaves it as it was. Ctrl-C waits until no temporary file is left.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), String> {
    let written = match path.metadata() {
        // A device or a pipe must not be replaced by a file.
        Ok(existing) if !existing.is_file() => std::fs::write(path, bytes),
        existing => {
            let (may_end, last) = &*SIGNALS;
            may_end.store(false, SeqCst);
            let written = replace(path, bytes, existing.ok().map(|existing| existing.permissions()));
            may_end.store(true, SeqCst);
            if let signal @ 1.. = last.load(SeqCst) {
                let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
            }
            written
        }
    };
    written.map_err(|error| format!("cannot write {}: {error}", shown(path)))
}

fn replace(path: &Path, bytes: &[u8], permissions: Option<std::fs::Permissions>) -> io::Result<()> {
    // A symbolic link stays one.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let create = |path: &Path| std::fs::File::create_new(path);
    let temporary = tempfile::Builder::new().prefix(".scopecert").make_in(path.parent().unwrap_or(&path), create)?;
    let mut file = temporary.as_file();
    file.write_all(bytes)?;
    permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
    file.sync_all()?;
    temporary.persist(&path).map(drop).map_err(|failure| failure.error)
}

/// The name of a drawing must say so, or a slip such as `--heap *.scope` would cost a source.
pub fn svg_path(text: &str) -> Result<PathBuf, &'static str> {
    if text.to_lowercase().ends_with(".svg") { Ok(text.into()) } else { Err("the name of a drawing must end in .svg") }
}
