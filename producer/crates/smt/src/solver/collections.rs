//! Sets, maps and sequences, reduced to instances of their schemas.

use rustc_hash::FxHashMap;
use scopecert_base::meter;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;

use super::classes::is_constructor;
use super::relevance::When;
use super::rounds::{Candidate, Instance};
use super::search::Prefer;
use super::{Id, Solver};

impl Solver<'_, '_> {
    /// The duties of `x in s` or `s subset t`, for one value.
    pub(super) fn expand_membership(&mut self, when: When) {
        let (term, holds) = (self.term(when.owner), when.guard.value());
        let [x, set, _] = self.slots(term);
        if self.op(term) == Op::Subset {
            if !holds {
                self.require_axioms(when, &["SUBSET-I-1", "SUBSET-I-2"], "st", &[x, set]);
            }
            return;
        }
        let [s, t, _] = self.slots(set);
        let names: &[&str] = match (self.op(set), holds) {
            (Op::Empty, true) => return self.require_axioms(when, &["IN-EMPTY"], "xT", &[x, s]),
            (Op::Singleton, true) => return self.require_axioms(when, &["IN-SINGLETON-E"], "xy", &[x, s]),
            (Op::Singleton, false) => return self.require_axioms(when, &["IN-SINGLETON-I"], "xy", &[x, s]),
            (Op::Block, _) => return self.expand_in_block(when, x, s),
            (Op::Union, true) => &["IN-UNION-E"],
            (Op::Union, false) => &["IN-UNION-I-1", "IN-UNION-I-2"],
            (Op::Inter, true) => &["IN-INTER-E-1", "IN-INTER-E-2"],
            (Op::Inter, false) => &["IN-INTER-I"],
            (Op::Minus, true) => &["IN-MINUS-E-1", "IN-MINUS-E-2"],
            (Op::Minus, false) => &["IN-MINUS-I"],
            (Op::Dom, true) => &["IN-DOM-E"],
            (Op::Dom, false) => &["IN-DOM-I"],
            _ => return,
        };
        self.require_axioms(when, names, "xst", &[x, s, t]);
    }

    /// The duties of a reader whose operand is a constructor.
    pub(super) fn expand_collection(&mut self, id: Id) {
        let (term, when) = (self.term(id), When::active(id));
        if self.nodes[id].arity == 0 {
            return;
        }
        let [inner, x, _] = self.slots(term);
        let [s, t, _] = self.slots(inner);
        if matches!(self.op(term), Op::Head | Op::Tail) {
            return self.expand_head_or_tail(when, self.op(term), inner);
        }
        match (self.op(term), self.op(inner)) {
            (Op::Card, Op::Empty) => self.require_axioms(when, &["CARD-EMPTY"], "T", &[s]),
            (Op::Card, Op::Singleton) => self.require_axioms(when, &["CARD-SINGLETON"], "x", &[s]),
            (Op::Card, op) => {
                self.require_axioms(when, &["CARD-POSITIVE"], "s", &[inner]);
                match op {
                    Op::Union => self.require_axioms(when, &["CARD-UNION"], "st", &[s, t]),
                    Op::Minus => self.require_axioms(when, &["CARD-MINUS"], "st", &[s, t]),
                    _ => {}
                }
            }
            (Op::Lookup, Op::Empty) => self.require_axioms(when, &["LOOKUP-EMPTY"], "Tx", &[s, x]),
            (Op::Lookup, Op::Maplet) => {
                for name in ["LOOKUP-MAPLET-E", "LOOKUP-MAPLET-I"] {
                    let thm = self.axiom_by_name(name, "yvx", &[s, t, x]);
                    self.require_preferring(when, thm, Prefer::Hypothesis);
                }
            }
            (Op::Lookup, Op::Override) => {
                self.require_axioms(when, &["LOOKUP-OVERRIDE-1", "LOOKUP-OVERRIDE-2"], "stx", &[s, t, x]);
                let later = self.node(Op::Lookup, &[t, x]);
                self.require_term(when, later);
            }
            (Op::Len, Op::Empty) => self.require_axioms(when, &["LEN-EMPTY"], "T", &[s]),
            (Op::Len, Op::Unit) => self.require_axioms(when, &["LEN-UNIT"], "x", &[s]),
            (Op::Len, Op::Concat) => self.require_axioms(when, &["LEN-CONCAT"], "st", &[s, t]),
            (Op::Len, _) => self.require_axioms(when, &["LEN-POSITIVE"], "s", &[inner]),
            (Op::Elems, Op::Empty) => self.require_axioms(when, &["ELEMS-EMPTY"], "T", &[s]),
            (Op::Elems, Op::Unit) => self.require_axioms(when, &["ELEMS-UNIT"], "x", &[s]),
            (Op::Elems, Op::Concat) => self.require_axioms(when, &["ELEMS-CONCAT"], "st", &[s, t]),
            (Op::Index, Op::Unit) => self.require_axioms(when, &["INDEX-UNIT"], "xi", &[s, x]),
            (Op::Index, Op::Concat) => {
                self.require_axioms(when, &["INDEX-CONCAT-1", "INDEX-CONCAT-2"], "sti", &[s, t, x]);
            }
            _ => {}
        }
    }

    fn expand_head_or_tail(&mut self, when: When, op: Op, sequence: Term) {
        let [first, rest, _] = self.slots(sequence);
        match self.op(sequence) {
            Op::Empty => {}
            Op::Unit => self.require_axioms(when, &["CONCAT-EMPTY-2"], "sT", &[sequence, self.ty(sequence)]),
            Op::Concat if self.op(first) == Op::Unit => {
                let name = if op == Op::Head { "HEAD-CONS" } else { "TAIL-CONS" };
                self.require_axioms(when, &[name], "xs", &[self.operand(first, 0), rest]);
            }
            Op::Concat => {}
            _ => self.require_axioms(when, &["HEAD-TAIL"], "s", &[sequence]),
        }
    }

    /// One true `x in s` for each element that the class of sets is known to hold.
    pub(super) fn members(&self, class: Id) -> Vec<Id> {
        self.distinct(self.active_users(class, Op::In, 1).filter(|&atom| self.is_true(atom)))
    }

    /// The members of a set are in its supersets, and between its least and its greatest.
    pub(super) fn pass_members_on(&mut self, class: Id) {
        let wants_members = |&user: &Id| match self.nodes[user].op {
            Op::Subset => self.is_true(user) && self.root(self.nodes[user].operands[0]) == class,
            op => op == Op::Min || op == Op::Max,
        };
        let users = self.distinct(self.users(class).filter(|&user| self.is_active(user)).filter(wants_members));
        for member in if users.is_empty() { Vec::new() } else { self.members(class) } {
            let element = self.nodes[member].operands[0];
            for &user in &users {
                let name = match self.nodes[user].op {
                    Op::Subset => "SUBSET-E",
                    Op::Min => "MIN-LEAST",
                    _ => "MAX-GREATEST",
                };
                let ([s, t, _], x) = (self.slots(self.term(user)), self.term(element));
                self.demand_pair(name, user, element, |solver| vec![solver.axiom_by_name(name, "stx", &[s, t, x])]);
            }
        }
    }

    /// Two ways to build one sequence agree on its length, its head and its tail.
    pub(super) fn compare_sequences(&mut self, constructors: &[Id]) {
        let is_empty = |solver: &Self, id: Id| solver.nodes[id].op == Op::Empty;
        let starts_plainly = |&&id: &&Id| {
            self.nodes[id].op == Op::Unit
                || self.nodes[id].op == Op::Concat && self.nodes[self.nodes[id].operands[0]].op == Op::Unit
        };
        let (readers, compared): (&[Op], Vec<Id>) = if constructors.iter().any(|&id| is_empty(self, id)) {
            (&[Op::Len], constructors.to_vec())
        } else {
            (&[Op::Head, Op::Tail], constructors.iter().filter(starts_plainly).copied().collect())
        };
        for &constructor in if compared.len() > 1 { &compared[..] } else { &[] } {
            for &reader in readers {
                self.generation = self.nodes[constructor].generation;
                let read = self.node(reader, &[self.term(constructor)]);
                self.activate_term(read);
            }
        }
    }

    /// Whether it matters what else is in the collections of a class, beyond what has been asked of them.
    fn is_constrained(&self, class: Id, known: &mut FxHashMap<Id, bool>) -> bool {
        let class = self.root(class);
        if let Some(&answer) = known.get(&class) {
            return answer;
        }
        known.insert(class, false);
        let answer = self.constructors(class).len() > 1
            || self.users(class).filter(|&user| self.is_active(user)).any(|user| match self.nodes[user].op {
                Op::Subset => self.is_true(user) && self.root(self.nodes[user].operands[0]) == class,
                Op::Min | Op::Max => true,
                op => is_constructor(op) && self.is_constrained(user, known),
            });
        known.insert(class, answer);
        answer
    }

    /// Carries what is in a part up to the whole, wherever the whole is constrained.
    pub(super) fn lift_members(&mut self, active: &[Id]) {
        let mut known = FxHashMap::default();
        let is_built = |&id: &Id| {
            use Op::*;
            matches!(self.nodes[id].op, Singleton | Union | Inter | Minus | Dom | Elems | Maplet | Override)
        };
        for whole in self.distinct(active.iter().copied().filter(is_built)) {
            if !self.is_undefined(whole) && self.is_constrained(whole, &mut known) {
                self.lift_into(whole);
            }
        }
    }

    fn lift_into(&mut self, whole: Id) {
        let [first, second, _] = self.nodes[whole].operands;
        let (term, [s, t, _]) = (self.term(whole), self.slots(self.term(whole)));
        let parts: &[(&'static str, Id)] = match self.nodes[whole].op {
            Op::Union => &[("IN-UNION-I-1", first), ("IN-UNION-I-2", second)],
            Op::Inter => &[("IN-INTER-I", first)],
            Op::Minus => &[("IN-MINUS-I", first)],
            Op::Singleton => {
                let make = |solver: &mut Self| vec![solver.axiom_by_name("IN-SINGLETON-I", "xy", &[s, s])];
                return self.demand_pair("IN-SINGLETON-I", whole, whole, make);
            }
            Op::Dom => &[("IN-DOM-I", first)],
            Op::Elems => &[("ELEMS-I", first)],
            Op::Maplet => return self.look_up(term, first),
            _ => &[("", first), ("", second)],
        };
        for &(name, part) in parts {
            let (reader, position) = match self.op(self.ty(self.term(part))) {
                Op::SetType => (Op::In, 0),
                Op::MapType => (Op::Lookup, 1),
                _ => (Op::Index, 1),
            };
            let present = |&user: &Id| if reader == Op::In { self.is_true(user) } else { self.is_defined(user) };
            for user in self.distinct(self.active_users(part, reader, 1 - position).filter(present)) {
                let key = self.nodes[user].operands[position];
                let x = self.term(key);
                match name {
                    "" => self.look_up(term, key),
                    _ => self.demand_pair(name, whole, key, |solver| {
                        vec![solver.axiom_by_name(name, "stxi", &[s, t, x, x])]
                    }),
                }
            }
        }
    }

    fn look_up(&mut self, map: Term, key: Id) {
        self.generation = self.nodes[key].generation;
        let lookup = self.node(Op::Lookup, &[map, self.term(key)]);
        self.activate_term(lookup);
    }

    /// Offers the instances that can go on for ever, or that are seldom needed.
    pub(super) fn collection_candidates(&mut self, active: &[Id], found: &mut Vec<Candidate>) {
        let with = |op: Op| self.distinct(active.iter().copied().filter(|&id| self.nodes[id].op == op));
        let (concats, cards, has_index) = (with(Op::Concat), with(Op::Card), !with(Op::Index).is_empty());
        let mut offer = |cost: u32, owner: Id, name, letters, values: [Term; 3]| {
            // There may be one for each pair of terms, and all are kept until the round ends.
            meter::spend(100);
            found.push(Candidate { cost, owner, instance: Instance::Axiom(name, letters, values) });
        };
        for concat in concats {
            let ([left, right, _], [s, u, _]) = (self.nodes[concat].operands, self.slots(self.term(concat)));
            let is_empty = |id: Id| self.member_with(id, Op::Empty).is_some();
            if is_empty(left) || is_empty(right) {
                let (name, other) = if is_empty(left) { ("CONCAT-EMPTY-1", u) } else { ("CONCAT-EMPTY-2", s) };
                offer(0, concat, name, "sT", [other, self.ty(s), s]);
                continue;
            }
            for inner in self.constructors(left).into_iter().filter(|&id| self.nodes[id].op == Op::Concat) {
                if !self.nodes[inner].operands[..2].iter().any(|&part| is_empty(part)) {
                    let [s, t, _] = self.slots(self.term(inner));
                    // Joining parts that are all there already makes finitely many terms, unless the class is its own part.
                    let loops = self.nodes[inner].operands[..2].iter().any(|&part| self.root(part) == self.root(left));
                    let cost = self.nodes[concat].generation.max(self.nodes[inner].generation) + u32::from(loops);
                    offer(cost, concat, "CONCAT-ASSOC", "stu", [s, t, u]);
                }
            }
        }
        for (&a, &b) in cards.iter().flat_map(|a| cards.iter().map(move |b| (a, b))) {
            let [s, t] = [a, b].map(|card| self.operand(self.term(card), 0));
            let [first, second] = [a, b].map(|card| self.nodes[card].operands[0]);
            if a != b && self.ty(s) == self.ty(t) {
                let is_known = self.active_users(first, Op::Subset, 0).any(|subset| {
                    self.is_true(subset) && self.root(self.nodes[subset].operands[1]) == self.root(second)
                });
                let is_stated = self.nodes[a].generation + self.nodes[b].generation == 0
                    && [s, t].iter().all(|&set| !is_constructor(self.op(set)));
                offer(
                    self.age(first).max(self.age(second)) + if is_known || is_stated { 1 } else { 3 },
                    a,
                    "CARD-SUBSET",
                    "st",
                    [s, t, t],
                );
            }
        }
        for &id in active {
            let (term, cost) = (self.term(id), self.nodes[id].generation);
            let [a, b, _] = self.slots(term);
            match (self.nodes[id].op, self.value(id)) {
                (Op::In, Some(true)) if self.op(b) == Op::Elems => {
                    let s = self.operand(b, 0);
                    offer(cost + if has_index { 1 } else { 4 }, id, "ELEMS-E", "xs", [a, s, s]);
                }
                (Op::Same, Some(false)) if self.op(self.ty(a)) == Op::SeqType && self.op(b) != Op::Empty => {
                    offer(cost + if has_index { 2 } else { 5 }, id, "SEQ-EXT", "st", [a, b, b]);
                }
                (Op::Head | Op::Tail, _) if self.op(a) == Op::Concat && self.op(self.operand(a, 0)) != Op::Unit => {
                    let start = self.operand(a, 0);
                    offer(cost + 1, id, "HEAD-TAIL", "s", [start; 3]);
                }
                (Op::Index, _) if self.op(a) != Op::Concat => {
                    let first = self.nodes[id].operands[0];
                    if self.active_users(first, Op::Elems, 0).next().is_some() {
                        offer(cost + 1, id, "ELEMS-I", "si", [a, b, b]);
                    }
                }
                _ => {}
            }
        }
    }
}
