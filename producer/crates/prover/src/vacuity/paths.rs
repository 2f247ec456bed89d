//! Executes a program symbolically, to show that nothing reaches a point that no run was seen to reach.
//!
//! It takes the invariants and assertions for true, so what it finds of paths counts only if the claim is proved.

use indexmap::IndexSet;
use scopecert_base::source::Span;
use scopecert_eval::coverage::{Milestone, cover};
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::model::{Body, Command, Hint, Located, Loop};
use scopecert_logic::place_kind::PlaceKind;

use super::{Examiner, Flaw, LATER_STEPS, checked_assertion};
use crate::tactics::strategy::SURVEY;

/// What holds of every run that gets to a point.
#[derive(Clone)]
struct State {
    memory: Term,
    facts: Vec<Term>,
    /// The values of the variables of `let` and `label`.
    bindings: Vec<(Term, Term)>,
    /// The conditions of the enclosing `if`s and loops, and whether each held.
    branches: Vec<(Span, bool)>,
    /// Whether a warning has said already that nothing gets here.
    is_reported: bool,
}

impl<'a> Examiner<'a> {
    pub(super) fn check_paths(&mut self, commands: &'a [Command]) {
        let start = self.variable(Term::MEMORY, 0);
        if !self.is_proved {
            let unentered = self.claim.loops().filter(|one| !self.is_passed(Milestone::Exit(one.condition.span)));
            for repeated in Vec::from_iter(unentered) {
                self.check_invariants(repeated);
            }
            return;
        }
        let mut state =
            State { memory: start, facts: Vec::new(), bindings: Vec::new(), branches: Vec::new(), is_reported: false };
        for clause in &self.claim.requires {
            self.assume(&mut state, clause);
        }
        self.block(commands, &mut state);
        let may_not_end = self.claim.total() == Some(false) && !self.is_passed(Milestone::End);
        if !may_not_end || self.claim.ensures.is_empty() {
            return;
        }
        if self.is_unreachable(&state) {
            self.flaws.push(Flaw::UnreachedPostcondition);
        } else if let Some(condition) = self.coverage.endless.filter(|_| self.flaws.is_empty()) {
            let longer = cover(self.prover.theory.module, self.claim, &[Milestone::End], LATER_STEPS);
            self.flaws.extend((!longer.passed.contains(&Milestone::End)).then_some(Flaw::NoEnd(condition)));
        }
    }

    /// Warns if the loop's invariants contradict each other, and says whether they do.
    fn check_invariants(&mut self, repeated: &'a Loop) -> bool {
        let start = self.variable(Term::MEMORY, 0);
        let conflict = self.conflict(&repeated.invariants, start, SURVEY);
        conflict.map(|conflict| self.flaws.push(Flaw::Invariant(conflict))).is_some()
    }

    fn is_unreachable(&mut self, state: &State) -> bool {
        self.follows(&state.facts, Term::FALSE)
    }

    /// A term of the source, in the memory of `state`.
    fn here(&mut self, state: &State, term: Term) -> Term {
        let start = self.variable(Term::MEMORY, 0);
        let expanded = self.metered(|terms| terms.expand(term, Some(start)));
        let bound = self.substituted(expanded, &state.bindings);
        self.at(bound, state.memory)
    }

    fn assume(&mut self, state: &mut State, formula: &Located) {
        let fact = self.here(state, formula.term);
        state.facts.push(fact);
    }

    /// The state in which `condition` was found to be `holds`.
    fn tested(&mut self, state: &State, condition: &Located, holds: bool) -> State {
        let (mut next, value) = (state.clone(), self.here(state, condition.term));
        next.facts.push(if holds { value } else { self.negation(value) });
        next
    }

    /// The state at the end of a block that runs when `condition` is `holds`.
    fn branch(&mut self, state: &State, condition: &Located, holds: bool, commands: &'a [Command]) -> State {
        let mut inside = self.tested(state, condition, holds);
        inside.branches.push((condition.span, holds));
        self.block(commands, &mut inside);
        inside
    }

    fn block(&mut self, commands: &'a [Command], state: &mut State) {
        for command in commands {
            if let Some(assertion) = checked_assertion(command) {
                self.check_assertion(assertion.span, state);
            }
            self.command(command, state);
        }
    }

    fn check_assertion(&mut self, assertion: Span, state: &mut State) {
        if !state.is_reported && !self.is_passed(Milestone::Assertion(assertion)) && self.is_unreachable(state) {
            self.flaws.push(Flaw::UnreachedAssertion { assertion, branches: state.branches.clone() });
            state.is_reported = true;
        }
    }

    fn command(&mut self, command: &'a Command, state: &mut State) {
        match command {
            Command::Skip | Command::Hint(Hint::Use { .. }) => {}
            Command::Assign { address, value, .. } => {
                let value = self.here(state, value.term);
                self.write(state, address, value);
            }
            Command::Alloc { address, .. } => {
                let object = self.prover.smt.proof.fresh(self.operand(self.ty(address.term), 0));
                let any = self.cast(object);
                state.facts.push(self.node(Op::Untouched, &[state.memory, any]));
                self.write(state, address, object);
            }
            Command::If { condition, then, otherwise } => self.join(state, condition, then, otherwise),
            Command::While(repeated) => self.repeat(state, repeated),
            Command::Hint(Hint::Assert { formula, .. }) | Command::AssertOnly(formula) => self.assume(state, formula),
            Command::Hint(Hint::Let { variable, value }) => {
                let value = self.here(state, value.term);
                state.bindings.push((*variable, value));
            }
            Command::Label { memory } => state.bindings.push((*memory, state.memory)),
        }
    }

    fn write(&mut self, state: &mut State, address: &Located, value: Term) {
        let address = self.here(state, address.term);
        state.memory = self.node(Op::Store, &[state.memory, address, value]);
        state.facts.push(self.def(state.memory));
    }

    /// After an `if`, the memory and the new facts are conditionals.
    fn join(&mut self, state: &mut State, condition: &Located, then: &'a [Command], otherwise: &'a [Command]) {
        let ends = [self.branch(state, condition, true, then), self.branch(state, condition, false, otherwise)];
        let holds = self.here(state, condition.term);
        let learnt = ends.each_ref().map(|end| self.conjunction(&end.facts[state.facts.len()..]));
        state.facts.push(self.node(Op::If, &[holds, learnt[0], learnt[1]]));
        if ends[0].memory != ends[1].memory {
            state.memory = self.node(Op::If, &[holds, ends[0].memory, ends[1].memory]);
            state.facts.push(self.def(state.memory));
        }
    }

    fn repeat(&mut self, state: &mut State, repeated: &'a Loop) {
        let condition = &repeated.condition;
        let head = self.at_head(state, repeated);
        let mut after_round = self.branch(&head, condition, true, &repeated.body);
        let mut exit = self.tested(&head, condition, false);
        let may_be_endless = self.claim.total() == Some(false) && !self.is_passed(Milestone::Exit(condition.span));
        if may_be_endless && !state.is_reported && !self.is_main_loop(repeated) {
            let kept = self.kept_by_counters(repeated, [state, &head, &after_round]);
            exit.facts.extend(&kept);
            after_round.facts.extend(&kept);
            let again = self.here(&after_round, condition.term);
            if self.is_unreachable(&exit) {
                // A loop that nothing reaches has no exit either, and is not to blame.
                if !self.check_invariants(repeated) && !self.is_unreachable(&head) {
                    self.flaws.push(Flaw::NeverLeft(condition.span));
                }
            } else if self.follows(&after_round.facts, again) && !self.is_unreachable(&after_round) {
                exit = self.tested(state, condition, false);
                let always_entered = self.is_unreachable(&exit);
                self.flaws.push(Flaw::NeverLeftOnceEntered { condition: condition.span, always_entered });
            }
        }
        *state = exit;
    }

    /// Invariants, at `head`, of the places that the loop both tests and writes. The guesses are that one keeps its
    /// value, never falls, never rises, or moves by multiples of a number in the body. The last shows that
    /// `i := i + 2` never gets from 0 to 7.
    fn kept_by_counters(&mut self, repeated: &Loop, [entry, head, after_round]: [&State; 3]) -> Vec<Term> {
        let mut guesses = IndexSet::new();
        for command in Command::nested(&repeated.body) {
            let Command::Assign { address, value, .. } = command else { continue };
            let counter = self.node(Op::Load, &[Term::NOW, address.term]);
            if !self.mentions(repeated.condition.term, counter) {
                continue;
            }
            let (at_first, zero) = (self.at(counter, entry.memory), self.number(0));
            guesses.insert(self.same(counter, at_first));
            if self.ty(counter) != Term::INT {
                continue;
            }
            guesses.extend([[at_first, counter], [counter, at_first]].map(|sides| self.node(Op::AtMost, &sides)));
            let change = self.node(Op::Subtract, &[counter, at_first]);
            for step in self.surface(value.term) {
                if self.op(step) == Op::Number && self.terms()[step].payload() > 1 {
                    let remainder = self.node(Op::Remainder, &[change, step]);
                    guesses.insert(self.node(Op::Equal, &[remainder, zero]));
                }
            }
        }
        let mut kept = Vec::new();
        for guess in guesses {
            let [at_first, before, after] = [entry, head, after_round].map(|state| self.at(guess, state.memory));
            if self.follows(&entry.facts, at_first)
                && self.follows(&[&after_round.facts[..], &[before]].concat(), after)
            {
                kept.push(before);
            }
        }
        kept
    }

    /// A program that ends in `while (true)` and ensures nothing is meant to run for ever. It still claims not to fault.
    fn is_main_loop(&self, repeated: &Loop) -> bool {
        let Body::Program(commands) = &self.claim.body else { return false };
        let is_last = commands.last().and_then(Command::as_loop).is_some_and(|last| std::ptr::eq(last, repeated));
        is_last && repeated.condition.term == Term::TRUE && self.claim.ensures.is_empty()
    }

    /// The state before any test of the loop's condition: its invariants hold, and what it cannot write is as it was.
    fn at_head(&mut self, state: &State, repeated: &Loop) -> State {
        let mut head = State { memory: self.prover.smt.proof.fresh(Term::MEMORY), ..state.clone() };
        let writes = Vec::from_iter(repeated.targets().map(|address| PlaceKind::of(self.terms(), address).0));
        let program = self.claim.statement.program.map_or(Term::TRUE, |(program, _)| program);
        for place in self.prover.places_in(&[&self.claim.statement.requires[..], &[program]].concat()) {
            if !writes.iter().any(|write| write.may_alias(place, self.terms())) {
                let picks =
                    Vec::from_iter(place.types(self.terms_mut()).into_iter().map(|ty| self.prover.smt.proof.fresh(ty)));
                let address = place.address(self.terms_mut(), &picks);
                let [now, before] = [head.memory, state.memory].map(|memory| self.node(Op::Load, &[memory, address]));
                let unchanged = self.same(now, before);
                head.facts.push(self.for_all(&picks, unchanged));
            }
        }
        for invariant in &repeated.invariants {
            self.assume(&mut head, invariant);
        }
        head
    }
}
