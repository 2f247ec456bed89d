//! Shares the cores among files and among the proofs of one file. No result depends on the thread that finds it.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, PoisonError};

/// A file gets one thread for each `all bytes / cores / PARTS_OF_A_SHARE` of its bytes, up to the number of cores. So a
/// small file starts no thread, and a large one has threads ready for the cores that the other files leave.
const PARTS_OF_A_SHARE: u64 = 8;

/// Under a cap on address space, there are at most `cap / ADDRESS_SPACE_PER_THREAD` threads. The allocator reserves
/// 64 MiB for each thread, and a process that has reserved all that it may have ends at its next allocation.
const ADDRESS_SPACE_PER_THREAD: usize = 512 << 20;

/// The cap that `ulimit -v` or `ulimit -d` has set, in bytes, where the system tells.
pub fn address_space() -> Option<usize> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let values = |line| ["Max address space", "Max data size"].iter().find_map(|name| str::strip_prefix(line, name));
    // The first value is the one in force. It is `unlimited` where there is no cap.
    limits.lines().filter_map(|line| values(line)?.split_whitespace().next()?.parse().ok()).min()
}

/// As many of `wanted` threads as there is address space for, and at least one.
pub fn affordable_threads(wanted: usize) -> usize {
    wanted.min(address_space().unwrap_or(usize::MAX) / ADDRESS_SPACE_PER_THREAD).max(1)
}

pub struct Cores {
    count: usize,
    bytes_per_thread: u64,
    free: Mutex<usize>,
    freed: Condvar,
}

impl Cores {
    /// `count` cores, for `bytes` of work in all.
    pub fn new(count: usize, bytes: u64) -> Self {
        let count = if count > 1 { affordable_threads(count) } else { 1 };
        let bytes_per_thread = (bytes / count as u64 / PARTS_OF_A_SHARE).max(1);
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

    /// Computes a result for each index of `sizes`, largest first, so that the threads end together.
    /// Each thread calls `start` once, to get its own function from an index to a result.
    pub fn map<R: Send, F: FnMut(usize) -> R>(&self, sizes: &[u64], start: impl Fn() -> F + Sync) -> Vec<R> {
        let threads = sizes.iter().sum::<u64>().div_ceil(self.bytes_per_thread).min(self.count.min(sizes.len()) as u64);
        let pending = Mutex::new(std::collections::BinaryHeap::from_iter(sizes.iter().zip(0..)));
        let indices = || std::iter::from_fn(|| pending.lock().ok()?.pop().map(|(_size, index)| index));
        let share = |mut work: F| indices().map(|index| (index, work(index))).collect::<Vec<_>>();
        let worker = || self.run(|| share(start()));
        let mut results = std::thread::scope(|scope| {
            // If the system refuses a thread, the others do its share.
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, worker).ok();
            let others: Vec<_> = (1..threads).map_while(spawn).collect();
            let joined = others.into_iter().flat_map(|other| other.join().unwrap_or_else(|panic| resume_unwind(panic)));
            Vec::from_iter(worker().into_iter().chain(joined))
        });
        results.sort_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
