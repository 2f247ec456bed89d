//! Every line of the table of axioms, evaluated.

use fastrand::Rng;
use scopecert_kernel::internals::{SCHEMAS, Terms};
use scopecert_tests::notation::spell;
use scopecert_tests::semantics::eval::{Domains, Evaluator, State};
use scopecert_tests::semantics::sample::{Universe, variables_and_bound_types};
use scopecert_tests::world::{Instance, World};

const SAMPLES: usize = 1000;
/// At how many samples each formula alone must make the sequent hold. For one on the right, those are samples that meet
/// all the premises.
const DECIDING: usize = 10;
/// How long to look for those.
const PATIENCE: usize = 200_000;
/// Formulas that their schema would be true without: both sides of HEAD-TAIL are undefined when `s` is.
const SPARE: [(&str, usize); 1] = [("HEAD-TAIL", 0)];

fn sample(terms: &Terms, universe: &Universe, instance: &Instance, rng: &mut Rng) -> (Vec<bool>, State) {
    let (variables, _) = variables_and_bound_types(terms, &instance.formulas);
    let state = universe.sampler(terms, rng).state(&variables, 0.08);
    let satisfied = Evaluator::new(terms, &Domains::new()).satisfied(&instance.sequent, &state);
    (satisfied.expect("a small sample"), state)
}

/// Each schema is true at every sample. And the samples are good enough to show it: with any one formula
/// left out, or without its side condition, the schema is false at one of them.
#[test]
fn every_schema_is_true_and_is_caught_when_falsified() {
    let (mut world, mut rng) = (World::default(), Rng::with_seed(1));
    let instances: Vec<_> = (0..SCHEMAS.len()).map(|code| world.instances(code)).collect();
    let terms = &world.derivation.terms;
    let universe = Universe::new(terms, 300, &mut rng);
    let (mut faults, mut samples, mut typings) = (Vec::new(), 0, 0);
    for (schema, instances) in SCHEMAS.iter().zip(instances) {
        let (accepted, refused): (Vec<_>, Vec<_>) = instances.into_iter().partition(|instance| instance.accepted);
        assert!(!accepted.is_empty(), "{} has no well-typed instance", schema.name);
        typings += accepted.len();
        let wanted = |at| if SPARE.contains(&(schema.name, at)) { 0 } else { DECIDING };
        let mut missing: Vec<usize> = (0..accepted[0].sequent.len()).map(wanted).collect();
        let least = (SAMPLES + 4 * accepted.len()) * scopecert_tests::effort();
        for (round, instance) in accepted.iter().cycle().take(least + PATIENCE).enumerate() {
            if round >= least && missing.iter().all(|&count| count == 0) {
                break;
            }
            samples += 1;
            let (satisfied, state) = sample(terms, &universe, instance, &mut rng);
            match (0..satisfied.len()).filter(|&at| satisfied[at]).collect::<Vec<_>>()[..] {
                [] => {
                    let formulas: Vec<_> = instance.formulas.iter().map(|&f| spell(terms, f).to_string()).collect();
                    panic!("{} is false: {formulas:?} at {state:?}", schema.name);
                }
                [only] => missing[only] = missing[only].saturating_sub(1),
                _ => {}
            }
        }
        if let Some(idle) = missing.iter().position(|&count| count > 0) {
            faults.push(format!("{} holds at almost every sample without its formula {idle}", schema.name));
        }
        let mut wrong = refused.iter().cycle().take(PATIENCE);
        if schema.when.is_some() != wrong.any(|i| !sample(terms, &universe, i, &mut rng).0.contains(&true)) {
            faults.push(format!("{} holds at every sample without its side condition", schema.name));
        }
    }
    println!("{} schemas, {typings} typings, {samples} samples", SCHEMAS.len());
    assert!(faults.is_empty(), "either these say more than is needed, or the samples miss a case: {faults:#?}");
}
