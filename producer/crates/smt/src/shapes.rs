//! The parts of the few forms of term that the solver takes apart again and again.

use scopecert_kernel::internals::{Definedness, Op, Term};
use scopecert_logic::build::{Build, memory_position};
use scopecert_logic::view::View;

/// The memory that results from writing `value` to `address` in the memory `before`.
#[derive(Clone, Copy)]
pub struct Store {
    /// The resulting memory itself.
    pub after: Term,
    pub before: Term,
    pub address: Term,
    pub value: Term,
}

/// Questions about the form of a term. None of them spends the meter, and only `in_memory` builds a term.
pub trait Shapes: Build {
    fn as_store(&self, term: Term) -> Option<Store> {
        match self.view(term) {
            View::Store { memory, address, value } => Some(Store { after: term, before: memory, address, value }),
            _ => None,
        }
    }

    /// The memory that a load, a call, `valid` or the like reads. Any other term is no *read*, and has none.
    fn memory_read_by(&self, term: Term) -> Option<Term> {
        Some(self.operand(term, memory_position(self.op(term))?))
    }

    /// Whether a call depends on the memory that it is made in. A pure one does not, and one that is given memories is
    /// taken to read only those.
    fn reads_its_own_memory(&self, call: Term) -> bool {
        let declaration = &self.terms().declarations[self.callee(call)];
        !declaration.pure && !declaration.types.contains(&Term::MEMORY)
    }

    /// The same read as `read`, of another memory.
    fn in_memory(&mut self, read: Term, memory: Term) -> Term {
        let position = memory_position(self.op(read)).expect("the term is a read");
        self.with_operand(read, position, memory)
    }

    /// When a memory came to be, but for writes and joins. A procedure numbers its memories in order of time.
    fn time_of(&self, memory: Term) -> u64 {
        if let View::Variable(number) = self.view(self.origin(memory)) { number } else { 0 }
    }

    /// The operator of the type of `term`, such as `Op::SetType`.
    fn type_op(&self, term: Term) -> Op {
        self.op(self.ty(term))
    }

    /// The type that `pointer` points to, unless it is a `Ptr` or no pointer at all.
    fn target_type(&self, pointer: Term) -> Option<Term> {
        self.terms().inside(Op::PointerType, self.ty(pointer))
    }

    fn points_to(&self, pointer: Term, type_op: Op) -> bool {
        self.target_type(pointer).is_some_and(|target| self.op(target) == type_op)
    }

    /// Whether the term is defined by its operator alone, whatever its operands are.
    fn is_always_defined(&self, term: Term) -> bool {
        self.op(term).shape().definedness == Definedness::Always
    }

    /// Whether the term has no bound variable without its binder.
    fn is_closed(&self, term: Term) -> bool {
        self.terms()[term].open == 0
    }
}

impl<T: Build> Shapes for T {}
