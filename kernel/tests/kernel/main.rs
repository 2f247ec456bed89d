//! Tests that need the kernel alone.

mod calls;
mod damage;
mod derivation;
mod hostile;
mod layers;
mod limits;
mod outcome;
mod size;
mod table;
mod vectors;
mod verdict;
mod work;
mod writer;
