//! The values of the watched expressions at the head of one loop: a column for each, and a row for each visit.

use indexmap::IndexSet;
use scopecert_eval::observe::{Evaluated, NoValue, Value, Visits};
use scopecert_ir::ExprId;

/// An integer beyond this counts as unknown, so that sums and differences cannot overflow.
const LARGEST_INTEGER: i128 = 1 << 100;

pub struct Table {
    columns: IndexSet<ExprId>,
    rows: Vec<Row>,
}

struct Row {
    run: usize,
    round: u64,
    values: Vec<Evaluated>,
}

/// The values of an integer term in some rows. There is none where the evaluator could not tell.
pub struct Column {
    pub term: ExprId,
    pub values: Vec<Option<i128>>,
}

impl Table {
    pub fn new(columns: IndexSet<ExprId>, runs: Vec<Visits>) -> Self {
        let visits =
            runs.into_iter().enumerate().flat_map(|(run, visits)| visits.into_iter().map(move |one| (run, one)));
        Table {
            columns,
            rows: visits.map(|(run, visit)| Row { run, round: visit.round, values: visit.values }).collect(),
        }
    }

    pub fn all_rows(&self) -> Vec<usize> {
        (0..self.rows.len()).collect()
    }

    /// The rows in which `guard` is not false. There, `guard ==> A` is true only if `A` is.
    pub fn rows_unless_false(&self, guard: ExprId) -> Vec<usize> {
        let values = self.values(guard);
        values.enumerate().filter(|(_, value)| **value != Ok(Value::Bool(false))).map(|(row, _)| row).collect()
    }

    /// The rows whose next row is of the next round.
    pub fn rows_before_a_round(&self) -> Vec<usize> {
        let follows = |pair: &[Row]| pair[0].run == pair[1].run && pair[0].round + 1 == pair[1].round;
        self.rows.windows(2).enumerate().filter(|(_, pair)| follows(pair)).map(|(row, _)| row).collect()
    }

    pub fn run_of(&self, row: usize) -> usize {
        self.rows[row].run
    }

    fn values(&self, expr: ExprId) -> impl Iterator<Item = &Evaluated> {
        let column = self.columns.get_index_of(&expr).expect("the expression was watched");
        self.rows.iter().map(move |row| &row.values[column])
    }

    fn values_in(&self, expr: ExprId, rows: &[usize]) -> impl Iterator<Item = &Evaluated> {
        let column = self.columns.get_index_of(&expr).expect("the expression was watched");
        rows.iter().map(move |&row| &self.rows[row].values[column])
    }

    /// Whether `formula` is true in each of the rows, as far as the evaluator could tell.
    pub fn holds(&self, formula: ExprId, rows: &[usize]) -> bool {
        self.values_in(formula, rows).all(|value| matches!(value, Ok(Value::Bool(true)) | Err(NoValue::Unsure)))
    }

    /// The values of a term, if it is defined in each of the rows and known in most.
    pub fn defined(&self, term: ExprId, rows: &[usize]) -> Option<Vec<Option<&Value>>> {
        let mut values = Vec::new();
        for value in self.values_in(term, rows) {
            if *value == Err(NoValue::Undefined) {
                return None;
            }
            values.push(value.as_ref().ok());
        }
        (2 * values.iter().flatten().count() > rows.len()).then_some(values)
    }

    /// The same, for an integer.
    pub fn integers(&self, term: ExprId, rows: &[usize]) -> Option<Column> {
        let integer =
            |value: Option<&Value>| value?.as_int().filter(|number| number.unsigned_abs() < LARGEST_INTEGER as u128);
        let values: Vec<Option<i128>> = self.defined(term, rows)?.into_iter().map(integer).collect();
        values.iter().any(Option::is_some).then_some(Column { term, values })
    }
}

impl Column {
    /// The values of `self + sign * other`.
    pub fn combined(&self, sign: i128, other: &Column) -> Vec<Option<i128>> {
        self.values.iter().zip(&other.values).map(|(&left, &right)| Some(left? + sign * right?)).collect()
    }
}
