//! "The postcondition up to `i`": an expression of the contract, with a variable of the loop in the place of a bound.
//!
//! From `forall k :: 0 <= k < n ==> a[k] == v` comes the same with `i` for `n` or for 0, from `Sum(n)` comes `Sum(i)`,
//! and from `Values(x)` comes `Values(p)`.

use indexmap::IndexSet;
use scopecert_ir::{BinaryOp, ExprId, ExprKind, Quantifier, TypeId, UnaryOp, VariableId};

use crate::inference::formulas::Formulas;
use crate::inference::site::Site;

pub struct Variants<'s> {
    site: &'s Site<'s>,
    /// What may take the place of a bound: each changed integer and its successor, and each pointer variable.
    stand_ins: Vec<ExprId>,
    /// In a program, `old(i)` is not the present `i`. This variable is bound to that, and stands for it under `old`.
    snapshot: VariableId,
}

impl<'s> Variants<'s> {
    pub fn new(site: &'s Site<'s>, formulas: &mut Formulas) -> Self {
        let counters = site.changed_of(formulas, TypeId::INT);
        let mut stand_ins = counters.clone();
        stand_ins.extend(counters.into_iter().map(|counter| formulas.plus(counter, 1)));
        stand_ins.extend(site.variables.iter().filter(|&&variable| formulas.module.type_of(variable).is_pointer()));
        Variants { site, stand_ins, snapshot: formulas.bound_variable("m") }
    }

    /// `expr` with one bound replaced, or one variable throughout, or each variable by the one that starts from it.
    pub fn of(&self, formulas: &mut Formulas, expr: ExprId) -> IndexSet<ExprId> {
        let mut found: IndexSet<ExprId> = self.with_one_replaced(formulas, expr, false).into_iter().collect();
        let mut followed = expr;
        for variable in self.site.variables.iter().copied().chain(self.site.inputs.iter().copied()) {
            if !formulas.mentions(expr, variable) {
                continue;
            }
            for stand_in in self.stand_ins_for(formulas, variable) {
                found.insert(self.with_all_replaced(formulas, expr, variable, stand_in));
                if self.site.initial.get(&stand_in) == Some(&variable) && self.site.changed.contains(&stand_in) {
                    followed = formulas.replaced(followed, variable, stand_in);
                }
            }
        }
        found.insert(followed);
        found.retain(|&variant| variant != expr && self.site.can_say(formulas, variant));
        found
    }

    fn stand_ins_for(&self, formulas: &Formulas, bound: ExprId) -> Vec<ExprId> {
        let fits =
            |&stand_in: &ExprId| formulas.ty(stand_in) == formulas.ty(bound) && !formulas.mentions(stand_in, bound);
        self.stand_ins.iter().copied().filter(fits).collect()
    }

    fn with_all_replaced(&self, formulas: &mut Formulas, expr: ExprId, variable: ExprId, stand_in: ExprId) -> ExprId {
        let is_under_old =
            formulas.has(expr, |kind| matches!(*kind, ExprKind::Old(body) if formulas.mentions(body, variable)));
        let is_integer_formula = formulas.ty(variable) == TypeId::INT && formulas.ty(expr) == TypeId::BOOL;
        if !(is_under_old && is_integer_formula && self.site.reading.claim.is_program()) {
            return formulas.replaced(expr, variable, stand_in);
        }
        let snapshot = formulas.variable(self.snapshot);
        let body = formulas.replaced(expr, variable, snapshot);
        let guard = formulas.relation(BinaryOp::Equal, snapshot, stand_in);
        formulas.for_all(self.snapshot, guard, body)
    }

    /// `is_bound` says whether `expr` itself stands where a bound does.
    fn with_one_replaced(&self, formulas: &mut Formulas, expr: ExprId, is_bound: bool) -> Vec<ExprId> {
        let mut found = Vec::new();
        if is_bound && self.site.can_say(formulas, expr) {
            found = self.stand_ins_for(formulas, expr);
        }
        let kind = formulas.kind(expr);
        let is_index = |operand: ExprId| {
            matches!(formulas.module[operand].kind, ExprKind::Variable(_)) && !self.site.can_say(formulas, operand)
        };
        let holds_bounds = match kind {
            ExprKind::Old(_) if self.site.reading.claim.is_program() => return found,
            ExprKind::Call { .. } | ExprKind::Slice { .. } | ExprKind::Binary(BinaryOp::Span, ..) => true,
            ExprKind::Binary(BinaryOp::Less | BinaryOp::AtMost, left, right) => is_index(left) || is_index(right),
            _ => false,
        };
        for (position, operand) in kind.operands().into_iter().enumerate() {
            for variant in self.with_one_replaced(formulas, operand, holds_bounds) {
                let mut changed = kind.clone();
                *changed.operands_mut()[position] = variant;
                found.push(formulas.node(changed, formulas.ty(expr)));
            }
        }
        found
    }

    /// From `forall x :: G ==> B`, the same for those `x` only that the loop is done with. Those are the ones outside a
    /// variant of `G`, as in `x in Nodes(first) and x !in Nodes(p)`, or all but the one that it is at.
    pub fn with_exceptions(&self, formulas: &mut Formulas, formula: ExprId) -> Vec<ExprId> {
        let ExprKind::Quantified { quantifier: Quantifier::Forall, variable, body } = formulas.kind(formula) else {
            return Vec::new();
        };
        let ExprKind::Binary(BinaryOp::Implies, guard, conclusion) = formulas.kind(body) else {
            let quantified = |body| ExprKind::Quantified { quantifier: Quantifier::Forall, variable, body };
            let inner = self.with_exceptions(formulas, body);
            return inner.into_iter().map(|body| formulas.node(quantified(body), TypeId::BOOL)).collect();
        };
        let bound = formulas.variable(variable);
        let mut excepted = Vec::new();
        for current in self.site.changed_of(formulas, formulas.ty(bound)) {
            excepted.push(formulas.relation(BinaryOp::Equal, bound, current));
        }
        if let ExprKind::Binary(BinaryOp::In, ..) = formulas.kind(guard) {
            let present = self.site.reading.at_present(formulas, guard);
            excepted.extend(self.with_one_replaced(formulas, present, false));
        }
        let restricted = |exception| {
            let others = formulas.node(ExprKind::Unary(UnaryOp::Not, exception), TypeId::BOOL);
            let guard = formulas.relation(BinaryOp::And, guard, others);
            formulas.for_all(variable, guard, conclusion)
        };
        excepted.into_iter().map(restricted).collect()
    }

    /// From `forall x :: G ==> ... old(e) ...`, where `e` mentions `x`, the formula `forall x :: G ==> e == old(e)`. Its
    /// variants say that what the loop has yet to come to is as it was.
    pub fn untouched(&self, formulas: &mut Formulas, formula: ExprId) -> Vec<ExprId> {
        let ExprKind::Quantified { quantifier: Quantifier::Forall, variable, body } = formulas.kind(formula) else {
            return Vec::new();
        };
        let ExprKind::Binary(BinaryOp::Implies, guard, conclusion) = formulas.kind(body) else { return Vec::new() };
        let bound = formulas.variable(variable);
        let mut found = Vec::new();
        for earlier in formulas.module.subexpressions(conclusion).collect::<Vec<_>>() {
            if let ExprKind::Old(present) = formulas.kind(earlier)
                && formulas.mentions(present, bound)
            {
                let same = formulas.relation(BinaryOp::Equal, present, earlier);
                found.push(formulas.for_all(variable, guard, same));
            }
        }
        found
    }
}
