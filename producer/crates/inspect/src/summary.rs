//! `show`: what a certificate proves, and what one theorem says.

use std::collections::BTreeMap;
use std::fmt::Write;

use scopecert_base::diagnostic::counted;
use scopecert_kernel::internals::{Declaration, Derivation, Role, hex};

use super::contents::{Archive, Contents, describe};
use super::outline::{LEGEND, Line, Loop, Outline};
use super::proof::rule_name;
use super::{indented, wrapped};

/// The whole certificate: definitions, statements, digests, dependencies and the use of each rule.
pub fn summary(archive: &Archive) -> Result<String, String> {
    let contents = &archive.contents;
    let with_role = |role| (0..archive.findings.len()).filter(move |&index| archive.findings[index].role == role);
    let axioms: Vec<_> = with_role(Role::Assumed).map(|axiom| contents.theorems()[axiom].name).collect();
    let steps = counted(archive.findings.iter().map(|finding| finding.steps).sum(), "step");
    let mut text =
        format!("certificate  {}\nsize         {}, {steps}\n", hex(&archive.digest), counted(archive.size, "byte"));
    let counts = [(Role::Claim, "claim"), (Role::Imported, "imported lemma"), (Role::Derived, "derived lemma")];
    let counts = counts.map(|(role, noun)| counted(with_role(role).count(), noun));
    let _ = write!(text, "theorems     {}\nassumptions  {}\n", counts.join(", "), listed(&axioms));
    text += &definitions(contents, contents.terms.declarations.iter());
    for theorem in contents.stated() {
        let _ = write!(text, "\n{}\n{}", contents.statement(theorem), facts(archive, theorem));
    }
    for (role, heading) in [(Role::Imported, "Imported lemmas"), (Role::Derived, "Lemmas that the prover derived")] {
        for (position, lemma) in with_role(role).enumerate() {
            let (finding, uses) = (&archive.findings[lemma], contents.lemmas(lemma));
            let uses = Vec::from_iter(uses.into_keys()).join(", ");
            let uses = if uses.is_empty() { uses } else { format!("; uses {uses}") };
            let heading = if position == 0 { format!("\n{heading}\n") } else { String::new() };
            let _ = writeln!(text, "{heading}  {} ({}{uses})", finding.name, counted(finding.steps, "step"));
        }
    }
    text += "\nRules\n";
    for (rule, count) in rule_counts(contents)? {
        let _ = writeln!(text, "  {rule:<12} {count:>8}");
    }
    Ok(text)
}

/// One theorem with the definitions that it reaches; a program with its assertions too.
pub fn theorem(archive: &Archive, theorem: usize) -> Result<String, String> {
    let contents = &archive.contents;
    let reached = contents.reached(theorem).into_keys().map(|index| &contents.terms.declarations[index]);
    let mut text = format!("{}\n{}", contents.statement(theorem), facts(archive, theorem));
    if contents.theorems()[theorem].statement.program.is_some() {
        let _ = write!(text, "\n{}", indented("// ", LEGEND));
        text.extend(Outline::of(archive, theorem)?.lines.iter().map(Line::text));
    }
    Ok(text + &definitions(contents, reached))
}

/// A text for `git diff` to compare: in order of name, and with nothing that an unrelated edit changes.
pub fn for_comparison(archive: &Archive) -> Result<String, String> {
    let contents = &archive.contents;
    let mut stated: Vec<usize> = contents.stated().collect();
    stated.sort_by_key(|&theorem| contents.theorems()[theorem].name);
    let mut text = definitions(contents, contents.terms.declarations.iter());
    for theorem in stated {
        let _ = write!(text, "\n{}\n{}", contents.statement(theorem), facts(archive, theorem));
        for Loop { condition, clauses } in Outline::of(archive, theorem)?.loops {
            let _ = write!(text, "  // {condition}\n{}", indented("  //   ", &clauses.join("\n")));
        }
    }
    Ok(text.trim_start().to_owned())
}

/// Records, variables, functions and predicates, in that order.
fn definitions<'a>(contents: &Contents, declarations: impl Iterator<Item = &'a Declaration>) -> String {
    let mut declarations: Vec<_> = declarations.collect();
    declarations.sort_by_key(|declaration| declaration.kind as u8);
    let kinds = declarations.chunk_by(|a, b| a.kind == b.kind);
    kinds.map(|kind| kind.iter().fold("\n".to_owned(), |text, one| text + &contents.definition(one) + "\n")).collect()
}

fn listed(names: &[&str]) -> String {
    if names.is_empty() { "none".to_owned() } else { names.join(", ") }
}

fn facts(archive: &Archive, theorem: usize) -> String {
    let (contents, finding) = (&archive.contents, &archive.findings[theorem]);
    let statement = format!("  // statement    {}\n", hex(&finding.statement));
    if finding.role == Role::Assumed {
        return statement + "  // assumed, with no proof\n";
    }
    let (proof, steps) = (hex(&archive.proof_digest(theorem)), counted(finding.steps, "step"));
    let (derived, uses): (Vec<_>, Vec<_>) =
        contents.lemmas(theorem).into_iter().partition(|lemma| lemma.1 == Role::Derived);
    let [derived, uses] = [derived, uses].map(|lemmas| Vec::from_iter(lemmas.into_iter().map(|lemma| lemma.0)));
    let mut text = format!("{statement}  // proof        {proof}, {steps}\n{}", row("uses", &uses));
    if !derived.is_empty() {
        text += &row("derived", &derived);
    }
    text + &row("assumptions", &contents.assumptions(theorem))
}

fn row(heading: &str, names: &[&str]) -> String {
    let (heading, names) = (format!("{heading:<12}"), listed(names));
    let lines = wrapped(&Vec::from_iter([&heading[..]].into_iter().chain(names.split(' '))), &" ".repeat(13), 5);
    indented("  // ", &lines.join("\n"))
}

/// How often each rule is applied, commonest first.
pub(super) fn rule_counts(contents: &Contents) -> Result<Vec<(&'static str, usize)>, String> {
    let (mut derivation, mut counts) = (Derivation::new(contents.terms.clone()), BTreeMap::new());
    for theorem in 0..contents.theorems().len() {
        let checked = contents.certificate.check(theorem, &mut derivation, |step| {
            *counts.entry(rule_name(step.rule)).or_insert(0) += 1;
        });
        checked.map_err(|failure| describe(&derivation.terms, &failure))?;
    }
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    Ok(counts)
}
