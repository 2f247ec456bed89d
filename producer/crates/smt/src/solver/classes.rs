//! Looks again at a class that has changed. The theories' rules go by the form of a term, so where a class holds
//! a constructor, each reader of the class is made active with that constructor as its operand.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;

use super::search::Prefer;
use super::{ClauseId, Id, Solver};

/// Clauses that relate two nodes, by the name of their first axiom.
pub type Pairs = FxHashMap<(&'static str, Id, Id), Vec<ClauseId>>;

/// Whether a term of this form says more of its class than that it is equal to the others.
pub fn is_constructor(op: Op) -> bool {
    use Op::*;
    matches!(op, Nil | Address | Field | Element | Cast | Store | Number)
        || matches!(
            op,
            Empty | Singleton | Union | Inter | Minus | Dom | Elems | Block | Maplet | Override | Unit | Concat
        )
}

/// Which operand a reader looks into.
fn read_position(op: Op) -> Option<usize> {
    use Op::*;
    match op {
        In | Call => Some(1),
        Card | Lookup | Len | Head | Tail | Elems | Index | Cast | Root | InHeap | Block | Load | Unique | PtrInit => {
            Some(0)
        }
        _ => None,
    }
}

impl Solver<'_, '_> {
    pub(super) fn notice_term(&mut self, id: Id) {
        let (op, operands) = (self.nodes[id].op, self.nodes[id].operands);
        if self.graph.size(id) > 1 && (is_constructor(op) || self.ty(self.term(id)) == Term::INT) {
            self.graph.touch(id);
        }
        match (op, read_position(op)) {
            (Op::Min | Op::Max, _) => self.graph.touch(operands[0]),
            (Op::In, _) | (_, None) => {}
            (_, Some(position)) if self.graph.size(operands[position]) > 1 => self.graph.touch(operands[position]),
            _ => {}
        }
    }

    pub(super) fn notice_value(&mut self, atom: Id, value: bool) {
        let [first, second, _] = self.nodes[atom].operands;
        match self.nodes[atom].op {
            Op::In => self.graph.touch(second),
            Op::Subset if value => self.graph.touch(first),
            Op::Defined if value && self.ty(self.term(first)) == Term::INT && self.graph.size(first) > 1 => {
                self.graph.touch(first);
            }
            Op::Less | Op::AtMost if value => self.assert_comparison(atom),
            Op::Not if value && matches!(self.nodes[first].op, Op::Less | Op::AtMost) => self.assert_comparison(atom),
            _ => {}
        }
    }

    pub(super) fn revisit_next(&mut self) -> bool {
        let Some(class) = self.graph.next_changed() else { return false };
        self.work += self.graph.size(class);
        let ty = self.ty(self.term(class));
        match self.op(ty) {
            Op::IntType => self.link_integers(class),
            Op::PointerType | Op::AnyPointerType => {
                let constructors = self.constructors(class);
                self.compare_addresses(&constructors);
                // One address is as good as another, now that they have been compared.
                let plainness = |&id: &Id| match self.nodes[id].op {
                    Op::Nil => Some((0, id)),
                    Op::Cast => self.is_address(self.operand(self.term(id), 0)).then_some((1, id)).or(Some((2, id))),
                    op => is_constructor(op).then_some((1, id)),
                };
                let plainest = self.active_members(class).filter_map(|id| plainness(&id)).min().map(|(_, id)| id);
                self.apply_readers(class, plainest.as_slice());
            }
            Op::SetType | Op::MapType | Op::SeqType => {
                let constructors = self.constructors(class);
                let empty = constructors.iter().position(|&id| self.nodes[id].op == Op::Empty);
                self.apply_readers(class, empty.map_or(&constructors, |position| &constructors[position..=position]));
                match self.op(ty) {
                    Op::SetType if empty.is_none() => self.pass_members_on(class),
                    Op::SeqType => self.compare_sequences(&constructors),
                    _ => {}
                }
            }
            Op::MemoryType => {
                let written = |&id: &Id| matches!(self.nodes[id].op, Op::Store | Op::If);
                let constructors: Vec<Id> = self.active_members(class).filter(written).collect();
                self.apply_readers(class, &constructors);
            }
            _ => {}
        }
        true
    }

    pub(super) fn constructors(&self, class: Id) -> Vec<Id> {
        self.distinct(self.active_members(class).filter(|&member| is_constructor(self.nodes[member].op)))
    }

    fn apply_readers(&mut self, class: Id, constructors: &[Id]) {
        if constructors.is_empty() || self.graph.size(class) == 1 {
            return;
        }
        let reads_class = |&user: &Id| {
            let node = &self.nodes[user];
            read_position(node.op).is_some_and(|position| self.root(node.operands[position]) == class)
                && self.is_active(user)
                && (node.op != Op::In || self.value(user).is_some())
        };
        for reader in self.distinct(self.users(class).filter(reads_class)) {
            let position = read_position(self.nodes[reader].op).unwrap_or(0);
            for &constructor in constructors {
                self.work += 1;
                self.generation = self.nodes[reader].generation.max(self.nodes[constructor].generation);
                let applied = self.with_operand(self.term(reader), position, self.term(constructor));
                self.activate_term(applied);
            }
        }
    }

    /// The clauses that `make` gives for two nodes, which are made once.
    pub(super) fn pair(
        &mut self,
        name: &'static str,
        a: Id,
        b: Id,
        make: impl FnOnce(&mut Self) -> Vec<Thm>,
    ) -> Vec<ClauseId> {
        if let Some(known) = self.instances.pairs.get(&(name, a, b)) {
            return known.clone();
        }
        self.generation = self.nodes[a].generation.max(self.nodes[b].generation);
        let clauses: Vec<ClauseId> =
            make(self).into_iter().map(|thm| self.clause(thm, Prefer::LastConclusion)).collect();
        self.instances.pairs.insert((name, a, b), clauses.clone());
        clauses
    }

    pub(super) fn demand_pair(&mut self, name: &'static str, a: Id, b: Id, make: impl FnOnce(&mut Self) -> Vec<Thm>) {
        self.pair(name, a, b, make).into_iter().for_each(|clause| self.pend(clause));
    }
}
