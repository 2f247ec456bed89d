//! Which terms the present assignment needs, and what is owed for them.

use std::collections::VecDeque;

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;

use super::search::{Prefer, Reason};
use super::{ClauseId, Id, Late, Lit, Solver, Undo};

/// Something to do whenever `owner` is active and `guard` holds.
#[derive(Clone, Copy)]
pub struct Duty {
    owner: Id,
    guard: Lit,
    action: Action,
}

#[derive(Clone, Copy)]
pub enum Action {
    Pend(ClauseId),
    Activate(Id),
}

/// When the duties that are being registered are due.
#[derive(Clone, Copy)]
pub struct When {
    pub owner: Id,
    pub guard: Lit,
}

impl When {
    pub fn active(owner: Id) -> Self {
        When { owner, guard: Lit::ALWAYS }
    }
}

#[derive(Default)]
struct Interest {
    active: bool,
    /// Whether its duties are registered: those of being not true, of being true, and of being active.
    expanded: [bool; 3],
    duties: Vec<Duty>,
    /// The duties of other nodes that this atom guards.
    guarded: Vec<Duty>,
}

#[derive(Default)]
pub struct Relevance {
    interests: Vec<Interest>,
    /// In the order in which they became so.
    pub active: Vec<Id>,
    /// How many of them have had their duties done.
    handled: usize,
    /// Active atoms that have a value, and have not been expanded for it.
    valued: VecDeque<Id>,
    /// Active terms that may still need the rule that makes them defined.
    unsure: VecDeque<Id>,
}

impl Relevance {
    pub fn grow(&mut self) {
        self.interests.push(Interest::default());
    }

    pub fn backtrack(&mut self, active: usize) {
        self.active.drain(active..).for_each(|id| self.interests[id].active = false);
        self.handled = active;
        self.valued.clear();
        self.unsure.clear();
    }
}

impl Solver<'_, '_> {
    pub(super) fn is_active(&self, id: Id) -> bool {
        self.relevance.interests[id].active
    }

    pub(super) fn activate(&mut self, id: Id) {
        if !std::mem::replace(&mut self.relevance.interests[id].active, true) {
            self.relevance.active.push(id);
        }
    }

    pub(super) fn activate_term(&mut self, term: Term) -> Id {
        let id = self.attach(term);
        self.activate(id);
        id
    }

    /// Makes the search satisfy `clause`, until it jumps back past this level.
    pub(super) fn pend(&mut self, clause: ClauseId) {
        if !std::mem::replace(&mut self.search.clauses[clause].pending, true) {
            self.undo.push(Undo::Pended(clause));
            if !self.try_close(clause) {
                self.search.enqueue(clause);
            }
        }
    }

    /// If the clause is satisfied, makes one of its true literals active.
    pub(super) fn try_close(&mut self, clause: ClauseId) -> bool {
        let satisfying = self.search.clauses[clause].lits.iter().filter(|&&lit| self.search.holds(lit) == Some(true));
        let cost = |atom: &Id| (!self.is_active(*atom), self.search.variables[*atom].position);
        let Some(witness) = satisfying.map(|lit| lit.atom()).min_by_key(cost) else { return false };
        if !std::mem::replace(&mut self.search.clauses[clause].closed, true) {
            self.undo.push(Undo::Closed(clause));
            self.activate(witness);
        }
        true
    }

    pub(super) fn register(&mut self, When { owner, guard }: When, action: Action) {
        let duty = Duty { owner, guard, action };
        self.relevance.interests[owner].duties.push(duty);
        if guard != Lit::ALWAYS {
            self.relevance.interests[guard.atom()].guarded.push(duty);
        }
        self.late.push(Late::Duty(duty));
        self.perform_if_due(duty);
    }

    pub(super) fn require(&mut self, when: When, thm: Thm) {
        self.require_preferring(when, thm, Prefer::LastConclusion);
    }

    pub(super) fn require_preferring(&mut self, when: When, thm: Thm, prefer: Prefer) {
        let clause = self.clause(thm, prefer);
        self.register(when, Action::Pend(clause));
    }

    pub(super) fn require_axioms(&mut self, when: When, names: &[&str], letters: &str, values: &[Term]) {
        for name in names {
            let thm = self.axiom_by_name(name, letters, values);
            self.require(when, thm);
        }
    }

    pub(super) fn require_term(&mut self, when: When, term: Term) -> Id {
        let id = self.attach(term);
        self.register(when, Action::Activate(id));
        id
    }

    /// While `owner` is active and `formula` is true.
    pub(super) fn when_true(&mut self, owner: Id, formula: Term) -> When {
        When { owner, guard: Lit::new(self.attach(formula), true) }
    }

    pub(super) fn perform_if_due(&mut self, duty: Duty) {
        if self.is_active(duty.owner) && self.search.holds(duty.guard) == Some(true) {
            match duty.action {
                Action::Pend(clause) => self.pend(clause),
                Action::Activate(id) => self.activate(id),
            }
        }
    }

    pub(super) fn tell_relevance(&mut self, lit: Lit) {
        let atom = lit.atom();
        if let Reason::Clause(clause) = self.search.variables[atom].reason
            && self.search.clauses[clause].pending
        {
            self.try_close(clause);
        }
        for index in 0..self.relevance.interests[atom].guarded.len() {
            self.perform_if_due(self.relevance.interests[atom].guarded[index]);
        }
        if self.is_active(atom) {
            self.relevance.valued.push_back(atom);
        }
    }

    /// Does what is owed for one event, if there is one.
    pub(super) fn expand_next(&mut self) -> bool {
        if let Some(atom) = self.relevance.valued.pop_front() {
            self.on_value(atom);
        } else if let Some(&id) = self.relevance.active.get(self.relevance.handled) {
            self.relevance.handled += 1;
            self.on_activation(id);
        } else if let Some(id) = self.relevance.unsure.pop_front() {
            if let Some(defined) = self.nodes[id].defined.filter(|&defined| self.value(defined).is_none()) {
                self.expand_once(defined, false);
            }
        } else {
            return false;
        }
        true
    }

    fn on_value(&mut self, atom: Id) {
        // An atom that has only just become active gets here again when its turn comes.
        let Some(value) = self.value(atom).filter(|_| self.relevance.interests[atom].expanded[2]) else { return };
        self.expand_once(atom, value);
        self.notice_value(atom, value);
    }

    fn expand_once(&mut self, atom: Id, value: bool) {
        if !std::mem::replace(&mut self.relevance.interests[atom].expanded[usize::from(value)], true) {
            self.generation = self.nodes[atom].generation;
            self.expand_literal(When { owner: atom, guard: Lit::new(atom, value) });
        }
    }

    fn on_activation(&mut self, id: Id) {
        self.work += self.relevance.interests[id].duties.len() / 2;
        for index in 0..self.relevance.interests[id].duties.len() {
            self.perform_if_due(self.relevance.interests[id].duties[index]);
        }
        if !std::mem::replace(&mut self.relevance.interests[id].expanded[2], true) {
            self.generation = self.nodes[id].generation;
            self.expand_term(id);
        }
        let node = &self.nodes[id];
        let (op, operands, defined) = (node.op, node.operands, node.defined);
        let needed = match op {
            Op::And | Op::Or | Op::Implies | Op::If | Op::Store => 0,
            Op::Not if super::logic::is_connective(self.nodes[operands[0]].op) => 0,
            _ => node.arity,
        };
        operands[..needed].iter().for_each(|&operand| self.activate(operand));
        if let Some(defined) = defined {
            self.activate(defined);
            // The rule of a formula is of use only once it is known to be undefined.
            if self.ty(self.term(id)) != Term::BOOL {
                self.relevance.unsure.push_back(id);
            }
        }
        self.notice_term(id);
        self.on_value(id);
    }
}
