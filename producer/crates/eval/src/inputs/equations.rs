//! Reads whole equations, in an order in which each makes sense.

use scopecert_ir::{Claim, Type, TypeId, VariableId};

use super::cursor::{Cursor, Parsed};
use super::reader::Reader;
use super::values::given_once;
use crate::describe::{Names, unset_locals};
use crate::places::Origin;
use crate::subject::Subject;
use crate::value::Value;
use crate::world::{StateId, Unknown, World};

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
    if subject.reached.has_liveness {
        reader.bring_objects_to_life();
    }
    Ok((reader.world, reader.names))
}

impl<'a> Reader<'a, '_> {
    fn equation(&mut self) -> Parsed {
        if let Some(variable) = self.extern_ahead() {
            self.results(variable)?;
        } else if let Some(procedure) = self.procedure_ahead() {
            self.first_values(procedure)?;
        } else if self.cursor.word() == "live" && self.cursor.past_word().is_at("(") {
            self.live_length()?;
        } else if let Some(position) = self.parameter_ahead() {
            self.cursor.eat(&self.module[self.claim.parameters[position]].name);
            self.cursor.expect("=")?;
            let value = self.value(self.module[self.claim.parameters[position]].ty)?;
            given_once(self.world.parameters[position].replace(value))?;
        } else if self.cursor.word() == "alloc" {
            self.cursor.take_word();
            self.cursor.expect("=")?;
            self.world.allocated = self.list("[", "]", |reader| reader.root(None))?;
        } else {
            self.memory_prefix()?;
            let root_type = if self.cursor.is_at("ptr#") { self.type_of_right_side() } else { None };
            let place = self.place(root_type)?;
            self.cursor.expect("=")?;
            self.contents(place)?;
        }
        if self.cursor.is_at_end() { Ok(()) } else { self.cursor.expected("`;` or the end") }
    }

    /// The result of the `extern` procedure that the equation is about, if it is about one.
    fn extern_ahead(&self) -> Option<VariableId> {
        let is_named = |claim: &&Claim| claim.is_axiom() && claim.name == self.cursor.word();
        let callee = self.module.claims.iter().rfind(is_named).filter(|_| self.cursor.past_word().is_at("("))?;
        callee.procedure()?.result
    }

    /// `next_key() = [3, 0]`, where `variable` is the result of `next_key`.
    fn results(&mut self, variable: VariableId) -> Parsed {
        self.cursor.take_word();
        for token in ["(", ")", "="] {
            self.cursor.expect(token)?;
        }
        self.unknown_values(variable)
    }

    /// The procedure whose local the equation is about, if it is about one.
    fn procedure_ahead(&self) -> Option<&'a Claim> {
        let is_named = |claim: &&Claim| claim.procedure().is_some() && claim.name == self.cursor.word();
        self.module.claims.iter().rfind(is_named).filter(|_| self.cursor.past_word().is_at("."))
    }

    /// `make.fails = [true, false]`: what a local holds each time that it is declared without a value.
    fn first_values(&mut self, procedure: &Claim) -> Parsed {
        self.cursor.take_word();
        self.cursor.expect(".")?;
        // The field of a struct of C is a local with a name such as `t.sec`.
        let name = self.cursor.left_side();
        self.cursor.eat(name);
        let local = unset_locals(self.module, procedure).into_iter().find(|(own, _)| own == name);
        let (_, variable) = local.ok_or(format!("`{}` declares no local `{name}` without a value", procedure.name))?;
        self.cursor.expect("=")?;
        self.unknown_values(variable)
    }

    /// The list of what a variable holds each time that it is unknown.
    fn unknown_values(&mut self, variable: VariableId) -> Parsed {
        let values = self.list("[", "]", |reader| reader.value(reader.module[variable].ty))?;
        for (occasion, value) in values.into_iter().enumerate() {
            given_once(self.world.unknowns.insert(Unknown { variable, occasion }, value))?;
        }
        Ok(())
    }

    /// `live(int#1) = 3`
    fn live_length(&mut self) -> Parsed {
        self.cursor.take_word();
        self.cursor.expect("(")?;
        self.memory_prefix()?;
        let root = self.root(None)?;
        self.cursor.expect(")")?;
        self.cursor.expect("=")?;
        let length = self.cursor.integer()?;
        if self.world.places[root].origin != Origin::Heap {
            return Err("a variable is always live".into());
        }
        if !(0..=u64::MAX.into()).contains(&length) {
            return Err(format!("a row cannot have length {length}"));
        }
        let unit = self.world.places.liveness(root);
        given_once(self.world.states[self.state].values.insert(unit, Value::Int(length)))
    }

    /// If `m@` comes next, the rest of the equation is about the memory that is the value of the parameter `m`.
    fn memory_prefix(&mut self) -> Parsed {
        if !self.cursor.past_word().is_at("@") {
            return Ok(());
        }
        let name = self.cursor.take_word();
        self.cursor.expect("@")?;
        let parameters = self.claim.parameters.iter().map(|&parameter| &self.module[parameter]);
        let mut memories = parameters.filter(|parameter| self.module[parameter.ty] == Type::Memory);
        let earlier = memories.position(|memory| memory.name == name);
        self.state = StateId::START + 1 + earlier.ok_or(format!("there is no parameter `{name}` of type `memory`"))?;
        Ok(())
    }

    /// Each object that the inputs mention is live, unless they say otherwise or `alloc` is to give it.
    fn bring_objects_to_life(&mut self) {
        for root in Vec::from_iter(self.world.places.heap_objects()) {
            let length =
                if self.world.allocated.contains(&root) { 0 } else { *self.listed_rows.get(&root).unwrap_or(&1) };
            let unit = self.world.places.liveness(root);
            self.world.states[StateId::START].values.entry(unit).or_insert(Value::Int(length));
        }
    }

    /// The position of the parameter that the equation is about, if it is about one.
    fn parameter_ahead(&self) -> Option<usize> {
        let module = self.module;
        let name = self.cursor.word();
        if self.cursor.past_word().is_at("@") {
            return None;
        }
        // Each field of a struct that C passes by value is a parameter, with a name such as `t.sec`.
        let is_named = |own: &str| own == name || (own.contains('.') && self.cursor.left_side() == own);
        let position = self.claim.parameters.iter().position(|&parameter| is_named(&module[parameter].name))?;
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
