//! What the producer relies on when it builds terms and applies steps without a file.

use scopecert_kernel::internals::{Derivation, Fault, Literal, Op, Rule, Step, Term, Terms};

fn step(rule: Rule, terms: &[Term]) -> Step {
    Step { rule, numbers: Vec::new(), terms: terms.to_vec(), premises: Vec::new() }
}

#[test]
fn a_rejected_step_leaves_nothing_behind() {
    let mut derivation = Derivation::default();
    let [absurd, plain] =
        [Term::FALSE, Term::TRUE].map(|side| derivation.terms.make(Op::Same, &[Term::TRUE, side]).unwrap());
    for number in 0..3 {
        assert!(derivation.apply(&step(Rule::Trans, &[plain, absurd])).is_err());
        assert_eq!(derivation.apply(&step(Rule::Trans, &[plain])), Ok(number));
        assert_eq!(derivation.sequent(number), Ok(&[Literal::right(plain)][..]));
    }
}

#[test]
fn a_failed_cut_names_the_formulas_that_would_have_clashed() {
    let mut derivation = Derivation::default();
    let [same, other] =
        [Term::TRUE, Term::FALSE].map(|side| derivation.terms.make(Op::Same, &[Term::TRUE, side]).unwrap());
    let first = derivation.apply(&step(Rule::Trans, &[same, other, other])).unwrap();
    let second = derivation.apply(&step(Rule::Trans, &[same])).unwrap();
    let fault = derivation.apply(&Step { premises: vec![first, second], ..step(Rule::Cut, &[]) }).unwrap_err();
    let Fault::Premise { expected, found, .. } = *fault else { panic!("{fault:?}") };
    assert_eq!(expected, [Literal::right(other), Literal::left(same)]);
    assert_eq!(found, [Literal::right(same)]);
}

#[test]
fn no_number_can_be_built_that_a_file_could_not_hold() {
    let mut terms = Terms::default();
    assert!(terms.leaf(Op::Number, Term::default(), (1 << 63) - 1).is_ok());
    assert!(terms.leaf(Op::Number, Term::default(), 1 << 63).is_err());
}
