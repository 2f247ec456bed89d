//! The values of terms in the samples of one topic: a column for each term, and a row for each sample.

use std::rc::Rc;

use scopecert_base::meter;
use scopecert_kernel::internals::{Op, Term, Terms};
use scopecert_logic::build::Build;

use super::evaluate::Evaluator;
use super::sample::Sample;
use super::value::Value;

/// A set of rows, with one bit for each.
pub type Rows = u128;
pub const ROW_COUNT: usize = Rows::BITS as usize;

/// What a call adds to the cost of a term. An operator adds 1, so that `len(s) + 1` is preferred to a call.
const CALL_COST: usize = 2;

#[derive(Clone)]
pub struct Column {
    pub term: Term,
    pub values: Rc<[Option<Value>]>,
    /// Of two terms that would do, the cheaper is taken.
    pub cost: usize,
    /// The variables that it mentions, with one bit for each.
    pub variables: u32,
    /// Whether it has a call of a pure function.
    pub calls: bool,
}

impl Column {
    pub fn rows_where(&self, test: impl Fn(&Value) -> bool) -> Rows {
        rows_of(self.values.iter().map(|value| value.as_ref().is_some_and(&test)))
    }

    /// The rows in which both columns have values, and those pass `test`.
    pub fn rows_with(&self, other: &Column, test: impl Fn(&Value, &Value) -> bool) -> Rows {
        meter::spend(self.values.len());
        rows_of(self.values.iter().zip(&*other.values).map(|pair| matches!(pair, (Some(a), Some(b)) if test(a, b))))
    }
}

pub fn rows_of(truths: impl Iterator<Item = bool>) -> Rows {
    truths.enumerate().fold(0, |rows, (row, truth)| rows | Rows::from(truth) << row)
}

pub struct Table<'a> {
    pub terms: &'a mut Terms,
    pub evaluator: &'a mut Evaluator,
    pub samples: Vec<Sample>,
}

impl Table<'_> {
    pub fn type_of(&self, column: &Column) -> Term {
        self.terms.ty(column.term)
    }

    pub fn kind_of(&self, column: &Column) -> Op {
        self.terms.op(self.type_of(column))
    }

    /// Whether a column has a pure call in the arguments of another.
    pub fn has_nested_call(&self, column: &Column) -> bool {
        let calls_in = |term: Term| self.terms.subterms(term).into_iter().filter(|&part| self.terms.is_pure_call(part));
        column.calls && calls_in(column.term).any(|call| calls_in(call).count() > 1)
    }

    /// The column of any term.
    pub fn column(&mut self, term: Term) -> Column {
        let values = self.samples.iter_mut().map(|sample| self.evaluator.value(self.terms, sample, term)).collect();
        let mut column = Column { term, values, cost: 0, variables: 0, calls: false };
        for part in self.terms.subterms(term) {
            column.calls |= self.terms.is_pure_call(part);
            match self.terms.op(part) {
                Op::Variable => column.variables |= 1 << self.terms[part].payload(),
                Op::Call => column.cost += CALL_COST,
                Op::Load | Op::Len | Op::Elems | Op::Card | Op::Head | Op::Unit | Op::Singleton => column.cost += 1,
                _ => {}
            }
        }
        column
    }

    pub fn unary(&mut self, op: Op, operand: &Column) -> Column {
        let values = operand.values.iter().map(|value| value.as_ref()?.unary(op)).collect();
        Column { term: self.terms.node(op, &[operand.term]), values, cost: operand.cost + 1, ..*operand }
    }

    pub fn binary(&mut self, op: Op, a: &Column, b: &Column) -> Column {
        meter::spend(a.values.len());
        let values = a.values.iter().zip(&*b.values).map(|(a, b)| a.as_ref()?.binary(op, b.as_ref()?)).collect();
        let term = self.terms.node(op, &[a.term, b.term]);
        Column {
            term,
            values,
            cost: a.cost + b.cost + 1,
            variables: a.variables | b.variables,
            calls: a.calls || b.calls,
        }
    }

    pub fn call_term(&mut self, function: usize, arguments: &[&Column]) -> Term {
        let symbol = self.terms.symbol(function);
        self.terms.call(symbol, Term::NOW, &Vec::from_iter(arguments.iter().map(|argument| argument.term)))
    }

    pub fn call(&mut self, function: usize, arguments: &[&Column]) -> Column {
        let term = self.call_term(function, arguments);
        let in_row = |(row, sample): (usize, &mut Sample)| {
            let values = arguments.iter().map(|argument| argument.values[row].clone()).collect::<Option<_>>()?;
            self.evaluator.call(self.terms, sample, function, values)
        };
        Column {
            term,
            values: self.samples.iter_mut().enumerate().map(in_row).collect(),
            cost: CALL_COST + arguments.iter().map(|argument| argument.cost).sum::<usize>(),
            variables: arguments.iter().fold(0, |all, argument| all | argument.variables),
            calls: self.terms.is_pure_call(term) || arguments.iter().any(|argument| argument.calls),
        }
    }
}
