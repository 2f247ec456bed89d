//! The guesses at the invariants of one loop: what holds in every row of its table, or in every row that meets a guard.

use indexmap::{IndexMap, IndexSet};
use scopecert_ir::{BinaryOp, ExprId, ExprKind, TypeId};

use super::bounds::{Bounds, congruence};
use super::collections::Collections;
use super::equations::{equations, products};
use super::ranges::Range;
use super::table::{Column, Table};
use super::vocabulary::Vocabulary;
use crate::inference::counters::indices;
use crate::inference::formulas::Formulas;
use crate::inference::site::Site;

/// The most guesses of one rank for one loop.
const MOST_GUESSES_PER_RANK: usize = 120;
/// The most integer terms that are compared in pairs.
const MOST_COMPARED_TERMS: usize = 12;

/// A goal is first tried with the guesses of the lowest rank. Those are the cheapest for a search, and the plainest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// Bounds and linear equations among variables, and which sets a pointer is in.
    Plain,
    /// What has a quantifier, a function or a product.
    Structural,
    /// Implications, and the less likely bounds.
    Conditional,
    /// Bounds and equations under a guard.
    Remote,
}

impl Rank {
    pub const ALL: [Rank; 4] = [Rank::Plain, Rank::Structural, Rank::Conditional, Rank::Remote];
}

#[derive(Clone, Copy)]
pub struct Guess {
    pub formula: ExprId,
    pub rank: Rank,
}

struct Guesser<'s> {
    site: &'s Site<'s>,
    formulas: &'s mut Formulas,
    vocabulary: &'s Vocabulary,
    table: &'s Table,
}

/// Formulas that hold in some rows.
type Found = IndexMap<ExprId, Rank>;

fn add(found: &mut Found, rank: Rank, formulas: impl IntoIterator<Item = ExprId>) {
    for formula in formulas {
        found.entry(formula).or_insert(rank);
    }
}

/// In order of rank.
pub fn invariants(site: &Site, formulas: &mut Formulas, vocabulary: &Vocabulary, table: &Table) -> Vec<Guess> {
    let mut guesser = Guesser { site, formulas, vocabulary, table };
    let rows = table.all_rows();
    let mut found = guesser.holding_in(&rows, vocabulary.is_nonlinear);
    add(&mut found, Rank::Structural, guesser.widest_ranges(&rows));
    // What holds without its restriction needs none.
    let holds = |formula: &ExprId| table.holds(*formula, &rows);
    let is_needed = |whole: &ExprId| !(vocabulary.formulas.contains(whole) && holds(whole));
    let restricted = vocabulary.restricted.iter().filter(|(formula, whole)| holds(formula) && is_needed(whole));
    add(&mut found, Rank::Structural, restricted.map(|(&formula, _)| formula));
    let always = found.clone();
    let mut seen = IndexSet::from([rows]);
    for &guard in &vocabulary.guards {
        let rows = table.rows_unless_false(guard);
        guesser.add_implications(&mut found, &always, guard, &rows, seen.insert(rows.clone()));
    }

    found.retain(|&formula, _| site.varies(formulas, formula));
    let of_rank = |rank| {
        let ranked = found.iter().filter(move |&(_, &other)| other == rank).take(MOST_GUESSES_PER_RANK);
        ranked.map(move |(&formula, _)| Guess { formula, rank })
    };
    Rank::ALL.into_iter().flat_map(of_rank).collect()
}

impl Guesser<'_> {
    fn holding_in(&mut self, rows: &[usize], is_nonlinear: bool) -> Found {
        let mut found = Found::new();
        self.add_arithmetic(&mut found, rows, is_nonlinear);
        self.add_collections(&mut found, rows);
        let holding = |formulas: &IndexSet<ExprId>| -> Vec<ExprId> {
            formulas.iter().copied().filter(|&formula| self.table.holds(formula, rows)).collect()
        };
        add(&mut found, Rank::Plain, holding(&self.vocabulary.atoms));
        add(&mut found, Rank::Structural, holding(&self.vocabulary.formulas));
        // An application of a predicate says what its body does, and is shorter.
        for formula in Vec::from_iter(found.keys().copied()) {
            if let ExprKind::Call { function, arguments } = self.formulas.kind(formula) {
                found.shift_remove(&self.formulas.unfolded(function, &arguments));
            }
        }
        found
    }

    /// The terms that pass `test`. Those that the loop cannot change come first, so that the others are given by them.
    fn terms(&self, test: impl Fn(TypeId) -> bool) -> Vec<ExprId> {
        let mut terms: Vec<ExprId> = self.vocabulary.terms.iter().copied().collect();
        terms.retain(|&term| test(self.formulas.ty(term)));
        terms.sort_by_key(|&term| self.site.varies(self.formulas, term));
        terms
    }

    fn is_variable(&self, term: ExprId) -> bool {
        self.site.variables.contains(&term) || self.site.inputs.contains(&term)
    }

    /// Whether one term is a counter, and the other an element of an array. An order between those is mostly chance.
    fn is_index_and_content(&self, one: ExprId, other: ExprId) -> bool {
        let is_content = |term| !self.is_variable(term) && !matches!(self.formulas.kind(term), ExprKind::Binary(..));
        let is_element = |term| is_content(term) && !indices(self.formulas, term).is_empty();
        let counters = &self.site.counters;
        (counters.contains(&one) && is_element(other)) || (counters.contains(&other) && is_element(one))
    }

    fn rank_of(&self, formula: ExprId) -> Rank {
        let is_product = |left: ExprId| !matches!(self.formulas.kind(left), ExprKind::Int(_));
        let is_costly = self.formulas.has(formula, |kind| match *kind {
            ExprKind::Binary(BinaryOp::Multiply, left, _) => is_product(left),
            _ => matches!(kind, ExprKind::Call { .. } | ExprKind::Slice { .. }),
        });
        if is_costly { Rank::Structural } else { Rank::Plain }
    }

    fn add_arithmetic(&mut self, found: &mut Found, rows: &[usize], is_nonlinear: bool) {
        let terms = self.terms(|ty| ty == TypeId::INT);
        let columns: Vec<Column> = terms.into_iter().filter_map(|term| self.table.integers(term, rows)).collect();
        for equation in equations(self.formulas, &Vec::from_iter(&columns), is_nonlinear) {
            add(found, self.rank_of(equation), [equation]);
        }

        if is_nonlinear {
            add(found, Rank::Structural, products(self.formulas, &columns));
        }

        let is_applied = |term| self.formulas.has(term, |kind| matches!(kind, ExprKind::Call { .. }));
        let mut compared: Vec<&Column> = columns.iter().collect();
        compared.retain(|column| !is_applied(column.term) || !self.site.varies(self.formulas, column.term));
        compared.sort_by_key(|column| (!self.site.changed.contains(&column.term), !self.is_variable(column.term)));
        compared.truncate(MOST_COMPARED_TERMS);
        let bounds = Bounds::new(self.table, rows, &self.vocabulary.numbers);
        for (position, &x) in compared.iter().enumerate() {
            if !self.site.varies(self.formulas, x.term) {
                continue;
            }
            let is_plain = self.is_variable(x.term) || matches!(self.formulas.kind(x.term), ExprKind::Binary(..));
            if is_plain {
                add(found, Rank::Plain, bounds.of_term(self.formulas, x));
                add(found, Rank::Structural, congruence(self.formulas, x.term, &x.values));
            }
            for (other, &y) in compared.iter().enumerate() {
                if (other <= position && self.site.varies(self.formulas, y.term))
                    || self.is_index_and_content(x.term, y.term)
                {
                    continue;
                }
                let rank = if is_plain && self.is_variable(y.term) { Rank::Plain } else { Rank::Structural };
                // A difference that never changes has an equation, which says it better.
                let differences = x.combined(-1, y);
                if differences.iter().all(|difference| *difference == differences[0]) {
                    add(found, Rank::Conditional, bounds.of_difference(self.formulas, x, y));
                    continue;
                }
                add(found, rank, bounds.of_difference(self.formulas, x, y));
                if rank == Rank::Plain {
                    add(found, Rank::Conditional, bounds.of_sum(self.formulas, x, y));
                    let difference = self.formulas.difference(x.term, y.term);
                    add(found, Rank::Conditional, congruence(self.formulas, difference, &differences));
                }
            }
        }
    }

    fn add_collections(&mut self, found: &mut Found, rows: &[usize]) {
        let terms = self.terms(|ty| ty != TypeId::INT);
        let mut elements = self.terms(|ty| ty == TypeId::INT);
        elements.retain(|&term| !self.is_variable(term) && self.rank_of(term) == Rank::Plain);
        let collections = Collections::new(self.formulas, self.table, rows, &terms);
        add(found, Rank::Plain, collections.memberships(self.formulas, &self.site.variables));
        for &equality in &collections.equalities {
            add(found, self.rank_of(equality), [equality]);
        }
        add(found, Rank::Structural, collections.splits(self.formulas, self.table, rows, &elements));
        add(found, Rank::Structural, collections.inclusions(self.formulas));
        add(found, Rank::Structural, collections.definedness(self.formulas));
    }

    /// The ranges that hold, without those that are always empty or always within another of the same property.
    fn widest_ranges(&self, rows: &[usize]) -> Vec<ExprId> {
        let extent = |range: &Range| -> Option<Vec<(i128, i128)>> {
            let (low, high) = (self.table.integers(range.low, rows)?, self.table.integers(range.high, rows)?);
            Some(low.values.into_iter().zip(high.values).map(|(low, high)| low.zip(high).unwrap_or((0, 0))).collect())
        };
        let holding = self.vocabulary.ranges.iter().filter(|range| self.table.holds(range.formula, rows));
        let holding: Vec<_> = holding.filter_map(|range| Some((range, extent(range)?))).collect();
        let is_within = |inner: &[(i128, i128)], outer: &[(i128, i128)]| {
            inner
                .iter()
                .zip(outer)
                .all(|(inner, outer)| inner.0 >= inner.1 || (outer.0 <= inner.0 && inner.1 <= outer.1))
        };
        let mut widest = Vec::new();
        for (position, (range, extent)) in holding.iter().enumerate() {
            let is_covered = holding.iter().enumerate().any(|(other_position, (other, wider))| {
                other.property == range.property
                    && is_within(extent, wider)
                    && (other_position < position || !is_within(wider, extent))
            });
            if !is_covered && extent.iter().any(|(low, high)| low + 1 < *high) {
                widest.push(range.formula);
            }
        }
        widest
    }

    /// `guard ==> A` for each `A` that holds in the guard's `rows`, and not `always`. If an earlier guard had the same
    /// rows, so that this one is not `new`, only the formulas of the vocabulary are tried.
    fn add_implications(&mut self, found: &mut Found, always: &Found, guard: ExprId, rows: &[usize], is_new: bool) {
        let vocabulary = self.vocabulary;
        let is_exit = vocabulary.guards.first() == Some(&guard);
        let mut conclusions = if is_new && !rows.is_empty() { self.holding_in(rows, false) } else { Found::new() };
        add(
            &mut conclusions,
            Rank::Plain,
            vocabulary.atoms.iter().copied().filter(|&atom| self.table.holds(atom, rows)),
        );
        // A guard that no run has met implies anything. The end of a long loop is still worth a try.
        if rows.is_empty() && !is_exit {
            return;
        }
        let is_about_nil = self.formulas.has(guard, |kind| *kind == ExprKind::Nil);
        for (conclusion, rank) in conclusions {
            let is_stated = vocabulary.atoms.contains(&conclusion) || vocabulary.formulas.contains(&conclusion);
            let is_known = always.contains_key(&conclusion) && !(is_exit && vocabulary.atoms.contains(&conclusion));
            if is_known || conclusion == guard || (!is_stated && !self.site.varies(self.formulas, conclusion)) {
                continue;
            }
            let is_membership = matches!(self.formulas.kind(conclusion), ExprKind::Binary(BinaryOp::In, ..));
            let rank = match rank {
                Rank::Plain if is_about_nil && is_membership => Rank::Plain,
                _ if is_stated => Rank::Conditional,
                Rank::Plain => Rank::Remote,
                Rank::Structural if is_about_nil && !is_exit && self.rank_of(conclusion) == Rank::Plain => {
                    Rank::Conditional
                }
                Rank::Structural if is_about_nil && !is_exit => Rank::Remote,
                _ => continue,
            };
            add(found, rank, [self.formulas.relation(BinaryOp::Implies, guard, conclusion)]);
        }
    }
}
