//! Inequalities of polynomials as a linear problem, in which each monomial is an unknown of its own.
//!
//! It has a simplex of its own, so that the many products that are of no use leave no rows in that of the search.

use rustc_hash::FxHashMap;

use super::facts::{FactId, Facts, Reason, Relation};
use super::monomial::Monomial;
use super::polynomial::Polynomial;
use crate::config::nonlinear;
use crate::simplex::{Constraint, Failure, Fraction, Overflow, Side, Simplex, Unknown, Weighted};

pub struct Relaxation {
    /// A bound that is only supposed, to see what follows, has no fact.
    simplex: Simplex<Option<FactId>>,
    unknowns: FxHashMap<Monomial, Unknown>,
    /// The inequalities that the simplex has, each with its bound.
    enforced: Vec<(FactId, Constraint)>,
    /// Those that it gets only once its solution breaks them.
    postponed: Vec<FactId>,
}

impl Relaxation {
    /// Takes in the inequalities. If they have no solution, an absurd fact is added.
    pub fn new(facts: &mut Facts, inequalities: &[FactId]) -> Result<Self, Overflow> {
        let mut relaxation = Relaxation {
            simplex: Simplex::new(),
            unknowns: FxHashMap::default(),
            enforced: Vec::new(),
            postponed: Vec::new(),
        };
        relaxation.enforce(facts, inequalities)?;
        Ok(relaxation)
    }

    /// The same for more inequalities, of which few are likely to matter.
    pub fn extend(&mut self, facts: &mut Facts, inequalities: &[FactId]) -> Result<(), Overflow> {
        self.postponed.extend(inequalities);
        self.postponed.sort_by_key(|&fact| facts[fact].polynomial.len());
        while !facts.should_stop() {
            let mut broken = Vec::new();
            for fact in std::mem::take(&mut self.postponed) {
                if broken.len() < nonlinear::ROWS_AT_ONCE && self.value(facts, fact)?.is_below(0) {
                    broken.push(fact);
                } else {
                    self.postponed.push(fact);
                }
            }
            if broken.is_empty() {
                break;
            }
            self.enforce(facts, &broken)?;
        }
        Ok(())
    }

    /// The equations `p = 0` for those inequalities `p ≥ 0` that pass `matters`, and whose `p` cannot be 1 or more.
    pub fn implied_equations(
        &mut self,
        facts: &mut Facts,
        matters: impl Fn(&Polynomial) -> bool,
    ) -> Result<Vec<FactId>, Overflow> {
        let mut equations = Vec::new();
        for (fact, bound) in self.enforced.clone() {
            if facts.should_stop() || !matters(&facts[fact].polynomial) || !self.value(facts, fact)?.is_below(1) {
                continue;
            }
            let step = if bound.side == Side::Lower { 1 } else { -1 };
            let result = self.suppose(Constraint { value: bound.value + step, ..bound });
            if let Some(at_most) = self.conclude(facts, result)? {
                let polynomial = facts[fact].polynomial.clone();
                equations.push(facts.add(polynomial, Relation::Zero, Reason::Antisymmetry([fact, at_most])));
                self.enforce(facts, &[])?;
            }
        }
        Ok(equations)
    }

    /// Whether some solution makes a polynomial, which is no constant, at least 0.
    pub fn allows(&mut self, polynomial: &Polynomial) -> Result<bool, Overflow> {
        let bound = self.bound(polynomial)?;
        match self.suppose(bound) {
            Err(Failure::Overflow) => Err(Overflow),
            result => Ok(result.is_ok()),
        }
    }

    /// Checks the inequalities with one more bound, and takes that back.
    fn suppose(&mut self, bound: Constraint) -> Result<(), Failure<Option<FactId>>> {
        self.simplex.push_level();
        let result = self.simplex.assert(bound, None).and_then(|()| self.simplex.check());
        self.simplex.backtrack(0);
        result
    }

    fn enforce(&mut self, facts: &mut Facts, inequalities: &[FactId]) -> Result<(), Overflow> {
        let mut result = Ok(());
        for &fact in inequalities.iter().filter(|&&fact| !facts[fact].polynomial.is_constant()) {
            let bound = self.bound(&facts[fact].polynomial)?;
            self.enforced.push((fact, bound));
            result = result.and_then(|()| self.simplex.assert(bound, Some(fact)));
        }
        let result = result.and_then(|()| self.simplex.check());
        self.conclude(facts, result)?;
        Ok(())
    }

    /// The sum of the facts in the conflict of the simplex, if it has found one.
    fn conclude(
        &mut self,
        facts: &mut Facts,
        result: Result<(), Failure<Option<FactId>>>,
    ) -> Result<Option<FactId>, Overflow> {
        facts.work += self.simplex.take_steps();
        match result {
            Ok(()) => Ok(None),
            Err(Failure::Overflow) => Err(Overflow),
            Err(Failure::Infeasible(conflict)) => {
                let with_fact = conflict.iter().filter_map(|&Weighted { why, coefficient }| Some((why?, coefficient)));
                let (inequalities, weights): (Vec<FactId>, Vec<Fraction>) = with_fact.unzip();
                facts.add_weighted(&inequalities, &weights).map(Some)
            }
        }
    }

    /// The bound which says that a polynomial is not negative.
    fn bound(&mut self, polynomial: &Polynomial) -> Result<Constraint, Overflow> {
        let mut parts = Vec::new();
        for (monomial, coefficient) in polynomial.summands().filter(|(monomial, _)| !monomial.is_empty()) {
            let unknown = *self.unknowns.entry(monomial.clone()).or_insert_with(|| self.simplex.add_unknown(0));
            parts.push((unknown, coefficient));
        }
        let offset = polynomial.offset();
        Ok(match parts[..] {
            [(unknown, -1)] => Constraint { unknown, side: Side::Upper, value: offset },
            [(unknown, 1)] => Constraint { unknown, side: Side::Lower, value: -offset },
            _ => Constraint { unknown: self.simplex.add_sum(&parts)?, side: Side::Lower, value: -offset },
        })
    }

    /// The value of the polynomial of a fact. A monomial that the simplex has not met will start at 0.
    fn value(&self, facts: &mut Facts, fact: FactId) -> Result<Fraction, Overflow> {
        facts.work += 1 + facts[fact].polynomial.len() / nonlinear::MONOMIALS_READ_PER_UNIT;
        let mut total = Fraction::from(facts[fact].polynomial.offset());
        for (monomial, coefficient) in facts[fact].polynomial.summands() {
            if let Some(&unknown) = self.unknowns.get(monomial) {
                total = total.plus(self.simplex.value(unknown).times(coefficient.into())?)?;
            }
        }
        Ok(total)
    }
}
