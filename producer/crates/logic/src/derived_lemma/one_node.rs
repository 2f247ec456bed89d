//! The statements of the derived lemmas about what a function does at one node: the one that holds a key, the one at
//! which a test fails, or the one that it returns.
//!
//! With the lemmas about each node, they relate any two functions of one structure. `k in Keys(x)` has a node, `Below`
//! holds of that node, and so `k` is below the bound.

use scopecert_kernel::internals::{Op, Term};

use super::builder::{AnyNode, Clauses, StatementBuilder};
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
        let local = self.without_recursion(Term::TRUE);
        let nodes = self.visited_nodes(self.other_traversal()?);
        let requires = vec![self.terms.negation(self.call), nodes.is_defined];
        let fails = self.terms.negation(local);
        Some(Clauses::new(requires, self.at_some_node(start, fails)?))
    }

    /// `Within(x, lo, hi), node in Nodes(x) ⊢ lo < node->key < hi`
    pub(super) fn bounds_each_node(&mut self) -> Option<Clauses> {
        let AnyNode { node, start, visited } = self.any_node()?;
        let local = self.without_recursion(Term::TRUE);
        let at_node = self.terms.substituted(local, &[(start, node)]);
        Some(Clauses::new(vec![self.call, self.is_in(node, visited)], at_node))
    }

    /// `defined(Last(x)) ⊢ (Last(x)->next == nil ? Last(x) : undefined) ≡ Last(x)`
    pub(super) fn stops_at_its_result(&mut self) -> Option<Clauses> {
        let start = self.only_moving_node()?;
        let undefined = self.terms.node(Op::Undefined, &[self.terms.ty(start)]);
        let local = self.without_recursion(undefined);
        let at_result = self.terms.substituted(local, &[(start, self.call)]);
        Some(Clauses::new(vec![self.call_is_defined], self.terms.same(at_result, self.call)))
    }

    /// The function's body with `value` for each recursive call.
    fn without_recursion(&mut self, value: Term) -> Term {
        let (function, body) = (self.function, self.terms.declarations[self.function].body);
        self.terms.replaced(body, |terms, part| {
            (terms.op(part) == Op::Call && terms.callee(part) == function).then_some(value)
        })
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
