//! The order in which the ways to prove a sequent are tried. Budgets count steps of search, never time.

use scopecert_base::meter;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::{Build, memory_position};
use scopecert_logic::proof::Thm;
use scopecert_smt::{Effort, Lemmas, Problem, Stuck};

use super::Prover;
use super::generalise::Plan;

#[derive(Clone, Copy)]
pub enum Tactic {
    Direct(Effort),
    /// Tries this many of the likeliest inductions.
    Induction(Effort, usize),
    /// Tries each branch of the last `if` by itself.
    Branches,
}

const fn effort(depth: u32, work: usize) -> Effort {
    Effort { depth, work, lemmas: Lemmas::OfFunctions }
}

/// For the warnings, whose questions mostly have the answer no.
pub const SURVEY: &[Tactic] = &[Tactic::Direct(effort(2, 40_000))];
/// For what is easy if it holds at all.
pub const QUICK: &[Tactic] = &[Tactic::Direct(effort(3, 100_000))];
pub const DERIVED: &[Tactic] = &[
    Tactic::Induction(effort(2, 100_000), 1),
    Tactic::Induction(effort(3, 200_000), 2),
    Tactic::Direct(effort(3, 50_000)),
];
/// What is tried before a counterexample is looked for.
pub const FIRST: &[Tactic] = &[
    Tactic::Direct(effort(2, 60_000)),
    Tactic::Induction(Effort { lemmas: Lemmas::None, ..effort(2, 100_000) }, 1),
    Tactic::Induction(effort(2, 100_000), 1),
    Tactic::Direct(effort(3, 200_000)),
];
/// For a whole conjunction, whose parts may need each other's induction hypothesis.
pub const JOINT: &[Tactic] = &[Tactic::Induction(effort(3, 400_000), 2)];
/// What is tried when no counterexample is found.
pub const LATER: &[Tactic] = &[
    Tactic::Branches,
    Tactic::Induction(effort(3, 400_000), 3),
    Tactic::Direct(effort(8, 2_000_000)),
    Tactic::Induction(effort(5, 1_500_000), 2),
    Tactic::Direct(Effort { lemmas: Lemmas::All, ..effort(8, 2_000_000) }),
];

impl Prover<'_> {
    /// Proves the problem's sequent, or one with fewer formulas. A failure is that of the last direct search.
    pub fn attempt(&mut self, problem: &Problem, strategy: &[Tactic]) -> Result<Thm, Stuck> {
        if let Some(known) = self.recall(&problem.hypotheses, problem.goal.unwrap_or(Term::FALSE)) {
            return Ok(known);
        }
        let focused = self.focused(problem);
        let (mut stuck, mut plans): (Option<Stuck>, Option<Vec<Plan>>) = (None, None);
        for &rung in strategy {
            // What was left out may still say something of a constant or a variable.
            let problem = if matches!(rung, Tactic::Direct(effort) if effort.depth > 2) { problem } else { &focused };
            let found = match rung {
                Tactic::Direct(effort) => self.smt.solve(problem, effort).map_err(|failure| stuck = Some(failure)).ok(),
                Tactic::Branches => self.by_branches(problem),
                Tactic::Induction(..) if problem.induction.is_some() => None,
                Tactic::Induction(effort, count) => {
                    let plans = plans.get_or_insert_with(|| self.plans(problem));
                    plans.iter().take(count).find_map(|plan| self.by_plan(problem, plan, effort))
                }
            };
            if let Some(thm) = found {
                self.remember(problem.goal.unwrap_or(Term::FALSE), thm);
                return Ok(thm);
            }
        }
        Err(stuck.unwrap_or_default())
    }

    /// The problem without the hypotheses about structures in memories that nothing links to the goal's.
    fn focused(&mut self, problem: &Problem) -> Problem {
        let Some(goal) = problem.goal else { return problem.clone() };
        let mut linked = self.heaps(goal, true);
        let heaps: Vec<Vec<Term>> =
            problem.hypotheses.iter().map(|&hypothesis| self.heaps(hypothesis, false)).collect();
        if linked.is_empty() || heaps.iter().flatten().all(|heap| linked.contains(heap)) {
            return problem.clone();
        }
        let mut kept: Vec<bool> = heaps.iter().map(Vec::is_empty).collect();
        while let Some(next) = (0..heaps.len()).find(|&i| !kept[i] && heaps[i].iter().any(|heap| linked.contains(heap)))
        {
            kept[next] = true;
            linked.extend(&heaps[next]);
        }
        let hypotheses =
            problem.hypotheses.iter().zip(kept).filter(|(_, kept)| *kept).map(|(&hypothesis, _)| hypothesis).collect();
        Problem { hypotheses, ..problem.clone() }
    }

    /// The memory variables from which `formula` reads more than variables, or else anything.
    fn heaps(&self, formula: Term, or_variables: bool) -> Vec<Term> {
        let reads_heap = |&term: &Term| match self.op(term) {
            Op::Load => or_variables || self.op(self.operand(term, 1)) != Op::Address,
            op => op == Op::Call && !self.terms().declarations[self.callee(term)].pure,
        };
        let readers = self.surface(formula).into_iter().filter(reads_heap);
        let memories: indexmap::IndexSet<Term> =
            readers.map(|reader| self.operand(reader, memory_position(self.op(reader)).unwrap_or(0))).collect();
        let is_memory = |term: Term| self.ty(term) == Term::MEMORY;
        let within = memories.into_iter().flat_map(|memory| self.subterms_within(memory, is_memory));
        within.filter(|&term| is_memory(term) && matches!(self.op(term), Op::Variable | Op::Now)).collect()
    }

    pub fn remember(&mut self, goal: Term, thm: Thm) {
        self.proved.entry(goal).or_default().push(thm);
    }

    pub fn recall(&self, hypotheses: &[Term], goal: Term) -> Option<Thm> {
        self.proved.get(&goal)?.iter().copied().find(|&thm| {
            meter::spend(1 + self.smt.proof.sequent(thm).len() * hypotheses.len() / 64);
            self.smt
                .proof
                .sequent(thm)
                .iter()
                .all(|literal| literal.is_right() || hypotheses.contains(&literal.formula()))
        })
    }

    fn by_plan(&mut self, problem: &Problem, plan: &Plan, effort: Effort) -> Option<Thm> {
        let induction = self.start_induction(&plan.general, &plan.scheme);
        let step = self.smt.solve(&induction.step, effort).ok()?;
        let needs_hypothesis =
            self.smt.proof.sequent(step).iter().any(|literal| Some(literal.formula()) == induction.step.induction);
        let general = if needs_hypothesis { self.finish_induction(induction, step) } else { step };
        let is_the_problem = self.smt.proof.sequent(general).iter().all(|literal| match literal.is_right() {
            true => Some(literal.formula()) == problem.goal,
            false => problem.hypotheses.contains(&literal.formula()),
        });
        if is_the_problem {
            return Some(general);
        }
        let facts = vec![self.smt.proof.instance(general, &plan.values)];
        self.smt.solve(&Problem { facts, ..problem.clone() }, Effort { work: effort.work * 2, ..effort }).ok()
    }
}
