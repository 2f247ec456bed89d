//! Leaves out the hypotheses and the functions that are unlikely to bear on a goal.
//!
//! After each loop a program goes on from a new memory variable. What was known of the structures in the earlier memory
//! stays among the hypotheses, and a search would spend its budget on unfolding them. They can help only if some chain
//! of hypotheses links that memory to the goal's. Here the first is dropped, as nothing links `m1` to `m3`:
//!
//! ```text
//! isSorted(p)@m1,  Keys(p)@m2 == Keys(q)@m3,  k in Keys(p)@m2  ⊢  k in Keys(q)@m3
//! ```

use indexmap::IndexSet;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;
use scopecert_smt::Problem;

use super::prover::Prover;

/// Which reads of a memory count.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Counted {
    AllReads,
    /// All but the reads of program variables, which cost a search little.
    StructureReads,
}

impl Prover<'_> {
    /// The problem without the hypotheses about structures in memories that nothing links to the goal's.
    pub(super) fn focused(&self, problem: &Problem) -> Problem {
        // In a procedure, frames link every memory to the one before it.
        let Some(goal) = problem.goal.filter(|_| !self.smt.relates_memories()) else { return problem.clone() };
        let mut linked = self.base_memories(goal, Counted::AllReads);
        let memories: Vec<Vec<Term>> =
            problem.hypotheses.iter().map(|&formula| self.base_memories(formula, Counted::StructureReads)).collect();
        if linked.is_empty() || memories.iter().flatten().all(|memory| linked.contains(memory)) {
            return problem.clone();
        }

        // A hypothesis about no structure is kept. So is one about a linked memory, and it links its other memories.
        let mut is_kept: Vec<bool> = memories.iter().map(Vec::is_empty).collect();
        loop {
            let is_linked = |position: usize| memories[position].iter().any(|memory| linked.contains(memory));
            let Some(next) = (0..memories.len()).find(|&position| !is_kept[position] && is_linked(position)) else {
                break;
            };
            is_kept[next] = true;
            linked.extend(&memories[next]);
        }
        let kept = (0..memories.len()).filter(|&position| is_kept[position]);
        Problem { hypotheses: kept.map(|position| problem.hypotheses[position]).collect(), ..problem.clone() }
    }

    /// The problem with those functions made opaque that say nothing of the shape of memory, and that no equation
    /// links to the goal. That `p` is valid seldom depends on `Keys` or `isSorted`, but it may on `Nodes` or `isTree`.
    pub(super) fn narrowed(&mut self, problem: &Problem) -> Problem {
        let functions = &self.theory.functions;
        let mut needed = functions.reached_by(self.terms(), problem.goal.as_slice());
        let mut opaque = functions.reached_by(self.terms(), &problem.hypotheses);
        opaque.retain(|&function| functions[function].recursive && !self.is_about_shape(function));

        let hypotheses: Vec<Term> = problem.hypotheses.iter().map(|&one| self.without_predicates(one)).collect();
        let parts = hypotheses.into_iter().flat_map(|hypothesis| self.surface(hypothesis));
        let equations: Vec<Term> = parts.filter(|&part| self.op(part) == Op::Equal).collect();
        let mut groups: Vec<Vec<usize>> =
            equations.into_iter().map(|equation| functions.reached_by(self.terms(), &[equation])).collect();
        while let Some(position) =
            groups.iter().position(|group| group.iter().any(|one| opaque.contains(one) && needed.contains(one)))
        {
            needed.extend(groups.swap_remove(position));
        }
        opaque.retain(|function| !needed.contains(function));
        Problem { opaque, ..problem.clone() }
    }

    /// Whether a function reads nothing but pointers, or says that some records are apart from others.
    fn is_about_shape(&self, function: usize) -> bool {
        let reads = &self.theory.functions[function].reads;
        let separates = |part: Term| match self.view(part) {
            View::In { element, .. } => self.is_pointer_type(self.ty(element)),
            _ => self.op(part) == Op::Inter && self.is_pointer_type(self.operand(self.ty(part), 0)),
        };
        !reads.is_empty() && reads.iter().all(|place| self.is_pointer_type(place.target(self.terms())))
            || self.subterms(self.terms().declarations[function].body).into_iter().any(separates)
    }

    fn is_pointer_type(&self, ty: Term) -> bool {
        matches!(self.op(ty), Op::PointerType | Op::AnyPointerType)
    }

    /// The memory variables, or `now`, from which the memories that `formula` reads are made. For a read of
    /// `m[x := 1]`, that is `m`.
    fn base_memories(&self, formula: Term, counted: Counted) -> Vec<Term> {
        let is_memory = |term: Term| self.ty(term) == Term::MEMORY;
        let mut read = IndexSet::<Term>::new();
        for term in self.surface(formula) {
            read.extend(self.memory_read_by(term, counted));
            // A predicate reads the memories that it is given.
            if self.is_predicate_call(term) {
                read.extend(self.arguments(term).into_iter().filter(|&argument| is_memory(argument)));
            }
        }
        let parts = read.into_iter().flat_map(|memory| self.subterms_within(memory, is_memory));
        parts.filter(|&part| is_memory(part) && matches!(self.op(part), Op::Variable | Op::Now)).collect()
    }

    /// The memory that `term` itself reads, if that read counts.
    fn memory_read_by(&self, term: Term, counted: Counted) -> Option<Term> {
        match self.view(term) {
            View::Load { address, .. } if counted == Counted::StructureReads && self.op(address) == Op::Address => None,
            View::Load { memory, .. } => Some(memory),
            View::Call { memory, .. } if !self.terms().declarations[self.callee(term)].pure => Some(memory),
            _ => None,
        }
    }
}
