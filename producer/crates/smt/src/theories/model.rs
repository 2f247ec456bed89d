//! The candidate model of a round: the solution of the simplex, the classes of the e-graph and the values of the atoms.
//!
//! An instance that this model satisfies cannot refute it, and so need not be made yet. That is the idea of model-based
//! instantiation (Ge and de Moura, 2009). With ten calls of `Count` there are a hundred matches of
//!
//! ```text
//! m <= n <= p  ⊢  Count(a, m, n, v) <= Count(a, m, p, v)
//! ```
//!
//! and the model violates one or two. A call is looked up by the values of its arguments, so `Count(a, 0, i + 1 - 1)` is
//! found if the search has `Count(a, 0, i)`. Nothing here is proved: a wrong value only delays or hastens an instance.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;
use smallvec::SmallVec;

use super::arithmetic::Arithmetic;
use crate::config::cost;
use crate::context::Outline;
use crate::core::Core;
use crate::literal::NodeId;
use crate::shapes::Shapes;
use crate::simplex::{Fraction, Overflow};
use crate::triggers::Head;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Value {
    Number(Fraction),
    Truth(bool),
    /// The root of a class, which differs from every other value.
    Class(NodeId),
    Unknown,
}

/// An operator, with the values of its operands.
type Application = (Head, SmallVec<[Value; 6]>);

pub struct Model {
    /// The value of each relevant class of integers of which the simplex can speak, by its root.
    numbers: FxHashMap<NodeId, Fraction>,
    /// The value of each relevant read, address and call.
    applications: FxHashMap<Application, Value>,
}

impl Model {
    pub fn new(core: &mut Core, arithmetic: &mut Arithmetic, relevant: &[NodeId]) -> Self {
        let mut model = Model { numbers: FxHashMap::default(), applications: FxHashMap::default() };
        for &node in relevant {
            if core.type_of(node) == Term::INT
                && !model.numbers.contains_key(&core.root(node))
                && let Some(number) = arithmetic.value_of_class(core, node)
            {
                model.numbers.insert(core.root(node), number);
            }
        }
        for &node in relevant.iter().filter(|&&node| is_looked_up(core.op_of(node))) {
            let term = core.term(node);
            let value_of = |operand| core.find(operand).map_or(Value::Unknown, |node| model.value_of(core, node));
            let operands = significant_operands(core, term).into_iter().map(value_of).collect();
            let value = model.value_of(core, node);
            model.applications.entry((Head::of(core.terms(), term), operands)).or_insert(value);
        }
        core.charged.matching += model.numbers.len() + model.applications.len();
        model
    }

    fn value_of(&self, core: &Core, node: NodeId) -> Value {
        match core.type_of(node) {
            Term::BOOL => core.value(node).map_or(Value::Unknown, Value::Truth),
            _ if core.is_undefined(node) => Value::Unknown,
            _ => self.numbers.get(&core.root(node)).map_or(Value::Class(core.root(node)), |&one| Value::Number(one)),
        }
    }

    /// What it costs to make the instance of a lemma with `values` for its parameters, and the last of those for `now`.
    /// The answer is `None` if the model satisfies that instance, or it is of no use.
    pub fn weigh(&self, core: &Core, lemma: &Outline, values: &[NodeId]) -> Option<u32> {
        let mut evaluation =
            Evaluation { model: self, core, values, known: FxHashMap::default(), calls: Calls::default() };
        let mut weight = cost::LEMMA;
        for &hypothesis in &lemma.hypotheses {
            match evaluation.value(hypothesis) {
                Value::Truth(false) => return None,
                Value::Unknown if core.is_predicate_call(hypothesis) => weight += cost::UNLIKELY_HYPOTHESIS,
                _ => {}
            }
        }
        if lemma.conclusions.iter().any(|&conclusion| evaluation.value(conclusion) == Value::Truth(true)) {
            return None;
        }
        match evaluation.calls {
            Calls { has_twins: false, missing, .. } => Some(weight + missing * cost::NEW_CALL),
            Calls { missing: 0, .. } => Some(weight + cost::TWIN_CALLS),
            // `Count(k, n) == Count(k, n) + Count(n, n)` says nothing of the call that is there.
            Calls { .. } => None,
        }
    }
}

/// Whether the model has a table for the operator, where it cannot work the value out.
fn is_looked_up(op: Op) -> bool {
    matches!(op, Op::Call | Op::Load | Op::Shift | Op::Element | Op::Field | Op::Widen | Op::Divide | Op::Remainder)
}

/// The operands on which the value of a term depends, apart from those in its [`Head`].
fn significant_operands(core: &Core, term: Term) -> Vec<Term> {
    match core.view(term) {
        View::Call { memory, .. } => {
            let mut operands = core.arguments(term);
            if core.reads_its_own_memory(term) {
                operands.push(memory);
            }
            operands
        }
        View::Field { record, .. } => vec![record],
        _ => core.terms()[term].operands().to_vec(),
    }
}

/// The evaluation of one instance.
struct Evaluation<'a, 'c, 'b> {
    model: &'a Model,
    core: &'a Core<'c, 'b>,
    values: &'a [NodeId],
    /// The values of the compound terms so far.
    known: FxHashMap<Term, Value>,
    calls: Calls,
}

/// The calls of recursive functions in an instance.
#[derive(Default)]
struct Calls {
    /// Those that the model has.
    present: Vec<Application>,
    /// Whether two of those are the same.
    has_twins: bool,
    /// How many it lacks.
    missing: u32,
}

impl Evaluation<'_, '_, '_> {
    fn value(&mut self, term: Term) -> Value {
        if let Some(&known) = self.known.get(&term) {
            return known;
        }
        let value = self.work_out(term);
        if self.core.terms()[term].operands().len() > 1 {
            self.known.insert(term, value);
        }
        value
    }

    fn work_out(&mut self, term: Term) -> Value {
        let core = self.core;
        let of_node = |node: Option<NodeId>| node.map_or(Value::Unknown, |node| self.model.value_of(core, node));
        match core.view(term) {
            View::Variable(position) => of_node(self.values.get(position as usize).copied()),
            View::Now => of_node(self.values.last().copied()),
            View::Nil { .. } => of_node(core.find(term)),
            View::Number(number) => Value::Number(i128::from(number).into()),
            View::Negate(a) => self.arithmetic(a, a, |a, _| a.negated()),
            View::Add(a, b) => self.arithmetic(a, b, Fraction::plus),
            View::Subtract(a, b) => self.arithmetic(a, b, Fraction::minus),
            View::Multiply(a, b) => self.arithmetic(a, b, Fraction::times),
            View::Less(a, b) => self.exceeds(b, a),
            View::AtMost(a, b) => negated(self.exceeds(a, b)),
            View::Equal(a, b) | View::Same(a, b) => match (self.value(a), self.value(b)) {
                (Value::Unknown, _) | (_, Value::Unknown) => Value::Unknown,
                (a, b) => Value::Truth(a == b),
            },
            View::Not(a) => negated(self.value(a)),
            View::And(a, b) => negated(either(negated(self.value(a)), negated(self.value(b)))),
            View::Or(a, b) => either(self.value(a), self.value(b)),
            View::Implies(a, b) => either(negated(self.value(a)), self.value(b)),
            View::If { condition, then, otherwise } => match self.value(condition) {
                Value::Truth(truth) => self.value(if truth { then } else { otherwise }),
                _ => Value::Unknown,
            },
            _ if is_looked_up(core.op(term)) => self.look_up(term),
            _ => Value::Unknown,
        }
    }

    fn arithmetic(
        &mut self,
        a: Term,
        b: Term,
        operation: fn(Fraction, Fraction) -> Result<Fraction, Overflow>,
    ) -> Value {
        match (self.value(a), self.value(b)) {
            (Value::Number(a), Value::Number(b)) => operation(a, b).map_or(Value::Unknown, Value::Number),
            _ => Value::Unknown,
        }
    }

    fn exceeds(&mut self, a: Term, b: Term) -> Value {
        match self.arithmetic(a, b, Fraction::minus) {
            Value::Number(difference) => Value::Truth(difference.is_positive()),
            _ => Value::Unknown,
        }
    }

    fn look_up(&mut self, term: Term) -> Value {
        let core = self.core;
        let operands: SmallVec<_> = significant_operands(core, term).into_iter().map(|one| self.value(one)).collect();
        let is_known = !operands.contains(&Value::Unknown);
        let application = (Head::of(core.terms(), term), operands);
        let found = self.model.applications.get(&application).filter(|_| is_known);
        if core.context.is_recursive_call(term) {
            match found {
                None => self.calls.missing += 1,
                Some(_) if self.calls.present.contains(&application) => self.calls.has_twins = true,
                Some(_) => self.calls.present.push(application),
            }
        }
        found.copied().unwrap_or(Value::Unknown)
    }
}

fn negated(value: Value) -> Value {
    if let Value::Truth(truth) = value { Value::Truth(!truth) } else { Value::Unknown }
}

fn either(a: Value, b: Value) -> Value {
    match (a, b) {
        (Value::Truth(true), _) | (_, Value::Truth(true)) => Value::Truth(true),
        (Value::Truth(false), Value::Truth(false)) => Value::Truth(false),
        _ => Value::Unknown,
    }
}
