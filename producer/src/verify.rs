//! From a module to a verdict on each claim: the prover, then the kernel on what it proved, and the search for
//! counterexamples on what it did not.
//!
//! The prover's word is not taken. A claim is proved only when the kernel has accepted a theorem whose statement digest
//! is that of the claim in the source.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use rayon::prelude::*;
use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::meter::Exhausted;
use scopecert_base::threads;
use scopecert_eval::counterexample::{Broken, Counterexample};
use scopecert_eval::{diagnose, refute_quickly};
use scopecert_inspect::contents::Contents;
use scopecert_ir::{ClaimId, IndexVec, Module, Obligation};
use scopecert_kernel::Role;
use scopecert_kernel::internals::{Digest, examine};
use scopecert_logic::Lowered;
use scopecert_logic::certificate::statements_only;
use scopecert_prover::clocks::Clocks;
use scopecert_prover::outcome::{Attempt, OpenGoal, Options, Outcome};
use scopecert_prover::vacuity::Vacuity;

use crate::report::failure::{found, open, overlaps};
use crate::report::{inferred, vacuity};
use crate::verdict::{Accepted, ClaimVerdict, Status, Verification};

/// `scopecert_prover::prove`, or what a test puts in its place.
pub type Prove<'a> = &'a (dyn Fn(&Lowered, Options) -> Outcome + Sync);

/// Proves the module's own claims, or those that `options` selects. It supplies `Options::is_refuted` itself.
pub fn verify(lowered: &Lowered, prove: Prove, options: Options) -> Verification {
    threads::run(threads::default_jobs(), || {
        let module = &lowered.module;
        let (mut verification, proofs) = prove_and_refute(lowered, prove, options);
        let claims = &mut verification.claims;
        let is_whole = options.only.is_none() && claims.iter().all(|claim| claim.status == Status::Proved);
        if !is_whole && claims.iter().all(|claim| claim.status != Status::Proved) {
            return verification;
        }
        match check_with_kernel(module, &proofs, claims) {
            Ok(digest) if is_whole => verification.certificate = Some(Accepted { bytes: proofs, digest }),
            Ok(_) => {}
            // A damaged section of the earlier certificate may have been kept.
            Err(_) if options.previous.is_some() => {
                return verify(lowered, prove, Options { previous: None, ..options });
            }
            Err(reason) => {
                let error = Diagnostic::error("the kernel rejects the certificate that the prover made")
                    .note(reason)
                    .help("this is a fault in scopecert: please report it, with this source");
                verification.diagnostics.push(error);
            }
        }
        // The digest of a proof is of use only in a certificate.
        if verification.certificate.is_none() {
            for claim in &mut verification.claims {
                claim.proof = None;
            }
        }
        verification
    })
}

/// The verdicts as far as the prover and the evaluator can give them, and the bytes of the proofs for the kernel.
fn prove_and_refute(lowered: &Lowered, prove: Prove, options: Options) -> (Verification, Vec<u8>) {
    let module = &lowered.module;
    let unwatched = Clocks::default();
    let clocks = options.clocks.unwrap_or(&unwatched);

    // A false claim can follow from a false axiom, and is then proved, assuming it. So one after an axiom is not given
    // up.
    let first_axiom = module.axioms().find(|&axiom| module[axiom].is_fact());
    let quick: IndexVec<ClaimId, OnceLock<Option<Counterexample>>> =
        module.claims.iter().map(|_| OnceLock::new()).collect();
    let is_refuted = |claim: ClaimId| {
        first_axiom.is_none_or(|axiom| claim < axiom)
            && quick[claim].get_or_init(|| refute_quickly(module, claim)).is_some()
    };
    let Outcome { claims, proofs, mut vacuities } =
        prove(lowered, Options { is_refuted: &is_refuted, clocks: Some(clocks), ..options });
    vacuities.retain(|one| vacuity::is_of_interest(module, one));

    let statements = statements_only(lowered);
    let statements = Contents::open(&statements).ok();
    let conclude = |attempt: Attempt| {
        let claim = attempt.claim;
        ClaimVerdict {
            statement: statements.as_ref().map(|contents| contents.theorems()[claim.index()].statement_digest),
            has_warning: vacuities.iter().any(|vacuity| vacuity.warns_of(claim)),
            ..judge(module, attempt, quick[claim].get().cloned().flatten(), clocks)
        }
    };
    let claims = claims.into_par_iter().map(conclude).collect();
    (Verification { claims, certificate: None, diagnostics: warnings(module, &vacuities) }, proofs)
}

/// What may mislead in a source: its syntax, the claims that say nothing, and the axioms that a short search refutes.
fn warnings(module: &Module, vacuities: &[Vacuity]) -> Vec<Diagnostic> {
    let mut warnings = module.warnings.clone();
    warnings.extend(vacuities.iter().map(|one| vacuity::diagnostic(module, one)));
    for axiom in module.axioms() {
        warnings.extend(refute_quickly(module, axiom).map(|run| found::diagnostic(module, &module[axiom], &run)));
    }
    warnings.into_iter().map(|warning| module.located(warning)).collect()
}

/// The verdict on one attempt, with its messages. If the attempt failed and the quick search has no `counterexample`,
/// the deep one is made, unless only its callees are wanting.
fn judge(
    module: &Module,
    mut attempt: Attempt,
    mut counterexample: Option<Counterexample>,
    clocks: &Clocks,
) -> ClaimVerdict {
    let claim = &module[attempt.claim];
    if counterexample.is_none() && !attempt.is_proved() && attempt.stopped != Some(Exhausted::Time) {
        // The prover may know more at a loop than its invariant says, so a state there counts only for an open goal. So
        // does an outcome of a call.
        let is_relevant = |run: &Counterexample| {
            let is_wanted = run.trace.is_real() || attempt.open.iter().any(|goal| explains(run, goal));
            is_wanted && !found::only_lacks_a_variant(module, run)
        };
        // One mistake leaves all the callers of a procedure open, and its own report is the one that matters.
        let only_waits =
            attempt.stopped.is_none() && attempt.open.iter().all(|goal| goal.obligation == Obligation::Callee);
        let search = || {
            if only_waits {
                refute_quickly(module, attempt.claim)
            } else {
                diagnose(module, attempt.claim, &is_relevant)
            }
        };
        match clocks.run(module, attempt.claim, search) {
            Ok(found) => counterexample = found,
            Err(exhausted) => attempt.stopped = Some(exhausted),
        }
    }
    let status = match &counterexample {
        Some(run) if found::refutes(module, run) => Status::Refuted,
        _ if attempt.is_proved() => Status::Proved,
        _ => Status::Unknown,
    };

    // The open goals often fail for the reason that a counterexample shows, so they wait until that is mended.
    let mut diagnostics = Vec::new();
    if let Some(run) = &counterexample {
        diagnostics.push(found::diagnostic(module, claim, run).maybe_help(found::replay(module, claim, run)));
    } else {
        diagnostics.extend(attempt.stopped.map(|exhausted| open::stopped(claim, exhausted, clocks.timeout())));
        diagnostics.extend(attempt.open.iter().map(|goal| open::diagnostic(module, claim, goal)));
    }
    if status == Status::Unknown && !diagnostics.is_empty() {
        let advice = inferred::advice(module, claim, &attempt.inferred);
        let first = diagnostics.remove(0);
        diagnostics.insert(0, advice.into_iter().fold(first, Diagnostic::help));
    }
    ClaimVerdict {
        attempt,
        status,
        statement: None,
        proof: None,
        assumptions: Vec::new(),
        counterexample,
        diagnostics: diagnostics.into_iter().map(|diagnostic| module.located(diagnostic)).collect(),
        has_warning: false,
    }
}

/// Whether the run shows why the goal is open.
fn explains(run: &Counterexample, goal: &OpenGoal) -> bool {
    // To the prover, `nil` is one more place that is not valid.
    let is_nil = goal.obligation == Obligation::Valid && run.broken == Broken::Obligation(Obligation::NotNil);
    (is_nil || run.broken == Broken::Obligation(goal.obligation))
        && run.explanation.frames.iter().any(|frame| overlaps(frame.span, goal.span))
}

/// Has the kernel check the bytes, and returns their digest. Each claim that the prover calls proved gets the kernel's
/// account of its proof, or becomes unknown if the kernel has no theorem with its name and its statement.
fn check_with_kernel(module: &Module, bytes: &[u8], claims: &mut [ClaimVerdict]) -> Result<Digest, String> {
    let verdict = examine(bytes, rayon::current_num_threads(), false);
    let accepted = verdict.theorems.iter().filter(|theorem| theorem.role == Role::Claim && theorem.error.is_none());
    let by_name: BTreeMap<&str, _> = accepted.map(|theorem| (theorem.name.as_str(), theorem)).collect();
    let mut error = verdict.errors().next().cloned();
    for claim in claims.iter_mut().filter(|claim| claim.status == Status::Proved) {
        let name = module[claim.attempt.claim].name.as_str();
        let Some(theorem) = by_name.get(name).filter(|theorem| Some(theorem.statement) == claim.statement) else {
            claim.status = Status::Unknown;
            error.get_or_insert_with(|| format!("it does not prove `{name}` as the source states it"));
            continue;
        };
        claim.proof = theorem.proof;
        claim.attempt.steps = theorem.steps;
        claim.assumptions = verdict.assumptions(theorem).map(str::to_owned).collect();
    }
    match (error, verdict.digest) {
        (None, Some(digest)) => Ok(digest),
        (error, _) => Err(error.unwrap_or_default()),
    }
}
