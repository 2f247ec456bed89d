//! Makes nodes. Every new node passes through `Terms::add`, which rejects one that is ill typed.

use super::store::{STORAGE_COST, Terms};
use super::typing::Inferred;
use crate::fault::{Fault, Result, fail};
use crate::node::{BUILT_IN, Node, Term, has};
use crate::op::Op;

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Terms::without_nodes();
        for op in BUILT_IN {
            // This cannot fail: a constant is well typed, and there is fuel.
            let _ = terms.make(op, &[]);
        }
        terms
    }
}

impl Terms {
    /// The node `(op operands…)`, for an operator without a payload.
    #[inline]
    pub fn make(&mut self, op: Op, operands: &[Term]) -> Result<Term> {
        self.intern(op, std::array::from_fn(|i| operands.get(i).copied().unwrap_or_default()))
    }

    /// The node `(op operand payload)`. For an operator that takes no operand, pass `Term::default()`.
    pub fn leaf(&mut self, op: Op, operand: Term, payload: u64) -> Result<Term> {
        self.intern(op, [operand, Term((payload >> 32) as u32), Term(payload as u32)])
    }

    /// The node with this operator and these slots. It is added if the table does not have it yet.
    #[inline]
    pub fn intern(&mut self, op: Op, slots: [Term; 3]) -> Result<Term> {
        self.find_node(op, slots).map_or_else(|| self.add(op, slots), Ok)
    }

    /// The node with the operator of `term` and these slots.
    #[inline]
    pub fn rebuild(&mut self, term: Term, slots: [Term; 3]) -> Result<Term> {
        if slots == self[term].slots { Ok(term) } else { self.intern(self[term].op, slots) }
    }

    /// Computes a new node's type, flags and openness from those of its operands, and stores it.
    #[expect(clippy::arithmetic_side_effects, reason = "the index of a well-typed bound variable is below 1000")]
    fn add(&mut self, op: Op, slots: [Term; 3]) -> Result<Term> {
        self.spend(STORAGE_COST)?;
        let mut node = Node { op, flags: 0, open: 0, ty: Term::NONE, slots, next: Term::NONE };
        let mut operand_types = [Term::NONE; 3];
        for (ty, &operand) in operand_types.iter_mut().zip(&slots[..op.shape().arity]) {
            node.flags |= self[operand].flags;
            node.open = node.open.max(self[operand].open);
            *ty = self[operand].ty;
        }
        node.ty = match self.infer_type(&node, operand_types) {
            Some(Inferred::Is(ty)) => ty,
            Some(Inferred::Built(op, operands)) => self.make(op, &operands)?,
            None => return fail(Fault::IllTyped { op, operands: node.operands().to_vec() }),
        };
        if matches!(op, Op::Call | Op::Height | Op::Invoke) {
            // Typing compared the arguments with the parameters one by one.
            let lists = slots.iter().filter(|&&operand| self.is(operand, &[Op::Arguments]));
            self.spend(lists.flat_map(|&list| self.items(list)).count())?;
        }
        node.flags |= self.own_flags(&node);
        if self.version == 1 && node.flags & has::VERSION_2 != 0 {
            return fail(Fault::IllTyped { op, operands: node.operands().to_vec() });
        }
        if op == Op::Bound {
            node.open = node.payload() as u16 + 1;
        } else if op.binds() {
            node.open = node.open.saturating_sub(1);
        }
        self.push_node(node)
    }

    /// `(variable memory 0)`: the memory at the start of a program or a procedure.
    pub fn start(&mut self) -> Result<Term> {
        self.leaf(Op::Variable, Term::MEMORY, 0)
    }

    /// The logical variables, or the locals, that have these types and are numbered from 0.
    pub fn numbered(&mut self, op: Op, types: &[Term]) -> Result<Vec<Term>> {
        (0..).zip(types).map(|(number, &ty)| self.leaf(op, ty, number)).collect()
    }

    /// Logical variables of these types that occur nowhere else: no certificate can spell their numbers.
    pub fn reserved(&mut self, types: &[Term]) -> Result<Vec<Term>> {
        (1 << 63..).zip(types).map(|(number, &ty)| self.leaf(Op::Variable, ty, number)).collect()
    }

    /// `(def term)`
    pub fn defined(&mut self, term: Term) -> Result<Term> {
        self.make(Op::Defined, &[term])
    }

    /// `(not formula)`
    pub fn not(&mut self, formula: Term) -> Result<Term> {
        self.make(Op::Not, &[formula])
    }

    /// `left ⋏ right`: the conjunction, except that a side that is the node `true` is left out.
    pub fn and(&mut self, left: Term, right: Term) -> Result<Term> {
        match (left, right) {
            (Term::TRUE, other) | (other, Term::TRUE) => Ok(other),
            _ => self.make(Op::And, &[left, right]),
        }
    }

    /// `((true ⋏ a₁) ⋏ …) ⋏ aₖ`
    pub fn all(&mut self, formulas: &[Term]) -> Result<Term> {
        formulas.iter().try_fold(Term::TRUE, |all, &formula| self.and(all, formula))
    }
}
