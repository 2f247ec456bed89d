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
    /// Whether a `forall` about a row is matched modulo arithmetic, and only within its bounds, in place of its triggers.
    pub by_ranges: bool,
    /// Whether the search looks deep into linked structures: it splits a list at the nodes that are written, and gets
    /// more derived lemmas. In a procedure every search does.
    pub is_deep: bool,
    /// How the search reasons about folds.
    pub leaning: Leaning,
    /// The helper lemmas that the search matches, whatever its effort says of other lemmas.
    pub helpers: Vec<LemmaId>,
}

/// Which of the ways to reason about folds a search leans on. Each brings in calls for the others to work on, so a proof
/// that needs several steps of one kind is found much sooner if the others are held back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Leaning {
    #[default]
    None,
    /// The lemmas of the source. A fold over a range of unknown length is unfolded late, and of its derived lemmas only
    /// the simplest are used.
    Lemmas,
    /// As before, but with the derived lemmas that relate a fold to its single turns.
    Turns,
    /// As before, but with those that relate it to the same fold over other ranges.
    Ranges,
    /// As `Lemmas`, but two folds are compared only to show that they are the same, as after a call that writes nothing.
    Frames,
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
    /// Those that mention a function, apart from the routine ones.
    OfFunctions,
    /// Also those that say no more than a search soon finds in the definitions. And every match of a lemma about rows is
    /// made, where the choice before makes only those that the search goes against.
    Routine,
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
