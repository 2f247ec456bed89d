//! `show --html`: one page that needs no other file.
//!
//! This module only writes data. `page.js` builds every view from it in the browser.
//!
//! All that comes from the certificate is JSON, which the script only ever sets as text, so a certificate cannot put
//! markup or code into the page. Each proof has its own block of JSON, which is parsed only when that proof is opened.

mod proof_data;

use scopecert_kernel::internals::{Kind, hex};
use serde::Serialize;
use serde_json::{Value, json};

use self::proof_data::ProofData;
use crate::accepted::AcceptedCertificate;
use crate::contents::{Contents, failure_text};
use crate::proof::outline::{LEGEND, PROCEDURE_LEGEND};
use crate::proof::replay::{ReplayedProof, rule_counts};
use crate::scope_derivation;

/// The text of the page. It opens at the theorem `first` if there is one, and otherwise at the overview.
pub fn page(accepted: &AcceptedCertificate, title: &str, first: Option<usize>) -> Result<String, String> {
    let theorems = 0..accepted.findings.len();
    let certificate = json!({
        "title": title,
        "digest": hex(&accepted.digest()),
        "size": accepted.size,
        "first": first,
        "theorems": theorems.clone().map(|theorem| theorem_data(accepted, theorem)).collect::<Vec<_>>(),
        "definitions": definition_data(&accepted.contents)?,
        "rules": rule_counts(accepted)?,
        "legend": LEGEND,
        "procedureLegend": PROCEDURE_LEGEND,
    });
    let mut data = json_block("certificate", &certificate);
    for theorem in theorems {
        let proof = ReplayedProof::new(accepted, theorem)?;
        data += &json_block(&format!("proof-{theorem}"), &ProofData::of(&proof));
    }
    let style = include_str!("page.css");
    let script = include_str!("page.js");
    Ok(format!(include_str!("page.html"), style = style, data = data, script = script))
}

fn theorem_data(accepted: &AcceptedCertificate, theorem: usize) -> Value {
    let contents = &accepted.contents;
    let finding = &accepted.findings[theorem];
    json!({
        "name": finding.name,
        "role": format!("{:?}", finding.role).to_lowercase(),
        "kind": contents.kind(theorem),
        "text": contents.statement(theorem),
        "source": accepted.excerpts.get(&theorem),
        "statement": hex(&finding.statement),
        "contract": finding.contract.map(|digest| hex(&digest)),
        "measure": contents.measure(theorem),
        "calls": contents.theorems()[theorem].callees,
        "proof": hex(&accepted.proof_digest(theorem)),
        "steps": finding.steps,
        "uses": contents.theorems()[theorem].uses,
        "assumptions": finding.assumptions,
    })
}

/// Records, variables, functions and predicates, in that order. A function comes with its scope function.
fn definition_data(contents: &Contents) -> Result<Vec<Value>, String> {
    let mut declarations: Vec<_> = contents.terms.declarations.iter().enumerate().collect();
    declarations.retain(|(_, declaration)| declaration.kind != Kind::Procedure);
    declarations.sort_by_key(|(_, declaration)| declaration.kind as u8);

    let mut terms = contents.terms.clone();
    let mut definitions = Vec::new();
    for (index, declaration) in declarations {
        let scope = if declaration.kind == Kind::Function {
            Some(scope_derivation::derive(&mut terms, index).map_err(|fault| failure_text(&terms, &fault.into()))?)
        } else {
            None
        };
        definitions.push(json!({"name": declaration.name, "text": contents.definition(declaration), "scope": scope}));
    }
    Ok(definitions)
}

/// A `<script>` element that holds `value` as JSON. Each `<` is escaped, so that nothing in it can end the element.
fn json_block(id: &str, value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).unwrap_or_default().replace('<', "\\u003c");
    format!("<script type=\"application/json\" id=\"{id}\">{json}</script>\n")
}
