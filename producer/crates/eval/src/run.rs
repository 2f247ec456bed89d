//! The runs of `scopecert run`: one from given inputs, or many from generated ones.

use rustc_hash::FxHashSet;
use scopecert_base::source::Span;
use scopecert_base::threads;
use scopecert_ir::{BinaryOp, ClaimId, ExprId, ExprKind, Module, UnaryOp};

use crate::config::{
    FEWEST_FUNDED_STARTS, GENERATED_RUN_EXHAUSTIVE_FUEL, LONG_RUN_SHARE, MOST_REPEATED_STARTS,
    SINGLE_RUN_EXHAUSTIVE_FUEL, STEPS_FOR_OUTCOMES, STEPS_PER_START, SearchBudget,
};
use crate::counterexample::{Counterexample, Explanation, Trace};
use crate::execute::{Aim, Execution, Halt};
use crate::explain::explain_formula;
use crate::machine::{Limit, Machine};
use crate::places::Origin;
use crate::search::{RandomRuns, Search, Trial};
use crate::subject::Subject;
use crate::value::Value;
use crate::world::{StateId, World};
use crate::{describe, inputs};

pub struct Request<'a> {
    /// Equations such as `x = {val: 1, next: nil}`, with `;` between several.
    pub inputs: &'a [String],
    /// How many starts to generate. Without it there is one run, in which what is not given is 0, `false` or `nil`.
    pub runs: Option<usize>,
    pub seed: u64,
    pub checks_hints: bool,
    /// Whether the trace has every move, and not just the first and the last.
    pub keeps_every_move: bool,
    /// The steps that all the runs may take together.
    pub steps: u64,
}

pub enum Ending {
    /// Nothing was broken. The trace is that of one of the runs.
    Kept {
        tally: Tally,
        trace: Trace,
    },
    Broken(Box<Counterexample>),
    /// The given inputs do not meet the precondition.
    Refused {
        explanation: Explanation,
        trace: Trace,
    },
    /// No start was found that meets the precondition.
    NoStart,
    /// No way was found for a call of this `extern` procedure to meet its contract.
    NoOutcome(ClaimId),
    /// No run could be finished, for this reason.
    Undecided(&'static str),
}

/// What the runs that broke nothing have checked.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    pub runs: usize,
    /// How many formulas were checked, and how many of those only at some values of their quantifiers.
    pub checks: usize,
    pub unsettled: usize,
    /// The condition of a loop that some run never leaves, which a partial claim allows.
    pub endless: Option<Span>,
    /// Likewise, a call that never returns.
    pub endless_call: Option<Span>,
}

impl Tally {
    fn add(&mut self, trial: &Trial) {
        self.runs += 1;
        self.checks += trial.execution.checks;
        self.unsettled += trial.execution.unsettled;
        match trial.halt {
            Some(Halt::StaysInLoop(condition)) => self.endless = Some(condition),
            Some(Halt::StaysInCall(call)) => self.endless_call = Some(call),
            _ => {}
        }
    }
}

/// Runs a claim. The error says what is wrong with the inputs.
pub fn run(module: &Module, claim: ClaimId, request: &Request) -> Result<Ending, String> {
    if module[claim].is_axiom() && !module[claim].is_fact() {
        let what = if module.is_c() { "only declared" } else { "`extern`" };
        return Err(format!("`{}` is {what}, so it has no body to run", module[claim].name));
    }
    threads::run(1, || {
        let subject = Subject::new(module, &module[claim]);
        let funded_starts = request.runs.unwrap_or(0).max(FEWEST_FUNDED_STARTS);
        let budget = SearchBudget {
            ordered: STEPS_FOR_OUTCOMES,
            random: STEPS_PER_START.saturating_mul(funded_starts as u64),
            long_runs: request.steps / LONG_RUN_SHARE,
            confirming: request.steps,
        };
        let aim = if request.checks_hints { Aim::Hints } else { Aim::Claim };
        let mut search = Search::new(&subject, aim, budget);
        (search.given, search.given_names) = inputs::read(&subject, request.inputs)?;
        if module.is_c() {
            search.given = with_constants(&subject, search.given.clone(), request.steps);
        }
        if request.keeps_every_move {
            search.kept_events = usize::MAX;
        }
        Ok(match request.runs {
            None if subject.reaches_an_extern() => {
                let world = with_outcomes(&mut search);
                run_once(search, world)
            }
            None => {
                let world = search.given.clone();
                run_once(search, world)
            }
            Some(runs) => run_generated(search, runs, request.seed),
        })
    })
}

/// A function of C that takes the address of a constant or a string requires each part of it to have its value, in a
/// clause such as `table[2] == 7`. Nobody should have to give those as inputs.
fn with_constants<'a>(subject: &'a Subject<'a>, world: World<'a>, fuel: u64) -> World<'a> {
    let module = subject.module;
    let mut machine = Machine::new(subject, world, None, fuel);
    for &clause in &subject.claim.requires {
        if let ExprKind::Binary(BinaryOp::Equal, read, value) = module[clause].kind
            && let Some(address) = address_read(module, read)
            && is_constant(module, address)
            && is_constant(module, value)
            && let [Ok(Value::Pointer(unit)), Ok(value)] =
                machine.in_activation(|machine, env| [address, value].map(|expr| machine.value(expr, env)))
        {
            machine.world.states[StateId::START].values.entry(unit).or_insert(value);
        }
    }
    machine.world
}

fn address_read(module: &Module, read: ExprId) -> Option<ExprId> {
    match module[read].kind {
        ExprKind::Load(address) => Some(address),
        ExprKind::Unary(UnaryOp::Widen, narrow) => address_read(module, narrow),
        _ => None,
    }
}

/// Whether it is made of literals and the addresses of globals.
fn is_constant(module: &Module, expr: ExprId) -> bool {
    use ExprKind::*;
    let kind = &module[expr].kind;
    matches!(kind, Int(_) | Bool(_) | Nil | Address(_) | Field { .. } | Element { .. } | Unary(..) | Binary(..))
        && kind.operands().into_iter().all(|operand| is_constant(module, operand))
}

/// The given world, with the simplest outcomes of its `extern` calls that seem to meet their contracts. Where there are
/// none, the run will say so.
fn with_outcomes<'a>(search: &mut Search<'a>) -> World<'a> {
    search.given.has_fixed_start = true;
    search.first_with_outcomes().map_or_else(|| search.given.clone(), |trial| trial.execution.machine.world)
}

fn run_once<'a>(mut search: Search<'a>, world: World<'a>) -> Ending {
    search.exhaustive_fuel = SINGLE_RUN_EXHAUSTIVE_FUEL;
    let mut trial = search.run_closed(world);
    let mut names = search.given_names.clone();
    match trial.halt {
        Some(Halt::Violated(_)) => Ending::Broken(Box::new(search.counterexample(trial).expect("it is violated"))),
        Some(Halt::Rejected(formula)) => {
            let trace = describe::trace(&trial.execution, &mut names);
            let explanation = explain_formula(&mut trial.execution, &mut names, formula);
            Ending::Refused { explanation, trace }
        }
        Some(Halt::NoOutcome(callee)) => Ending::NoOutcome(callee),
        Some(Halt::Unsure) => Ending::Undecided(obstacle(&trial.execution)),
        None | Some(Halt::StaysInLoop(_) | Halt::StaysInCall(_)) => {
            let mut tally = Tally::default();
            tally.add(&trial);
            Ending::Kept { tally, trace: describe::trace(&trial.execution, &mut names) }
        }
    }
}

/// Makes up to `runs` runs, each from another start that meets the precondition.
fn run_generated(mut search: Search, runs: usize, seed: u64) -> Ending {
    search.exhaustive_fuel = GENERATED_RUN_EXHAUSTIVE_FUEL;
    let mut starts = DistinctStarts { random: RandomRuns::new(seed), seen: FxHashSet::default(), postponed: None };
    let mut tally = Tally::default();
    let mut example: Option<Execution> = None;
    let mut last_obstacle = Ending::NoStart;
    while tally.runs < runs
        && let Some(trial) = starts.next_trial(&mut search)
    {
        let replayed = search.replay(&trial);
        match replayed.halt {
            Some(Halt::Violated(_)) => {
                let unshrunk = search.counterexample(replayed).expect("it is violated");
                return Ending::Broken(Box::new(search.shrink(&trial, &|_| true).unwrap_or(unshrunk)));
            }
            Some(Halt::Rejected(_)) => {}
            Some(Halt::NoOutcome(callee)) => last_obstacle = Ending::NoOutcome(callee),
            Some(Halt::Unsure) => last_obstacle = Ending::Undecided(obstacle(&replayed.execution)),
            None | Some(Halt::StaysInLoop(_) | Halt::StaysInCall(_)) => {
                tally.add(&replayed);
                if example.as_ref().is_none_or(|best| Merit::of(best) < Merit::of(&replayed.execution)) {
                    example = Some(replayed.execution);
                }
            }
        }
    }
    match example {
        Some(execution) => Ending::Kept { tally, trace: describe::trace(&execution, &mut search.given_names) },
        None => last_obstacle,
    }
}

/// Random runs that seem to meet the precondition, without repeats.
struct DistinctStarts<'a> {
    random: RandomRuns,
    /// The scripts of the runs so far.
    seen: FxHashSet<Vec<u8>>,
    /// The first run of a procedure that was too long for a trial. It comes last, since with an edge value as the bound
    /// of a loop it would leave no steps for the others.
    postponed: Option<Trial<'a>>,
}

impl<'a> DistinctStarts<'a> {
    fn next_trial(&mut self, search: &mut Search<'a>) -> Option<Trial<'a>> {
        while let Some(trial) = self.next_distinct(search) {
            let machine = &trial.execution.machine;
            if machine.exceeded != Some(Limit::Fuel) || machine.subject.claim.procedure().is_none() {
                return Some(trial);
            }
            self.postponed.get_or_insert(trial);
        }
        self.postponed.take()
    }

    fn next_distinct(&mut self, search: &mut Search<'a>) -> Option<Trial<'a>> {
        let mut repeats = 0;
        while repeats < MOST_REPEATED_STARTS {
            let trial = self.random.next_trial(search)?;
            if trial.is_rejected() {
                continue;
            }
            if self.seen.insert(trial.script()) {
                return Some(trial);
            }
            repeats += 1;
        }
        None
    }
}

/// How good an example a run makes. Earlier fields count more.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    has_only_declared_variables: bool,
    is_shown_whole: bool,
    moves: usize,
    units_read: usize,
}

impl Merit {
    fn of(execution: &Execution) -> Merit {
        let world = &execution.machine.world;
        let is_foreign = |place| matches!(world.places[place].origin, Origin::Foreign(_));
        Merit {
            has_only_declared_variables: !world.places.all().any(is_foreign),
            is_shown_whole: execution.events.skipped == 0,
            moves: execution.events.kept(),
            units_read: world.states[StateId::START].values.len(),
        }
    }
}

/// Why a run that is unsure could not be finished.
fn obstacle(execution: &Execution) -> &'static str {
    match execution.machine.exceeded {
        Some(Limit::Fuel) => "it used up its steps; `--steps` allows more",
        Some(Limit::Depth) => "a recursion is too deep",
        Some(Limit::Overflow) => "an integer needs more than 128 bits",
        Some(Limit::States) => "it makes too many calls of `extern` procedures that may change memory",
        None => "a quantifier of the precondition cannot be settled, or an object of the input `alloc` is in use",
    }
}
