//! How the commands report what went wrong: on standard error, and with `--json` in their one document too.
//!
//! A failure to write to standard error is ignored. There is nowhere left to report it, and the exit status still
//! tells.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::SourceFile;
use scopecert_kernel::internals::{finish, shown};
use serde_json::{Value, json};

use crate::source::SourceError;

/// The exit status for the answer "yes": proved, accepted, or no difference.
pub const EXIT_SUCCESS: u8 = 0;
/// The exit status for the answer "no": not proved, rejected, or different.
pub const EXIT_FAILURE: u8 = 1;
/// The exit status for no answer at all: bad usage, or an input that cannot be used.
pub const EXIT_UNUSABLE: u8 = 2;

/// Whether `stream` is a terminal whose user has not asked for plain text.
fn wants_colour(stream: &impl IsTerminal) -> bool {
    let has_declined = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let is_dumb = std::env::var_os("TERM").is_some_and(|terminal| terminal == "dumb");
    stream.is_terminal() && !has_declined && !is_dumb
}

/// Prints diagnostics on standard error, each with a blank line after it.
pub fn report<'a>(files: &[SourceFile], diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
    let colour = wants_colour(&io::stderr());
    let text: String = diagnostics.into_iter().map(|diagnostic| diagnostic.render(files, colour) + "\n\n").collect();
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Prints one line on standard error, for an error that is about no place in a source.
pub fn complain(message: &str) {
    let _ = writeln!(io::stderr(), "error: {message}");
}

/// The message for a certificate that the kernel rejects.
pub fn rejected(certificate: &Path, reason: &str) -> String {
    format!("{} is rejected: {reason}", shown(certificate))
}

/// Ends a command whose source has errors. They go to standard error, and with `json` into the one document too.
pub fn ill_formed(error: &SourceError, json: bool) -> ExitCode {
    report(&error.files, &error.diagnostics);
    let messages: Vec<&String> = error.diagnostics.iter().map(|diagnostic| &diagnostic.message).collect();
    end_as_unusable(&json!({"version": 1, "ok": false, "errors": messages, "diagnostics": error.json()}), json)
}

/// Ends a command for bad usage or an unusable input. The message goes to standard error, and with `json` into the one
/// document too.
pub fn give_up(message: &str, json: bool) -> ExitCode {
    complain(message);
    failed(message, json)
}

/// Like [`give_up`], for a message that is on standard error already.
pub fn failed(message: &str, json: bool) -> ExitCode {
    // The document has the keys of `check`, `prove` and `diff`, since the command may not be known yet.
    end_as_unusable(&json!({"version": 1, "ok": false, "files": [], "theorems": [], "errors": [message]}), json)
}

fn end_as_unusable(document: &Value, json: bool) -> ExitCode {
    let text = if json { format!("{document}\n") } else { String::new() };
    finish(&text, EXIT_UNUSABLE)
}
