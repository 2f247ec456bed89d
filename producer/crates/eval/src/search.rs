//! The search for a run that breaks a claim or its proof. It is deterministic, and its budgets count steps.
//!
//! Runs that sample their quantifiers propose a world. It is reported only when a second run, from that world
//! closed and with nothing sampled that matters, breaks too.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use scopecert_base::meter;

use super::choices::{Choice, Choices, Random};
use super::describe::Names;
use super::execute::{Aim, Breach, Halt, Rigour, Run};
use super::explain::Explainer;
use super::finding::Finding;
use super::machine::Machine;
use super::subject::Subject;
use super::value::Limit;
use super::world::World;

/// The fuel of an ordinary run. One that needs more starts again on the budget for long runs.
const SHORT_RUN: u64 = 12_000;
/// What starting a run is charged.
const RUN_COST: u64 = 60;
/// In so many runs, a quantifier that is true at its samples is tried at its other values too.
const DOUBTED_RUNS: u64 = 8;
/// How many events of a run are shown.
pub const SHOWN_EVENTS: usize = 24;

/// The steps that are left for each part of a search.
#[derive(Clone, Copy)]
pub struct Budget {
    /// Runs in order of simplicity.
    pub ordered: u64,
    /// Random runs, which reach larger memories.
    pub random: u64,
    pub long_runs: u64,
    pub confirming: u64,
}

pub struct Search<'a> {
    subject: &'a Subject<'a>,
    /// What every run starts from, and the names of its objects.
    given: (World<'a>, Names),
    aim: Aim,
    pub budget: Budget,
    pub doubt: u64,
    pub most_events: usize,
    random: Random,
    /// The choices that the next random run begins with, the objects that it aims at, and its attempts so far.
    repair: (Vec<u8>, usize, usize),
}

/// The scripts that an ordered search has yet to run, each after its cost and the number of its arrival.
pub struct Frontier {
    queue: BinaryHeap<Reverse<(u32, usize, Vec<u8>)>>,
    queued: usize,
}

impl Default for Frontier {
    fn default() -> Self {
        Frontier { queue: BinaryHeap::from([Reverse((0, 0, Vec::new()))]), queued: 0 }
    }
}

/// A run that has stopped.
pub struct Trial<'a> {
    pub run: Run<'a>,
    pub halt: Option<Halt>,
    pub made: Vec<Choice>,
}

impl Trial<'_> {
    pub fn is_broken(&self) -> bool {
        matches!(self.halt, Some(Halt::Broken(_)))
    }

    pub fn script(&self) -> Vec<u8> {
        self.made.iter().map(|choice| choice.taken).collect()
    }
}

/// How far an option is from the simplest.
fn cost(option: u8) -> u32 {
    u8::BITS - option.leading_zeros()
}

fn total_cost(script: &[u8]) -> u32 {
    script.iter().copied().map(cost).sum()
}

impl<'a> Search<'a> {
    pub fn new(subject: &'a Subject<'a>, given: (World<'a>, Names), aim: Aim, budget: Budget, seed: u64) -> Self {
        let (random, repair) = (Random(seed), Default::default());
        Search { subject, given, aim, budget, doubt: 0, most_events: SHOWN_EVENTS, random, repair }
    }

    pub fn names(&self) -> Names {
        self.given.1.clone()
    }

    fn attempt(&self, choices: Choices, fuel: u64) -> Trial<'a> {
        meter::check_time();
        let machine = Machine::new(self.subject, self.given.0.clone(), Some(choices), fuel);
        let mut run = Run::new(machine, self.aim, Rigour::default());
        let halt = run.claim().err();
        let made = run.machine.choices.take().map(|choices| choices.made).unwrap_or_default();
        Trial { run, halt, made }
    }

    /// Runs the claim on the choices, and returns the steps to charge for it.
    fn trial(&mut self, choices: impl Fn() -> Choices) -> (Trial<'a>, u64) {
        let short = self.attempt(choices(), SHORT_RUN);
        let (steps, fuel) = (short.run.machine.steps + RUN_COST, self.budget.long_runs / 4);
        if short.run.machine.halted != Some(Limit::Fuel) || fuel < 2 * SHORT_RUN {
            return (short, steps);
        }
        let long = self.attempt(choices(), fuel);
        self.budget.long_runs = self.budget.long_runs.saturating_sub(long.run.machine.steps);
        (long, steps)
    }

    /// Runs the claim in a closed world, and takes nothing for true or false that is not certain.
    fn run_in(&mut self, world: World<'a>) -> Trial<'a> {
        let machine = Machine::new(self.subject, world, None, self.budget.confirming);
        let mut run = Run::new(machine, self.aim, Rigour { is_certain: true, doubt: self.doubt });
        run.most_events = self.most_events;
        let halt = run.claim().err();
        self.budget.confirming = self.budget.confirming.saturating_sub(run.machine.steps + RUN_COST);
        Trial { run, halt, made: Vec::new() }
    }

    pub fn run_given(&mut self) -> Trial<'a> {
        self.run_in(self.given.0.clone())
    }

    pub fn replay(&mut self, trial: &Trial<'a>) -> Trial<'a> {
        self.run_in(trial.run.machine.world.clone())
    }

    fn confirm(&mut self, trial: &Trial<'a>) -> Option<Finding> {
        let Trial { run, halt: Some(Halt::Broken(breach)), .. } = self.replay(trial) else { return None };
        Some(self.finding(run, &breach))
    }

    pub fn finding(&self, mut run: Run, breach: &Breach) -> Finding {
        let mut names = self.names();
        let mut story = names.story(&run);
        // Explaining evaluates each level of the formula again.
        run.machine.fuel = run.machine.steps.saturating_mul(16).saturating_add(1 << 20);
        let (broken, explanation) = Explainer::new(&mut run.machine, &mut names).breach(breach);
        story.failing.clone_from(&explanation.reads);
        Finding { broken, explanation, branches: run.branches, story }
    }

    /// The first confirmed finding that is `wanted`.
    pub fn find(&mut self, wanted: &dyn Fn(&Finding) -> bool) -> Option<Finding> {
        let mut frontier = Frontier::default();
        let mut doubts_left = DOUBTED_RUNS;
        self.doubt = self.budget.confirming / DOUBTED_RUNS / 4;
        while self.budget.ordered > 0 && self.budget.confirming > 0 {
            let trial = self.ordered_trial(&mut frontier)?;
            let mut finding = trial.is_broken().then(|| self.confirm(&trial)).flatten();
            if !trial.is_broken() && trial.run.unsettled > 0 && doubts_left > 0 {
                // Most doubts are idle, so they get steps of their own.
                let confirming = std::mem::replace(&mut self.budget.confirming, 2 * self.doubt);
                finding = self.confirm(&trial);
                (self.budget.confirming, doubts_left) = (confirming, doubts_left - 1);
            }
            if let Some(finding) = finding.filter(wanted) {
                return Some(finding);
            }
        }
        while let Some(trial) = self.random_trial() {
            if trial.is_broken()
                && let Some(finding) = self.confirm(&trial).filter(wanted)
            {
                return Some(self.shrink(&trial, finding, wanted));
            }
        }
        None
    }

    /// The simplest run that has not been made, if there is any left.
    pub fn ordered_trial(&mut self, frontier: &mut Frontier) -> Option<Trial<'a>> {
        let Reverse((_, _, script)) = frontier.queue.pop()?;
        let (trial, mut spent) = self.trial(|| Choices::following(script.clone()));
        let taken = trial.script();
        // A script's children differ from it in one more choice, after its last; so each is met once.
        for (position, choice) in trial.made.iter().enumerate().skip(script.len().saturating_sub(1)) {
            if choice.taken + 1 < choice.of {
                let child = [&taken[..position], &[choice.taken + 1]].concat();
                spent += 8 + child.len() as u64 / 4;
                frontier.queued += 1;
                frontier.queue.push(Reverse((total_cost(&child), frontier.queued, child)));
            }
        }
        self.budget.ordered = self.budget.ordered.saturating_sub(spent);
        Some(trial)
    }

    /// A random run. After one whose assumptions fail, the next makes only its last choices anew.
    pub fn random_trial(&mut self) -> Option<Trial<'a>> {
        const MOST_REPAIRS: usize = 40;
        const MOST_OBJECTS: usize = 7;
        if self.budget.random == 0 || self.budget.confirming == 0 {
            return None;
        }
        let (script, mut objects, repairs) = std::mem::take(&mut self.repair);
        if repairs == 0 {
            objects = 1 + self.random.below(MOST_OBJECTS);
        }
        let seed = self.random.number();
        let (trial, steps) = self.trial(|| Choices::random(script.clone(), seed, objects));
        self.budget.random = self.budget.random.saturating_sub(steps);
        if matches!(trial.halt, Some(Halt::Rejected(_))) && repairs < MOST_REPAIRS {
            let undone = 1 + self.random.below(2 + repairs / 3);
            let kept = trial.script()[..trial.made.len().saturating_sub(undone)].to_vec();
            self.repair = (kept, objects, repairs + 1);
        }
        Some(trial)
    }

    /// Drops and lowers choices for as long as the run still breaks.
    pub fn shrink(&mut self, trial: &Trial<'a>, finding: Finding, wanted: &dyn Fn(&Finding) -> bool) -> Finding {
        const MOST_STEPS: u64 = 4_000_000;
        let (mut script, mut smaller, mut spent) = (trial.script(), Vec::new(), 0);
        'smaller: loop {
            for candidate in simpler(&script.clone()) {
                let (trial, steps) = self.trial(|| Choices::following(candidate.clone()));
                spent += steps;
                if spent > MOST_STEPS {
                    break;
                } else if trial.is_broken()
                    && (total_cost(&trial.script()), trial.made.len()) < (total_cost(&script), script.len())
                {
                    script = trial.script();
                    smaller.push(trial);
                    continue 'smaller;
                }
            }
            break;
        }
        smaller.iter().rev().find_map(|trial| self.confirm(trial).filter(wanted)).unwrap_or(finding)
    }
}

/// Scripts with a stretch left out, a stretch replaced by a first option, or one option lowered.
fn simpler(script: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let spliced = |at: usize, length: usize, new: &[u8]| {
        [&script[..at], new, &script[(at + length).min(script.len())..]].concat()
    };
    (0..script.len()).flat_map(move |at| {
        let shorter = (1..=8).flat_map(move |length| [spliced(at, length, &[0]), spliced(at, length, &[])]);
        let lower = (1..script[at].min(8)).map(move |option| spliced(at, 1, &[option]));
        shorter.chain(lower).filter(move |candidate| candidate != script)
    })
}
