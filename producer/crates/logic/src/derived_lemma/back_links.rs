//! The statements of the derived lemmas about a predicate that checks the back links of a list or a ring:
//!
//! ```text
//! isDList(x, before) = x == nil || x->prev == before && isDList(x->next, x)
//! Linked(x, end)     = x->next->prev == x && (x->next == end || Linked(x->next, end))
//! ```

use scopecert_kernel::internals::{Op, Term};

use super::BackLink;
use super::builder::{AnyNode, Clauses, StatementBuilder};
use crate::build::Build;
use crate::place_kind::PlaceKind;

impl StatementBuilder<'_> {
    pub(super) fn points_back(&mut self, place: PlaceKind, of: BackLink) -> Option<Clauses> {
        let traversal = self.other_traversal()?;
        let shape = &traversal.shape;
        let [step] = shape.steps[..] else { return None };
        let AnyNode { node, start, visited } = self.any_node()?;
        let ends: Vec<Term> = traversal.arguments[1..].iter().map(|&position| self.arguments[position]).collect();
        let is_visited = self.is_in(node, visited);
        let mut requires = vec![self.call];
        match of {
            BackLink::Node => requires.extend([is_visited, self.terms.differ(node, start)]),
            BackLink::End => {
                let end = ends.into_iter().find(|&end| self.terms.ty(end) == traversal.node_type)?;
                requires.push(self.terms.same(node, end));
                if !shape.before.is_empty() {
                    requires.push(self.terms.differ(start, end));
                }
            }
            BackLink::Next => {
                let next = self.terms.substituted(step, &[(shape.node, node)]);
                requires.push(is_visited);
                if !shape.before.is_empty() {
                    requires.push(self.is_in(next, visited));
                }
                let back = self.back(place, next);
                return Some(Clauses::new(requires, self.terms.same(back, node)));
            }
        }
        let back = self.back(place, node);
        let forth = self.terms.substituted(step, &[(shape.node, back)]);
        Some(Clauses { requires, ensures: vec![self.is_in(back, visited), self.terms.same(forth, node)] })
    }

    /// `isQueue(x, before, last), x != nil ⊢ last in Nodes(x) and last->next ≡ nil`
    pub(super) fn ends_with(&mut self, position: usize) -> Option<Clauses> {
        let traversal = self.other_traversal()?;
        let shape = &traversal.shape;
        let ([step], true) = (&shape.steps[..], shape.after.is_empty()) else { return None };
        let (start, last) = (self.arguments[traversal.arguments[0]], self.arguments[position]);
        let end = match traversal.arguments[1..] {
            [] => self.terms.nil_like(start),
            [end] => self.arguments[end],
            _ => return None,
        };
        if [start, end].into_iter().any(|pointer| self.terms.ty(pointer) != traversal.node_type) {
            return None;
        }
        let visited = self.visited_nodes(traversal).set;
        let after_last = self.terms.substituted(*step, &[(shape.node, last)]);
        let requires = vec![self.call, self.terms.differ(start, end)];
        Some(Clauses { requires, ensures: vec![self.is_in(last, visited), self.terms.same(after_last, end)] })
    }

    /// `node->prev`
    fn back(&mut self, place: PlaceKind, node: Term) -> Term {
        let address = place.address(self.terms, &[node]);
        self.terms.node(Op::Load, &[Term::NOW, address])
    }
}
