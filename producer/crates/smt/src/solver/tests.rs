//! The whole solver: on random ground sequents against evaluation, and what it tells a trace.
//!
//! The kernel checks each step as it is made, so a wrong proof would panic. What these tests add is that the solver
//! proves the sequent that it was asked for, and every one that is valid.

use std::fmt::Debug;
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use scopecert_kernel::internals::{Goal, Literal, Op, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::DerivedLemma;
use scopecert_logic::functions::Functions;
use scopecert_logic::proof::Proof;
use scopecert_logic::view::View;
use tracing::field::Field;
use tracing::{Event, Metadata, Subscriber, span};

use crate::{Context, DerivedLemmas, Effort, Lemmas, Problem};

const VARIABLES: usize = 3;
const EFFORT: Effort = Effort { depth: 4, work: 1_000_000, lemmas: Lemmas::None };

/// The supply of a theory with no function.
struct NoLemmas;

impl DerivedLemmas for NoLemmas {
    fn may_use(&self, _: DerivedLemma) -> bool {
        false
    }

    fn name(&self, _: DerivedLemma) -> String {
        unreachable!("no lemma may be used")
    }

    fn is_proved(&self, _: DerivedLemma) -> bool {
        false
    }

    fn goal(&self, _: DerivedLemma, _: &mut Terms) -> Goal {
        unreachable!("no lemma is proved")
    }
}

fn with_context<T>(work: impl FnOnce(&mut Context) -> T) -> T {
    let mut terms = Terms::default();
    let functions = Functions::new(&mut terms);
    work(&mut Context::new(Proof::new(terms), &functions, NoLemmas))
}

/// The value of a term in LPF, with 1 for true and 0 for false. An undefined term has none.
fn evaluate(terms: &Terms, term: Term, values: [i64; VARIABLES]) -> Option<i64> {
    let value = |part: Term| evaluate(terms, part, values);
    let negated = |part: Term| Some(1 - value(part)?);
    let either = |a: Option<i64>, b: Option<i64>| if a == Some(1) || b == Some(1) { Some(1) } else { a.and(b) };
    match terms.view(term) {
        View::Variable(number) => Some(values[number as usize]),
        View::Number(number) => Some(number as i64),
        View::Undefined { .. } => None,
        View::Defined(a) => Some(value(a).is_some().into()),
        View::Not(a) => negated(a),
        View::Or(a, b) => either(value(a), value(b)),
        View::Implies(a, b) => either(negated(a), value(b)),
        View::And(a, b) => Some(1 - either(negated(a), negated(b))?),
        View::If { condition, then, otherwise } => value(if value(condition)? == 1 { then } else { otherwise }),
        View::Same(a, b) => Some((value(a) == value(b)).into()),
        View::Equal(a, b) => Some((value(a)? == value(b)?).into()),
        View::Less(a, b) => Some((value(a)? < value(b)?).into()),
        View::AtMost(a, b) => Some((value(a)? <= value(b)?).into()),
        View::Negate(a) => Some(-value(a)?),
        View::Add(a, b) => Some(value(a)? + value(b)?),
        View::Multiply(a, b) => Some(value(a)? * value(b)?),
        other => unreachable!("no test builds {other:?}"),
    }
}

type RandomAtom = fn(&mut Context, &mut Rng) -> Term;

fn random_formula(context: &mut Context, rng: &mut Rng, atom: RandomAtom, ops: &[Op], depth: usize) -> Term {
    if depth == 0 || rng.usize(..5) == 0 {
        return atom(context, rng);
    }
    let op = ops[rng.usize(..ops.len())];
    let operands: Vec<Term> =
        (0..op.shape().arity).map(|_| random_formula(context, rng, atom, ops, depth - 1)).collect();
    context.node(op, &operands)
}

fn random_proposition(context: &mut Context, rng: &mut Rng) -> Term {
    if rng.usize(..10) == 0 {
        return context.node(Op::Undefined, &[Term::BOOL]);
    }
    context.variable(Term::BOOL, rng.u64(..VARIABLES as u64))
}

/// `a * x + b * y`, compared with a number or a variable.
fn random_comparison(context: &mut Context, rng: &mut Rng) -> Term {
    let summands = [(); 2].map(|()| {
        let factor = context.number(rng.i64(-3..=3));
        let variable = context.variable(Term::INT, rng.u64(..VARIABLES as u64));
        context.node(Op::Multiply, &[factor, variable])
    });
    let left = context.node(Op::Add, &summands);
    let right = if rng.bool() {
        context.number(rng.i64(-4..=4))
    } else {
        context.variable(Term::INT, rng.u64(..VARIABLES as u64))
    };
    context.node([Op::Less, Op::AtMost, Op::Equal][rng.usize(..3)], &[left, right])
}

/// Checks that the solver proves the sequent just if it holds for all values in `domain`. Returns whether it does.
fn check(context: &mut Context, hypotheses: Vec<Term>, goal: Term, domain: &[i64]) -> bool {
    let mut rows =
        domain.iter().flat_map(|&x| domain.iter().flat_map(move |&y| domain.iter().map(move |&z| [x, y, z])));
    let is_valid = rows.all(|values| {
        let is_true = |formula: Term| evaluate(context.terms(), formula, values) == Some(1);
        is_true(goal) || !hypotheses.iter().all(|&hypothesis| is_true(hypothesis))
    });
    let problem = Problem { hypotheses, goal: Some(goal), ..Problem::default() };
    let result = context.solve(&problem, EFFORT);
    let shown = || format!("{} ⊢ {}", crate::trace::show_all(context, &problem.hypotheses), context.show(goal));
    assert_eq!(result.is_ok(), is_valid, "{}: {result:?}", shown());
    match result {
        Ok(thm) => {
            let asked: Vec<Literal> = problem.hypotheses.iter().map(|&h| Literal::left(h)).collect();
            let is_asked = |literal: &Literal| *literal == Literal::right(goal) || asked.contains(literal);
            assert!(context.proof.sequent(thm).iter().all(is_asked), "{}", shown());
        }
        Err(stuck) => assert_eq!(stuck.exhausted, None, "{}", shown()),
    }
    is_valid
}

#[test]
fn random_propositional_sequents_are_proved_just_if_they_are_valid() {
    let ops = [Op::Not, Op::And, Op::Or, Op::Implies, Op::Equal, Op::Same, Op::Defined, Op::If];
    let mut valid = 0;
    for seed in 0..1000 {
        let mut rng = Rng::with_seed(seed);
        valid += usize::from(with_context(|context| {
            let [first, second, goal] =
                [(); 3].map(|()| random_formula(context, &mut rng, random_proposition, &ops, 3));
            check(context, vec![first, second], goal, &[0, 1])
        }));
    }
    assert!((250..750).contains(&valid), "{valid} of 1000 are valid");
}

#[test]
fn random_linear_sequents_are_proved_just_if_they_are_valid() {
    let ops = [Op::Not, Op::And, Op::Or, Op::Implies];
    let domain = [-2, -1, 0, 1, 2];
    let mut valid = 0;
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        valid += usize::from(with_context(|context| {
            let mut hypotheses = Vec::new();
            let least = context.number(domain[0]);
            let greatest = context.number(domain[domain.len() - 1]);
            for variable in context.parameters(&[Term::INT; VARIABLES]) {
                hypotheses.push(context.node(Op::AtMost, &[least, variable]));
                hypotheses.push(context.node(Op::AtMost, &[variable, greatest]));
            }
            for _ in 0..3 {
                hypotheses.push(random_formula(context, &mut rng, random_comparison, &ops, 2));
            }
            let goal = random_formula(context, &mut rng, random_comparison, &ops, 2);
            check(context, hypotheses, goal, &domain)
        }));
    }
    assert!((150..450).contains(&valid), "{valid} of 600 are valid");
}

/// Collects the message of each span and event.
#[derive(Clone, Default)]
struct Lines(Arc<Mutex<Vec<String>>>);

impl Lines {
    fn visitor(&self) -> impl FnMut(&Field, &dyn Debug) {
        |_: &Field, message: &dyn Debug| self.0.lock().unwrap().push(format!("{message:?}"))
    }
}

impl Subscriber for Lines {
    fn enabled(&self, _: &Metadata) -> bool {
        true
    }

    fn new_span(&self, span: &span::Attributes) -> span::Id {
        span.record(&mut self.visitor());
        span::Id::from_u64(1)
    }

    fn event(&self, event: &Event) {
        event.record(&mut self.visitor());
    }

    fn record(&self, _: &span::Id, _: &span::Record) {}
    fn record_follows_from(&self, _: &span::Id, _: &span::Id) {}
    fn enter(&self, _: &span::Id) {}
    fn exit(&self, _: &span::Id) {}
}

/// Tries to refute `n in s` and `forall x :: x in s ==> x + 1 in s`, each of whose instances calls for the next.
/// Returns how many terms and steps that took.
fn run_matching_loop(context: &mut Context) -> (usize, usize) {
    let set_type = context.node(Op::SetType, &[Term::INT]);
    context.name_parameters(&[set_type, Term::INT], &["s", "n"]);
    let [s, n, x] = context.parameters(&[set_type, Term::INT, Term::INT])[..] else { unreachable!() };
    let one = context.number(1);
    let next = context.node(Op::Add, &[x, one]);
    let [n_in_s, x_in_s, next_in_s] = [n, x, next].map(|element| context.node(Op::In, &[element, s]));
    let step = context.node(Op::Implies, &[x_in_s, next_in_s]);
    let closed = context.for_all(&[x], step);
    let problem = Problem { hypotheses: vec![n_in_s, closed], ..Problem::default() };
    assert!(context.solve(&problem, EFFORT).is_err());
    (context.terms().count(), context.steps)
}

#[test]
fn a_trace_shows_a_matching_loop_and_changes_nothing() {
    let lines = Lines::default();
    let traced = tracing::subscriber::with_default(lines.clone(), || with_context(run_matching_loop));
    assert_eq!(traced, with_context(run_matching_loop));

    let lines = lines.0.lock().unwrap();
    let quantifier = "forall x: int :: x in s ==> x + 1 in s";
    assert_eq!(lines[0], "search to depth 4, within 1000000 steps, with 0 lemmas");
    assert_eq!(lines[1], format!("generation 1: at n: {quantifier}"));
    assert_eq!(lines[4], format!("generation 4: at n + 1 + 1 + 1: {quantifier}"));
    assert!(lines[5].starts_with("gave up at 4 rounds of unfolding and matching: "), "{}", lines[5]);
    assert!(lines[6].starts_with(&format!("{} steps: SAT ", traced.1)), "{}", lines[6]);
    let source = format!("4 instances, up to generation 4: {quantifier}");
    assert_eq!(lines[7..], [source.clone(), format!("in all: 1 search, {} steps", traced.1), source]);
}
