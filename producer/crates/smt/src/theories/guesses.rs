//! Offers the instances of a quantifier at [guessed values](crate::triggers::Guesses).
//!
//! A guess costs more than the term that suggested it is old, and the terms of its instance are as old as that cost. So
//! `a[j] <= a[j + 1]` leads from `a[k]` to `a[k - 1]` and on to `a[k - 2]`, but only as far as the search is deep.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::linear::Linear;
use scopecert_logic::view::View;

use crate::config::{cost, limit};
use crate::core::Core;
use crate::literal::NodeId;
use crate::matching::{Graph, Matcher};
use crate::triggers::{Guesses, Head, Solved, Sources};

/// A value for each of the first variables of a quantifier.
#[derive(Clone, Default)]
pub struct Guess {
    pub values: Vec<NodeId>,
    /// The latest generation among the terms that suggested them.
    generation: u32,
    /// What it costs that they are no plain matches.
    weight: u32,
}

impl Guess {
    pub fn cost(&self) -> u32 {
        self.generation + cost::QUANTIFIER + self.weight.max(cost::GUESS)
    }

    fn followed_by(&self, next: &Guess) -> Guess {
        Guess {
            values: [&self.values[..], &next.values].concat(),
            generation: self.generation.max(next.generation),
            weight: self.weight + next.weight,
        }
    }
}

/// Guesses values for one quantifier.
pub struct Guesser<'a> {
    pub matcher: &'a mut Matcher<Head>,
    /// Whether a witness is wanted. Any value of the right type is then worth a try.
    pub is_existential: bool,
    /// Whether the search makes as few instances as it can, and so does without such values if it has others.
    pub is_sparing: bool,
}

impl Guesser<'_> {
    /// The cheapest guesses for all the variables, whose types are `sorts`.
    pub fn guess(&mut self, core: &mut Core, guesses: &Guesses, sorts: &[Term]) -> Vec<Guess> {
        let mut found = vec![Guess::default()];
        for (sources, &sort) in guesses.sources.iter().zip(sorts) {
            let values = self.values(core, sources, sort);
            found = found.iter().flat_map(|first| values.iter().map(|next| first.followed_by(next))).collect();
            core.charged.matching += found.len();
            found.sort_by_key(Guess::cost);
            found.truncate(limit::GUESSES);
        }
        found
    }

    /// The values for one variable, one of each class.
    fn values(&mut self, core: &mut Core, sources: &Sources, sort: Term) -> Vec<Guess> {
        let mut found = Vec::new();
        for solved in &sources.solved {
            self.add_solutions(core, solved, &mut found);
        }
        for &value in &sources.named {
            found.push(single(core, value, 0, cost::GUESS));
        }
        if (self.is_existential && !self.is_sparing) || sources.solved.is_empty() {
            let at_hand: Vec<Term> = core.values_of_sort(sort).into_iter().map(|node| core.term(node)).collect();
            for value in [at_hand, plainest_values(core, sort)].concat() {
                found.push(single(core, value, 0, cost::GUESS_BLINDLY));
            }
        }
        if sources.is_argument {
            // That `Count(n, v)` is kept for every `v` says something of an element only at that element.
            for element in stated_elements(core, sort) {
                found.push(single(core, element, 0, cost::GUESS_BLINDLY));
            }
        }
        found.sort_by_key(|guess| (core.root(guess.values[0]), guess.generation + guess.weight));
        found.dedup_by_key(|guess| core.root(guess.values[0]));
        found
    }

    fn add_solutions(&mut self, core: &mut Core, solved: &Solved, found: &mut Vec<Guess>) {
        let sorts = [core.ty(solved.hole)];
        for matched in self.matcher.matches(core, std::slice::from_ref(&solved.pattern), &sorts) {
            let Some(key) = matched.binding[0] else { continue };
            // In each case of a search some addresses are equal, and a chain of guesses would start afresh at each.
            let generation = if self.is_sparing {
                core.generation_of(matched.newest)
            } else {
                core.class_generation(matched.newest)
            };
            if solved.is_plain {
                found.push(Guess { values: vec![key], generation, weight: 0 });
                // A loop that knows `Sum(i)` and returns after one more element has found the witness `i + 1`.
                if self.is_existential && generation == 0 && core.type_of(key) == Term::INT {
                    let one = core.number(1);
                    let next = core.node(Op::Add, &[core.term(key), one]);
                    found.push(single(core, next, generation + 1, cost::GUESS_BLINDLY));
                }
                continue;
            }
            let mut value = core.substituted(solved.value, &[(solved.hole, core.term(key))]);
            if core.ty(value) == Term::INT {
                // From `a[i + 1]` this makes `i`, and not a new term `i + 1 - 1`.
                value = Linear::of(core.terms(), value).term(core.terms_mut());
            }
            found.push(single(core, value, generation, cost::GUESS));
        }
    }
}

fn single(core: &mut Core, value: Term, generation: u32, weight: u32) -> Guess {
    let outer_generation = core.set_generation(generation);
    let node = core.attach(value);
    core.set_generation(outer_generation);
    Guess { values: vec![node], generation, weight }
}

/// What the problem itself reads from arrays and rows, as far as that has the type `ty`.
fn stated_elements(core: &Core, ty: Term) -> Vec<Term> {
    let stated =
        core.relevancy().relevant().iter().filter(|&&node| core.generation_of(node) == 0 && core.type_of(node) == ty);
    let is_element = |&value: &Term| {
        let read = core.terms().inside(Op::Widen, value).unwrap_or(value);
        matches!(core.view(read), View::Load { address, .. } if matches!(core.op(address), Op::Element | Op::Shift))
    };
    stated.map(|&node| core.term(node)).filter(is_element).collect()
}

/// The values of a type that need no term to suggest them.
fn plainest_values(core: &mut Core, ty: Term) -> Vec<Term> {
    match core.op(ty) {
        Op::IntType => vec![core.number(0)],
        Op::BoolType => vec![Term::TRUE, Term::FALSE],
        Op::PointerType | Op::AnyPointerType => vec![core.node(Op::Nil, &[ty])],
        Op::SetType | Op::MapType | Op::SeqType => vec![core.node(Op::Empty, &[ty])],
        _ => Vec::new(),
    }
}
