//! `prove --trace`: prints the prover's events for one claim on standard error, as an indented outline.
//!
//! The prover and the solver report through `tracing`. A span is a heading, and what happens inside it is indented.

use std::fmt;
use std::io::{self, Write};

use scopecert_prover::TRACED_CLAIM;
use tracing::field::{Field, Visit};
use tracing::span::{Attributes, Id};
use tracing::subscriber::Interest;
use tracing::{Event, Metadata, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::registry::{LookupSpan, Registry};

/// From here on, the process prints the trace of each claim that the prover is asked to trace.
pub fn start() {
    // It fails only if a subscriber is there already, and a run starts one at most.
    let _ = tracing::subscriber::set_global_default(Registry::default().with(Outline));
}

struct Outline;

impl<S: Subscriber + for<'a> LookupSpan<'a>> Layer<S> for Outline {
    /// One line of the prover runs for every claim, so whether it is wanted must be asked each time.
    fn register_callsite(&self, _: &'static Metadata<'static>) -> Interest {
        Interest::sometimes()
    }

    /// No span is let in outside that of a traced claim. So a thread that is in some span is at work on such a claim.
    fn enabled(&self, metadata: &Metadata, context: Context<S>) -> bool {
        metadata.name() == TRACED_CLAIM || context.lookup_current().is_some()
    }

    fn on_new_span(&self, attributes: &Attributes, _: &Id, context: Context<S>) {
        attributes.record(&mut Line { depth: depth(&context) });
    }

    fn on_event(&self, event: &Event, context: Context<S>) {
        event.record(&mut Line { depth: depth(&context) });
    }
}

/// How many spans this thread is in.
fn depth<S: Subscriber + for<'a> LookupSpan<'a>>(context: &Context<S>) -> usize {
    context.lookup_current().map_or(0, |span| span.scope().count())
}

/// Prints the `message` of a span or an event.
struct Line {
    depth: usize,
}

impl Visit for Line {
    fn record_str(&mut self, field: &Field, value: &str) {
        self.record_debug(field, &format_args!("{value}"));
    }

    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        if field.name() == "message" {
            // A comment of the source may hold characters that a terminal would obey.
            let message = format!("{value:?}").replace(char::is_control, "\u{fffd}");
            // If nobody reads the trace, the proof goes on without it.
            let _ = io::stderr().write_all(format!("{}{message}\n", "  ".repeat(self.depth)).as_bytes());
        }
    }
}
