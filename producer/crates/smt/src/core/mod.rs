//! The core of one search: the SAT core, the e-graph and relevancy, joined to the terms and the proof.
//!
//! Each term that the search meets has a node, and each clause is a sequent that the kernel has accepted. So the proof
//! is complete when the search ends. The core knows no axiom. The theories read its state and give it sequents.
//!
//! | File | What it adds to [`Core`] |
//! | --- | --- |
//! | `nodes` | Gives terms their nodes |
//! | `queries` | Answers the theories' questions about nodes and classes |
//! | `clauses` | Takes the theories' sequents and demands |
//! | `search` | The single steps of CDCL, for the solver to put in order |
//!
//! Invariant: the three engines have the same nodes and the same levels.

mod clauses;
mod explain;
mod nodes;
mod queries;
mod search;
mod table;

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::{Op, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;

use self::explain::Propagator;
use self::table::NodeTable;
use crate::config;
use crate::context::Context;
use crate::egraph::{EGraph, Implication};
use crate::literal::NodeId;
use crate::relevancy::{Demand, Relevancy};
use crate::sat::{ClauseId, Sat};
use crate::trace::{Description, Trace};

/// Which literals of a sequent a decision tries first. That a term is undefined is always tried last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Prefer {
    FirstConclusion,
    LastConclusion,
    /// That a hypothesis is not true.
    Hypothesis,
}

/// What the memories of the calls that are being made are to the problem.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MemoryRole {
    /// A formula of the problem speaks of them.
    Stated,
    /// A frame or an instance only passes through them.
    Intermediate,
}

/// Why two nodes are given clauses together.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Topic {
    /// They are addresses of one class.
    EqualAddresses,
    /// For an instance of the axiom schema with this code.
    Schema(usize),
}

/// What a call of [`Core::decide`] did.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Decided {
    /// Every required clause is satisfied.
    Nothing,
    /// It dealt with a clause that left no choice.
    WithoutChoice,
    /// It made a decision, which started a level.
    NewLevel,
}

/// The steps of a search, by the part that took them.
#[derive(Clone, Copy, Default)]
pub struct Steps {
    pub sat: usize,
    pub egraph: usize,
    pub simplex: usize,
    pub matching: usize,
    pub other: usize,
}

impl Steps {
    pub fn total(self) -> usize {
        self.sat + self.egraph + self.simplex + self.matching + self.other
    }
}

/// Nodes, clauses and demands outlive the level at which they are made, but what was concluded from them does not. So
/// each is looked at again after a backtrack below that level.
#[derive(Clone, Copy)]
enum Recheck {
    Node(NodeId),
    Clause(ClauseId),
    Demand(Demand),
}

pub struct Core<'a, 'b> {
    pub context: &'a mut Context<'b>,
    /// The steps that the engines do not count for themselves. Each theory adds its own.
    pub charged: Steps,
    /// Whether the search looks deep into linked structures. Such a search is long, and has many frames.
    pub is_deep: bool,
    sat: Sat<Thm, Implication>,
    egraph: EGraph<Op>,
    relevancy: Relevancy,
    table: NodeTable,
    clause_of: FxHashMap<Thm, ClauseId>,
    pair_clauses: FxHashMap<(Topic, NodeId, NodeId), Vec<ClauseId>>,
    /// The generation of the nodes that are being made.
    generation: u32,
    memory_role: MemoryRole,
    /// The memories of the calls that were made in the role `Stated`, and those that are no write and no join.
    stated_memories: FxHashSet<NodeId>,
    /// The `≡` and `defined` nodes that the theories have not seen yet.
    new_atoms: VecDeque<NodeId>,
    rechecks: Vec<Recheck>,
    /// The length of `rechecks` at the start of each level.
    levels: Vec<usize>,
    trace: Option<Trace>,
}

impl Build for Core<'_, '_> {
    fn terms(&self) -> &Terms {
        self.context.terms()
    }

    fn terms_mut(&mut self) -> &mut Terms {
        self.context.terms_mut()
    }
}

impl<'a, 'b> Core<'a, 'b> {
    /// A core with no node. The first term that is attached must be `true`.
    pub fn new(context: &'a mut Context<'b>) -> Self {
        Core {
            is_deep: context.relates_memories(),
            context,
            charged: Steps::default(),
            sat: Sat::new(),
            egraph: EGraph::new(),
            relevancy: Relevancy::default(),
            table: NodeTable::default(),
            clause_of: FxHashMap::default(),
            pair_clauses: FxHashMap::default(),
            generation: 0,
            memory_role: MemoryRole::Stated,
            stated_memories: FxHashSet::default(),
            new_atoms: VecDeque::new(),
            rechecks: Vec::new(),
            levels: Vec::new(),
            trace: Trace::if_enabled(),
        }
    }

    pub fn sat(&self) -> &Sat<Thm, Implication> {
        &self.sat
    }

    pub fn egraph(&self) -> &EGraph<Op> {
        &self.egraph
    }

    pub fn relevancy(&self) -> &Relevancy {
        &self.relevancy
    }

    pub fn relevancy_mut(&mut self) -> &mut Relevancy {
        &mut self.relevancy
    }

    /// The e-graph, and where its conclusions go.
    fn egraph_with_propagator(&mut self) -> (&mut EGraph<Op>, Propagator<'_>) {
        let propagator = Propagator {
            sat: &mut self.sat,
            proof: &mut self.context.proof,
            table: &self.table,
            steps: &mut self.charged.egraph,
        };
        (&mut self.egraph, propagator)
    }

    pub fn steps(&self) -> Steps {
        Steps {
            sat: self.charged.sat + self.sat.steps(),
            egraph: self.charged.egraph + self.egraph.steps(),
            other: self.charged.other + self.relevancy.steps(),
            ..self.charged
        }
    }

    /// What counts against the budget of the search: its steps, or the time that it took to scan classes if that is
    /// more.
    pub fn spent(&self) -> usize {
        self.steps().total().max(self.egraph.scanned() / config::steps::SCANS_PER_STEP)
    }

    /// Tells the trace, if there is one, of an instance whose terms are of the present generation.
    pub fn trace_instance(&mut self, describe: impl FnOnce(&Self) -> Description) {
        if let Some(mut trace) = self.trace.take() {
            let description = describe(self);
            self.context.totals.instances.count(description.source.clone(), self.generation);
            trace.record(self.generation, description);
            self.trace = Some(trace);
        }
    }

    pub fn trace(&self) -> Option<&Trace> {
        self.trace.as_ref()
    }
}
