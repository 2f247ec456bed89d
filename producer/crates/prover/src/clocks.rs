//! How long the work on each claim has taken, for `--timeout` and for the reports of progress.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use scopecert_base::limits;
use scopecert_base::meter::{self, Exhausted, Limits};
use scopecert_ir::{Claim, ClaimId, ClaimKind, Module, StatementKind};

/// The clocks of one module's claims.
#[derive(Default)]
pub struct Clocks {
    timeout: Option<Duration>,
    claims: Mutex<BTreeMap<ClaimId, Clock>>,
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

    fn claims(&self) -> MutexGuard<'_, BTreeMap<ClaimId, Clock>> {
        self.claims.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does one stretch of work on a claim, such as an attempt at its proof. All stretches share the claim's time.
    pub fn run<T>(&self, module: &Module, claim: ClaimId, work: impl FnOnce() -> T) -> Result<T, Exhausted> {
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
    pub fn running(&self) -> Vec<(ClaimId, Duration)> {
        let time = |clock: &Clock| Some(clock.earlier + clock.running_since?.elapsed());
        self.claims().iter().filter_map(|(&claim, clock)| Some((claim, time(clock)?))).collect()
    }

    /// The claims on which some stretch of work has ended.
    pub fn tried(&self) -> Vec<ClaimId> {
        self.claims().iter().filter(|(_, clock)| !clock.earlier.is_zero()).map(|(&claim, _)| claim).collect()
    }
}

/// The limit on work for one attempt at a claim. It grows with the claim's longest block: see `WORK_PER_STATEMENT`.
fn most_work(claim: &Claim) -> usize {
    let outermost = match &claim.kind {
        ClaimKind::Program { .. } | ClaimKind::Procedure(_) => claim.body().len(),
        ClaimKind::Lemma { hints, .. } => hints.len(),
        ClaimKind::Axiom { .. } => 0,
    };
    let inner = claim.statements().map(|statement| match &statement.kind {
        StatementKind::If { then, otherwise, .. } => then.len().max(otherwise.len()),
        StatementKind::While(repeated) => repeated.body.len(),
        StatementKind::Block(block) => block.body.len(),
        _ => 0,
    });
    let longest = inner.fold(outermost, usize::max);
    limits::WORK.saturating_add(limits::WORK_PER_STATEMENT.saturating_mul(longest))
}
