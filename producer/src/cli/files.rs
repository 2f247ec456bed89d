//! The files that the commands read and write.
//!
//! No file may be lost by a slip on the command line, or by an interruption. So a report never overwrites an input,
//! and a file is replaced in one step or not at all.

use std::fs::{File, Permissions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use scopecert_kernel::internals::{has_extension, shown};
use signal_hook::consts::{SIGINT, SIGTERM};

/// The message for a file that cannot be read.
pub fn unreadable(path: &Path, error: &io::Error) -> String {
    format!("cannot read {}: {error}", shown(path))
}

/// Where the certificate of `source` belongs. One that is there already may have its extension in capitals.
pub fn certificate_beside(source: &Path) -> PathBuf {
    let spellings = ["scert", "SCERT", "Scert"].map(|extension| source.with_extension(extension));
    spellings.into_iter().find(|path| path.exists()).unwrap_or_else(|| source.with_extension("scert"))
}

/// Parses the name of a drawing. It must end in `.svg`, or a slip such as `--heap *.scope` would overwrite a source.
pub fn svg_path(text: &str) -> Result<PathBuf, &'static str> {
    if text.to_lowercase().ends_with(".svg") { Ok(text.into()) } else { Err("the name of a drawing must end in .svg") }
}

/// Writes a report, unless `path` names a lock, a certificate, a source or one of the command's `inputs`.
/// That happens with a slip such as `--junit *.scert`.
pub fn write_report<'a>(path: &Path, text: &str, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), String> {
    if has_extension(path, "lock") {
        return Err(format!("writing {} would overwrite a lock", shown(path)));
    }
    refuse_to_overwrite_input(path, inputs)?;
    write_atomically(path, text.as_bytes())
}

/// Writes a lock file. It may replace an earlier lock, but no certificate, source or other input.
pub fn write_lock<'a>(path: &Path, text: &str, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), String> {
    refuse_to_overwrite_input(path, inputs)?;
    write_atomically(path, text.as_bytes())
}

fn refuse_to_overwrite_input<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), String> {
    let is_named_like_an_input = has_extension(path, "scert") || has_extension(path, "scope") || is_c_text(path);
    if is_named_like_an_input || inputs.into_iter().any(|input| is_same_file(path, input)) {
        return Err(format!("writing {} would overwrite a certificate, a source or another input", shown(path)));
    }
    Ok(())
}

/// Whether `path`, or the file that it links to, has the name of a C file or a header.
pub fn is_c_text(path: &Path) -> bool {
    let has_such_a_name = |path: &Path| has_extension(path, "c") || has_extension(path, "h");
    has_such_a_name(path) || path.canonicalize().is_ok_and(|target| has_such_a_name(&target))
}

/// The same for every spelling of a path.
pub fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// Whether two paths lead to one existing file.
fn is_same_file(first: &Path, second: &Path) -> bool {
    match (first.canonicalize(), second.canonicalize()) {
        (Ok(first), Ok(second)) => first == second,
        _ => false,
    }
}

/// Replaces the file at `path` in one step, or leaves it as it was. Ctrl-C waits until no temporary file is left.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), String> {
    let written = match path.metadata() {
        _ if is_c_text(path) => Err(io::Error::other("that names a C source")),
        // A device or a pipe, such as `/dev/stdout`, must not be replaced by a file.
        Ok(existing) if !existing.is_file() => std::fs::write(path, bytes),
        Ok(existing) => SIGNALS.defer_during(|| replace(path, bytes, Some(existing.permissions()))),
        Err(_) => SIGNALS.defer_during(|| replace(path, bytes, None)),
    };
    written.map_err(|error| format!("cannot write {}: {error}", shown(path)))
}

/// Writes a temporary file in the folder of `path`, and renames it to `path`.
fn replace(path: &Path, bytes: &[u8], permissions: Option<Permissions>) -> io::Result<()> {
    // If `path` is a symbolic link, the file behind it is replaced, and the link stays.
    let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().unwrap_or(&target);
    // `tempfile` would make a file that only its owner can read. This one gets the usual permissions.
    let temporary = tempfile::Builder::new().prefix(".scopecert").make_in(folder, |name| File::create_new(name))?;

    let mut file = temporary.as_file();
    file.write_all(bytes)?;
    if let Some(permissions) = permissions {
        file.set_permissions(permissions)?;
    }
    file.sync_all()?;
    temporary.persist(&target).map_err(|failure| failure.error)?;
    Ok(())
}

/// The handlers are installed when the first file is written.
static SIGNALS: LazyLock<DeferrableSignals> = LazyLock::new(DeferrableSignals::install);

/// The flags that are shared with the handlers of SIGINT and SIGTERM.
struct DeferrableSignals {
    /// While this is true, a signal ends the process at once, as it would with no handler.
    act_at_once: Arc<AtomicBool>,
    /// The number of the last signal that came, or 0 if none has.
    last_signal: Arc<AtomicUsize>,
}

impl DeferrableSignals {
    /// A handler that cannot be installed is no error: the worst that follows is a temporary file that stays behind.
    fn install() -> Self {
        let act_at_once = Arc::new(AtomicBool::new(true));
        let last_signal = Arc::new(AtomicUsize::new(0));
        for signal in [SIGINT, SIGTERM] {
            let _ = signal_hook::flag::register_conditional_default(signal, act_at_once.clone());
            let _ = signal_hook::flag::register_usize(signal, last_signal.clone(), signal as usize);
        }
        // A write past the limit on the size of files would end the process. With a handler it fails like a full disk.
        #[cfg(unix)]
        let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
        DeferrableSignals { act_at_once, last_signal }
    }

    /// Does `work` to its end. If a signal comes meanwhile, it ends the process afterwards.
    fn defer_during<T>(&self, work: impl FnOnce() -> T) -> T {
        self.act_at_once.store(false, Ordering::SeqCst);
        let result = work();
        self.act_at_once.store(true, Ordering::SeqCst);

        let signal = self.last_signal.load(Ordering::SeqCst);
        if signal != 0 {
            // This fails only for a signal that it does not know.
            let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
        }
        result
    }
}
