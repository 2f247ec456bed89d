//! The ways in which a claim can say less than it seems to, in terms of the source.

use scopecert_base::source::Span;
use scopecert_ir::{Branch, ClaimId, FunctionId};

#[derive(Clone, Debug)]
pub enum Vacuity {
    Claim(ClaimId, Flaw),
    /// These axioms cannot all hold.
    Axioms(Vec<ClaimId>),
}

/// A span of a loop is that of its condition.
#[derive(Clone, Debug)]
pub enum Flaw {
    Precondition(Conflict),
    /// No start was found that meets the precondition, nor a proof that there is none.
    NoStart,
    Invariant(Conflict),
    /// The loop's invariants, with what it does not write, imply its condition.
    NeverLeft(Span),
    /// No round of the loop makes its condition false. It may be skipped, unless it is `always_entered`.
    NeverLeftOnceEntered {
        condition: Span,
        always_entered: bool,
    },
    /// Nothing reaches this assertion, under these conditions of the enclosing `if`s and loops.
    UnreachedAssertion {
        assertion: Span,
        branches: Vec<Branch>,
    },
    UnreachedPostcondition,
    /// Some run stays in this loop for ever, and no run was found that ends, nor a proof that there is none.
    NoEnd(Span),
    /// The claim is partial because of the second loop, though the first has a `decreases`.
    StillPartial {
        with: Span,
        without: Span,
    },
    /// A procedure has this measure, but is partial because of the loop or the call at `cause`.
    UnusedMeasure {
        measure: Span,
        cause: Span,
    },
    /// This part of the precondition constrains what the new object holds, through the variable at `bound`.
    ConstrainsAllocation {
        part: Span,
        bound: Span,
        allocation: Span,
    },
}

impl Vacuity {
    /// Whether it is a certain flaw of `claim`, and not just a question that could not be settled.
    pub fn warns_of(&self, claim: ClaimId) -> bool {
        matches!(self, Vacuity::Claim(own, flaw) if *own == claim && !matches!(flaw, Flaw::NoStart | Flaw::NoEnd(_)))
    }
}

/// Parts of clauses that are never all true. As far as the prover can tell, none can be left out.
#[derive(Clone, Debug)]
pub struct Conflict {
    pub parts: Vec<ConflictPart>,
}

#[derive(Clone, Debug)]
pub struct ConflictPart {
    pub span: Span,
    /// The clause that holds it, or that applies the predicate that does.
    pub clause: Span,
    /// The values that the quantifiers around it take, outermost first.
    pub witnesses: Vec<Witness>,
    /// Present if the other parts leave it without a value.
    pub undefined: Option<Undefined>,
}

/// A bound variable, by where its name is declared, and its value in one instance.
#[derive(Clone, Debug)]
pub struct Witness {
    pub name: Span,
    pub value: BoundValue,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BoundValue {
    /// A term, in source syntax.
    Written(String),
    /// An object that `alloc` has yet to give, or a part of one. Every memory has some of each type.
    Unallocated,
}

/// The smallest expression in a formula that has no value.
#[derive(Clone, Debug)]
pub struct Undefined {
    pub span: Span,
    pub because: UndefinedBecause,
}

#[derive(Clone, Debug)]
pub enum UndefinedBecause {
    Nil,
    ArrayIndex {
        length: u64,
    },
    SequenceIndex,
    Divisor,
    /// This function is undefined everywhere.
    NoBaseCase(FunctionId),
    Other,
}
