//! `Proof::derive` and `Proof::trim`, on proofs of a few steps.

use scopecert_kernel::internals::{Derivation, Goal, Literal, Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::{DerivedLemma, Property};
use scopecert_logic::proof::{Citation, Thm, Trimmed};

use crate::fixture::Fixture;

/// A proof with the formulas `a`, `b` and `c`.
fn with_formulas() -> (Fixture, [Term; 3]) {
    let mut fixture = Fixture::new();
    let formulas = ["a", "b", "c"].map(|name| fixture.variable(name, Term::BOOL));
    (fixture, formulas)
}

/// The step `from ⊢ from or other`, and the formula on its right.
fn weakening(f: &mut Fixture, from: Term, other: Term) -> (Thm, Term) {
    let thm = f.proof.axiom(axiom::or_i_1(from, other));
    let conclusion = f.proof.sequent(thm).iter().find(|literal| literal.is_right()).unwrap().formula();
    (thm, conclusion)
}

/// The rule and the premises of each step.
fn outline(trimmed: &Trimmed) -> Vec<(Rule, Vec<usize>)> {
    trimmed.steps.iter().map(|step| (step.rule, step.premises.clone())).collect()
}

/// Has the kernel check the trimmed proof of `last` afresh, which must give the same sequent.
#[track_caller]
fn assert_replays(f: &Fixture, last: Thm) {
    let trimmed = f.proof.trim(last);
    let mut derivation = Derivation::new(f.proof.terms().clone());
    for step in &trimmed.steps {
        derivation.apply(step).unwrap();
    }
    assert_eq!(derivation.sequent(trimmed.steps.len() - 1).unwrap(), f.proof.sequent(last));
}

#[test]
fn derive_finds_the_order_of_its_steps() {
    let (mut f, [a, b, c]) = with_formulas();
    let all = f.proof.conjunction(&[a, b, c]);
    let reversed = f.proof.conjunction(&[c, b, a]);
    let mut thms = f.proof.conjoin(reversed, &[]);
    thms.reverse();
    thms.extend(f.proof.split_conjunction(all).into_iter().rev());
    let thm = f.proof.derive(&[all], reversed, &thms);
    assert_eq!(f.show(thm), "a and b and c ⊢ c and b and a");
    assert_replays(&f, thm);
}

#[test]
fn derive_leaves_out_the_steps_and_hypotheses_that_it_does_not_need() {
    let (mut f, [a, b, c]) = with_formulas();
    let (unneeded, _) = weakening(&mut f, c, b);
    let (needed, goal) = weakening(&mut f, a, b);
    assert_eq!(f.proof.derive(&[a, c], goal, &[unneeded, needed]), needed);
}

#[test]
fn derive_needs_no_steps_for_a_hypothesis() {
    let (mut f, [a, b, _]) = with_formulas();
    let thm = f.proof.derive(&[a, b], b, &[]);
    assert_eq!(f.show(thm), "b ⊢ b");
}

#[test]
fn derive_takes_a_step_that_lists_a_formula_twice() {
    let (mut f, [a, _, _]) = with_formulas();
    let (_, twice) = weakening(&mut f, a, a);
    let goal = f.proof.conjunction(&[a, a]);
    // Both steps have `a` twice, so neither is a unit unless that counts as once.
    let cases = f.proof.axiom(axiom::or_e(a, a));
    let conjoin = f.proof.axiom(axiom::and_i(a, a));
    let thm = f.proof.derive(&[twice], goal, &[cases, conjoin]);
    assert_eq!(f.show(thm), "a or a ⊢ a and a");
}

#[test]
#[should_panic(expected = "the sequent follows by unit resolution")]
fn derive_refuses_a_sequent_that_does_not_follow() {
    let (mut f, [a, b, _]) = with_formulas();
    let (_, either) = weakening(&mut f, a, b);
    let cases = f.proof.axiom(axiom::or_e(a, b));
    f.proof.derive(&[either], a, &[cases]);
}

#[test]
fn trim_keeps_the_needed_steps_in_the_order_of_their_use() {
    let (mut f, [a, b, c]) = with_formulas();
    weakening(&mut f, c, c);
    let (first, middle) = weakening(&mut f, a, b);
    let (second, _) = weakening(&mut f, middle, c);
    let last = f.proof.cut(&[second, first]);
    weakening(&mut f, b, b);

    let trimmed = f.proof.trim(last);
    assert_eq!(outline(&trimmed), [(Rule::Axiom, vec![]), (Rule::Axiom, vec![]), (Rule::Cut, vec![0, 1])]);
    assert_eq!(trimmed.steps[0].terms[0], middle);
    assert_replays(&f, last);
}

#[test]
fn trim_merges_a_leading_cut_that_is_used_once() {
    let (mut f, [a, b, c]) = with_formulas();
    let (first, middle) = weakening(&mut f, a, b);
    let (second, later) = weakening(&mut f, middle, c);
    let (third, _) = weakening(&mut f, later, a);
    let inner = f.proof.cut(&[first, second]);
    let last = f.proof.cut(&[inner, third]);
    assert_eq!(outline(&f.proof.trim(last))[3..], [(Rule::Cut, vec![0, 1, 2])]);
    assert_replays(&f, last);
}

#[test]
fn trim_keeps_a_leading_cut_that_is_used_twice() {
    let (mut f, [a, b, c]) = with_formulas();
    let (first, middle) = weakening(&mut f, a, b);
    let (second, later) = weakening(&mut f, middle, c);
    let shared = f.proof.cut(&[first, second]);
    let (third, weakest) = weakening(&mut f, later, a);
    let both = f.proof.axiom(axiom::and_i(weakest, later));
    let last = f.proof.cut(&[shared, third, both, shared]);
    let outline = outline(&f.proof.trim(last));
    assert_eq!(outline[2], (Rule::Cut, vec![0, 1]));
    assert_eq!(outline[5..], [(Rule::Cut, vec![2, 3, 4, 2])]);
    assert_replays(&f, last);
}

#[test]
fn trim_numbers_the_cited_theorems_anew() {
    let (mut f, [a, b, c]) = with_formulas();
    let citation = |function| Citation::Derived(DerivedLemma { function, property: Property::Defined });
    let mut cite = |function, from, to| {
        f.proof.cite(citation(function), |_| Goal::Sequent(vec![Literal::left(from), Literal::right(to)]))
    };
    cite(0, c, a);
    let first = cite(1, a, b);
    let second = cite(2, b, c);
    let last = f.proof.cut(&[second, first]);

    let trimmed = f.proof.trim(last);
    assert_eq!(trimmed.cited, [citation(2), citation(1)]);
    assert_eq!(trimmed.steps[0].numbers, [0]);
    assert_eq!(trimmed.steps[1].numbers, [1]);
}
