//! Everything that a run depends on and the program does not determine: its parameters, what memory holds at the start
//! and after each havoc, what `alloc` gives, and what an `extern` procedure returns.
//!
//! During a search a world is *open*, and grows as the run reads it. Afterwards it is *closed*: what it does not list
//! has its default. So a closed world is complete, and always gives the same run.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;
use scopecert_ir::VariableId;

use crate::places::{Origin, PlaceId, Places};
use crate::subject::Subject;
use crate::value::Value;

index_vec::define_index_type! { pub struct StateId = u32; }

impl StateId {
    pub const START: StateId = StateId::from_raw_unchecked(0);
}

#[derive(Clone)]
pub struct World<'a> {
    pub places: Places<'a>,
    /// The value of each parameter of the claim that has been read, by its position.
    pub parameters: Vec<Option<Value>>,
    /// The start, then a state for each parameter of type `memory`, and then the state after each havoc.
    pub states: IndexVec<StateId, State>,
    /// What some arrays of integers start with, where the first state does not say.
    pub progressions: Vec<(PlaceId, Progression)>,
    /// What each `alloc` gave, in order.
    pub allocated: Vec<PlaceId>,
    /// For each object that was allocated, the first state that comes after its allocation.
    pub births: FxHashMap<PlaceId, StateId>,
    /// The allocated objects that the start can name, through a parameter for example.
    pub reused: Vec<PlaceId>,
    /// The value of each unknown that has been read.
    pub unknowns: FxHashMap<Unknown, Value>,
    /// What dead units hold, as far as a formula has read them. Each `alloc` and `free` begins another epoch.
    pub leftovers: FxHashMap<(Epoch, PlaceId), Leftover>,
    /// Which of the claim's own calls, counted in the order of the run, is replaced by its contract.
    pub replaced_call: Option<usize>,
    /// Whether the start is closed, even while the rest of the world is open.
    pub has_fixed_start: bool,
}

/// A value that no statement computed: the result of a call that is known only by its contract, a local that is
/// declared without a value, or a local at the head of an arbitrary round of a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Unknown {
    pub variable: VariableId,
    /// How often the variable was unknown before.
    pub occasion: usize,
}

/// A stretch of a run in which dead units keep their contents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Epoch(pub usize);

#[derive(Clone)]
pub struct Leftover {
    pub value: Value,
    /// Whether that is not what the unit last held.
    pub has_changed: bool,
}

/// A memory that the program did not compute.
#[derive(Clone, Default)]
pub struct State {
    /// The units that were read.
    pub values: FxHashMap<PlaceId, Value>,
    /// How many units of large arrays were free to differ from their default.
    pub free_cells: usize,
    /// The indices of those that do differ. Every quantifier over the integers is tried there.
    pub unusual_indices: Vec<i128>,
}

/// An arithmetic progression, as the contents of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progression {
    pub first: i64,
    pub step: i64,
}

impl Progression {
    pub fn at(self, index: u64) -> i128 {
        i128::from(self.first) + i128::from(self.step) * i128::from(index)
    }
}

impl std::fmt::Display for Progression {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "[{}, {}, {}, ...]", self.at(0), self.at(1), self.at(2))
    }
}

impl<'a> World<'a> {
    /// A world of which nothing has been read.
    pub fn new(subject: &Subject<'a>) -> Self {
        let memories = subject.memory_parameters().count();
        World {
            places: Places::new(subject.module),
            parameters: vec![None; subject.claim.parameters.len()],
            states: index_vec![State::default(); 1 + memories],
            progressions: Vec::new(),
            allocated: Vec::new(),
            births: FxHashMap::default(),
            reused: Vec::new(),
            unknowns: FxHashMap::default(),
            leftovers: FxHashMap::default(),
            replaced_call: None,
            has_fixed_start: false,
        }
    }

    /// Whether `place` lies in an object that the run first heard of when it was allocated.
    pub fn is_new(&self, place: PlaceId) -> bool {
        let object = self.places[place].root;
        self.births.contains_key(&object) && !self.reused.contains(&object)
    }

    /// Whether `place` lies in an object that is allocated only after `state`.
    pub fn is_allocated_after(&self, place: PlaceId, state: StateId) -> bool {
        self.births.get(&self.places[place].root).is_some_and(|&birth| state < birth)
    }

    pub fn progression(&self, array: PlaceId) -> Option<Progression> {
        self.progressions.iter().find(|(filled, _)| *filled == array).map(|&(_, progression)| progression)
    }

    /// What a unit starts with, where the first state does not say. So an object that it does not list is dead.
    pub fn default_at(&self, unit: PlaceId) -> Value {
        if let Origin::Element(array, index) = self.places[unit].origin
            && let Some(progression) = self.progression(array)
        {
            return Value::Int(progression.at(index));
        }
        Value::default_of(self.places.type_of(unit))
    }
}
