//! What a run concludes about a source and each of its claims.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::meter::Exhausted;
use scopecert_eval::counterexample::Counterexample;
use scopecert_ir::Module;
use scopecert_kernel::internals::{Digest, hex};
use scopecert_prover::outcome::Attempt;
use serde_json::{Value, json};

use crate::report::failure::{found, open};
use crate::report::inferred;

pub struct Verification {
    /// The claims that were asked for, and then any other lemma that was needed and not proved.
    pub claims: Vec<ClaimVerdict>,
    /// Present only if every claim of the source is proved.
    pub certificate: Option<Accepted>,
    /// Warnings and notes, and errors that belong to no one claim.
    pub diagnostics: Vec<Diagnostic>,
}

/// A certificate that the kernel has accepted, and that proves every claim as the source states it.
pub struct Accepted {
    pub bytes: Vec<u8>,
    pub digest: Digest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Proved,
    Refuted,
    Unknown,
}

pub struct ClaimVerdict {
    pub attempt: Attempt,
    pub status: Status,
    /// The digest of its statement.
    pub statement: Option<Digest>,
    /// The digest of its proof in the certificate, if there is one.
    pub proof: Option<Digest>,
    /// The axioms that the kernel found its proof to rest on.
    pub assumptions: Vec<String>,
    /// A run that breaks the claim, or a hint for it.
    pub counterexample: Option<Counterexample>,
    /// Why it is not proved.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether a warning in `Verification::diagnostics` says that it means less than it seems to.
    pub has_warning: bool,
}

impl Verification {
    pub fn all_diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.claims.iter().flat_map(|claim| &claim.diagnostics).chain(&self.diagnostics)
    }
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

impl ClaimVerdict {
    /// What it ran out of, if that is why it is unknown.
    pub fn exhausted(&self) -> Option<&'static str> {
        match self.attempt.stopped? {
            _ if self.status != Status::Unknown => None,
            Exhausted::Time => Some("time"),
            Exhausted::Work => Some("work"),
        }
    }

    /// An entry of `theorems` in the output of `prove --json`.
    pub fn json(&self, module: &Module) -> Value {
        let claim = &module[self.attempt.claim];
        // The open goals of a refuted claim only follow from its being false.
        let open_goals = if self.status == Status::Unknown { &self.attempt.open[..] } else { &[] };
        let clauses = || inferred::json(module, claim, &self.attempt.inferred);
        json!({
            "name": claim.name,
            "status": self.status.word(),
            "total": claim.total(),
            "statement": self.statement.map(|digest| hex(&digest)),
            "proof": self.proof.map(|digest| hex(&digest)),
            "assumptions": self.assumptions,
            "steps": self.attempt.steps,
            "reused": self.attempt.reused,
            "inferred": if self.status == Status::Proved { clauses() } else { json!([]) },
            "suggested": if self.status == Status::Unknown { clauses() } else { json!([]) },
            "span": module.position(claim.span),
            "counterexample": self.counterexample.as_ref().map(|run| found::json(module, claim, run)),
            "open": open_goals.iter().map(|goal| open::json(module, goal)).collect::<Value>(),
            "out_of": self.exhausted(),
            "diagnostics": self.diagnostics.iter().map(|one| one.json(&module.files)).collect::<Value>(),
        })
    }
}
