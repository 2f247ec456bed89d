//! A run, from its start to where it stopped.

use scopecert_base::source::Span;
use scopecert_ir::ClaimId;

use super::snapshot::{Equation, PlaceName, Snapshot};

#[derive(Clone, Debug)]
pub struct Trace {
    pub start: Snapshot,
    pub midway: Option<Midway>,
    pub replaced: Option<Replaced>,
    /// Whether the formulas look back at the start.
    pub uses_old: bool,
    /// What was executed, from `midway` if there is one.
    pub path: Vec<Move>,
    pub end: Snapshot,
    /// The units of `end` that a drawing marks, because the failing part reads them.
    pub failing: Vec<PlaceName>,
    /// What makes `scopecert run` begin as this run did.
    pub inputs: Vec<Equation>,
    /// Whether the inputs also decide all the rest. They do not say how an `extern` procedure changes memory, nor what
    /// dead units hold.
    pub is_repeatable: bool,
    /// Whether an annotation of C read through NULL, and found a value other than 0.
    pub reads_through_null: bool,
    /// Whether C called `exit` or `abort`, where that is allowed. There is then no result.
    pub has_exited: bool,
    /// The value that the claim returned, if it is a procedure and got so far.
    pub result: Option<String>,
    /// The dead units that a formula read, and that did not hold what they last held.
    pub changed_while_dead: Vec<Equation>,
}

/// A call whose body was not run. It ended in a way that the contract allows, and the body need never end like that.
#[derive(Clone, Copy, Debug)]
pub struct Replaced {
    pub span: Span,
    pub callee: ClaimId,
}

/// The last point at which a run, like a proof, forgot what it knew and went on from a state that a hint allows. The
/// program need never reach that state.
#[derive(Clone, Debug)]
pub struct Midway {
    /// The condition of the loop, or the formula of the `assert only`.
    pub span: Span,
    pub state: Snapshot,
}

#[derive(Clone, Debug)]
pub enum Move {
    /// A condition or a statement, and what came of it. `depth` counts the calls that were under way.
    At { span: Span, depth: usize, effect: String },
    /// So many moves are left out here.
    Skipped(usize),
}

/// Which of the states of a trace is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    Start,
    Midway,
    End,
}

impl Moment {
    /// What reports call the state.
    pub fn heading(self) -> &'static str {
        match self {
            Moment::Start => "start",
            Moment::Midway => "state",
            Moment::End => "end",
        }
    }
}

impl Trace {
    /// Whether the claim can really make this run.
    pub fn is_real(&self) -> bool {
        self.midway.is_none() && self.replaced.is_none()
    }

    /// The states that are worth showing, in the order of the run. There is at least one.
    pub fn states(&self) -> Vec<(Moment, &Snapshot)> {
        let mut states = Vec::new();
        if self.midway.is_none() || self.uses_old {
            states.push((Moment::Start, &self.start));
        }
        let mut last = &self.start;
        if let Some(midway) = &self.midway {
            last = &midway.state;
            states.push((Moment::Midway, last));
        }
        if self.end != *last {
            states.push((Moment::End, &self.end));
        }
        states
    }
}
