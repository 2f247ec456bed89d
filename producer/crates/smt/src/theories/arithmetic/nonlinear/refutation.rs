//! One attempt to refute the bounds of the simplex by what is true of products.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::super::constraints::Known;
use super::super::facts::{FactId, Facts, Reason, Relation};
use super::super::polynomial::Polynomial;
use super::super::relaxation::Relaxation;
use super::ideal::Ideal;
use super::order::Order;
use super::products::multiply;
use crate::config::nonlinear;
use crate::literal::NodeId;
use crate::simplex::Overflow;

#[derive(Default)]
pub struct Refutation {
    pub facts: Facts,
    pub ideal: Ideal,
    /// In normal form.
    pub inequalities: Vec<FactId>,
}

impl Refutation {
    /// Brings the bounds into normal form by all equations that they imply. That may refute them already.
    pub fn new(bounds: &[Known], order: &Order, budget: usize) -> Self {
        let mut refutation = Refutation::default();
        refutation.facts.limit = budget;
        let mut equations = Vec::new();
        for of_unknown in bounds.chunk_by(|one, other| one.unknown == other.unknown) {
            match of_unknown.iter().map(|bound| refutation.facts.give(bound)).collect::<Vec<_>>()[..] {
                [lower, upper] if of_unknown[0].polynomial.offset() == -of_unknown[1].polynomial.offset() => {
                    let polynomial = of_unknown[0].polynomial.clone();
                    equations.push(refutation.facts.add(
                        polynomial,
                        Relation::Zero,
                        Reason::Antisymmetry([lower, upper]),
                    ));
                }
                ref inequalities => refutation.inequalities.extend(inequalities),
            }
        }
        for _ in 0..nonlinear::IMPLIED_EQUATION_PASSES {
            refutation.ideal.extend(&mut refutation.facts, equations, order);
            refutation.reduce_inequalities();
            equations = refutation.implied_equations().unwrap_or_default();
            if equations.is_empty() {
                break;
            }
        }
        refutation
    }

    /// Of the inequalities that differ only in their constants, it keeps the strongest.
    fn reduce_inequalities(&mut self) {
        let mut strongest: IndexMap<Polynomial, FactId, FxBuildHasher> = IndexMap::default();
        for &inequality in &self.inequalities {
            let Ok(reduced) = self.ideal.reduce(&mut self.facts, inequality) else { continue };
            let mut sum = self.facts[reduced].polynomial.clone();
            let offset = sum.take_constant();
            if !sum.is_constant() {
                let kept = strongest.entry(sum).or_insert(reduced);
                if offset < self.facts[*kept].polynomial.offset() {
                    *kept = reduced;
                }
            }
        }
        self.inequalities = strongest.into_values().collect();
    }

    /// The equations that follow from the inequalities and speak of a factor, as `x = y` does from `x ≤ y ≤ x`.
    fn implied_equations(&mut self) -> Result<Vec<FactId>, Overflow> {
        if self.facts.should_stop() {
            return Ok(Vec::new());
        }
        let factors: FxHashSet<NodeId> = self.polynomials().flat_map(Polynomial::factors).collect();
        let has_factor = |polynomial: &Polynomial| polynomial.atoms().any(|atom| factors.contains(&atom));
        Relaxation::new(&mut self.facts, &self.inequalities)?.implied_equations(&mut self.facts, has_factor)
    }

    /// What is left of the problem when atoms have been eliminated.
    pub fn polynomials(&self) -> impl Iterator<Item = &Polynomial> {
        self.inequalities.iter().copied().chain(self.ideal.basis()).map(|fact| &self.facts[fact].polynomial)
    }

    /// Goes on to products of the inequalities. The range of a machine integer is seldom needed as a factor, and soon
    /// leads to an overflow. So bounds as large as that are left out at first.
    pub fn multiply(&mut self) {
        let Refutation { facts, ideal, inequalities } = self;
        let is_small = |&fact: &FactId| facts[fact].polynomial.offset().abs() < nonlinear::LARGE_BOUND;
        let small: Vec<FactId> = inequalities.iter().copied().filter(is_small).collect();
        let limit = facts.limit;
        if small.len() < inequalities.len() && !facts.should_stop() {
            facts.limit = facts.work.midpoint(limit);
            multiply(facts, ideal, inequalities, &small).ok();
            facts.limit = limit;
        }
        if !facts.should_stop() {
            multiply(facts, ideal, inequalities, inequalities).ok();
        }
    }
}
