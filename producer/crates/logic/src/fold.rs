//! Folds: the functions that go along an array or a row by an integer index, their *counter*.
//!
//! ```text
//! Sum(a, i, n) = i >= n ? 0 : a[i] + Sum(a, i + 1, n)
//! Count(n, v)  = n <= 0 ? 0 : Count(n - 1, v) + (a[n - 1] == v ? 1 : 0)
//! ```
//!
//! `Sum` counts up to the *limit* `n`, and `Count` down to the limit 0. What the body does for one value of the counter
//! is a *turn*. Nothing here is trusted: it suggests [lemmas](crate::derived_lemma::FoldFact), which are then proved.

mod body;
mod join;
pub mod over_slice;

use scopecert_kernel::internals::{Op, Term, Terms};

use self::body::Body;
pub use self::join::Join;
use self::join::extremes;
use crate::build::Build;
use crate::guards::Guard;
use crate::linear::{Linear, shifted};
use crate::variables::placeholder;

pub struct Fold {
    /// The position of the counter among the parameters.
    pub position: usize,
    pub counter: Term,
    /// 1 if it counts up, and -1 if it counts down.
    pub direction: i64,
    /// The most that one recursive call moves the counter.
    pub stride: i64,
    /// The first value of the counter at which there is no recursive call.
    pub limit: Term,
    /// Whether it stops at the limit alone, as with `i == n`, and not beyond it too.
    pub must_meet_limit: bool,
    /// The position of the parameter that is the limit, but for a constant.
    pub limit_position: Option<usize>,
    /// The first index that it reads at, such as `n - 1`. It is the counter plus what does not change.
    index: Term,
    /// What else must hold of the counter for any recursive call.
    conditions: Vec<Term>,
    /// The reads of memory in a turn. There are none if one depends on an accumulator or on a recursive call.
    pub reads: Option<Vec<Part>>,
    /// The terms of a turn that may be undefined, as far as they depend on neither.
    pub partial: Vec<Part>,
    /// How it joins its turns, if that is recognised, and what one turn gives.
    pub join: Option<(Join, Term)>,
    /// The position of the other parameter that changes, if there is just one.
    pub accumulator: Option<usize>,
    /// Whether it is a sum to which each turn adds 0 or 1.
    pub is_count: bool,
}

/// A term of the body, and when a turn evaluates it.
pub struct Part {
    pub term: Term,
    /// Whether that is only before the limit.
    is_before_limit: bool,
    conditions: Vec<Term>,
}

impl Fold {
    /// `moving` are the positions of the parameters for which a recursive call passes something else.
    pub(crate) fn of(terms: &mut Terms, function: usize, moving: &[usize]) -> Option<Fold> {
        moving.iter().find_map(|&position| Fold::by_counter(terms, function, moving, position))
    }

    fn by_counter(terms: &mut Terms, function: usize, moving: &[usize], position: usize) -> Option<Fold> {
        let types = terms.declarations[function].types.clone();
        if types[position] != Term::INT {
            return None;
        }
        let parameters = terms.parameters(&types);
        let counter = parameters[position];
        let accumulators = moving.iter().filter(|&&other| other != position).map(|&other| (other, parameters[other]));
        let body = Body::new(terms, function, counter, accumulators.collect());

        let step_of = |call: Term| Linear::difference(terms, terms.arguments(call)[position], counter)?.as_number();
        let steps: Vec<i64> = body.calls.iter().map(|call| step_of(call.term)).collect::<Option<_>>()?;
        let direction = steps.first()?.signum();
        if direction == 0 || steps.iter().any(|step| step.signum() != direction) {
            return None;
        }
        let stride = steps.iter().map(|step| step.saturating_abs()).max()?;

        // An inequality is the better bound, since the function then stops wherever it starts.
        let mut guards = body.common_guards();
        guards.sort_by_key(|guard| terms.op(guard.test) == Op::Equal);
        let (bound, limit) =
            guards.iter().find_map(|&guard| Some((guard, limit(terms, guard, counter, direction)?)))?;
        let mut part = |term: Term, guards: &[Guard]| Part {
            term,
            is_before_limit: guards.contains(&bound),
            conditions: guards.iter().filter(|&&guard| guard != bound).map(|guard| guard.formula(terms)).collect(),
        };
        let conditions = part(counter, &guards).conditions;
        let reads = body.reads.iter().map(|read| part(read.term, &read.guards)).collect();
        let partial = body.partial.iter().map(|term| part(term.term, &term.guards)).collect();

        let join = if stride == 1 { body.join(terms, bound) } else { None };
        let is_limit = |&parameter: &Term| {
            Linear::difference(terms, limit, parameter).is_some_and(|distance| distance.as_number().is_some())
        };
        Some(Fold {
            position,
            counter,
            direction,
            stride,
            limit,
            must_meet_limit: terms.op(bound.test) == Op::Equal,
            limit_position: parameters.iter().position(is_limit),
            index: body.index(terms),
            conditions,
            reads: body.has_plain_reads.then_some(reads),
            partial,
            join,
            accumulator: if let [(position, _)] = body.accumulators[..] { Some(position) } else { None },
            is_count: join.is_some_and(|(_, turn)| extremes(terms, turn) == Some((0, 1))),
        })
    }

    /// What a turn adds, if the function is a sum.
    pub fn summand(&self) -> Option<Term> {
        self.join.filter(|&(join, _)| join == Join::Sum).map(|(_, summand)| summand)
    }

    /// The counter of the turn that reads at `index`. A lemma speaks of turns by their indices, so that it has the
    /// term `a[j]`, which is a good trigger, and not `a[j - 1]`.
    pub fn turn_at(&self, terms: &mut Terms, index: Term) -> Term {
        let root = Linear::difference(terms, self.index, index).and_then(|gap| gap.root(terms, self.counter));
        root.unwrap_or(index)
    }

    /// `term` in the turn whose counter is `turn`.
    pub fn in_turn(&self, terms: &mut Terms, term: Term, turn: Term) -> Term {
        let index = terms.substituted(self.index, &[(self.counter, turn)]);
        let index = Linear::of(terms, index).term(terms);
        let marker = placeholder(terms, Term::INT, 1);
        let marked = terms.replaced(term, |_, part| (part == self.index).then_some(marker));
        terms.substituted(marked, &[(marker, index), (self.counter, turn)])
    }

    /// The comparison which says that the counter comes to `earlier` before `later`.
    pub fn in_order(&self, terms: &mut Terms, comparison: Op, earlier: Term, later: Term) -> Term {
        terms.node(comparison, &if self.direction > 0 { [earlier, later] } else { [later, earlier] })
    }

    /// How many steps of 1 lead from `earlier` to `later`.
    pub fn distance(&self, terms: &mut Terms, earlier: Term, later: Term) -> Term {
        terms.node(Op::Subtract, &if self.direction > 0 { [later, earlier] } else { [earlier, later] })
    }

    /// That there is a turn with the counter `turn` which goes on to the next.
    pub fn passes(&self, terms: &mut Terms, turn: Term) -> Term {
        let mut conditions = vec![
            self.in_order(terms, Op::AtMost, self.counter, turn),
            self.in_order(terms, Op::Less, turn, self.limit),
        ];
        for &condition in &self.conditions {
            conditions.extend([condition, self.in_turn(terms, condition, turn)]);
        }
        terms.conjunction(&conditions)
    }

    /// That there is a turn with the counter `turn`, which may be the last.
    pub fn visits(&self, terms: &mut Terms, turn: Term) -> Term {
        let is_first = terms.node(Op::Equal, &[turn, self.counter]);
        let mut cases = is_first;
        for step in [1, self.stride].into_iter().take(if self.stride == 1 { 1 } else { 2 }) {
            let previous = shifted(terms, turn, -self.direction * step);
            let comes_next = self.passes(terms, previous);
            cases = terms.node(Op::Or, &[cases, comes_next]);
        }
        cases
    }

    /// That there is a turn with the counter `turn` which reads an element. It is [`Fold::visits`], but most
    /// functions read nothing in their last turn, and have a plainer formula.
    pub fn reads_in(&self, terms: &mut Terms, turn: Term) -> Term {
        let is_index = |part: Term| part == self.counter || matches!(terms.op(part), Op::Element | Op::Shift);
        let mut reads = self.reads.iter().flatten().filter(|read| terms.subterms(read.term).into_iter().any(is_index));
        if reads.all(|read| self.goes_on_after(read)) { self.passes(terms, turn) } else { self.visits(terms, turn) }
    }

    /// Whether `part` is evaluated only in turns that go on to the next.
    fn goes_on_after(&self, part: &Part) -> bool {
        part.is_before_limit && self.conditions.iter().all(|one| part.conditions.contains(one))
    }

    /// That `part` may be evaluated in a turn with the counter `turn`.
    pub fn evaluates(&self, terms: &mut Terms, part: &Part, turn: Term) -> Term {
        let goes_on = self.goes_on_after(part);
        let mut conditions = vec![if goes_on { self.passes(terms, turn) } else { self.visits(terms, turn) }];
        if part.is_before_limit && !goes_on {
            conditions.push(self.in_order(terms, Op::Less, turn, self.limit));
        }
        for &condition in part.conditions.iter().filter(|one| !goes_on || !self.conditions.contains(one)) {
            conditions.push(self.in_turn(terms, condition, turn));
        }
        terms.conjunction(&conditions)
    }
}

/// The first value at which `guard` fails, if it is a bound that `counter` moves towards.
fn limit(terms: &mut Terms, guard: Guard, counter: Term, direction: i64) -> Option<Term> {
    let mut slack = Linear::slack(terms, guard.test)?;
    if terms.op(guard.test) == Op::Equal {
        let is_bound = !guard.value && slack.coefficient(counter).unsigned_abs() == 1;
        return if is_bound { slack.root(terms, counter) } else { None };
    }
    if !guard.value {
        slack = Linear::number(1).plus(-1, &slack)?;
    }
    if slack.coefficient(counter) != direction {
        return None;
    }
    slack.plus(-1, &Linear::number(1))?.root(terms, counter)
}
