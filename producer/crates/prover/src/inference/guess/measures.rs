//! The guesses at the measure of one loop: what falls in every round of its table, from at least 0.

use rustc_hash::FxHashSet;
use scopecert_ir::{BinaryOp, ExprId, ExprKind, TypeId, UnaryOp};

use super::table::{Column, Table};
use super::terms::holds_pointers;
use super::vocabulary::Vocabulary;
use crate::inference::formulas::Formulas;
use crate::inference::site::Site;

const MOST_MEASURES: usize = 6;
/// The most quantities that are combined in pairs.
const MOST_COMBINED: usize = 16;

/// An integer, with its values before and after each round.
struct Quantity {
    term: ExprId,
    rounds: Vec<(i128, i128)>,
}

impl Quantity {
    fn new(term: ExprId, before: &[Option<i128>], after: &[Option<i128>]) -> Self {
        // A round with an unknown value counts as one in which all is well.
        let rounds = before.iter().zip(after).map(|(before, after)| before.zip(*after).unwrap_or((1, 0)));
        Quantity { term, rounds: rounds.collect() }
    }

    fn falls_in(&self, round: usize) -> bool {
        let (before, after) = self.rounds[round];
        0 <= before && after < before
    }

    fn never_rises(&self) -> bool {
        self.rounds.iter().all(|&(before, after)| 0 <= before && after <= before)
    }
}

/// The likeliest first. Each is a list of integers, of which a program may have only one.
pub fn measures(site: &Site, formulas: &mut Formulas, vocabulary: &Vocabulary, table: &Table) -> Vec<Vec<ExprId>> {
    let before = table.rows_before_a_round();
    let quantities = quantities(site, formulas, vocabulary, table, &before);
    let all_rounds = |test: &dyn Fn(usize) -> bool| (0..before.len()).all(test);
    let falling = quantities.iter().filter(|one| all_rounds(&|round| one.falls_in(round)));
    let mut found: Vec<Vec<ExprId>> = falling.map(|one| vec![one.term]).collect();
    if before.is_empty() {
        found.extend(site.gaps.iter().map(|&gap| vec![gap]));
    }

    let sometimes = |one: &&Quantity| {
        (0..before.len()).any(|round| one.falls_in(round)) && !all_rounds(&|round| one.falls_in(round))
    };
    let partial: Vec<&Quantity> = quantities.iter().filter(sometimes).take(MOST_COMBINED).collect();
    let mut lists = Vec::new();
    for (position, first) in partial.iter().enumerate().filter(|(_, first)| first.never_rises()) {
        for (other, second) in partial.iter().enumerate() {
            if !all_rounds(&|round| first.falls_in(round) || second.falls_in(round)) {
                continue;
            }
            if !second.never_rises() {
                lists.push(vec![first.term, second.term]);
            } else if position < other {
                found.push(vec![formulas.operation(BinaryOp::Add, first.term, second.term)]);
            }
        }
    }
    if site.reading.claim.procedure().is_some() {
        found.extend(lists);
    }
    found.truncate(MOST_MEASURES);
    found
}

/// The gaps, the sizes of the collections, the integer terms, and the differences of those.
fn quantities(
    site: &Site,
    formulas: &mut Formulas,
    vocabulary: &Vocabulary,
    table: &Table,
    before: &[usize],
) -> Vec<Quantity> {
    let after: Vec<usize> = before.iter().map(|row| row + 1).collect();
    let both =
        |term| -> Option<(Column, Column)> { Some((table.integers(term, before)?, table.integers(term, &after)?)) };
    let alone = |(before, after): &(Column, Column)| Quantity::new(before.term, &before.values, &after.values);
    let mut found: Vec<Quantity> = site.gaps.iter().filter_map(|&gap| both(gap)).map(|one| alone(&one)).collect();

    for &set in &vocabulary.terms {
        let sizes = |rows| -> Option<Vec<Option<i128>>> {
            Some(table.defined(set, rows)?.into_iter().map(|value| Some(value?.size() as i128)).collect())
        };
        if holds_pointers(formulas, set)
            && let (Some(before), Some(after)) = (sizes(before), sizes(&after))
        {
            found.push(Quantity::new(formulas.node(ExprKind::Unary(UnaryOp::Card, set), TypeId::INT), &before, &after));
        }
    }

    let integers: Vec<(Column, Column)> = vocabulary.terms.iter().filter_map(|&term| both(term)).collect();
    found.extend(integers.iter().map(alone));
    for high in &integers {
        for low in integers.iter().filter(|low| site.changed.contains(&low.0.term) && low.0.term != high.0.term) {
            let term = formulas.difference(high.0.term, low.0.term);
            found.push(Quantity::new(term, &high.0.combined(-1, &low.0), &high.1.combined(-1, &low.1)));
        }
    }
    let mut seen = FxHashSet::default();
    found.retain(|quantity| seen.insert(quantity.term));
    found
}
