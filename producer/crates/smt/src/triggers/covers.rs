//! The triggers of a lemma whose instances are tested in a model before they are made.
//!
//! A match of such a lemma costs little, so it gets every *cover* as a trigger: each set of its calls that holds all its
//! variables and has no call to spare. `Count(k, n) == Count(k, m) + Count(m, n)` has three, one for each pair.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;

use super::Chooser;
use crate::config::limit;

impl Chooser<'_> {
    /// The covers among the calls in `formulas`, the smallest first. A read of memory may be in one too, if it has a
    /// variable that no call is given.
    pub fn covers(&self, formulas: &[Term]) -> Vec<Vec<Term>> {
        let terms = self.terms;
        let mut usable = self.usable_terms(formulas);
        usable.retain(|&term| self.is_rigid(term));
        let mut pool: Vec<Term> = usable.iter().copied().filter(|&term| terms.op(term) == Op::Call).collect();
        let given: Vec<Term> = pool.iter().flat_map(|&call| terms.arguments(call)).collect();
        let has_own_variable = |read: Term| {
            let mut variables = self.variables_of(read).into_iter().map(|position| self.variables[position]);
            variables.any(|variable| terms.ty(variable) != Term::MEMORY && !given.contains(&variable))
        };
        pool.extend(usable.into_iter().filter(|&term| terms.op(term) == Op::Load && has_own_variable(term)));
        pool.truncate(limit::TERMS_FOR_COVERS);
        let mut found = self.covers_from(&pool);
        found.sort_by_key(Vec::len);
        found.truncate(limit::COVERS);
        found
    }

    fn covers_from(&self, pool: &[Term]) -> Vec<Vec<Term>> {
        let variables: Vec<Vec<usize>> = pool.iter().map(|&term| self.variables_of(term)).collect();
        // A subset of the pool is a number, with one bit for each term.
        let members = |subset: u32| (0..pool.len()).filter(move |member| subset >> member & 1 == 1);
        let holds_all = |subset: u32| {
            (0..self.variables.len()).all(|wanted| members(subset).any(|member| variables[member].contains(&wanted)))
        };
        let is_cover = |&subset: &u32| {
            subset.count_ones() <= limit::TERMS_IN_COVER
                && holds_all(subset)
                && !members(subset).any(|member| holds_all(subset ^ 1 << member))
        };
        (1..1 << pool.len()).filter(is_cover).map(|subset| members(subset).map(|one| pool[one]).collect()).collect()
    }
}
