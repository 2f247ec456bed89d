//! The statements of a procedure that put a value somewhere: `:=`, `var`, `return`, and a call by itself.
//!
//! The value may be the result of a call, which the `ir` gives only to a local of just its type. So one statement may
//! become several: `p->next := copy(x);` is `t1 := &p->next; t2 := copy(x); *t1 := t2;`.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_ir::{ExprId, ExprKind, Hint, StatementKind, TypeId, VariableId};
use scopecert_syntax::ast::{self, Name, TypeKind};

use super::checker::{Checked, Checker, Context, Reported};
use super::draft::Draft;
use super::partial_type::PartialType;
use super::procedure_calls::Call;
use super::symbols::Role;

/// What stands to the right of a `:=` or a `return`.
enum Source {
    Value(Draft),
    /// A call, and the type of its result.
    Call(Call, TypeId),
}

impl<'a> Checker<'a> {
    fn source(&mut self, value: &'a ast::Expr) -> Checked<Source> {
        self.within(Context::Code, |checker| match &value.kind {
            ast::ExprKind::Call(name, arguments) if checker.is_call(&name.text) => {
                let call = checker.procedure_call(name, arguments, value.span)?;
                let Some(result) = call.result else {
                    let error = Diagnostic::error(format!("`{}` has no result", name.text)).at(value.span, "");
                    return checker.fail(error.help("call it as a statement by itself"));
                };
                Ok(Source::Call(call, result))
            }
            _ => checker.draft(value).map(Source::Value),
        })
    }

    /// Reports the errors that `value` has in itself, where an earlier error hides what type it should have.
    fn check_source_alone(&mut self, value: &'a ast::Expr) {
        self.within(Context::Code, |checker| match &value.kind {
            ast::ExprKind::Call(name, arguments) if checker.is_call(&name.text) => {
                let _reported = checker.procedure_call(name, arguments, value.span);
            }
            _ => checker.check_alone([value]),
        });
    }

    /// The value of `source` at the type `ty`. If it is a call, that is added to `steps`.
    fn evaluate(&mut self, source: Source, ty: TypeId, steps: &mut Vec<StatementKind>) -> Checked<ExprId> {
        match source {
            Source::Value(draft) => self.finish(draft, ty),
            Source::Call(call, result) => {
                let temporary = self.temporary(result, call.span);
                let draft = self.read_local(temporary, call.span);
                let value = self.finish(draft, ty);
                steps.push(call.into_statement(Some(temporary))?);
                value
            }
        }
    }

    fn set_local(&mut self, variable: VariableId, source: Source) -> Checked<Vec<StatementKind>> {
        let ty = self.module[variable].ty;
        match source {
            Source::Call(call, result) if result == ty => Ok(vec![call.into_statement(Some(variable))?]),
            source => {
                let mut steps = Vec::new();
                let value = self.evaluate(source, ty, &mut steps)?;
                steps.push(StatementKind::SetLocal { variable, value });
                Ok(steps)
            }
        }
    }

    /// `target := value;` in a procedure.
    pub fn assignment(&mut self, target: &'a ast::Expr, value: &'a ast::Expr) -> Checked<Vec<StatementKind>> {
        match self.changing(target) {
            None => self.assignment_to_place(target, value),
            Some((variable, Role::Parameter | Role::Local)) => {
                let source = self.source(value)?;
                self.set_local(variable, source)
            }
            Some((variable, Role::Ghost)) => {
                let value = self.check(value, self.module[variable].ty)?;
                Ok(vec![StatementKind::Hint(Hint::SetGhost { variable, value })])
            }
            Some((variable, Role::Counter)) => {
                self.check_source_alone(value);
                let error = Diagnostic::error("the counter of a `for` cannot be assigned")
                    .at(target.span, "")
                    .also(self.module[variable].span, "declared here")
                    .help("use `break` or `continue`, or write a `while` loop");
                self.fail(error)
            }
        }
    }

    fn assignment_to_place(&mut self, place: &'a ast::Expr, value: &'a ast::Expr) -> Checked<Vec<StatementKind>> {
        let Ok(mut address) = self.within(Context::Code, |checker| checker.target(place)) else {
            // A faulty name may be that of a ghost, whose value need not be code.
            if !matches!(place.kind, ast::ExprKind::Name(_)) {
                self.check_source_alone(value);
            }
            return Err(Reported);
        };
        let source = self.source(value)?;
        let mut steps = Vec::new();
        // The call may change what the address is computed from, unless it is that of a variable.
        if matches!(source, Source::Call(..)) && !matches!(self.module[address].kind, ExprKind::Address(_)) {
            let (ty, span) = (self.module[address].ty, self.module[address].span);
            let variable = self.temporary(ty, span);
            steps.push(StatementKind::SetLocal { variable, value: address });
            address = self.add(ExprKind::Local(variable), ty, span);
        }
        let value = self.evaluate(source, self.type_at(address), &mut steps)?;
        steps.push(StatementKind::Assign { address, place: place.span, value });
        Ok(steps)
    }

    /// `var name: t := value;` or `ghost var name: t := value;`. The name is not in scope in its own value.
    pub fn local(&mut self, local: &'a ast::Local) -> Checked<Vec<StatementKind>> {
        if local.is_ghost {
            return self.ghost(local);
        }
        let stated = local.ty.as_ref().map(|ty| self.unit_type(ty));
        // In `var s: set<int> := {};` the value is part of the same mistake as the type.
        let is_collection = |ty: &ast::Type| matches!(ty.kind, TypeKind::Set(_) | TypeKind::Seq(_) | TypeKind::Map(..));
        let source =
            if local.ty.as_ref().is_some_and(is_collection) { Err(Reported) } else { self.source(&local.value) };
        let ty = stated.unwrap_or_else(|| match source.as_ref().map_err(|_| Reported)? {
            Source::Value(draft) => self.type_from_value(&local.name, draft),
            Source::Call(_, result) => Ok(self.widened_type(*result)),
        });
        let variable = self.declare_local(&local.name, ty, Role::Local)?;
        self.set_local(variable, source?)
    }

    fn ghost(&mut self, local: &'a ast::Local) -> Checked<Vec<StatementKind>> {
        let stated = local.ty.as_ref().map(|ty| self.value_type(ty));
        let draft = self.draft(&local.value);
        let ty = stated.unwrap_or_else(|| self.type_from_value(&local.name, draft.as_ref().map_err(|_| Reported)?));
        let variable = self.declare_local(&local.name, ty, Role::Ghost)?;
        let value = self.finish(draft?, self.module[variable].ty)?;
        Ok(vec![StatementKind::Hint(Hint::SetGhost { variable, value })])
    }

    /// The type of the local `name`, for which none is stated.
    fn type_from_value(&mut self, name: &Name, value: &Draft) -> Checked<TypeId> {
        if value.ty.is_determined() {
            return Ok(value.ty.settle(&mut self.module.types));
        }
        let example = match value.ty {
            PartialType::Pointer => "ptr<Node>",
            PartialType::SetOrMap | PartialType::Set(_) => "set<int>",
            PartialType::Seq(_) => "seq<int>",
            PartialType::Map { .. } => "map<int, int>",
            PartialType::Known(_) | PartialType::Unknown => "int",
        };
        let error = Diagnostic::error(format!("nothing says what type `{}` has", name.text))
            .at(value.span, "this has many types")
            .help(format!("state it, as in `var {}: {example} := ...;`", name.text));
        self.fail(error)
    }

    /// `name(arguments);`, which drops any result.
    pub fn call_statement(&mut self, name: &'a Name, arguments: &'a [ast::Expr], span: Span) -> Checked<StatementKind> {
        let call = self.within(Context::Code, |checker| checker.procedure_call(name, arguments, span))?;
        let result = call.result.map(|ty| self.temporary(ty, span));
        call.into_statement(result)
    }

    /// `return value;` or `return;`
    pub fn return_statement(&mut self, value: Option<&'a ast::Expr>, span: Span) -> Checked<Vec<StatementKind>> {
        let result = self.body.as_ref().expect("the parser reads `return` only in a procedure").result;
        match (value, result) {
            (None, Ok(None)) => Ok(vec![StatementKind::Return(None)]),
            (Some(value), Ok(Some(ty))) => {
                let source = self.source(value)?;
                let mut steps = Vec::new();
                let value = self.evaluate(source, ty, &mut steps)?;
                steps.push(StatementKind::Return(Some(value)));
                Ok(steps)
            }
            (None, Ok(Some(ty))) => {
                let error = Diagnostic::error("this `return` needs a value").at(span, "");
                self.fail(error.also(self.current_claim, format!("this returns {}", self.with_article(ty))))
            }
            (Some(ast::Expr { kind: ast::ExprKind::Error, .. }), _) | (None, Err(Reported)) => Err(Reported),
            (Some(value), Ok(None)) => {
                let error = Diagnostic::error("this procedure has no result")
                    .at(value.span, "")
                    .also(self.current_claim, "declared here")
                    .help("write `return;`, or state the result's type after the parameters, as in `f(): int`");
                self.fail(error)
            }
            (Some(value), Err(Reported)) => {
                self.check_source_alone(value);
                Err(Reported)
            }
        }
    }
}
