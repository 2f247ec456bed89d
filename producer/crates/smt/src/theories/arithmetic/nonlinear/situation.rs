//! Gathers the part of the assignment that bears on its products.

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom;

use super::super::Arithmetic;
use super::super::constraints::Known;
use super::super::integers::shares_integers;
use super::super::monomial::Monomial;
use super::super::polynomial::Polynomial;
use super::order::Order;
use crate::core::Core;
use crate::literal::NodeId;
use crate::simplex::{Fraction, Overflow};

/// An integer that is an operand of another theory's term.
pub struct Operand {
    pub node: NodeId,
    pub polynomial: Polynomial,
}

#[derive(Default)]
pub struct Situation {
    /// The nonlinear monomials of the relevant products.
    pub monomials: Vec<Monomial>,
    /// The sums that are factors of those products as they are written, such as `x - 1` in `(x - 1) * y`.
    pub written_factors: Vec<Polynomial>,
    /// The divisors of the relevant quotients, apart from numbers.
    pub divisors: Vec<Polynomial>,
    pub order: Order,
    /// The atoms of `monomials`, and all that a chain of bounds joins to one.
    atoms: FxHashSet<NodeId>,
    /// The bounds on those.
    pub bounds: Vec<Known>,
    /// One operand of each class, among those that have such an atom.
    pub shared: Vec<Operand>,
}

impl Arithmetic {
    /// There is none if the solution of the simplex is right about each relevant product.
    pub(super) fn situation(&mut self, core: &mut Core, relevant: &[NodeId]) -> Option<Situation> {
        let mut situation = self.products(core, relevant);
        if situation.monomials.iter().all(|monomial| self.has_right_value(monomial) == Ok(true)) {
            return None;
        }
        situation.order.factors.extend(situation.monomials.iter().flatten());
        situation.atoms.clone_from(&situation.order.factors);
        situation.bounds = self.constraints.bounds_joined_to(core, self.constraints.premises(), &mut situation.atoms);
        self.gather_shared(core, relevant, &mut situation);
        self.gather_divisors(core, relevant, &mut situation);
        Some(situation)
    }

    fn products(&mut self, core: &mut Core, relevant: &[NodeId]) -> Situation {
        let mut situation = Situation::default();
        for &product in relevant {
            if core.op_of(product) != Op::Multiply || !core.is_defined(product) {
                continue;
            }
            let [left, right] = core.sides(product);
            let polynomials = [product, left, right].map(|node| self.polynomials.of(core, node));
            if let [Ok(product), Ok(left), Ok(right)] = polynomials
                && !left.is_constant()
                && !right.is_constant()
            {
                situation.monomials.extend(product.nonlinear_monomials().cloned());
                let sums = [&*left, &*right].into_iter().filter(|factor| factor.len() > 1);
                situation.written_factors.extend(sums.cloned());
            }
        }
        situation
    }

    /// Whether the value of a monomial is the product of those of its atoms.
    fn has_right_value(&mut self, monomial: &Monomial) -> Result<bool, Overflow> {
        let mut product = Fraction::ONE;
        for &atom in monomial {
            product = product.times(self.constraints.value_of(&Monomial::from_slice(&[atom])))?;
        }
        Ok(product.is_whole() && product == self.constraints.value_of(monomial))
    }

    /// The polynomial of an integer, if it is defined and has an atom of the situation.
    fn polynomial_in(&mut self, core: &mut Core, node: NodeId, situation: &Situation) -> Option<Polynomial> {
        let member = self.members(core, node).next()?;
        let polynomial = self.polynomials.of(core, member).ok()?;
        let is_joined = polynomial.atoms().any(|atom| situation.atoms.contains(&atom));
        is_joined.then(|| Polynomial::clone(&polynomial))
    }

    /// Requires that two integers which differ be ordered, since a refutation sees only bounds.
    pub(super) fn order_differences(&mut self, core: &mut Core, relevant: &[NodeId], situation: &Situation) {
        for &equality in relevant {
            if core.op_of(equality) == Op::Same && core.value(equality) == Some(false) {
                let sides = core.sides(equality);
                if core.type_of(sides[0]) == Term::INT
                    && sides.iter().any(|&side| self.polynomial_in(core, side, situation).is_some())
                {
                    core.require_axiom_for_pair(sides, axiom::trichotomy(core.term(sides[0]), core.term(sides[1])));
                }
            }
        }
    }

    fn gather_divisors(&mut self, core: &mut Core, relevant: &[NodeId], situation: &mut Situation) {
        for &quotient in relevant {
            if core.op_of(quotient) == Op::Divide
                && situation.atoms.contains(&quotient)
                && let Ok(divisor) = self.polynomials.of(core, core.sides(quotient)[1])
            {
                situation.order.of_divisions.extend(divisor.atoms().chain([quotient]));
                if !divisor.is_constant() {
                    situation.divisors.push(Polynomial::clone(&divisor));
                }
            }
        }
    }

    fn gather_shared(&mut self, core: &mut Core, relevant: &[NodeId], situation: &mut Situation) {
        let mut classes = FxHashSet::default();
        for &parent in relevant {
            if !shares_integers(core.op_of(parent)) && core.op_of(parent) != Op::Shift {
                continue;
            }
            for node in core.egraph().operands(parent).to_vec() {
                if core.type_of(node) == Term::INT
                    && classes.insert(core.root(node))
                    && let Some(polynomial) = self.polynomial_in(core, node, situation)
                {
                    situation.shared.push(Operand { node, polynomial });
                }
            }
        }
    }
}
