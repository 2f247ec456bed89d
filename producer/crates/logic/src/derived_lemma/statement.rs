//! Builds the statement of a derived lemma. [`Property`] shows each as a formula, on the functions of a list, and the
//! comments here use the same example.

use scopecert_kernel::internals::{Op, Statement, Term, Terms};

use super::builder::{AnyAddress, AnyNode, Clauses, StatementBuilder};
use super::{DerivedLemma, DerivedStatement, Property};
use crate::build::Build;
use crate::functions::Functions;
use crate::place_kind::PlaceKind;
use crate::traversal::{Shape, Traversal};
use crate::view::View;

impl DerivedLemma {
    /// The statement, built in `terms`. There is none if the property makes no sense of the function, as when it speaks
    /// of a traversal and the function has none.
    pub fn statement(self, terms: &mut Terms, functions: &Functions) -> Option<DerivedStatement> {
        let mut builder = StatementBuilder::new(terms, functions, self.function);
        let Clauses { requires, ensures } = builder.clauses(self.property, functions)?;
        let statement = Statement { parameters: builder.parameter_types, requires, ensures, program: None };
        Some(DerivedStatement { statement, names: builder.parameter_names })
    }
}

impl StatementBuilder<'_> {
    fn clauses(&mut self, property: Property, functions: &Functions) -> Option<Clauses> {
        match property {
            Property::ScopeDefined => Some(Clauses::new(vec![self.call_is_defined], self.terms.def(self.scope))),
            Property::NotNegative => {
                let zero = self.terms.number(0);
                let not_negative = self.terms.node(Op::AtMost, &[zero, self.call]);
                Some(Clauses::new(vec![self.call_is_defined], not_negative))
            }
            Property::Defined if self.analysis.is_slice => Some(self.slice_is_defined()),
            Property::Fold(fact) => self.about_fold(fact),
            Property::SliceLength => Some(self.slice_length()),
            Property::SliceElement => Some(self.slice_element()),
            Property::Agrees { by_scope: false, scope } if self.analysis.is_slice => Some(self.slice_agrees(scope)),
            Property::Agrees { by_scope, scope } => self.agrees(by_scope, self.subject(scope)),
            Property::Defined if self.analysis.traversal.is_none() => self.defined_without_traversal(),
            Property::Bounds { collection } => self.bounds(functions, collection),
            Property::DefinedOnNaturals => self.defined_on_naturals(),
            Property::Power(law) => self.power_law(law),
            Property::Splits => self.splits(),
            Property::Reaches => self.reaches(),
            Property::Avoids(place) | Property::Ignores { place, .. } if self.analysis.may_read(place, self.terms) => {
                None
            }
            Property::Avoids(place) => Some(self.avoids(place)),
            Property::Ignores { place, scope } => Some(self.unchanged_by_write(place, self.subject(scope))),
            Property::Closed => Some(self.member(self.as_traversal()?)),
            Property::Acyclic => Some(self.acyclic(&self.as_traversal()?.shape)),
            Property::Fresh => Some(self.fresh(self.as_traversal()?)),
            Property::TraversalDefined => {
                let nodes = self.visited_nodes(self.other_traversal()?);
                Some(Clauses::new(vec![self.call_succeeds()], nodes.is_defined))
            }
            Property::Defined => {
                let nodes = self.visited_nodes(self.other_traversal()?);
                let mut requires = vec![nodes.is_defined];
                requires.extend(self.inner_nodes_are_defined());
                Some(Clauses::new(requires, self.call_is_defined))
            }
            Property::AvoidsFresh(place) => Some(self.avoids_fresh(place)),
            Property::Within { place, spares_ends } => self.within(place, spares_ends),
            Property::Keeps { place, scope, spares_ends } => self.keeps(place, self.subject(scope), spares_ends),
            Property::HasPlainNodes => {
                let plain = self.analysis.plain_nodes.as_ref()?.set;
                Some(Clauses::new(vec![self.terms.def(plain)], self.terms.same(self.call, plain)))
            }
            Property::PointsBack { place, of } => self.points_back(place, of),
            Property::ReadsLaterLinks => self.reads_later_links(),
            Property::EndsWith(position) => self.ends_with(position),
            Property::ComesFromANode => self.comes_from_a_node(),
            Property::FailsAtANode => self.fails_at_a_node(),
            Property::BoundsEachNode => self.bounds_each_node(),
            Property::StopsAtItsResult => self.stops_at_its_result(),
            Property::HoldsFields => self.holds_fields(),
            Property::HoldsLaterLinks => self.holds_later_links(),
            Property::IsPartOfTree => {
                let tree = self.analysis.whole_tree.as_ref()?.set;
                let mut requires = vec![self.terms.def(tree)];
                if self.as_traversal()?.shape.before.is_empty() {
                    let nil = self.terms.nil_like(self.arguments[0]);
                    requires.push(self.terms.differ(self.arguments[0], nil));
                }
                Some(Clauses::new(requires, self.terms.node(Op::Subset, &[self.call, tree])))
            }
            Property::PlainNodesDefined => {
                let plain = self.analysis.plain_nodes.as_ref()?.set;
                Some(Clauses::new(vec![self.call_succeeds()], self.terms.def(plain)))
            }
            Property::Holds => self.holds(),
            Property::HoldsOnly => self.holds_only(),
            Property::Hereditary => self.hereditary(),
        }
    }

    /// `⊢ defined(Rev(s))`, or `not (a ≡ nil) ⊢ defined(Sum(a, i, n))`
    fn defined_without_traversal(&mut self) -> Option<Clauses> {
        if self.terms.declarations[self.function].pure {
            return Some(Clauses::new(Vec::new(), self.call_is_defined));
        }
        self.analysis.counter.as_ref()?;
        let mut requires = self.inner_nodes_are_defined();
        for argument in self.arguments.clone() {
            if self.terms.op(self.terms.ty(argument)) == Op::PointerType {
                let nil = self.terms.nil_like(argument);
                requires.push(self.terms.differ(argument, nil));
            }
        }
        Some(Clauses::new(requires, self.call_is_defined))
    }

    /// `defined(Cells(x))`, for each other function that gives inner nodes of this one.
    fn inner_nodes_are_defined(&mut self) -> Vec<Term> {
        let others = self.analysis.inner_nodes.iter().filter(|inner| inner.function != self.function);
        others.map(|inner| self.terms.def(inner.set)).collect()
    }

    // The lemmas about kinds of place.

    /// `&p->val in scope(Length(x)) ⊢ false`
    fn avoids(&mut self, place: PlaceKind) -> Clauses {
        let AnyAddress { address, is_no_parameter } = self.any_address(place);
        let mut requires = vec![self.is_in(address, self.scope)];
        requires.extend(is_no_parameter);
        Clauses::new(requires, Term::FALSE)
    }

    /// `&p->next in scope(Length(x)), untouched(object), p ≡ object, not (p ≡ x) ⊢ false`
    fn avoids_fresh(&mut self, place: PlaceKind) -> Clauses {
        let mut clauses = self.avoids(place);
        let record = self.first_further_parameter();
        let object = self.add_parameter("object", Term::ANY_POINTER);
        let untyped = self.terms.cast(record);
        clauses.requires.push(self.terms.node(Op::Untouched, &[Term::NOW, object]));
        clauses.requires.push(self.terms.same(untyped, object));
        for argument in self.arguments.clone() {
            if self.terms.ty(argument) == self.terms.ty(record) {
                clauses.requires.push(self.terms.differ(record, argument));
            }
        }
        clauses
    }

    /// `defined(m) ⊢ subject@m ≡ subject`, where `m` is the memory after a write to any place of this kind.
    fn unchanged_by_write(&mut self, place: PlaceKind, subject: Term) -> Clauses {
        let AnyAddress { address, is_no_parameter: mut requires } = self.any_address(place);
        let value = self.add_parameter("value", place.target(self.terms));
        let written = self.terms.node(Op::Store, &[Term::NOW, address, value]);
        let after_write = self.terms.at(subject, written);
        requires.push(self.terms.def(written));
        Clauses::new(requires, self.terms.same(after_write, subject))
    }

    /// `defined(Nodes(x)), &p->next in scope(Length(x)) ⊢ p in Nodes(x)`
    fn within(&mut self, place: PlaceKind, spares_ends: bool) -> Option<Clauses> {
        let nodes = self.records_with(place)?;
        let AnyAddress { address, is_no_parameter } = self.any_address(place);
        let mut requires = vec![self.terms.def(nodes), self.is_in(address, self.scope)];
        requires.extend(is_no_parameter);
        let record = self.first_further_parameter();
        requires.extend(self.is_no_end(record, place, spares_ends)?);
        Some(Clauses::new(requires, self.is_in(record, nodes)))
    }

    /// `p !in Nodes(x), defined(m) ⊢ subject@m ≡ subject`, where `m` is the memory after a write to this field of `p`.
    fn keeps(&mut self, place: PlaceKind, subject: Term, spares_ends: bool) -> Option<Clauses> {
        let nodes = self.records_with(place)?;
        let mut clauses = self.unchanged_by_write(place, subject);
        let record = self.first_further_parameter();
        let is_visited = self.is_in(record, nodes);
        clauses.requires.insert(0, self.terms.negation(is_visited));
        clauses.requires.extend(self.is_no_end(record, place, spares_ends)?);
        Some(clauses)
    }

    /// What a lemma with `spares_ends` requires of `record`. There is no answer if the lemma is not worth stating: one
    /// that spares ends which the function never reads, or one that does not spare a cut which it is known to read.
    fn is_no_end(&mut self, record: Term, place: PlaceKind, spares_ends: bool) -> Option<Vec<Term>> {
        if !spares_ends {
            return self.cut_if_read(place).is_none().then(Vec::new);
        }
        let ends = self.ends_if_read(place);
        (!ends.is_empty()).then(|| ends.into_iter().map(|end| self.terms.differ(record, end)).collect())
    }

    // The lemmas about a function that is a traversal.

    /// `node in Nodes(x) ⊢ not (node ≡ nil) and Nodes(node->next) subset Nodes(x)`
    ///
    /// A segment also has `not (node ≡ end)`. A traversal that may stop after a node has the subsets only where it does
    /// not stop: `node->next == nil || Nodes(node->next) subset Nodes(x)`.
    fn member(&mut self, traversal: &Traversal) -> Clauses {
        let shape = &traversal.shape;
        let node = self.add_parameter("node", traversal.node_type);
        let before = self.all_replaced(&shape.before, shape.node, node);
        let after = self.all_replaced(&shape.after, shape.node, node);
        let steps = self.all_replaced(&shape.steps, shape.node, node);

        let nil = self.terms.nil_like(node);
        let mut ensures = vec![self.terms.differ(node, nil)];
        for condition in before {
            if let View::Equal(tested, end) = self.terms.view(condition)
                && tested == node
                && end != nil
            {
                ensures.push(self.terms.differ(node, end));
            }
        }

        let mut subsets = Vec::new();
        for step in steps {
            let later_nodes = self.call_with(0, step);
            subsets.push(self.terms.node(Op::Subset, &[later_nodes, self.call]));
        }
        let mut goes_on = self.terms.conjunction(&subsets);
        for stops in after.into_iter().rev() {
            goes_on = self.terms.node(Op::If, &[stops, Term::TRUE, goes_on]);
        }
        ensures.push(goes_on);
        Clauses { requires: vec![self.is_in(node, self.call)], ensures }
    }

    /// `defined(Nodes(x)), x != nil ⊢ x !in Nodes(x->next)`, with one conclusion for each step.
    fn acyclic(&mut self, shape: &Shape) -> Clauses {
        let mut requires = vec![self.call_is_defined];
        for &stops in shape.before.iter().chain(&shape.after) {
            requires.push(self.terms.negation(stops));
        }
        let mut ensures = Vec::new();
        for &step in &shape.steps {
            let later_nodes = self.call_with(0, step);
            let comes_again = self.is_in(shape.node, later_nodes);
            ensures.push(self.terms.negation(comes_again));
        }
        Clauses { requires, ensures }
    }

    /// `node in Nodes(x), untouched(object), node ≡ object ⊢ node ≡ x`
    fn fresh(&mut self, traversal: &Traversal) -> Clauses {
        let object = self.add_parameter("object", Term::ANY_POINTER);
        let node = self.add_parameter("node", traversal.node_type);
        let untyped_node = self.terms.cast(node);
        let is_untouched = self.terms.node(Op::Untouched, &[Term::NOW, object]);
        let requires = vec![self.is_in(node, self.call), is_untouched, self.terms.same(untyped_node, object)];
        Clauses::new(requires, self.terms.same(node, traversal.shape.node))
    }

    // The lemmas about the value of a function at each node.

    /// `node in Nodes(x), defined(Keys(x)) ⊢ node->val in Keys(x)`
    fn holds(&mut self) -> Option<Clauses> {
        let AnyNode { node, start, visited } = self.any_node()?;
        let elements = self.elements()?;
        let added_at_start = self.added_element(start)?;
        let added_at_node = self.terms.substituted(added_at_start, &[(start, node)]);
        let requires = vec![self.is_in(node, visited), self.call_is_defined];
        Some(Clauses::new(requires, self.is_in(added_at_node, elements)))
    }

    /// `node in elems(InOrder(x)), defined(Nodes(x)) ⊢ node in Nodes(x)`
    fn holds_only(&mut self) -> Option<Clauses> {
        let AnyNode { node, start, visited } = self.any_node()?;
        let elements = self.elements()?;
        let added = self.added_element(start)?;
        let collects_nodes = self.terms.inside(Op::Cast, added).unwrap_or(added) == start;
        if !collects_nodes {
            return None;
        }
        let requires = vec![self.is_in(node, elements), self.terms.def(visited)];
        Some(Clauses::new(requires, self.is_in(node, visited)))
    }

    /// `node in Nodes(x), Positive(x) ⊢ Positive(node)`, or the same with `Keys(node) subset Keys(x)`.
    fn hereditary(&mut self) -> Option<Clauses> {
        // If another parameter moved too, the call at a node would not have the same value for it.
        let [start_position] = self.analysis.moving[..] else { return None };
        let AnyNode { node, visited, .. } = self.any_node()?;
        let call_at_node = self.call_with(start_position, node);
        let conclusion = match self.result_kind() {
            Op::BoolType => call_at_node,
            Op::SetType => self.terms.node(Op::Subset, &[call_at_node, self.call]),
            _ => return None,
        };
        Some(Clauses::new(vec![self.is_in(node, visited), self.call_succeeds()], conclusion))
    }
}
