//! Claims, with their statements and hints.

use scopecert_base::source::Span;
use scopecert_ir::{ClaimId, ClaimKind, ExprId, ExprKind, Hint, IndexVec, Loop, Quantifier, Statement, StatementKind};
use scopecert_kernel::internals::{self as kernel, Op, Program, Role, Term};

use super::lowered::LoweredClaim;
use super::lowering::{Lowering, Refusable};
use crate::code::{self, Exit};

impl Lowering<'_> {
    pub fn claims(&mut self) -> Refusable<IndexVec<ClaimId, LoweredClaim>> {
        self.module.claims.indices().map(|claim| self.claim(claim)).collect()
    }

    fn claim(&mut self, id: ClaimId) -> Refusable<LoweredClaim> {
        let claim = &self.module[id];
        let result = claim.procedure().and_then(|procedure| procedure.result);
        let parameters = [&claim.parameters[..], result.as_slice()].concat();
        self.enter(&parameters)?;
        let mut statement = kernel::Statement {
            parameters: self.parameter_types(&parameters),
            requires: self.specifications(&claim.requires)?,
            ensures: self.specifications(&claim.ensures)?,
            program: None,
        };
        for trigger in claim.triggers() {
            self.specifications(trigger)?;
        }
        let mut procedure = None;
        match &claim.kind {
            ClaimKind::Axiom { .. } => {}
            ClaimKind::Procedure(written) => procedure = Some(self.procedure(id, written, &mut statement)?),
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

        let role = match (claim.is_axiom(), claim.imported) {
            (true, _) => Role::Assumed,
            (false, true) => Role::Imported,
            (false, false) => Role::Claim,
        };
        let names = self.names(&parameters, &[&claim.requires[..], &claim.ensures].concat());
        Ok(LoweredClaim { statement, role, names, procedure })
    }

    /// The kernel's program for a block. Hints leave no trace in it, an empty block is `skip`, and `;` nests to the
    /// right.
    pub fn block(&mut self, block: &[Statement], span: Span) -> Refusable<Term> {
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

    /// Lowers every expression of a statement. Returns its program, unless it does nothing when it is run.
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
                let lower_loop = |lowering: &mut Self| lowering.repeat(repeated, span);
                return self.leavable(repeated.has_break(), Exit::Break, span, lower_loop).map(Some);
            }
            StatementKind::SetLocal { variable, value } => {
                (Op::SetLocal, vec![self.locals[*variable], self.expr(*value)?])
            }
            StatementKind::Call { callee, arguments, result } => {
                return self.invocation(*callee, arguments, *result, span).map(Some);
            }
            StatementKind::Return(Some(value)) => {
                let value = self.expr(*value)?;
                let set_result = self.node(Op::SetLocal, &[self.result, value], span)?;
                (Op::Sequence, vec![set_result, self.exit(Exit::Return, span)?])
            }
            StatementKind::Return(None) => return self.exit(Exit::Return, span).map(Some),
            StatementKind::Break => return self.exit(Exit::Break, span).map(Some),
            StatementKind::Continue => return self.exit(Exit::Continue, span).map(Some),
            StatementKind::Block(block) => {
                let lower_body = |lowering: &mut Self| lowering.block(&block.body, span);
                return self.leavable(block.is_left(), Exit::Block(block.level), span, lower_body).map(Some);
            }
            StatementKind::Leave(level) => return self.exit(Exit::Block(*level), span).map(Some),
            StatementKind::Declare(_) => return Ok(None),
            StatementKind::Require { condition, .. } => {
                let condition = self.expr(*condition)?;
                let test = self.attempt(span, |terms| code::insisting_on(terms, condition))?;
                let skip = self.node(Op::Skip, &[], span)?;
                (Op::Branch, vec![test, skip, skip])
            }
            StatementKind::Hint(hint) => return self.hint(hint).map(|()| None),
            StatementKind::AssertOnly(formula) => return self.specification(*formula).map(|_| None),
            StatementKind::Label(label) => return self.number_label(*label).map(|()| None),
        };
        self.node(op, &operands, span).map(Some)
    }

    fn repeat(&mut self, repeated: &Loop, span: Span) -> Refusable<Term> {
        let condition = self.expr(repeated.condition)?;
        self.specifications(&repeated.invariants)?;
        self.specifications(repeated.variant.stated())?;
        let lower_body = |lowering: &mut Self| lowering.block(&repeated.body, span);
        let mut body = self.leavable(repeated.has_continue(), Exit::Continue, span, lower_body)?;
        if !repeated.step.is_empty() {
            let step = self.block(&repeated.step, span)?;
            body = self.node(Op::Sequence, &[body, step], span)?;
        }
        self.node(Op::While, &[condition, body], span)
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
            Hint::SetGhost { variable, value } => {
                self.specification(value)?;
                if self.locals[variable] == Term::NONE {
                    self.number_variable(variable)?;
                    self.locals[variable] = self.variables[variable];
                }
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
            self.binders.push(Some(variable));
            formula = body;
        }
        self.specification(measure)?;
        self.binders.clear();
        Ok(())
    }
}
