//! The claim with more hints in its loops: as a module to prove, and as text to paste.

use scopecert_base::inferred::InferredClause;
use scopecert_ir::{ClaimId, ClaimKind, ExprId, IndexVec, Loop, Statement, StatementKind, Variant};
use scopecert_logic::Lowered;

use super::formulas::Formulas;
use super::print::Printer;
use crate::tactics::theory::Theory;

/// What one loop gets besides its written hints.
pub struct LoopHints {
    pub invariants: Vec<ExprId>,
    pub measure: Option<Vec<ExprId>>,
}

pub struct Revision<'t> {
    pub theory: &'t Theory<'t>,
    pub id: ClaimId,
    /// Which lemmas have been found to have no proof.
    pub failed: &'t IndexVec<ClaimId, bool>,
    pub formulas: Formulas,
}

impl Revision<'_> {
    /// The module in which the claim's loops, in the order of the source, have these hints too. Each stands at the
    /// condition of its loop.
    pub fn lowered(&mut self, hints: &[LoopHints]) -> Option<Lowered> {
        let formulas = &mut self.formulas;
        let mut claim = formulas.module[self.id].clone();
        let body = match &mut claim.kind {
            ClaimKind::Program { body } => body,
            ClaimKind::Procedure(procedure) => procedure.body.as_mut()?,
            ClaimKind::Axiom { .. } | ClaimKind::Lemma { .. } => return None,
        };
        let mut hints = hints.iter();
        for_each_loop(body, &mut |repeated| {
            let Some(LoopHints { invariants, measure }) = hints.next() else { return };
            let span = formulas.module[repeated.condition].span;
            repeated.invariants.extend(invariants.iter().map(|&formula| formulas.planted(formula, span)));
            if let Some(measure) = measure {
                repeated.variant = Variant::Stated(measure.iter().map(|&item| formulas.planted(item, span)).collect());
            }
        });
        let mut module = formulas.module.clone();
        module.claims[self.id] = claim;
        self.theory.lowered.revised(module, self.id, self.theory.terms.clone())
    }

    pub fn printer(&self) -> Printer<'_> {
        let source = &self.theory.lowered.module;
        Printer::new(source, &self.formulas.module, &source[self.id])
    }

    pub fn clauses(&self, hints: &[LoopHints]) -> Vec<InferredClause> {
        let mut printer = self.printer();
        let mut clauses = Vec::new();
        for (loop_number, LoopHints { invariants, measure }) in (1..).zip(hints) {
            for &formula in invariants {
                clauses.push(InferredClause { loop_number, text: format!("invariant {};", printer.print(formula)) });
            }
            if let Some(measure) = measure {
                let items: Vec<String> = measure.iter().map(|&item| printer.print(item)).collect();
                clauses.push(InferredClause { loop_number, text: format!("decreases {};", items.join(", ")) });
            }
        }
        clauses
    }
}

fn for_each_loop(block: &mut [Statement], visit: &mut dyn FnMut(&mut Loop)) {
    for statement in block {
        match &mut statement.kind {
            StatementKind::If { then, otherwise, .. } => {
                for_each_loop(then, visit);
                for_each_loop(otherwise, visit);
            }
            StatementKind::While(repeated) => {
                visit(repeated);
                for_each_loop(&mut repeated.body, visit);
            }
            StatementKind::Block(named) => for_each_loop(&mut named.body, visit),
            _ => {}
        }
    }
}
