//! The rules of LPF for each form of formula, and of definedness for each form of term.

use scopecert_kernel::internals::{Definedness, Op, Rule, Term};
use scopecert_logic::build::{Build, memory_position};

use super::relevance::{Action, When};
use super::search::Prefer;
use super::{Id, Lit, Solver};

pub fn is_connective(op: Op) -> bool {
    matches!(op, Op::And | Op::Or | Op::Implies | Op::Forall | Op::Not)
}

impl Solver<'_, '_> {
    fn always_defined(&self, term: Term) -> bool {
        self.op(term).shape().definedness == Definedness::Always
    }

    /// What holds of a new `defined(…)` or `≡` by its form alone.
    pub(super) fn welcome(&mut self, id: Id) {
        self.generation = self.nodes[id].generation;
        let [left, right, _] = self.slots(self.term(id));
        if self.nodes[id].op == Op::Same {
            self.context.proof.apart(left, right).into_iter().for_each(|thm| self.know(thm));
        } else if self.always_defined(left) {
            let thm = self.context.proof.total(left);
            self.know(thm);
        }
    }

    /// Registers the duties that a term has whenever it is active.
    pub(super) fn expand_term(&mut self, id: Id) {
        let (term, op, when) = (self.term(id), self.nodes[id].op, When::active(id));
        let ty = self.ty(term);
        if ty == Term::NONE {
            return;
        }
        if ty != Term::BOOL || !(is_connective(op) || self.always_defined(term)) {
            let defined = self.def(term);
            self.generation = self.nodes[id].generation;
            self.nodes[id].defined = Some(self.attach(defined));
        }
        let [a, b, c] = self.slots(term);
        match op {
            Op::Same if self.ty(a) == Term::BOOL => {
                for side in [a, b] {
                    let defined = self.def(side);
                    self.require_term(when, defined);
                }
            }
            Op::If if ty != Term::MEMORY => {
                let (fails, decided) = (self.negation(a), self.axiom_by_name("EXCLUDED-MIDDLE", "a", &[a]));
                self.require_preferring(when, decided, Prefer::FirstConclusion);
                for (name, guard) in [("IF-TRUE", a), ("IF-FALSE", fails)] {
                    let when = self.when_true(id, guard);
                    self.require_axioms(when, &[name], "cab", &[a, b, c]);
                }
            }
            Op::Undefined => self.require_axioms(when, &["UNDEFINED"], "T", &[a]),
            Op::Call => self.expand_call(id),
            Op::Height => self.require_axioms(when, &["HEIGHT"], "fmx", &[a, b, c]),
            _ if memory_position(op).is_some() => self.expand_read(id),
            _ => {
                self.expand_integer(id);
                self.expand_collection(id);
                self.expand_layout(id);
            }
        }
    }

    /// Registers the duties of the atom `when.owner` for the value that `when.guard` gives it.
    pub(super) fn expand_literal(&mut self, when: When) {
        let (term, holds) = (self.term(when.owner), when.guard.value());
        let [a, b, _] = self.slots(term);
        let op = self.op(term);
        if holds && self.nodes[when.owner].defined.is_some() {
            self.require_axioms(when, &["TRUE-DEFINED"], "a", &[term]);
        }
        let names: &[&str] = match (op, holds) {
            (Op::Defined, _) if self.always_defined(a) => return,
            (Op::Defined, true) => return self.expand_defined(when, a),
            (Op::Defined, false) => return self.expand_undefined(when, a),
            (Op::Not, _) => return self.expand_negation(when, a),
            (Op::Forall, true) => return self.note_quantifier(when),
            (Op::Forall, false) => {
                let thm = self.context.proof.rule(Rule::ForallI, &[term]);
                return self.require(when, thm);
            }
            (Op::Implies, true) => {
                let thm = self.axiom_by_name("IMPLIES-E", "ab", &[a, b]);
                return self.require_preferring(when, thm, Prefer::FirstConclusion);
            }
            (Op::Same, false) => return self.expand_difference(when, a, b),
            (Op::Less | Op::AtMost, false) => return self.require_axioms(when, &["EXCLUDED-MIDDLE"], "a", &[term]),
            (Op::And, true) => &["AND-E-1", "AND-E-2"],
            (Op::And, false) => &["AND-I"],
            (Op::Or, true) => &["OR-E"],
            (Op::Or, false) => &["OR-I-1", "OR-I-2"],
            (Op::Implies, false) => &["IMPLIES-I-1", "IMPLIES-I-2"],
            (Op::Equal, true) => &["EQUAL-E"],
            (Op::Equal, false) => &["EQUAL-I"],
            (Op::In | Op::Subset, _) => return self.expand_membership(when),
            (Op::Untouched, true) => return self.expand_untouched(when),
            _ => return,
        };
        self.require_axioms(when, names, "ab", &[a, b]);
    }

    fn expand_negation(&mut self, when: When, formula: Term) {
        let ([a, b, _], op, holds) = (self.slots(formula), self.op(formula), when.guard.value());
        if holds && is_connective(op) {
            let thm = self.axiom_by_name("NON-CONTRADICTION", "a", &[formula]);
            self.know(thm);
        } else if holds {
            self.require_axioms(when, &["NON-CONTRADICTION", "FALSE-DEFINED"], "a", &[formula]);
        }
        let names: &[&str] = match (op, holds) {
            (Op::Forall, false) => return self.note_quantifier(when),
            (Op::Forall, true) => {
                let thm = self.context.proof.rule(Rule::ForallI, &[self.term(when.owner)]);
                return self.require(when, thm);
            }
            (Op::Not, true) => &["NOT-NOT-E"],
            (Op::Not, false) => &["NOT-NOT-I"],
            (Op::And, true) => &["NOT-AND-E"],
            (Op::And, false) => &["NOT-AND-I-1", "NOT-AND-I-2"],
            (Op::Or, true) => &["NOT-OR-E-1", "NOT-OR-E-2"],
            (Op::Or, false) => &["NOT-OR-I"],
            (Op::Implies, true) => &["NOT-IMPLIES-E-1", "NOT-IMPLIES-E-2"],
            (Op::Implies, false) => &["NOT-IMPLIES-I"],
            (Op::Equal, true) => &["UNEQUAL-E"],
            (Op::Equal, false) => &["UNEQUAL-I"],
            (_, true) => return,
            (_, false) => return self.require_axioms(when, &["EXCLUDED-MIDDLE"], "a", &[formula]),
        };
        self.require_axioms(when, names, "ab", &[a, b]);
    }

    /// That `a ≡ b` is false.
    fn expand_difference(&mut self, when: When, a: Term, b: Term) {
        let ty = self.ty(a);
        if ty == Term::MEMORY {
            return;
        }
        if !self.always_defined(a) && !self.always_defined(b) {
            self.require_axioms(when, &["BOTH-UNDEFINED"], "ab", &[a, b]);
        }
        match self.op(ty) {
            Op::BoolType if b == Term::TRUE => self.require_axioms(when, &["IS-TRUE"], "a", &[a]),
            Op::BoolType => {
                for side in [a, b] {
                    self.require_axioms(when, &["EXCLUDED-MIDDLE", "IS-TRUE", "IS-FALSE"], "a", &[side]);
                }
            }
            Op::SetType => self.require_axioms(when, &["SET-EXT"], "st", &[a, b]),
            Op::MapType => self.require_axioms(when, &["MAP-EXT"], "st", &[a, b]),
            _ => {}
        }
    }

    /// What follows from `defined(term)`.
    fn expand_defined(&mut self, when: When, term: Term) {
        let (op, [a, b, c]) = (self.op(term), self.slots(term));
        if self.ty(term) == Term::MEMORY {
            // The reads that reach a memory ask for this, so that a long history is not gone through.
            return;
        }
        if matches!(op.shape().definedness, Definedness::Total | Definedness::Strict) {
            self.require_strict(when, term);
        }
        match op {
            _ if is_connective(op) => self.require_axioms(when, &["EXCLUDED-MIDDLE"], "a", &[term]),
            Op::If => {
                let thm = self.axiom_by_name("IF-DEFINED", "cab", &[a, b, c]);
                self.require_preferring(when, thm, Prefer::FirstConclusion);
            }
            Op::Load if !self.is_address(b) => self.require_axioms(when, &["LOAD-NIL"], "mp", &[a, b]),
            Op::Field if !self.is_address(a) => self.require_axioms(when, &["FIELD-OF-NIL"], "pf", &[a, b]),
            Op::Element => {
                let length = self.length_of(a);
                self.require_axioms(when, &["ELEMENT-OF-NIL", "ELEMENT-RANGE"], "pin", &[a, b, length]);
            }
            Op::Divide => self.expand_quotient(when, a, b),
            Op::Min => self.require_axioms(when, &["MIN-IN"], "s", &[a]),
            Op::Max => self.require_axioms(when, &["MAX-IN"], "s", &[a]),
            Op::Head => self.require_axioms(when, &["HEAD-EMPTY"], "s", &[a]),
            Op::Tail => self.require_axioms(when, &["TAIL-EMPTY"], "s", &[a]),
            Op::Index => self.require_axioms(when, &["INDEX-RANGE"], "si", &[a, b]),
            Op::Unique => self.require_axioms(when, &["UNIQUE-NIL"], "mp", &[a, b]),
            _ => {}
        }
    }

    pub(super) fn require_strict(&mut self, when: When, term: Term) {
        for position in 0..self.op(term).shape().arity {
            let operand = self.operand(term, position);
            let settled = self
                .ids
                .get(&operand)
                .and_then(|&id| self.nodes[id].defined)
                .is_some_and(|defined| self.is_true(defined) && self.search.variables[defined].level == 0);
            if !settled && self.ty(operand) != Term::NONE && !self.always_defined(operand) {
                let thm = self.context.proof.strict(term, position);
                self.require(when, thm);
            }
        }
    }

    /// What would make `term` defined.
    fn expand_undefined(&mut self, when: When, term: Term) {
        let (op, [a, b, c]) = (self.op(term), self.slots(term));
        if self.ty(term) == Term::BOOL {
            self.require_axioms(when, &["TRUE-DEFINED", "FALSE-DEFINED"], "a", &[term]);
        }
        match op {
            _ if op.shape().definedness == Definedness::Total => {
                let thm = self.context.proof.total(term);
                self.require(when, thm);
            }
            Op::Store => self.require_axioms(when, &["STORE-DEFINED"], "mpv", &[a, b, c]),
            Op::Load => self.require_axioms(when, &["MEM-ACC"], "mp", &[a, b]),
            Op::Field => self.require_axioms(when, &["RECORD-1"], "pf", &[a, b]),
            Op::Element => {
                let length = self.length_of(a);
                self.require_axioms(when, &["ARR-1"], "pin", &[a, b, length]);
            }
            Op::Divide => self.require_axioms(when, &["QUOTIENT-DEFINED"], "ab", &[a, b]),
            Op::Index => self.require_axioms(when, &["INDEX-DEFINED"], "si", &[a, b]),
            Op::Unique => self.require_axioms(when, &["UNIQUE-DEFINED"], "mp", &[a, b]),
            Op::Min | Op::Max => {
                let empty = self.node(Op::Empty, &[self.ty(a)]);
                let is_empty = self.same(a, empty);
                let is_empty = self.attach(is_empty);
                let split = self.split(Lit::new(is_empty, true));
                self.register(when, Action::Pend(split));
            }
            _ => {}
        }
    }

    /// The length of the array that `pointer` points to.
    fn length_of(&mut self, pointer: Term) -> Term {
        let length = self.terms()[self.operand(self.ty(pointer), 0)].payload();
        self.number(length as i64)
    }
}
