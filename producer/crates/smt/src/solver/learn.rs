//! From a conflict to a learnt clause, which is one CUT.
//!
//! A learnt clause leaves out the problem's own formulas, which its sequent may hold. They stand on the same side
//! in every sequent that a conflict meets, so they never clash.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;
use scopecert_logic::proof::Thm;

use super::search::Reason;
use super::{ClauseId, Id, Lit, Solver};

const ACTIVITY_GROWTH: f64 = 1.05;
const CONFLICTS_PER_RESTART: usize = 64;

impl Solver<'_, '_> {
    /// Learns from a false clause and jumps back. At level 0, returns the proof of the problem.
    pub(super) fn learn(&mut self, conflict: ClauseId) -> Option<Thm> {
        let top = self.search.clauses[conflict].lits.iter().map(|lit| self.level_of(lit.atom())).max().unwrap_or(0);
        if top == 0 {
            return Some(self.conclude(conflict));
        }
        let (mut learnt, mut chain, mut seen) = self.first_cut(conflict, top);
        self.minimise(&mut learnt, &mut chain, &mut seen);
        let mut premises: Vec<Thm> = chain.iter().filter_map(|&clause| self.search.clauses[clause].thm).collect();
        let mut settled = FxHashSet::default();
        for &clause in &chain {
            for lit in self.search.clauses[clause].lits.clone() {
                if self.level_of(lit.atom()) == 0 && settled.insert(lit) {
                    premises.extend(self.unit(lit.atom()));
                }
            }
        }
        self.work += premises.len() * 2;
        let thm = self.context.proof.cut(&premises);
        self.search.conflicts += 1;
        let back = learnt.iter().map(|lit| self.level_of(lit.atom())).filter(|&level| level < top).max();
        let restart = self.search.conflicts.is_multiple_of(CONFLICTS_PER_RESTART);
        self.backtrack(if restart { 0 } else { back.unwrap_or(0) });
        self.age_activities();
        if restart {
            self.search.rescore();
        }
        let clause = self.search.store(learnt, Some(thm));
        self.watch(clause);
        None
    }

    fn level_of(&self, atom: Id) -> usize {
        self.search.variables[atom].level
    }

    /// The clause that implied the value of `atom`, unless it was assumed.
    fn reason(&mut self, atom: Id) -> Option<ClauseId> {
        let variable = self.search.variables[atom];
        let clause = self.explain(Lit::new(atom, variable.value?), variable.reason)?;
        self.search.variables[atom].reason = Reason::Clause(clause);
        Some(clause)
    }

    /// Resolves until one literal of level `top` is left. Returns the literals, the clauses, and the atoms met.
    fn first_cut(&mut self, conflict: ClauseId, top: usize) -> (Vec<Lit>, Vec<ClauseId>, FxHashSet<Id>) {
        let (mut learnt, mut chain, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        let (mut clause, mut unresolved, mut position) = (conflict, 0, self.search.trail.len());
        loop {
            chain.push(clause);
            for &lit in &self.search.clauses[clause].lits {
                let variable = &mut self.search.variables[lit.atom()];
                if variable.level > 0 && seen.insert(lit.atom()) {
                    variable.activity += self.search.bump + 1.0;
                    if variable.level == top { unresolved += 1 } else { learnt.push(lit) }
                }
            }
            let earlier = &self.search.trail[..position];
            position = earlier.iter().rposition(|lit| seen.contains(&lit.atom())).unwrap_or(0);
            let latest = self.search.trail[position];
            unresolved -= 1;
            match (unresolved > 0).then(|| self.reason(latest.atom())).flatten() {
                Some(reason) => clause = reason,
                None => {
                    learnt.push(!latest);
                    return (learnt, chain, seen);
                }
            }
        }
    }

    /// Drops each literal that the others imply through clauses. The last is the one of the top level.
    fn minimise(&mut self, learnt: &mut Vec<Lit>, chain: &mut Vec<ClauseId>, seen: &mut FxHashSet<Id>) {
        let (mut implied, mut kept) = (Vec::new(), FxHashSet::default());
        let last = learnt.last().copied();
        learnt.retain(|&lit| Some(lit) == last || !self.follows(lit.atom(), 6, seen, &mut kept, &mut implied));
        // A search that failed part of the way has left clauses that nothing needs.
        implied.sort_by_key(|&(atom, _)| Reverse(self.search.variables[atom].position));
        implied.dedup();
        let mut present: FxHashSet<Id> =
            chain.iter().flat_map(|&clause| &self.search.clauses[clause].lits).map(|lit| lit.atom()).collect();
        for (atom, clause) in implied {
            if present.contains(&atom) {
                present.extend(self.search.clauses[clause].lits.iter().map(|lit| lit.atom()));
                chain.push(clause);
            }
        }
    }

    fn follows(
        &self,
        atom: Id,
        depth: usize,
        seen: &mut FxHashSet<Id>,
        kept: &mut FxHashSet<Id>,
        implied: &mut Vec<(Id, ClauseId)>,
    ) -> bool {
        let Reason::Clause(clause) = self.search.variables[atom].reason else { return false };
        if depth == 0 || kept.contains(&atom) {
            return false;
        }
        for other in self.search.clauses[clause].lits.iter().map(|lit| lit.atom()) {
            let known = other == atom || self.level_of(other) == 0 || seen.contains(&other);
            if !known && !self.follows(other, depth - 1, seen, kept, implied) {
                kept.insert(atom);
                return false;
            }
        }
        seen.insert(atom);
        implied.push((atom, clause));
        true
    }

    /// The proof of a value at level 0. A formula of the problem has none.
    fn unit(&mut self, atom: Id) -> Option<Thm> {
        if self.search.variables[atom].unit.is_none() {
            let clause = self.reason(atom)?;
            let mut premises = Vec::from_iter(self.search.clauses[clause].thm);
            for lit in self.search.clauses[clause].lits.clone() {
                if lit.atom() != atom {
                    premises.extend(self.unit(lit.atom()));
                }
            }
            self.search.variables[atom].unit = Some(self.context.proof.cut(&premises));
        }
        self.search.variables[atom].unit
    }

    fn conclude(&mut self, conflict: ClauseId) -> Thm {
        let mut premises = Vec::from_iter(self.search.clauses[conflict].thm);
        let mut needed: FxHashSet<Id> = self.search.clauses[conflict].lits.iter().map(|lit| lit.atom()).collect();
        for position in (0..self.search.trail.len()).rev() {
            let atom = self.search.trail[position].atom();
            if !needed.contains(&atom) {
                continue;
            }
            if let Some(unit) = self.search.variables[atom].unit {
                premises.push(unit);
            } else if let Some(clause) = self.reason(atom) {
                premises.extend(self.search.clauses[clause].thm);
                needed.extend(self.search.clauses[clause].lits.iter().map(|lit| lit.atom()));
            }
        }
        self.context.proof.cut(&premises)
    }

    fn age_activities(&mut self) {
        const HUGE: f64 = 1e100;
        self.search.bump = (self.search.bump + 1.0) * ACTIVITY_GROWTH - 1.0;
        if self.search.bump > HUGE {
            self.search.bump /= HUGE;
            self.search.variables.iter_mut().for_each(|variable| variable.activity /= HUGE);
            self.search.rescore();
        }
    }
}
