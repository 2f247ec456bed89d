//! The machine itself: its parts, its fuel, and the operations that make and change memories.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;
use scopecert_ir::{LabelId, Module, VariableId};

use super::call_table::CallTable;
use super::memory::{Havoc, Memory, MemoryId, Modified};
use crate::choices::Choices;
use crate::config::cost;
use crate::places::PlaceId;
use crate::subject::Subject;
use crate::value::{Evaluated, NoValue, Value};
use crate::world::{State, StateId, World};

/// Why the interpreter gave up a whole run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Fuel,
    Depth,
    Overflow,
}

/// How quantifiers are evaluated.
#[derive(Default)]
pub struct Sampling {
    /// Whether a quantifier may be judged by a few of its instances. The result is then only a guess.
    pub is_allowed: bool,
    /// Whether one was judged in that way.
    pub was_used: bool,
    /// How many more consecutive integers than usual are tried one by one.
    pub extra_width: i128,
}

pub struct Machine<'a> {
    pub subject: &'a Subject<'a>,
    pub module: &'a Module,
    pub world: World<'a>,
    /// Absent when the world is closed.
    pub choices: Option<Choices>,
    memories: IndexVec<MemoryId, Memory>,
    /// How the run came to each state of the world. For the start there is nothing.
    pub(super) havocs: IndexVec<StateId, Option<Havoc>>,
    /// How many times `alloc` was executed.
    pub(super) allocations: usize,
    /// The integers that the search has chosen in this run, in order.
    pub(super) chosen_integers: Vec<i128>,
    /// The positions of the parameters that are being computed from their equations.
    pub computing: Vec<usize>,
    pub lets: FxHashMap<VariableId, Value>,
    pub labels: FxHashMap<LabelId, MemoryId>,
    pub calls: CallTable,
    pub sampling: Sampling,
    /// How many evaluations are nested at present.
    pub depth: usize,
    pub steps: u64,
    pub fuel: u64,
    /// Once this is set, every evaluation is unsure.
    pub exceeded: Option<Limit>,
}

impl<'a> Machine<'a> {
    pub fn new(subject: &'a Subject<'a>, world: World<'a>, choices: Option<Choices>, fuel: u64) -> Self {
        let start = Memory::new(StateId::START);
        let current = start.clone();
        Machine {
            subject,
            module: subject.module,
            world,
            choices,
            memories: index_vec![start, current],
            havocs: index_vec![None],
            allocations: 0,
            chosen_integers: Vec::new(),
            computing: Vec::new(),
            lets: FxHashMap::default(),
            labels: FxHashMap::default(),
            calls: CallTable::default(),
            sampling: Sampling::default(),
            depth: 0,
            steps: 0,
            fuel,
            exceeded: None,
        }
    }

    /// Whether the search may still choose what the world does not list.
    pub fn is_open(&self) -> bool {
        self.choices.is_some()
    }

    /// One of `count` options, or the first if the world is closed. A random run favours the `likely` one.
    pub fn pick(&mut self, count: usize, likely: Option<usize>) -> usize {
        self.charge(cost::CHOICE + count);
        self.choices.as_mut().map_or(0, |choices| choices.pick(count, likely))
    }

    /// Counts steps. If they pass the fuel, the next `spend` notices.
    #[inline]
    pub fn charge(&mut self, steps: usize) {
        self.steps += steps as u64;
    }

    /// Counts steps, and fails if the run is past a limit.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Evaluated<()> {
        self.charge(steps);
        if self.exceeded.is_none() && self.steps <= self.fuel { Ok(()) } else { self.give_up(Limit::Fuel) }
    }

    #[cold]
    pub fn give_up<T>(&mut self, limit: Limit) -> Evaluated<T> {
        self.exceeded.get_or_insert(limit);
        Err(NoValue::Unsure)
    }

    /// Does `work` with at most so much of the fuel. Whatever limit it meets, the run can go on afterwards.
    pub fn with_fuel<T>(&mut self, fuel: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let whole_fuel = self.fuel;
        let exceeded = self.exceeded;
        self.fuel = whole_fuel.min(self.steps.saturating_add(fuel));
        let result = work(self);
        self.fuel = whole_fuel;
        self.exceeded = exceeded;
        result
    }

    #[inline]
    pub fn memory(&self, id: MemoryId) -> &Memory {
        &self.memories[id]
    }

    /// A copy of the current memory, to compare it with later.
    pub fn copy_current(&mut self) -> Evaluated<Memory> {
        self.spend(cost::COPY + self.memory(MemoryId::CURRENT).writes().len() / cost::ITEMS_PER_STEP)?;
        Ok(self.memory(MemoryId::CURRENT).clone())
    }

    /// A copy of a memory that expressions can be evaluated in, and that later statements do not change.
    pub fn freeze(&mut self, id: MemoryId) -> Evaluated<MemoryId> {
        self.spend(cost::KEPT_COPY + cost::KEPT_WRITE * self.memory(id).writes().len())?;
        let copy = self.memory(id).clone();
        Ok(self.memories.push(copy))
    }

    pub fn write(&mut self, id: MemoryId, unit: PlaceId, value: Value) {
        self.memories[id].write(unit, value);
        if id == MemoryId::CURRENT {
            self.calls.invalidate();
        }
    }

    /// Goes on from an arbitrary state that differs from the current memory only in what is `modified`.
    pub fn havoc(&mut self, modified: Modified) -> Evaluated<()> {
        let before = self.freeze(MemoryId::CURRENT)?;
        let state = self.havocs.push(Some(Havoc { before, modified }));
        // A world that is replayed has the state already.
        if state == self.world.states.next_idx() {
            self.world.states.push(State::default());
        }
        self.memories[MemoryId::CURRENT] = Memory::new(state);
        self.calls.invalidate();
        Ok(())
    }
}
