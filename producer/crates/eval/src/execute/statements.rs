//! Claims, statements and hints.

use scopecert_base::source::Span;
use scopecert_ir::{
    Branch, Callee, ClaimKind, ExprId, Hint, Obligation, Procedure, Statement, StatementKind, VariableId,
};

use super::events::Effect;
use super::execution::{Aim, Execution};
use super::outcome::{Exit, Flow, Halt, Milestone, Violation};
use crate::machine::{Modified, Slot};
use crate::value::{MemoryId, Value};

impl Execution<'_> {
    /// Runs the whole claim.
    pub fn run(&mut self) -> Flow {
        let claim = self.machine.subject.claim;
        self.assume(&claim.requires)?;
        self.pass(Milestone::Start);
        match &claim.kind {
            ClaimKind::Program { body } => {
                self.block(body)?;
            }
            ClaimKind::Procedure(procedure) => self.own_body(procedure)?,
            ClaimKind::Lemma { hints, .. } if self.aim.checks_hints() => {
                for hint in hints {
                    self.hint(hint)?;
                }
            }
            ClaimKind::Lemma { .. } | ClaimKind::Axiom { .. } => {}
        }
        self.pass(Milestone::End);
        if self.aim == Aim::Coverage {
            return Ok(());
        }
        // Looking at as many elements as there were rounds costs about what the loops did.
        self.machine.sampling.extra_width = self.rounds.into();
        for &formula in &claim.ensures {
            self.check(Obligation::Postcondition, formula)?;
        }
        if self.is_procedure() {
            self.check_frame()?;
        }
        Ok(())
    }

    /// Runs the body of the claim, which is a procedure.
    fn own_body(&mut self, procedure: &Procedure) -> Flow {
        let Some(body) = &procedure.body else { return Err(Halt::Unsure) };
        if self.aim != Aim::Coverage {
            self.machine.footprint = self.footprint(procedure)?.0;
        }
        self.note_measure_on_entry()?;
        if let (Exit::Return(Some(value)), Some(result)) = (self.block(body)?, procedure.result) {
            self.machine.activation.locals.insert(result, Slot::Known(value));
        }
        self.has_returned = true;
        Ok(())
    }

    /// If the run stops inside the block, its locals stay, for the report.
    pub(super) fn block(&mut self, block: &[Statement]) -> Flow<Exit> {
        let outer_locals = self.machine.activation.locals.len();
        // Through calls, blocks nest deeper than any source does.
        let exit = if self.is_procedure() {
            self.machine.enter()?;
            let exit = self.statements(block);
            self.machine.leave();
            exit?
        } else {
            self.statements(block)?
        };
        self.machine.activation.locals.truncate(outer_locals);
        Ok(exit)
    }

    fn statements(&mut self, statements: &[Statement]) -> Flow<Exit> {
        for statement in statements {
            match self.statement(statement)? {
                Exit::Normal => {}
                early => return Ok(early),
            }
        }
        Ok(Exit::Normal)
    }

    fn statement(&mut self, statement: &Statement) -> Flow<Exit> {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Skip => {}
            StatementKind::Assign { address, place, value } => self.assign(span, *address, *place, *value)?,
            StatementKind::Alloc { address, .. } => self.alloc(span, *address)?,
            StatementKind::If { condition, then, otherwise } => {
                let holds = self.test(*condition)?;
                self.branches.push(Branch { condition: self.span(*condition), holds });
                let exit = self.block(if holds { then } else { otherwise })?;
                self.branches.pop();
                return Ok(exit);
            }
            StatementKind::While(repeated) if self.aim == Aim::Proof && self.is_outermost() => {
                return self.arbitrary_round(repeated);
            }
            StatementKind::While(repeated) => return self.every_round(repeated),
            StatementKind::SetLocal { variable, value } => {
                let value = self.evaluate_code(*value)?;
                self.set_local(span, *variable, Slot::Known(value));
            }
            StatementKind::Call { callee, arguments, result } => match *callee {
                Callee::Procedure(callee) => self.call(span, callee, arguments, *result)?,
                Callee::Alloc(ty) => self.alloc_row(span, ty, arguments[0], *result)?,
                Callee::Free => self.free(span, arguments[0])?,
            },
            StatementKind::Return(value) => {
                let value = value.map(|value| self.evaluate_code(value)).transpose()?;
                self.record(span, Effect::Returned(value.clone()));
                return Ok(Exit::Return(value));
            }
            StatementKind::Break => return Ok(Exit::Break),
            StatementKind::Continue => return Ok(Exit::Continue),
            StatementKind::Block(block) => match self.block(&block.body)? {
                Exit::Leave(level) if level == block.level => {}
                exit => return Ok(exit),
            },
            StatementKind::Leave(level) => return Ok(Exit::Leave(*level)),
            StatementKind::Declare(variable) => {
                let value = self.machine.new_unknown(*variable);
                self.set_local(span, *variable, value);
            }
            StatementKind::Require { condition, obligation } => {
                if self.evaluate_code(*condition)? != Value::Bool(true) {
                    return Err(Halt::Violated(Violation::Required(*obligation, *condition)));
                }
            }
            StatementKind::Hint(Hint::Assert { formula, .. }) | StatementKind::AssertOnly(formula)
                if self.aim == Aim::Coverage =>
            {
                self.pass(Milestone::Assertion(self.span(*formula)));
            }
            StatementKind::Hint(_) | StatementKind::AssertOnly(_) | StatementKind::Label(_) if !self.checks_hints() => {
            }
            StatementKind::Hint(hint) => self.hint(hint)?,
            StatementKind::AssertOnly(formula) => self.assert_only(*formula)?,
            StatementKind::Label(label) => {
                let memory = self.machine.freeze(MemoryId::CURRENT)?;
                self.machine.labels.insert(*label, memory);
            }
        }
        Ok(Exit::Normal)
    }

    pub(super) fn set_local(&mut self, span: Span, variable: VariableId, value: Slot) {
        self.machine.note_box(variable, &value);
        if !self.machine.module.is_temporary(variable) {
            self.record(span, Effect::SetLocal { variable, value: value.clone() });
        }
        self.machine.activation.locals.insert(variable, value);
    }

    /// The value of the condition of an `if` or a loop.
    pub(super) fn test(&mut self, condition: ExprId) -> Flow<bool> {
        let holds = self.evaluate_code(condition)? == Value::Bool(true);
        self.record(self.span(condition), Effect::Tested(holds));
        Ok(holds)
    }

    fn hint(&mut self, hint: &Hint) -> Flow {
        match hint {
            Hint::Assert { formula, .. } => self.check(Obligation::Assertion, *formula)?,
            Hint::Use { arguments, span, .. } => {
                for &argument in arguments {
                    self.evaluate_hint(Obligation::Use, *span, argument)?;
                }
            }
            Hint::Let { variable, value } | Hint::SetGhost { variable, value } => {
                let mut value = self.evaluate_hint(Obligation::Assertion, self.span(*value), *value)?;
                if value == Value::Memory(MemoryId::CURRENT) {
                    value = Value::Memory(self.machine.freeze(MemoryId::CURRENT)?);
                }
                self.machine.activation.locals.insert(*variable, Slot::Known(value));
            }
        }
        Ok(())
    }

    fn assert_only(&mut self, formula: ExprId) -> Flow {
        self.check(Obligation::Assertion, formula)?;
        if self.aim == Aim::Proof {
            self.cut(self.span(formula), Modified::Everything, &[], &[formula])?;
        }
        Ok(())
    }
}
