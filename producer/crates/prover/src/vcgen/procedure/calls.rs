//! CALL-ST, for procedures and for `alloc` and `free`.
//!
//! ```text
//! {requires ∧ ∀k, y. ensures(k, y) ⇒ q[k/now, y/result]}  result := f(arguments)  {q}
//! ```
//!
//! `q` is the state after the call, with a new memory `k` and a new value `y`, of which the `ensures` is a fact. The
//! facts from before are about earlier memories, and stay. What they say of `k` follows from the callee's frames.

use scopecert_base::source::Span;
use scopecert_ir::{Callee, ExprId, Obligation, VariableId};
use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::code::list;
use scopecert_logic::proof::Thm;
use scopecert_logic::variables::{initial_memory, placeholder_local};
use scopecert_logic::view::View;
use scopecert_smt::Link;

use super::evaluate::Evaluated;
use super::executor::Executor;
use super::state::{Path, State};
use crate::source_terms::expanded;
use crate::vcgen::origin::Origin;

const APPLIES: &str = "the rule applies to a typed call";

/// A call of the source.
pub struct Call<'a> {
    pub callee: Callee,
    pub arguments: &'a [ExprId],
    pub result: Option<VariableId>,
    pub span: Span,
}

/// The kernel's statement for a call, but for its arguments.
#[derive(Clone, Copy)]
struct Invocation {
    symbol: Term,
    result: Option<Term>,
}

impl<'t> Executor<'_, 't> {
    pub fn call(&mut self, path: &mut Path<'t>, call: Call) {
        let arguments: Vec<Evaluated> = call.arguments.iter().map(|&argument| self.evaluate(path, argument)).collect();
        let values: Vec<Term> = arguments.iter().map(|argument| argument.value).collect();
        let result = call.result.map(|result| self.lowered().local(result));
        let invocation = Invocation { symbol: self.symbol_of(call.callee, &values, result), result };

        // The outcome is the new memory, and then any result.
        let mut outcome = vec![self.new_name(Term::MEMORY)];
        outcome.extend(result.map(|local| self.new_name(self.ty(local))));
        let passed = [&values[..], &outcome[1..]].concat();
        let types: Vec<Term> = passed.iter().map(|&value| self.ty(value)).collect();
        let variables = self.parameters(&types);
        let contract = self.terms_mut().contract(invocation.symbol, &variables).expect(APPLIES);
        let before = path.state.memory;
        let mut passing: Vec<(Term, Term)> = variables.into_iter().zip(passed).collect();

        let requires = self.substituted(contract.requires, &[&passing[..], &[(Term::NOW, before)]].concat());
        self.establish_precondition(path, &call, requires, &arguments);

        passing.extend([(initial_memory(self.terms_mut()), before), (Term::NOW, outcome[0])]);
        let ensures = self.substituted(contract.ensures, &passing);
        if invocation.symbol == self.stated.symbol {
            self.promises_to_itself.push(ensures);
        }
        let links = self.links(call.callee, ensures, &passing, [before, outcome[0]]);
        self.discharger.prover.smt.link(outcome[0], links);
        self.discharger.writes.insert(outcome[0], call.span);
        let mut after = self.with_facts(&path.state, &[ensures]);
        after.memory = outcome[0];
        after.names.extend(&outcome);
        if let Some(local) = result {
            after.set(local, outcome[1]);
        }
        let assertion = self.assertion(&after);
        let post = self.proof().there_are(&outcome, assertion);

        let codes: Vec<Term> = arguments.iter().map(|argument| argument.code).collect();
        let triple = self.call_rule(invocation, &codes, post);
        let (with_values, mut steps) = self.values_for_arguments(invocation, &arguments, post);
        let there = self.at(with_values, before);
        steps.extend(self.substitution(with_values, &[(Term::NOW, before)]));
        steps.push(self.proof().axiom(axiom::same_true_2(with_values, there)));
        steps.extend(self.prove_conditions(&path.state, there, requires, &outcome, call.span));
        steps.extend(arguments.into_iter().flat_map(|argument| argument.steps));
        self.advance(path, triple, &steps, after);
        path.transitions.extend(self.naming(&outcome, assertion));
    }

    fn symbol_of(&mut self, callee: Callee, values: &[Term], result: Option<Term>) -> Term {
        let (op, pointer) = match callee {
            Callee::Procedure(id) => {
                return self.lowered().claims[id].procedure.as_ref().expect("a callee is a procedure").symbol;
            }
            Callee::Alloc(_) => (Op::New, result.expect("`alloc` has a result")),
            Callee::Free => (Op::Free, values[0]),
        };
        self.node(op, &[self.operand(self.ty(pointer), 0)])
    }

    /// Proves the precondition, and keeps it as a fact, with all else that the memory before the call is needed for.
    fn establish_precondition(&mut self, path: &mut Path<'t>, call: &Call, requires: Term, arguments: &[Evaluated]) {
        let origin = match call.callee {
            Callee::Procedure(_) => Origin::at(Obligation::Precondition, call.span),
            Callee::Alloc(_) => Origin::at(Obligation::PositiveCount, self.module()[call.arguments[0]].span),
            Callee::Free => Origin::at(Obligation::Freeable, self.module()[call.arguments[0]].span),
        };
        let mut facts = Vec::new();
        let mut steps = Vec::new();
        for argument in arguments {
            if !matches!(self.op(argument.value), Op::Variable | Op::Number | Op::Nil) {
                facts.push(self.def(argument.value));
                steps.extend(&argument.steps);
            }
        }
        self.add_facts(path, &facts, &steps);
        self.keep_memory(path);
        let mut steps = self.discharge_all(&path.state, &[(requires, origin)]);
        steps.extend(self.proof().split_conjunction(requires));
        let conjuncts = self.flattened(Op::And, requires);
        self.add_facts(path, &conjuncts, &steps);
    }

    /// The parts of `ensures` that say what the memory `after` the call has in common with the one `before`.
    fn links(
        &mut self,
        callee: Callee,
        ensures: Term,
        passing: &[(Term, Term)],
        [before, after]: [Term; 2],
    ) -> Vec<Link> {
        let Callee::Procedure(id) = callee else {
            return vec![Link { before, formula: Some(self.flattened(Op::And, ensures)[0]) }];
        };
        let frame = &self.lowered().claims[id].procedure.as_ref().expect("a callee is a procedure").frame;
        let link = |written: Term| {
            let formula = expanded(self.terms_mut(), written);
            Link { before, formula: Some(self.substituted(formula, passing)) }
        };
        let mut links = frame.modifies.into_iter().chain([frame.frees]).map(link).collect();
        self.discharger.add_written_frames(&[ensures], after, &mut links);
        links
    }

    fn call_rule(&mut self, invocation: Invocation, arguments: &[Term], post: Term) -> Thm {
        let arguments = list(self.terms_mut(), arguments).expect(APPLIES);
        let results = list(self.terms_mut(), invocation.result.as_slice()).expect(APPLIES);
        let statement = self.node(Op::Invoke, &[invocation.symbol, arguments, results]);
        self.proof().rule(Rule::Call, &[statement, post])
    }

    /// The rule's precondition with the value of each argument in place of its code, and the steps from that to the
    /// precondition itself.
    ///
    /// SUBST replaces only a variable. So the rule is first applied to locals that stand in for the arguments.
    fn values_for_arguments(
        &mut self,
        invocation: Invocation,
        arguments: &[Evaluated],
        post: Term,
    ) -> (Term, Vec<Thm>) {
        let mut pairs = Vec::new();
        for (position, argument) in arguments.iter().enumerate() {
            let ty = self.ty(argument.value);
            pairs.push((placeholder_local(self.terms_mut(), ty, position), argument.value));
        }
        let general = self.call_rule(invocation, &Vec::from_iter(pairs.iter().map(|&(local, _)| local)), post);
        let template = self.proof().triple(general).pre;
        let with_values = self.substituted(template, &pairs);

        let mut steps = Vec::new();
        let mut stage = with_values;
        for (position, &Evaluated { code, value, .. }) in arguments.iter().enumerate() {
            let (local, _) = pairs.remove(position);
            let with_local = self.substituted(template, &pairs);
            pairs.insert(position, (local, code));
            let next = self.substituted(template, &pairs);
            if next != stage {
                let proof = self.proof();
                let general = proof.rule(Rule::Subst, &[local, code, with_local]);
                steps.push(proof.symmetric(code, value));
                steps.push(proof.instance(general, &[(local, value)]));
                steps.push(proof.axiom(axiom::same_true_1(stage, next)));
                stage = next;
            }
        }
        (with_values, steps)
    }

    /// The steps to `conditions`, which is `defined(arguments) ⋏ requires ⋏ the measure falls ⋏ ∀outcome. …`.
    fn prove_conditions(
        &mut self,
        state: &State,
        conditions: Term,
        requires: Term,
        outcome: &[Term],
        span: Span,
    ) -> Vec<Thm> {
        let View::And(before_call, after_call) = self.view(conditions) else { panic!("there are two conditions") };
        let mut steps = vec![self.prove_for_each_outcome(state, after_call, outcome)];
        let mut defined = before_call;
        while let View::And(earlier, condition) = self.view(defined) {
            if condition != requires {
                steps.push(self.discharge(state, condition, Origin::at(Obligation::MeasureDecreases, span)));
            }
            defined = earlier;
        }
        let lists = self.subterms_within(self.operand(defined, 0), |term| self.op(term) == Op::Arguments);
        for list in lists {
            if matches!(self.op(list), Op::Arguments | Op::NoArguments) {
                steps.push(self.proof().total(list));
            }
        }
        steps.extend(self.proof().conjoin(conditions, &[]));
        steps
    }

    /// `assertion ⊢ formula`, where that is `∀outcome. ensures ⇒ ∃outcome. the assertion after the call`.
    fn prove_for_each_outcome(&mut self, state: &State, formula: Term, outcome: &[Term]) -> Thm {
        let mut quantified = Vec::new();
        let mut body = formula;
        for &variable in outcome {
            quantified.push(body);
            body = self.opened(body, variable);
        }
        let View::Implies(is_promised, wanted) = self.view(body) else { panic!("the body is an implication") };
        let ensures = self.operand(is_promised, 0);

        let assertion = self.assertion(state);
        let mut steps = self.unpacked(state);
        let proof = self.proof();
        let witnessed = proof.witness(wanted, outcome);
        for &variable in outcome {
            steps.extend([proof.total(variable), proof.reflexive(variable)]);
        }
        steps.extend(proof.conjoin(witnessed.body, &[state.facts, ensures]));
        steps.extend(witnessed.steps);
        let mut steps = vec![proof.derive(&[assertion, ensures], wanted, &steps)];
        steps.extend(proof.entailment_rules(ensures, wanted));
        let mut thm = proof.derive(&[assertion], body, &steps);
        for (&formula, &variable) in quantified.iter().zip(outcome).rev() {
            thm = proof.for_all_intro(formula, variable, &[assertion], thm);
        }
        thm
    }
}
