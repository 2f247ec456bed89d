//! One run of a claim, and how it assumes and checks formulas.

use rustc_hash::FxHashSet;
use scopecert_base::source::Span;
use scopecert_ir::{Branch, ExprId, Obligation};

use super::events::EventLog;
use super::outcome::{Flow, Halt, Milestone, Violation};
use crate::config::HINT_SHARE;
use crate::interpret::Env;
use crate::machine::{Machine, Modified};
use crate::truth::Truth;
use crate::value::{NoValue, Value};

/// What a run checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// No formula. The run only notes the milestones that it passes.
    Coverage,
    /// What the claim states.
    Claim,
    /// The claim and its hints.
    Hints,
    /// The claim and its hints, knowing only what a proof knows: at a loop, or past an `assert only`, the run goes on
    /// from any state that the hint allows.
    Proof,
}

impl Aim {
    pub fn checks_hints(self) -> bool {
        matches!(self, Aim::Hints | Aim::Proof)
    }
}

/// How much care a run takes over quantifiers.
#[derive(Clone, Copy)]
pub enum Rigour {
    /// It trusts their samples, so what it shows is only a guess.
    Sampled,
    /// An assumption or a failure counts only when it is certain. A postcondition that is true at its samples gets so
    /// much fuel for its other values, and a hint gets a share of that.
    Certain { exhaustive_fuel: u64 },
}

pub struct Execution<'a> {
    pub machine: Machine<'a>,
    pub(super) aim: Aim,
    rigour: Rigour,
    /// What was done since the start, or since the last havoc.
    pub events: EventLog,
    /// The conditions of the `if`s and loops that the run is inside.
    pub branches: Vec<Branch>,
    /// The loop condition or the assertion at which the last havoc took place.
    pub last_havoc: Option<Span>,
    /// How many rounds all loops have made together.
    pub(super) rounds: u64,
    /// How many checks passed, and how many of those only because the formula may be true.
    pub checks: usize,
    pub unsettled: usize,
    pub milestones: FxHashSet<Milestone>,
}

impl<'a> Execution<'a> {
    pub fn new(machine: Machine<'a>, aim: Aim, rigour: Rigour, events: EventLog) -> Self {
        Execution {
            machine,
            aim,
            rigour,
            events,
            branches: Vec::new(),
            last_havoc: None,
            rounds: 0,
            checks: 0,
            unsettled: 0,
            milestones: FxHashSet::default(),
        }
    }

    pub(super) fn pass(&mut self, milestone: Milestone) {
        if self.aim == Aim::Coverage {
            self.milestones.insert(milestone);
        }
    }

    pub(super) fn span(&self, expr: ExprId) -> Span {
        self.machine.module[expr].span
    }

    /// Evaluates a formula, and judges each quantifier by its samples.
    fn sampled_truth(&mut self, formula: ExprId) -> Truth {
        self.machine.sampling.is_allowed = true;
        self.machine.sampling.was_used = false;
        let truth = self.machine.truth(formula, Env::CURRENT);
        self.machine.sampling.is_allowed = false;
        truth
    }

    /// Stops the run unless all the formulas are true.
    pub(super) fn assume(&mut self, formulas: &[ExprId]) -> Flow {
        for &formula in formulas {
            let truth = match self.rigour {
                Rigour::Sampled => self.sampled_truth(formula),
                Rigour::Certain { .. } => self.machine.truth(formula, Env::CURRENT),
            };
            if truth != Truth::TRUE {
                return Err(if truth.may_be(Truth::TRUE) { Halt::Unsure } else { Halt::Rejected(formula) });
            }
        }
        Ok(())
    }

    /// Stops the run if the formula is not true. One that cannot be settled passes.
    pub(super) fn check(&mut self, obligation: Obligation, formula: ExprId) -> Flow {
        let mut truth = self.sampled_truth(formula);
        if self.machine.exceeded.is_some() {
            return Err(Halt::Unsure);
        }
        if self.machine.sampling.was_used {
            truth = self.look_past_samples(obligation, formula, truth);
        }
        if !truth.may_be(Truth::TRUE) {
            return Err(Halt::Violated(Violation::NotTrue(obligation, formula)));
        }
        self.checks += 1;
        if truth != Truth::TRUE {
            self.unsettled += 1;
        }
        Ok(())
    }

    /// What to take a formula for, whose samples suggest `guess`.
    fn look_past_samples(&mut self, obligation: Obligation, formula: ExprId, guess: Truth) -> Truth {
        let seems_to_fail = !guess.may_be(Truth::TRUE);
        match self.rigour {
            Rigour::Sampled if seems_to_fail => guess,
            Rigour::Sampled => Truth::UNSURE,
            Rigour::Certain { .. } if seems_to_fail => self.machine.truth(formula, Env::CURRENT),
            Rigour::Certain { exhaustive_fuel } => {
                let share = if obligation == Obligation::Postcondition { 1 } else { HINT_SHARE };
                self.machine.with_fuel(exhaustive_fuel / share, |machine| machine.truth(formula, Env::CURRENT))
            }
        }
    }

    /// The exact value of `expr`. If it has none, the run stops with the violation `if_undefined`.
    fn evaluate(&mut self, expr: ExprId, if_undefined: Violation) -> Flow<Value> {
        match self.machine.value(expr, Env::CURRENT) {
            Ok(value) if value.is_exact() => Ok(value),
            Err(NoValue::Undefined) => Err(Halt::Violated(if_undefined)),
            _ => Err(Halt::Unsure),
        }
    }

    /// The value of an expression of the program's code.
    pub(super) fn evaluate_code(&mut self, expr: ExprId) -> Flow<Value> {
        self.evaluate(expr, Violation::Fault(expr))
    }

    /// The value of an expression of a hint, which must have one to meet the `obligation` at `span`.
    pub(super) fn evaluate_hint(&mut self, obligation: Obligation, span: Span, expr: ExprId) -> Flow<Value> {
        self.evaluate(expr, Violation::Undefined { obligation, expr, span })
    }

    /// Forgets what is `modified`, and goes on from a state in which the `known` formulas are true.
    pub(super) fn havoc(&mut self, span: Span, modified: Modified, known: &[ExprId]) -> Flow {
        self.machine.havoc(modified)?;
        self.last_havoc = Some(span);
        self.events.clear();
        self.assume(known)
    }
}
