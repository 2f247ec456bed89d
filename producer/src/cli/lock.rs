//! `scopecert lock`: the lock file of certificates that the kernel accepts.
//!
//! If any certificate is rejected, no lock is written: one with theorems left out would gate less without saying so.

use std::path::PathBuf;
use std::process::ExitCode;

use scopecert_base::threads;
use scopecert_inspect::lock::{Pinned, lock_file};
use scopecert_kernel::internals::{FileReport, Report, files_under, finish, shown};

use super::files::write_lock;
use super::output::{EXIT_SUCCESS, complain, give_up, rejected};

pub const EXAMPLES: &str = "\
Examples:
  scopecert lock certificates -o proofs.lock
  scopecert lock certificates --contracts -o proofs.lock
  scopecert-check --lock proofs.lock certificates

Exit status: 0 if it was written; 1 if a certificate is rejected; 2 for bad usage, an unreadable file or nothing to lock.";

#[derive(clap::Args)]
pub struct Arguments {
    /// Certificates; a folder stands for the .scert files under it
    #[arg(required = true, value_name = "CERT")]
    certificates: Vec<PathBuf>,
    /// Pin only the contract of each procedure, so that its code may change
    #[arg(long)]
    contracts: bool,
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
        // No policy applies, since the lock is what will admit the axioms.
        let policy = None;
        let print_statements = false;
        let report = Report::check(&files, policy, threads::cores(), print_statements);
        if report.exit_code() != EXIT_SUCCESS {
            for file in &report.files {
                complain_of_first_error(file);
            }
            return ExitCode::from(report.exit_code());
        }

        let pinned = if self.contracts { Pinned::Contract } else { Pinned::Statement };
        let Some(lock) = lock_file(&report, pinned) else {
            return give_up("no claim to lock: the lock would gate nothing", false);
        };
        let Some(path) = &self.output else { return finish(&lock, EXIT_SUCCESS) };
        match write_lock(path, &lock, &files) {
            Ok(()) => finish("", EXIT_SUCCESS),
            Err(error) => give_up(&error, false),
        }
    }
}

fn complain_of_first_error(file: &FileReport) {
    let Some(error) = file.verdict.errors().next() else { return };
    if file.is_unreadable {
        complain(&format!("{}: {error}", shown(&file.path)));
    } else {
        complain(&rejected(&file.path, error));
    }
}
