//! Finds the claims that say less than they seem to: nothing meets the precondition, or no run gets to the point.
//!
//! The evaluator goes first, since a few short runs clear most claims. Of what no run reached, the prover then tries to
//! show that none can. So a warning is certain, and its absence is not. No certificate depends on any of this.

mod allocation;
mod contradiction;
mod facts;
mod paths;

use scopecert_kernel::internals::{Role, Term, Terms};

pub use contradiction::{Cause, Conflict, Part};
pub use facts::Value;

use crate::tactics::Prover;
use crate::tactics::strategy::{FIRST, QUICK, SURVEY, Tactic};
use crate::tactics::theory::Theory;
use scopecert_base::meter;
use scopecert_base::source::Span;
use scopecert_eval::coverage::{Coverage, Milestone, cover};
use scopecert_logic::build::Build;
use scopecert_logic::model::{Body, Claim, Command, Hint, Located};
use scopecert_smt::Problem;

/// The evaluator's steps for every claim, and for one whose precondition seems never to be met.
const FIRST_STEPS: u64 = 10_000;
const LATER_STEPS: u64 = 1_000_000;
/// The meter's limit for all the questions about one claim.
const MOST_WORK: usize = 100_000_000;

#[derive(Clone, Debug)]
pub enum Vacuity {
    /// The claim is an index into `Module::claims`.
    Claim(usize, Flaw),
    /// These axioms cannot all hold.
    Axioms(Vec<usize>),
}

/// A span of a loop is that of its condition.
#[derive(Clone, Debug)]
pub enum Flaw {
    Precondition(Conflict),
    /// No start was found that meets the precondition, nor a proof that there is none.
    NoStart,
    Invariant(Conflict),
    /// The loop's invariants, with what it does not write, imply its condition.
    NeverLeft(Span),
    /// No round of the loop makes its condition false. It may be skipped, unless it is `always_entered`.
    NeverLeftOnceEntered {
        condition: Span,
        always_entered: bool,
    },
    /// Nothing reaches this assertion, under these conditions of the enclosing `if`s and loops.
    UnreachedAssertion {
        assertion: Span,
        branches: Vec<(Span, bool)>,
    },
    UnreachedPostcondition,
    /// Some run stays in this loop for ever, and no run was found that ends, nor a proof that there is none.
    NoEnd(Span),
    /// The claim is partial because of the second loop, though the first has a `decreases`.
    StillPartial {
        with: Span,
        without: Span,
    },
    /// This part of the precondition constrains what the new object holds, through the variable at `bound`.
    ConstrainsAllocation {
        part: Span,
        bound: Span,
        allocation: Span,
    },
}

impl Vacuity {
    pub fn warns_of(&self, claim: usize) -> bool {
        matches!(self, Vacuity::Claim(own, flaw) if *own == claim && !matches!(flaw, Flaw::NoStart | Flaw::NoEnd(_)))
    }
}

/// The flaws of one claim. `holds` tells which claims are known to be true, this one included.
pub fn examine(theory: &Theory, index: usize, holds: &[bool]) -> Vec<Vacuity> {
    let claim = &theory.module.claims[index];
    let mut flaws = Vec::from_iter(still_partial(claim));
    let milestones = milestones(claim);
    if !milestones.is_empty() {
        // Past the limit, the flaws that were found so far still stand.
        meter::shared(MOST_WORK, || Examiner::new(theory, index, holds, &mut flaws).examine(&milestones));
    }
    flaws.into_iter().map(|flaw| Vacuity::Claim(index, flaw)).collect()
}

fn still_partial(claim: &Claim) -> Option<Flaw> {
    let first = |wanted| claim.loops().find(|one| one.has_decreases == wanted).map(|one| one.condition.span);
    Some(Flaw::StillPartial { with: first(true)?, without: first(false)? })
}

/// The points that some run should pass, if the claim is to say what it seems to.
fn milestones(claim: &Claim) -> Vec<Milestone> {
    // A lemma that ensures `false` means its requirements to contradict each other.
    if matches!(claim.body, Body::Lemma { .. }) && claim.statement.ensures == [Term::FALSE] {
        return Vec::new();
    }
    let mut milestones = Vec::from_iter((!claim.requires.is_empty()).then_some(Milestone::Start));
    milestones.extend(claim.commands().filter_map(checked_assertion).map(|formula| Milestone::Assertion(formula.span)));
    if claim.total() == Some(false) {
        milestones.extend(claim.loops().map(|one| Milestone::Exit(one.condition.span)));
        milestones.push(Milestone::End);
    }
    milestones
}

/// `assert false;` is the way to say that nothing gets there, so it is left out.
fn checked_assertion(command: &Command) -> Option<&Located> {
    match command {
        Command::Hint(Hint::Assert { formula, .. }) | Command::AssertOnly(formula) => {
            Some(formula).filter(|formula| formula.term != Term::FALSE)
        }
        _ => None,
    }
}

/// The questions about one claim.
struct Examiner<'a> {
    prover: Prover<'a>,
    claim: &'a Claim,
    is_proved: bool,
    /// The lemmas that may be used, until the first question makes them known to the prover.
    lemmas: Option<Vec<usize>>,
    index: usize,
    coverage: Coverage,
    flaws: &'a mut Vec<Flaw>,
}

impl Build for Examiner<'_> {
    fn terms(&self) -> &Terms {
        self.prover.terms()
    }

    fn terms_mut(&mut self) -> &mut Terms {
        self.prover.terms_mut()
    }
}

impl<'a> Examiner<'a> {
    fn new(theory: &'a Theory, index: usize, holds: &[bool], flaws: &'a mut Vec<Flaw>) -> Self {
        let claims = &theory.module.claims;
        let lemmas = (0..index).filter(|&earlier| holds[earlier] && claims[earlier].total().is_none());
        Examiner {
            prover: Prover::new(theory),
            claim: &claims[index],
            is_proved: holds[index],
            lemmas: Some(lemmas.collect()),
            index,
            coverage: Coverage::default(),
            flaws,
        }
    }

    fn examine(mut self, milestones: &[Milestone]) {
        self.coverage = cover(self.prover.theory.module, self.claim, milestones, FIRST_STEPS);
        if let Some(conflict) = self.precondition_conflict() {
            // All that comes after it is unreached too, and saying so would add nothing.
            return self.flaws.push(Flaw::Precondition(conflict));
        }
        self.check_allocations();
        if let Body::Program(commands) = &self.claim.body
            && !milestones.iter().all(|milestone| *milestone == Milestone::Start || self.is_passed(*milestone))
        {
            self.check_paths(commands);
        }
    }

    fn is_passed(&self, milestone: Milestone) -> bool {
        self.coverage.passed.contains(&milestone)
    }

    /// The prover and the evaluator take turns, each with more effort, until one of them settles it.
    fn precondition_conflict(&mut self) -> Option<Conflict> {
        let (module, requires) = (self.prover.theory.module, &self.claim.requires);
        if requires.is_empty() || self.is_passed(Milestone::Start) {
            return None;
        }
        let conflict = self.conflict(requires, Term::NOW, SURVEY);
        if conflict.is_some() || self.coverage.has_likely_start {
            return conflict;
        }
        if cover(module, self.claim, &[Milestone::Start], LATER_STEPS).has_likely_start {
            return None;
        }
        let conflict = self.conflict(requires, Term::NOW, FIRST);
        if conflict.is_none() && self.is_proved {
            self.flaws.push(Flaw::NoStart);
        }
        conflict
    }

    /// The hypotheses that a proof of `goal` needs, if one is found.
    fn needed_for(&mut self, hypotheses: &[Term], goal: Term, strategy: &[Tactic]) -> Option<Vec<Term>> {
        if let Some(lemmas) = self.lemmas.take() {
            let formulas = self.prover.formulas_of(self.index);
            self.prover.choose_lemmas(&formulas, lemmas.into_iter());
        }
        let problem = Problem { hypotheses: hypotheses.to_vec(), goal: Some(goal), ..Problem::default() };
        let proved = self.prover.attempt(&problem, strategy).ok()?;
        let assumed = self.prover.smt.proof.sequent(proved).iter().filter(|literal| !literal.is_right());
        Some(assumed.map(|literal| literal.formula()).collect())
    }

    fn follows(&mut self, hypotheses: &[Term], goal: Term) -> bool {
        self.needed_for(hypotheses, goal, SURVEY).is_some()
    }
}

/// The axioms that a short search finds to contradict each other.
pub fn contradictory_axioms(theory: &Theory) -> Option<Vacuity> {
    let axioms: Vec<usize> = theory.module.with_role(Role::Assumed).collect();
    axioms.first()?;
    meter::shared(MOST_WORK, || {
        let (mut prover, mut facts) = (Prover::new(theory), Vec::new());
        let formulas: Vec<Term> = axioms.iter().flat_map(|&axiom| prover.formulas_of(axiom)).collect();
        prover.choose_lemmas(&formulas, axioms.iter().copied());
        for &axiom in &axioms {
            let values = prover.parameters(&theory.module.claims[axiom].statement.parameters);
            facts.push(prover.claim_instance(axiom, Term::NOW, &values));
        }
        let refutation = prover.attempt(&Problem { facts, ..Problem::default() }, QUICK).ok()?;
        let mut guilty =
            Vec::from_iter(prover.smt.proof.trim(refutation).cited.into_iter().filter_map(|one| one.claim()));
        guilty.sort_unstable();
        Some(Vacuity::Axioms(guilty))
    })?
}
