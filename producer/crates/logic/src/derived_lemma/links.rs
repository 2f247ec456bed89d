//! The statements of the derived lemmas about a pointer to a link, such as `&list` or `&p->next`.
//!
//! Nothing names the record that such a link is a field of. So the lemmas say where the link leads.

use scopecert_kernel::internals::{Op, Term};

use super::builder::{AnyAddress, Clauses, StatementBuilder};
use crate::build::Build;
use crate::place_kind::PlaceKind;
use crate::traversal::Traversal;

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
