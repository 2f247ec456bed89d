//! Multiplies inequalities with each other, until the linear relaxation has no solution.
//!
//! From `h - r - 1 ≥ 0` and `w ≥ 0` comes `h·w - r·w - w ≥ 0`, which bounds the index of a flattened matrix. Signs,
//! monotonicity and cancellation are all of this form.
//!
//! A product is of use only if its monomials cancel against others. So those come first whose nonlinear monomials are
//! all *known*: they are in the problem, or divide one that is. When none is left, the search *widens* to those with
//! some known monomial, and their other monomials become known.

use rustc_hash::FxHashSet;

use super::super::facts::{FactId, Facts, Reason, Relation};
use super::super::monomial::{self, Monomial};
use super::super::polynomial::Polynomial;
use super::super::relaxation::Relaxation;
use super::ideal::Ideal;
use super::squares::squares;
use crate::config::nonlinear;
use crate::literal::NodeId;
use crate::simplex::Overflow;

/// The nonlinear monomials that a product may cancel.
#[derive(Default)]
struct Known {
    monomials: FxHashSet<Monomial>,
    atoms: FxHashSet<NodeId>,
    degree: usize,
}

impl Known {
    fn extend(&mut self, polynomial: &Polynomial) {
        let mut waiting: Vec<Monomial> = polynomial.nonlinear_monomials().cloned().collect();
        while let Some(monomial) = waiting.pop() {
            if monomial.len() > 1 && self.monomials.insert(monomial.clone()) {
                self.degree = self.degree.max(monomial.len());
                self.atoms.extend(&monomial);
                waiting.extend(monomial.iter().map(|&atom| monomial::without(&monomial, &[atom])));
            }
        }
    }

    fn has_all(&self, polynomial: &Polynomial) -> bool {
        polynomial.nonlinear_monomials().all(|monomial| self.monomials.contains(monomial))
    }

    fn has_some(&self, polynomial: &Polynomial) -> bool {
        polynomial.nonlinear_monomials().any(|monomial| self.monomials.contains(monomial))
    }
}

/// A product that has been multiplied out, and is not a fact yet.
struct Offer {
    factors: [FactId; 2],
    polynomial: Polynomial,
}

struct Multiplier<'m> {
    facts: &'m mut Facts,
    ideal: &'m Ideal,
    known: Known,
    /// The inequalities of the problem that have no atom of a known monomial, and are not multiplied until they have.
    idle: Vec<FactId>,
    /// The others.
    active: Vec<FactId>,
    /// Products whose degree leaves room for another factor.
    partial: Vec<FactId>,
    offers: Vec<Offer>,
    /// The polynomials of the problem and of all offers.
    seen: FxHashSet<Polynomial>,
}

/// Tries to add an absurd fact, from `inequalities`, squares and the products of `factors`. All are in normal form.
pub fn multiply(facts: &mut Facts, ideal: &Ideal, inequalities: &[FactId], factors: &[FactId]) -> Result<(), Overflow> {
    let mut known = Known::default();
    for fact in inequalities.iter().copied().chain(ideal.basis()) {
        known.extend(&facts[fact].polynomial);
    }
    let mut relaxation = Relaxation::new(facts, inequalities)?;
    let mut multiplier = Multiplier {
        seen: inequalities.iter().map(|&fact| facts[fact].polynomial.clone()).collect(),
        facts,
        ideal,
        known,
        idle: factors.to_vec(),
        active: Vec::new(),
        partial: Vec::new(),
        offers: Vec::new(),
    };
    let mut taken = Vec::new();
    for square in squares(multiplier.facts, inequalities.iter().copied().chain(ideal.basis())) {
        taken.push(multiplier.take(square)?);
    }
    let mut widenings = 0;
    loop {
        relaxation.extend(multiplier.facts, &taken)?;
        multiplier.offer_products(&taken);
        taken = multiplier.take_offers(Known::has_all)?;
        if taken.is_empty() && widenings < nonlinear::WIDENINGS {
            widenings += 1;
            taken = multiplier.take_offers(Known::has_some)?;
        }
        if taken.is_empty() || multiplier.facts.should_stop() {
            return Ok(());
        }
    }
}

impl Multiplier<'_> {
    /// Offers the products that have become possible, now that the facts `taken` are there.
    fn offer_products(&mut self, taken: &[FactId]) {
        for &product in taken {
            if self.facts[product].polynomial.degree() < self.known.degree {
                self.offer_each(product, &self.active.clone());
                self.partial.push(product);
            }
        }
        for factor in std::mem::take(&mut self.idle) {
            if self.facts[factor].polynomial.atoms().any(|atom| self.known.atoms.contains(&atom)) {
                self.active.push(factor);
                self.offer_each(factor, &[&self.active[..], &self.partial].concat());
            } else {
                self.idle.push(factor);
            }
        }
    }

    fn offer_each(&mut self, one: FactId, others: &[FactId]) {
        let degree = self.facts[one].polynomial.degree();
        for &other in others {
            let [left, right] = [one, other].map(|factor| &self.facts[factor].polynomial);
            if self.facts.should_stop() || degree + right.degree() > self.known.degree {
                continue;
            }
            let work = left.len() * right.len();
            if let Ok(polynomial) = left.times(right)
                && self.seen.insert(polynomial.clone())
            {
                self.offers.push(Offer { factors: [one, other], polynomial });
            }
            self.facts.work += work;
        }
    }

    fn take_offers(&mut self, is_wanted: impl Fn(&Known, &Polynomial) -> bool) -> Result<Vec<FactId>, Overflow> {
        self.facts.work += self.offers.len();
        let wanted: Vec<Offer> =
            self.offers.extract_if(.., |offer| is_wanted(&self.known, &offer.polynomial)).collect();
        let mut taken = Vec::new();
        for Offer { factors, polynomial } in wanted {
            let product = self.facts.add(polynomial, Relation::NotNegative, Reason::Product(factors));
            taken.push(self.take(product)?);
        }
        Ok(taken)
    }

    /// The fact in normal form. Its monomials are known from now on.
    fn take(&mut self, product: FactId) -> Result<FactId, Overflow> {
        let is_reduced = self.ideal.basis().next().is_none();
        let product = if is_reduced { product } else { self.ideal.reduce(self.facts, product)? };
        self.known.extend(&self.facts[product].polynomial);
        Ok(product)
    }
}
