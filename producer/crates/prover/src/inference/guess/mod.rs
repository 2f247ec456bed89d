//! Guesses the invariants and the measure of one loop.
//!
//! First the text of the claim suggests terms and formulas: the [`Vocabulary`]. The evaluator finds their values at the
//! head of the loop in many runs: the [`Table`]. The guesses are then the relations that hold in all its rows.
//!
//! | File | What it gives |
//! | --- | --- |
//! | `contract`, `variants` | The parts of the contract, with a variable of the loop in the place of a bound |
//! | `ranges` | What one round tests or writes, said of a whole range of indices |
//! | `terms` | The applications and fields that an equation or an inclusion may relate |
//! | `vocabulary`, `table` | All that is watched, and its values |
//! | `bounds`, `equations`, `collections` | Relations among integers, and among pointers, sets and sequences |
//! | `invariants`, `measures` | The guesses, in order of preference |

mod bounds;
mod collections;
mod contract;
mod equations;
mod invariants;
mod measures;
mod ranges;
mod table;
mod terms;
mod variants;
mod vocabulary;

pub use invariants::{Guess, Rank, invariants};
pub use measures::measures;
pub use table::Table;
pub use vocabulary::Vocabulary;
