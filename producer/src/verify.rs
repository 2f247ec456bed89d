//! From a module to a verdict on each claim: the prover, then the kernel on what it proved, and the search for
//! counterexamples on what it did not.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use rayon::prelude::*;
use scopecert_base::diagnostic::{Diagnostic, position};
use scopecert_base::meter::Exhausted;
use scopecert_base::threads;
use scopecert_eval::finding::{Broken, Finding};
use scopecert_eval::{diagnose, refute_quickly};
use scopecert_inspect::contents::Contents;
use scopecert_kernel::internals::{Digest, Role, examine, hex};
use scopecert_logic::certificate::statements_only;
use scopecert_logic::model::Module;
use scopecert_prover::clocks::Clocks;
use scopecert_prover::outcome::{Attempt, OpenGoal, Options, Outcome};
use serde_json::{Value, json};

use crate::report::failure::{found, open, overlaps};
use crate::report::vacuity;

/// `prove::prove`, or what a test puts in its place.
pub type Prove<'a> = &'a (dyn Fn(&Module, Options) -> Outcome + Sync);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Proved,
    Refuted,
    Unknown,
}

impl Status {
    pub fn word(self) -> &'static str {
        match self {
            Status::Proved => "proved",
            Status::Refuted => "refuted",
            Status::Unknown => "unknown",
        }
    }
}

pub struct Judgement {
    pub attempt: Attempt,
    pub status: Status,
    pub statement: Option<Digest>,
    /// The digest of its proof in the certificate, if there is one.
    pub proof: Option<Digest>,
    /// The axioms that the kernel found its proof to rest on.
    pub assumptions: Vec<String>,
    /// A run that breaks the claim, or a hint for it.
    pub finding: Option<Finding>,
    /// Why it is not proved.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether a warning in `Verification::diagnostics` says that it means less than it seems to.
    pub has_warning: bool,
}

pub struct Verification {
    /// The claims that were asked for, then any other lemma that was needed and not proved.
    pub claims: Vec<Judgement>,
    /// Bytes that the kernel has accepted, with their digest, and that prove every claim as the source states it.
    pub certificate: Option<(Vec<u8>, Digest)>,
    /// Warnings and notes, and errors that belong to no one claim.
    pub diagnostics: Vec<Diagnostic>,
}

/// Proves the module's own claims, or those that `options` selects. It supplies `is_refuted` itself.
pub fn verify(module: &Module, prove: Prove, options: Options) -> Verification {
    threads::run(threads::default_jobs(), || verify_here(module, prove, options))
}

fn verify_here(module: &Module, prove: Prove, options: Options) -> Verification {
    let first_axiom = module.with_role(Role::Assumed).next().unwrap_or(usize::MAX);
    let quick: Vec<OnceLock<Option<Finding>>> = module.claims.iter().map(|_| OnceLock::new()).collect();
    // A false claim can follow from a false axiom, and is then proved, assuming it.
    let is_refuted =
        |claim: usize| claim < first_axiom && quick[claim].get_or_init(|| refute_quickly(module, claim)).is_some();
    let unwatched = Clocks::default();
    let clocks = options.clocks.unwrap_or(&unwatched);
    let outcome = prove(module, Options { is_refuted: &is_refuted, clocks: Some(clocks), ..options });

    let statements = statements_only(module);
    let statements = Contents::open(&statements).ok();
    let judge = |attempt: Attempt| {
        let statement = statements.as_ref().map(|contents| contents.theorems()[attempt.claim].statement_digest);
        let finding = quick[attempt.claim].get().cloned().flatten();
        let has_warning = outcome.vacuities.iter().any(|vacuity| vacuity.warns_of(attempt.claim));
        Judgement { statement, has_warning, ..Judgement::new(module, attempt, finding, clocks) }
    };
    let mut claims: Vec<Judgement> = outcome.claims.into_par_iter().map(judge).collect();
    let mut diagnostics = module.warnings.clone();
    diagnostics.extend(outcome.vacuities.iter().map(|one| vacuity::diagnostic(module, one)));
    diagnostics.extend(module.with_role(Role::Assumed).filter_map(|axiom| {
        refute_quickly(module, axiom).map(|finding| found::diagnostic(module, &module.claims[axiom], &finding))
    }));

    let is_whole = options.only.is_none() && claims.iter().all(|claim| claim.status == Status::Proved);
    let has_proof = is_whole || claims.iter().any(|claim| claim.status == Status::Proved);
    let certificate = match has_proof.then(|| accept(module, &outcome.proofs, &mut claims)).transpose() {
        Ok(digest) => digest.filter(|_| is_whole).map(|digest| (outcome.proofs, digest)),
        // A damaged section of the earlier certificate may have been kept.
        Err(_) if options.previous.is_some() => {
            return verify_here(module, prove, Options { previous: None, ..options });
        }
        Err(reason) => {
            let error = Diagnostic::error("the kernel rejects the certificate that the prover made");
            diagnostics
                .push(error.note(reason).help("this is a fault in scopecert: please report it, with this source"));
            None
        }
    };
    if certificate.is_none() {
        claims.iter_mut().for_each(|claim| claim.proof = None);
    }
    Verification { claims, certificate, diagnostics }
}

/// Has the kernel check the bytes, and takes its word for each claim that the prover calls proved.
fn accept(module: &Module, bytes: &[u8], claims: &mut [Judgement]) -> Result<Digest, String> {
    let verdict = examine(bytes, rayon::current_num_threads(), false);
    let own = verdict.theorems.iter().filter(|theorem| theorem.role == Role::Claim && theorem.error.is_none());
    let own: BTreeMap<_, _> = own.map(|one| ((&one.name, Some(one.statement)), one)).collect();
    let mut error = verdict.errors().next().cloned();
    for claim in claims.iter_mut().filter(|claim| claim.status == Status::Proved) {
        let name = &module.claims[claim.attempt.claim].name;
        let Some(theorem) = own.get(&(name, claim.statement)) else {
            claim.status = Status::Unknown;
            error.get_or_insert_with(|| format!("it does not prove `{name}` as the source states it"));
            continue;
        };
        (claim.proof, claim.attempt.steps) = (theorem.proof, theorem.steps);
        claim.assumptions = verdict.assumptions(theorem).map(str::to_owned).collect();
    }
    verdict.digest.filter(|_| error.is_none()).ok_or(error.unwrap_or_default())
}

/// Whether the run shows why the goal is open.
fn explains(finding: &Finding, goal: &OpenGoal) -> bool {
    let mut spans = finding.explanation.frames.iter().map(|frame| frame.span);
    finding.broken == Broken::Obligation(goal.obligation) && spans.any(|span| overlaps(span, goal.span))
}

impl Judgement {
    fn new(module: &Module, mut attempt: Attempt, mut finding: Option<Finding>, clocks: &Clocks) -> Self {
        let (claim, goals) = (&module.claims[attempt.claim], &attempt.open);
        if finding.is_none() && !attempt.is_proved() && attempt.stopped != Some(Exhausted::Time) {
            // The prover may know more at a loop than its invariant says, so a state there counts only for an open goal.
            let relevant =
                |found: &Finding| found.story.midway.is_none() || goals.iter().any(|goal| explains(found, goal));
            match clocks.run(module, attempt.claim, || diagnose(module, attempt.claim, &relevant)) {
                Ok(found) => finding = found,
                Err(exhausted) => attempt.stopped = Some(exhausted),
            }
        }
        let status = match &finding {
            Some(finding) if finding.refutes_claim() => Status::Refuted,
            _ if attempt.is_proved() => Status::Proved,
            _ => Status::Unknown,
        };
        let report =
            |finding| found::diagnostic(module, claim, finding).maybe_help(found::replay(module, claim, finding));
        let mut diagnostics = Vec::from_iter(finding.iter().map(report));
        // Other goals often fail for the reason that the run shows, so they wait until that is mended.
        if finding.is_none() {
            diagnostics.extend(attempt.stopped.map(|exhausted| open::stopped(claim, exhausted, clocks.timeout())));
            diagnostics.extend(goals.iter().map(|goal| open::diagnostic(module, claim, goal)));
        }
        let assumptions = Vec::new();
        Judgement {
            attempt,
            status,
            statement: None,
            proof: None,
            assumptions,
            finding,
            diagnostics,
            has_warning: false,
        }
    }

    /// The limit that left it unknown, if one did.
    pub fn exhausted(&self) -> Option<&'static str> {
        self.attempt.stopped.filter(|_| self.status == Status::Unknown).map(|exhausted| match exhausted {
            Exhausted::Time => "time",
            Exhausted::Work => "work",
        })
    }

    pub fn json(&self, module: &Module) -> Value {
        let (claim, Attempt { steps, reused, open: goals, .. }) = (&module.claims[self.attempt.claim], &self.attempt);
        let goals = goals.iter().filter(|_| self.status == Status::Unknown);
        json!({
            "name": claim.name,
            "status": self.status.word(),
            "total": claim.total(),
            "statement": self.statement.map(|digest| hex(&digest)),
            "proof": self.proof.map(|digest| hex(&digest)),
            "assumptions": self.assumptions,
            "steps": steps,
            "reused": reused,
            "span": position(&module.files, claim.span),
            "counterexample": self.finding.as_ref().map(|finding| found::json(module, claim, finding)),
            "open": goals.map(|goal| open::json(module, goal)).collect::<Value>(),
            "out_of": self.exhausted(),
            "diagnostics": self.diagnostics.iter().map(|one| one.json(&module.files)).collect::<Value>(),
        })
    }
}

impl Verification {
    pub fn all_diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.claims.iter().flat_map(|claim| &claim.diagnostics).chain(&self.diagnostics)
    }
}
