//! The functions of our own headers, which are built in.

use scopecert_base::source::Span;
use scopecert_syntax_c::code::{self, ExprKind, Name};

use crate::builtins::Builtin;
use crate::error::{Result, invalid};
use crate::symbols::Symbol;
use crate::translation::Fault;
use crate::translator::Translator;
use crate::types::{INT, Type};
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
            "malloc" => self.allocate(Builtin::Malloc, exactly::<1>(arguments, span)?, wanted, span)?,
            "calloc" => self.allocate(Builtin::Calloc, exactly::<2>(arguments, span)?, wanted, span)?,
            "realloc" => self.realloc(exactly(arguments, span)?, wanted, span)?,
            "free" => self.free(exactly(arguments, span)?, span)?,
            "memcpy" => self.copy_row(Builtin::Memcpy, exactly(arguments, span)?, wanted, span)?,
            "memmove" => self.copy_row(Builtin::Memmove, exactly(arguments, span)?, wanted, span)?,
            "memset" => self.memset(exactly(arguments, span)?, wanted, span)?,
            "memcmp" => self.memcmp(exactly(arguments, span)?, span)?,
            "strlen" => self.strlen(arguments, span)?,
            "strcmp" => self.strcmp(arguments, span)?,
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

    /// The argument for a `void *`, which keeps its own type even if it is cast to that.
    pub fn untyped_argument(&mut self, argument: &code::Expr) -> Result<Value> {
        match &argument.kind {
            ExprKind::Cast(ty, operand) if self.ty(ty)? == Type::Void.pointer() => self.untyped_argument(operand),
            _ => self.value(argument),
        }
    }

    /// Evaluates an argument that is unsequenced with those that were evaluated since `start`.
    pub fn next_argument<T>(
        &mut self,
        start: usize,
        span: Span,
        evaluate: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let middle = self.mark();
        let argument = evaluate(self)?;
        self.unsequenced(start, middle, span)?;
        Ok(argument)
    }
}

fn exactly<const N: usize>(arguments: &[code::Expr], span: Span) -> Result<&[code::Expr; N]> {
    let found = arguments.len();
    arguments.try_into().map_err(|_| invalid(format!("this call has {found} arguments, and needs {N}"), span))
}
