//! Integer terms as polynomials over their *atoms*: the subterms that are no number, sum, difference or product.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use scopecert_base::meter;
use scopecert_kernel::internals::Op;
use scopecert_logic::view::View;

use crate::config::{charge, limit};
use crate::core::Core;
use crate::literal::NodeId;
use crate::simplex::Overflow;

/// A product of atoms, in order. The empty product is 1.
pub type Monomial = Vec<NodeId>;

/// A sum of monomials, each with a whole coefficient that is not zero.
#[derive(Clone, Default)]
pub struct Polynomial(BTreeMap<Monomial, i128>);

impl Polynomial {
    pub fn of(monomial: Monomial) -> Self {
        Polynomial(BTreeMap::from([(monomial, 1)]))
    }

    /// Each monomial with its coefficient.
    pub fn summands(&self) -> impl Iterator<Item = (&Monomial, i128)> {
        self.0.iter().map(|(monomial, &coefficient)| (monomial, coefficient))
    }

    pub fn atoms(&self) -> impl Iterator<Item = NodeId> {
        self.0.keys().flatten().copied()
    }

    pub fn is_constant(&self) -> bool {
        self.0.keys().all(Vec::is_empty)
    }

    /// Removes the constant summand, and returns it.
    pub fn take_constant(&mut self) -> i128 {
        self.0.remove(&Monomial::new()).unwrap_or(0)
    }

    /// Divides each coefficient by a number that divides them all.
    pub fn divide(&mut self, divisor: i128) {
        for coefficient in self.0.values_mut() {
            *coefficient /= divisor;
        }
    }

    fn add_monomial(&mut self, monomial: Monomial, coefficient: i128) -> Result<(), Overflow> {
        meter::spend(charge::PER_MONOMIAL + monomial.len());
        let total = self.0.get(&monomial).unwrap_or(&0).checked_add(coefficient).ok_or(Overflow)?;
        if total == 0 {
            self.0.remove(&monomial);
        } else {
            self.0.insert(monomial, total);
        }
        Ok(())
    }

    /// Adds `scale × other`.
    pub fn add_scaled(&mut self, scale: i128, other: &Polynomial) -> Result<(), Overflow> {
        for (monomial, coefficient) in other.summands() {
            self.add_monomial(monomial.clone(), coefficient.checked_mul(scale).ok_or(Overflow)?)?;
        }
        Ok(())
    }

    /// The product. Too many monomials count as an overflow.
    fn times(&self, other: &Polynomial) -> Result<Polynomial, Overflow> {
        let mut product = Polynomial::default();
        for (left, left_coefficient) in self.summands() {
            for (right, right_coefficient) in other.summands() {
                let mut monomial = [&left[..], right].concat();
                monomial.sort_unstable();
                product.add_monomial(monomial, left_coefficient.checked_mul(right_coefficient).ok_or(Overflow)?)?;
                if product.0.len() > limit::MONOMIALS {
                    return Err(Overflow);
                }
            }
        }
        Ok(product)
    }
}

/// Whether a term with this operator is a polynomial of its operands, and so no atom.
pub fn is_operation(op: Op) -> bool {
    matches!(op, Op::Number | Op::Negate | Op::Add | Op::Subtract | Op::Multiply)
}

/// The polynomial of each node that arithmetic has met.
#[derive(Default)]
pub struct Polynomials {
    known: FxHashMap<NodeId, Rc<Polynomial>>,
}

impl Polynomials {
    pub fn of(&mut self, core: &mut Core, node: NodeId) -> Result<Rc<Polynomial>, Overflow> {
        if let Some(known) = self.known.get(&node) {
            return Ok(known.clone());
        }
        let polynomial = Rc::new(self.expand(core, node)?);
        core.charged.simplex += polynomial.0.len();
        self.known.insert(node, polynomial.clone());
        Ok(polynomial)
    }

    fn expand(&mut self, core: &mut Core, node: NodeId) -> Result<Polynomial, Overflow> {
        let [left, right] = core.sides(node);
        let mut sum = Polynomial::default();
        match core.view_of(node) {
            View::Number(value) => sum.add_monomial(Monomial::new(), value.into())?,
            View::Negate(_) => sum.add_scaled(-1, &*self.of(core, core.inner(node))?)?,
            View::Add(..) => sum = self.combine(core, left, 1, right)?,
            View::Subtract(..) => sum = self.combine(core, left, -1, right)?,
            View::Multiply(..) => sum = self.of(core, left)?.times(&*self.of(core, right)?)?,
            _ => sum = Polynomial::of(vec![node]),
        }
        Ok(sum)
    }

    /// The polynomial of `left + scale × right`.
    pub fn combine(
        &mut self,
        core: &mut Core,
        left: NodeId,
        scale: i128,
        right: NodeId,
    ) -> Result<Polynomial, Overflow> {
        let mut sum = Polynomial::clone(&*self.of(core, left)?);
        sum.add_scaled(scale, &*self.of(core, right)?)?;
        Ok(sum)
    }

    /// Whether arithmetic can say anything of a node: whether it is an operation, or an atom that one holds.
    pub fn is_arithmetical(&self, core: &Core, node: NodeId) -> bool {
        is_operation(core.op_of(node)) || self.known.contains_key(&node)
    }

    /// Makes the atoms under a node arithmetical.
    pub fn register_operands(&mut self, core: &mut Core, node: NodeId) {
        for position in 0..core.egraph().operands(node).len() {
            let operand = core.egraph().operands(node)[position];
            self.register(core, operand);
        }
    }

    /// Makes an atom arithmetical, or all the atoms of an operation.
    pub fn register(&mut self, core: &mut Core, node: NodeId) {
        if self.known.contains_key(&node) {
            return;
        }
        if is_operation(core.op_of(node)) {
            self.register_operands(core, node);
        } else {
            // Its class may hold equalities that the simplex needs from now on.
            core.mark_changed(node);
        }
        // An overflow does no harm here. It comes again, and is reported, if a comparison needs this polynomial.
        self.of(core, node).ok();
    }
}
