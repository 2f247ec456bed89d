//! Calls (C11 6.5.2.2), and the end of a run by `abort` or `exit`.
//!
//! A function that may exit has a second result, the variable `_exited`. To exit is to return with 1 there, after which
//! each caller does the same. Its `ensures` speak only of a return with 0.

use scopecert_base::source::Span;
use scopecert_syntax_c::code::{self, Name};

use crate::access::Location;
use crate::error::{Result, invalid, unsupported};
use crate::symbols::{FunctionId, Symbol};
use crate::target::expr::Expr;
use crate::target::statement::Kind;
use crate::translation::Fault;
use crate::translator::Translator;
use crate::types::Type;
use crate::value::{Place, Value};

impl Translator<'_> {
    /// `wanted` is the type that the result is converted to at once, if there is one.
    pub fn call(&mut self, name: &Name, arguments: &[code::Expr], wanted: Option<&Type>, span: Span) -> Result<Value> {
        if self.frame.function.is_none() {
            return Err(invalid("a call is not constant", span));
        } else if self.frame.ghost.is_some() {
            return Err(unsupported("a call in ghost code", span));
        }
        let start = self.mark();
        let value = match self.library_call(name, arguments, wanted, span)? {
            Some(value) => value,
            None => match self.resolve(&name.text, name.span)? {
                Symbol::Function(callee) => self.call_function(callee, arguments, span)?,
                _ => return Err(invalid(format!("`{}` is not a function", name.text), name.span)),
            },
        };
        self.complete(start);
        Ok(value)
    }

    /// The arguments of a call, converted to the types of its parameters.
    pub fn arguments(&mut self, arguments: &[code::Expr], types: &[Type], span: Span) -> Result<Vec<Value>> {
        if arguments.len() != types.len() {
            return Err(invalid(
                format!("this call has {} arguments, and needs {}", arguments.len(), types.len()),
                span,
            ));
        }
        let start = self.mark();
        let mut values = Vec::new();
        for (argument, ty) in arguments.iter().zip(types) {
            let middle = self.mark();
            values.push(self.value_as(argument, ty)?);
            self.unsequenced(start, middle, span)?;
        }
        Ok(values)
    }

    fn call_function(&mut self, callee: FunctionId, arguments: &[code::Expr], span: Span) -> Result<Value> {
        let interface = self.interface_of(callee)?;
        if let Some(caller) = self.frame.function {
            self.found.calls.entry(caller).or_default().insert(callee);
        }
        let arguments = self.arguments(arguments, &self.functions[callee].parameters.clone(), span)?;
        self.note(Location::AllMemory, false);
        self.note(Location::Run, interface.may_exit);
        for location in &interface.writes {
            self.note(location.clone(), true);
        }

        // A function that never exits leaves `_exited` as it was.
        let must_stay = interface.may_exit && !self.frame.interface.may_exit;
        let exited = must_stay.then(|| self.exited());
        let saved = exited.clone().map(|exited| self.kept(exited, "int", span));
        let call = Expr::call(&self.functions[callee].head.name, arguments.into_iter().flat_map(|value| value.scalars));
        let ty = self.functions[callee].result.clone();
        let result = self.invoke(call, &self.returned(&ty), span);
        if let Some((exited, saved)) = exited.zip(saved) {
            self.check(exited.clone().is("==", Expr::number(0)), Fault::Exit, span);
            self.emit(Kind::Assign(exited, saved), span);
        } else if interface.may_exit {
            let (leave, ()) = self.capture(|translator| translator.return_after_exit(span))?;
            let has_exited = self.exited().is("!=", Expr::number(0));
            self.emit(Kind::If(has_exited, leave, Vec::new()), span);
        }

        let Type::Struct(_) = ty else { return Ok(result) };
        let places = self.scalars(&Place::in_memory(ty.clone(), result.scalar().dereferenced()), span)?;
        let scalars = places.into_iter().filter_map(|one| Some(one.place.memory?.within(one.place.ty.bounds())));
        self.kept_value(Value { ty, scalars: scalars.collect() }, span)
    }

    /// Calls a procedure whose result has the type `ty`.
    pub fn invoke(&mut self, call: Expr, ty: &Type, span: Span) -> Value {
        if *ty == Type::Void {
            self.emit(Kind::Call(None, call), span);
            return Value::VOID;
        }
        let stored = self.stored(ty);
        let result = self.temporary(stored, span);
        let value = Value::new(ty.clone(), Expr::name(&result.name).within(ty.bounds()));
        self.emit(Kind::Call(Some(result), call), span);
        value
    }

    /// A procedure returns one scalar, so a struct is returned in a new object.
    pub fn returned(&self, ty: &Type) -> Type {
        if let Type::Struct(_) = ty { ty.clone().pointer() } else { ty.clone() }
    }

    /// It is an `int`, which no pointer of C can point to.
    pub fn exited(&mut self) -> Expr {
        Expr::name(self.define("_exited".into(), |name| format!("var {name}: int;")))
    }

    /// `abort` or `exit`
    pub fn exit(&mut self, span: Span) -> Result<()> {
        self.found.exiting.extend(self.frame.function);
        self.note(Location::Run, true);
        if self.frame.interface.may_exit {
            let exited = self.exited();
            self.emit(Kind::Assign(exited, Expr::number(1)), span);
        } else {
            self.check(Expr::truth(false), Fault::Exit, span);
        }
        self.return_after_exit(span)
    }

    /// Returns a result that nobody reads.
    fn return_after_exit(&mut self, span: Span) -> Result<()> {
        let ty = self.returned(&self.result_type());
        let result = (ty != Type::Void).then(|| self.zero(&ty));
        self.emit(Kind::Return(result), span);
        Ok(())
    }

    pub fn result_type(&self) -> Type {
        self.frame.function.map_or(Type::Void, |function| self.functions[function].result.clone())
    }
}
