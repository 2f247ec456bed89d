//! How the types and the objects of C are represented in the language of procedures.

use scopecert_base::source::Span;
use scopecert_syntax_c::code::Name;

use crate::access::Location;
use crate::builtins::{self, Builtin, Shape};
use crate::error::{Result, invalid, unsupported};
use crate::symbols::variable;
use crate::target::expr::{Expr, Variable};
use crate::target::item::Item;
use crate::target::names::spelt;
use crate::translator::Translator;
use crate::types::Type;
use crate::value::{Place, Value};

/// A struct or a constant table is copied scalar by scalar, and may have at most this many.
pub const MOST_SCALARS: u64 = 1024;

/// One integer or pointer in an object.
pub struct Scalar {
    /// The way to it, such as `.cells[2]`.
    pub path: String,
    pub place: Place,
}

impl Translator<'_> {
    /// The type of a place that holds a `ty`.
    pub fn stored(&mut self, ty: &Type) -> String {
        match ty {
            Type::Bool | Type::Boolean => "bool".into(),
            Type::Integer(integer) => integer.machine(),
            Type::Mathematical => "int".into(),
            Type::Pointer(target) => format!("ptr<{}>", self.stored(target)),
            Type::Null => self.stored(&Type::Void.pointer()),
            Type::Array(element, length) => format!("array<{}, {length}>", self.stored(element)),
            Type::Struct(id) => self.structs.0[*id].name.clone(),
            Type::Set(element) => format!("set<{}>", self.logical(element)),
            Type::List(element) => format!("seq<{}>", self.logical(element)),
            Type::Void => self.define("_Void".into(), |name| format!("record {name} {{ opaque: int }}")),
        }
    }

    /// The type of a value of `ty`, in which every integer is unbounded.
    pub fn logical(&mut self, ty: &Type) -> String {
        if let Type::Integer(_) | Type::Void = ty { "int".into() } else { self.stored(ty) }
    }

    /// Adds a built-in definition unless it is there, and returns its name.
    pub fn define(&mut self, name: String, text: impl FnOnce(&str) -> String) -> String {
        self.built_in.entry(name.clone()).or_insert_with(|| text(&name));
        name
    }

    /// The record whose one field `it` has this type. A field is never freeable, and no row leads from it to another
    /// object, which is just how a local of C behaves.
    pub fn boxed(&mut self, ty: &Type) -> String {
        let inner = self.stored(ty);
        self.define(format!("_Box_{}", spelt(&inner)), |name| format!("record {name} {{ it: {inner} }}"))
    }

    /// The name of a built-in procedure for objects of this type.
    pub fn built_in_procedure(&mut self, builtin: Builtin, ty: &Type, span: Span) -> Result<String> {
        self.structs.layout(ty, span)?;
        let shape = self.shape(ty, span, &mut 0)?;
        Ok(builtins::define(builtin, &shape, &mut self.built_in))
    }

    fn shape(&mut self, ty: &Type, span: Span, count: &mut u64) -> Result<Shape> {
        *count += 1;
        if *count > MOST_SCALARS {
            return Err(unsupported(format!("an object with more than {MOST_SCALARS} fields"), span));
        }
        Ok(match ty {
            Type::Array(element, length) => Shape::Array(Box::new(self.shape(element, span, count)?), *length),
            Type::Struct(id) => {
                let mut fields = Vec::new();
                for (name, field) in &self.structs.fields(*id, span)?.list {
                    fields.push((name.text.clone(), self.shape(field, span, count)?));
                }
                Shape::Record(self.stored(ty), fields)
            }
            _ => Shape::Unit(self.stored(ty)),
        })
    }

    /// A record for each struct. One that is incomplete or outside the subset has no field that C can reach.
    pub fn records(&mut self) -> Vec<Item> {
        let mut records = Vec::new();
        for id in self.structs.0.indices() {
            let written = self.structs.0[id].written.clone();
            let head = variable(self.structs.0[id].name.clone(), String::new(), &written);
            let fields = match self.structs.fields(id, written.span) {
                Ok(fields) => {
                    fields.list.iter().map(|(name, ty)| variable(name.text.clone(), self.stored(ty), name)).collect()
                }
                Err(_) => vec![variable("opaque".into(), "int".into(), &Name { text: "opaque".into(), ..written })],
            };
            records.push(Item::Record { head, fields });
        }
        records
    }

    /// The value that a static object starts with.
    pub fn zero(&mut self, scalar: &Type) -> Expr {
        match scalar {
            Type::Bool => Expr::truth(false),
            Type::Pointer(_) => Expr::typed("nil", self.stored(scalar)),
            _ => Expr::number(0),
        }
    }

    /// `place.name`
    pub fn member(&self, place: &Place, name: &Name) -> Result<Place> {
        let shown = self.structs.shown(&place.ty);
        let Type::Struct(id) = place.ty else { return Err(invalid(format!("`{shown}` has no fields"), name.span)) };
        let mut start = 0;
        for (position, (field, ty)) in self.structs.fields(id, name.span)?.list.iter().enumerate() {
            let count = self.structs.layout(ty, name.span)?.scalars as usize;
            if field.text == name.text {
                let memory = place.memory.clone().map(|record| record.field(&name.text));
                let scalars = place.scalars.as_ref().map(|scalars| scalars[start..start + count].to_vec());
                return Ok(Place { ty: ty.clone(), memory, scalars, root: place.root, field: Some((id, position)) });
            }
            start += count;
        }
        Err(invalid(format!("`{shown}` has no field `{}`", name.text), name.span))
    }

    /// `array[index]`, whose elements have the type `element`. Where the scalars are at hand, the index chooses among
    /// them, and one that is out of bounds gives the scalars `outside`, or with none is undefined.
    pub fn element(
        &mut self,
        array: &Place,
        element: &Type,
        index: &Expr,
        outside: &[Expr],
        span: Span,
    ) -> Result<Place> {
        let memory = array.memory.clone().map(|array| array.element(index.clone()));
        let mut place = Place { ty: element.clone(), memory, scalars: None, root: array.root, field: array.field };
        let Some(all) = &array.scalars else { return Ok(place) };
        let types = self.scalar_types(element, span)?;
        let length = (all.len() / types.len()) as i128;
        let mut scalars = Vec::new();
        for (position, ty) in types.iter().enumerate() {
            let column: Vec<&Expr> = all.iter().skip(position).step_by(types.len()).collect();
            let mut tests = Vec::new();
            tests.extend((index.bounds.low < 0).then(|| Expr::number(0).is("<=", index.clone())));
            tests.extend((index.bounds.high >= length).then(|| index.clone().is("<", Expr::number(length))));
            let chosen = choose(&column, 0, index);
            let bounds = chosen.bounds;
            scalars.push(match outside.get(position) {
                Some(outside) => Expr::all(tests).select(chosen, outside.clone()),
                None => Expr::all(tests).select(chosen, Expr::typed("undefined", self.logical(ty))).within(bounds),
            });
        }
        place.scalars = Some(scalars);
        Ok(place)
    }

    /// The integers and pointers of an object, in the order of memory.
    pub fn scalars(&self, place: &Place, span: Span) -> Result<Vec<Scalar>> {
        let count = self.structs.layout(&place.ty, span)?.scalars;
        if count > MOST_SCALARS {
            return Err(unsupported(format!("a value of more than {MOST_SCALARS} integers and pointers"), span));
        }
        (0..count).map(|position| self.scalar_at(place, position, span)).collect()
    }

    /// The one of those that has this position.
    pub fn scalar_at(&self, whole: &Place, position: u64, span: Span) -> Result<Scalar> {
        let scalars = whole.scalars.as_ref().map(|scalars| vec![scalars[position as usize].clone()]);
        let mut place = Place { scalars: None, ..whole.clone() };
        let mut path = String::new();
        let mut rest = position;
        loop {
            match place.ty.clone() {
                Type::Array(element, _) => {
                    let each = self.structs.layout(&element, span)?.scalars;
                    path.push_str(&format!("[{}]", rest / each));
                    place.memory = place.memory.map(|array| array.element(Expr::number((rest / each).into())));
                    place.ty = (*element).clone();
                    rest %= each;
                }
                Type::Struct(id) => {
                    for (name, ty) in &self.structs.fields(id, span)?.list {
                        let count = self.structs.layout(ty, span)?.scalars;
                        if rest < count {
                            path.push_str(&format!(".{}", name.text));
                            place = self.member(&place, name)?;
                            break;
                        }
                        rest -= count;
                    }
                }
                _ => return Ok(Scalar { path, place: Place { scalars, ..place } }),
            }
        }
    }

    fn scalars_of_type(&self, ty: &Type, span: Span) -> Result<Vec<Scalar>> {
        if let Type::Mathematical | Type::Boolean | Type::Set(_) | Type::List(_) = ty {
            return Ok(vec![Scalar { path: String::new(), place: Place::in_memory(ty.clone(), Expr::name("")) }]);
        }
        self.scalars(&Place { ty: ty.clone(), memory: None, scalars: None, root: None, field: None }, span)
    }

    pub fn scalar_types(&self, ty: &Type, span: Span) -> Result<Vec<Type>> {
        Ok(self.scalars_of_type(ty, span)?.into_iter().map(|scalar| scalar.place.ty).collect())
    }

    /// A new variable for each scalar of a `ty` that the C calls `written`, and the value that they make up. `spell` is
    /// [`Self::stored`] or [`Self::logical`].
    pub fn spread(
        &mut self,
        written: &Name,
        ty: &Type,
        spell: fn(&mut Self, &Type) -> String,
    ) -> Result<(Vec<Variable>, Value)> {
        let mut variables = Vec::new();
        let mut scalars = Vec::new();
        for Scalar { path, place } in self.scalars_of_type(ty, written.span)? {
            let written = Name { text: format!("{}{path}", written.text), span: written.span };
            let name = self.frame.names.for_user(&written.text);
            scalars.push(Expr::name(&name).within(place.ty.bounds()));
            variables.push(variable(name, spell(self, &place.ty), &written));
        }
        Ok((variables, Value { ty: ty.clone(), scalars }))
    }

    /// The locations that make up a place. All the elements of an array are one.
    pub fn locations(&self, place: &Place, span: Span, locations: &mut Vec<Location>) -> Result<()> {
        if let Some(scalars) = &place.scalars {
            locations.extend(scalars.iter().filter_map(|scalar| Some(Location::Local(scalar.as_name()?.to_owned()))));
            return Ok(());
        }
        match &place.ty {
            // Structs within structs can have exponentially many fields.
            _ if locations.len() as u64 > MOST_SCALARS => locations.push(Location::AllMemory),
            Type::Array(element, _) => {
                self.locations(&Place { ty: (**element).clone(), ..place.clone() }, span, locations)?
            }
            Type::Struct(id) if self.structs.0[*id].definition.is_none() => locations.push(Location::AllMemory),
            Type::Struct(id) => {
                for (name, _) in &self.structs.fields(*id, span)?.list {
                    self.locations(&self.member(place, name)?, span, locations)?;
                }
            }
            ty => locations.push(Location::Memory { ty: ty.clone(), root: place.root, field: place.field }),
        }
        Ok(())
    }
}

/// `values[index - first]`, by bisection.
fn choose(values: &[&Expr], first: i128, index: &Expr) -> Expr {
    if let [only] = values {
        return (*only).clone();
    }
    let (left, right) = values.split_at(values.len() / 2);
    let middle = first + left.len() as i128;
    index.clone().is("<", Expr::number(middle)).select(choose(left, first, index), choose(right, middle, index))
}
