//! `scopecert show`: what a certificate proves, and how.
//!
//! The kernel checks the certificate first, and nothing is shown of one that it rejects.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use scopecert_base::threads;
use scopecert_inspect::accepted::AcceptedCertificate;
use scopecert_inspect::contents::Contents;
use scopecert_inspect::show::{html, listing, tree};
use scopecert_kernel::internals::{finish, read_certificate, shown};

use super::c_flags::HEADING;
use super::files::{unreadable, write_report};
use super::output::{EXIT_FAILURE, EXIT_SUCCESS, complain, give_up, ill_formed, rejected};
use super::selection::Selection;
use crate::report::excerpts;
use crate::source::Source;

pub const EXAMPLES: &str = "\
Examples:
  scopecert show list.scert                    the statements, digests, lemmas and rules
  scopecert show list.scert reverse            a program or procedure with the assertion at each point
  scopecert show list.scert reverse --tree     its derivation, down to the axioms
  scopecert show list.scert --html list.html   all of these as one page
  scopecert show ring.scert --source ring.c    each theorem under the C that it stands for

Exit status: 0 if it was shown; 1 if the certificate is rejected or stale; 2 for bad usage or an unreadable file.";

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
    /// Show only this theorem; a page opens at it
    theorem: Option<String>,
    /// Print every step of the derivation, and the derivation of each scope function
    #[arg(long)]
    tree: bool,
    /// Write one self-contained page to this file
    #[arg(long, value_name = "OUT.html")]
    html: Option<PathBuf>,
    /// Print the text that `git diff` should compare, even for a certificate that is rejected
    #[arg(long, conflicts_with_all = ["theorem", "tree", "html", "source"])]
    textconv: bool,
    /// Show each theorem with the lines of this C file that it was translated from; may be repeated
    #[arg(long, value_name = "FILE.c", help_heading = HEADING)]
    source: Vec<PathBuf>,
    #[command(flatten)]
    selection: Selection,
}

impl Arguments {
    pub fn run(self) -> ExitCode {
        let bytes = match read_certificate(&self.certificate) {
            Ok(bytes) => bytes,
            Err(error) if error.kind() == ErrorKind::FileTooLarge => return self.reject(&error.to_string()),
            Err(error) => return give_up(&unreadable(&self.certificate, &error), false),
        };
        let mut accepted = match AcceptedCertificate::check(&bytes, threads::cores()) {
            Ok(accepted) => accepted,
            Err(reason) => return self.reject(&reason),
        };
        if let Err(status) = self.add_excerpts(&mut accepted) {
            return status;
        }
        match self.show(&accepted) {
            Ok(text) => finish(&text, EXIT_SUCCESS),
            Err(error) => give_up(&error, false),
        }
    }

    /// Gives the theorems the C of the sources, if they are not stale. Otherwise it says why, and ends the command.
    fn add_excerpts(&self, accepted: &mut AcceptedCertificate) -> Result<(), ExitCode> {
        let sources = self.selection.sources(&self.source).map_err(|error| give_up(&error, false))?;
        let source = match &sources[..] {
            [] if self.source.is_empty() => return Ok(()),
            [source @ Source::C(_)] => source,
            _ => return Err(give_up("`--source` takes one C file, or several with `--link`", false)),
        };
        let lowered = source.load().map_err(|error| ill_formed(&error, false))?;
        accepted.excerpts = excerpts::of_theorems(&lowered, &accepted.contents).map_err(|error| {
            complain(&format!("{} is stale: {error}", shown(&self.certificate)));
            ExitCode::from(EXIT_FAILURE)
        })?;
        Ok(())
    }

    fn reject(&self, reason: &str) -> ExitCode {
        // Git would stop at a failure, and hide the rest of the history.
        if self.textconv {
            return finish(&format!("REJECTED: {reason}\n"), EXIT_SUCCESS);
        }
        complain(&rejected(&self.certificate, reason));
        ExitCode::from(EXIT_FAILURE)
    }

    /// Writes the page if one is asked for, and returns the text for standard output.
    fn show(&self, accepted: &AcceptedCertificate) -> Result<String, String> {
        let theorem = self.chosen_theorem(&accepted.contents)?;
        if let Some(path) = &self.html {
            self.write_page(path, accepted, theorem)?;
        }
        if self.tree {
            let theorems = match theorem {
                Some(theorem) => vec![theorem],
                None => (0..accepted.findings.len()).collect(),
            };
            return tree::tree(accepted, &theorems);
        }
        if self.html.is_some() {
            return Ok(String::new());
        }
        match theorem {
            Some(theorem) => listing::one_theorem(accepted, theorem),
            None if self.textconv => listing::for_git_diff(accepted),
            None => listing::whole(accepted),
        }
    }

    /// The position of the theorem that the command line names, if it names one.
    fn chosen_theorem(&self, contents: &Contents) -> Result<Option<usize>, String> {
        let Some(name) = &self.theorem else { return Ok(None) };
        if let Some(theorem) = contents.find(name) {
            return Ok(Some(theorem));
        }
        let names: Vec<&str> = contents.to_review().map(|theorem| contents.theorems()[theorem].name).collect();
        Err(format!("{} has no theorem `{name}`; it has: {}", shown(&self.certificate), names.join(", ")))
    }

    fn write_page(&self, path: &Path, accepted: &AcceptedCertificate, first: Option<usize>) -> Result<(), String> {
        let title = self.certificate.file_name().unwrap_or_default().to_string_lossy();
        write_report(
            path,
            &html::page(accepted, &title, first)?,
            [&self.certificate].into_iter().chain(self.selection.database()),
        )
    }
}
