//! The front end for C with ACSL. It translates a program to the text of a `.scope` source, which is what is proved.

mod translation;

pub use translation::{Fault, Origin, Role, Translation};
