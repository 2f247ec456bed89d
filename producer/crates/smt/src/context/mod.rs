//! What the searches for one theorem share: its proof, the lemmas that it may use, and what has been proved about its
//! memories.
//!
//! Invariant: all that is kept here is independent of any one search. Each `Thm` is a step of `proof`.

mod history;
mod joins;
mod lemmas;
mod links;
mod outline;
mod quantifiers;
mod reads;
mod regions;
mod shifts;
mod show;

use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::{Goal, Literal, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::DerivedLemma;
use scopecert_logic::functions::Functions;
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::proof::{Citation, Proof, Thm};

pub(crate) use crate::problem::LemmaId;
use crate::problem::{Effort, Lemmas, Problem, Stuck};
use crate::tally::Totals;
use crate::triggers::{Range, Triggers};

/// Where a search gets the lemmas that follow from the definition of a function.
pub trait DerivedLemmas {
    /// Whether this proof may rest on the lemma. The answer costs nothing, and does not say that the lemma holds.
    fn may_use(&self, lemma: DerivedLemma) -> bool;

    /// What a trace calls the lemma.
    fn name(&self, lemma: DerivedLemma) -> String;

    /// Whether the lemma has a proof. The first call for a lemma looks for one.
    fn is_proved(&self, lemma: DerivedLemma) -> bool;

    /// The sequent of a lemma that is proved, built in `terms`.
    fn goal(&self, lemma: DerivedLemma, terms: &mut Terms) -> Goal;
}

/// What a lemma rests on.
#[derive(Clone, Copy)]
enum Warrant {
    Cited(Citation),
    /// A step of this very proof.
    Step(Thm),
}

/// A lemma that a search may use without being told where: one of the source, or a helper lemma.
pub(crate) struct Lemma {
    pub name: String,
    pub triggers: Rc<Triggers>,
    /// The least choice of lemmas that includes it. None includes a helper lemma, which a problem must name.
    pub included_from: Option<Lemmas>,
    /// Whether its author has said when it is wanted.
    pub has_written_triggers: bool,
    /// A lemma about rows has one, unless it has written triggers.
    pub outline: Option<Rc<Outline>>,
    warrant: Warrant,
    sequent: Vec<Literal>,
    /// The kinds of place that it speaks of.
    reads: Vec<PlaceKind>,
}

/// A lemma's statement in the terms that a search has of it. [`outline`] makes it.
pub(crate) struct Outline {
    pub hypotheses: Vec<Term>,
    pub conclusions: Vec<Term>,
    pub triggers: Rc<Triggers>,
}

/// What a read comes to, given that its memory and the arguments of a call are defined.
#[derive(Clone, Copy)]
pub(crate) struct Resolved {
    pub result: Term,
    /// `… ⊢ read ≡ result`.
    pub equal: Thm,
    /// The memory that the result reads. There is none if the result is a value that was written, or a pure call.
    pub earlier: Option<Earlier>,
}

/// A memory from which the memory of a read was made.
#[derive(Clone, Copy)]
pub(crate) struct Earlier {
    pub memory: Term,
    /// That it is defined if the later memory is.
    pub defined: Thm,
}

/// That a memory `k` comes after the memory `before`.
#[derive(Clone, Copy)]
pub struct Link {
    pub before: Term,
    /// A hypothesis that relates the two. Without one, the link only suggests comparing functions in both. With `m` for
    /// `before`, it is an `allocates`, a `releases`, or one of these frames:
    ///
    /// ```text
    /// forall u: Ptr :: valid(m, u) and valid(k, u) ==> content(k, u) == content(m, u) or exceptions…
    /// forall u: Ptr :: valid(m, u) ==> valid(k, u) or exceptions…
    /// forall u: Ptr :: valid(k, u) ≡ valid(m, u)
    /// ```
    pub formula: Option<Term>,
}

/// How a memory came to be. A whole `if` counts as one statement.
#[derive(Clone, Copy, Default)]
pub(crate) struct Past {
    /// The memory before the last statement.
    before: Option<Term>,
    statements: usize,
    /// How many of those statements are an `if`.
    pub joins: usize,
}

/// What is known of an integer that is loaded just after an `if`.
pub(crate) struct JoinBounds {
    /// That the memory before the `if` is defined, if the one after it is.
    pub defined_before: Thm,
    pub bounds: Vec<Thm>,
}

/// The proof of one theorem, the lemmas that it may use, and what its searches have learnt.
pub struct Context<'b> {
    pub proof: Proof,
    pub functions: &'b Functions,
    /// The searches that have failed, which need not be made again.
    pub(crate) failures: FxHashMap<(Problem, Effort), Stuck>,
    /// The short clauses that the searches have learnt, in order. See `recall`.
    pub(crate) learnt: Vec<Thm>,
    /// The steps that all searches so far have taken.
    pub(crate) steps: usize,
    pub(crate) totals: Totals,
    derived_lemmas: Box<dyn DerivedLemmas + 'b>,
    lemmas: IndexVec<LemmaId, Lemma>,
    /// The functions whose scopes the theorem or its lemmas speak of.
    mentioned_scopes: FxHashSet<usize>,
    quantifier_triggers: FxHashMap<Term, Rc<Triggers>>,
    predicate_triggers: FxHashMap<Term, Option<Rc<Triggers>>>,
    ranges: FxHashMap<Term, Option<Rc<Range>>>,
    /// For each read, what it comes to, if it can be moved past anything.
    resolved: FxHashMap<Term, Option<Resolved>>,
    pasts: FxHashMap<Term, Past>,
    /// The proofs of the frames of `resolve_far`, by their conclusions.
    shared_frames: FxHashMap<Term, Thm>,
    /// The bounds of a load after an `if`, with a placeholder for the memory before it.
    join_bounds: FxHashMap<Term, Vec<Thm>>,
    /// For a region at an arbitrary address of some kind, the proof of what that comes to. See `with_plain_regions`.
    plain_regions: FxHashMap<Term, Option<Thm>>,
    /// For each shift that is not in normal form, the proof of what it is.
    normal_shifts: FxHashMap<Term, Option<Thm>>,
    /// What each memory variable has in common with earlier memories. There is none unless `relate_memories` was
    /// called.
    links: Option<FxHashMap<Term, Vec<Link>>>,
    parameter_types: Vec<Term>,
    parameter_names: Vec<String>,
}

impl Build for Context<'_> {
    fn terms(&self) -> &Terms {
        self.proof.terms()
    }

    fn terms_mut(&mut self) -> &mut Terms {
        self.proof.terms_mut()
    }
}

impl<'b> Context<'b> {
    pub fn new(proof: Proof, functions: &'b Functions, derived_lemmas: impl DerivedLemmas + 'b) -> Self {
        Context {
            proof,
            functions,
            failures: FxHashMap::default(),
            learnt: Vec::new(),
            steps: 0,
            totals: Totals::default(),
            derived_lemmas: Box::new(derived_lemmas),
            lemmas: IndexVec::new(),
            mentioned_scopes: FxHashSet::default(),
            quantifier_triggers: FxHashMap::default(),
            predicate_triggers: FxHashMap::default(),
            ranges: FxHashMap::default(),
            resolved: FxHashMap::default(),
            pasts: FxHashMap::default(),
            shared_frames: FxHashMap::default(),
            join_bounds: FxHashMap::default(),
            plain_regions: FxHashMap::default(),
            normal_shifts: FxHashMap::default(),
            links: None,
            parameter_types: Vec::new(),
            parameter_names: Vec::new(),
        }
    }

    pub fn is_recursive_call(&self, term: Term) -> bool {
        self.functions.is_recursive_call(self.terms(), term)
    }

    /// The steps that all searches so far have taken.
    pub fn steps_taken(&self) -> usize {
        self.steps
    }

    pub(crate) fn derived_lemmas(&self) -> &dyn DerivedLemmas {
        &*self.derived_lemmas
    }

    /// The derived lemma at a memory and at values for its parameters, if it can be proved.
    pub(crate) fn derived_instance(&mut self, lemma: DerivedLemma, memory: Term, values: &[Term]) -> Option<Thm> {
        if !self.derived_lemmas.may_use(lemma) || !self.derived_lemmas.is_proved(lemma) {
            return None;
        }
        let general = self.proof.cite(Citation::Derived(lemma), |terms| self.derived_lemmas.goal(lemma, terms));
        Some(self.proof.lemma_at(general, memory, values))
    }
}
