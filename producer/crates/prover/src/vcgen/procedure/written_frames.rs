//! Finds each `changes_only` in an invariant or in the `ensures` of a callee, so that it can link two memories.
//!
//! A link gives the search only clauses that say "if this frame is true, then …". So a frame under a condition, as in
//! `old(A) ==> changes_only(old, …)`, serves as well as a plain one, on the paths where it is known to hold.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;
use scopecert_smt::Link;

use super::executor::Executor;

impl Executor<'_, '_> {
    /// Adds to `links` one for each frame in `formulas` that relates the memory `after` to an earlier one.
    pub fn add_written_frames(&self, formulas: &[Term], after: Term, links: &mut Vec<Link>) {
        let is_connective = |term: Term| matches!(self.op(term), Op::And | Op::Or | Op::Implies | Op::If);
        for &formula in formulas {
            for part in self.subterms_within(formula, is_connective) {
                if let Some(before) = self.memory_kept_by(part, after)
                    && links.iter().all(|link| link.formula != Some(part))
                {
                    links.push(Link { before, formula: Some(part) });
                }
            }
        }
    }

    /// `m`, if `formula` is `forall u :: valid(m, u) and valid(after, u) ==> content(after, u) == content(m, u) or …`.
    /// No source can write `content`, so a formula that starts like this is a frame.
    fn memory_kept_by(&self, formula: Term, after: Term) -> Option<Term> {
        let View::Forall { ty: Term::ANY_POINTER, body } = self.view(formula) else { return None };
        let View::Implies(_, mut cases) = self.view(body) else { return None };
        while let View::Or(earlier, _) = self.view(cases) {
            cases = earlier;
        }
        let View::Equal(later, earlier) = self.view(cases) else { return None };
        match (self.view(later), self.view(earlier)) {
            (View::Content { memory, .. }, View::Content { memory: before, .. }) if memory == after => {
                (before != after).then_some(before)
            }
            _ => None,
        }
    }
}
