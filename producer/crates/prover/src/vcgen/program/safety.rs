//! That a program's code does not fault.
//!
//! The Hoare rules ask only that an expression is defined. That is tried first, as one goal. If it fails, the
//! expression is taken apart into its *hazards*, so that the report can say which pointer may be `nil`.

use scopecert_ir::{BinaryOp, ExprId, ExprKind, Obligation, Type};
use scopecert_kernel::internals::{Op, Term, has};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_smt::Problem;

use super::executor::Executor;
use super::path::State;
use crate::tactics::strategy::{FIRST, QUICK};
use crate::vcgen::discharge::Mode;
use crate::vcgen::hazards::{Hazard, Hazards};
use crate::vcgen::origin::{Origin, heading};

impl Executor<'_, '_> {
    /// `assertion ⊢ defined(condition)`
    pub fn condition_is_safe(&mut self, state: &State, condition: ExprId) -> Thm {
        let goal = self.def(self.code(condition));
        let mut hazards = Hazards::default();
        self.find_hazards(condition, &mut hazards);
        self.prove_safe(state, goal, hazards.found, condition)
    }

    /// `assertion ⊢ goal`, where `goal` says that `address` can be written, and that `value` is defined if there is
    /// one.
    pub fn write_is_safe(&mut self, state: &State, goal: Term, address: ExprId, value: Option<ExprId>) -> Thm {
        let mut hazards = Hazards::default();
        self.find_hazards(address, &mut hazards);
        if let Some(value) = value {
            self.find_hazards(value, &mut hazards);
        }
        self.require_not_nil(address, &mut hazards);
        self.prove_safe(state, goal, hazards.found, value.unwrap_or(address))
    }

    /// `assertion ⊢ goal`, where `goal` is about `now` and follows from the `hazards`. A failure that is no one
    /// hazard's is put down to `whole`.
    fn prove_safe(&mut self, state: &State, goal: Term, hazards: Vec<Hazard>, whole: ExprId) -> Thm {
        let module = self.module();
        let span = module[whole].span;
        let _span = tracing::debug_span!("safety", message = %heading(module, span, "no fault")).entered();

        // What holds in every memory, as for `i := i + 1`, is proved once however often the program does it.
        if hazards.iter().all(|hazard| !self.terms().has(hazard.condition, has::NOW))
            && let Some(thm) = self.discharger.try_prove(&Problem::default(), goal, QUICK)
        {
            return thm;
        }

        let mut context = self.context(state);
        let there = self.at(goal, state.memory);
        if self.discharger.mode != Mode::Skip
            && let Ok(thm) = self.discharger.attempt(&Problem { goal: Some(there), ..context.clone() }, FIRST)
        {
            return self.conclude_about_now(state, goal, &[thm]);
        }

        let thm = if self.discharge_hazards(state, hazards, &mut context) {
            self.discharger.discharge(&context, there, Origin::at(Obligation::NotNil, span))
        } else {
            self.proof().leave_open(&context.hypotheses, there)
        };
        self.conclude_about_now(state, goal, &[thm])
    }

    /// Proves the hazards in order, and adds each to `context`. Returns whether none was reported as open. It stops at
    /// the first that is, since the later ones often fail for the same reason.
    fn discharge_hazards(&mut self, state: &State, hazards: Vec<Hazard>, context: &mut Problem) -> bool {
        let open_before = self.discharger.open.len();
        for Hazard { guards, condition, origin } in hazards {
            let mut guarded = context.clone();
            guarded.hypotheses.extend(guards.into_iter().map(|guard| self.at(guard, state.memory)));
            let condition = self.at(condition, state.memory);
            context.facts.push(self.discharger.discharge(&guarded, condition, origin));
            if self.discharger.open.len() > open_before {
                return false;
            }
        }
        true
    }

    fn find_hazards(&mut self, expr: ExprId, hazards: &mut Hazards) {
        let module = self.module();
        match module[expr].kind {
            ExprKind::If { condition, then, otherwise } => {
                self.find_conditional(condition, Some(then), Some(otherwise), hazards)
            }
            ExprKind::Binary(BinaryOp::AndThen, left, right) => self.find_conditional(left, Some(right), None, hazards),
            ExprKind::Binary(BinaryOp::OrElse, left, right) => self.find_conditional(left, None, Some(right), hazards),
            ref kind => {
                for operand in kind.operands() {
                    self.find_hazards(operand, hazards);
                }
                self.add_own_hazards(expr, hazards);
            }
        }
    }

    /// The hazards of a condition, and of what is evaluated when it is true and when it is false.
    fn find_conditional(
        &mut self,
        condition: ExprId,
        then: Option<ExprId>,
        otherwise: Option<ExprId>,
        hazards: &mut Hazards,
    ) {
        self.find_hazards(condition, hazards);
        let holds = self.code(condition);
        let fails = self.negation(holds);
        for (guard, branch) in [(holds, then), (fails, otherwise)] {
            if let Some(branch) = branch {
                hazards.guards.push(guard);
                self.find_hazards(branch, hazards);
                hazards.guards.pop();
            }
        }
    }

    /// What the outermost operation of `expr` needs, once its operands have values.
    fn add_own_hazards(&mut self, expr: ExprId, hazards: &mut Hazards) {
        let module = self.module();
        let zero = self.number(0);
        match module[expr].kind {
            ExprKind::Load(pointer) | ExprKind::Field { record: pointer, .. } => self.require_not_nil(pointer, hazards),
            ExprKind::Element { array, index } => {
                self.require_not_nil(array, hazards);
                let Some(Type::Array { length, .. }) = module.type_of(array).target().map(|ty| module[ty]) else {
                    unreachable!("an element is one of an array");
                };
                let length = self.number(length as i64);
                let position = self.code(index);
                let bounds = [self.node(Op::AtMost, &[zero, position]), self.node(Op::Less, &[position, length])];
                hazards.add(self.conjunction(&bounds), Origin::at(Obligation::InBounds, module[index].span));
            }
            ExprKind::Binary(BinaryOp::Divide | BinaryOp::Remainder, _, divisor) => {
                hazards
                    .add(self.differ(self.code(divisor), zero), Origin::at(Obligation::NotZero, module[divisor].span));
            }
            ExprKind::Undefined => hazards.add(Term::FALSE, Origin::at(Obligation::Assertion, module[expr].span)),
            _ => {}
        }
    }

    fn require_not_nil(&mut self, pointer: ExprId, hazards: &mut Hazards) {
        let written = &self.module()[pointer];
        if !written.kind.is_address() {
            let pointer = self.code(pointer);
            let nil = self.nil_like(pointer);
            hazards.add(self.differ(pointer, nil), Origin::at(Obligation::NotNil, written.span));
        }
    }
}
