//! Claims, statements and hints.

use scopecert_base::source::Span;
use scopecert_ir::{Branch, ClaimKind, ExprId, Hint, Obligation, Statement, StatementKind};

use super::events::Effect;
use super::execution::{Aim, Execution};
use super::outcome::{Flow, Halt, Milestone, Violation};
use crate::machine::{MemoryId, Modified};
use crate::places::PlaceId;
use crate::value::Value;

impl Execution<'_> {
    /// Runs the whole claim.
    pub fn run(&mut self) -> Flow {
        let claim = self.machine.subject.claim;
        self.assume(&claim.requires)?;
        self.pass(Milestone::Start);
        match &claim.kind {
            ClaimKind::Program { body } => self.block(body)?,
            ClaimKind::Lemma { hints, .. } if self.aim.checks_hints() => {
                for hint in hints {
                    self.hint(hint)?;
                }
            }
            ClaimKind::Lemma { .. } | ClaimKind::Axiom { .. } => {}
            ClaimKind::Procedure(_) => return Err(Halt::Unsure),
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
        Ok(())
    }

    pub(super) fn block(&mut self, block: &[Statement]) -> Flow {
        for statement in block {
            self.statement(statement)?;
        }
        Ok(())
    }

    fn statement(&mut self, statement: &Statement) -> Flow {
        match &statement.kind {
            StatementKind::Skip => Ok(()),
            StatementKind::Assign { address, value, .. } => self.assign(statement.span, *address, *value),
            StatementKind::Alloc { address, .. } => self.alloc(statement.span, *address),
            StatementKind::If { condition, then, otherwise } => {
                let holds = self.test(*condition)?;
                self.branches.push(Branch { condition: self.span(*condition), holds });
                self.block(if holds { then } else { otherwise })?;
                self.branches.pop();
                Ok(())
            }
            StatementKind::While(repeated) if self.aim == Aim::Proof => self.arbitrary_round(repeated),
            StatementKind::While(repeated) => self.every_round(repeated),
            StatementKind::Hint(Hint::Assert { formula, .. }) | StatementKind::AssertOnly(formula)
                if self.aim == Aim::Coverage =>
            {
                self.pass(Milestone::Assertion(self.span(*formula)));
                Ok(())
            }
            StatementKind::Hint(_) | StatementKind::AssertOnly(_) | StatementKind::Label(_)
                if !self.aim.checks_hints() =>
            {
                Ok(())
            }
            StatementKind::Hint(hint) => self.hint(hint),
            StatementKind::AssertOnly(formula) => self.assert_only(*formula),
            StatementKind::Label(label) => {
                let memory = self.machine.freeze(MemoryId::CURRENT)?;
                self.machine.labels.insert(*label, memory);
                Ok(())
            }
            _ => Err(Halt::Unsure),
        }
    }

    fn assign(&mut self, span: Span, address: ExprId, value: ExprId) -> Flow {
        let unit = self.written_unit(address)?;
        let value = self.evaluate_code(value)?;
        self.events.record(span, Effect::Wrote { unit, value: value.clone() });
        self.machine.write(MemoryId::CURRENT, unit, value);
        Ok(())
    }

    fn alloc(&mut self, span: Span, address: ExprId) -> Flow {
        let unit = self.written_unit(address)?;
        let ty = self.machine.world.places.type_of(unit).target().expect("`alloc` writes to a pointer");
        let object = self.machine.allocate(ty)?;
        self.events.record(span, Effect::Allocated { unit, object });
        self.machine.write(MemoryId::CURRENT, unit, Value::Pointer(object));
        Ok(())
    }

    fn written_unit(&mut self, address: ExprId) -> Flow<PlaceId> {
        self.evaluate_code(address)?.as_place().ok_or(Halt::Violated(Violation::WriteThroughNil(address)))
    }

    /// The value of the condition of an `if` or a loop.
    pub(super) fn test(&mut self, condition: ExprId) -> Flow<bool> {
        let holds = self.evaluate_code(condition)? == Value::Bool(true);
        self.events.record(self.span(condition), Effect::Tested(holds));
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
                let value = self.evaluate_hint(Obligation::Assertion, self.span(*value), *value)?;
                self.machine.lets.insert(*variable, value);
            }
        }
        Ok(())
    }

    fn assert_only(&mut self, formula: ExprId) -> Flow {
        self.check(Obligation::Assertion, formula)?;
        if self.aim == Aim::Proof {
            self.havoc(self.span(formula), Modified::Everything, &[formula])?;
        }
        Ok(())
    }
}
