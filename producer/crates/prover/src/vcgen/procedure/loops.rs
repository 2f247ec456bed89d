//! WHILE-ST, with a measure or without.
//!
//! The *head* of a loop is a state like any other. It has a new name for each thing that the body changes, and its
//! facts are those from before, what the loop is found to keep, and the user's invariants. The rule's invariant is the
//! head with those names hidden by `exists`. So to arrive there is to prove its facts with the present values for the
//! names.
//!
//! With a measure, the head also says that new variables `n̄` are its value. They stay free in the rule's invariant.

use scopecert_ir::{Hint, Loop, Obligation, StatementKind, VariableId};
use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::build::Build;
use scopecert_logic::code::Exit;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;

use super::control::Tested;
use super::evaluate::Evaluated;
use super::executor::Executor;
use super::kept::Implicit;
use super::plan::{Compound, Executed, Last, Plan};
use super::state::{Path, State};
use crate::vcgen::discharge::Mode;
use crate::vcgen::origin::Origin;
use crate::vcgen::transitions::Transition;

/// Something that the body of a loop changes.
#[derive(Clone, Copy)]
enum Changed {
    Memory,
    Local(Term),
    Ghost(VariableId),
}

struct Head<'a, 't> {
    repeated: &'a Loop,
    state: State<'t>,
    /// The facts from before the loop.
    known: Term,
    changed: Vec<Changed>,
    /// A name for each of `changed`.
    names: Vec<Term>,
    implicit: Vec<Implicit>,
    /// The user's invariants, over the names.
    invariants: Vec<Term>,
    /// The measure over the names, and the variables `n̄`. Both are empty if the loop is not shown to end.
    measure: Vec<Term>,
    measured: Vec<Term>,
    /// The rule's invariant.
    invariant: Term,
}

impl<'t> Executor<'_, 't> {
    pub fn repeat(&mut self, mut path: Path<'t>, repeated: &Loop) -> Executed<'t> {
        self.keep_memory(&mut path);
        let head = self.head(&path.state, repeated);
        let at_some_measure = self.proof().there_are(&head.measured, head.invariant);
        let from = self.assertion(&path.state);
        let thm = self.arrive(&path.state, &head, at_some_measure, Obligation::InvariantOnEntry);
        path.transitions.push(Transition::Entailment { from, thm });
        path.transitions.extend(self.naming(&head.measured, head.invariant));

        // The hazards of the test may add facts to the state.
        let mut testing = Path::starting_at(head.state.clone());
        let test = self.evaluate(&mut testing, repeated.condition);
        let is_defined = self.def(test.code);
        let mut steps = entailments(&testing);
        steps.push(self.conclude(&testing.state, is_defined, &test.steps));
        let assertion = self.assertion(&head.state);
        let thm = self.proof().derive(&[assertion], is_defined, &steps);
        let defined = self.proof().unname(&head.names, assertion, &[], is_defined, thm);

        let (rule, round_end) = if head.measured.is_empty() {
            (Rule::While, head.invariant)
        } else {
            let lower = self.metered(|terms| terms.with_lower_measure(head.invariant, &head.measured));
            (Rule::Measured, lower)
        };
        let (_, into_body) = self.after_test(&head, &head.names, &testing, &test, true);
        let round = self.round(into_body, repeated);
        for end in round.ends {
            let thm = self.arrive(&end.state, &head, round_end, Obligation::InvariantKept);
            self.arrivals.insert(end.id, thm);
        }

        let (middle, past_loop) =
            self.after_test(&head, &[&head.measured[..], &head.names].concat(), &testing, &test, false);
        let Executed { plan, ends } = self.end(past_loop);
        let operands = [&[head.invariant, test.code], &head.measured[..]].concat();
        let first = Box::new(Compound::While { rule, operands, defined, body: round.plan, round_end });
        let last = Last::Then { first, middle, cases: vec![plan] };
        Executed { plan: Plan { transitions: path.transitions, last }, ends }
    }

    /// The body, and then the step.
    fn round(&mut self, path: Path<'t>, repeated: &Loop) -> Executed<'t> {
        let body = |executor: &mut Self, path| {
            executor.leavable(repeated.has_continue(), Exit::Continue, path, |executor, path| {
                executor.block(&repeated.body, path)
            })
        };
        if repeated.step.is_empty() {
            return body(self, path);
        }
        self.sequence(path, body, |executor, path| executor.block(&repeated.step, path))
    }

    fn head<'a>(&mut self, before: &State<'t>, repeated: &'a Loop) -> Head<'a, 't> {
        let changed = self.changed_by(before, repeated);
        let mut state = before.clone();
        let mut names = Vec::new();
        for &one in &changed {
            let name = self.new_name(self.ty(value_of(before, one)));
            names.push(name);
            match one {
                Changed::Memory => state.memory = name,
                Changed::Local(local) => state.set(local, name),
                Changed::Ghost(ghost) => state.bindings.set_ghost(ghost, name),
            }
        }
        let invariants: Vec<Term> = repeated.invariants.iter().map(|&formula| self.value(&state, formula)).collect();
        let implicit = self.kept_by(repeated, &invariants, before.memory, state.memory);
        let measure = self.measure_of(&state, repeated);
        let measured: Vec<Term> = measure.iter().map(|_| self.new_name(Term::INT)).collect();

        let mut facts: Vec<Term> = implicit.iter().map(|one| one.formula).chain(invariants.clone()).collect();
        facts.extend(measure.iter().zip(&measured).map(|(&integer, &name)| self.same(integer, name)));
        let mut state = self.with_facts(&state, &facts);
        state.names.extend(measured.iter().chain(&names));
        let assertion = self.assertion(&state);
        let invariant = self.proof().there_are(&names, assertion);
        Head {
            repeated,
            state,
            known: before.facts,
            changed,
            names,
            implicit,
            invariants,
            measure,
            measured,
            invariant,
        }
    }

    /// What the body changes of the things that have a value before the loop.
    fn changed_by(&self, before: &State, repeated: &Loop) -> Vec<Changed> {
        let mut changes_memory = false;
        let mut assigned = Vec::new();
        for statement in repeated.statements() {
            changes_memory |= matches!(statement.kind, StatementKind::Assign { .. } | StatementKind::Call { .. });
            if let StatementKind::SetLocal { variable, .. }
            | StatementKind::Call { result: Some(variable), .. }
            | StatementKind::Hint(Hint::SetGhost { variable, .. }) = statement.kind
            {
                assigned.push(variable);
            }
        }
        assigned.sort_unstable();
        assigned.dedup();
        let mut changed = if changes_memory { vec![Changed::Memory] } else { Vec::new() };
        for variable in assigned {
            let local = self.lowered().local(variable);
            if before.value_of(local).is_some() {
                changed.push(Changed::Local(local));
            } else if before.bindings.ghost(variable).is_some() {
                changed.push(Changed::Ghost(variable));
            }
        }
        changed
    }

    /// The loop's measure, if the procedure is claimed to end. A loop that then states none is reported.
    fn measure_of(&mut self, head: &State, repeated: &Loop) -> Vec<Term> {
        if !self.procedure.total {
            return Vec::new();
        }
        if repeated.variant.stated().is_empty() && self.discharger.mode != Mode::Skip {
            self.discharger.give_up(Origin::at(Obligation::VariantDecreases, self.module()[repeated.condition].span));
        }
        // The proof of a loop around this one needs a triple that ends, though it will not be kept.
        match repeated.variant.stated() {
            [] => vec![self.number(0)],
            stated => stated.iter().map(|&integer| self.value(head, integer)).collect(),
        }
    }

    /// `assertion ⊢ target`, where `target` is `∃n̄. invariant`, with `∧ n̄ is lower` at the end of a round.
    fn arrive(&mut self, state: &State, head: &Head, target: Term, obligation: Obligation) -> Thm {
        let module = self.module();
        let values: Vec<Term> = head.changed.iter().map(|&one| value_of(state, one)).collect();
        let pairs: Vec<(Term, Term)> = head.names.iter().copied().zip(values.clone()).collect();
        let measure: Vec<Term> = head.measure.iter().map(|&integer| self.substituted(integer, &pairs)).collect();
        let variant = head.repeated.variant.stated().first().copied().unwrap_or(head.repeated.condition);
        let about_measure = |obligation| Origin::at(obligation, module[variant].span);

        let mut goals = Vec::new();
        for (&formula, &written) in head.invariants.iter().zip(&head.repeated.invariants) {
            goals.push((self.substituted(formula, &pairs), Origin::of(module, obligation, written)));
        }
        for &witness in measure.iter().chain(&values) {
            goals.push((self.def(witness), about_measure(Obligation::VariantNotNegative)));
        }
        let outer = self.proof().witness(target, &measure);
        let mut invariant = outer.body;
        if obligation == Obligation::InvariantKept && !measure.is_empty() {
            let [at_new_measure, is_lower, _] = self.slots(outer.body);
            invariant = at_new_measure;
            if let View::And(is_natural, _) = self.view(is_lower) {
                goals.push((is_natural, about_measure(Obligation::VariantNotNegative)));
            }
            goals.push((is_lower, about_measure(Obligation::VariantDecreases)));
        }
        let mut steps = self.discharge_all(state, &goals);
        let mut parts: Vec<Term> = goals.into_iter().map(|(goal, _)| goal).chain([head.known]).collect();
        for implicit in &head.implicit {
            let goal = self.substituted(implicit.formula, &pairs);
            steps.push(self.prove_kept(state, goal, implicit));
            parts.push(goal);
        }

        let proof = self.proof();
        let inner = proof.witness(invariant, &values);
        steps.extend(measure.iter().map(|&integer| proof.reflexive(integer)));
        steps.extend(proof.conjoin(inner.body, &parts));
        steps.extend(inner.steps);
        parts.push(invariant);
        steps.extend(proof.conjoin(outer.body, &parts));
        steps.extend(outer.steps);
        self.conclude(state, target, &steps)
    }

    /// The rule's assertion `(∃names. head) ∧ guard`, and the path from it to the state in which the test has the value
    /// `holds`. `testing` leads from the head to the state in which the test was evaluated.
    fn after_test(
        &mut self,
        head: &Head<'_, 't>,
        names: &[Term],
        testing: &Path<'t>,
        test: &Evaluated,
        holds: bool,
    ) -> (Term, Path<'t>) {
        let Tested { guard, state, entailment } = self.tested(&testing.state, test, head.repeated.condition, holds);
        let (at_head, tested) = (self.assertion(&head.state), self.assertion(&state));
        let to = self.proof().there_are(names, tested);
        let steps = [entailments(testing), vec![entailment], self.hiding(names, to)].concat();
        let proof = self.proof();
        let thm = proof.derive(&[at_head, guard], to, &steps);
        let thm = proof.unname(names, at_head, &[guard], to, thm);

        let hidden = proof.there_are(names, at_head);
        let from = proof.node(Op::And, &[hidden, guard]);
        let steps = [&proof.and_rules(from)[..], &[thm]].concat();
        let mut transitions = vec![Transition::Entailment { from, thm: proof.derive(&[from], to, &steps) }];
        transitions.extend(self.naming(names, tested));
        (from, Path { state, transitions })
    }
}

fn value_of(state: &State, changed: Changed) -> Term {
    match changed {
        Changed::Memory => Some(state.memory),
        Changed::Local(local) => state.value_of(local),
        Changed::Ghost(ghost) => state.bindings.ghost(ghost),
    }
    .expect("what had a value before the loop still has one")
}

/// The steps of a path that has only added facts.
fn entailments(path: &Path) -> Vec<Thm> {
    let step = |transition: &Transition| match *transition {
        Transition::Entailment { thm, .. } => thm,
        _ => unreachable!("an expression runs no statement"),
    };
    path.transitions.iter().map(step).collect()
}
