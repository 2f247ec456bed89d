//! The proof of one theorem as it grows.
//!
//! The kernel checks each step as it is made, given the lemmas that it cites. So a wrong step fails where it is built,
//! and every [`Thm`] stands for something that is proved. A step that is made twice is recorded once. A search makes
//! many steps that lead nowhere, and [`Proof::trim`] leaves those out at the end.
//!
//! `format-spec/rules.md` defines the rules. A sequent `Γ ⊢ Δ` says that some formula of Γ is not true or some formula
//! of Δ is, so it is a clause, and CUT is resolution.

mod trim;
mod unit_resolution;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use scopecert_base::meter;
use scopecert_ir::ClaimId;
use scopecert_kernel::internals::{Derivation, Goal, Letters, Literal, Pattern, Rule, Step, Term, Terms, Triple};

use crate::axiom::Axiom;
use crate::build::Build;
use crate::derived_lemma::DerivedLemma;
use crate::variables::FreshVariables;

/// What the meter is charged for a new step, which stays in memory for as long as the proof does.
const NEW_STEP_COST: usize = 120;
/// What the meter is charged for finding that a step has been made before.
const KNOWN_STEP_COST: usize = 20;

/// A step, which stands for its conclusion: a sequent or a triple.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Thm(usize);

/// A theorem that a proof may rest on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Citation {
    Claim(ClaimId),
    Derived(DerivedLemma),
    /// Stands in for a sequent that was not proved, so that the rest can be tried. Such a proof is never written.
    Open(usize),
}

impl Citation {
    pub fn claim(self) -> Option<ClaimId> {
        if let Citation::Claim(claim) = self { Some(claim) } else { None }
    }
}

pub struct Proof {
    /// The kernel's state: the terms, the goals of the cited lemmas, and the conclusion of each step.
    derivation: Derivation,
    /// The steps, in the order of their conclusions in `derivation`. A `Thm` is a position here.
    steps: IndexSet<Step, FxBuildHasher>,
    /// The cited theorems, in the order of their goals in `derivation`.
    cited: IndexSet<Citation, FxBuildHasher>,
    variables: FreshVariables,
    /// The steps AND-E-1 and AND-E-2 of each conjunction that has been taken apart.
    pub(super) eliminations: FxHashMap<Term, [Thm; 2]>,
}

/// The steps that a conclusion needs, and the theorems that its LEMMA steps cite by position.
#[derive(Default)]
pub struct Trimmed {
    pub steps: Vec<Step>,
    pub cited: Vec<Citation>,
}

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

    /// Makes this the proof of the procedure that `symbol` names, which decides what its calls must show.
    pub fn enter(&mut self, symbol: Term) {
        self.derivation.enter(symbol).expect("the measure of a procedure is well formed");
    }

    /// A logical variable that the proof has not used.
    pub fn fresh(&mut self, ty: Term) -> Term {
        self.variables.fresh(&mut self.derivation.terms, ty)
    }

    /// A variable that is fresh the first time that it is asked for with `term`, and the same from then on. It serves
    /// as the arbitrary value in the proof of a `forall`, or takes the place of a term that is generalised.
    pub fn variable_for(&mut self, term: Term, ty: Term) -> Term {
        self.variables.standing_for(&mut self.derivation.terms, term, ty)
    }

    /// The conclusion of a step that concludes a sequent.
    pub fn sequent(&self, thm: Thm) -> &[Literal] {
        self.derivation.sequent(thm.0).expect("the step concludes a sequent")
    }

    /// The conclusion of a step that concludes a Hoare triple.
    pub fn triple(&self, thm: Thm) -> Triple {
        self.derivation.triple(thm.0).expect("the step concludes a triple")
    }

    /// Makes a step that one of the kernel's limits may refuse. The error describes the step and the fault, and the
    /// step is not recorded.
    pub fn try_step(&mut self, rule: Rule, numbers: &[i64], terms: &[Term], premises: &[Thm]) -> Result<Thm, String> {
        let premises = premises.iter().map(|premise| premise.0).collect();
        let step = Step { rule, numbers: numbers.to_vec(), terms: terms.to_vec(), premises };
        let (index, is_new) = self.steps.insert_full(step);
        if !is_new {
            meter::spend(KNOWN_STEP_COST);
            return Ok(Thm(index));
        }
        let fuel_before = self.derivation.terms.fuel;
        if let Err(fault) = self.derivation.apply(&self.steps[index]) {
            let refused = self.steps.pop();
            return Err(format!("{refused:?}: {fault:?}"));
        }
        let fuel_used = fuel_before - self.derivation.terms.fuel;
        meter::spend(NEW_STEP_COST + fuel_used);
        Ok(Thm(index))
    }

    /// Makes a step, which must be valid. The operands of each sort are in the order of the rule's specification.
    #[track_caller]
    pub fn step(&mut self, rule: Rule, numbers: &[i64], terms: &[Term], premises: &[Thm]) -> Thm {
        self.try_step(rule, numbers, terms, premises).expect("the prover makes only valid steps")
    }

    /// Makes a step whose operands are all terms.
    #[track_caller]
    pub fn rule(&mut self, rule: Rule, terms: &[Term]) -> Thm {
        self.step(rule, &[], terms, &[])
    }

    /// The AXIOM step for an instance of a schema.
    #[track_caller]
    pub fn axiom(&mut self, axiom: Axiom) -> Thm {
        let assignment = axiom.assignment();
        let schema = axiom.schema();
        let mut formulas = Vec::new();
        for pattern in schema.left.iter().chain(&schema.right) {
            formulas.push(self.fill(pattern, &assignment, Term::NONE));
        }
        self.step(Rule::Axiom, &[axiom.code() as i64], &formulas, &[])
    }

    /// The term that `pattern` becomes when each letter is replaced by its value.
    ///
    /// A letter that has no value is a type that was left out, and becomes `omitted_type`. That is the type of the
    /// operand to the left: in `(same p (nil T))`, the type of `p` is handed to `(nil T)` and from there to `T`.
    fn fill(&mut self, pattern: &Pattern, letters: &Letters, mut omitted_type: Term) -> Term {
        match pattern {
            Pattern::Letter(letter) => match letters[usize::from(*letter)] {
                Term::NONE => omitted_type,
                value => value,
            },
            Pattern::Number(value) => self.number(*value as i64),
            Pattern::Node(op, patterns) => {
                let mut operands = [Term::default(); 3];
                for (operand, pattern) in operands.iter_mut().zip(patterns) {
                    *operand = self.fill(pattern, letters, omitted_type);
                    omitted_type = self.ty(*operand);
                }
                self.node(*op, &operands[..patterns.len()])
            }
        }
    }

    /// CUT: resolves the first premise with each of the others in turn. Each must clash with the result so far in
    /// exactly one formula. [`Proof::derive`] finds such an order by itself.
    ///
    /// ```text
    /// Γ ⊢ Δ, a     a, Γ′ ⊢ Δ′
    /// ───────────────────────
    ///      Γ, Γ′ ⊢ Δ, Δ′
    /// ```
    #[track_caller]
    pub fn cut(&mut self, premises: &[Thm]) -> Thm {
        match premises {
            [only] => *only,
            _ => self.step(Rule::Cut, &[], &[], premises),
        }
    }

    /// INST: `thm` with the value of each pair `(variable, value)` for its variable. A pair that changes nothing is
    /// left out, and adds no hypothesis.
    ///
    /// ```text
    ///             Γ ⊢ Δ
    /// ───────────────────────────
    /// defined(v), Γ[v/x] ⊢ Δ[v/x]
    /// ```
    pub fn instance(&mut self, thm: Thm, pairs: &[(Term, Term)]) -> Thm {
        let mut operands = Vec::new();
        for &(variable, value) in pairs {
            if variable != value {
                operands.extend([variable, value]);
            }
        }
        if operands.is_empty() { thm } else { self.step(Rule::Inst, &[], &operands, &[thm]) }
    }

    /// LEMMA: the goal of another theorem. `goal` builds it, and is called only the first time that it is cited.
    pub fn cite(&mut self, citation: Citation, goal: impl FnOnce(&mut Terms) -> Goal) -> Thm {
        let (position, is_new) = self.cited.insert_full(citation);
        if is_new {
            let goal = goal(&mut self.derivation.terms);
            self.derivation.lemmas.push(goal);
        }
        self.step(Rule::Lemma, &[position as i64], &[], &[])
    }

    /// The instance of a cited lemma with `memory` for `now` and `values` for its parameters.
    pub fn lemma_at(&mut self, lemma: Thm, memory: Term, values: &[Term]) -> Thm {
        let mut pairs = vec![(Term::NOW, memory)];
        for (number, &value) in (0..).zip(values) {
            let parameter = self.variable(self.ty(value), number);
            pairs.push((parameter, value));
        }
        self.instance(lemma, &pairs)
    }

    /// `hypotheses ⊢ goal` with no proof. See [`Citation::Open`].
    pub fn leave_open(&mut self, hypotheses: &[Term], goal: Term) -> Thm {
        let unlike_any_other = Citation::Open(self.cited.len());
        self.cite(unlike_any_other, |_| Goal::Sequent(clause(hypotheses, goal)))
    }
}

/// The literals of the sequent `hypotheses ⊢ goal`.
fn clause(hypotheses: &[Term], goal: Term) -> Vec<Literal> {
    hypotheses.iter().copied().map(Literal::left).chain([Literal::right(goal)]).collect()
}
