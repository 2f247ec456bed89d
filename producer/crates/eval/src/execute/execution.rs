//! One run of a claim, and how it assumes and checks formulas.

use rustc_hash::FxHashSet;
use scopecert_base::source::Span;
use scopecert_ir::{Branch, ClaimId, ExprId, Obligation, VariableId};

use super::events::{Effect, EventLog, Sites};
use super::outcome::{Flow, Halt, Milestone, Violation};
use super::watcher::Watcher;
use crate::config::HINT_SHARE;
use crate::machine::{Locals, Machine, Modified};
use crate::truth::Truth;
use crate::value::{MemoryId, NoValue, Value};
use crate::world::StateId;

/// What a run checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// No formula. The run only notes the milestones that it passes.
    Coverage,
    /// What the claim states. That is about the bodies of its callees, so only an `extern` has its `requires` checked.
    Claim,
    /// The claim, and the `requires` of every callee.
    Preconditions,
    /// Those, and its hints.
    Hints,
    /// The same, where one of its calls may end in any way that the callee's contract allows.
    Contracts,
    /// The same, knowing only what a proof knows: at a loop, or past an `assert only`, the run goes on
    /// from any state that the hint allows.
    Proof,
}

impl Aim {
    pub fn checks_hints(self) -> bool {
        matches!(self, Aim::Hints | Aim::Contracts | Aim::Proof)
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

/// A loop or an `assert only`, at which a run went on from an arbitrary state.
pub struct Cut {
    /// The condition of the loop, or the assertion.
    pub span: Span,
    pub state: StateId,
    pub locals: Locals,
}

/// How many calls have met their contracts, and how many choices the run had made after the last of them.
#[derive(Clone, Copy, Default)]
pub struct Outcomes {
    pub calls: usize,
    pub choices: usize,
}

pub struct Execution<'a> {
    pub machine: Machine<'a>,
    pub(super) aim: Aim,
    rigour: Rigour,
    /// What was done since the start, or since the last cut.
    pub events: EventLog,
    pub sites: Sites,
    /// The conditions of the `if`s and loops that the run is inside, in the innermost body.
    pub branches: Vec<Branch>,
    pub last_cut: Option<Cut>,
    /// How many calls of procedures with a body the claim itself has made.
    pub(super) own_calls: usize,
    /// The call that was replaced by its contract, and the callee.
    pub replaced: Option<(Span, ClaimId)>,
    pub outcomes: Outcomes,
    /// Whether the body has come to its end.
    pub has_returned: bool,
    /// How many rounds all loops have made together.
    pub(super) rounds: u64,
    /// How many checks passed, and how many of those only because the formula may be true.
    pub checks: usize,
    pub unsettled: usize,
    pub milestones: FxHashSet<Milestone>,
    pub watcher: Watcher,
}

impl<'a> Execution<'a> {
    pub fn new(machine: Machine<'a>, aim: Aim, rigour: Rigour, events: EventLog) -> Self {
        Execution {
            machine,
            aim,
            rigour,
            events,
            branches: Vec::new(),
            sites: Sites::default(),
            last_cut: None,
            own_calls: 0,
            replaced: None,
            outcomes: Outcomes::default(),
            has_returned: false,
            rounds: 0,
            checks: 0,
            unsettled: 0,
            milestones: FxHashSet::default(),
            watcher: Watcher::default(),
        }
    }

    pub(super) fn pass(&mut self, milestone: Milestone) {
        if self.aim == Aim::Coverage && self.is_outermost() {
            self.milestones.insert(milestone);
        }
    }

    /// Whether the run is in the claim itself, and not in a call.
    pub(super) fn is_outermost(&self) -> bool {
        self.machine.callers.is_empty()
    }

    /// The hints of a callee are for its own proof, and say nothing about this claim.
    pub(super) fn checks_hints(&self) -> bool {
        self.aim.checks_hints() && self.is_outermost()
    }

    pub(super) fn is_procedure(&self) -> bool {
        self.machine.subject.claim.procedure().is_some()
    }

    pub(super) fn record(&mut self, span: Span, effect: Effect) {
        if self.events.is_kept()
            && let Some(event) = self.machine.event(span, effect)
        {
            self.events.record(event);
        }
    }

    fn truth(&mut self, formula: ExprId) -> Truth {
        self.machine.in_activation(|machine, env| machine.truth(formula, env))
    }

    pub(super) fn span(&self, expr: ExprId) -> Span {
        self.machine.module[expr].span
    }

    /// Evaluates a formula, and judges each quantifier by its samples.
    fn sampled_truth(&mut self, formula: ExprId) -> Truth {
        self.machine.sampling.is_allowed = true;
        self.machine.sampling.was_used = false;
        let truth = self.truth(formula);
        self.machine.sampling.is_allowed = false;
        truth
    }

    /// Stops the run unless all the formulas are true.
    pub(super) fn assume(&mut self, formulas: &[ExprId]) -> Flow {
        for &formula in formulas {
            let truth = match self.rigour {
                Rigour::Sampled => self.sampled_truth(formula),
                Rigour::Certain { .. } => self.truth(formula),
            };
            self.watcher.has_sampled_assumption |= self.machine.sampling.was_used;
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
            Rigour::Certain { .. } if seems_to_fail => self.truth(formula),
            Rigour::Certain { exhaustive_fuel } => {
                let share = if obligation == Obligation::Postcondition { 1 } else { HINT_SHARE };
                self.machine.in_activation(|machine, env| {
                    machine.with_fuel(exhaustive_fuel / share, |machine| machine.truth(formula, env))
                })
            }
        }
    }

    /// The exact value of `expr`. If it has none, the run stops with the violation `if_undefined`.
    fn evaluate(&mut self, expr: ExprId, if_undefined: Violation) -> Flow<Value> {
        let checks_reads = matches!(if_undefined, Violation::Fault(_)) && self.is_procedure();
        match self.machine.in_activation(|machine, env| machine.value(expr, env.checking_reads(checks_reads))) {
            Ok(value) if value.is_exact() => Ok(value),
            Err(NoValue::Undefined) => Err(Halt::Violated(if_undefined)),
            _ => Err(Halt::Unsure),
        }
    }

    /// The value of an expression of the code. In a procedure it may read only valid places.
    pub(super) fn evaluate_code(&mut self, expr: ExprId) -> Flow<Value> {
        self.evaluate(expr, Violation::Fault(expr))
    }

    /// The value of an expression of a hint, which must have one to meet the `obligation` at `span`.
    pub(super) fn evaluate_hint(&mut self, obligation: Obligation, span: Span, expr: ExprId) -> Flow<Value> {
        self.evaluate(expr, Violation::Undefined { obligation, expr, span })
    }

    /// Forgets what is `modified` or `assigned`, and goes on from a state in which the `known` formulas are true.
    pub(super) fn cut(&mut self, span: Span, modified: Modified, assigned: &[VariableId], known: &[ExprId]) -> Flow {
        self.machine.havoc(modified)?;
        for &variable in assigned {
            if self.machine.activation.locals.contains_key(&variable) {
                let unknown = self.machine.new_unknown(variable);
                self.machine.activation.locals.insert(variable, unknown);
            }
        }
        let state = self.machine.memory(MemoryId::CURRENT).state();
        self.last_cut = Some(Cut { span, state, locals: self.machine.activation.locals.clone() });
        self.events.clear();
        self.assume(known)
    }
}
