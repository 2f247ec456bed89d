//! Checks every proof of one certificate, on as many threads as it is worth.

use super::threads::Cores;
use super::wording::{add_texts, why_unopened, why_wrong};
use crate::{certificate::Certificate, rules::Derivation, terms::Terms, verdict::Verdict};

/// Checks a certificate, and does not judge its assumptions. Without `printed`, the verdict has no texts.
pub fn examine(bytes: &[u8], jobs: usize, printed: bool) -> Verdict {
    examine_on(&Cores::new(jobs, bytes.len() as u64), bytes, printed)
}

/// The same as [`examine`], on cores that are shared with other files.
pub(super) fn examine_on(cores: &Cores, bytes: &[u8], printed: bool) -> Verdict {
    let mut terms = Terms::default();
    let certificate = &match cores.run(|| Certificate::open(bytes, &mut terms)) {
        Ok(certificate) => certificate,
        Err(failure) => return Verdict::refusal(why_unopened(bytes, &terms, &failure)),
    };
    let sizes: Vec<u64> = certificate.theorems.iter().map(|theorem| theorem.proof.rest.len() as u64).collect();
    let results = cores.map(&sizes, || {
        // Each thread has its own copy of the terms.
        let mut derivation = Derivation::new(terms.clone());
        move |index| certificate.check(index, &mut derivation, |_| ()).ok()
    });
    let mut verdict = Verdict::new(certificate, &results, |index| why_wrong(certificate, &terms, index));
    if printed {
        add_texts(&mut verdict, certificate, &terms, bytes.len());
    }
    verdict
}
