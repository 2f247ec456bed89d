//! What `prove`, `run` and `scope` write besides standard output: diagnostics, and files that are whole or absent.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use scopecert_kernel::internals::{finish, shown};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::diagnostic::{Diagnostic, wants_colour};
use crate::model::SourceFile;
use crate::source::SourceError;

/// Prints diagnostics on standard error, each with a blank line after it.
pub fn report<'a>(files: &[SourceFile], diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
    let colour = wants_colour(&io::stderr());
    let text: String = diagnostics.into_iter().map(|diagnostic| diagnostic.render(files, colour) + "\n\n").collect();
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn ill_formed(error: &SourceError, json: bool) -> ExitCode {
    report(&error.files, &error.diagnostics);
    let errors: Vec<&String> = error.diagnostics.iter().map(|diagnostic| &diagnostic.message).collect();
    let document = serde_json::json!({"version": 1, "ok": false, "errors": errors, "diagnostics": error.json()});
    finish(&if json { format!("{document}\n") } else { String::new() }, 2)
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
pub fn svg_path(text: &str) -> Result<std::path::PathBuf, &'static str> {
    if text.to_lowercase().ends_with(".svg") { Ok(text.into()) } else { Err("the name of a drawing must end in .svg") }
}
