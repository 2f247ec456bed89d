//! Makes single runs, and charges them to the budget.

use scopecert_base::meter;

use crate::choices::{Choice, Choices, Script};
use crate::config::{LONG_RUN_SHARE, SHORT_RUN_FUEL, SHOWN_EVENTS, SearchBudget, cost};
use crate::counterexample::{Counterexample, Sequel};
use crate::describe::Names;
use crate::execute::{Aim, EventLog, Execution, Halt, Rigour, Violation, Watcher};
use crate::explain::explain_violation;
use crate::machine::{Limit, Machine};
use crate::subject::Subject;
use crate::world::World;

pub struct Search<'a> {
    subject: &'a Subject<'a>,
    aim: Aim,
    pub budget: SearchBudget,
    /// What every run starts from, and the names of the objects in it.
    pub given: World<'a>,
    pub given_names: Names,
    /// In a replay, the fuel for trying a postcondition at all values when it is true at its samples.
    pub exhaustive_fuel: u64,
    /// How many events a replay keeps.
    pub kept_events: usize,
    /// What each trial starts to watch.
    pub watcher: Watcher,
}

/// A run that has stopped.
pub struct Trial<'a> {
    pub execution: Execution<'a>,
    /// Absent if it came to the end.
    pub halt: Option<Halt>,
    /// The steps that the caller must charge for it.
    pub cost: u64,
}

impl<'a> Trial<'a> {
    fn of(mut execution: Execution<'a>) -> Self {
        let halt = execution.run().err();
        let cost = execution.machine.steps + cost::RUN;
        Trial { execution, halt, cost }
    }

    pub fn is_violated(&self) -> bool {
        matches!(self.halt, Some(Halt::Violated(_)))
    }

    fn breaks_requires_of_a_body(&self) -> bool {
        matches!(self.halt, Some(Halt::Violated(Violation::Precondition(_))))
            && !self.execution.machine.activation.claim.is_axiom()
    }

    /// Whether it stopped in a built-in function of C, whose contract the user has never seen.
    fn is_in_a_built_in(&self) -> bool {
        let machine = &self.execution.machine;
        machine.module.is_built_in(machine.activation.claim.span)
    }

    pub fn is_rejected(&self) -> bool {
        matches!(self.halt, Some(Halt::Rejected(_)))
    }

    /// Whether what was chosen for a call does not meet its contract.
    pub fn lacks_an_outcome(&self) -> bool {
        matches!(self.halt, Some(Halt::NoOutcome(_)))
    }

    pub fn choices(&self) -> &[Choice] {
        self.execution.machine.choices.as_ref().map_or(&[], |choices| &choices.made)
    }

    pub fn script(&self) -> Script {
        self.choices().iter().map(|choice| choice.taken).collect()
    }
}

impl<'a> Search<'a> {
    /// A search in which nothing is given.
    pub fn new(subject: &'a Subject<'a>, aim: Aim, budget: SearchBudget) -> Self {
        Search {
            subject,
            aim,
            budget,
            given: World::new(subject),
            given_names: Names::default(),
            exhaustive_fuel: 0,
            kept_events: SHOWN_EVENTS,
            watcher: Watcher::default(),
        }
    }

    /// Runs the claim in an open world. If ordinary fuel is not enough, it starts again on the budget for long runs.
    pub(super) fn trial(&mut self, choices: Choices) -> Trial<'a> {
        let short = self.trial_with_fuel(choices.clone(), SHORT_RUN_FUEL);
        let long_fuel = self.budget.long_runs / LONG_RUN_SHARE;
        let is_worth_repeating = long_fuel >= 2 * SHORT_RUN_FUEL;
        if short.execution.machine.exceeded != Some(Limit::Fuel) || !is_worth_repeating {
            return short;
        }
        let long = self.trial_with_fuel(choices, long_fuel);
        self.budget.long_runs = self.budget.long_runs.saturating_sub(long.execution.machine.steps);
        Trial { cost: short.cost, ..long }
    }

    fn trial_with_fuel(&self, choices: Choices, fuel: u64) -> Trial<'a> {
        meter::check_time();
        let machine = Machine::new(self.subject, self.given.clone(), Some(choices), fuel);
        self.sampled(machine, self.watcher.clone())
    }

    fn sampled(&self, machine: Machine<'a>, watcher: Watcher) -> Trial<'a> {
        let mut execution = Execution::new(machine, self.aim, Rigour::Sampled, EventLog::default());
        execution.watcher = watcher;
        Trial::of(execution)
    }

    /// Runs as far as `trial` did, in its world closed, and watches the formulas too.
    pub fn replay_watching(&self, trial: &Trial<'a>) -> Trial<'a> {
        let first = &trial.execution.machine;
        let machine = Machine::new(self.subject, first.world.clone(), None, first.steps + SHORT_RUN_FUEL);
        self.sampled(machine, Watcher { skips_formulas: false, ..self.watcher.clone() })
    }

    /// Runs the claim in a closed world, and takes nothing for true or false that is not certain.
    pub fn run_closed(&mut self, world: World<'a>) -> Trial<'a> {
        self.run_closed_with(self.aim, world)
    }

    fn run_closed_with(&mut self, aim: Aim, world: World<'a>) -> Trial<'a> {
        let machine = Machine::new(self.subject, world, None, self.budget.confirming);
        let rigour = Rigour::Certain { exhaustive_fuel: self.exhaustive_fuel };
        let trial = Trial::of(Execution::new(machine, aim, rigour, EventLog::keeping(self.kept_events)));
        self.budget.confirming = self.budget.confirming.saturating_sub(trial.cost);
        trial
    }

    pub fn replay(&mut self, trial: &Trial<'a>) -> Trial<'a> {
        self.run_closed(trial.execution.machine.world.clone())
    }

    /// The counterexample in the world of `trial`, if a replay confirms that there is one.
    pub fn confirm(&mut self, trial: &Trial<'a>) -> Option<Counterexample> {
        let replayed = self.replay(trial);
        self.counterexample(replayed)
    }

    /// What a run in a closed world has broken, if anything. A failure that follows a broken `requires` is reported at
    /// that call, where the mistake is.
    pub fn counterexample(&mut self, run: Trial<'a>) -> Option<Counterexample> {
        if run.breaks_requires_of_a_body() {
            let world = run.execution.machine.world.clone();
            let is_built_in = run.is_in_a_built_in();
            let at_call = self.explained(run)?;
            let onwards = at_call.trace.is_real().then(|| self.run_closed_with(Aim::Claim, world));
            return Some(match onwards.and_then(|onwards| self.explained(onwards)) {
                Some(failure) if is_built_in => failure,
                failure => followed_by(at_call, failure),
            });
        }
        if run.is_violated() && self.aim == Aim::Claim && self.subject.calls_a_body() {
            let stricter = self.run_closed_with(Aim::Preconditions, run.execution.machine.world.clone());
            if stricter.breaks_requires_of_a_body() && !stricter.is_in_a_built_in() {
                return Some(followed_by(self.explained(stricter)?, self.explained(run)));
            }
        }
        self.explained(run)
    }

    fn explained(&self, run: Trial<'a>) -> Option<Counterexample> {
        let Some(Halt::Violated(violation)) = run.halt else { return None };
        Some(explain_violation(run.execution, self.given_names.clone(), violation))
    }
}

fn followed_by(at_call: Counterexample, failure: Option<Counterexample>) -> Counterexample {
    let sequel = failure.map_or(Sequel::NoHarmSeen, |failure| Sequel::Fails(Box::new(failure)));
    Counterexample { sequel: Some(sequel), ..at_call }
}
