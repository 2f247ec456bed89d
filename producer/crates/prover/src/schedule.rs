//! Tries the claims of a module in parallel.
//!
//! Each claim is tried as if the lemmas before it held, so that none waits for another. A proof that cites a lemma
//! which turns out to fail is tried again without it. An imported lemma is proved only when something cites it. The
//! same goes for a procedure, whose proof needs only the contracts of its callees. It holds only if they do. The
//! tries go in rounds, and a try sees only the failures of earlier rounds, so no result depends on which thread
//! finished first.

use std::cell::OnceCell;
use std::collections::VecDeque;
use std::sync::OnceLock;

use indexmap::IndexSet;
use rayon::prelude::*;
use scopecert_base::inferred::split_note;
use scopecert_base::source::Span;
use scopecert_base::threads;
use scopecert_ir::{Callee, ClaimId, IndexVec, Obligation, StatementKind};
use scopecert_logic::Lowered;

use crate::claim::{Tried, try_claim};
use crate::clocks::Clocks;
use crate::inference::{self, Inferred};
use crate::outcome::{Attempt, OpenGoal, Options, Outcome};
use crate::reuse::Previous;
use crate::tactics::theory::{Proved, Theory};
use crate::vacuity::{self, Vacuity};
use crate::{assemble, fingerprint};

/// The name of the `tracing` span that holds all the events of `Options::traced`.
pub const TRACED_CLAIM: &str = "traced claim";

struct Schedule<'a> {
    theory: &'a Theory<'a>,
    previous: Option<Previous<'a>>,
    options: Options<'a>,
    clocks: &'a Clocks,
    /// The last try at each claim, if there was one.
    tried: IndexVec<ClaimId, Option<Tried>>,
    /// What `Options::is_refuted` has answered.
    refuted: IndexVec<ClaimId, OnceLock<bool>>,
}

pub fn prove(lowered: &Lowered, options: Options) -> Outcome {
    threads::run(threads::default_jobs(), || {
        let claims = &lowered.module.claims;
        let theory = Theory::new(lowered);
        let unwatched = Clocks::default();
        let mut schedule = Schedule {
            theory: &theory,
            previous: options.previous.and_then(|bytes| Previous::open(bytes, &theory)),
            options,
            clocks: options.clocks.unwrap_or(&unwatched),
            tried: claims.iter().map(|_| None).collect(),
            refuted: claims.iter().map(|_| OnceLock::new()).collect(),
        };
        let wanted: Vec<ClaimId> = options.only.map_or_else(|| lowered.module.own_claims().collect(), <[_]>::to_vec);
        schedule.try_in_rounds(&wanted);
        schedule.fail_callers();
        let vacuities = schedule.find_vacuities(&wanted);
        Outcome { claims: schedule.attempts(&wanted), proofs: schedule.certificate(&wanted), vacuities }
    })
}

impl Schedule<'_> {
    fn proof(&self, claim: ClaimId) -> Option<&Proved> {
        self.tried[claim].as_ref()?.proof()
    }

    fn has_failed(&self, claim: ClaimId) -> bool {
        self.tried[claim].is_some() && self.proof(claim).is_none()
    }

    fn try_in_rounds(&mut self, wanted: &[ClaimId]) {
        let mut round = wanted.to_vec();
        while !round.is_empty() {
            let failed = self.tried.indices().map(|claim| self.has_failed(claim)).collect();
            // The traced claim goes first and alone. So it is the one that proves the derived lemmas which it needs,
            // and its trace is the same in every run.
            if let Some(position) = round.iter().position(|&claim| self.options.traced == Some(claim)) {
                let traced = round.remove(position);
                self.tried[traced] = Some(self.try_one(traced, &failed));
            }
            // Claims differ widely in cost, so each is a task of its own.
            let results: Vec<Tried> =
                round.par_iter().with_max_len(1).map(|&claim| self.try_one(claim, &failed)).collect();
            for (&claim, result) in round.iter().zip(results) {
                self.tried[claim] = Some(result);
            }
            round = self.next_round();
        }
    }

    fn try_one(&self, claim: ClaimId, failed: &IndexVec<ClaimId, bool>) -> Tried {
        let module = &self.theory.lowered.module;
        let is_traced = self.options.traced == Some(claim);
        if !is_traced
            && let Some(kept) =
                self.previous.as_ref().and_then(|previous| previous.proof_of(self.theory, claim, failed))
        {
            return self.clocks.run(module, claim, || Tried::Reused(kept)).unwrap_or_else(Tried::Stopped);
        }
        let _span = is_traced.then(|| tracing::debug_span!(TRACED_CLAIM, message = %module[claim].name).entered());
        let is_refuted = || *self.refuted[claim].get_or_init(|| (self.options.is_refuted)(claim));
        let attempt = || {
            // The first goal that fails with every tactic starts the inference. If that succeeds, the others need no try.
            let inferred = OnceCell::new();
            let infer = || inference::infer(self.theory, claim, failed);
            let is_mended = || !is_refuted() && matches!(inferred.get_or_init(infer), Inferred::Proof(_));
            match (try_claim(self.theory, claim, failed, &is_refuted, &is_mended), inferred.into_inner()) {
                (Tried::Open { .. }, Some(Inferred::Proof(proved))) => Tried::Proved(*proved),
                (Tried::Open { goals, .. }, Some(Inferred::Advice(advice))) => Tried::Open { goals, advice },
                (as_written, _) => as_written,
            }
        };
        self.clocks.run(module, claim, attempt).unwrap_or_else(Tried::Stopped)
    }

    /// The lemmas that are cited and the procedures that are called but have not been tried, and the claims whose
    /// proofs cite one that has failed.
    fn next_round(&self) -> Vec<ClaimId> {
        let mut round = Vec::new();
        for claim in self.tried.indices() {
            for lemma in self.proof(claim).into_iter().flat_map(Proved::claims) {
                if self.tried[lemma].is_none() {
                    round.push(lemma);
                } else if self.has_failed(lemma) {
                    round.push(claim);
                }
            }
            if self.proof(claim).is_some() {
                round
                    .extend(self.theory.lowered.module[claim].callees().filter(|&callee| self.tried[callee].is_none()));
            }
        }
        round.sort_unstable();
        round.dedup();
        round
    }

    /// Takes back the proof of each procedure that calls one which has failed, directly or through others.
    fn fail_callers(&mut self) {
        let module = &self.theory.lowered.module;
        let mut calls_of: IndexVec<ClaimId, Vec<(ClaimId, Span)>> = module.claims.iter().map(|_| Vec::new()).collect();
        for (caller, claim) in module.claims.iter_enumerated() {
            for statement in claim.statements() {
                if let StatementKind::Call { callee: Callee::Procedure(callee), .. } = statement.kind {
                    calls_of[callee].push((caller, statement.span));
                }
            }
        }
        let mut failed: VecDeque<ClaimId> = module.claims.indices().filter(|&claim| self.has_failed(claim)).collect();
        while let Some(callee) = failed.pop_front() {
            for &(caller, span) in &calls_of[callee] {
                if self.proof(caller).is_some() {
                    self.tried[caller] = Some(Tried::open(vec![OpenGoal::at(Obligation::Callee, span)]));
                    failed.push_back(caller);
                }
            }
        }
    }

    /// Looks for what makes the `wanted` claims say less than they seem to, and marks the proofs of those that are
    /// clear.
    fn find_vacuities(&mut self, wanted: &[ClaimId]) -> Vec<Vacuity> {
        let module = &self.theory.lowered.module;
        // A lemma of this file that was not tried may be false. One that is imported was proved in its own file.
        let is_true = |claim: ClaimId| match self.tried[claim] {
            Some(_) => self.proof(claim).is_some(),
            None => !module[claim].is_own(),
        };
        let holds = module.claims.indices().map(is_true).collect();
        let examine = |&claim: &ClaimId| {
            if self.was_cleared(claim) { Vec::new() } else { vacuity::examine(self.theory, claim, &holds) }
        };
        let found: Vec<Vec<Vacuity>> = wanted.par_iter().map(examine).collect();

        for (&claim, own) in wanted.iter().zip(&found) {
            if own.is_empty()
                && let Some(Tried::Proved(proved) | Tried::Reused(proved)) = &mut self.tried[claim]
            {
                proved.section.fingerprint.push(fingerprint::CLEARED);
            }
        }
        found.into_iter().flatten().chain(vacuity::contradictory_axioms(self.theory)).collect()
    }

    /// Whether the claim's proof was kept from a run that found nothing wrong with the claim, and that word is good
    /// enough.
    fn was_cleared(&self, claim: ClaimId) -> bool {
        let name = &self.theory.lowered.module[claim].name;
        !self.options.rechecks_warnings
            && matches!(self.tried[claim], Some(Tried::Reused(_)))
            && self.previous.as_ref().is_some_and(|previous| previous.is_cleared(name))
    }

    /// What became of the `wanted` claims. If one failed, the other lemmas that failed follow, since they may be why.
    fn attempts(&self, wanted: &[ClaimId]) -> Vec<Attempt> {
        let mut reported = wanted.to_vec();
        if wanted.iter().any(|&claim| self.has_failed(claim)) {
            reported.extend(self.tried.indices().filter(|&claim| self.has_failed(claim) && !wanted.contains(&claim)));
        }
        reported.into_iter().filter_map(|claim| self.attempt(claim)).collect()
    }

    fn attempt(&self, claim: ClaimId) -> Option<Attempt> {
        let blank = Attempt { claim, open: Vec::new(), stopped: None, steps: 0, reused: false, inferred: Vec::new() };
        let inferred = |proved: &Proved| split_note(&proved.section.fingerprint).0;
        Some(match self.tried[claim].as_ref()? {
            Tried::Proved(proved) => Attempt { steps: proved.steps, inferred: inferred(proved), ..blank },
            Tried::Reused(proved) => Attempt { steps: proved.steps, reused: true, inferred: inferred(proved), ..blank },
            Tried::Open { goals, advice } => Attempt { open: goals.clone(), inferred: advice.clone(), ..blank },
            Tried::Stopped(exhausted) => Attempt { stopped: Some(*exhausted), ..blank },
        })
    }

    /// A certificate of those of the `wanted` claims that are proved.
    fn certificate(&self, wanted: &[ClaimId]) -> Vec<u8> {
        let proofs = self.tried.indices().filter_map(|claim| self.proof(claim));
        // A procedure needs its callees in the file, in any order.
        let mut needed: IndexSet<ClaimId> =
            wanted.iter().copied().filter(|&claim| self.proof(claim).is_some()).collect();
        let mut position = 0;
        while let Some(&claim) = needed.get_index(position) {
            needed.extend(self.theory.lowered.module[claim].callees());
            position += 1;
        }
        let roots = needed.into_iter().filter_map(|claim| self.proof(claim)).map(|proved| proved.section.name.clone());
        assemble::certificate(self.theory, self.previous.as_ref(), proofs, roots.collect())
    }
}
