//! The normal form of a shift: its root, plus one linear sum.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use tracing::subscriber::{NoSubscriber, with_default};

use super::Context;
use crate::config::shifts;
use crate::problem::{Effort, Lemmas, Problem};
use crate::triggers::Shifted;

impl Context<'_> {
    /// `defined(shift) ⊢ shift ≡ root + offset`, unless `shift` has that form already.
    pub(crate) fn shift_in_normal_form(&mut self, shift: Term) -> Option<Thm> {
        if let Some(&known) = self.normal_shifts.get(&shift) {
            return known;
        }
        let Shifted { root, offset } = Shifted::of(self.terms(), shift);
        let normal = if offset.as_number() == Some(0) {
            root
        } else {
            let distance = offset.term(self.terms_mut());
            self.node(Op::Shift, &[root, distance])
        };
        let proved = if normal == shift { None } else { self.prove_same_place(shift, normal) };
        self.normal_shifts.insert(shift, proved);
        proved
    }

    fn prove_same_place(&mut self, shift: Term, normal: Term) -> Option<Thm> {
        let hypotheses = vec![self.def(shift)];
        let problem = Problem { hypotheses, goal: Some(self.same(shift, normal)), ..Problem::default() };
        let effort = Effort { depth: 0, work: shifts::STEPS, lemmas: Lemmas::None };
        with_default(NoSubscriber::default(), || self.solve(&problem, effort)).ok()
    }
}
