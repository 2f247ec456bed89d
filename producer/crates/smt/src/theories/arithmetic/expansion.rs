//! Integer terms as polynomials over their *atoms*: the subterms that are no number, sum, difference or product.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::Op;
use scopecert_logic::view::View;

use super::polynomial::Polynomial;
use crate::core::Core;
use crate::literal::NodeId;
use crate::simplex::Overflow;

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
        core.charged.simplex += polynomial.len();
        self.known.insert(node, polynomial.clone());
        Ok(polynomial)
    }

    fn expand(&mut self, core: &mut Core, node: NodeId) -> Result<Polynomial, Overflow> {
        let [left, right] = core.sides(node);
        let mut sum = Polynomial::default();
        match core.view_of(node) {
            View::Number(value) => sum = Polynomial::constant(value.into()),
            View::Negate(_) => sum.add_scaled(-1, &*self.of(core, core.inner(node))?)?,
            View::Add(..) => sum = self.combine(core, left, 1, right)?,
            View::Subtract(..) => sum = self.combine(core, left, -1, right)?,
            View::Multiply(..) => sum = self.of(core, left)?.times(&*self.of(core, right)?)?,
            _ => sum = Polynomial::atom(node),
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
