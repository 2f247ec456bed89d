//! Tests of the crate by itself, on terms that are built by hand.

mod axioms;
mod derived_lemmas;
mod fixture;
mod proofs;
