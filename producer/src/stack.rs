//! Room for the stages that recurse as deep as their input nests, whatever stack their caller has.

/// Does `work` on a thread with a stack of `bytes`, of which only what is used is committed.
pub fn with_stack<T: Send>(bytes: usize, work: impl FnOnce() -> T + Send) -> Result<T, String> {
    std::thread::scope(|scope| match std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work) {
        Ok(thread) => Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))),
        Err(error) => Err(format!("cannot start a thread: {error}")),
    })
}
