//! Puts what was found in a certificate into words. Nothing here decides a verdict.

use super::damage::likely_cause;
use super::items::{NO_FRAME, declaration_text};
use super::print::Printer;
use crate::certificate::{Certificate, FUEL_PER_BYTE};
use crate::{declarations::Kind, proof::Failure, rules::Derivation, terms::Terms, verdict::Verdict};

/// How many bytes of text even the smallest certificate may print.
const FREE_TEXT: usize = 1 << 20;

/// Says why a file cannot be opened. If it looks damaged, the likely cause comes first.
pub fn why_unopened(bytes: &[u8], terms: &Terms, failure: &Failure) -> String {
    let fault = Printer::without_names(terms).failure(failure);
    likely_cause(bytes).map(|cause| format!("{cause}\n  {fault}")).unwrap_or(fault)
}

/// Says why the proof of a theorem is wrong. It checks the proof again, to have the terms that the fault mentions.
pub fn why_wrong(certificate: &Certificate, terms: &Terms, index: usize) -> Option<String> {
    let mut derivation = Derivation::new(terms.clone());
    let failure = certificate.check(index, &mut derivation, |_| ()).err()?;
    let theorem = &certificate.theorems[index];
    Some(Printer::new(&derivation.terms, &theorem.statement.parameters, &theorem.names).failure(&failure))
}

/// Gives the verdict the text of each statement and declaration.
///
/// All texts share a room that is linear in the size of the file. What a reader must see goes first: the claims,
/// axioms and procedures, then the definitions. The lemmas that only serve a proof get what is left.
pub fn add_texts(verdict: &mut Verdict, certificate: &Certificate, terms: &Terms, file_size: usize) {
    let mut room = FREE_TEXT.saturating_add(file_size.saturating_mul(FUEL_PER_BYTE));
    let mut fitted = |print: &dyn Fn(usize) -> String| {
        let text = print(room);
        room = room.saturating_sub(text.len());
        text
    };
    let theorems = verdict.theorems.iter_mut().zip(&certificate.theorems);
    let (stated, lemmas): (Vec<_>, Vec<_>) = theorems.partition(|(finding, _)| finding.is_stated());
    for (finding, theorem) in stated {
        finding.text = fitted(&|room| Printer::for_theorem(terms, theorem, room).theorem(theorem, NO_FRAME));
    }
    for declaration in terms.declarations.iter().filter(|declaration| declaration.kind != Kind::Procedure) {
        verdict.definitions.push(fitted(&|room| declaration_text(terms, declaration, room, &|_, _| None)));
    }
    for (finding, theorem) in lemmas {
        finding.text = fitted(&|room| Printer::for_theorem(terms, theorem, room).theorem(theorem, NO_FRAME));
    }
}
