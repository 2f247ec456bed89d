//! The integers that say how far a loop has come.

use scopecert_ir::{BinaryOp, ExprId, ExprKind, Statement, TypeId};

use super::effects::{Writes, assignment};
use super::formulas::Formulas;
use super::reading::leaves;
use super::site::Site;

/// The indices and the divisors in `expr`.
pub fn indices(formulas: &Formulas, expr: ExprId) -> Vec<ExprId> {
    let index = |part: ExprId| match formulas.module[part].kind {
        ExprKind::Element { index, .. } | ExprKind::Binary(BinaryOp::Shift | BinaryOp::Remainder, _, index) => {
            Some(index)
        }
        _ => None,
    };
    formulas.module.subexpressions(expr).filter_map(index).collect()
}

/// The site's variables that some loop assigns, and that are more than accumulators. They stand in the condition of a
/// loop or in an index, or go up or down by one.
pub fn counters(site: &Site, formulas: &mut Formulas) -> Vec<ExprId> {
    let reading = site.reading;
    let mut telling = Vec::new();
    for repeated in reading.claim.loops() {
        telling.push(reading.read(formulas, repeated.condition));
        for statement in repeated.statements() {
            for expr in Statement::expressions(statement) {
                let expr = reading.read(formulas, expr);
                telling.extend(indices(formulas, expr));
            }
            if let Some((name, Some(value))) = assignment(reading.source, statement)
                && let Some(variable) = reading.value_of(formulas, name).filter(|&one| formulas.ty(one) == TypeId::INT)
            {
                let value = reading.read(formulas, value);
                let steps = [1, -1].map(|step| formulas.plus(variable, step));
                telling.extend(steps.into_iter().filter(|&step| formulas.mentions(value, step)));
            }
        }
    }
    let in_loops = Writes::of(reading.source, reading.claim.loops().flat_map(|repeated| repeated.statements()));
    let mut counters = site.variables.clone();
    counters.retain(|&variable| {
        formulas.ty(variable) == TypeId::INT
            && in_loops.may_change(&formulas.module, variable)
            && telling.iter().any(|&expr| formulas.mentions(expr, variable))
    });
    counters.sort_by_key(|counter| !site.changed.contains(counter));
    counters
}

/// How far each comparison in the loop's condition is from failing.
pub fn gaps(site: &Site, formulas: &mut Formulas) -> Vec<ExprId> {
    let mut gaps = Vec::new();
    for atom in leaves(formulas, site.condition) {
        match formulas.kind(atom) {
            ExprKind::Binary(BinaryOp::Less | BinaryOp::AtMost, low, high) => gaps.push(formulas.difference(high, low)),
            ExprKind::Binary(BinaryOp::Equal, left, right) if formulas.ty(left) == TypeId::INT => {
                gaps.extend([formulas.difference(right, left), formulas.difference(left, right)]);
            }
            _ => {}
        }
    }
    gaps.retain(|&gap| site.can_say(formulas, gap));
    gaps
}
