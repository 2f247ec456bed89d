//! Guesses the laws of a *context*: a function of a tree that stops at a cut, as in section 8 of the paper.
//!
//! ```text
//! Keys(x)         = x == nil ? {} : {x->key} union Keys(x->left) union Keys(x->right)
//! KeysAround(x, c) = x == c ? {k} : x == nil ? {} : {x->key} union KeysAround(x->left, c) union KeysAround(x->right, c)
//! ```
//!
//! Its value at the cut itself, `KeysAround(c, c)`, is the *hole*. `x` and `c` may be links in place of nodes. With
//! `reaches` for the hypothesis that the tree holds the cut, as in `c in Links(x, c)`, the guesses are:
//!
//! | Where | Law |
//! | --- | --- |
//! | Anywhere | `KeysAround(x, c) subset Keys(x) union hole` |
//! | `reaches` | `hole subset KeysAround(x, c)`, and the cut belongs to a node of the tree |
//! | `not reaches` | `KeysAround(x, c) == Keys(x)`; a context that is a formula holds; a write at the cut changes nothing |
//!
//! They hold of every subtree, so they are proved by an induction that goes on below the cut.

use indexmap::IndexSet;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use super::sequent::General;
use crate::tactics::prover::Prover;

/// One cut, and the calls that stop at it.
struct Cut {
    place: Term,
    /// `c in Links(x, c)`
    reaches: Term,
    /// `Links(x, c)`
    members: Term,
    /// The other calls at `x` that stop at it.
    contexts: Vec<Term>,
}

impl Prover<'_> {
    /// The same sequent with a guide that has no cut, if its own guide is a context and there is such a one.
    pub(super) fn over_whole_tree(&mut self, general: &General) -> Option<General> {
        self.cut_of(general.guide).filter(|_| general.children.len() > 1 && general.values.len() == 1)?;
        let node = general.node();
        let guide = self.calls_at(&general.varying, node).into_iter().find(|&call| self.is_of_whole_tree(call))?;
        Some(General { guide, ..general.clone() })
    }

    fn is_of_whole_tree(&self, call: Term) -> bool {
        self.theory.functions[self.callee(call)].traversal.as_ref().is_some_and(|own| own.arguments.len() == 1)
    }

    /// The argument at which a call stops.
    fn cut_of(&self, call: Term) -> Option<Term> {
        let [start, cut] = self.theory.functions[self.callee(call)].traversal.as_ref()?.arguments[..] else {
            return None;
        };
        let arguments = self.arguments(call);
        (self.ty(arguments[start]) == self.ty(arguments[cut])).then_some(arguments[cut])
    }

    /// The guesses, in an order in which each can rest on those before it. Each is a list of alternatives.
    pub(super) fn laws_of_contexts(&mut self, general: &General, whole: &General) -> Vec<Vec<Term>> {
        let node = general.node();
        let mut given = IndexSet::<Term>::from_iter(self.calls_at(&general.varying, node));
        given.extend(self.sets_read_by(&general.varying, node));
        let mut wanted = self.sets_read_by(&[general.goal], node);
        wanted.extend(self.calls_at(&[general.goal], node));
        let wholes: Vec<Term> = given.iter().copied().filter(|&call| self.is_of_whole_tree(call)).collect();

        let mut laws = Vec::new();
        for cut in self.cuts(general, &Vec::from_iter(given.union(&wanted).copied())) {
            laws.push(vec![self.def(cut.members)]);
            laws.extend(self.cut_is_in_tree(&cut, whole).map(|law| vec![law]));
            let misses = self.negation(cut.reaches);
            for &context in &cut.contexts {
                laws.extend(self.laws_of_context(context, &cut, &wholes));
            }
            for &call in &wanted {
                let before = self.call_in_memory(call, self.operand(whole.guide, 1));
                if before != call && self.is_of_whole_tree(call) {
                    let is_kept = self.same(call, before);
                    laws.push(vec![self.node(Op::Implies, &[misses, is_kept])]);
                }
            }
        }
        laws
    }

    /// `F(*x)` in another memory, in which `*x` is read too.
    pub(super) fn call_in_memory(&mut self, call: Term, memory: Term) -> Term {
        let own = self.operand(call, 1);
        self.replaced(call, |_, part| (part == own).then_some(memory))
    }

    /// The cuts of `calls`. There are none unless a hypothesis says of some cut that the tree holds it.
    fn cuts(&mut self, general: &General, calls: &[Term]) -> Vec<Cut> {
        let said = general.varying.iter().find_map(|&formula| match self.view(formula) {
            View::In { set, .. } if self.smt.is_recursive_call(set) => {
                Some((set, self.cut_of(set).filter(|&cut| self.node_named_by(formula) == Some(cut))?))
            }
            _ => None,
        });
        let Some((known_members, known_cut)) = said else { return Vec::new() };
        let places: IndexSet<Term> = calls.iter().filter_map(|&call| self.cut_of(call)).collect();
        let mut cuts = Vec::new();
        for place in places {
            let members = self.replaced_outside_memories(known_members, known_cut, place);
            let mut contexts = calls.to_vec();
            contexts
                .retain(|&call| call != members && self.cut_of(call) == Some(place) && !self.is_traversal_call(call));
            // A formula speaks of the sets.
            contexts.sort_by_key(|&call| self.ty(call) == Term::BOOL);
            cuts.push(Cut { place, reaches: self.is_in(place, members), members, contexts });
        }
        cuts
    }

    fn is_traversal_call(&self, call: Term) -> bool {
        let function = self.callee(call);
        self.theory.functions[function].traversal.as_ref().is_some_and(|traversal| traversal.function == function)
    }

    /// That if the tree holds a link, it holds the record that the link is a field of, or else the one that it points to.
    fn cut_is_in_tree(&mut self, cut: &Cut, whole: &General) -> Option<Term> {
        let (record, excuse) = match self.view(cut.place) {
            View::Field { record, .. } => (record, self.same(cut.place, whole.node())),
            _ if self.start_of(whole.guide) == Some(whole.node()) => return None,
            _ => {
                let held = self.node(Op::Load, &[self.operand(whole.guide, 1), cut.place]);
                let nil = self.nil_like(held);
                (held, self.same(held, nil))
            }
        };
        let is_node = self.membership(whole, record)?;
        let either = self.node(Op::Or, &[excuse, is_node]);
        Some(self.node(Op::Implies, &[cut.reaches, either]))
    }

    /// `wholes` are the calls at `x` of the functions that have no cut.
    fn laws_of_context(&mut self, context: Term, cut: &Cut, wholes: &[Term]) -> Vec<Vec<Term>> {
        let misses = self.negation(cut.reaches);
        if self.ty(context) == Term::BOOL {
            return vec![vec![self.node(Op::Implies, &[misses, context])]];
        }
        let alike: Vec<Term> = wholes.iter().copied().filter(|&whole| self.ty(whole) == self.ty(context)).collect();
        let as_whole = |prover: &mut Self, whole: Term| {
            let is_equal = prover.node(Op::Equal, &[context, whole]);
            prover.node(Op::Implies, &[misses, is_equal])
        };
        let mut laws = vec![alike.iter().map(|&whole| as_whole(self, whole)).collect()];
        if self.op(self.ty(context)) == Op::SetType {
            let start = self.start_of(context).expect("a context follows links");
            let hole = self.replaced_outside_memories(context, start, cut.place);
            let bounded = |prover: &mut Self, whole: Term| {
                let bound = prover.node(Op::Union, &[whole, hole]);
                prover.node(Op::Subset, &[context, bound])
            };
            laws.insert(0, alike.iter().map(|&whole| bounded(self, whole)).collect());
            let holds_hole = self.node(Op::Subset, &[hole, context]);
            laws.push(vec![self.node(Op::Implies, &[cut.reaches, holds_hole])]);
        }
        laws
    }
}
