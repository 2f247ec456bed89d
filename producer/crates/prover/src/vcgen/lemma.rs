//! The proof of a lemma: its hints in order, then what it ensures.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::model::Obligation;
use scopecert_logic::model::{Claim, Hint, Located};
use scopecert_logic::proof::Thm;
use scopecert_smt::Problem;

use super::obligations::{Obligations, Origin};
use crate::tactics::strategy::{FIRST, JOINT};

fn expanded(obligations: &mut Obligations, term: Term, bindings: &[(Term, Term)]) -> Term {
    let term = obligations.terms_mut().expand(term, None).expect("a typed formula expands");
    obligations.substituted(term, bindings)
}

pub fn prove(obligations: &mut Obligations, claim: &Claim, induction: Option<&Located>, hints: &[Hint]) -> Thm {
    let mut expand =
        |clauses: &[Located]| -> Vec<Term> { clauses.iter().map(|c| expanded(obligations, c.term, &[])).collect() };
    let (requires, ensures) = (expand(&claim.requires), expand(&claim.ensures));
    let (goal, mut thms) = (obligations.conjunction(&ensures), Vec::new());
    let mut problem = Problem { goal: Some(goal), ..Problem::default() };
    for &required in &requires {
        problem.hypotheses.extend(obligations.flattened(Op::And, required));
        thms.extend(obligations.prover.smt.proof.disjoin(required));
    }
    thms.push(match induction {
        None => conclude(obligations, problem, claim, &ensures, hints),
        Some(measure) => {
            let measure = expanded(obligations, measure.term, &[]);
            let scheme = obligations.prover.written_scheme(&problem, measure);
            let induction = obligations.prover.start_induction(&problem, &scheme);
            let step = conclude(obligations, induction.step.clone(), claim, &ensures, hints);
            obligations.prover.finish_induction(induction, step)
        }
    });
    obligations.prover.smt.proof.derive(&requires, goal, &thms)
}

fn conclude(
    obligations: &mut Obligations,
    mut context: Problem,
    claim: &Claim,
    ensures: &[Term],
    hints: &[Hint],
) -> Thm {
    let (hypotheses, goal) = (context.hypotheses.clone(), obligations.conjunction(ensures));
    let (mut bindings, mut thms) = (Vec::new(), Vec::new());
    for hint in hints {
        match hint {
            Hint::Let { variable, value } => bindings.push((*variable, expanded(obligations, value.term, &bindings))),
            Hint::Use { claim, arguments, span } => {
                let arguments: Vec<Term> =
                    arguments.iter().map(|&argument| expanded(obligations, argument, &bindings)).collect();
                context.facts.extend(obligations.instance(*claim, Term::NOW, &arguments, *span));
            }
            Hint::Assert { formula, induction } => {
                let asserted = expanded(obligations, formula.term, &bindings);
                let measure = induction.as_ref().map(|measure| expanded(obligations, measure.term, &bindings));
                thms.push(obligations.assertion(&context, asserted, measure, formula));
                context.hypotheses.push(asserted);
            }
        }
    }
    // Clauses that need each other's induction hypothesis are proved as one.
    let is_joint =
        ensures.len() > 1 && obligations.try_prove(&context, goal, FIRST).is_none() && !(obligations.is_refuted)();
    match is_joint.then(|| obligations.prover.attempt(&context, JOINT).ok()).flatten() {
        Some(whole) => thms.push(whole),
        None => {
            for (&clause, written) in ensures.iter().zip(&claim.ensures) {
                thms.push(obligations.prove(&context, clause, Origin::new(Obligation::Postcondition, written)));
            }
            thms.extend(obligations.prover.smt.proof.conjoin(goal, ensures));
        }
    }
    obligations.prover.smt.proof.derive(&hypotheses, goal, &thms)
}
