//! Counts where the effort went, for a trace. Nothing here is filled in unless a trace is being made.

use std::cmp::Reverse;

use indexmap::IndexMap;
use tracing::{debug, debug_span};

use crate::config;

/// The instances of one lemma, quantifier, function or axiom.
#[derive(Clone, Copy, Default)]
struct Count {
    instances: usize,
    deepest_generation: u32,
}

/// Instances, counted by the name of their source.
#[derive(Default)]
pub struct Tally {
    by_source: IndexMap<String, Count>,
}

impl Tally {
    /// Counts an instance whose terms are of this generation.
    pub fn count(&mut self, source: String, generation: u32) {
        let count = self.by_source.entry(source).or_default();
        count.instances += 1;
        count.deepest_generation = count.deepest_generation.max(generation);
    }

    /// Reports the sources with the most instances. One that feeds itself has many, and reaches the search's depth.
    pub fn report(&self) {
        let mut sources = Vec::from_iter(&self.by_source);
        sources.sort_by_key(|(_, count)| Reverse(count.instances));
        for (source, count) in sources.into_iter().take(config::trace::SOURCES) {
            debug!("{}, up to generation {}: {source}", counted(count.instances, "instance"), count.deepest_generation);
        }
    }
}

/// The effort of all searches for one theorem. It is reported when it is dropped, so that a claim which runs out of
/// time in the middle of a search has a report too.
#[derive(Default)]
pub struct Totals {
    /// How many searches have begun.
    pub searches: usize,
    /// The steps of those that have ended.
    pub steps: usize,
    pub instances: Tally,
}

impl Drop for Totals {
    fn drop(&mut self) {
        if self.searches > 0 {
            let searches = if self.searches == 1 { "search" } else { "searches" };
            let heading = format!("in all: {} {searches}, {}", self.searches, counted(self.steps, "step"));
            debug_span!("totals", message = %heading).in_scope(|| self.instances.report());
        }
    }
}

/// "1 round" or "2 rounds".
pub fn counted(count: usize, noun: &str) -> String {
    if count == 1 { format!("1 {noun}") } else { format!("{count} {noun}s") }
}
