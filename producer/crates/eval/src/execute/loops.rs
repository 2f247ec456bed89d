//! Loops: as the program runs them, and as a proof sees them.

use scopecert_ir::{Branch, Callee, ExprId, Hint, Loop, Modifies, Obligation, StatementKind, VariableId};

use super::execution::Execution;
use super::outcome::{Exit, Flow, Halt, Milestone, Violation};
use crate::machine::{Locals, LoopEffects, Memory, Modified};
use crate::value::MemoryId;

/// The state of a run at the head of a loop.
struct Head {
    memory: Memory,
    locals: Locals,
    unknowns: usize,
}

impl Execution<'_> {
    /// Runs a loop to its end.
    ///
    /// A loop whose memory and locals come round again never ends. Brent's method finds every such cycle with one saved
    /// copy of them: each round compares with it, and it is renewed after every power of two of rounds.
    pub(super) fn every_round(&mut self, repeated: &Loop) -> Flow<Exit> {
        let condition = self.span(repeated.condition);
        self.check_invariants(repeated, Obligation::InvariantOnEntry)?;
        self.check_measure_is_defined(repeated)?;
        let mut saved = None;
        let mut rounds = 0_u64;
        while self.test(repeated.condition)? {
            self.watch(repeated, rounds, false);
            if rounds == 0 || rounds.is_power_of_two() {
                let locals = self.machine.activation.locals.clone();
                saved = Some(Head { memory: self.machine.copy_current()?, locals, unknowns: self.machine.unknowns });
            }
            rounds += 1;
            if let Some(exit) = self.round(repeated)? {
                self.pass(Milestone::Exit(condition));
                return Ok(exit);
            }
            if saved.as_ref().is_some_and(|head| self.is_back_at(head)) {
                if self.machine.subject.claim.total() == Some(true) {
                    return Err(Halt::Violated(Violation::NeverEnds(condition)));
                }
                return Err(Halt::StaysInLoop(condition));
            }
        }
        self.watch(repeated, rounds, true);
        if rounds > 0 {
            self.pass(Milestone::Exit(condition));
        }
        Ok(Exit::Normal)
    }

    /// An `extern` procedure may give the same results for ever, which is enough to break a total claim. For a partial
    /// one it is worth going on, since it may also give others.
    fn is_back_at(&self, head: &Head) -> bool {
        let machine = &self.machine;
        head.memory.runs_like(machine.memory(MemoryId::CURRENT))
            && head.locals == machine.activation.locals
            && (head.unknowns == machine.unknowns || machine.subject.claim.total() == Some(true))
    }

    /// Follows the rule for loops. From any state that meets the invariants, it makes one round or leaves the loop.
    pub(super) fn arbitrary_round(&mut self, repeated: &Loop) -> Flow<Exit> {
        let condition = self.span(repeated.condition);
        self.check_invariants(repeated, Obligation::InvariantOnEntry)?;
        let modified = if self.is_procedure() {
            Modified::ByLoop(self.effects(repeated))
        } else {
            Modified::Targets(repeated.targets().collect())
        };
        self.cut(condition, modified, &assigned_locals(repeated), &repeated.invariants)?;
        self.check_measure_is_defined(repeated)?;
        if !self.test(repeated.condition)? {
            return Ok(Exit::Normal);
        }
        self.round(repeated)?.ok_or(Halt::StaysInLoop(condition))
    }

    fn effects(&self, repeated: &Loop) -> LoopEffects {
        let targets = repeated.targets().collect();
        let mut effects = LoopEffects { targets, writes_through_calls: false, allocates: false, frees: false };
        for statement in repeated.statements() {
            let StatementKind::Call { callee, .. } = statement.kind else { continue };
            match callee {
                Callee::Alloc(_) => effects.allocates = true,
                Callee::Free => effects.frees = true,
                Callee::Procedure(callee) => {
                    let callee = self.machine.module[callee].procedure().expect("only a procedure is called");
                    effects.writes_through_calls |=
                        !matches!(&callee.modifies, Modifies::Only(items) if items.is_empty());
                    effects.allocates = true;
                    effects.frees |= !callee.frees.is_empty();
                }
            }
        }
        effects
    }

    /// Makes one round. If a `break` or a `return` ends it, the result is how the whole loop ends.
    fn round(&mut self, repeated: &Loop) -> Flow<Option<Exit>> {
        self.rounds += 1;
        self.branches.push(Branch { condition: self.span(repeated.condition), holds: true });
        let items = self.checked_measure(repeated);
        let before = self.measure(Obligation::VariantNotNegative, items)?;
        // The variant of a program must be at least 0 whatever the round does.
        if let (&[variant], &[value]) = (items, &before[..])
            && value < 0
            && !self.is_procedure()
        {
            return Err(Halt::Violated(Violation::VariantNegative { variant, value }));
        }
        let exit = match self.block(&repeated.body)? {
            Exit::Break => Some(Exit::Normal),
            outer @ (Exit::Return(_) | Exit::Leave(_)) => Some(outer),
            Exit::Normal | Exit::Continue => {
                self.block(&repeated.step)?;
                self.check_invariants(repeated, Obligation::InvariantKept)?;
                if !items.is_empty() {
                    let after = self.measure(Obligation::VariantDecreases, items)?;
                    self.check_fall(items, &before, &after)?;
                }
                None
            }
        };
        self.branches.pop();
        Ok(exit)
    }

    /// The items of the loop's measure, or none if hints are not checked.
    fn checked_measure<'l>(&self, repeated: &'l Loop) -> &'l [ExprId] {
        if self.checks_hints() { repeated.variant.stated() } else { &[] }
    }

    /// In a procedure, the measure must have a value at the head of the loop even if no round follows.
    fn check_measure_is_defined(&mut self, repeated: &Loop) -> Flow {
        if self.is_procedure() {
            self.measure(Obligation::VariantNotNegative, self.checked_measure(repeated))?;
        }
        Ok(())
    }

    fn check_invariants(&mut self, repeated: &Loop, obligation: Obligation) -> Flow {
        if self.checks_hints() {
            for &invariant in &repeated.invariants {
                self.check(obligation, invariant)?;
            }
        }
        Ok(())
    }
}

/// The locals and ghosts that the loop gives a value, with repeats.
fn assigned_locals(repeated: &Loop) -> Vec<VariableId> {
    let assigned = repeated.statements().filter_map(|statement| match statement.kind {
        StatementKind::SetLocal { variable, .. } | StatementKind::Hint(Hint::SetGhost { variable, .. }) => {
            Some(variable)
        }
        StatementKind::Call { result, .. } => result,
        _ => None,
    });
    assigned.collect()
}
