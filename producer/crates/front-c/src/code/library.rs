//! The functions of our own headers, which are built in.

use scopecert_base::source::Span;
use scopecert_syntax_c::code::{self, Name};

use crate::access::Location;
use crate::builtins::Builtin;
use crate::error::{Result, invalid, unsupported};
use crate::symbols::Symbol;
use crate::target::expr::Expr;
use crate::translation::Fault;
use crate::translator::Translator;
use crate::types::{INT, SIZE, Type};
use crate::value::Value;

impl Translator<'_> {
    /// The result of the call, if `name` is built in. A definition or a contract of the program's own comes first.
    pub fn library_call(
        &mut self,
        name: &Name,
        arguments: &[code::Expr],
        wanted: Option<&Type>,
        span: Span,
    ) -> Result<Option<Value>> {
        match self.symbol(&name.text) {
            None => {}
            Some(&Symbol::Function(id))
                if self.functions[id].definition().is_none() && self.functions[id].contracts().is_empty() => {}
            Some(_) => return Ok(None),
        }
        Ok(Some(match name.text.as_str() {
            "malloc" => self.allocate(Builtin::Malloc, 1, arguments, wanted, span)?,
            "calloc" => self.allocate(Builtin::Calloc, 2, arguments, wanted, span)?,
            "free" => self.free(arguments, span)?,
            "assert" => {
                let holds = self.arguments(arguments, &[Type::Bool], span)?.remove(0);
                self.check(holds.scalar(), Fault::Assertion, span);
                Value::VOID
            }
            "abort" | "exit" => {
                let types = if name.text == "exit" { vec![Type::Integer(INT)] } else { Vec::new() };
                for status in self.arguments(arguments, &types, span)? {
                    self.discard(status, span)?;
                }
                self.exit(span)?;
                Value::VOID
            }
            _ => return Ok(None),
        }))
    }

    /// `malloc` or `calloc`, whose block has as many bytes as the product of its `arity` arguments.
    fn allocate(
        &mut self,
        builtin: Builtin,
        arity: usize,
        arguments: &[code::Expr],
        wanted: Option<&Type>,
        span: Span,
    ) -> Result<Value> {
        let Some(ty @ Type::Pointer(target)) = wanted.filter(|&ty| *ty != Type::Void.pointer()) else {
            return Err(unsupported("a block that is not converted to a pointer to objects at once", span));
        };
        let factors = self.arguments(arguments, &vec![Type::Integer(SIZE); arity], span)?;
        let bytes = factors.iter().map(Value::scalar).reduce(Expr::times).unwrap_or(Expr::number(0));
        let count = bytes.over(self.size_of(target, span)?.scalar());
        let procedure = self.built_in_procedure(builtin, target, span)?;
        Ok(self.invoke(Expr::call(procedure, [count]), ty, span))
    }

    fn free(&mut self, arguments: &[code::Expr], span: Span) -> Result<Value> {
        let [argument] = arguments else { return Err(invalid("`free` takes one argument", span)) };
        let pointer = self.value(argument)?;
        if pointer.is_null_constant() {
            return Ok(Value::VOID);
        }
        self.target_of(&pointer, argument.span)?;
        self.note(Location::Run, true);
        Ok(self.invoke(Expr::call("free", pointer.scalars), &Type::Void, span))
    }
}
