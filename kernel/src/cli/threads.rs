//! Shares the cores among files and among the proofs of one file. No result depends on the thread that finds it.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, PoisonError};

/// Work gets a thread for each such part of one core's share of all the work. So a small file costs no thread, and
/// one that would keep the others waiting has threads ready for the cores that they leave.
const PARTS_OF_A_SHARE: u64 = 8;

pub struct Cores {
    count: usize,
    bytes_per_thread: u64,
    free: Mutex<usize>,
    freed: Condvar,
}

impl Cores {
    /// `count` cores, for `bytes` of work in all.
    pub fn new(count: usize, bytes: u64) -> Self {
        let (count, bytes_per_thread) = (count.max(1), (bytes / count.max(1) as u64 / PARTS_OF_A_SHARE).max(1));
        Cores { count, bytes_per_thread, free: Mutex::new(count), freed: Condvar::new() }
    }

    /// Waits for a free core, and holds it during `work`.
    pub fn run<R>(&self, work: impl FnOnce() -> R) -> R {
        let free = || self.free.lock().unwrap_or_else(PoisonError::into_inner);
        *self.freed.wait_while(free(), |free| *free == 0).unwrap_or_else(PoisonError::into_inner) -= 1;
        let result = catch_unwind(AssertUnwindSafe(work));
        *free() += 1;
        self.freed.notify_one();
        result.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// A result for each index of `sizes`. The largest go first, so that the threads end together.
    /// Each thread has a function of its own from `start`.
    pub fn map<R: Send, F: FnMut(usize) -> R>(&self, sizes: &[u64], start: impl Fn() -> F + Sync) -> Vec<R> {
        let threads = sizes.iter().sum::<u64>().div_ceil(self.bytes_per_thread).min(self.count.min(sizes.len()) as u64);
        let pending = Mutex::new(std::collections::BinaryHeap::from_iter(sizes.iter().zip(0..)));
        let indices = || std::iter::from_fn(|| Some(pending.lock().ok()?.pop()?.1));
        let share = |mut work: F| indices().map(|index| (index, work(index))).collect::<Vec<_>>();
        let worker = || self.run(|| share(start()));
        let mut results = std::thread::scope(|scope| {
            // If the system refuses a thread, the others do its share.
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, worker).ok();
            let others: Vec<_> = (1..threads).map_while(spawn).collect();
            let joined = others.into_iter().flat_map(|other| other.join().unwrap_or_else(|panic| resume_unwind(panic)));
            Vec::from_iter(worker().into_iter().chain(joined))
        });
        results.sort_by_key(|result| result.0);
        results.into_iter().map(|result| result.1).collect()
    }
}
