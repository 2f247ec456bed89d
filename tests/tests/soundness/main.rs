//! Whatever the kernel accepts is true in the evaluator.

mod axioms;
mod bodies;
mod falsehoods;
mod generator;
mod loops;
mod mutants;
mod perturb;
mod programs;
mod real;
mod recursion;
mod sequents;
mod tally;
mod triples;
mod walk;
