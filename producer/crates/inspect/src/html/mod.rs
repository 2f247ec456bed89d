//! `show --html`: one page that needs nothing else.
//!
//! All that comes from the certificate is JSON, which the page's script only ever sets as text. Each proof has its
//! own block of JSON, read when it is opened, and a formula stands in it once however many steps have it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Kind, hex};
use serde::Serialize;
use serde_json::{Value, json};

use super::contents::{Archive, describe};
use super::notation::Notation;
use super::outline::{LEGEND, Line, Outline};
use super::proof::Proof;
use super::{scopes, summary};

/// A step's title, its premises, and its formulas on the left and on the right.
type StepData = (usize, Vec<usize>, Vec<usize>, Vec<usize>);

#[derive(Default, Serialize)]
struct ProofData {
    outline: Vec<Line>,
    titles: Vec<String>,
    formulas: Vec<String>,
    steps: Vec<StepData>,
    triples: BTreeMap<usize, [String; 3]>,
    purposes: BTreeMap<usize, Vec<&'static str>>,
    remarks: BTreeMap<usize, Vec<String>>,
    /// Each abbreviation and what it stands for, which may hold earlier ones.
    names: Vec<(String, String)>,
}

/// The page, which opens at the theorem `first` if there is one.
pub fn page(archive: &Archive, title: &str, first: Option<usize>) -> Result<String, String> {
    let contents = &archive.contents;
    let theorems: Vec<Value> = (0..archive.findings.len()).map(|index| theorem(archive, index)).collect();
    let (mut terms, mut definitions) = (contents.terms.clone(), Vec::new());
    let mut declarations = Vec::from_iter(contents.terms.declarations.iter().enumerate());
    declarations.sort_by_key(|(_, declaration)| declaration.kind as u8);
    for (index, declaration) in declarations {
        let scope = (declaration.kind == Kind::Function).then(|| scopes::derive(&mut terms, index)).transpose();
        let scope = scope.map_err(|fault| describe(&terms, &fault.into()))?;
        definitions.push(json!({"name": declaration.name, "text": contents.definition(declaration), "scope": scope}));
    }
    let (digest, rules) = (hex(&archive.digest), summary::rule_counts(contents)?);
    let mut data = block(
        "certificate",
        &json!({
            "title": title, "digest": digest, "size": archive.size, "first": first,
            "theorems": theorems, "definitions": definitions, "rules": rules, "legend": LEGEND,
        }),
    );
    for index in 0..archive.findings.len() {
        data += &block(&format!("proof-{index}"), &proof_data(&Proof::replay(archive, index)?));
    }
    Ok(format!(
        include_str!("page.html"),
        style = include_str!("page.css"),
        data = data,
        script = include_str!("page.js")
    ))
}

fn theorem(archive: &Archive, index: usize) -> Value {
    let (contents, finding) = (&archive.contents, &archive.findings[index]);
    json!({
        "name": finding.name,
        "role": format!("{:?}", finding.role).to_lowercase(),
        "kind": contents.kind(index),
        "text": contents.statement(index),
        "statement": hex(&finding.statement),
        "proof": hex(&archive.proof_digest(index)),
        "steps": finding.steps,
        "uses": contents.theorems()[index].uses,
        "assumptions": finding.assumptions,
    })
}

/// With no `<` in it, nothing in the JSON can end its element.
fn block(id: &str, value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).unwrap_or_default().replace('<', "\\u003c");
    format!("<script type=\"application/json\" id=\"{id}\">{json}</script>\n")
}

fn proof_data(proof: &Proof) -> ProofData {
    let mut notation = Notation::of(proof);
    let mut data = ProofData { outline: Outline::new(proof, &mut notation).lines, ..ProofData::default() };
    notation.name_long_terms();
    let (mut titles, mut formulas) = (FxHashMap::default(), FxHashMap::default());
    for (number, step) in proof.steps.iter().enumerate() {
        let title = *titles.entry(proof.title(number)).or_insert_with_key(|title| {
            data.titles.push(title.clone());
            data.titles.len() - 1
        });
        let mut sides = [Vec::new(), Vec::new()];
        for &literal in proof.sequent(number) {
            let is_condition = proof.is_condition(number);
            let key = (literal.formula(), is_condition && literal.is_right());
            sides[usize::from(literal.is_right())].push(*formulas.entry(key).or_insert_with(|| {
                data.formulas.push(notation.formula(literal, is_condition));
                data.formulas.len() - 1
            }));
        }
        let [left, right] = sides;
        data.steps.push((title, step.premises.clone(), left, right));
        data.triples.extend(proof.triple(number).map(|triple| (number, notation.triple(triple))));
        let purposes = proof.purposes(number).to_vec();
        data.purposes.extend((!purposes.is_empty()).then_some((number, purposes)));
        let remarks = notation.remarks(proof, number);
        data.remarks.extend((!remarks.is_empty()).then_some((number, remarks)));
    }
    data.names = notation.definitions();
    data
}
