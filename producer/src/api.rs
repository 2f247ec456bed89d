//! The library's interface: from a source to a certificate.

use std::fmt;
use std::path::Path;

use scopecert_base::diagnostic::Severity;
use scopecert_logic::Lowered;
use scopecert_prover::outcome::Options;

use crate::source::{self, SourceError};
use crate::verify::verify;

/// Why a source has no certificate. Each variant holds what `scopecert prove` reports, without colour.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The source or one of its imports is unreadable or ill-formed.
    IllFormed(String),
    /// Some claim is refuted or unknown.
    NotProved(String),
}

/// Proves every claim of the source at `path`, and returns a certificate that the kernel has accepted.
///
/// The source is C if its name ends in `.c`, and its headers are then looked for beside it.
/// No file is written. A theorem may rest on the source's axioms; the kernel's `check` says which.
///
/// # Errors
///
/// If the source is unreadable or ill-formed, or a claim is not proved.
pub fn prove_file(path: impl AsRef<Path>) -> Result<Vec<u8>, Error> {
    certify(source::load(path.as_ref()))
}

/// As [`prove_file`], for the text of a source. Its imports are relative to the current directory.
///
/// ```
/// let certificate = scopecert::prove_text("lemma grows(n: int) ensures n + 1 > n;")?;
/// assert_eq!(scopecert_kernel::check(&certificate, &[])?.theorems[0].name, "grows");
///
/// let error = scopecert::prove_text("lemma shrinks(n: int) ensures n + 1 < n;").unwrap_err();
/// assert!(error.to_string().contains("`shrinks` is refuted"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the source is ill-formed, or a claim is not proved.
pub fn prove_text(text: &str) -> Result<Vec<u8>, Error> {
    certify(source::load_text(Path::new("<text>"), text))
}

fn certify(loaded: Result<Lowered, SourceError>) -> Result<Vec<u8>, Error> {
    let lowered = loaded.map_err(|error| Error::IllFormed(error.to_string()))?;
    let verification = verify(&lowered, &scopecert_prover::prove, Options::default());
    if let Some(certificate) = verification.certificate {
        return Ok(certificate.bytes);
    }
    let errors = verification.all_diagnostics().filter(|diagnostic| diagnostic.severity == Severity::Error);
    let messages: Vec<String> = errors.map(|error| error.render(&lowered.module.files, false)).collect();
    Err(Error::NotProved(messages.join("\n\n")))
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (Error::IllFormed(report) | Error::NotProved(report)) = self;
        formatter.write_str(report)
    }
}

impl std::error::Error for Error {}
