//! Calls of `malloc`, `calloc`, `realloc` and `free` (C11 7.22.3).

use scopecert_base::source::Span;
use scopecert_syntax_c::code;

use crate::access::Location;
use crate::builtins::Builtin;
use crate::error::{Result, unsupported};
use crate::target::expr::Expr;
use crate::translator::Translator;
use crate::types::{SIZE, Type};
use crate::value::{Place, Value};

impl Translator<'_> {
    /// `malloc` or `calloc`, whose block has as many bytes as the product of its arguments.
    pub fn allocate(
        &mut self,
        builtin: Builtin,
        arguments: &[code::Expr],
        wanted: Option<&Type>,
        span: Span,
    ) -> Result<Value> {
        let (ty, target) = block_type(wanted, span)?;
        let factors = self.arguments(arguments, &vec![Type::Integer(SIZE); arguments.len()], span)?;
        let bytes = factors.iter().map(Value::scalar).reduce(Expr::times).unwrap_or(Expr::number(0));
        let count = self.objects_in_block(bytes, target, span)?;
        let procedure = self.built_in_procedure(builtin, target, span)?;
        let block = self.invoke(Expr::call(procedure, [count.clone()]), ty, span);
        self.remember_block(&block, count, span);
        Ok(block)
    }

    pub fn realloc(&mut self, [old, bytes]: &[code::Expr; 2], wanted: Option<&Type>, span: Span) -> Result<Value> {
        let (ty, target) = block_type(wanted, span)?;
        let start = self.mark();
        let pointer = self.untyped_argument(old)?;
        let pointer = self.convert(pointer, ty, old.span)?;
        let bytes = self.next_argument(start, span, |translator| translator.value_as(bytes, &Type::Integer(SIZE)))?;
        self.note_place(&Place::in_memory(target.clone(), pointer.scalar().dereferenced()), false, span)?;
        self.note(Location::Run, true);
        self.found.reallocating.extend(self.frame.function);

        let stored = self.stored(ty);
        let pointer = self.kept(pointer.scalar(), &stored, old.span);
        let count = self.objects_in_block(bytes.scalar(), target, span)?;
        let known = self.known_size(&pointer, &stored, span);
        let procedure = self.built_in_procedure(Builtin::Realloc, target, span)?;
        let arguments = [self.nil_if_empty(&pointer, &stored).from(old.span), known, count.clone()];
        let block = self.invoke(Expr::call(procedure, arguments), ty, span);
        self.forget_block(&pointer, &stored, block.scalar().differs_from_nil(), span);
        self.remember_block(&block, count, span);
        Ok(block)
    }

    pub fn free(&mut self, [argument]: &[code::Expr; 1], span: Span) -> Result<Value> {
        let pointer = self.untyped_argument(argument)?;
        if pointer.is_null_constant() {
            return Ok(Value::VOID);
        }
        self.target_of(&pointer, argument.span)?;
        self.note(Location::Run, true);
        self.found.releasing.extend(self.frame.function);

        let stored = self.stored(&pointer.ty);
        let mut pointer = pointer.scalar();
        if self.remembers_blocks_of(&stored) {
            pointer = self.kept(pointer, &stored, argument.span);
        }
        let block = self.nil_if_empty(&pointer, &stored).from(argument.span);
        self.invoke(Expr::call("free", [block]), &Type::Void, span);
        self.forget_block(&pointer, &stored, Expr::truth(true), span);
        Ok(Value::VOID)
    }

    /// How many whole objects the bytes hold, in a form that reads no memory and so is the same after the call.
    fn objects_in_block(&mut self, bytes: Expr, target: &Type, span: Span) -> Result<Expr> {
        let count = bytes.over(self.size_of(target, span)?.scalar());
        Ok(if count.operands.is_empty() { count } else { self.kept(count, "int", span) })
    }
}

/// The type that a new block is converted to, and that of its objects.
fn block_type(wanted: Option<&Type>, span: Span) -> Result<(&Type, &Type)> {
    match wanted {
        Some(ty @ Type::Pointer(target)) if **target != Type::Void => Ok((ty, target)),
        _ => Err(unsupported("a block that is not converted to a pointer to objects at once", span)),
    }
}
