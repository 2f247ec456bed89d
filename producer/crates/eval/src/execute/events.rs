//! What a run did, for its trace. Of a long run only the beginning and the end are kept.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use scopecert_base::source::Span;
use scopecert_ir::{ClaimId, VariableId};

use crate::config::FIRST_EVENTS;
use crate::machine::Slot;
use crate::places::PlaceId;
use crate::value::Value;
use crate::world::StateId;

pub struct Event {
    pub span: Span,
    /// How many calls were under way.
    pub depth: usize,
    pub effect: Effect,
}

pub enum Effect {
    /// A condition had this value.
    Tested(bool),
    Wrote {
        unit: PlaceId,
        value: Value,
    },
    Allocated {
        unit: PlaceId,
        object: PlaceId,
    },
    SetLocal {
        variable: VariableId,
        value: Slot,
    },
    Called {
        callee: ClaimId,
        arguments: Rc<[Value]>,
    },
    Returned(Option<Value>),
    /// A call ended in a way that the callee's contract allows. If it may have changed memory, it led to `state`.
    MetContract {
        callee: ClaimId,
        arguments: Rc<[Value]>,
        result: Option<Slot>,
        state: Option<StateId>,
    },
    /// The `alloc` of a procedure. `result` is the local that got the pointer.
    AllocatedRow {
        result: Option<VariableId>,
        root: PlaceId,
        count: i128,
        is_reused: bool,
    },
    /// A `free` of this pointer.
    Freed(Value),
}

/// The statement of a procedure that last did each thing, however long ago.
#[derive(Default)]
pub struct Sites {
    /// By the unit.
    pub written: FxHashMap<PlaceId, Span>,
    /// By the root of the row.
    pub allocated: FxHashMap<PlaceId, Span>,
    pub freed: FxHashMap<PlaceId, Span>,
}

/// The default log keeps nothing.
#[derive(Default)]
pub struct EventLog {
    capacity: usize,
    pub first: Vec<Event>,
    /// How many events lay between `first` and `last`.
    pub skipped: usize,
    pub last: VecDeque<Event>,
}

impl EventLog {
    /// A log that keeps at most so many events.
    pub fn keeping(capacity: usize) -> Self {
        EventLog { capacity, ..EventLog::default() }
    }

    pub fn kept(&self) -> usize {
        self.first.len() + self.last.len()
    }

    pub fn is_kept(&self) -> bool {
        self.capacity > 0
    }

    pub fn record(&mut self, event: Event) {
        if self.first.len() < FIRST_EVENTS {
            return self.first.push(event);
        }
        self.last.push_back(event);
        if self.kept() > self.capacity {
            self.last.pop_front();
            self.skipped += 1;
        }
    }

    pub fn clear(&mut self) {
        *self = EventLog::keeping(self.capacity);
    }
}
