//! Finds the expressions at whose values a quantifier is worth trying.
//!
//! In `forall k: int :: lo <= k and k < n ==> a[k] > 0`, the truth of the body is likely to change near `lo`, `n` and
//! `0`. Those are its *anchors*: the largest parts of the body that can be evaluated without a value for `k`.

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_ir::{ExprId, ExprKind, LabelId, Module, Type, TypeId, VariableId};

use super::survey::Survey;
use crate::config::MOST_ANCHOR_VISITS;

#[derive(Clone, Copy)]
pub struct Anchor {
    pub expr: ExprId,
    pub memory: AnchorMemory,
}

/// The memory in which the body reads an anchor.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum AnchorMemory {
    /// That of the quantifier.
    Same,
    Old,
    Label(LabelId),
    Parameter(VariableId),
}

/// The anchors of each quantifier that the claim reaches.
pub fn find(module: &Module, reached: &Survey) -> FxHashMap<ExprId, Vec<Anchor>> {
    let mut anchors = FxHashMap::default();
    if reached.bound_variables.is_empty() {
        return anchors;
    }
    let is_bound = |kind: &ExprKind| matches!(kind, ExprKind::Variable(name) if reached.bound_variables.contains(name));
    let open = reached.containing(module, is_bound);
    for &expr in &reached.expressions {
        if let ExprKind::Quantified { variable, body, .. } = module[expr].kind {
            anchors.insert(expr, anchors_in(module, variable, body, &open));
        }
    }
    anchors
}

/// The anchors for `variable` in `body`, from left to right. `open` has the expressions that mention a bound variable.
fn anchors_in(module: &Module, variable: VariableId, body: ExprId, open: &FxHashSet<ExprId>) -> Vec<Anchor> {
    let mut anchors = Vec::new();
    // Of the parts that are written alike, one is enough.
    let mut written = FxHashSet::default();
    // These have no value when the quantifier is sampled. The variables of the quantifiers around it do.
    let mut unassigned = vec![variable];
    let mut pending = vec![Anchor { expr: body, memory: AnchorMemory::Same }];
    for _ in 0..MOST_ANCHOR_VISITS {
        let Some(part) = pending.pop() else { break };
        let expr = &module[part.expr];
        let has_value = match expr.kind {
            ExprKind::Variable(name) => !unassigned.contains(&name),
            _ => !open.contains(&part.expr),
        };
        if has_value && expr.ty != TypeId::BOOL {
            let is_useful = gives_samples(module, expr.ty, module[variable].ty);
            if is_useful && written.insert((module.text(expr.span), expr.ty, part.memory)) {
                anchors.push(part);
            }
            continue;
        }
        unassigned.extend(expr.kind.bound_variables());
        let memory = match expr.kind {
            ExprKind::Old(_) => AnchorMemory::Old,
            ExprKind::InMemory { memory, .. } => AnchorMemory::Parameter(memory),
            ExprKind::At { label, .. } => AnchorMemory::Label(label),
            _ => part.memory,
        };
        pending.extend(expr.kind.operands().into_iter().rev().map(|operand| Anchor { expr: operand, memory }));
    }
    anchors
}

/// Whether a value of type `ty` gives values of type `wanted`: itself, its members, or the length of a sequence.
fn gives_samples(module: &Module, ty: TypeId, wanted: TypeId) -> bool {
    match module[ty] {
        _ if ty == wanted => true,
        Type::Seq(_) if wanted == TypeId::INT => true,
        Type::Set(member) | Type::Seq(member) | Type::Map { key: member, .. } => gives_samples(module, member, wanted),
        _ => false,
    }
}
