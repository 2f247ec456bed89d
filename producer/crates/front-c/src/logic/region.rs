//! Sets of locations, as `assigns`, `\valid` and `\separated` take them.

use scopecert_base::source::Span;
use scopecert_syntax_c::acsl::{Binder, Term, TermKind};
use scopecert_syntax_c::code::{BinaryOp, Name};

use super::context::Context;
use crate::error::{Result, invalid, unsupported};
use crate::target::expr::{Expr, Op, Variable};
use crate::translator::Translator;
use crate::types::Type;
use crate::value::{Place, Value};

/// The places `place`, for all values of the `variables` that meet the `condition`.
#[derive(Clone)]
pub struct Region {
    pub place: Place,
    pub variables: Vec<Variable>,
    pub condition: Expr,
    pub shape: Shape,
}

/// The same region without variables, which the prover does far better with.
#[derive(Clone)]
pub enum Shape {
    /// What this pointer, which may be null, points to.
    One(Expr),
    Row {
        start: Expr,
        count: Expr,
    },
    /// What the members of a set point to.
    Each(Expr),
    Field(Box<Shape>, String),
    Other,
}

/// Whether a term stands for many pointers or places by its form: it has a range or a set where an operand belongs.
pub fn is_plural(term: &Term) -> bool {
    match &term.kind {
        TermKind::Range(..) | TermKind::Set(_) | TermKind::Comprehension { .. } => true,
        TermKind::Binary(BinaryOp::Add, left, right) | TermKind::Index(left, right) => {
            is_plural(left) || is_plural(right)
        }
        TermKind::AddressOf(inner) | TermKind::Dereference(inner) | TermKind::Member(inner, _) => is_plural(inner),
        _ => false,
    }
}

type Regions<'t> = fn(&mut Translator<'t>, &Term, &Context) -> Result<Vec<Region>>;

impl<'t> Translator<'t> {
    /// The places that an lvalue, or a set of them, names.
    pub fn places(&mut self, term: &Term, context: &Context) -> Result<Vec<Region>> {
        if let Some(regions) = self.collected(term, context, Self::places)? {
            return Ok(regions);
        }
        match &term.kind {
            TermKind::Dereference(pointer) => self.pointees(pointer, context),
            TermKind::Member(record, name) => {
                self.places(record, context)?.into_iter().map(|region| self.field_of(region, name)).collect()
            }
            TermKind::Index(base, index) if is_plural(term) => self.elements(base, index, context),
            TermKind::At(inner, label) => {
                let moment = self.moment(label, context)?;
                self.places(inner, &context.at(moment))
            }
            _ => {
                let place = self.term_place(term, context)?;
                let is_variable = matches!(term.kind, TermKind::Apply { .. } | TermKind::Index(..))
                    && !matches!(place.ty, Type::Set(_));
                if place.memory.is_none() && !is_variable {
                    return Err(invalid("this is not a location", term.span));
                }
                let shape = place.memory.clone().map_or(Shape::Other, |memory| Shape::One(memory.address()));
                Ok(vec![single(place, shape)])
            }
        }
    }

    /// The places that a pointer, or a set of pointers, leads to.
    pub fn pointees(&mut self, term: &Term, context: &Context) -> Result<Vec<Region>> {
        let span = term.span;
        if let Some(regions) = self.collected(term, context, Self::pointees)? {
            return Ok(regions);
        }
        match &term.kind {
            _ if !is_plural(term) => {
                let value = self.term(term, context)?;
                self.pointees_of_value(value, span)
            }
            TermKind::AddressOf(inner) => {
                let regions = self.places(inner, context)?;
                regions.iter().try_for_each(|region| self.place_address(&region.place, span).map(drop))?;
                Ok(regions)
            }
            TermKind::Binary(_, left, right) if matches!(left.kind, TermKind::Range(..)) => {
                self.elements(right, left, context)
            }
            TermKind::Binary(_, left, right) => self.elements(left, right, context),
            TermKind::Range(..) => Err(invalid("expected pointers, but this is a range of integers", span)),
            _ => {
                let mut regions = Vec::new();
                for region in self.places(term, context)? {
                    let place = self.term_element(&region.place, Expr::number(0), context, span)?;
                    regions.push(Region { place, shape: Shape::Other, ..region });
                }
                Ok(regions)
            }
        }
    }

    fn pointees_of_value(&mut self, value: Value, span: Span) -> Result<Vec<Region>> {
        let Type::Set(element) = &value.ty else {
            let value = if value.ty == Type::Null { self.coerce(value, &Type::Bool.pointer(), span)? } else { value };
            return Ok(vec![single(self.term_pointee(&value, Expr::number(0), span)?, Shape::One(value.scalar()))]);
        };
        let ty = self.logical(element);
        let member = self.temporary(ty, span);
        let pointer = Value::new((**element).clone(), Expr::name(&member.name));
        let place = self.term_pointee(&pointer, Expr::number(0), span)?;
        let condition = pointer.scalar().is("in", value.scalar());
        Ok(vec![Region { place, variables: vec![member], condition, shape: Shape::Each(value.scalar()) }])
    }

    /// The regions of a term that is made of others by a union or a comprehension. `regions` gives those of a part.
    fn collected(&mut self, term: &Term, context: &Context, regions: Regions<'t>) -> Result<Option<Vec<Region>>> {
        let parts = match &term.kind {
            TermKind::Set(parts) => parts,
            TermKind::Apply { name, arguments, .. }
                if ["\\union", "\\empty", "\\nothing"].contains(&name.text.as_str()) =>
            {
                arguments
            }
            TermKind::Comprehension { element, binders, condition } => {
                return self.comprehension(element, binders, condition.as_deref(), context, regions).map(Some);
            }
            _ => return Ok(None),
        };
        Ok(Some(parts.iter().map(|part| regions(self, part, context)).collect::<Result<Vec<_>>>()?.concat()))
    }

    fn comprehension(
        &mut self,
        element: &Term,
        binders: &[Binder],
        condition: Option<&Term>,
        context: &Context,
        regions: Regions<'t>,
    ) -> Result<Vec<Region>> {
        let bound = self.bind_all(binders, context)?;
        let written = condition.map(|condition| self.formula(condition, &bound.context)).transpose()?;
        let condition = Expr::all(bound.ranges.into_iter().chain(written));
        // `{ p->next | node *p; p \in nodes }` is one field of each member of a set.
        let membership = match (&bound.variables[..], &condition.operands[..]) {
            ([variable], [member, set]) if condition.op == Op::Relation("in") => Some((member, set))
                .filter(|_| member.as_name() == Some(&variable.name) && !set.mentions(&variable.name)),
            _ => None,
        };
        let mut regions = regions(self, element, &bound.context)?;
        for region in &mut regions {
            region.shape = membership.map_or(Shape::Other, |(member, set)| for_each(&region.shape, member, set));
            region.variables.splice(..0, bound.variables.clone());
            region.condition = condition.clone().and(region.condition.clone());
        }
        Ok(regions)
    }

    pub fn field_of(&self, region: Region, name: &Name) -> Result<Region> {
        let shape = Shape::Field(Box::new(region.shape), name.text.clone());
        Ok(Region { place: self.member(&region.place, name)?, shape, ..region })
    }

    /// The places `base[index]`, where either may be plural.
    fn elements(&mut self, base: &Term, index: &Term, context: &Context) -> Result<Vec<Region>> {
        let span = index.span;
        let bases = match &base.kind {
            _ if !is_plural(base) => vec![single(self.term_place(base, context)?, Shape::Other)],
            TermKind::Index(..) | TermKind::Member(..) | TermKind::Dereference(_) => self.places(base, context)?,
            _ => return Err(unsupported("an offset from a set of pointers", base.span)),
        };
        let mut regions = Vec::new();
        for base in bases {
            let TermKind::Range(low, high) = &index.kind else {
                let index = self.number(index, context)?;
                regions.push(Region {
                    place: self.term_element(&base.place, index, context, span)?,
                    shape: Shape::Other,
                    ..base
                });
                continue;
            };
            let length = if let Type::Array(_, length) = base.place.ty { Some(i128::from(length)) } else { None };
            let mut end = |written: &Option<Box<Term>>, of_array: Option<i128>| match written {
                Some(written) => self.number(written, context),
                None => of_array
                    .map(Expr::number)
                    .ok_or_else(|| unsupported("a range with an open end, unless of an array,", span)),
            };
            let (low, high) = (end(low, length.map(|_| 0))?, end(high, length.map(|length| length - 1))?);
            regions.push(self.row(base, low, high, context, span)?);
        }
        Ok(regions)
    }

    /// The elements from `low` to `high` of each array or pointer in `base`.
    pub fn row(&mut self, mut base: Region, low: Expr, high: Expr, context: &Context, span: Span) -> Result<Region> {
        let shape = if base.variables.is_empty() {
            let pointer = self.term_read(&base.place, context, span)?;
            let target = self.target_of(&pointer, span)?;
            let start = self.total_shift(&pointer.scalar(), &target, low.clone());
            Shape::Row { start, count: high.clone().plus(Expr::number(1)).minus(low.clone()) }
        } else {
            Shape::Other
        };
        let variable = self.temporary("int", span);
        let index = Expr::name(&variable.name);
        base.variables.push(variable);
        let condition = base.condition.and(low.is("<=", index.clone())).and(index.clone().is("<=", high));
        Ok(Region {
            place: self.term_element(&base.place, index, context, span)?,
            variables: base.variables,
            condition,
            shape,
        })
    }

    /// The set of the addresses of a region, if it can be written without variables.
    pub fn addresses(&mut self, region: &Region) -> Option<Expr> {
        match &region.shape {
            Shape::One(pointer) => Some(Expr::new(Op::Set, [pointer.clone()])),
            Shape::Row { start, count } => Some(self.total_span(start, &region.place.ty, count.clone())),
            Shape::Each(set) => Some(set.clone()),
            _ if region.variables.is_empty() => {
                region.place.memory.clone().map(|place| Expr::new(Op::Set, [place.address()]))
            }
            _ => None,
        }
    }

    /// A region as an item of `modifies`. There is none for a variable that is not in memory.
    pub fn modifies_item(&mut self, region: &Region) -> Option<Expr> {
        let place = region.place.memory.clone()?;
        Some(match &region.shape {
            Shape::One(pointer) if pointer.op != Op::If => pointer.clone().dereferenced(),
            _ if region.variables.is_empty() => place,
            Shape::Row { .. } | Shape::Each(_) => self.addresses(region)?,
            Shape::Field(inner, name) if matches!(**inner, Shape::Row { .. } | Shape::Each(_)) => {
                let (record, _) = region.place.field?;
                let place = Place { ty: Type::Struct(record), ..region.place.clone() };
                self.addresses(&Region { place, shape: (**inner).clone(), ..region.clone() })?
                    .dereferenced()
                    .field(name)
            }
            _ => Expr::new(Op::Comprehension(region.variables.clone()), [place, region.condition.clone()]),
        })
    }
}

fn single(place: Place, shape: Shape) -> Region {
    Region { place, variables: Vec::new(), condition: Expr::truth(true), shape }
}

/// The union of `shape` over each `member` of a `set`.
fn for_each(shape: &Shape, member: &Expr, set: &Expr) -> Shape {
    match shape {
        Shape::One(pointer) if pointer == member => Shape::Each(set.clone()),
        Shape::Field(inner, name) => Shape::Field(Box::new(for_each(inner, member, set)), name.clone()),
        _ => Shape::Other,
    }
}
