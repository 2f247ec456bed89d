//! The single steps of the search, each of which keeps the three engines in step.

use scopecert_kernel::internals::Term;
use scopecert_logic::proof::Thm;

use super::explain::Justifier;
use super::{Core, Decided, Recheck};
use crate::literal::{Lit, NodeId};
use crate::relevancy::Event;
use crate::sat::{Analysis, Choice, Learnt, Reason};

impl Core<'_, '_> {
    /// States that a formula of the problem is true, or that it is not. No decision may have been made.
    pub fn assume(&mut self, formula: Term, value: bool) {
        let atom = self.attach(formula);
        self.sat.assign(Lit::new(atom, value), Reason::Assumed);
        self.relevancy.make_relevant(atom);
    }

    /// Tells all three engines of the next literal of the trail. Returns whether there was one.
    pub fn propagate_next(&mut self) -> bool {
        let Some(lit) = self.sat.propagate_next() else { return false };
        let implied = match self.sat.reason_of(lit.atom()) {
            Reason::Theory(implication) => Some(implication),
            Reason::Assumed | Reason::Clause(_) => None,
        };
        let (egraph, mut propagator) = self.egraph_with_propagator();
        egraph.assert(lit, implied, &mut propagator);
        self.relevancy.on_assignment(&mut self.sat, lit.atom());
        true
    }

    /// The next `≡` or `defined` node that the theories have not seen.
    pub fn next_new_atom(&mut self) -> Option<NodeId> {
        self.new_atoms.pop_front()
    }

    /// Makes the next merge that is waiting. Returns whether there was one.
    pub fn merge_next(&mut self) -> bool {
        let (egraph, mut propagator) = self.egraph_with_propagator();
        egraph.merge_next(&mut propagator)
    }

    pub fn next_event(&mut self) -> Option<Event> {
        self.relevancy.next_event(&mut self.sat)
    }

    /// The root of the next class that the theories must look at again.
    pub fn next_changed_class(&mut self) -> Option<NodeId> {
        self.egraph.next_changed()
    }

    /// Satisfies one required clause, or finds it false.
    pub fn decide(&mut self) -> Decided {
        let Some(clause) = self.sat.next_open_clause() else { return Decided::Nothing };
        if self.relevancy.try_satisfy(&mut self.sat, clause) {
            return Decided::WithoutChoice;
        }
        let mut decided = Decided::WithoutChoice;
        match self.sat.choose(clause) {
            Choice::Conflict => self.sat.set_conflict(clause),
            Choice::Forced(lit) => self.sat.assign(lit, Reason::Clause(clause)),
            Choice::Decision(lit) => {
                self.push_level();
                self.sat.assign(lit, Reason::Assumed);
                decided = Decided::NewLevel;
            }
        }
        self.relevancy.satisfy_or_schedule(&mut self.sat, clause);
        decided
    }

    fn push_level(&mut self) {
        self.levels.push(self.rechecks.len());
        self.sat.push_level();
        self.egraph.push_level();
        self.relevancy.push_level();
    }

    /// Analyses the conflict, if there is one. Each learnt clause is proved by one CUT.
    pub fn analyse_conflict(&mut self) -> Option<Analysis<Thm>> {
        self.sat.analyse_conflict(&mut Justifier {
            egraph: &self.egraph,
            proof: &mut self.context.proof,
            table: &self.table,
            steps: &mut self.charged.egraph,
        })
    }

    /// Backtracks to the level of a learnt clause, and adds it.
    pub fn learn(&mut self, learnt: Learnt<Thm>) {
        self.backtrack(learnt.level);
        let added = self.sat.add_learnt(learnt);
        self.note_added(added);
    }

    fn backtrack(&mut self, level: usize) {
        let first_recheck = self.levels[level];
        self.levels.truncate(level);
        let reopened = self.sat.backtrack(level);
        self.egraph.backtrack(level);
        self.relevancy.backtrack(level);

        // The rechecks stay in their list: they belong to `level` from now on, and a deeper backtrack needs them again.
        self.charged.other += self.rechecks.len() - first_recheck;
        for position in first_recheck..self.rechecks.len() {
            match self.rechecks[position] {
                Recheck::Node(node) => {
                    let (egraph, mut propagator) = self.egraph_with_propagator();
                    egraph.refresh(node, &mut propagator);
                }
                Recheck::Clause(clause) => self.sat.check_unit(clause),
                Recheck::Demand(demand) => self.relevancy.meet_if_due(&mut self.sat, demand),
            }
        }
        for clause in reopened {
            if self.sat.is_required(clause) {
                self.relevancy.satisfy_or_schedule(&mut self.sat, clause);
            }
        }
    }

    /// A number that grows whenever an engine is given more to do, until the next backtrack.
    pub fn progress(&self) -> usize {
        self.sat.progress() + self.egraph.progress() + self.relevancy.relevant().len()
    }
}
