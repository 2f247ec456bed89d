//! Expressions: the way in to all their forms, and literals, conditionals and quantifiers.

use std::rc::Rc;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_ir::{ExprId, ExprKind, Quantifier, Type, TypeId};
use scopecert_syntax::ast::{self, Unary};

use super::checker::{Checked, Checker, Context, Reported};
use super::draft::{Draft, Form};
use super::partial_type::PartialType;

impl<'a> Checker<'a> {
    /// An expression that must have the type `ty`.
    pub fn check(&mut self, expr: &'a ast::Expr, ty: TypeId) -> Checked<ExprId> {
        let draft = self.draft(expr)?;
        self.finish(draft, ty)
    }

    /// An expression about whose type its surroundings say nothing.
    pub fn infer(&mut self, expr: &'a ast::Expr) -> Checked<ExprId> {
        let draft = self.draft(expr)?;
        self.finish_alone(draft)
    }

    pub fn formula(&mut self, expr: &'a ast::Expr) -> Checked<ExprId> {
        self.check(expr, TypeId::BOOL)
    }

    /// Reports the errors that expressions have in themselves, where an earlier error hides what type they should have.
    pub fn check_alone(&mut self, exprs: impl IntoIterator<Item = &'a ast::Expr>) {
        // A place is not read, since nobody knows whether a value was wanted: `node := *p` is one mistake.
        let _reported = self.each(exprs, Self::place_or_value);
    }

    /// Drafts both expressions, so that an error in the first does not hide one in the second.
    pub fn draft_both(&mut self, left: &'a ast::Expr, right: &'a ast::Expr) -> Checked<(Draft, Draft)> {
        let left = self.draft(left);
        let right = self.draft(right);
        Ok((left?, right?))
    }

    pub fn draft(&mut self, expr: &'a ast::Expr) -> Checked<Draft> {
        use ast::ExprKind as Written;
        let span = expr.span;
        let built = match &expr.kind {
            Written::Name(_)
            | Written::Arrow(..)
            | Written::Dot(..)
            | Written::Index(_)
            | Written::Unary(Unary::Dereference, _) => {
                let operand = self.place_or_value(expr)?;
                return self.value_of(operand, span);
            }
            Written::Error => return Err(Reported),
            Written::Nil => return Ok(Draft { ty: PartialType::Pointer, span, form: Form::Nil }),
            Written::Undefined => return Ok(Draft { ty: PartialType::Unknown, span, form: Form::Undefined }),
            Written::Set(_) | Written::Seq(_) | Written::Map(_) => return self.literal(expr),
            Written::Binary(operator, written, operands) => return self.binary(*operator, *written, operands, span),
            Written::Conditional(parts) => return self.conditional(parts, span),
            Written::Call(name, arguments) => return self.call(name, arguments, span),
            Written::After(parts) => return self.after(parts, span),
            Written::Bool(value) => self.add(ExprKind::Bool(*value), TypeId::BOOL, span),
            Written::Number(number) => self.add(ExprKind::Int(*number), TypeId::INT, span),
            Written::Slice(parts) => self.slice(parts, span)?,
            Written::Comprehension(..) => {
                let error =
                    Diagnostic::error("this stands only as an item of `modifies` or `changes_only`").at(span, "");
                return self.fail(error.help("use a quantifier, or build the set with a recursive function"));
            }
            Written::Type(_) => return self.fail(Diagnostic::error("expected a value, found a type").at(span, "")),
            Written::Unary(Unary::AddressOf, place) => {
                // The address is all that `&place` is, so it takes over the whole span.
                let address = self.address(place, "has no address")?;
                self.module.exprs[address].span = span;
                address
            }
            Written::Unary(Unary::Negate, operand) => self.minus(operand, span)?,
            Written::Unary(Unary::Bang, operand) => self.negation(operand, span)?,
            Written::Unary(Unary::Not, operand) => {
                self.only_in_formulas("`not`", span, Some("write `!`, which binds tighter: `!(a == b)`"))?;
                self.negation(operand, span)?
            }
            Written::Order(first, rest) => self.comparisons(first, rest, span)?,
            Written::Quantified { universal, bindings, body } => {
                let quantifier = if *universal { Quantifier::Forall } else { Quantifier::Exists };
                self.quantified(quantifier, bindings, body, span)?
            }
            Written::Ascribed(inner, ty) => self.ascribed(inner, ty, span)?,
        };
        Ok(self.done(built))
    }

    /// `(inner : ty)`
    fn ascribed(&mut self, inner: &'a ast::Expr, ty: &'a ast::Type, span: Span) -> Checked<ExprId> {
        let ty = self.value_type(ty).inspect_err(|_| self.check_alone([inner]))?;
        if let Type::Machine(machine) = self.module[ty] {
            let error = Diagnostic::error("an expression is never a machine integer").at(span, "");
            return self
                .fail(error.help(format!("to require that it fits, write `{machine}({})`", self.quote(inner.span))));
        }
        if !self.module[ty].is_unit() {
            self.not_in_code(&self.with_article(ty), span)?;
        }
        self.check(inner, ty)
    }

    /// `{a, b}`, `[a, b]` or `{k |-> v}`.
    fn literal(&mut self, expr: &'a ast::Expr) -> Checked<Draft> {
        self.not_in_code("a set, a map or a sequence", expr.span)?;
        let items = self.each(expr.kind.operands(), Self::draft)?;
        let common = |items: &mut dyn Iterator<Item = &Draft>| {
            Rc::new(items.fold(PartialType::Unknown, |ty, item| ty.join(&item.ty, &self.module.types)))
        };
        let ty = match expr.kind {
            ast::ExprKind::Seq(_) => PartialType::Seq(common(&mut items.iter())),
            // Keys and values come in turn.
            ast::ExprKind::Map(_) => PartialType::Map {
                key: common(&mut items.iter().step_by(2)),
                value: common(&mut items.iter().skip(1).step_by(2)),
            },
            _ if items.is_empty() => PartialType::SetOrMap,
            _ => PartialType::Set(common(&mut items.iter())),
        };
        Ok(Draft { ty, span: expr.span, form: Form::Literal(items) })
    }

    /// `condition ? then : otherwise`
    fn conditional(&mut self, [condition, then, otherwise]: &'a [ast::Expr; 3], span: Span) -> Checked<Draft> {
        let condition = self.formula(condition);
        let (then, otherwise) = self.draft_both(then, otherwise)?;
        if let (Some(first), Some(second)) = (then.ty.known(), otherwise.ty.known())
            && first != second
            && !(self.module[first].is_pointer() && self.module[second].is_pointer())
        {
            let error = Diagnostic::error("the branches of `? :` have different types")
                .at(then.span, format!("this is {}", self.with_article(first)))
                .at(otherwise.span, format!("this is {}", self.with_article(second)));
            return self.fail(error);
        }
        let ty = self.common_type(&then, &otherwise)?;
        let form = Form::If { condition: condition?, then: Box::new(then), otherwise: Box::new(otherwise) };
        Ok(Draft { ty, span, form })
    }

    /// What is known of the type of two expressions that must have the same one.
    pub fn common_type(&mut self, left: &Draft, right: &Draft) -> Checked<PartialType> {
        let common = left.ty.join(&right.ty, &self.module.types);
        match common.known() {
            Some(TypeId::ANY_POINTER) if self.context == Context::Code => {
                let error = Diagnostic::error("code cannot mix pointers of different types")
                    .at(right.span, format!("this is {}", self.describe(&right.ty)))
                    .also(left.span, format!("this is {}", self.describe(&left.ty)));
                self.fail(error)
            }
            Some(ty) if ty != TypeId::ANY_POINTER => {
                // The type is that of one side, so only the other can disagree with it.
                let (source, other) = if self.fits(left, ty) { (left, right) } else { (right, left) };
                if self.fits(other, ty) {
                    return Ok(common);
                }
                let label = format!("this is {}", self.with_article(ty));
                self.fail(self.mismatch(&other.ty, ty, other.span).also(source.span, label))
            }
            _ => Ok(common),
        }
    }

    /// `forall x, y: t :: body` is one quantifier for `x`, around one for `y`.
    fn quantified(
        &mut self,
        quantifier: Quantifier,
        bindings: &'a [ast::Binding],
        body: &'a ast::Expr,
        span: Span,
    ) -> Checked<ExprId> {
        self.only_in_formulas("a quantifier", span, None)?;
        self.scoped(|checker| {
            checker.room_for_binders(bindings)?;
            let variables = checker.bind(bindings);
            let mut formula = checker.formula(body)?;
            for variable in variables?.into_iter().rev() {
                formula = checker.add(ExprKind::Quantified { quantifier, variable, body: formula }, TypeId::BOOL, span);
            }
            Ok(formula)
        })
    }
}
