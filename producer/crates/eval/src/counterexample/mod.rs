//! What a run showed, as text and spans. The reports are made from these types, and need nothing else of the evaluator.

mod explanation;
mod snapshot;
mod trace;

use scopecert_ir::{Branch, Obligation};

pub use explanation::{Cause, CauseKind, Explanation, Frame, Shown};
pub use snapshot::{Cell, Equation, Object, PlaceName, Snapshot};
pub use trace::{Midway, Moment, Move, Trace};

/// A run that certainly breaks a claim, one of its hints, or its proof.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub broken: Broken,
    pub explanation: Explanation,
    /// The conditions of the `if`s and loops around the point where the run stopped, outermost first.
    pub branches: Vec<Branch>,
    pub trace: Trace,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Broken {
    Obligation(Obligation),
    /// A loop of a program that is claimed to end never does.
    Termination,
}

impl Counterexample {
    /// Whether the claim itself is false, and not only the hints for its proof.
    pub fn refutes_claim(&self) -> bool {
        use Obligation::*;
        let is_stated = matches!(
            self.broken,
            Broken::Termination | Broken::Obligation(Postcondition | NotNil | InBounds | NotZero)
        );
        is_stated && self.trace.midway.is_none()
    }
}
