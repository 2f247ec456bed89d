//! Conflict analysis: from a false clause to a learnt clause, and to the chain of resolutions that proves it.
//!
//! The clause is that of the first unique implication point (Zhang et al., "Efficient Conflict Driven Learning in a
//! Boolean Satisfiability Solver", 2001), minimised as by Sörensson and Biere ("Minimizing Learned Clauses", 2009).
//!
//! A learnt clause leaves out the literals of level 0. Its proof resolves away those that were implied, and keeps the
//! negations of those that were assumed. Such a literal has the same sign in every proof, so no two of them clash.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::{Added, Analysis, ClauseId, Justify, Learnt, Proved, Reason, Sat};
use crate::config::{self, steps};
use crate::literal::{Lit, NodeId};

impl<P> Learnt<P> {
    /// Goes back just one level, if the jump would be over more than `longest`. The clause propagates there too, and
    /// the decisions between need not be made again (Nadel and Ryvchin, "Chronological Backtracking", 2018).
    pub fn shorten_jump(&mut self, longest: usize) {
        if !self.is_restart && self.conflict_level - self.level > longest {
            self.level = self.conflict_level - 1;
        }
    }
}

/// A clause that is being learnt.
#[derive(Default)]
struct Resolvent {
    /// Its literals above level 0. In the end, the last is the only one of the conflict's level.
    lits: Vec<Lit>,
    /// The clauses that were resolved to make it, in order.
    chain: Vec<ClauseId>,
    /// The atoms that it holds, and those whose values follow from them.
    seen: FxHashSet<NodeId>,
}

/// What minimisation has found out about the atoms that it looked at.
#[derive(Default)]
struct Redundancy {
    /// The atoms whose values follow from the rest of the clause, each with its reason.
    implied: Vec<(NodeId, ClauseId)>,
    /// The atoms for which that could not be shown.
    failed: FxHashSet<NodeId>,
}

impl<P: Copy, T: Copy> Sat<P, T> {
    /// Analyses the conflict, if there is one, and clears it.
    pub fn analyse_conflict(&mut self, justify: &mut impl Justify<P, T>) -> Option<Analysis<P>> {
        let conflict = self.conflict.take()?;
        // A theory may notice a conflict late, so this can be below the present level.
        let conflict_level = self.lits(conflict).iter().map(|lit| self.level_of(lit.atom())).max().unwrap_or(0);
        if conflict_level == 0 {
            return Some(Analysis::Refuted(self.refute(conflict, justify)));
        }
        let mut resolvent = self.first_uip(conflict, conflict_level, justify);
        self.minimise(&mut resolvent);
        let proof = self.prove_chain(&resolvent.chain, justify);
        self.conflicts += 1;

        let is_restart = self.conflicts.is_multiple_of(config::sat::CONFLICTS_PER_RESTART);
        let levels = resolvent.lits.iter().map(|lit| self.level_of(lit.atom()));
        let asserting_level = levels.filter(|&level| level < conflict_level).max().unwrap_or(0);
        let level = if is_restart { 0 } else { asserting_level };
        Some(Analysis::Learnt(Learnt {
            level,
            clause: Proved { lits: resolvent.lits, proof },
            conflict_level,
            is_restart,
        }))
    }

    /// Adds a learnt clause, after the backtrack that it asked for.
    pub fn add_learnt(&mut self, learnt: Learnt<P>) -> Added {
        self.decay_activities();
        if learnt.is_restart {
            self.rescore_agenda();
        }
        let clause = self.store(learnt.clause.lits, Some(learnt.clause.proof));
        self.watch(clause)
    }

    /// The clause that implied the value of `atom`, unless it was assumed. A theory is asked only once.
    fn reason_clause(&mut self, atom: NodeId, justify: &mut impl Justify<P, T>) -> Option<ClauseId> {
        let lit = Lit::new(atom, self.value(atom)?);
        match self.reason_of(atom) {
            Reason::Assumed => None,
            Reason::Clause(clause) => Some(clause),
            Reason::Theory(reason) => {
                let explanation = justify.explain(lit, reason);
                let clause = self.store(explanation.lits, Some(explanation.proof));
                self.atoms[atom].reason = Reason::Clause(clause);
                Some(clause)
            }
        }
    }

    /// Resolves the conflict with the reasons of its literals, the latest first, until one literal of `level` is left.
    fn first_uip(&mut self, conflict: ClauseId, level: usize, justify: &mut impl Justify<P, T>) -> Resolvent {
        let mut resolvent = Resolvent::default();
        let mut clause = conflict;
        // How many literals of `level` the resolvent has. They are not in its `lits`.
        let mut unresolved = 0;
        let mut position = self.trail.len();
        loop {
            resolvent.chain.push(clause);
            for &lit in &self.clauses[clause].lits {
                let atom = &mut self.atoms[lit.atom()];
                if atom.level > 0 && resolvent.seen.insert(lit.atom()) {
                    atom.activity += self.bump + 1.0;
                    if atom.level == level {
                        unresolved += 1;
                    } else {
                        resolvent.lits.push(lit);
                    }
                }
            }
            position = self.trail[..position].iter().rposition(|lit| resolvent.seen.contains(&lit.atom())).unwrap_or(0);
            let latest = self.trail[position];
            unresolved -= 1;
            if unresolved > 0
                && let Some(reason) = self.reason_clause(latest.atom(), justify)
            {
                clause = reason;
            } else {
                resolvent.lits.push(!latest);
                return resolvent;
            }
        }
    }

    /// Drops each literal that the others imply through clauses, and adds those clauses to the chain.
    fn minimise(&self, resolvent: &mut Resolvent) {
        let Resolvent { lits, chain, seen } = resolvent;
        let mut redundancy = Redundancy::default();
        let asserting = lits.last().copied();
        let depth = config::sat::MINIMISATION_DEPTH;
        lits.retain(|&lit| Some(lit) == asserting || !self.is_redundant(lit.atom(), depth, seen, &mut redundancy));

        // A reason brings in only earlier literals, so resolving the latest first removes each atom for good.
        let mut implied = redundancy.implied;
        implied.sort_by_key(|&(atom, _)| Reverse(self.position_of(atom)));
        implied.dedup();
        // An attempt that failed part of the way has left atoms that the chain never meets.
        let mut met: FxHashSet<NodeId> = chain.iter().flat_map(|&clause| self.atoms_of(clause)).collect();
        for (atom, reason) in implied {
            if met.contains(&atom) {
                met.extend(self.atoms_of(reason));
                chain.push(reason);
            }
        }
    }

    fn atoms_of(&self, clause: ClauseId) -> impl Iterator<Item = NodeId> {
        self.lits(clause).iter().map(|lit| lit.atom())
    }

    /// Whether the value of `atom` follows from those of `seen` and of level 0, through at most `depth` reasons.
    fn is_redundant(&self, atom: NodeId, depth: usize, seen: &mut FxHashSet<NodeId>, found: &mut Redundancy) -> bool {
        let Reason::Clause(reason) = self.reason_of(atom) else { return false };
        if depth == 0 || found.failed.contains(&atom) {
            return false;
        }
        for other in self.atoms_of(reason) {
            let is_known = other == atom || self.level_of(other) == 0 || seen.contains(&other);
            if !is_known && !self.is_redundant(other, depth - 1, seen, found) {
                found.failed.insert(atom);
                return false;
            }
        }
        seen.insert(atom);
        found.implied.push((atom, reason));
        true
    }

    /// Resolves the clauses of `chain`, and then the units that remove their literals of level 0.
    fn prove_chain(&mut self, chain: &[ClauseId], justify: &mut impl Justify<P, T>) -> P {
        let mut premises: Vec<P> = chain.iter().filter_map(|&clause| self.clauses[clause].proof).collect();
        let mut removed = FxHashSet::default();
        for &clause in chain {
            for position in 0..self.lits(clause).len() {
                let lit = self.lits(clause)[position];
                if self.level_of(lit.atom()) == 0 && removed.insert(lit) {
                    premises.extend(self.unit_proof(lit.atom(), justify));
                }
            }
        }
        self.steps += premises.len() * steps::PER_PREMISE;
        justify.resolve(&premises)
    }

    /// The proof of the value that an atom has at level 0. An assumption has none.
    fn unit_proof(&mut self, atom: NodeId, justify: &mut impl Justify<P, T>) -> Option<P> {
        if let Some(known) = self.atoms[atom].unit_proof {
            return Some(known);
        }
        let reason = self.reason_clause(atom, justify)?;
        let mut premises = Vec::from_iter(self.clauses[reason].proof);
        for position in 0..self.lits(reason).len() {
            let other = self.lits(reason)[position].atom();
            if other != atom {
                premises.extend(self.unit_proof(other, justify));
            }
        }
        let proof = justify.resolve(&premises);
        self.atoms[atom].unit_proof = Some(proof);
        Some(proof)
    }

    /// Resolves a conflict at level 0 with the reasons of its literals, until only assumptions are left.
    fn refute(&mut self, conflict: ClauseId, justify: &mut impl Justify<P, T>) -> P {
        let mut premises = Vec::from_iter(self.clauses[conflict].proof);
        let mut needed: FxHashSet<NodeId> = self.atoms_of(conflict).collect();
        for position in (0..self.trail.len()).rev() {
            let atom = self.trail[position].atom();
            if !needed.contains(&atom) {
                continue;
            }
            if let Some(unit) = self.atoms[atom].unit_proof {
                premises.push(unit);
            } else if let Some(reason) = self.reason_clause(atom, justify) {
                premises.extend(self.clauses[reason].proof);
                needed.extend(self.atoms_of(reason));
            }
        }
        justify.resolve(&premises)
    }
}
