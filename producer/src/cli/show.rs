//! `scopecert show`: what a certificate proves, and how.

use std::io::ErrorKind;
use std::path::PathBuf;
use std::process::ExitCode;

use scopecert_inspect::contents::Archive;
use scopecert_inspect::{html, summary, tree};
use scopecert_kernel::internals::{finish, read_certificate, shown};

use super::files::{unreadable, write_report};
use super::output::{complain, give_up, rejected};

pub const EXAMPLES: &str = "\
Examples:
  scopecert show list.scert                    the statements, digests, lemmas and rules
  scopecert show list.scert reverse            a program with the assertion at each point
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
        match Archive::check(&bytes, scopecert_base::threads::cores()) {
            Ok(archive) => self.show(&archive).map_or_else(|error| give_up(&error, false), |text| finish(&text, 0)),
            Err(error) => self.reject(&error),
        }
    }

    fn reject(&self, reason: &str) -> ExitCode {
        // Git would stop at a failure, and hide the rest of the history.
        if self.textconv {
            return finish(&format!("REJECTED: {reason}\n"), 0);
        }
        complain(&rejected(&self.certificate, reason));
        ExitCode::from(1)
    }

    fn show(&self, archive: &Archive) -> Result<String, String> {
        let contents = &archive.contents;
        let unknown = |name| {
            let names: Vec<_> = contents.stated().map(|theorem| contents.theorems()[theorem].name).collect();
            format!("{} has no theorem `{name}`; it has: {}", shown(&self.certificate), names.join(", "))
        };
        let theorem = self.theorem.as_ref().map(|name| contents.find(name).ok_or_else(|| unknown(name))).transpose()?;
        if let Some(path) = &self.html {
            let title = self.certificate.file_name().unwrap_or_default().to_string_lossy();
            write_report(path, &html::page(archive, &title, theorem)?, [&self.certificate])?;
        }
        match theorem {
            Some(theorem) if self.tree => tree::tree(archive, &[theorem]),
            None if self.tree => tree::tree(archive, &Vec::from_iter(0..archive.findings.len())),
            _ if self.html.is_some() => Ok(String::new()),
            Some(theorem) => summary::theorem(archive, theorem),
            None if self.textconv => summary::for_comparison(archive),
            None => summary::summary(archive),
        }
    }
}
