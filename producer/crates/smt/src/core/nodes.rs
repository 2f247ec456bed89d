//! Gives terms their nodes.
//!
//! Invariant: the operands of a node have nodes, unless it is a leaf. Binders, variables, types and symbols are leaves.
//! So is a memory, until a read reaches it: a long history of writes then costs nothing where nothing reads it.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;

use super::{Core, MemoryRole, Recheck};
use crate::config::steps;
use crate::egraph::{MAX_ARITY, NodeKind};
use crate::literal::NodeId;

impl Core<'_, '_> {
    /// The node of `term`. If it is new, it is made after those of its operands.
    pub fn attach(&mut self, term: Term) -> NodeId {
        if let Some(node) = self.table.find(term) {
            return node;
        }
        let op = self.op(term);
        let is_leaf =
            op.binds() || matches!(op, Op::Variable | Op::Local) || matches!(self.ty(term), Term::NONE | Term::MEMORY);
        let mut operands = [NodeId::TRUE; MAX_ARITY];
        let operands = &mut operands[..if is_leaf { 0 } else { op.shape().arity }];
        self.attach_operands(term, operands);

        let node = self.add_leaf(term);
        if !operands.is_empty() {
            self.connect(node, operands);
        }
        match op {
            Op::Same | Op::Defined => self.new_atoms.push_back(node),
            Op::Call => self.note_memory_of_call(node),
            _ => {}
        }
        node
    }

    /// Attaches a term, and makes it relevant until a backtrack below this level.
    pub fn attach_relevant(&mut self, term: Term) {
        let node = self.attach(term);
        self.relevancy.make_relevant(node);
    }

    /// Attaches `defined(t)` for the term `t` of a node. From then on `is_defined` can tell of that node.
    pub fn attach_definedness(&mut self, node: NodeId) {
        let defined = self.def(self.term(node));
        self.table.nodes[node].defined = Some(self.attach(defined));
    }

    /// Gives the node of a store, which is a leaf so far, its operands.
    pub fn open_store(&mut self, store: NodeId) {
        let mut operands = [NodeId::TRUE; MAX_ARITY];
        self.attach_operands(self.term(store), &mut operands);
        self.connect(store, &operands);
    }

    fn attach_operands(&mut self, term: Term, nodes: &mut [NodeId]) {
        for (position, node) in nodes.iter_mut().enumerate() {
            *node = self.attach(self.operand(term, position));
        }
    }

    fn add_leaf(&mut self, term: Term) -> NodeId {
        let op = self.op(term);
        let kind = match op {
            Op::Same => NodeKind::Equality,
            _ if self.ty(term) == Term::BOOL => NodeKind::Formula,
            _ => NodeKind::Term,
        };
        self.charged.egraph += steps::PER_NODE;
        self.sat.add_atom();
        self.egraph.add(op, kind);
        self.relevancy.add_node();
        self.table.add(term, self.generation)
    }

    fn connect(&mut self, node: NodeId, operands: &[NodeId]) {
        self.rechecks.push(Recheck::Node(node));
        let (egraph, mut propagator) = self.egraph_with_propagator();
        egraph.connect(node, operands, &mut propagator);
    }

    fn note_memory_of_call(&mut self, call: NodeId) {
        let memory = self.memory_of_call(call);
        if self.memory_role == MemoryRole::Stated || !matches!(self.op_of(memory), Op::Store | Op::If) {
            self.stated_memories.insert(memory);
        }
    }

    /// Sets the generation of the nodes that are made from now on, and returns the one before.
    pub fn set_generation(&mut self, generation: u32) -> u32 {
        std::mem::replace(&mut self.generation, generation)
    }

    /// Gives the nodes that are made from now on the latest generation among `sources`.
    pub fn inherit_generation(&mut self, sources: &[NodeId]) {
        self.generation = sources.iter().map(|&source| self.generation_of(source)).max().unwrap_or(0);
    }

    /// Sets the role of the memories of the calls that are made from now on, and returns the one before.
    pub fn set_memory_role(&mut self, role: MemoryRole) -> MemoryRole {
        std::mem::replace(&mut self.memory_role, role)
    }
}
