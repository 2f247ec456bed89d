//! Finds the equations by which a precondition defines parameters.
//!
//! Under `requires Values(x) == L`, a search would hardly ever guess an `L` that fits. So it computes `L` from `x`.
//! This only proposes a value: the whole precondition is still evaluated in every run.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use scopecert_ir::{BinaryOp, Claim, ExprId, ExprKind, Module, UnaryOp, VariableId};

use crate::config::MOST_CONJUNCTS;

/// What the precondition says about one parameter `p`.
#[derive(Clone, Default)]
pub struct Equations<'a> {
    /// The `e` of `p == e`.
    pub value: Option<Definition<'a>>,
    /// The `e` of `dom(p) == e`.
    pub domain: Option<Definition<'a>>,
}

/// An expression of the precondition, or of the body of a predicate that the precondition applies.
#[derive(Clone)]
pub struct Definition<'a> {
    pub expr: ExprId,
    /// The application in whose body it stands.
    pub within: Option<Rc<Unfolding<'a>>>,
}

/// An application of a predicate, whose parameters stand for the expressions of its arguments.
pub struct Unfolding<'a> {
    pub arguments: &'a [ExprId],
    /// The application in whose body this one stands.
    pub within: Option<Rc<Unfolding<'a>>>,
}

impl<'a> Definition<'a> {
    /// Another expression of the same body.
    fn part(&self, expr: ExprId) -> Definition<'a> {
        Definition { expr, within: self.within.clone() }
    }
}

/// Looks among the conjuncts of the precondition, and of the predicates that it applies. The first equation counts.
/// `positions` has the position of each parameter of the claim and of those predicates.
pub fn find<'a>(module: &'a Module, claim: &Claim, positions: &FxHashMap<VariableId, usize>) -> Vec<Equations<'a>> {
    let mut finder = Finder { module, positions, equations: vec![Equations::default(); claim.parameters.len()] };
    let mut pending = Vec::from_iter(claim.requires.iter().rev().map(|&expr| Definition { expr, within: None }));
    for _ in 0..MOST_CONJUNCTS {
        let Some(conjunct) = pending.pop() else { break };
        let conjunct = finder.resolve(conjunct);
        match module[conjunct.expr].kind {
            ExprKind::Binary(BinaryOp::And | BinaryOp::AndThen, left, right) => {
                pending.extend([conjunct.part(right), conjunct.part(left)]);
            }
            ExprKind::If { condition, then, otherwise } if matches!(module[otherwise].kind, ExprKind::Bool(false)) => {
                pending.extend([conjunct.part(then), conjunct.part(condition)]);
            }
            ExprKind::Call { function, ref arguments } if module[function].is_predicate => {
                let unfolding = Unfolding { arguments, within: conjunct.within };
                pending.push(Definition { expr: module[function].body, within: Some(Rc::new(unfolding)) });
            }
            ExprKind::Binary(BinaryOp::Equal, left, right) => finder.record(conjunct.part(left), conjunct.part(right)),
            _ => {}
        }
    }
    finder.equations
}

struct Finder<'a, 'p> {
    module: &'a Module,
    positions: &'p FxHashMap<VariableId, usize>,
    equations: Vec<Equations<'a>>,
}

impl<'a> Finder<'a, '_> {
    /// The position of the parameter that `expr` is, if it is one.
    fn position(&self, expr: ExprId) -> Option<usize> {
        let ExprKind::Variable(variable) = self.module[expr].kind else { return None };
        self.positions.get(&variable).copied()
    }

    /// Replaces a parameter of a predicate by its argument, until something else is left.
    fn resolve(&self, mut definition: Definition<'a>) -> Definition<'a> {
        while let Some(unfolding) = &definition.within
            && let Some(position) = self.position(definition.expr)
        {
            definition = Definition { expr: unfolding.arguments[position], within: unfolding.within.clone() };
        }
        definition
    }

    /// Lets `left == right` define its right side if it can, and else its left side.
    fn record(&mut self, left: Definition<'a>, right: Definition<'a>) {
        if let Some(slot) = self.empty_slot(right.clone()) {
            *slot = Some(left);
        } else if let Some(slot) = self.empty_slot(left) {
            *slot = Some(right);
        }
    }

    /// Where a definition of `side` belongs, if that is a parameter of the claim or the domain of one, and has none
    /// yet.
    fn empty_slot(&mut self, side: Definition<'a>) -> Option<&mut Option<Definition<'a>>> {
        let side = self.resolve(side);
        let slot = if let ExprKind::Unary(UnaryOp::Dom, map) = self.module[side.expr].kind {
            let position = self.position(self.resolve(side.part(map)).expr)?;
            &mut self.equations[position].domain
        } else {
            let position = self.position(side.expr)?;
            &mut self.equations[position].value
        };
        if slot.is_none() { Some(slot) } else { None }
    }
}
