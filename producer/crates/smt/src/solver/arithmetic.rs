//! Integers: comparisons become bounds for the simplex, and each of its conflicts one ARITH step.

use std::rc::Rc;

use num_integer::Integer;
use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::build::Build;

use super::fraction::Fraction;
use super::polynomial::{Polynomial, add_into, product};
use super::relevance::When;
use super::rounds::{Candidate, Instance};
use super::simplex::{Bound, Conflict, Simplex, Unknown};
use super::{Id, Lit, Solver, Undo};

/// A true comparison, and for an equality whether it is read from right to left.
type Why = (Id, bool);

/// An unknown, whether the bound on it is an upper one, and its value.
type Limit = (Unknown, bool, i128);

/// In a shorter run of `if`s, the paths are cheaper than the bounds.
const LONG_RUN: usize = 4;

#[derive(Default)]
pub struct Arithmetic {
    pub simplex: Simplex<Why>,
    polynomials: FxHashMap<Id, Rc<Polynomial>>,
    monomials: FxHashMap<Vec<Id>, Unknown>,
    sums: FxHashMap<Vec<(Unknown, i128)>, Unknown>,
    /// What each unknown stands for.
    meanings: Vec<Polynomial>,
    /// The bound that each comparison sets.
    bounds: FxHashMap<Why, Option<Limit>>,
    /// The nodes that the simplex knows to be equal to an older one of their class.
    linked: FxHashSet<Id>,
    /// Whether the search has gone back through a long run of `if`s, and the reads of joins that it met until then.
    bounds_joins: bool,
    unbounded: Vec<Id>,
    /// The most joins in the history of any of those reads.
    most_joins: usize,
    /// Links that a jump back has undone.
    unlinked: Vec<Id>,
}

impl Arithmetic {
    /// The next round links the node again. In a long run of `if`s that is too late, as it comes after every choice.
    pub fn unlink(&mut self, id: Id) {
        self.linked.remove(&id);
        self.unlinked.extend(self.bounds_joins.then_some(id));
    }
}

fn is_operation(op: Op) -> bool {
    matches!(op, Op::Number | Op::Negate | Op::Add | Op::Subtract | Op::Multiply)
}

impl Solver<'_, '_> {
    fn checked<T>(&mut self, value: Option<T>) -> Option<T> {
        self.overflowed |= value.is_none();
        value
    }

    fn polynomial(&mut self, id: Id) -> Option<Rc<Polynomial>> {
        if let Some(known) = self.arithmetic.polynomials.get(&id) {
            return Some(known.clone());
        }
        let ([left, right, _], mut sum) = (self.nodes[id].operands, Polynomial::new());
        match self.nodes[id].op {
            Op::Number => {
                add_into(&mut sum, &Polynomial::from([(Vec::new(), 1)]), self.terms()[self.term(id)].payload().into())?
            }
            Op::Negate => add_into(&mut sum, &*self.polynomial(left)?, -1)?,
            Op::Multiply => sum = product(&*self.polynomial(left)?, &*self.polynomial(right)?)?,
            op @ (Op::Add | Op::Subtract) => {
                sum = Polynomial::clone(&*self.polynomial(left)?);
                add_into(&mut sum, &*self.polynomial(right)?, if op == Op::Add { 1 } else { -1 })?;
            }
            _ => drop(sum.insert(vec![id], 1)),
        }
        self.work += sum.len();
        let sum = Rc::new(sum);
        self.arithmetic.polynomials.insert(id, sum.clone());
        Some(sum)
    }

    /// Whether the simplex can say anything of a node.
    fn is_arithmetical(&self, id: Id) -> bool {
        is_operation(self.nodes[id].op) || self.arithmetic.polynomials.contains_key(&id)
    }

    /// Whether the class of `id` holds a number.
    pub(super) fn is_constant(&mut self, id: Id) -> bool {
        let operations: Vec<Id> =
            self.active_members(id).filter(|&member| is_operation(self.nodes[member].op)).collect();
        operations.into_iter().any(|member| self.polynomial(member).is_some_and(|sum| sum.keys().all(Vec::is_empty)))
    }

    /// Makes the atoms under `id` known to the simplex. Their classes may hold equalities that it now needs.
    fn admit(&mut self, id: Id) {
        let operands = self.nodes[id].operands;
        for &operand in &operands[..self.nodes[id].arity] {
            if is_operation(self.nodes[operand].op) {
                self.admit_once(operand);
            } else if !self.is_arithmetical(operand) {
                self.polynomial(operand);
                self.graph.touch(operand);
            }
        }
    }

    fn admit_once(&mut self, id: Id) {
        if !self.arithmetic.polynomials.contains_key(&id) {
            self.admit(id);
            self.polynomial(id);
        }
    }

    pub(super) fn expand_integer(&mut self, id: Id) {
        let [a, b, _] = self.slots(self.term(id));
        match self.nodes[id].op {
            Op::Less | Op::AtMost => self.admit(id),
            Op::Remainder => self.require_axioms(When::active(id), &["REMAINDER"], "ab", &[a, b]),
            op if is_operation(op) => self.admit_once(id),
            _ => {}
        }
    }

    /// Bounds bring in the whole run, so a goal that needs no look into it, as most do, is left without them.
    pub(super) fn bound_after_join(&mut self, read: Id, memory: Term) {
        let (joins, arithmetic) = (self.context.past(memory).joins, &mut self.arithmetic);
        arithmetic.most_joins = arithmetic.most_joins.max(joins);
        arithmetic.bounds_joins |= joins > 0 && arithmetic.most_joins + 1 >= joins + LONG_RUN;
        arithmetic.unbounded.push(read);
        while let Some(read) = self.arithmetic.unbounded.pop_if(|_| self.arithmetic.bounds_joins) {
            if let Some((defined, bounds)) = self.context.bounds(self.term(read)) {
                self.know(defined);
                bounds.into_iter().for_each(|bound| self.require(When::active(read), bound));
            }
        }
    }

    pub(super) fn expand_quotient(&mut self, when: When, a: Term, b: Term) {
        let names = [
            "QUOTIENT-ZERO",
            "REMAINDER",
            "REMAINDER-SIGN-1",
            "REMAINDER-SIGN-2",
            "REMAINDER-SIZE-1",
            "REMAINDER-SIZE-2",
        ];
        self.require_axioms(when, &names, "ab", &[a, b]);
    }

    fn unknown(&mut self, monomial: &[Id]) -> Unknown {
        if let Some(&known) = self.arithmetic.monomials.get(monomial) {
            return known;
        }
        // Unknowns start far apart, so that few are equal by accident.
        let unknown = self.arithmetic.simplex.unknown(self.arithmetic.meanings.len() as i128 * 7 + 3);
        self.arithmetic.meanings.push(Polynomial::from([(monomial.to_vec(), 1)]));
        self.arithmetic.monomials.insert(monomial.to_vec(), unknown);
        unknown
    }

    /// The bound that a comparison sets, rounded as ARITH rounds it. One that has no unknown and is true sets none.
    fn bound_of(&mut self, (atom, backwards): Why) -> Option<Result<Option<Limit>, Conflict<Why>>> {
        let negated = self.nodes[atom].op == Op::Not;
        let comparison = if negated { self.nodes[atom].operands[0] } else { atom };
        let ([left, right, _], op) = (self.nodes[comparison].operands, self.nodes[comparison].op);
        let (smaller, larger) = if negated || backwards { (right, left) } else { (left, right) };
        let mut sum = Polynomial::clone(&*self.polynomial(smaller)?);
        add_into(&mut sum, &*self.polynomial(larger)?, -1)?;
        let gap = i128::from(op != Op::Same && (op == Op::Less) != negated);
        let constant = sum.remove(&Vec::new()).unwrap_or(0).checked_add(gap)?;
        let mut parts: Vec<(Unknown, i128)> =
            sum.iter().map(|(monomial, &value)| (self.unknown(monomial), value)).collect();
        parts.sort_unstable();
        let Some(&(first, leading)) = parts.first() else {
            return Some(if constant > 0 { Err(vec![((atom, backwards), 1.into())]) } else { Ok(None) });
        };
        let divisor = parts.iter().try_fold(0, |divisor, part| Some(part.1.checked_abs()?.gcd(&divisor)))?;
        parts.iter_mut().for_each(|part| part.1 /= divisor * leading.signum());
        let unknown = match self.arithmetic.sums.get(&parts) {
            _ if parts.len() == 1 => first,
            Some(&known) => known,
            None => {
                let unknown = self.arithmetic.simplex.sum(&parts)?;
                sum.values_mut().for_each(|value| *value /= divisor * leading.signum());
                self.arithmetic.meanings.push(sum);
                self.arithmetic.sums.insert(parts, unknown);
                unknown
            }
        };
        let rounded = Integer::div_ceil(&constant, &divisor);
        Some(Ok(Some((unknown, leading > 0, if leading > 0 { rounded.checked_neg()? } else { rounded }))))
    }

    fn assert_bound(&mut self, why: Why) -> Option<Result<(), Conflict<Why>>> {
        let bound = match self.arithmetic.bounds.get(&why) {
            Some(&known) => known,
            None => match self.bound_of(why)? {
                Ok(bound) => *self.arithmetic.bounds.entry(why).or_insert(bound),
                Err(conflict) => return Some(Err(conflict)),
            },
        };
        bound.map_or(Some(Ok(())), |(unknown, upper, value)| {
            self.arithmetic.simplex.bound(unknown, upper, Bound { value, why })
        })
    }

    pub(super) fn assert_comparison(&mut self, atom: Id) {
        self.admit(if self.nodes[atom].op == Op::Not { self.nodes[atom].operands[0] } else { atom });
        let result = self.assert_bound((atom, false));
        self.report(result);
    }

    pub(super) fn check_bounds(&mut self) {
        let result = self.arithmetic.simplex.check();
        self.work += std::mem::take(&mut self.arithmetic.simplex.work);
        self.report(result);
    }

    fn report(&mut self, result: Option<Result<(), Conflict<Why>>>) {
        if let Some(Err(conflict)) = self.checked(result)
            && self.search.conflict.is_none()
        {
            let clause = self.refutation(&conflict);
            self.search.conflict = self.checked(clause);
        }
    }

    fn refutation(&mut self, conflict: &Conflict<Why>) -> Option<super::ClauseId> {
        let scale = conflict
            .iter()
            .try_fold(1, |scale: i128, (_, f)| scale.checked_mul(f.denominator / scale.gcd(&f.denominator)))?;
        let whole = |&((_, backwards), factor): &(Why, Fraction)| {
            i64::try_from(factor.times(scale.into())?.numerator)
                .ok()
                .map(|value| if backwards { -value } else { value })
        };
        let coefficients: Vec<i64> = conflict.iter().map(whole).collect::<Option<_>>()?;
        let comparisons: Vec<Term> = conflict.iter().map(|&((atom, _), _)| self.term(atom)).collect();
        let thm = self.context.proof.try_step(Rule::Arith, &coefficients, &comparisons, &[]).ok()?;
        Some(self.clause(thm, super::search::Prefer::LastConclusion))
    }

    /// Tells the simplex that the defined integers of a class are equal.
    pub(super) fn link_integers(&mut self, class: Id) {
        let mut members: Vec<Id> =
            self.active_members(class).filter(|&id| self.is_arithmetical(id) && self.is_defined(id)).collect();
        members.sort_unstable();
        let Some((&oldest, others)) = members.split_first() else { return };
        for &member in others {
            if self.search.conflict.is_none() && self.arithmetic.linked.insert(member) {
                self.undo.push(Undo::Linked(member));
                self.generation = self.nodes[member].generation;
                let equality = self.same(self.term(oldest), self.term(member));
                let equality = self.attach(equality);
                for backwards in [false, true] {
                    let result = self.assert_bound((equality, backwards));
                    self.report(result);
                }
            }
        }
    }

    pub(super) fn relink_next(&mut self) -> bool {
        self.arithmetic.unlinked.pop().map(|id| self.graph.touch(id)).is_some()
    }

    /// A term stays known to the simplex after a jump back, but the links that were made on that account are gone.
    pub(super) fn link_again(&mut self, active: &[Id]) {
        let mut seen = FxHashSet::default();
        for &id in active {
            if self.graph.size(id) > 1 && self.is_arithmetical(id) && seen.insert(self.root(id)) {
                self.link_integers(id);
            }
        }
    }

    /// The value that the simplex gives a class, if it has an opinion.
    fn integer_value(&mut self, class: Id) -> Option<Fraction> {
        let member = self.active_members(class).find(|&id| self.is_arithmetical(id) && self.is_defined(id))?;
        self.polynomial(member)?.iter().try_fold(Fraction::ZERO, |sum, (monomial, &factor)| {
            let unknown = (!monomial.is_empty()).then(|| self.unknown(monomial));
            sum.plus(unknown.map_or(1.into(), |unknown| self.arithmetic.simplex.value(unknown)).times(factor.into())?)
        })
    }

    /// Two integers that differ, though the simplex has them equal, are ordered one way or the other.
    pub(super) fn order_unequal_integers(&mut self, active: &[Id]) {
        for &atom in active {
            let [left, right, _] = self.nodes[atom].operands;
            if self.nodes[atom].op == Op::Same
                && self.value(atom) == Some(false)
                && self.ty(self.term(left)) == Term::INT
            {
                let value = self.integer_value(left);
                if value.is_some() && value == self.integer_value(right) {
                    let sides = [self.term(left), self.term(right)];
                    self.demand_pair("TRICHOTOMY", left, right, |solver| {
                        vec![solver.axiom_by_name("TRICHOTOMY", "ab", &sides)]
                    });
                }
            }
        }
    }

    /// Integers that the simplex has equal, and that stand in like places, are decided to be equal or not.
    pub(super) fn share_equal_integers(&mut self, active: &[Id]) {
        let mut first_with: FxHashMap<(Op, usize, Fraction), Id> = FxHashMap::default();
        for &user in active {
            let (op, operands) = (self.nodes[user].op, self.nodes[user].operands);
            let is_shared = matches!(op, Op::Element | Op::In | Op::Arguments | Op::Lookup | Op::Index | Op::Unit)
                || matches!(op, Op::Divide | Op::Remainder | Op::Store);
            for (position, &id) in operands[..if is_shared { self.nodes[user].arity } else { 0 }].iter().enumerate() {
                let Some(value) = (self.ty(self.term(id)) == Term::INT).then(|| self.integer_value(id)).flatten()
                else {
                    continue;
                };
                let other = *first_with.entry((op, position, value)).or_insert(id);
                if self.root(other) != self.root(id) {
                    self.generation = self.nodes[id].generation.max(self.nodes[other].generation);
                    let equality = self.same(self.term(other), self.term(id));
                    let equality = self.attach(equality);
                    let split = self.split(Lit::new(equality, true));
                    self.pend(split);
                }
            }
        }
    }

    /// Splits on a whole combination that has a fractional value.
    pub(super) fn branch_on_fraction(&mut self) {
        let is_live =
            |sum: &Polynomial| sum.keys().flatten().all(|&atom| self.is_active(atom) && self.is_defined(atom));
        let Arithmetic { simplex, meanings, .. } = &self.arithmetic;
        let is_fractional = |&unknown: &Unknown| !simplex.value(unknown).is_whole() && is_live(&meanings[unknown]);
        let Some(unknown) = (0..meanings.len()).find(is_fractional) else { return };
        // Branching on one unknown never ends where it can follow a free one for ever.
        let (mut sum, mut value) = (meanings[unknown].clone(), Some(simplex.value(unknown)));
        for &(other, factor) in simplex.row(unknown).into_iter().flatten() {
            if factor.is_whole() && !simplex.is_boxed(other) && is_live(&meanings[other]) {
                let moved = add_into(&mut sum, &meanings[other], -factor.numerator);
                value = moved.and(value).and_then(|value| value.minus(simplex.value(other).times(factor)?));
            }
        }
        let bound = value.and_then(|value| self.at_most(&sum, value.floor()));
        if let Some(bound) = self.checked(bound) {
            let atom = self.attach(bound);
            let split = self.split(Lit::new(atom, true));
            self.pend(split);
        }
    }

    fn at_most(&mut self, sum: &Polynomial, bound: i128) -> Option<Term> {
        let mut total = self.number(0);
        for (monomial, &factor) in sum {
            let factor = self.number(factor.try_into().ok()?);
            let part =
                monomial.iter().fold(factor, |product, &atom| self.node(Op::Multiply, &[product, self.term(atom)]));
            total = self.node(Op::Add, &[total, part]);
        }
        let bound = self.number(bound.try_into().ok()?);
        Some(self.node(Op::AtMost, &[total, bound]))
    }

    /// The little that is known of products: their signs, and what they are when a factor is known.
    pub(super) fn product_candidates(&mut self, active: &[Id], found: &mut Vec<Candidate>) {
        for &id in active {
            let [left, right, _] = self.nodes[id].operands;
            let is_plain =
                |solver: &mut Self, side: Id| solver.polynomial(side).is_none_or(|sum| sum.keys().all(Vec::is_empty));
            if self.nodes[id].op != Op::Multiply || is_plain(self, left) || is_plain(self, right) {
                continue;
            }
            let ([a, b, _], cost) = (self.slots(self.term(id)), self.nodes[id].generation);
            let mut offer = |cost, instance| found.push(Candidate { cost, owner: id, instance });
            for (position, side) in [left, right].into_iter().enumerate() {
                let other = |&member: &Id| member != side && is_operation(self.nodes[member].op);
                for equal in self.active_members(side).filter(other).take(2).collect::<Vec<_>>() {
                    offer(cost + 1, Instance::Term(self.with_operand(self.term(id), position, self.term(equal))));
                }
            }
            if cost < 2 {
                let (one, [minus_a, minus_b]) = (self.number(1), [a, b].map(|side| self.node(Op::Negate, &[side])));
                let [less_a, less_b] = [a, b].map(|side| self.node(Op::Subtract, &[side, one]));
                offer(2, Instance::Axiom("PRODUCT-SIGN", "ab", [a, b, b]));
                for [a, b] in [[minus_a, minus_b], [a, minus_b], [minus_a, b], [less_a, b], [a, less_b]] {
                    offer(3, Instance::Axiom("PRODUCT-SIGN", "ab", [a, b, b]));
                }
            }
        }
    }
}
