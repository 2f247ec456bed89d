//! The places that terms name, and their values at a label.

use scopecert_base::source::Span;
use scopecert_syntax_c::acsl::{Term, TermKind};
use scopecert_syntax_c::code::{BinaryOp, Name};

use super::context::{Context, Moment};
use super::region::is_plural;
use crate::error::{Result, invalid, unsupported};
use crate::symbols::Symbol;
use crate::target::bounds::Bounds;
use crate::target::expr::Expr;
use crate::target::memories::{NOW, OLD, at};
use crate::translator::Translator;
use crate::types::{INT, Type};
use crate::value::{ObjectId, Place, Value};

impl Translator<'_> {
    /// A term that is no lvalue gives a place that only holds its value.
    pub fn term_place(&mut self, term: &Term, context: &Context) -> Result<Place> {
        let span = term.span;
        let mut place = match &term.kind {
            TermKind::Dereference(_) | TermKind::Index(..) | TermKind::Member(..) if is_plural(term) => {
                return Err(unsupported("the value of a set of locations", span));
            }
            TermKind::Apply { name, labels, arguments } => match self.variable_place(name, context)? {
                Some(place) if labels.is_empty() && arguments.is_empty() => place,
                _ if name.text.starts_with('\\') => {
                    Place::holding(self.built_in_term(name, labels, arguments, context, span)?)
                }
                _ => Place::holding(self.apply(name, labels, arguments, context, span)?),
            },
            TermKind::Dereference(pointer) => {
                let pointer = self.term(pointer, context)?;
                self.term_pointee(&pointer, Expr::number(0), span)?
            }
            TermKind::Index(base, index) => {
                let (base, index) = (self.term_place(base, context)?, self.number(index, context)?);
                self.term_element(&base, index, context, span)?
            }
            TermKind::Member(record, name) => {
                let record = self.term_place(record, context)?;
                self.member(&record, name)?
            }
            _ => Place::holding(self.term(term, context)?),
        };
        place.memory = place.memory.map(|memory| memory.from(span));
        if let Some([scalar]) = place.scalars.as_deref_mut() {
            scalar.origin = Some(span);
        }
        Ok(place)
    }

    /// What a name stands for, if it is a variable or a constant of C or of the logic.
    fn variable_place(&mut self, name: &Name, context: &Context) -> Result<Option<Place>> {
        if let Some(value) = context.binding(&name.text) {
            return Ok(Some(Place::holding(value.clone())));
        } else if name.text == "\\result" {
            let error = || invalid("`\\result` stands only in an `ensures` of a function that has a result", name.span);
            return context.result.clone().map(Some).ok_or_else(error);
        }
        match self.symbol(&name.text).cloned() {
            Some(Symbol::Object(id)) => self.object_at(id, name, context).map(Some),
            Some(Symbol::Constant(value)) => {
                Ok(Some(Place::holding(Value::new(Type::Integer(INT), Expr::number(value)))))
            }
            Some(Symbol::Spoilt(error)) if !self.units[self.unit].definitions.contains_key(&name.text) => Err(error),
            _ => Ok(None),
        }
    }

    /// A label chooses only a memory in the target. In ACSL it also chooses the values of the locals.
    fn object_at(&mut self, id: ObjectId, name: &Name, context: &Context) -> Result<Place> {
        let object = &self.objects[id];
        let mut place = object.place.clone();
        let memory = context.moment.as_ref().map_or(NOW, |moment| &moment.memory);
        let is_unassigned_parameter =
            object.entry.as_ref().is_some_and(|entry| Some(&entry.scalars) == place.scalars.as_ref());
        if object.is_static || memory == NOW || is_unassigned_parameter {
            return Ok(place);
        }
        let too_early = || invalid(format!("`{}` does not exist yet at this label", name.text), name.span);
        if memory == OLD {
            return object.entry.clone().map(Place::holding).ok_or_else(too_early);
        }
        let label =
            self.frame.labels.get_mut(memory).filter(|label| id.index() < label.objects).ok_or_else(too_early)?;
        for scalar in place.scalars.iter_mut().flatten() {
            let local = scalar.as_name().unwrap_or_default();
            let snapshot = label
                .snapshots
                .entry(local.to_owned())
                .or_insert_with(|| self.frame.names.made_up(&format!("{local}_at{memory}")));
            *scalar = Expr::name(snapshot.clone()).within(scalar.bounds);
        }
        Ok(place)
    }

    /// `pointer[offset]`
    pub fn term_pointee(&mut self, pointer: &Value, offset: Expr, span: Span) -> Result<Place> {
        let target = match &pointer.ty {
            // `\valid(p)` and `assigns *p` need no more of a struct than its name.
            Type::Pointer(target) if matches!(**target, Type::Struct(_)) && offset.as_number() == Some(0) => {
                (**target).clone()
            }
            _ => self.target_of(pointer, span)?,
        };
        let address = self.total_shift(&pointer.scalar(), &target, offset);
        Ok(Place::in_memory(target.clone(), self.readable(&address, &target).dereferenced()))
    }

    /// `base[index]`. An index may be out of bounds, so it counts along the row of the array's first element.
    pub fn term_element(&mut self, base: &Place, index: Expr, context: &Context, span: Span) -> Result<Place> {
        let Type::Array(element, length) = &base.ty else {
            let pointer = self.term_read(base, context, span)?;
            return self.term_pointee(&pointer, index, span);
        };
        let is_in_bounds = index.bounds.lies_in(Bounds::between(0, i128::from(*length) - 1));
        let mut outside = Vec::new();
        if base.scalars.is_some() && !is_in_bounds {
            for ty in self.scalar_types(element, span)? {
                outside.push(self.unspecified(&ty, index.clone(), context));
            }
        }
        let mut place = self.element(base, element, &index, &outside, span)?;
        if !is_in_bounds {
            let first = base.memory.clone().map(|array| array.element(Expr::number(0)).address());
            place.memory = first.map(|first| first.shifted(index).dereferenced());
        }
        Ok(place)
    }

    pub fn term_read(&mut self, place: &Place, context: &Context, span: Span) -> Result<Value> {
        if let Type::Array(element, _) = &place.ty {
            let array =
                place.memory.clone().ok_or_else(|| unsupported("the address of a value that is no variable", span))?;
            return Ok(Value::new(Type::Pointer(element.clone()), array.element(Expr::number(0)).address()));
        }
        if let Some(scalars) = &place.scalars {
            return Ok(Value { ty: place.ty.clone(), scalars: scalars.clone() });
        }
        let memory = self.memory(context, span)?;
        let mut scalars = Vec::new();
        for Place { ty, memory: unit, .. } in self.scalars(place, span)?.into_iter().map(|scalar| scalar.place) {
            scalars.extend(unit.map(|unit| at(&memory, self.logical(&ty), unit.within(ty.bounds()))));
        }
        Ok(Value { ty: place.ty.clone(), scalars })
    }

    pub fn term_address(&mut self, operand: &Term, context: &Context) -> Result<Value> {
        let span = operand.span;
        match &operand.kind {
            TermKind::Dereference(pointer) => self.term(pointer, context),
            TermKind::Index(base, index) => {
                self.term(&Term { kind: TermKind::Binary(BinaryOp::Add, base.clone(), index.clone()), span }, context)
            }
            _ => {
                let place = self.term_place(operand, context)?;
                self.place_address(&place, span)
            }
        }
    }

    pub fn place_address(&mut self, place: &Place, span: Span) -> Result<Value> {
        let memory = place
            .memory
            .clone()
            .ok_or_else(|| unsupported("the address of a value, or of a parameter in its contract,", span))?;
        if let Some(root) = place.root {
            self.note_addressed(root);
        }
        Ok(Value::new(place.ty.clone().pointer(), memory.address()))
    }

    /// The memory in which a term is read.
    pub fn memory(&mut self, context: &Context, span: Span) -> Result<String> {
        let error =
            || invalid("this reads memory in a definition with several labels: say at which, with `\\at`", span);
        Ok(self.use_moment(context.moment.as_ref().ok_or_else(error)?))
    }

    pub fn use_moment(&mut self, moment: &Moment) -> String {
        if let Some(label) = self.frame.labels.get_mut(&moment.memory) {
            label.is_used = true;
        }
        moment.memory.clone()
    }

    pub fn moment(&self, label: &Name, context: &Context) -> Result<Moment> {
        let own = context.labels.iter().find_map(|(name, moment)| (*name == label.text).then(|| moment.clone()));
        let of_body =
            || self.frame.label_names.get(&label.text).filter(|_| context.is_in_body).map(|name| Moment::new(name));
        own.or_else(of_body).ok_or_else(|| match label.text.as_str() {
            "Init" => unsupported("the label `Init`", label.span),
            name => invalid(format!("there is no label `{name}` here"), label.span),
        })
    }
}
