//! The simplex method for bounds on linear sums over the rationals.
//!
//! It is that of Dutertre and de Moura ("A Fast Linear-Arithmetic Solver for DPLL(T)", 2006). Each sum is an unknown of
//! its own, so a constraint is only a bound on an unknown, and a backtrack only loosens bounds. Bounds are whole and
//! never strict, since the caller's unknowns are integers. `W` is the caller's record of why a bound holds.
//!
//! Invariant: each *basic* unknown has a row, which gives it as a sum of unknowns that are not basic. The values
//! satisfy every row. An unknown that is not basic is within its bounds, and a basic one that is not is among the
//! suspects. After an [`Overflow`] none of this is sure, and the search must end.

mod fraction;
mod row;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use index_vec::IndexVec;

pub use self::fraction::{Fraction, Overflow};
pub use self::row::{Entry, Unknown};
use self::row::{add_scaled, factor_in};
use crate::config::{self, steps};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    fn opposite(self) -> Side {
        match self {
            Side::Lower => Side::Upper,
            Side::Upper => Side::Lower,
        }
    }

    /// Whether `a` is a stronger bound on this side than `b` is.
    fn is_tighter(self, a: i128, b: i128) -> bool {
        match self {
            Side::Lower => a > b,
            Side::Upper => a < b,
        }
    }
}

/// That `unknown` is at least `value`, or at most `value`.
#[derive(Clone, Copy, Debug)]
pub struct Constraint {
    pub unknown: Unknown,
    pub side: Side,
    pub value: i128,
}

/// One bound of a conflict, with its Farkas coefficient, which is positive.
#[derive(Clone, Copy, Debug)]
pub struct Weighted<W> {
    pub why: W,
    pub coefficient: Fraction,
}

#[derive(Debug)]
pub enum Failure<W> {
    /// These bounds cannot all hold. Write each as `x ≤ c` or `-x ≤ -c`, and add them up with their coefficients: the
    /// unknowns cancel, and the right side is negative.
    Infeasible(Vec<Weighted<W>>),
    Overflow,
}

impl<W> From<Overflow> for Failure<W> {
    fn from(_: Overflow) -> Self {
        Failure::Overflow
    }
}

#[derive(Clone, Copy)]
struct Bound<W> {
    value: i128,
    why: W,
}

/// All that is kept about one unknown.
struct Column<W> {
    lower: Option<Bound<W>>,
    upper: Option<Bound<W>>,
    value: Fraction,
    /// A basic unknown is this sum of others.
    row: Option<Vec<Entry>>,
    /// The basic unknowns whose rows hold this one. There may be more, and some twice, until `occurrences` tidies up.
    users: Vec<Unknown>,
}

impl<W: Copy> Column<W> {
    fn bound(&self, side: Side) -> Option<Bound<W>> {
        match side {
            Side::Lower => self.lower,
            Side::Upper => self.upper,
        }
    }

    fn set_bound(&mut self, side: Side, bound: Option<Bound<W>>) {
        match side {
            Side::Lower => self.lower = bound,
            Side::Upper => self.upper = bound,
        }
    }

    /// The bound that the value breaks, if any.
    fn violated(&self) -> Option<(Side, Bound<W>)> {
        match (self.lower, self.upper) {
            (Some(lower), _) if self.value.is_below(lower.value) => Some((Side::Lower, lower)),
            (_, Some(upper)) if self.value.is_above(upper.value) => Some((Side::Upper, upper)),
            _ => None,
        }
    }
}

/// A bound that a tighter one has replaced, and that a backtrack puts back.
struct Replaced<W> {
    unknown: Unknown,
    side: Side,
    bound: Option<Bound<W>>,
}

pub struct Simplex<W> {
    columns: IndexVec<Unknown, Column<W>>,
    replaced: Vec<Replaced<W>>,
    /// The length of `replaced` at the start of each level.
    levels: Vec<usize>,
    /// The basic unknowns that may be out of bounds.
    suspects: BTreeSet<Unknown>,
    steps: usize,
}

impl<W: Copy> Simplex<W> {
    pub fn new() -> Self {
        Simplex {
            columns: IndexVec::new(),
            replaced: Vec::new(),
            levels: Vec::new(),
            suspects: BTreeSet::new(),
            steps: 0,
        }
    }

    /// Adds an unknown with no bounds, which has `value` until a bound moves it.
    pub fn add_unknown(&mut self, value: i128) -> Unknown {
        self.columns.push(Column { lower: None, upper: None, value: value.into(), row: None, users: Vec::new() })
    }

    /// Adds an unknown that is equal to a sum of others, each with a whole factor that is not zero.
    pub fn add_sum(&mut self, parts: &[(Unknown, i128)]) -> Result<Unknown, Overflow> {
        let mut row = Vec::new();
        let mut value = Fraction::ZERO;
        for &(part, factor) in parts {
            let itself = [Entry::once(part)];
            row = add_scaled(&row, factor.into(), self.row(part).unwrap_or(&itself))?;
            value = value.plus(self.value(part).times(factor.into())?)?;
        }
        self.steps += row.len() / steps::ROW_ENTRIES_PER_STEP;
        let sum = self.columns.next_idx();
        for entry in &row {
            self.columns[entry.unknown].users.push(sum);
        }
        Ok(self.columns.push(Column { lower: None, upper: None, value, row: Some(row), users: Vec::new() }))
    }

    /// After a `check` that succeeded, these values satisfy all bounds.
    pub fn value(&self, unknown: Unknown) -> Fraction {
        self.columns[unknown].value
    }

    /// The sum that `unknown` is equal to, if it is basic.
    pub fn row(&self, unknown: Unknown) -> Option<&[Entry]> {
        self.columns[unknown].row.as_deref()
    }

    /// Why `unknown` has its present bound on this side, if it has one.
    pub fn reason_for_bound(&self, unknown: Unknown, side: Side) -> Option<W> {
        self.columns[unknown].bound(side).map(|bound| bound.why)
    }

    /// Whether it has both bounds, and they are less than `width` apart.
    pub fn is_narrower_than(&self, unknown: Unknown, width: i128) -> bool {
        let Column { lower: Some(lower), upper: Some(upper), .. } = &self.columns[unknown] else { return false };
        upper.value.saturating_sub(lower.value) < width
    }

    /// Asserts a bound. It fails at once only if it crosses the opposite bound of its unknown; `check` finds the rest.
    pub fn assert(&mut self, Constraint { unknown, side, value }: Constraint, why: W) -> Result<(), Failure<W>> {
        let column = &mut self.columns[unknown];
        if let Some(opposite) = column.bound(side.opposite())
            && side.is_tighter(value, opposite.value)
        {
            let both = [why, opposite.why].map(|why| Weighted { why, coefficient: Fraction::ONE });
            return Err(Failure::Infeasible(both.into()));
        }
        let old = column.bound(side);
        if old.is_some_and(|old| !side.is_tighter(value, old.value)) {
            return Ok(());
        }
        column.set_bound(side, Some(Bound { value, why }));
        self.replaced.push(Replaced { unknown, side, bound: old });
        if column.row.is_some() {
            self.suspects.insert(unknown);
        } else if column.violated().is_some() {
            let change = Fraction::from(value).minus(column.value)?;
            self.shift(unknown, change)?;
        }
        Ok(())
    }

    /// Finds values that satisfy all bounds, or bounds that no values satisfy.
    pub fn check(&mut self) -> Result<(), Failure<W>> {
        let mut pivots = 0;
        while let Some(basic) = self.suspects.pop_first() {
            let Some((side, bound)) = self.columns[basic].violated() else { continue };
            let Some(row) = self.row(basic) else { continue };
            let mut movable = row.iter().filter(|entry| self.blocking_bound(entry, side).is_none());
            let entering = if pivots < config::simplex::PIVOTS_BEFORE_BLAND {
                // The pivot must rewrite each row that holds the unknown.
                movable.min_by_key(|entry| self.columns[entry.unknown].users.len())
            } else {
                movable.next()
            };
            let Some(&entering) = entering else {
                let conflict = self.conflict_in_row(row, side, bound)?;
                self.suspects.insert(basic);
                return Err(Failure::Infeasible(conflict));
            };
            let shortfall = Fraction::from(bound.value).minus(self.value(basic))?;
            self.shift(entering.unknown, shortfall.times(entering.factor.inverse()?)?)?;
            self.pivot(basic, entering)?;
            pivots += 1;
        }
        Ok(())
    }

    /// The sum of a row breaks its bound on the side `violated`. This is the bound, if any, that stops one entry of the
    /// row from moving the way that would help.
    fn blocking_bound(&self, entry: &Entry, violated: Side) -> Option<Bound<W>> {
        let side = if entry.factor.is_positive() { violated.opposite() } else { violated };
        let column = &self.columns[entry.unknown];
        column.bound(side).filter(|bound| column.value == bound.value.into())
    }

    /// The conflict of a row whose sum breaks `bound`, and whose entries are all blocked.
    fn conflict_in_row(&self, row: &[Entry], violated: Side, bound: Bound<W>) -> Result<Vec<Weighted<W>>, Overflow> {
        let mut conflict = vec![Weighted { why: bound.why, coefficient: Fraction::ONE }];
        for entry in row {
            if let Some(blocking) = self.blocking_bound(entry, violated) {
                conflict.push(Weighted { why: blocking.why, coefficient: entry.factor.magnitude()? });
            }
        }
        Ok(conflict)
    }

    /// The column of `unknown` in the tableau: each basic unknown whose row holds it, with the factor that it has
    /// there.
    fn occurrences(&mut self, unknown: Unknown) -> Vec<Entry> {
        let mut users = std::mem::take(&mut self.columns[unknown].users);
        users.sort_unstable();
        users.dedup();
        self.steps += users.len() / steps::COLUMN_ENTRIES_PER_STEP;
        let occurrence = |&user: &Unknown| Some(Entry { unknown: user, factor: factor_in(self.row(user)?, unknown)? });
        let found: Vec<Entry> = users.iter().filter_map(occurrence).collect();
        users.clear();
        users.extend(found.iter().map(|entry| entry.unknown));
        self.columns[unknown].users = users;
        found
    }

    /// Adds `change` to the value of an unknown that is not basic, and keeps the rows true.
    fn shift(&mut self, unknown: Unknown, change: Fraction) -> Result<(), Overflow> {
        self.columns[unknown].value = self.value(unknown).plus(change)?;
        for Entry { unknown: user, factor } in self.occurrences(unknown) {
            self.columns[user].value = self.value(user).plus(change.times(factor)?)?;
            self.suspects.insert(user);
        }
        Ok(())
    }

    /// Solves the row of `leaving` for its entry `entering`, whose unknown becomes basic in place of `leaving`.
    fn pivot(&mut self, leaving: Unknown, entering: Entry) -> Result<(), Overflow> {
        let row = self.columns[leaving].row.take().expect("the leaving unknown is basic");
        // `row - leaving` is zero. It is scaled so that the entering unknown has the factor -1, and so cancels in any
        // row to which it is added as many times as that row holds the unknown.
        let zero = add_scaled(&row, (-1).into(), &[Entry::once(leaving)])?;
        let mut zero = add_scaled(&[], entering.factor.inverse()?.negated()?, &zero)?;
        for Entry { unknown: user, factor } in self.occurrences(entering.unknown) {
            let old = self.columns[user].row.take().expect("a user is basic");
            let new = add_scaled(&old, factor, &zero)?;
            self.steps += new.len() / steps::ROW_ENTRIES_PER_STEP + 1;
            for entry in &zero {
                if factor_in(&old, entry.unknown).is_none() {
                    self.columns[entry.unknown].users.push(user);
                }
            }
            self.columns[user].row = Some(new);
        }
        zero.retain(|entry| entry.unknown != entering.unknown);
        for entry in &zero {
            self.columns[entry.unknown].users.push(entering.unknown);
        }
        self.columns[entering.unknown].row = Some(zero);
        self.columns[entering.unknown].users.clear();
        self.suspects.insert(entering.unknown);
        Ok(())
    }

    pub fn push_level(&mut self) {
        self.levels.push(self.replaced.len());
    }

    /// Takes back the bounds that were asserted above `level`, which is below the present one. The values stay.
    pub fn backtrack(&mut self, level: usize) {
        let kept = self.levels[level];
        self.levels.truncate(level);
        for Replaced { unknown, side, bound } in self.replaced.drain(kept..).rev() {
            self.columns[unknown].set_bound(side, bound);
        }
    }

    /// The steps that were taken since this was last called.
    pub fn take_steps(&mut self) -> usize {
        std::mem::take(&mut self.steps)
    }
}
