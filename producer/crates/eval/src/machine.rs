//! The state of one run: its world, its memories and its fuel.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use scopecert_kernel::internals::{Op, Term, Terms};

use super::calls::Calls;
use super::choices::Choices;
use super::places::{Origin, Place};
use super::subject::Subject;
use super::value::{Evaluated, Limit, Stop, Value};
use super::world::{State, World};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MemoryId(usize);

impl MemoryId {
    pub const START: MemoryId = MemoryId(0);
    /// The only memory that changes.
    pub const CURRENT: MemoryId = MemoryId(1);
}

/// One of the world's states, and what was written since.
#[derive(Clone, Default, PartialEq)]
pub struct Memory {
    /// Equal memories have equal sums, so most comparisons end here.
    sum: u64,
    state: usize,
    pub writes: FxHashMap<Place, Value>,
}

/// How the run came to a state of the world other than the first.
struct Jump {
    from: MemoryId,
    /// The addresses of the assignments that the jump stands for. Without them, anything may change.
    targets: Option<Vec<Term>>,
}

pub struct Machine<'a> {
    pub subject: &'a Subject<'a>,
    pub terms: &'a Terms,
    pub world: World<'a>,
    /// Absent when the world is closed.
    pub choices: Option<Choices>,
    memories: Vec<Memory>,
    jumps: Vec<Jump>,
    allocations: usize,
    /// The values of `let` hints, and the memories of labels.
    pub lets: FxHashMap<Term, Value>,
    pub labels: FxHashMap<Term, MemoryId>,
    pub calls: Calls,
    pub steps: u64,
    pub fuel: u64,
    /// Once this is set, every evaluation is unsure.
    pub halted: Option<Limit>,
    pub depth: usize,
    /// Whether a quantifier may be judged by a few of its instances, and whether one was.
    pub sampling: bool,
    pub sampled: bool,
    /// How many consecutive integers a quantifier tries one by one, even when sampling.
    pub breadth: i128,
    /// The integers chosen so far, and the parameters that are being computed.
    pub integers: Vec<i128>,
    pub computing: Vec<usize>,
}

impl<'a> Machine<'a> {
    pub fn new(subject: &'a Subject<'a>, world: World<'a>, choices: Option<Choices>, fuel: u64) -> Self {
        let (lets, labels, calls, jumps, integers, computing) = Default::default();
        Machine {
            subject,
            terms: &subject.terms,
            world,
            choices,
            memories: vec![Memory::default(); 2],
            jumps,
            allocations: 0,
            lets,
            labels,
            calls,
            steps: 0,
            fuel,
            halted: None,
            depth: 0,
            sampling: false,
            sampled: false,
            breadth: 0,
            integers,
            computing,
        }
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Evaluated<()> {
        self.steps += work as u64;
        match self.halted {
            None if self.steps <= self.fuel => Ok(()),
            _ => self.halt(Limit::Fuel),
        }
    }

    #[cold]
    pub fn halt<T>(&mut self, limit: Limit) -> Evaluated<T> {
        self.halted.get_or_insert(limit);
        Err(Stop::Unsure)
    }

    /// Does `work` with at most so much of the fuel, and lets the run go on whatever limit it meets.
    pub fn with_fuel<T>(&mut self, fuel: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = (self.fuel, self.halted);
        self.fuel = self.fuel.min(self.steps.saturating_add(fuel));
        let result = work(self);
        (self.fuel, self.halted) = before;
        result
    }

    pub fn memory(&self, id: MemoryId) -> &Memory {
        &self.memories[id.0]
    }

    pub fn copy(&mut self, id: MemoryId) -> Evaluated<Memory> {
        self.spend(4 + self.memories[id.0].writes.len() / 4)?;
        Ok(self.memories[id.0].clone())
    }

    /// A copy that later writes do not change. It lasts as long as the run, so the charge is for its space.
    pub fn snapshot(&mut self, id: MemoryId) -> Evaluated<MemoryId> {
        self.spend(60 + 16 * self.memories[id.0].writes.len())?;
        self.memories.push(self.memories[id.0].clone());
        Ok(MemoryId(self.memories.len() - 1))
    }

    pub fn write(&mut self, id: MemoryId, unit: Place, value: Value) {
        let memory = &mut self.memories[id.0];
        let hash = |value: &Value| FxBuildHasher.hash_one((unit, value));
        memory.sum = memory.sum.wrapping_add(hash(&value));
        memory.sum = memory.sum.wrapping_sub(memory.writes.insert(unit, value).as_ref().map_or(0, hash));
        if id == MemoryId::CURRENT {
            self.calls.forget();
        }
    }

    /// Goes on from any state that differs from the current one only where assignments to `targets` could write.
    pub fn jump(&mut self, targets: Option<Vec<Term>>) -> Evaluated<()> {
        let from = self.snapshot(MemoryId::CURRENT)?;
        self.jumps.push(Jump { from, targets });
        let state = self.jumps.len();
        if self.world.states.len() == state {
            self.world.states.push(State::default());
        }
        self.memories[MemoryId::CURRENT.0] = Memory { state, ..Memory::default() };
        self.calls.forget();
        Ok(())
    }

    /// The index of the state that the run last jumped to; 0 if it has not jumped.
    pub fn last_state(&self) -> usize {
        self.jumps.len()
    }

    /// What a unit holds, if that is settled.
    #[inline]
    pub fn settled(&self, id: MemoryId, unit: Place) -> Option<&Value> {
        let memory = &self.memories[id.0];
        memory.writes.get(&unit).or_else(|| self.world.states[memory.state].values.get(&unit))
    }

    /// What a unit holds. If that is still open, the search tries the `wishes` first.
    #[inline]
    pub fn load(&mut self, id: MemoryId, unit: Place, wishes: &[Value]) -> Value {
        match self.settled(id, unit) {
            Some(value) => value.clone(),
            None => self.settle(self.memories[id.0].state, unit, wishes),
        }
    }

    fn settle(&mut self, state: usize, unit: Place, wishes: &[Value]) -> Value {
        let is_free = self.is_free(state, unit);
        let before = match state.checked_sub(1) {
            Some(jump) => self.load(self.jumps[jump].from, unit, if is_free { &[] } else { wishes }),
            None => {
                self.choose_fill(unit);
                self.world.default_at(self.terms, unit)
            }
        };
        let value = if is_free { self.choose_unit(state, unit, before, wishes) } else { before };
        self.steps += 4;
        self.world.states[state].values.insert(unit, value.clone());
        value
    }

    /// Whether the search may give a unit any value in this state.
    fn is_free(&self, state: usize, unit: Place) -> bool {
        const MOST_FREE_CELLS: usize = 8;
        let place = self.world.places[unit];
        let is_unborn = self.world.births.get(&place.root).is_some_and(|&states| state < states);
        let is_written = |targets: &Vec<Term>| targets.iter().any(|&target| self.may_denote(target, unit));
        self.choices.is_some()
            && !(is_unborn && self.world.places.holds_pointer(unit))
            && (!place.in_large_array || self.world.states[state].free_cells < MOST_FREE_CELLS)
            && (state == 0 || self.jumps[state - 1].targets.as_ref().is_none_or(is_written))
    }

    /// Whether an address of this form could, in some memory, be that of `place`.
    fn may_denote(&self, address: Term, place: Place) -> bool {
        let (node, entry) = (self.terms[address], self.world.places[place]);
        let fits = match (node.op, entry.origin) {
            (Op::Address, origin) => origin == Origin::Variable(node.payload() as usize),
            (Op::Field, Origin::Field(record, position)) => {
                self.terms[node.slots[1]].payload() == position as u64 && self.may_denote(node.slots[0], record)
            }
            (Op::Element, Origin::Element(array, _)) => self.may_denote(node.slots[0], array),
            (op, _) => op != Op::Field && op != Op::Element,
        };
        fits && self.terms[node.ty].slots[0] == entry.ty
    }

    /// What a unit would hold if the world were closed now.
    pub fn peek(&self, mut id: MemoryId, unit: Place) -> Value {
        loop {
            match (self.settled(id, unit), self.memories[id.0].state.checked_sub(1)) {
                (Some(value), _) => return value.clone(),
                (None, Some(jump)) => id = self.jumps[jump].from,
                (None, None) => return self.world.default_at(self.terms, unit),
            }
        }
    }

    /// Each unit that holds a pointer other than `nil`, and where that points.
    pub fn links(&mut self, id: MemoryId) -> Evaluated<Vec<(Place, Place)>> {
        self.spend(self.world.places.count())?;
        let units = self.world.places.all().filter(|&place| self.world.places.holds_pointer(place));
        let link = |unit: Place| match self.peek(id, unit) {
            Value::Pointer(target) => Some((unit, target)),
            _ => None,
        };
        Ok(units.filter_map(link).collect())
    }

    /// An untouched object: a new one, or one that has a name but that no link leaves or enters.
    pub fn allocate(&mut self, ty: Term) -> Evaluated<Place> {
        const MOST_PLACES_FOR_REUSE: usize = 64;
        self.allocations += 1;
        if let Some(&recorded) = self.world.allocated.get(self.allocations - 1) {
            return if self.untouched(ty)?.contains(&recorded) { Ok(recorded) } else { Err(Stop::Unsure) };
        }
        let may_reuse = self.choices.is_some() && self.world.places.count() <= MOST_PLACES_FOR_REUSE;
        let old = if may_reuse { self.untouched(ty)? } else { Vec::new() };
        let object = match self.pick(1 + old.len(), Some(0)) {
            0 => self.world.places.new_object(ty),
            option => old[option - 1],
        };
        self.world.reused.extend(old.contains(&object).then_some(object));
        self.world.allocated.push(object);
        self.world.births.insert(object, self.world.states.len());
        Ok(object)
    }

    fn untouched(&mut self, ty: Term) -> Evaluated<Vec<Place>> {
        let links = self.links(MemoryId::CURRENT)?;
        let places = &self.world.places;
        let mut touched = vec![false; places.count()];
        links.iter().flat_map(|&(unit, target)| [unit, target]).for_each(|end| touched[places[end].root.0] = true);
        let is_object = |place: Place| places[place].origin == Origin::Heap && places[place].ty == ty;
        Ok(places.all().filter(|&place| is_object(place) && !touched[place.0]).collect())
    }

    /// One of `count` options; the first, when the world is closed.
    pub fn pick(&mut self, count: usize, likely: Option<usize>) -> usize {
        self.steps += 8 + count as u64;
        self.choices.as_mut().map_or(0, |choices| choices.pick(count, likely))
    }
}
