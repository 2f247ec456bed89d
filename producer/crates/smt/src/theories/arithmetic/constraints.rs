//! Turns a comparison of integers into a bound on one unknown of the simplex.
//!
//! Each monomial is an unknown, so a product of atoms is opaque. Each linear sum of those is an unknown too, and sums
//! that are multiples of each other share one. The bound is rounded just as the kernel's ARITH rounds it, so that the
//! coefficients of a conflict are those of its proof: `2x + 4y < 5` becomes `x + 2y ≤ 2`.

use index_vec::IndexVec;
use num_integer::Integer;
use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::Op;

use super::expansion::Polynomials;
use super::monomial::Monomial;
use super::polynomial::Polynomial;
use crate::config;
use crate::core::Core;
use crate::literal::NodeId;
use crate::simplex::{Constraint, Failure, Fraction, Overflow, Side, Simplex, Unknown, Weighted};

/// A true formula that the simplex takes as an inequality.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Premise {
    /// A `<` or a `<=`, or the negation of one.
    Comparison(NodeId),
    /// `a ≡ b`, read as `a <= b`.
    AtMost(NodeId),
    /// `a ≡ b`, read as `b <= a`.
    AtLeast(NodeId),
}

/// `smaller < larger`, or `smaller <= larger`.
struct Inequality {
    smaller: NodeId,
    larger: NodeId,
    is_strict: bool,
}

impl Premise {
    pub fn formula(self) -> NodeId {
        let (Premise::Comparison(formula) | Premise::AtMost(formula) | Premise::AtLeast(formula)) = self;
        formula
    }

    fn inequality(self, core: &Core) -> Inequality {
        match self {
            Premise::Comparison(negation) if core.op_of(negation) == Op::Not => {
                let comparison = core.inner(negation);
                let [larger, smaller] = core.sides(comparison);
                Inequality { smaller, larger, is_strict: core.op_of(comparison) == Op::AtMost }
            }
            Premise::Comparison(formula) | Premise::AtMost(formula) => {
                let [smaller, larger] = core.sides(formula);
                Inequality { smaller, larger, is_strict: core.op_of(formula) == Op::Less }
            }
            Premise::AtLeast(equality) => {
                let [larger, smaller] = core.sides(equality);
                Inequality { smaller, larger, is_strict: false }
            }
        }
    }
}

/// A bound of the simplex, as a polynomial that is not negative.
pub struct Known {
    pub unknown: Unknown,
    pub polynomial: Polynomial,
    pub premise: Premise,
}

/// The simplex, and what its unknowns stand for.
pub struct Constraints {
    pub simplex: Simplex<Premise>,
    meanings: IndexVec<Unknown, Polynomial>,
    monomials: FxHashMap<Monomial, Unknown>,
    /// Each sum has no common factor, and its first coefficient is positive.
    sums: FxHashMap<Vec<(Unknown, i128)>, Unknown>,
    /// The bound that each premise sets. One that holds by its constants alone sets none.
    bounds: FxHashMap<Premise, Option<Constraint>>,
}

impl Constraints {
    pub fn new() -> Self {
        Constraints {
            simplex: Simplex::new(),
            meanings: IndexVec::new(),
            monomials: FxHashMap::default(),
            sums: FxHashMap::default(),
            bounds: FxHashMap::default(),
        }
    }

    pub fn meanings(&self) -> &IndexVec<Unknown, Polynomial> {
        &self.meanings
    }

    /// The premises of the bounds that are in force.
    pub fn premises(&self) -> impl Iterator<Item = Premise> {
        let sides = self.meanings.indices().flat_map(|unknown| [(unknown, Side::Lower), (unknown, Side::Upper)]);
        sides.filter_map(|(unknown, side)| self.simplex.reason_for_bound(unknown, side))
    }

    /// The bounds of those premises that a chain of shared atoms joins to `atoms`, in the order of their unknowns.
    /// Their own atoms are added to those.
    pub fn bounds_joined_to(
        &self,
        core: &mut Core,
        premises: impl Iterator<Item = Premise>,
        atoms: &mut FxHashSet<NodeId>,
    ) -> Vec<Known> {
        let mut others: Vec<Known> = premises.filter_map(|premise| self.known(premise).ok()).collect();
        others.retain(|bound| bound.polynomial.atoms().all(|atom| core.is_defined(atom)));
        let mut joined = Vec::new();
        loop {
            core.charged.simplex += others.len();
            let before = joined.len();
            joined.extend(others.extract_if(.., |bound| bound.polynomial.atoms().any(|atom| atoms.contains(&atom))));
            atoms.extend(joined[before..].iter().flat_map(|bound: &Known| bound.polynomial.atoms()));
            if joined.len() == before {
                joined.sort_by_key(|bound| bound.unknown);
                return joined;
            }
        }
    }

    /// What a premise says that has set a bound. It is an overflow if it has set none.
    pub fn known(&self, premise: Premise) -> Result<Known, Overflow> {
        let Constraint { unknown, side, value } = self.bounds.get(&premise).copied().flatten().ok_or(Overflow)?;
        let sign = if side == Side::Lower { 1 } else { -1 };
        let mut polynomial = self.meanings[unknown].scaled(sign)?;
        polynomial.add_scaled(-sign, &Polynomial::constant(value))?;
        Ok(Known { unknown, polynomial, premise })
    }

    pub fn assert(
        &mut self,
        core: &mut Core,
        polynomials: &mut Polynomials,
        premise: Premise,
    ) -> Result<(), Failure<Premise>> {
        let bound = match self.bounds.get(&premise) {
            Some(&known) => known,
            None => {
                let bound = self.bound_of(core, polynomials, premise)?;
                self.bounds.insert(premise, bound);
                bound
            }
        };
        match bound {
            Some(bound) => self.simplex.assert(bound, premise),
            None => Ok(()),
        }
    }

    /// The bound that a premise sets. It fails if the premise is false by its constants alone.
    fn bound_of(
        &mut self,
        core: &mut Core,
        polynomials: &mut Polynomials,
        premise: Premise,
    ) -> Result<Option<Constraint>, Failure<Premise>> {
        // The premise is `sum + constant ≤ 0`. Among integers, `a < b` is `a + 1 ≤ b`.
        let Inequality { smaller, larger, is_strict } = premise.inequality(core);
        let mut sum = polynomials.combine(core, smaller, -1, larger)?;
        let constant = sum.take_constant().checked_add(is_strict.into()).ok_or(Overflow)?;
        let mut parts = Vec::new();
        for (monomial, coefficient) in sum.summands() {
            parts.push((self.unknown_of_monomial(monomial), coefficient));
        }
        parts.sort_unstable();
        let Some(&(_, leading)) = parts.first() else {
            if constant > 0 {
                return Err(Failure::Infeasible(vec![Weighted { why: premise, coefficient: Fraction::ONE }]));
            }
            return Ok(None);
        };

        let mut divisor = 0;
        for &(_, coefficient) in &parts {
            divisor = coefficient.checked_abs().ok_or(Overflow)?.gcd(&divisor);
        }
        for (_, coefficient) in &mut parts {
            *coefficient /= divisor * leading.signum();
        }
        sum.divide(divisor * leading.signum());
        let unknown = self.unknown_of_sum(parts, sum)?;
        // What is left is `unknown + rounded ≤ 0`, or `-unknown + rounded ≤ 0`.
        let rounded = Integer::div_ceil(&constant, &divisor);
        if leading > 0 {
            Ok(Some(Constraint { unknown, side: Side::Upper, value: rounded.checked_neg().ok_or(Overflow)? }))
        } else {
            Ok(Some(Constraint { unknown, side: Side::Lower, value: rounded }))
        }
    }

    fn unknown_of_monomial(&mut self, monomial: &Monomial) -> Unknown {
        if let Some(&known) = self.monomials.get(monomial) {
            return known;
        }
        let value = config::simplex::FIRST_VALUE + config::simplex::VALUE_SPACING * self.meanings.len() as i128;
        let unknown = self.simplex.add_unknown(value);
        self.meanings.push(Polynomial::of(monomial.clone()));
        self.monomials.insert(monomial.clone(), unknown);
        unknown
    }

    fn unknown_of_sum(&mut self, parts: Vec<(Unknown, i128)>, meaning: Polynomial) -> Result<Unknown, Overflow> {
        if let [(only, _)] = parts[..] {
            return Ok(only);
        }
        if let Some(&known) = self.sums.get(&parts) {
            return Ok(known);
        }
        let unknown = self.simplex.add_sum(&parts)?;
        self.meanings.push(meaning);
        self.sums.insert(parts, unknown);
        Ok(unknown)
    }

    /// The value of a monomial other than 1 in the present solution of the simplex.
    pub fn value_of(&mut self, monomial: &Monomial) -> Fraction {
        let unknown = self.unknown_of_monomial(monomial);
        self.simplex.value(unknown)
    }

    /// The value of a polynomial in the present solution of the simplex.
    pub fn evaluate(&mut self, polynomial: &Polynomial) -> Result<Fraction, Overflow> {
        let mut total = Fraction::ZERO;
        for (monomial, coefficient) in polynomial.summands() {
            let value = if monomial.is_empty() { Fraction::ONE } else { self.value_of(monomial) };
            total = total.plus(value.times(coefficient.into())?)?;
        }
        Ok(total)
    }
}
