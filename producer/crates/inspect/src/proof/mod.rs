//! One proof, made readable.
//!
//! A certificate gives only the rule and the operands of each step, in the kernel's terms. These modules turn that
//! into text. Each uses only those above it.
//!
//! | Module | Its job |
//! | --- | --- |
//! | `states` | Takes an assertion apart into the memory, the values of the locals, and the facts |
//! | `assertion` | Shortens an assertion to what it adds to the one before it |
//! | `points` | Reads the program, and the assertion at each point, off the Hoare steps |
//! | `replay` | Has the kernel work out what each step concludes, and names the parts of a step |
//! | `notation` | Prints terms, with short names for memories and for long terms |
//! | [`outline`] | Prints the annotated program |

mod assertion;
pub(crate) mod notation;
pub mod outline;
mod points;
pub(crate) mod replay;
mod states;
