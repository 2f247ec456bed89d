//! The proof of a lemma: its hints in order, and then what it ensures.

use scopecert_ir::{Claim, ExprId, Hint, Obligation};
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_smt::Problem;

use super::discharge::Discharger;
use super::origin::Origin;
use crate::source_terms::Bindings;
use crate::tactics::strategy::{FIRST_ON_ROWS, JOINT_ON_ROWS, LATER_ON_ROWS};

/// `requires ⊢ ensures`. With a measure for `induction`, the hints and the conclusion may use the induction hypothesis.
pub fn prove(discharger: &mut Discharger, claim: &Claim, induction: Option<ExprId>, hints: &[Hint]) -> Thm {
    let no_bindings = Bindings::new(discharger.lowered());
    let requires: Vec<Term> =
        claim.requires.iter().map(|&clause| no_bindings.term(discharger.terms_mut(), clause)).collect();
    let ensures: Vec<Term> =
        claim.ensures.iter().map(|&clause| no_bindings.term(discharger.terms_mut(), clause)).collect();
    let goal = discharger.conjunction(&ensures);
    if discharger.prover.is_about_rows(&[&requires[..], &ensures].concat()) {
        discharger.first = FIRST_ON_ROWS;
        discharger.later = LATER_ON_ROWS;
        discharger.joint = JOINT_ON_ROWS;
    }

    let mut links = Vec::new();
    discharger.add_written_frames(&requires, Term::NOW, &mut links);
    if !links.is_empty() {
        discharger.prover.smt.link(Term::NOW, links);
    }

    // Each conjunct of a requirement is a hypothesis of its own.
    let mut problem = Problem { goal: Some(goal), ..Problem::default() };
    let mut thms = Vec::new();
    for &required in &requires {
        problem.hypotheses.extend(discharger.flattened(Op::And, required));
        thms.extend(discharger.proof().split_conjunction(required));
    }

    if let Some(measure) = induction {
        let measure = no_bindings.term(discharger.terms_mut(), measure);
        let scheme = discharger.prover.written_scheme(&problem, measure);
        let induction = discharger.prover.start_induction(&problem, &scheme);
        let step = conclude(discharger, induction.step.clone(), claim, &ensures, hints);
        thms.push(discharger.prover.finish_induction(induction, step));
    } else {
        thms.push(conclude(discharger, problem, claim, &ensures, hints));
    }
    discharger.proof().derive(&requires, goal, &thms)
}

/// `context ⊢` the conjunction of `ensures`, which are the terms of the claim's clauses.
fn conclude(discharger: &mut Discharger, mut context: Problem, claim: &Claim, ensures: &[Term], hints: &[Hint]) -> Thm {
    let hypotheses = context.hypotheses.clone();
    let goal = discharger.conjunction(ensures);
    let mut thms = apply_hints(discharger, &mut context, hints);

    let mut whole = None;
    if ensures.len() > 1 && discharger.try_prove(&context, goal, discharger.first).is_none() {
        whole = discharger.prove_conjunction_whole(&context, goal);
    }
    if let Some(whole) = whole {
        thms.push(whole);
    } else {
        for (&clause, &written) in ensures.iter().zip(&claim.ensures) {
            let origin = Origin::of(discharger.module(), Obligation::Postcondition, written);
            thms.push(discharger.discharge(&context, clause, origin));
        }
        thms.extend(discharger.proof().conjoin(goal, ensures));
    }
    discharger.proof().derive(&hypotheses, goal, &thms)
}

/// Adds what the hints say to `context`. Returns the proofs of the assertions among them.
fn apply_hints(discharger: &mut Discharger, context: &mut Problem, hints: &[Hint]) -> Vec<Thm> {
    let mut bindings = Bindings::new(discharger.lowered());
    let mut thms = Vec::new();
    for hint in hints {
        let mut term = |expr: ExprId| bindings.term(discharger.terms_mut(), expr);
        match *hint {
            Hint::Let { variable, value } => {
                let value = term(value);
                bindings.bind_variable(variable, value);
            }
            Hint::SetGhost { .. } => unreachable!("only a procedure has ghosts"),
            Hint::Use { lemma, ref arguments, span } => {
                let arguments: Vec<Term> = arguments.iter().copied().map(term).collect();
                context.facts.extend(discharger.instance(lemma, Term::NOW, &arguments, span));
            }
            Hint::Assert { formula, induction } => {
                let asserted = term(formula);
                let measure = induction.map(term);
                thms.push(discharger.assertion(context, asserted, measure, formula));
                context.hypotheses.push(asserted);
            }
        }
    }
    thms
}
