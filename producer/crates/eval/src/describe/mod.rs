//! Writes places, values, memories and whole runs in the user's names, and in the syntax that `inputs` reads.

mod moves;
mod names;
mod replay;
mod snapshot;
mod trace;

pub use names::{FOREIGN_KIND, Names, kind_of_object};
pub use replay::unset_locals;
pub use trace::trace;
