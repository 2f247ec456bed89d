//! The meaning of expressions and formulas. Each file adds methods to the machine.
//!
//! What an evaluation says is certain: a value is the expression's value in the logic, and `Undefined` means that it
//! has none. All else is `Unsure`. The one exception is a quantifier while the machine allows sampling.
//!
//! Every proof is preceded by a search, so this is hot code. It allocates only to build collections and to make calls.

mod approximate;
mod calls;
mod changes;
mod comprehensions;
mod conditional;
mod env;
mod expressions;
mod operands;
mod operators;
mod quantifiers;
mod rows;
mod samples;
mod scope;
mod validity;

pub use conditional::{Arm, Conditional};
pub use env::Env;
pub use quantifiers::Quantified;
