//! Loops: as the program runs them, and as a proof sees them.

use scopecert_ir::{Branch, ExprId, Loop, Obligation};

use super::execution::Execution;
use super::outcome::{Flow, Halt, Milestone, Violation};
use crate::machine::{MemoryId, Modified};

impl Execution<'_> {
    /// Runs a loop to its end.
    ///
    /// A loop whose memory comes round again never ends. Brent's method finds every such cycle with one saved memory:
    /// each round compares with it, and it is renewed after every power of two of rounds.
    pub(super) fn every_round(&mut self, repeated: &Loop) -> Flow {
        let condition = self.span(repeated.condition);
        self.check_invariants(repeated, Obligation::InvariantOnEntry)?;
        let mut saved = None;
        let mut rounds = 0_u64;
        while self.test(repeated.condition)? {
            if rounds == 0 || rounds.is_power_of_two() {
                saved = Some(self.machine.copy_current()?);
            }
            rounds += 1;
            self.round(repeated)?;
            if saved.as_ref() == Some(self.machine.memory(MemoryId::CURRENT)) {
                if self.machine.subject.claim.total() == Some(true) {
                    return Err(Halt::Violated(Violation::NeverEnds(condition)));
                }
                return Err(Halt::StaysInLoop(condition));
            }
        }
        if rounds > 0 {
            self.pass(Milestone::Exit(condition));
        }
        Ok(())
    }

    /// Follows the rule for loops. From any state that meets the invariants, it makes one round or leaves the loop.
    pub(super) fn arbitrary_round(&mut self, repeated: &Loop) -> Flow {
        let condition = self.span(repeated.condition);
        self.check_invariants(repeated, Obligation::InvariantOnEntry)?;
        self.havoc(condition, Modified::Targets(repeated.targets().collect()), &repeated.invariants)?;
        if !self.test(repeated.condition)? {
            return Ok(());
        }
        self.round(repeated)?;
        Err(Halt::StaysInLoop(condition))
    }

    fn round(&mut self, repeated: &Loop) -> Flow {
        self.rounds += 1;
        self.branches.push(Branch { condition: self.span(repeated.condition), holds: true });
        match repeated.variant.stated() {
            &[variant] if self.aim.checks_hints() => self.measured_body(repeated, variant)?,
            _ => self.body(repeated)?,
        }
        self.branches.pop();
        Ok(())
    }

    fn body(&mut self, repeated: &Loop) -> Flow {
        self.block(&repeated.body)?;
        self.check_invariants(repeated, Obligation::InvariantKept)
    }

    /// Runs the body, and checks that the variant is at least 0 before it and lower after it.
    fn measured_body(&mut self, repeated: &Loop, variant: ExprId) -> Flow {
        let before = self.measure(Obligation::VariantNotNegative, variant)?;
        if before < 0 {
            return Err(Halt::Violated(Violation::VariantNegative { variant, value: before }));
        }
        self.body(repeated)?;
        let after = self.measure(Obligation::VariantDecreases, variant)?;
        if after >= before {
            return Err(Halt::Violated(Violation::VariantNotLower { variant, before, after }));
        }
        self.checks += 1;
        Ok(())
    }

    fn measure(&mut self, obligation: Obligation, variant: ExprId) -> Flow<i128> {
        self.evaluate_hint(obligation, self.span(variant), variant)?.as_int().ok_or(Halt::Unsure)
    }

    fn check_invariants(&mut self, repeated: &Loop, obligation: Obligation) -> Flow {
        if self.aim.checks_hints() {
            for &invariant in &repeated.invariants {
                self.check(obligation, invariant)?;
            }
        }
        Ok(())
    }
}
