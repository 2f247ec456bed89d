//! The statement of [`Property::Bounds`](super::Property::Bounds): from neighbours that are in order, to the first node
//! and any other.

use scopecert_kernel::internals::{Op, Term};

use super::builder::{Clauses, StatementBuilder};
use crate::build::Build;
use crate::functions::Functions;
use crate::normal_form::normal_body;
use crate::view::View;

/// How a predicate orders the nodes of its traversal.
struct Order {
    /// What it compares, at its first node: `x->val`.
    key: Term,
    is_ascending: bool,
}

impl StatementBuilder<'_> {
    /// `isSorted(x), k in Keys(x) ⊢ x->val <= k`, or `isSorted(x), node in Nodes(x) ⊢ x->val <= node->val`
    pub(super) fn bounds(&mut self, functions: &Functions, collection: usize) -> Option<Clauses> {
        let traversal =
            self.other_traversal().filter(|traversal| self.terms.op(traversal.shape.node) == Op::Variable)?;
        let start = self.arguments[traversal.arguments[0]];
        let Order { key, is_ascending } = self.order(start)?;
        let (is_member, later_key) = if collection == traversal.function {
            let (node, nodes) = (self.add_parameter("node", traversal.node_type), self.visited_nodes(traversal).set);
            (self.is_in(node, nodes), self.terms.substituted(key, &[(start, node)]))
        } else {
            let keys = self.keys(functions, collection, start, key)?;
            let member = self.add_parameter("key", Term::INT);
            (self.is_in(member, keys), member)
        };
        let in_order = self.terms.node(Op::AtMost, &if is_ascending { [key, later_key] } else { [later_key, key] });
        Some(Clauses::new(vec![self.call, is_member], in_order))
    }

    /// The order of the first comparison in the body between a node and one that it steps to.
    fn order(&mut self, start: Term) -> Option<Order> {
        let shape = &self.other_traversal()?.shape;
        let steps = self.all_replaced(&shape.steps, shape.node, start);
        let body = normal_body(self.terms, self.function);
        for part in self.terms.subterms(body) {
            let (View::Less(low, high) | View::AtMost(low, high)) = self.terms.view(part) else { continue };
            for (key, next_key, is_ascending) in [(low, high, true), (high, low, false)] {
                if key != next_key
                    && steps.iter().any(|&step| self.terms.substituted(key, &[(start, step)]) == next_key)
                {
                    return Some(Order { key, is_ascending });
                }
            }
        }
        None
    }

    /// The set of the elements of `collection`, if that has the same parameters as the traversal and collects `key`.
    fn keys(&mut self, functions: &Functions, collection: usize, start: Term, key: Term) -> Option<Term> {
        let traversal = self.other_traversal()?;
        if self.terms.declarations[collection].types != self.terms.declarations[traversal.function].types {
            return None;
        }
        let passed: Vec<Term> = traversal.arguments.iter().map(|&position| self.arguments[position]).collect();
        let mut collector = StatementBuilder::new(self.terms, functions, collection);
        let (elements, own_start) = (collector.elements()?, collector.arguments[0]);
        let added = collector.added_element(own_start)?;
        let passing: Vec<(Term, Term)> = collector.arguments.into_iter().zip(passed).collect();
        (self.terms.substituted(added, &[(own_start, start)]) == key)
            .then(|| self.terms.substituted(elements, &passing))
    }
}
