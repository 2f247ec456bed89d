//! Runs a strategy on a sequent, and remembers what has been proved so that it is not proved again.

use scopecert_base::meter;
use scopecert_kernel::internals::Term;
use scopecert_logic::proof::Thm;
use scopecert_smt::{Problem, Stuck};
use tracing::debug;

use super::generalise::Plan;
use super::prover::Prover;
use super::strategy::{COMPARISONS_PER_UNIT, MAX_FOCUSED_DEPTH, Tactic};

impl Prover<'_> {
    /// Proves the problem's sequent, or one with fewer formulas, by the first tactic of `strategy` that succeeds. If
    /// none does, the error is that of the last direct search.
    pub fn attempt(&mut self, problem: &Problem, strategy: &[Tactic]) -> Result<Thm, Stuck> {
        let goal = problem.goal.unwrap_or(Term::FALSE);
        if let Some(known) = self.recall(&problem.hypotheses, goal) {
            return Ok(known);
        }
        let focused = self.focused(problem);
        let mut last_failure = Stuck::default();
        // The possible inductions are found when the first tactic needs them, and serve the later ones too.
        let mut plans: Option<Vec<Plan>> = None;
        for &tactic in strategy {
            let proved = match tactic {
                Tactic::Direct(effort) | Tactic::Narrow(effort) => {
                    let searched = match tactic {
                        Tactic::Narrow(_) => &self.narrowed(problem),
                        _ if effort.depth <= MAX_FOCUSED_DEPTH => &focused,
                        _ => problem,
                    };
                    match self.smt.solve(searched, effort) {
                        Ok(thm) => Some(thm),
                        Err(failure) => {
                            last_failure = failure;
                            None
                        }
                    }
                }
                Tactic::Selected(selection, folds, effort) => self.by_selection(problem, selection, folds, effort),
                Tactic::Guessing(effort) => self.by_guessing(problem, effort),
                Tactic::Neighbours(effort) => self.by_neighbours(problem, effort),
                Tactic::Strategy(inner) => self.attempt(problem, inner).map_err(|failure| last_failure = failure).ok(),
                Tactic::Branches => self.by_branches(&focused),
                Tactic::Paths => self.by_paths(problem),
                Tactic::Split(effort) => self.smt.solve(&Problem { is_deep: true, ..problem.clone() }, effort).ok(),
                Tactic::StructuralAfterSearch(_) if !self.writes_what_it_found(problem) => None,
                Tactic::Structural(effort) | Tactic::StructuralAfterSearch(effort) => {
                    self.by_structure(problem, effort)
                }
                // The step of an induction starts no other.
                Tactic::Induction(..) | Tactic::Recursion(..) | Tactic::Index(..) if problem.induction.is_some() => {
                    None
                }
                Tactic::Index(effort, leaning) => self.by_index(problem, effort, leaning),
                Tactic::Leaning(effort, leaning) => self.by_leaning(problem, effort, leaning),
                Tactic::Recursion(effort, count) => {
                    let plans = self.plans_by_recursion(&focused);
                    plans.iter().take(count).find_map(|plan| self.by_plan(&focused, plan, effort))
                }
                Tactic::KnownHelpers(effort) => self.by_known_helpers(&focused, effort),
                Tactic::HelperLemmas(about) => self.by_helper_lemmas(&focused, about),
                Tactic::Induction(effort, count) => {
                    let plans = plans.get_or_insert_with(|| self.plans(&focused));
                    plans.iter().take(count).find_map(|plan| self.by_plan(&focused, plan, effort))
                }
            };
            if let Some(thm) = proved {
                self.remember(goal, thm);
                return Ok(thm);
            }
        }
        Err(last_failure)
    }

    /// Notes that `thm` proves `goal` from some hypotheses.
    pub fn remember(&mut self, goal: Term, thm: Thm) {
        self.proved.entry(goal).or_default().push(thm);
    }

    /// An earlier proof of `goal` that needs no more than these hypotheses.
    pub fn recall(&self, hypotheses: &[Term], goal: Term) -> Option<Thm> {
        for &thm in self.proved.get(&goal)? {
            let sequent = self.smt.proof.sequent(thm);
            meter::spend(1 + sequent.len() * hypotheses.len() / COMPARISONS_PER_UNIT);
            let mut needed = sequent.iter().filter(|literal| !literal.is_right());
            if needed.all(|literal| hypotheses.contains(&literal.formula())) {
                debug!("already proved: {}", self.smt.show(goal));
                return Some(thm);
            }
        }
        None
    }
}
