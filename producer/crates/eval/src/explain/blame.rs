//! Descends into a formula that fails, for as long as one part alone is to blame.
//!
//! Under a negation a part fails by being true, so each step carries the value that was `wanted` of it.

use scopecert_ir::{BinaryOp, ExprId, ExprKind, Quantifier, UnaryOp};

use super::explainer::Explainer;
use crate::counterexample::Frame;
use crate::interpret::{Arm, Conditional, Env, Quantified};
use crate::machine::Callee;
use crate::truth::Truth;
use crate::value::NoValue;

/// A part of a formula that is not what it should be.
struct Culprit {
    formula: ExprId,
    wanted: bool,
}

fn verdict(truth: Truth) -> &'static str {
    match truth {
        Truth::TRUE => "is true",
        Truth::FALSE => "is false",
        Truth::UNDEFINED => Frame::UNDEFINED,
        _ => "is not true",
    }
}

impl Explainer<'_, '_> {
    /// Explains why `formula` does not have the value that is `wanted`.
    pub fn blame(&mut self, formula: ExprId, wanted: bool, env: Env) {
        let truth = self.machine.truth(formula, env);
        self.narrow_to(self.span(formula), verdict(truth));
        if let Some(culprit) = self.culprit(formula, truth, wanted, env) {
            return self.blame(culprit.formula, culprit.wanted, env);
        }
        match *self.kind(formula) {
            ExprKind::Unary(UnaryOp::Not, negated) => self.explain_whole(negated, truth, env),
            // One instance is to blame if a `forall` is not true, or an `exists` is not false.
            ExprKind::Quantified { quantifier, variable, body } if wanted == (quantifier == Quantifier::Forall) => {
                let quantified = Quantified { formula, quantifier, variable, body };
                self.enter_instance(quantified, env, |this, env| this.blame(body, wanted, env));
            }
            ExprKind::Old(body)
            | ExprKind::At { body, .. }
            | ExprKind::InMemory { body, .. }
            | ExprKind::After { body, .. } => {
                let inner = self.machine.env_inside(formula, env);
                if truth == Truth::UNDEFINED && inner.memory == Err(NoValue::Undefined) {
                    self.explain_whole(formula, truth, env);
                } else {
                    self.blame(body, wanted, inner);
                }
            }
            ExprKind::Call { function, ref arguments }
                if (truth != Truth::UNDEFINED || self.machine.module[function].is_predicate)
                    && !self.machine.module.is_built_in(self.machine.module[function].span) =>
            {
                match self.machine.prepare_call(Callee::Function(function), arguments, env) {
                    Ok(call) => self.enter_call(formula, call, env, |this, body, env| this.blame(body, wanted, env)),
                    Err(_) => self.explain_whole(formula, truth, env),
                }
            }
            _ => self.explain_whole(formula, truth, env),
        }
    }

    /// The operand of a connective that alone keeps it from being as `wanted`, if there is one.
    fn culprit(&mut self, formula: ExprId, truth: Truth, wanted: bool, env: Env) -> Option<Culprit> {
        if let Some(conditional) = Conditional::of(self.kind(formula)) {
            return self.culprit_of_conditional(conditional, truth, wanted, env);
        }
        match (self.kind(formula), wanted) {
            (&ExprKind::Unary(UnaryOp::Not, negated), _) => match self.kind(negated) {
                // `a != b` and `a !in b` read as one comparison.
                ExprKind::Binary(BinaryOp::Equal | BinaryOp::In, ..) => None,
                // No one value is to blame when `not forall` fails.
                ExprKind::Quantified { quantifier: Quantifier::Forall, .. } if wanted => None,
                _ => Some(Culprit { formula: negated, wanted: !wanted }),
            },
            (&ExprKind::Binary(BinaryOp::And, left, right), true)
            | (&ExprKind::Binary(BinaryOp::Or, left, right), false) => {
                let formula = if self.cannot_be(left, wanted, env) { left } else { right };
                Some(Culprit { formula, wanted })
            }
            (&ExprKind::Binary(BinaryOp::Implies, premise, conclusion), _) => match self.machine.truth(premise, env) {
                Truth::FALSE | Truth::UNDEFINED if !wanted => Some(Culprit { formula: premise, wanted: true }),
                Truth::TRUE => Some(Culprit { formula: conclusion, wanted }),
                _ => None,
            },
            _ => None,
        }
    }

    fn cannot_be(&mut self, formula: ExprId, value: bool, env: Env) -> bool {
        !self.machine.truth(formula, env).may_be(Truth::from_bool(value))
    }

    /// The arm that is taken is to blame. If that is a constant, the condition is, since it should have taken the
    /// other.
    fn culprit_of_conditional(&mut self, parts: Conditional, truth: Truth, wanted: bool, env: Env) -> Option<Culprit> {
        let holds = match self.machine.truth(parts.condition, env) {
            Truth::TRUE => true,
            Truth::FALSE => false,
            _ => return Some(Culprit { formula: parts.condition, wanted: true }),
        };
        let arm = match if holds { parts.then } else { parts.otherwise } {
            Arm::Written(arm) if !matches!(self.kind(arm), ExprKind::Bool(_)) => arm,
            _ => return Some(Culprit { formula: parts.condition, wanted: !holds }),
        };
        // When `a || b` is false, neither side is to blame alone. But if `b` is a conditional too, then `a` is usually
        // a guard, as in `p == nil || (p->val > 0 && Positive(p->next))`.
        let is_disjunction = match parts.then {
            Arm::Written(then) => matches!(self.kind(then), ExprKind::Bool(true)),
            Arm::Implied(value) => value,
        };
        if is_disjunction && truth == Truth::FALSE && Conditional::of(self.kind(arm)).is_none() {
            return None;
        }
        Some(Culprit { formula: arm, wanted })
    }

    /// Explains a formula of which no part alone is to blame: by why it is undefined, or by the values of its operands.
    fn explain_whole(&mut self, formula: ExprId, truth: Truth, env: Env) {
        self.note_reads(formula, env);
        if truth == Truth::UNDEFINED {
            return self.find_cause(formula, env);
        }
        match self.kind(formula) {
            &ExprKind::Unary(UnaryOp::Defined, operand) if self.is_undefined(operand, env) => {
                self.find_cause(operand, env);
            }
            ExprKind::Quantified { .. } => {}
            &ExprKind::Binary(BinaryOp::Equal, now, before)
                if self.explain_assigned_local(formula, now, before, env) => {}
            ExprKind::ChangesOnly { .. } => self.explain_change(formula, env),
            &ExprKind::Unary(op @ (UnaryOp::Valid | UnaryOp::Freeable | UnaryOp::Fresh), pointers) => {
                self.show_operand(pointers, env);
                self.explain_liveness(op, pointers, env);
            }
            // The source writes the address of a read as the place itself, so showing its value would mislead.
            &ExprKind::Load(address) => self.show_atoms(address, env),
            kind => {
                for operand in kind.operands() {
                    self.show_operand(operand, env);
                }
            }
        }
    }
}
