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
mod table;
mod topic;
mod value;
mod vocabulary;

use indexmap::IndexSet;
use scopecert_kernel::internals::{Op, Term, Terms};
use scopecert_logic::build::Build;

use evaluate::Evaluator;
pub use explore::explore;
pub use vocabulary::Vocabulary;

/// In how many samples a conjecture is tested before a proof is looked for.
const LAST_SAMPLES: usize = 600;

/// `premises ⊢ conclusion`, for all values of the variables and in every memory.
#[derive(Clone, PartialEq, Eq)]
pub struct Conjecture {
    /// Numbered from 0, as the parameters of a lemma are.
    variables: Vec<Term>,
    pub premises: Vec<Term>,
    pub conclusion: Term,
    pub trigger: Vec<Term>,
    /// Whether it leads from a term that the goal may unfold to, and to simpler ones. The others, such as
    /// `F(G(s)) == G(F(s))`, are offered to a search only later.
    pub is_promising: bool,
}

impl Conjecture {
    pub fn types(&self, terms: &Terms) -> Vec<Term> {
        self.variables.iter().map(|&variable| terms.ty(variable)).collect()
    }

    /// Whether the conclusion fails in one of many samples that are made to meet the premises.
    pub fn is_falsified(&self, terms: &Terms) -> bool {
        let mut evaluator = Evaluator::default();
        let mut samples = evaluator.samples(terms, &self.types(terms), &self.premises, LAST_SAMPLES, true);
        samples.iter_mut().any(|sample| !evaluator.holds(terms, sample, self.conclusion))
    }

    fn subsumes(&self, other: &Conjecture) -> bool {
        self.conclusion == other.conclusion && self.premises.iter().all(|premise| other.premises.contains(premise))
    }
}

/// The calls in `formulas` of functions that read memory.
fn heap_calls(terms: &Terms, formulas: &[Term]) -> IndexSet<Term> {
    let parts = formulas.iter().flat_map(|&formula| terms.subterms(formula));
    parts.filter(|&part| terms.op(part) == Op::Call && !terms.is_pure_call(part)).collect()
}

/// `premises`, and that each call in `target` which reads memory is defined, unless a premise has that call already.
/// One function may stop before it comes to a cycle that another runs into.
fn conditions(terms: &mut Terms, premises: &[Term], target: Term) -> Vec<Term> {
    let given = heap_calls(terms, premises);
    let mut conditions = premises.to_vec();
    if terms.op(target) != Op::Defined {
        conditions.extend(heap_calls(terms, &[target]).difference(&given).map(|&call| terms.def(call)));
    }
    conditions
}
