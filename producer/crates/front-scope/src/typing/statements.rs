//! Blocks, and the way in to all the statements of programs and procedures.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_ir::{ExprId, Label, Loop, Obligation, Statement, StatementKind};
use scopecert_syntax::ast;

use super::checker::{Checked, Checker, Context, Reported};
use super::symbols::{Local, Role};

impl<'a> Checker<'a> {
    pub fn block(&mut self, statements: &'a [ast::Statement]) -> Checked<Vec<Statement>> {
        let typed = self.scoped(|checker| checker.each(statements, Self::statement))?;
        Ok(typed.into_iter().flatten().collect())
    }

    /// The statements of the `ir` that one of the source stands for. In a program there is just one.
    fn statement(&mut self, statement: &'a ast::Statement) -> Checked<Vec<Statement>> {
        let span = statement.span;
        let spanned = |kinds: Vec<StatementKind>| kinds.into_iter().map(|kind| Statement { kind, span }).collect();
        let kind = match &statement.kind {
            ast::StatementKind::Error { blocks } => {
                // It may have been meant as a loop, so a `break` in it is no error.
                self.each(blocks, |checker, block| checker.loop_body(block))?;
                return Err(Reported);
            }
            ast::StatementKind::Skip => StatementKind::Skip,
            ast::StatementKind::Assign { place, value } if self.body.is_some() => {
                return self.assignment(place, value).map(spanned);
            }
            ast::StatementKind::Assign { place, value } => {
                let (address, value) = self.within(Context::Code, |checker| checker.write(place, value))?;
                StatementKind::Assign { address, place: place.span, value }
            }
            ast::StatementKind::Alloc { place, ty } => {
                StatementKind::Alloc { address: self.allocation(place, ty)?, place: place.span }
            }
            ast::StatementKind::If { condition, then, otherwise } => {
                let condition = self.condition(condition);
                let then = self.block(then);
                let otherwise = self.block(otherwise);
                StatementKind::If { condition: condition?, then: then?, otherwise: otherwise? }
            }
            ast::StatementKind::While { condition, invariants, variant, body } => {
                let condition = self.condition(condition);
                let invariants = self.each(invariants, Self::formula);
                let variant = self.variant(variant);
                let body = self.loop_body(body);
                StatementKind::While(Loop {
                    condition: condition?,
                    invariants: invariants?,
                    variant: variant?,
                    body: body?,
                    step: Vec::new(),
                })
            }
            ast::StatementKind::Hint(hint) => StatementKind::Hint(self.hint(hint)?),
            ast::StatementKind::AssertOnly(formula) => StatementKind::AssertOnly(self.formula(formula)?),
            ast::StatementKind::Label(name) => {
                let label = self.module.labels.push(Label { name: name.text.clone(), span: name.span });
                self.locals.push(&name.text, Local::Label(label));
                StatementKind::Label(label)
            }
            ast::StatementKind::Local(local) => return self.local(local).map(spanned),
            ast::StatementKind::Declare { name, ty } => {
                let ty = self.unit_type(ty);
                StatementKind::Declare(self.declare_local(name, ty, Role::Local)?)
            }
            ast::StatementKind::Check(condition) => self.check_statement(condition)?,
            ast::StatementKind::Call(name, arguments)
                if name.text == "check" && arguments.len() == 1 && !self.is_call(&name.text) =>
            {
                self.check_statement(&arguments[0])?
            }
            ast::StatementKind::Block { name, body } => self.named_block(name, body)?,
            ast::StatementKind::Leave(name) => self.leave(name)?,
            ast::StatementKind::Call(name, arguments) => self.call_statement(name, arguments, span)?,
            ast::StatementKind::Return(value) => return self.return_statement(value.as_ref(), span).map(spanned),
            ast::StatementKind::Break => self.require_loop("break", span).map(|()| StatementKind::Break)?,
            ast::StatementKind::Continue => self.require_loop("continue", span).map(|()| StatementKind::Continue)?,
            ast::StatementKind::For(written) => return self.for_loop(written, span),
        };
        Ok(vec![Statement { kind, span }])
    }

    fn condition(&mut self, expr: &'a ast::Expr) -> Checked<ExprId> {
        self.within(Context::Code, |checker| checker.formula(expr))
    }

    fn check_statement(&mut self, condition: &'a ast::Expr) -> Checked<StatementKind> {
        Ok(StatementKind::Require { condition: self.condition(condition)?, obligation: Obligation::Check })
    }

    /// The address that `place := alloc(written);` writes to.
    fn allocation(&mut self, place: &'a ast::Expr, written: &'a ast::Type) -> Checked<ExprId> {
        let address = self.within(Context::Code, |checker| checker.target(place));
        let object = self.place_type(written)?;
        let address = address?;
        let held = self.type_at(address);
        let target = self.module[held].target();
        if target == Some(object) {
            return Ok(address);
        }
        let name = self.module.type_name(object);
        let error = Diagnostic::error(format!("`alloc({name})` gives a `ptr<{name}>`"))
            .at(written.span, "")
            .also(place.span, format!("but this holds {}", self.with_article(held)))
            .maybe_help(target.map(|target| format!("write `alloc({})`", self.module.type_name(target))));
        self.fail(error)
    }
}
