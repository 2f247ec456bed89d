//! Machine integers. A value of such a type is widened as soon as it is read, and narrowed only where it is stored or
//! passed, so no `Draft` has one and all arithmetic is on `int`.

use scopecert_base::source::Span;
use scopecert_ir::{ExprId, ExprKind, MachineInt, Type, TypeId, UnaryOp};
use scopecert_syntax::ast::{self, Name};
use scopecert_syntax::words::MACHINE_INTEGERS;

use super::checker::{Checked, Checker};
use super::draft::Draft;

/// The machine integer that is spelt `name`, such as `u8`.
pub fn machine_integer(name: &str) -> Option<MachineInt> {
    if !MACHINE_INTEGERS.contains(&name) {
        return None;
    }
    Some(MachineInt { signed: name.starts_with('i'), bits: name[1..].parse().ok()? })
}

impl<'a> Checker<'a> {
    /// The type of what reading a `ty` gives.
    pub fn widened_type(&self, ty: TypeId) -> TypeId {
        if let Type::Machine(_) = self.module[ty] { TypeId::INT } else { ty }
    }

    /// The value that `kind` reads from a unit or a variable of the type `ty`.
    pub fn read(&mut self, kind: ExprKind, ty: TypeId, span: Span) -> Draft {
        let mut value = self.add(kind, ty, span);
        if let Type::Machine(_) = self.module[ty] {
            value = self.add(ExprKind::Unary(UnaryOp::Widen, value), TypeId::INT, span);
        }
        self.done(value)
    }

    /// The integer `draft` as the machine integer `ty`.
    pub fn narrow(&mut self, draft: Draft, ty: TypeId) -> Checked<ExprId> {
        let span = draft.span;
        let integer = self.finish(draft, TypeId::INT)?;
        Ok(self.add(ExprKind::Unary(UnaryOp::Narrow, integer), ty, span))
    }

    /// `i32(e)`
    pub fn conversion_to(
        &mut self,
        machine: MachineInt,
        name: &Name,
        arguments: &'a [ast::Expr],
        span: Span,
    ) -> Checked<Draft> {
        let [argument] = self.exactly(name, arguments)?;
        let integer = self.check(argument, TypeId::INT)?;
        let ty = self.intern(Type::Machine(machine));
        Ok(self.read(ExprKind::Unary(UnaryOp::Narrow, integer), ty, span))
    }
}
