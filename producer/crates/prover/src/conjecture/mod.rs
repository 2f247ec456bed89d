//! Conjectures lemmas about the functions of a goal by testing, as QuickSpec does for Hipster.
//!
//! A `vocabulary` gives `topic`s, such as `Rev(s ^ t)`. For each, random `sample`s are drawn, and a `bank` of small
//! terms is evaluated in them, which gives a `table`. The `laws` of the topic are the `equations` and other `atoms`
//! that the table bears out, and `inquiry` says which are sought. `explore` does all that in turn.
//!
//! Nothing here is trusted: a conjecture is used only once it is proved. The seeds are fixed, so the conjectures depend
//! on the vocabulary alone.

mod atoms;
mod bank;
mod equations;
mod evaluate;
mod explore;
mod inquiry;
mod laws;
mod renaming;
mod sample;
mod source;
mod statement;
mod table;
mod topic;
mod value;
mod vocabulary;

pub use explore::explore;
pub use statement::Conjecture;
pub use vocabulary::Vocabulary;
