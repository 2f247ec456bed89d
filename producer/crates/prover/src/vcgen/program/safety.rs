//! That a program's expressions are defined, and where they may not be.

use scopecert_kernel::internals::{Op, Term, has};
use scopecert_logic::build::Build;
use scopecert_logic::model::Located;
use scopecert_logic::model::Obligation;
use scopecert_logic::proof::Thm;
use scopecert_smt::Problem;

use super::Walker;
use super::state::State;
use crate::tactics::strategy::{FIRST, QUICK};
use crate::vcgen::obligations::{Mode, Origin};

/// What must be true for one operation not to fault, when the guards of the conditionals around it are.
struct Hazard {
    guards: Vec<Term>,
    condition: Term,
    origin: Origin<'static>,
}

impl Walker<'_, '_> {
    /// `assertion ⊢ goal`, where `goal` says that `address` can be written and that `value` is defined.
    pub(super) fn safe(
        &mut self,
        state: &State,
        goal: Term,
        address: Option<&Located>,
        value: Option<&Located>,
    ) -> Thm {
        let mut hazards = Vec::new();
        for written in address.into_iter().chain(value) {
            self.hazards(written.term, written, &mut Vec::new(), &mut hazards);
        }
        if let Some(address) = address {
            self.needs_target(address.term, address, &[], &mut hazards);
        }
        // What needs no assertion is proved once, however often the program does it.
        let is_fixed = |hazard: &Hazard| !self.terms().has(hazard.condition, has::NOW);
        if let Some(thm) =
            hazards.iter().all(is_fixed).then(|| self.obligations.try_prove(&Problem::default(), goal, QUICK)).flatten()
        {
            return thm;
        }
        let (mut context, there) = (self.context(state), self.at(goal, state.memory));
        let whole = Problem { goal: Some(there), ..context.clone() };
        if let Some(thm) =
            (self.obligations.mode != Mode::Idle).then(|| self.obligations.prover.attempt(&whole, FIRST).ok()).flatten()
        {
            return self.conclude_now(state, goal, &[thm]);
        }
        let open = self.obligations.open.len();
        for Hazard { guards, condition, origin } in hazards {
            let mut guarded = context.clone();
            guarded.hypotheses.extend(guards.into_iter().map(|guard| self.at(guard, state.memory)));
            let condition = self.at(condition, state.memory);
            context.facts.push(self.obligations.prove(&guarded, condition, origin));
            if self.obligations.open.len() > open {
                break;
            }
        }
        let span = value.or(address).map(|written| written.span).unwrap_or_default();
        let thm = match self.obligations.open.len() > open {
            true => self.proof().leave_open(&context.hypotheses, there),
            false => self.obligations.prove(&context, there, Origin::at(Obligation::NotNil, span)),
        };
        self.conclude_now(state, goal, &[thm])
    }

    /// Lists the hazards of `term` in the order of evaluation. `around` is the smallest written term that holds it.
    fn hazards(&mut self, term: Term, around: &Located, guards: &mut Vec<Term>, found: &mut Vec<Hazard>) {
        let [a, b, c] = self.slots(term);
        let written = |operand: Term| around.parts.iter().find(|part| part.term == operand).unwrap_or(around);
        if self.op(term) == Op::If {
            self.hazards(a, written(a), guards, found);
            for (guard, branch) in [(a, b), (self.negation(a), c)] {
                guards.push(guard);
                self.hazards(branch, written(branch), guards, found);
                guards.pop();
            }
            return;
        }
        for operand in self.terms()[term].operands().to_vec() {
            if self.ty(operand) != Term::NONE {
                self.hazards(operand, written(operand), guards, found);
            }
        }
        let (zero, mut conditions) = (self.number(0), Vec::new());
        match self.op(term) {
            Op::Load => self.needs_target(b, written(b), guards, found),
            Op::Field => self.needs_target(a, written(a), guards, found),
            Op::Element => {
                self.needs_target(a, written(a), guards, found);
                let length = self.number(self.terms()[self.operand(self.ty(a), 0)].payload() as i64);
                let bounds = [self.node(Op::AtMost, &[zero, b]), self.node(Op::Less, &[b, length])];
                conditions.push((self.conjunction(&bounds), Obligation::InBounds, written(b).span));
            }
            Op::Divide | Op::Remainder => conditions.push((self.differ(b, zero), Obligation::NotZero, written(b).span)),
            Op::Undefined => conditions.push((Term::FALSE, Obligation::Assertion, around.span)),
            _ => {}
        }
        let hazard = |(condition, obligation, span)| Hazard {
            guards: guards.clone(),
            condition,
            origin: Origin::at(obligation, span),
        };
        found.extend(conditions.into_iter().map(hazard));
    }

    fn needs_target(&mut self, pointer: Term, written: &Located, guards: &[Term], found: &mut Vec<Hazard>) {
        if !self.is_address(pointer) {
            let nil = self.nil_like(pointer);
            let condition = self.differ(pointer, nil);
            found.push(Hazard {
                guards: guards.to_vec(),
                condition,
                origin: Origin::at(Obligation::NotNil, written.without_star(self.terms()).span),
            });
        }
    }
}
