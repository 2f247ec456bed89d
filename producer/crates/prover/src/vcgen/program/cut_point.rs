//! Cut points: the assertions that a pass must arrive at. They are the invariants, the postcondition and `assert only`.

use scopecert_ir::{ExprId, Obligation};
use scopecert_kernel::internals::Term;
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;
use scopecert_smt::Problem;

use super::executor::{Candidate, Executor};
use super::path::{Path, State};
use crate::tactics::strategy::{FIRST, QUICK};
use crate::vcgen::discharge::Mode;
use crate::vcgen::origin::Origin;
use crate::vcgen::transitions::Transition;

pub struct CutPoint {
    /// The conjunction of the parts, about `now`.
    pub formula: Term,
    pub parts: Vec<Part>,
}

#[derive(Clone, Copy)]
pub struct Part {
    pub formula: Term,
    pub kind: PartKind,
}

/// Where a part comes from, which decides how it is proved and what becomes of a failure.
#[derive(Clone, Copy)]
pub enum PartKind {
    /// Facts that the state has already.
    Known,
    /// That a loop leaves alone what it does not write.
    Frame(Candidate),
    /// What a loop may keep although it writes places of that kind.
    Guess(Candidate),
    /// The user wrote it, so a failure is an open goal.
    Written(Origin),
}

impl Executor<'_, '_> {
    pub fn cut_point(&mut self, parts: Vec<Part>) -> CutPoint {
        let formulas: Vec<Term> = parts.iter().map(|part| part.formula).collect();
        CutPoint { formula: self.conjunction(&formulas), parts }
    }

    /// The part for a formula of the source.
    pub fn written(&mut self, state: &State, obligation: Obligation, formula: ExprId) -> Part {
        let origin = Origin::of(self.module(), obligation, formula);
        Part { formula: self.about_now(state, formula), kind: PartKind::Written(origin) }
    }

    /// Ends the path at a cut point, by proving each of its parts in the present state.
    pub fn arrive(&mut self, path: &mut Path, target: &CutPoint) {
        let state = &path.state;
        let context = self.context(state);
        let mut thms = Vec::new();
        let mut goals = Vec::new();
        for part in &target.parts {
            let goal = self.at(part.formula, state.memory);
            goals.push(goal);
            thms.extend(self.establish(&context, goal, part.kind));
        }
        let from = self.assertion(state);
        let whole = self.at(target.formula, state.memory);
        thms.extend(self.proof().conjoin(whole, &goals));
        let thm = self.conclude_about_now(state, target.formula, &thms);
        path.transitions.push(Transition::Entailment { from, thm });
    }

    /// `context ⊢ goal`, unless the goal is known and needs no step. A candidate that fails is rejected. The pass is
    /// then useless, so the rest of it proves nothing, and another is made.
    fn establish(&mut self, context: &Problem, goal: Term, kind: PartKind) -> Option<Thm> {
        let (found, candidate) = match kind {
            PartKind::Known => return None,
            PartKind::Written(origin) => return Some(self.discharger.discharge(context, goal, origin)),
            PartKind::Frame(candidate) => (self.prove_frame(context, goal), candidate),
            PartKind::Guess(candidate) => (self.discharger.try_prove(context, goal, FIRST), candidate),
        };
        if found.is_some() {
            return found;
        }
        tracing::debug!("a loop does not keep {}", self.discharger.prover.smt.show(candidate.term));
        self.rejected.insert(candidate);
        self.discharger.mode = Mode::Skip;
        Some(self.proof().leave_open(&context.hypotheses, goal))
    }

    /// A frame follows from the other frames alone, so the search is spared all other hypotheses.
    fn prove_frame(&mut self, context: &Problem, goal: Term) -> Option<Thm> {
        let hypotheses = context.hypotheses.iter().copied().filter(|&hypothesis| self.may_serve_a_frame(hypothesis));
        let frames = Problem { hypotheses: hypotheses.collect(), ..Problem::default() };
        self.discharger.try_prove(&frames, goal, QUICK)
    }

    /// Whether `formula` is a frame, `forall x :: a ≡ b`, or says that a memory is defined.
    fn may_serve_a_frame(&self, mut formula: Term) -> bool {
        if let View::Defined(term) = self.view(formula) {
            return self.ty(term) == Term::MEMORY;
        }
        while let View::Forall { body, .. } = self.view(formula) {
            formula = body;
        }
        matches!(self.view(formula), View::Same(..))
    }
}
