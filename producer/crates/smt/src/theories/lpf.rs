//! The connectives, the conditional and equality of LPF, the logic of partial functions.
//!
//! A formula is true, false or undefined, and an atom of the search says only whether it is true. So `a` and `not a`
//! are two atoms, and each form of formula has four cases: it is true or not, and its negation is true or not. A true
//! formula gets its elimination rules, and one that is not true gets its introduction rules.

use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::axiom::{self, Axiom};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use crate::core::{Core, Prefer};
use crate::literal::{Lit, NodeId};
use crate::relevancy::When;
use crate::shapes::Shapes;

pub fn is_connective(op: Op) -> bool {
    matches!(op, Op::And | Op::Or | Op::Implies | Op::Forall | Op::Not)
}

/// States what is known of `true` and `false`.
pub fn know_constants(core: &mut Core) {
    let axioms = [
        axiom::true_axiom(),
        axiom::false_axiom(),
        axiom::non_contradiction(Term::TRUE),
        axiom::excluded_middle(Term::FALSE),
    ];
    for axiom in axioms {
        core.know_axiom(axiom);
    }
    let defined = core.def(Term::TRUE);
    core.attach(defined);
}

/// Makes relevant the operands that a relevant node always depends on.
///
/// Those of a connective or a conditional become relevant only through the clauses that choose between them, and those
/// of a store through the reads that reach it.
pub fn make_operands_relevant(core: &mut Core, node: NodeId) {
    let is_lazy = match core.op_of(node) {
        Op::And | Op::Or | Op::Implies | Op::If | Op::Store => true,
        Op::Not => is_connective(core.op_of(core.inner(node))),
        _ => false,
    };
    if is_lazy {
        return;
    }
    for position in 0..core.egraph().operands(node).len() {
        let operand = core.egraph().operands(node)[position];
        core.relevancy_mut().make_relevant(operand);
    }
}

pub fn expand_term(core: &mut Core, node: NodeId) {
    let when = When::relevant(node);
    match core.view_of(node) {
        View::Same(left, right) if core.ty(left) == Term::BOOL => {
            // Two formulas that are not true may still differ, if just one is defined.
            for side in [left, right] {
                let defined = core.def(side);
                core.demand_term(when, defined);
            }
        }
        // A conditional memory is left to the reads that reach it.
        View::If { condition, then, otherwise } if core.ty(then) != Term::MEMORY => {
            let negation = core.negation(condition);
            core.demand_axiom(when, axiom::excluded_middle(condition), Prefer::FirstConclusion);
            let when_true = core.when_true(node, condition);
            core.demand_axioms(when_true, &[axiom::if_true(condition, then, otherwise)]);
            let when_false = core.when_true(node, negation);
            core.demand_axioms(when_false, &[axiom::if_false(condition, then, otherwise)]);
        }
        View::Undefined { ty } => core.demand_axioms(when, &[axiom::undefined(ty)]),
        _ => {}
    }
}

pub fn expand_literal(core: &mut Core, lit: Lit) {
    let when = When::assigned(lit);
    let formula = core.term(lit.atom());
    let axioms: &[Axiom] = match (core.view(formula), lit.value()) {
        (View::Not(negated), true) => return expand_true_negation(core, when, negated),
        (View::Not(negated), false) => return expand_untrue_negation(core, when, negated),
        (View::Forall { .. }, false) => return name_counterexample(core, when),
        (View::Same(a, b), false) => return expand_difference(core, when, a, b),
        (View::Implies(a, b), true) => return core.demand_axiom(when, axiom::implies_e(a, b), Prefer::FirstConclusion),
        (View::Implies(a, b), false) => &[axiom::implies_i_1(a, b), axiom::implies_i_2(a, b)],
        (View::And(a, b), true) => &[axiom::and_e_1(a, b), axiom::and_e_2(a, b)],
        (View::And(a, b), false) => &[axiom::and_i(a, b)],
        (View::Or(a, b), true) => &[axiom::or_e(a, b)],
        (View::Or(a, b), false) => &[axiom::or_i_1(a, b), axiom::or_i_2(a, b)],
        (View::Equal(a, b), true) => &[axiom::equal_e(a, b)],
        (View::Equal(a, b), false) => &[axiom::equal_i(a, b)],
        // The simplex takes only true formulas, so it needs the negation.
        (View::Less(..) | View::AtMost(..), false) => &[axiom::excluded_middle(formula)],
        _ => return,
    };
    core.demand_axioms(when, axioms);
}

/// What follows from `not formula`.
fn expand_true_negation(core: &mut Core, when: When, formula: Term) {
    if is_connective(core.op(formula)) {
        // To demand this would make the whole of `formula` relevant, where one of its parts is enough.
        core.know_axiom(axiom::non_contradiction(formula));
    } else {
        core.demand_axioms(when, &[axiom::non_contradiction(formula), axiom::false_defined(formula)]);
    }
    let axioms: &[Axiom] = match core.view(formula) {
        View::Forall { .. } => return name_counterexample(core, when),
        View::Not(a) => &[axiom::not_not_e(a)],
        View::And(a, b) => &[axiom::not_and_e(a, b)],
        View::Or(a, b) => &[axiom::not_or_e_1(a, b), axiom::not_or_e_2(a, b)],
        View::Implies(a, b) => &[axiom::not_implies_e_1(a, b), axiom::not_implies_e_2(a, b)],
        View::Equal(a, b) => &[axiom::unequal_e(a, b)],
        _ => return,
    };
    core.demand_axioms(when, axioms);
}

/// What would make `not formula` true.
fn expand_untrue_negation(core: &mut Core, when: When, formula: Term) {
    let axioms: &[Axiom] = match core.view(formula) {
        // That needs instances: see `quantifiers`.
        View::Forall { .. } => return,
        View::Not(a) => &[axiom::not_not_i(a)],
        View::And(a, b) => &[axiom::not_and_i_1(a, b), axiom::not_and_i_2(a, b)],
        View::Or(a, b) => &[axiom::not_or_i(a, b)],
        View::Implies(a, b) => &[axiom::not_implies_i(a, b)],
        View::Equal(a, b) => &[axiom::unequal_i(a, b)],
        _ => &[axiom::excluded_middle(formula)],
    };
    core.demand_axioms(when, axioms);
}

/// Skolemises a `forall` that is not true, or a `not forall` that is.
fn name_counterexample(core: &mut Core, when: When) {
    let formula = core.term(when.owner);
    let thm = core.context.proof.rule(Rule::ForallI, &[formula]);
    core.demand(when, thm, Prefer::LastConclusion);
}

/// What would make `a ≡ b` true, for a search in which it is false.
fn expand_difference(core: &mut Core, when: When, a: Term, b: Term) {
    if core.ty(a) == Term::MEMORY {
        return;
    }
    if !core.is_always_defined(a) && !core.is_always_defined(b) {
        core.demand_axioms(when, &[axiom::both_undefined(a, b)]);
    }
    match core.type_op(a) {
        Op::BoolType if b == Term::TRUE => core.demand_axioms(when, &[axiom::is_true(a)]),
        Op::BoolType => {
            for side in [a, b] {
                core.demand_axioms(when, &[axiom::excluded_middle(side), axiom::is_true(side), axiom::is_false(side)]);
            }
        }
        Op::SetType => core.demand_axioms(when, &[axiom::set_ext(a, b)]),
        Op::MapType => core.demand_axioms(when, &[axiom::map_ext(a, b)]),
        _ => {}
    }
}
