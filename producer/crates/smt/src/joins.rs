//! What is known of an integer after an `if`, whichever branch was taken.
//!
//! The search alone would try every path through a run of `if`s that each change a counter. With these bounds the
//! simplex adds the changes up, and no branch is chosen.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::{Build, memory_position};
use scopecert_logic::proof::Thm;
use scopecert_logic::variables::placeholder;

use super::Context;
use super::solver::{Effort, Lemmas, Problem};

const MAX_PATHS: usize = 8;
/// How many other variables a variable is compared with.
const MAX_PARTNERS: usize = 4;

impl Context<'_> {
    /// For a load from a conditional memory: that the memory before the `if` is defined, and the bounds that hold.
    pub(super) fn bounds(&mut self, load: Term) -> Option<(Thm, Vec<Thm>)> {
        (self.op(load) == Op::Load && self.ty(load) == Term::INT).then_some(())?;
        let joined = self.operand(load, 0);
        let before = self.past(joined).before?;
        // With a variable for the memory before, the search sees this one `if`, and like ones share their proofs.
        let any = placeholder(self.terms_mut(), Term::MEMORY, 0);
        let general =
            self.replaced(load, |_, node| (node <= before).then_some(if node == before { any } else { node }));
        if !self.history.bounds.contains_key(&general) {
            // The proofs of these bounds must do without them.
            self.history.bounds.insert(general, Vec::new());
            let proved = self.provable_bounds(general, any);
            self.history.bounds.insert(general, proved);
        }
        let proved = self.history.bounds[&general].clone();
        let bounds = proved.into_iter().map(|thm| self.proof.instance(thm, &[(any, before)])).collect();
        Some((self.defined_since(before, joined), bounds))
    }

    /// The guesses are that the value on one path is the least or the greatest, and that its sum with another
    /// variable, or their difference, is the same on all paths.
    fn provable_bounds(&mut self, load: Term, before: Term) -> Vec<Thm> {
        let mut guesses = Vec::new();
        for value in self.values_on_paths(load, before) {
            guesses.extend([[load, value], [value, load]].map(|sides| self.node(Op::AtMost, &sides)));
        }
        for partner in self.partners(load) {
            for op in [Op::Add, Op::Subtract] {
                let pair = self.node(op, &[load, partner]);
                let value = self.values_on_paths(pair, before).first().copied();
                guesses.extend(value.map(|value| self.node(Op::Equal, &[pair, value])));
            }
        }
        let (hypotheses, effort) = (vec![self.def(load)], Effort { depth: 1, work: 20_000, lemmas: Lemmas::None });
        let problem = |goal| Problem { hypotheses: hypotheses.clone(), goal: Some(goal), ..Problem::default() };
        guesses.into_iter().filter_map(|guess| self.solve(&problem(guess), effort).ok()).collect()
    }

    /// Loads of the other integer variables that the `if` writes. Each pair is the concern of one of its two.
    fn partners(&mut self, load: Term) -> Vec<Term> {
        let [joined, address, _] = self.slots(load);
        let stores = self.subterms_within(joined, |term| self.ty(term) == Term::MEMORY).into_iter();
        let written = stores.filter(|&term| self.op(term) == Op::Store).map(|store| self.operand(store, 1));
        let is_partner =
            |&other: &Term| other > address && self.op(other) == Op::Address && self.ty(other) == self.ty(address);
        let others: IndexSet<Term> = written.filter(is_partner).collect();
        others.into_iter().take(MAX_PARTNERS).map(|other| self.node(Op::Load, &[joined, other])).collect()
    }

    /// What `term` comes to on each path from the memory `before`. Nothing, if there are too many paths.
    fn values_on_paths(&mut self, term: Term, before: Term) -> IndexSet<Term> {
        let (mut values, mut pending, mut paths) = (IndexSet::new(), vec![term], 1);
        while let Some(next) = pending.pop() {
            let value = self.simplified(next, &mut FxHashMap::default());
            let memory = |part: Term| Some(self.operand(part, memory_position(self.op(part))?));
            let memories = self.surface(value).into_iter().filter_map(memory);
            let Some(joined) = memories.filter(|&memory| memory > before && self.op(memory) == Op::If).max() else {
                values.insert(value);
                continue;
            };
            paths += 1;
            if paths > MAX_PATHS {
                return IndexSet::new();
            }
            let [_, then, otherwise] = self.slots(joined);
            pending.extend([then, otherwise].map(|to| self.replaced(value, |_, node| (node == joined).then_some(to))));
        }
        values
    }
}
