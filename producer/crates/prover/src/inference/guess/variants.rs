//! "The postcondition up to `i`": an expression of the contract, with a variable of the loop in the place of a bound.
//!
//! From `forall k :: 0 <= k < n ==> a[k] == v` comes the same with `i` for `n` or for 0, from `Sum(n)` comes `Sum(i)`,
//! and from `Values(x)` comes `Values(p)`.

use indexmap::IndexSet;
use scopecert_ir::{BinaryOp, ExprId, ExprKind, Quantifier, TypeId, VariableId};

use crate::inference::formulas::Formulas;
use crate::inference::site::Site;

pub struct Variants<'s> {
    site: &'s Site<'s>,
    /// What may take the place of a bound: each counter and its successor, and each pointer variable.
    stand_ins: Vec<ExprId>,
    /// In a program, `old(i)` is not the present `i`. This variable is bound to that, and stands for it under `old`.
    snapshot: VariableId,
}

impl<'s> Variants<'s> {
    pub fn new(site: &'s Site<'s>, formulas: &mut Formulas) -> Self {
        let mut stand_ins = site.counters.clone();
        stand_ins.extend(site.counters.iter().map(|&counter| formulas.plus(counter, 1)));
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
            }
            let starts_from_it = |follower: &&ExprId| self.site.initial.get(*follower) == Some(&variable);
            if let Some(&follower) = self.site.changed.iter().find(starts_from_it) {
                followed = formulas.replaced(followed, variable, follower);
            }
            // What is left of a count, as in `Dropped(Values(p), n - i)`.
            for &gap in self.site.gaps.iter().filter(|_| formulas.ty(expr) != TypeId::BOOL).collect::<Vec<_>>() {
                if formulas.kind(gap).operands().first() == Some(&variable) {
                    found.insert(formulas.replaced(expr, variable, gap));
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

    /// From `forall x, y :: G ==> B`, the same for those values only that the loop is done with.
    pub fn restricted(&self, formulas: &mut Formulas, formula: ExprId) -> Vec<ExprId> {
        self.restricted_within(formulas, formula, &mut Vec::new())
    }

    /// `bound` has the variables of the `forall`s around `formula`.
    fn restricted_within(&self, formulas: &mut Formulas, formula: ExprId, bound: &mut Vec<ExprId>) -> Vec<ExprId> {
        match formulas.kind(formula) {
            ExprKind::Quantified { quantifier: quantifier @ Quantifier::Forall, variable, body } => {
                bound.push(formulas.variable(variable));
                let bodies = self.restricted_within(formulas, body, bound);
                let quantified =
                    |body| formulas.node(ExprKind::Quantified { quantifier, variable, body }, TypeId::BOOL);
                bodies.into_iter().map(quantified).collect()
            }
            ExprKind::Binary(BinaryOp::Implies, guard, conclusion) if !bound.is_empty() => {
                let restrictions = self.restrictions(formulas, guard, bound);
                let restricted = |restriction| {
                    let guard = formulas.relation(BinaryOp::And, guard, restriction);
                    formulas.relation(BinaryOp::Implies, guard, conclusion)
                };
                restrictions.into_iter().map(restricted).collect()
            }
            _ => Vec::new(),
        }
    }

    /// For a `guard` `x in Nodes(first)`, that is `x !in Nodes(p)`. Of two indices, one is not the counter or is below
    /// it. A single index needs neither: the ranges cover it.
    fn restrictions(&self, formulas: &mut Formulas, guard: ExprId, bound: &[ExprId]) -> Vec<ExprId> {
        let mut excluded = Vec::new();
        if let ExprKind::Binary(BinaryOp::In, ..) = formulas.kind(guard) {
            let present = self.site.reading.at_present(formulas, guard);
            excluded = self.with_one_replaced(formulas, present, false);
        }
        if bound.len() > 1 && bound.iter().all(|&index| formulas.ty(index) == TypeId::INT) {
            for &counter in &self.site.counters {
                excluded.extend(bound.iter().map(|&index| formulas.relation(BinaryOp::Equal, index, counter)));
                excluded.push(formulas.relation(BinaryOp::AtMost, counter, bound[0]));
            }
        }
        excluded.into_iter().map(|formula| formulas.not(formula)).collect()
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
