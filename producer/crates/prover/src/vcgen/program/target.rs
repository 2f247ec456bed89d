//! The assertions that a walk must arrive at: an invariant, a postcondition or an `assert only`.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::model::Command;
use scopecert_logic::proof::Thm;
use scopecert_smt::Problem;

use super::Walker;
use super::frames::Key;
use super::links::Link;
use super::state::State;
use crate::tactics::strategy::{FIRST, QUICK};
use crate::vcgen::obligations::{Mode, Origin};

/// Each holds a formula about `now`.
#[derive(Clone, Copy)]
pub enum Part<'a> {
    /// Facts that the state has already.
    Kept(Term),
    /// That a loop leaves alone what it does not write.
    Frame(Term, Key),
    /// What a loop may keep although it writes places of that kind.
    Guess(Term, Key),
    Written(Term, Origin<'a>),
}

impl Part<'_> {
    pub fn formula(self) -> Term {
        let (Part::Kept(formula) | Part::Frame(formula, _) | Part::Guess(formula, _) | Part::Written(formula, _)) =
            self;
        formula
    }
}

pub struct Target<'a> {
    /// The conjunction of the parts.
    pub formula: Term,
    pub parts: Vec<Part<'a>>,
}

impl Walker<'_, '_> {
    pub(super) fn target<'a>(&mut self, parts: Vec<Part<'a>>) -> Target<'a> {
        let formulas: Vec<Term> = parts.iter().map(|part| part.formula()).collect();
        Target { formula: self.conjunction(&formulas), parts }
    }

    /// Links `state` to `target`, through the assignment `before` if there is one.
    pub(super) fn reach(
        &mut self,
        state: &mut State,
        links: &mut Vec<Link>,
        before: Option<&Command>,
        target: &Target,
    ) {
        if let Some(Command::Assign { address, value, span }) = before {
            if self.assign_by_scope(state, links, address, value, target).is_some() {
                return;
            }
            self.assign(state, links, address, value, *span);
        }
        let (context, mut thms, mut goals) = (self.context(state), Vec::new(), Vec::new());
        for &part in &target.parts {
            let goal = self.at(part.formula(), state.memory);
            goals.push(goal);
            thms.extend(self.establish(&context, goal, part));
        }
        let (from, whole) = (self.assertion(state), self.at(target.formula, state.memory));
        thms.extend(self.proof().conjoin(whole, &goals));
        links.push(Link::Entail { from, thm: self.conclude_now(state, target.formula, &thms) });
    }

    fn establish(&mut self, context: &Problem, goal: Term, part: Part) -> Option<Thm> {
        let (found, key) = match part {
            Part::Kept(_) => return None,
            Part::Written(_, origin) => return Some(self.obligations.prove(context, goal, origin)),
            Part::Frame(_, key) => (self.frame_holds(context, goal), key),
            Part::Guess(_, key) => (self.obligations.try_prove(context, goal, FIRST), key),
        };
        Some(found.unwrap_or_else(|| {
            self.rejected.insert(key);
            self.obligations.mode = Mode::Idle;
            self.proof().leave_open(&context.hypotheses, goal)
        }))
    }

    /// A frame follows from the other frames alone.
    pub(super) fn frame_holds(&mut self, context: &Problem, goal: Term) -> Option<Thm> {
        let is_frame = |&&formula: &&Term| {
            let body =
                std::iter::successors(Some(formula), |&f| (self.op(f) == Op::Forall).then(|| self.operand(f, 1)))
                    .last();
            body.is_some_and(|body| self.op(body) == Op::Same)
                || self.op(formula) == Op::Defined && self.ty(self.operand(formula, 0)) == Term::MEMORY
        };
        let frames =
            Problem { hypotheses: context.hypotheses.iter().filter(is_frame).copied().collect(), ..Problem::default() };
        self.obligations.try_prove(&frames, goal, QUICK)
    }
}
