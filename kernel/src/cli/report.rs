//! Checks files, and writes the outcome as text.

use std::io::ErrorKind;
use std::path::PathBuf;

use super::files::{read_certificate, shown};
use super::{examine::examine_on, policy::Claim, policy::Policy, threads::Cores};
use crate::certificate::MAX_FILE_BYTES;
use crate::theorem::Role;
use crate::verdict::{Finding, Verdict};

#[derive(Clone, Debug, Default)]
pub struct Report {
    pub files: Vec<FileReport>,
    /// What is wrong with the files together.
    pub errors: Vec<String>,
    /// Bad usage, and the inputs other than certificates that could not be used.
    pub usage: Vec<String>,
    /// These change no exit status.
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct FileReport {
    pub path: PathBuf,
    pub verdict: Verdict,
    pub is_unreadable: bool,
}

impl FileReport {
    pub fn is_accepted(&self) -> bool {
        self.verdict.errors().next().is_none()
    }
}

impl Report {
    /// Checks each file, and judges it by `policy` if there is one.
    pub fn check(paths: &[PathBuf], policy: Option<&Policy>, jobs: usize, printed: bool) -> Report {
        let size = |path: &PathBuf| path.metadata().map_or(0, |file| file.len().min(MAX_FILE_BYTES as u64));
        let sizes: Vec<_> = paths.iter().map(size).collect();
        // `readers` bounds how many files are in memory at once, and `cores` how many threads are checking.
        let readers = Cores::new(jobs, sizes.iter().sum());
        let cores = Cores::new(jobs, sizes.iter().sum());
        let check = |index: usize| {
            let (mut verdict, is_unreadable) = match read_certificate(&paths[index]) {
                Ok(bytes) => (examine_on(&cores, &bytes, printed), false),
                Err(error) if error.kind() == ErrorKind::FileTooLarge => (Verdict::refusal(error.to_string()), false),
                Err(error) => (Verdict::refusal(format!("cannot read it: {error}")), true),
            };
            if let Some(policy) = policy {
                policy.judge(&mut verdict);
            }
            FileReport { path: paths[index].clone(), verdict, is_unreadable }
        };
        let warnings = policy.map(|policy| policy.lock.warnings.clone()).unwrap_or_default();
        Report { files: readers.map(&sizes, || check), warnings, ..Report::default() }
    }

    /// The claims of the certificates' own sources. A lock does not list what their proofs bring along.
    pub fn claims(&self) -> Vec<Claim> {
        let all = self.files.iter().flat_map(|file| file.verdict.theorems.iter().map(move |one| (one, &file.verdict)));
        all.filter(|(one, _)| one.role == Role::Claim).map(|(claim, verdict)| Claim::of(claim, verdict)).collect()
    }

    pub fn exit_code(&self) -> u8 {
        if !self.usage.is_empty() || self.files.iter().any(|file| file.is_unreadable) {
            2
        } else if !self.errors.is_empty() || !self.files.iter().all(FileReport::is_accepted) {
            1
        } else {
            0
        }
    }

    /// What goes to standard error, whichever form the outcome has.
    pub fn complaints(&self) -> String {
        let warnings = self.warnings.iter().map(|warning| format!("warning: {warning}\n"));
        warnings.chain(self.usage.iter().map(|usage| format!("error: {usage}\n"))).collect()
    }

    /// With `statements`, the text for one file is a source, in which the verdicts are comments.
    pub fn text(&self, statements: bool) -> String {
        let mut text = String::new();
        let margin = if statements { "// " } else { "" };
        let note = |note: String| note.lines().map(|line| format!("{margin}{line}\n")).collect::<String>();
        for file @ FileReport { path, verdict, .. } in &self.files {
            text += &note(format!("{}: {}", shown(path), if file.is_accepted() { "accepted" } else { "REJECTED" }));
            text.extend(verdict.errors().map(|error| note(format!("  error: {}", error.replace('\n', "\n  ")))));
            text.extend(verdict.definitions.iter().map(|one| format!("\n{one}\n")));
            for theorem in verdict.theorems.iter().filter(|one| one.is_stated()) {
                let line = note(verdict_line(theorem, verdict));
                text += &if statements { format!("\n{line}{}\n", theorem.text) } else { line };
            }
        }
        text.extend(self.errors.iter().map(|error| note(format!("error: {error}"))));
        text
    }
}

fn verdict_line(theorem: &Finding, verdict: &Verdict) -> String {
    let Finding { name, steps, total, .. } = theorem;
    let partial = if *total == Some(false) { " (partial)" } else { "" };
    if theorem.role == Role::Assumed {
        format!("  assumed  {name}{}{partial}", if theorem.contract.is_some() { ", an extern procedure" } else { "" })
    } else if theorem.error.is_some() {
        format!("  rejected {name}{partial}")
    } else {
        let provisos = provisos(*total, verdict.assumptions(theorem));
        format!("  proved   {name} ({steps} {}){provisos}", if *steps == 1 { "step" } else { "steps" })
    }
}

/// What a reader must know beside "proved": nothing, or something like `, partial, assuming square`.
pub fn provisos<'a>(total: Option<bool>, assumptions: impl Iterator<Item = &'a str>) -> String {
    let partial = if total == Some(false) { ", partial" } else { "" };
    let axioms = Vec::from_iter(assumptions).join(", ");
    if axioms.is_empty() { partial.to_owned() } else { format!("{partial}, assuming {axioms}") }
}
