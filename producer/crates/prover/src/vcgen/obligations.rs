//! Proves what a claim needs one conjunct at a time, and keeps account of what stays open.

use rustc_hash::FxHashMap;
use scopecert_base::source::Span;
use scopecert_kernel::internals::{Op, Term, Terms};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::model::Located;
use scopecert_logic::model::Obligation;
use scopecert_logic::proof::Thm;
use scopecert_smt::{Problem, Stuck};

use crate::outcome::{LostFact, OpenGoal, SearchLimit};
use crate::tactics::Prover;
use crate::tactics::strategy::{FIRST, JOINT, LATER, QUICK, Tactic};

/// More would seldom tell the user anything new, and each costs the whole budget.
const MAX_OPEN_GOALS: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Every way is tried.
    Thorough,
    /// The first goal that is not easy ends the attempt.
    Hasty,
    /// Nothing is tried, because the proof will not be kept.
    Idle,
}

pub struct Obligations<'b> {
    pub prover: Prover<'b>,
    pub mode: Mode,
    pub open: Vec<OpenGoal>,
    /// The conditions that enclose the present point of the program.
    pub branches: Vec<(Span, bool)>,
    /// The statement that made each memory.
    pub writes: FxHashMap<Term, Span>,
    failed: &'b [bool],
    pub is_refuted: &'b dyn Fn() -> bool,
}

/// Where a goal was written, and why it must hold.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub obligation: Obligation,
    pub span: Span,
    pub parts: &'a [Located],
}

impl<'a> Origin<'a> {
    pub fn new(obligation: Obligation, located: &'a Located) -> Self {
        Origin { obligation, span: located.span, parts: &located.parts }
    }

    pub fn at(obligation: Obligation, span: Span) -> Self {
        Origin { obligation, span, parts: &[] }
    }

    fn part(self, position: usize) -> Self {
        match self.parts {
            [_, _] => Origin::new(self.obligation, &self.parts[position]),
            _ => Origin::at(self.obligation, self.span),
        }
    }
}

impl Build for Obligations<'_> {
    fn terms(&self) -> &Terms {
        self.prover.terms()
    }

    fn terms_mut(&mut self) -> &mut Terms {
        self.prover.terms_mut()
    }
}

/// What to do with a goal that has no parts. `None` gives the whole up.
type Leaf<'a, 'b> = &'a mut dyn FnMut(&mut Obligations<'b>, &Problem, Origin) -> Option<Thm>;

impl<'b> Obligations<'b> {
    pub fn new(prover: Prover<'b>, failed: &'b [bool], is_refuted: &'b dyn Fn() -> bool) -> Self {
        let (open, branches, writes) = Default::default();
        Obligations { prover, mode: Mode::Thorough, open, branches, writes, failed, is_refuted }
    }

    /// `context ⊢ goal`, or else a stand-in for it and an entry in `open`.
    pub fn prove(&mut self, context: &Problem, goal: Term, origin: Origin) -> Thm {
        let easy = (self.mode != Mode::Idle).then(|| self.try_prove(context, goal, FIRST)).flatten();
        easy.unwrap_or_else(|| self.insist(context, goal, origin))
    }

    /// The same, of a goal that is known not to be easy.
    pub fn insist(&mut self, context: &Problem, goal: Term, origin: Origin) -> Thm {
        let found = match self.mode {
            Mode::Idle => None,
            Mode::Hasty => {
                self.give_up(origin, None, false, Vec::new());
                None
            }
            Mode::Thorough => {
                let is_false = (self.is_refuted)();
                let whole = Problem { goal: Some(goal), ..context.clone() };
                let jointly =
                    (!is_false && self.op(goal) == Op::And).then(|| self.prover.attempt(&whole, JOINT).ok()).flatten();
                jointly.or_else(|| {
                    self.split(context, goal, origin, &mut |this, leaf, origin| this.labour(leaf, origin, is_false))
                })
            }
        };
        found.unwrap_or_else(|| self.prover.smt.proof.leave_open(&context.hypotheses, goal))
    }

    /// Leaves no trace of a failure.
    pub fn try_prove(&mut self, context: &Problem, goal: Term, strategy: &[Tactic]) -> Option<Thm> {
        let nowhere = Origin::at(Obligation::Assertion, Span::default());
        self.split(context, goal, nowhere, &mut |this, leaf, _| this.prover.attempt(leaf, strategy).ok())
    }

    fn labour(&mut self, leaf: &Problem, origin: Origin, is_false: bool) -> Option<Thm> {
        let (goal, mut found) = (leaf.goal?, self.prover.attempt(leaf, FIRST));
        if found.is_err() && !is_false {
            found = self.each_direction(leaf).map_or_else(|| self.prover.attempt(leaf, LATER), Ok);
        }
        let Stuck { exhausted, unframed } = match found {
            Ok(thm) => return Some(thm),
            Err(stuck) => stuck,
        };
        let mut opposite = Problem { goal: None, ..leaf.clone() };
        opposite.hypotheses.push(self.negation(goal));
        let only_definedness = self.prover.attempt(&opposite, QUICK).is_ok();
        let mut lost: Vec<LostFact> = Vec::new();
        for call in unframed {
            let (function, write) = (self.callee(call), self.writes.get(&self.operand(call, 1)).copied());
            let is_new = |&write: &Span| !lost.iter().any(|fact| fact.function == function && fact.write == write);
            let is_written = function < self.prover.theory.module.terms.declarations.len();
            lost.extend(write.filter(|write| is_written && is_new(write)).map(|write| LostFact { write, function }));
        }
        self.give_up(origin, exhausted, only_definedness, lost);
        if is_false {
            self.mode = Mode::Idle;
        }
        (self.mode != Mode::Idle).then(|| self.prover.smt.proof.leave_open(&leaf.hypotheses, goal))
    }

    pub fn give_up(
        &mut self,
        origin: Origin,
        exhausted: Option<SearchLimit>,
        only_definedness: bool,
        lost: Vec<LostFact>,
    ) {
        let Origin { obligation, span, .. } = origin;
        self.open.push(OpenGoal {
            obligation,
            span,
            branches: self.branches.clone(),
            exhausted,
            only_definedness,
            lost,
        });
        if self.mode == Mode::Hasty || self.open.len() >= MAX_OPEN_GOALS {
            self.mode = Mode::Idle;
        }
    }

    /// The two directions of an equivalence may need different inductions.
    fn each_direction(&mut self, leaf: &Problem) -> Option<Thm> {
        let (goal, mut facts) = (leaf.goal?, leaf.facts.clone());
        let [a, b, _] = self.slots(goal);
        (self.op(goal) == Op::Equal && self.ty(a) == Term::BOOL).then_some(())?;
        for (from, to) in [(a, b), (b, a)] {
            let hypotheses = [&leaf.hypotheses[..], &[from]].concat();
            facts.push(self.prover.attempt(&Problem { hypotheses, goal: Some(to), ..leaf.clone() }, FIRST).ok()?);
        }
        self.prover.attempt(&Problem { facts, ..leaf.clone() }, QUICK).ok()
    }

    /// Takes conjunctions, predicates and `forall`s apart.
    fn split(&mut self, context: &Problem, goal: Term, origin: Origin, leaf: Leaf<'_, 'b>) -> Option<Thm> {
        let (hypotheses, [a, b, _]) = (&context.hypotheses[..], self.slots(goal));
        if let Some(evident) =
            self.prover.smt.proof.evident(hypotheses, goal).or_else(|| self.prover.recall(hypotheses, goal))
        {
            return Some(evident);
        }
        let thm = match self.op(goal) {
            Op::And => {
                let (left, right) =
                    (self.split(context, a, origin.part(0), leaf)?, self.split(context, b, origin.part(1), leaf)?);
                let both = self.prover.smt.proof.axiom(axiom::and_i(a, b));
                self.prover.smt.proof.derive(hypotheses, goal, &[left, right, both])
            }
            Op::Forall => {
                let variable = self.prover.smt.proof.variable_for(goal, self.operand(goal, 0));
                let body = self.opened(goal, variable);
                let thm = self.split(context, body, origin.part(1), leaf)?;
                self.prover.smt.proof.for_all_intro(goal, variable, hypotheses, thm)
            }
            Op::Call if self.is_predicate_call(goal) => {
                let (module, body) = (self.prover.theory.module, self.unfolded(goal));
                let written = module.bodies[self.callee(goal)].as_ref().filter(|_| self.op(body) == Op::And);
                let whole = Origin::at(origin.obligation, origin.span);
                let mut thms = vec![
                    self.prover.smt.proof.unfold(goal),
                    self.prover.smt.proof.axiom(axiom::same_true_2(goal, body)),
                ];
                for operand in [b, self.operand(goal, 2)] {
                    let defined = self.def(operand);
                    thms.push(self.split(context, defined, whole, leaf)?);
                }
                thms.push(self.split(
                    context,
                    body,
                    written.map_or(whole, |body| Origin::new(origin.obligation, body)),
                    leaf,
                )?);
                self.prover.smt.proof.derive(hypotheses, goal, &thms)
            }
            _ => return leaf(self, &Problem { goal: Some(goal), ..context.clone() }, origin),
        };
        // A proof that rests on a stand-in must not outlive the walk that made it.
        if self.open.is_empty() && self.mode != Mode::Idle {
            self.prover.remember(goal, thm);
        }
        Some(thm)
    }

    /// An `assert`, with the measure of its induction if it names one.
    pub fn assertion(&mut self, context: &Problem, goal: Term, measure: Option<Term>, written: &Located) -> Thm {
        let origin = Origin::new(Obligation::Assertion, written);
        let Some(measure) = measure else { return self.prove(context, goal, origin) };
        self.by_induction(context, goal, measure, &mut Vec::new(), origin)
    }

    fn by_induction(
        &mut self,
        context: &Problem,
        goal: Term,
        measure: Term,
        bound: &mut Vec<Term>,
        origin: Origin,
    ) -> Thm {
        if self.op(goal) == Op::Forall {
            let variable = self.prover.smt.proof.variable_for(goal, self.operand(goal, 0));
            let body = self.opened(goal, variable);
            bound.push(variable);
            let thm = self.by_induction(context, body, measure, bound, origin.part(1));
            return self.prover.smt.proof.for_all_intro(goal, variable, &context.hypotheses, thm);
        }
        let value = |terms: &mut Terms, node: Term| {
            let index = (terms[node].op == Op::Bound).then(|| terms[node].payload() as usize)?;
            bound.iter().rev().nth(index).copied()
        };
        let (measure, problem) = (self.replaced(measure, value), Problem { goal: Some(goal), ..context.clone() });
        let mut scheme = self.prover.written_scheme(&problem, measure);
        if !bound.is_empty() {
            scheme.variables.clone_from(bound);
        }
        let induction = self.prover.start_induction(&problem, &scheme);
        let step = self.prove(&induction.step, goal, origin);
        self.prover.finish_induction(induction, step)
    }

    /// The instance that a `use` names. It holds whatever its arguments are, and helps where they meet the lemma's
    /// requirements.
    pub fn instance(&mut self, claim: usize, memory: Term, arguments: &[Term], span: Span) -> Option<Thm> {
        if !self.failed[claim] {
            return Some(self.prover.claim_instance(claim, memory, arguments));
        }
        if self.mode != Mode::Idle {
            self.give_up(Origin::at(Obligation::Use, span), None, false, Vec::new());
        }
        None
    }
}
