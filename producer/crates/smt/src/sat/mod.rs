//! The SAT core: conflict-driven clause learning, with a resolution proof of every clause that it learns.
//!
//! It follows MiniSat (Eén and Sörensson, "An Extensible SAT-solver", 2003), with theories attached as in DPLL(T)
//! (Nieuwenhuis, Oliveras and Tinelli, "Solving SAT and SAT Modulo Theories", 2006). It departs from them in one way:
//! it makes decisions only to satisfy the clauses that its caller has *required*, so most atoms never get a value.
//!
//! The core has no loop of its own. Its caller propagates, decides and backtracks, and has its own work to do between
//! those steps. `P` is the caller's type of proof, and `T` is what a theory needs to explain a literal later.
//!
//! Invariant: the trail holds each assigned literal once, in order of level. A literal's reason rests only on literals
//! that stand before it on the trail.

mod decide;
mod learn;
#[cfg(test)]
mod tests;
mod watch;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::config::steps;
use crate::literal::{Lit, NodeId};

index_vec::define_index_type! {
    pub struct ClauseId = u32;
}

/// Why a literal is on the trail.
#[derive(Clone, Copy)]
pub enum Reason<T> {
    /// It is a decision or, at level 0, a formula of the problem.
    Assumed,
    /// All other literals of this clause are false.
    Clause(ClauseId),
    /// A theory implied it, and will explain why if a conflict needs that.
    Theory(T),
}

/// A clause with its proof.
pub struct Proved<P> {
    pub lits: Vec<Lit>,
    pub proof: P,
}

/// What conflict analysis needs from its caller.
pub trait Justify<P, T> {
    /// A clause that holds `lit`, and whose other literals were false when the theory implied `lit` for this reason.
    fn explain(&mut self, lit: Lit, reason: T) -> Proved<P>;

    /// The proof that resolves the first premise with the second, the result with the third, and so on.
    fn resolve(&mut self, premises: &[P]) -> P;
}

/// A clause that was just added.
#[derive(Clone, Copy)]
pub struct Added {
    pub clause: ClauseId,
    /// It had at most one literal that was not false. It may be unit at a lower level too, where its watches would not
    /// notice, so the caller must pass it to [`Sat::check_unit`] after each backtrack below the present level.
    pub needs_recheck: bool,
}

/// What to do about a required clause that no literal satisfies.
pub enum Choice {
    /// All of its literals are false.
    Conflict,
    /// This is the only literal that is not false.
    Forced(Lit),
    /// Several literals have no value, and this is the one to try.
    Decision(Lit),
}

/// What a conflict leads to.
pub enum Analysis<P> {
    /// The conflict rests on no decision. This proves a clause that holds only negations of level 0's assumptions.
    Refuted(P),
    Learnt(Learnt<P>),
}

/// A clause to pass to [`Sat::add_learnt`], once the caller has backtracked to `level`.
pub struct Learnt<P> {
    pub level: usize,
    pub clause: Proved<P>,
    conflict_level: usize,
    is_restart: bool,
}

struct Clause<P> {
    /// In the order in which a decision tries them.
    lits: Vec<Lit>,
    watched: [Lit; 2],
    /// A case split, `A` or not `A`, has no proof. It never implies a literal, so it needs none.
    proof: Option<P>,
    /// The search must satisfy it.
    required: bool,
    /// The caller has seen that it is satisfied.
    satisfied: bool,
    on_agenda: bool,
}

#[derive(Clone, Copy)]
struct Atom<P, T> {
    value: Option<bool>,
    /// The value that it had before the last backtrack. A decision prefers that value (phase saving).
    saved: Option<bool>,
    level: usize,
    /// Where it stands on the trail.
    position: usize,
    reason: Reason<T>,
    /// How much it has taken part in recent conflicts (VSIDS).
    activity: f64,
    /// At level 0, the proof of its value from the assumptions, once a learnt clause has needed that.
    unit_proof: Option<P>,
}

/// A change to a clause that a backtrack takes back.
enum Change {
    Required(ClauseId),
    Satisfied(ClauseId),
}

/// The lengths of the trail and of the list of changes just before a decision.
struct Level {
    trail: usize,
    changes: usize,
}

pub struct Sat<P, T> {
    clauses: IndexVec<ClauseId, Clause<P>>,
    /// The case split on each atom that has one.
    splits: FxHashMap<NodeId, ClauseId>,
    atoms: IndexVec<NodeId, Atom<P, T>>,
    /// For each literal, the clauses that watch it.
    watches: Vec<Vec<ClauseId>>,
    trail: Vec<Lit>,
    /// How many literals of the trail have had their watches visited.
    propagated: usize,
    levels: Vec<Level>,
    changes: Vec<Change>,
    /// The required clauses that may be unsatisfied, with their scores: the most active first, and then the oldest.
    agenda: BinaryHeap<(u64, Reverse<ClauseId>)>,
    /// A clause whose literals are all false. Only the first is kept.
    conflict: Option<ClauseId>,
    conflicts: usize,
    /// A conflict adds one more than this to the activity of each of its atoms.
    bump: f64,
    steps: usize,
}

impl<P: Copy, T: Copy> Sat<P, T> {
    /// A core with no atom. The caller's first atom is [`NodeId::TRUE`], and it must add a clause that makes it true.
    pub fn new() -> Self {
        Sat {
            clauses: IndexVec::new(),
            splits: FxHashMap::default(),
            atoms: IndexVec::new(),
            watches: Vec::new(),
            trail: Vec::new(),
            propagated: 0,
            levels: Vec::new(),
            changes: Vec::new(),
            agenda: BinaryHeap::new(),
            conflict: None,
            conflicts: 0,
            bump: 0.0,
            steps: 0,
        }
    }

    pub fn add_atom(&mut self) -> NodeId {
        self.watches.extend([Vec::new(), Vec::new()]);
        self.atoms.push(Atom {
            value: None,
            saved: None,
            level: 0,
            position: 0,
            reason: Reason::Assumed,
            activity: 0.0,
            unit_proof: None,
        })
    }

    /// Adds a clause, which has no literal twice. From now on it propagates, whether or not it is required.
    pub fn add_clause(&mut self, clause: Proved<P>) -> Added {
        self.steps += steps::PER_CLAUSE;
        let clause = self.store(clause.lits, Some(clause.proof));
        self.watch(clause)
    }

    /// The clause "`first` or not `first`". To require it is to make the search decide that atom.
    pub fn split(&mut self, first: Lit) -> ClauseId {
        if let Some(&clause) = self.splits.get(&first.atom()) {
            return clause;
        }
        let clause = self.store(vec![first, !first], None);
        self.splits.insert(first.atom(), clause);
        clause
    }

    /// Keeps a clause without watching it.
    fn store(&mut self, lits: Vec<Lit>, proof: Option<P>) -> ClauseId {
        let watched = [Lit::TRUE; 2];
        self.clauses.push(Clause { lits, watched, proof, required: false, satisfied: false, on_agenda: false })
    }

    pub fn lits(&self, clause: ClauseId) -> &[Lit] {
        &self.clauses[clause].lits
    }

    pub fn value(&self, atom: NodeId) -> Option<bool> {
        self.atoms[atom].value
    }

    /// Whether the literal is true, unless its atom has no value.
    pub fn holds(&self, lit: Lit) -> Option<bool> {
        self.value(lit.atom()).map(|value| value == lit.value())
    }

    /// The level at which an assigned atom got its value.
    pub fn level_of(&self, atom: NodeId) -> usize {
        self.atoms[atom].level
    }

    /// Where an assigned atom stands on the trail.
    pub fn position_of(&self, atom: NodeId) -> usize {
        self.atoms[atom].position
    }

    pub fn reason_of(&self, atom: NodeId) -> Reason<T> {
        self.atoms[atom].reason
    }

    /// Makes `lit` true, unless its atom has a value already.
    pub fn assign(&mut self, lit: Lit, reason: Reason<T>) {
        let atom = &mut self.atoms[lit.atom()];
        if atom.value.is_none() {
            atom.value = Some(lit.value());
            atom.level = self.levels.len();
            atom.position = self.trail.len();
            atom.reason = reason;
            self.trail.push(lit);
        }
    }

    /// Makes `lit` true for a theory's reason. If it is false, the theory's explanation becomes the conflict.
    pub fn imply(&mut self, lit: Lit, reason: T, justify: &mut impl Justify<P, T>) {
        match self.holds(lit) {
            None => self.assign(lit, Reason::Theory(reason)),
            Some(false) if self.conflict.is_none() => {
                let explanation = justify.explain(lit, reason);
                self.conflict = Some(self.store(explanation.lits, Some(explanation.proof)));
            }
            Some(_) => {}
        }
    }

    pub fn has_conflict(&self) -> bool {
        self.conflict.is_some()
    }

    /// Reports a clause whose literals are all false, in place of any earlier one.
    pub fn set_conflict(&mut self, clause: ClauseId) {
        self.conflict = Some(clause);
    }

    /// Starts the level of a new decision.
    pub fn push_level(&mut self) {
        self.levels.push(Level { trail: self.trail.len(), changes: self.changes.len() });
    }

    /// Takes back all that was done above `level`, which is below the present one. All clauses stay.
    ///
    /// Returns the clauses that are no longer known to be satisfied, in the order in which they became so. The caller
    /// must mark each that is still required as satisfied, or put it on the agenda.
    pub fn backtrack(&mut self, level: usize) -> Vec<ClauseId> {
        let Level { trail, changes } = self.levels[level];
        self.levels.truncate(level);
        for lit in self.trail.drain(trail..) {
            let atom = &mut self.atoms[lit.atom()];
            atom.saved = atom.value.take();
        }
        self.propagated = trail;
        let mut reopened = Vec::new();
        for change in self.changes.drain(changes..) {
            match change {
                Change::Required(clause) => self.clauses[clause].required = false,
                Change::Satisfied(clause) => {
                    self.clauses[clause].satisfied = false;
                    reopened.push(clause);
                }
            }
        }
        self.steps += reopened.len() / steps::REOPENED_PER_STEP;
        reopened
    }

    /// A number that grows with each assignment, each change to a clause and a conflict, until the next backtrack.
    pub fn progress(&self) -> usize {
        self.trail.len() + self.changes.len() + usize::from(self.has_conflict())
    }

    /// How many clauses have been learnt.
    pub fn conflicts(&self) -> usize {
        self.conflicts
    }

    pub fn steps(&self) -> usize {
        self.steps
    }
}
