//! The linear and polynomial equations that hold in every row of a table.
//!
//! Each monomial has a vector of values, one for each row, and an equation is a linear dependency among those vectors.
//! The monomials are taken from the simplest on, and one that depends on the earlier ones gives an equation. Its
//! multiples are then left out, since their equations would follow. This is the algorithm of Buchberger and Möller.
//!
//! The arithmetic is modulo a large prime, so nothing overflows. Only an equation with small coefficients is kept.

use indexmap::IndexSet;
use scopecert_ir::{BinaryOp, ExprId, ExprKind};

use super::table::Column;
use crate::inference::formulas::Formulas;

const PRIME: u64 = (1 << 61) - 1;
const HIGHEST_DEGREE: usize = 6;
/// The most monomials in one search. It also needs so many rows for each, or any table would have equations.
const MOST_MONOMIALS: usize = 130;
const ROWS_PER_MONOMIAL: usize = 2;
const MOST_ROWS: usize = 400;
/// What an equation may have, if it is to be more than an accident of the table.
const LARGEST_DENOMINATOR: u64 = 60;
const LARGEST_COEFFICIENT: u64 = 1 << 40;
const LARGEST_NONLINEAR_COEFFICIENT: i128 = 1000;
const MOST_SUMMANDS: usize = 8;

/// The positions of its factors among the terms, in order and with repeats.
type Monomial = Vec<usize>;

/// Summands that add up to 0. The last is the leading one, and its coefficient is positive.
type Polynomial = Vec<(i128, Monomial)>;

fn times(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
}

/// By Fermat's little theorem it is `a` to the power `PRIME - 2`.
fn inverse(a: u64) -> u64 {
    let bits = (0..u64::BITS).rev().map(|bit| (PRIME - 2) >> bit & 1 == 1);
    bits.fold(1, |power, is_set| times(times(power, power), if is_set { a } else { 1 }))
}

/// Gaussian elimination, one vector at a time.
#[derive(Default)]
struct Echelon {
    monomials: Vec<Monomial>,
    /// Each is a vector of values, followed by the coefficients of the monomials that it is the sum of. It is 1 at its
    /// pivot, where the later ones are 0.
    vectors: Vec<(usize, Vec<u64>)>,
}

impl Echelon {
    /// Adds a monomial if it is independent of those so far. Otherwise the error has the equation, if that is plausible.
    fn add(&mut self, rows: &[Vec<u64>], monomial: Monomial) -> Result<(), Option<Polynomial>> {
        let value = |row: &Vec<u64>| monomial.iter().fold(1, |product, &factor| times(product, row[factor]));
        let mut vector: Vec<u64> = rows.iter().map(value).collect();
        vector.resize(rows.len() + self.monomials.len(), 0);
        vector.push(1);
        for (pivot, earlier) in &self.vectors {
            let factor = PRIME - vector[*pivot];
            for (entry, &other) in vector.iter_mut().zip(earlier) {
                *entry = (*entry + times(factor, other)) % PRIME;
            }
        }
        let Some(pivot) = vector[..rows.len()].iter().position(|&entry| entry != 0) else {
            let monomials = self.monomials.iter().cloned().chain([monomial]);
            return Err(with_small_coefficients(vector[rows.len()..].iter().copied().zip(monomials).collect()));
        };
        let scale = inverse(vector[pivot]);
        self.vectors.push((pivot, vector.into_iter().map(|entry| times(entry, scale)).collect()));
        self.monomials.push(monomial);
        Ok(())
    }
}

fn with_small_coefficients(mut summands: Vec<(u64, Monomial)>) -> Option<Polynomial> {
    summands.retain(|&(coefficient, _)| coefficient != 0);
    let small = |residue: u64| match residue {
        0..=LARGEST_COEFFICIENT => Some(i128::from(residue)),
        _ => (PRIME - residue <= LARGEST_COEFFICIENT).then(|| -i128::from(PRIME - residue)),
    };
    let scaled = |denominator| {
        summands
            .iter()
            .map(|(residue, monomial)| Some((small(times(*residue, denominator))?, monomial.clone())))
            .collect()
    };
    let polynomial: Polynomial = (1..=LARGEST_DENOMINATOR).find_map(scaled)?;
    let is_linear = polynomial.iter().all(|(_, monomial)| monomial.len() <= 1);
    let is_small = polynomial.iter().all(|(coefficient, _)| coefficient.abs() <= LARGEST_NONLINEAR_COEFFICIENT);
    (polynomial.len() <= MOST_SUMMANDS && (is_linear || is_small)).then_some(polynomial)
}

struct Search {
    /// The distinct rows in which every term is known.
    rows: Vec<Vec<u64>>,
    found: Vec<Polynomial>,
}

impl Search {
    /// Takes in the monomials of the `terms` up to a degree, as far as there are rows for them. Returns the terms that
    /// do not depend linearly on earlier ones.
    fn span(&mut self, echelon: &mut Echelon, terms: &[usize], degree: usize) -> Vec<usize> {
        let most = MOST_MONOMIALS.min(self.rows.len() / ROWS_PER_MONOMIAL);
        let mut layer = vec![Monomial::new()];
        for present in 0..=degree {
            if present > 1 && echelon.monomials.len() + layer.len() > most {
                break;
            }
            layer.retain(|monomial| {
                echelon.add(&self.rows, monomial.clone()).map_err(|one| self.found.extend(one)).is_ok()
            });
            layer = next_layer(&layer, terms);
        }
        echelon.monomials.iter().filter(|monomial| monomial.len() == 1).map(|monomial| monomial[0]).collect()
    }

    /// Finds each term that is a polynomial in the earlier ones, as `cube == k * k * k` is. Returns the others.
    fn solve(&mut self, terms: &[usize]) -> Vec<usize> {
        let mut free = Vec::new();
        for &term in terms {
            let mut echelon = Echelon::default();
            let known = self.found.len();
            self.span(&mut echelon, &free, HIGHEST_DEGREE);
            self.found.truncate(known);
            match echelon.add(&self.rows, vec![term]) {
                Err(Some(polynomial)) => self.found.push(polynomial),
                _ => free.push(term),
            }
        }
        free
    }
}

/// The monomials of the next degree, all of whose divisors are in `layer`.
fn next_layer(layer: &[Monomial], terms: &[usize]) -> Vec<Monomial> {
    let mut next = Vec::new();
    for &term in terms {
        for monomial in layer.iter().filter(|monomial| monomial.last().is_none_or(|&last| last <= term)) {
            let product = [&monomial[..], &[term]].concat();
            let without = |position: usize| [&product[..position], &product[position + 1..]].concat();
            if (0..monomial.len()).all(|position| layer.contains(&without(position))) {
                next.push(product);
            }
        }
    }
    next
}

/// The equations among `columns`. Each gives a later term by earlier ones, where it can.
pub fn equations(formulas: &mut Formulas, columns: &[&Column], is_nonlinear: bool) -> Vec<ExprId> {
    let residues = |row: usize| -> Option<Vec<u64>> {
        columns.iter().map(|column| Some(column.values[row]?.rem_euclid(PRIME.into()) as u64)).collect()
    };
    let count = columns.first().map_or(0, |column| column.values.len());
    let rows: IndexSet<Vec<u64>> = (0..count).filter_map(residues).collect();
    if rows.is_empty() {
        return Vec::new();
    }
    let stride = rows.len().div_ceil(MOST_ROWS);
    let mut search = Search { rows: rows.into_iter().step_by(stride).collect(), found: Vec::new() };
    let independent = search.span(&mut Echelon::default(), &Vec::from_iter(0..columns.len()), 1);
    if is_nonlinear {
        let free = search.solve(&independent);
        search.span(&mut Echelon::default(), &free, HIGHEST_DEGREE);
    }
    search.found.iter().map(|polynomial| equation(formulas, columns, polynomial)).collect()
}

/// The equations `done * rest == whole`, where the last two are applications, as in `r * Pow(b, e) == Pow(x, n)`. Their
/// values overflow so often that few rows have all the terms, which `equations` needs.
pub fn products(formulas: &mut Formulas, columns: &[Column]) -> Vec<ExprId> {
    let (applications, others): (Vec<&Column>, Vec<&Column>) =
        columns.iter().partition(|column| matches!(formulas.kind(column.term), ExprKind::Call { .. }));
    let mut found = Vec::new();
    for done in others {
        for (rest, whole) in applications.iter().flat_map(|rest| applications.iter().map(move |whole| (rest, whole))) {
            let holds = |row: usize| Some(done.values[row]?.checked_mul(rest.values[row]?)? == whole.values[row]?);
            if rest.values != whole.values && (0..done.values.len()).filter_map(holds).all(|holds| holds) {
                let product = formulas.operation(BinaryOp::Multiply, done.term, rest.term);
                found.push(formulas.relation(BinaryOp::Equal, product, whole.term));
            }
        }
    }
    found
}

/// The summands with a positive coefficient are on the left, and the others on the right.
fn equation(formulas: &mut Formulas, columns: &[&Column], polynomial: &Polynomial) -> ExprId {
    let [left, right] = [1, -1].map(|sign: i128| {
        let mut summands = Vec::new();
        for (coefficient, monomial) in polynomial.iter().rev().filter(|(coefficient, _)| coefficient.signum() == sign) {
            let number = (coefficient.abs() != 1 || monomial.is_empty()).then(|| formulas.int(coefficient.abs()));
            let factors = number.into_iter().chain(monomial.iter().map(|&factor| columns[factor].term));
            summands.extend(factors.reduce(|product, factor| formulas.operation(BinaryOp::Multiply, product, factor)));
        }
        let sum = summands.into_iter().reduce(|sum, summand| formulas.operation(BinaryOp::Add, sum, summand));
        sum.unwrap_or_else(|| formulas.int(0))
    });
    formulas.relation(BinaryOp::Equal, left, right)
}
