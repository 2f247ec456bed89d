//! What a run showed, as text and spans. The reports are made from these types, and need nothing else of the evaluator.

mod explanation;
mod snapshot;
mod trace;

use scopecert_base::source::Span;
use scopecert_ir::{Branch, ClaimId, Obligation};

pub use explanation::{Cause, CauseKind, Explanation, Frame, Remark, Shown};
pub use snapshot::{Cell, Equation, Object, PlaceName, Snapshot};
pub use trace::{Midway, Moment, Move, Replaced, Trace};

/// A run that certainly breaks a claim, one of its hints, or its proof.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub broken: Broken,
    pub explanation: Explanation,
    /// The conditions of the `if`s and loops around the point where the run stopped, outermost first. They are in
    /// one body.
    pub branches: Vec<Branch>,
    /// The calls whose bodies the run was inside when it stopped, outermost first.
    pub stack: Vec<StackEntry>,
    pub trace: Trace,
    /// Present if a call breaks the `requires` of a procedure that has a body.
    pub sequel: Option<Sequel>,
}

/// What happens if the run goes on into a callee whose `requires` it has broken. That alone spoils the proof, but the
/// claim is about the bodies, and is false only if something comes of it.
#[derive(Clone, Debug)]
pub enum Sequel {
    NoHarmSeen,
    Fails(Box<Counterexample>),
}

#[derive(Clone, Debug)]
pub struct StackEntry {
    /// The statement that made the call.
    pub span: Span,
    pub callee: ClaimId,
    /// The call with the values of its arguments, such as `insert(Node#1, 3)`.
    pub call: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Broken {
    Obligation(Obligation),
    /// A loop never ends, and the claim is total.
    Termination,
    /// A recursion never ends, and the claim is total.
    EndlessRecursion,
}

impl Counterexample {
    /// Whether the claim itself is false, and not only the hints for its proof.
    pub fn refutes_claim(&self) -> bool {
        use Obligation::*;
        let is_a_hint = matches!(
            self.broken,
            Broken::Obligation(
                InvariantOnEntry
                    | InvariantKept
                    | Assertion
                    | VariantNotNegative
                    | VariantDecreases
                    | MeasureDecreases
                    | Use
            )
        );
        !is_a_hint && !matches!(self.sequel, Some(Sequel::NoHarmSeen)) && self.trace.is_real()
    }
}
