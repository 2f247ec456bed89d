//! The proof of a procedure, by symbolic execution against the contracts of its callees.
//!
//! Every assertion has the form `now ≡ memory ∧ x ≡ v ∧ … ∧ facts`, with a value for each local, perhaps under some
//! `exists`. The facts and the values mention neither `now` nor a local, so no statement disturbs them, and no search
//! ever sees a local. A call or a loop goes on from a new memory variable, which its frames link to the one before.
//!
//! An `if` or an early exit gives several states, and what follows is proved for each by itself: a goal about one path
//! is far easier than one about a conditional memory. Only when there are too many paths are they merged.
//!
//! | File | What it holds |
//! | --- | --- |
//! | `state`, `plan`, `executor` | What is known at a point, the shape of the proof so far, and the state of a pass |
//! | `assertions`, `evaluate` | From a state to the kernel's assertions; from code to its value, with no fault |
//! | `statements`, `calls`, `control`, `loops` | The rules |
//! | `join`, `kept` | Where paths meet; what a loop keeps without being told |

mod assertions;
mod calls;
mod control;
mod evaluate;
mod executor;
mod join;
mod kept;
mod loops;
mod plan;
mod state;
mod statements;

use scopecert_ir::{ClaimId, Obligation};
use scopecert_kernel::internals::{Goal, Term, Triple};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::code::{Exit, has_return};
use scopecert_logic::proof::Thm;
use scopecert_logic::variables::initial_memory;

use super::conditions::Condition;
use super::discharge::{Discharger, Mode};
use super::origin::Origin;
use super::transitions::Transition;
use crate::source_terms::{Bindings, expanded};
use crate::tactics::strategy::SURVEY;
use executor::Executor;
use plan::Executed;
use state::{Local, Path, State};

/// The proof of `triple`, which is the goal of the procedure `claim`. `formulas` are all that it says, with its hints
/// and the contracts of its callees.
pub fn prove(discharger: &mut Discharger, claim: ClaimId, triple: Triple, formulas: &[Term]) -> Thm {
    let mut executor = Executor::new(discharger, claim, formulas);
    // Each pass drops those of the things that its loops were hoped to keep which they do not, so this ends.
    loop {
        executor.start_pass();
        let rejected = executor.rejected.len();
        let executed = executor.body(triple.pre);
        for end in &executed.ends {
            let thm = executor.finish(&end.state, triple.post);
            executor.arrivals.insert(end.id, thm);
        }
        if executor.rejected.len() == rejected {
            let Executor { discharger, arrivals, .. } = executor;
            return executed.plan.into_triple(discharger.proof(), &arrivals, triple.post, Term::FALSE);
        }
    }
}

/// The conditions of the same proof, none of which is tried.
pub fn conditions(discharger: &mut Discharger, claim: ClaimId, triple: Triple, formulas: &[Term]) -> Vec<Condition> {
    let mut executor = Executor::new(discharger, claim, formulas);
    executor.start_pass();
    executor.discharger.mode = Mode::Skip;
    executor.discharger.conditions = Some(Vec::new());
    for end in executor.body(triple.pre).ends {
        executor.finish(&end.state, triple.post);
    }
    discharger.conditions.take().unwrap_or_default()
}

/// Whether a short search shows that no run of the procedure `claim` ends, given that the claim and its hints are true.
///
/// The shortest run that ends makes no call to the procedure itself, so such a call is taken not to return.
pub fn never_ends(discharger: &mut Discharger, claim: ClaimId) -> bool {
    let Goal::Triple(triple) = discharger.prover.theory.goals[claim] else { return false };
    let mut executor = Executor::new(discharger, claim, &[]);
    executor.start_pass();
    executor.discharger.mode = Mode::Skip;
    executor.is_hopeful = false;
    executor.body(triple.pre).ends.iter().all(|end| {
        let mut context = executor.context(&end.state);
        for promise in executor.promises_to_itself.clone() {
            if executor.mentions(end.state.facts, promise) {
                context.hypotheses.push(executor.negation(promise));
            }
        }
        executor.discharger.prover.attempt(&context, SURVEY).is_ok()
    })
}

impl<'t> Executor<'_, 't> {
    /// Executes the whole body, from the precondition `pre`.
    fn body(&mut self, pre: Term) -> Executed<'t> {
        let (path, body) = (self.start(pre), self.claim.body());
        self.leavable(has_return(self.claim), Exit::Return, path, |executor, path| executor.block(body, path))
    }

    /// The path from the precondition `pre` to the first statement.
    fn start(&mut self, pre: Term) -> Path<'t> {
        let lowered = self.lowered();
        let memory = initial_memory(self.terms_mut());
        let on_entry = |&parameter| Local { node: lowered.local(parameter), value: lowered.variable(parameter) };
        let locals = self.claim.parameters.iter().map(on_entry).collect();
        let mut state = State::new(memory, locals, Bindings::new(lowered));

        let requires = self.terms().declaration(self.stated.symbol).contract.requires;
        state.facts = self.at(requires, memory);
        let mut steps = self.proof().split_conjunction(pre);
        steps.extend(self.transport(&state, requires, axiom::same_true_1));
        let assertion = self.assertion(&state);
        steps.extend(self.proof().conjoin(assertion, &[state.facts]));
        let thm = self.proof().derive(&[pre], assertion, &steps);
        Path { state, transitions: vec![Transition::Entailment { from: pre, thm }] }
    }

    /// `assertion ⊢ post`, for a state in which the body ends.
    fn finish(&mut self, state: &State, post: Term) -> Thm {
        let module = self.module();
        let procedure = self.procedure;
        // Where the result has no value, the body has faulted or cannot get here.
        let mut result = Vec::new();
        if let Some(variable) = procedure.result {
            let Some(value) = state.value_of(self.lowered().local(variable)) else {
                let impossible = self.discharge(state, Term::FALSE, Origin::at(Obligation::Result, self.claim.span));
                let absurd = self.proof().axiom(axiom::false_axiom());
                return self.conclude(state, post, &[impossible, absurd]);
            };
            result.push((self.lowered().variable(variable), value));
        }

        let mut clauses = Vec::new();
        for &clause in &self.claim.ensures {
            clauses.push((self.lowered().term(clause), Origin::of(module, Obligation::Postcondition, clause)));
        }
        let frame = &self.stated.frame;
        for &(item, formula) in &frame.defined {
            let obligation = if procedure.frees.contains(&item) { Obligation::Frees } else { Obligation::Modifies };
            clauses.push((formula, Origin::at(obligation, module[item].span)));
        }
        let modifies = procedure.modifies.regions().first().map_or(self.claim.span, |region| region.span);
        clauses.extend(frame.modifies.map(|formula| (formula, Origin::at(Obligation::Modifies, modifies))));
        let frees = procedure.frees.first().map_or(self.claim.span, |&item| module[item].span);
        clauses.push((frame.frees, Origin::at(Obligation::Frees, frees)));

        result.push((Term::NOW, state.memory));
        let mut goals = Vec::new();
        for (clause, origin) in clauses {
            let about_now = expanded(self.terms_mut(), clause);
            goals.push((self.substituted(about_now, &result), origin));
        }
        let mut steps = self.discharge_all(state, &goals);
        let whole = self.in_state(state, post);
        steps.extend(self.proof().conjoin(whole, &Vec::from_iter(goals.into_iter().map(|(goal, _)| goal))));
        steps.extend(self.transport(state, post, axiom::same_true_2));
        self.conclude(state, post, &steps)
    }
}
