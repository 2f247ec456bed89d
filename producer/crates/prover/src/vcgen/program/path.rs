//! The way from the start of a block to the present point: what is known there, and the proof so far.

use scopecert_kernel::internals::Term;
use scopecert_logic::proof::Thm;

use crate::source_terms::Bindings;
use crate::vcgen::transitions::Transition;

/// What is known at a point of the program. Its assertion is `now ≡ memory ∧ facts`.
#[derive(Clone)]
pub struct State<'t> {
    /// If this is `now` itself, the facts may mention it and are the whole assertion.
    pub memory: Term,
    /// A conjunction that only grows, so that what was known before a loop or a branch stays a part of it.
    pub facts: Term,
    /// The instances of lemmas that `use` has named.
    pub instances: Vec<Thm>,
    pub bindings: Bindings<'t>,
    /// The formulas about `now` that the user has written on the way here. A loop may turn out to keep them.
    pub said: Vec<Term>,
}

pub struct Path<'t> {
    pub state: State<'t>,
    /// From the assertion at the start of the block to that of `state`.
    pub transitions: Vec<Transition>,
}

impl<'t> Path<'t> {
    pub fn starting_at(state: State<'t>) -> Self {
        Path { state, transitions: Vec::new() }
    }
}
