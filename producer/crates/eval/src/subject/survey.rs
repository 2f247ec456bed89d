//! What a claim reaches: its own expressions, the bodies of the functions that they apply, and the types of all those.
//!
//! The walk is breadth-first, and each list keeps its order. So a search tries what the claim itself mentions before
//! what lies deep in a definition.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use scopecert_ir::{
    Claim, ClaimKind, ExprId, ExprKind, FunctionId, GlobalId, Hint, Module, Statement, Type, TypeId, VariableId,
};

#[derive(Default)]
pub struct Survey {
    pub expressions: Vec<ExprId>,
    pub functions: Vec<FunctionId>,
    pub globals: IndexSet<GlobalId, FxBuildHasher>,
    pub record_types: Vec<TypeId>,
    /// The integers that are written out or named by constants. A negative one comes with its magnitude.
    pub literals: IndexSet<i128, FxBuildHasher>,
    /// The variables that quantifiers bind.
    pub bound_variables: FxHashSet<VariableId>,
    pub has_old: bool,
    pub has_scope: bool,
}

/// Something that the walk has yet to visit.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Expr(ExprId),
    Function(FunctionId),
    Type(TypeId),
}

impl Survey {
    pub fn of(module: &Module, claim: &Claim) -> Survey {
        let mut pending = VecDeque::new();
        pending.extend(claim.parameters.iter().map(|&parameter| Node::Type(module[parameter].ty)));
        pending.extend(claim.requires.iter().chain(&claim.ensures).copied().map(Node::Expr));
        pending.extend(claim.statements().flat_map(Statement::expressions).map(Node::Expr));
        if let ClaimKind::Lemma { hints, .. } = &claim.kind {
            pending.extend(hints.iter().flat_map(Hint::expressions).map(Node::Expr));
        }
        let mut survey = Survey::default();
        let mut seen = FxHashSet::default();
        while let Some(node) = pending.pop_front() {
            if !seen.insert(node) {
                continue;
            }
            match node {
                Node::Expr(expr) => survey.visit_expr(module, expr, &mut pending),
                Node::Type(ty) => survey.visit_type(module, ty, &mut pending),
                Node::Function(function) => {
                    survey.functions.push(function);
                    pending.push_back(Node::Expr(module[function].body));
                }
            }
        }
        survey
    }

    fn visit_expr(&mut self, module: &Module, expr: ExprId, pending: &mut VecDeque<Node>) {
        self.expressions.push(expr);
        match module[expr].kind {
            ExprKind::Int(number) => {
                self.literals.extend([number.abs(), number]);
            }
            ExprKind::Address(global) => {
                self.globals.insert(global);
            }
            ExprKind::Quantified { variable, .. } => {
                self.bound_variables.insert(variable);
                pending.push_back(Node::Type(module[variable].ty));
            }
            ExprKind::Call { function, .. } => pending.push_back(Node::Function(function)),
            ExprKind::Old(_) => self.has_old = true,
            ExprKind::Scope(_) => self.has_scope = true,
            _ => {}
        }
        pending.push_back(Node::Type(module[expr].ty));
        pending.extend(module[expr].kind.operands().into_iter().map(Node::Expr));
    }

    fn visit_type(&mut self, module: &Module, ty: TypeId, pending: &mut VecDeque<Node>) {
        match module[ty] {
            Type::Int | Type::Bool | Type::AnyPointer | Type::Machine(_) | Type::Memory => {}
            Type::Pointer(inner) | Type::Set(inner) | Type::Seq(inner) | Type::Array { element: inner, .. } => {
                pending.push_back(Node::Type(inner));
            }
            Type::Map { key, value } => pending.extend([Node::Type(key), Node::Type(value)]),
            Type::Record(record) => {
                self.record_types.push(ty);
                pending.extend(module[record].fields.iter().map(|field| Node::Type(field.ty)));
            }
        }
    }

    /// The expressions that are of a kind that passes `test`, or have one of such a kind inside.
    pub fn containing(&self, module: &Module, test: impl Fn(&ExprKind) -> bool) -> FxHashSet<ExprId> {
        // Operands have smaller ids than their parent, so in this order they are decided first.
        let mut expressions = self.expressions.clone();
        expressions.sort_unstable();
        let mut found = FxHashSet::default();
        for expr in expressions {
            let kind = &module[expr].kind;
            if test(kind) || kind.operands().iter().any(|operand| found.contains(operand)) {
                found.insert(expr);
            }
        }
        found
    }
}
