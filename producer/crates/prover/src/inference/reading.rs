//! Takes the expressions of a claim over into [`Formulas`], each in one form and as it would be said at a loop.

use scopecert_ir::{BinaryOp, Claim, ExprId, ExprKind, Module, StatementKind, Type, UnaryOp, VariableId};

use super::effects::{Name, Writes};
use super::formulas::Formulas;

pub struct Reading<'m> {
    /// The module as it was written.
    pub source: &'m Module,
    pub claim: &'m Claim,
    /// All that the claim's body may write.
    pub writes: Writes,
}

impl<'m> Reading<'m> {
    pub fn new(source: &'m Module, claim: &'m Claim) -> Self {
        Reading { source, claim, writes: Writes::of(source, claim.statements()) }
    }

    /// Whether a variable is a parameter of a procedure, which has a present value besides that on entry.
    pub fn is_local_parameter(&self, variable: VariableId) -> bool {
        self.claim.procedure().is_some() && self.claim.parameters.contains(&variable)
    }

    /// An expression of the source. A parameter that is never assigned becomes its local, an `old` that makes no
    /// difference is dropped, and a temporary gives way to the value that it holds.
    pub fn read(&self, formulas: &mut Formulas, expr: ExprId) -> ExprId {
        match formulas.kind(expr) {
            ExprKind::Variable(variable) if self.is_local_parameter(variable) && !self.writes.assigns(variable) => {
                return formulas.node(ExprKind::Local(variable), formulas.ty(expr));
            }
            ExprKind::Local(local) if self.source[local].name.is_empty() => {
                if let Some(value) = self.value_of_temporary(local) {
                    return self.read(formulas, value);
                }
            }
            ExprKind::Old(body) => {
                let body = self.read(formulas, body);
                return self.in_old_memory(formulas, body);
            }
            ExprKind::Unary(UnaryOp::Negate, operand) => {
                if let ExprKind::Int(number) = formulas.kind(operand) {
                    return formulas.int(-number);
                }
            }
            _ => {}
        }
        formulas.map_operands(expr, |formulas, operand| self.read(formulas, operand))
    }

    fn value_of_temporary(&self, temporary: VariableId) -> Option<ExprId> {
        self.claim.statements().find_map(|statement| match statement.kind {
            StatementKind::SetLocal { variable, value } if variable == temporary => Some(value),
            _ => None,
        })
    }

    /// `old(term)`, where the locals keep their present values.
    pub fn in_old_memory(&self, formulas: &mut Formulas, term: ExprId) -> ExprId {
        if self.writes.may_change_reads(&formulas.module, term) || formulas.kind(term) == ExprKind::Now {
            formulas.node(ExprKind::Old(term), formulas.ty(term))
        } else {
            term
        }
    }

    /// The value that `term` had at the start. Its only locals must be parameters.
    pub fn on_entry(&self, formulas: &mut Formulas, mut term: ExprId) -> ExprId {
        for &parameter in self.claim.parameters.iter().filter(|&&parameter| self.writes.assigns(parameter)) {
            let present = formulas.node(ExprKind::Local(parameter), self.source[parameter].ty);
            let first = formulas.variable(parameter);
            term = formulas.replaced(term, present, first);
        }
        self.in_old_memory(formulas, term)
    }

    /// `expr` about the present: without `old`, and with the present values of the parameters.
    pub fn at_present(&self, formulas: &mut Formulas, expr: ExprId) -> ExprId {
        match formulas.kind(expr) {
            ExprKind::Old(body) if formulas.kind(body) != ExprKind::Now => self.at_present(formulas, body),
            ExprKind::Variable(variable) if self.is_local_parameter(variable) => {
                formulas.node(ExprKind::Local(variable), formulas.ty(expr))
            }
            _ => formulas.map_operands(expr, |formulas, operand| self.at_present(formulas, operand)),
        }
    }

    /// The present value of a variable. An array or a record has none.
    pub fn value_of(&self, formulas: &mut Formulas, name: Name) -> Option<ExprId> {
        let value = match name {
            Name::Local(local) => formulas.node(ExprKind::Local(local), self.source[local].ty),
            Name::Global(global) => {
                let ty = self.source[global].ty;
                let pointer = formulas.module.types.intern(Type::Pointer(ty));
                let address = formulas.node(ExprKind::Address(global), pointer);
                self.source[ty].is_unit().then(|| formulas.node(ExprKind::Load(address), ty))?
            }
        };
        Some(formulas.widened(value))
    }
}

/// The formulas that `formula` joins by a connective. There are none if it is an atom or quantified.
pub fn joined(formulas: &Formulas, formula: ExprId) -> Vec<ExprId> {
    use BinaryOp::{And, AndThen, Equal, Implies, Or, OrElse};
    let kind = formulas.kind(formula);
    match kind {
        ExprKind::Binary(And | AndThen | Or | OrElse | Implies, ..)
        | ExprKind::Unary(UnaryOp::Not, _)
        | ExprKind::If { .. } => kind.operands(),
        ExprKind::Binary(Equal, left, _) if formulas.ty(left) == formulas.ty(formula) => kind.operands(),
        _ => Vec::new(),
    }
}

/// The atoms and the quantified formulas that `formula` is made of.
pub fn leaves(formulas: &Formulas, formula: ExprId) -> Vec<ExprId> {
    let parts = joined(formulas, formula);
    if parts.is_empty() { vec![formula] } else { parts.into_iter().flat_map(|part| leaves(formulas, part)).collect() }
}

pub fn conjuncts(formulas: &Formulas, formula: ExprId) -> Vec<ExprId> {
    match formulas.kind(formula) {
        ExprKind::Binary(BinaryOp::And | BinaryOp::AndThen, left, right) => {
            [conjuncts(formulas, left), conjuncts(formulas, right)].concat()
        }
        _ => vec![formula],
    }
}
