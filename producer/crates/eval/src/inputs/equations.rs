//! Reads whole equations, in an order in which each makes sense.

use scopecert_ir::{Type, TypeId};

use super::cursor::{Cursor, Parsed};
use super::reader::Reader;
use super::values::given_once;
use crate::describe::Names;
use crate::subject::Subject;
use crate::world::World;

/// The world that the inputs describe, and the names that they give its objects.
///
/// The type of `ptr#1` is known only from what points to it, which may come later. So an equation that fails is tried
/// again after the others, until a whole pass makes no progress.
pub fn read<'a>(subject: &Subject<'a>, inputs: &[String]) -> Parsed<(World<'a>, Names)> {
    let equations = inputs.iter().flat_map(|input| input.split(';')).map(str::trim);
    let mut pending = Vec::from_iter(equations.filter(|equation| !equation.is_empty()));
    let mut reader = Reader::new(subject);
    while !pending.is_empty() {
        let mut failed = Vec::new();
        for &equation in &pending {
            let mut attempt = reader.fork(Cursor::new(equation));
            match attempt.equation() {
                Ok(()) => reader = attempt,
                Err(error) => failed.push((equation, error)),
            }
        }
        if failed.len() == pending.len() {
            let (equation, error) = &failed[0];
            return Err(format!("in the input `{equation}`: {error}"));
        }
        pending = failed.into_iter().map(|(equation, _)| equation).collect();
    }
    Ok((reader.world, reader.names))
}

impl Reader<'_, '_> {
    fn equation(&mut self) -> Parsed {
        if let Some(position) = self.parameter_ahead() {
            self.cursor.take_word();
            self.cursor.expect("=")?;
            let value = self.value(self.module[self.claim.parameters[position]].ty)?;
            given_once(self.world.parameters[position].replace(value))?;
        } else if self.cursor.word() == "alloc" {
            self.cursor.take_word();
            self.cursor.expect("=")?;
            self.world.allocated = self.list("[", "]", |reader| reader.root(None))?;
        } else {
            let root_type = if self.cursor.is_at("ptr#") { self.type_of_right_side() } else { None };
            let place = self.place(root_type)?;
            self.cursor.expect("=")?;
            self.contents(place)?;
        }
        if self.cursor.is_at_end() { Ok(()) } else { self.cursor.expected("`;` or the end") }
    }

    /// The position of the parameter that the equation is about, if it is about one.
    fn parameter_ahead(&self) -> Option<usize> {
        let module = self.module;
        let name = self.cursor.word();
        let position = self.claim.parameters.iter().position(|&parameter| module[parameter].name == name)?;
        // `alloc = [...]` lists the objects that `alloc` gives, unless the parameter of that name is a sequence.
        let lists_objects = name == "alloc" && self.cursor.right_side().is_some_and(|right| right.is_at("["));
        let is_sequence = matches!(module[module[self.claim.parameters[position]].ty], Type::Seq(_));
        if lists_objects && !is_sequence { None } else { Some(position) }
    }

    /// The type of the pointer on the right side. A link that nothing points to still matters to `Unique`, and only
    /// what it holds shows its type.
    fn type_of_right_side(&self) -> Option<TypeId> {
        let mut ahead = self.fork(self.cursor.right_side()?);
        let target = ahead.pointer(None).ok()?.as_place()?;
        self.module.types.find(Type::Pointer(ahead.world.places[target].ty))
    }
}
