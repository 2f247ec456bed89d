//! Terms and predicates, one case for each form.

use scopecert_base::source::Span;
use scopecert_syntax_c::acsl::{Binder, Connective, Term, TermKind};
use scopecert_syntax_c::code::{BinaryOp, Relation, UnaryOp};

use super::context::Context;
use super::region::is_plural;
use crate::arithmetic::{complement, symbol, wrapped};
use crate::error::{Result, invalid, refused, unsupported};
use crate::target::expr::{Expr, Op};
use crate::translator::Translator;
use crate::types::Type;
use crate::value::Value;

/// The nodes that one term may come to. Each `\let` and each expanded definition can double them.
const LARGEST_TERM: usize = 100_000;
/// The terms that one contract, body or definition may come to. An expansion takes time even if little comes of it.
const MOST_TERMS: usize = 1_000_000;

impl Translator<'_> {
    pub fn term(&mut self, term: &Term, context: &Context) -> Result<Value> {
        self.frame.terms += 1;
        if self.frame.terms > MOST_TERMS {
            return Err(invalid(
                format!("written out, the annotations of one function have more than {MOST_TERMS} terms"),
                term.span,
            ));
        }
        let mut value = self.unmarked_term(term, context)?;
        self.refuse_huge(value.scalars.iter().map(|scalar| scalar.size).sum(), term.span)?;
        if let [scalar] = &mut value.scalars[..] {
            scalar.origin = Some(term.span);
        }
        Ok(value)
    }

    pub fn refuse_huge(&self, size: usize, span: Span) -> Result<()> {
        if size > LARGEST_TERM {
            return Err(invalid(format!("this term has more than {LARGEST_TERM} parts when it is written out"), span));
        }
        Ok(())
    }

    fn unmarked_term(&mut self, term: &Term, context: &Context) -> Result<Value> {
        let span = term.span;
        match &term.kind {
            TermKind::Range(Some(low), Some(high)) => self.integers(low, high, context),
            TermKind::Range(..) => Err(unsupported("here, a range with an open end", span)),
            TermKind::Comprehension { .. } => {
                Err(unsupported("a comprehension that is no location, and not after `\\in`,", span))
            }
            TermKind::Binary(..) | TermKind::AddressOf(_) if is_plural(term) => self.set_of_pointers(term, context),
            TermKind::Number(value) => Ok(integer(Expr::number(*value))),
            TermKind::Apply { .. } | TermKind::Dereference(_) | TermKind::Index(..) | TermKind::Member(..) => {
                let place = self.term_place(term, context)?;
                self.term_read(&place, context, span)
            }
            TermKind::At(inner, label) => {
                let moment = self.moment(label, context)?;
                self.term_at(inner, &context.at(moment))
            }
            TermKind::Unary(UnaryOp::Not, operand) => Ok(truth(self.formula(operand, context)?.inverted())),
            TermKind::Unary(UnaryOp::Plus, operand) => Ok(integer(self.number(operand, context)?)),
            TermKind::Unary(UnaryOp::Minus, operand) => Ok(integer(self.number(operand, context)?.negated())),
            TermKind::Unary(UnaryOp::Complement, operand) => Ok(integer(complement(self.number(operand, context)?))),
            TermKind::AddressOf(operand) => self.term_address(operand, context),
            TermKind::Binary(op, left, right) => {
                let (left, right) = (self.term(left, context)?, self.term(right, context)?);
                self.binary_term(*op, left, right, context, span)
            }
            TermKind::Chain(first, rest) => self.chain(first, rest, context, span),
            TermKind::In(element, set) => {
                let element = self.term(element, context)?;
                self.membership(element, set, context).map(truth)
            }
            TermKind::Connective(connective, left, right) => {
                self.connective(*connective, left, right, context).map(truth)
            }
            TermKind::Conditional(condition, then, otherwise) => {
                let condition = self.formula(condition, context)?;
                let then = self.supposing(&condition, true, |translator| translator.term(then, context))?;
                let otherwise = self.supposing(&condition, false, |translator| translator.term(otherwise, context))?;
                let (then, otherwise) = self.unify(then, otherwise, span)?;
                let pairs = then.scalars.into_iter().zip(otherwise.scalars);
                Ok(Value {
                    ty: then.ty,
                    scalars: pairs.map(|(then, otherwise)| condition.clone().select(then, otherwise)).collect(),
                })
            }
            TermKind::Cast(ty, operand) => {
                let (ty, value) = (self.ty(ty)?, self.term(operand, context)?);
                self.cast_term(value, ty, span)
            }
            TermKind::SizeOfType(ty) => {
                let ty = self.ty(ty)?;
                self.size_of(&ty, span)
            }
            TermKind::SizeOf(operand) => {
                let ty = self.term_place(operand, context)?.ty;
                self.size_of(&ty, span)
            }
            TermKind::Forall(binders, body) => self.quantifier("forall", Expr::implies, binders, body, context),
            TermKind::Exists(binders, body) => self.quantifier("exists", Expr::and, binders, body, context),
            TermKind::Let { name, value, body } => {
                let mut inner = context.clone();
                inner.bindings.push((name.text.clone(), self.term(value, context)?));
                self.term(body, &inner)
            }
            TermKind::Set(elements) => self.literal(Op::Set, elements, context, span),
            TermKind::List(elements) => self.literal(Op::Seq, elements, context, span),
            TermKind::Unsupported(construct) => Err(refused(construct)),
        }
    }

    /// The operand of `\at` or `\old`. An array would stand for all its elements there, and not for its address.
    pub fn term_at(&mut self, term: &Term, context: &Context) -> Result<Value> {
        let place = self.term_place(term, context)?;
        if let Type::Array(..) = place.ty {
            return Err(unsupported("a whole array at a label", term.span));
        }
        self.term_read(&place, context, term.span)
    }

    fn literal(&mut self, op: Op, elements: &[Term], context: &Context, span: Span) -> Result<Value> {
        let elements = elements.iter().map(|element| self.term(element, context)).collect::<Result<_>>()?;
        self.collection(op, elements, span)
    }

    fn binary_term(&mut self, op: BinaryOp, left: Value, right: Value, context: &Context, span: Span) -> Result<Value> {
        match (op, left.ty.clone(), right.ty.clone()) {
            (BinaryOp::Subtract, Type::Pointer(_), Type::Pointer(_)) => {
                let (left, right) = self.unify(left, right, span)?;
                Ok(integer(self.total_distance(left.scalar(), right.scalar(), context)))
            }
            (BinaryOp::Add | BinaryOp::Subtract, Type::Pointer(_), _) => {
                let offset = self.coerce(right, &Type::Mathematical, span)?.scalar();
                let offset = if op == BinaryOp::Add { offset } else { offset.negated() };
                let target = self.target_of(&left, span)?;
                Ok(Value::new(left.ty.clone(), self.total_shift(&left.scalar(), &target, offset)))
            }
            (BinaryOp::Add, _, Type::Pointer(_)) => self.binary_term(op, right, left, context, span),
            (BinaryOp::BitXor, Type::List(_), _) => self.combine("^", left, right, span),
            _ => {
                let left = self.coerce(left, &Type::Mathematical, span)?.scalar();
                let right = self.coerce(right, &Type::Mathematical, span)?.scalar();
                self.total_operation(op, left, right, context, span).map(integer)
            }
        }
    }

    /// An operator on two sets or two lists.
    pub fn combine(&mut self, symbol: &'static str, left: Value, right: Value, span: Span) -> Result<Value> {
        let (left, right) = self.unify(left, right, span)?;
        Ok(Value::new(left.ty.clone(), Expr::new(Op::Infix(symbol), [left.scalar(), right.scalar()])))
    }

    /// `a < b <= c` is `a < b && b <= c`.
    fn chain(&mut self, first: &Term, rest: &[(Relation, Term)], context: &Context, span: Span) -> Result<Value> {
        let mut left = self.term_place(first, context)?;
        let mut whole = Expr::truth(true);
        for (relation, term) in rest {
            let right = self.supposing(&whole, true, |translator| translator.term_place(term, context))?;
            if let (Type::Array(..), Type::Array(..)) = (&left.ty, &right.ty) {
                return Err(unsupported("a comparison of whole arrays", span));
            }
            let operands = (self.term_read(&left, context, span)?, self.term_read(&right, context, term.span)?);
            whole = whole.and(self.relation(*relation, operands.0, operands.1, context, span)?);
            left = right;
        }
        Ok(truth(whole))
    }

    pub fn relation(
        &mut self,
        relation: Relation,
        left: Value,
        right: Value,
        context: &Context,
        span: Span,
    ) -> Result<Expr> {
        if let Relation::Equal | Relation::NotEqual = relation {
            if left.is_null_constant() && right.ty == Type::Null {
                return Ok(Expr::truth(relation == Relation::Equal));
            }
            let (left, right) = self.unify(left, right, span)?;
            if left.scalars.len() == 1 {
                return Ok(left.scalar().is(symbol(relation), right.scalar()));
            }
            let are_equal =
                Expr::all(left.scalars.into_iter().zip(right.scalars).map(|(left, right)| left.is("==", right)));
            return Ok(if relation == Relation::Equal { are_equal } else { are_equal.inverted() });
        }
        if let (Type::Pointer(_), Type::Pointer(_)) = (&left.ty, &right.ty) {
            let (left, right) = self.unify(left, right, span)?;
            return Ok(self.total_order(relation, left.scalar(), right.scalar(), context));
        }
        let left = self.coerce(left, &Type::Mathematical, span)?.scalar();
        Ok(left.is(symbol(relation), self.coerce(right, &Type::Mathematical, span)?.scalar()))
    }

    fn connective(&mut self, connective: Connective, left: &Term, right: &Term, context: &Context) -> Result<Expr> {
        let left = self.formula(left, context)?;
        let mut right_if = |holds| self.supposing(&left, holds, |translator| translator.formula(right, context));
        Ok(match connective {
            Connective::And => left.clone().and(right_if(true)?),
            Connective::Or => left.clone().or(right_if(false)?),
            Connective::Implies => left.clone().implies(right_if(true)?),
            Connective::Iff => Expr::new(Op::Iff, [left, self.formula(right, context)?]),
            Connective::Xor => Expr::new(Op::Iff, [left, self.formula(right, context)?]).inverted(),
        })
    }

    /// `join` puts the ranges of the variables before the body.
    fn quantifier(
        &mut self,
        quantifier: &'static str,
        join: fn(Expr, Expr) -> Expr,
        binders: &[Binder],
        body: &Term,
        context: &Context,
    ) -> Result<Value> {
        let bound = self.bind_all(binders, context)?;
        let body = self.formula(body, &bound.context)?;
        Ok(truth(join(Expr::all(bound.ranges), body).quantified(quantifier, bound.variables)))
    }

    /// A cast to an integer type of C wraps, even if that is signed.
    fn cast_term(&mut self, value: Value, ty: Type, span: Span) -> Result<Value> {
        match (&ty, value.number(), value.test()) {
            (Type::Integer(integer), Some(number), _) => Ok(Value::new(ty.clone(), wrapped(number, *integer))),
            (Type::Bool | Type::Boolean, _, Some(test)) => Ok(Value::new(ty, test)),
            (Type::Pointer(target), ..) if **target == Type::Void && value.is_null_constant() => Ok(Value::null()),
            _ if value.ty != ty && !value.is_null_constant() && (ty.is_pointer() || value.ty.is_pointer()) => {
                Err(unsupported("a cast to or from a pointer", span))
            }
            _ => self.coerce(value, &ty, span),
        }
    }
}

pub fn integer(number: Expr) -> Value {
    Value::new(Type::Mathematical, number)
}

pub fn truth(formula: Expr) -> Value {
    Value::new(Type::Boolean, formula)
}
