//! The statements of the derived lemmas about a [`Prefix`]. `Before(x, cut)` stands for the nodes before the cut.

use scopecert_kernel::internals::{Op, Term};

use super::builder::{Clauses, StatementBuilder};
use crate::build::Build;
use crate::place_kind::PlaceKind;
use crate::traversal::prefix::joined;
use crate::traversal::{Prefix, Traversal};
use crate::view::View;

impl StatementBuilder<'_> {
    /// `defined(Before(x, cut)) ⊢ Values(x) ≡ Upto(x, cut) ^ Values(cut)`
    pub(super) fn splits(&mut self) -> Option<Clauses> {
        let (Prefix { value, nodes }, traversal) = (self.analysis.prefix.clone()?, self.analysis.traversal.as_ref()?);
        let cut = self.add_parameter("cut", traversal.node_type);
        let mut requires = vec![self.terms.def(nodes)];
        requires.extend(self.ends_are_outside(traversal, nodes));
        let rest = self.call_with(traversal.arguments[0], cut);
        let both = joined(self.terms, value, rest);
        Some(Clauses::new(requires, self.terms.same(self.call, both)))
    }

    /// `cut in Nodes(x) ⊢ defined(Before(x, cut)) and Before(x, cut) inter Nodes(cut) == {}`
    pub(super) fn reaches(&mut self) -> Option<Clauses> {
        let (Prefix { nodes, .. }, traversal) = (self.analysis.prefix.clone()?, self.as_traversal()?);
        let cut = self.add_parameter("cut", traversal.node_type);
        let mut ensures = vec![self.terms.def(nodes)];
        ensures.extend(self.ends_are_outside(traversal, nodes));
        let rest = self.call_with(0, cut);
        if self.terms.ty(rest) == self.terms.ty(nodes) {
            let shared = self.terms.node(Op::Inter, &[nodes, rest]);
            let none = self.terms.node(Op::Empty, &[self.terms.ty(nodes)]);
            ensures.push(self.terms.node(Op::Equal, &[shared, none]));
        }
        Some(Clauses { requires: vec![self.is_in(cut, self.call)], ensures })
    }

    /// That the function, if it is one of a segment, does not stop among `nodes`.
    fn ends_are_outside(&mut self, traversal: &Traversal, nodes: Term) -> Vec<Term> {
        let mut outside = Vec::new();
        for &position in &traversal.arguments[1..] {
            if self.terms.ty(self.arguments[position]) == traversal.node_type {
                let is_inside = self.is_in(self.arguments[position], nodes);
                outside.push(self.terms.negation(is_inside));
            }
        }
        outside
    }

    /// The cut, if the function is a prefix that reads this field one node ahead. That of `isSorted` compares the last
    /// value before the cut with the value at it.
    pub(super) fn cut_if_read(&self, place: PlaceKind) -> Option<Term> {
        self.ends_if_read(place).pop().filter(|_| self.analysis.is_declared_prefix)
    }

    /// The parameters at which the traversal ends, if the function reads this field of any node but the one that it is
    /// at.
    pub(super) fn ends_if_read(&self, place: PlaceKind) -> Vec<Term> {
        let (PlaceKind::Field(field), Some(traversal)) = (place, &self.analysis.traversal) else { return Vec::new() };
        let terms = &*self.terms;
        let mut ends: Vec<Term> = traversal.arguments.iter().map(|&position| self.arguments[position]).collect();
        let start = ends.remove(0);
        let is_ahead =
            |part: Term| matches!(terms.view(part), View::Field { record, name } if name == field && record != start);
        let reads_ahead = terms.subterms(terms.declarations[self.function].body).into_iter().any(is_ahead);
        ends.retain(|&end| reads_ahead && terms.ty(end) == traversal.node_type);
        ends
    }
}
