//! From a module to a verdict on each claim: the prover, then the kernel on what it proved, or else the search for
//! counterexamples on what it did not.

use std::sync::OnceLock;

use rayon::prelude::*;
use scopecert_kernel::internals::{Digest, Role, examine, hex};
use serde_json::{Value, json};

use crate::certificate::statements_only;
use crate::diagnostic::{Diagnostic, position};
use crate::eval::finding::{Broken, Finding};
use crate::eval::{diagnose, refute_quickly};
use crate::model::Module;
use crate::outcome::{Attempt, OpenGoal, Options, Outcome};
use crate::report::archive::contents::Contents;
use crate::report::failure::{contradiction, found, open, overlaps};

/// `prove::prove`, or what a test puts in its place.
pub type Prove<'a> = &'a dyn Fn(&Module, Options) -> Outcome;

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
    /// The kernel gives these two, so they are empty without a certificate.
    pub proof: Option<Digest>,
    pub assumptions: Vec<String>,
    /// A run that breaks the claim, or a hint for it.
    pub finding: Option<Finding>,
    pub diagnostics: Vec<Diagnostic>,
}

pub struct Verification {
    /// The file's own claims, then any imported lemma that was needed and not proved.
    pub claims: Vec<Judgement>,
    /// Bytes that the kernel has accepted, with their digest, and that prove every claim as the source states it.
    pub certificate: Option<(Vec<u8>, Digest)>,
    /// Warnings, and errors that belong to no one claim.
    pub diagnostics: Vec<Diagnostic>,
}

/// Proves the module's own claims. `finished` is told of each when the prover is done with it.
pub fn verify(
    module: &Module,
    prove: Prove,
    previous: Option<&[u8]>,
    finished: &(dyn Fn(usize) + Sync),
) -> Verification {
    let first_axiom = module.with_role(Role::Assumed).next().unwrap_or(usize::MAX);
    let quick: Vec<OnceLock<Option<Finding>>> = module.claims.iter().map(|_| OnceLock::new()).collect();
    // A false claim can follow from a false axiom, and is then proved, assuming it.
    let is_refuted =
        |claim: usize| claim < first_axiom && quick[claim].get_or_init(|| refute_quickly(module, claim)).is_some();
    let outcome = prove(module, Options { previous, is_refuted: &is_refuted, finished });

    let statements = statements_only(module);
    let statements = Contents::open(&statements).ok();
    let judge = |attempt: Attempt| {
        let statement = statements.as_ref().map(|contents| contents.theorems()[attempt.claim].statement_digest);
        let finding = quick[attempt.claim].get().cloned().flatten();
        Judgement { statement, ..Judgement::new(module, attempt, finding) }
    };
    let mut claims: Vec<Judgement> = outcome.claims.into_par_iter().map(judge).collect();
    let mut diagnostics: Vec<_> = outcome.contradictions.iter().map(|one| contradiction(module, one)).collect();
    diagnostics.extend(module.with_role(Role::Assumed).filter_map(|axiom| {
        refute_quickly(module, axiom).map(|finding| found::diagnostic(module, &module.claims[axiom], &finding))
    }));

    let is_proved = claims.iter().all(|claim| claim.status == Status::Proved);
    let accepted = is_proved.then(|| accept(module, outcome.certificate, &mut claims));
    match accepted.transpose() {
        Ok(certificate) => Verification { claims, certificate, diagnostics },
        // A damaged section of the earlier certificate may have been kept.
        Err(_) if previous.is_some() => verify(module, prove, None, &|_| ()),
        Err(reason) => {
            let error = Diagnostic::error("the kernel rejects the certificate that the prover made");
            diagnostics
                .push(error.note(reason).help("this is a fault in scopecert: please report it, with this source"));
            Verification { claims, certificate: None, diagnostics }
        }
    }
}

/// Has the kernel check the bytes, and takes its word for each claim.
fn accept(module: &Module, bytes: Option<Vec<u8>>, claims: &mut [Judgement]) -> Result<(Vec<u8>, Digest), String> {
    let bytes = bytes.unwrap_or_default();
    let verdict = examine(&bytes, rayon::current_num_threads(), false);
    let own = verdict.theorems.iter().filter(|theorem| theorem.role == Role::Claim && theorem.error.is_none());
    let own: std::collections::BTreeMap<_, _> = own.map(|one| ((&one.name, Some(one.statement)), one)).collect();
    let mut error = verdict.errors().next().cloned();
    for claim in claims {
        let name = &module.claims[claim.attempt.claim].name;
        let Some(theorem) = own.get(&(name, claim.statement)) else {
            claim.status = Status::Unknown;
            error.get_or_insert_with(|| format!("it does not prove `{name}` as the source states it"));
            continue;
        };
        (claim.proof, claim.attempt.steps) = (theorem.proof, theorem.steps);
        claim.assumptions = theorem.assumptions.iter().map(|&axiom| verdict.theorems[axiom].name.clone()).collect();
    }
    verdict.digest.filter(|_| error.is_none()).map(|digest| (bytes, digest)).ok_or(error.unwrap_or_default())
}

/// Whether the run shows why the goal is open.
fn explains(finding: &Finding, goal: &OpenGoal) -> bool {
    let mut spans = finding.explanation.frames.iter().map(|frame| frame.span);
    finding.broken == Broken::Obligation(goal.obligation) && spans.any(|span| overlaps(span, goal.span))
}

impl Judgement {
    fn new(module: &Module, attempt: Attempt, finding: Option<Finding>) -> Self {
        let (claim, goals) = (&module.claims[attempt.claim], &attempt.open);
        // The prover may know more at a loop than its invariant says, so a state there counts only for an open goal.
        let relevant = |found: &Finding| found.story.midway.is_none() || goals.iter().any(|goal| explains(found, goal));
        let finding =
            finding.or_else(|| if goals.is_empty() { None } else { diagnose(module, attempt.claim, &relevant) });
        let status = match &finding {
            Some(finding) if finding.refutes_claim() => Status::Refuted,
            _ if goals.is_empty() => Status::Proved,
            _ => Status::Unknown,
        };
        let report =
            |finding| found::diagnostic(module, claim, finding).maybe_help(found::replay(module, claim, finding));
        let mut diagnostics = Vec::from_iter(finding.iter().map(report));
        // Other goals often fail for the reason that the run shows, so they wait until that is mended.
        if finding.is_none() {
            diagnostics.extend(goals.iter().map(|goal| open::diagnostic(module, claim, goal)));
        }
        Judgement { attempt, status, statement: None, proof: None, assumptions: Vec::new(), finding, diagnostics }
    }

    pub fn json(&self, module: &Module) -> Value {
        let (claim, Attempt { steps, reused, open: goals, .. }) = (&module.claims[self.attempt.claim], &self.attempt);
        let goals = goals.iter().filter(|_| self.status == Status::Unknown);
        json!({
            "name": claim.name,
            "status": self.status.word(),
            "statement": self.statement.map(|digest| hex(&digest)),
            "proof": self.proof.map(|digest| hex(&digest)),
            "assumptions": self.assumptions,
            "steps": steps,
            "reused": reused,
            "span": position(&module.files, claim.span),
            "counterexample": self.finding.as_ref().map(|finding| found::json(module, claim, finding)),
            "open": goals.map(|goal| open::json(module, goal)).collect::<Value>(),
            "diagnostics": self.diagnostics.iter().map(|one| one.json(&module.files)).collect::<Value>(),
        })
    }
}

impl Verification {
    pub fn all_diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.claims.iter().flat_map(|claim| &claim.diagnostics).chain(&self.diagnostics)
    }
}
