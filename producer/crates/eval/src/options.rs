//! The values that a search tries for what a run reads, simplest and most promising first.

use scopecert_kernel::internals::{Kind, Op, Term};

use super::interpret::Env;
use super::machine::{Machine, MemoryId};
use super::places::{Origin, Place, SMALL_ARRAY};
use super::value::Value;
use super::world::Fill;

const MOST_OPTIONS: usize = 28;
const MOST_ELEMENTS: usize = 4;
/// The state that a parameter is chosen for. It is no link, so it may name an object that is allocated later.
const OUTSIDE_MEMORY: usize = usize::MAX;

/// A pointer that a search may take. Objects are made only when it does.
#[derive(Clone, Copy, PartialEq)]
enum Target {
    Nil,
    Known(Place),
    NewObject(Term),
    /// A part of a new object of this type.
    InsideNew(Term),
    Foreign(Term),
}

/// The options without repeats, in order.
fn distinct<T: PartialEq>(options: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::with_capacity(MOST_OPTIONS);
    for option in options {
        if kept.len() == MOST_OPTIONS {
            break;
        } else if !kept.contains(&option) {
            kept.push(option);
        }
    }
    kept
}

impl Machine<'_> {
    /// The value of a parameter. One that the precondition defines is computed and not guessed.
    pub fn parameter(&mut self, index: usize, wishes: &[Value]) -> Value {
        if let Some(value) = &self.world.parameters[index] {
            return value.clone();
        }
        let ty = self.subject.claim.statement.parameters[index];
        let value = if let Some(value) = self.computed(index, self.subject.values[index]) {
            value
        } else if let Some(keys) = self.computed(index, self.subject.domains[index]) {
            // A map from nodes to nodes usually stays within its domain, so its keys are tried first as values.
            let [key_type, value_type, _] = self.terms[ty].slots;
            let wishes = if key_type == value_type { keys.members() } else { Vec::new() };
            let entry = |key| (key, self.choose(value_type, OUTSIDE_MEMORY, &wishes));
            Value::map(keys.members().into_iter().map(entry).collect())
        } else {
            self.choose(ty, OUTSIDE_MEMORY, wishes)
        };
        // Equations that go round in a circle have settled it already.
        self.world.parameters[index].get_or_insert(value).clone()
    }

    fn computed(&mut self, index: usize, definition: Option<Term>) -> Option<Value> {
        let definition = definition.filter(|_| !self.computing.contains(&index))?;
        self.computing.push(index);
        let value = self.value(definition, Env::at(MemoryId::START));
        self.computing.pop();
        value.ok().filter(Value::is_exact)
    }

    /// Before an element of a large array of integers is read, the whole array gets a pattern.
    pub fn choose_fill(&mut self, unit: Place) {
        const FILLS: [(i64, i64); 6] = [(0, 0), (0, 1), (1, 0), (0, -1), (1, 2), (-1, 0)];
        let Origin::Element(array, _) = self.world.places[unit].origin else { return };
        let is_large = self.world.places.length(array) > Some(SMALL_ARRAY) && self.world.places[unit].ty == Term::INT;
        if is_large && self.choices.is_some() && self.world.fill(array).is_none() {
            let (first, step) = FILLS[self.pick(FILLS.len(), None)];
            self.world.fills.push((array, Fill { first, step }));
        }
    }

    /// A value for a unit that holds `before` unless the search says otherwise.
    pub fn choose_unit(&mut self, state: usize, unit: Place, before: Value, wishes: &[Value]) -> Value {
        let place = self.world.places[unit];
        if state == 0 && !place.in_large_array {
            return self.choose(place.ty, state, wishes);
        }
        let value = self.choose(place.ty, state, &[std::slice::from_ref(&before), wishes].concat());
        if place.in_large_array {
            let state = &mut self.world.states[state];
            state.free_cells += 1;
            for part in self.world.places.enclosing(unit).filter(|_| value != before) {
                if let Origin::Element(_, index) = self.world.places[part].origin {
                    state.odd_indices.push(index.into());
                }
            }
        }
        value
    }

    fn choose(&mut self, ty: Term, state: usize, wishes: &[Value]) -> Value {
        let [inner, held, _] = self.terms[ty].slots;
        match self.terms[ty].op {
            Op::IntType => self.choose_integer(wishes),
            Op::BoolType => Value::Bool((self.pick(2, None) == 1) != (wishes.first() == Some(&Value::Bool(true)))),
            Op::PointerType => self.choose_pointer(Some(inner), state, wishes),
            Op::AnyPointerType => self.choose_pointer(None, state, wishes),
            collection => {
                let option = self.pick(wishes.len() + MOST_ELEMENTS + 1, None);
                let Some(size) = option.checked_sub(wishes.len()) else { return wishes[option].clone() };
                let elements: Vec<Value> = (0..size).map(|_| self.choose(inner, state, &[])).collect();
                match collection {
                    Op::SetType => Value::set(elements),
                    Op::SeqType => Value::Seq(elements.into()),
                    _ => Value::map(elements.into_iter().map(|key| (key, self.choose(held, state, &[]))).collect()),
                }
            }
        }
    }

    fn choose_integer(&mut self, wishes: &[Value]) -> Value {
        let around = |&number: &i128| [number, number.saturating_add(1), number.saturating_sub(1)];
        let wished = wishes.iter().filter_map(|wish| wish.interval().low);
        let chosen = self.integers.iter().rev().take(4).flat_map(around);
        let mentioned = self.subject.literals.iter().flat_map(around);
        let options = distinct(wished.chain([0, 1, -1, 2]).chain(chosen).chain([3, -2]).chain(mentioned).chain([7]));
        let number = options[self.pick(options.len(), (!wishes.is_empty()).then_some(0))];
        if !self.integers.contains(&number) {
            self.integers.push(number);
        }
        Value::Int(number)
    }

    /// A pointer to a place of type `ty`; without one, to any place.
    fn choose_pointer(&mut self, ty: Option<Term>, state: usize, wishes: &[Value]) -> Value {
        let wished =
            wishes.iter().map(|wish| if let Value::Pointer(to) = *wish { Target::Known(to) } else { Target::Nil });
        let mut options: Vec<Target> = wished.chain([Target::Nil]).collect();
        options.extend(match ty {
            Some(ty) => self.targets_of_type(ty),
            None => self.targets_of_any_type(),
        });
        // No link enters an object before it is allocated.
        let fits = |&place: &Place| {
            let entry = self.world.places[place];
            ty.is_none_or(|ty| entry.ty == ty) && self.world.births.get(&entry.root).is_none_or(|&born| state >= born)
        };
        let options = distinct(options.into_iter().filter(|option| !matches!(option, Target::Known(to) if !fits(to))));
        let has_room = self.choices.as_ref().is_some_and(|choices| self.objects().count() < choices.objects);
        let is_forced = matches!(options[0], Target::Known(_));
        let new = options.iter().position(|option| matches!(option, Target::NewObject(_)));
        let option = options[self.pick(options.len(), new.filter(|_| has_room && !is_forced).or(Some(0)))];
        if let (Target::Known(place), OUTSIDE_MEMORY) = (option, state) {
            let root = self.world.places[place].root;
            self.world.reused.extend(self.world.is_new(root).then_some(root));
        }
        let places = &mut self.world.places;
        match option {
            Target::Nil => None,
            Target::Known(place) => Some(place),
            Target::NewObject(ty) => Some(places.new_object(ty)),
            Target::Foreign(ty) => Some(places.foreign(ty)),
            Target::InsideNew(record) => {
                let object = places.new_object(record);
                let parts = ty.map(|ty| places.within(object, ty)).unwrap_or_default();
                parts.get(self.pick(parts.len(), None)).copied()
            }
        }
        .map_or(Value::Nil, Value::Pointer)
    }

    fn objects(&self) -> impl Iterator<Item = Place> {
        self.world.places.all().filter(|&place| self.world.places[place].origin == Origin::Heap)
    }

    fn targets_of_type(&mut self, ty: Term) -> Vec<Target> {
        self.steps += self.world.places.count() as u64;
        let mut roots: Vec<Place> = self.objects().take(MOST_OPTIONS).collect();
        let declared = |index: &usize| {
            let declaration = &self.terms.declarations[*index];
            declaration.kind == Kind::Variable && declaration.result == ty && !self.subject.variables.contains(index)
        };
        let unmentioned = (0..self.terms.declarations.len()).find(declared);
        for &variable in self.subject.variables.iter().chain(&unmentioned) {
            if self.may_hold(self.terms.declarations[variable].result, ty) {
                roots.push(self.world.places.variable(variable));
            }
        }
        roots.retain(|&root| self.may_hold(self.world.places[root].ty, ty));
        let known: Vec<Place> = roots.into_iter().flat_map(|root| self.world.places.within(root, ty)).collect();
        let holds =
            |record: &&Term| self.terms.declaration(**record).types.iter().any(|&field| self.may_hold(field, ty));
        let inside = self.subject.records.iter().filter(holds).map(|&record| Target::InsideNew(record));
        let foreign = known.iter().all(|&place| self.world.places.in_heap(place)).then_some(Target::Foreign(ty));
        [Target::NewObject(ty)]
            .into_iter()
            .chain(known.into_iter().map(Target::Known))
            .chain(inside)
            .chain(foreign)
            .collect()
    }

    /// Whether a place of type `outer` could be, or have a part, of type `ty`. It looks one record deep.
    fn may_hold(&self, outer: Term, ty: Term) -> bool {
        let is_candidate = |&part: &Term| part == ty || !self.terms.is_unit(part);
        outer == ty
            || match self.terms[outer].op {
                Op::RecordType => self.terms.declaration(outer).types.iter().any(is_candidate),
                Op::ArrayType => self.may_hold(self.terms[outer].slots[0], ty),
                _ => false,
            }
    }

    fn targets_of_any_type(&mut self) -> Vec<Target> {
        for &variable in &self.subject.variables {
            self.world.places.variable(variable);
        }
        let new = self.subject.records.iter().copied().chain([Term::INT]).map(Target::NewObject);
        let known = self.world.places.all().take(MOST_OPTIONS).map(Target::Known);
        new.chain(known).chain([Target::Foreign(Term::INT)]).collect()
    }
}
