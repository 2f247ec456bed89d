//! The threads that all the work runs on.
//!
//! The parser, the evaluator and the prover recurse as deep as their input nests, and a memory is as deep as its
//! program is long. So they need far larger stacks than a caller can be expected to have.

use std::cell::Cell;

use rayon::{ThreadPool, ThreadPoolBuilder};
use scopecert_kernel::internals::{address_space, affordable_threads};

/// The stack that each thread gets if it can. Only the pages that it uses take memory.
const PREFERRED_STACK_BYTES: usize = 1 << 30;
/// If the system refuses even one thread with this much stack, the work runs on the caller's thread.
const MIN_STACK_BYTES: usize = 16 << 20;
/// No more threads are started than this, whatever the user asks for.
const MAX_THREADS: usize = 256;

thread_local! {
    /// Whether this thread belongs to a pool that [`run`] started.
    static HAS_LARGE_STACK: Cell<bool> = const { Cell::new(false) };
}

/// How many threads the machine can run at once.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// How many threads prove if `--jobs` is not given: `RAYON_NUM_THREADS` if that is set, or else one for each core.
pub fn default_jobs() -> usize {
    let requested = std::env::var("RAYON_NUM_THREADS").ok().and_then(|number| number.parse().ok());
    requested.filter(|&number| number > 0).unwrap_or_else(cores)
}

/// Does `work` in a pool of at most `jobs` threads with large stacks, which its parallel iterators then use.
///
/// A call from within such a pool starts no other, so that the stacks are reserved only once.
pub fn run<T: Send>(jobs: usize, work: impl FnOnce() -> T + Send) -> T {
    if HAS_LARGE_STACK.get() {
        return work();
    }
    match start_pool(jobs) {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// If the system refuses the threads, it is asked for fewer, and at last for one with a smaller stack.
fn start_pool(jobs: usize) -> Option<ThreadPool> {
    let mut threads = affordable_threads(jobs.min(MAX_THREADS));
    let mut stack_bytes = stack_bytes_for(threads);
    loop {
        let builder = ThreadPoolBuilder::new().num_threads(threads).stack_size(stack_bytes);
        match builder.start_handler(|_| HAS_LARGE_STACK.set(true)).build() {
            Ok(pool) => return Some(pool),
            Err(_) if threads > 1 => threads /= 2,
            Err(_) if stack_bytes > MIN_STACK_BYTES => stack_bytes /= 2,
            Err(_) => return None,
        }
    }
}

/// The size of each stack. Under a cap on address space (`ulimit -v`) unused pages count too, so the stacks together
/// take at most half of it, and leave the rest to the heap.
fn stack_bytes_for(threads: usize) -> usize {
    match address_space() {
        Some(cap) => PREFERRED_STACK_BYTES.min(cap / 2 / threads),
        None => PREFERRED_STACK_BYTES,
    }
}
