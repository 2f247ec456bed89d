//! Checks every proof of one certificate, on several threads, and gathers what was found.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::items::{declaration_text, statement_text};
use super::print::Printer;
use crate::certificate::{Certificate, FUEL_PER_BYTE};
use crate::rules::Derivation;
use crate::terms::Terms;
use crate::verdict::{Finding, Verdict};

/// How many bytes of text even the smallest certificate may print.
const FREE_TEXT: usize = 1 << 20;

/// Checks a certificate, and does not judge its assumptions. Without `printed`, there are no texts.
pub fn examine(bytes: &[u8], jobs: usize, printed: bool) -> Verdict {
    let mut terms = Terms::default();
    let certificate = match Certificate::open(bytes, &mut terms) {
        Ok(certificate) => certificate,
        Err(failure) => return Verdict::refusal(Printer::new(&terms, &[], &[""; 0]).failure(&failure)),
    };
    let sizes: Vec<usize> = certificate.theorems.iter().map(|theorem| theorem.proof.rest.len()).collect();
    let check = |derivation: &mut Derivation, index: usize| {
        let theorem = &certificate.theorems[index];
        certificate.check(index, derivation, |_| ()).map_err(|failure| {
            Printer::new(&derivation.terms, &theorem.statement.parameters, &theorem.names).failure(&failure)
        })
    };
    let results = in_parallel(&sizes, jobs, || Derivation::new(terms.clone()), check);
    let checked: Option<Vec<_>> = results.iter().map(|result| result.as_ref().ok().copied()).collect();
    let proofs = checked.map(|checked| certificate.proof_digests(&checked)).unwrap_or_default();

    // All texts share one limit, so that the output is linear in the input.
    let mut room = FREE_TEXT.saturating_add(bytes.len().saturating_mul(FUEL_PER_BYTE));
    let mut print = |text: &dyn Fn(usize) -> String| {
        let text = if printed { text(room) } else { String::new() };
        room = room.saturating_sub(text.len());
        text
    };
    let definitions = terms.declarations.iter().filter(|_| printed);
    let definitions = definitions.map(|one| print(&|room| declaration_text(&terms, one, room))).collect();
    let mut theorems: Vec<Finding> = Vec::new();
    for (theorem, result) in certificate.theorems.iter().zip(results) {
        let unproved = theorem.uses.iter().map(|&used| &theorems[used]).find(|lemma| lemma.error.is_some());
        let unproved = unproved.map(|lemma| format!("{}: rests on the rejected lemma `{}`", theorem.name, lemma.name));
        theorems.push(Finding {
            name: theorem.name.to_owned(),
            role: theorem.role,
            text: print(&|room| statement_text(&terms, theorem, room)),
            statement: theorem.statement_digest,
            proof: proofs.get(theorems.len()).copied(),
            assumptions: theorem.assumptions.iter().copied().collect(),
            steps: result.as_ref().map_or(0, |checked| checked.steps),
            error: result.err().or(unproved),
        });
    }
    Verdict { digest: Some(certificate.digest), definitions, theorems, file_errors: Vec::new() }
}

/// The result of `work` at each index of `sizes`. The largest go first, and each thread has a state of its own.
pub fn in_parallel<S, R: Send>(
    sizes: &[usize],
    jobs: usize,
    state: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, usize) -> R + Sync,
) -> Vec<R> {
    let (mut order, next): (Vec<usize>, _) = ((0..sizes.len()).collect(), AtomicUsize::new(0));
    order.sort_by_key(|&index| std::cmp::Reverse(sizes[index]));
    let worker = || {
        let (mut state, indices) = (state(), std::iter::from_fn(|| order.get(next.fetch_add(1, Ordering::Relaxed))));
        indices.map(|&index| (index, work(&mut state, index))).collect::<Vec<_>>()
    };
    let mut results = std::thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, worker).ok();
        let threads: Vec<_> = (1..jobs.min(sizes.len())).map_while(spawn).collect();
        let joined = threads.into_iter().map(|thread| thread.join().unwrap_or_else(|e| std::panic::resume_unwind(e)));
        worker().into_iter().chain(joined.flatten()).collect::<Vec<_>>()
    });
    results.sort_by_key(|result| result.0);
    results.into_iter().map(|result| result.1).collect()
}
