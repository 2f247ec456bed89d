//! What can be said at the head of each loop: which variables matter there, and which of them it changes.

use indexmap::IndexMap;
use scopecert_ir::{ExprId, ExprKind, Loop, Module, VariableId};

use super::effects::Writes;
use super::formulas::Formulas;
use super::reading::Reading;

/// The head of one loop. Its expressions are those of [`Formulas`].
pub struct Site<'m> {
    pub reading: &'m Reading<'m>,
    pub repeated: &'m Loop,
    pub condition: ExprId,
    pub(super) writes: Writes,
    /// The parameters, locals and ghosts that are in scope.
    pub(super) locals: Vec<VariableId>,
    /// The values of the variables that are in scope and live.
    pub variables: Vec<ExprId>,
    /// Those of them that the loop assigns. The ones in its condition come first.
    pub changed: Vec<ExprId>,
    /// The integers among them that count the rounds of some loop, or are indices in it. The changed ones come first.
    pub counters: Vec<ExprId>,
    /// How far the comparisons in the loop's condition are from failing: `n - i` for `i < n`.
    pub gaps: Vec<ExprId>,
    /// The values on entry of the variables that the claim reads and later assigns.
    pub inputs: Vec<ExprId>,
    /// What was last assigned to a variable before the loop.
    pub initial: IndexMap<ExprId, ExprId>,
}

impl Site<'_> {
    /// Whether the loop may change the value of `expr`. What it cannot change needs no invariant.
    pub fn varies(&self, formulas: &Formulas, expr: ExprId) -> bool {
        self.writes.may_change(&formulas.module, expr)
    }

    /// Whether a clause of the loop could have `expr`.
    pub fn can_say(&self, formulas: &Formulas, expr: ExprId) -> bool {
        self.can_say_within(&formulas.module, expr, &mut Vec::new(), false)
    }

    fn can_say_within(&self, module: &Module, expr: ExprId, bound: &mut Vec<VariableId>, is_in_old: bool) -> bool {
        let reading = self.reading;
        match module[expr].kind {
            ExprKind::Variable(variable) => bound.contains(&variable) || reading.claim.parameters.contains(&variable),
            // Inside `old`, the name of a parameter stands for its value on entry.
            ExprKind::Local(local) if is_in_old && reading.is_local_parameter(local) => !reading.writes.assigns(local),
            ExprKind::Local(local) => self.locals.contains(&local),
            ExprKind::Address(global) => self
                .locals
                .iter()
                .chain(&reading.claim.parameters)
                .all(|&other| module[other].name != module[global].name),
            ExprKind::Map(_) | ExprKind::At { .. } | ExprKind::InMemory { .. } | ExprKind::After { .. } => false,
            ExprKind::ChangesOnly { .. } | ExprKind::Comprehension { .. } => false,
            ExprKind::Old(body) => self.can_say_within(module, body, bound, true),
            ExprKind::Quantified { variable, body, .. } => {
                bound.push(variable);
                let can_say = self.can_say_within(module, body, bound, is_in_old);
                bound.pop();
                can_say
            }
            ref kind => {
                kind.operands().into_iter().all(|operand| self.can_say_within(module, operand, bound, is_in_old))
            }
        }
    }
}
