//! The threads that all the work runs on.
//!
//! The parser, the evaluator and the prover recurse as deep as their input nests, and a memory is as deep as its
//! program is long. So they need far larger stacks than a caller can be expected to have.

use std::cell::Cell;

use rayon::{ThreadPool, ThreadPoolBuilder};
use scopecert_kernel::internals::{address_space, affordable_threads};

/// Only the pages that are used take memory, but all of them count against a cap on address space.
const LARGEST_STACK: usize = 1 << 30;
const SMALLEST_STACK: usize = 16 << 20;
const MOST_THREADS: usize = 256;

thread_local! {
    static HAS_LARGE_STACK: Cell<bool> = const { Cell::new(false) };
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// How many threads prove, unless the user says.
pub fn default_jobs() -> usize {
    let chosen = std::env::var("RAYON_NUM_THREADS").ok().and_then(|number| number.parse().ok());
    chosen.filter(|&number| number > 0).unwrap_or_else(cores)
}

/// Does `work` in a pool of at most `jobs` threads, which its parallel iterators then use.
/// Within such a pool it starts no other, so that the stacks are reserved only once.
pub fn run<T: Send>(jobs: usize, work: impl FnOnce() -> T + Send) -> T {
    if HAS_LARGE_STACK.get() {
        return work();
    }
    match pool(jobs) {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// The stacks take at most half of the address space. If the system refuses them, it is asked for fewer, then smaller.
fn pool(jobs: usize) -> Option<ThreadPool> {
    let mut threads = affordable_threads(jobs.min(MOST_THREADS));
    let mut stack = address_space().map_or(LARGEST_STACK, |cap| (cap / 2 / threads).min(LARGEST_STACK));
    loop {
        let builder = ThreadPoolBuilder::new().num_threads(threads).stack_size(stack);
        match builder.start_handler(|_| HAS_LARGE_STACK.set(true)).build() {
            Ok(pool) => return Some(pool),
            Err(_) if threads > 1 => threads /= 2,
            Err(_) if stack > SMALLEST_STACK => stack /= 2,
            Err(_) => return None,
        }
    }
}
