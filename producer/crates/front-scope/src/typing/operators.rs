//! The prefix and infix operators.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_ir::{BinaryOp, ExprId, ExprKind, Type, TypeId, UnaryOp};
use scopecert_syntax::ast::{self, Binary, Order};

use super::checker::{Checked, Checker, Context};
use super::draft::{Draft, Form};
use super::partial_type::{Collection, PartialType};

type Operands<'a> = &'a [ast::Expr; 2];

impl<'a> Checker<'a> {
    /// `-operand`
    pub fn minus(&mut self, operand: &'a ast::Expr, span: Span) -> Checked<ExprId> {
        let operand = self.integer(operand, "-")?;
        Ok(self.add(ExprKind::Unary(UnaryOp::Negate, operand), TypeId::INT, span))
    }

    /// `!operand` or `not operand`
    pub fn negation(&mut self, operand: &'a ast::Expr, span: Span) -> Checked<ExprId> {
        let draft = self.draft(operand)?;
        // C lets `!` test a number or a pointer for zero.
        let zero = match draft.ty.known() {
            Some(TypeId::INT) => "0",
            Some(ty) if self.module[ty].is_pointer() => "nil",
            _ => {
                let formula = self.finish(draft, TypeId::BOOL)?;
                return Ok(self.not(formula, span));
            }
        };
        let written = self.quote(operand.span);
        let error = Diagnostic::error("only a `bool` can be negated")
            .at(operand.span, format!("this is {}", self.describe(&draft.ty)))
            .help(format!("write `{written} == {zero}`; to negate a comparison, put it in parentheses"));
        self.fail(error)
    }

    fn not(&mut self, formula: ExprId, span: Span) -> ExprId {
        self.add(ExprKind::Unary(UnaryOp::Not, formula), TypeId::BOOL, span)
    }

    /// `written` is where the operator stands, and `span` is the whole expression.
    pub fn binary(&mut self, operator: Binary, written: Span, operands: Operands<'a>, span: Span) -> Checked<Draft> {
        self.refuse_connective_in_term(operator, written)?;
        let built = match operator {
            Binary::Iff => self.connective(BinaryOp::Equal, operands, span)?,
            Binary::Implies => self.connective(BinaryOp::Implies, operands, span)?,
            Binary::Or => self.connective(BinaryOp::Or, operands, span)?,
            Binary::And => self.connective(BinaryOp::And, operands, span)?,
            Binary::OrElse => self.connective(BinaryOp::OrElse, operands, span)?,
            Binary::AndThen => self.connective(BinaryOp::AndThen, operands, span)?,
            Binary::Add => self.additive(BinaryOp::Add, "+", operands, span)?,
            Binary::Subtract => self.additive(BinaryOp::Subtract, "-", operands, span)?,
            Binary::Multiply => self.arithmetic(BinaryOp::Multiply, "*", operands, span)?,
            Binary::Divide => self.arithmetic(BinaryOp::Divide, "/", operands, span)?,
            Binary::Remainder => self.arithmetic(BinaryOp::Remainder, "%", operands, span)?,
            Binary::Union => return self.combination(BinaryOp::Union, Collection::Set, "union", operands, span),
            Binary::Inter => return self.combination(BinaryOp::Inter, Collection::Set, "inter", operands, span),
            Binary::Minus => return self.combination(BinaryOp::Minus, Collection::Set, "\\", operands, span),
            Binary::Override => return self.combination(BinaryOp::Override, Collection::Map, "++", operands, span),
            Binary::Concat => return self.combination(BinaryOp::Concat, Collection::Seq, "^", operands, span),
            Binary::Equal | Binary::NotEqual => {
                let (left, right) = self.draft_both(&operands[0], &operands[1])?;
                self.relation(BinaryOp::Equal, left, right, span)?
            }
            Binary::Subset => {
                let (left, right) = self.two_collections(Collection::Set, "subset", operands)?;
                self.relation(BinaryOp::Subset, left, right, span)?
            }
            Binary::In | Binary::NotIn => self.membership(operands, span)?,
        };
        let is_negated = matches!(operator, Binary::NotEqual | Binary::NotIn);
        let built = if is_negated { self.not(built, span) } else { built };
        Ok(self.done(built))
    }

    /// The three-valued connectives make formulas, so code and the bodies of functions have only `&&` and `||`.
    fn refuse_connective_in_term(&mut self, operator: Binary, written: Span) -> Checked<()> {
        let (what, help) = match operator {
            Binary::Iff => ("`<==>`", "compare the two sides with `==`"),
            Binary::Implies => ("`==>`", "write `!a || b`"),
            Binary::Or => ("`or`", "write `||`, which evaluates its left side first"),
            Binary::And => ("`and`", "write `&&`, which evaluates its left side first"),
            _ => return Ok(()),
        };
        self.only_in_formulas(what, written, Some(help))
    }

    fn connective(&mut self, op: BinaryOp, operands: Operands<'a>, span: Span) -> Checked<ExprId> {
        let sides = self.each(operands, Self::formula)?;
        Ok(self.add(ExprKind::Binary(op, sides[0], sides[1]), TypeId::BOOL, span))
    }

    /// An operand of `operator`, which works on integers.
    fn integer(&mut self, expr: &'a ast::Expr, operator: &str) -> Checked<ExprId> {
        let draft = self.draft(expr)?;
        self.finish_integer(draft, expr.span, operator)
    }

    pub fn finish_integer(&mut self, draft: Draft, span: Span, operator: &str) -> Checked<ExprId> {
        if self.fits(&draft, TypeId::INT) {
            return self.finish(draft, TypeId::INT);
        }
        let mut error = self.mismatch(&draft.ty, TypeId::INT, span);
        if draft.ty.known().is_some_and(|ty| self.module[ty].is_pointer()) {
            error =
                error.note("pointers have no order, and no arithmetic but `p + i`, `p - i` and `p - q` on a `ptr<t>`");
            if operator == "<" {
                error = error.help("two pointers into one row are compared by their distance: `p - q < 0`");
            }
        }
        self.fail(error.maybe_help(self.collection_advice(operator, &draft.ty)))
    }

    /// The operands of `operator`, which works on integers. In `s + t` of two sets it is the operator that is wrong, so
    /// only the first operand of another type is reported.
    fn integers(&mut self, exprs: &[&'a ast::Expr], operator: &str) -> Checked<Vec<ExprId>> {
        let drafts = self.each(exprs.iter().copied(), Self::draft)?;
        drafts.into_iter().zip(exprs).map(|(draft, expr)| self.finish_integer(draft, expr.span, operator)).collect()
    }

    /// `+` or `-`, which work on integers and on pointers.
    fn additive(&mut self, op: BinaryOp, operator: &str, operands: Operands<'a>, span: Span) -> Checked<ExprId> {
        let (left, right) = self.draft_both(&operands[0], &operands[1])?;
        if self.is_typed_pointer_or_nil(&left) {
            return self.pointer_arithmetic(op, left, right, span);
        }
        let left = self.finish_integer(left, operands[0].span, operator)?;
        let right = self.finish_integer(right, operands[1].span, operator)?;
        Ok(self.add(ExprKind::Binary(op, left, right), TypeId::INT, span))
    }

    fn arithmetic(&mut self, op: BinaryOp, operator: &str, [left, right]: Operands<'a>, span: Span) -> Checked<ExprId> {
        let sides = self.integers(&[left, right], operator)?;
        Ok(self.add(ExprKind::Binary(op, sides[0], sides[1]), TypeId::INT, span))
    }

    fn two_collections(
        &mut self,
        kind: Collection,
        operator: &str,
        [left, right]: Operands<'a>,
    ) -> Checked<(Draft, Draft)> {
        let (mut left, mut right) = self.draft_both(left, right)?;
        self.collection(&mut left, kind, operator)?;
        self.collection(&mut right, kind, operator)?;
        Ok((left, right))
    }

    /// Two collections of one type, made into a third.
    fn combination(
        &mut self,
        op: BinaryOp,
        kind: Collection,
        operator: &str,
        operands: Operands<'a>,
        span: Span,
    ) -> Checked<Draft> {
        let (left, right) = self.two_collections(kind, operator, operands)?;
        self.not_in_code(&format!("`{operator}`"), span)?;
        let ty = self.common_type(&left, &right)?;
        Ok(Draft { ty, span, form: Form::Combination { op, left: Box::new(left), right: Box::new(right) } })
    }

    /// `==` or `subset`, which compare two values of one type.
    fn relation(&mut self, op: BinaryOp, left: Draft, right: Draft, span: Span) -> Checked<ExprId> {
        let ty = match self.common_type(&left, &right)? {
            // Code has no `Ptr`, and any type will do to compare `nil` with itself.
            PartialType::Pointer if self.context == Context::Code => self.intern(Type::Pointer(TypeId::INT)),
            common => common.settle(&mut self.module.types),
        };
        let left = self.finish(left, ty)?;
        let right = self.finish(right, ty)?;
        Ok(self.add(ExprKind::Binary(op, left, right), TypeId::BOOL, span))
    }

    /// `element in set`
    fn membership(&mut self, [element, set]: Operands<'a>, span: Span) -> Checked<ExprId> {
        let (element, mut set) = self.draft_both(element, set)?;
        let contents = self.collection(&mut set, Collection::Set, "in")?;
        let ty = self.key_type(&set, &contents.element, &element);
        let element = self.finish(element, ty)?;
        let set = self.finish_as(set, Type::Set(ty))?;
        Ok(self.add(ExprKind::Binary(BinaryOp::In, element, set), TypeId::BOOL, span))
    }

    /// The type at which `key` is looked for in `collection`, whose own elements or keys are of the type `keys`. The
    /// key has a say only if the collection's type is still open, as in `p in {}`.
    pub fn key_type(&mut self, collection: &Draft, keys: &PartialType, key: &Draft) -> TypeId {
        let types = &mut self.module.types;
        if collection.ty.known().is_some() { keys.settle(types) } else { keys.join(&key.ty, types).settle(types) }
    }

    /// One comparison or a chain of them: `a < b <= c` is `a < b && b <= c`.
    pub fn comparisons(&mut self, first: &'a ast::Expr, rest: &'a [(Order, ast::Expr)], span: Span) -> Checked<ExprId> {
        let written: Vec<&ast::Expr> = [first].into_iter().chain(rest.iter().map(|(_, operand)| operand)).collect();
        let operands = self.integers(&written, "<")?;
        let mut chain = None;
        for (position, (order, _)) in rest.iter().enumerate() {
            let (left, right) = (operands[position], operands[position + 1]);
            let kind = match order {
                Order::Less => ExprKind::Binary(BinaryOp::Less, left, right),
                Order::AtMost => ExprKind::Binary(BinaryOp::AtMost, left, right),
                Order::Greater => ExprKind::Binary(BinaryOp::Less, right, left),
                Order::AtLeast => ExprKind::Binary(BinaryOp::AtMost, right, left),
            };
            // The ends of the chain take in the parentheses of its outer operands.
            let start = if position == 0 { span.start } else { self.module[left].span.start };
            let end = if position + 1 == rest.len() { span.end } else { self.module[right].span.end };
            let comparison = self.add(kind, TypeId::BOOL, Span { start, end, ..span });
            chain = Some(match chain {
                None => comparison,
                Some(earlier) => self.add(
                    ExprKind::Binary(BinaryOp::AndThen, earlier, comparison),
                    TypeId::BOOL,
                    Span { end, ..span },
                ),
            });
        }
        Ok(chain.expect("a chain has a comparison"))
    }
}
