//! The search for the proof of one sequent: CDCL over the atoms "this formula is true", with the theories attached.
//!
//! It assumes the hypotheses, and that the goal is not true. Then it propagates, learns from each conflict, and makes
//! decisions until every required clause is satisfied. At that point a round adds instances, and the search goes on. It
//! ends with a conflict that rests on no decision, or when it reaches a limit or has nothing to add.

#[cfg(test)]
mod tests;

use scopecert_base::meter;
use scopecert_kernel::internals::Term;
use scopecert_logic::proof::Thm;
use tracing::{debug, debug_span};

use crate::config::{charge, limit, sat};
use crate::context::Context;
use crate::core::{Core, Decided, Prefer, Steps};
use crate::problem::{Effort, Lemmas, Problem, SearchLimit, Stuck};
use crate::recall::Recall;
use crate::rounds::{Outcome, Rounds};
use crate::sat::Analysis;
use crate::tally::counted;
use crate::theories::{Theories, know_constants, unframed_calls};

impl Context<'_> {
    /// Proves the problem's sequent, or one with fewer formulas.
    pub fn solve(&mut self, problem: &Problem, effort: Effort) -> Result<Thm, Stuck> {
        if let Some(goal) = problem.goal
            && let Some(evident) = self.proof.evident(&problem.hypotheses, goal)
        {
            return Ok(evident);
        }
        // Two efforts that include the same lemmas are the same, and share a failure.
        let included = self.lemmas(effort.lemmas).filter_map(|(_, lemma)| match lemma.outline {
            // From this choice on, such a lemma is matched in another way.
            Some(_) if effort.lemmas >= Lemmas::Routine => Some(Lemmas::Routine),
            _ => lemma.included_from,
        });
        let effort = Effort { lemmas: included.max().unwrap_or(Lemmas::None), ..effort };
        let _span = debug_span!("search", message = %self.heading(effort)).entered();
        if self.steps > limit::STEPS_PER_THEOREM {
            debug!("not made: the searches for this claim have taken {} steps", self.steps);
            let exhausted = SearchLimit { of: "steps of search for one claim", limit: limit::STEPS_PER_THEOREM };
            return Err(Stuck { exhausted: Some(exhausted), unframed: Vec::new() });
        }
        let key = (problem.clone(), effort);
        if let Some(stuck) = self.failures.get(&key) {
            debug!("not made: the same search has failed before");
            return Err(stuck.clone());
        }

        let learnt_before = self.learnt.len();
        let mut solver = Solver::new(self, problem, effort);
        let result = solver.run();
        solver.report(&result);
        let spent = solver.core.spent();
        self.steps += spent;
        // A helper lemma may be only assumed, so nothing that follows from one is kept.
        if !problem.helpers.is_empty() {
            self.learnt.truncate(learnt_before);
        }
        if let Err(stuck) = &result {
            self.failures.insert(key, stuck.clone());
        }
        result
    }

    /// What a trace calls a search.
    fn heading(&self, effort: Effort) -> String {
        let lemmas = counted(self.lemmas(effort.lemmas).count(), "lemma");
        format!("search to depth {}, within {} steps, with {lemmas}", effort.depth, effort.work)
    }
}

struct Solver<'a, 'b> {
    core: Core<'a, 'b>,
    theories: Theories,
    rounds: Rounds,
    recall: Recall,
    /// The most steps that it may take.
    budget: usize,
}

impl<'a, 'b> Solver<'a, 'b> {
    fn new(context: &'a mut Context<'b>, problem: &Problem, effort: Effort) -> Self {
        let theories = Theories::new(context, problem, effort.lemmas);
        let mut core = Core::new(context);
        core.is_deep |= problem.is_deep;
        if core.trace().is_some() {
            core.context.totals.searches += 1;
        }
        core.attach_relevant(Term::TRUE);
        if let Some(goal) = problem.goal {
            core.assume(goal, false);
        }
        for &hypothesis in &problem.hypotheses {
            core.assume(hypothesis, true);
        }
        know_constants(&mut core);
        for &fact in &problem.facts {
            let clause = core.clause(fact, Prefer::Hypothesis);
            core.require(clause);
        }
        let recall = Recall::new(&mut core);
        Solver { core, theories, rounds: Rounds::new(effort), recall, budget: effort.work }
    }

    fn run(&mut self) -> Result<Thm, Stuck> {
        let mut metered = 0;
        loop {
            let spent = self.core.spent();
            meter::spend(1 + charge::PER_STEP * (spent - metered));
            metered = spent;

            self.propagate();
            match self.core.analyse_conflict() {
                Some(Analysis::Refuted(proof)) => return Ok(proof),
                Some(Analysis::Learnt(mut learnt)) => {
                    // Such searches make thousands of decisions about frames, and repeat one another.
                    if self.core.is_deep {
                        learnt.shorten_jump(sat::LONGEST_JUMP);
                        Recall::note(&mut self.core, &learnt.clause);
                    }
                    self.theories.backtrack(learnt.level);
                    self.core.learn(learnt);
                }
                None => self.decide_or_instantiate()?,
            }
        }
    }

    /// Draws every conclusion that needs no decision, the cheapest kind first. It stops at a conflict, or when it is
    /// out of steps.
    fn propagate(&mut self) {
        let Solver { core, theories, recall, .. } = self;
        while !core.sat().has_conflict() && core.steps().total() <= self.budget {
            core.charged.sat += 1;
            if core.propagate_next() || recall.add_next(core) {
                continue;
            }
            if let Some(atom) = core.next_new_atom() {
                theories.on_new_atom(core, atom);
            } else if core.merge_next() {
                continue;
            } else if let Some(event) = core.next_event() {
                theories.on_event(core, event);
            } else if let Some(class) = core.next_changed_class() {
                theories.on_changed_class(core, class);
            } else if let Some(node) = theories.arithmetic.next_unlinked() {
                core.mark_changed(node);
            } else {
                return theories.arithmetic.check(core);
            }
        }
    }

    /// Goes on from an assignment that has no conflict, unless the search must give up.
    fn decide_or_instantiate(&mut self) -> Result<(), Stuck> {
        if self.theories.arithmetic.has_overflowed() {
            return Err(self.stuck(Some(SearchLimit { of: "bits in a coefficient", limit: i64::BITS as usize })));
        }
        if self.core.spent() > self.budget {
            return Err(self.stuck(Some(SearchLimit { of: "steps of search", limit: self.budget })));
        }
        match self.core.decide() {
            Decided::NewLevel => self.theories.push_level(),
            Decided::WithoutChoice => {}
            Decided::Nothing => match self.rounds.next(&mut self.core, &mut self.theories) {
                Outcome::Continue => {}
                Outcome::TooDeep(depth) => {
                    let exhausted = SearchLimit { of: "rounds of unfolding and matching", limit: depth as usize };
                    return Err(self.stuck(Some(exhausted)));
                }
                Outcome::Saturated => return Err(self.stuck(None)),
            },
        }
        Ok(())
    }

    fn stuck(&mut self, exhausted: Option<SearchLimit>) -> Stuck {
        Stuck { exhausted, unframed: unframed_calls(&mut self.core) }
    }

    /// Tells the trace, if there is one, how the search ended and where its effort went.
    fn report(&mut self, result: &Result<Thm, Stuck>) {
        let Some(trace) = self.core.trace() else { return };
        trace.report_omitted();
        let outcome = match result {
            Ok(_) => "proved".to_owned(),
            Err(Stuck { exhausted: Some(SearchLimit { of, limit }), .. }) => format!("gave up at {limit} {of}"),
            Err(_) => "gave up with nothing left to try".to_owned(),
        };
        let conflicts = counted(self.core.sat().conflicts(), "conflict");
        let rounds = counted(self.rounds.count(), "round");
        debug!("{outcome}: {conflicts}, {rounds}, {}", counted(trace.count(), "instance"));
        let steps = self.core.steps();
        let Steps { sat, egraph, simplex, matching, other } = steps;
        // If the scans of classes outweigh the steps, the excess is the e-graph's.
        let spent = self.core.spent();
        let egraph = egraph + (spent - steps.total());
        debug!("{spent} steps: SAT {sat}, e-graph {egraph}, simplex {simplex}, matching {matching}, other {other}");
        trace.report_sources();
        self.core.context.totals.steps += spent;
    }
}
