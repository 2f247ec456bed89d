//! Carries the conclusions of the e-graph to the SAT core, and proves them by TRANS and CONG when a conflict needs
//! that.
//!
//! Invariant: the equalities that an explanation derives on its way are all cut away. What is left of its sequent are
//! formulas that have nodes.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::proof::{Proof, Thm};
use scopecert_logic::view::View;

use super::table::NodeTable;
use crate::config;
use crate::egraph::{Assignment, Cause, EGraph, Implication};
use crate::literal::{Lit, NodeId};
use crate::sat::{Justify, Proved, Sat};

/// The SAT core, as the e-graph sees it.
pub struct Propagator<'a> {
    pub sat: &'a mut Sat<Thm, Implication>,
    pub proof: &'a mut Proof,
    pub table: &'a NodeTable,
    pub steps: &'a mut usize,
}

impl Assignment<Op> for Propagator<'_> {
    fn value(&self, formula: NodeId) -> Option<bool> {
        self.sat.value(formula)
    }

    fn imply(&mut self, egraph: &EGraph<Op>, lit: Lit, why: Implication) {
        self.sat.imply(lit, why, &mut Justifier { egraph, proof: self.proof, table: self.table, steps: self.steps });
    }
}

/// The e-graph and the proof, as the SAT core sees them.
pub struct Justifier<'a> {
    pub egraph: &'a EGraph<Op>,
    pub proof: &'a mut Proof,
    pub table: &'a NodeTable,
    pub steps: &'a mut usize,
}

impl Justify<Thm, Implication> for Justifier<'_> {
    fn explain(&mut self, lit: Lit, reason: Implication) -> Proved<Thm> {
        let mut explanation = Explanation {
            egraph: self.egraph,
            proof: self.proof,
            table: self.table,
            inferences: Vec::new(),
            derived: FxHashMap::default(),
        };
        explanation.derive(lit, reason);
        // CUT starts from the conclusion, and resolves away each premise in turn.
        let mut inferences = explanation.inferences;
        inferences.reverse();
        *self.steps += inferences.len() * config::steps::PER_INFERENCE;
        let thm = self.proof.cut(&inferences);
        Proved { lits: self.table.lits(self.proof, thm), proof: thm }
    }

    fn resolve(&mut self, premises: &[Thm]) -> Thm {
        self.proof.cut(premises)
    }
}

/// The proof of one literal, as it grows.
struct Explanation<'a> {
    egraph: &'a EGraph<Op>,
    proof: &'a mut Proof,
    table: &'a NodeTable,
    /// Each comes after those that prove its premises.
    inferences: Vec<Thm>,
    /// The equality that has been derived between each two nodes, the older first.
    derived: FxHashMap<(NodeId, NodeId), Term>,
}

impl Explanation<'_> {
    fn derive(&mut self, lit: Lit, reason: Implication) {
        let atom = lit.atom();
        let formula = self.table.term(atom);
        let [left, right] = self.egraph.sides(atom);
        match reason {
            Implication::SameClass(other) if lit.value() => self.derive_entailment(other, atom),
            Implication::SameClass(other) => self.derive_entailment(atom, other),
            Implication::SidesEqual => {
                let links = self.links(left, right);
                // A single congruence may be the very equality that is wanted.
                if links != [formula] {
                    self.derive_by_transitivity(formula, &links);
                }
            }
            Implication::SidesDistinct { known, aligned } => {
                // If the equality were true, it would complete a chain between the sides of the false one.
                let [first, last] = self.egraph.sides(known);
                let [near, far] = if aligned { [left, right] } else { [right, left] };
                let mut links = self.links(first, near);
                links.push(formula);
                links.extend(self.links(far, last));
                self.derive_by_transitivity(self.table.term(known), &links);
            }
        }
    }

    fn derive_by_transitivity(&mut self, conclusion: Term, links: &[Term]) {
        self.inferences.push(self.proof.rule(Rule::Trans, &[&[conclusion], links].concat()));
    }

    /// Derives `from ⊢ to`, for two formulas of one class.
    fn derive_entailment(&mut self, from: NodeId, to: NodeId) {
        // For `defined(a) ⊢ defined(b)` it is shorter to use `a ≡ b` than the equality of the two formulas.
        let is_about_definedness = self.egraph.op(from) == Op::Defined
            && self.egraph.path(from, to).iter().all(|edge| edge.cause == Cause::Congruence);
        let [from, to] = [from, to].map(|node| if is_about_definedness { self.egraph.operands(node)[0] } else { node });
        let equality = self.equality(from, to);
        let View::Same(left, right) = self.proof.view(equality) else { unreachable!("an equality is a `≡`") };
        let is_left_to_right = left == self.table.term(from);
        let axiom = match (is_about_definedness, is_left_to_right) {
            (true, true) => axiom::same_defined_1(left, right),
            (true, false) => axiom::same_defined_2(left, right),
            (false, true) => axiom::same_true_1(left, right),
            (false, false) => axiom::same_true_2(left, right),
        };
        self.inferences.push(self.proof.axiom(axiom));
    }

    /// A chain of equalities from `from` to `to`, each either way round. Each is true, or has been derived.
    fn links(&mut self, from: NodeId, to: NodeId) -> Vec<Term> {
        let mut links = Vec::new();
        for edge in self.egraph.path(from, to) {
            links.push(match edge.cause {
                Cause::Equality(equality) => self.table.term(equality),
                Cause::Congruence => self.congruence(edge.from, edge.to),
            });
        }
        links
    }

    /// An equality of two nodes of one class, either way round, that is true or has been derived.
    fn equality(&mut self, a: NodeId, b: NodeId) -> Term {
        let (older, newer) = (a.min(b), a.max(b));
        if let Some(&known) = self.derived.get(&(older, newer)) {
            return known;
        }
        let links = self.links(older, newer);
        if let [only] = links[..] {
            return only;
        }
        let conclusion = self.proof.same(self.table.term(older), self.table.term(newer));
        self.derive_by_transitivity(conclusion, &links);
        self.derived.insert((older, newer), conclusion);
        conclusion
    }

    /// Derives the equality of two congruent nodes from those of their operands.
    fn congruence(&mut self, a: NodeId, b: NodeId) -> Term {
        let (older, newer) = (a.min(b), a.max(b));
        if let Some(&known) = self.derived.get(&(older, newer)) {
            return known;
        }
        let conclusion = self.proof.same(self.table.term(older), self.table.term(newer));
        let mut formulas = vec![conclusion];
        for (&left, &right) in self.egraph.operands(older).iter().zip(self.egraph.operands(newer)) {
            if left != right {
                formulas.push(self.equality(left, right));
            }
        }
        self.inferences.push(self.proof.rule(Rule::Cong, &formulas));
        self.derived.insert((older, newer), conclusion);
        conclusion
    }
}
