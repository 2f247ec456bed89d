//! Shows in a diagnostic why a formula is not true: the smallest part that fails, the values in it, and what makes it
//! undefined if it is.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_eval::counterexample::{CauseKind, Explanation, Frame};
use scopecert_ir::Module;

use super::quote;

/// How many calls of a chain are shown at each of its ends.
const SHOWN_CALLS: usize = 3;

pub fn explained(module: &Module, diagnostic: Diagnostic, explanation: &Explanation) -> Diagnostic {
    let mut diagnostic = with_labels(module, diagnostic, explanation);
    for remark in &explanation.remarks {
        diagnostic = diagnostic.also(remark.span, &remark.text);
    }
    diagnostic.notes.extend(calls_note(&explanation.frames));
    diagnostic.notes.extend(values_note(module, innermost(explanation)));
    if !explanation.is_undefined() {
        return diagnostic;
    }
    diagnostic
        .note("an undefined formula is not false, but it is not true either, and neither is its negation")
        .maybe_help(advice_on_undefined(module, explanation))
}

fn innermost(explanation: &Explanation) -> &Frame {
    &explanation.frames[explanation.frames.len() - 1]
}

/// Marks the part of the claim that fails, the part of the innermost body, and the cause.
fn with_labels(module: &Module, diagnostic: Diagnostic, explanation: &Explanation) -> Diagnostic {
    let in_claim = &explanation.frames[0];
    let diagnostic = diagnostic.at(in_claim.span, label(module, in_claim));
    let in_body = innermost(explanation);
    match (&in_body.call, &explanation.cause) {
        (None, None) => diagnostic,
        (None, Some(cause)) if cause.span == in_claim.span => diagnostic,
        // The label quotes the cause, since two labels that start in one column would not say which is whose.
        (None, Some(cause)) => diagnostic.also(cause.span, format!("`{}` {}", quote(module, cause.span), cause.text)),
        (Some(_), None) => diagnostic.also(in_body.span, label(module, in_body)),
        // That the body around the cause is undefined would add nothing.
        (Some(call), Some(cause)) if in_body.is_undefined() && in_body.bindings.is_empty() => {
            diagnostic.also(cause.span, format!("in {call}, this {}", cause.text))
        }
        (Some(_), Some(cause)) => diagnostic.also(in_body.span, label(module, in_body)).also(cause.span, &cause.text),
    }
}

/// Such as "is false in Sorted(Node#1) for i = 0, j = 1".
fn label(module: &Module, frame: &Frame) -> String {
    let mut label = frame.verdict.clone();
    if let Some(call) = &frame.call {
        label += &format!(" in {call}");
    }
    if !frame.bindings.is_empty() {
        let bindings = frame.bindings.iter().map(|shown| format!("{} = {}", quote(module, shown.span), shown.value));
        label += &format!(" for {}", Vec::from_iter(bindings).join(", "));
    }
    label
}

/// The chain of calls that leads to the innermost frame, if it has more than the one that the label names.
fn calls_note(frames: &[Frame]) -> Option<String> {
    let mut calls = Vec::from_iter(frames.iter().filter_map(|frame| frame.call.as_deref()));
    if calls.len() < 2 {
        return None;
    }
    if calls.len() > 2 * SHOWN_CALLS + 1 {
        calls.splice(SHOWN_CALLS..calls.len() - SHOWN_CALLS, ["..."]);
    }
    Some(format!("the calls, outermost first: {}", calls.join(", ")))
}

fn values_note(module: &Module, frame: &Frame) -> Option<String> {
    if frame.values.is_empty() {
        return None;
    }
    let lines = frame.values.iter().map(|shown| format!("`{}` is {}", quote(module, shown.span), shown.value));
    Some(Vec::from_iter(lines).join("\n"))
}

fn advice_on_undefined(module: &Module, explanation: &Explanation) -> Option<String> {
    let cause = explanation.cause.as_ref()?;
    let forbidden = match cause.kind {
        CauseKind::Recursion if module.is_c() => {
            return Some("a recursive definition is undefined where its recursion does not end, as on a cycle".into());
        }
        _ if module.is_c() => return None,
        CauseKind::Nil => "nil",
        CauseKind::Divisor => "0",
        CauseKind::Recursion => {
            return Some(
                "a function has a value only where its recursion ends; `defined(...)` says that it does".into(),
            );
        }
        CauseKind::Index | CauseKind::Invalid | CauseKind::Range | CauseKind::Rows | CauseKind::Other => return None,
    };
    // A guard can be suggested only for a part of the claim's own text, and is of no use for a literal.
    let [in_claim] = &explanation.frames[..] else { return None };
    let culprit = quote(module, cause.span);
    if cause.span == in_claim.span || culprit == forbidden {
        return None;
    }
    Some(format!("require `{culprit} != {forbidden}`, or guard the formula with it"))
}
