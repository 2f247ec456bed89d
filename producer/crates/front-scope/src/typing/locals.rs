//! The names that are declared inside a claim or a definition: what reading one gives, and the locals of procedures.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_ir::{ExprKind, Type, TypeId, Variable, VariableId};
use scopecert_syntax::ast::{self, Name};

use super::checker::{Checked, Checker, Context, Reported};
use super::draft::Draft;
use super::symbols::{Local, Role};

impl<'a> Checker<'a> {
    /// The value of `name`, which stands for `local`.
    pub fn local_value(&mut self, name: &str, local: Local, span: Span) -> Checked<Draft> {
        let error = match local {
            Local::Faulty => return Err(Reported),
            Local::Variable(variable) | Local::Changing(variable, Role::Ghost) if self.context == Context::Code => {
                let help = if self.body.is_some() {
                    "if the code needs its value, declare it with a plain `var`"
                } else {
                    "code works on the variables that `var` declares; `requires` can tie one to a `given` constant"
                };
                Diagnostic::error(format!("`{name}` cannot stand in {}", self.code()))
                    .at(span, "")
                    .also(self.module[variable].span, "this names a value for contracts and hints only")
                    .help(help)
            }
            Local::Variable(variable) if self.module[self.module[variable].ty] == Type::Memory => {
                Diagnostic::error(format!("`{name}` is a memory, not a value"))
                    .at(span, "")
                    .also(self.module[variable].span, "defined here")
                    .help(format!("the value of `e` in it is `at({name}, e)`"))
            }
            Local::Changing(variable, role) if !self.has_value_on_entry(role) => {
                return Ok(self.read_local(variable, span));
            }
            Local::Variable(variable) | Local::Changing(variable, _) => {
                return Ok(self.read(ExprKind::Variable(variable), self.module[variable].ty, span));
            }
            Local::Label(label) => Diagnostic::error(format!("`{name}` is a label, not a value"))
                .at(span, "")
                .also(self.module[label].span, "defined here")
                .help(format!("the value of `e` there is `at({name}, e)`")),
        };
        self.fail(error)
    }

    /// Whether a name with this `role` stands here for its value on entry, as a parameter does inside `old`.
    pub fn has_value_on_entry(&self, role: Role) -> bool {
        self.in_old && role == Role::Parameter
    }

    /// The present value of a parameter, a local or a ghost.
    pub fn read_local(&mut self, variable: VariableId, span: Span) -> Draft {
        self.read(ExprKind::Local(variable), self.module[variable].ty, span)
    }

    /// The parameter, local or ghost that `expr` names in the body of a procedure, if it names one.
    pub fn changing(&self, expr: &ast::Expr) -> Option<(VariableId, Role)> {
        let ast::ExprKind::Name(name) = &expr.kind else { return None };
        if let Local::Changing(variable, role) = self.locals.get(name)? { Some((variable, role)) } else { None }
    }

    /// Brings a local, a counter or a ghost into scope. If its type has an error, it comes into scope as faulty.
    pub fn declare_local(&mut self, name: &'a Name, ty: Checked<TypeId>, role: Role) -> Checked<VariableId> {
        let ty = self.refuse_hiding(name).and(ty);
        let variable = ty.map(|ty| self.add_local(&name.text, name.span, ty, role));
        self.locals.push(&name.text, variable.map_or(Local::Faulty, |variable| Local::Changing(variable, role)));
        variable
    }

    fn refuse_hiding(&mut self, name: &Name) -> Checked<()> {
        let Some(Local::Changing(hidden, role)) = self.locals.get(&name.text) else { return Ok(()) };
        let noun = if role == Role::Parameter { "a parameter" } else { "a local" };
        let error = Diagnostic::error(format!("`{}` is {noun} already", name.text))
            .at(name.span, "declared again here")
            .also(self.module[hidden].span, "first declared here")
            .help("choose another name");
        self.fail(error)
    }

    /// A local without a name, for an intermediate value of the expression at `span`.
    pub fn temporary(&mut self, ty: TypeId, span: Span) -> VariableId {
        self.add_local("", span, ty, Role::Local)
    }

    fn add_local(&mut self, name: &str, span: Span, ty: TypeId, role: Role) -> VariableId {
        let variable = self.module.variables.push(Variable { name: name.to_owned(), span, ty });
        if let Some(body) = &mut self.body
            && role != Role::Ghost
        {
            body.locals.push(variable);
        }
        variable
    }
}
