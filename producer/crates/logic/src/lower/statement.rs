//! Claims, with their statements and hints.

use scopecert_base::source::Span;
use scopecert_ir::{Claim, ClaimId, ClaimKind, ExprId, ExprKind, Hint, IndexVec, Quantifier, Statement, StatementKind};
use scopecert_kernel::internals::{self as kernel, Op, Program, Role, Term};

use super::lowered::LoweredClaim;
use super::lowering::{Lowering, Refusable};

impl Lowering<'_> {
    pub fn claims(&mut self) -> Refusable<IndexVec<ClaimId, LoweredClaim>> {
        self.module.claims.iter().map(|claim| self.claim(claim)).collect()
    }

    fn claim(&mut self, claim: &Claim) -> Refusable<LoweredClaim> {
        self.enter(&claim.parameters)?;
        let mut statement = kernel::Statement {
            parameters: self.parameter_types(&claim.parameters),
            requires: self.specifications(&claim.requires)?,
            ensures: self.specifications(&claim.ensures)?,
            program: None,
        };
        for trigger in claim.triggers() {
            self.specifications(trigger)?;
        }
        match &claim.kind {
            ClaimKind::Axiom { .. } => {}
            ClaimKind::Lemma { induction, hints, .. } => {
                self.specifications(induction.as_slice())?;
                for hint in hints {
                    self.hint(hint)?;
                }
            }
            ClaimKind::Program { body } => {
                let code = self.block(body, claim.span)?;
                statement.program = Some(Program { code, total: claim.total() == Some(true) });
            }
        }
        // This is the check that the kernel will make of the statement in a certificate.
        self.attempt(claim.span, |terms| statement.goal(terms))?;

        let role = match claim.kind {
            ClaimKind::Axiom { .. } => Role::Assumed,
            _ if claim.imported => Role::Imported,
            _ => Role::Claim,
        };
        let names = self.names(&claim.parameters, &[&claim.requires[..], &claim.ensures].concat());
        Ok(LoweredClaim { statement, role, names })
    }

    /// The kernel's program for a block. Hints leave no trace in it, an empty block is `skip`, and `;` nests to the
    /// right.
    fn block(&mut self, block: &[Statement], span: Span) -> Refusable<Term> {
        let mut programs = Vec::new();
        for statement in block {
            programs.extend(self.statement(statement)?);
        }
        let Some(mut rest) = programs.pop() else { return self.node(Op::Skip, &[], span) };
        while let Some(first) = programs.pop() {
            rest = self.node(Op::Sequence, &[first, rest], span)?;
        }
        Ok(rest)
    }

    /// Lowers every expression of a statement. Returns its program, unless it only serves the proof.
    fn statement(&mut self, statement: &Statement) -> Refusable<Option<Term>> {
        let span = statement.span;
        let (op, operands) = match &statement.kind {
            StatementKind::Skip => (Op::Skip, vec![]),
            StatementKind::Assign { address, value, .. } => {
                (Op::Assign, vec![self.expr(*address)?, self.expr(*value)?])
            }
            StatementKind::Alloc { address, .. } => (Op::Alloc, vec![self.expr(*address)?]),
            StatementKind::If { condition, then, otherwise } => {
                (Op::Branch, vec![self.expr(*condition)?, self.block(then, span)?, self.block(otherwise, span)?])
            }
            StatementKind::While(repeated) => {
                let condition = self.expr(repeated.condition)?;
                self.specifications(&repeated.invariants)?;
                self.specifications(repeated.variant.stated().as_slice())?;
                (Op::While, vec![condition, self.block(&repeated.body, span)?])
            }
            StatementKind::Hint(hint) => return self.hint(hint).map(|()| None),
            StatementKind::AssertOnly(formula) => return self.specification(*formula).map(|_| None),
            StatementKind::Label(label) => return self.number_label(*label).map(|()| None),
        };
        self.node(op, &operands, span).map(Some)
    }

    fn hint(&mut self, hint: &Hint) -> Refusable<()> {
        match *hint {
            Hint::Assert { formula, induction } => {
                self.specification(formula)?;
                if let Some(measure) = induction {
                    self.measure_under(formula, measure)?;
                }
            }
            Hint::Use { ref arguments, .. } => {
                self.specifications(arguments)?;
            }
            Hint::Let { variable, value } => {
                self.specification(value)?;
                self.number_variable(variable)?;
            }
        }
        Ok(())
    }

    /// The measure of an induction is lowered as if it stood under the `forall`s that `formula` starts with. So it is
    /// an open term, and the prover gives it the same variables as it gives the body of the formula.
    fn measure_under(&mut self, mut formula: ExprId, measure: ExprId) -> Refusable<()> {
        while let ExprKind::Quantified { quantifier: Quantifier::Forall, variable, body } =
            self.module[self.module.without_memories(formula)].kind
        {
            self.binders.push(variable);
            formula = body;
        }
        self.specification(measure)?;
        self.binders.clear();
        Ok(())
    }
}
