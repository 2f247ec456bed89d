//! Where an explanation starts, for each way in which a run can stop.

use scopecert_ir::{ExprId, Obligation};

use super::explainer::Explainer;
use crate::config::{EXPLAINING_FACTOR, EXPLAINING_FUEL};
use crate::counterexample::{Broken, CauseKind, Counterexample, Explanation, Frame};
use crate::describe::{self, Names};
use crate::execute::{Execution, Violation};
use crate::interpret::Env;
use crate::machine::Machine;

/// Why a formula of the claim is not true in the current memory.
pub fn explain_formula(machine: &mut Machine, names: &mut Names, formula: ExprId) -> Explanation {
    let mut explainer = Explainer::new(machine, names);
    explainer.blame(formula, true, Env::CURRENT);
    explainer.finish()
}

/// The counterexample that a run is, which stopped at `violation`. `names` has the objects that its inputs named.
pub fn explain_violation(mut execution: Execution, mut names: Names, violation: Violation) -> Counterexample {
    let mut trace = describe::trace(&execution, &mut names);
    let machine = &mut execution.machine;
    machine.fuel = machine.steps.saturating_mul(EXPLAINING_FACTOR).saturating_add(EXPLAINING_FUEL);
    let mut explainer = Explainer::new(machine, &mut names);
    let broken = explainer.violation(violation);
    let explanation = explainer.finish();
    trace.failing = explanation.reads.clone();
    Counterexample { broken, explanation, branches: execution.branches, trace }
}

impl Explainer<'_, '_> {
    /// Explains a violation, and says what it breaks.
    fn violation(&mut self, violation: Violation) -> Broken {
        let obligation = match violation {
            Violation::NotTrue(obligation, formula) => {
                self.blame(formula, true, Env::CURRENT);
                obligation
            }
            Violation::Undefined { obligation, expr, span } => {
                self.point_at(span, Frame::UNDEFINED);
                self.find_cause(expr, Env::CURRENT);
                obligation
            }
            Violation::Fault(expr) => self.fault(expr),
            Violation::WriteThroughNil(address) => {
                self.point_at(self.span(address), "is nil");
                self.note_reads(address, Env::CURRENT);
                Obligation::NotNil
            }
            Violation::VariantNegative { variant, value } => {
                self.point_at(self.span(variant), &format!("is {value} on entering the body"));
                Obligation::VariantNotNegative
            }
            Violation::VariantNotLower { variant, before, after } => {
                self.point_at(self.span(variant), &format!("is {before} before the body and {after} after it"));
                Obligation::VariantDecreases
            }
            Violation::NeverEnds(condition) => {
                self.point_at(condition, "is true for ever");
                return Broken::Termination;
            }
        };
        Broken::Obligation(obligation)
    }

    /// To a programmer, code is not undefined: it faults. So this points straight at the pointer, index or divisor.
    fn fault(&mut self, expr: ExprId) -> Obligation {
        self.point_at(self.span(expr), Frame::UNDEFINED);
        self.find_cause(expr, Env::CURRENT);
        let Some(cause) = self.cause.take() else { return Obligation::NotNil };
        self.point_at(cause.span, &cause.text);
        match cause.kind {
            CauseKind::Index => Obligation::InBounds,
            CauseKind::Divisor => Obligation::NotZero,
            _ => Obligation::NotNil,
        }
    }
}
