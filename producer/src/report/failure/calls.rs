//! The calls that were under way when a run stopped.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_eval::counterexample::{Broken, Counterexample, StackEntry};
use scopecert_ir::{Claim, Module};
use serde_json::{Value, json};

/// How many calls of a deep stack are shown at each of its ends, in a report and in JSON.
const SHOWN_CALLS: usize = 4;
const CALLS_IN_JSON: usize = 100;

/// The procedure in whose body the run stopped, unless that is the claim. An endless recursion is in no one body.
fn culprit<'m>(module: &'m Module, claim: &Claim, counterexample: &Counterexample) -> Option<&'m Claim> {
    let callee = &module[counterexample.stack.last()?.callee];
    (callee.span != claim.span && counterexample.broken != Broken::EndlessRecursion).then_some(callee)
}

/// The end of a headline: " in `insert`", or nothing.
pub fn whereabouts(module: &Module, claim: &Claim, counterexample: &Counterexample) -> String {
    culprit(module, claim, counterexample).map_or_else(String::new, |callee| format!(" in `{}`", callee.name))
}

/// Says what to mend, if the run failed inside a callee.
pub fn blame(module: &Module, claim: &Claim, counterexample: &Counterexample) -> Option<String> {
    let callee = &culprit(module, claim, counterexample)?.name;
    Some(format!("`{callee}` was called as its contract asks, so mend it first: its body, or what it requires"))
}

/// Marks the claim's own call, and lists the others if there are any.
pub fn with_stack(module: &Module, mut diagnostic: Diagnostic, stack: &[StackEntry]) -> Diagnostic {
    let Some(outermost) = stack.first() else { return diagnostic };
    if diagnostic.labels.iter().all(|label| label.span != outermost.span) {
        diagnostic = diagnostic.also(outermost.span, format!("inside this call, {}", outermost.call));
        if stack.len() == 1 {
            return diagnostic;
        }
    }
    let line = |entry: &StackEntry| format!("{}, called on line {}", entry.call, module.position(entry.span).line);
    let lines = ends(stack, SHOWN_CALLS, line, |count| format!("... {count} more"));
    diagnostic.note(format!("stack: {}", lines.join("\n       ")))
}

pub fn json(module: &Module, stack: &[StackEntry]) -> Value {
    let entry = |entry: &StackEntry| {
        let span = module.position(entry.span);
        json!({"callee": module[entry.callee].name, "call": entry.call, "span": span})
    };
    Value::Array(ends(stack, CALLS_IN_JSON, entry, |count| json!({"skipped": count})))
}

/// The first and the last `kept` calls, with a `gap` for those between.
fn ends<T>(stack: &[StackEntry], kept: usize, write: impl Fn(&StackEntry) -> T, gap: impl Fn(usize) -> T) -> Vec<T> {
    if stack.len() <= 2 * kept + 1 {
        return stack.iter().map(write).collect();
    }
    let first = stack[..kept].iter().map(&write);
    let last = stack[stack.len() - kept..].iter().map(&write);
    first.chain([gap(stack.len() - 2 * kept)]).chain(last).collect()
}
