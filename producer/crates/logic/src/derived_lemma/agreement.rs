//! The statement of [`Property::Agrees`](super::Property::Agrees). `k` is the other memory.
//!
//! There is one hypothesis for each kind of place that the function reads. Functions with one traversal thus share
//! their hypotheses, and a search that has shown one for `Nodes(x)` need not show it again for `Values(x)`.

use scopecert_kernel::internals::{Op, Term};

use super::builder::{Clauses, StatementBuilder};
use crate::build::Build;
use crate::place_kind::PlaceKind;
use crate::variables::placeholder;

impl StatementBuilder<'_> {
    pub(super) fn agrees(&mut self, by_scope: bool, subject: Term) -> Option<Clauses> {
        let other = self.add_parameter("other", Term::MEMORY);
        let mut places = self.analysis.reads.clone();
        places.sort_by_cached_key(|place| place.name(self.terms));
        let mut requires =
            if by_scope { self.scope_agrees(&places, other)? } else { self.nodes_agree(&places, other)? };
        for &position in &self.analysis.dereferenced {
            let read = self.terms.node(Op::Load, &[Term::NOW, self.arguments[position]]);
            requires.push(self.is_same_in(read, other));
        }
        Some(Clauses::new(requires, self.is_same_in(subject, other)))
    }

    /// `defined(Nodes(x))`, and for each field `forall p :: p in Nodes(x) ==> p->next@k ≡ p->next`. There are none if the
    /// function reads anything but variables and the fields of its nodes.
    fn nodes_agree(&mut self, places: &[PlaceKind], other: Term) -> Option<Vec<Term>> {
        let traversal = self.analysis.traversal.as_ref()?;
        let nodes = self.visited_nodes(traversal);
        let node = placeholder(self.terms, traversal.node_type, 0);
        let is_visited = self.is_in(node, nodes.set);
        let mut requires = vec![nodes.is_defined];
        for &place in places {
            requires.push(match place {
                PlaceKind::Variable(address) => self.unit_agrees(address, other),
                _ if self.is_field_of_node(place, traversal) => {
                    let address = place.address(self.terms, &[node]);
                    let agrees = self.unit_agrees(address, other);
                    self.wherever(&[node], is_visited, agrees)
                }
                _ => return None,
            });
        }
        if self.analysis.reads_validity {
            let untyped = self.terms.cast(node);
            let is_valid = self.terms.node(Op::Valid, &[Term::NOW, untyped]);
            let agrees = self.is_same_in(is_valid, other);
            requires.push(self.wherever(&[node], is_visited, agrees));
        }
        Some(requires)
    }

    /// `defined(scope(Length(x)))`, and for each kind `forall p :: &p->next in scope(Length(x)) ==> p->next@k ≡ p->next`.
    /// A scope does not say whose validity was asked, so there are none for a function that asks.
    fn scope_agrees(&mut self, places: &[PlaceKind], other: Term) -> Option<Vec<Term>> {
        if self.analysis.reads_validity {
            return None;
        }
        let mut requires = vec![self.terms.def(self.scope)];
        for &place in places {
            let types = place.types(self.terms);
            let selectors: Vec<Term> =
                types.into_iter().zip(0..).map(|(ty, i)| placeholder(self.terms, ty, i)).collect();
            let address = place.address(self.terms, &selectors);
            let is_read = self.is_in(address, self.scope);
            // At `nil` there is no address, and the membership is undefined.
            let is_read = self.terms.same(is_read, Term::TRUE);
            let agrees = self.unit_agrees(address, other);
            requires.push(self.wherever(&selectors, is_read, agrees));
        }
        Some(requires)
    }

    /// `(*address)@k ≡ *address`
    pub(super) fn unit_agrees(&mut self, address: Term, other: Term) -> Term {
        let reads = [other, Term::NOW].map(|memory| self.terms.node(Op::Load, &[memory, address]));
        self.terms.same(reads[0], reads[1])
    }

    /// `term@k ≡ term`
    pub(super) fn is_same_in(&mut self, term: Term, other: Term) -> Term {
        let there = self.terms.at(term, other);
        self.terms.same(there, term)
    }

    /// `forall variables :: condition ==> formula`
    pub(super) fn wherever(&mut self, variables: &[Term], condition: Term, formula: Term) -> Term {
        let body = self.terms.node(Op::Implies, &[condition, formula]);
        self.terms.for_all(variables, body)
    }
}
