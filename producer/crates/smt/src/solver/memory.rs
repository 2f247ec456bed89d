//! Moves what reads a memory past the writes and the joins that made it.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::{Build, memory_position};
use scopecert_logic::proof::Thm;

use super::relevance::When;
use super::search::Prefer;
use super::{Id, Solver};

impl Solver<'_, '_> {
    /// The duties of a load, an application, `Unique` or `PtrInit` towards its memory.
    pub(super) fn expand_read(&mut self, id: Id) {
        let (reader, when) = (self.term(id), When::active(id));
        let position = memory_position(self.nodes[id].op).unwrap_or(0);
        let (memory, outer) = (self.operand(reader, position), std::mem::replace(&mut self.instances.framing, true));
        if let Some(resolved) = self.context.resolve(reader) {
            self.require(when, resolved.equal);
            if let Some((_, thm)) = resolved.earlier {
                self.know(thm);
            }
        } else if self.op(memory) == Op::If {
            self.read_either_branch(id, position);
        } else if self.op(memory) == Op::Store {
            self.open_store(when, memory);
            self.read_past_write(id, memory);
        }
        self.instances.framing = outer;
    }

    /// Lets the hypotheses of an instance be seen to hold before they are active.
    pub(super) fn resolve_hypotheses(&mut self, thm: Thm) {
        let hypotheses = self.context.proof.sequent(thm).iter().filter(|literal| !literal.is_right());
        for term in hypotheses.flat_map(|literal| self.surface(literal.formula())).collect::<Vec<_>>() {
            if let Some(resolved) = (self.terms()[term].open == 0).then(|| self.context.resolve(term)).flatten() {
                self.know(resolved.equal);
            }
        }
    }

    fn read_either_branch(&mut self, id: Id, position: usize) {
        let memory = self.operand(self.term(id), position);
        let [c, a, b] = self.slots(memory);
        self.bound_after_join(id, memory);
        let decided = self.axiom_by_name("IF-DEFINED", "cab", &[c, a, b]);
        self.require_preferring(When::active(id), decided, Prefer::FirstConclusion);
        for taken in [true, false] {
            let (guard, equal, defined) = self.context.proof.in_branch(self.term(id), position, taken);
            let when = self.when_true(id, guard);
            self.require(when, equal);
            self.know(defined);
        }
    }

    fn open_store(&mut self, when: When, store: Term) {
        let id = self.attach(store);
        if self.nodes[id].arity == 0 {
            let reader_generation = std::mem::replace(&mut self.generation, self.nodes[id].generation);
            let (arity, operands) = self.attach_operands(store);
            self.connect(id, arity, operands);
            for position in 0..arity {
                let thm = self.context.proof.strict(store, position);
                self.know(thm);
            }
            self.generation = reader_generation;
        }
        self.require_term(when, self.operand(store, 1));
        if !self.is_address(self.operand(store, 1)) {
            self.require_axioms(when, &["STORE-NIL"], "mpv", &self.slots(store));
        }
    }

    fn read_past_write(&mut self, id: Id, store: Term) {
        let (when, [m, p, v], q) = (When::active(id), self.slots(store), self.operand(self.term(id), 1));
        let writes_pointer = self.op(self.ty(v)) == Op::PointerType;
        match self.nodes[id].op {
            Op::Load => {
                self.require_axioms(when, &["LOAD-MISS"], "mpvq", &[m, p, v, q]);
                let hit = self.same(p, q);
                let when = self.when_true(id, hit);
                self.require_axioms(when, &["LOAD-HIT"], "mpvq", &[m, p, v, q]);
            }
            Op::Call => {
                self.require_term(when, v);
                self.frame(id);
            }
            Op::PtrInit => {
                let name = if writes_pointer { "PTR-INIT-KEEP" } else { "PTR-INIT-DATA" };
                self.require_axioms(when, &[name], "mpvn", &[m, p, v, q]);
            }
            _ if writes_pointer => self.require_axioms(when, &["UNIQUE-NEW", "UNIQUE-KEEP"], "mpvq", &[m, p, v, q]),
            _ => self.require_axioms(when, &["UNIQUE-DATA"], "mpvq", &[m, p, v, q]),
        }
    }

    /// The active applications that the present assignment does not move past a write.
    pub(super) fn unframed(&mut self) -> Vec<Term> {
        let mut found = Vec::new();
        for id in self.relevance.active.clone() {
            let call = self.term(id);
            if self.context.is_recursive_call(call) && self.op(self.operand(call, 1)) == Op::Store {
                let earlier = self.with_operand(call, 1, self.operand(self.operand(call, 1), 0));
                let is_framed = self.ids.get(&earlier).is_some_and(|&other| self.root(other) == self.root(id));
                if !is_framed && self.context.resolve(call).is_none() {
                    found.push(call);
                }
            }
        }
        found
    }
}
