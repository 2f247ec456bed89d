//! The general simplex method of Dutertre and de Moura, with whole bounds. Overflow gives `None`.

use std::collections::BTreeSet;

use scopecert_base::meter;

use super::fraction::Fraction;

pub type Unknown = usize;

/// In order of unknown, with no zero.
pub type Row = Vec<(Unknown, Fraction)>;

#[derive(Clone, Copy)]
pub struct Bound<Why> {
    pub value: i128,
    pub why: Why,
}

/// Bounds that cannot all hold, each with its Farkas coefficient.
pub type Conflict<Why> = Vec<(Why, Fraction)>;

struct Column<Why> {
    /// The lower bound and the upper one.
    bounds: [Option<Bound<Why>>; 2],
    value: Fraction,
    /// A basic unknown is this sum of others.
    row: Option<Row>,
    /// The basic unknowns whose rows may hold this one.
    users: Vec<Unknown>,
}

pub struct Simplex<Why> {
    columns: Vec<Column<Why>>,
    replaced: Vec<(Unknown, bool, Option<Bound<Why>>)>,
    /// Basic unknowns that may be out of bounds.
    suspects: BTreeSet<Unknown>,
    pub work: usize,
}

/// After this many pivots in one check, Bland's rule makes sure that it ends.
const FREE_PIVOTS: usize = 2000;

impl<Why> Default for Simplex<Why> {
    fn default() -> Self {
        Simplex { columns: Vec::new(), replaced: Vec::new(), suspects: BTreeSet::new(), work: 0 }
    }
}

fn coefficient(row: &Row, unknown: Unknown) -> Option<Fraction> {
    row.binary_search_by_key(&unknown, |entry| entry.0).ok().map(|position| row[position].1)
}

/// `left + factor × right`.
fn add_scaled(left: &Row, factor: Fraction, right: &Row) -> Option<Row> {
    meter::spend(left.len() + 8 * right.len());
    let (mut sum, mut rest) = (Row::with_capacity(left.len() + right.len()), left.iter().copied().peekable());
    for &(unknown, value) in right {
        sum.extend(std::iter::from_fn(|| rest.next_if(|entry| entry.0 < unknown)));
        let own = rest.next_if(|entry| entry.0 == unknown).map_or(Fraction::ZERO, |entry| entry.1);
        let total = own.plus(value.times(factor)?)?;
        sum.extend((total != Fraction::ZERO).then_some((unknown, total)));
    }
    sum.extend(rest);
    Some(sum)
}

impl<Why: Copy> Simplex<Why> {
    pub fn unknown(&mut self, value: i128) -> Unknown {
        self.columns.push(Column { bounds: [None; 2], value: value.into(), row: None, users: Vec::new() });
        self.columns.len() - 1
    }

    /// A new unknown that equals a sum of others.
    pub fn sum(&mut self, parts: &[(Unknown, i128)]) -> Option<Unknown> {
        let (mut row, mut value) = (Row::new(), Fraction::ZERO);
        for &(part, factor) in parts {
            let itself = vec![(part, 1.into())];
            row = add_scaled(&row, factor.into(), self.columns[part].row.as_ref().unwrap_or(&itself))?;
            value = value.plus(self.columns[part].value.times(factor.into())?)?;
        }
        let sum = self.unknown(0);
        self.work += row.len() / 8;
        row.iter().for_each(|&(part, _)| self.columns[part].users.push(sum));
        (self.columns[sum].row, self.columns[sum].value) = (Some(row), value);
        Some(sum)
    }

    pub fn value(&self, unknown: Unknown) -> Fraction {
        self.columns[unknown].value
    }

    pub fn row(&self, unknown: Unknown) -> Option<&Row> {
        self.columns[unknown].row.as_ref()
    }

    pub fn is_boxed(&self, unknown: Unknown) -> bool {
        self.columns[unknown].bounds.iter().all(Option::is_some)
    }

    pub fn mark(&self) -> usize {
        self.replaced.len()
    }

    pub fn backtrack(&mut self, mark: usize) {
        for (unknown, upper, bound) in self.replaced.drain(mark..).rev() {
            self.columns[unknown].bounds[usize::from(upper)] = bound;
        }
    }

    /// Tightens a bound. Returns a conflict if it crosses the other.
    pub fn bound(&mut self, unknown: Unknown, upper: bool, bound: Bound<Why>) -> Option<Result<(), Conflict<Why>>> {
        let column = &mut self.columns[unknown];
        let is_beyond = |a: i128, b: i128| if upper { a < b } else { a > b };
        if let Some(other) = column.bounds[usize::from(!upper)].filter(|other| is_beyond(bound.value, other.value)) {
            return Some(Err(vec![(bound.why, 1.into()), (other.why, 1.into())]));
        }
        if column.bounds[usize::from(upper)].is_none_or(|old| is_beyond(bound.value, old.value)) {
            self.replaced.push((unknown, upper, column.bounds[usize::from(upper)].replace(bound)));
            if column.row.is_some() {
                self.suspects.insert(unknown);
            } else if self.violated(unknown).is_some() {
                self.shift(unknown, Fraction::from(bound.value).minus(self.value(unknown))?)?;
            }
        }
        Some(Ok(()))
    }

    /// Whether the bound that the value breaks is the upper one, and that bound.
    fn violated(&self, unknown: Unknown) -> Option<(bool, Bound<Why>)> {
        let Column { bounds: [lower, upper], value, .. } = &self.columns[unknown];
        let low = lower.filter(|bound| value.is_below(bound.value)).map(|bound| (false, bound));
        low.or(upper.filter(|bound| value.is_above(bound.value)).map(|bound| (true, bound)))
    }

    /// The basic unknowns whose rows hold `unknown`, with its coefficient in each.
    fn users(&mut self, unknown: Unknown) -> Vec<(Unknown, Fraction)> {
        let mut users = std::mem::take(&mut self.columns[unknown].users);
        users.sort_unstable();
        users.dedup();
        self.work += users.len() / 4;
        let found: Vec<_> =
            users.iter().filter_map(|&user| Some((user, coefficient(self.row(user)?, unknown)?))).collect();
        self.columns[unknown].users = found.iter().map(|entry| entry.0).collect();
        found
    }

    fn shift(&mut self, unknown: Unknown, change: Fraction) -> Option<()> {
        self.columns[unknown].value = self.value(unknown).plus(change)?;
        for (user, factor) in self.users(unknown) {
            self.columns[user].value = self.value(user).plus(change.times(factor)?)?;
            self.suspects.insert(user);
        }
        Some(())
    }

    pub fn check(&mut self) -> Option<Result<(), Conflict<Why>>> {
        let mut pivots = 0;
        while let Some(basic) = self.suspects.pop_first() {
            let Some(((too_high, bound), row)) = self.violated(basic).zip(self.row(basic)) else { continue };
            // The bound that stops each unknown of the row from moving the way that would help.
            let limit = |&(unknown, factor): &(Unknown, Fraction)| {
                let column = &self.columns[unknown];
                column.bounds[usize::from(too_high != (factor.numerator > 0))]
                    .filter(|b| column.value == b.value.into())
            };
            let free = row.iter().filter(|entry| limit(entry).is_none());
            let cost =
                |entry: &&(Unknown, Fraction)| if pivots < FREE_PIVOTS { self.columns[entry.0].users.len() } else { 0 };
            let Some(&(entering, factor)) = free.min_by_key(cost) else {
                let magnitude = |factor: Fraction| Fraction { numerator: factor.numerator.abs(), ..factor };
                let mut conflict = vec![(bound.why, 1.into())];
                conflict.extend(row.iter().filter_map(|entry| Some((limit(entry)?.why, magnitude(entry.1)))));
                self.suspects.insert(basic);
                return Some(Err(conflict));
            };
            self.shift(entering, Fraction::from(bound.value).minus(self.value(basic))?.times(factor.inverse()?)?)?;
            self.pivot(basic, entering, factor)?;
            pivots += 1;
        }
        Some(Ok(()))
    }

    fn pivot(&mut self, leaving: Unknown, entering: Unknown, factor: Fraction) -> Option<()> {
        // A sum that is zero, scaled so that adding it to a row takes `entering` out.
        let row = add_scaled(&self.columns[leaving].row.take()?, (-1).into(), &vec![(leaving, 1.into())])?;
        let mut zero = add_scaled(&Row::new(), factor.inverse()?.negated()?, &row)?;
        for (user, factor) in self.users(entering) {
            let changed = add_scaled(self.row(user)?, factor, &zero)?;
            self.work += changed.len() / 8 + 1;
            for &(unknown, _) in &zero {
                if coefficient(self.row(user)?, unknown).is_none() {
                    self.columns[unknown].users.push(user);
                }
            }
            self.columns[user].row = Some(changed);
        }
        zero.retain(|entry| entry.0 != entering);
        zero.iter().for_each(|&(unknown, _)| self.columns[unknown].users.push(entering));
        (self.columns[entering].row, self.columns[entering].users) = (Some(zero), Vec::new());
        self.suspects.insert(entering);
        Some(())
    }
}
