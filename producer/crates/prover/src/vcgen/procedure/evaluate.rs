//! From an expression of the code to its value, and the proof that it does not fault.
//!
//! In the kernel's form of the code each pointer that is read or written is `checked`. Its *hazards* are proved first,
//! one by one, so that a report can say which pointer may not be valid. From those it follows that the checks change
//! nothing, and the value that goes into the state has none.

use scopecert_base::source::Span;
use scopecert_ir::{BinaryOp, ExprId, ExprKind, Obligation, UnaryOp};
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;
use scopecert_smt::Problem;

use super::executor::Executor;
use super::state::{Path, State};
use crate::tactics::strategy::QUICK;
use crate::vcgen::discharge::Mode;
use crate::vcgen::hazards::{Hazard, Hazards};
use crate::vcgen::origin::Origin;

const WELL_FORMED: &str = "the code has been checked once";

pub struct Evaluated {
    /// The expression as the kernel's rules see it: about `now` and the locals, with its checks.
    pub code: Term,
    pub value: Term,
    /// From the state's assertion to `code ≡ value`, and to both being defined.
    pub steps: Vec<Thm>,
}

impl<'t> Executor<'_, 't> {
    pub fn evaluate(&mut self, path: &mut Path<'t>, expr: ExprId) -> Evaluated {
        let mut hazards = Hazards::default();
        self.find_hazards(&path.state, expr, &mut hazards);
        let plain = self.lowered().term(expr);
        let code = self.terms_mut().with_checks(plain).expect(WELL_FORMED);
        self.evaluate_code(path, expr, code, hazards.found)
    }

    /// The address that an assignment writes to. `place` is where its target stands.
    pub fn evaluate_target(&mut self, path: &mut Path<'t>, address: ExprId, place: Span) -> Evaluated {
        let mut hazards = Hazards::default();
        self.find_access(&path.state, address, place, &mut hazards);
        let plain = self.lowered().term(address);
        let unchecked = self.terms_mut().with_checks(plain).expect(WELL_FORMED);
        let code = self.node(Op::Checked, &[Term::NOW, unchecked]);
        self.evaluate_code(path, address, code, hazards.found)
    }

    fn evaluate_code(&mut self, path: &mut Path<'t>, expr: ExprId, code: Term, hazards: Vec<Hazard>) -> Evaluated {
        let context = self.discharge_hazards(path, hazards);
        let state = &path.state;
        let value = self.in_state(state, self.lowered().term(expr));
        let checked = self.in_state(state, code);

        let defined = self.def(value);
        let agree = if checked == value { Term::TRUE } else { self.same(checked, value) };
        let goal = self.conjunction(&[defined, agree]);
        let mut steps = vec![self.follows_from_hazards(state, context, goal, expr)];
        steps.extend(self.proof().split_conjunction(goal));
        steps.extend(self.substitution(code, &state.values()));
        let plain = self.without_guards(state, value, &mut steps);
        steps.push(self.proof().chain(&[code, checked, value, plain]));
        steps.push(self.proof().axiom(axiom::same_defined_2(code, plain)));
        Evaluated { code, value: plain, steps }
    }

    /// `value` without the wrap-around that cannot happen in `state`. Adds the steps to the result being defined and the
    /// same. Once a value is in a memory or a frame, nothing else can make it plain.
    fn without_guards(&mut self, state: &State, value: Term, steps: &mut Vec<Thm>) -> Term {
        if !self.discharger.prover.has_guarded_terms || self.discharger.mode == Mode::Skip {
            return value;
        }
        let context = self.context(state);
        let rewritten = self.discharger.prover.plain_value(&context.hypotheses, value);
        steps.extend(rewritten.steps);
        steps.push(self.proof().axiom(axiom::same_defined_1(value, rewritten.plain)));
        rewritten.plain
    }

    /// Proves the hazards in order. One that has no guard becomes a fact. Returns a context that has them all and, if
    /// it can, little else.
    fn discharge_hazards(&mut self, path: &mut Path<'t>, hazards: Vec<Hazard>) -> Problem {
        self.discharger.branches.clone_from(&path.state.branches);
        let mut context = self.context(&path.state);
        let (mut facts, mut thms, mut guarded) = (Vec::new(), Vec::new(), Vec::new());
        for Hazard { guards, condition, origin } in hazards {
            let problem = Problem { hypotheses: [&context.hypotheses[..], &guards].concat(), ..context.clone() };
            let thm = self.discharger.discharge(&problem, condition, origin);
            if guards.is_empty() {
                context.hypotheses.push(condition);
                facts.push(condition);
                thms.push(thm);
            } else {
                context.facts.push(thm);
                guarded.push(thm);
            }
        }
        self.add_facts(path, &facts, &thms);

        let mut hypotheses = self.context(&path.state).hypotheses;
        if guarded.is_empty() {
            let is_about_a_value = |term: Term| self.op(term) != Op::Call && self.op(self.ty(term)) != Op::SetType;
            hypotheses.retain(|&hypothesis| match self.view(hypothesis) {
                View::Defined(term) => is_about_a_value(term),
                _ => facts.contains(&hypothesis),
            });
        }
        Problem { hypotheses, facts: guarded, ..Problem::default() }
    }

    fn follows_from_hazards(&mut self, state: &State, hazards: Problem, goal: Term, expr: ExprId) -> Thm {
        if self.discharger.mode != Mode::Skip
            && let Ok(thm) = self.discharger.prover.attempt(&Problem { goal: Some(goal), ..hazards.clone() }, QUICK)
        {
            return thm;
        }
        let mut context = self.context(state);
        context.facts.extend(hazards.facts);
        self.discharger.discharge(&context, goal, Origin::at(Obligation::Valid, self.module()[expr].span))
    }

    fn code_value(&mut self, state: &State, expr: ExprId) -> Term {
        self.in_state(state, self.lowered().term(expr))
    }

    fn find_hazards(&mut self, state: &State, expr: ExprId, hazards: &mut Hazards) {
        let module = self.module();
        let (condition, branches) = match module[expr].kind {
            ExprKind::If { condition, then, otherwise } => (condition, [Some(then), Some(otherwise)]),
            ExprKind::Binary(BinaryOp::AndThen, left, right) => (left, [Some(right), None]),
            ExprKind::Binary(BinaryOp::OrElse, left, right) => (left, [None, Some(right)]),
            ExprKind::Load(address) => return self.find_access(state, address, module[expr].span, hazards),
            ref kind => {
                for operand in kind.operands() {
                    self.find_hazards(state, operand, hazards);
                }
                return self.add_own_hazard(state, expr, hazards);
            }
        };
        self.find_hazards(state, condition, hazards);
        let holds = self.code_value(state, condition);
        for (guard, branch) in [holds, self.negation(holds)].into_iter().zip(branches) {
            if let Some(branch) = branch {
                hazards.guards.push(guard);
                self.find_hazards(state, branch, hazards);
                hazards.guards.pop();
            }
        }
    }

    /// The hazards of a read or a write of the place at `address`. A field or an element is valid if its whole is, and
    /// a pointer that is valid is not `nil`.
    fn find_access(&mut self, state: &State, address: ExprId, place: Span, hazards: &mut Hazards) {
        let module = self.module();
        match module[address].kind {
            ExprKind::Address(_) => return,
            ExprKind::Field { record, .. } => return self.find_access(state, record, module[record].span, hazards),
            ExprKind::Element { array, index } => {
                self.find_access(state, array, module[array].span, hazards);
                self.find_hazards(state, index, hazards);
                return self.add_own_hazard(state, address, hazards);
            }
            ExprKind::Binary(BinaryOp::Shift, pointer, distance) => {
                self.find_hazards(state, pointer, hazards);
                self.find_hazards(state, distance, hazards);
            }
            _ => self.find_hazards(state, address, hazards),
        }
        let pointer = self.code_value(state, address);
        let untyped = self.cast(pointer);
        hazards.add(self.node(Op::Valid, &[state.memory, untyped]), Origin::at(Obligation::Valid, place));
    }

    /// That the outermost operation of `expr` has a value, if it may have none where its operands have one.
    fn add_own_hazard(&mut self, state: &State, expr: ExprId, hazards: &mut Hazards) {
        let module = self.module();
        let (obligation, culprit) = match module[expr].kind {
            ExprKind::Field { record: pointer, .. } | ExprKind::Binary(BinaryOp::Shift, pointer, _) => {
                (Obligation::NotNil, pointer)
            }
            ExprKind::Element { index, .. } => (Obligation::InBounds, index),
            ExprKind::Binary(BinaryOp::Divide | BinaryOp::Remainder, _, divisor) => (Obligation::NotZero, divisor),
            ExprKind::Binary(BinaryOp::Distance, ..) => (Obligation::SameRow, expr),
            ExprKind::Unary(UnaryOp::Narrow, _) => (Obligation::Fits, expr),
            ExprKind::Undefined => (Obligation::Assertion, expr),
            _ => return,
        };
        let value = self.code_value(state, expr);
        hazards.add(self.def(value), Origin::at(obligation, module[culprit].span));
    }
}
