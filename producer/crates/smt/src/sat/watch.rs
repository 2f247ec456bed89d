//! Unit propagation with two watched literals (Moskewicz et al., "Chaff", 2001).
//!
//! Invariant: once the whole trail is propagated, a watched literal of a clause is false only if the other is true, or
//! the clause is a conflict. A clause with fewer than two literals watches [`Lit::FALSE`] for each that it lacks.

use super::{Added, ClauseId, Reason, Sat};
use crate::config::steps;
use crate::literal::Lit;

impl<P: Copy, T: Copy> Sat<P, T> {
    /// Starts to watch a clause, under an assignment that may already make it unit or false.
    pub(super) fn watch(&mut self, clause: ClauseId) -> Added {
        // The best watches are the literals that are not false, and then those that a backtrack would free first.
        let fitness = |&lit: &Lit| match self.holds(lit) {
            Some(false) => self.position_of(lit.atom()),
            _ => usize::MAX,
        };
        let lits = self.lits(clause).iter().copied();
        let first = lits.clone().max_by_key(fitness).unwrap_or(Lit::FALSE);
        let second = lits.filter(|&lit| lit != first).max_by_key(fitness).unwrap_or(Lit::FALSE);
        self.clauses[clause].watched = [first, second];
        self.watches[first.index()].push(clause);
        self.watches[second.index()].push(clause);
        let needs_recheck = self.is_false(second);
        if needs_recheck {
            self.check_unit(clause);
        }
        Added { clause, needs_recheck }
    }

    fn is_false(&self, lit: Lit) -> bool {
        lit == Lit::FALSE || self.holds(lit) == Some(false)
    }

    /// If all literals of the clause but its first watch are false, makes that one true or reports the conflict.
    pub fn check_unit(&mut self, clause: ClauseId) {
        let [first, second] = self.clauses[clause].watched;
        // The second watch alone does not tell: if it became false since the last propagation, it may be about to move.
        let is_unit = self.is_false(second) && self.lits(clause).iter().all(|&lit| lit == first || self.is_false(lit));
        if !is_unit {
            return;
        }
        if self.is_false(first) {
            self.conflict.get_or_insert(clause);
        } else {
            self.assign(first, Reason::Clause(clause));
        }
    }

    /// Propagates the next literal of the trail through the clauses, and returns it for the theories to see.
    pub fn propagate_next(&mut self) -> Option<Lit> {
        let lit = *self.trail.get(self.propagated)?;
        self.propagated += 1;
        let falsified = !lit;
        let mut watching = std::mem::take(&mut self.watches[falsified.index()]);
        self.steps += watching.len() / steps::WATCHES_PER_STEP;
        watching.retain(|&clause| self.visit(clause, falsified));
        self.watches[falsified.index()].append(&mut watching);
        Some(lit)
    }

    /// Looks at a clause whose watch `falsified` has become false. Returns whether the clause still watches it.
    fn visit(&mut self, clause: ClauseId, falsified: Lit) -> bool {
        let [first, second] = self.clauses[clause].watched;
        let other = if first == falsified { second } else { first };
        if self.holds(other) == Some(true) || self.has_conflict() {
            return true;
        }
        let replacement = self.lits(clause).iter().find(|&&lit| lit != other && self.holds(lit) != Some(false));
        if let Some(&replacement) = replacement {
            self.clauses[clause].watched = [other, replacement];
            self.watches[replacement.index()].push(clause);
            return false;
        }
        self.clauses[clause].watched = [other, falsified];
        self.check_unit(clause);
        true
    }
}
