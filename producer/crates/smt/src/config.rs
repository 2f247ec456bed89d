//! Every tunable number of the solver.
//!
//! None of them bears on soundness. Apart from those of `trace`, any of them can change which proof is found, or
//! whether one is. The depth and the steps of a single search are the caller's choice: see `Effort`.

/// Where the solver gives up.
pub mod limit {
    /// The steps of all searches for one theorem. Each search has its own budget, but a long program can ask for any
    /// number of them.
    pub const STEPS_PER_THEOREM: usize = 200_000_000;
    /// The most monomials in the expansion of a product.
    pub const MONOMIALS: usize = 10_000;
    /// Matching one pattern of a trigger stops once it has more bindings than this.
    pub const BINDINGS: usize = 2000;
    /// The values of the counter of a call are tried one by one if none is this far from another.
    pub const VALUES_OF_COUNTER: i128 = 65;
    /// The most triggers that are chosen for one quantifier or lemma.
    pub const TRIGGERS: usize = 6;
    /// The same for a lemma that has an outline. They are made of its first so many terms, and have at most so many.
    pub const COVERS: usize = 8;
    pub const TERMS_FOR_COVERS: usize = 10;
    pub const TERMS_IN_COVER: u32 = 3;
    /// The most instances at guessed values that one round considers for one quantifier.
    pub const GUESSES: usize = 200;
    /// How many of the latest writes to the memory that a quantifier reads may suggest values for it.
    pub const WRITES_GUESSED: usize = 6;
    /// A fold is short if its arguments show that it has at most so many turns, as in `Count(a, m, m + 1, v)`.
    pub const TURNS_OF_SHORT_FOLD: i64 = 2;
    /// In how many turns two sums may differ and still be compared. A swap takes two.
    pub const FOLD_EXCEPTIONS: u8 = 2;
}

/// What each piece of work counts against the budget of a search. The unit is a step: about the time that it takes to
/// propagate one literal.
pub mod steps {
    pub const PER_NODE: usize = 4;
    pub const PER_CLAUSE: usize = 4;
    /// For each premise of the resolution chain that proves a learnt clause.
    pub const PER_PREMISE: usize = 2;
    /// For each inference in the explanation of an equality.
    pub const PER_INFERENCE: usize = 4;

    /// How many clauses of a watch list are visited in one step.
    pub const WATCHES_PER_STEP: usize = 4;
    /// How many clauses that a backtrack leaves unsatisfied are put on the agenda in one step.
    pub const REOPENED_PER_STEP: usize = 2;
    /// How many demands of a node that becomes relevant are checked in one step.
    pub const DEMANDS_PER_STEP: usize = 2;
    /// How many entries of a row of the tableau are written in one step.
    pub const ROW_ENTRIES_PER_STEP: usize = 8;
    /// How many entries of a column of the tableau are read in one step.
    pub const COLUMN_ENTRIES_PER_STEP: usize = 4;
    /// How many nodes are looked at in one step, in going through the parents of a class.
    pub const SCANS_PER_STEP: usize = 32;
    /// How many clauses of earlier searches are sorted in one step.
    pub const RECALLED_PER_STEP: usize = 2;
}

/// What each piece of work costs on the meter of the whole claim, whose unit is about one node visited.
pub mod charge {
    pub const PER_STEP: usize = 4;
    /// For each entry of a row that is multiplied by a fraction. One that is only copied costs 1.
    pub const PER_SCALED_ENTRY: usize = 8;
    /// For each monomial that is added to a polynomial, besides 1 for each of its factors.
    pub const PER_MONOMIAL: usize = 40;
    /// For each comparison of a pattern with a node.
    pub const PER_MATCH: usize = 4;
    /// How many variables of a binding are copied for one unit.
    pub const VARIABLES_PER_UNIT: usize = 4;
    /// For each axiom of collections that a round considers. There may be one for each pair of terms, and all are kept
    /// until the round ends.
    pub const PER_COLLECTION_CANDIDATE: usize = 100;
}

/// The heuristics of the SAT core.
pub mod sat {
    /// How much more each conflict counts than the one before, in the activity of an atom.
    pub const ACTIVITY_GROWTH: f64 = 1.05;
    /// When a conflict counts for more than this, all activities are divided by it, so that they stay finite.
    pub const ACTIVITY_CEILING: f64 = 1e100;
    pub const CONFLICTS_PER_RESTART: usize = 64;
    /// The most levels that a conflict in a procedure's search undoes at once.
    pub const LONGEST_JUMP: usize = 30;
    /// How many reasons deep minimisation looks for a proof that a literal is redundant.
    pub const MINIMISATION_DEPTH: usize = 6;
}

/// Which learnt clauses serve later searches.
pub mod recall {
    /// The most literals in one, apart from those that the hypotheses settle.
    pub const LITERALS: usize = 4;
    /// Only so many of the latest are looked at.
    pub const CLAUSES: usize = 4000;
}

/// The heuristics of linear arithmetic.
pub mod simplex {
    /// After this many pivots in one check, Bland's rule takes over, which is slower but sure to end.
    pub const PIVOTS_BEFORE_BLAND: usize = 2000;
    /// The value of the first unknown, before any bound moves it.
    pub const FIRST_VALUE: i128 = 3;
    /// How far apart the unknowns start. Two that are equal by accident cost a case split.
    pub const VALUE_SPACING: i128 = 7;
    /// Branch and bound may go through the values of an unknown one by one, if its bounds are closer than this.
    pub const VALUES_BRANCHED_ON: i128 = 15;
}

/// The budgets and heuristics of nonlinear arithmetic. Its unit of work is one operation on a monomial.
pub mod nonlinear {
    /// The failed refutations of a search may do as much work as the search has steps, up to this.
    pub const ALLOWANCE: usize = 600_000;
    /// The products of one refutation get what is left of the allowance, divided by this.
    pub const SHARES: usize = 4;
    /// They get this much even if less is left.
    pub const LEAST_SHARE: usize = 2_000;
    /// The same for bringing the bounds into normal form.
    pub const NORMAL_FORMS: usize = 20_000;
    /// How many monomials are only read for one unit of work.
    pub const MONOMIALS_READ_PER_UNIT: usize = 4;

    /// How much work of a refutation that succeeds counts as one step of the search.
    pub const WORK_PER_STEP: usize = 2;
    /// The most splits on fractional values after a refutation has failed. With products, they seldom come to an end.
    pub const BRANCHES: usize = 60;

    /// The most S-polynomials that are made for one batch of equations.
    pub const S_POLYNOMIALS: usize = 20;
    /// How much the degree of one may exceed that of the equations.
    pub const EXTRA_DEGREE: usize = 2;
    /// How often the inequalities are brought into normal form, if they keep implying new equations.
    pub const IMPLIED_EQUATION_PASSES: usize = 4;

    /// How often the products may bring in monomials that are not known.
    pub const WIDENINGS: usize = 3;
    /// How many of the products that a solution breaks are given to the simplex at once.
    pub const ROWS_AT_ONCE: usize = 12;
    /// A bound from this on is taken for the range of a machine integer.
    pub const LARGE_BOUND: i128 = (1 << 31) - 1024;

    /// The most polynomials in one group of splits.
    pub const SPLITS_AT_ONCE: usize = 8;
    /// The greatest number by whose remainders a factor is split.
    pub const LARGEST_MODULUS: i128 = 8;
}

/// The costs of instances, in generations: see `rounds`. Unless it says otherwise, each is added to the generation of
/// the terms that the instance is about.
pub mod cost {
    /// Before an instance that costs more than this, the integers are given whole values and their equalities shared.
    pub const BEFORE_SETTLING_INTEGERS: u32 = 1;
    /// Before an instance that costs more than this, every relevant formula is given a value.
    pub const BEFORE_DECIDING_ALL: u32 = 2;

    /// To unfold a call.
    pub const UNFOLD: u32 = 1;
    /// In place of that, for a slice that no function is applied to. Its length and its elements say all of it.
    pub const UNFOLD_SLICE: u32 = 5;
    /// More, if nothing is known of the arguments that choose the branch.
    pub const UNFOLD_BLINDLY: u32 = 1;
    /// In place of `UNFOLD`, for a fold that is not short, in a search that leans on something else.
    pub const UNFOLD_LATE: u32 = 3;
    /// More, if the call is equal to one in another memory, which has been unfolded.
    pub const UNFOLD_AGAIN: u32 = 2;
    /// The whole cost of unfolding a pure call at constants, where an instance made that call.
    pub const EVALUATE: u32 = 2;
    /// Such a call is worked out to its end, which may be far. So that other instances get their turn, its cost goes
    /// up by 1 after this many unfoldings.
    pub const UNFOLDINGS_PER_GENERATION: u32 = 40;
    /// More, for an unfolding or a lemma in a memory that only a frame passes through.
    pub const INTERMEDIATE_MEMORY: u32 = 3;

    /// FRAME for a call that has a derived frame too. Without one, FRAME adds nothing.
    pub const SECOND_FRAME: u32 = 2;
    /// FRAME-BACK, which reads the scope in the memory after the write.
    pub const FRAME_BACK: u32 = 2;

    /// That a call is as it was before a call or a loop, if nothing speaks of the same call at an earlier time.
    pub const AGREEMENT_GUESSED: u32 = 2;
    /// How much later than its cost the witnesses of such an instance are. A search may take one for any node, and must
    /// not take that node to be old.
    pub const AGREEMENT_DELAY: u32 = 1;

    /// The most that a derived lemma costs in all, if it speaks only of terms that are there already.
    pub const DERIVED_AT_MOST: u32 = 1;
    /// More, for the lemma that a function is defined where its integers are not negative.
    pub const DERIVED_ON_NATURALS: u32 = 1;
    /// A derived lemma that brings in a call at a node of a traversal.
    pub const DERIVED_AT_NODE: u32 = 1;
    /// The same, if the call is no formula and the goal does not speak of its function. That is seldom of use.
    pub const DERIVED_OFF_GOAL: u32 = 2;

    /// A derived lemma that brings in a node of its own: the one that holds a key, or at which a test fails.
    pub const DERIVED_WITH_NEW_NODE: u32 = 2;

    /// More, at a record that is taken for a witness that a frame fails. There is one for each call in each memory.
    pub const DERIVED_AT_WITNESS: u32 = 2;

    /// The whole cost of splitting a function of a list at a node.
    pub const SPLIT: u32 = 1;
    /// The most that it costs more, for a call that an instance has brought in.
    pub const SPLIT_AGAIN: u32 = 2;
    /// A list whose first node is of a later generation is not split.
    pub const SPLIT_GENERATION: u32 = 0;

    /// That a place which is read is an element of a slice.
    pub const ELEMENT_OF_SLICE: u32 = 1;
    /// That a fold is as it was before a call or a loop.
    pub const FOLD_ALONG_LINK: u32 = 1;
    /// That it is as in any other memory in which the search has the same call.
    pub const FOLD_ELSEWHERE: u32 = 2;
    /// That it is equal to the same fold of another array.
    pub const FOLD_OF_OTHER_ARRAY: u32 = 2;
    /// The least that it costs to compare two sums which differ in some turns.
    pub const FOLD_EXCEPTION: u32 = 1;
    /// Splitting the range of a sum, bounding a count, or going between any other fold and its turns.
    pub const FOLD_RANGE: u32 = 2;
    /// Bounding any other sum, whose summands must first be shown not to be negative.
    pub const FOLD_OF_GAINS: u32 = 3;
    /// Going between a count and its turns. Most counts only show that an array is permuted, which needs none of that.
    pub const TURNS_OF_COUNT: u32 = 3;
    /// The same for any other sum.
    pub const TURNS_OF_SUM: u32 = 4;
    /// Taking a function of a slice for a fold of the row.
    pub const FOLD_OVER_SLICE: u32 = 1;
    /// More for FRAME, if the call is a fold. Its own lemmas are nearly always the better way.
    pub const FOLD_BY_SCOPE: u32 = 4;

    /// A match of a quantifier. It is free for a frame, and for the hypothesis of an induction.
    pub const QUANTIFIER: u32 = 1;
    /// More, for an index of a range that is read only in another memory than the range speaks of.
    pub const READ_IN_OTHER_MEMORY: u32 = 2;
    /// More, for one that has nothing to do with the indices of the goal.
    pub const READ_OFF_GOAL: u32 = 1;
    /// The same for a match of any other quantifier in a search by ranges.
    pub const MATCH_OFF_GOAL: u32 = 2;
    /// More, for each value that is solved for, or that is a bound of its variable.
    pub const GUESS: u32 = 1;
    /// In place of that, for a value that only has the right type.
    pub const GUESS_BLINDLY: u32 = 2;
    /// The whole cost of making a term relevant that stands under a quantifier and has no variable.
    pub const GROUND_TERM: u32 = 1;
    /// How much later than their cost the terms of an induction hypothesis are, so that it does not feed itself.
    pub const INDUCTION_DELAY: u32 = 1;
    /// More, if a trigger has a bare variable, which matches any term of its type.
    pub const BARE_VARIABLE: u32 = 1;
    /// A match of a lemma.
    pub const LEMMA: u32 = 1;
    /// In place of that, if the lemma would bring in a call that is not there yet.
    pub const LEMMA_WITH_NEW_CALL: u32 = 2;
    /// More than `LEMMA`, for each call that the model lacks, if the lemma is tested in it.
    pub const NEW_CALL: u32 = 1;
    /// More than `LEMMA`, if two calls of such a lemma are the same in the model. The instance then says little.
    pub const TWIN_CALLS: u32 = 2;
    /// More, if a hypothesis of the lemma is unlikely to be proved.
    pub const UNLIKELY_HYPOTHESIS: u32 = 1;

    /// The whole cost of bringing in `n % (n / k)`, where `k` divides `n`.
    pub const OTHER_DIVISOR: u32 = 3;
    /// The whole cost of the case in which the counter of a call has one value.
    pub const VALUE_OF_COUNTER: u32 = 3;
    /// The whole cost of a law of powers that the form of a base or an exponent calls for.
    pub const POWER_LAW: u32 = 1;
    /// The same for one that an equal term suggests, or another power of the same base.
    pub const POWER_LAW_GUESSED: u32 = 3;

    /// CONCAT-ASSOC for a sequence that is a part of itself, where it can go on for ever. Otherwise it is free.
    pub const CYCLIC_CONCAT: u32 = 1;
    /// CONCAT-ASSOC costs 1 more for every so many relevant concatenations, since its instances can multiply.
    pub const CONCATS_PER_GENERATION: usize = 48;
    /// CARD-SUBSET for two sets of the problem, or for a set that is known to be a subset of the other.
    pub const CARD_SUBSET: u32 = 1;
    /// CARD-SUBSET for any other two sets.
    pub const CARD_SUBSET_GUESSED: u32 = 3;
    /// ELEMS-E, which names the index of an element.
    pub const INDEX_OF_ELEMENT: u32 = 1;
    /// SEQ-EXT, which names an index at which two sequences differ.
    pub const INDEX_OF_DIFFERENCE: u32 = 2;
    /// In place of that, in a search that has a slice. It is the only way to compare two.
    pub const INDEX_OF_DIFFERENCE_IN_SLICE: u32 = 1;
    /// More for either of those, if no relevant term indexes a sequence.
    pub const FIRST_INDEX: u32 = 3;
    /// HEAD-TAIL for the first part of a concatenation.
    pub const HEAD_TAIL: u32 = 1;
    /// ELEMS-I: what an index picks is among the elements.
    pub const ELEMENT_AT_INDEX: u32 = 1;
    /// Naming an element of a part of a sequence as one of the whole.
    pub const INDEX_IN_WHOLE: u32 = 1;

    /// Writing a pointer as a shift of another one, so that a quantifier can match it.
    pub const REANCHOR: u32 = 0;

    /// Going between the block of an array and that of an element.
    pub const ARRAY_BLOCK: u32 = 2;
    /// MEM-BLK: of two blocks that overlap, one holds the other.
    pub const NESTED_BLOCKS: u32 = 3;
    /// What `PtrInit` or `Unique` says of a load of a pointer.
    pub const POINTER_LOAD: u32 = 2;
}

/// The shortcuts through long histories of a memory.
pub mod history {
    /// A read that passes at least this many statements uses a frame that it shares with others. A nearer one has a
    /// shorter proof of its own.
    pub const FAR: usize = 16;
    /// From a run of this many `if`s on, integers are bounded at each join. In a shorter run, trying every path is
    /// cheaper.
    pub const LONG_RUN: usize = 4;
    /// An `if` with more paths than this gets no bounds.
    pub const PATHS: usize = 8;
    /// How many other variables a variable is compared with at a join.
    pub const PARTNERS: usize = 4;
    /// The depth of the search for one bound.
    pub const BOUND_DEPTH: u32 = 1;
    /// The steps of the search for one bound.
    pub const BOUND_STEPS: usize = 20_000;
}

/// The search for what a region of a frame comes to at one kind of address.
pub mod regions {
    pub const DEPTH: u32 = 2;
    pub const STEPS: usize = 20_000;
}

/// The search that shows a shift to be its normal form.
pub mod shifts {
    pub const STEPS: usize = 30_000;
}

/// How much a trace shows.
pub mod trace {
    /// How many instances of one search get a line each.
    pub const INSTANCES: usize = 40;
    /// How many lemmas, quantifiers and functions the summary of a search lists.
    pub const SOURCES: usize = 5;
    /// Roughly the most bytes of one term.
    pub const TERM_BYTES: usize = 240;
}
