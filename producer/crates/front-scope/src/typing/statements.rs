//! The statements of a program.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_ir::{ExprId, Label, Loop, Statement, StatementKind, TypeId, Variant};
use scopecert_syntax::ast;

use super::checker::{Checked, Checker, Context, Reported};
use super::symbols::Local;

impl<'a> Checker<'a> {
    pub fn block(&mut self, statements: &'a [ast::Statement]) -> Checked<Vec<Statement>> {
        self.scoped(|checker| checker.each(statements, Self::statement))
    }

    fn statement(&mut self, statement: &'a ast::Statement) -> Checked<Statement> {
        let kind = match &statement.kind {
            ast::StatementKind::Error { blocks } => {
                self.each(blocks, |checker, block| checker.block(block))?;
                return Err(Reported);
            }
            ast::StatementKind::Skip => StatementKind::Skip,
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
                let body = self.block(body);
                StatementKind::While(Loop {
                    condition: condition?,
                    invariants: invariants?,
                    variant: variant?,
                    body: body?,
                })
            }
            ast::StatementKind::Hint(hint) => StatementKind::Hint(self.hint(hint)?),
            ast::StatementKind::AssertOnly(formula) => StatementKind::AssertOnly(self.formula(formula)?),
            ast::StatementKind::Label(name) => {
                let label = self.module.labels.push(Label { name: name.text.clone(), span: name.span });
                self.locals.push(name, Local::Label(label));
                StatementKind::Label(label)
            }
        };
        Ok(Statement { kind, span: statement.span })
    }

    fn condition(&mut self, expr: &'a ast::Expr) -> Checked<ExprId> {
        self.within(Context::Code, |checker| checker.formula(expr))
    }

    fn variant(&mut self, variant: &'a ast::Variant) -> Checked<Variant> {
        let expr = match variant {
            ast::Variant::Absent => return Ok(Variant::Absent),
            ast::Variant::Unstated => return Ok(Variant::Unstated),
            ast::Variant::Stated(expr) => expr,
        };
        let draft = self.draft(expr)?;
        if !self.fits(&draft, TypeId::INT) {
            let error = Diagnostic::error("a variant is an integer")
                .at(expr.span, format!("this is {}", self.describe(&draft.ty)))
                .help("write a number that each round makes smaller, such as `n - i` or the length of a list");
            return self.fail(error);
        }
        self.finish(draft, TypeId::INT).map(Variant::Stated)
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
