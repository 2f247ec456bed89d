//! Guesses what the step of a structural induction needs to know of a child, besides the goal.
//!
//! `isBST(x)` compares `x->key` with `Keys(x->left)`. So to show it after a write, the step must know how far those keys
//! have changed. `m` is the memory before the writes and `k` the one after.

use indexmap::IndexSet;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use super::sequent::General;
use crate::tactics::prover::Prover;

impl Prover<'_> {
    /// Each entry is a list of alternatives, the strongest first.
    pub(super) fn strengthenings(&mut self, general: &General) -> Vec<Vec<Term>> {
        let mut guesses = Vec::new();
        let writes = self.writes_in(&general.formulas());

        // A record that is known only as the result of a function, as in `p == Last(x)`, is one of the nodes.
        let targets: IndexSet<Term> = writes.iter().map(|write| write.target).collect();
        for target in targets {
            let Some(is_held) = self.membership(general, target) else { continue };
            if !general.varying.iter().any(|&formula| self.mentions(formula, is_held)) {
                guesses.push(vec![is_held]);
            }
        }

        for set in self.sets_read_by(&[general.goal], general.node()) {
            let before = self.call_in_memory(set, self.operand(general.guide, 1));
            if before != set {
                let function = &self.theory.functions[self.callee(set)];
                let seen = writes.iter().filter(|write| function.may_read(write.place, self.terms()));
                let values: IndexSet<Term> = seen.map(|write| write.value).collect();
                guesses.push(self.bounds_on(set, before, &values));
            }
        }
        guesses
    }

    /// That each set and each number in the goal changes at `x` as it does at a written node `p`. This splits a
    /// function of a tree into the part under `p` and the context around it, and serves a goal that is not itself of a
    /// form that passes up from a child.
    ///
    /// ```text
    /// Size(x)@k - Size(x)@m == Size(p)@k - Size(p)@m
    /// Keys(x)@k == (Keys(x)@m \ Keys(p)@m) union Keys(p)@k
    /// Keys(x)@k union Keys(p)@m == Keys(x)@m union Keys(p)@k      where a key may occur twice
    /// ```
    pub(super) fn changes(&mut self, general: &General) -> Vec<Vec<Term>> {
        let node = general.node();
        let mut written: IndexSet<Term> =
            self.writes_in(&[general.goal]).into_iter().map(|write| write.target).collect();
        written.retain(|&target| {
            self.ty(target) == self.ty(node)
                && self
                    .membership(general, target)
                    .is_some_and(|is_held| !general.varying.contains(&self.negation(is_held)))
        });
        let memory = self.operand(general.guide, 1);
        let mut guesses = Vec::new();
        for after in self.calls_at(&[general.goal], node) {
            let before = self.call_in_memory(after, memory);
            let mut alternatives = Vec::new();
            for &target in written.iter().filter(|_| before != after) {
                let [new, old] = [after, before].map(|call| self.replaced_outside_memories(call, node, target));
                let equations = match self.op(self.ty(after)) {
                    Op::IntType => vec![[self.node(Op::Add, &[after, old]), self.node(Op::Add, &[before, new])]],
                    Op::SetType => {
                        let around = self.node(Op::Minus, &[before, old]);
                        let exact = [after, self.node(Op::Union, &[around, new])];
                        vec![exact, [self.node(Op::Union, &[after, old]), self.node(Op::Union, &[before, new])]]
                    }
                    _ => Vec::new(),
                };
                alternatives.extend(equations.into_iter().map(|sides| self.node(Op::Equal, &sides)));
            }
            guesses.push(alternatives);
        }
        guesses
    }

    /// `Keys(x)`, for each function of sets that a call at `node` in `formulas` applies to a child.
    pub(super) fn sets_read_by(&mut self, formulas: &[Term], node: Term) -> IndexSet<Term> {
        let mut sets = IndexSet::new();
        for call in self.calls_at(formulas, node) {
            let start = self.start_of(call).expect("the call follows links");
            let body = self.unfolded(call);
            for inner in self.recursive_calls(&[body]) {
                let is_set = self.op(self.ty(inner)) == Op::SetType && self.callee(inner) != self.callee(call);
                if let Some(child) = self.start_of(inner).filter(|&child| is_set && self.ty(child) == self.ty(start)) {
                    sets.insert(self.replaced_outside_memories(inner, child, start));
                }
            }
        }
        sets
    }

    /// `Keys(x)@k subset Keys(x)@m`, and the same with more on the right: `{v}` for each `v` of the right type among the
    /// written `values`, and `Keys(v)@k` for each that is a node.
    fn bounds_on(&mut self, set: Term, before: Term, values: &IndexSet<Term>) -> Vec<Term> {
        let start = self.start_of(set).expect("the call follows links");
        let mut widened = before;
        for &value in values {
            let more = if self.ty(value) == self.ty(start) && self.op(value) != Op::Nil {
                self.replaced_outside_memories(set, start, value)
            } else if self.view(self.ty(set)) == (View::SetType { element: self.ty(value) }) && !self.is_pointer(value)
            {
                self.node(Op::Singleton, &[value])
            } else {
                continue;
            };
            widened = self.node(Op::Union, &[widened, more]);
        }
        IndexSet::from([before, widened]).into_iter().map(|bound| self.node(Op::Subset, &[set, bound])).collect()
    }
}
