//! Whatever the kernel accepts is true in the evaluator.

mod axioms;
mod generator;
mod mutants;
mod perturb;
mod programs;
mod real;
mod sequents;
mod tally;
mod triples;
mod walk;
