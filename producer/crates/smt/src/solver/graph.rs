//! Congruence closure over `≡`. The formulas of a class are true together.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;

use super::search::Reason;
use super::{Id, Lit, Solver, Undo};

/// An operator and the roots of its operands.
pub type Signature = (Op, [u32; 3]);

/// Why two nodes were joined: by this true equality, or else by congruence.
pub type Cause = Option<Id>;

#[derive(Clone, Copy)]
struct Member {
    root: Id,
    /// The members of a class form a ring.
    next: Id,
    size: usize,
    /// Towards the root of the class's tree of explanations.
    edge: Option<(Id, Cause)>,
    changed: bool,
}

#[derive(Default)]
pub struct Graph {
    members: Vec<Member>,
    /// A key whose operands are no longer roots stays, for when they are again.
    pub signatures: FxHashMap<Signature, Id>,
    /// For two roots, a false equality between their classes.
    pub apart: FxHashMap<(Id, Id), Id>,
    merges: VecDeque<(Id, Id, Cause)>,
    /// Classes that the theories must look at again.
    changed: VecDeque<Id>,
}

impl Graph {
    pub fn grow(&mut self) {
        let id = self.members.len();
        self.members.push(Member { root: id, next: id, size: 1, edge: None, changed: false });
    }

    pub fn root(&self, id: Id) -> Id {
        self.members[id].root
    }

    pub fn size(&self, id: Id) -> usize {
        self.members[self.root(id)].size
    }

    pub fn edge(&self, id: Id) -> Option<(Id, Cause)> {
        self.members[id].edge
    }

    pub fn class(&self, id: Id) -> impl Iterator<Item = Id> + Clone {
        std::iter::successors(Some(id), move |&member| Some(self.members[member].next).filter(|&next| next != id))
    }

    pub fn touch(&mut self, id: Id) {
        let root = self.root(id);
        if !std::mem::replace(&mut self.members[root].changed, true) {
            self.changed.push_back(root);
        }
    }

    pub fn next_changed(&mut self) -> Option<Id> {
        loop {
            let id = self.changed.pop_front()?;
            self.members[id].changed = false;
            if self.root(id) == id {
                return Some(id);
            }
        }
    }

    pub fn forget_queues(&mut self) {
        self.merges.clear();
        while self.next_changed().is_some() {}
    }

    /// Puts the class of `from` into that of `to`, and returns its members.
    fn join(&mut self, from: Id, to: Id, cause: Cause) -> Vec<Id> {
        let (mut node, mut edge) = (from, Some((to, cause)));
        while let Some((next, cause)) = std::mem::replace(&mut self.members[node].edge, edge) {
            (node, edge) = (next, Some((node, cause)));
        }
        let (absorbed, root) = (self.root(from), self.root(to));
        let moved: Vec<Id> = self.class(absorbed).collect();
        moved.iter().for_each(|&member| self.members[member].root = root);
        self.splice(absorbed, root);
        self.members[root].size += moved.len();
        moved
    }

    pub fn split(&mut self, absorbed: Id, (from, to): (Id, Id)) {
        let root = self.root(absorbed);
        self.splice(absorbed, root);
        self.members[root].size -= self.members[absorbed].size;
        let mut member = absorbed;
        while self.members[member].root != absorbed {
            self.members[member].root = absorbed;
            member = self.members[member].next;
        }
        // A later merge may have turned the edge round.
        let holder = if self.members[from].edge.is_some_and(|(next, _)| next == to) { from } else { to };
        self.members[holder].edge = None;
    }

    fn splice(&mut self, a: Id, b: Id) {
        (self.members[a].next, self.members[b].next) = (self.members[b].next, self.members[a].next);
    }
}

impl Solver<'_, '_> {
    pub(super) fn root(&self, id: Id) -> Id {
        self.graph.root(id)
    }

    pub(super) fn signature(&self, id: Id) -> Signature {
        let node = &self.nodes[id];
        (node.op, std::array::from_fn(|i| if i < node.arity { self.root(node.operands[i]) as u32 } else { 0 }))
    }

    fn sides(&self, equality: Id) -> (Id, Id) {
        let [left, right, _] = self.nodes[equality].operands.map(|side| self.root(side));
        (left.min(right), left.max(right))
    }

    pub(super) fn tell_graph(&mut self, lit: Lit) {
        let atom = lit.atom();
        let reason = self.search.variables[atom].reason;
        if self.graph.size(atom) > 1 && !matches!(reason, Reason::Class(_)) {
            self.spread(atom, self.graph.class(atom).collect());
        }
        if self.nodes[atom].op == Op::Same {
            let [left, right, _] = self.nodes[atom].operands;
            if lit.value() { self.graph.merges.push_back((left, right, Some(atom))) } else { self.reconsider(atom) }
        }
    }

    fn spread(&mut self, from: Id, members: Vec<Id>) {
        if let Some(value) = self.value(from) {
            members.into_iter().for_each(|member| self.imply(Lit::new(member, value), Reason::Class(from)));
        }
    }

    /// Makes one merge, if one is waiting.
    pub(super) fn merge_next(&mut self) -> bool {
        let Some((a, b, cause)) = self.graph.merges.pop_front() else { return false };
        let (from, to) = if self.graph.size(a) <= self.graph.size(b) { (a, b) } else { (b, a) };
        let absorbed = self.root(from);
        if absorbed == self.root(to) {
            return true;
        }
        let moved = self.graph.join(from, to, cause);
        self.undo.push(Undo::Merge { absorbed, edge: (from, to) });
        for &member in &moved {
            self.work += self.nodes[member].parents.len();
            (0..self.nodes[member].parents.len()).for_each(|index| self.reconsider(self.nodes[member].parents[index]));
        }
        if self.ty(self.term(from)) != Term::BOOL {
            self.graph.touch(to);
        } else if self.value(to).is_some() {
            self.spread(to, moved);
        } else if self.value(from).is_some() {
            self.spread(from, self.graph.class(to).collect());
        }
        true
    }

    /// Brings a node up to date with the classes of its operands.
    pub(super) fn reconsider(&mut self, id: Id) {
        if self.nodes[id].op == Op::Same {
            return self.reconsider_equality(id);
        }
        let signature = self.signature(id);
        match self.graph.signatures.entry(signature) {
            Entry::Occupied(twin) if *twin.get() == id => {}
            Entry::Occupied(twin) => self.graph.merges.push_back((id, *twin.get(), None)),
            Entry::Vacant(place) => {
                place.insert(id);
                self.undo.push(Undo::Signature(signature));
            }
        }
    }

    fn reconsider_equality(&mut self, equality: Id) {
        let sides = self.sides(equality);
        if sides.0 == sides.1 {
            return self.imply(Lit::new(equality, true), Reason::Equal);
        }
        match self.graph.apart.get(&sides) {
            Some(&known) => self.deny(equality, known),
            None if self.value(equality) == Some(false) => {
                self.graph.apart.insert(sides, equality);
                self.undo.push(Undo::Apart(sides));
                let weight = |root: Id| self.graph.size(root) + self.nodes[root].parents.len();
                let lighter = if weight(sides.0) <= weight(sides.1) { sides.0 } else { sides.1 };
                let twins: Vec<Id> = self
                    .users(lighter)
                    .filter(|&user| {
                        self.nodes[user].op == Op::Same && self.value(user).is_none() && self.sides(user) == sides
                    })
                    .collect();
                twins.into_iter().for_each(|twin| self.deny(twin, equality));
            }
            None => {}
        }
    }

    fn deny(&mut self, equality: Id, known: Id) {
        let aligned = self.root(self.nodes[equality].operands[0]) == self.root(self.nodes[known].operands[0]);
        self.imply(Lit::new(equality, false), Reason::Apart { known, aligned });
    }

    /// Every node that has an operand in the class of `id`.
    pub(super) fn users(&self, id: Id) -> impl Iterator<Item = Id> {
        self.graph.class(id).flat_map(|member| {
            let parents = &self.nodes[member].parents;
            self.scanned.set(self.scanned.get() + 1 + parents.len());
            parents.iter().copied()
        })
    }

    /// The active nodes with operator `op` whose operand at `position` is in the class of `id`.
    pub(super) fn active_users(&self, id: Id, op: Op, position: usize) -> impl Iterator<Item = Id> {
        let root = self.root(id);
        self.users(id).filter(move |&user| {
            self.nodes[user].op == op && self.is_active(user) && self.root(self.nodes[user].operands[position]) == root
        })
    }

    pub(super) fn active_members(&self, id: Id) -> impl Iterator<Item = Id> + Clone {
        self.graph.class(id).filter(|&member| self.is_active(member))
    }

    pub(super) fn member_with(&self, id: Id, op: Op) -> Option<Id> {
        self.active_members(id).find(|&member| self.nodes[member].op == op)
    }

    /// The oldest of each group of congruent nodes, oldest first.
    pub(super) fn distinct(&self, nodes: impl Iterator<Item = Id>) -> Vec<Id> {
        let mut keyed: Vec<(Signature, Id)> = nodes.map(|id| (self.signature(id), id)).collect();
        keyed.sort_unstable();
        keyed.dedup_by(|later, earlier| later.0 == earlier.0 && self.nodes[later.1].arity > 0);
        let mut oldest: Vec<Id> = keyed.into_iter().map(|(_, id)| id).collect();
        oldest.sort_unstable();
        oldest
    }
}
