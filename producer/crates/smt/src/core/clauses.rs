//! How the theories give the search something to do.
//!
//! | Call | The clause propagates | The search must satisfy it |
//! | --- | --- | --- |
//! | `know` | For good | Never |
//! | `require` | For good | Until a backtrack below the present level |
//! | `demand` | For good | Whenever its condition holds |

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom::Axiom;
use scopecert_logic::proof::Thm;

use super::{Core, Prefer, Recheck, Topic};
use crate::literal::{Lit, NodeId};
use crate::relevancy::{Demand, Need, When};
use crate::sat::{Added, ClauseId, Proved};

/// When a decision tries a literal.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    Preferred,
    Other,
    Undefinedness,
}

impl Core<'_, '_> {
    /// The clause of a sequent. From now on it propagates. Only the first call for a sequent sets its order.
    pub fn clause(&mut self, thm: Thm, prefer: Prefer) -> ClauseId {
        if let Some(&clause) = self.clause_of.get(&thm) {
            return clause;
        }
        let count = self.context.proof.sequent(thm).len();
        let mut lits = Vec::with_capacity(count);
        for position in 0..count {
            let literal = self.context.proof.sequent(thm)[position];
            let lit = Lit::new(self.attach(literal.formula()), literal.is_right());
            if !lits.contains(&lit) {
                lits.push(lit);
            }
        }
        if prefer == Prefer::LastConclusion {
            lits.reverse();
        }
        lits.sort_by_key(|&lit| self.turn(lit, prefer));
        let added = self.sat.add_clause(Proved { lits, proof: thm });
        self.note_added(added);
        self.clause_of.insert(thm, added.clause);
        added.clause
    }

    fn turn(&self, lit: Lit, prefer: Prefer) -> Turn {
        let is_hypothesis = !lit.value();
        if is_hypothesis && self.op_of(lit.atom()) == Op::Defined {
            Turn::Undefinedness
        } else if is_hypothesis == (prefer == Prefer::Hypothesis) {
            Turn::Preferred
        } else {
            Turn::Other
        }
    }

    pub(super) fn note_added(&mut self, added: Added) {
        if added.needs_recheck {
            self.rechecks.push(Recheck::Clause(added.clause));
        }
    }

    /// Lets a sequent propagate, without making the search satisfy it.
    pub fn know(&mut self, thm: Thm) {
        self.clause(thm, Prefer::LastConclusion);
    }

    pub fn know_axiom(&mut self, axiom: Axiom) {
        let thm = self.context.proof.axiom(axiom);
        self.know(thm);
    }

    /// Reports a sequent that the assignment falsifies.
    pub fn report_conflict(&mut self, thm: Thm) {
        let clause = self.clause(thm, Prefer::LastConclusion);
        self.sat.set_conflict(clause);
    }

    /// Makes the search satisfy a clause, until it backtracks below this level.
    pub fn require(&mut self, clause: ClauseId) {
        self.relevancy.require(&mut self.sat, clause);
    }

    /// Makes the search decide the atom of `first`, and try that literal first.
    pub fn require_split(&mut self, first: Lit) {
        let split = self.sat.split(first);
        self.require(split);
    }

    /// Requires the sequents that `prove` gives for two nodes. It is called only the first time for a topic and a pair.
    pub fn require_for_pair(&mut self, topic: Topic, [a, b]: [NodeId; 2], prove: impl FnOnce(&mut Self) -> Vec<Thm>) {
        if !self.pair_clauses.contains_key(&(topic, a, b)) {
            self.inherit_generation(&[a, b]);
            let mut clauses = Vec::new();
            for thm in prove(self) {
                clauses.push(self.clause(thm, Prefer::LastConclusion));
            }
            self.pair_clauses.insert((topic, a, b), clauses);
        }
        for &clause in &self.pair_clauses[&(topic, a, b)] {
            self.relevancy.require(&mut self.sat, clause);
        }
    }

    /// Requires an axiom that two nodes call for, and that they and its schema determine.
    pub fn require_axiom_for_pair(&mut self, pair: [NodeId; 2], axiom: Axiom) {
        self.require_for_pair(Topic::Schema(axiom.code()), pair, |core| vec![core.context.proof.axiom(axiom)]);
    }

    /// The condition that `owner` is relevant and `formula` is true.
    pub fn when_true(&mut self, owner: NodeId, formula: Term) -> When {
        When { owner, guard: Lit::new(self.attach(formula), true) }
    }

    pub fn demand_clause(&mut self, when: When, clause: ClauseId) {
        self.add_demand(Demand { when, need: Need::Clause(clause) });
    }

    pub fn demand(&mut self, when: When, thm: Thm, prefer: Prefer) {
        let clause = self.clause(thm, prefer);
        self.demand_clause(when, clause);
    }

    pub fn demand_axiom(&mut self, when: When, axiom: Axiom, prefer: Prefer) {
        let thm = self.context.proof.axiom(axiom);
        self.demand(when, thm, prefer);
    }

    /// Demands each axiom in turn. A decision tries the last conclusion first, which is where a schema has its point.
    pub fn demand_axioms(&mut self, when: When, axioms: &[Axiom]) {
        for &axiom in axioms {
            self.demand_axiom(when, axiom, Prefer::LastConclusion);
        }
    }

    /// Demands that the search decide the atom of `first`, and try that literal first.
    pub fn demand_split(&mut self, when: When, first: Lit) {
        let split = self.sat.split(first);
        self.demand_clause(when, split);
    }

    /// Demands that a term be relevant.
    pub fn demand_term(&mut self, when: When, term: Term) {
        let node = self.attach(term);
        self.add_demand(Demand { when, need: Need::Node(node) });
    }

    fn add_demand(&mut self, demand: Demand) {
        self.rechecks.push(Recheck::Demand(demand));
        self.relevancy.add_demand(&mut self.sat, demand);
    }

    /// Makes the theories look at the class of `node` again.
    pub fn mark_changed(&mut self, node: NodeId) {
        self.egraph.mark_changed(node);
    }
}
