//! A derivation that grows by random steps. Each is tried with near misses, and all that is accepted is evaluated.

use fastrand::Rng;
use scopecert_kernel::internals::{Derivation, Goal, Literal, Op, Rule, Step, Term, Terms};
use scopecert_tests::semantics::judge::{Claim, Judgement, judge};
use scopecert_tests::semantics::sample::Universe;
use scopecert_tests::world::World;

use crate::generator::{Generator, Vocabulary};
use crate::perturb::perturb;
use crate::tally::Tally;

const NEAR_MISSES: usize = 3;

pub struct Walk {
    pub derivation: Derivation,
    pub generator: Generator,
    pub rng: Rng,
    pub tally: Tally,
    /// The procedures that a program may call.
    pub procedures: Vec<Term>,
    /// The exits of the program that is being derived.
    pub exits: Term,
    universe: Universe,
    start: Derivation,
}

impl Walk {
    pub fn new(mut world: World, seed: u64) -> Self {
        let (generator, mut rng) = (Generator::new(&mut world), Rng::with_seed(seed));
        let universe = Universe::new(&world.derivation.terms, 200, &mut rng);
        let mut start = Derivation::new(world.derivation.terms);
        let mut procedures: Vec<Term> = world.contracts.iter().map(|one| one.program.unwrap().code).collect();
        // A call can be total only in the proof of a total procedure.
        let idle = procedures.iter().position(|&one| start.terms.declaration(one).name == "idle").unwrap();
        start.enter(procedures.remove(idle)).unwrap();
        let (derivation, tally) = (start.clone(), Tally::default());
        Walk { derivation, generator, rng, tally, procedures, exits: Term::FALSE, universe, start }
    }

    /// Forgets every step and term, so that neither grows without bound.
    pub fn restart(&mut self) {
        self.derivation.clone_from(&self.start);
        self.generator.recent.clear();
    }

    pub fn terms(&mut self) -> &mut Terms {
        &mut self.derivation.terms
    }

    pub fn make(&mut self, op: Op, operands: &[Term]) -> Option<Term> {
        self.terms().make(op, operands).ok()
    }

    pub fn number(&mut self, value: i64) -> Option<Term> {
        let size = self.terms().leaf(Op::Number, Term::default(), value.unsigned_abs()).ok()?;
        if value < 0 { self.make(Op::Negate, &[size]) } else { Some(size) }
    }

    pub fn term_in(&mut self, ty: Term, words: Vocabulary) -> Option<Term> {
        let depth = self.rng.usize(..=3);
        self.generator.term(&mut self.derivation.terms, ty, depth, words, &mut self.rng)
    }

    pub fn term(&mut self, ty: Term) -> Option<Term> {
        self.term_in(ty, Vocabulary::Any)
    }

    pub fn any_term(&mut self) -> Option<Term> {
        let ty = self.generator.any_type(&mut self.rng);
        self.term(ty)
    }

    pub fn variable(&mut self, ty: Term) -> Term {
        self.generator.variable(&mut self.derivation.terms, ty, &mut self.rng)
    }

    pub fn apply(&mut self, rule: Rule, numbers: &[i64], terms: &[Term], premises: &[usize]) -> Option<usize> {
        let step = Step { rule, numbers: numbers.to_vec(), terms: terms.to_vec(), premises: premises.to_vec() };
        for _ in 0..NEAR_MISSES {
            let number = self.derivation.steps();
            if let Some(near) = perturb(&mut self.derivation.terms, &step, number, &mut self.rng) {
                self.submit(&near);
            }
        }
        self.submit(&step)
    }

    fn submit(&mut self, step: &Step) -> Option<usize> {
        let kind = format!("{:?}", step.rule);
        let Ok(number) = self.derivation.apply(step) else {
            self.tally.count(&kind, false);
            return None;
        };
        let claim = Claim::of_step(&self.derivation, number);
        self.tally.accepted(&kind, &self.derivation.terms, &self.universe, &claim, &mut self.rng);
        Some(number)
    }

    /// Whether a few samples are enough to make `formula` true.
    pub fn is_common(&mut self, formula: Term) -> bool {
        let claim = Claim { given: vec![formula], outcomes: vec![Vec::new()], ..Claim::default() };
        matches!(judge(&self.derivation.terms, &self.universe, &claim, 5, &mut self.rng), Judgement::Held)
    }

    /// A step that concludes `sequent`, which the caller knows to be valid.
    pub fn lemma(&mut self, sequent: Vec<Literal>) -> Option<usize> {
        self.derivation.lemmas.push(Goal::Sequent(sequent));
        let numbers = vec![self.derivation.lemmas.len() as i64 - 1];
        self.derivation.apply(&Step { rule: Rule::Lemma, numbers, terms: Vec::new(), premises: Vec::new() }).ok()
    }

    pub fn entailment(&mut self, from: Term, to: Term) -> Option<usize> {
        self.lemma(vec![Literal::left(from), Literal::right(to)])
    }
}
