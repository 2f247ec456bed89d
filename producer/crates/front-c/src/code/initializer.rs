//! Initializers (C11 6.7.9), with designators and with braces left out.

use std::collections::BTreeMap;
use std::rc::Rc;

use scopecert_base::source::Span;
use scopecert_syntax_c::code::{self, Declarator, Designator, ExprKind, Initializer, Rank, TypeKind};

use crate::error::{Error, Result, invalid, unsupported};
use crate::target::expr::Expr;
use crate::translator::Translator;
use crate::types::{CHAR, Type};
use crate::value::Value;

/// The length that an array has until its initializer has been counted.
const UNCOUNTED: u64 = 1 << 32;

#[derive(Default)]
pub struct Initial {
    /// The scalars that are given, by their position in the object. The rest are 0.
    pub scalars: BTreeMap<u64, Expr>,
}

/// A part of the object that is being initialized.
#[derive(Clone)]
struct Part {
    ty: Type,
    /// The position of its first scalar.
    start: u64,
}

/// An array or a struct that is being filled, and its next member.
struct Cursor {
    whole: Part,
    next: u64,
}

impl Translator<'_> {
    /// The type of a variable. An array with no length has that of its initializer.
    pub fn declared_type(&mut self, declarator: &Declarator) -> Result<Type> {
        let (TypeKind::Array { element, length: None }, Some(initializer)) =
            (&declarator.ty.kind, &declarator.initializer)
        else {
            return self.ty(&declarator.ty);
        };
        let element = Rc::new(self.ty(element)?);
        let uncounted = Type::Array(element.clone(), UNCOUNTED);
        let (_, initial) = self.capture(|translator| translator.initial(&uncounted, initializer))?;
        let each = self.structs.layout(&element, declarator.ty.span)?.scalars;
        let last = initial
            .scalars
            .keys()
            .next_back()
            .ok_or_else(|| invalid("this array has no element", declarator.name.span))?;
        Ok(Type::Array(element, last / each + 1))
    }

    pub fn initial(&mut self, ty: &Type, initializer: &Initializer) -> Result<Initial> {
        let mut initial = Initial::default();
        let whole = Part { ty: ty.clone(), start: 0 };
        match initializer {
            Initializer::List(items, span) => self.fill_from_list(&mut initial, whole, items, *span)?,
            Initializer::Single(expr) => match string_for(ty, expr) {
                Some(bytes) => self.fill_from_string(&mut initial, &whole, bytes, expr.span)?,
                None => {
                    let value = self.value_as(expr, ty)?;
                    give(&mut initial, 0, value.scalars, expr.span)?;
                }
            },
        }
        Ok(initial)
    }

    /// The whole value that an initializer gives.
    pub fn initial_value(&mut self, ty: &Type, initializer: &Initializer, span: Span) -> Result<Value> {
        let mut initial = self.initial(ty, initializer)?;
        let positions = (0..).zip(self.scalar_types(ty, span)?);
        let scalars =
            positions.map(|(position, ty)| initial.scalars.remove(&position).unwrap_or_else(|| self.zero(&ty)));
        Ok(Value { ty: ty.clone(), scalars: scalars.collect() })
    }

    fn fill_from_list(
        &mut self,
        initial: &mut Initial,
        whole: Part,
        items: &[(Vec<Designator>, Initializer)],
        span: Span,
    ) -> Result<()> {
        if let [(designators, Initializer::Single(expr))] = items
            && let Some(bytes) = string_for(&whole.ty, expr).filter(|_| designators.is_empty())
        {
            return self.fill_from_string(initial, &whole, bytes, span);
        }
        // Braces give all of a part its value, so that it counts for the length of an array even if they are empty.
        let first = self.first_scalar_type(&whole.ty, span)?;
        let end = whole.start.saturating_add(self.scalar_count(&whole.ty, span)?);
        if initial.scalars.range(whole.start..end).next().is_some() {
            return Err(overrides(span));
        }
        let position = whole.start;
        let mut cursors = vec![Cursor { whole, next: 0 }];
        let start = self.mark();
        for (designators, item) in items {
            self.designate(&mut cursors, designators, span)?;
            let part = self.next_part(&mut cursors, span)?;
            let middle = self.mark();
            match item {
                Initializer::List(items, span) => self.fill_from_list(initial, part, items, *span)?,
                Initializer::Single(expr) => self.fill_from_expression(initial, &mut cursors, part, expr)?,
            }
            self.unsequenced(start, middle, span)?;
        }
        if items.is_empty() {
            initial.scalars.insert(position, self.zero(&first));
        }
        Ok(())
    }

    /// An expression that does not fit `part` as a whole starts its first member, as if in braces.
    fn fill_from_expression(
        &mut self,
        initial: &mut Initial,
        cursors: &mut Vec<Cursor>,
        mut part: Part,
        expr: &code::Expr,
    ) -> Result<()> {
        // A string may turn out to be no value at all, and a block from `malloc` needs the type of its pointer.
        let needs_type = match &expr.kind {
            ExprKind::Call(name, _) => self.symbol(&name.text).is_none(),
            kind => matches!(kind, ExprKind::String(_)),
        };
        let value = if needs_type { None } else { Some(self.value(expr)?) };
        while matches!(part.ty, Type::Array(..) | Type::Struct(_))
            && value.as_ref().is_none_or(|value| value.ty != part.ty)
        {
            if let Some(bytes) = string_for(&part.ty, expr) {
                return self.fill_from_string(initial, &part, bytes, expr.span);
            }
            cursors.push(Cursor { whole: part, next: 0 });
            part = self.next_part(cursors, expr.span)?;
        }
        let value = match value {
            Some(value) => self.convert(value, &part.ty, expr.span)?,
            None => self.value_as(expr, &part.ty)?,
        };
        give(initial, part.start, value.scalars, expr.span)
    }

    fn fill_from_string(&mut self, initial: &mut Initial, part: &Part, bytes: &[u8], span: Span) -> Result<()> {
        let Type::Array(element, length) = &part.ty else { return Ok(()) };
        if bytes.len() as u64 > *length {
            return Err(invalid("this string is too long for its array", span));
        }
        let value =
            |&byte: &u8| Expr::number(if **element == Type::Integer(CHAR) { (byte as i8).into() } else { byte.into() });
        give(initial, part.start, bytes.iter().chain(&[0]).take(*length as usize).map(value).collect(), span)
    }

    /// Moves the cursors to the member that the designators name.
    fn designate(&mut self, cursors: &mut Vec<Cursor>, designators: &[Designator], span: Span) -> Result<()> {
        for (position, designator) in designators.iter().enumerate() {
            if position == 0 {
                cursors.truncate(1);
            } else {
                let whole = self.next_part(cursors, span)?;
                cursors.push(Cursor { whole, next: 0 });
            }
            let last = cursors.len() - 1;
            cursors[last].next = match (designator, cursors[last].whole.ty.clone()) {
                (Designator::Index(index), Type::Array(_, length)) => u64::try_from(self.integer_constant(index)?)
                    .ok()
                    .filter(|&index| index < length)
                    .ok_or_else(|| invalid("this index is outside the array", index.span))?,
                (Designator::Field(name), Type::Struct(id)) => {
                    let position =
                        self.structs.fields(id, span)?.list.iter().position(|(field, _)| field.text == name.text);
                    position.ok_or_else(|| invalid(format!("there is no field `{}`", name.text), name.span))? as u64
                }
                _ => return Err(invalid("a designator does not suit the type", span)),
            };
        }
        Ok(())
    }

    /// The member at the innermost cursor that has one left. That cursor moves on.
    fn next_part(&self, cursors: &mut Vec<Cursor>, span: Span) -> Result<Part> {
        while let Some(cursor) = cursors.last_mut() {
            if let Some(part) = self.member_part(&cursor.whole, cursor.next, span)? {
                cursor.next += 1;
                return Ok(part);
            }
            cursors.pop();
        }
        Err(invalid("this initializer has too many values", span))
    }

    /// A scalar in braces is its own only member.
    fn member_part(&self, whole: &Part, position: u64, span: Span) -> Result<Option<Part>> {
        let (ty, before) = match &whole.ty {
            Type::Array(element, length) if position < *length => {
                ((**element).clone(), position.saturating_mul(self.scalar_count(element, span)?))
            }
            Type::Struct(id) => {
                let fields = self.structs.fields(*id, span)?;
                let Some((_, ty)) = fields.list.get(position as usize) else { return Ok(None) };
                let earlier = fields.list[..position as usize].iter().map(|(_, ty)| self.scalar_count(ty, span));
                (ty.clone(), earlier.sum::<Result<u64>>()?)
            }
            scalar if position == 0 => (scalar.clone(), 0),
            _ => return Ok(None),
        };
        Ok(Some(Part { ty, start: whole.start + before }))
    }

    fn scalar_count(&self, ty: &Type, span: Span) -> Result<u64> {
        Ok(self.structs.layout(ty, span)?.scalars)
    }

    /// The type of the first scalar.
    fn first_scalar_type(&self, ty: &Type, span: Span) -> Result<Type> {
        let mut part = Part { ty: ty.clone(), start: 0 };
        while let (Type::Array(..) | Type::Struct(_), Some(first)) = (&part.ty, self.member_part(&part, 0, span)?) {
            part = first;
        }
        Ok(part.ty)
    }
}

/// The bytes of `expr`, if it is a string and `ty` an array of characters.
fn string_for<'e>(ty: &Type, expr: &'e code::Expr) -> Option<&'e [u8]> {
    let (Type::Array(element, _), ExprKind::String(bytes)) = (ty, &expr.kind) else { return None };
    matches!(**element, Type::Integer(integer) if integer.rank == Rank::Char).then_some(bytes)
}

fn give(initial: &mut Initial, start: u64, scalars: Vec<Expr>, span: Span) -> Result<()> {
    for (position, scalar) in (start..).zip(scalars) {
        if initial.scalars.insert(position, scalar).is_some() {
            return Err(overrides(span));
        }
    }
    Ok(())
}

/// Whether the earlier one is still evaluated is unspecified.
fn overrides(span: Span) -> Error {
    unsupported("an initializer that overrides an earlier one", span)
}
