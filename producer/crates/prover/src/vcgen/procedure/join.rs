//! Where paths meet: the assertion between a statement that ends in several states and what follows it.
//!
//! It is the disjunction of those states, each with the names that it has brought in hidden by `exists`. What follows
//! is proved once for each, and CASES puts the proofs together. That would make 2ⁿ paths of n `if`s in a row. So beyond
//! a limit the states are merged into one, in which new Boolean variables say which of them it is.

use scopecert_ir::{Hint, StatementKind};
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::derived_rules::Branch;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;

use super::executor::Executor;
use super::plan::{Compound, End, Executed, Last, Plan};
use super::state::{Path, State};
use crate::vcgen::transitions::Transition;

/// The most paths for which one statement is proved separately.
const MOST_PATHS: usize = 8;

/// The assertion after a statement, and a path from each of its cases.
struct Joined<'t> {
    middle: Term,
    cases: Vec<Path<'t>>,
}

impl<'t> Executor<'_, 't> {
    /// SEQ-ST: executes `first`, and then `rest` from each state in which that ends.
    pub fn sequence(
        &mut self,
        path: Path<'t>,
        first: impl FnOnce(&mut Self, Path<'t>) -> Executed<'t>,
        rest: impl Fn(&mut Self, Path<'t>) -> Executed<'t>,
    ) -> Executed<'t> {
        let before = path.state;
        let first = first(self, Path::starting_at(before.clone()));
        let joined = match first.ends.len() {
            0 => self.unreachable(&before),
            count if count == 1 || count * before.paths <= MOST_PATHS => self.disjunction(&before, first.ends),
            _ => self.merged(&before, first.ends),
        };
        let mut ends = Vec::new();
        let mut cases = Vec::new();
        for case in joined.cases {
            let executed = rest(self, case);
            ends.extend(executed.ends);
            cases.push(executed.plan);
        }
        let last = Last::Then { first: Box::new(Compound::Block(first.plan)), middle: joined.middle, cases };
        Executed { plan: Plan { transitions: path.transitions, last }, ends }
    }

    /// Code after a `return` still needs a triple, which is proved from `false`.
    fn unreachable(&mut self, before: &State<'t>) -> Joined<'t> {
        let state = self.with_facts(before, &[Term::FALSE]);
        let thm = self.proof().axiom(axiom::false_axiom());
        let transitions = vec![Transition::Entailment { from: Term::FALSE, thm }];
        Joined { middle: Term::FALSE, cases: vec![Path { state, transitions }] }
    }

    fn disjunction(&mut self, before: &State, ends: Vec<End<'t>>) -> Joined<'t> {
        let paths = before.paths * ends.len();
        let mut middle = Term::NONE;
        let mut steps = Vec::new();
        let mut cases = Vec::new();
        let mut assertions = Vec::new();
        for End { id, state } in ends {
            let names = &state.names[before.names.len()..];
            let assertion = self.assertion(&state);
            let case = self.proof().there_are(names, assertion);
            steps.extend(self.hiding(names, case));
            if cases.is_empty() {
                middle = case;
            } else {
                steps.push(self.proof().axiom(axiom::or_i_1(middle, case)));
                steps.push(self.proof().axiom(axiom::or_i_2(middle, case)));
                middle = self.node(Op::Or, &[middle, case]);
            }
            assertions.push((id, assertion));
            cases.push(Path { transitions: self.naming(names, assertion), state: State { paths, ..state } });
        }
        for (id, assertion) in assertions {
            let thm = self.proof().derive(&[assertion], middle, &steps);
            self.arrivals.insert(id, thm);
        }
        Joined { middle, cases }
    }

    /// One state for all of `ends`. With three ends, each of its values is `b₁ ? v₁ : b₂ ? v₂ : v₃`.
    fn merged(&mut self, before: &State<'t>, ends: Vec<End<'t>>) -> Joined<'t> {
        let selectors: Vec<Term> = ends.iter().skip(1).map(|_| self.new_name(Term::BOOL)).collect();
        let mut names: Vec<Term> =
            ends.iter().flat_map(|end| &end.state.names[before.names.len()..]).copied().collect();
        names.sort_unstable();
        names.dedup();

        let known = self.flattened(Op::And, before.facts);
        let mut learnt = Vec::new();
        for end in &ends {
            let mut facts = self.flattened(Op::And, end.state.facts);
            facts.retain(|fact| !known.contains(fact));
            learnt.push(self.conjunction(&facts));
        }
        let fact = self.selected(&selectors, &learnt);
        let mut state = self.with_facts(before, &[fact]);
        state.memory = self.selected(&selectors, &Vec::from_iter(ends.iter().map(|end| end.state.memory)));
        for local in &before.locals {
            let values: Vec<Term> = ends.iter().filter_map(|end| end.state.value_of(local.node)).collect();
            state.set(local.node, self.selected(&selectors, &values));
        }
        for statement in self.claim.statements() {
            if let StatementKind::Hint(Hint::SetGhost { variable: ghost, .. }) = statement.kind
                && before.bindings.ghost(ghost).is_some()
            {
                let values: Vec<Term> = ends.iter().filter_map(|end| end.state.bindings.ghost(ghost)).collect();
                state.bindings.set_ghost(ghost, self.selected(&selectors, &values));
            }
        }

        let bound = [&selectors[..], &names].concat();
        state.names.extend(&bound);
        let assertion = self.assertion(&state);
        let middle = self.proof().there_are(&bound, assertion);
        for (position, end) in ends.iter().enumerate() {
            let choices = (0..selectors.len()).map(|other| if other == position { Term::TRUE } else { Term::FALSE });
            let witnesses: Vec<Term> = choices.chain(names.iter().copied()).collect();
            let pairs: Vec<(Term, Term)> = selectors.iter().copied().zip(witnesses.clone()).collect();
            let mut steps = self.proof().conjoin(learnt[position], &[]);
            for (node, value) in state.values() {
                let own = if node == Term::NOW { Some(end.state.memory) } else { end.state.value_of(node) };
                let own = own.expect("each end has the locals from before");
                let chosen = self.substituted(value, &pairs);
                steps.extend(self.choose(chosen, own));
                steps.extend([self.proof().symmetric(chosen, own), self.proof().chain(&[node, own, chosen])]);
            }
            let chosen = self.substituted(fact, &pairs);
            steps.extend(self.choose(chosen, learnt[position]));
            steps.push(self.proof().axiom(axiom::same_true_2(chosen, learnt[position])));
            steps.extend(witnesses.iter().map(|&witness| self.proof().total(witness)));
            let witnessed = self.proof().witness(middle, &witnesses);
            steps.extend(self.proof().conjoin(witnessed.body, &[before.facts, chosen]));
            steps.extend(witnessed.steps);
            let thm = self.conclude(&end.state, middle, &steps);
            self.arrivals.insert(end.id, thm);
        }
        Joined { middle, cases: vec![Path { transitions: self.naming(&bound, assertion), state }] }
    }

    /// `b₁ ? v₁ : b₂ ? v₂ : v₃`, without the conditionals whose two branches are the same.
    fn selected(&mut self, selectors: &[Term], values: &[Term]) -> Term {
        let last = values[selectors.len()];
        selectors.iter().zip(values).rev().fold(last, |otherwise, (&selector, &then)| {
            if then == otherwise { then } else { self.node(Op::If, &[selector, then, otherwise]) }
        })
    }

    /// The steps to `chosen ≡ value`, where `chosen` is a conditional on `true` and `false` that comes to `value`.
    fn choose(&mut self, mut chosen: Term, value: Term) -> Vec<Thm> {
        let proof = self.proof();
        let is_false = [
            proof.total(Term::FALSE),
            proof.axiom(axiom::false_axiom()),
            proof.axiom(axiom::excluded_middle(Term::FALSE)),
        ];
        let mut steps = is_false.to_vec();
        let mut stages = vec![chosen];
        while chosen != value {
            let View::If { condition, .. } = proof.view(chosen) else { panic!("a conditional leads to the value") };
            let branch = Branch::of(proof, chosen, condition == Term::TRUE);
            steps.push(proof.axiom(branch.axiom));
            chosen = branch.value;
            stages.push(chosen);
        }
        steps.push(proof.chain(&stages));
        steps
    }
}
