//! Statements (C11 6.8), but for loops and jumps.

use scopecert_base::source::Span;
use scopecert_syntax_c::ast::{self, StatementKind};
use scopecert_syntax_c::code;

use crate::error::{Result, invalid, refused, unsupported};
use crate::frame::{Scope, TargetKind};
use crate::target::expr::Expr;
use crate::target::statement::{Kind, Statement};
use crate::translator::Translator;
use crate::types::Type;
use crate::value::{Place, Value};

impl Translator<'_> {
    pub fn statement(&mut self, statement: &ast::Statement) -> Result<()> {
        let span = statement.span;
        self.frame.accesses.clear();
        match &statement.kind {
            StatementKind::Empty => Ok(()),
            StatementKind::Declaration(declaration) => self.local_declaration(declaration),
            StatementKind::Expression(expr) => self.effect(expr),
            StatementKind::Block(items) => self.in_scope(span, |translator| translator.items(items, None)),
            StatementKind::If { condition, then, otherwise } => {
                let condition = self.condition(condition)?;
                let then = self.branch(Some(then))?;
                let otherwise = self.branch(otherwise.as_deref())?;
                self.emit(Kind::If(condition, then, otherwise), span);
                Ok(())
            }
            StatementKind::Loop(repeated) => self.in_scope(span, |translator| translator.repeat(repeated, span)),
            StatementKind::Switch { subject, body } => self.switch(subject, body, span),
            StatementKind::Case(_) | StatementKind::Default => {
                Err(unsupported("a `case` that does not stand directly in the block of its `switch`", span))
            }
            StatementKind::Label(name) => {
                self.label(&name.text, span);
                Ok(())
            }
            StatementKind::Goto(name) => self.jump(&TargetKind::Label(name.text.clone()), span),
            StatementKind::Break => self.jump(&TargetKind::Break, span),
            StatementKind::Continue => self.jump(&TargetKind::Continue, span),
            StatementKind::Return(result) => self.return_statement(result.as_ref(), span),
            StatementKind::Assert { behaviors, formula } => {
                let formula = self.assertion(behaviors, formula)?;
                self.emit(Kind::Assert(formula), span);
                Ok(())
            }
            StatementKind::Ghost(items) => {
                let outer = self.frame.ghost;
                self.frame.ghost = outer.or(Some(self.frame.targets.len()));
                self.items(items, None)?;
                self.frame.ghost = outer;
                Ok(())
            }
            StatementKind::Unsupported(construct) => Err(refused(construct)),
        }
    }

    fn branch(&mut self, statement: Option<&ast::Statement>) -> Result<Vec<Statement>> {
        let Some(statement) = statement else { return Ok(Vec::new()) };
        Ok(self.capture(|translator| translator.substatement(statement))?.0)
    }

    /// A branch or the body of a loop is a block, with braces or without.
    pub fn substatement(&mut self, statement: &ast::Statement) -> Result<()> {
        self.in_scope(statement.span, |translator| translator.statement(statement))
    }

    /// Every local has a name of its own, so the statements of a block simply join those around it.
    pub fn in_scope(&mut self, span: Span, translate: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.frame.scopes.push(Scope::default());
        translate(self)?;
        if !matches!(self.frame.statements.last(), Some(Statement { kind: Kind::Return(_) | Kind::Break(_), .. })) {
            self.free_locals(self.frame.scopes.len() - 1, span);
        }
        self.frame.scopes.pop();
        Ok(())
    }

    fn return_statement(&mut self, result: Option<&code::Expr>, span: Span) -> Result<()> {
        if self.frame.ghost.is_some() {
            return Err(invalid("ghost code may not return", span));
        }
        let ty = self.result_type();
        let value = match result {
            Some(result) => self.value_as(result, &ty)?,
            None if ty == Type::Void => Value::VOID,
            None => return Err(invalid("this `return` has no value, and its function has a result", span)),
        };
        self.leave_function(value, span)
    }

    pub fn leave_function(&mut self, mut value: Value, span: Span) -> Result<()> {
        if let Type::Struct(_) = value.ty {
            value = self.in_new_object(value, span)?;
        } else if self.frame.scopes.iter().any(|scope| !scope.allocations.is_empty()) {
            value = self.kept_value(value, span)?;
        }
        self.free_locals(0, span);
        if self.frame.interface.may_exit {
            let exited = self.exited();
            self.emit(Kind::Assign(exited, Expr::number(0)), span);
        }
        self.emit(Kind::Return(value.scalars.pop()), span);
        Ok(())
    }

    /// The pointer to a new object that holds a struct.
    fn in_new_object(&mut self, value: Value, span: Span) -> Result<Value> {
        let value = self.kept_value(value, span)?;
        let record = self.stored(&value.ty);
        let pointer = self.temporary(format!("ptr<{record}>"), span);
        let object = Expr::name(&pointer.name);
        self.emit(Kind::Allocate { pointer, record, scramble: None }, span);
        let units = self.scalars(&Place::in_memory(value.ty.clone(), object.clone().dereferenced()), span)?;
        for (unit, scalar) in units.into_iter().zip(value.scalars) {
            self.store(&unit.place, Value::new(unit.place.ty.clone(), scalar), span)?;
        }
        Ok(Value::new(value.ty.pointer(), object))
    }
}
