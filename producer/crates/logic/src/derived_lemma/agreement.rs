//! The statement of [`Property::Agrees`](super::Property::Agrees). `k` is the other memory.
//!
//! There is one hypothesis for each kind of place that the function reads. Functions with one traversal thus share
//! their hypotheses, and a search that has shown one for `Nodes(x)` need not show it again for `Values(x)`.

use scopecert_kernel::internals::{Op, Term};

use super::builder::{Clauses, StatementBuilder};
use crate::build::Build;
use crate::place_kind::PlaceKind;
use crate::variables::placeholder;
use crate::view::View;

impl StatementBuilder<'_> {
    pub(super) fn agrees(&mut self, by_scope: bool, subject: Term) -> Option<Clauses> {
        let other = self.add_parameter("other", Term::MEMORY);
        let mut places = self.analysis.reads.clone();
        places.sort_by_cached_key(|place| place.name(self.terms));
        let mut requires =
            if by_scope { self.scope_agrees(&places, other)? } else { self.footprint_agrees(&places, other)? };
        for &position in &self.analysis.dereferenced {
            let read = self.terms.node(Op::Load, &[Term::NOW, self.arguments[position]]);
            requires.push(self.is_same_in(read, other));
        }
        Some(Clauses::new(requires, self.is_same_in(subject, other)))
    }

    /// `defined(Nodes(x))`, and for each field `forall p :: p in Nodes(x) ==> p->next@k ≡ p->next`. Inner nodes are
    /// dealt with alike, and the places of a row by their index. There are none if the function reads anything else but
    /// variables.
    fn footprint_agrees(&mut self, places: &[PlaceKind], other: Term) -> Option<Vec<Term>> {
        let analysis = self.analysis;
        // Each set of nodes, with the type of a pointer to one.
        let mut sets =
            Vec::from_iter(analysis.traversal.as_ref().map(|own| (own.node_type, self.visited_nodes(own).set)));
        sets.extend(analysis.inner_nodes.iter().map(|inner| (inner.node_type, inner.set)));
        let mut requires: Vec<Term> = sets.iter().map(|&(_, set)| self.terms.def(set)).collect();
        for &place in places {
            let record_type = matches!(place, PlaceKind::Field(_)).then(|| place.types(self.terms)[0]);
            if let PlaceKind::Variable(address) = place {
                requires.push(self.unit_agrees(address, other));
            } else if let Some(&(node_type, set)) = sets.iter().find(|&&(ty, _)| Some(ty) == record_type) {
                let node = placeholder(self.terms, node_type, 0);
                let (is_visited, address) = (self.is_in(node, set), place.address(self.terms, &[node]));
                let agrees = self.unit_agrees(address, other);
                requires.push(self.wherever(&[node], is_visited, agrees));
                if let Some(cut) = self.cut_if_read(place) {
                    let address = place.address(self.terms, &[cut]);
                    requires.push(self.unit_agrees(address, other));
                }
            } else {
                requires.extend(self.counted_places_agree(place, other)?);
            }
        }
        if analysis.reads_validity {
            if sets.is_empty() {
                return None;
            }
            for (node_type, set) in sets {
                let node = placeholder(self.terms, node_type, 0);
                let (is_visited, untyped) = (self.is_in(node, set), self.terms.cast(node));
                let is_valid = self.terms.node(Op::Valid, &[Term::NOW, untyped]);
                let agrees = self.is_same_in(is_valid, other);
                requires.push(self.wherever(&[node], is_visited, agrees));
            }
        }
        Some(requires)
    }

    /// `forall j :: i <= j and not (j >= n) ==> a[j]@k ≡ a[j]`, for each load of this kind in the body.
    fn counted_places_agree(&mut self, place: PlaceKind, other: Term) -> Option<Vec<Term>> {
        let counter = self.analysis.counter.as_ref()?;
        let index = placeholder(self.terms, Term::INT, 0);
        let is_reached = counter.reaches(self.terms, index);
        let mut requires = Vec::new();
        for part in self.terms.subterms(self.terms.declarations[self.function].body) {
            if let View::Load { address, .. } = self.terms.view(part)
                && PlaceKind::of_address(self.terms, address) == place
                && self.terms[address].open == 0
            {
                let at_index = self.terms.substituted(address, &[(counter.variable, index)]);
                let agrees = self.unit_agrees(at_index, other);
                requires.push(if at_index == address { agrees } else { self.wherever(&[index], is_reached, agrees) });
            }
        }
        (!requires.is_empty()).then_some(requires)
    }

    /// `defined(scope(Length(x)))`, and for each kind
    /// `forall p :: &p->next in scope(Length(x)) ==> p->next@k ≡ p->next`. A scope does not say whose validity was
    /// asked, so there are none for a function that asks.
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
