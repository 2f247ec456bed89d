//! Where a structural induction can start.

use indexmap::IndexSet;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;
use scopecert_smt::Problem;

use super::sequent::Plain;
use crate::tactics::prover::Prover;
use crate::tactics::strategy::HEREDITY;

impl Prover<'_> {
    /// Where the calls in the goal start. If there are none, the goal may follow from what holds of every node. The
    /// roots are then those of the hypotheses that name a node, as in `p in Nodes(root)` or `isQueue(root, last)`.
    pub(super) fn roots_of(&self, sequent: &Plain) -> IndexSet<Term> {
        let starts = |calls: Vec<Term>| Vec::from_iter(calls.into_iter().filter_map(|call| self.start_of(call)));
        let mut wanted = starts(self.recursive_calls(&[sequent.goal]));
        if wanted.is_empty() {
            let in_goal = self.surface(sequent.goal);
            let is_given_a_node = |part: Term| {
                let is_node = |argument: &Term| {
                    self.is_pointer(*argument) && self.op(*argument) != Op::Nil && in_goal.contains(argument)
                };
                self.smt.is_recursive_call(part) && self.arguments(part).iter().skip(1).any(is_node)
            };
            let parts = sequent.hypotheses.iter().flat_map(|&formula| self.surface(formula));
            let naming = parts.filter(|&part| self.node_named_by(part).is_some() || is_given_a_node(part));
            wanted = starts(self.recursive_calls(&Vec::from_iter(naming)));
        }

        let given = starts(self.recursive_calls(&sequent.hypotheses));
        let mut roots = IndexSet::new();
        for start in wanted {
            let address = if let View::Load { address, .. } = self.view(start) { address } else { start };
            let parent = self.parent_of(start).filter(|parent| given.contains(parent));
            if given.contains(&address) {
                // A function of nodes may be called at `*link`, and one of links at `link`. The link stands for both.
                roots.insert(address);
            } else if given.contains(&start) {
                roots.insert(start);
            } else if let Some(parent) = parent {
                // The head of a ring stands for itself and for the node after it.
                roots.extend([parent, start]);
            }
        }
        roots.retain(|&root| self.op(root) != Op::Nil);
        roots
    }

    /// The `p` of `p->next`.
    fn parent_of(&self, child: Term) -> Option<Term> {
        let View::Load { address, .. } = self.view(child) else { return None };
        self.terms().inside(Op::Field, address)
    }

    /// If `root` is `t->left`, the hypotheses may speak only of `t`. This adds what they are seen to say of `root`: the
    /// same formulas, and the parts of the predicates among them.
    pub(super) fn add_facts_from_parent(&mut self, problem: &Problem, sequent: &mut Plain, root: Term) {
        let Some(parent) = self.parent_of(root).filter(|&parent| self.ty(parent) == self.ty(root)) else { return };
        let mut guesses = IndexSet::<Term>::new();
        for formula in sequent.hypotheses.clone() {
            let calls = self.calls_at(&[formula], parent);
            if calls.contains(&formula) {
                let body = self.unfolded(formula);
                guesses.extend(self.conjuncts_of_body(body).into_iter().filter(|&part| self.mentions(part, root)));
            } else if !calls.is_empty() && !self.mentions(formula, root) {
                guesses.insert(self.replaced_outside_memories(formula, parent, root));
            }
        }
        for guess in guesses {
            let question = Problem { goal: Some(guess), is_deep: true, ..problem.clone() };
            if !sequent.hypotheses.contains(&guess) && self.attempt(&question, HEREDITY).is_ok() {
                sequent.hypotheses.push(guess);
            }
        }
    }

    /// `a` and `b`, of `x == nil || a && b`.
    fn conjuncts_of_body(&self, body: Term) -> Vec<Term> {
        match self.view(body) {
            View::If { condition, then, otherwise: Term::FALSE } => {
                [condition, then].into_iter().flat_map(|part| self.conjuncts_of_body(part)).collect()
            }
            View::If { condition, then: Term::TRUE, otherwise } if self.recursive_calls(&[condition]).is_empty() => {
                self.conjuncts_of_body(otherwise)
            }
            _ => vec![body],
        }
    }

    /// The `p` of `p in Nodes(root)` or of `p == Last(root)`.
    pub(super) fn node_named_by(&self, formula: Term) -> Option<Term> {
        let node = match self.view(formula) {
            View::In { element, .. } => self.terms().inside(Op::Cast, element).unwrap_or(element),
            View::Equal(node, call) | View::Equal(call, node) if self.smt.is_recursive_call(call) => node,
            _ => return None,
        };
        self.is_pointer(node).then_some(node)
    }

    /// The argument at which a call starts to follow links.
    pub(super) fn start_of(&self, call: Term) -> Option<Term> {
        let function = &self.theory.functions[self.callee(call)];
        let arguments = self.arguments(call);
        let start = match &function.traversal {
            Some(traversal) => arguments[traversal.arguments[0]],
            None => self.moving_arguments(call).into_iter().find(|&argument| self.is_pointer(argument))?,
        };
        (!self.is_scope_call(call)).then_some(start)
    }

    /// The calls in `formulas` that start at `root`, or at what it points to.
    pub(super) fn calls_at(&self, formulas: &[Term], root: Term) -> Vec<Term> {
        let is_root =
            |start: Term| start == root || matches!(self.view(start), View::Load { address, .. } if address == root);
        let mut calls = self.recursive_calls(formulas);
        calls.retain(|&call| self.start_of(call).is_some_and(is_root));
        calls
    }
}
