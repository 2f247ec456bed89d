//! How the commands report what went wrong: on standard error, and with `--json` in their one document too.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::SourceFile;
use scopecert_kernel::internals::{finish, shown};

use crate::source::SourceError;

/// Whether `stream` is a terminal whose user has not asked for plain text.
fn wants_colour(stream: &impl IsTerminal) -> bool {
    let declined = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    stream.is_terminal() && !declined && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
}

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

/// Reports bad usage or an unusable input: on standard error, and with `json` as the one document too.
pub fn give_up(message: &str, json: bool) -> ExitCode {
    complain(message);
    failed(message, json)
}

/// As `give_up`, for a message that is on standard error already.
pub fn failed(message: &str, json: bool) -> ExitCode {
    let document = serde_json::json!({"version": 1, "ok": false, "files": [], "theorems": [], "errors": [message]});
    finish(&if json { format!("{document}\n") } else { String::new() }, 2)
}

pub fn rejected(certificate: &Path, reason: &str) -> String {
    format!("{} is rejected: {reason}", shown(certificate))
}

pub fn complain(message: &str) {
    let _ = writeln!(io::stderr(), "error: {message}");
}
