//! Calls of procedures, of `alloc` and of `free`: what is called, and with which arguments.

use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_base::source::Span;
use scopecert_ir::{Callee, ExprId, ExprKind, StatementKind, Type, TypeId, VariableId};
use scopecert_syntax::ast::{self, Name};
use scopecert_syntax::words;

use super::checker::{Checked, Checker, Context, Reported};
use super::names::ALLOCATION_WORDS;
use super::symbols::{ClaimSort, ClaimSymbol, Reference};

const ALLOC: &str = "write `alloc(Node)` for one object, or `alloc(int, n)` for a row";

/// A call that has yet to be told where its result goes.
pub struct Call {
    /// A procedure with an error in its contract is not in the module, but its result can still be checked.
    callee: Checked<Callee>,
    arguments: Checked<Vec<ExprId>>,
    pub result: Option<TypeId>,
    pub span: Span,
}

impl Call {
    pub fn into_statement(self, result: Option<VariableId>) -> Checked<StatementKind> {
        Ok(StatementKind::Call { callee: self.callee?, arguments: self.arguments?, result })
    }
}

impl<'a> Checker<'a> {
    /// The procedure `name`, if the file that is being typed sees one.
    pub fn procedure_in_sight(&self, name: &str) -> Option<ClaimSymbol> {
        let symbol = *self.claim_symbols.get(name)?;
        (symbol.sort == ClaimSort::Procedure && self.visible[symbol.span.file]).then_some(symbol)
    }

    /// Whether `name(...)` can only be a call, where no function has that name.
    pub fn is_meant_as_call(&self, name: &str) -> bool {
        let is_procedure = self.claim_symbols.get(name).is_some_and(|symbol| symbol.sort == ClaimSort::Procedure);
        is_procedure || self.body.is_some() && self.context == Context::Code
    }

    /// Whether `name(...)` is a call and no expression, where it is the whole value of a statement of a procedure.
    pub fn is_call(&self, name: &str) -> bool {
        self.procedure_in_sight(name).is_some() || matches!(name, "alloc" | "free")
    }

    /// `name(arguments)`, where a call may stand. The source's own `alloc` or `free` is meant if it has one.
    pub fn procedure_call(&mut self, name: &'a Name, arguments: &'a [ast::Expr], span: Span) -> Checked<Call> {
        let text = name.text.as_str();
        let Some(symbol) = self.procedure_in_sight(text) else {
            return match text {
                _ if self.lost.may_include(text) => Err(Reported),
                "alloc" => self.alloc(name, arguments, span),
                "free" => self.free(name, arguments, span),
                _ => self.no_such_procedure(name, arguments),
            };
        };
        self.references.push(Reference { used: name.span, declared: symbol.span });
        let Some(signature) = self.signatures.get(text).filter(|_| !symbol.is_declared_twice).cloned() else {
            self.check_alone(arguments);
            return Err(Reported);
        };
        let arguments = self.arguments(name, symbol.span, &signature.parameters, arguments);
        Ok(Call { callee: symbol.id.map(Callee::Procedure).ok_or(Reported), arguments, result: signature.result, span })
    }

    /// `alloc(t)` or `alloc(t, count)`
    fn alloc(&mut self, name: &Name, arguments: &'a [ast::Expr], span: Span) -> Checked<Call> {
        let (object, count) = match arguments {
            [object] => (object, Ok(self.add(ExprKind::Int(1), TypeId::INT, span))),
            [object, count] => (object, self.check(count, TypeId::INT)),
            _ => {
                let error = Diagnostic::error(format!("`alloc` takes 1 or 2 arguments, not {}", arguments.len()));
                return self.fail(error.at(name.span, "").help(ALLOC));
            }
        };
        let object = match &object.kind {
            ast::ExprKind::Type(written) => self.place_type(written)?,
            ast::ExprKind::Name(written) if self.locals.get(written).is_none() || self.is_type_name(written) => {
                let ty = self.named_type(written, object.span)?;
                let ty = self.intern(ty);
                self.require_place_type(ty, object.span)?
            }
            _ => return self.fail(Diagnostic::error("expected a type").at(object.span, "").help(ALLOC)),
        };
        let result = Some(self.intern(Type::Pointer(object)));
        Ok(Call { callee: Ok(Callee::Alloc(object)), arguments: count.map(|count| vec![count]), result, span })
    }

    /// Whether `name` can be a type, whatever local has that name too.
    fn is_type_name(&self, name: &str) -> bool {
        self.symbols.contains_key(name) || words::TYPES.contains(&name) || words::MACHINE_INTEGERS.contains(&name)
    }

    /// `free(pointer)`
    fn free(&mut self, name: &Name, arguments: &'a [ast::Expr], span: Span) -> Checked<Call> {
        let [argument] = self.exactly(name, arguments)?;
        let pointer = self.draft(argument)?;
        if !self.is_any_pointer(&pointer.ty) {
            return self.fail(self.no_pointer("`free` needs a pointer", &pointer));
        }
        let arguments = self.finish_pointer(pointer).map(|pointer| vec![pointer]);
        Ok(Call { callee: Ok(Callee::Free), arguments, result: None, span })
    }

    /// Reports a call of `name`, which is no procedure in sight.
    fn no_such_procedure<T>(&mut self, name: &Name, arguments: &'a [ast::Expr]) -> Checked<T> {
        let Name { text, span } = name;
        let error = if let Some(&claim) = self.claim_symbols.get(text.as_str()) {
            self.require_imported(text, *span, claim.span)?;
            if claim.is_declared_twice {
                return Err(Reported);
            }
            let help = (claim.sort == ClaimSort::Fact).then(|| format!("a lemma is applied by `use {text}(...);`"));
            let error = Diagnostic::error(format!("`{text}` is {}, not a procedure", claim.sort.noun()));
            error.at(*span, "").also(claim.span, "stated here").maybe_help(help)
        } else if let Some(&symbol) = self.symbols.get(text.as_str()) {
            symbol.meaning.usage().ok_or(Reported)?;
            self.misused(text, *span, symbol, "a procedure")
        } else if self.lost.may_include(text) || !self.unknown_names.insert(text.clone()) {
            return Err(Reported);
        } else if ALLOCATION_WORDS.contains(&text.as_str()) {
            // In `malloc(sizeof(Node))` the argument is part of the same mistake.
            return self.fail(Diagnostic::error(format!("unknown procedure `{text}`")).at(*span, "").help(ALLOC));
        } else {
            self.check_alone(arguments);
            let known = self.names_of_claims(ClaimSort::Procedure).chain(["alloc", "free", "assert", "return"]);
            let help = did_you_mean(text, known)
                .unwrap_or_else(|| "define it with `procedure` or `extern procedure`, or import it".to_owned());
            Diagnostic::error(format!("unknown procedure `{text}`")).at(*span, "").help(help)
        };
        self.fail(error)
    }

    /// Reports `name(arguments)` at `span`, which is meant as a call, and stands where an expression must.
    pub fn misplaced_call<T>(&mut self, name: &'a Name, arguments: &'a [ast::Expr], span: Span) -> Checked<T> {
        let text = name.text.as_str();
        if !self.is_call(text) {
            return self.no_such_procedure(name, arguments);
        }
        if self.procedure_in_sight(text).is_some_and(|symbol| symbol.is_declared_twice) {
            return Err(Reported);
        }
        let error = match (self.context, &self.body) {
            (Context::Code, Some(_)) => Diagnostic::error("a call cannot be part of an expression")
                .help(format!("call it first: `var value := {text}(...);`")),
            (Context::Code, None) => {
                Diagnostic::error(format!("a program cannot call `{text}`")).help("make the program a `procedure`")
            }
            _ => Diagnostic::error(format!("the procedure `{text}` cannot stand in a specification"))
                .note("contracts, hints and ghosts are never executed")
                .help("apply a `function`, or name a local that holds the result of the call"),
        };
        self.fail(error.at(span, ""))
    }
}
