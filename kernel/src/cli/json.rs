//! The outcome as one JSON document.

use super::report::{FileReport, Report};
use super::text::hex;
use crate::theorem::Role;
use crate::verdict::{Finding, Verdict};

impl Report {
    pub fn json(&self) -> String {
        let document = object(&[
            ("version", "1".to_owned()),
            ("ok", (self.exit_code() == 0).to_string()),
            ("files", list(self.files.iter().map(file))),
            ("errors", list(self.usage.iter().chain(&self.errors).map(string))),
            ("warnings", list(self.warnings.iter().map(string))),
        ]);
        document + "\n"
    }
}

fn file(file @ FileReport { path, verdict, .. }: &FileReport) -> String {
    let (axioms, theorems): (Vec<_>, Vec<_>) = verdict.theorems.iter().partition(|one| one.role == Role::Assumed);
    object(&[
        ("path", string(path.to_string_lossy())),
        ("ok", file.is_accepted().to_string()),
        ("digest", nullable(verdict.digest.map(|digest| hex(&digest)))),
        ("theorems", list(theorems.into_iter().map(|one| theorem(one, verdict)))),
        ("axioms", list(axioms.into_iter().map(|axiom| object(&statement(axiom))))),
        ("definitions", list(verdict.definitions.iter().map(string))),
        ("errors", list(verdict.errors().map(string))),
    ])
}

/// The members that theorems and axioms share. Only a procedure has a `contract`.
fn statement(finding: &Finding) -> Vec<(&'static str, String)> {
    let text = nullable(Some(&finding.text).filter(|text| !text.is_empty()));
    let always = [("name", string(&finding.name)), ("statement", string(hex(&finding.statement))), ("text", text)];
    always.into_iter().chain(finding.contract.map(|digest| ("contract", string(hex(&digest))))).collect()
}

fn theorem(theorem: &Finding, verdict: &Verdict) -> String {
    let proof = [
        ("status", string(if theorem.error.is_some() { "rejected" } else { "proved" })),
        ("total", theorem.total.map_or("null".to_owned(), |total| total.to_string())),
        ("role", string(format!("{:?}", theorem.role).to_lowercase())),
        ("proof", nullable(theorem.proof.map(|digest| hex(&digest)))),
        ("assumptions", list(verdict.assumptions(theorem).map(string))),
        ("steps", theorem.steps.to_string()),
        ("error", nullable(theorem.error.as_ref())),
    ];
    object(&[&statement(theorem)[..], &proof].concat())
}

fn object(members: &[(&str, String)]) -> String {
    let members = members.iter().map(|(key, value)| format!("\"{key}\": {value}"));
    format!("{{{}}}", Vec::from_iter(members).join(", "))
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(", "))
}

fn nullable(text: Option<impl AsRef<str>>) -> String {
    text.map_or("null".into(), string)
}

fn string(text: impl AsRef<str>) -> String {
    let escape = |c| if c < ' ' || c == '"' || c == '\\' { format!("\\u{:04x}", c as u32) } else { String::from(c) };
    format!("\"{}\"", text.as_ref().chars().map(escape).collect::<String>())
}
