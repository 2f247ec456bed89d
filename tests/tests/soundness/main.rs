//! Whatever the kernel accepts is true in the evaluator.

mod axioms;
