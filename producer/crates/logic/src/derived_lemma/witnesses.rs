//! The statements of the derived lemmas that find a node: the one that holds a key, or the one at which a test fails.
//!
//! With the lemmas about each node, they relate any two functions of one structure. `k in Keys(x)` has a node, `Below`
//! holds of that node, and so `k` is below the bound.

use scopecert_kernel::internals::{Op, Term};

use super::builder::{Clauses, StatementBuilder};
use crate::build::Build;
use crate::variables::placeholder;

impl StatementBuilder<'_> {
    /// `key in Keys(x) ⊢ exists node :: node in Nodes(x) and node->val ≡ key`
    pub(super) fn comes_from_a_node(&mut self) -> Option<Clauses> {
        let start = self.only_moving_node()?;
        let (elements, added) = (self.elements()?, self.added_element(start)?);
        let key = self.add_parameter("key", self.terms.ty(added));
        let requires = vec![self.is_in(key, elements)];
        let is_added = self.terms.same(added, key);
        Some(Clauses::new(requires, self.at_some_node(start, is_added)?))
    }

    /// `not Below(x, v), defined(Nodes(x)) ⊢ exists node :: node in Nodes(x) and not (node->val < v)`
    pub(super) fn fails_at_a_node(&mut self) -> Option<Clauses> {
        let start = self.only_moving_node()?;
        let (function, body) = (self.function, self.terms.declarations[self.function].body);
        let local = self.terms.replaced(body, |terms, part| {
            (terms.op(part) == Op::Call && terms.callee(part) == function).then_some(Term::TRUE)
        });
        let nodes = self.visited_nodes(self.other_traversal()?);
        let requires = vec![self.terms.negation(self.call), nodes.is_defined];
        let fails = self.terms.negation(local);
        Some(Clauses::new(requires, self.at_some_node(start, fails)?))
    }

    /// The parameter that goes from node to node, if no other changes.
    fn only_moving_node(&self) -> Option<Term> {
        let [position] = self.analysis.moving[..] else { return None };
        let start = self.arguments[position];
        (self.terms.ty(start) == self.other_traversal()?.node_type).then_some(start)
    }

    /// That `formula`, which is about `start`, holds of some node that the function visits.
    fn at_some_node(&mut self, start: Term, formula: Term) -> Option<Term> {
        let nodes = self.visited_nodes(self.other_traversal()?).set;
        let node = placeholder(self.terms, self.terms.ty(start), 0);
        let parts = [self.is_in(node, nodes), self.terms.substituted(formula, &[(start, node)])];
        let both = self.terms.conjunction(&parts);
        Some(self.terms.there_is(node, both))
    }
}
