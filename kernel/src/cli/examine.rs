//! Checks every proof of one certificate, and puts what was found into words.

use super::{items::declaration_text, items::statement_text, print::Printer, threads::Cores};
use crate::certificate::{Certificate, FUEL_PER_BYTE};
use crate::{rules::Derivation, terms::Terms, verdict::Verdict};

/// How many bytes of text even the smallest certificate may print.
const FREE_TEXT: usize = 1 << 20;

/// Checks a certificate, and does not judge its assumptions. Without `printed`, there are no texts.
pub fn examine(bytes: &[u8], jobs: usize, printed: bool) -> Verdict {
    examine_on(&Cores::new(jobs, bytes.len() as u64), bytes, printed)
}

/// The same on cores that other files share.
pub(super) fn examine_on(cores: &Cores, bytes: &[u8], printed: bool) -> Verdict {
    let mut terms = Terms::default();
    let certificate = match cores.run(|| Certificate::open(bytes, &mut terms)) {
        Ok(certificate) => certificate,
        Err(failure) => return Verdict::refusal(Printer::new(&terms, &[], &[""; 0]).failure(&failure)),
    };
    let sizes: Vec<u64> = certificate.theorems.iter().map(|theorem| theorem.proof.rest.len() as u64).collect();
    let check = |derivation: &mut Derivation, index: usize| certificate.check(index, derivation, |_| ());
    let checker = |mut derivation| move |index| check(&mut derivation, index).ok();
    let checked = cores.map(&sizes, || checker(Derivation::new(terms.clone())));
    let mut verdict = Verdict::new(&certificate, &checked, |index| {
        let (mut derivation, theorem) = (Derivation::new(terms.clone()), &certificate.theorems[index]);
        let failure = check(&mut derivation, index).err()?;
        Some(Printer::new(&derivation.terms, &theorem.statement.parameters, &theorem.names).failure(&failure))
    });

    // All texts share one limit, so that the output is linear in the input.
    let mut room = FREE_TEXT.saturating_add(bytes.len().saturating_mul(FUEL_PER_BYTE));
    for declaration in terms.declarations.iter().filter(|_| printed) {
        verdict.definitions.push(declaration_text(&terms, declaration, room));
        room = room.saturating_sub(verdict.definitions.last().map_or(0, String::len));
    }
    for (finding, theorem) in verdict.theorems.iter_mut().zip(&certificate.theorems).filter(|_| printed) {
        finding.text = statement_text(&terms, theorem, room);
        room = room.saturating_sub(finding.text.len());
    }
    verdict
}
