//! What `prove` says of one source: a line for each claim, and the same as JSON.

use std::path::Path;

use scopecert_base::diagnostic::{Diagnostic, Severity, counted};
use scopecert_base::source::SourceFile;
use scopecert_eval::counterexample::Trace;
use scopecert_ir::Module;
use scopecert_kernel::internals::{provisos, shown};
use serde_json::{Value, json};

use super::output::{self, EXIT_SUCCESS, EXIT_UNUSABLE};
use crate::verdict::{ClaimVerdict, Status, Verification};

pub struct Summary {
    /// The exit status, if this were the only source.
    pub code: u8,
    heading: String,
    lines: Vec<ClaimLine>,
    /// An entry of `files` in the output of `--json`.
    pub json: Value,
    /// The name and the run of each claim that has a counterexample.
    pub counterexamples: Vec<(String, Trace)>,
}

struct ClaimLine {
    status: Status,
    text: String,
}

impl Summary {
    /// A summary with no claim. The `diagnostics` are those that belong to none of the file's own claims.
    fn new(path: &Path, code: u8, heading: &str, files: &[SourceFile], diagnostics: &[&Diagnostic]) -> Self {
        let errors = diagnostics.iter().filter(|one| one.severity == Severity::Error).map(|one| &one.message);
        let json = json!({
            "path": path.to_string_lossy(),
            "ok": code == EXIT_SUCCESS,
            "digest": null,
            "certificate": null,
            "theorems": [],
            "errors": Vec::from_iter(errors),
            "diagnostics": Value::from_iter(diagnostics.iter().map(|one| one.json(files))),
        });
        let heading = format!("{}: {heading}\n", shown(path));
        Summary { code, heading, lines: Vec::new(), json, counterexamples: Vec::new() }
    }

    /// The summary of a source that the prover never saw. This prints the diagnostics that say why.
    pub fn unusable(path: &Path, files: &[SourceFile], diagnostics: &[Diagnostic]) -> Self {
        output::report(files, diagnostics);
        Summary::new(
            path,
            EXIT_UNUSABLE,
            "NOT PROVED, because of the errors above",
            files,
            &Vec::from_iter(diagnostics),
        )
    }

    pub fn of(path: &Path, module: &Module, verification: &Verification, code: u8, mut heading: String) -> Self {
        let claims = &verification.claims;
        if claims.is_empty() && code == EXIT_SUCCESS {
            heading += ", which proves nothing: there is no claim";
        }
        // An imported lemma that failed is no theorem of this file, so its errors count as the file's.
        let (imported, own): (Vec<_>, Vec<_>) = claims.iter().partition(|one| module[one.attempt.claim].imported);
        let diagnostics = imported.iter().flat_map(|claim| &claim.diagnostics).chain(&verification.diagnostics);
        let mut summary = Summary::new(path, code, &heading, &module.files, &Vec::from_iter(diagnostics));
        summary.json["theorems"] = own.iter().map(|claim| claim.json(module)).collect();
        for claim in claims {
            summary.lines.push(ClaimLine { status: claim.status, text: line(module, claim) });
            if let Some(counterexample) = &claim.counterexample {
                summary.counterexamples.push((module[claim.attempt.claim].name.clone(), counterexample.trace.clone()));
            }
        }
        summary
    }

    /// With `quiet`, all that went well is left out.
    pub fn text(&self, quiet: bool) -> String {
        if quiet && self.code == EXIT_SUCCESS {
            return String::new();
        }
        let lines = self.lines.iter().filter(|line| !quiet || line.status != Status::Proved);
        lines.fold(self.heading.clone(), |text, line| text + &line.text)
    }
}

/// `  proved   reverse (412 steps), partial`
fn line(module: &Module, verdict: &ClaimVerdict) -> String {
    let details = match verdict.status {
        Status::Proved => details_of_proof(module, verdict),
        Status::Refuted | Status::Unknown => details_of_failure(module, verdict),
    };
    format!("  {:8} {}{details}\n", verdict.status.word(), module[verdict.attempt.claim].name)
}

fn details_of_proof(module: &Module, verdict: &ClaimVerdict) -> String {
    let steps = counted(verdict.attempt.steps, "step");
    let reused = if verdict.attempt.reused { ", reused" } else { "" };
    let inferred = match verdict.attempt.inferred.len() {
        0 => String::new(),
        count => format!(", {} inferred", counted(count, "clause")),
    };
    let provisos = provisos(module[verdict.attempt.claim].total(), verdict.assumptions.iter().map(String::as_str));
    let warning = if verdict.has_warning { ", but see the warning" } else { "" };
    format!(" ({steps}{inferred}{reused}){provisos}{warning}")
}

fn details_of_failure(module: &Module, verdict: &ClaimVerdict) -> String {
    let claim = &module[verdict.attempt.claim];
    let mut remarks = Vec::new();
    if claim.imported {
        remarks.push(format!("imported from {}", shown(&module.files[claim.span.file].path)));
    }
    if claim.total() == Some(false) {
        remarks.push("partial".to_owned());
    }
    remarks.extend(verdict.exhausted().map(|limit| format!("out of {limit}")));
    if remarks.is_empty() { String::new() } else { format!(" ({})", remarks.join(", ")) }
}
