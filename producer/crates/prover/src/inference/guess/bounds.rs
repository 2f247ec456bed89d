//! Inequalities `±x <= c` and `±x ± y <= c`, which are those of the octagon domain, and congruences.
//!
//! The greatest value in the table is seldom the true bound, since runs are few and short. So the bounds that are
//! tried are the next numbers of the claim above it, and that value itself only if many runs reach it.

use indexmap::IndexSet;
use num_integer::Integer;
use scopecert_ir::{BinaryOp, ExprId};

use super::table::{Column, Table};
use crate::inference::formulas::Formulas;

/// The greatest value is taken for a bound if one run in so many reaches it.
const RUNS_PER_WITNESS: usize = 3;
/// How many numbers of the claim are tried as the bound of one term, and of two.
const THRESHOLDS_OF_ONE: usize = 3;
const THRESHOLDS_OF_TWO: usize = 2;
/// A greater common divisor of the values is more likely chance than a stride.
const LARGEST_MODULUS: i128 = 64;

pub struct Bounds<'t> {
    table: &'t Table,
    rows: &'t [usize],
    /// The likely bounds of one term, and those of two, in order.
    of_one: Vec<i128>,
    of_two: Vec<i128>,
}

impl<'t> Bounds<'t> {
    /// `numbers` are those of the claim.
    pub fn new(table: &'t Table, rows: &'t [usize], numbers: &IndexSet<i128>) -> Self {
        let sorted = |mut numbers: Vec<i128>| {
            numbers.extend([-1, 0, 1]);
            numbers.sort_unstable();
            numbers.dedup();
            numbers
        };
        let with_neighbours = numbers.iter().flat_map(|&number| [number - 1, number, number + 1]).collect();
        Bounds { table, rows, of_one: sorted(with_neighbours), of_two: sorted(numbers.iter().copied().collect()) }
    }

    /// The numbers to try for `c` in `sign * values <= c`.
    fn limits(&self, values: &[Option<i128>], sign: i128, thresholds: &[i128], count: usize) -> IndexSet<i128> {
        let Some(greatest) = values.iter().flatten().map(|value| sign * value).max() else { return IndexSet::new() };
        let runs = |is_counted: &dyn Fn(Option<i128>) -> bool| {
            let counted = self.rows.iter().zip(values).filter(|(_, value)| is_counted(**value));
            let mut runs: Vec<usize> = counted.map(|(&row, _)| self.table.run_of(row)).collect();
            runs.dedup();
            runs.len()
        };
        let is_often_reached = RUNS_PER_WITNESS * runs(&|value| value == Some(sign * greatest)) >= runs(&|_| true);
        let mut limits: IndexSet<i128> = IndexSet::from_iter(is_often_reached.then_some(greatest));
        // The signs of 0 and its neighbours are met so often that the table can be trusted on them.
        let count = if greatest.abs() <= 1 && is_often_reached { 1 } else { count };
        limits.extend(thresholds.iter().filter(|&&threshold| threshold >= greatest).take(count));
        if greatest < 0 {
            limits.insert(0);
        }
        limits
    }

    /// `x <= c` and `c <= x`.
    pub fn of_term(&self, formulas: &mut Formulas, column: &Column) -> Vec<ExprId> {
        let mut found = Vec::new();
        for sign in [-1, 1] {
            for limit in self.limits(&column.values, sign, &self.of_one, THRESHOLDS_OF_ONE) {
                let limit = formulas.int(sign * limit);
                let (low, high) = if sign > 0 { (column.term, limit) } else { (limit, column.term) };
                found.push(formulas.relation(BinaryOp::AtMost, low, high));
            }
        }
        found
    }

    /// `x <= y + c` and `y <= x + c`.
    pub fn of_difference(&self, formulas: &mut Formulas, x: &Column, y: &Column) -> Vec<ExprId> {
        let values = x.combined(-1, y);
        let mut found = Vec::new();
        for (sign, low, high) in [(1, x.term, y.term), (-1, y.term, x.term)] {
            for limit in self.limits(&values, sign, &self.of_two, THRESHOLDS_OF_TWO) {
                let (op, offset) = if limit == -1 { (BinaryOp::Less, 0) } else { (BinaryOp::AtMost, limit) };
                let high = formulas.plus(high, offset);
                found.push(formulas.relation(op, low, high));
            }
        }
        found
    }

    /// `x + y <= c` and `c <= x + y`, where that says more than the bounds of each.
    pub fn of_sum(&self, formulas: &mut Formulas, x: &Column, y: &Column) -> Vec<ExprId> {
        let values = x.combined(1, y);
        let mut found = Vec::new();
        for sign in [-1, 1] {
            let greatest =
                |values: &[Option<i128>]| values.iter().flatten().map(|value| sign * value).max().unwrap_or(0);
            if greatest(&values) >= greatest(&x.values) + greatest(&y.values) {
                continue;
            }
            for limit in self.limits(&values, sign, &self.of_two, 1) {
                let (sum, limit) = (formulas.operation(BinaryOp::Add, x.term, y.term), formulas.int(sign * limit));
                let (low, high) = if sign > 0 { (sum, limit) } else { (limit, sum) };
                found.push(formulas.relation(BinaryOp::AtMost, low, high));
            }
        }
        found
    }
}

/// `(term - r) % m == 0`, if all the `values` of `term` leave the same remainder `r` by some `m`.
pub fn congruence(formulas: &mut Formulas, term: ExprId, values: &[Option<i128>]) -> Option<ExprId> {
    let first = values.iter().flatten().next()?;
    let modulus = values.iter().flatten().fold(0, |divisor: i128, value| divisor.gcd(&(value - first)));
    if !(2..=LARGEST_MODULUS).contains(&modulus) {
        return None;
    }
    let multiple = formulas.plus(term, -first.rem_euclid(modulus));
    let (modulus, zero) = (formulas.int(modulus), formulas.int(0));
    let remainder = formulas.operation(BinaryOp::Remainder, multiple, modulus);
    Some(formulas.relation(BinaryOp::Equal, remainder, zero))
}
