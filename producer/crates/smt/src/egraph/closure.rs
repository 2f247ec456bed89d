//! Merging classes, drawing the consequences, and taking both back.

use std::collections::hash_map::Entry;
use std::hash::Hash;

use super::{Assignment, Cause, EGraph, Edge, Implication, NodeKind, RootPair, Undo};
use crate::literal::{Lit, NodeId};

impl<O: Copy + Ord + Hash> EGraph<O> {
    /// Gives a leaf its operands, for good. After each backtrack below the present level, the caller must pass the node
    /// to [`EGraph::refresh`], since what is concluded here is taken back.
    pub fn connect(&mut self, node: NodeId, operands: &[NodeId], assignment: &mut impl Assignment<O>) {
        self.nodes[node].arity = operands.len();
        self.nodes[node].operands[..operands.len()].copy_from_slice(operands);
        for &operand in operands {
            self.nodes[operand].parents.push(node);
        }
        self.refresh(node, assignment);
    }

    /// Takes note that `lit` has become true. `implied` is the reason that the e-graph gave, if it was the e-graph's.
    pub fn assert(&mut self, lit: Lit, implied: Option<Implication>, assignment: &mut impl Assignment<O>) {
        let formula = lit.atom();
        let class_has_value = matches!(implied, Some(Implication::SameClass(_)));
        if self.class_size(formula) > 1 && !class_has_value {
            self.share_value(formula, self.class(formula), assignment);
        }
        if self.nodes[formula].kind != NodeKind::Equality {
            return;
        }
        if lit.value() {
            let [from, to] = self.sides(formula);
            self.waiting_merges.push_back(Edge { from, to, cause: Cause::Equality(formula) });
        } else {
            self.refresh_equality(formula, assignment);
        }
    }

    /// Gives the value of `source`, if it has one, to each of `others`.
    fn share_value(&self, source: NodeId, others: impl Iterator<Item = NodeId>, assignment: &mut impl Assignment<O>) {
        let Some(value) = assignment.value(source) else { return };
        for other in others {
            assignment.imply(self, Lit::new(other, value), Implication::SameClass(source));
        }
    }

    /// Makes the next merge that is waiting. Returns whether there was one.
    pub fn merge_next(&mut self, assignment: &mut impl Assignment<O>) -> bool {
        let Some(mut edge) = self.waiting_merges.pop_front() else { return false };
        if self.root(edge.from) == self.root(edge.to) {
            return true;
        }
        // The smaller class moves, so no node moves more than log n times.
        if self.class_size(edge.from) > self.class_size(edge.to) {
            std::mem::swap(&mut edge.from, &mut edge.to);
        }
        let moved = self.unite(edge);
        for &member in &moved {
            self.steps += self.nodes[member].parents.len();
            for position in 0..self.nodes[member].parents.len() {
                self.refresh(self.nodes[member].parents[position], assignment);
            }
        }
        if self.nodes[edge.from].kind == NodeKind::Term {
            self.mark_changed(edge.to);
        } else if assignment.value(edge.to).is_some() {
            self.share_value(edge.to, moved.into_iter(), assignment);
        } else {
            self.share_value(edge.from, self.class(edge.to), assignment);
        }
        true
    }

    /// Puts the class of `edge.from` into that of `edge.to`, and returns the members that moved.
    fn unite(&mut self, edge: Edge) -> Vec<NodeId> {
        // Turn round the edges above `from`, so that it is the top of its tree, and hang it under `to`.
        let mut node = edge.from;
        let mut towards = (edge.to, edge.cause);
        while let Some((above, cause)) = self.members[node].towards.replace(towards) {
            towards = (node, cause);
            node = above;
        }

        let absorbed = self.root(edge.from);
        let root = self.root(edge.to);
        let moved: Vec<NodeId> = self.class(absorbed).collect();
        for &member in &moved {
            self.members[member].root = root;
        }
        self.splice_rings(absorbed, root);
        self.members[root].size += moved.len();
        self.undo.push(Undo::Merge { absorbed, edge });
        moved
    }

    /// Takes back the latest `unite`.
    fn separate(&mut self, absorbed: NodeId, edge: Edge) {
        let root = self.root(absorbed);
        self.splice_rings(absorbed, root);
        self.members[root].size -= self.members[absorbed].size;
        let mut member = absorbed;
        while self.members[member].root != absorbed {
            self.members[member].root = absorbed;
            member = self.members[member].next;
        }
        // A later merge may have turned the edge round.
        let points_forward = self.members[edge.from].towards.is_some_and(|(next, _)| next == edge.to);
        let lower = if points_forward { edge.from } else { edge.to };
        self.members[lower].towards = None;
    }

    /// Joins the rings of two nodes. Doing so again parts them as they were.
    fn splice_rings(&mut self, a: NodeId, b: NodeId) {
        let after_a = self.members[a].next;
        self.members[a].next = self.members[b].next;
        self.members[b].next = after_a;
    }

    /// Draws the conclusions that follow for a node from the present classes of its operands.
    pub fn refresh(&mut self, node: NodeId, assignment: &mut impl Assignment<O>) {
        if self.nodes[node].kind == NodeKind::Equality {
            return self.refresh_equality(node, assignment);
        }
        let signature = self.signature(node);
        match self.signatures.entry(signature) {
            Entry::Occupied(congruent) if *congruent.get() == node => {}
            Entry::Occupied(congruent) => {
                self.waiting_merges.push_back(Edge { from: node, to: *congruent.get(), cause: Cause::Congruence });
            }
            Entry::Vacant(place) => {
                place.insert(node);
                self.undo.push(Undo::Signature(signature));
            }
        }
    }

    fn root_pair(&self, equality: NodeId) -> RootPair {
        let [left, right] = self.sides(equality).map(|side| self.root(side));
        (left.min(right), left.max(right))
    }

    fn refresh_equality(&mut self, equality: NodeId, assignment: &mut impl Assignment<O>) {
        let (older, newer) = self.root_pair(equality);
        if older == newer {
            assignment.imply(self, Lit::new(equality, true), Implication::SidesEqual);
        } else if let Some(&known) = self.disequalities.get(&(older, newer)) {
            self.falsify(equality, known, assignment);
        } else if assignment.value(equality) == Some(false) {
            self.add_disequality(equality, assignment);
        }
    }

    /// Records a false equality, and makes false the others between the same two classes.
    fn add_disequality(&mut self, equality: NodeId, assignment: &mut impl Assignment<O>) {
        let roots = self.root_pair(equality);
        self.disequalities.insert(roots, equality);
        self.undo.push(Undo::Disequality(roots));

        // Those others are parents of both classes, so it is enough to go through the one that looks smaller.
        let (older, newer) = roots;
        let weight = |root: NodeId| self.class_size(root) + self.nodes[root].parents.len();
        let lighter = if weight(older) <= weight(newer) { older } else { newer };
        for parent in self.parents_of_class(lighter) {
            let is_open_equality = self.nodes[parent].kind == NodeKind::Equality && assignment.value(parent).is_none();
            if is_open_equality && self.root_pair(parent) == roots {
                self.falsify(parent, equality, assignment);
            }
        }
    }

    /// Makes `equality` false, because the false equality `known` is between the same two classes.
    fn falsify(&self, equality: NodeId, known: NodeId, assignment: &mut impl Assignment<O>) {
        let [left, _] = self.sides(equality);
        let [known_left, _] = self.sides(known);
        let aligned = self.root(left) == self.root(known_left);
        assignment.imply(self, Lit::new(equality, false), Implication::SidesDistinct { known, aligned });
    }

    /// Starts a level. No merge may be waiting.
    pub fn push_level(&mut self) {
        self.levels.push(self.undo.len());
    }

    /// Takes back all that was concluded above `level`, which is below the present one, and empties the queues.
    pub fn backtrack(&mut self, level: usize) {
        let kept = self.levels[level];
        self.levels.truncate(level);
        self.waiting_merges.clear();
        for node in self.changed.drain(..) {
            self.members[node].is_queued = false;
        }
        while self.undo.len() > kept
            && let Some(undo) = self.undo.pop()
        {
            match undo {
                Undo::Merge { absorbed, edge } => self.separate(absorbed, edge),
                Undo::Signature(signature) => {
                    self.signatures.remove(&signature);
                }
                Undo::Disequality(roots) => {
                    self.disequalities.remove(&roots);
                }
            }
        }
    }
}
