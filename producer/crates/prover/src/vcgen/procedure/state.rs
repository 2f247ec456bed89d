//! What is known at one point of one path through a procedure.

use scopecert_ir::Branch;
use scopecert_kernel::internals::Term;
use scopecert_logic::proof::Thm;

use crate::source_terms::Bindings;
use crate::vcgen::transitions::Transition;

/// A local of the kernel, and its present value.
#[derive(Clone, Copy)]
pub struct Local {
    pub node: Term,
    pub value: Term,
}

/// Its assertion is `now ≡ memory ∧ x ≡ v ∧ … ∧ facts`.
#[derive(Clone)]
pub struct State<'t> {
    pub memory: Term,
    /// The locals that have been given a value.
    pub locals: Vec<Local>,
    /// A conjunction that only grows.
    pub facts: Term,
    /// The instances of lemmas that `use` has named.
    pub instances: Vec<Thm>,
    pub bindings: Bindings<'t>,
    /// The logical variables that the path has brought in, in order.
    pub names: Vec<Term>,
    /// The conditions that it has taken, for the report of a goal that stays open.
    pub branches: Vec<Branch>,
    /// How many paths, this one among them, the code at hand is being proved for.
    pub paths: usize,
}

impl<'t> State<'t> {
    pub fn new(memory: Term, locals: Vec<Local>, bindings: Bindings<'t>) -> Self {
        let facts = Term::TRUE;
        State { memory, locals, facts, instances: vec![], bindings, names: vec![], branches: vec![], paths: 1 }
    }

    pub fn value_of(&self, node: Term) -> Option<Term> {
        self.locals.iter().find(|local| local.node == node).map(|local| local.value)
    }

    pub fn set(&mut self, node: Term, value: Term) {
        match self.locals.iter_mut().find(|local| local.node == node) {
            Some(local) => local.value = value,
            None => self.locals.push(Local { node, value }),
        }
    }

    /// `now` and each local, with its value.
    pub fn values(&self) -> Vec<(Term, Term)> {
        [(Term::NOW, self.memory)]
            .into_iter()
            .chain(self.locals.iter().map(|local| (local.node, local.value)))
            .collect()
    }
}

/// A run of statements without a branch.
pub struct Path<'t> {
    pub state: State<'t>,
    /// From the assertion at the start of the run to that of `state`.
    pub transitions: Vec<Transition>,
}

impl<'t> Path<'t> {
    pub fn starting_at(state: State<'t>) -> Self {
        Path { state, transitions: Vec::new() }
    }
}
