//! Relevancy: which terms the present assignment depends on, and what is demanded because of them.
//!
//! The idea is that of de Moura and Bjørner ("Relevancy Propagation", 2007). If `a or b` is true because `a` is, then
//! nothing in `b` needs a value, an axiom or an instance. A node becomes *relevant* when the problem states it, when it
//! is needed by a relevant node, or when it is chosen as the reason why a required clause is satisfied.
//!
//! Invariant, when no event is waiting: each demand whose condition holds has been met, and each required clause that
//! is marked as satisfied has a true literal whose atom is relevant.

use std::collections::VecDeque;

use index_vec::IndexVec;

use crate::config::steps;
use crate::literal::{Lit, NodeId};
use crate::sat::{ClauseId, Reason, Sat};

/// The condition that `owner` is relevant and `guard` is true.
#[derive(Clone, Copy)]
pub struct When {
    pub owner: NodeId,
    pub guard: Lit,
}

impl When {
    pub fn relevant(owner: NodeId) -> Self {
        When { owner, guard: Lit::TRUE }
    }

    /// The atom of `lit` is relevant, and has that value.
    pub fn assigned(lit: Lit) -> Self {
        When { owner: lit.atom(), guard: lit }
    }
}

#[derive(Clone, Copy)]
pub enum Need {
    /// The search must satisfy this clause.
    Clause(ClauseId),
    /// This node is relevant.
    Node(NodeId),
}

/// Something that is needed whenever a condition holds. A demand lasts for the whole search.
#[derive(Clone, Copy)]
pub struct Demand {
    pub when: When,
    pub need: Need,
}

/// Something that the theories must react to.
pub enum Event {
    /// A relevant formula has got a value.
    Assigned(NodeId),
    BecameRelevant(NodeId),
    /// See [`Relevancy::postpone_definedness`].
    Definedness(NodeId),
}

/// The theories *expand* a node by stating its demands. They do so once for each of these occasions.
#[derive(Clone, Copy)]
pub enum Occasion {
    Relevant,
    Value(bool),
}

#[derive(Default)]
struct Node {
    is_relevant: bool,
    expanded_as_relevant: bool,
    expanded_as_true: bool,
    expanded_as_not_true: bool,
    /// The demands that it owns.
    owned: Vec<Demand>,
    /// The demands whose guard is about it.
    guarded: Vec<Demand>,
}

#[derive(Default)]
pub struct Relevancy {
    nodes: IndexVec<NodeId, Node>,
    /// The relevant nodes, in the order in which they became so.
    relevant: Vec<NodeId>,
    /// How many of those have been given out as an event.
    announced: usize,
    /// The length of `relevant` at the start of each level.
    levels: Vec<usize>,
    assigned: VecDeque<NodeId>,
    postponed: VecDeque<NodeId>,
    steps: usize,
}

impl Relevancy {
    pub fn add_node(&mut self) {
        self.nodes.push(Node::default());
    }

    pub fn is_relevant(&self, node: NodeId) -> bool {
        self.nodes[node].is_relevant
    }

    /// The relevant nodes, in the order in which they became so.
    pub fn relevant(&self) -> &[NodeId] {
        &self.relevant
    }

    /// Makes a node relevant, until a backtrack below this level.
    pub fn make_relevant(&mut self, node: NodeId) {
        if !self.nodes[node].is_relevant {
            self.nodes[node].is_relevant = true;
            self.relevant.push(node);
        }
    }

    /// Makes the search satisfy a clause, until a backtrack below this level.
    pub fn require<P: Copy, T: Copy>(&mut self, sat: &mut Sat<P, T>, clause: ClauseId) {
        if sat.require(clause) {
            self.satisfy_or_schedule(sat, clause);
        }
    }

    /// Marks a required clause as satisfied if it is, and otherwise puts it on the agenda of decisions.
    pub fn satisfy_or_schedule<P: Copy, T: Copy>(&mut self, sat: &mut Sat<P, T>, clause: ClauseId) {
        if !self.try_satisfy(sat, clause) {
            sat.put_on_agenda(clause);
        }
    }

    /// If the clause has a true literal, marks it as satisfied and makes one such literal relevant: one that is so
    /// already, or else the earliest. Returns whether it has one.
    pub fn try_satisfy<P: Copy, T: Copy>(&mut self, sat: &mut Sat<P, T>, clause: ClauseId) -> bool {
        let true_atoms = sat.lits(clause).iter().filter(|&&lit| sat.holds(lit) == Some(true)).map(|lit| lit.atom());
        let Some(witness) = true_atoms.min_by_key(|&atom| (!self.is_relevant(atom), sat.position_of(atom))) else {
            return false;
        };
        if sat.mark_satisfied(clause) {
            self.make_relevant(witness);
        }
        true
    }

    /// Adds a demand, and meets it if its condition holds. The condition may hold at a lower level too, so the caller
    /// must pass the demand to `meet_if_due` after each backtrack below the present level.
    pub fn add_demand<P: Copy, T: Copy>(&mut self, sat: &mut Sat<P, T>, demand: Demand) {
        let When { owner, guard } = demand.when;
        self.nodes[owner].owned.push(demand);
        if guard != Lit::TRUE {
            self.nodes[guard.atom()].guarded.push(demand);
        }
        self.meet_if_due(sat, demand);
    }

    pub fn meet_if_due<P: Copy, T: Copy>(&mut self, sat: &mut Sat<P, T>, Demand { when, need }: Demand) {
        if self.is_relevant(when.owner) && sat.holds(when.guard) == Some(true) {
            match need {
                Need::Clause(clause) => self.require(sat, clause),
                Need::Node(node) => self.make_relevant(node),
            }
        }
    }

    /// Takes note that `atom` has got a value.
    pub fn on_assignment<P: Copy, T: Copy>(&mut self, sat: &mut Sat<P, T>, atom: NodeId) {
        if let Reason::Clause(clause) = sat.reason_of(atom)
            && sat.is_required(clause)
        {
            self.try_satisfy(sat, clause);
        }
        for position in 0..self.nodes[atom].guarded.len() {
            self.meet_if_due(sat, self.nodes[atom].guarded[position]);
        }
        if self.is_relevant(atom) {
            self.assigned.push_back(atom);
        }
    }

    /// Asks for an [`Event::Definedness`] about `term` once no other event is waiting. By then it is often known to be
    /// defined, and needs no axiom for that.
    pub fn postpone_definedness(&mut self, term: NodeId) {
        self.postponed.push_back(term);
    }

    /// The next event. For a node that has become relevant, the demands that it already owns are met first.
    pub fn next_event<P: Copy, T: Copy>(&mut self, sat: &mut Sat<P, T>) -> Option<Event> {
        if let Some(atom) = self.assigned.pop_front() {
            return Some(Event::Assigned(atom));
        }
        let Some(&node) = self.relevant.get(self.announced) else {
            return self.postponed.pop_front().map(Event::Definedness);
        };
        self.announced += 1;
        self.steps += self.nodes[node].owned.len() / steps::DEMANDS_PER_STEP;
        for position in 0..self.nodes[node].owned.len() {
            self.meet_if_due(sat, self.nodes[node].owned[position]);
        }
        Some(Event::BecameRelevant(node))
    }

    /// Whether the node has been expanded as a relevant one.
    pub fn is_expanded(&self, node: NodeId) -> bool {
        self.nodes[node].expanded_as_relevant
    }

    /// Notes that the node is expanded for this occasion. Returns whether that is the first time.
    pub fn begin_expansion(&mut self, node: NodeId, occasion: Occasion) -> bool {
        let node = &mut self.nodes[node];
        let expanded = match occasion {
            Occasion::Relevant => &mut node.expanded_as_relevant,
            Occasion::Value(true) => &mut node.expanded_as_true,
            Occasion::Value(false) => &mut node.expanded_as_not_true,
        };
        !std::mem::replace(expanded, true)
    }

    /// Starts a level. No event may be waiting.
    pub fn push_level(&mut self) {
        self.levels.push(self.relevant.len());
    }

    /// Makes irrelevant the nodes that became relevant above `level`, which is below the present one.
    pub fn backtrack(&mut self, level: usize) {
        let kept = self.levels[level];
        self.levels.truncate(level);
        for node in self.relevant.drain(kept..) {
            self.nodes[node].is_relevant = false;
        }
        self.announced = kept;
        self.assigned.clear();
        self.postponed.clear();
    }

    pub fn steps(&self) -> usize {
        self.steps
    }
}
