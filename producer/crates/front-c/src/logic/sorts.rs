//! The implicit conversions of ACSL, and its bound variables.

use std::rc::Rc;

use scopecert_base::source::Span;
use scopecert_syntax_c::acsl::{Binder, Term};

use super::context::Context;
use crate::error::{Result, unsupported};
use crate::target::expr::{Expr, Op, Variable};
use crate::translator::Translator;
use crate::types::Type;
use crate::value::Value;

/// The variables that some binders become.
pub struct Bound {
    pub variables: Vec<Variable>,
    /// Each is an unbounded integer, so these keep one of a C type in its range.
    pub ranges: Vec<Expr>,
    pub context: Context,
}

impl Translator<'_> {
    pub fn formula(&mut self, term: &Term, context: &Context) -> Result<Expr> {
        let value = self.term(term, context)?;
        Ok(value.test().ok_or_else(|| self.mismatch(&value.ty, "a truth value", term.span))?.from(term.span))
    }

    pub fn number(&mut self, term: &Term, context: &Context) -> Result<Expr> {
        let value = self.term(term, context)?;
        Ok(self.coerce(value, &Type::Mathematical, term.span)?.scalar())
    }

    /// No conversion changes a number, so one to a C type must be plain from the bounds.
    pub fn coerce(&mut self, value: Value, to: &Type, span: Span) -> Result<Value> {
        if !is_convertible(&value, to) {
            return Err(self.mismatch(&value.ty, &format!("`{}`", self.structs.shown(to)), span));
        }
        let scalar = match to {
            Type::Mathematical | Type::Integer(_) => value.number(),
            Type::Boolean | Type::Bool => value.test(),
            Type::Pointer(_) if value.is_null_constant() => Some(self.zero(to)),
            Type::Set(_) if !matches!(value.ty, Type::Set(_)) => Some(Expr::new(Op::Set, value.scalars.clone())),
            _ => None,
        };
        Ok(Value { ty: to.clone(), scalars: scalar.map_or(value.scalars, |scalar| vec![scalar]) })
    }

    /// Two values in the one type that holds both.
    pub fn unify(&mut self, left: Value, right: Value, span: Span) -> Result<(Value, Value)> {
        let pointer =
            |one: &Value, other: &Value| (one.ty.is_pointer() && other.is_null_constant()).then(|| one.ty.clone());
        let ty = join(&left.ty, &right.ty).or_else(|| pointer(&left, &right)).or_else(|| pointer(&right, &left));
        let ty = ty.unwrap_or(left.ty.clone());
        Ok((self.coerce(left, &ty, span)?, self.coerce(right, &ty, span)?))
    }

    /// A value that is no set stands for the set of just it.
    pub fn as_set(&mut self, value: Value, span: Span) -> Result<Value> {
        match value.ty {
            Type::Set(_) => Ok(value),
            _ => self.collection(Op::Set, vec![value], span),
        }
    }

    /// The set or the list of these elements.
    pub fn collection(&mut self, op: Op, elements: Vec<Value>, span: Span) -> Result<Value> {
        let common = elements.iter().try_fold(Type::Void, |ty, element| join(&ty, &element.ty));
        let Some(ty) = common.filter(|ty| !matches!(ty, Type::Struct(_))) else {
            return Err(unsupported("a collection of structs, or of elements of different types,", span));
        };
        let scalars = elements
            .into_iter()
            .map(|element| Ok(self.coerce(element, &ty, span)?.scalar()))
            .collect::<Result<Vec<_>>>()?;
        let ty = if op == Op::Set { Type::Set(Rc::new(ty)) } else { Type::List(Rc::new(ty)) };
        Ok(Value::new(ty, Expr::new(op, scalars)))
    }

    pub fn bind_all<'b>(&mut self, binders: impl IntoIterator<Item = &'b Binder>, context: &Context) -> Result<Bound> {
        let mut bound = Bound { variables: Vec::new(), ranges: Vec::new(), context: context.clone() };
        for Binder { name, ty } in binders {
            let ty = self.ty(ty)?;
            if let Type::Array(..) = ty {
                return Err(unsupported("an array as a value of the logic", name.span));
            }
            let (variables, value) = self.spread(name, &ty, Self::logical)?;
            for (scalar, ty) in value.scalars.iter().zip(self.scalar_types(&ty, name.span)?) {
                bound.ranges.extend(self.range_of(scalar, &ty, name.span)?);
            }
            bound.variables.extend(variables);
            bound.context.bindings.push((name.text.clone(), value));
        }
        Ok(bound)
    }

    /// That the integers in `value` are those of the C type in `ty`, if there is one.
    fn range_of(&mut self, value: &Expr, ty: &Type, span: Span) -> Result<Option<Expr>> {
        let element = match ty {
            Type::Integer(integer) => {
                let [low, high] = [integer.bounds().low, integer.bounds().high].map(Expr::number);
                return Ok(Some(low.is("<=", value.clone()).and(value.clone().is("<=", high))));
            }
            Type::Set(element) | Type::List(element) => element,
            _ => return Ok(None),
        };
        let element_type = self.logical(element);
        let member = self.temporary(element_type, span);
        let name = Expr::name(&member.name);
        let members = if let Type::List(_) = ty { Expr::call("elems", [value.clone()]) } else { value.clone() };
        let range = self.range_of(&name, element, span)?;
        Ok(range.map(|range| name.is("in", members).implies(range).quantified("forall", vec![member])))
    }
}

pub fn is_convertible(value: &Value, to: &Type) -> bool {
    match (value.number(), to) {
        (Some(_), Type::Mathematical | Type::Boolean) => true,
        (Some(number), Type::Bool) => number.bounds.low >= 0 && number.bounds.high <= 1,
        (Some(number), Type::Integer(integer)) => number.bounds.lies_in(integer.bounds()),
        (_, Type::Pointer(_)) if value.is_null_constant() => true,
        (_, Type::Set(element)) if !matches!(value.ty, Type::Set(_)) => is_subtype(&value.ty, element),
        _ => is_subtype(&value.ty, to),
    }
}

/// Whether each value of one type is a value of the other, with nothing to convert.
fn is_subtype(from: &Type, to: &Type) -> bool {
    match (from, to) {
        (Type::Void, _) | (Type::Null, Type::Pointer(_)) | (Type::Bool, Type::Boolean) => true,
        (Type::Integer(_), Type::Mathematical | Type::Integer(_)) => from.bounds().lies_in(to.bounds()),
        (Type::Set(from), Type::Set(to)) | (Type::List(from), Type::List(to)) => is_subtype(from, to),
        _ => from == to,
    }
}

/// The type that holds the values of both. Beside a truth value, an integer stands for one.
fn join(left: &Type, right: &Type) -> Option<Type> {
    use Type::*;
    match (left, right) {
        _ if is_subtype(right, left) => Some(left.clone()),
        _ if is_subtype(left, right) => Some(right.clone()),
        (Boolean, Integer(_) | Mathematical) | (Integer(_) | Mathematical, Boolean) => Some(Boolean),
        (Bool | Integer(_) | Mathematical, Bool | Integer(_) | Mathematical) => Some(Mathematical),
        (Set(left), Set(right)) => join(left, right).map(|element| Set(Rc::new(element))),
        (List(left), List(right)) => join(left, right).map(|element| List(Rc::new(element))),
        (Set(element), other) | (other, Set(element)) => join(element, other).map(|element| Set(Rc::new(element))),
        _ => None,
    }
}
