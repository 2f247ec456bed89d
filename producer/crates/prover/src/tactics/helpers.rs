//! The lemmas that have been conjectured for one claim, and what became of each.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::Term;
use scopecert_logic::proof::Thm;
use scopecert_smt::LemmaId;

use crate::conjecture::{Conjecture, Vocabulary};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Assumed,
    /// Its proof is being looked for, and so must not use it.
    InProgress,
    Proved,
    Unproved,
    Falsified,
}

pub(super) struct Helper {
    pub(super) conjecture: Conjecture,
    pub(super) status: Status,
    /// Its proof, or the stand-in for one.
    pub(super) step: Thm,
    pub(super) lemma: LemmaId,
}

/// The conjectures of one claim. Each is known by its position in `all`.
#[derive(Default)]
pub struct Helpers {
    pub(super) all: Vec<Helper>,
    pub(super) explored: FxHashMap<Vocabulary, Vec<usize>>,
    /// For a goal that stayed open, the conjectures without a proof from which it follows.
    pub(super) missing: FxHashMap<Term, Vec<usize>>,
}
