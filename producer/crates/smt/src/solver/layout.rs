//! Addresses, roots, blocks and fresh objects.

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;

use super::relevance::When;
use super::rounds::{Candidate, Instance};
use super::{Id, Solver};

impl Solver<'_, '_> {
    /// What follows when these constructors, no two of them congruent, are the same pointer.
    pub(super) fn compare_addresses(&mut self, constructors: &[Id]) {
        let Some((&first, others)) = constructors.split_first() else { return };
        for &other in others {
            let (a, b) = (self.term(first), self.term(other));
            self.demand_pair("addresses", first, other, |solver| solver.when_equal(a, b));
        }
        // Pointers of two other types may still differ from each other, if the first is `nil` or undefined.
        for pair in others.windows(2) {
            let (a, b) = (self.term(pair[0]), self.term(pair[1]));
            self.demand_pair("addresses", pair[0], pair[1], |solver| solver.when_equal(a, b));
        }
    }

    fn when_equal(&mut self, a: Term, b: Term) -> Vec<Thm> {
        if let Some(clash) = self.context.proof.apart(a, b) {
            return vec![clash];
        }
        let ([p, i, _], [q, j, _]) = (self.slots(a), self.slots(b));
        match (self.op(a), self.op(b)) {
            (Op::Field, Op::Field) => vec![self.axiom_by_name("FIELD-INJECTIVE", "pqf", &[p, q, i])],
            (Op::Element, Op::Element) => {
                let names = ["ELEMENT-INDEX", "ELEMENT-BASE"];
                names[..1 + usize::from(p != q)]
                    .iter()
                    .map(|name| self.axiom_by_name(name, "piqj", &[p, i, q, j]))
                    .collect()
            }
            (Op::Cast, Op::Cast) if self.ty(p) == self.ty(q) => {
                vec![self.axiom_by_name("CAST-INJECTIVE", "pq", &[p, q])]
            }
            (Op::Cast, Op::Cast) => {
                [[p, q], [q, p]].map(|pair| self.axiom_by_name("CAST-DISTINCT", "pq", &pair)).into()
            }
            (Op::Cast, Op::Nil) => vec![self.axiom_by_name("CAST-NIL", "T", &[self.ty(p)])],
            (Op::Nil, Op::Cast) => vec![self.axiom_by_name("CAST-NIL", "T", &[self.ty(q)])],
            _ => Vec::new(),
        }
    }

    pub(super) fn expand_layout(&mut self, id: Id) {
        let (term, op, when) = (self.term(id), self.nodes[id].op, When::active(id));
        if !matches!(op, Op::Cast | Op::Root | Op::InHeap | Op::Block) {
            return;
        }
        let any = self.operand(term, 0);
        if self.op(any) == Op::Nil {
            let name = match op {
                Op::Cast => "CAST-NIL",
                Op::Root => "ROOT-NIL",
                Op::InHeap => "HEAP-NIL",
                _ => "BLOCK-NIL",
            };
            return self.require_axioms(when, &[name], "T", &[self.ty(any)]);
        }
        if op == Op::Root {
            self.require_axioms(when, &["ROOT-NOT-NIL"], "p", &[any]);
        }
        if op == Op::Cast || self.op(any) != Op::Cast {
            return;
        }
        let pointer = self.operand(any, 0);
        let [p, f, _] = self.slots(pointer);
        match (op, self.op(pointer)) {
            (Op::Root, Op::Address) => self.require_axioms(when, &["PVAR-1"], "v", &[pointer]),
            (Op::Root, Op::Field) => self.require_axioms(when, &["ROOT-FIELD", "ROOT-NO-FIELD"], "pfx", &[p, f, any]),
            (Op::Root, Op::Element) => {
                self.require_axioms(when, &["ROOT-ELEMENT", "ROOT-NO-ELEMENT"], "pix", &[p, f, any]);
            }
            (Op::InHeap, Op::Address) => self.require_axioms(when, &["HEAP-VARIABLE"], "v", &[pointer]),
            (Op::InHeap, Op::Field | Op::Element) => {
                let base = self.cast(p);
                [any, base].into_iter().for_each(|inside| self.require_axioms(when, &["HEAP-ROOT"], "p", &[inside]));
            }
            (Op::Block, _) => match self.op(self.operand(self.ty(pointer), 0)) {
                Op::RecordType => {
                    let thm = self.context.proof.rule(Rule::RecordBlock, &[pointer]);
                    self.require(when, thm);
                }
                Op::ArrayType => {}
                _ => self.require_axioms(when, &["BLOCK-UNIT"], "p", &[pointer]),
            },
            _ => {}
        }
    }

    /// The duties of `x in Block(any)`.
    pub(super) fn expand_in_block(&mut self, when: When, x: Term, any: Term) {
        if when.guard.value() {
            self.require_axioms(when, &["BLOCK-ROOT"], "xp", &[x, any]);
            let thm = self.axiom_by_name("BLOCK-NO-NIL", "Tp", &[Term::ANY_POINTER, any]);
            self.know(thm);
        }
    }

    pub(super) fn expand_untouched(&mut self, when: When) {
        let [m, n, _] = self.slots(self.term(when.owner));
        self.require_axioms(when, &["UNTOUCHED-NIL"], "mT", &[m, Term::ANY_POINTER]);
        self.require_axioms(when, &["UNTOUCHED-ROOT", "UNTOUCHED-HEAP", "UNTOUCHED-INIT"], "mn", &[m, n]);
    }

    /// The classes of pointers that the present assignment places inside the object `object`, a `Ptr`.
    fn inside(&self, object: Id) -> Vec<Id> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![object]);
        while let Some(next) = pending.pop() {
            if !seen.insert(self.root(next)) {
                continue;
            }
            found.push(next);
            let wraps = |&member: &Id| matches!(self.nodes[member].op, Op::Cast | Op::Root);
            pending.extend(self.active_members(next).filter(wraps).map(|member| self.nodes[member].operands[0]));
            pending.extend([Op::Field, Op::Element].into_iter().flat_map(|op| self.active_users(next, op, 0)));
        }
        found
    }

    /// An untouched object holds only `nil`, and nothing points into it. Only the reads that seem to say otherwise
    /// get an instance.
    pub(super) fn isolate_fresh_objects(&mut self, active: &[Id]) {
        let is_fresh = |&id: &Id| self.nodes[id].op == Op::Untouched && self.is_true(id);
        for fact in active.iter().copied().filter(is_fresh).collect::<Vec<_>>() {
            let [m, n, _] = self.slots(self.term(fact));
            for class in self.inside(self.nodes[fact].operands[1]) {
                let pointing = self.active_members(class).filter(|&id| self.nodes[id].op == Op::Load);
                let pointing: Vec<_> = pointing.map(|load| ("UNTOUCHED-UNSEEN", load)).collect();
                let holds_pointer = |&load: &Id| self.op(self.ty(self.term(load))) == Op::PointerType;
                let held =
                    self.active_users(class, Op::Load, 1).filter(holds_pointer).map(|load| ("UNTOUCHED-HOLDS", load));
                for (name, load) in held.chain(pointing).collect::<Vec<_>>() {
                    let (address, p) = (self.nodes[load].operands[1], self.operand(self.term(load), 1));
                    self.demand_pair(name, fact, address, |solver| solver.untouched_instance(name, m, n, p));
                }
            }
        }
    }

    fn untouched_instance(&mut self, name: &str, m: Term, n: Term, p: Term) -> Vec<Thm> {
        let (thm, read) = (self.axiom_by_name(name, "mnp", &[m, n, p]), self.node(Op::Load, &[m, p]));
        self.activate_term(read);
        vec![thm]
    }

    pub(super) fn layout_candidates(&mut self, active: &[Id], found: &mut Vec<Candidate>) {
        let true_with =
            |op: Op| active.iter().copied().filter(|&id| self.nodes[id].op == op && self.is_true(id)).collect();
        let (members, initial, unique): (Vec<Id>, Vec<Id>, Vec<Id>) =
            (true_with(Op::In), true_with(Op::PtrInit), true_with(Op::Unique));
        let in_blocks: Vec<Id> =
            members.into_iter().filter(|&id| self.nodes[self.nodes[id].operands[1]].op == Op::Block).collect();
        for &first in &in_blocks {
            let [x, block, _] = self.slots(self.term(first));
            let (any, cost) = (self.operand(block, 0), self.nodes[first].generation);
            let mut offer = |cost, instance| found.push(Candidate { cost, owner: first, instance });
            let pointer = self.terms().inside(Op::Cast, any);
            let [p, f, _] = self.slots(pointer.unwrap_or(any));
            if let Some(array) = pointer.filter(|&pointer| self.op(self.operand(self.ty(pointer), 0)) == Op::ArrayType)
            {
                offer(cost + 2, Instance::Axiom("BLOCK-ARRAY-E", "xp", [x, array, array]));
            }
            if pointer.is_some_and(|pointer| self.op(pointer) == Op::Element) {
                offer(cost + 2, Instance::Axiom("BLOCK-ARRAY-I", "xpi", [x, p, f]));
            }
            for &second in &in_blocks {
                let [element, other_block, _] = self.nodes[second].operands;
                let other = self.operand(self.term(other_block), 0);
                if second <= first || self.root(element) != self.root(self.nodes[first].operands[0]) || other == any {
                    continue;
                }
                offer(cost + 3, Instance::Axiom("MEM-BLK", "xpq", [x, any, other]));
                let Some((one, two)) = pointer.zip(self.terms().inside(Op::Cast, other)) else { continue };
                let [q, g, _] = self.slots(two);
                match (self.op(one), self.op(two)) {
                    (Op::Field, Op::Field) if self.ty(p) == self.ty(q) && f != g => {
                        offer(cost, Instance::Axiom4("RECORD-2", "xpfg", [x, p, f, g]));
                    }
                    (Op::Element, Op::Element) if self.ty(p) == self.ty(q) => {
                        offer(cost, Instance::Axiom4("ARR-2", "xpij", [x, p, f, g]));
                    }
                    _ => {}
                }
            }
        }
        let reads_pointer =
            |&&id: &&Id| self.nodes[id].op == Op::Load && self.op(self.ty(self.term(id))) == Op::PointerType;
        let loads: Vec<Id> = if initial.is_empty() && unique.is_empty() {
            Vec::new()
        } else {
            active.iter().filter(reads_pointer).copied().collect()
        };
        for load in loads {
            let [memory, address, _] = self.nodes[load].operands;
            let (q, cost) = (self.term(address), self.nodes[load].generation + 2);
            let same_memory = |&&fact: &&Id| self.nodes[fact].operands[0] == memory;
            for &fact in initial.iter().filter(same_memory).filter(|_| self.op(q) != Op::Address) {
                let [m, n, _] = self.slots(self.term(fact));
                found.push(Candidate { cost, owner: load, instance: Instance::Axiom("PTR-INIT-E", "mnp", [m, n, q]) });
            }
            for &fact in unique.iter().filter(same_memory).collect::<Vec<_>>() {
                let [m, p, _] = self.slots(self.term(fact));
                let blocks = [p, q].map(|address| {
                    let target = self.node(Op::Load, &[m, address]);
                    let any = self.cast(target);
                    self.node(Op::Block, &[any])
                });
                let (shared, empty) = (self.node(Op::Inter, &blocks), self.node(Op::Empty, &[self.ty(blocks[0])]));
                let x = self.node(Op::Witness, &[shared, empty]);
                found.push(Candidate {
                    cost,
                    owner: load,
                    instance: Instance::Axiom4("UNIQUE-E", "mpqx", [m, p, q, x]),
                });
                found.push(Candidate {
                    cost,
                    owner: load,
                    instance: Instance::Axiom("SUBSET-I-1", "st", [shared, empty, x]),
                });
            }
        }
    }
}
