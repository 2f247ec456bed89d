//! What a run did, for its trace. Of a long run only the beginning and the end are kept.

use std::collections::VecDeque;

use scopecert_base::source::Span;

use crate::config::FIRST_EVENTS;
use crate::places::PlaceId;
use crate::value::Value;

pub struct Event {
    pub span: Span,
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

    pub fn record(&mut self, span: Span, effect: Effect) {
        if self.capacity == 0 {
            return;
        }
        if self.first.len() < FIRST_EVENTS {
            return self.first.push(Event { span, effect });
        }
        self.last.push_back(Event { span, effect });
        if self.kept() > self.capacity {
            self.last.pop_front();
            self.skipped += 1;
        }
    }

    pub fn clear(&mut self) {
        *self = EventLog::keeping(self.capacity);
    }
}
