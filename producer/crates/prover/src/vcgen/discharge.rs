//! The state in which the goals of one claim are proved, and the account of those that stay open.
//!
//! A goal that fails does not end the work. It is recorded, and a stand-in takes the place of its proof, so that one
//! run finds the other goals that fail too. A proof with a stand-in is never written.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use scopecert_base::source::Span;
use scopecert_ir::{Branch, ClaimId, IndexVec, Module};
use scopecert_kernel::internals::{Op, Term, Terms};
use scopecert_logic::Lowered;
use scopecert_logic::build::Build;
use scopecert_logic::proof::{Proof, Thm};
use scopecert_logic::view::View;
use scopecert_smt::{Problem, Stuck};

use super::conditions::Condition;
use super::origin::Origin;
use crate::outcome::{LostFact, OpenGoal};
use crate::tactics::Prover;
use crate::tactics::strategy::{FIRST, JOINT, LATER, QUICK, Tactic};

/// More would seldom tell the user anything new, and each costs the whole budget.
const MOST_OPEN_GOALS: usize = 3;

/// How much effort a goal gets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Every tactic is tried.
    Thorough,
    /// Only the cheap tactics are tried, and the first goal that they fail on ends the pass.
    Quick,
    /// Nothing is tried, because the proof will not be kept.
    Skip,
}

pub struct Discharger<'t> {
    pub prover: Prover<'t>,
    /// The prover's module, or a revision of it in which the claim has other hints.
    lowered: &'t Lowered,
    pub mode: Mode,
    /// What is tried on a goal before a counterexample is looked for, and what after.
    pub first: &'static [Tactic],
    pub later: &'static [Tactic],
    /// What is tried on a whole conjunction.
    pub joint: &'static [Tactic],
    pub open: Vec<OpenGoal>,
    /// The goals that the pass has skipped, if they are to be listed.
    pub conditions: Option<Vec<Condition>>,
    /// The conditions that enclose the present point of the program, outermost first.
    pub branches: Vec<Branch>,
    /// The statement that made each memory.
    pub writes: FxHashMap<Term, Span>,
    /// Which lemmas have been found to have no proof.
    pub failed: &'t IndexVec<ClaimId, bool>,
    /// Whether the claim has a counterexample. If it has, the costly tactics are not worth their time.
    is_refuted: &'t dyn Fn() -> bool,
    /// Whether the claim has a proof with inferred hints. That is asked once a goal has failed with every tactic.
    pub is_mended: &'t dyn Fn() -> bool,
}

impl Build for Discharger<'_> {
    fn terms(&self) -> &Terms {
        self.prover.terms()
    }

    fn terms_mut(&mut self) -> &mut Terms {
        self.prover.terms_mut()
    }
}

impl<'t> Discharger<'t> {
    pub fn new(prover: Prover<'t>, failed: &'t IndexVec<ClaimId, bool>, is_refuted: &'t dyn Fn() -> bool) -> Self {
        Discharger {
            lowered: prover.theory.lowered,
            prover,
            mode: Mode::Thorough,
            first: FIRST,
            later: LATER,
            joint: JOINT,
            open: Vec::new(),
            conditions: None,
            branches: Vec::new(),
            writes: FxHashMap::default(),
            failed,
            is_refuted,
            is_mended: &|| false,
        }
    }

    /// Takes the hints from `revision`, whose terms the prover must have.
    pub fn with_hints_of(self, revision: &'t Lowered) -> Self {
        Discharger { lowered: revision, ..self }
    }

    pub fn lowered(&self) -> &'t Lowered {
        self.lowered
    }

    pub fn module(&self) -> &'t Module {
        &self.lowered().module
    }

    pub fn proof(&mut self) -> &mut Proof {
        &mut self.prover.smt.proof
    }

    /// Tries a strategy on the problem as it stands, under a heading in the trace.
    pub fn attempt(&mut self, problem: &Problem, strategy: &[Tactic]) -> Result<Thm, Stuck> {
        let goal = problem.goal.unwrap_or(Term::FALSE);
        let _span =
            tracing::debug_span!("goal", message = %format_args!("goal: {}", self.prover.smt.show(goal))).entered();
        self.prover.attempt_plainly(problem, strategy)
    }

    /// Proves a conjunction by one induction, for the case that each part needs the other's induction hypothesis.
    pub fn prove_conjunction_whole(&mut self, context: &Problem, goal: Term) -> Option<Thm> {
        // In a procedure that is seldom so, and the attempt is costly.
        if (self.is_refuted)() || self.op(goal) != Op::And || self.prover.smt.relates_memories() {
            return None;
        }
        self.attempt(&Problem { goal: Some(goal), ..context.clone() }, self.joint).ok()
    }

    /// Tries every tactic on a goal that has no parts. If none succeeds, the goal is reported as open and the answer is
    /// a stand-in, or `None` if no further goal is to be tried.
    pub fn prove_or_report(&mut self, leaf: &Problem, origin: Origin) -> Option<Thm> {
        let goal = leaf.goal?;
        let is_refuted = (self.is_refuted)();
        let mut found = self.attempt(leaf, self.first);
        if found.is_err() && !is_refuted {
            found = self.prove_each_direction(leaf).map_or_else(|| self.attempt(leaf, self.later), Ok);
        }
        let stuck = match found {
            Ok(thm) => return Some(thm),
            Err(stuck) => stuck,
        };

        // If the negation is contradictory, the goal is never false, and only its definedness is in question.
        let mut negated = Problem { goal: None, ..leaf.clone() };
        negated.hypotheses.push(self.negation(goal));
        let only_definedness = tracing::debug_span!("definedness", message = "can the goal be false?")
            .in_scope(|| self.prover.attempt(&negated, QUICK).is_ok());

        self.trace_open(leaf, goal);
        let lost = self.lost_facts(&stuck.unframed);
        let missing_lemmas = self.prover.missing_lemmas(goal);
        self.record(OpenGoal {
            exhausted: stuck.exhausted,
            only_definedness,
            lost,
            missing_lemmas,
            ..self.open_goal(origin)
        });
        if is_refuted {
            self.mode = Mode::Skip;
        }
        (self.mode != Mode::Skip).then(|| self.proof().leave_open(&leaf.hypotheses, goal))
    }

    fn trace_open(&self, leaf: &Problem, goal: Term) {
        let smt = &self.prover.smt;
        let _span = tracing::debug_span!("open", message = %format_args!("left open: {}", smt.show(goal))).entered();
        for &hypothesis in &leaf.hypotheses {
            tracing::debug!("given: {}", smt.show(hypothesis));
        }
    }

    /// Proves `a <==> b` from `a ⊢ b` and `b ⊢ a`, which may need different inductions.
    fn prove_each_direction(&mut self, leaf: &Problem) -> Option<Thm> {
        let View::Equal(a, b) = self.view(leaf.goal?) else { return None };
        if self.ty(a) != Term::BOOL {
            return None;
        }
        let mut facts = leaf.facts.clone();
        for (from, to) in [(a, b), (b, a)] {
            let hypotheses = [&leaf.hypotheses[..], &[from]].concat();
            facts.push(self.attempt(&Problem { hypotheses, goal: Some(to), ..leaf.clone() }, FIRST).ok()?);
        }
        self.attempt(&Problem { facts, ..leaf.clone() }, QUICK).ok()
    }

    /// The writes and the functions, in the source's terms, of the applications that a search could not move past a
    /// write.
    fn lost_facts(&self, unframed: &[Term]) -> Vec<LostFact> {
        let mut lost = Vec::new();
        for &call in unframed {
            if let View::Call { memory, .. } = self.view(call)
                && let Some(&write) = self.writes.get(&memory)
                && let Some(function) = self.lowered().function_at(self.callee(call))
                && !lost.contains(&LostFact { write, function })
            {
                lost.push(LostFact { write, function });
            }
        }
        lost
    }

    /// Reports a goal as open, with nothing to say about why.
    pub fn give_up(&mut self, origin: Origin) {
        self.record(self.open_goal(origin));
    }

    fn open_goal(&self, origin: Origin) -> OpenGoal {
        OpenGoal { branches: self.branches.clone(), ..OpenGoal::at(origin.obligation, origin.span) }
    }

    fn record(&mut self, goal: OpenGoal) {
        self.open.push(goal);
        if self.mode == Mode::Quick || self.open.len() >= MOST_OPEN_GOALS || (self.is_mended)() {
            self.mode = Mode::Skip;
        }
    }

    /// A stand-in for the proof of a goal that is not tried. The goal is added to `conditions`, if those are listed.
    pub fn skip(&mut self, context: &Problem, goal: Term, origin: Option<Origin>) -> Thm {
        let Some(conditions) = &mut self.conditions else { return self.proof().leave_open(&context.hypotheses, goal) };
        let context = match conditions.last() {
            Some(last) if *last.context == *context => last.context.clone(),
            _ => Rc::new(context.clone()),
        };
        conditions.push(Condition { context, goal, origin });
        // A later condition may have this among its facts, and be tried with only some of these hypotheses.
        self.proof().leave_open(&[], goal)
    }
}
