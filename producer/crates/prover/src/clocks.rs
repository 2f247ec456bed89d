//! How long the work on each claim has taken, for `--timeout` and for the reports of progress.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use scopecert_base::limits;
use scopecert_base::meter::{self, Exhausted, Limits};
use scopecert_logic::model::{Body, Claim, Command, Module};

/// The clocks of one module's claims.
#[derive(Default)]
pub struct Clocks {
    timeout: Option<Duration>,
    claims: Mutex<BTreeMap<usize, Clock>>,
}

#[derive(Clone, Copy, Default)]
struct Clock {
    /// The time of the earlier stretches of work.
    earlier: Duration,
    running_since: Option<Instant>,
}

impl Clocks {
    /// A `timeout` takes the place of the limit on work.
    pub fn new(timeout: Option<Duration>) -> Self {
        Clocks { timeout, ..Clocks::default() }
    }

    pub fn timeout(&self) -> Option<Duration> {
        self.timeout
    }

    fn claims(&self) -> MutexGuard<'_, BTreeMap<usize, Clock>> {
        self.claims.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does one stretch of work on a claim, such as an attempt at its proof. All stretches share the claim's time.
    pub fn run<T>(&self, module: &Module, claim: usize, work: impl FnOnce() -> T) -> Result<T, Exhausted> {
        let start = Instant::now();
        let earlier = self.claims().get(&claim).map_or(Duration::ZERO, |clock| clock.earlier);
        self.claims().insert(claim, Clock { earlier, running_since: Some(start) });
        let limits = match self.timeout {
            Some(timeout) => Limits { work: usize::MAX, deadline: start.checked_add(timeout.saturating_sub(earlier)) },
            None => Limits { work: most_work(&module.claims[claim]), deadline: None },
        };
        let result = meter::limited(limits, work);
        self.claims().insert(claim, Clock { earlier: earlier + start.elapsed(), running_since: None });
        result
    }

    /// The claims that are being worked on, each with its time so far.
    pub fn running(&self) -> Vec<(usize, Duration)> {
        let time = |clock: &Clock| Some(clock.earlier + clock.running_since?.elapsed());
        self.claims().iter().filter_map(|(&claim, clock)| Some((claim, time(clock)?))).collect()
    }

    /// The claims on which some stretch of work has ended.
    pub fn tried(&self) -> Vec<usize> {
        self.claims().iter().filter(|(_, clock)| !clock.earlier.is_zero()).map(|(&claim, _)| claim).collect()
    }
}

fn most_work(claim: &Claim) -> usize {
    let inner = claim.commands().map(|command| match command {
        Command::If { then, otherwise, .. } => then.len().max(otherwise.len()),
        Command::While(repeated) => repeated.body.len(),
        _ => 0,
    });
    let outermost = match &claim.body {
        Body::Program(commands) => commands.len(),
        Body::Lemma { hints, .. } => hints.len(),
        Body::Axiom { .. } => 0,
    };
    limits::WORK.saturating_add(limits::WORK_PER_STATEMENT.saturating_mul(inner.fold(outermost, usize::max)))
}
