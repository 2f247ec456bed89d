//! Applications of functions and predicates, the built-in ones included.

use std::rc::Rc;

use scopecert_base::diagnostic::{Diagnostic, counted};
use scopecert_base::source::Span;
use scopecert_ir::{ExprId, ExprKind, FunctionId, Type, TypeId, UnaryOp, VariableId};
use scopecert_syntax::ast::{self, Name};
use scopecert_syntax::words;

use super::checker::{Checked, Checker, Context, Reported};
use super::draft::{Draft, Form};
use super::machine::machine_integer;
use super::names::ALLOCATION_WORDS;
use super::partial_type::{Collection, PartialType};
use super::symbols::{Meaning, Usage};

impl<'a> Checker<'a> {
    /// `name(arguments)`. No local name can be applied, so none hides a function. A source may define its own `max` or
    /// `at`: the built-in one is meant only where the arguments suit it.
    pub fn call(&mut self, name: &'a Name, arguments: &'a [ast::Expr], span: Span) -> Checked<Draft> {
        let text = name.text.as_str();
        let meaning = self.symbols.get(text).map(|symbol| symbol.meaning);
        let is_defined = matches!(meaning, Some(Meaning::Function(_) | Meaning::Predicate(_)))
            && self.has_own(text, Usage::Function);
        let is_built_in = words::FUNCTIONS.contains(&text) && meaning != Some(Meaning::Faulty);
        if self.context == Context::Code && !is_defined && self.procedure_in_sight(text).is_some() {
            return self.misplaced_call(name, arguments, span);
        }
        if !self.has_own(text, Usage::Function) && !self.lost.may_include(text) {
            if let Some(machine) = machine_integer(text) {
                return self.conversion_to(machine, name, arguments, span);
            }
            if words::POINTER_FUNCTIONS.contains(&text) {
                return self.pointer_function(name, arguments, span);
            }
        }
        match arguments {
            [argument] if is_built_in => self.built_in(text, argument, span),
            _ if is_built_in && !is_defined && !self.lost.may_include(text) => {
                self.fail(wrong_count(name, 1, arguments.len()).maybe_help(self.advice_on_extremum(text)))
            }
            [memory, body] if text == "at" && (!is_defined || self.is_declared_memory(memory)) => {
                self.at(memory, body, span)
            }
            _ if meaning.is_none() && self.is_meant_as_call(text) => self.misplaced_call(name, arguments, span),
            _ => self.application(name, arguments, span).map(|call| self.done(call)),
        }
    }

    /// What to write for `min(a, b)` or `max(a, b)`.
    fn advice_on_extremum(&self, name: &str) -> Option<String> {
        let order = match name {
            "min" => '<',
            "max" => '>',
            _ => return None,
        };
        Some(match self.context {
            Context::Code => format!("in code, write `a {order} b ? a : b`"),
            _ => format!("it takes a set: `{name}({{a, b}})`"),
        })
    }

    /// An application of a function or a predicate that the source defines.
    fn application(&mut self, name: &'a Name, arguments: &'a [ast::Expr], span: Span) -> Checked<ExprId> {
        let Ok(function) = self.callee(name, span) else {
            // In `malloc(sizeof(Node))` the argument is part of the same mistake.
            if !ALLOCATION_WORDS.contains(&name.text.as_str()) {
                self.check_alone(arguments);
            }
            return Err(Reported);
        };
        let definition = &self.module[function];
        let result = definition.result;
        let arguments = self.arguments(name, definition.span, &definition.parameters.clone(), arguments)?;
        Ok(self.add(ExprKind::Call { function, arguments }, result, span))
    }

    /// The function or predicate `name`, if the application at `span` may stand where it does.
    fn callee(&mut self, name: &Name, span: Span) -> Checked<FunctionId> {
        let symbol = self.symbol(&name.text, name.span, Usage::Function)?;
        match symbol.meaning {
            Meaning::Function(function) => {
                self.not_in_code(&format!("the function `{}`", name.text), span)?;
                function.ok_or(Reported)
            }
            Meaning::Predicate(predicate) => {
                let help =
                    (self.context != Context::Code).then_some("define it as a `function` with the result `bool`");
                self.only_in_formulas(&format!("the predicate `{}`", name.text), span, help)?;
                predicate.ok_or(Reported)
            }
            other => {
                let mut error = self.misused(&name.text, name.span, symbol, "a function");
                if let Meaning::Global(Some(global)) = other
                    && let Type::Array { .. } = self.module[self.module[global].ty]
                {
                    error = error.help(format!("an array is indexed as `{}[i]`", name.text));
                }
                self.fail(error)
            }
        }
    }

    /// The arguments of `name`, which is defined at `definition` with these `parameters`.
    pub fn arguments(
        &mut self,
        name: &Name,
        definition: Span,
        parameters: &[VariableId],
        arguments: &'a [ast::Expr],
    ) -> Checked<Vec<ExprId>> {
        if parameters.len() != arguments.len() {
            self.check_alone(arguments);
            return self.fail(wrong_count(name, parameters.len(), arguments.len()).also(definition, "defined here"));
        }
        self.each(arguments.iter().zip(parameters), |checker, (argument, &parameter)| {
            let ty = checker.module[parameter].ty;
            if checker.module[ty] == Type::Memory { checker.memory(argument) } else { checker.check(argument, ty) }
        })
    }

    /// The arguments of a built-in function that takes `N`.
    pub fn exactly<const N: usize>(&mut self, name: &Name, arguments: &'a [ast::Expr]) -> Checked<&'a [ast::Expr; N]> {
        arguments.try_into().map_err(|_| self.report(wrong_count(name, N, arguments.len())))
    }

    /// An application of one of `words::FUNCTIONS`.
    fn built_in(&mut self, name: &str, argument: &'a ast::Expr, span: Span) -> Checked<Draft> {
        let what = format!("`{name}`");
        if matches!(name, "defined" | "old" | "scope" | "Unique" | "PtrInit") {
            self.only_in_formulas(&what, span, None)?;
        }
        self.not_in_code(&what, span)?;
        let pointers = Type::Set(TypeId::ANY_POINTER);
        let (op, operand, result) = match name {
            "old" => return self.old(argument, span),
            "scope" => {
                let operand = self.within(Context::Scoped, |checker| checker.infer(argument))?;
                let ty = self.intern(pointers);
                let scope = self.add(ExprKind::Scope(operand), ty, span);
                return Ok(self.done(scope));
            }
            "dom" | "head" | "tail" | "elems" => return self.selection(name, argument, span),
            "defined" => (UnaryOp::Defined, self.infer(argument)?, Type::Bool),
            "Block" => (UnaryOp::Block, self.check(argument, TypeId::ANY_POINTER)?, pointers),
            "InHeap" => (UnaryOp::InHeap, self.check(argument, TypeId::ANY_POINTER)?, Type::Bool),
            "PtrInit" => (UnaryOp::PtrInit, self.check(argument, TypeId::ANY_POINTER)?, Type::Bool),
            "Unique" => (UnaryOp::Unique, self.address_of_pointer(argument)?, Type::Bool),
            "len" => (UnaryOp::Len, self.any_collection(argument, Collection::Seq, name)?, Type::Int),
            "card" => (UnaryOp::Card, self.any_collection(argument, Collection::Set, name)?, Type::Int),
            "min" => (UnaryOp::Min, self.set_of_integers(argument, name)?, Type::Int),
            "max" => (UnaryOp::Max, self.set_of_integers(argument, name)?, Type::Int),
            _ => unreachable!("`{name}` is not built in"),
        };
        let ty = self.intern(result);
        let built = self.add(ExprKind::Unary(op, operand), ty, span);
        Ok(self.done(built))
    }

    fn any_collection(&mut self, argument: &'a ast::Expr, kind: Collection, operator: &str) -> Checked<ExprId> {
        let mut collection = self.draft(argument)?;
        self.collection(&mut collection, kind, operator)?;
        self.finish_alone(collection)
    }

    fn set_of_integers(&mut self, argument: &'a ast::Expr, operator: &str) -> Checked<ExprId> {
        let mut set = self.draft(argument)?;
        self.collection(&mut set, Collection::Set, operator)?;
        self.finish_as(set, Type::Set(TypeId::INT))
    }

    /// `dom`, `head`, `tail` and `elems`, whose type follows their argument's.
    fn selection(&mut self, name: &str, argument: &'a ast::Expr, span: Span) -> Checked<Draft> {
        let mut operand = Box::new(self.draft(argument)?);
        let kind = if name == "dom" { Collection::Map } else { Collection::Seq };
        let contents = self.collection(&mut operand, kind, name)?;
        let is_known = operand.ty.known().is_some();
        let (mut ty, form) = match name {
            "dom" => {
                let value = contents.value.settle(&mut self.module.types);
                (PartialType::Set(Rc::new(contents.element)), Form::Dom { map: operand, value })
            }
            "elems" => (PartialType::Set(Rc::new(contents.element)), Form::Elems(operand)),
            "head" => (contents.element, Form::Head(operand)),
            _ => (operand.ty.clone(), Form::Tail(operand)),
        };
        if is_known {
            ty = PartialType::Known(ty.settle(&mut self.module.types));
        }
        Ok(Draft { ty, span, form })
    }

    /// The argument of `Unique`, which is a `ptr<ptr<t>>`.
    fn address_of_pointer(&mut self, argument: &'a ast::Expr) -> Checked<ExprId> {
        let draft = self.draft(argument)?;
        let target = |ty: TypeId| self.module[ty].target();
        match draft.ty {
            PartialType::Known(ty) if target(ty).and_then(target).is_some() => self.finish(draft, ty),
            PartialType::Pointer | PartialType::Unknown => {
                let pointer = self.intern(Type::Pointer(TypeId::INT));
                self.finish_as(draft, Type::Pointer(pointer))
            }
            _ => {
                let error = Diagnostic::error("`Unique` needs the address of a place that holds a pointer")
                    .at(argument.span, format!("this is {}", self.describe(&draft.ty)))
                    .help("`Unique(&p)` says that nothing but `p` points into the object at `p`");
                self.fail(error)
            }
        }
    }
}

fn wrong_count(name: &Name, expected: usize, found: usize) -> Diagnostic {
    Diagnostic::error(format!("`{}` takes {}, not {found}", name.text, counted(expected, "argument"))).at(name.span, "")
}
