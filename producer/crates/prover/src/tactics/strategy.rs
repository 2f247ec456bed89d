//! The tactics, the orders in which they are tried, and all their budgets.
//!
//! A *tactic* is one way to prove a sequent, and a *strategy* is a list of tactics that `Prover::attempt` tries in
//! turn. Most goals are easy, so a strategy starts with cheap tactics, and then tries the same ones with more effort.
//!
//! Budgets count steps, never time, so a proof is found or missed alike on every machine.

use scopecert_base::limits;
use scopecert_smt::{Effort, Leaning, Lemmas};

#[derive(Clone, Copy)]
pub enum Tactic {
    /// One search of the solver.
    Direct(Effort),
    /// One search that leaves alone the functions which the goal is unlikely to need.
    Narrow(Effort),
    /// One search with some of the hypotheses, which matches a `forall` about a row modulo arithmetic.
    Selected(Selection, Folds, Effort),
    /// One search that also tries each `forall` at guessed values, if the problem has one over integers.
    Guessing(Effort),
    /// If a `forall` relates neighbours in an array, extends that to all elements by induction.
    Neighbours(Effort),
    /// Tries this many of the likeliest inductions, each with this effort for its step.
    Induction(Effort, usize),
    /// Tries each branch of the last `if` by itself, with the strategy [`EACH_BRANCH`].
    Branches,
    /// Tries each path through the last few `if`s by itself, with the strategy [`EACH_PATH`].
    Paths,
    /// One search that splits the functions of a list at the nodes which are written.
    Split(Effort),
    /// An induction from the root of a linked structure down to where it is written, with this effort for each step.
    Structural(Effort),
    /// The same, but only if a loop or a function has found the record that is written.
    StructuralAfterSearch(Effort),
    /// Like `Induction`, with the schemes that the recursion of pure functions suggests.
    Recursion(Effort, usize),
    /// An induction on the variable in the counter of a fold, with this effort and this leaning for its step.
    Index(Effort, Leaning),
    /// One search with guessed instances and with this leaning, if the problem has a fold of a row.
    Leaning(Effort, Leaning),
    /// Each tactic of another strategy.
    Strategy(&'static [Tactic]),
    /// Conjectures lemmas about the functions of the sequent, and proves those that it needs.
    HelperLemmas(About),
    /// If an earlier goal has needed helper lemmas: one search with those, and then `HelperLemmas`.
    KnownHelpers(Effort),
}

/// Which hypotheses a search gets. It always has the *ground* ones, which have no recursive function, and no quantifier
/// but over pointers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Selection {
    /// No others. It is only for a goal that is ground too.
    Ground,
    /// So many of the latest.
    Latest(usize),
    /// Those that share a recursive function with the goal. It is only for a goal that has one.
    SameFunctions,
    /// Those that have no recursive function and no memory that the goal lacks.
    SameMemories,
    /// Those that have no recursive function that the goal lacks.
    Related,
    All,
}

/// What a search does with the recursive functions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Folds {
    /// It unfolds and frames them.
    Open,
    /// It knows only what the hypotheses say of them.
    Opaque,
    Leaning(Leaning),
}

/// The sequents for which a tactic is meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum About {
    /// Those that read no memory. A deep search seldom proves one, so they need not wait for it.
    Values,
    Memory,
}

/// The effort of a search that may use the source's lemmas about functions.
///
/// `depth` is the highest cost of an unfolding or an instance of a lemma that it may make. New terms inherit the cost
/// of what made them, so this is about how often one such step can build on another. `work` is the most steps of
/// search that it may take.
const fn effort(depth: u32, work: usize) -> Effort {
    Effort { depth, work, lemmas: Lemmas::OfFunctions }
}

/// The same with no lemma of the source.
const fn unaided(depth: u32, work: usize) -> Effort {
    Effort { depth, work, lemmas: Lemmas::None }
}

// The strategies.

/// For the questions behind warnings, such as whether a branch can never be taken. The answer is mostly no, so the
/// whole budget is usually spent, and it must be small.
pub const SURVEY: &[Tactic] = &[Tactic::Direct(effort(2, 40_000))];

/// For a goal that is easy if it holds at all.
pub const QUICK: &[Tactic] = &[Tactic::Direct(effort(3, 100_000))];

/// What is tried on a goal before a counterexample is looked for. It is cheap, so that a false claim is refuted soon.
pub const FIRST: &[Tactic] = &[
    Tactic::Direct(effort(2, 60_000)),
    // Many inductions need no lemma, and the instances of lemmas would only use up their budget.
    Tactic::Induction(Effort { lemmas: Lemmas::None, ..effort(2, 100_000) }, 1),
    Tactic::Induction(effort(2, 100_000), 1),
    Tactic::Direct(effort(3, 200_000)),
    Tactic::Guessing(effort(3, 200_000)),
];

/// What is tried when [`FIRST`] has failed and no counterexample is found.
pub const LATER: &[Tactic] = &[
    Tactic::KnownHelpers(effort(5, 400_000)),
    Tactic::Branches,
    Tactic::Paths,
    Tactic::Recursion(effort(4, 100_000), 3),
    Tactic::HelperLemmas(About::Values),
    Tactic::Induction(effort(3, 400_000), 3),
    Tactic::Neighbours(effort(3, 300_000)),
    Tactic::Direct(effort(8, 2_000_000)),
    Tactic::Guessing(effort(5, 1_500_000)),
    Tactic::HelperLemmas(About::Memory),
    Tactic::Induction(effort(5, 1_500_000), 2),
    Tactic::Direct(Effort { lemmas: Lemmas::Routine, ..effort(8, 2_000_000) }),
    // Lemmas that mention no function match almost anything, so they are the last resort.
    Tactic::Direct(Effort { lemmas: Lemmas::All, ..effort(8, 2_000_000) }),
];

/// In a lemma about rows, these take the places of [`FIRST`] and [`LATER`]. Such lemmas come by the dozen and all speak
/// of the same few functions, so each search is first made without the earlier ones.
pub const FIRST_ON_ROWS: &[Tactic] = &[
    Tactic::Direct(unaided(2, 30_000)),
    Tactic::Index(unaided(2, 80_000), Leaning::Lemmas),
    Tactic::Leaning(effort(6, 400_000), Leaning::Lemmas),
    Tactic::Direct(effort(2, 80_000)),
    Tactic::Index(effort(5, 300_000), Leaning::Lemmas),
    Tactic::Guessing(effort(3, 200_000)),
];
pub const LATER_ON_ROWS: &[Tactic] = &[
    Tactic::Leaning(unaided(5, 400_000), Leaning::Turns),
    Tactic::Leaning(unaided(5, 400_000), Leaning::Ranges),
    Tactic::Neighbours(effort(3, 300_000)),
    Tactic::Leaning(effort(8, 2_000_000), Leaning::Lemmas),
    Tactic::Index(effort(8, 2_000_000), Leaning::Lemmas),
    Tactic::Index(effort(4, 600_000), Leaning::None),
    Tactic::Strategy(FIRST),
    Tactic::Strategy(LATER),
];

/// In a procedure, these take the places of [`FIRST`] and [`LATER`]. Recursion does most of the inductions there, and
/// each goal has more to get through before it comes to the point: it must first follow the frames.
pub const FIRST_IN_PROCEDURE: &[Tactic] = &[
    Tactic::Narrow(effort(3, 300_000)),
    Tactic::Direct(effort(3, 300_000)),
    Tactic::Induction(effort(2, 100_000), 1),
    Tactic::Guessing(effort(3, 300_000)),
];
pub const LATER_IN_PROCEDURE: &[Tactic] = &[
    Tactic::KnownHelpers(effort(5, 600_000)),
    Tactic::StructuralAfterSearch(effort(4, 1_500_000)),
    Tactic::Neighbours(effort(3, 400_000)),
    Tactic::Leaning(effort(6, 1_500_000), Leaning::Lemmas),
    Tactic::Narrow(effort(8, 3_000_000)),
    Tactic::Direct(effort(8, 3_000_000)),
    Tactic::Guessing(effort(5, 1_500_000)),
    Tactic::Branches,
    Tactic::Induction(effort(3, 400_000), 3),
    Tactic::Structural(effort(4, 1_500_000)),
    Tactic::HelperLemmas(About::Memory),
    Tactic::Induction(effort(5, 1_500_000), 1),
    Tactic::Direct(Effort { lemmas: Lemmas::Routine, ..effort(8, 3_000_000) }),
    Tactic::Direct(Effort { lemmas: Lemmas::All, ..effort(8, 6_000_000) }),
];

/// In a procedure with guarded terms, these take the places of [`FIRST_IN_PROCEDURE`] and [`LATER_IN_PROCEDURE`]. Such a
/// procedure comes from C. Its author has written for provers that find few steps by themselves, so its goals are near
/// to what is known, and the hard part is to leave the rest aside.
pub const FIRST_IF_GUARDED: &[Tactic] = &[
    Tactic::Selected(Selection::Related, Folds::Opaque, unaided(3, 900_000)),
    Tactic::Selected(Selection::SameMemories, Folds::Open, unaided(3, 150_000)),
    Tactic::Selected(Selection::Related, Folds::Leaning(Leaning::Frames), effort(4, 400_000)),
    Tactic::Selected(Selection::SameFunctions, Folds::Open, unaided(3, 200_000)),
    Tactic::Selected(Selection::Latest(3), Folds::Open, unaided(3, 100_000)),
    Tactic::Strategy(FIRST_IN_PROCEDURE),
];
pub const LATER_IF_GUARDED: &[Tactic] = &[
    Tactic::Selected(Selection::All, Folds::Leaning(Leaning::Frames), effort(6, 1_500_000)),
    Tactic::Selected(Selection::Related, Folds::Open, unaided(5, 1_000_000)),
    Tactic::Selected(Selection::SameFunctions, Folds::Leaning(Leaning::Lemmas), effort(6, 1_000_000)),
    Tactic::Selected(Selection::All, Folds::Leaning(Leaning::Lemmas), effort(6, 2_000_000)),
    Tactic::Strategy(LATER_IN_PROCEDURE),
    Tactic::Selected(Selection::All, Folds::Open, effort(5, 3_000_000)),
];

/// There it comes before any strategy. Most goals are about bounds and validity.
pub const GROUND: &[Tactic] = &[Tactic::Selected(Selection::Ground, Folds::Open, unaided(2, 60_000))];

/// For the frames of a procedure as implicit invariants of a loop. If one is dropped, the procedure is likely to fail.
pub const KEPT_BY_LOOP: &[Tactic] = &[Tactic::Narrow(effort(3, 200_000)), Tactic::Direct(effort(5, 1_000_000))];

/// For whether a sum wraps, or a pointer is `nil`.
pub const GUARD: &[Tactic] = &[Tactic::Direct(unaided(2, 40_000))];

/// For a condition among many guessed invariants. It is tried again and again, and mostly fails.
pub const GUESSED: &[Tactic] = &[Tactic::Direct(effort(3, 60_000))];

/// For a whole conjunction, whose parts may need each other's induction hypothesis.
pub const JOINT: &[Tactic] = &[Tactic::Induction(effort(3, 400_000), 2)];
pub const JOINT_ON_ROWS: &[Tactic] = &[Tactic::Index(effort(8, 1_500_000), Leaning::Lemmas), JOINT[0]];

/// For each case of [`Tactic::Branches`]. It does not split again, so `n` `if`s in a row do not make 2ⁿ cases.
pub const EACH_BRANCH: &[Tactic] = FIRST;

/// For each case of [`Tactic::Paths`].
pub const EACH_PATH: &[Tactic] = &[
    Tactic::Direct(effort(3, 200_000)),
    Tactic::Split(effort(3, 300_000)),
    Tactic::Structural(effort(4, 1_500_000)),
    Tactic::Split(effort(6, 2_000_000)),
];

/// For a formula about the memory after a loop, from the same about the one before and the loop's frames.
pub const FORWARDED: &[Tactic] = &[Tactic::Direct(effort(1, 50_000)), Tactic::Direct(effort(3, 200_000))];

/// For whether a formula holds of a child if it holds of its parent, and whether a guess holds of the root.
pub const HEREDITY: &[Tactic] = &[Tactic::Direct(effort(3, 200_000))];

/// For a derived lemma. Most are about a recursive function and need an induction, so that comes first.
pub const DERIVED: &[Tactic] = &[
    Tactic::Induction(effort(2, 100_000), 1),
    Tactic::Induction(effort(3, 200_000), 2),
    Tactic::Direct(effort(3, 50_000)),
];

/// For a derived lemma which says that a write changes nothing. That follows from the axiom FRAME and the lemmas about
/// the function's scope, with no induction of its own.
pub const DERIVED_FRAME: &[Tactic] = QUICK;

/// For a sequent with conjectures, and for a conjecture with others. The efforts are tried in turn, each with a direct
/// search and then with [`INDUCTIONS_WITH_HELPERS`] inductions of each kind.
pub const WITH_HELPERS: &[Effort] = &[effort(4, 80_000), effort(6, 300_000)];
pub const INDUCTIONS_WITH_HELPERS: usize = 2;

/// For a conjecture by itself. Most need no other, and others would only use up the budget.
pub const CONJECTURE_ALONE: &[Effort] = &[effort(4, 60_000)];
/// For the step of the induction that proves a derived lemma about a fold.
pub const FOLD_STEP: &[Tactic] = &[Tactic::Direct(effort(3, 400_000)), Tactic::Guessing(effort(3, 200_000))];
/// For a lemma that compares two folds, if that step has too many cases.
pub const FOLDS_AGREE: &[Tactic] = &[Tactic::Index(unaided(3, 1_500_000), Leaning::Lemmas)];

// The other budgets.

/// A lemma about rows is routine if this proves it.
pub const ROUTINE: Effort = unaided(2, 40_000);

/// The most that the meter may be charged for choosing among guessed invariants, and then for dropping needless ones.
pub const INFERENCE_WORK: usize = limits::WORK / 8;
pub const MINIMISING_WORK: usize = limits::WORK / 32;
/// For the step of the induction that extends a relation between neighbours to all elements.
pub const CLOSED_FORM: Effort = Effort { lemmas: Lemmas::None, ..effort(3, 100_000) };

/// How many inductions on an index of the goal [`Tactic::Neighbours`] tries.
pub const INDUCTIONS_ON_INDICES: usize = 3;

/// How long a chain of helper lemmas may be, in which each is needed by the one before.
pub const HELPER_DEPTH: usize = 3;

/// No further search for the helper lemmas of a goal starts once they have taken this many steps.
pub const HELPER_STEPS: usize = 3_000_000;

/// A goal about memory has all the hypotheses of a program, and gets this many times the work of [`WITH_HELPERS`].
pub const MEMORY_WORK_FACTOR: usize = 3;

/// The most that the meter may be charged for the attempt at one derived lemma. The lemma is shared, so no claim pays.
pub const DERIVED_LEMMA_WORK: usize = limits::WORK / 4;

/// A direct search of at most this depth leaves out the hypotheses about unrelated memories, as the other tactics do.
/// A deeper one has them all, since they may still say something of a constant or a variable.
pub const MAX_FOCUSED_DEPTH: u32 = 2;

/// After an induction on a generalised sequent, a search derives the goal from an instance of it. That search has all
/// the original hypotheses to deal with, and gets this many times the work of the induction's step.
pub const INSTANCE_WORK_FACTOR: usize = 2;

/// [`Tactic::Paths`] splits on at most so many `if`s along one path.
pub const MAX_JOINS_SPLIT: usize = 4;

/// In one case of a goal, at most so many guarded pointers are taken to be `nil`. The others are left to the search.
pub const MAX_NIL_CASES: usize = 3;

/// [`Tactic::Structural`] tries at most so many roots.
pub const MAX_ROOTS: usize = 2;

/// A formula that only strengthens a structural induction gets the work of its step, divided by this.
pub const STRENGTHENING_WORK_DIVISOR: usize = 4;

/// The most work for the step of a structural induction before it is given the lemmas of the source.
pub const STEP_WITHOUT_LEMMAS: usize = 375_000;

/// When a proved sequent is looked up, the meter is charged one unit for this many comparisons of two formulas.
pub const COMPARISONS_PER_UNIT: usize = 64;

/// What counts against a possible induction on a call. Those with the lowest sum are tried first.
pub mod penalty {
    /// For each earlier call that recurses on the same term. A second measure for one variable seldom succeeds where
    /// the first has failed.
    pub const REPEATED_ROOT: usize = 2;
    /// The goal has recursive calls, but none of them recurses on this term.
    pub const NOT_IN_GOAL: usize = 1;
    /// The call is taken from the goal, so nothing may say that it is defined and has a height.
    pub const NOT_FROM_HYPOTHESIS: usize = 2;
    /// For each scheme that the same call suggests before this one.
    pub const LATER_SCHEME: usize = 3;
}
