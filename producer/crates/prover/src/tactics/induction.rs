//! Proves a sequent by induction on an integer measure.
//!
//! Take the sequent `defined(Length(x)) ⊢ 0 <= Length(x)`, with the measure `height(Length(x))`, which is the depth to
//! which the call recurses. The kernel's rule FUNC-IND works on one formula, so the sequent becomes the *claim*
//!
//! ```text
//! C(x)  =  (defined(Length(x)) ≡ true) ==> 0 <= Length(x)
//! ```
//!
//! The *induction hypothesis* says that the claim holds wherever the measure is a smaller natural number:
//!
//! ```text
//! H  =  forall y :: (0 <= height(Length(y)) < height(Length(x))) ≡ true ==> C(y)
//! ```
//!
//! [`Prover::start_induction`] returns the *step*, which is the sequent with `H` as one more hypothesis. There is no
//! separate base case. The solver unfolds `Length(x)`. If `x` is `nil` the goal is plain. Otherwise it meets
//! `Length(x->next)`, whose height is smaller, and takes `H` at `x->next`. [`Prover::finish_induction`] then makes
//! these inferences:
//!
//! ```text
//! defined(Length(x)), H ⊢ 0 <= Length(x)
//! ──────────────────────────────────────
//!                H ⊢ C(x)
//!                ────────  FUNC-IND
//!                 ⊢ C(x)
//!  ───────────────────────────────────
//!  defined(Length(x)) ⊢ 0 <= Length(x)
//! ```

use scopecert_kernel::internals::{Rule, Term};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_smt::Problem;
use tracing::debug_span;
use tracing::span::EnteredSpan;

use super::prover::Prover;
use super::scheme::Scheme;

/// An induction whose step is being proved.
pub struct Induction {
    scheme: Scheme,
    /// The hypotheses of the sequent, without the induction hypothesis.
    hypotheses: Vec<Term>,
    /// Their conjunction.
    premise: Term,
    goal: Term,
    /// The sequent as one formula.
    claim: Term,
    induction_hypothesis: Term,
    /// The sequent with the induction hypothesis, which the caller must prove.
    pub step: Problem,
    /// A trace shows all that happens until this is dropped as a part of the induction.
    _span: EnteredSpan,
}

impl Prover<'_> {
    /// Makes the induction hypothesis for the problem's sequent, and tells the solver of it.
    pub fn start_induction(&mut self, problem: &Problem, scheme: &Scheme) -> Induction {
        let goal = problem.goal.unwrap_or(Term::FALSE);
        let span = debug_span!("induction", message = %self.describe_induction(scheme, goal)).entered();

        // The hypotheses that mention no variable of the scheme go first. A conjunction nests to the left, so they form
        // one subformula. It is the same in each instance of the induction hypothesis, and is shown true only once.
        let is_fixed = |formula: Term| !scheme.variables.iter().any(|&variable| self.mentions(formula, variable));
        let (fixed, varying): (Vec<Term>, Vec<Term>) =
            problem.hypotheses.iter().partition(|&&hypothesis| is_fixed(hypothesis));
        let premise = self.conjunction(&[fixed, varying].concat());
        let claim = self.entailment(premise, goal);
        let induction_hypothesis = self
            .terms_mut()
            .induction_hypothesis(claim, scheme.measure, &scheme.variables)
            .expect("the measure is an integer and the variables are logical ones");
        self.smt.note_induction_hypothesis(induction_hypothesis, &scheme.variables, claim, scheme.call);

        let mut step = problem.clone();
        step.hypotheses.push(induction_hypothesis);
        step.induction = Some(induction_hypothesis);
        let hypotheses = problem.hypotheses.clone();
        Induction { scheme: scheme.clone(), hypotheses, premise, goal, claim, induction_hypothesis, step, _span: span }
    }

    /// Gives the step the instance of the induction hypothesis at `values`, which then needs no trigger.
    pub(super) fn suppose_case(&mut self, induction: &mut Induction, values: &[Term]) {
        let mut formula = induction.induction_hypothesis;
        let mut chain = Vec::new();
        for &value in values {
            chain.push(self.smt.proof.rule(Rule::ForallE, &[formula, value]));
            formula = self.opened(formula, value);
        }
        induction.step.facts.push(self.smt.proof.cut(&chain));
    }

    /// The sequent itself, from the proof of its step.
    ///
    /// ```text
    /// Γ, H ⊢ goal
    /// ───────────
    ///  Γ ⊢ goal
    /// ```
    pub fn finish_induction(&mut self, induction: Induction, step: Thm) -> Thm {
        let Induction { scheme, hypotheses, premise, goal, claim, induction_hypothesis, .. } = induction;
        let proof = &mut self.smt.proof;
        let entailment_rules = proof.entailment_rules(premise, goal);

        // H ⊢ claim
        let mut thms = entailment_rules.clone();
        thms.extend(proof.split_conjunction(premise));
        thms.push(step);
        let claim_is_inductive = proof.derive(&[induction_hypothesis], claim, &thms);

        // ⊢ claim
        let mut operands = vec![claim, scheme.measure];
        operands.extend(scheme.variables);
        let claim_holds = proof.step(Rule::FuncInd, &[], &operands, &[claim_is_inductive]);

        // Γ ⊢ goal
        let mut thms = proof.conjoin(premise, &hypotheses);
        thms.extend(entailment_rules);
        thms.push(claim_holds);
        proof.derive(&hypotheses, goal, &thms)
    }

    /// Like [`Prover::finish_induction`], but a step that was proved without the induction hypothesis is returned as
    /// it is.
    pub(super) fn finish_induction_if_used(&mut self, induction: Induction, step: Thm) -> Thm {
        let mut formulas = self.smt.proof.sequent(step).iter().map(|literal| literal.formula());
        let is_used = formulas.any(|formula| formula == induction.induction_hypothesis);
        if is_used { self.finish_induction(induction, step) } else { step }
    }

    /// The heading of an induction in a trace.
    fn describe_induction(&self, scheme: &Scheme, goal: Term) -> String {
        let mut text = format!("induction on {}", self.smt.show(scheme.measure));
        if !scheme.variables.is_empty() {
            let variables: Vec<String> = scheme.variables.iter().map(|&variable| self.smt.show(variable)).collect();
            text += &format!(", for all {}", variables.join(", "));
        }
        format!("{text}, to prove {}", self.smt.show(goal))
    }
}
