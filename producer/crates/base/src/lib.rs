//! What every stage of the producer shares: source files and spans, diagnostics, limits on work, and threads.

pub mod diagnostic;
pub mod files;
pub mod inferred;
pub mod limits;
pub mod meter;
pub mod source;
pub mod threads;

/// How text files are read. The kernel reads lock files in the same way, so the code is the kernel's.
pub mod text {
    pub use scopecert_kernel::internals::{has_extension, is_conflict_marker, normalise};
}
