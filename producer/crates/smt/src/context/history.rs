//! Long histories of writes. What is proved here is proved once for each memory, so that n statements cost n steps and
//! not n².

use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::variables::placeholder;
use scopecert_logic::view::View;

use super::{Context, Past, Resolved};
use crate::config::history::FAR;

/// The addresses of one field of all records, or of all elements of one array.
#[derive(Clone, Copy)]
struct Family {
    /// One of the addresses.
    address: Term,
    /// The position of the operand that picks one of them: the record, or the index.
    position: usize,
}

impl Context<'_> {
    pub(crate) fn past(&mut self, memory: Term) -> Past {
        if let Some(&known) = self.pasts.get(&memory) {
            return known;
        }
        let before = match self.view(memory) {
            View::Store { memory: before, .. } => Some(before),
            View::If { then, otherwise, .. } => self.common_ancestor(then, otherwise),
            _ => None,
        };
        let mut past = Past::default();
        if let Some(earlier) = before {
            let Past { statements, joins, .. } = self.past(earlier);
            past = Past { before, statements: statements + 1, joins: joins + usize::from(self.op(memory) == Op::If) };
        }
        self.pasts.insert(memory, past);
        past
    }

    /// The last memory that both come from.
    fn common_ancestor(&mut self, mut one: Term, mut other: Term) -> Option<Term> {
        while one != other {
            // A term is newer than its operands, so the newer of the two cannot be the ancestor.
            let newer = one.max(other);
            other = one.min(other);
            one = self.past(newer).before?;
        }
        Some(one)
    }

    /// Takes the load of an element or a field past many statements at once, by a frame that all such loads share:
    /// `forall i :: a[i] in the later memory ≡ a[i] in the earlier one`.
    ///
    /// The frame is a `forall` and has no free variable, because INST would go through the whole history for each load.
    pub(super) fn resolve_far(&mut self, load: Term) -> Option<Resolved> {
        let View::Load { memory, address } = self.view(load) else { return None };
        let (family, pick) = match self.view(address) {
            View::Field { record, .. } => (Family { address, position: 0 }, record),
            View::Element { index, .. } => (Family { address, position: 1 }, index),
            _ => return None,
        };
        let statements = self.past(memory).statements;
        if statements < FAR {
            return None;
        }
        // See how far the load of an arbitrary member gets. That load itself goes one statement at a time.
        let ty = self.ty(pick);
        let any = placeholder(self.terms_mut(), ty, 0);
        if pick == any {
            return None;
        }
        let general = self.load_member(family, memory, any);
        let earlier = self.resolve(general)?.earlier?;
        if statements < self.past(earlier.memory).statements + FAR {
            return None;
        }

        let (frame, frame_holds) = self.shared_frame(family, ty, memory, earlier.memory)?;
        let result = self.load_member(family, earlier.memory, pick);
        // The frame speaks only of a defined pick. At an undefined one, both loads are undefined.
        let steps = [
            frame_holds,
            self.proof.rule(Rule::ForallE, &[frame, pick]),
            self.proof.strict(address, family.position),
            self.proof.strict(load, 1),
            self.proof.strict(result, 1),
            self.proof.axiom(axiom::both_undefined(load, result)),
        ];
        let given = self.def(memory);
        let goal = self.same(load, result);
        Some(Resolved { result, equal: self.proof.derive(&[given], goal, &steps), earlier: Some(earlier) })
    }

    fn load_member(&mut self, family: Family, memory: Term, pick: Term) -> Term {
        let address = self.with_operand(family.address, family.position, pick);
        self.node(Op::Load, &[memory, address])
    }

    /// The formula that each member of the family, which a value of type `ty` picks, is the same in both memories. With
    /// it comes its proof, given that the later memory is defined.
    fn shared_frame(&mut self, family: Family, ty: Term, later: Term, earlier: Term) -> Option<(Term, Thm)> {
        let bound = self.terms_mut().leaf(Op::Bound, ty, 0).ok()?;
        let after = self.load_member(family, later, bound);
        let before = self.load_member(family, earlier, bound);
        let body = self.same(after, before);
        let frame = self.node(Op::Forall, &[ty, body]);
        if let Some(&known) = self.shared_frames.get(&frame) {
            return Some((frame, known));
        }
        let counterexample = self.node(Op::Choice, &[ty, body]);
        let after = self.load_member(family, later, counterexample);
        let before = self.load_member(family, earlier, counterexample);
        let unchanged = self.resolve_stepwise(after).filter(|resolved| resolved.result == before)?;
        let introduction = self.proof.rule(Rule::ForallI, &[frame]);
        let proved = self.proof.cut(&[introduction, unchanged.equal]);
        self.shared_frames.insert(frame, proved);
        Some((frame, proved))
    }

    /// `defined(memory) ⊢ defined(earlier)`, for a memory that every path to `memory` goes through.
    pub(super) fn defined_since(&mut self, earlier: Term, memory: Term) -> Thm {
        let is_between = |term: Term| term != earlier && self.ty(term) == Term::MEMORY;
        let mut between = self.subterms_within(memory, is_between);
        between.retain(|&term| is_between(term));
        let mut steps = Vec::new();
        for later in between {
            steps.push(self.predecessor_is_defined(later));
        }
        let given = self.def(memory);
        let goal = self.def(earlier);
        self.proof.derive(&[given], goal, &steps)
    }

    /// That if `memory` is defined, so is the memory that it writes to, or one of the two that it joins.
    fn predecessor_is_defined(&mut self, memory: Term) -> Thm {
        let View::If { condition, then, otherwise } = self.view(memory) else { return self.proof.strict(memory, 0) };
        let cases = self.proof.axiom(axiom::if_defined(condition, then, otherwise));
        let if_true = self.proof.branch_is_defined(memory, true);
        let if_false = self.proof.branch_is_defined(memory, false);
        self.proof.cut(&[cases, if_true, if_false])
    }
}
