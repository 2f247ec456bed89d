//! Everything that a run depends on and the program does not determine.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term, Terms};

use super::places::{Origin, Place, Places};
use super::subject::Subject;
use super::value::Value;

/// While a search runs, a world grows as it is read. Once it is closed, it is complete: what it does not list has
/// its default, so the same world gives the same run.
#[derive(Clone)]
pub struct World<'a> {
    pub places: Places<'a>,
    pub parameters: Vec<Option<Value>>,
    /// The start, and then each state that the run jumped to.
    pub states: Vec<State>,
    /// What the large arrays of integers start with, where the first state does not say.
    pub fills: Vec<(Place, Fill)>,
    /// What each `alloc` gave.
    pub allocated: Vec<Place>,
    /// For each object that was allocated, how many states there were by then.
    pub births: FxHashMap<Place, usize>,
    /// Those among them that had a name before.
    pub reused: Vec<Place>,
}

/// The units of a state that were read.
#[derive(Clone, Default)]
pub struct State {
    pub values: FxHashMap<Place, Value>,
    /// How many units of large arrays were free to differ from their default.
    pub free_cells: usize,
    /// The indices of those that do.
    pub odd_indices: Vec<i128>,
}

/// An arithmetic progression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fill {
    pub first: i64,
    pub step: i64,
}

impl Fill {
    pub fn at(self, index: u64) -> i128 {
        i128::from(self.first) + i128::from(self.step) * i128::from(index)
    }
}

impl std::fmt::Display for Fill {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "[{}, {}, {}, ...]", self.at(0), self.at(1), self.at(2))
    }
}

impl<'a> World<'a> {
    pub fn new(subject: &'a Subject) -> Self {
        World {
            places: Places::new(&subject.terms),
            parameters: vec![None; subject.claim.statement.parameters.len()],
            states: vec![State::default()],
            fills: Vec::new(),
            allocated: Vec::new(),
            births: FxHashMap::default(),
            reused: Vec::new(),
        }
    }

    /// Whether an object was first heard of when it was allocated.
    pub fn is_new(&self, object: Place) -> bool {
        self.births.contains_key(&object) && !self.reused.contains(&object)
    }

    pub fn fill(&self, array: Place) -> Option<Fill> {
        self.fills.iter().find(|fill| fill.0 == array).map(|fill| fill.1)
    }

    /// What a unit starts with, where the first state does not say.
    pub fn default_at(&self, terms: &Terms, unit: Place) -> Value {
        match self.places[unit].origin {
            Origin::Element(array, index) => self.fill(array).map(|fill| Value::Int(fill.at(index))),
            _ => None,
        }
        .unwrap_or_else(|| default_of(terms, self.places[unit].ty))
    }
}

/// 0, `false`, `nil` or an empty collection.
pub fn default_of(terms: &Terms, ty: Term) -> Value {
    match terms[ty].op {
        Op::IntType => Value::Int(0),
        Op::BoolType => Value::Bool(false),
        Op::SetType => Value::set(Vec::new()),
        Op::MapType => Value::map(Vec::new()),
        Op::SeqType => Value::Seq([].into()),
        _ => Value::Nil,
    }
}
