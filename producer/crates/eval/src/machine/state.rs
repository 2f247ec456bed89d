//! The machine itself: its parts, its fuel, and the operations that make and change memories.

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_ir::{LabelId, Module, VariableId};

use super::activation::{Activation, Slot};
use super::call_table::CallTable;
use super::footprint::Footprint;
use super::memory::{Havoc, Memory, Modified};
use crate::choices::Choices;
use crate::config::{MOST_NESTING, MOST_STATES, cost};
use crate::places::PlaceId;
use crate::subject::Subject;
use crate::value::{Evaluated, MemoryId, NoValue, Value};
use crate::world::{Epoch, State, StateId, Unknown, World};

/// Why the interpreter gave up a whole run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Fuel,
    Depth,
    Overflow,
    /// It would need more than [`MOST_STATES`].
    States,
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
    /// The addresses that the `alloc` of a procedure has given.
    pub used_addresses: FxHashSet<PlaceId>,
    /// The local of C that each box holds, or last held.
    pub boxed_locals: FxHashMap<PlaceId, VariableId>,
    /// The dead allocations that stand for C's blocks of no objects.
    pub(super) empty_blocks: FxHashSet<PlaceId>,
    /// The integers that the search has chosen in this run, in order.
    pub(super) chosen_integers: Vec<i128>,
    /// The positions of the parameters that are being computed from their equations.
    pub computing: Vec<usize>,
    /// The claim, or the innermost call that is under way.
    pub activation: Activation<'a>,
    /// Those around it, outermost first.
    pub callers: Vec<Activation<'a>>,
    /// What the claim may change, if it is a procedure.
    pub footprint: Footprint,
    /// How often each variable has been unknown.
    occasions: FxHashMap<VariableId, usize>,
    /// How many epochs have begun.
    epochs: usize,
    /// How many unknowns there have been in all.
    pub unknowns: usize,
    /// How often the current memory has changed.
    pub changes: usize,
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
        let mut machine = Machine {
            subject,
            module: subject.module,
            world,
            choices,
            memories: index_vec![start, current],
            havocs: index_vec![None],
            allocations: 0,
            used_addresses: FxHashSet::default(),
            boxed_locals: FxHashMap::default(),
            empty_blocks: FxHashSet::default(),
            chosen_integers: Vec::new(),
            computing: Vec::new(),
            activation: Activation::of_claim(subject.claim),
            callers: Vec::new(),
            footprint: Footprint::default(),
            occasions: FxHashMap::default(),
            epochs: 0,
            unknowns: 0,
            changes: 0,
            labels: FxHashMap::default(),
            calls: CallTable::default(),
            sampling: Sampling::default(),
            depth: 0,
            steps: 0,
            fuel,
            exceeded: None,
        };
        // A memory that is a parameter is simplest where it agrees with the start.
        for position in subject.memory_parameters() {
            let state = machine.havocs.push(Some(Havoc { before: MemoryId::START, modified: Modified::Everything }));
            machine.world.parameters[position] = Some(Value::Memory(machine.memories.push(Memory::new(state))));
        }
        machine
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

    /// Pays for one node, and counts one level of nesting. If it succeeds, `leave` must follow.
    #[inline]
    pub fn enter(&mut self) -> Evaluated<()> {
        self.spend(1)?;
        if self.depth == MOST_NESTING {
            return self.give_up(Limit::Depth);
        }
        self.depth += 1;
        Ok(())
    }

    #[inline]
    pub fn leave(&mut self) {
        self.depth -= 1;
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
        let memory = &mut self.memories[id];
        let is_change = memory.write(unit, value);
        if id == MemoryId::CURRENT {
            self.changes += usize::from(is_change);
            self.calls.invalidate();
        } else {
            memory.supposed.push(unit);
        }
    }

    pub fn enter_activation(&mut self, callee: Activation<'a>) {
        self.callers.push(std::mem::replace(&mut self.activation, callee));
    }

    /// Goes back to the caller, if there is one, and returns the activation that it leaves.
    pub fn leave_activation(&mut self) -> Option<Activation<'a>> {
        let caller = self.callers.pop()?;
        Some(std::mem::replace(&mut self.activation, caller))
    }

    /// Makes the contents of all dead units arbitrary.
    pub fn begin_epoch(&mut self) {
        self.epochs += 1;
        self.memories[MemoryId::CURRENT].epoch = Some(Epoch(self.epochs));
        self.calls.invalidate();
    }

    /// An arbitrary value for `variable`, which is chosen when it is read.
    pub fn new_unknown(&mut self, variable: VariableId) -> Slot {
        let occasions = self.occasions.entry(variable).or_default();
        let unknown = Unknown { variable, occasion: *occasions };
        *occasions += 1;
        self.unknowns += 1;
        Slot::Unknown(unknown, self.memory(MemoryId::CURRENT).state())
    }

    /// The value in a slot, if it has been settled.
    pub fn settled_slot<'s>(&'s self, slot: &'s Slot) -> Option<&'s Value> {
        match slot {
            Slot::Known(value) => Some(value),
            Slot::Parameter(position) => self.world.parameters[*position].as_ref(),
            Slot::Unknown(unknown, _) => self.world.unknowns.get(unknown),
        }
    }

    /// The states that the run has been in, or that its parameters name.
    pub fn havoc_states(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.havocs.len()).map(StateId::new)
    }

    /// The memory from which a havoc led to `state`.
    pub fn memory_before(&self, state: StateId) -> Option<MemoryId> {
        self.havocs[state].as_ref().map(|havoc| havoc.before)
    }

    /// What the contract allowed, if a call led to `state`.
    pub fn call_before(&self, state: StateId) -> Option<&Footprint> {
        match &self.havocs[state] {
            Some(Havoc { modified: Modified::ByCall(footprint), .. }) => Some(footprint),
            _ => None,
        }
    }

    /// Goes on from an arbitrary state that differs from the current memory only in what is `modified`.
    /// Returns the memory that it leaves.
    pub fn havoc(&mut self, modified: Modified) -> Evaluated<MemoryId> {
        if self.havocs.len() >= MOST_STATES {
            return self.give_up(Limit::States);
        }
        let before = self.freeze(MemoryId::CURRENT)?;
        let state = self.havocs.push(Some(Havoc { before, modified }));
        // A world that is replayed has the state already.
        if state == self.world.states.next_idx() {
            self.world.states.push(State::default());
        }
        self.memories[MemoryId::CURRENT] = Memory::new(state);
        self.changes += 1;
        self.calls.invalidate();
        Ok(before)
    }
}
