//! Stops the work on a claim that takes too much, wherever in the prover or the evaluator it happens to be.
//!
//! Each search has a budget of its own. But a claim may need any number of searches, and on a vast formula one step of
//! a search can be slow. So every inner loop also reports to this meter. When a limit is passed, the stack unwinds to
//! [`limited`], which drops all that the work had built. That is no panic: nothing is printed, and no hook runs.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Instant;

/// Reading the clock is slow, so it is done only after this much work.
const WORK_BETWEEN_READINGS: usize = 1 << 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exhausted {
    Work,
    Time,
}

#[derive(Clone, Copy)]
pub struct Limits {
    /// A unit is about one node visited. The count is the same on every machine.
    pub work: usize,
    pub deadline: Option<Instant>,
}

thread_local! {
    static LIMITS: Cell<Limits> = const { Cell::new(Limits { work: usize::MAX, deadline: None }) };
    /// The work that has not been taken off `LIMITS` yet.
    static UNSETTLED: Cell<usize> = const { Cell::new(0) };
}

/// Does `work` on this thread, unless it passes a limit. None of it is charged to an enclosing call.
pub fn limited<T>(limits: Limits, work: impl FnOnce() -> T) -> Result<T, Exhausted> {
    let (outer_limits, outer_work) = (LIMITS.replace(limits), UNSETTLED.replace(0));
    let result = catch_unwind(AssertUnwindSafe(work));
    LIMITS.set(outer_limits);
    UNSETTLED.set(outer_work);
    result.map_err(|payload| *payload.downcast().unwrap_or_else(|panic| resume_unwind(panic)))
}

/// For a result that all claims share, and that must not depend on which of them asked first. It has its own limit on
/// work, and is `None` past that. If the claim's time runs out, there is no result, and the next to ask starts again.
pub fn shared<T>(most_work: usize, work: impl FnOnce() -> T) -> Option<T> {
    match limited(Limits { work: most_work, ..LIMITS.get() }, work) {
        Ok(result) => Some(result),
        Err(Exhausted::Work) => None,
        Err(Exhausted::Time) => stop(Exhausted::Time),
    }
}

#[inline]
pub fn spend(work: usize) {
    let unsettled = UNSETTLED.get() + work;
    UNSETTLED.set(unsettled);
    if unsettled >= WORK_BETWEEN_READINGS {
        settle();
    }
}

#[cold]
fn settle() {
    let limits = LIMITS.get();
    let Some(work) = limits.work.checked_sub(UNSETTLED.replace(0)) else { stop(Exhausted::Work) };
    LIMITS.set(Limits { work, ..limits });
    check_time();
}

/// For work that has a budget of its own.
pub fn check_time() {
    if LIMITS.get().deadline.is_some_and(|deadline| Instant::now() >= deadline) {
        stop(Exhausted::Time);
    }
}

fn stop(exhausted: Exhausted) -> ! {
    resume_unwind(Box::new(exhausted))
}
