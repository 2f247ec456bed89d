//! `scopecert lock`: prints the lock file of certificates that the kernel accepts.

use std::path::PathBuf;
use std::process::ExitCode;

use scopecert_kernel::internals::{examine, files_under, finish};

use super::files::read;
use super::output::{complain, give_up, rejected};
use crate::report::archive::lock::lock_file;

pub const EXAMPLES: &str = "\
Example:
  scopecert lock certificates > proofs.lock
  scopecert-check --lock proofs.lock certificates

Exit status: 0 if it was printed; 1 if a certificate is rejected; 2 for bad usage or an unreadable file.";

#[derive(clap::Args)]
pub struct Arguments {
    /// Certificates; a folder stands for the .scert files under it
    #[arg(required = true, value_name = "CERT")]
    certificates: Vec<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> ExitCode {
        let files = files_under(&self.certificates, "scert");
        if files.is_empty() {
            return give_up("no certificate to lock", false);
        }
        let (jobs, mut verdicts, mut code) = (super::cores(), Vec::new(), 0);
        for path in &files {
            match read(path) {
                Ok(bytes) => verdicts.push((path, examine(&bytes, jobs, false))),
                Err(error) => {
                    complain(&error);
                    code = 2;
                }
            }
        }
        for (path, error) in verdicts.iter().filter_map(|(path, verdict)| Some((path, verdict.errors().next()?))) {
            complain(&rejected(path, error));
            code = code.max(1);
        }
        // A lock with theorems left out would gate less without saying so.
        finish(&if code == 0 { lock_file(verdicts.iter().map(|one| &one.1)) } else { String::new() }, code)
    }
}
