//! What is known of an integer after an `if`, whichever branch was taken.
//!
//! After `if (c) { n := n + 1; }`, the new `n` lies between the old `n` and the old `n + 1`. The search alone would try
//! every path through a run of such statements. With these bounds the simplex adds the changes up, and no branch is
//! chosen. Each bound is guessed from the values on the paths, and kept if a small search of its own proves it.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::variables::placeholder;
use scopecert_logic::view::View;

use super::{Context, JoinBounds};
use crate::config::history;
use crate::problem::{Effort, Lemmas, Problem};
use crate::shapes::Shapes;

impl Context<'_> {
    /// The bounds of a read of a conditional memory, if it is the load of an integer.
    pub(crate) fn bounds_at_join(&mut self, load: Term) -> Option<JoinBounds> {
        let View::Load { memory: joined, .. } = self.view(load) else { return None };
        if self.ty(load) != Term::INT {
            return None;
        }
        let before = self.past(joined).before?;
        // With a variable for the memory before, the search sees this one `if`, and like ones share their proofs.
        let any = placeholder(self.terms_mut(), Term::MEMORY, 0);
        let general = self.replaced(load, |_, part| match part {
            _ if part == before => Some(any),
            // An older term cannot hold that memory, so there is no need to look inside it.
            _ if part < before => Some(part),
            _ => None,
        });
        if !self.join_bounds.contains_key(&general) {
            // The searches for these bounds come back here, and must do without them.
            self.join_bounds.insert(general, Vec::new());
            let proved = self.provable_bounds(general, any);
            self.join_bounds.insert(general, proved);
        }
        let mut bounds = self.join_bounds[&general].clone();
        for bound in &mut bounds {
            *bound = self.proof.instance(*bound, &[(any, before)]);
        }
        Some(JoinBounds { defined_before: self.defined_since(before, joined), bounds })
    }

    fn provable_bounds(&mut self, load: Term, before: Term) -> Vec<Thm> {
        let guesses = self.guess_bounds(load, before);
        let defined = self.def(load);
        let effort = Effort { depth: history::BOUND_DEPTH, work: history::BOUND_STEPS, lemmas: Lemmas::None };
        let mut proved = Vec::new();
        for guess in guesses {
            let problem = Problem { hypotheses: vec![defined], goal: Some(guess), ..Problem::default() };
            if let Ok(bound) = self.solve(&problem, effort) {
                proved.push(bound);
            }
        }
        proved
    }

    /// The guesses are that the value on one path is the least or the greatest, and that the sum of the variable with
    /// another, or their difference, is the same on all paths.
    fn guess_bounds(&mut self, load: Term, before: Term) -> Vec<Term> {
        let mut guesses = Vec::new();
        for value in self.values_on_paths(load, before) {
            guesses.push(self.node(Op::AtMost, &[load, value]));
            guesses.push(self.node(Op::AtMost, &[value, load]));
        }
        for partner in self.partners(load) {
            for op in [Op::Add, Op::Subtract] {
                let combined = self.node(op, &[load, partner]);
                if let Some(&value) = self.values_on_paths(combined, before).first() {
                    guesses.push(self.node(Op::Equal, &[combined, value]));
                }
            }
        }
        guesses
    }

    /// The loads of the other integer variables that the `if` writes. Each pair is the concern of the older address.
    fn partners(&mut self, load: Term) -> Vec<Term> {
        let View::Load { memory: joined, address } = self.view(load) else { return Vec::new() };
        let memories = self.subterms_within(joined, |term| self.ty(term) == Term::MEMORY);
        let written = memories.into_iter().filter_map(|memory| self.as_store(memory)).map(|store| store.address);
        let is_partner =
            |&other: &Term| other > address && self.op(other) == Op::Address && self.ty(other) == self.ty(address);
        let others: IndexSet<Term> = written.filter(is_partner).collect();
        others.into_iter().take(history::PARTNERS).map(|other| self.node(Op::Load, &[joined, other])).collect()
    }

    /// What `term` comes to on each path from the memory `before`. There is nothing if there are too many paths.
    fn values_on_paths(&mut self, term: Term, before: Term) -> IndexSet<Term> {
        let mut values = IndexSet::new();
        let mut pending = vec![term];
        let mut paths = 1;
        while let Some(next) = pending.pop() {
            let value = self.simplified(next, &mut FxHashMap::default());
            let memories = self.surface(value).into_iter().filter_map(|part| self.memory_read_by(part));
            let last_join = memories.filter(|&memory| memory > before && self.op(memory) == Op::If).max();
            if let Some(joined) = last_join
                && let View::If { then, otherwise, .. } = self.view(joined)
            {
                paths += 1;
                if paths > history::PATHS {
                    return IndexSet::new();
                }
                for branch in [then, otherwise] {
                    pending.push(self.replaced(value, |_, part| (part == joined).then_some(branch)));
                }
            } else {
                values.insert(value);
            }
        }
        values
    }
}
