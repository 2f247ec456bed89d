//! What a claim reaches: its own expressions, the procedures that it calls, the bodies of the functions that those
//! apply, and the types of all of them.
//!
//! The walk is breadth-first, and each list keeps its order. So a search tries what the claim itself mentions before
//! what lies deep in a definition.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use scopecert_ir::{
    BinaryOp, Claim, ClaimId, ClaimKind, ExprId, ExprKind, FunctionId, GlobalId, Hint, Module, Statement, Type, TypeId,
    UnaryOp, VariableId,
};

#[derive(Default)]
pub struct Survey {
    pub expressions: Vec<ExprId>,
    pub functions: Vec<FunctionId>,
    /// The procedures that a run may enter.
    pub procedures: IndexSet<ClaimId, FxBuildHasher>,
    pub globals: IndexSet<GlobalId, FxBuildHasher>,
    pub record_types: Vec<TypeId>,
    /// The integers that are written out or named by constants. A negative one comes with its magnitude. The
    /// bounds of each machine integer that something is converted to count too.
    pub literals: IndexSet<i128, FxBuildHasher>,
    /// The variables that quantifiers bind.
    pub bound_variables: FxHashSet<VariableId>,
    pub has_old: bool,
    pub has_scope: bool,
    /// Whether it matters which places are valid.
    pub has_liveness: bool,
    /// Whether there is pointer arithmetic.
    pub has_rows: bool,
}

/// Something that the walk has yet to visit.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Expr(ExprId),
    Function(FunctionId),
    Procedure(ClaimId),
    Type(TypeId),
}

impl Survey {
    /// It follows calls into at most `most_procedures`. The `watched` expressions count as the claim's own.
    pub fn of(module: &Module, claim: &Claim, most_procedures: usize, watched: &[ExprId]) -> Survey {
        let mut pending = VecDeque::new();
        let mut survey = Survey::default();
        survey.visit_claim(module, claim, &mut pending);
        pending.extend(watched.iter().copied().map(Node::Expr));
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
                Node::Procedure(_) if survey.procedures.len() == most_procedures => {}
                Node::Procedure(procedure) => {
                    survey.procedures.insert(procedure);
                    survey.visit_claim(module, &module[procedure], &mut pending);
                }
            }
        }
        survey
    }

    fn visit_claim(&mut self, module: &Module, claim: &Claim, pending: &mut VecDeque<Node>) {
        pending.extend(claim.parameters.iter().map(|&parameter| Node::Type(module[parameter].ty)));
        pending.extend(claim.requires.iter().chain(&claim.ensures).copied().map(Node::Expr));
        pending.extend(claim.statements().flat_map(Statement::expressions).map(Node::Expr));
        if let ClaimKind::Lemma { hints, .. } = &claim.kind {
            pending.extend(hints.iter().flat_map(Hint::expressions).map(Node::Expr));
        }
        if let Some(procedure) = claim.procedure() {
            self.has_liveness = true;
            pending.extend(procedure.modifies.regions().iter().map(|region| Node::Expr(region.expression())));
            pending.extend(procedure.frees.iter().chain(procedure.variant.stated()).copied().map(Node::Expr));
            pending.extend(claim.callees().map(Node::Procedure));
        }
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
            ExprKind::Quantified { .. } | ExprKind::Comprehension { .. } => {
                for &variable in module[expr].kind.bound_variables() {
                    self.bound_variables.insert(variable);
                    pending.push_back(Node::Type(module[variable].ty));
                }
            }
            ExprKind::Call { function, .. } => pending.push_back(Node::Function(function)),
            ExprKind::Old(_) => self.has_old = true,
            ExprKind::Scope(_) => self.has_scope = true,
            ExprKind::Unary(UnaryOp::Valid | UnaryOp::Freeable, _) | ExprKind::ChangesOnly { .. } => {
                self.has_liveness = true
            }
            ExprKind::Unary(UnaryOp::Fresh, _) => {
                self.has_liveness = true;
                self.has_old = true;
            }
            ExprKind::Binary(BinaryOp::Shift | BinaryOp::Distance | BinaryOp::Span, ..) | ExprKind::Slice { .. } => {
                self.has_rows = true;
            }
            ExprKind::Unary(UnaryOp::Narrow, _) => {
                if let Type::Machine(machine) = module.type_of(expr) {
                    self.literals.extend([*machine.range().end(), *machine.range().start()]);
                }
            }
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
