//! What the prover is asked for and what it answers, in terms of the source.

use crate::model::Span;

#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// An earlier certificate, whose sections are kept where nothing that they depend on has changed.
    pub previous: Option<&'a [u8]>,
    /// Asked once, with the index of a claim, before much effort goes into it. `true` gives the claim up.
    pub is_refuted: &'a (dyn Fn(usize) -> bool + Sync),
    /// Told the index of each of the file's own claims when the work on it ends.
    pub finished: &'a (dyn Fn(usize) + Sync),
}

impl Default for Options<'_> {
    fn default() -> Self {
        Options { previous: None, is_refuted: &|_| false, finished: &|_| () }
    }
}

#[derive(Clone, Debug)]
pub struct Outcome {
    /// The file's own lemmas and programs in order, then any imported lemma that was needed and not proved.
    pub claims: Vec<Attempt>,
    /// There is one when every claim is proved. The kernel has not seen these bytes yet.
    pub certificate: Option<Vec<u8>>,
    pub contradictions: Vec<Contradiction>,
}

#[derive(Clone, Debug)]
pub struct Attempt {
    /// An index into `Module::claims`.
    pub claim: usize,
    /// What could not be proved. The claim is proved when this is empty.
    pub open: Vec<OpenGoal>,
    pub steps: usize,
    pub reused: bool,
}

/// The smallest part of an obligation that was not proved: one conjunct, or one dereference.
#[derive(Clone, Debug)]
pub struct OpenGoal {
    pub obligation: Obligation,
    pub span: Span,
    /// The conditions of the enclosing `if`s and loops, outermost first, and whether each held.
    pub branches: Vec<(Span, bool)>,
    /// The budget that ran out. Without one, the prover ran out of things to try.
    pub exhausted: Option<Budget>,
    /// The goal is never false here; what is open is whether it is defined.
    pub only_definedness: bool,
    pub lost: Vec<LostFact>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obligation {
    /// An `ensures` of a lemma or a program.
    Postcondition,
    InvariantOnEntry,
    InvariantKept,
    Assertion,
    /// The span is a pointer that is dereferenced.
    NotNil,
    /// The span is an index.
    InBounds,
    /// The span is a divisor.
    NotZero,
    VariantNotNegative,
    VariantDecreases,
    /// The span is a `use`, whose arguments must be defined and whose lemma must be proved.
    Use,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    pub of: &'static str,
    pub limit: usize,
}

/// A write that the prover could not show to be outside the scope of a function in the goal.
#[derive(Clone, Debug)]
pub struct LostFact {
    pub write: Span,
    /// An index into the declarations.
    pub function: usize,
}

/// Assumptions that cannot all hold, so that what follows from them says nothing.
#[derive(Clone, Debug)]
pub enum Contradiction {
    Precondition {
        claim: usize,
    },
    /// The span is the loop's first invariant.
    Invariant {
        claim: usize,
        span: Span,
    },
    /// Indices into `Module::claims`.
    Axioms(Vec<usize>),
}
