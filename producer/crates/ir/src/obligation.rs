//! What a claim must show. The prover names one when it leaves a goal open, and the evaluator when a run breaks it.

use scopecert_base::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obligation {
    /// An `ensures` of a lemma or a program.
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
}

/// One step of the way to an obligation: the condition of an enclosing `if` or loop, and its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Branch {
    pub condition: Span,
    pub holds: bool,
}
