//! Conversions (C11 6.3), and the temporaries that keep a value.

use scopecert_base::source::Span;

use crate::access::Location;
use crate::arithmetic::{fitted, wrapped};
use crate::error::{Error, Result, invalid, unsupported};
use crate::target::expr::Expr;
use crate::target::statement::Kind;
use crate::translator::Translator;
use crate::types::{INT, Integer, Type};
use crate::value::Value;

/// An expression of more nodes is put in a temporary before it is used twice. Without that, each operator of a long
/// unsigned sum would triple the text.
const LARGEST_REPEATED: usize = 24;

impl Translator<'_> {
    /// As by assignment or by a cast.
    pub fn convert(&mut self, value: Value, to: &Type, span: Span) -> Result<Value> {
        let scalar = match (&value.ty, to) {
            (from, _) if from == to => return Ok(value),
            (_, Type::Bool) => self.test(&value, span)?,
            (Type::Bool | Type::Integer(_), Type::Integer(integer)) => {
                let (number, _) = self.integer(&value, span)?;
                self.converted(number, *integer, span)
            }
            (_, Type::Pointer(_)) if value.is_null_constant() => self.zero(to),
            (from, _) if from.is_pointer() || to.is_pointer() => {
                let [from, to] = [from, to].map(|ty| self.structs.shown(ty));
                return Err(unsupported(format!("a conversion from `{from}` to `{to}`"), span));
            }
            _ => return Err(self.mismatch(&value.ty, &format!("`{}`", self.structs.shown(to)), span)),
        };
        Ok(Value::new(to.clone(), scalar))
    }

    /// C11 6.3.1.3. The result of an operator is converted in the same way: if unsigned it wraps, and if signed it must
    /// fit.
    pub fn converted(&mut self, number: Expr, to: Integer, span: Span) -> Expr {
        if number.bounds.lies_in(to.bounds()) {
            number
        } else if to.signed {
            self.note(Location::Run, false);
            fitted(number, to).from(span)
        } else {
            wrapped(self.repeatable(number, "int", span), to)
        }
    }

    /// An operand that must be an integer, and its type after the integer promotions.
    pub fn integer(&self, value: &Value, span: Span) -> Result<(Expr, Integer)> {
        let number = value.number().ok_or_else(|| self.mismatch(&value.ty, "an integer", span))?;
        Ok((number, if let Type::Integer(integer) = value.ty { integer.promoted() } else { INT }))
    }

    /// An operand that is compared with 0.
    pub fn test(&self, value: &Value, span: Span) -> Result<Expr> {
        let test = value.test().ok_or_else(|| self.mismatch(&value.ty, "an integer or a pointer", span))?;
        Ok(test.from(span))
    }

    pub fn mismatch(&self, found: &Type, expected: &str, span: Span) -> Error {
        invalid(format!("expected {expected}, but this has the type `{}`", self.structs.shown(found)), span)
    }

    /// Evaluates `expr` now, and returns the temporary of the type `ty` that has its value.
    pub fn kept(&mut self, expr: Expr, ty: &str, span: Span) -> Expr {
        if expr.operands.is_empty() && expr.as_name().is_none() {
            return expr;
        }
        let temporary = self.temporary(ty, span);
        let name = Expr::name(&temporary.name).within(expr.bounds);
        self.emit(Kind::Declare(temporary, Some(expr)), span);
        name
    }

    pub fn kept_value(&mut self, value: Value, span: Span) -> Result<Value> {
        if let Type::Void | Type::Null = value.ty {
            return Ok(value);
        }
        let mut scalars = Vec::new();
        for (scalar, ty) in value.scalars.into_iter().zip(self.scalar_types(&value.ty, span)?) {
            let ty = self.logical(&ty);
            scalars.push(self.kept(scalar, &ty, span));
        }
        Ok(Value { ty: value.ty, scalars })
    }

    /// `expr`, or a temporary if it is too large to be written twice.
    pub fn repeatable(&mut self, expr: Expr, ty: &str, span: Span) -> Expr {
        if expr.size > LARGEST_REPEATED { self.kept(expr, ty, span) } else { expr }
    }

    /// A value that is not used must still be evaluated, since that may fault. A variable alone is not, so that
    /// `(void)unused;` reads nothing.
    pub fn discard(&mut self, value: Value, span: Span) -> Result<()> {
        if value.scalars.iter().any(|scalar| !scalar.operands.is_empty()) {
            self.kept_value(value, span)?;
        }
        Ok(())
    }
}
