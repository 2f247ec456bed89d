//! Nonlinear arithmetic. To the simplex a product of atoms is one more unknown, so its solution may give `x·y` a value
//! that is not that of `x` times that of `y`. A round then tries to refute the bounds by algebra:
//!
//! | File | What it does |
//! | --- | --- |
//! | `ideal`, `order` | Rewrite each inequality to a normal form by the equations |
//! | `products`, `squares` | Add inequalities of higher degree |
//! | `refutation` | Puts those in order, and looks for a contradiction in their linear `relaxation` |
//! | `splits` | If that fails, chooses the cases in which to try again |
//!
//! All of that works on polynomials. The search gets only the conflict or the splits, so it has no new products to
//! match, to compare or to prove defined.

mod ideal;
mod order;
mod products;
mod refutation;
mod splits;
mod squares;

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom;

use self::order::Order;
use self::refutation::Refutation;
use super::Arithmetic;
use super::certify::certify;
use super::constraints::{Known, Premise};
use super::integers::{shares_integers, split_on};
use super::monomial::Monomial;
use super::polynomial::Polynomial;
use crate::config::nonlinear;
use crate::core::Core;
use crate::literal::NodeId;
use crate::simplex::{Fraction, Overflow};

/// What the refutations of one search have done so far.
#[derive(Default)]
pub struct Nonlinear {
    work: usize,
    /// The splits that each failed refutation has asked for. A backtrack often brings the same bounds again.
    failures: FxHashMap<(Vec<Premise>, Vec<NodeId>), Vec<Vec<Term>>>,
}

/// An integer that is an operand of another theory's term.
struct Operand {
    node: NodeId,
    polynomial: Polynomial,
}

/// The part of the assignment that bears on its products.
#[derive(Default)]
struct Situation {
    /// The nonlinear monomials of the relevant products.
    monomials: Vec<Monomial>,
    /// The sums that are factors of those products as they are written, such as `x - 1` in `(x - 1) * y`.
    written_factors: Vec<Polynomial>,
    /// The divisors of the relevant quotients, apart from numbers.
    divisors: Vec<Polynomial>,
    order: Order,
    /// The atoms of `monomials`, and all that a chain of bounds joins to one.
    atoms: FxHashSet<NodeId>,
    /// The bounds on those.
    bounds: Vec<Known>,
    /// One operand of each class, among those that have such an atom.
    shared: Vec<Operand>,
}

impl Arithmetic {
    /// Reports a conflict or asks for splits, if the solution of the simplex is wrong about a product. `steps` is the
    /// budget of the whole search.
    pub fn repair_products(&mut self, core: &mut Core, relevant: &[NodeId], steps: usize) {
        let mut situation = self.products(core, relevant);
        if situation.monomials.iter().all(|monomial| self.has_right_value(monomial) == Ok(true)) {
            return;
        }
        situation.order.factors.extend(situation.monomials.iter().flatten());
        situation.atoms.clone_from(&situation.order.factors);
        situation.bounds = self.constraints.bounds_joined_to(core, &mut situation.atoms);
        let start = core.progress();
        self.order_differences(core, relevant, &situation);
        if core.progress() > start {
            return;
        }
        self.gather_shared(core, relevant, &mut situation);
        self.gather_divisors(core, relevant, &mut situation);

        let premises = situation.bounds.iter().map(|bound| bound.premise).collect();
        let key = (premises, situation.shared.iter().map(|operand| operand.node).collect());
        if !self.nonlinear.failures.contains_key(&key) {
            let Some(splits) = self.nonlinear.refute(core, &situation, steps) else { return };
            self.nonlinear.failures.insert(key.clone(), splits);
        }
        core.inherit_generation(&situation.monomials.concat());
        for group in &self.nonlinear.failures[&key] {
            for &formula in group {
                if core.find(formula).is_none_or(|node| core.value(node).is_none() || !core.is_relevant(node)) {
                    split_on(core, formula);
                }
            }
            if core.progress() > start {
                return;
            }
        }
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
    fn order_differences(&mut self, core: &mut Core, relevant: &[NodeId], situation: &Situation) {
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

impl Nonlinear {
    /// Reports a conflict, or else returns the splits to try.
    ///
    /// The refutations of a search have an allowance of their own, so that they do not starve a proof that needs none
    /// of them. Each may use a share of what is left. Once that is gone, they take steps from the search.
    fn refute(&mut self, core: &mut Core, situation: &Situation, steps: usize) -> Option<Vec<Vec<Term>>> {
        let allowance = steps.min(nonlinear::ALLOWANCE).saturating_sub(self.work);
        let share = allowance / nonlinear::SHARES;
        let mut refutation = Refutation::new(&situation.bounds, &situation.order, share.max(nonlinear::NORMAL_FORMS));
        refutation.facts.limit = refutation.facts.work + share.max(nonlinear::LEAST_SHARE);
        refutation.multiply();

        let mut splits = None;
        if let Some(conflict) = certify(core, &refutation.facts) {
            core.report_conflict(conflict);
        } else {
            refutation.facts.limit = refutation.facts.work + nonlinear::NORMAL_FORMS;
            splits = Some(splits::splits(core, &mut refutation, situation));
        }
        self.work += refutation.facts.work;
        core.charged.simplex += refutation.facts.work.saturating_sub(allowance);
        splits
    }
}
