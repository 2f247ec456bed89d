//! What the prover is asked for and what it answers, in terms of the source.

use scopecert_base::inferred::InferredClause;
use scopecert_base::meter::Exhausted;
use scopecert_base::source::Span;
use scopecert_ir::{Branch, ClaimId, FunctionId, Obligation};

pub use scopecert_smt::SearchLimit;

use crate::clocks::Clocks;
use crate::vacuity::Vacuity;

#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// An earlier certificate, whose sections are kept where nothing that they depend on has changed.
    pub previous: Option<&'a [u8]>,
    /// Whether to look for warnings even where `previous` notes that there are none. A gate must not take its word.
    pub rechecks_warnings: bool,
    /// The claims to prove, if not all of the file's own. The lemmas that their proofs cite are proved too.
    pub only: Option<&'a [ClaimId]>,
    /// The claim whose search is reported to the `tracing` subscriber. It is proved even if `previous` has its proof.
    pub traced: Option<ClaimId>,
    /// Asked once for a claim, before much effort goes into it. The answer `true` gives the claim up.
    pub is_refuted: &'a (dyn Fn(ClaimId) -> bool + Sync),
    /// For a caller that sets a timeout or watches the progress.
    pub clocks: Option<&'a Clocks>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Options {
            previous: None,
            rechecks_warnings: false,
            only: None,
            traced: None,
            is_refuted: &|_| false,
            clocks: None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Outcome {
    /// The claims that were asked for, in order, and then any other lemma that was needed and not proved.
    pub claims: Vec<Attempt>,
    /// A certificate of those that are proved. The kernel has not seen these bytes yet.
    pub proofs: Vec<u8>,
    pub vacuities: Vec<Vacuity>,
}

/// What became of one claim.
#[derive(Clone, Debug)]
pub struct Attempt {
    pub claim: ClaimId,
    /// What could not be proved.
    pub open: Vec<OpenGoal>,
    /// The limit that cut the attempt short, if one did.
    pub stopped: Option<Exhausted>,
    /// The length of its proof.
    pub steps: usize,
    /// Whether the proof was kept from the earlier certificate.
    pub reused: bool,
    /// The clauses that the prover has found for its loops. If it is proved, the proof has them. Otherwise they were
    /// true in every run that was tried, and would close one of its goals.
    pub inferred: Vec<InferredClause>,
}

impl Outcome {
    /// The bytes, if they prove every claim that was asked for.
    pub fn certificate(&self) -> Option<Vec<u8>> {
        self.claims.iter().all(Attempt::is_proved).then(|| self.proofs.clone())
    }
}

impl Attempt {
    pub fn is_proved(&self) -> bool {
        self.open.is_empty() && self.stopped.is_none()
    }
}

/// The smallest part of an obligation that was not proved: one conjunct, or one dereference.
#[derive(Clone, Debug)]
pub struct OpenGoal {
    pub obligation: Obligation,
    /// The formula; or the pointer, the index or the divisor that may fault; or the `use`.
    pub span: Span,
    /// The way to it, outermost first.
    pub branches: Vec<Branch>,
    /// The limit that the search reached. Without one, the prover ran out of things to try.
    pub exhausted: Option<SearchLimit>,
    /// The goal is never false here, and what is open is whether it is defined.
    pub only_definedness: bool,
    pub lost: Vec<LostFact>,
    /// Lemmas that passed every test but were not proved, and from which the goal follows. Each is in source form, from
    /// its parameters on.
    pub missing_lemmas: Vec<String>,
}

impl OpenGoal {
    /// One with nothing to say about why it is open.
    pub fn at(obligation: Obligation, span: Span) -> Self {
        OpenGoal {
            obligation,
            span,
            branches: Vec::new(),
            exhausted: None,
            only_definedness: false,
            lost: Vec::new(),
            missing_lemmas: Vec::new(),
        }
    }
}

/// A write that the prover could not show to be outside the scope of a function in the goal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LostFact {
    pub write: Span,
    pub function: FunctionId,
}
