//! What `prove` says of one source: a line for each claim, and the same as JSON.

use std::path::Path;

use scopecert_base::diagnostic::{Diagnostic, Severity, counted};
use scopecert_base::source::SourceFile;
use scopecert_eval::finding::Story;
use scopecert_kernel::internals::{provisos, shown};
use scopecert_logic::model::Module;
use serde_json::{Value, json};

use super::output;
use crate::verify::{Judgement, Status, Verification};

pub struct Summary {
    /// The exit status, if this were the only source.
    pub code: u8,
    heading: String,
    lines: Vec<(Status, String)>,
    pub json: Value,
    pub counterexamples: Vec<(String, Story)>,
}

impl Summary {
    fn new(path: &Path, code: u8, heading: &str, files: &[SourceFile], diagnostics: &[&Diagnostic]) -> Self {
        let errors = diagnostics.iter().filter(|one| one.severity == Severity::Error).map(|one| &one.message);
        let json = json!({
            "path": path.to_string_lossy(), "ok": code == 0, "digest": null, "certificate": null, "theorems": [],
            "errors": Vec::from_iter(errors), "diagnostics": Value::from_iter(diagnostics.iter().map(|one| one.json(files))),
        });
        let heading = format!("{}: {heading}\n", shown(path));
        Summary { code, heading, lines: Vec::new(), json, counterexamples: Vec::new() }
    }

    /// Of a source that the prover never saw. It prints the diagnostics.
    pub fn unusable(path: &Path, files: &[SourceFile], diagnostics: &[Diagnostic]) -> Self {
        output::report(files, diagnostics);
        Summary::new(path, 2, "NOT PROVED, because of the errors above", files, &Vec::from_iter(diagnostics))
    }

    pub fn of(path: &Path, module: &Module, verification: &Verification, code: u8, mut heading: String) -> Self {
        let claims = &verification.claims;
        let (imported, own): (Vec<_>, Vec<_>) =
            claims.iter().partition(|one| module.claims[one.attempt.claim].imported);
        let others = imported.iter().flat_map(|claim| &claim.diagnostics).chain(&verification.diagnostics);
        if claims.is_empty() && code == 0 {
            heading += ", which proves nothing: there is no claim";
        }
        let mut summary = Summary::new(path, code, &heading, &module.files, &Vec::from_iter(others));
        summary.lines = claims.iter().map(|claim| (claim.status, line(module, claim))).collect();
        summary.json["theorems"] = own.iter().map(|claim| claim.json(module)).collect();
        for Judgement { attempt, finding, .. } in claims {
            let name = &module.claims[attempt.claim].name;
            summary.counterexamples.extend(finding.iter().map(|finding| (name.clone(), finding.story.clone())));
        }
        summary
    }

    pub fn text(&self, quiet: bool) -> String {
        if quiet && self.code == 0 {
            return String::new();
        }
        let lines = self.lines.iter().filter(|(status, _)| !quiet || *status != Status::Proved);
        lines.fold(self.heading.clone(), |text, (_, line)| text + line)
    }
}

fn line(module: &Module, judgement: &Judgement) -> String {
    let Judgement { attempt, status, assumptions, has_warning, .. } = judgement;
    let claim = &module.claims[attempt.claim];
    let detail = if *status == Status::Proved {
        let (steps, reused) = (counted(attempt.steps, "step"), if attempt.reused { ", reused" } else { "" });
        let provisos = provisos(claim.total(), assumptions.iter().map(String::as_str));
        format!(" ({steps}{reused}){provisos}{}", if *has_warning { ", but see the warning" } else { "" })
    } else {
        let remarks = [
            claim.imported.then(|| format!("imported from {}", shown(&module.files[claim.span.file].path))),
            (claim.total() == Some(false)).then(|| "partial".to_owned()),
            judgement.exhausted().map(|limit| format!("out of {limit}")),
        ];
        let remarks = Vec::from_iter(remarks.into_iter().flatten());
        if remarks.is_empty() { String::new() } else { format!(" ({})", remarks.join(", ")) }
    };
    format!("  {:8} {}{detail}\n", status.word(), claim.name)
}
