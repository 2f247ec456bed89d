//! `scopecert diff`: compares two certificates, or two folders of them.
//!
//! The kernel checks both sides first, so nothing is said of a certificate that it rejects.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use scopecert_base::threads;
use scopecert_inspect::accepted::AcceptedCertificate;
use scopecert_inspect::diff::{Diff, ProofChanges};
use scopecert_kernel::internals::{files_under, finish, read_certificate, shown};

use super::files::unreadable;
use super::output::{EXIT_FAILURE, EXIT_SUCCESS, give_up, rejected};

pub const EXAMPLES: &str = "\
Examples:
  scopecert diff old/list.scert list.scert
  scopecert diff --statements old/certificates certificates

Exit status: 0 if there is no difference; 1 if there is one;
2 for bad usage, or an unreadable or rejected certificate.";

/// What git passes for the side on which a file does not exist.
const NO_FILE: &str = "/dev/null";

#[derive(clap::Args)]
pub struct Arguments {
    /// The earlier certificate, or a folder of them
    old: PathBuf,
    /// The later one
    new: PathBuf,
    /// Ignore changed proofs, unless they rest on a new assumption
    #[arg(long)]
    statements: bool,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn run(self) -> ExitCode {
        let diff = match self.compare() {
            Ok(diff) => diff,
            Err(error) => return give_up(&error, self.json),
        };
        let proof_changes = if self.statements { ProofChanges::Ignore } else { ProofChanges::Count };
        let text = if self.json {
            format!("{}\n", serde_json::json!({"version": 1, "theorems": diff.theorems}))
        } else {
            diff.text(proof_changes)
        };
        finish(&text, if diff.has_difference(proof_changes) { EXIT_FAILURE } else { EXIT_SUCCESS })
    }

    fn compare(&self) -> Result<Diff, String> {
        let mismatch =
            |folder: &Path, other: &Path| format!("{} is a folder, and {} is not", shown(folder), shown(other));
        let mut diff = Diff::default();
        match (self.old.is_dir(), self.new.is_dir()) {
            (false, false) => add_files(&mut diff, unless_no_file(&self.old), unless_no_file(&self.new), None)?,
            (true, true) => add_folders(&mut diff, &self.old, &self.new)?,
            (true, false) => return Err(mismatch(&self.old, &self.new)),
            (false, true) => return Err(mismatch(&self.new, &self.old)),
        }
        diff.find_renames();
        Ok(diff)
    }
}

fn unless_no_file(path: &Path) -> Option<PathBuf> {
    if path == Path::new(NO_FILE) { None } else { Some(path.to_owned()) }
}

/// Compares the certificates that have the same path within the two folders.
fn add_folders(diff: &mut Diff, old_folder: &Path, new_folder: &Path) -> Result<(), String> {
    let old_names = certificates_within(old_folder);
    let new_names = certificates_within(new_folder);
    if old_names.is_empty() && new_names.is_empty() {
        return Err("neither folder has a certificate".into());
    }
    for name in old_names.union(&new_names) {
        let old = old_names.get(name).map(|name| old_folder.join(name));
        let new = new_names.get(name).map(|name| new_folder.join(name));
        add_files(diff, old, new, Some(&shown(name)))?;
    }
    Ok(())
}

/// The path of each certificate under `folder`, relative to it.
fn certificates_within(folder: &Path) -> BTreeSet<PathBuf> {
    let paths = files_under(&[folder.to_owned()], "scert");
    paths.iter().filter_map(|path| path.strip_prefix(folder).ok()).map(Path::to_owned).collect()
}

/// Compares two versions of one certificate. `None` is a version in which it does not exist.
fn add_files(diff: &mut Diff, old: Option<PathBuf>, new: Option<PathBuf>, name: Option<&str>) -> Result<(), String> {
    let old_file = old.map(CertificateFile::read).transpose()?;
    let new_file = new.map(CertificateFile::read).transpose()?;
    let old_accepted = old_file.as_ref().map(CertificateFile::check).transpose()?;
    let new_accepted = new_file.as_ref().map(CertificateFile::check).transpose()?;
    diff.add_file(old_accepted.as_ref(), new_accepted.as_ref(), name)
}

/// The bytes of a certificate, with its path for messages.
struct CertificateFile {
    path: PathBuf,
    bytes: Vec<u8>,
}

impl CertificateFile {
    fn read(path: PathBuf) -> Result<Self, String> {
        let bytes = read_certificate(&path).map_err(|error| unreadable(&path, &error))?;
        Ok(CertificateFile { path, bytes })
    }

    fn check(&self) -> Result<AcceptedCertificate<'_>, String> {
        AcceptedCertificate::check(&self.bytes, threads::cores()).map_err(|reason| rejected(&self.path, &reason))
    }
}
