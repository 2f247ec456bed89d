//! Lists what a certificate proves, in source syntax. What is known of each proof follows its statement as comments.
//!
//! No step of a proof is printed here; [`tree`](super::tree) does that.

use scopecert_base::diagnostic::counted;
use scopecert_kernel::internals::{Declaration, Role, hex};

use crate::accepted::AcceptedCertificate;
use crate::contents::Contents;
use crate::layout::{indented, wrapped};
use crate::proof::outline::{LEGEND, Outline};
use crate::proof::replay::rule_counts;

/// What stands before each line of the comments under a statement.
const COMMENT_MARGIN: &str = "  // ";
/// The width of the column of headings in those comments.
const HEADING_WIDTH: usize = 12;

/// The whole certificate: definitions, statements, digests, lemmas, and how often each rule is used.
pub fn whole(accepted: &AcceptedCertificate) -> Result<String, String> {
    let contents = &accepted.contents;
    let mut text = header(accepted);
    text += &definitions(contents, &contents.terms.declarations);
    for theorem in contents.claims_and_axioms() {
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

/// One theorem, its proof outline if it is a program, and the definitions that it depends on.
pub fn one_theorem(accepted: &AcceptedCertificate, theorem: usize) -> Result<String, String> {
    let contents = &accepted.contents;
    let mut text = commented_statement(accepted, theorem);
    if contents.theorems()[theorem].statement.program.is_some() {
        text += "\n";
        text += &indented("// ", LEGEND);
        for line in Outline::of(accepted, theorem)?.lines {
            text += &line.text();
        }
    }
    let dependencies = contents.dependencies(theorem);
    let declarations = dependencies.declarations().map(|index| &contents.terms.declarations[index]);
    Ok(text + &definitions(contents, declarations))
}

/// A text for `git diff` to compare. Its theorems are in order of name and it has no totals, so that an edit to one
/// theorem changes only that theorem's lines.
pub fn for_git_diff(accepted: &AcceptedCertificate) -> Result<String, String> {
    let contents = &accepted.contents;
    let mut theorems: Vec<usize> = contents.claims_and_axioms().collect();
    theorems.sort_by_key(|&theorem| contents.theorems()[theorem].name);

    let mut text = definitions(contents, &contents.terms.declarations);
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
    let imported = counted(with_role(Role::Imported).count(), "imported lemma");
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
    let mut text = contents.statement(theorem) + "\n";
    text += &comment("statement", &hex(&finding.statement));
    if finding.role == Role::Assumed {
        return text + COMMENT_MARGIN + "assumed, with no proof\n";
    }
    text += &comment("proof", &format!("{}, {}", hex(&accepted.proof_digest(theorem)), counted(finding.steps, "step")));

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
    for (lemma, finding) in accepted.findings.iter().enumerate().filter(|(_, finding)| finding.role == role) {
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
