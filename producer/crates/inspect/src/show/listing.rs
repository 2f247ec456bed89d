//! Lists what a certificate proves, in source syntax. What is known of each proof follows its statement as comments.
//!
//! No step of a proof is printed here; [`tree`](super::tree) does that.

use std::collections::BTreeSet;

use scopecert_base::diagnostic::counted;
use scopecert_base::inferred::split_note;
use scopecert_kernel::internals::{Declaration, Kind, Role, hex};

use crate::accepted::{AcceptedCertificate, Excerpt};
use crate::contents::Contents;
use crate::layout::{indented, wrapped};
use crate::proof::outline::{LEGEND, Outline, PROCEDURE_LEGEND};
use crate::proof::replay::rule_counts;

/// What stands before each line of the comments under a statement.
const COMMENT_MARGIN: &str = "  // ";
/// The width of the column of headings in those comments.
const HEADING_WIDTH: usize = 12;

/// The whole certificate: definitions, statements, digests, lemmas, and how often each rule is used.
pub fn whole(accepted: &AcceptedCertificate) -> Result<String, String> {
    let contents = &accepted.contents;
    let mut text = header(accepted);
    text += &definitions(contents, contents.definitions());
    for theorem in contents.to_review() {
        text += "\n";
        text += &commented_statement(accepted, theorem);
    }
    text += &lemma_list(accepted, Role::Imported, "Imported lemmas");
    text += &lemma_list(accepted, Role::Derived, "Lemmas that the prover derived");
    text += "\nRules\n";
    for (rule, count) in rule_counts(accepted)? {
        text += &format!("  {rule:<12} {count:>8}\n");
    }
    Ok(text)
}

/// One theorem, its proof outline if it has code, and the procedures and definitions that it depends on.
pub fn one_theorem(accepted: &AcceptedCertificate, theorem: usize) -> Result<String, String> {
    let contents = &accepted.contents;
    let mut text = commented_statement(accepted, theorem);
    if contents.theorems()[theorem].statement.program.is_some() && accepted.findings[theorem].role != Role::Assumed {
        text += "\n";
        text += &indented("// ", if contents.is_procedure(theorem) { PROCEDURE_LEGEND } else { LEGEND });
        for line in Outline::of(accepted, theorem)?.lines {
            text += &line.text();
        }
    }
    let dependencies = contents.dependencies(theorem);
    let callees = dependencies.declarations().filter_map(|index| contents.contract_of(index));
    let callees: Vec<usize> = callees.filter(|&callee| callee != theorem).collect();
    for &callee in &callees {
        text += &format!("\n{}\n", contents.statement(callee));
    }
    // The contracts of the callees are no part of the statement, but they were just shown.
    let mut shown = BTreeSet::from_iter(dependencies.declarations());
    shown.extend(
        contents.dependencies_from(callees.iter().flat_map(|&callee| contents.mentioned_by(callee))).declarations(),
    );
    let declarations = shown.into_iter().map(|index| &contents.terms.declarations[index]);
    Ok(text + &definitions(contents, declarations.filter(|declaration| declaration.kind != Kind::Procedure)))
}

/// A text for `git diff` to compare. Its theorems are in order of name and it has no totals, so that an edit to one
/// theorem changes only that theorem's lines.
pub fn for_git_diff(accepted: &AcceptedCertificate) -> Result<String, String> {
    let contents = &accepted.contents;
    let mut theorems: Vec<usize> = contents.to_review().collect();
    theorems.sort_by_key(|&theorem| contents.theorems()[theorem].name);

    let mut text = definitions(contents, contents.definitions());
    for theorem in theorems {
        text += "\n";
        text += &commented_statement(accepted, theorem);
        for one_loop in Outline::of(accepted, theorem)?.loops {
            text += &format!("{COMMENT_MARGIN}{}\n", one_loop.head);
            text += &indented(&format!("{COMMENT_MARGIN}  "), &one_loop.clauses.join("\n"));
        }
    }
    Ok(text.trim_start().to_owned())
}

/// The digest, the size, the number of theorems of each role, and the axioms.
fn header(accepted: &AcceptedCertificate) -> String {
    let with_role = |role| accepted.findings.iter().filter(move |finding| finding.role == role);
    let digest = hex(&accepted.digest());
    let bytes = counted(accepted.size, "byte");
    let steps = counted(accepted.findings.iter().map(|finding| finding.steps).sum(), "step");
    let claims = counted(with_role(Role::Claim).count(), "claim");
    let procedures = with_role(Role::Imported).filter(|finding| finding.contract.is_some()).count();
    let mut imported = counted(with_role(Role::Imported).count() - procedures, "imported lemma");
    if procedures > 0 {
        imported += &format!(", {}", counted(procedures, "imported procedure"));
    }
    let derived = counted(with_role(Role::Derived).count(), "derived lemma");
    let axioms: Vec<&str> = with_role(Role::Assumed).map(|axiom| axiom.name.as_str()).collect();
    let axioms = list_or_none(&axioms);
    format!(
        "certificate  {digest}\n\
         size         {bytes}, {steps}\n\
         theorems     {claims}, {imported}, {derived}\n\
         assumptions  {axioms}\n"
    )
}

/// Records, variables, functions and predicates, in that order, with a blank line before each group.
fn definitions<'a>(contents: &Contents, declarations: impl IntoIterator<Item = &'a Declaration>) -> String {
    let mut declarations: Vec<_> = declarations.into_iter().collect();
    declarations.sort_by_key(|declaration| declaration.kind as u8);
    let mut text = String::new();
    for group in declarations.chunk_by(|a, b| a.kind == b.kind) {
        text += "\n";
        for declaration in group {
            text += &contents.definition(declaration);
            text += "\n";
        }
    }
    text
}

/// A statement, and under it comments with its digests, the lemmas that its proof cites, and its assumptions.
fn commented_statement(accepted: &AcceptedCertificate, theorem: usize) -> String {
    let contents = &accepted.contents;
    let finding = &accepted.findings[theorem];
    let mut text = String::from_iter(accepted.excerpts.get(&theorem).into_iter().flatten().map(quoted));
    text += &(contents.statement(theorem) + "\n");
    text += &comment("statement", &hex(&finding.statement));
    if let Some(contract) = finding.contract {
        text += &comment("contract", &hex(&contract));
    }
    if finding.role == Role::Imported && finding.contract.is_some() {
        text = text + COMMENT_MARGIN + "imported from another file\n";
    }
    if finding.role == Role::Assumed {
        return text + COMMENT_MARGIN + "assumed, with no proof\n";
    }
    text += &comment("proof", &format!("{}, {}", hex(&accepted.proof_digest(theorem)), counted(finding.steps, "step")));
    if let Some(measure) = contents.measure(theorem) {
        text += &comment("decreases", &measure);
    }
    let (inferred, _) = split_note(contents.theorems()[theorem].fingerprint);
    if !inferred.is_empty() {
        text += &comment("unchecked", "what follows is the producer's own note of what it inferred");
    }
    for clause in inferred {
        // A clause stays on one line, so that it can be copied.
        text +=
            &format!("{COMMENT_MARGIN}{:<HEADING_WIDTH$} loop {}: {}\n", "inferred", clause.loop_number, clause.text);
    }
    if finding.contract.is_some() {
        let callees = contents.theorems()[theorem].callees.iter().map(|&callee| contents.theorems()[callee].name);
        text += &comment("calls", &list_or_none(&Vec::from_iter(callees)));
    }

    let mut written_lemmas = Vec::new();
    let mut derived_lemmas = Vec::new();
    for (name, role) in contents.cited_lemmas(theorem) {
        if role == Role::Derived {
            derived_lemmas.push(name);
        } else {
            written_lemmas.push(name);
        }
    }
    text += &comment("uses", &list_or_none(&written_lemmas));
    if !derived_lemmas.is_empty() {
        text += &comment("derived", &list_or_none(&derived_lemmas));
    }
    text + &comment("assumptions", &list_or_none(&contents.assumptions(theorem)))
}

/// An excerpt as a comment, under its path and with the number of each line.
fn quoted(Excerpt { path, line, text }: &Excerpt) -> String {
    let digits = (line + text.lines().count()).to_string().len();
    let numbered = (*line..).zip(text.lines()).map(|(number, text)| format!("// {number:>digits$} | {text}"));
    numbered.fold(format!("// {path}:{line}\n"), |all, numbered| all + numbered.trim_end() + "\n")
}

/// `// heading      value`. A long value goes on in its own column.
fn comment(heading: &str, value: &str) -> String {
    let heading = format!("{heading:<HEADING_WIDTH$}");
    let words: Vec<&str> = std::iter::once(heading.as_str()).chain(value.split(' ')).collect();
    let lines = wrapped(&words, &" ".repeat(HEADING_WIDTH + 1), COMMENT_MARGIN.len());
    indented(COMMENT_MARGIN, &lines)
}

/// One line for each lemma that has this role, under `heading`. If there is none, there is no heading either.
fn lemma_list(accepted: &AcceptedCertificate, role: Role, heading: &str) -> String {
    let mut lines = String::new();
    let findings = accepted.findings.iter().enumerate();
    for (lemma, finding) in findings.filter(|(_, finding)| finding.role == role && finding.contract.is_none()) {
        let mut details = counted(finding.steps, "step");
        let cited: Vec<&str> = accepted.contents.cited_lemmas(lemma).into_keys().collect();
        if !cited.is_empty() {
            details += &format!("; uses {}", cited.join(", "));
        }
        lines += &format!("  {} ({details})\n", finding.name);
    }
    if lines.is_empty() { lines } else { format!("\n{heading}\n{lines}") }
}

fn list_or_none(names: &[&str]) -> String {
    if names.is_empty() { "none".to_owned() } else { names.join(", ") }
}
