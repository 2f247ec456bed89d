//! Proves a sequent with lemmas that nobody has stated.
//!
//! [`explore`] gives conjectures about the functions of the sequent, all of which have passed tests. Few of them matter
//! to the goal, and each would cost an induction. So they are first *assumed*, and the goal is tried with them all. A
//! conjecture is triggered by the term that it simplifies, so it takes part only if a search gets stuck on such a term.
//!
//! If that gives a proof, the conjectures on which it rests are proved, in the same way and to a small depth. The goal
//! is then tried again with those alone. If one has no proof, the goal is tried with the others.
//!
//! A helper lemma is a step of the claim's own proof. A proof that rests on an assumption is never returned or kept.

use scopecert_kernel::internals::Term;
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_smt::{Effort, LemmaId, Problem};
use tracing::{debug, debug_span};

use super::helpers::{Helper, Status};
use super::prover::Prover;
use super::strategy::{
    About, CONJECTURE_ALONE, HELPER_DEPTH, HELPER_STEPS, INDUCTIONS_WITH_HELPERS, MEMORY_WORK_FACTOR, WITH_HELPERS,
};
use crate::conjecture::{Conjecture, Vocabulary, explore};

/// The work on the helper lemmas of one goal.
struct Quest {
    pool: Vec<usize>,
    /// The count of the claim's steps at which it ends.
    last_step: usize,
}

impl Prover<'_> {
    pub(super) fn by_helper_lemmas(&mut self, problem: &Problem, about: About) -> Option<Thm> {
        if (about == About::Memory) != self.reads_memory(problem) {
            return None;
        }
        let formulas = [problem.goal.as_slice(), &problem.hypotheses].concat();
        let vocabulary = Vocabulary::of(self.terms(), &self.theory.functions, &formulas)?;
        let _span = debug_span!("helper lemmas", message = "helper lemmas").entered();
        let quest = Quest { pool: self.conjectures(vocabulary), last_step: self.smt.steps_taken() + HELPER_STEPS };
        let factor = if about == About::Memory { MEMORY_WORK_FACTOR } else { 1 };
        let scaled = |&effort: &Effort| Effort { work: effort.work * factor, ..effort };
        self.with_helpers(problem, &quest, &Vec::from_iter(WITH_HELPERS.iter().map(scaled)), 0)
    }

    /// In source form, the lemmas that were not proved and from which `goal` follows, if it was seen to follow.
    pub fn missing_lemmas(&mut self, goal: Term) -> Vec<String> {
        let missing = self.helpers.missing.get(&goal).cloned().unwrap_or_default();
        let conjectures = missing.iter().map(|&index| &self.helpers.all[index].conjecture);
        conjectures.map(|conjecture| conjecture.source(self.terms())).collect()
    }

    /// The goals of a claim are often alike. So once one has needed helper lemmas, the others try those, and then new
    /// ones, before any deep search.
    pub(super) fn by_known_helpers(&mut self, problem: &Problem, effort: Effort) -> Option<Thm> {
        let proved = self.helpers.all.iter().filter(|helper| helper.status == Status::Proved);
        let helpers: Vec<LemmaId> = proved.map(|helper| helper.lemma).collect();
        if helpers.is_empty() {
            return None;
        }
        let known = self.smt.solve(&Problem { helpers, ..problem.clone() }, effort).ok();
        known.or_else(|| self.by_helper_lemmas(problem, About::Memory))
    }

    fn reads_memory(&self, problem: &Problem) -> bool {
        !self.places_in(&[problem.goal.as_slice(), &problem.hypotheses].concat()).is_empty()
    }

    /// The conjectures about a vocabulary, which are made the first time that it is met.
    fn conjectures(&mut self, vocabulary: Vocabulary) -> Vec<usize> {
        if let Some(known) = self.helpers.explored.get(&vocabulary) {
            return known.clone();
        }
        let theory = self.theory;
        let found = explore(self.terms_mut(), &theory.functions, &vocabulary);
        let pool: Vec<usize> = found.into_iter().map(|conjecture| self.assume(conjecture)).collect();
        self.helpers.explored.insert(vocabulary, pool.clone());
        pool
    }

    fn assume(&mut self, conjecture: Conjecture) -> usize {
        if let Some(known) = self.helpers.all.iter().position(|helper| helper.conjecture == conjecture) {
            return known;
        }
        let index = self.helpers.all.len();
        debug!("conjecture {index}: {}", conjecture.sequent(self.terms()));
        let step = self.smt.proof.leave_open(&conjecture.premises, conjecture.conclusion);
        let lemma = self.lemma_for(index, &conjecture, step);
        self.helpers.all.push(Helper { conjecture, status: Status::Assumed, step, lemma });
        index
    }

    fn lemma_for(&mut self, index: usize, conjecture: &Conjecture, step: Thm) -> LemmaId {
        let types = conjecture.types(self.terms());
        self.smt.add_helper(&format!("conjecture {index}"), step, &types, std::slice::from_ref(&conjecture.trigger))
    }

    fn having(&self, pool: &[usize], wanted: &[Status]) -> Vec<usize> {
        pool.iter().copied().filter(|&index| wanted.contains(&self.helpers.all[index].status)).collect()
    }

    /// Proves the problem from conjectures, and those that it needs. `depth` conjectures wait for this proof.
    fn with_helpers(&mut self, problem: &Problem, quest: &Quest, efforts: &[Effort], depth: usize) -> Option<Thm> {
        let usable: &[Status] =
            if depth < HELPER_DEPTH { &[Status::Assumed, Status::Proved] } else { &[Status::Proved] };
        loop {
            let mut offered = self.having(&quest.pool, usable);
            offered.retain(|&index| !self.is_circular(index, problem));
            let mut promising = offered.clone();
            promising.retain(|&index| self.helpers.all[index].conjecture.is_promising);
            let sketch = efforts.iter().find_map(|&effort| {
                self.search_with(problem, &promising, quest, &[effort])
                    .or_else(|| self.search_with(problem, &offered, quest, &[effort]))
            })?;
            let steps: Vec<Thm> = offered.iter().map(|&index| self.helpers.all[index].step).collect();
            let is_used = self.smt.proof.rests_on(sketch, &steps);
            let mut used: Vec<usize> = (0..offered.len()).filter(|&at| is_used[at]).map(|at| offered[at]).collect();
            let assumed = self.having(&used, &[Status::Assumed]);
            if assumed.is_empty() {
                return Some(sketch);
            }
            debug!("it follows from the conjectures {used:?}");

            // Each round settles a conjecture, so the loop ends.
            if !self.all_pass_more_tests(&assumed) {
                continue;
            }
            let hard: Vec<usize> = assumed.into_iter().filter(|&index| !self.prove_alone(index, quest)).collect();
            // A sketch may rest on a conjecture by chance, where an unfolding would have done.
            for &index in &hard {
                let others: Vec<usize> = used.iter().copied().filter(|&other| other != index).collect();
                if !others.is_empty() && self.search_with(problem, &others, quest, &efforts[..1]).is_some() {
                    used = others;
                }
            }
            if used.iter().all(|&index| self.prove_with_others(index, quest, depth + 1)) {
                return self.search_with(problem, &used, &Quest::unbounded(), efforts);
            }
            if let Some(goal) = problem.goal.filter(|_| depth == 0) {
                let missing = self.having(&used, &[Status::Assumed, Status::Unproved]);
                self.helpers.missing.entry(goal).or_insert(missing);
            }
        }
    }

    /// Whether a conjecture that is only assumed says no more than the goal does.
    fn is_circular(&self, index: usize, problem: &Problem) -> bool {
        let Helper { conjecture, status, .. } = &self.helpers.all[index];
        *status == Status::Assumed
            && problem.goal.is_some_and(|goal| conjecture.restates(self.terms(), &problem.hypotheses, goal))
    }

    /// Tests the conjectures more closely than exploration can afford to, and notes those that fail.
    fn all_pass_more_tests(&mut self, indices: &[usize]) -> bool {
        let mut all_pass = true;
        for &index in indices {
            if self.helpers.all[index].conjecture.is_falsified(self.terms()) {
                debug!("conjecture {index} is false");
                self.helpers.all[index].status = Status::Falsified;
                all_pass = false;
            }
        }
        all_pass
    }

    /// Whether the conjecture has a proof that needs no other.
    fn prove_alone(&mut self, index: usize, quest: &Quest) -> bool {
        self.settle(index, Status::Assumed, |prover, problem| prover.search_with(problem, &[], quest, CONJECTURE_ALONE))
    }

    fn prove_with_others(&mut self, index: usize, quest: &Quest, depth: usize) -> bool {
        self.settle(index, Status::Unproved, |prover, problem| prover.with_helpers(problem, quest, WITH_HELPERS, depth))
    }

    /// Whether the conjecture is proved. If it is only assumed, `prove` is tried, and failing that it gets this status.
    fn settle(
        &mut self,
        index: usize,
        failing: Status,
        prove: impl FnOnce(&mut Self, &Problem) -> Option<Thm>,
    ) -> bool {
        if self.helpers.all[index].status == Status::Assumed {
            let _span = debug_span!("conjecture", message = %format_args!("proof of conjecture {index}")).entered();
            self.helpers.all[index].status = Status::InProgress;
            let conjecture = self.helpers.all[index].conjecture.clone();
            let goal = Some(conjecture.conclusion);
            let problem = Problem { hypotheses: conjecture.premises.clone(), goal, ..Problem::default() };

            let mut links = None;
            self.smt.swap_links(&mut links);
            let proved = prove(self, &problem);
            self.smt.swap_links(&mut links);

            self.helpers.all[index].status = failing;
            if let Some(step) = proved {
                let lemma = self.lemma_for(index, &conjecture, step);
                self.helpers.all[index] = Helper { conjecture, status: Status::Proved, step, lemma };
            }
        }
        self.helpers.all[index].status == Status::Proved
    }

    /// Tries inductions and a direct search at each effort, with these helper lemmas.
    fn search_with(&mut self, problem: &Problem, helpers: &[usize], quest: &Quest, efforts: &[Effort]) -> Option<Thm> {
        let helpers = helpers.iter().map(|&index| self.helpers.all[index].lemma).collect();
        let problem = Problem { helpers, ..problem.clone() };
        let mut attempts = vec![None];
        if problem.induction.is_none() {
            attempts.extend(self.plans_by_recursion(&problem).into_iter().take(INDUCTIONS_WITH_HELPERS).map(Some));
            if attempts.len() == 1 || self.reads_memory(&problem) {
                attempts.extend(self.plans(&problem).into_iter().take(INDUCTIONS_WITH_HELPERS).map(Some));
            }
        }
        for &effort in efforts {
            for attempt in &attempts {
                if self.smt.steps_taken() > quest.last_step {
                    return None;
                }
                let found = match attempt {
                    Some(plan) => self.by_plan(&problem, plan, effort),
                    None => self.smt.solve(&problem, effort).ok(),
                };
                if found.is_some() {
                    return found;
                }
            }
        }
        None
    }
}

impl Quest {
    /// For the last search of a goal whose lemmas are all proved, which is worth making whatever they cost.
    fn unbounded() -> Quest {
        Quest { pool: Vec::new(), last_step: usize::MAX }
    }
}
