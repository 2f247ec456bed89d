//! WHILE-ST, with a variant or without.
//!
//! ```text
//! I ⊢ defined(c)    {I ∧ c} body {I}        I ⊢ defined(c)    I ∧ c ⊢ 0 ≤ v    {I ∧ c ∧ v ≡ n} body {I ∧ v < n}
//! ──────────────────────────────────        ───────────────────────────────────────────────────────────────────
//!    {I} while (c) body {I ∧ ¬c}                           {I} while (c) body {I ∧ ¬c}, total
//! ```
//!
//! `I` is the conjunction of the facts before the loop, what the loop is found to keep, and the user's invariants.

use scopecert_ir::{Branch, ExprId, Loop, Obligation, Statement};
use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;

use super::cut_point::{CutPoint, Part, PartKind};
use super::executor::Executor;
use super::path::{Path, State};
use super::write::Assignment;
use crate::vcgen::discharge::Mode;
use crate::vcgen::origin::Origin;
use crate::vcgen::transitions::{Transition, close};

/// What both rules need of a loop.
struct Round<'t> {
    /// The state in which the body starts: `I ∧ c`, about `now`.
    start: State<'t>,
    /// Where the body must arrive: `I`.
    end: CutPoint,
    /// `I ⊢ defined(c)`
    condition_is_defined: Thm,
}

impl<'t> Executor<'_, 't> {
    /// `waiting` is an assignment that comes first, to a variable that the loop writes too.
    pub fn repeat(&mut self, path: &mut Path<'t>, waiting: Option<Assignment>, repeated: &Loop) {
        let written: Vec<Term> =
            repeated.invariants.iter().map(|&formula| self.about_now(&path.state, formula)).collect();
        self.keep_memory(path);
        let mut implicit = vec![Part { formula: path.state.facts, kind: PartKind::Known }];
        implicit.extend(self.kept_by(&path.state, repeated, &written));

        // The invariant is proved twice, and a failure is reported differently each time.
        let module = self.module();
        let parts = |obligation| {
            let own = written.iter().zip(&repeated.invariants).map(|(&formula, &expr)| Part {
                formula,
                kind: PartKind::Written(Origin::of(module, obligation, expr)),
            });
            implicit.iter().copied().chain(own).collect()
        };
        let entry = self.cut_point(parts(Obligation::InvariantOnEntry));
        let end = self.cut_point(parts(Obligation::InvariantKept));
        self.reach(path, waiting, &entry);
        path.state.said.extend(written);

        let head = State { memory: Term::NOW, facts: entry.formula, instances: Vec::new(), ..path.state.clone() };
        let condition_is_defined = self.condition_is_safe(&head, repeated.condition);
        let facts = self.node(Op::And, &[entry.formula, self.code(repeated.condition)]);
        let round = Round { start: State { facts, ..head }, end, condition_is_defined };

        self.discharger.branches.push(Branch { condition: module[repeated.condition].span, holds: true });
        let triple = match self.usable_variant(repeated) {
            Some(variant) => self.total_loop(round, repeated, variant),
            None => self.partial_loop(round, repeated),
        };
        self.discharger.branches.pop();

        path.transitions.push(Transition::Triple(triple));
        let post = self.proof().triple(triple).post;
        self.restart_from(path, post);
    }

    /// The loop's variant, if the total rule can use it: that rule needs a body that ends. A loop that is claimed to
    /// end and has no variant is reported.
    fn usable_variant(&mut self, repeated: &Loop) -> Option<ExprId> {
        let variant = repeated.variant.stated().first().copied();
        if variant.is_none() && self.discharger.mode != Mode::Skip && self.claim.total() == Some(true) {
            self.discharger.give_up(Origin::at(Obligation::VariantDecreases, self.module()[repeated.condition].span));
        }
        let mut inner_loops = Statement::nested(&repeated.body).filter_map(Statement::as_loop);
        variant.filter(|_| inner_loops.all(|inner| !inner.variant.stated().is_empty()))
    }

    fn partial_loop(&mut self, round: Round<'t>, repeated: &Loop) -> Thm {
        let operands = [round.end.formula, self.code(repeated.condition)];
        let body = self.body(round.start.facts, round.start, &repeated.body, &round.end);
        self.proof().step(Rule::While, &[], &operands, &[round.condition_is_defined, body])
    }

    fn total_loop(&mut self, round: Round<'t>, repeated: &Loop, written: ExprId) -> Thm {
        let Round { start, mut end, condition_is_defined } = round;
        let span = self.module()[written].span;
        let invariant = end.formula;
        let variant = self.about_now(&start, written);
        // The `n` of the rule: the variant's value when the round starts.
        let before = self.new_name(Term::INT);

        let zero = self.number(0);
        let bounded = self.node(Op::AtMost, &[zero, variant]);
        let context = self.context(&start);
        let thm = self.discharger.discharge(&context, bounded, Origin::at(Obligation::VariantNotNegative, span));
        let is_bounded = self.conclude(&start, bounded, &[thm]);

        let named = self.same(variant, before);
        let smaller = self.node(Op::Less, &[variant, before]);
        end.parts
            .push(Part { formula: smaller, kind: PartKind::Written(Origin::at(Obligation::VariantDecreases, span)) });
        end.formula = self.node(Op::And, &[invariant, smaller]);
        let pre = self.node(Op::And, &[start.facts, named]);
        let body = self.body(pre, start, &repeated.body, &end);

        let operands = [invariant, self.code(repeated.condition), variant, before];
        self.proof().step(Rule::WhileTotal, &[], &operands, &[condition_is_defined, is_bounded, body])
    }

    /// `{pre} block {end}`
    fn body(&mut self, pre: Term, state: State<'t>, block: &[Statement], end: &CutPoint) -> Thm {
        let mut path = Path::starting_at(state);
        self.restart_from(&mut path, pre);
        self.block(block, &mut path, Some(end));
        close(self.proof(), path.transitions, end.formula)
    }
}
