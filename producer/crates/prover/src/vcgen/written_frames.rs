//! Finds each `changes_only` in an invariant, the `ensures` of a callee or the `requires` of a lemma, so that it can
//! link two memories.
//!
//! A link gives the search only clauses that say "if this frame is true, then …". So a frame under a condition, as in
//! `old(A) ==> changes_only(old, …)`, serves as well as a plain one, on the paths where it is known to hold.

use indexmap::IndexSet;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;
use scopecert_smt::Link;

use super::discharge::Discharger;

/// No predicate is unfolded once so many parts have been met. Predicates that apply each other can have very many.
const MOST_PARTS: usize = 1024;

impl Discharger<'_> {
    /// Adds to `links` one for each frame in `formulas` that relates the memory `after` to an earlier one.
    pub fn add_written_frames(&mut self, formulas: &[Term], after: Term, links: &mut Vec<Link>) {
        let mut parts: IndexSet<Term> = formulas.iter().copied().collect();
        let mut position = 0;
        while let Some(&part) = parts.get_index(position) {
            position += 1;
            if matches!(self.op(part), Op::And | Op::Or | Op::Implies | Op::If) {
                parts.extend(self.terms()[part].operands());
            } else if self.is_predicate_call(part)
                && self.arguments(part).iter().any(|&one| self.ty(one) == Term::MEMORY)
            {
                if parts.len() < MOST_PARTS {
                    parts.insert(self.unfolded(part));
                }
            } else if let Some(before) = self.memory_kept_by(part, after)
                && links.iter().all(|link| link.formula != Some(part))
            {
                links.push(Link { before, formula: Some(part) });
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
