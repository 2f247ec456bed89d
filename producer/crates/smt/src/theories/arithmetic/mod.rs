//! Arithmetic over the integers. Comparisons become bounds for the simplex, and each of its conflicts becomes
//! one ARITH step.
//!
//! The e-graph tells the simplex of equalities by *links*: a linked node has been asserted to be equal to the oldest
//! arithmetical member of its class. The other direction, and whole values, wait for a round: see `integers`. So do
//! products of unknowns: see `nonlinear`.
//!
//! Invariant: each bound of the simplex comes from a formula that is true, or from an equality whose sides are defined
//! and in one class.

mod candidates;
mod certify;
mod constraints;
mod expansion;
mod facts;
mod integers;
mod monomial;
mod nonlinear;
mod polynomial;
mod relaxation;
mod terms;

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;

use self::certify::certify;
use self::constraints::{Constraints, Premise};
use self::expansion::{Polynomials, is_operation};
use self::facts::Facts;
use self::nonlinear::account::Nonlinear;
use crate::core::Core;
use crate::literal::{Lit, NodeId};
use crate::relevancy::When;
use crate::simplex::{Failure, Fraction, Overflow, Weighted};

/// When the nodes that a backtrack unlinks are linked again, if their classes still call for that.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relink {
    InNextRound,
    AtOnce,
}

pub struct Arithmetic {
    polynomials: Polynomials,
    constraints: Constraints,
    nonlinear: Nonlinear,
    /// The premises that rest on no decision.
    outright: Vec<Premise>,
    linked: FxHashSet<NodeId>,
    /// The linked nodes, in the order in which they became so.
    links: Vec<NodeId>,
    /// The length of `links` at the start of each level.
    levels: Vec<usize>,
    /// The nodes that a backtrack has unlinked, and whose classes are to be looked at again at once.
    unlinked: Vec<NodeId>,
    /// Whether the values of some counter are tried one by one.
    enumerates: bool,
    overflowed: bool,
}

impl Arithmetic {
    pub fn new() -> Self {
        Arithmetic {
            polynomials: Polynomials::default(),
            constraints: Constraints::new(),
            nonlinear: Nonlinear::default(),
            outright: Vec::new(),
            linked: FxHashSet::default(),
            links: Vec::new(),
            levels: Vec::new(),
            unlinked: Vec::new(),
            enumerates: false,
            overflowed: false,
        }
    }

    /// Whether a number has grown past what the simplex or the kernel can take. The search must then end.
    pub fn has_overflowed(&self) -> bool {
        self.overflowed
    }

    pub fn expand_term(&mut self, core: &mut Core, node: NodeId) {
        match core.view_of(node) {
            View::Less(..) | View::AtMost(..) => self.polynomials.register_operands(core, node),
            View::Remainder(a, b) => core.demand_axioms(When::relevant(node), &[axiom::remainder(a, b)]),
            _ if is_operation(core.op_of(node)) => self.polynomials.register(core, node),
            _ => {}
        }
    }

    /// Asserts a relevant literal, if it says that a comparison or the negation of one is true.
    pub fn on_value(&mut self, core: &mut Core, lit: Lit) {
        let formula = lit.atom();
        let comparison = if core.op_of(formula) == Op::Not { core.inner(formula) } else { formula };
        if lit.value() && matches!(core.op_of(comparison), Op::Less | Op::AtMost) {
            self.polynomials.register_operands(core, comparison);
            self.assert(core, Premise::Comparison(formula));
        }
    }

    fn assert(&mut self, core: &mut Core, premise: Premise) {
        if self.levels.is_empty() {
            self.outright.push(premise);
        }
        if let Err(failure) = self.constraints.assert(core, &mut self.polynomials, premise) {
            self.report(core, failure);
        }
    }

    /// Reports a conflict if the bounds have no solution in the rationals.
    pub fn check(&mut self, core: &mut Core) {
        let result = self.constraints.simplex.check();
        core.charged.simplex += self.constraints.simplex.take_steps();
        if let Err(failure) = result {
            self.report(core, failure);
        }
    }

    fn report(&mut self, core: &mut Core, failure: Failure<Premise>) {
        match failure {
            Failure::Overflow => self.overflowed = true,
            Failure::Infeasible(_) if core.sat().has_conflict() => {}
            Failure::Infeasible(conflict) => match refute(core, &self.constraints, &conflict) {
                Ok(thm) => core.report_conflict(thm),
                Err(Overflow) => self.overflowed = true,
            },
        }
    }

    /// The relevant members of a class that the simplex can speak of: those that are arithmetical and defined.
    fn members(&self, core: &Core, class: NodeId) -> impl Iterator<Item = NodeId> {
        core.relevant_members(class)
            .filter(|&node| self.polynomials.is_arithmetical(core, node) && core.is_defined(node))
    }

    /// Tells the simplex that the members of the class of `node` are equal.
    pub fn link_class(&mut self, core: &mut Core, node: NodeId) {
        let mut members: Vec<NodeId> = self.members(core, node).collect();
        members.sort_unstable();
        let Some((&oldest, others)) = members.split_first() else { return };
        for &member in others {
            if !core.sat().has_conflict() && self.linked.insert(member) {
                self.links.push(member);
                core.inherit_generation(&[member]);
                let equality = core.same(core.term(oldest), core.term(member));
                let equality = core.attach(equality);
                self.assert(core, Premise::AtMost(equality));
                self.assert(core, Premise::AtLeast(equality));
            }
        }
    }

    /// Links every relevant class. A node stays arithmetical after a backtrack, but the links that were made when it
    /// became so are gone.
    pub fn link_all(&mut self, core: &mut Core, relevant: &[NodeId]) {
        let mut seen = FxHashSet::default();
        for &node in relevant {
            if core.has_equals(node) && self.polynomials.is_arithmetical(core, node) && seen.insert(core.root(node)) {
                self.link_class(core, node);
            }
        }
    }

    /// The next node whose class is to be linked again at once.
    pub fn next_unlinked(&mut self) -> Option<NodeId> {
        self.unlinked.pop()
    }

    /// Whether the class of `node` has a member whose value is a number by its form.
    pub fn is_constant(&mut self, core: &mut Core, node: NodeId) -> bool {
        let operations: Vec<NodeId> =
            core.relevant_members(node).filter(|&member| is_operation(core.op_of(member))).collect();
        operations.into_iter().any(|member| self.polynomials.of(core, member).is_ok_and(|sum| sum.is_constant()))
    }

    /// A number that grows with each link, until the next backtrack.
    pub fn progress(&self) -> usize {
        self.links.len()
    }

    pub fn push_level(&mut self) {
        self.levels.push(self.links.len());
        self.constraints.simplex.push_level();
    }

    pub fn backtrack(&mut self, level: usize, relink: Relink) {
        let kept = self.levels[level];
        self.levels.truncate(level);
        self.constraints.simplex.backtrack(level);
        for node in self.links.drain(kept..).rev() {
            self.linked.remove(&node);
            if relink == Relink::AtOnce {
                self.unlinked.push(node);
            }
        }
    }
}

/// The ARITH step for a conflict of the simplex. The kernel takes only whole coefficients of 64 bits, so larger ones
/// take several steps.
fn refute(core: &mut Core, constraints: &Constraints, conflict: &[Weighted<Premise>]) -> Result<Thm, Overflow> {
    let weights: Vec<Fraction> = conflict.iter().map(|weighted| weighted.coefficient).collect();
    let mut coefficients = Vec::with_capacity(conflict.len());
    for (weighted, whole) in conflict.iter().zip(Fraction::in_whole_ratio(&weights)?) {
        let Ok(whole) = i64::try_from(whole) else { return refute_in_steps(core, constraints, conflict, &weights) };
        // A negative coefficient turns an equality round.
        coefficients.push(if let Premise::AtLeast(_) = weighted.why { -whole } else { whole });
    }
    let formulas: Vec<Term> = conflict.iter().map(|weighted| core.term(weighted.why.formula())).collect();
    core.context.proof.try_step(Rule::Arith, &coefficients, &formulas, &[]).map_err(|_| Overflow)
}

fn refute_in_steps(
    core: &mut Core,
    constraints: &Constraints,
    conflict: &[Weighted<Premise>],
    weights: &[Fraction],
) -> Result<Thm, Overflow> {
    let mut facts = Facts::default();
    let mut given = Vec::with_capacity(conflict.len());
    for &Weighted { why, .. } in conflict {
        given.push(facts.give(&constraints.known(why)?));
    }
    facts.add_weighted(&given, weights)?;
    certify(core, &facts).ok_or(Overflow)
}
