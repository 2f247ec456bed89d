//! Decides one sequent: CDCL over "this formula is true", with congruence closure, simplex and instantiation.
//!
//! Every clause is a sequent that the kernel has accepted, so the proof is complete when the search ends.
//! Clauses are made lazily. A term is *active* when the present assignment needs it, an active term has
//! *duties*, and the search decides only literals that satisfy a duty's clause.

mod arithmetic;
mod calls;
mod classes;
mod collections;
mod explain;
mod fraction;
mod graph;
mod layout;
mod learn;
mod logic;
mod matching;
mod memory;
mod polynomial;
mod relevance;
mod rounds;
mod routines;
mod search;
mod simplex;

use std::cell::Cell;
use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use scopecert_base::meter;
use scopecert_kernel::internals::{Op, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;

use super::Context;

/// A sequent to prove, and what may be used for it.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Problem {
    pub hypotheses: Vec<Term>,
    /// Without one, the hypotheses are to be refuted.
    pub goal: Option<Term>,
    /// Sequents that are already proved and bear on this one.
    pub facts: Vec<Thm>,
    /// The hypothesis that an induction gave, whose instances come first.
    pub induction: Option<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Effort {
    /// The dearest instance that may be made; see `rounds`.
    pub depth: u32,
    pub work: usize,
    pub lemmas: Lemmas,
}

/// Which of the source's lemmas are matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Lemmas {
    None,
    OfFunctions,
    /// Also those that mention no function, whose triggers match almost anything.
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SearchLimit {
    pub of: &'static str,
    pub limit: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Stuck {
    pub exhausted: Option<SearchLimit>,
    /// Applications that could not be moved past the write in their memory.
    pub unframed: Vec<Term>,
}

/// Each search has its own budget, but a long program can ask for any number of them.
const MAX_WORK: usize = 200_000_000;
/// Looking at this many nodes takes about as long as one step of search.
const SCANS_PER_STEP: usize = 32;
/// What the meter is charged for one step of search.
const METER_PER_STEP: usize = 4;

/// A node of the graph. Each formula's node is also a variable of the search.
type Id = usize;
type ClauseId = usize;

/// That a formula is true, or that it is not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Lit(u32);

impl Lit {
    /// `true` is the first node.
    const ALWAYS: Lit = Lit(1);

    fn new(atom: Id, value: bool) -> Self {
        Lit((atom as u32) << 1 | u32::from(value))
    }

    fn atom(self) -> Id {
        self.0 as usize >> 1
    }

    fn value(self) -> bool {
        self.0 & 1 == 1
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

struct Node {
    term: Term,
    op: Op,
    /// How many operands have nodes: none for a leaf, a binder, or a memory that no read has reached.
    arity: usize,
    operands: [Id; 3],
    parents: Vec<Id>,
    /// The cost of the instance that made the term; 0 for those of the problem.
    generation: u32,
    /// The node of `defined(term)`, once the term has been active.
    defined: Option<Id>,
}

/// What `backtrack` takes back, newest first.
enum Undo {
    Merge { absorbed: Id, edge: (Id, Id) },
    Signature(graph::Signature),
    Apart((Id, Id)),
    Pended(ClauseId),
    Closed(ClauseId),
    Linked(Id),
}

/// What outlives the level at which it was made, and so must be looked at again after a jump back.
#[derive(Clone, Copy)]
enum Late {
    Node(Id),
    Clause(ClauseId),
    Duty(relevance::Duty),
}

struct Solver<'a, 'b> {
    context: &'a mut Context<'b>,
    effort: Effort,
    work: usize,
    /// How many nodes have been looked at in going through classes. A cyclic list can make one class very large.
    scanned: Cell<usize>,
    /// Set when a number grows past what the kernel accepts.
    overflowed: bool,
    nodes: Vec<Node>,
    ids: FxHashMap<Term, Id>,
    /// The generation of the nodes that are being made.
    generation: u32,
    /// The new `≡` and `defined(…)` nodes, which `welcome` has not seen yet.
    newborn: VecDeque<Id>,
    undo: Vec<Undo>,
    late: Vec<Late>,
    search: search::Search,
    graph: graph::Graph,
    relevance: relevance::Relevance,
    arithmetic: arithmetic::Arithmetic,
    instances: rounds::Instances,
}

impl Build for Solver<'_, '_> {
    fn terms(&self) -> &Terms {
        self.context.terms()
    }

    fn terms_mut(&mut self) -> &mut Terms {
        self.context.terms_mut()
    }
}

impl Context<'_> {
    /// Proves the problem's sequent, or one with fewer formulas.
    pub fn solve(&mut self, problem: &Problem, effort: Effort) -> Result<Thm, Stuck> {
        if let Some(evident) = problem.goal.and_then(|goal| self.proof.evident(&problem.hypotheses, goal)) {
            return Ok(evident);
        }
        if self.work > MAX_WORK {
            let exhausted = Some(SearchLimit { of: "steps of search for one claim", limit: MAX_WORK });
            return Err(Stuck { exhausted, unframed: Vec::new() });
        }
        let kinds = self.lemmas.iter().map(|lemma| lemma.kind()).filter(|&kind| kind <= effort.lemmas);
        let effort = Effort { lemmas: kinds.max().unwrap_or(Lemmas::None), ..effort };
        if let Some(stuck) = self.failures.get(&(problem.clone(), effort)) {
            return Err(stuck.clone());
        }
        let instances = rounds::Instances::new(self, problem);
        let mut solver = Solver {
            context: self,
            effort,
            work: 0,
            scanned: Cell::new(0),
            overflowed: false,
            nodes: Vec::new(),
            ids: FxHashMap::default(),
            generation: 0,
            newborn: VecDeque::new(),
            undo: Vec::new(),
            late: Vec::new(),
            search: search::Search::default(),
            graph: graph::Graph::default(),
            relevance: relevance::Relevance::default(),
            arithmetic: arithmetic::Arithmetic::default(),
            instances,
        };
        solver.state(problem);
        let result = solver.run();
        let work = solver.spent();
        self.work += work;
        if let Err(stuck) = &result {
            self.failures.insert((problem.clone(), effort), stuck.clone());
        }
        result
    }
}

impl Solver<'_, '_> {
    fn state(&mut self, problem: &Problem) {
        self.activate_term(Term::TRUE);
        let roots = problem.goal.iter().map(|&goal| (goal, false)).chain(problem.hypotheses.iter().map(|&h| (h, true)));
        for (formula, value) in roots {
            let atom = self.attach(formula);
            self.assume(Lit::new(atom, value));
            self.activate(atom);
        }
        self.constants();
        for &fact in &problem.facts {
            let clause = self.clause(fact, search::Prefer::Hypothesis);
            self.pend(clause);
        }
    }

    fn run(&mut self) -> Result<Thm, Stuck> {
        let mut metered = 0;
        loop {
            meter::spend(1 + METER_PER_STEP * (self.spent() - metered));
            metered = self.spent();
            self.propagate();
            if let Some(conflict) = self.search.conflict.take() {
                if let Some(proved) = self.learn(conflict) {
                    return Ok(proved);
                }
            } else if self.overflowed {
                return Err(self.stuck(Some(SearchLimit { of: "bits in a coefficient", limit: 64 })));
            } else if self.spent() > self.effort.work {
                return Err(self.stuck(Some(SearchLimit { of: "steps of search", limit: self.effort.work })));
            } else if !self.decide() {
                self.round().map_err(|exhausted| self.stuck(exhausted))?;
            }
        }
    }

    fn spent(&self) -> usize {
        self.work.max(self.scanned.get() / SCANS_PER_STEP)
    }

    fn stuck(&mut self, exhausted: Option<SearchLimit>) -> Stuck {
        Stuck { exhausted, unframed: self.unframed() }
    }

    fn term(&self, id: Id) -> Term {
        self.nodes[id].term
    }

    fn axiom_by_name(&mut self, name: &str, letters: &str, values: &[Term]) -> Thm {
        self.context.proof.axiom_by_name(name, letters, values)
    }

    /// The node of `term`, which is made with those of its operands if it is new.
    fn attach(&mut self, term: Term) -> Id {
        if let Some(&id) = self.ids.get(&term) {
            return id;
        }
        let (op, ty) = (self.op(term), self.ty(term));
        let is_leaf = op.binds() || [Term::NONE, Term::MEMORY].contains(&ty) || op == Op::Variable;
        let (arity, operands) = if is_leaf { (0, [0; 3]) } else { self.attach_operands(term) };
        let (id, generation) = (self.nodes.len(), self.generation);
        self.nodes.push(Node { term, op, arity: 0, operands, parents: Vec::new(), generation, defined: None });
        self.ids.insert(term, id);
        self.work += 4;
        self.search.grow();
        self.graph.grow();
        self.relevance.grow();
        self.connect(id, arity, operands);
        if op == Op::Same || op == Op::Defined {
            self.newborn.push_back(id);
        }
        if op == Op::Call {
            self.note_memory(id);
        }
        id
    }

    fn attach_operands(&mut self, term: Term) -> (usize, [Id; 3]) {
        let (arity, slots) = (self.op(term).shape().arity, self.slots(term));
        (arity, std::array::from_fn(|position| if position < arity { self.attach(slots[position]) } else { 0 }))
    }

    fn connect(&mut self, id: Id, arity: usize, operands: [Id; 3]) {
        (self.nodes[id].arity, self.nodes[id].operands) = (arity, operands);
        for &operand in &operands[..arity] {
            self.nodes[operand].parents.push(id);
        }
        if arity > 0 {
            self.late.push(Late::Node(id));
            self.reconsider(id);
        }
    }

    fn is_defined(&self, id: Id) -> bool {
        self.nodes[id].defined.is_some_and(|defined| self.is_true(defined))
    }

    fn is_undefined(&self, id: Id) -> bool {
        self.nodes[id].defined.is_some_and(|defined| self.value(defined) == Some(false))
    }
}
