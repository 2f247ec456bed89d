//! Clauses, the trail, unit propagation and decisions.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;

use super::{ClauseId, Id, Late, Lit, Solver, Undo};

pub struct Clause {
    /// In the order in which a decision tries them.
    pub lits: Vec<Lit>,
    watched: [Lit; 2],
    /// A case split, `A` or not `A`, has none.
    pub thm: Option<Thm>,
    /// The search must satisfy it.
    pub pending: bool,
    /// It is satisfied, by a literal that is active.
    pub closed: bool,
    queued: bool,
}

/// Which literal of a sequent a decision tries first. It doubts that a term is defined last of all.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Prefer {
    FirstConclusion,
    LastConclusion,
    Hypothesis,
}

#[derive(Clone, Copy)]
pub enum Reason {
    /// A formula of the problem, or a decision.
    Assumed,
    Clause(ClauseId),
    /// This node of its class has that value.
    Class(Id),
    /// The sides of the equality are in one class.
    Equal,
    /// This equality between the same two classes is false. Its sides are in the same order if `aligned`.
    Apart {
        known: Id,
        aligned: bool,
    },
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub value: Option<bool>,
    saved: Option<bool>,
    pub level: usize,
    pub position: usize,
    pub reason: Reason,
    pub activity: f64,
    /// At level 0, the proof of its value from the problem's formulas.
    pub unit: Option<Thm>,
}

/// The length of each stack when a decision was made.
struct Level {
    trail: usize,
    undo: usize,
    late: usize,
    active: usize,
    bounds: usize,
}

#[derive(Default)]
pub struct Search {
    pub clauses: Vec<Clause>,
    by_thm: FxHashMap<Thm, ClauseId>,
    splits: FxHashMap<Id, ClauseId>,
    pub variables: Vec<Variable>,
    watches: Vec<Vec<ClauseId>>,
    pub trail: Vec<Lit>,
    propagated: usize,
    levels: Vec<Level>,
    /// Pending clauses that may be unsatisfied: the most active first, then the oldest.
    open: BinaryHeap<(u64, Reverse<ClauseId>)>,
    pub conflict: Option<ClauseId>,
    pub conflicts: usize,
    pub bump: f64,
}

impl Search {
    pub fn grow(&mut self) {
        let reason = Reason::Assumed;
        self.variables.push(Variable {
            value: None,
            saved: None,
            level: 0,
            position: 0,
            reason,
            activity: 0.0,
            unit: None,
        });
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    pub fn holds(&self, lit: Lit) -> Option<bool> {
        self.variables[lit.atom()].value.map(|value| value == lit.value())
    }

    pub fn level(&self) -> usize {
        self.levels.len()
    }

    pub fn store(&mut self, lits: Vec<Lit>, thm: Option<Thm>) -> ClauseId {
        self.clauses.push(Clause {
            lits,
            watched: [Lit::ALWAYS; 2],
            thm,
            pending: false,
            closed: false,
            queued: false,
        });
        self.clauses.len() - 1
    }

    pub fn enqueue(&mut self, clause: ClauseId) {
        if !std::mem::replace(&mut self.clauses[clause].queued, true) {
            let open =
                self.clauses[clause].lits.iter().map(|lit| &self.variables[lit.atom()]).filter(|v| v.value.is_none());
            // Floats that are not negative order as their bits do.
            self.open.push((open.map(|variable| variable.activity.to_bits()).max().unwrap_or(0), Reverse(clause)));
        }
    }

    pub fn rescore(&mut self) {
        for (_, Reverse(clause)) in std::mem::take(&mut self.open).into_vec() {
            self.clauses[clause].queued = false;
            if self.clauses[clause].pending && !self.clauses[clause].closed {
                self.enqueue(clause);
            }
        }
    }
}

impl Solver<'_, '_> {
    pub(super) fn value(&self, atom: Id) -> Option<bool> {
        self.search.variables[atom].value
    }

    pub(super) fn is_true(&self, atom: Id) -> bool {
        self.value(atom) == Some(true)
    }

    pub(super) fn lits(&mut self, thm: Thm) -> Vec<Lit> {
        let mut lits = Vec::with_capacity(self.context.proof.sequent(thm).len());
        for position in 0..self.context.proof.sequent(thm).len() {
            let literal = self.context.proof.sequent(thm)[position];
            let lit = Lit::new(self.attach(literal.formula()), literal.is_right());
            if !lits.contains(&lit) {
                lits.push(lit);
            }
        }
        lits
    }

    /// The clause of a sequent. From now on it propagates, pending or not.
    pub(super) fn clause(&mut self, thm: Thm, prefer: Prefer) -> ClauseId {
        if let Some(&clause) = self.search.by_thm.get(&thm) {
            return clause;
        }
        let mut lits = self.lits(thm);
        if prefer == Prefer::LastConclusion {
            lits.reverse();
        }
        lits.sort_by_key(|lit| match (lit.value(), self.nodes[lit.atom()].op) {
            (false, Op::Defined) => 2,
            (conclusion, _) => u8::from(conclusion == (prefer == Prefer::Hypothesis)),
        });
        self.work += 4;
        let clause = self.search.store(lits, Some(thm));
        self.search.by_thm.insert(thm, clause);
        self.watch(clause);
        clause
    }

    pub(super) fn know(&mut self, thm: Thm) {
        self.clause(thm, Prefer::LastConclusion);
    }

    /// A clause that only makes the search decide `first`, or else its opposite.
    pub(super) fn split(&mut self, first: Lit) -> ClauseId {
        if let Some(&clause) = self.search.splits.get(&first.atom()) {
            return clause;
        }
        let clause = self.search.store(vec![first, !first], None);
        self.search.splits.insert(first.atom(), clause);
        clause
    }

    pub(super) fn watch(&mut self, clause: ClauseId) {
        let search = &mut self.search;
        let lateness = |lit: &Lit| match search.holds(*lit) {
            Some(false) => search.variables[lit.atom()].position,
            _ => usize::MAX,
        };
        let lits = search.clauses[clause].lits.iter().copied();
        let first = lits.clone().max_by_key(lateness).unwrap_or(!Lit::ALWAYS);
        let second = lits.filter(|&lit| lit != first).max_by_key(lateness).unwrap_or(!Lit::ALWAYS);
        search.clauses[clause].watched = [first, second];
        search.watches[first.index()].push(clause);
        search.watches[second.index()].push(clause);
        if second == !Lit::ALWAYS || search.holds(second) == Some(false) {
            self.late.push(Late::Clause(clause));
            self.check_watches(clause);
        }
    }

    fn check_watches(&mut self, clause: ClauseId) {
        let [first, second] = self.search.clauses[clause].watched;
        let is_false = |lit: Lit| lit == !Lit::ALWAYS || self.search.holds(lit) == Some(false);
        // A watch that became false since the last propagation may be about to move.
        if is_false(second) && self.search.clauses[clause].lits.iter().all(|&lit| lit == first || is_false(lit)) {
            if is_false(first) {
                self.search.conflict.get_or_insert(clause);
            } else {
                self.imply(first, Reason::Clause(clause));
            }
        }
    }

    pub(super) fn assume(&mut self, lit: Lit) {
        self.imply(lit, Reason::Assumed);
    }

    pub(super) fn imply(&mut self, lit: Lit, reason: Reason) {
        match self.search.holds(lit) {
            Some(true) => {}
            Some(false) if self.search.conflict.is_some() => {}
            Some(false) => self.search.conflict = self.explain(lit, reason),
            None => {
                let (level, position) = (self.search.level(), self.search.trail.len());
                let variable = &mut self.search.variables[lit.atom()];
                *variable = Variable { value: Some(lit.value()), level, position, reason, ..*variable };
                self.search.trail.push(lit);
            }
        }
    }

    /// Draws every conclusion that needs no decision, the cheapest first, or stops at a conflict.
    pub(super) fn propagate(&mut self) {
        while self.search.conflict.is_none() && self.work <= self.effort.work {
            self.work += 1;
            if let Some(&lit) = self.search.trail.get(self.search.propagated) {
                self.search.propagated += 1;
                self.visit_watches(!lit);
                self.tell_graph(lit);
                self.tell_relevance(lit);
            } else if let Some(id) = self.newborn.pop_front() {
                self.welcome(id);
            } else if !(self.merge_next() || self.expand_next() || self.revisit_next() || self.relink_next()) {
                return self.check_bounds();
            }
        }
    }

    fn visit_watches(&mut self, falsified: Lit) {
        let mut watching = std::mem::take(&mut self.search.watches[falsified.index()]);
        self.work += watching.len() / 4;
        watching.retain(|&clause| {
            let search = &mut self.search;
            let [first, second] = search.clauses[clause].watched;
            let other = if first == falsified { second } else { first };
            if search.holds(other) == Some(true) || search.conflict.is_some() {
                return true;
            }
            let mut lits = search.clauses[clause].lits.iter().copied();
            if let Some(free) = lits.find(|&lit| lit != other && search.holds(lit) != Some(false)) {
                search.clauses[clause].watched = [other, free];
                search.watches[free.index()].push(clause);
                return false;
            }
            search.clauses[clause].watched = [other, falsified];
            self.check_watches(clause);
            true
        });
        self.search.watches[falsified.index()].append(&mut watching);
    }

    /// Satisfies one pending clause. Returns whether there was one.
    pub(super) fn decide(&mut self) -> bool {
        while let Some((_, Reverse(id))) = self.search.open.pop() {
            self.work += 1;
            self.search.clauses[id].queued = false;
            if !self.search.clauses[id].pending || self.search.clauses[id].closed {
                continue;
            }
            if self.try_close(id) {
                return true;
            }
            let search = &self.search;
            let mut free = search.clauses[id].lits.iter().copied().filter(|&lit| search.holds(lit).is_none());
            let saved = free.clone().find(|lit| search.variables[lit.atom()].saved == Some(lit.value()));
            match (free.next(), free.next()) {
                (None, _) => self.search.conflict = Some(id),
                (Some(only), None) => self.imply(only, Reason::Clause(id)),
                (Some(first), Some(_)) => {
                    self.open_level();
                    self.assume(saved.unwrap_or(first));
                }
            }
            if !self.try_close(id) {
                self.search.enqueue(id);
            }
            return true;
        }
        false
    }

    fn open_level(&mut self) {
        self.search.levels.push(Level {
            trail: self.search.trail.len(),
            undo: self.undo.len(),
            late: self.late.len(),
            active: self.relevance.active.len(),
            bounds: self.arithmetic.simplex.mark(),
        });
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        let Some(kept) = self.search.levels.drain(level..).next() else { return };
        for lit in self.search.trail.drain(kept.trail..) {
            let variable = &mut self.search.variables[lit.atom()];
            variable.saved = variable.value.take();
        }
        self.search.propagated = kept.trail;
        self.arithmetic.simplex.backtrack(kept.bounds);
        self.relevance.backtrack(kept.active);
        self.graph.forget_queues();
        let mut reopened = Vec::new();
        for undo in self.undo.drain(kept.undo..).rev() {
            match undo {
                Undo::Merge { absorbed, edge } => self.graph.split(absorbed, edge),
                Undo::Signature(signature) => drop(self.graph.signatures.remove(&signature)),
                Undo::Apart(roots) => drop(self.graph.apart.remove(&roots)),
                Undo::Pended(clause) => self.search.clauses[clause].pending = false,
                Undo::Closed(clause) => {
                    self.search.clauses[clause].closed = false;
                    reopened.push(clause);
                }
                Undo::Linked(id) => self.arithmetic.unlink(id),
            }
        }
        self.work += self.late.len() - kept.late + reopened.len() / 2;
        for position in kept.late..self.late.len() {
            match self.late[position] {
                Late::Node(id) => self.reconsider(id),
                Late::Clause(clause) => self.check_watches(clause),
                Late::Duty(duty) => self.perform_if_due(duty),
            }
        }
        for clause in reopened.into_iter().rev() {
            if self.search.clauses[clause].pending && !self.try_close(clause) {
                self.search.enqueue(clause);
            }
        }
    }

    /// What the search knows of `true` and `false`.
    pub(super) fn constants(&mut self) {
        let (truth, falsehood) = (self.axiom_by_name("TRUE", "", &[]), self.axiom_by_name("FALSE", "", &[]));
        let not_true = self.axiom_by_name("NON-CONTRADICTION", "a", &[Term::TRUE]);
        let not_false = self.axiom_by_name("EXCLUDED-MIDDLE", "a", &[Term::FALSE]);
        [truth, falsehood, not_true, not_false].into_iter().for_each(|thm| self.know(thm));
        let defined = self.def(Term::TRUE);
        self.attach(defined);
    }
}
