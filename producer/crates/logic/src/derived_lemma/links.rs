//! The statements of the derived lemmas about a pointer to a link, such as `&list` or `&p->next`.
//!
//! No term names the record that such a link is a field of. So the lemmas say where the link leads, or that there is
//! such a record.

use scopecert_kernel::internals::{Op, Term};

use super::builder::{AnyAddress, Clauses, StatementBuilder};
use crate::build::Build;
use crate::place_kind::PlaceKind;
use crate::traversal::Traversal;
use crate::variables::placeholder;

impl StatementBuilder<'_> {
    /// `defined(Nodes(x)), link in scope(Length(x)) ⊢ Nodes(*link) subset Nodes(x) and x !in Nodes(*link)`
    ///
    /// A function that is given a link reads that link too, which the lemma leaves out.
    pub(super) fn reads_later_links(&mut self) -> Option<Clauses> {
        let traversal = self.analysis.traversal.as_ref()?;
        let link_type = self.terms.node(Op::PointerType, &[traversal.node_type]);
        let AnyAddress { address: link, is_no_parameter: mut requires } = self.any_address(PlaceKind::Any(link_type));
        requires.extend([self.visited_nodes(traversal).is_defined, self.is_in(link, self.scope)]);
        Some(Clauses { requires, ensures: self.leads_further_down(traversal, link) })
    }

    /// `link in Slots(l), not (link ≡ l) ⊢ NodesAt(link) subset NodesAt(l) and *l !in NodesAt(link)`
    pub(super) fn holds_later_links(&mut self) -> Option<Clauses> {
        let traversal = self.other_traversal()?;
        let start = self.arguments[traversal.arguments[0]];
        let link = self.add_parameter("link", self.terms.ty(start));
        let requires = vec![self.is_in(link, self.call), self.terms.differ(link, start)];
        Some(Clauses { requires, ensures: self.leads_further_down(traversal, link) })
    }

    /// `link in Slots(l), not (link ≡ l) ⊢ exists p :: p in NodesAt(l) and link ≡ &p->next`
    pub(super) fn holds_fields(&mut self) -> Option<Clauses> {
        let Clauses { requires, .. } = self.holds_later_links()?;
        let traversal = self.other_traversal()?;
        let link = self.first_further_parameter();
        let owner = placeholder(self.terms, traversal.node_type, 0);
        let fields = self.all_replaced(&traversal.shape.steps, traversal.shape.node, owner);
        let cases: Vec<Term> = fields.into_iter().map(|field| self.terms.same(link, field)).collect();
        let is_field = cases.into_iter().reduce(|one, other| self.terms.node(Op::Or, &[one, other]))?;
        let nodes = self.visited_nodes(traversal).set;
        let is_node = self.is_in(owner, nodes);
        let both = self.terms.node(Op::And, &[is_node, is_field]);
        Some(Clauses::new(requires, self.terms.there_is(owner, both)))
    }

    /// That the nodes under `link` are among those that the function visits, and that its first node is none of them.
    fn leads_further_down(&mut self, traversal: &Traversal, link: Term) -> Vec<Term> {
        let nodes = self.visited_nodes(traversal).set;
        let start = self.arguments[traversal.arguments[0]];
        let (first, later_start) = if self.terms.ty(start) == traversal.node_type {
            (start, self.terms.node(Op::Load, &[Term::NOW, link]))
        } else {
            (self.terms.node(Op::Load, &[Term::NOW, start]), link)
        };
        let later = self.terms.substituted(nodes, &[(start, later_start)]);
        let comes_again = self.is_in(first, later);
        vec![self.terms.node(Op::Subset, &[later, nodes]), self.terms.negation(comes_again)]
    }
}
