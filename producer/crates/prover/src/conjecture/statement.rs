//! What a conjecture states, and the last test that it must pass.

use indexmap::IndexSet;
use scopecert_kernel::internals::{Op, Term, Terms};
use scopecert_logic::build::Build;

use super::evaluate::Evaluator;

/// In how many samples a conjecture is tested before a proof is looked for.
const LAST_SAMPLES: usize = 600;

/// `premises ⊢ conclusion`, for all values of the variables and in every memory.
#[derive(Clone, PartialEq, Eq)]
pub struct Conjecture {
    /// Numbered from 0, as the parameters of a lemma are.
    pub(super) variables: Vec<Term>,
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

    pub(super) fn subsumes(&self, other: &Conjecture) -> bool {
        self.conclusion == other.conclusion && self.premises.iter().all(|premise| other.premises.contains(premise))
    }
}

/// The calls in `formulas` of functions that read memory.
pub(super) fn heap_calls(terms: &Terms, formulas: &[Term]) -> IndexSet<Term> {
    let parts = formulas.iter().flat_map(|&formula| terms.subterms(formula));
    parts.filter(|&part| terms.op(part) == Op::Call && !terms.is_pure_call(part)).collect()
}

/// `premises`, and that each call in `target` which reads memory is defined, unless a premise has that call already.
/// One function may stop before it comes to a cycle that another runs into.
pub(super) fn conditions(terms: &mut Terms, premises: &[Term], target: Term) -> Vec<Term> {
    let given = heap_calls(terms, premises);
    let mut conditions = premises.to_vec();
    if terms.op(target) != Op::Defined {
        conditions.extend(heap_calls(terms, &[target]).difference(&given).map(|&call| terms.def(call)));
    }
    conditions
}
