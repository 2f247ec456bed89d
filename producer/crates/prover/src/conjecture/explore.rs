//! Goes through the topics of a vocabulary, and makes conjectures of their laws.

use scopecert_kernel::internals::{Op, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::functions::Functions;

use super::bank::Bank;
use super::evaluate::Evaluator;
use super::inquiry::inquire;
use super::laws::{Law, Laws};
use super::statement::{Conjecture, conditions, heap_calls};
use super::table::{ROW_COUNT, Rows, Table, rows_of};
use super::topic::{Topic, Topics};
use super::value::Value;
use super::vocabulary::Vocabulary;

/// How many further samples a law must hold in.
const FURTHER_SAMPLES: usize = 200;
/// A topic with fewer samples than this, beyond its base cases, is not explored.
const LEAST_TELLING: u32 = 12;

/// The conjectures about a vocabulary that no test has falsified.
///
/// Many true equations would say the same in other words, and each would be "proved" from the next. So once a function
/// is expressed by others, as in `Onto(s, t) == Rev(s) ^ t`, nothing else is conjectured about it.
pub fn explore(terms: &mut Terms, functions: &Functions, vocabulary: &Vocabulary) -> Vec<Conjecture> {
    let mut explorer = Explorer { terms, functions, vocabulary: vocabulary.clone(), evaluator: Evaluator::default() };
    let mut found: Vec<Conjecture> = Vec::new();
    for &function in &vocabulary.recursive {
        let topic = Topic::of_call(explorer.terms, functions, vocabulary, function);
        let Findings { conjectures, is_determined } = explorer.findings(&topic);
        let terms = &*explorer.terms;
        let is_expressed = is_determined && conjectures.iter().all(|law| is_definition(terms, law, function));
        if is_expressed && terms.declarations[function].pure {
            explorer.vocabulary.recursive.retain(|&other| other != function);
        }
        found.extend(conjectures);
    }
    for topic in Topics::all(explorer.terms, functions, &explorer.vocabulary) {
        for conjecture in explorer.findings(&topic).conjectures {
            if !found.iter().any(|earlier| earlier.subsumes(&conjecture)) {
                found.push(conjecture);
            }
        }
    }
    found
}

/// Whether an equation gives the value of `function` without it. That two functions are the same, as two ways to sort
/// are, does not count: to prove it takes the laws of both.
fn is_definition(terms: &Terms, equation: &Conjecture, function: usize) -> bool {
    let side = terms.operand(equation.conclusion, 1);
    let is_own_call = |part: Term| terms.op(part) == Op::Call && terms.callee(part) == function;
    let is_twin = terms.op(side) == Op::Call && terms.operand(side, 2) == terms.operand(equation.trigger[0], 2);
    !is_twin && !terms.subterms(side).into_iter().any(is_own_call)
}

struct Explorer<'a> {
    terms: &'a mut Terms,
    functions: &'a Functions,
    vocabulary: Vocabulary,
    evaluator: Evaluator,
}

#[derive(Default)]
struct Findings {
    conjectures: Vec<Conjecture>,
    /// Whether they are equations that give the value of the subject in every case.
    is_determined: bool,
}

impl Explorer<'_> {
    fn findings(&mut self, topic: &Topic) -> Findings {
        let Explorer { terms, functions, vocabulary, evaluator } = self;
        let types: Vec<Term> = topic.variables.iter().map(|&variable| terms.ty(variable)).collect();
        let sampled = conditions(terms, &topic.premises, topic.subject.unwrap_or(Term::TRUE));
        let samples = evaluator.samples(terms, &types, &sampled, ROW_COUNT, false);
        let mut table = Table { terms, evaluator, samples };
        let subject = table.column(topic.subject.unwrap_or(Term::TRUE));
        let domain = subject.rows_where(|_| true);
        let mut telling = domain & beyond_base_cases(&table, topic);
        // Many terms are empty where a compound one is.
        let not_empty = telling & subject.rows_where(|value| !matches!(value, Value::Seq(items) if items.is_empty()));
        if topic.is_nested && not_empty.count_ones() >= LEAST_TELLING {
            telling = not_empty;
        }
        if telling.count_ones() < LEAST_TELLING {
            return Findings::default();
        }

        let further = table.evaluator.samples(table.terms, &types, &sampled, FURTHER_SAMPLES, true);
        let bank = Bank::columns(&mut table, functions, vocabulary, topic);
        let atoms = table.atoms(&bank, &topic.counters);
        let mut premises = topic.premises.clone();
        let is_partial = domain.count_ones() as usize != table.samples.len();
        if is_partial {
            premises.push(table.terms.def(subject.term));
        }
        let mut laws = Laws {
            table: &mut table,
            bank: &bank,
            atoms,
            multiplies: vocabulary.has(Op::Multiply),
            domain,
            telling,
            premises,
            further,
            found: Vec::new(),
        };
        let is_determined = inquire(&mut laws, functions, vocabulary, topic, &subject);
        let Laws { premises, found, .. } = laws;
        let conjectures = found.into_iter().map(|law| conjecture(terms, vocabulary, topic, &premises, law)).collect();
        Findings { conjectures, is_determined }
    }
}

/// The rows in which no sequence is empty, the root is not `nil`, and each counter is positive.
fn beyond_base_cases(table: &Table, topic: &Topic) -> Rows {
    let is_beyond = |(position, value): (usize, &Value)| match value {
        Value::Seq(items) => !items.is_empty(),
        Value::Nil => position != 0,
        Value::Int(number) => *number > 0 || !topic.counters.contains(&topic.variables[position]),
        _ => true,
    };
    rows_of(table.samples.iter().map(|sample| sample.values.iter().enumerate().all(is_beyond)))
}

fn conjecture(terms: &mut Terms, vocabulary: &Vocabulary, topic: &Topic, premises: &[Term], law: Law) -> Conjecture {
    let (premises, conclusion) = sequent(terms, topic, premises, &law);
    let mut trigger = topic.premises.clone();
    trigger.retain(|&premise| terms.op(premise) != Op::Equal);
    trigger.extend(topic.subject);
    for pattern in &mut trigger {
        *pattern = terms.inside(Op::Defined, *pattern).unwrap_or(*pattern);
    }
    // A function of memory that the goal does not apply to this very structure is not worth bringing in.
    for call in heap_calls(terms, &[&premises[..], &[conclusion]].concat()) {
        if !vocabulary.quantified.contains(&terms.callee(call))
            && !trigger.iter().any(|&pattern| terms.mentions(pattern, call))
        {
            trigger.push(call);
        }
    }
    let is_promising = !topic.is_remote && is_simplifying(terms, topic, &law);
    Conjecture { variables: topic.variables.clone(), premises, conclusion, trigger, is_promising }
}

/// The premises and the conclusion of a law. One about a predicate of memory is put so that it does not ask whether
/// that is defined: `k in Keys(x) ⊢ Has(x, k)`, and `defined(Keys(x)), Has(x, k) ⊢ k in Keys(x)`.
fn sequent(terms: &mut Terms, topic: &Topic, premises: &[Term], law: &Law) -> (Vec<Term>, Term) {
    let mut premises = [premises, &law.guards].concat();
    let mut conclusion = law.target;
    let predicate = topic.subject.filter(|&subject| terms.op(subject) == Op::Call && !terms.is_pure_call(subject));
    if predicate == Some(conclusion) && !heap_calls(terms, &premises).is_empty() {
        return (premises, conclusion);
    }
    if let Some(denied) = terms.inside(Op::Not, conclusion).filter(|&denied| Some(denied) == predicate)
        && let [guard] = law.guards[..]
        && let Some(affirmed) = terms.inside(Op::Not, guard)
    {
        premises.pop();
        premises.push(denied);
        conclusion = affirmed;
    }
    (conditions(terms, &premises, conclusion), conclusion)
}

/// Whether a law brings in no pure call on a pure call. One that takes a concatenation apart may.
fn is_simplifying(terms: &Terms, topic: &Topic, law: &Law) -> bool {
    let Some(subject) = topic.subject else { return true };
    let new_calls = |formula: Term| {
        let parts = terms.subterms_within(formula, |part| part != subject).into_iter();
        parts.filter(|&part| terms.is_pure_call(part) && part != subject).collect::<Vec<Term>>()
    };
    let takes_apart = terms.subterms(subject).into_iter().any(|part| terms.op(part) == Op::Concat);
    takes_apart || new_calls(law.target).into_iter().all(|call| new_calls(call).len() == 1)
}
