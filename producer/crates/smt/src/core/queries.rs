//! What the theories ask about nodes and their classes. Nothing here changes the search, but going through the parents
//! of a class counts against its budget.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use super::Core;
use crate::literal::NodeId;

impl Core<'_, '_> {
    pub fn term(&self, node: NodeId) -> Term {
        self.table.term(node)
    }

    pub fn node_count(&self) -> usize {
        self.table.nodes.len()
    }

    /// The node of a term, if it has one.
    pub fn find(&self, term: Term) -> Option<NodeId> {
        self.table.find(term)
    }

    pub fn op_of(&self, node: NodeId) -> Op {
        self.egraph.op(node)
    }

    pub fn view_of(&self, node: NodeId) -> View {
        self.view(self.term(node))
    }

    pub fn type_of(&self, node: NodeId) -> Term {
        self.ty(self.term(node))
    }

    pub fn generation_of(&self, node: NodeId) -> u32 {
        self.table.nodes[node].generation
    }

    /// The earliest generation among a node and the relevant members of its class.
    pub fn class_generation(&self, node: NodeId) -> u32 {
        match self.generation_of(node) {
            0 => 0,
            own => self.relevant_members(node).map(|member| self.generation_of(member)).fold(own, u32::min),
        }
    }

    /// The first operand of a node, which for most callers is the only one.
    pub fn inner(&self, node: NodeId) -> NodeId {
        self.egraph.operands(node)[0]
    }

    /// The two operands of a binary node.
    pub fn sides(&self, node: NodeId) -> [NodeId; 2] {
        self.egraph.sides(node)
    }

    pub fn memory_of_call(&self, call: NodeId) -> NodeId {
        self.egraph.operands(call)[1]
    }

    /// The node of the whole list of a call's arguments.
    pub fn argument_list(&self, call: NodeId) -> NodeId {
        self.egraph.operands(call)[2]
    }

    pub fn arguments_of_call(&self, call: NodeId) -> Vec<NodeId> {
        let mut arguments = Vec::new();
        let mut list = self.argument_list(call);
        while let &[first, rest] = self.egraph.operands(list) {
            arguments.push(first);
            list = rest;
        }
        arguments
    }

    /// Whether the problem speaks of a call in this memory, as opposed to a frame that only passes through it.
    pub fn is_stated_memory(&self, memory: NodeId) -> bool {
        self.stated_memories.contains(&memory)
    }

    pub fn value(&self, formula: NodeId) -> Option<bool> {
        self.sat.value(formula)
    }

    pub fn is_true(&self, formula: NodeId) -> bool {
        self.value(formula) == Some(true)
    }

    /// The node of `defined(t)` for the term `t` of a node. See `attach_definedness`.
    pub fn definedness(&self, node: NodeId) -> Option<NodeId> {
        self.table.nodes[node].defined
    }

    /// Whether the assignment says that the term is defined.
    pub fn is_defined(&self, node: NodeId) -> bool {
        self.definedness(node).is_some_and(|defined| self.is_true(defined))
    }

    /// Whether the assignment says that the term is undefined.
    pub fn is_undefined(&self, node: NodeId) -> bool {
        self.definedness(node).is_some_and(|defined| self.value(defined) == Some(false))
    }

    pub fn is_relevant(&self, node: NodeId) -> bool {
        self.relevancy.is_relevant(node)
    }

    pub fn root(&self, node: NodeId) -> NodeId {
        self.egraph.root(node)
    }

    pub fn are_equal(&self, a: NodeId, b: NodeId) -> bool {
        self.root(a) == self.root(b)
    }

    /// Whether the class of `node` has any other member.
    pub fn has_equals(&self, node: NodeId) -> bool {
        self.egraph.class_size(node) > 1
    }

    pub fn relevant_members(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        self.egraph.class(node).filter(|&member| self.is_relevant(member))
    }

    /// The typed pointers whose relevant casts are equal to the `Ptr` `node`.
    pub fn typed_pointers(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        self.relevant_members(node).filter(|&member| self.op_of(member) == Op::Cast).map(|cast| self.inner(cast))
    }

    /// Whether the class of `node` has a relevant member with the operator `op`.
    pub fn class_has(&self, node: NodeId, op: Op) -> bool {
        self.relevant_members(node).any(|member| self.op_of(member) == op)
    }

    /// The relevant nodes that have an operand in the class of `node`.
    pub fn relevant_parents(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.egraph.parents_of_class(node).filter(|&parent| self.is_relevant(parent))
    }

    /// The relevant nodes with the operator `op` whose first operand is equal to `node`: `op(node, …)`.
    pub fn parents_with_first(&self, op: Op, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.parents_with(op, 0, node)
    }

    /// The relevant nodes with the operator `op` whose second operand is equal to `node`: `op(…, node)`.
    pub fn parents_with_second(&self, op: Op, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.parents_with(op, 1, node)
    }

    fn parents_with(&self, op: Op, position: usize, node: NodeId) -> impl Iterator<Item = NodeId> {
        let root = self.root(node);
        self.egraph.parents_of_class(node).filter(move |&parent| {
            self.op_of(parent) == op
                && self.is_relevant(parent)
                && self.root(self.egraph.operands(parent)[position]) == root
        })
    }

    /// The oldest of each group of congruent nodes among `nodes`, the oldest first.
    pub fn up_to_congruence(&self, nodes: impl Iterator<Item = NodeId>) -> Vec<NodeId> {
        self.egraph.up_to_congruence(nodes)
    }
}
