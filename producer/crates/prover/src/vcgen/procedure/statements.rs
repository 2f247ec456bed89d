//! The statements that lead from one state to one other, apart from calls; and the hints.

use scopecert_base::source::Span;
use scopecert_ir::{ExprId, Hint, Obligation};
use scopecert_kernel::internals::{Op, Rule, Term, Write};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::code::insisting_on;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;

use super::executor::Executor;
use super::state::{Path, State};
use crate::vcgen::origin::Origin;
use crate::vcgen::transitions::Transition;

const APPLIES: &str = "the rule applies to typed code";

impl<'t> Executor<'_, 't> {
    /// Goes on through `triple`. `steps` take the state's assertion to its precondition.
    pub fn advance(&mut self, path: &mut Path<'t>, triple: Thm, steps: &[Thm], after: State<'t>) {
        let from = self.assertion(&path.state);
        let pre = self.proof().triple(triple).pre;
        let thm = self.conclude(&path.state, pre, steps);
        path.transitions.extend([Transition::Entailment { from, thm }, Transition::Triple(triple)]);
        path.state = after;
    }

    /// Names the value that a local happens to have: `assertion ⊢ ∃name. assertion ∧ local ≡ name`. Nothing is
    /// known of the name, so no proof depends on what an earlier round of a loop has left in the local.
    pub fn declare(&mut self, path: &mut Path<'t>, local: Term) {
        let name = self.new_name(self.ty(local));
        let mut after = path.state.clone();
        after.set(local, name);
        after.names.push(name);
        let (from, named) = (self.assertion(&path.state), self.assertion(&after));
        let to = self.there_is(name, named);

        let proof = self.proof();
        let witnessed = proof.witness(to, &[local]);
        let mut steps = vec![proof.total(local), proof.reflexive(local)];
        steps.extend(proof.conjoin(witnessed.body, &[after.facts]));
        steps.extend(witnessed.steps);
        path.transitions.push(Transition::Entailment { from, thm: self.conclude(&path.state, to, &steps) });
        path.transitions.extend(self.naming(&[name], named));
        path.state = after;
    }

    /// LOCAL-ST. Its precondition is the new assertion with the code in place of the local.
    pub fn set_local(&mut self, path: &mut Path<'t>, local: Term, value: ExprId) {
        let mut evaluated = self.evaluate(path, value);
        let mut after = path.state.clone();
        after.set(local, evaluated.value);
        let operands = [self.node(Op::SetLocal, &[local, evaluated.code]), self.assertion(&after)];
        let triple = self.proof().rule(Rule::Local, &operands);
        let pre = self.proof().triple(triple).pre;
        evaluated.steps.extend(self.proof().conjoin(pre, &[after.facts]));
        self.advance(path, triple, &evaluated.steps, after);
    }

    /// ASSIGN-ST, with the whole postcondition computed through the write.
    pub fn assign(&mut self, path: &mut Path<'t>, address: ExprId, place: Span, value: ExprId, span: Span) {
        let target = self.evaluate_target(path, address, place);
        let source = self.evaluate(path, value);
        let before = path.state.clone();
        path.state.memory = self.node(Op::Store, &[before.memory, target.value, source.value]);
        self.discharger.writes.insert(path.state.memory, span);

        let statement = self.node(Op::Assign, &[target.code, source.code]);
        // `q` does not mention the rule's variable, so any of the right type will do.
        let variable = self.variable(self.ty(source.value), 0);
        let write =
            Write { pre: self.assertion(&before), statement, variable, q: Term::TRUE, r: self.assertion(&path.state) };
        let conditions = write.assign(self.terms_mut()).expect(APPLIES);

        let written = self.node(Op::Store, &[Term::NOW, target.code, source.code]);
        let mut steps = [target.steps, source.steps, self.checked_is_not_nil(target.code)].concat();
        steps.push(self.proof().congruence(written, path.state.memory));
        let mut premises = Vec::new();
        for premise in &conditions.premises {
            let goal = premise.sequent[1].formula();
            steps.extend(self.proof().conjoin(goal, &[before.facts]));
            premises.push(self.conclude(&before, goal, &steps));
        }
        let operands = [write.pre, write.statement, write.variable, write.q, write.r];
        path.transitions.push(Transition::Triple(self.proof().step(Rule::Assign, &[], &operands, &premises)));
    }

    /// The steps from `defined(checked)` to `checked != nil`: if it were `nil`, then `nil` would be valid.
    fn checked_is_not_nil(&mut self, checked: Term) -> Vec<Thm> {
        let View::Checked { memory, pointer } = self.view(checked) else { panic!("a target is checked") };
        let nil = self.nil_like(pointer);
        let any_nil = self.node(Op::Nil, &[Term::ANY_POINTER]);
        let casts = [self.cast(pointer), self.cast(nil)];
        let is_valid = [casts[0], any_nil].map(|untyped| self.node(Op::Valid, &[memory, untyped]));
        let same_pointers = [self.same(pointer, nil), self.same(checked, pointer), self.same(checked, nil)];
        let (defined, is_nil) = (self.def(checked), same_pointers[2]);
        let proof = self.proof();
        let steps = [
            proof.axiom(axiom::checked_e(memory, pointer)),
            proof.axiom(axiom::checked_i(memory, pointer)),
            proof.rule(Rule::Trans, &same_pointers),
            proof.congruence(casts[0], casts[1]),
            proof.axiom(axiom::cast_nil(proof.ty(pointer))),
            proof.chain(&[casts[0], casts[1], any_nil]),
            proof.congruence(is_valid[0], is_valid[1]),
            proof.axiom(axiom::same_true_1(is_valid[0], is_valid[1])),
            proof.axiom(axiom::valid_nil(memory, Term::ANY_POINTER)),
        ];
        let never_nil = proof.derive(&[defined, is_nil], Term::FALSE, &steps);
        vec![never_nil, proof.total(nil), proof.axiom(axiom::unequal_i(checked, nil))]
    }

    /// `if (condition ? true : undefined) {} else {}`, which faults unless the condition is true.
    pub fn require(&mut self, path: &mut Path<'t>, condition: ExprId, obligation: Obligation) {
        let mut evaluated = self.evaluate(path, condition);
        let holds = self.discharge(&path.state, evaluated.value, Origin::at(obligation, self.module()[condition].span));
        self.add_facts(path, &[evaluated.value], &[holds]);

        let pre = self.assertion(&path.state);
        let test = insisting_on(self.terms_mut(), evaluated.code).expect(APPLIES);
        let [_, _, undefined] = self.slots(test);
        let proof = self.proof();
        evaluated.steps.extend(proof.conjoin(evaluated.value, &[]));
        evaluated.steps.extend([
            proof.axiom(axiom::same_true_2(evaluated.code, evaluated.value)),
            proof.axiom(axiom::if_true(evaluated.code, Term::TRUE, undefined)),
            proof.total(Term::TRUE),
            proof.axiom(axiom::same_defined_2(test, Term::TRUE)),
        ]);
        let defined = self.def(test);
        let mut premises = vec![self.conclude(&path.state, defined, &evaluated.steps)];
        for guard in [test, self.negation(test)] {
            let tested = self.node(Op::And, &[pre, guard]);
            let proof = self.proof();
            let steps = [
                proof.axiom(axiom::and_e_1(pre, guard)),
                proof.rule(Rule::Skip, &[pre]),
                proof.axiom(axiom::identity(pre)),
            ];
            premises.push(proof.step(Rule::Conseq, &[], &[tested, pre], &steps));
        }
        path.transitions.push(Transition::Triple(self.proof().step(Rule::If, &[], &[pre, test], &premises)));
    }

    pub fn hint(&mut self, path: &mut Path<'t>, hint: &Hint) {
        self.discharger.branches.clone_from(&path.state.branches);
        match *hint {
            Hint::Let { variable, value } => {
                let value = self.value(&path.state, value);
                path.state.bindings.bind_variable(variable, value);
                self.keep_memory(path);
            }
            Hint::SetGhost { variable, value: written } => {
                // Like any variable, a ghost always has a value.
                let value = self.value(&path.state, written);
                let defined = self.def(value);
                let origin = Origin::at(Obligation::Assertion, self.module()[written].span);
                let thm = self.discharge(&path.state, defined, origin);
                self.add_facts(path, &[defined], &[thm]);
                path.state.bindings.set_ghost(variable, value);
                self.keep_memory(path);
            }
            Hint::Use { lemma, ref arguments, span } => {
                let state = &mut path.state;
                let arguments: Vec<Term> = arguments.iter().map(|&argument| self.value(state, argument)).collect();
                state.instances.extend(self.discharger.instance(lemma, state.memory, &arguments, span));
            }
            Hint::Assert { formula, induction } => self.assert(path, formula, induction),
        }
    }

    pub fn assert(&mut self, path: &mut Path<'t>, formula: ExprId, induction: Option<ExprId>) {
        let asserted = self.value(&path.state, formula);
        let measure = induction.map(|measure| self.value(&path.state, measure));
        let context = self.context(&path.state);
        self.discharger.branches.clone_from(&path.state.branches);
        let thm = self.discharger.assertion(&context, asserted, measure, formula);
        self.add_facts(path, &[asserted], &[thm]);
    }
}
