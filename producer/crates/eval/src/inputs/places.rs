//! Reads places: a variable or an object, and then fields and elements.

use scopecert_base::diagnostic::did_you_mean;
use scopecert_ir::{FieldId, Type, TypeId};

use super::cursor::Parsed;
use super::reader::Reader;
use crate::describe::{FOREIGN_KIND, kind_of_object};
use crate::places::{Origin, PlaceId};
use crate::value::Value;
use crate::world::StateId;

/// The `error`, with a suggestion if one of the `known` names is like `name`.
fn with_suggestion<'n>(error: String, name: &str, known: impl IntoIterator<Item = &'n str>) -> String {
    match did_you_mean(name, known) {
        Some(suggestion) => format!("{error}; {suggestion}"),
        None => error,
    }
}

impl Reader<'_, '_> {
    /// A place. If its root is new and has a name that gives no type, such as `ptr#1`, it gets `root_type`.
    pub fn place(&mut self, root_type: Option<TypeId>) -> Parsed<PlaceId> {
        let mut place = self.root(root_type)?;
        if let Some(content) = self.module.content_of_box(self.world.places[place].ty) {
            place = self.world.places.field(place, content);
        }
        loop {
            if self.cursor.eat(".") {
                place = self.field(place)?;
            } else if self.cursor.eat("->") {
                let held = self.world.states[StateId::START].values.get(&place);
                let record = held.and_then(Value::as_place).ok_or("what stands before `->` is not given an object")?;
                place = self.field(record)?;
            } else if self.cursor.eat("[") {
                let has_plus = self.cursor.eat("+");
                let has_sign = has_plus || self.cursor.is_at("-");
                let index = self.cursor.integer()?;
                self.cursor.expect("]")?;
                let starts_a_row =
                    self.world.places[place].origin == Origin::Heap && self.world.places.length(place).is_none();
                let is_step = starts_a_row || (has_sign && self.has_rows);
                let length = self.world.places.length(place).filter(|_| self.module.is_c() && !has_plus);
                place = if length.is_some_and(|length| !(0..length.into()).contains(&index)) {
                    let first = self.element(place, 0)?;
                    self.step(first, index)?
                } else if is_step {
                    self.step(place, index)?
                } else {
                    self.element(place, index)?
                };
            } else {
                return Ok(place);
            }
        }
    }

    /// A variable or an object. One that is new has the type that its name says, or else `ty`.
    pub fn root(&mut self, ty: Option<TypeId>) -> Parsed<PlaceId> {
        // `::x` is the variable `x`, even where a parameter has that name.
        self.cursor.eat("::");
        let name = self.cursor.take_word();
        if name.is_empty() {
            return self.cursor.expected("a variable, or an object such as `Node#1`");
        }
        if let Some(known) = self.names.find(name) {
            return Ok(known);
        }
        let Some((kind, _)) = name.split_once('#') else {
            return self.global(name).or_else(|error| self.new_box(name, name).ok_or(error));
        };
        let needed_type = || ty.ok_or_else(|| format!("nothing points to `{name}`, so it has no type"));
        let root = match (self.type_named(kind), kind) {
            (Some(ty), _) => self.world.places.new_object(ty),
            (None, "ptr" | "array") => self.world.places.new_object(needed_type()?),
            (None, FOREIGN_KIND) => self.world.places.foreign(needed_type()?),
            (None, _) => return self.new_box(kind, name).ok_or_else(|| format!("there is no record `{kind}`")),
        };
        self.names.give(root, name.to_owned());
        Ok(root)
    }

    /// A box with this `name` for a `local` of C that has an address, if there is such a local. The claim's own come first.
    fn new_box(&mut self, local: &str, name: &str) -> Option<PlaceId> {
        let module = self.module;
        let own = self.claim.procedure()?.locals.iter().copied();
        let mut variables = own.chain(module.variables.indices());
        let variable = variables.find(|&variable| module[variable].name == local && module.is_boxed(variable))?;
        let root = self.world.places.new_object(module[module[variable].ty].target()?);
        self.names.give(root, name.to_owned());
        Some(root)
    }

    fn global(&mut self, name: &str) -> Parsed<PlaceId> {
        let globals = &self.module.globals;
        let Some(global) = globals.position(|global| global.name == name) else {
            let known = globals.iter().map(|global| global.name.as_str());
            return Err(with_suggestion(format!("there is no variable `{name}`"), name, known));
        };
        Ok(self.world.places.global(global))
    }

    /// The type of the objects of this `kind`, if they all have one type.
    fn type_named(&self, kind: &str) -> Option<TypeId> {
        let module = self.module;
        let mut named = module
            .types
            .ids()
            .filter(|&ty| matches!(module[ty], Type::Int | Type::Bool | Type::Machine(_) | Type::Record(_)));
        named.find(|&ty| module.content_of_box(ty).is_none() && kind_of_object(module, ty) == kind)
    }

    /// Reads the name of a field of the place `parent`.
    pub fn field(&mut self, parent: PlaceId) -> Parsed<PlaceId> {
        let name = self.cursor.take_word();
        let missing =
            || format!("`{}` has no field `{name}`", self.module.written_type_name(self.world.places[parent].ty));
        let Type::Record(record) = self.world.places.type_of(parent) else { return Err(missing()) };
        let fields = &self.module[record].fields;
        let Some(position) = fields.iter().position(|field| field.name == name) else {
            return Err(with_suggestion(missing(), name, fields.iter().map(|field| field.name.as_str())));
        };
        Ok(self.world.places.field(parent, FieldId { record, position }))
    }

    /// The place so many `steps` on in the row of `place`.
    pub fn step(&mut self, place: PlaceId, steps: i128) -> Parsed<PlaceId> {
        self.world.places.shifted(place, steps).ok_or_else(|| format!("the offset {steps} is too large"))
    }

    pub fn element(&mut self, array: PlaceId, index: i128) -> Parsed<PlaceId> {
        let ty = self.world.places[array].ty;
        let element = self.world.places.element(array, index);
        element.ok_or_else(|| format!("`{}` has no element {index}", self.module.written_type_name(ty)))
    }
}
