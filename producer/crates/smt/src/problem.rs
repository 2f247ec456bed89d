//! What a search is asked, and what it answers when it finds no proof.

use scopecert_kernel::internals::Term;
use scopecert_logic::proof::Thm;

index_vec::define_index_type! {
    pub struct LemmaId = u32;
}

/// A sequent to prove, and what may be used for it.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Problem {
    pub hypotheses: Vec<Term>,
    /// Without a goal, the hypotheses are to be refuted.
    pub goal: Option<Term>,
    /// Sequents that are already proved and bear on this one.
    pub facts: Vec<Thm>,
    /// The hypothesis that an induction gave, whose instances come first.
    pub induction: Option<Term>,
    /// The recursive functions of which the search knows only what the hypotheses say: it does not unfold or frame
    /// them.
    pub opaque: Vec<usize>,
    /// Whether each `forall` is tried at guessed values, besides those that its triggers match. An `exists` always is.
    pub guesses: bool,
    /// Whether the search looks deep into linked structures: it splits a list at the nodes that are written, and gets
    /// more derived lemmas. In a procedure every search does.
    pub is_deep: bool,
    /// The helper lemmas that the search matches, whatever its effort says of other lemmas.
    pub helpers: Vec<LemmaId>,
}

/// How hard one search tries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Effort {
    /// The highest cost of an instance that may be made. It is roughly how deep unfoldings and matches may nest.
    pub depth: u32,
    /// The most steps that the search may take.
    pub work: usize,
    pub lemmas: Lemmas,
}

/// Which of the context's lemmas are matched. Each choice includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Lemmas {
    None,
    /// Those that mention a function.
    OfFunctions,
    /// Also those that mention no function, whose triggers match almost anything.
    All,
}

/// A limit that a search reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SearchLimit {
    /// What was counted, as a message would name it.
    pub of: &'static str,
    pub limit: usize,
}

/// Why a search found no proof.
#[derive(Clone, Debug, Default)]
pub struct Stuck {
    /// The limit that stopped the search. Without one, it had nothing left to try.
    pub exhausted: Option<SearchLimit>,
    /// The calls that could not be moved past the last write of their memory.
    pub unframed: Vec<Term>,
}
