//! Rows and allocations: pointer arithmetic, `span`, slices, `valid`, `freeable` and `fresh`.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_ir::{BinaryOp, ExprId, ExprKind, Type, TypeId, UnaryOp};
use scopecert_syntax::ast::{self, Name};

use super::checker::{Checked, Checker, Context};
use super::draft::Draft;
use super::partial_type::{Collection, PartialType};
use super::places::PlaceOrValue;

/// Advice for a slice that stands where its addresses are meant.
pub const SPAN_OF_SLICE: &str = "the addresses of `p[0..n]` are `span(p, n)`";

impl<'a> Checker<'a> {
    /// Whether `draft` is a `ptr<t>`, or a `nil` that has yet to get its type.
    pub fn is_typed_pointer_or_nil(&self, draft: &Draft) -> bool {
        match draft.ty {
            PartialType::Known(ty) => self.module[ty].target().is_some(),
            PartialType::Pointer => true,
            _ => false,
        }
    }

    /// Builds the `ptr<t>` that `operator` needs.
    fn typed_pointer(&mut self, pointer: Draft, operator: &str) -> Checked<ExprId> {
        let help = match pointer.ty {
            PartialType::Known(ty) if self.module[ty].target().is_some() => return self.finish(pointer, ty),
            PartialType::Pointer => Some("state its type, as in `(nil : ptr<int>)`"),
            ref other if other.contents(Collection::Seq, &self.module.types).is_some() => {
                Some("a sequence is taken apart by `head`, `tail` and `s[i]`")
            }
            _ => None,
        };
        self.fail(self.no_pointer(&format!("{operator} needs a `ptr<t>`"), &pointer).maybe_help(help))
    }

    /// Builds a pointer at its own type. Any type will do for `nil`.
    pub fn finish_pointer(&mut self, pointer: Draft) -> Checked<ExprId> {
        let ty = pointer.ty.known().unwrap_or_else(|| self.intern(Type::Pointer(TypeId::INT)));
        self.finish(pointer, ty)
    }

    /// Refuses arithmetic on `pointer` in the code of a program.
    fn refuse_arithmetic_in_program(&mut self, pointer: &Draft, span: Span) -> Checked<()> {
        if self.context != Context::Code || self.body.is_some() {
            return Ok(());
        }
        let target = pointer.ty.known().and_then(|ty| self.module[ty].target());
        let help = match target.map(|target| self.module[target]) {
            Some(Type::Array { .. }) => format!("an element of the array is `(*{})[i]`", self.quote(pointer.span)),
            _ => "make this a `procedure`, or point to a whole array, as in `ptr<array<int, N>>`".to_owned(),
        };
        let error = Diagnostic::error("pointer arithmetic cannot stand in a program's code")
            .at(span, "")
            .also(pointer.span, format!("this is {}", self.describe(&pointer.ty)));
        self.fail(error.help(help))
    }

    /// `p + i`, `p - i` or `p - q`, where `op` is `Add` or `Subtract`.
    pub fn pointer_arithmetic(&mut self, op: BinaryOp, left: Draft, right: Draft, span: Span) -> Checked<ExprId> {
        self.refuse_arithmetic_in_program(&left, span)?;
        if op == BinaryOp::Subtract && self.is_typed_pointer_or_nil(&right) {
            return self.distance(left, right, span);
        }
        let pointer = self.typed_pointer(left, "pointer arithmetic")?;
        let written = right.span;
        let mut offset = self.finish_integer(right, written, "+")?;
        if op == BinaryOp::Subtract {
            offset = self.add(ExprKind::Unary(UnaryOp::Negate, offset), TypeId::INT, written);
        }
        Ok(self.add(ExprKind::Binary(BinaryOp::Shift, pointer, offset), self.module[pointer].ty, span))
    }

    fn distance(&mut self, left: Draft, right: Draft, span: Span) -> Checked<ExprId> {
        // Any type will do for `nil - nil`.
        let ty = left.ty.known().or(right.ty.known()).unwrap_or_else(|| self.intern(Type::Pointer(TypeId::INT)));
        let left = self.finish(left, ty)?;
        let right = self.finish(right, ty)?;
        Ok(self.add(ExprKind::Binary(BinaryOp::Distance, left, right), TypeId::INT, span))
    }

    /// The pointer from which `operator` counts along a row. An array `a` stands for `&a[0]`.
    fn start_of_row(&mut self, expr: &'a ast::Expr, operator: &str) -> Checked<ExprId> {
        let operand = self.place_or_value(expr)?;
        if let PlaceOrValue::Place(array) = operand
            && let Type::Array { element, .. } = self.module[self.type_at(array)]
        {
            let index = self.add(ExprKind::Int(0), TypeId::INT, expr.span);
            return Ok(self.add_address(ExprKind::Element { array, index }, element, expr.span));
        }
        let pointer = self.value_of(operand, expr.span)?;
        self.typed_pointer(pointer, operator)
    }

    /// `pointer[low..high]`
    pub fn slice(&mut self, [written, low, high]: &'a [ast::Expr; 3], span: Span) -> Checked<ExprId> {
        self.not_in_code("a slice", span)?;
        let pointer = self.start_of_row(written, "a slice");
        let low = self.check(low, TypeId::INT);
        let high = self.check(high, TypeId::INT);
        let pointer = pointer?;
        let element = self.type_at(pointer);
        if !self.module[element].is_unit() {
            let error = Diagnostic::error("a slice is of integers, booleans or pointers")
                .at(written.span, format!("each object here is {}", self.with_article(element)))
                .help("collect their parts with a recursive function; the set of their addresses is `span(p, n)`");
            return self.fail(error);
        }
        let ty = self.intern(Type::Seq(self.widened_type(element)));
        Ok(self.add(ExprKind::Slice { pointer, low: low?, high: high? }, ty, span))
    }

    /// An application of one of `words::POINTER_FUNCTIONS`.
    pub fn pointer_function(&mut self, name: &Name, arguments: &'a [ast::Expr], span: Span) -> Checked<Draft> {
        let what = format!("`{}`", name.text);
        self.not_in_code(&what, span)?;
        let op = match name.text.as_str() {
            "span" => return self.span_of_row(name, arguments, span),
            "changes_only" => return self.changes_only(arguments, span),
            "valid" => UnaryOp::Valid,
            "freeable" => UnaryOp::Freeable,
            _ => {
                self.require_allocating_claim(span)?;
                UnaryOp::Fresh
            }
        };
        let [argument] = self.exactly(name, arguments)?;
        let draft = self.draft(argument)?;
        let operand = if self.is_any_pointer(&draft.ty) {
            self.finish(draft, TypeId::ANY_POINTER)?
        } else if let Some(ty) = self.set_of_pointers(&draft) {
            self.finish(draft, ty)?
        } else {
            return self.fail(self.no_pointers(&what, &draft));
        };
        let built = self.add(ExprKind::Unary(op, operand), TypeId::BOOL, span);
        Ok(self.done(built))
    }

    /// Refuses the `fresh` at `span` outside the `ensures` and the hints of a procedure.
    fn require_allocating_claim(&mut self, span: Span) -> Checked<()> {
        self.only_in_formulas("`fresh`", span, Some("write `freeable`, or say it in a procedure's `ensures`"))?;
        if self.in_procedure {
            return self.require_old_memory("fresh", span);
        }
        let error = Diagnostic::error("`fresh` stands only in the `ensures` and hints of a procedure")
            .at(span, "")
            .help("with the earlier memory `m`, write `freeable(p) and not at(m, valid(p))`");
        self.fail(error)
    }

    /// `span(pointer, count)`
    fn span_of_row(&mut self, name: &Name, arguments: &'a [ast::Expr], span: Span) -> Checked<Draft> {
        let [pointer, count] = self.exactly(name, arguments)?;
        let pointer = self.start_of_row(pointer, "`span`");
        let count = self.check(count, TypeId::INT)?;
        let pointer = pointer?;
        let ty = self.intern(Type::Set(self.module[pointer].ty));
        let built = self.add(ExprKind::Binary(BinaryOp::Span, pointer, count), ty, span);
        Ok(self.done(built))
    }

    /// Whether an expression of the type `ty` can be a `Ptr`.
    pub fn is_any_pointer(&self, ty: &PartialType) -> bool {
        match *ty {
            PartialType::Known(ty) => self.module[ty].is_pointer(),
            PartialType::Pointer | PartialType::Unknown => true,
            _ => false,
        }
    }

    /// The type of `draft`, if it can be a set of pointers. `{}` and `{nil}` are sets of `Ptr`.
    pub fn set_of_pointers(&mut self, draft: &Draft) -> Option<TypeId> {
        let element = draft.ty.contents(Collection::Set, &self.module.types)?.element;
        if !self.is_any_pointer(&element) {
            return None;
        }
        Some(self.intern(Type::Set(element.known().unwrap_or(TypeId::ANY_POINTER))))
    }

    /// The error for `found`, where `what` needs a pointer or a set of them.
    pub fn no_pointers(&self, what: &str, found: &Draft) -> Diagnostic {
        let is_sequence = found.ty.contents(Collection::Seq, &self.module.types).is_some();
        Diagnostic::error(format!("{what} needs a pointer or a set of pointers"))
            .at(found.span, format!("this is {}", self.describe(&found.ty)))
            .help(if is_sequence { SPAN_OF_SLICE } else { "the address of a place is `&place`" })
    }
}
