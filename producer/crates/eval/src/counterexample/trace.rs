//! A run, from its start to where it stopped.

use scopecert_base::source::Span;

use super::snapshot::{Equation, PlaceName, Snapshot};

#[derive(Clone, Debug)]
pub struct Trace {
    pub start: Snapshot,
    pub midway: Option<Midway>,
    /// Whether the formulas look back at the start.
    pub uses_old: bool,
    /// What was executed, from `midway` if there is one.
    pub path: Vec<Move>,
    pub end: Snapshot,
    /// The units of `end` that a drawing marks, because the failing part reads them.
    pub failing: Vec<PlaceName>,
    /// What makes `scopecert run` begin as this run did.
    pub inputs: Vec<Equation>,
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
    /// A condition or an assignment, and what came of it.
    At { span: Span, effect: String },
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
