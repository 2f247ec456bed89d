//! The loops that may free an object and then get its address back, and what `changes_only` means in their invariants.
//!
//! The logic tells objects apart by their addresses alone. To it, an object that one round frees and a later round
//! allocates again is valid both before the loop and now, and has changed. Any callee may allocate, so no loop that
//! frees through a callee could keep a `changes_only`. There it therefore leaves out what the procedure may free, as a
//! `modifies` does.

use scopecert_ir::{Callee, ExprId, ExprKind, Loop, Statement, StatementKind};

use super::checker::Checker;

impl Checker<'_> {
    /// Marks each `changes_only` that needs it, in the invariants of the loops in the `body` of a procedure.
    pub fn allow_for_reuse(&mut self, body: &[Statement]) {
        let loops = Statement::nested(body).filter_map(Statement::as_loop);
        let invariants = loops.filter(|repeated| self.may_reuse(repeated)).flat_map(|repeated| &repeated.invariants);
        let parts: Vec<ExprId> = invariants.flat_map(|&invariant| self.module.subexpressions(invariant)).collect();
        for part in parts {
            if let ExprKind::ChangesOnly { exempts_freeable, .. } = &mut self.module.exprs[part].kind {
                *exempts_freeable = true;
            }
        }
    }

    /// Whether the loop may allocate, and may free an object other than one that it has just put in a local itself.
    fn may_reuse(&self, repeated: &Loop) -> bool {
        let mut made = Vec::new();
        let mut allocates = false;
        let mut frees = false;
        for statement in repeated.statements() {
            match statement.kind {
                StatementKind::Call { callee: Callee::Alloc(_), result, .. } => {
                    allocates = true;
                    made.extend(result);
                }
                StatementKind::Call { callee: Callee::Free, ref arguments, .. } => {
                    frees |= !matches!(self.module[arguments[0]].kind, ExprKind::Local(local) if made.contains(&local));
                }
                StatementKind::Call { callee: Callee::Procedure(callee), result, .. } => {
                    allocates = true;
                    frees |= self.module[callee].procedure().is_some_and(|callee| !callee.frees.is_empty());
                    made.retain(|&local| Some(local) != result);
                }
                StatementKind::SetLocal { variable, .. } => made.retain(|&local| local != variable),
                _ => {}
            }
        }
        allocates && frees
    }
}
