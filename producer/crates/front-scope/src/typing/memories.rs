//! Expressions in another memory than the present one: `old`, `at` and `after`, and memories as arguments.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_ir::{ExprId, ExprKind, LabelId, Type, VariableId};
use scopecert_syntax::ast;

use super::checker::{Checked, Checker, Context, Reported};
use super::draft::{Draft, Form};
use super::symbols::Local;

/// What a name for a memory stands for.
#[derive(Clone, Copy)]
enum Memory {
    Now,
    Old,
    Label(LabelId),
    Parameter(VariableId),
}

impl<'a> Checker<'a> {
    /// Refuses `what`, which is `old` or `fresh`, where there is no earlier memory.
    pub fn require_old_memory(&mut self, what: &str, span: Span) -> Checked<()> {
        let error = match self.context {
            Context::Assertion => return Ok(()),
            Context::OnEntry => Diagnostic::error(format!("`{what}` cannot stand in a clause that is read on entry"))
                .note("of a procedure's clauses, only `ensures` speaks of two memories")
                .help(if what == "old" { "leave `old` out" } else { "write `freeable`" }),
            _ => {
                Diagnostic::error(format!("`{what}` stands only in the contract and hints of a program or a procedure"))
                    .note("a lemma or a predicate has no earlier memory")
                    .help("add a parameter `m: memory` and write `at(m, e)`, or use `after(place := v, e)`")
            }
        };
        self.fail(error.at(span, ""))
    }

    pub fn old(&mut self, argument: &'a ast::Expr, span: Span) -> Checked<Draft> {
        self.require_old_memory("old", span)?;
        let outer = std::mem::replace(&mut self.in_old, true);
        let operand = self.draft(argument);
        self.warn_of_lone_local(argument, span);
        self.in_old = outer;
        let operand = operand?;
        Ok(Draft { ty: operand.ty.clone(), span, form: Form::Old(Box::new(operand)) })
    }

    /// `after(place := value, body)`
    pub fn after(&mut self, [place, value, body]: &'a [ast::Expr; 3], span: Span) -> Checked<Draft> {
        self.only_in_formulas("`after`", span, None)?;
        let write = self.write(place, value);
        let body = self.draft(body)?;
        let (address, value) = write?;
        Ok(Draft { ty: body.ty.clone(), span, form: Form::After { address, value, body: Box::new(body) } })
    }

    /// The label or the parameter of type `memory` that `expr` names, if it names one.
    fn declared_memory(&self, expr: &ast::Expr) -> Option<Memory> {
        let ast::ExprKind::Name(name) = &expr.kind else { return None };
        match self.locals.get(name)? {
            Local::Label(label) => Some(Memory::Label(label)),
            Local::Variable(variable) if self.module[self.module[variable].ty] == Type::Memory => {
                Some(Memory::Parameter(variable))
            }
            _ => None,
        }
    }

    pub fn is_declared_memory(&self, expr: &ast::Expr) -> bool {
        self.declared_memory(expr).is_some()
    }

    /// The memory that `expr` names. No other value can stand here, so a variable named `now` does not get in the way.
    fn named_memory(&mut self, expr: &ast::Expr) -> Checked<Memory> {
        if let Some(memory) = self.declared_memory(expr) {
            return Ok(memory);
        }
        if let ast::ExprKind::Name(name) = &expr.kind {
            match (name.as_str(), self.locals.get(name)) {
                (_, Some(Local::Faulty)) => return Err(Reported),
                ("now", _) => return Ok(Memory::Now),
                ("old", _) => return self.require_old_memory("old", expr.span).map(|()| Memory::Old),
                (_, None) if self.lost.may_include(name) => return Err(Reported),
                _ => {}
            }
        }
        let error = Diagnostic::error("expected a label or another memory")
            .at(expr.span, "")
            .note("the others are `now`, `old` and the parameters of type `memory`")
            .help("a `label name;` holds for the rest of its block");
        self.fail(error)
    }

    /// The argument for a parameter of type `memory`.
    pub fn memory(&mut self, expr: &ast::Expr) -> Checked<ExprId> {
        let memory = self.named_memory(expr)?;
        let ty = self.intern(Type::Memory);
        let kind = match memory {
            Memory::Now => ExprKind::Now,
            Memory::Old => ExprKind::Old(self.add(ExprKind::Now, ty, expr.span)),
            Memory::Label(label) => ExprKind::At { label, body: self.add(ExprKind::Now, ty, expr.span) },
            Memory::Parameter(variable) => ExprKind::Variable(variable),
        };
        Ok(self.add(kind, ty, expr.span))
    }

    /// `at(memory, written)`
    pub fn at(&mut self, memory: &'a ast::Expr, written: &'a ast::Expr, span: Span) -> Checked<Draft> {
        self.only_in_formulas("`at`", span, None)?;
        let kind = match self.named_memory(memory).inspect_err(|_| self.check_alone([written]))? {
            Memory::Now => return self.draft(written),
            Memory::Old => return self.old(written, span),
            Memory::Label(label) => {
                self.warn_of_lone_local(written, span);
                ExprKind::At { label, body: self.infer(written)? }
            }
            Memory::Parameter(memory) => ExprKind::InMemory { memory, body: self.infer(written)? },
        };
        let ty = self.module[kind.operands()[0]].ty;
        let built = self.add(kind, ty, span);
        Ok(self.done(built))
    }

    /// A local is in no memory, so the `old(i)` or `at(start, i)` at `span` is just `i`. Nobody means that.
    fn warn_of_lone_local(&mut self, operand: &ast::Expr, span: Span) {
        if let ast::ExprKind::Name(name) = &operand.kind
            && let Some(Local::Changing(_, role)) = self.locals.get(name)
            && !self.has_value_on_entry(role)
        {
            let warning = Diagnostic::warning(format!("this is just the present value of `{name}`"))
                .at(span, "")
                .note("`old` and `at` choose a memory, and a local is not in memory")
                .help(format!("name the earlier value where it is current: `let before = {name};`"));
            self.warn(warning);
        }
    }
}
