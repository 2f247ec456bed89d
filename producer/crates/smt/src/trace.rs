//! What a search tells a `tracing` subscriber, at level DEBUG: the instances that it makes, and where its effort went.
//!
//! Invariant: tracing only looks. It builds no term, takes no step and does not spend the meter, so a proof is the same
//! with and without it. With no subscriber a search has no [`Trace`], and nothing is printed into a string.

use scopecert_kernel::internals::Term;
use scopecert_logic::derived_lemma::DerivedLemma;
use tracing::{Level, debug};

use crate::config;
use crate::context::Context;
use crate::tally::{Tally, counted};

/// An instance, in words.
pub struct Description {
    /// The lemma, quantifier, function or axiom that it is an instance of. Instances are counted by this.
    pub source: String,
    pub instance: String,
}

impl Description {
    /// `kind name(values)`, and the memory unless it is the present one.
    pub fn of_lemma(context: &Context, kind: &str, name: &str, memory: Term, values: &[Term]) -> Self {
        let source = format!("{kind} {name}");
        let mut instance = format!("{source}({})", show_all(context, values));
        if memory != Term::NOW {
            instance = format!("{instance} in {}", context.show(memory));
        }
        Description { source, instance }
    }

    pub fn of_derived_lemma(context: &Context, lemma: DerivedLemma, memory: Term, values: &[Term]) -> Self {
        Self::of_lemma(context, "derived lemma", &context.derived_lemmas().name(lemma), memory, values)
    }
}

pub fn show_all(context: &Context, terms: &[Term]) -> String {
    terms.iter().map(|&term| context.show(term)).collect::<Vec<_>>().join(", ")
}

/// The instances of one search.
#[derive(Default)]
pub struct Trace {
    by_source: Tally,
    count: usize,
}

impl Trace {
    /// A trace, if anyone is listening.
    pub fn if_enabled() -> Option<Self> {
        tracing::enabled!(Level::DEBUG).then(Trace::default)
    }

    /// Counts an instance whose terms are of this generation, and reports it if it is among the first.
    pub fn record(&mut self, generation: u32, description: Description) {
        self.count += 1;
        if self.count <= config::trace::INSTANCES {
            debug!("generation {generation}: {}", description.instance);
        }
        self.by_source.count(description.source, generation);
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Reports how many instances had no line of their own.
    pub fn report_omitted(&self) {
        if self.count > config::trace::INSTANCES {
            debug!("… and {} more", counted(self.count - config::trace::INSTANCES, "instance"));
        }
    }

    pub fn report_sources(&self) {
        self.by_source.report();
    }
}
