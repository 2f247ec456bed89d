//! Evaluates terms in a sample.
//!
//! The crate `eval` runs the claims of a source, and takes care to report only what is certain. A conjecture is a term
//! that no source has, thousands are tested for one goal, and a wrong answer costs no more than a failed proof. So this
//! evaluator knows only values and linked records, and takes whatever it cannot work out to be undefined.

use rustc_hash::FxHashMap;
use scopecert_base::meter;
use scopecert_kernel::internals::{Op, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use super::sample::Sample;
use super::value::{Place, Value};

/// The most nodes that one evaluation visits.
const FUEL: usize = 10_000;
/// How deeply its nodes may nest, through all calls. A function that follows a cycle ends here.
const DEEPEST: usize = 200;
/// How often a sample is shaken before it is given up.
const SHAKES: usize = 32;
/// A search for samples may try this many for each that it has found, and [`SPARE_TRIES`] more.
const TRIES_PER_SAMPLE: usize = 8;
const SPARE_TRIES: usize = 80;

/// Holds the values of the pure calls that have been worked out, which are the same in every sample.
#[derive(Default)]
pub struct Evaluator {
    pure_calls: FxHashMap<(usize, Vec<Value>), Option<Value>>,
}

impl Evaluator {
    pub fn value(&mut self, terms: &Terms, sample: &mut Sample, term: Term) -> Option<Value> {
        let variables = sample.values.clone();
        self.run(terms, sample, |run| run.value(term, &variables))
    }

    pub fn call(&mut self, terms: &Terms, sample: &mut Sample, function: usize, values: Vec<Value>) -> Option<Value> {
        self.run(terms, sample, |run| run.call(function, values))
    }

    pub fn holds(&mut self, terms: &Terms, sample: &mut Sample, formula: Term) -> bool {
        self.value(terms, sample, formula) == Some(Value::Bool(true))
    }

    /// Up to `count` samples in which the premises hold. With `tangled`, some have objects that are reached twice.
    pub fn samples(
        &mut self,
        terms: &Terms,
        types: &[Term],
        premises: &[Term],
        count: usize,
        tangled: bool,
    ) -> Vec<Sample> {
        let suspects: Vec<Vec<usize>> =
            (0..premises.len()).map(|last| new_variables(terms, &premises[..=last])).collect();
        let mut found = Vec::new();
        let mut seeds = fastrand::Rng::with_seed(count as u64);
        let mut tries = 0;
        while found.len() < count && tries < SPARE_TRIES + found.len() * TRIES_PER_SAMPLE {
            tries += 1;
            let Some(mut sample) = Sample::new(terms, types, seeds.u64(..), tangled && seeds.bool()) else { break };
            for _ in 0..SHAKES {
                let Some(failed) = premises.iter().position(|&premise| !self.holds(terms, &mut sample, premise)) else {
                    found.push(sample);
                    break;
                };
                sample.shake(terms, types, &suspects[failed], failed > 0);
            }
        }
        found
    }

    fn run(
        &mut self,
        terms: &Terms,
        sample: &mut Sample,
        work: impl FnOnce(&mut Run) -> Option<Value>,
    ) -> Option<Value> {
        let mut run = Run { terms, sample, evaluator: self, bound: Vec::new(), fuel: FUEL, depth: 0, is_spent: false };
        let value = work(&mut run);
        meter::spend(FUEL - run.fuel);
        value.filter(|_| !run.is_spent)
    }
}

/// The numbers of the variables that only the last of `premises` has, or else of all that it has. The root of a
/// structure is left out, since to change it would be to start again.
fn new_variables(terms: &Terms, premises: &[Term]) -> Vec<usize> {
    let Some((&last, earlier)) = premises.split_last() else { return Vec::new() };
    let is_root = |variable: Term| terms[variable].payload() == 0 && terms.op(terms.ty(variable)) == Op::PointerType;
    let mut variables = terms.subterms(last);
    variables.retain(|&part| terms.op(part) == Op::Variable && !is_root(part));
    let is_new = |variable: &Term| earlier.iter().all(|&premise| !terms.mentions(premise, *variable));
    if variables.iter().any(is_new) {
        variables.retain(is_new);
    }
    variables.into_iter().map(|variable| terms[variable].payload() as usize).collect()
}

/// One evaluation.
struct Run<'a> {
    terms: &'a Terms,
    sample: &'a mut Sample,
    evaluator: &'a mut Evaluator,
    /// The values of the enclosing quantifiers, outermost first.
    bound: Vec<Value>,
    fuel: usize,
    depth: usize,
    /// Whether it has passed a limit, after which nothing has a value.
    is_spent: bool,
}

impl Run<'_> {
    fn value(&mut self, term: Term, variables: &[Value]) -> Option<Value> {
        self.is_spent |= self.fuel == 0 || self.depth == DEEPEST;
        if self.is_spent {
            return None;
        }
        self.fuel -= 1;
        self.depth += 1;
        let value = self.by_operator(term, variables);
        self.depth -= 1;
        value
    }

    fn truth(&mut self, formula: Term, variables: &[Value]) -> Option<bool> {
        self.value(formula, variables).map(|value| value == Value::Bool(true))
    }

    fn by_operator(&mut self, term: Term, variables: &[Value]) -> Option<Value> {
        let terms = self.terms;
        Some(match terms.view(term) {
            View::True => Value::Bool(true),
            View::False => Value::Bool(false),
            View::Number(number) => Value::Int(number as i64),
            View::Nil { .. } => Value::Nil,
            View::Empty { ty } if terms.op(ty) == Op::SeqType => Value::Seq([].into()),
            View::Empty { ty } if terms.op(ty) == Op::SetType => Value::Set([].into()),
            View::Variable(number) => variables.get(number as usize)?.clone(),
            View::Bound(index) => self.bound.iter().rev().nth(index as usize)?.clone(),
            View::Address => Value::Pointer(Place::Global(term)),
            View::Defined(inner) => Value::Bool(self.value(inner, variables).is_some()),
            View::Same(a, b) => Value::Bool(self.value(a, variables) == self.value(b, variables)),
            View::And(a, b) => self.connective([(a, false), (b, false)], false, variables)?,
            View::Or(a, b) => self.connective([(a, true), (b, true)], true, variables)?,
            View::Implies(a, b) => self.connective([(a, false), (b, true)], true, variables)?,
            View::If { condition, then, otherwise } => {
                let branch = if self.truth(condition, variables)? { then } else { otherwise };
                self.value(branch, variables)?
            }
            View::Forall { ty, body } => self.for_all(ty, body, variables)?,
            View::Narrow { integer, .. } => self.value(integer, variables)?,
            View::Field { record, name } => match self.value(record, variables)? {
                Value::Pointer(Place::Object(object)) => Value::Pointer(Place::Field { object, name }),
                _ => return None,
            },
            View::Load { memory: Term::NOW, address } => match self.value(address, variables)? {
                Value::Pointer(place) => self.sample.load(terms, place, terms.ty(term))?,
                _ => return None,
            },
            View::Valid { subject, .. } | View::Freeable { subject, .. } => {
                Value::Bool(self.value(subject, variables)? != Value::Nil)
            }
            View::Call { memory: Term::NOW, arguments, .. } if !terms.is_scope_call(term) => {
                let values = terms.items(arguments).map(|item| self.value(item, variables)).collect::<Option<_>>()?;
                self.call(terms.callee(term), values)?
            }
            _ => match *terms[term].operands() {
                [only] => self.value(only, variables)?.unary(terms.op(term))?,
                [a, b] => self.value(a, variables)?.binary(terms.op(term), &self.value(b, variables)?)?,
                _ => return None,
            },
        })
    }

    /// A connective of Kleene's, which is `decided` if either operand has the truth value that is paired with it.
    fn connective(&mut self, operands: [(Term, bool); 2], decided: bool, variables: &[Value]) -> Option<Value> {
        let mut result = Some(Value::Bool(!decided));
        for (operand, deciding) in operands {
            match self.truth(operand, variables) {
                Some(truth) if truth == deciding => return Some(Value::Bool(decided)),
                Some(_) => {}
                None => result = None,
            }
        }
        result
    }

    fn for_all(&mut self, ty: Term, body: Term, variables: &[Value]) -> Option<Value> {
        let mut result = Some(Value::Bool(true));
        for value in self.sample.domain(self.terms, ty)? {
            self.bound.push(value);
            let truth = self.truth(body, variables);
            self.bound.pop();
            match truth {
                Some(false) => return Some(Value::Bool(false)),
                Some(true) => {}
                None => result = None,
            }
        }
        result
    }

    fn call(&mut self, function: usize, values: Vec<Value>) -> Option<Value> {
        let declaration = &self.terms.declarations[function];
        if declaration.body == Term::NONE {
            return None;
        }
        if !declaration.pure {
            return self.value(declaration.body, &values);
        }
        let key = (function, values);
        if let Some(known) = self.evaluator.pure_calls.get(&key) {
            return known.clone();
        }
        let value = self.value(declaration.body, &key.1);
        self.evaluator.pure_calls.insert(key, value.clone());
        value
    }
}
