//! How far a run got, and why it stopped.

use scopecert_base::source::Span;
use scopecert_ir::{BlockLevel, ClaimId, ExprId, Obligation};

use crate::places::PlaceId;
use crate::value::{NoValue, Value};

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

/// How a statement or a block ends.
pub enum Exit {
    Normal,
    Break,
    Continue,
    Leave(BlockLevel),
    Return(Option<Value>),
}

/// Why a run stopped before its end.
#[derive(Clone, Copy)]
pub enum Halt {
    /// This assumption is not true, so the run shows nothing.
    Rejected(ExprId),
    /// What was chosen for a call of this procedure does not certainly meet its contract, so the run shows nothing.
    NoOutcome(ClaimId),
    Unsure,
    /// The loop with this condition is not left, and that breaks nothing. Either the claim is partial and the loop
    /// never ends, or the run has finished the one round that stands for all of them.
    StaysInLoop(Span),
    /// This call leads back to itself for ever, and the claim is partial.
    StaysInCall(Span),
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
    /// This call leads back to itself for ever, and the claim says that it ends.
    NeverReturns(Span),
    /// The unit at this address is written to, and is not valid. `span` is the place as the source writes it.
    WriteToInvalid {
        span: Span,
        unit: PlaceId,
    },
    NotFreeable {
        pointer: ExprId,
        place: PlaceId,
    },
    /// The count of an `alloc` has this value, which is below 1.
    EmptyAllocation {
        count: ExprId,
        value: i128,
    },
    /// The condition of a `Require` is false.
    Required(Obligation, ExprId),
    /// This `requires` of the innermost call is not true.
    Precondition(ExprId),
    /// The innermost call has a measure that is not below its caller's.
    MeasureNotLower,
    /// The unit has changed, and `modifies` does not name it.
    Modified(PlaceId),
    /// Some of the row of this root is valid no more, and `frees` does not name it.
    Freed(PlaceId),
}

/// The result of a part of a run.
pub type Flow<T = ()> = Result<T, Halt>;
