//! Operators, literals and quantifiers.

use std::rc::Rc;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::model::Located;
use scopecert_syntax::ast::{Binary, Binding, Expr, ExprKind, Order, Unary};

use super::draft::{Draft, Form, Sort, Wanted};
use super::{Checked, Checker, Context, atom};

impl<'a> Checker<'a> {
    pub(super) fn check(&mut self, expr: &'a Expr, ty: Term) -> Checked<Located> {
        let draft = self.draft(expr)?;
        self.finish(draft, ty)
    }

    /// An expression about whose type its surroundings say nothing.
    pub(super) fn infer(&mut self, expr: &'a Expr) -> Checked<Located> {
        let draft = self.draft(expr)?;
        self.finish_alone(draft)
    }

    pub(super) fn draft(&mut self, expr: &'a Expr) -> Checked<Draft> {
        let span = expr.span;
        let located = match &expr.kind {
            ExprKind::Error => return Err(super::Reported),
            ExprKind::Name(_)
            | ExprKind::Arrow(..)
            | ExprKind::Dot(..)
            | ExprKind::Index(_)
            | ExprKind::Unary(Unary::Dereference, _) => {
                let operand = self.operand(expr)?;
                return self.value(operand, span);
            }
            ExprKind::Nil => return Ok(Draft { sort: Sort::Pointer, span, form: Form::Constant(Op::Nil) }),
            ExprKind::Undefined => {
                return Ok(Draft { sort: Sort::Anything, span, form: Form::Constant(Op::Undefined) });
            }
            ExprKind::Set(_) | ExprKind::Seq(_) | ExprKind::Map(_) => return self.literal(expr),
            ExprKind::Binary(operator, written, operands) => return self.binary(*operator, *written, operands, span),
            ExprKind::Conditional(parts) => return self.conditional(parts, span),
            ExprKind::Call(name, arguments) => return self.call(name, arguments, span),
            ExprKind::After(parts) => return self.after(parts, span),
            ExprKind::Bool(value) => atom(if *value { Term::TRUE } else { Term::FALSE }, span),
            ExprKind::Number(number) => atom(self.leaf(Op::Number, Term::default(), *number, span)?, span),
            ExprKind::Unary(Unary::AddressOf, place) => Located { span, ..self.address(place, "has no address")? },
            ExprKind::Unary(Unary::Negate, operand) => {
                let operand = self.integer(operand, "-")?;
                self.apply(Op::Negate, vec![operand], span)?
            }
            ExprKind::Unary(operator @ (Unary::Not | Unary::Bang), operand) => {
                if *operator == Unary::Not {
                    self.only_in_formulas("`not`", span, Some("write `!`, which binds tighter: `!(a == b)`"))?;
                }
                let operand = self.negated(operand)?;
                self.apply(Op::Not, vec![operand], span)?
            }
            ExprKind::Order(first, rest) => self.order(first, rest, span)?,
            ExprKind::Quantified { universal, bindings, body } => self.quantified(*universal, bindings, body, span)?,
            ExprKind::Ascribed(inner, ty) => {
                let ty = self.value_type(ty)?;
                if !self.terms.is_unit(ty) {
                    self.not_in_code(&self.with_article(ty), span)?;
                }
                self.check(inner, ty)?
            }
        };
        Ok(self.done(located))
    }

    /// Refuses `what` where only a term may stand.
    pub(super) fn only_in_formulas(&mut self, what: &str, span: Span, help: Option<&str>) -> Checked<()> {
        let (place, note) = match self.context {
            Context::Formula | Context::Assertion => return Ok(()),
            Context::Code => ("a program's code", "code is executed, and this is only for assertions"),
            Context::FunctionBody => ("a function's body", "a function's body is a term, and this makes a formula"),
            Context::Scoped => ("`scope`", "only a term has a scope, and this makes a formula"),
        };
        let predicate = (self.context == Context::FunctionBody).then_some("a `predicate` may hold any formula");
        let error = Diagnostic::error(format!("{what} cannot stand in {place}")).at(span, "").note(note);
        self.fail(error.maybe_help(help.or(predicate)))
    }

    /// Refuses `what` in an expression that is executed.
    pub(super) fn not_in_code(&mut self, what: &str, span: Span) -> Checked<()> {
        if self.context != Context::Code {
            return Ok(());
        }
        let error = Diagnostic::error(format!("{what} cannot stand in a program's code"))
            .at(span, "this is only for specifications")
            .note("code computes with the integers, booleans and pointers that memory holds");
        self.fail(error)
    }

    fn negated(&mut self, expr: &'a Expr) -> Checked<Located> {
        let draft = self.draft(expr)?;
        let zero = match draft.sort {
            Sort::Known(Term::INT) => "0",
            Sort::Known(ty) if self.is_pointer(ty) => "nil",
            _ => return self.finish(draft, Term::BOOL),
        };
        let written = self.quote(expr.span);
        let error = Diagnostic::error("only a `bool` can be negated")
            .at(expr.span, format!("this is {}", self.describe(&draft.sort)))
            .help(format!("write `{written} == {zero}`; to negate a comparison, put it in parentheses"));
        self.fail(error)
    }

    fn literal(&mut self, expr: &'a Expr) -> Checked<Draft> {
        self.not_in_code("a set, a map or a sequence", expr.span)?;
        let items = self.each(expr.kind.operands(), Self::draft)?;
        let joined = |first: usize, step: usize| {
            let items = items.iter().skip(first).step_by(step);
            Rc::new(items.fold(Sort::Anything, |sort, item| self.join(&sort, &item.sort)))
        };
        let sort = match expr.kind {
            ExprKind::Seq(_) => Sort::Seq(joined(0, 1)),
            ExprKind::Map(_) => Sort::Map(joined(0, 2), joined(1, 2)),
            _ if items.is_empty() => Sort::SetOrMap,
            _ => Sort::Set(joined(0, 1)),
        };
        let form = if items.is_empty() { Form::Constant(Op::Empty) } else { Form::Literal(items) };
        Ok(Draft { sort, span: expr.span, form })
    }

    fn conditional(&mut self, [condition, then, otherwise]: &'a [Expr; 3], span: Span) -> Checked<Draft> {
        let condition = self.check(condition, Term::BOOL)?;
        let (then, otherwise) = (self.draft(then)?, self.draft(otherwise)?);
        if let (&Sort::Known(first), &Sort::Known(second)) = (&then.sort, &otherwise.sort)
            && first != second
            && !(self.is_pointer(first) && self.is_pointer(second))
        {
            let error = Diagnostic::error("the branches of `? :` have different types")
                .at(then.span, format!("this is {}", self.with_article(first)))
                .at(otherwise.span, format!("this is {}", self.with_article(second)));
            return self.fail(error);
        }
        let sort = self.common(&then, &otherwise)?;
        let operands = vec![self.fixed(condition), (then, Wanted::Same), (otherwise, Wanted::Same)];
        Ok(Draft { sort, span, form: Form::Node(Op::If, operands) })
    }

    /// The sort of two expressions that must have one type.
    fn common(&mut self, left: &Draft, right: &Draft) -> Checked<Sort> {
        let sort = self.join(&left.sort, &right.sort);
        match sort {
            Sort::Known(Term::ANY_POINTER) if self.context == Context::Code => {
                let error = Diagnostic::error("code cannot mix pointers of different types")
                    .at(right.span, format!("this is {}", self.describe(&right.sort)))
                    .also(left.span, format!("this is {}", self.describe(&left.sort)));
                self.fail(error)
            }
            Sort::Known(ty) if ty != Term::ANY_POINTER => {
                let (odd, other) = if self.fits(&left.sort, ty) { (right, left) } else { (left, right) };
                if self.fits(&odd.sort, ty) {
                    return Ok(sort);
                }
                let label = format!("this is {}", self.with_article(ty));
                self.fail(self.mismatch(&odd.sort, ty, odd.span).also(other.span, label))
            }
            _ => Ok(sort),
        }
    }

    fn binary(&mut self, operator: Binary, written: Span, operands: &'a [Expr; 2], span: Span) -> Checked<Draft> {
        use Binary::*;
        let located = match operator {
            Iff | Implies | Or | And | OrElse | AndThen => self.connective(operator, written, operands, span)?,
            Add => self.arithmetic(Op::Add, "+", operands, span)?,
            Subtract => self.arithmetic(Op::Subtract, "-", operands, span)?,
            Multiply => self.arithmetic(Op::Multiply, "*", operands, span)?,
            Divide => self.arithmetic(Op::Divide, "/", operands, span)?,
            Remainder => self.arithmetic(Op::Remainder, "%", operands, span)?,
            Union => return self.combination(Op::Union, Op::SetType, "union", operands, span),
            Inter => return self.combination(Op::Inter, Op::SetType, "inter", operands, span),
            Minus => return self.combination(Op::Minus, Op::SetType, "\\", operands, span),
            Override => return self.combination(Op::Override, Op::MapType, "++", operands, span),
            Concat => return self.combination(Op::Concat, Op::SeqType, "^", operands, span),
            Equal | NotEqual => {
                let (left, right) = (self.draft(&operands[0])?, self.draft(&operands[1])?);
                self.relation(Op::Equal, left, right, span)?
            }
            Subset => {
                let (left, right) = self.two_collections(Op::SetType, "subset", operands)?;
                self.relation(Op::Subset, left, right, span)?
            }
            In | NotIn => self.membership(operands, span)?,
        };
        let negated = matches!(operator, NotEqual | NotIn);
        let located = if negated { self.apply(Op::Not, vec![located], span)? } else { located };
        Ok(self.done(located))
    }

    fn connective(&mut self, operator: Binary, written: Span, operands: &'a [Expr; 2], span: Span) -> Checked<Located> {
        let (op, formula) = match operator {
            Binary::Iff => (Op::Equal, Some(("`<==>`", "compare the two sides with `==`"))),
            Binary::Implies => (Op::Implies, Some(("`==>`", "write `!a || b`"))),
            Binary::Or => (Op::Or, Some(("`or`", "write `||`, which evaluates its left side first"))),
            Binary::And => (Op::And, Some(("`and`", "write `&&`, which evaluates its left side first"))),
            _ => (Op::If, None),
        };
        if let Some((what, help)) = formula {
            self.only_in_formulas(what, written, Some(help))?;
        }
        let parts = self.each(operands, |checker, operand| checker.check(operand, Term::BOOL))?;
        let (left, right) = (parts[0].term, parts[1].term);
        let term = match operator {
            Binary::AndThen => self.make(op, &[left, right, Term::FALSE], span)?,
            Binary::OrElse => self.make(op, &[left, Term::TRUE, right], span)?,
            _ => self.make(op, &[left, right], span)?,
        };
        Ok(Located { term, span, parts })
    }

    /// An operand of the operator `user`, which works on integers.
    fn integer(&mut self, expr: &'a Expr, user: &str) -> Checked<Located> {
        let draft = self.draft(expr)?;
        if self.fits(&draft.sort, Term::INT) {
            return self.finish(draft, Term::INT);
        }
        let mut error = self.mismatch(&draft.sort, Term::INT, expr.span);
        if matches!(draft.sort, Sort::Known(ty) if self.is_pointer(ty)) {
            error = error.note("pointers have no arithmetic and no order");
        }
        self.fail(error.maybe_help(self.other_collection(user, &draft.sort)))
    }

    fn arithmetic(&mut self, op: Op, user: &str, [left, right]: &'a [Expr; 2], span: Span) -> Checked<Located> {
        let parts = vec![self.integer(left, user)?, self.integer(right, user)?];
        self.apply(op, parts, span)
    }

    fn two_collections(&mut self, kind: Op, user: &str, [left, right]: &'a [Expr; 2]) -> Checked<(Draft, Draft)> {
        let (mut left, mut right) = (self.draft(left)?, self.draft(right)?);
        self.collection(&mut left, kind, user)?;
        self.collection(&mut right, kind, user)?;
        Ok((left, right))
    }

    /// Two collections of one type, made into a third.
    fn combination(&mut self, op: Op, kind: Op, user: &str, operands: &'a [Expr; 2], span: Span) -> Checked<Draft> {
        let (left, right) = self.two_collections(kind, user, operands)?;
        self.not_in_code(&format!("`{user}`"), span)?;
        let sort = self.common(&left, &right)?;
        Ok(Draft { sort, span, form: Form::Node(op, vec![(left, Wanted::Same), (right, Wanted::Same)]) })
    }

    fn relation(&mut self, op: Op, left: Draft, right: Draft, span: Span) -> Checked<Located> {
        let ty = match self.common(&left, &right)? {
            // Code has no `Ptr`, and any type will do to compare `nil` with itself.
            Sort::Pointer if self.context == Context::Code => self.make(Op::PointerType, &[Term::INT], span)?,
            sort => self.settle(&sort, span)?,
        };
        let parts = vec![self.finish(left, ty)?, self.finish(right, ty)?];
        self.apply(op, parts, span)
    }

    fn membership(&mut self, [element, set]: &'a [Expr; 2], span: Span) -> Checked<Located> {
        let (element, mut set) = (self.draft(element)?, self.draft(set)?);
        let (member, _) = self.collection(&mut set, Op::SetType, "in")?;
        let ty = self.key_type(&set, &member, &element)?;
        let set_type = self.make(Op::SetType, &[ty], span)?;
        let parts = vec![self.finish(element, ty)?, self.finish(set, set_type)?];
        self.apply(Op::In, parts, span)
    }

    /// The type at which `key` is looked for in `collection`, whose own keys have the sort `keys`.
    pub(super) fn key_type(&mut self, collection: &Draft, keys: &Sort, key: &Draft) -> Checked<Term> {
        let sort = if matches!(collection.sort, Sort::Known(_)) { keys.clone() } else { self.join(keys, &key.sort) };
        self.settle(&sort, key.span)
    }

    fn order(&mut self, first: &'a Expr, rest: &'a [(Order, Expr)], span: Span) -> Checked<Located> {
        let mut left = self.integer(first, "<")?;
        let mut chain: Option<Located> = None;
        for (position, (order, operand)) in rest.iter().enumerate() {
            let right = self.integer(operand, "<")?;
            let op = if matches!(order, Order::Less | Order::Greater) { Op::Less } else { Op::AtMost };
            let flipped = matches!(order, Order::Greater | Order::AtLeast);
            let operands = if flipped { [right.term, left.term] } else { [left.term, right.term] };
            // The ends of the chain take in the parentheses of its outer operands.
            let start = if position == 0 { span.start } else { left.span.start };
            let end = if position + 1 == rest.len() { span.end } else { right.span.end };
            // An operand's own parts are listed once, or chains within chains would double them at each level.
            let next = atom(right.term, right.span);
            let term = self.make(op, &operands, span)?;
            let link = Located { term, span: Span { start, end, ..span }, parts: vec![left, right] };
            chain = Some(match chain {
                None => link,
                Some(before) => {
                    let term = self.make(Op::If, &[before.term, link.term, Term::FALSE], span)?;
                    Located { term, span: Span { end, ..span }, parts: vec![before, link] }
                }
            });
            left = next;
        }
        Ok(chain.unwrap_or(left))
    }

    fn quantified(&mut self, universal: bool, bindings: &'a [Binding], body: &'a Expr, span: Span) -> Checked<Located> {
        self.only_in_formulas("a quantifier", span, None)?;
        let (variables, body) =
            self.scoped(|checker| Ok((checker.bind(bindings)?, checker.check(body, Term::BOOL)?)))?;
        let mut formula = body;
        for (name, ty) in variables.into_iter().rev() {
            // A variable's part is its type, at its name.
            let variable = atom(ty, name.span);
            formula = if universal {
                self.apply(Op::Forall, vec![variable, formula], span)?
            } else {
                let negated = self.apply(Op::Not, vec![formula], span)?;
                let none = self.apply(Op::Forall, vec![variable, negated], span)?;
                self.apply(Op::Not, vec![none], span)?
            };
        }
        Ok(formula)
    }
}
