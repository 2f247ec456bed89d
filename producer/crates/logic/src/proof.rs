//! The proof of one theorem as it grows. The kernel checks each step as it is made, given the lemmas that it cites.

use std::sync::LazyLock;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use scopecert_base::meter;
use scopecert_kernel::internals::{
    Derivation, Goal, Letters, Literal, NO_LETTERS, Pattern, Rule, SCHEMAS, Step, Term, Terms, Triple,
};

use super::axiom::Axiom;
use super::derived_lemma::DerivedLemma;
use super::variables::FreshVariables;
use crate::axiom;
use crate::build::Build;

/// What the meter is charged for a step. A new one stays in memory for as long as the proof does.
const NEW_STEP_COST: usize = 120;
const KNOWN_STEP_COST: usize = 20;

/// A step, which stands for its conclusion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Thm(usize);

/// A theorem that a proof may rest on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Citation {
    /// An index into `Module::claims`.
    Claim(usize),
    Derived(DerivedLemma),
    /// Stands in for a sequent that was not proved, so that the rest can be tried. Such a proof is never written.
    Open(usize),
}

impl Citation {
    pub fn claim(self) -> Option<usize> {
        if let Citation::Claim(claim) = self { Some(claim) } else { None }
    }
}

pub struct Proof {
    derivation: Derivation,
    steps: IndexSet<Step, FxBuildHasher>,
    cited: IndexSet<Citation, FxBuildHasher>,
    variables: FreshVariables,
    /// See `and_eliminations`.
    pub(super) eliminations: FxHashMap<Term, [Thm; 2]>,
}

/// The steps that a conclusion needs, and the theorems that its LEMMA steps cite by position.
#[derive(Default)]
pub struct Trimmed {
    pub steps: Vec<Step>,
    pub cited: Vec<Citation>,
}

static SCHEMA_CODES: LazyLock<FxHashMap<&str, usize>> =
    LazyLock::new(|| SCHEMAS.iter().enumerate().map(|(code, schema)| (schema.name, code)).collect());

impl Build for Proof {
    fn terms(&self) -> &Terms {
        &self.derivation.terms
    }

    fn terms_mut(&mut self) -> &mut Terms {
        &mut self.derivation.terms
    }
}

impl Proof {
    pub fn new(terms: Terms) -> Self {
        Proof {
            derivation: Derivation::new(terms),
            steps: IndexSet::default(),
            cited: IndexSet::default(),
            variables: FreshVariables::default(),
            eliminations: FxHashMap::default(),
        }
    }

    /// A logical variable that the proof has not used.
    pub fn fresh(&mut self, ty: Term) -> Term {
        self.variables.fresh(&mut self.derivation.terms, ty)
    }

    /// The variable that stands for any value in the proof of the `forall` `term`, or in place of `term`.
    pub fn variable_for(&mut self, term: Term, ty: Term) -> Term {
        self.variables.standing_for(&mut self.derivation.terms, term, ty)
    }

    /// A cited lemma, with `memory` for `now` and `values` for its parameters.
    pub fn lemma_at(&mut self, lemma: Thm, memory: Term, values: &[Term]) -> Thm {
        let mut pairs = vec![(Term::NOW, memory)];
        pairs.extend((0..).zip(values).map(|(number, &value)| (self.variable(self.ty(value), number), value)));
        self.instance(lemma, &pairs)
    }

    /// A step that one of the kernel's limits may refuse.
    pub fn try_step(&mut self, rule: Rule, numbers: &[i64], terms: &[Term], premises: &[Thm]) -> Result<Thm, String> {
        let premises = premises.iter().map(|premise| premise.0).collect();
        let (index, new) =
            self.steps.insert_full(Step { rule, numbers: numbers.to_vec(), terms: terms.to_vec(), premises });
        let fuel = self.derivation.terms.fuel;
        if new && let Err(fault) = self.derivation.apply(&self.steps[index]) {
            return Err(format!("{:?}: {fault:?}", self.steps.pop()));
        }
        meter::spend(if new { NEW_STEP_COST } else { KNOWN_STEP_COST } + (fuel - self.derivation.terms.fuel));
        Ok(Thm(index))
    }

    #[track_caller]
    pub fn step(&mut self, rule: Rule, numbers: &[i64], terms: &[Term], premises: &[Thm]) -> Thm {
        self.try_step(rule, numbers, terms, premises).expect("the prover makes only valid steps")
    }

    #[track_caller]
    pub fn rule(&mut self, rule: Rule, terms: &[Term]) -> Thm {
        self.step(rule, &[], terms, &[])
    }

    pub fn sequent(&self, thm: Thm) -> &[Literal] {
        self.derivation.sequent(thm.0).expect("the step concludes a sequent")
    }

    pub fn triple(&self, thm: Thm) -> Triple {
        self.derivation.triple(thm.0).expect("the step concludes a triple")
    }

    /// The schema `name` with `values` for `letters`. The type of a `nil` or `empty` that is compared may be left out.
    #[track_caller]
    pub fn axiom_by_name(&mut self, name: &str, letters: &str, values: &[Term]) -> Thm {
        let code = SCHEMA_CODES[name];
        let mut bound = NO_LETTERS;
        for (letter, &value) in letters.bytes().zip(values) {
            bound[usize::from(letter - b'A')] = value;
        }
        let patterns = SCHEMAS[code].left.iter().chain(&SCHEMAS[code].right);
        let formulas: Vec<Term> = patterns.map(|pattern| self.fill(pattern, &bound, Term::NONE)).collect();
        self.step(Rule::Axiom, &[code as i64], &formulas, &[])
    }

    /// The AXIOM step for an instance of a schema.
    #[track_caller]
    pub fn axiom(&mut self, axiom: Axiom) -> Thm {
        let assignment = axiom.assignment();
        let patterns = axiom.schema().left.iter().chain(&axiom.schema().right);
        let formulas: Vec<Term> = patterns.map(|pattern| self.fill(pattern, &assignment, Term::NONE)).collect();
        self.step(Rule::Axiom, &[axiom.code() as i64], &formulas, &[])
    }

    fn fill(&mut self, pattern: &Pattern, letters: &Letters, otherwise: Term) -> Term {
        match pattern {
            Pattern::Letter(letter) => match letters[usize::from(*letter)] {
                Term::NONE => otherwise,
                value => value,
            },
            Pattern::Number(value) => self.number(*value as i64),
            Pattern::Node(op, operands) => {
                let (mut slots, mut ty) = ([Term::default(); 3], otherwise);
                for (slot, operand) in slots.iter_mut().zip(operands) {
                    *slot = self.fill(operand, letters, ty);
                    ty = self.ty(*slot);
                }
                self.node(*op, &slots[..operands.len()])
            }
        }
    }

    #[track_caller]
    pub fn cut(&mut self, premises: &[Thm]) -> Thm {
        if let [only] = premises { *only } else { self.step(Rule::Cut, &[], &[], premises) }
    }

    pub fn cite(&mut self, citation: Citation, goal: impl FnOnce(&mut Terms) -> Goal) -> Thm {
        let (position, new) = self.cited.insert_full(citation);
        if new {
            let goal = goal(&mut self.derivation.terms);
            self.derivation.lemmas.push(goal);
        }
        self.step(Rule::Lemma, &[position as i64], &[], &[])
    }

    /// `hypotheses ⊢ goal` with no proof. See `Citation::Open`.
    pub fn leave_open(&mut self, hypotheses: &[Term], goal: Term) -> Thm {
        let sequent = hypotheses.iter().map(|&hypothesis| Literal::left(hypothesis)).chain([Literal::right(goal)]);
        self.cite(Citation::Open(self.cited.len()), |_| Goal::Sequent(sequent.collect()))
    }

    /// `thm` with values for its variables, given that they are defined.
    pub fn instance(&mut self, thm: Thm, pairs: &[(Term, Term)]) -> Thm {
        let operands: Vec<Term> = pairs
            .iter()
            .filter(|(variable, value)| variable != value)
            .flat_map(|&pair| <[Term; 2]>::from(pair))
            .collect();
        if operands.is_empty() { thm } else { self.step(Rule::Inst, &[], &operands, &[thm]) }
    }

    /// `hypotheses ⊢ goal`, which must follow from `thms` by unit resolution.
    #[track_caller]
    pub fn derive(&mut self, hypotheses: &[Term], goal: Term, thms: &[Thm]) -> Thm {
        if hypotheses.contains(&goal) {
            return self.axiom(axiom::identity(goal));
        }
        let target: Vec<Literal> = hypotheses.iter().map(|&h| Literal::left(h)).chain([Literal::right(goal)]).collect();
        self.derive_clause(&target, thms)
    }

    /// Some of the literals of `target`, which must follow from `thms` by unit resolution.
    #[track_caller]
    pub fn derive_clause(&mut self, target: &[Literal], thms: &[Thm]) -> Thm {
        // Each false literal, with the position in `forced` of the step that made it so.
        let mut falsified: FxHashMap<Literal, Option<usize>> = target.iter().map(|&literal| (literal, None)).collect();
        let mut forced: Vec<Thm> = Vec::new();
        loop {
            let before = forced.len();
            meter::spend(thms.len());
            for &thm in thms {
                let mut rest = self.sequent(thm).iter().filter(|literal| !falsified.contains_key(literal));
                match rest.next().copied() {
                    None => return self.resolve_back(thm, &forced, &falsified),
                    Some(unit) if rest.all(|&other| other == unit) && !falsified.contains_key(&unit.opposite()) => {
                        falsified.insert(unit.opposite(), Some(forced.len()));
                        forced.push(thm);
                    }
                    Some(_) => {}
                }
            }
            assert!(forced.len() > before, "the sequent follows by unit resolution");
        }
    }

    fn resolve_back(&mut self, conflict: Thm, forced: &[Thm], falsified: &FxHashMap<Literal, Option<usize>>) -> Thm {
        let (mut chain, mut needed) = (Vec::new(), vec![false; forced.len() + 1]);
        needed[forced.len()] = true;
        for position in (0..=forced.len()).rev() {
            if needed[position] {
                let thm = forced.get(position).copied().unwrap_or(conflict);
                chain.push(thm);
                self.sequent(thm).iter().filter_map(|l| *falsified.get(l)?).for_each(|earlier| needed[earlier] = true);
            }
        }
        self.cut(&chain)
    }

    /// The steps that `last` rests on, premises first.
    pub fn trim(&self, last: Thm) -> Trimmed {
        let mut uses = vec![0_u32; last.0 + 1];
        uses[last.0] = 1;
        for index in (0..=last.0).rev() {
            if uses[index] > 0 {
                self.steps[index].premises.iter().for_each(|&premise| uses[premise] += 1);
            }
        }
        let (mut steps, mut cited) = (Vec::new(), Vec::new());
        let mut positions: Vec<Option<usize>> = vec![None; last.0 + 1];
        let mut pending = vec![(last.0, None)];
        while let Some((index, entered)) = pending.pop() {
            if positions[index].is_some() {
                continue;
            }
            let Some(mut step): Option<Step> = entered else {
                let step = self.with_first_cuts_merged(index, &uses);
                let premises: Vec<_> = step.premises.iter().rev().map(|&premise| (premise, None)).collect();
                pending.push((index, Some(step)));
                pending.extend(premises);
                continue;
            };
            step.premises = step.premises.iter().filter_map(|&premise| positions[premise]).collect();
            if step.rule == Rule::Lemma {
                cited.push(self.cited[step.numbers[0] as usize]);
                step.numbers[0] = cited.len() as i64 - 1;
            }
            positions[index] = Some(steps.len());
            steps.push(step);
        }
        Trimmed { steps, cited }
    }

    /// A CUT that starts from a CUT which nothing else uses is one longer CUT.
    fn with_first_cuts_merged(&self, index: usize, uses: &[u32]) -> Step {
        let mut step = self.steps[index].clone();
        if step.rule == Rule::Cut {
            step.premises.reverse();
            while let Some(first) =
                step.premises.pop_if(|first| uses[*first] == 1 && self.steps[*first].rule == Rule::Cut)
            {
                step.premises.extend(self.steps[first].premises.iter().rev());
            }
            step.premises.reverse();
        }
        step
    }
}
