//! Decisions. Each one satisfies a required clause, and the clause with the most active atom goes first.
//!
//! Invariant, which the caller shares in keeping: a required clause is marked as satisfied, or is on the agenda.

use std::cmp::Reverse;

use super::{Change, Choice, ClauseId, Sat};
use crate::config;

impl<P: Copy, T: Copy> Sat<P, T> {
    pub fn is_required(&self, clause: ClauseId) -> bool {
        self.clauses[clause].required
    }

    /// Makes the search satisfy a clause, until it backtracks below this level. Returns whether that is news. If it is,
    /// the caller must mark the clause as satisfied or put it on the agenda.
    pub fn require(&mut self, clause: ClauseId) -> bool {
        if self.clauses[clause].required {
            return false;
        }
        self.clauses[clause].required = true;
        self.changes.push(Change::Required(clause));
        true
    }

    /// Notes that a clause has a true literal, until a backtrack below this level. Returns whether that is news.
    pub fn mark_satisfied(&mut self, clause: ClauseId) -> bool {
        if self.clauses[clause].satisfied {
            return false;
        }
        self.clauses[clause].satisfied = true;
        self.changes.push(Change::Satisfied(clause));
        true
    }

    /// Puts a clause on the agenda. Its score is the highest activity among its unassigned atoms at this moment.
    pub fn put_on_agenda(&mut self, clause: ClauseId) {
        if self.clauses[clause].on_agenda {
            return;
        }
        self.clauses[clause].on_agenda = true;
        let unassigned =
            self.lits(clause).iter().map(|lit| &self.atoms[lit.atom()]).filter(|atom| atom.value.is_none());
        // Floats that are not negative are ordered as their bits are.
        let score = unassigned.map(|atom| atom.activity.to_bits()).max().unwrap_or(0);
        self.agenda.push((score, Reverse(clause)));
    }

    fn is_open(&self, clause: ClauseId) -> bool {
        self.clauses[clause].required && !self.clauses[clause].satisfied
    }

    /// Takes off the agenda the best clause that is required and not marked as satisfied.
    pub fn next_open_clause(&mut self) -> Option<ClauseId> {
        while let Some((_, Reverse(clause))) = self.agenda.pop() {
            self.steps += 1;
            self.clauses[clause].on_agenda = false;
            if self.is_open(clause) {
                return Some(clause);
            }
        }
        None
    }

    /// How to satisfy a clause that has no true literal. A decision takes the first literal that was true before the
    /// last backtrack, or else the first of all.
    pub fn choose(&self, clause: ClauseId) -> Choice {
        let mut unassigned = self.lits(clause).iter().copied().filter(|&lit| self.holds(lit).is_none());
        let saved = unassigned.clone().find(|lit| self.atoms[lit.atom()].saved == Some(lit.value()));
        match (unassigned.next(), unassigned.next()) {
            (None, _) => Choice::Conflict,
            (Some(only), None) => Choice::Forced(only),
            (Some(first), Some(_)) => Choice::Decision(saved.unwrap_or(first)),
        }
    }

    /// Gives each clause on the agenda the score that the present activities call for.
    pub(super) fn rescore_agenda(&mut self) {
        for (_, Reverse(clause)) in std::mem::take(&mut self.agenda).into_vec() {
            self.clauses[clause].on_agenda = false;
            if self.is_open(clause) {
                self.put_on_agenda(clause);
            }
        }
    }

    /// Makes the conflicts so far count for less, by making the next one count for more.
    pub(super) fn decay_activities(&mut self) {
        self.bump = (self.bump + 1.0) * config::sat::ACTIVITY_GROWTH - 1.0;
        if self.bump > config::sat::ACTIVITY_CEILING {
            self.bump /= config::sat::ACTIVITY_CEILING;
            for atom in &mut self.atoms {
                atom.activity /= config::sat::ACTIVITY_CEILING;
            }
            self.rescore_agenda();
        }
    }
}
