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

use super::files::{unreadable, write_report};
use super::output::{EXIT_FAILURE, EXIT_SUCCESS, complain, give_up, rejected};

pub const EXAMPLES: &str = "\
Examples:
  scopecert show list.scert                    the statements, digests, lemmas and rules
  scopecert show list.scert reverse            a program or procedure with the assertion at each point
  scopecert show list.scert reverse --tree     its derivation, down to the axioms
  scopecert show list.scert --html list.html   all of these as one page

Exit status: 0 if it was shown; 1 if the certificate is rejected; 2 for bad usage or an unreadable file.";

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
    #[arg(long, conflicts_with_all = ["theorem", "tree", "html"])]
    textconv: bool,
}

impl Arguments {
    pub fn run(self) -> ExitCode {
        let bytes = match read_certificate(&self.certificate) {
            Ok(bytes) => bytes,
            Err(error) if error.kind() == ErrorKind::FileTooLarge => return self.reject(&error.to_string()),
            Err(error) => return give_up(&unreadable(&self.certificate, &error), false),
        };
        let accepted = match AcceptedCertificate::check(&bytes, threads::cores()) {
            Ok(accepted) => accepted,
            Err(reason) => return self.reject(&reason),
        };
        match self.show(&accepted) {
            Ok(text) => finish(&text, EXIT_SUCCESS),
            Err(error) => give_up(&error, false),
        }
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
        write_report(path, &html::page(accepted, &title, first)?, [&self.certificate])
    }
}
