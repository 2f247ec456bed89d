//! What a claim must show. The prover names one when it leaves a goal open, and the evaluator when a run breaks it.

use scopecert_base::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obligation {
    /// An `ensures` of a lemma, a program or a procedure.
    Postcondition,
    InvariantOnEntry,
    InvariantKept,
    Assertion,
    /// A pointer that is dereferenced is not `nil`.
    NotNil,
    /// An index is within its array.
    InBounds,
    /// A divisor is not 0.
    NotZero,
    VariantNotNegative,
    VariantDecreases,
    /// The arguments of a `use` are defined, and its lemma is proved.
    Use,
    /// A place that a procedure reads or writes is valid.
    Valid,
    /// A value fits the machine integer that it is converted to.
    Fits,
    /// Two pointers that are subtracted are in one row.
    SameRow,
    /// The operand of `free` is `nil` or freeable.
    Freeable,
    /// `alloc(t, n)` asks for at least one object.
    PositiveCount,
    /// The bounds of a `for` are in order.
    Range,
    /// The condition of a `check` is true.
    Check,
    /// A procedure that has a result does not end without one.
    Result,
    /// A `requires` of a procedure holds at a call of it.
    Precondition,
    /// A call within a cycle of calls lowers the measure.
    MeasureDecreases,
    /// Nothing changes but what `modifies` names, and what it names is defined on entry.
    Modifies,
    /// Nothing is freed but what `frees` names, and what it names is defined on entry.
    Frees,
    /// The procedure that is called is proved.
    Callee,
}

/// One step of the way to an obligation: the condition of an enclosing `if` or loop, and its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Branch {
    pub condition: Span,
    pub holds: bool,
}
