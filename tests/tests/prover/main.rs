//! What the prover does by itself: on the corpus, on the paper, and on programs unlike the examples.

mod arrays;
mod corpus;
mod heap;
mod helper_lemmas;
mod inference;
mod nonlinear;
mod paper;
mod ports;
mod procedures;
mod stability;
mod unaided;
