//! Stops the work on a claim that takes too much, wherever in the prover or the evaluator it happens to be.
//!
//! Each search has a budget of its own. But a claim may need any number of searches, and on a vast formula one step of
//! a search can be slow. So the whole claim runs inside [`limited`], and every inner loop reports its work with
//! [`spend`]. When a limit is passed, the stack unwinds to `limited`, which drops all that the work had built. That
//! uses the machinery of panics, but prints nothing and runs no hook.
//!
//! The meter belongs to the thread. Outside `limited` it has no limit, and `spend` never unwinds.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Instant;

/// Reading the clock is slow, so the limits are checked only after each this much work.
const WORK_BETWEEN_CHECKS: usize = 1 << 14;

/// Which limit was passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exhausted {
    Work,
    Time,
}

#[derive(Clone, Copy)]
pub struct Limits {
    /// How much work may be done. A unit is about one node visited, so the count is the same on every machine.
    pub work: usize,
    /// When the work must stop, if the clock is to decide anything.
    pub deadline: Option<Instant>,
}

thread_local! {
    /// What the innermost call of `limited` had left at the last check.
    static REMAINING: Cell<Limits> = const { Cell::new(Limits { work: usize::MAX, deadline: None }) };
    /// The work that has been done since that check.
    static UNCHECKED_WORK: Cell<usize> = const { Cell::new(0) };
}

/// Does `work` on this thread, unless it passes a limit. None of it is charged to an enclosing call.
pub fn limited<T>(limits: Limits, work: impl FnOnce() -> T) -> Result<T, Exhausted> {
    let outer_remaining = REMAINING.replace(limits);
    let outer_unchecked_work = UNCHECKED_WORK.replace(0);
    let result = catch_unwind(AssertUnwindSafe(work));
    REMAINING.set(outer_remaining);
    UNCHECKED_WORK.set(outer_unchecked_work);

    result.map_err(|payload| match payload.downcast::<Exhausted>() {
        Ok(exhausted) => *exhausted,
        Err(real_panic) => resume_unwind(real_panic),
    })
}

/// Computes a result that all claims share, such as the proof of a derived lemma.
///
/// Such a result must not depend on which claim asked first. So it is not charged to that claim, but has `most_work`
/// to itself, and is `None` if it needs more. The claim's deadline still holds: if that passes, this call unwinds, the
/// caller has nothing to keep, and the next claim to ask starts again.
pub fn shared<T>(most_work: usize, work: impl FnOnce() -> T) -> Option<T> {
    let limits = Limits { work: most_work, deadline: REMAINING.get().deadline };
    match limited(limits, work) {
        Ok(result) => Some(result),
        Err(Exhausted::Work) => None,
        Err(Exhausted::Time) => unwind(Exhausted::Time),
    }
}

/// Reports `work` units of work. It unwinds to [`limited`] soon after a limit is passed.
#[inline]
pub fn spend(work: usize) {
    let unchecked_work = UNCHECKED_WORK.get() + work;
    UNCHECKED_WORK.set(unchecked_work);
    if unchecked_work >= WORK_BETWEEN_CHECKS {
        check_limits();
    }
}

#[cold]
fn check_limits() {
    let remaining = REMAINING.get();
    let work_done = UNCHECKED_WORK.replace(0);
    if work_done > remaining.work {
        unwind(Exhausted::Work);
    }
    REMAINING.set(Limits { work: remaining.work - work_done, ..remaining });
    check_time();
}

/// Unwinds to [`limited`] if the deadline has passed. A loop that counts its own steps calls this in place of
/// [`spend`].
pub fn check_time() {
    if REMAINING.get().deadline.is_some_and(|deadline| Instant::now() >= deadline) {
        unwind(Exhausted::Time);
    }
}

fn unwind(exhausted: Exhausted) -> ! {
    resume_unwind(Box::new(exhausted))
}
