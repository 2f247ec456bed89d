//! `scopecert lock`: the lock file of certificates that the kernel accepts.

use std::path::PathBuf;
use std::process::ExitCode;

use scopecert_base::threads;
use scopecert_inspect::lock::lock_file;
use scopecert_kernel::internals::{FileReport, Report, files_under, finish, shown};

use super::files::write_lock;
use super::output::{complain, give_up, rejected};

pub const EXAMPLES: &str = "\
Example:
  scopecert lock certificates -o proofs.lock
  scopecert-check --lock proofs.lock certificates

Exit status: 0 if it was written; 1 if a certificate is rejected; 2 for bad usage, an unreadable file or nothing to lock.";

#[derive(clap::Args)]
pub struct Arguments {
    /// Certificates; a folder stands for the .scert files under it
    #[arg(required = true, value_name = "CERT")]
    certificates: Vec<PathBuf>,
    /// Replace this file in one step, or on any failure leave it as it was [default: print the lock]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> ExitCode {
        let files = files_under(&self.certificates, "scert");
        if files.is_empty() {
            return give_up("no certificate to lock", false);
        }
        let report = Report::check(&files, None, threads::cores(), false);
        for FileReport { path, verdict, is_unreadable } in &report.files {
            match verdict.errors().next() {
                Some(error) if *is_unreadable => complain(&format!("{}: {error}", shown(path))),
                Some(error) => complain(&rejected(path, error)),
                None => {}
            }
        }
        // A lock with theorems left out would gate less without saying so.
        if report.exit_code() != 0 {
            return ExitCode::from(report.exit_code());
        }
        let Some(lock) = lock_file(report.files.iter().map(|file| &file.verdict)) else {
            return give_up("no claim to lock: the lock would gate nothing", false);
        };
        match &self.output {
            Some(path) => {
                write_lock(path, &lock, &files).map_or_else(|error| give_up(&error, false), |()| finish("", 0))
            }
            None => finish(&lock, 0),
        }
    }
}
