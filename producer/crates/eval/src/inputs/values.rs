//! Reads the right side of an equation: a value, or the contents of a record or an array.

use scopecert_ir::{Type, TypeId};

use super::cursor::Parsed;
use super::reader::Reader;
use crate::describe::kind_of_object;
use crate::places::{Origin, PlaceId};
use crate::value::Value;
use crate::world::{Progression, StateId};

/// Fails if something had a value already.
pub fn given_once(earlier: Option<Value>) -> Parsed {
    if earlier.is_none() { Ok(()) } else { Err("it is given twice".into()) }
}

impl Reader<'_, '_> {
    /// Reads what a place holds, and puts it into the state that the equation is about.
    pub fn contents(&mut self, place: PlaceId) -> Parsed {
        let ty = self.world.places.type_of(place);
        let may_be_a_row =
            self.world.places[place].origin == Origin::Heap && !matches!(ty, Type::Array { .. } | Type::Pointer(_));
        if may_be_a_row && self.cursor.is_at("[") { self.row_contents(place) } else { self.own_contents(place) }
    }

    /// Reads the contents of each object of the row that `first` starts.
    fn row_contents(&mut self, first: PlaceId) -> Parsed {
        let mut length = 0;
        self.list("[", "]", |reader| {
            let object = reader.step(first, length)?;
            length += 1;
            reader.own_contents(object)
        })?;
        self.listed_rows.insert(first, length);
        Ok(())
    }

    fn own_contents(&mut self, place: PlaceId) -> Parsed {
        match self.world.places.type_of(place) {
            Type::Record(_) => self.record_contents(place),
            Type::Array { .. } => self.array_contents(place),
            _ => {
                let value = self.value(self.world.places[place].ty)?;
                given_once(self.world.states[self.state].values.insert(place, value))
            }
        }
    }

    fn record_contents(&mut self, record: PlaceId) -> Parsed {
        self.list("{", "}", |reader| {
            let field = reader.field(record)?;
            reader.cursor.expect(":")?;
            reader.contents(field)
        })?;
        Ok(())
    }

    fn array_contents(&mut self, array: PlaceId) -> Parsed {
        let mut given = Vec::new();
        self.list("[", "]", |reader| {
            if reader.cursor.eat("...") {
                return reader.continue_progression(array, &given);
            }
            let element = reader.element(array, given.len() as i128)?;
            given.push(element);
            reader.contents(element)
        })?;
        Ok(())
    }

    /// Makes the whole array follow the elements that were `given`. Other inputs may then set any element, even those.
    fn continue_progression(&mut self, array: PlaceId, given: &[PlaceId]) -> Parsed {
        let values = &mut self.world.states[StateId::START].values;
        let numbers: Option<Vec<i128>> = given.iter().map(|unit| values.get(unit)?.as_int()).collect();
        let Some(progression) = numbers.and_then(|numbers| progression_through(&numbers)) else {
            return Err("`...` must follow integers with equal steps, as in `[1, 3, ...]`".into());
        };
        for unit in given {
            values.remove(unit);
        }
        self.world.progressions.push((array, progression));
        Ok(())
    }

    pub fn value(&mut self, ty: TypeId) -> Parsed<Value> {
        match self.module[ty] {
            Type::Int => self.cursor.integer().map(Value::Int),
            Type::Machine(machine) => match self.cursor.integer()? {
                number if machine.range().contains(&number) => Ok(Value::Int(number)),
                number => Err(format!("{number} does not fit `{}`", self.module.written_type_name(ty))),
            },
            Type::Memory => Err("a memory is given by where it differs from the start, as in `m@x = 1`".into()),
            Type::Bool => self.boolean().map(Value::Bool),
            Type::Set(element) => self.list("{", "}", |reader| reader.value(element)).map(Value::set),
            Type::Seq(element) => self.list("[", "]", |reader| reader.value(element)).map(|all| Value::Seq(all.into())),
            Type::Map { key, value } => self.list("{", "}", |reader| reader.entry(key, value)).map(Value::map),
            pointer => self.pointer(pointer.target()),
        }
    }

    fn boolean(&mut self) -> Parsed<bool> {
        let is_c = self.module.is_c();
        if self.cursor.eat("true") || (is_c && self.cursor.eat("1")) {
            Ok(true)
        } else if self.cursor.eat("false") || (is_c && self.cursor.eat("0")) {
            Ok(false)
        } else {
            self.cursor.expected("`true` or `false`")
        }
    }

    fn entry(&mut self, key_type: TypeId, value_type: TypeId) -> Parsed<(Value, Value)> {
        let key = self.value(key_type)?;
        self.cursor.expect("|->")?;
        Ok((key, self.value(value_type)?))
    }

    /// A pointer to a place of type `ty`, or without one to any place.
    pub fn pointer(&mut self, ty: Option<TypeId>) -> Parsed<Value> {
        if self.cursor.word() == self.module.null_word() {
            self.cursor.take_word();
            return Ok(Value::Nil);
        }
        let target = self.pointer_target(ty)?;
        let found = self.world.places[target].ty;
        if let Some(expected) = ty
            && expected != found
        {
            let [expected, found] = [expected, found].map(|target| match self.module.written_type_name(target) {
                name if self.module.is_c() => format!("{name} *"),
                name => format!("ptr<{name}>"),
            });
            return Err(format!("expected a `{expected}`, found a `{found}`"));
        }
        Ok(Value::Pointer(target))
    }

    /// `&place`, the name of a heap object, or the contents of one that has no name.
    fn pointer_target(&mut self, ty: Option<TypeId>) -> Parsed<PlaceId> {
        if self.cursor.eat("&") {
            return self.place(Some(ty.unwrap_or(TypeId::INT)));
        }
        if self.cursor.word().contains('#') {
            let root = self.root(ty)?;
            return if self.world.places[root].origin == Origin::Heap { Ok(root) } else { Err("expected `&`".into()) };
        }
        let null = self.module.null_word();
        let Some(ty) = ty.filter(|_| self.cursor.is_at("{") || self.cursor.is_at("[")) else {
            return self.cursor.expected(&format!(
                "a pointer: `{null}`, `&place`, an object such as `Node#1`, or `{{field: value}}`"
            ));
        };
        let is_row = self.cursor.is_at("[") && self.module[ty].is_unit();
        if self.module[ty].is_unit() && !is_row {
            return self.cursor.expected(&format!("`{null}`, `&place` or `{}#1`", kind_of_object(self.module, ty)));
        }
        let object = self.world.places.new_object(ty);
        if is_row {
            self.row_contents(object)?
        } else {
            self.contents(object)?
        }
        Ok(object)
    }
}

/// The progression that starts with `numbers`, if there is one. A single number repeats.
fn progression_through(numbers: &[i128]) -> Option<Progression> {
    let first = i64::try_from(*numbers.first()?).ok()?;
    let second = i64::try_from(*numbers.get(1).unwrap_or(&numbers[0])).ok()?;
    let progression = Progression { first, step: second.checked_sub(first)? };
    let fits = (0..).zip(numbers).all(|(index, &number)| progression.at(index) == number);
    fits.then_some(progression)
}
