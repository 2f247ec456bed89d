//! Checks every proof of one certificate, and puts what was found into words.

use super::{damage::likely_cause, items::declaration_text, items::statement_text, print::Printer, threads::Cores};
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
        Err(failure) => {
            let fault = Printer::new(&terms, &[], &[""; 0]).failure(&failure);
            return Verdict::refusal(likely_cause(bytes).map(|cause| format!("{cause}\n  {fault}")).unwrap_or(fault));
        }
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
    if printed {
        let room = FREE_TEXT.saturating_add(bytes.len().saturating_mul(FUEL_PER_BYTE));
        add_texts(&mut verdict, &certificate, &terms, room);
    }
    verdict
}

/// All texts share `room` bytes, so that the output is linear in the input. What a reader must see goes first: the
/// claims and axioms, then the definitions. The lemmas that only serve a proof get what is left.
fn add_texts(verdict: &mut Verdict, certificate: &Certificate, terms: &Terms, mut room: usize) {
    let mut fitted = |print: &dyn Fn(usize) -> String| {
        let text = print(room);
        room = room.saturating_sub(text.len());
        text
    };
    let theorems = verdict.theorems.iter_mut().zip(&certificate.theorems);
    let (stated, lemmas): (Vec<_>, Vec<_>) = theorems.partition(|(_, theorem)| theorem.role.is_stated());
    for (finding, theorem) in stated {
        finding.text = fitted(&|room| statement_text(terms, theorem, room));
    }
    for declaration in &terms.declarations {
        verdict.definitions.push(fitted(&|room| declaration_text(terms, declaration, room)));
    }
    for (finding, theorem) in lemmas {
        finding.text = fitted(&|room| statement_text(terms, theorem, room));
    }
}
