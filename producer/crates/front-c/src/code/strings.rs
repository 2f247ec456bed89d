//! Calls of the functions of `string.h` (C11 7.24). They work on whole objects of one type, and any other use is out.

use scopecert_base::source::Span;
use scopecert_syntax_c::code::{self, BinaryOp, ExprKind};

use crate::arithmetic::wrapped;
use crate::builtins::Builtin;
use crate::error::{Result, unsupported};
use crate::target::bounds::Bounds;
use crate::target::expr::Expr;
use crate::target::statement::Kind;
use crate::translator::Translator;
use crate::types::{CHAR, INT, Integer, SIZE, Type};
use crate::value::{Place, Value};

const BYTE: Integer = Integer { signed: false, ..CHAR };

/// The objects that an argument points to.
struct Row {
    start: Expr,
    target: Type,
}

impl Translator<'_> {
    /// `memcpy` or `memmove`
    pub fn copy_row(
        &mut self,
        builtin: Builtin,
        arguments: &[code::Expr; 3],
        wanted: Option<&Type>,
        span: Span,
    ) -> Result<Value> {
        let (to, from, count) = self.two_rows(arguments, span)?;
        self.note_row(&from, false, span)?;
        self.write_row(builtin, to, vec![from.start, count], wanted, span)
    }

    pub fn memset(&mut self, [to, byte, bytes]: &[code::Expr; 3], wanted: Option<&Type>, span: Span) -> Result<Value> {
        let start = self.mark();
        let to = self.row_argument(to)?;
        let byte = self.next_argument(start, span, |translator| translator.value_as(byte, &Type::Integer(INT)))?;
        let count = self.next_argument(start, span, |translator| translator.whole_objects(bytes, &to.target))?;
        let byte = self.repeatable(byte.scalar(), "int", span);
        let (builtin, arguments) = match &to.target {
            _ if byte.as_number() == Some(0) && count.as_number() == Some(1) => (Builtin::Zero, Vec::new()),
            _ if byte.as_number() == Some(0) => (Builtin::ZeroRow, vec![count]),
            Type::Integer(integer) => (Builtin::Fill, vec![count, repeated(byte, *integer)]),
            target => {
                let shown = self.structs.shown(target);
                return Err(unsupported(format!("a `memset` of `{shown}` to anything but the constant 0"), span));
            }
        };
        self.write_row(builtin, to, arguments, wanted, span)
    }

    /// The bytes of a struct include its padding, and those of a pointer have no meaning here.
    pub fn memcmp(&mut self, arguments: &[code::Expr; 3], span: Span) -> Result<Value> {
        let (left, right, count) = self.two_rows(arguments, span)?;
        if !matches!(left.target, Type::Integer(_)) {
            return Err(unsupported(format!("a `memcmp` of `{}`", self.structs.shown(&left.target)), span));
        }
        self.note_row(&left, false, span)?;
        let procedure = self.built_in_procedure(Builtin::Memcmp, &left.target, span)?;
        Ok(self.invoke(Expr::call(procedure, [left.start, right.start, count]), &Type::Integer(INT), span))
    }

    pub fn strlen(&mut self, arguments: &[code::Expr], span: Span) -> Result<Value> {
        let call = self.call_on_strings(Builtin::Strlen, 1, arguments, span)?;
        let result = self.temporary("int", span);
        let length = Expr::name(&result.name).within(Bounds::between(0, i128::MAX));
        self.emit(Kind::Call(Some(result), call), span);
        Ok(Value::new(Type::Integer(SIZE), wrapped(length, SIZE)))
    }

    pub fn strcmp(&mut self, arguments: &[code::Expr], span: Span) -> Result<Value> {
        let call = self.call_on_strings(Builtin::Strcmp, 2, arguments, span)?;
        Ok(self.invoke(call, &Type::Integer(INT), span))
    }

    fn call_on_strings(
        &mut self,
        builtin: Builtin,
        arity: usize,
        arguments: &[code::Expr],
        span: Span,
    ) -> Result<Expr> {
        let target = Type::Integer(CHAR);
        let strings = self.arguments(arguments, &vec![target.clone().pointer(); arity], span)?;
        self.note_row(&Row { start: strings[0].scalar(), target: target.clone() }, false, span)?;
        Ok(Expr::call(self.built_in_procedure(builtin, &target, span)?, strings.iter().map(Value::scalar)))
    }

    /// The address of an array that has a name stands for that of its first element.
    fn row_argument(&mut self, argument: &code::Expr) -> Result<Row> {
        let pointer = self.untyped_argument(argument)?;
        let is_named = |place: &code::Expr| matches!(place.kind, ExprKind::Name(_) | ExprKind::Member(..));
        Ok(match (self.target_of(&pointer, argument.span)?, &argument.kind) {
            (Type::Array(element, _), ExprKind::AddressOf(array)) if is_named(array) => {
                let start = pointer.scalar().dereferenced().element(Expr::number(0)).address();
                Row { start: start.from(argument.span), target: (*element).clone() }
            }
            (target, _) => Row { start: pointer.scalar(), target },
        })
    }

    /// Two rows of one type, and their length.
    fn two_rows(&mut self, [left, right, bytes]: &[code::Expr; 3], span: Span) -> Result<(Row, Row, Expr)> {
        let start = self.mark();
        let left = self.row_argument(left)?;
        let right = self.next_argument(start, span, |translator| translator.row_argument(right))?;
        if self.stored(&left.target) != self.stored(&right.target) {
            let [left, right] = [&left, &right].map(|row| self.structs.shown(&row.target));
            return Err(unsupported(format!("a function of `string.h` on both `{left}` and `{right}`"), span));
        }
        let count = self.next_argument(start, span, |translator| translator.whole_objects(bytes, &left.target))?;
        Ok((left, right, count))
    }

    fn note_row(&mut self, row: &Row, is_write: bool, span: Span) -> Result<()> {
        self.note_place(&Place::in_memory(row.target.clone(), row.start.clone().dereferenced()), is_write, span)
    }

    /// Calls a procedure that writes to `row`. The result of the C function is the start of that.
    fn write_row(
        &mut self,
        builtin: Builtin,
        row: Row,
        others: Vec<Expr>,
        wanted: Option<&Type>,
        span: Span,
    ) -> Result<Value> {
        self.note_row(&row, true, span)?;
        let procedure = self.built_in_procedure(builtin, &row.target, span)?;
        let start = Value::new(row.target.pointer(), row.start);
        // A result that is not converted at once is a `void *`, which is of no use.
        let result = if wanted.is_some() { self.kept_value(start.clone(), span)? } else { Value::VOID };
        self.invoke(Expr::call(procedure, start.scalars.into_iter().chain(others)), &Type::Void, span);
        Ok(result)
    }

    /// How many objects these bytes are. That they are whole ones must show in the form of the expression.
    ///
    /// A product that is too large for `size_t` does not wrap here. No row is that long, so the call then faults.
    fn whole_objects(&mut self, bytes: &code::Expr, target: &Type) -> Result<Expr> {
        let size = i128::from(self.structs.layout(target, bytes.span)?.bytes);
        let (value, factors) = self.factors(bytes)?;
        let whole = self.convert(value, &Type::Integer(SIZE), bytes.span)?.scalar();
        let mut factors = factors.unwrap_or_else(|| vec![whole.clone()]);
        let is_multiple = |factor: &Expr| factor.as_number().is_some_and(|number| number % size == 0);
        if let Some(position) = factors.iter().position(is_multiple) {
            let objects = factors.remove(position).over(Expr::number(size));
            return Ok(factors.into_iter().rfold(objects, |product, factor| factor.times(product)));
        }
        if size.count_ones() == 1 && whole.bounds.zeros >= size.trailing_zeros() {
            return Ok(whole.over(Expr::number(size)));
        }
        let shown = self.structs.shown(target);
        let error = unsupported(format!("a number of bytes that may not be whole objects of `{shown}`"), bytes.span);
        Err(Box::new(error.help("write it in the call, as a product with `sizeof` of one object")))
    }

    /// The value of an expression, and its factors if it is a product in the arithmetic of `size_t`.
    fn factors(&mut self, expr: &code::Expr) -> Result<(Value, Option<Vec<Expr>>)> {
        let ExprKind::Binary(BinaryOp::Multiply, left, right) = &expr.kind else {
            return Ok((self.value(expr)?, None));
        };
        let start = self.mark();
        let left = self.factors(left)?;
        let right = self.next_argument(start, expr.span, |translator| translator.factors(right))?;
        let product = self.binary(BinaryOp::Multiply, left.0.clone(), right.0.clone(), expr.span)?;
        if product.ty.bounds() != SIZE.bounds() {
            return Ok((product, None));
        }
        let mut all = Vec::new();
        for (value, factors) in [left, right] {
            match factors {
                Some(factors) => all.extend(factors),
                None => all.push(self.convert(value, &Type::Integer(SIZE), expr.span)?.scalar()),
            }
        }
        Ok((product, Some(all)))
    }
}

/// The integer each of whose bytes is the low byte of `byte`.
fn repeated(byte: Expr, integer: Integer) -> Expr {
    if integer.bits() == BYTE.bits() {
        return wrapped(byte, integer);
    }
    let ones = Integer { signed: false, ..integer }.bounds().high / BYTE.bounds().high;
    wrapped(wrapped(byte, BYTE).times(Expr::number(ones)), integer)
}
