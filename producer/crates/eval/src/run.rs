//! The runs of `scopecert run`: one from given inputs, or many from generated ones.

use std::collections::BTreeSet;

use scopecert_base::source::Span;
use scopecert_base::threads;
use scopecert_logic::model::Module;

use super::execute::{Aim, Halt, Run};
use super::explain::Explainer;
use super::finding::{Explanation, Finding, Story};
use super::inputs;
use super::places::Origin;
use super::search::{Budget, SHOWN_EVENTS, Search, Trial};
use super::subject::Subject;
use super::value::Limit;

/// The steps for finding each generated start, and for settling a quantifier that seems true.
const STEPS_FOR_A_START: u64 = 100_000;
const DOUBT: u64 = 5_000_000;
/// After so many known starts in a row, there are few others.
const MOST_REPEATS: usize = 2000;

pub struct Request<'a> {
    pub inputs: &'a [String],
    /// How many starts to generate. Without it there is one run, in which what is not given is 0, `false` or `nil`.
    pub runs: Option<usize>,
    pub seed: u64,
    pub checks_hints: bool,
    /// Whether to keep every move, and not just the first and the last.
    pub traces: bool,
    pub steps: u64,
}

pub enum Ending {
    /// Nothing was broken. The story is that of one of the runs.
    Kept {
        tally: Tally,
        story: Story,
    },
    Broken(Box<Finding>),
    /// The given inputs do not meet the precondition.
    Refused(Explanation, Story),
    /// No start was found that meets it.
    NoStart,
    /// Why the run could not be finished.
    Undecided(&'static str),
}

#[derive(Clone, Debug, Default)]
pub struct Tally {
    pub runs: usize,
    /// How many formulas were checked, and how many of those only at some values of their quantifiers.
    pub checks: usize,
    pub unsettled: usize,
    /// A loop that some run never leaves, which a partial claim allows.
    pub endless: Option<Span>,
}

impl Tally {
    fn add(&mut self, Trial { run, halt, .. }: &Trial) {
        self.runs += 1;
        self.checks += run.checks;
        self.unsettled += run.unsettled;
        if let Some(Halt::Loops(span)) = halt {
            self.endless = Some(*span);
        }
    }
}

/// Runs a claim. The error says what is wrong with the inputs.
pub fn run(module: &Module, claim: usize, request: &Request) -> Result<Ending, String> {
    let work = || {
        let subject = Subject::new(module, &module.claims[claim]);
        let random = STEPS_FOR_A_START.saturating_mul(request.runs.unwrap_or(0).max(100) as u64);
        let budget = Budget { ordered: 0, random, long_runs: request.steps / 4, confirming: request.steps };
        let aim = if request.checks_hints { Aim::Hints } else { Aim::Claim };
        let mut search = Search::new(&subject, inputs::read(&subject, request.inputs)?, aim, budget, request.seed);
        search.most_events = if request.traces { usize::MAX } else { SHOWN_EVENTS };
        Ok(match request.runs {
            None => once(search),
            Some(runs) => generate(search, runs),
        })
    };
    threads::run(1, work)
}

fn once(mut search: Search) -> Ending {
    search.doubt = DOUBT;
    let (mut trial, mut names) = (search.run_given(), search.names());
    match trial.halt.take() {
        Some(Halt::Broken(breach)) => Ending::Broken(Box::new(search.finding(trial.run, &breach))),
        Some(Halt::Rejected(formula)) => {
            let story = names.story(&trial.run);
            Ending::Refused(Explainer::new(&mut trial.run.machine, &mut names).formula(&formula), story)
        }
        Some(Halt::Unsure) => Ending::Undecided(obstacle(&trial.run)),
        halt => {
            let (mut tally, story) = (Tally::default(), names.story(&trial.run));
            tally.add(&Trial { halt, ..trial });
            Ending::Kept { tally, story }
        }
    }
}

fn obstacle(run: &Run) -> &'static str {
    match run.machine.halted {
        Some(Limit::Fuel) => "it used up its steps; `--steps` allows more",
        Some(Limit::Depth) => "a recursion is too deep",
        Some(Limit::Overflow) => "an integer needs more than 128 bits",
        None => "a quantifier of the precondition cannot be settled, or an object of the input `alloc` is in use",
    }
}

/// A good example is among declared variables, can be shown whole, and does much.
fn interest(run: &Run) -> impl Ord {
    let world = &run.machine.world;
    let is_foreign = |place| matches!(world.places[place].origin, Origin::Foreign(_));
    (!world.places.all().any(is_foreign), run.skipped_events == 0, run.events.len(), world.states[0].values.len())
}

fn generate(mut search: Search, runs: usize) -> Ending {
    search.doubt = DOUBT / 100;
    let (mut tally, mut seen, mut example, mut undecided) = (Tally::default(), BTreeSet::new(), None::<Run>, None);
    let mut repeats = 0;
    while tally.runs < runs
        && let Some(trial) = search.random_trial()
    {
        if matches!(trial.halt, Some(Halt::Rejected(_))) {
            continue;
        }
        repeats = if seen.insert(trial.script()) { 0 } else { repeats + 1 };
        match repeats {
            0 => {}
            MOST_REPEATS => break,
            _ => continue,
        }
        let replayed = search.replay(&trial);
        match &replayed.halt {
            Some(Halt::Broken(breach)) => {
                let finding = search.finding(replayed.run, breach);
                return Ending::Broken(Box::new(search.shrink(&trial, finding, &|_| true)));
            }
            Some(Halt::Rejected(_)) => {}
            Some(Halt::Unsure) => undecided = Some(obstacle(&replayed.run)),
            None | Some(Halt::Loops(_)) => {
                tally.add(&replayed);
                if example.as_ref().is_none_or(|example| interest(example) < interest(&replayed.run)) {
                    example = Some(replayed.run);
                }
            }
        }
    }
    match example {
        Some(run) => Ending::Kept { tally, story: search.names().story(&run) },
        None => undecided.map_or(Ending::NoStart, Ending::Undecided),
    }
}
