//! The statements of [`FoldFact::Each`](super::FoldFact::Each) and [`FoldFact::Uniform`](super::FoldFact::Uniform),
//! which go from a fold to each of its turns and back. With `t(j)` for what the turn at `j` gives, and `f` for the fold:
//!
//! | The turns are joined by | `Each` | `Uniform` |
//! | --- | --- | --- |
//! | `&&` | `f ⊢ forall j :: t(j)` | `forall j :: t(j) ⊢ f` |
//! | `\|\|` | `not f ⊢ forall j :: not t(j)` | `forall j :: not t(j) ⊢ not f` |
//! | `union` | `⊢ forall j :: t(j) subset f` | `forall j :: value !in t(j), value in f ⊢ false` |
//! | The greater | `⊢ forall j :: t(j) <= f` | `forall j :: t(j) != f ⊢ false` |
//! | `+` | `⊢ forall j :: t(j) <= f`, if none is negative | `forall j :: t(j) == value ⊢ f == turns * value` |

use scopecert_kernel::internals::{Op, Term};

use super::builder::{Clauses, StatementBuilder};
use crate::build::Build;
use crate::fold::{Fold, Join};
use crate::variables::placeholder;

impl StatementBuilder<'_> {
    /// `term`, which speaks of the counter, in the turn at the index that `in_all_turns` binds.
    pub(super) fn in_any_turn(&mut self, fold: &Fold, term: Term) -> Term {
        let index = placeholder(self.terms, Term::INT, 0);
        let turn = fold.turn_at(self.terms, index);
        fold.in_turn(self.terms, term, turn)
    }

    /// That `formula` holds at the index of each turn that reads.
    pub(super) fn in_all_turns(&mut self, fold: &Fold, formula: Term) -> Term {
        let index = placeholder(self.terms, Term::INT, 0);
        let turn = fold.turn_at(self.terms, index);
        let is_read = fold.reads_in(self.terms, turn);
        self.wherever(&[index], is_read, formula)
    }

    /// That the fold is defined, and does not start beyond its limit.
    fn is_proper(&mut self, fold: &Fold) -> Vec<Term> {
        vec![self.call_is_defined, fold.in_order(self.terms, Op::AtMost, fold.counter, fold.limit)]
    }

    pub(super) fn fold_covers_each_turn(&mut self, fold: &Fold, is_least: bool) -> Option<Clauses> {
        let (join, turn) = fold.join?;
        let turn = self.in_any_turn(fold, turn);
        let sides = if is_least { [self.call, turn] } else { [turn, self.call] };
        let (requires, covered) = match join {
            Join::All => (vec![self.call], turn),
            Join::Any => (vec![self.terms.negation(self.call)], self.terms.negation(turn)),
            Join::Union => (vec![self.call_is_defined], self.terms.node(Op::Subset, &sides)),
            Join::Extreme => (self.is_proper(fold), self.terms.node(Op::AtMost, &sides)),
            Join::Sum => (self.only_gains(fold)?, self.terms.node(Op::AtMost, &sides)),
        };
        Some(Clauses::new(requires, self.in_all_turns(fold, covered)))
    }

    pub(super) fn fold_of_uniform_turns(&mut self, fold: &Fold) -> Option<Clauses> {
        let (join, turn) = fold.join?;
        let turn = self.in_any_turn(fold, turn);
        let (mut requires, of_turn, conclusion) = match join {
            Join::All => (Vec::new(), turn, self.call),
            Join::Any => (Vec::new(), self.terms.negation(turn), self.terms.negation(self.call)),
            Join::Union => {
                let value = self.add_parameter("value", self.terms.operand(self.terms.ty(turn), 0));
                let is_in_turn = self.is_in(value, turn);
                (vec![self.is_in(value, self.call)], self.terms.negation(is_in_turn), Term::FALSE)
            }
            Join::Extreme => (self.is_proper(fold), self.terms.differ(turn, self.call), Term::FALSE),
            Join::Sum => {
                let value = self.add_parameter("value", Term::INT);
                let turns = fold.distance(self.terms, fold.counter, fold.limit);
                let total = self.terms.node(Op::Multiply, &[turns, value]);
                (self.is_proper(fold), self.terms.same(turn, value), self.terms.same(self.call, total))
            }
        };
        requires.push(self.in_all_turns(fold, of_turn));
        Some(Clauses::new(requires, conclusion))
    }
}
