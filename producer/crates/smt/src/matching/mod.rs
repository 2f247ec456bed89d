//! E-matching: finding the values of a pattern's variables that make it equal to a node of an e-graph.
//!
//! It is the plain backtracking matcher of Simplify (Detlefs, Nelson and Saxe, "Simplify: A Theorem Prover for Program
//! Checking", 2005), with an index of the nodes by their heads. With `f(a)` and `a = g(b)` in the graph, the pattern
//! `f(g(x))` matches with `b` for `x`.
//!
//! Invariant: the classes of the graph do not change while a [`Matcher`] is in use. Each binding that it gives is a
//! match, and each match has such a binding up to equality, unless there are more than `config::limit::BINDINGS`.

#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_base::meter;
use smallvec::{SmallVec, smallvec};

use crate::config::{charge, limit};
use crate::literal::NodeId;

/// What matching needs to know of an e-graph.
pub trait Graph {
    /// What a node must be to match a pattern, apart from its operands.
    type Head: Copy + Eq + Hash;
    /// A term with no variable, which may or may not have a node.
    type Ground: Copy + Eq + Hash;
    type Sort: Copy + Eq;

    fn root(&self, node: NodeId) -> NodeId;
    fn head(&self, node: NodeId) -> Self::Head;
    fn sort(&self, node: NodeId) -> Self::Sort;
    fn operands(&self, node: NodeId) -> &[NodeId];
    /// The members of the class of `node` that a pattern may match.
    fn members(&self, node: NodeId) -> impl Iterator<Item = NodeId>;
    fn node_of(&self, ground: Self::Ground) -> Option<NodeId>;
    /// The values to try for a variable that is a whole pattern by itself.
    fn values_of_sort(&self, sort: Self::Sort) -> Vec<NodeId>;
}

#[derive(Debug)]
pub enum Pattern<Head, Ground> {
    /// Matches every node, and binds nothing.
    Any,
    /// The variable at this position of a [`Binding`].
    Variable(usize),
    Node {
        head: Head,
        /// The pattern as a term, if it has no variable. Any member of that term's class then matches at once.
        ground: Option<Ground>,
        operands: Vec<Pattern<Head, Ground>>,
    },
}

type PatternOf<G> = Pattern<<G as Graph>::Head, <G as Graph>::Ground>;

/// The node of each variable that has one. Matching copies it at every turn, so a short one is kept off the heap.
pub type Binding = SmallVec<[Option<NodeId>; 6]>;

pub struct Match {
    pub binding: Binding,
    /// The newest of the nodes that a whole pattern was matched with.
    pub newest: NodeId,
}

pub struct Matcher<Head> {
    /// The nodes that a whole pattern may match, by their heads.
    index: FxHashMap<Head, Vec<NodeId>>,
    steps: usize,
}

impl<Head: Copy + Eq + Hash> Matcher<Head> {
    /// A matcher that tries whole patterns against `nodes`. Of congruent nodes, one is enough.
    pub fn new(graph: &impl Graph<Head = Head>, nodes: impl IntoIterator<Item = NodeId>) -> Self {
        let mut index: FxHashMap<Head, Vec<NodeId>> = FxHashMap::default();
        for node in nodes {
            index.entry(graph.head(node)).or_default().push(node);
        }
        Matcher { index, steps: 0 }
    }

    pub fn nodes_with(&self, head: Head) -> &[NodeId] {
        self.index.get(&head).map_or(&[], Vec::as_slice)
    }

    /// The bindings under which all patterns of `trigger` match together. `sorts` has the sort of each variable.
    pub fn matches<G: Graph<Head = Head>>(
        &mut self,
        graph: &G,
        trigger: &[PatternOf<G>],
        sorts: &[G::Sort],
    ) -> Vec<Match> {
        let mut matches = vec![Match { binding: smallvec![None; sorts.len()], newest: NodeId::new(0) }];
        for pattern in trigger {
            matches = self.extend(&Search { graph, sorts, failed: RefCell::default() }, &matches, pattern);
        }
        matches
    }

    /// Each way to extend one of the `partial` matches so that `pattern` matches too.
    fn extend<G: Graph<Head = Head>>(
        &mut self,
        search: &Search<G>,
        partial: &[Match],
        pattern: &PatternOf<G>,
    ) -> Vec<Match> {
        let values;
        let nodes: &[NodeId] = match pattern {
            Pattern::Node { head, .. } => self.index.get(head).map_or(&[], Vec::as_slice),
            Pattern::Variable(variable) => {
                values = search.graph.values_of_sort(search.sorts[*variable]);
                &values
            }
            Pattern::Any => &[],
        };
        let mut extended = Vec::new();
        let mut found = Vec::new();
        for known in partial {
            for &node in nodes {
                self.steps += 1;
                search.match_node(pattern, node, &known.binding, &mut found);
                for binding in found.drain(..) {
                    extended.push(Match { binding, newest: node.max(known.newest) });
                }
                if extended.len() > limit::BINDINGS {
                    return extended;
                }
            }
        }
        extended
    }

    pub fn steps(&self) -> usize {
        self.steps
    }
}

/// What stays the same while one trigger is matched.
struct Search<'a, G: Graph> {
    graph: &'a G,
    sorts: &'a [G::Sort],
    /// The ground patterns that do not match a class under a binding. A path such as `x->left->right` can be read into
    /// large classes in exponentially many ways, so each is tried once.
    failed: RefCell<FxHashSet<(G::Ground, NodeId, Binding)>>,
}

impl<G: Graph> Search<'_, G> {
    /// Appends to `found` the extensions of `binding` under which `pattern` matches `node` itself. The caller has
    /// compared their heads.
    fn match_node(&self, pattern: &PatternOf<G>, node: NodeId, binding: &[Option<NodeId>], found: &mut Vec<Binding>) {
        meter::spend(charge::PER_MATCH + binding.len() / charge::VARIABLES_PER_UNIT);
        match pattern {
            Pattern::Any => found.push(Binding::from_slice(binding)),
            &Pattern::Variable(variable) => {
                let value = binding[variable].unwrap_or(node);
                if self.are_equal(value, node) && self.graph.sort(node) == self.sorts[variable] {
                    let mut extended = Binding::from_slice(binding);
                    extended[variable] = Some(value);
                    found.push(extended);
                }
            }
            Pattern::Node { operands: patterns, .. } => {
                let operands = self.graph.operands(node);
                if patterns.len() > operands.len() {
                    return;
                }
                // From `start` on, `found` holds the bindings that match the operands so far. Each further operand
                // replaces them by their extensions.
                let start = found.len();
                found.push(Binding::from_slice(binding));
                for (pattern, &operand) in patterns.iter().zip(operands) {
                    let end = found.len();
                    for position in start..end {
                        let known = std::mem::take(&mut found[position]);
                        self.match_class(pattern, operand, &known, found);
                    }
                    found.drain(start..end);
                }
            }
        }
    }

    /// Appends to `found` the extensions of `binding` under which `pattern` matches a member of the class of `node`, no
    /// two of them equal.
    fn match_class(&self, pattern: &PatternOf<G>, node: NodeId, binding: &[Option<NodeId>], found: &mut Vec<Binding>) {
        let Pattern::Node { head, ground, .. } = pattern else { return self.match_node(pattern, node, binding, found) };
        let ground_node = ground.and_then(|ground| self.graph.node_of(ground));
        if ground_node.is_some_and(|ground| self.are_equal(ground, node)) {
            return found.push(Binding::from_slice(binding));
        }
        let attempt = ground.map(|ground| (ground, self.graph.root(node), Binding::from_slice(binding)));
        if attempt.as_ref().is_some_and(|attempt| self.failed.borrow().contains(attempt)) {
            return;
        }
        let start = found.len();
        for member in self.graph.members(node).filter(|&member| self.graph.head(member) == *head) {
            self.match_node(pattern, member, binding, found);
            // The pattern has bound nothing, so any other match would be the same.
            if found.get(start).is_some_and(|first| first[..] == *binding) {
                break;
            }
        }
        if found.len() == start {
            self.failed.borrow_mut().extend(attempt);
        }
        let mut kept = start;
        for position in start..found.len() {
            if !found[start..kept].iter().any(|earlier| self.roots(earlier).eq(self.roots(&found[position]))) {
                found.swap(kept, position);
                kept += 1;
            }
        }
        found.truncate(kept);
    }

    fn are_equal(&self, a: NodeId, b: NodeId) -> bool {
        self.graph.root(a) == self.graph.root(b)
    }

    fn roots(&self, binding: &Binding) -> impl Iterator<Item = Option<NodeId>> {
        binding.iter().map(|value| value.map(|node| self.graph.root(node)))
    }
}
