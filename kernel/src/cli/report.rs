//! Checks files and folders, and writes the outcome as text or as JSON.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::{examine::examine_on, lock::Policy, threads::Cores};
use crate::{Finding, Role, Verdict, certificate::MAX_FILE_BYTES, digest::hex};

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// Each file with its verdict, and whether it could be read at all.
    pub files: Vec<(PathBuf, Verdict, bool)>,
    /// What is wrong with the files together.
    pub errors: Vec<String>,
    /// Why nothing was checked.
    pub usage: Option<String>,
}

/// A path on one line, so that it cannot forge output.
pub fn shown(path: &Path) -> String {
    path.to_string_lossy().replace(char::is_control, "\u{fffd}")
}

/// The paths, with each folder replaced by the files under it whose extension is `kind`, in order of name.
pub fn files_under(paths: &[PathBuf], kind: &str) -> Vec<PathBuf> {
    let (mut files, mut pending): (_, Vec<PathBuf>) = (Vec::new(), paths.iter().rev().cloned().collect());
    while let Some(path) = pending.pop() {
        let entries = path.read_dir().and_then(|all| all.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>());
        // What cannot be listed is a file, or else reading it will say what is wrong.
        files.extend(entries.is_err().then_some(path));
        let mut entries = entries.unwrap_or_default();
        // A link to a folder could lead in a circle.
        entries.retain(|one| if one.is_dir() { !one.is_symlink() } else { one.extension().is_some_and(|e| e == kind) });
        entries.sort();
        pending.extend(entries.into_iter().rev());
    }
    files
}

/// Reads no more of a file than it takes to tell that it is too large.
pub fn read_certificate(path: &Path) -> std::io::Result<Vec<u8>> {
    let (file, most) = (std::fs::File::open(path)?, MAX_FILE_BYTES as u64 + 1);
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(most) as usize);
    file.take(most).read_to_end(&mut bytes).map(|_| bytes)
}

impl Report {
    /// Checks each file and judges it by `policy`.
    pub fn check(paths: &[PathBuf], policy: &Policy, jobs: usize, printed: bool) -> Report {
        let size = |path: &PathBuf| path.metadata().map_or(0, |file| file.len().min(MAX_FILE_BYTES as u64));
        let sizes: Vec<_> = paths.iter().map(size).collect();
        // A reader holds its file until the verdict, but takes one of the cores only while it checks.
        let [readers, cores] = [(); 2].map(|()| Cores::new(jobs, sizes.iter().sum()));
        let check = |index: usize| {
            let read = read_certificate(&paths[index]).map(|bytes| examine_on(&cores, &bytes, printed));
            let is_read = read.is_ok();
            let mut verdict = read.unwrap_or_else(|error| Verdict::refusal(format!("cannot read it: {error}")));
            policy.judge(&mut verdict);
            (paths[index].clone(), verdict, is_read)
        };
        Report { files: readers.map(&sizes, || check), ..Report::default() }
    }

    /// The name and the statement digest of each of the files' own claims.
    pub fn claims(&self) -> std::collections::BTreeSet<(String, String)> {
        let claims = self.files.iter().flat_map(|file| &file.1.theorems).filter(|one| one.role == Role::Claim);
        claims.map(|claim| (claim.name.clone(), hex(&claim.statement))).collect()
    }

    pub fn exit_code(&self) -> u8 {
        let is_rejected = !self.errors.is_empty() || self.files.iter().any(|file| file.1.errors().next().is_some());
        if self.usage.is_some() || self.files.iter().any(|file| !file.2) { 2 } else { is_rejected.into() }
    }

    /// With `statements`, the text for one file is a source, in which the verdicts are comments.
    pub fn text(&self, statements: bool) -> String {
        let (mut text, margin) = (String::new(), if statements { "// " } else { "" });
        let note = |note: String| note.lines().map(|line| format!("{margin}{line}\n")).collect::<String>();
        for (path, verdict, _) in &self.files {
            text += &note(format!("{}: {}", shown(path), verdict.errors().next().map_or("accepted", |_| "REJECTED")));
            text.extend(verdict.errors().map(|error| note(format!("  error: {}", error.replace('\n', "\n  ")))));
            text.extend(verdict.definitions.iter().map(|one| format!("\n{one}\n")));
            for theorem in verdict.theorems.iter().filter(|one| matches!(one.role, Role::Claim | Role::Assumed)) {
                let (name, axioms) = (&theorem.name, verdict.assumptions(theorem).collect::<Vec<_>>().join(", "));
                let (steps, assuming) = (theorem.steps, if axioms.is_empty() { "" } else { ", assuming " });
                let line = note(match (theorem.role, &theorem.error, if steps == 1 { "step" } else { "steps" }) {
                    (Role::Assumed, ..) => format!("  assumed  {name}"),
                    (_, Some(_), _) => format!("  rejected {name}"),
                    (.., unit) => format!("  proved   {name} ({steps} {unit}){assuming}{axioms}"),
                });
                text += &if statements { format!("\n{line}{}\n", theorem.text) } else { line };
            }
        }
        text.extend(self.errors.iter().map(|error| note(format!("error: {error}"))));
        text
    }

    pub fn json(&self) -> String {
        let files = list(self.files.iter().map(|(path, verdict, _)| {
            let [axioms, theorems] = [true, false].map(|assumed| {
                let chosen = verdict.theorems.iter().filter(|one| (one.role == Role::Assumed) == assumed);
                list(chosen.map(|one| theorem_json(one, verdict)))
            });
            let (path, digest) = (string(path.to_string_lossy()), nullable(verdict.digest.map(|digest| hex(&digest))));
            let (ok, errors) = (verdict.errors().next().is_none(), list(verdict.errors().map(string)));
            let definitions = list(verdict.definitions.iter().map(string));
            let details = format!(r#""axioms": {axioms}, "definitions": {definitions}, "errors": {errors}"#);
            format!(r#"{{"path": {path}, "ok": {ok}, "digest": {digest}, "theorems": {theorems}, {details}}}"#)
        }));
        let (ok, errors) = (self.exit_code() == 0, list(self.usage.iter().chain(&self.errors).map(string)));
        format!("{{\"version\": 1, \"ok\": {ok}, \"files\": {files}, \"errors\": {errors}}}\n")
    }
}

fn theorem_json(theorem: &Finding, verdict: &Verdict) -> String {
    let Finding { name, role, steps, error, .. } = theorem;
    let (statement, text) = (hex(&theorem.statement), nullable(Some(&theorem.text).filter(|text| !text.is_empty())));
    let claim = format!(r#""name": "{name}", "statement": "{statement}", "text": {text}"#);
    if *role == Role::Assumed {
        return format!("{{{claim}}}");
    }
    let (status, role) = (if error.is_some() { "rejected" } else { "proved" }, format!("{role:?}").to_lowercase());
    let (proof, error) = (nullable(theorem.proof.map(|digest| hex(&digest))), nullable(error.as_ref()));
    let rest = format!(r#""assumptions": {}, "steps": {steps}"#, list(verdict.assumptions(theorem).map(string)));
    format!(r#"{{{claim}, "status": "{status}", "role": "{role}", "proof": {proof}, {rest}, "error": {error}}}"#)
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

fn nullable(text: Option<impl AsRef<str>>) -> String {
    text.map_or("null".into(), string)
}

fn string(text: impl AsRef<str>) -> String {
    let escape = |c| if c < ' ' || c == '"' || c == '\\' { format!("\\u{:04x}", c as u32) } else { String::from(c) };
    format!("\"{}\"", text.as_ref().chars().map(escape).collect::<String>())
}
