//! Runs a claim from many starts, and notes the values of some expressions at the heads of its loops. That is the
//! evidence from which invariants are guessed.
//!
//! A trial in an open world proposes a start. Its precondition was judged before most inputs were chosen, so what
//! counts is a replay in the same world, closed. Quantifiers are only sampled: the evidence need not be certain.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use scopecert_ir::{ClaimId, Module};

use crate::config::{
    MOST_REPEATED_OBSERVATIONS, MOST_SHORT_RUNS, OBSERVED_RUNS, OBSERVING, OBSERVING_STEPS, ROUNDS_OF_A_LONG_RUN,
    RUNS_PER_ORDERED_RUN, SPREAD_INTEGERS,
};
use crate::execute::{Aim, Execution, Watcher};
pub use crate::execute::{Interest, Visit, Watch, Watched};
use crate::search::{OrderedRuns, RandomRuns, Search, Trial};
use crate::subject::Subject;
pub use crate::value::{Evaluated, NoValue, Value};

/// The visits of one run to one loop, in order.
pub type Visits = Vec<Visit>;

/// For each watch, the visits of each run that came to its loop. There are none if some run certainly breaks the claim
/// or a hint, since no invariant can mend that.
///
/// It recurses as deep as the claim does, so it needs the stack that `scopecert_base::threads::run` gives.
pub fn observe(module: &Module, claim: ClaimId, watches: Vec<Watch>) -> Option<Vec<Vec<Visits>>> {
    let exprs: Vec<_> = watches.iter().flat_map(|watch| &watch.watched).map(|watched| watched.expr).collect();
    let subject = Subject::watching(module, &module[claim], &exprs);
    let mut observed = vec![Vec::new(); watches.len()];
    let mut search = Search::new(&subject, Aim::Hints, OBSERVING);
    search.watcher = Watcher { watches: Rc::new(watches), skips_formulas: true, ..Watcher::default() };

    let mut ordered = OrderedRuns::new();
    let mut random = RandomRuns::new(0);
    let mut scripts = FxHashSet::default();
    let mut runs = 0;
    let mut short_runs = 0;
    let mut repeats = 0;
    let mut steps = 0;
    let mut trials = 0_usize;
    while runs < OBSERVED_RUNS && repeats < MOST_REPEATED_OBSERVATIONS && steps < OBSERVING_STEPS {
        trials += 1;
        let simple = if trials.is_multiple_of(RUNS_PER_ORDERED_RUN) { ordered.next_trial(&mut search) } else { None };
        let Some(trial) = simple.or_else(|| random.next_trial(&mut search)) else { break };
        steps += trial.execution.watcher.steps;
        if trial.is_violated() && search.confirm(&trial).is_some() {
            return None;
        }
        if trial.is_violated() || trial.execution.watcher.visits.is_empty() || may_break_precondition(&trial) {
            continue;
        }
        if !scripts.insert(trial.script()) {
            repeats += 1;
            continue;
        }
        // Most starts that meet a precondition are small, and on those too much is true.
        let is_short = trial.execution.watcher.visits.iter().all(|(_, visit)| visit.round < ROUNDS_OF_A_LONG_RUN);
        if is_short && short_runs == MOST_SHORT_RUNS {
            continue;
        }
        let replayed = search.replay_watching(&trial);
        steps += replayed.cost + replayed.execution.watcher.steps;
        if !replayed.is_violated() && !replayed.is_rejected() {
            runs += 1;
            short_runs += usize::from(is_short);
            let watches: &mut Vec<Watch> = Rc::make_mut(&mut search.watcher.watches);
            add_run(&mut observed, watches, replayed.execution.watcher.visits);
        }
    }
    Some(observed)
}

/// Whether the run may have a row too long for the samples of a quantifier. The code then reads elements that the
/// precondition has not seen, and a row that passed for sorted need not be.
fn may_break_precondition(trial: &Trial) -> bool {
    let Execution { machine, watcher, .. } = &trial.execution;
    let mut integers = machine.world.parameters.iter().flatten().filter_map(Value::as_int);
    watcher.has_sampled_assumption
        && machine.subject.reached.has_rows
        && integers.any(|number| number >= SPREAD_INTEGERS as i128)
}

/// Adds the visits of one run, and loses interest in the formulas that it has found not to be true.
fn add_run(observed: &mut [Vec<Visits>], watches: &mut [Watch], visits: Vec<(usize, Visit)>) {
    let mut of_run = vec![Visits::new(); watches.len()];
    for (position, visit) in visits {
        for (watched, value) in watches[position].watched.iter_mut().zip(&visit.values) {
            let is_refuted = matches!(value, Ok(Value::Bool(false)) | Err(NoValue::Undefined));
            if watched.interest == Interest::WhileTrue && is_refuted {
                watched.interest = Interest::Lost;
            }
        }
        of_run[position].push(visit);
    }
    for (runs, visits) in observed.iter_mut().zip(of_run) {
        if !visits.is_empty() {
            runs.push(visits);
        }
    }
}
