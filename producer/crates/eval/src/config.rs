//! Every tunable number of the evaluator.
//!
//! Work is counted in *steps* and never in time, so a search gives the same result on every machine. Evaluating one
//! node of an expression is one step, and [`cost`] lists the other charges. *Fuel* is the steps that a run may take.
//!
//! No number here can make a counterexample wrong. They decide what is found, how soon, and how much of it is shown.

// Budgets.

/// The steps that are left for each part of a search.
#[derive(Clone, Copy)]
pub struct SearchBudget {
    /// For runs in order of simplicity.
    pub ordered: u64,
    /// For random runs, which reach larger memories.
    pub random: u64,
    /// For repeating the runs that need more than [`SHORT_RUN_FUEL`].
    pub long_runs: u64,
    /// For replaying a run with full rigour, to confirm what it seemed to show.
    pub confirming: u64,
}

/// The search that precedes every proof. It takes a few milliseconds.
pub const QUICK_SEARCH: SearchBudget =
    SearchBudget { ordered: 300_000, random: 0, long_runs: 100_000, confirming: 100_000 };
/// The search that follows a failed proof.
pub const DEEP_SEARCH: SearchBudget =
    SearchBudget { ordered: 4_000_000, random: 4_000_000, long_runs: 12_000_000, confirming: 20_000_000 };
/// A search for coverage gives long runs, and replays, this many times the steps of its ordinary runs.
pub const COVERAGE_REPLAY_FACTOR: u64 = 4;

// The search.

/// The fuel of an ordinary run. One that needs more starts again, on the budget for long runs.
pub const SHORT_RUN_FUEL: u64 = 12_000;
/// One long run may take one part in so many of what is left for long runs.
pub const LONG_RUN_SHARE: u64 = 4;
/// In so many runs of a search, a quantifier that is true at its samples is tried at all its other values too.
pub const EXHAUSTIVE_RUNS: u64 = 8;
/// One such check of a postcondition may take one part in so many of the budget for confirming.
pub const EXHAUSTIVE_SHARE: u64 = 4 * EXHAUSTIVE_RUNS;
/// A hint is checked on every round of a loop, so its exhaustive check gets this many times less fuel.
pub const HINT_SHARE: u64 = 500;
/// The most heap objects that a random run aims at.
pub const MOST_RANDOM_OBJECTS: usize = 7;
/// How often in a row a random run whose assumptions fail is repaired, before a new one is begun.
pub const MOST_REPAIRS: usize = 40;
/// After every so many repairs in a row, the next may undo one choice more.
pub const REPAIRS_PER_UNDONE_CHOICE: usize = 3;
/// The steps for making a random counterexample smaller.
pub const SHRINKING_STEPS: u64 = 4_000_000;
/// The most consecutive choices that one attempt at shrinking drops.
pub const LONGEST_DROPPED_STRETCH: usize = 8;
/// Shrinking lowers a choice only to one of the first so many options.
pub const MOST_LOWERED_OPTIONS: u8 = 8;

/// A probability, as a fraction.
#[derive(Clone, Copy)]
pub struct Chance {
    pub times: usize,
    pub out_of: usize,
}

/// How often a random run takes the option that is marked as likely.
pub const LIKELY_OPTION: Chance = Chance { times: 3, out_of: 5 };
/// How often it otherwise keeps to the first [`EARLY_OPTIONS`] options.
pub const EARLY_OPTION: Chance = Chance { times: 1, out_of: 3 };
pub const EARLY_OPTIONS: usize = 4;

// `scopecert run`.

/// The steps for finding one generated start.
pub const STEPS_PER_START: u64 = 100_000;
/// The steps for finding outcomes of the `extern` calls of a single run.
pub const STEPS_FOR_OUTCOMES: u64 = 10_000_000;
/// Even a request for few starts gets the steps of so many, since the first may be hard to find.
pub const FEWEST_FUNDED_STARTS: usize = 100;
/// The fuel for the exhaustive check of a postcondition, in a single run and in each of many generated ones.
pub const SINGLE_RUN_EXHAUSTIVE_FUEL: u64 = 5_000_000;
pub const GENERATED_RUN_EXHAUSTIVE_FUEL: u64 = 50_000;
/// After so many known starts in a row there are few others, and generating stops.
pub const MOST_REPEATED_STARTS: usize = 2000;

// Observing loops.

/// The search for the starts of runs that are observed.
pub const OBSERVING: SearchBudget =
    SearchBudget { ordered: 200_000, random: 2_000_000, long_runs: 800_000, confirming: 2_000_000 };
/// The steps for replaying those runs, and for evaluating what is watched.
pub const OBSERVING_STEPS: u64 = 12_000_000;
/// How many runs are observed. One in so many is the simplest that is left, and the others are random.
pub const OBSERVED_RUNS: usize = 120;
pub const RUNS_PER_ORDERED_RUN: usize = 6;
/// How many of them may be short, and how many rounds some loop makes in one that is not.
pub const MOST_SHORT_RUNS: usize = 60;
pub const ROUNDS_OF_A_LONG_RUN: u64 = 3;
/// After so many runs that were seen before there are few others, and observing stops.
pub const MOST_REPEATED_OBSERVATIONS: usize = 200;
/// How many of the first rounds of a loop are watched, and how many visits to one loop in a whole run.
pub const WATCHED_ROUNDS: u64 = 14;
pub const WATCHED_VISITS: usize = 30;
/// The fuel for one watched expression at one visit.
pub const WATCH_FUEL: u64 = 4000;
/// In an observed run, half of the integers are from 0 to below this. A few values would satisfy too many equations.
/// A range from 0 to any of them is narrow, with its neighbours: see [`NARROW_RANGE`].
pub const SPREAD_INTEGERS: usize = 11;

// The values that a search tries.

/// The most options for one integer or pointer.
pub const MOST_OPTIONS: usize = 28;
/// The most elements of a set, a sequence or a map that is guessed.
pub const MOST_GUESSED_ELEMENTS: usize = 4;
/// For `x in s`, so many elements of `s` are tried first for `x`.
pub const MOST_PREFERRED_MEMBERS: usize = 8;
/// The integers that are tried first, those that follow the neighbours of recent choices, and those that come last.
pub const FIRST_INTEGERS: [i128; 4] = [0, 1, -1, 2];
pub const LATER_INTEGERS: [i128; 2] = [3, -2];
pub const LAST_INTEGERS: [i128; 1] = [7];
/// How many of the integers chosen last are tried again, with their neighbours.
pub const RECENT_INTEGERS: usize = 4;
/// An array with more elements than this is *large*: it is not chosen, listed or shown element by element.
pub const SMALL_ARRAY: u64 = 8;
/// The first element and the step of each progression that a large array of integers may start with.
pub const PROGRESSIONS: [(i64, i64); 6] = [(0, 0), (0, 1), (1, 0), (0, -1), (1, 2), (-1, 0)];
/// In one state, so many units of large arrays may differ from their default.
pub const MOST_FREE_CELLS: usize = 8;
/// `alloc` may give an object that already has a name only while the run knows at most so many places.
pub const MOST_PLACES_FOR_REUSE: usize = 64;
/// How many parts of an object, and how many elements of each array in it, are looked at as targets for a pointer.
pub const MOST_VISITED_PARTS: usize = 32;
pub const MOST_VISITED_ELEMENTS: usize = 2;
/// How many objects more than it needs to have a row is tried with.
pub const SPARE_OBJECTS: [i128; 4] = [1, 2, 3, 6];
/// The searches that every claim may get follow calls into only so many procedures, the nearest first. Without a bound,
/// a chain of calls would cost the square of its length.
pub const NEARBY_PROCEDURES: usize = 64;
/// How many conjuncts of a precondition are searched for equations that define a parameter.
pub const MOST_CONJUNCTS: usize = 1000;

// The interpreter.

/// How deep evaluations, and the blocks of procedures, may nest. The thread of a search has the stack for it.
pub const MOST_NESTING: usize = 60_000;
/// A `Block` with more units than this is not listed.
pub const MOST_LISTED_UNITS: usize = 256;
/// A `span` with more pointers than this is not listed.
pub const MOST_LISTED_POINTERS: i128 = 4096;
/// The most states of one world. A read may recurse through all of them.
pub const MOST_STATES: usize = 20_000;
/// The depths of recursion at which to try showing that it never ends.
pub const DIVERGENCE_CHECK_DEPTHS: [usize; 3] = [12, 96, 3000];
/// How often that argument may unfold a function, and the fuel that it gets.
pub const DIVERGENCE_UNFOLDINGS: usize = 8;
pub const DIVERGENCE_FUEL: u64 = 2000;

// Quantifiers.

/// How many nodes of a quantifier's body are searched for anchors.
pub const MOST_ANCHOR_VISITS: usize = 400;
/// The most samples that come from one collection, from all anchors, or from the known places.
pub const MOST_SAMPLES: usize = 32;
/// The most integers that are sampled together with their neighbours.
pub const MOST_SAMPLE_CENTRES: usize = 64;
/// So many consecutive integers are tried one by one.
pub const NARROW_RANGE: i128 = 12;
/// How far beyond the samples an infinite interval may start, in order of trial.
pub const TAIL_DISTANCES: [i128; 6] = [1, 1 << 4, 1 << 8, 1 << 12, 1 << 16, 1 << 20];
/// Trying a quantifier at the known pointers may bring new ones to light. This is how often those are tried in turn.
pub const POINTER_PASSES: usize = 4;

// Reports.

/// How many events of a run are shown, and how many of those are from its beginning.
pub const SHOWN_EVENTS: usize = 24;
pub const FIRST_EVENTS: usize = 8;
/// How many elements of a collection are shown.
pub const SHOWN_ELEMENTS: usize = 24;
/// How many units of large arrays are shown for one object. A start is shown whole, so that it can be run again.
pub const SHOWN_CELLS: usize = 8;
/// How many parts of a failing formula are shown with their values.
pub const SHOWN_VALUES: usize = 6;
/// How many nested calls an explanation follows.
pub const MOST_FRAMES: usize = 4000;
/// Explaining evaluates each level of a formula again. It gets this multiple of the run's steps, and a fixed sum more.
pub const EXPLAINING_FACTOR: u64 = 16;
pub const EXPLAINING_FUEL: u64 = 1 << 20;

/// What work is charged, in steps. An operation on collections also pays one step for each element.
pub mod cost {
    pub const RUN: u64 = 60;
    /// Making a choice. Each option costs one step more.
    pub const CHOICE: usize = 8;
    /// Putting a script on the queue of an ordered search.
    pub const QUEUED_SCRIPT: usize = 8;
    pub const FIRST_READ: usize = 4;
    pub const CALL: usize = 6;
    pub const PROCEDURE_CALL: usize = 12;
    pub const UNARY: usize = 2;
    pub const BINARY_ON_COLLECTIONS: usize = 4;
    pub const APPROXIMATION: usize = 2;
    /// Each element of a literal.
    pub const LITERAL_ELEMENT: usize = 2;
    /// Each unit of a `Block`, a `span` or a slice that is listed.
    pub const LISTED_UNIT: usize = 4;
    /// A copy of a memory that is soon dropped.
    pub const COPY: usize = 4;
    /// A copy of a memory that lasts as long as the run, and each write in it. The charge is for the space.
    pub const KEPT_COPY: usize = 60;
    pub const KEPT_WRITE: usize = 16;
    /// Merely copying or scanning so many items is one step.
    pub const ITEMS_PER_STEP: usize = 4;
}
