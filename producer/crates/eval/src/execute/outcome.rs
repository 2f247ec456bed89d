//! How far a run got, and why it stopped.

use scopecert_base::source::Span;
use scopecert_ir::{ExprId, Obligation};

use crate::value::NoValue;

/// A point that a run can pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Milestone {
    /// The precondition is met.
    Start,
    /// The `assert` of this formula is reached.
    Assertion(Span),
    /// The loop with this condition is left, after at least one round.
    Exit(Span),
    End,
}

/// Why a run stopped before its end.
#[derive(Clone, Copy)]
pub enum Halt {
    /// This assumption is not true, so the run shows nothing.
    Rejected(ExprId),
    Unsure,
    /// The loop with this condition is not left, and that breaks nothing. Either the claim is partial and the loop
    /// never ends, or the run has finished the one round that stands for all of them.
    StaysInLoop(Span),
    Violated(Violation),
}

/// An operation of the machine that is no expression can fail only by being unsure.
impl From<NoValue> for Halt {
    fn from(_: NoValue) -> Halt {
        Halt::Unsure
    }
}

/// What a run broke.
#[derive(Clone, Copy)]
pub enum Violation {
    NotTrue(Obligation, ExprId),
    /// An expression of a hint has no value. `span` is what the obligation is about.
    Undefined {
        obligation: Obligation,
        expr: ExprId,
        span: Span,
    },
    /// An expression of the program's code has no value.
    Fault(ExprId),
    /// This address is written to, and is `nil`.
    WriteThroughNil(ExprId),
    VariantNegative {
        variant: ExprId,
        value: i128,
    },
    VariantNotLower {
        variant: ExprId,
        before: i128,
        after: i128,
    },
    /// The loop with this condition never ends, and the claim says that it does.
    NeverEnds(Span),
}

/// The result of a part of a run.
pub type Flow<T = ()> = Result<T, Halt>;
