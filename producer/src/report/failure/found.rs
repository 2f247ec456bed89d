//! The report of a run that breaks a claim or one of its hints.

use scopecert_base::diagnostic::{Diagnostic, position};
use scopecert_eval::finding::{Broken, CauseKind, Explanation, Finding, Frame};
use scopecert_logic::model::Obligation;
use scopecert_logic::model::{Body, Claim, Module};
use serde_json::{Value, json};

use super::{along, branches_json, key, overlaps, quote, story};

/// How many calls of a chain are shown at each of its ends.
const SHOWN_CALLS: usize = 3;
const LONGEST_INPUTS: usize = 400;

fn is_undefined(explanation: &Explanation) -> bool {
    explanation.frames.first().is_some_and(Frame::is_undefined)
}

/// What went wrong, as a clause.
fn fault(claim: &Claim, finding: &Finding) -> String {
    let how = if is_undefined(&finding.explanation) { "undefined" } else { "false" };
    let Broken::Obligation(obligation) = finding.broken else { return "a loop never ends".into() };
    match obligation {
        Obligation::Postcondition if matches!(claim.body, Body::Program(_)) => format!("a postcondition is {how}"),
        Obligation::Postcondition => format!("a conclusion is {how}"),
        Obligation::InvariantOnEntry => format!("an invariant is {how} on entry"),
        Obligation::InvariantKept => format!("an invariant is {how} after the loop's body"),
        Obligation::Assertion => format!("an assertion is {how}"),
        Obligation::NotNil => "nil is dereferenced".into(),
        Obligation::InBounds => "an index is out of bounds".into(),
        Obligation::NotZero => "a divisor is zero".into(),
        Obligation::VariantNotNegative | Obligation::VariantDecreases if how == "undefined" => {
            "a variant is undefined".into()
        }
        Obligation::VariantNotNegative => "a variant is negative".into(),
        Obligation::VariantDecreases => "a variant does not decrease".into(),
        Obligation::Use => "an argument of a lemma is undefined".into(),
    }
}

/// `refuted`, `wrong-hint`, `not-inductive` or `weak-hint`.
fn kind(claim: &Claim, finding: &Finding) -> &'static str {
    let Some((span, _)) = finding.story.midway else {
        return if finding.refutes_claim() { "refuted" } else { "wrong-hint" };
    };
    let failed = finding.explanation.frames[0].span;
    let mut invariants = claim.loops().filter(|one| one.condition.span == span).flat_map(|one| &one.invariants);
    let is_own = invariants.any(|invariant| overlaps(invariant.span, failed));
    if is_own && finding.broken == Broken::Obligation(Obligation::InvariantKept) {
        "not-inductive"
    } else {
        "weak-hint"
    }
}

pub fn diagnostic(module: &Module, claim: &Claim, finding: &Finding) -> Diagnostic {
    let (name, fault, kind) = (&claim.name, fault(claim, finding), kind(claim, finding));
    let midway = finding.story.midway.as_ref().map(|midway| midway.0);
    let repeated = claim.loops().find(|one| Some(one.condition.span) == midway);
    let hint = if repeated.is_some() { "invariant" } else { "`assert only`" };
    let diagnostic = match kind {
        _ if matches!(claim.body, Body::Axiom { .. }) => Diagnostic::warning(format!("the axiom `{name}` is not true")),
        "refuted" => Diagnostic::error(format!("`{name}` is refuted: {fault}")),
        "wrong-hint" => Diagnostic::error(format!("`{name}` has a wrong hint: {fault}")),
        "not-inductive" => Diagnostic::error(format!("`{name}` is not proved: an invariant is not inductive")),
        _ => Diagnostic::error(format!("`{name}` is not proved: an {hint} is too weak")),
    };
    let mut diagnostic = explained(module, diagnostic, &finding.explanation);
    diagnostic = along(diagnostic, &finding.branches);
    if let Some(span) = midway {
        if finding.branches.iter().all(|branch| branch.0 != span) {
            diagnostic = diagnostic.also(span, if repeated.is_some() { "at this loop" } else { "all that is kept" });
        }
        diagnostic = diagnostic.note(format!("the {hint} allows the state below, from which {fault}"));
    }
    diagnostic.notes.extend(story::paragraphs(module, &finding.story));
    let advice = match kind {
        _ if matches!(claim.body, Body::Axiom { .. }) => "a theorem that rests on it may be false too".into(),
        "refuted" => return diagnostic,
        "wrong-hint" => "correct the hint, or the statements before it; the claim itself may be true".into(),
        _ if repeated.is_some_and(|one| one.invariants.is_empty()) => {
            "the loop has no `invariant`: give it one that rules this state out".into()
        }
        _ => format!("if the program never reaches this state, strengthen the {hint} to rule it out"),
    };
    diagnostic.help(advice)
}

fn label(module: &Module, frame: &Frame) -> String {
    let bindings = frame.bindings.iter().map(|(name, value)| format!("{} = {value}", quote(module, *name)));
    let bindings = bindings.collect::<Vec<_>>().join(", ");
    let place = frame.call.as_ref().map(|call| format!(" in {call}")).unwrap_or_default();
    format!("{}{place}{}{bindings}", frame.verdict, if bindings.is_empty() { "" } else { " for " })
}

/// Adds the smallest part that fails, the values of its parts, and why it is undefined if it is.
pub fn explained(module: &Module, mut diagnostic: Diagnostic, explanation: &Explanation) -> Diagnostic {
    let Explanation { frames, cause, .. } = explanation;
    let (first, last) = (&frames[0], &frames[frames.len() - 1]);
    diagnostic = diagnostic.at(first.span, label(module, first));
    match cause {
        Some(cause) if frames.len() == 1 && cause.span == first.span => {}
        // Two labels that start in one column would not say which is whose.
        Some(cause) if frames.len() == 1 => {
            diagnostic = diagnostic.also(cause.span, format!("`{}` {}", quote(module, cause.span), cause.text));
        }
        // The cause says more than that the body around it is undefined.
        Some(cause) if last.is_undefined() && last.bindings.is_empty() => {
            let call = last.call.as_deref().unwrap_or_default();
            diagnostic = diagnostic.also(cause.span, format!("in {call}, this {}", cause.text));
        }
        _ => {
            if frames.len() > 1 {
                diagnostic = diagnostic.also(last.span, label(module, last));
            }
            diagnostic = cause.iter().fold(diagnostic, |diagnostic, cause| diagnostic.also(cause.span, &cause.text));
        }
    }
    let mut calls: Vec<&str> = frames.iter().filter_map(|frame| frame.call.as_deref()).collect();
    if calls.len() > 2 * SHOWN_CALLS + 1 {
        calls.splice(SHOWN_CALLS..calls.len() - SHOWN_CALLS, ["..."]);
    }
    if calls.len() > 1 {
        diagnostic = diagnostic.note(format!("the calls, outermost first: {}", calls.join(", ")));
    }
    let values = last.values.iter().map(|(span, value)| format!("`{}` is {value}", quote(module, *span)));
    diagnostic.notes.extend(values.reduce(|all, one| all + "\n" + &one));
    if !is_undefined(explanation) {
        return diagnostic;
    }
    let guard =
        cause.as_ref().filter(|cause| cause.span != first.span).map(|cause| (cause.kind, quote(module, cause.span)));
    let guard = guard.filter(|(_, culprit)| frames.len() == 1 && culprit != "0" && culprit != "nil");
    let help = match (guard, cause.as_ref().map(|cause| cause.kind)) {
        (Some((CauseKind::Nil, pointer)), _) => {
            Some(format!("require `{pointer} != nil`, or guard the formula with it"))
        }
        (Some((CauseKind::Divisor, divisor)), _) => {
            Some(format!("require `{divisor} != 0`, or guard the formula with it"))
        }
        (_, Some(CauseKind::Recursion)) => {
            Some("a function has a value only where its recursion ends; `defined(...)` says that it does".into())
        }
        _ => None,
    };
    diagnostic
        .note("an undefined formula is not false, but it is not true either, and neither is its negation")
        .maybe_help(help)
}

/// How to run a program again as it ran here, if it could get here and the command is not too long to read.
pub fn replay(module: &Module, claim: &Claim, finding: &Finding) -> Option<String> {
    let word = |text: String| {
        let is_plain = !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c));
        if is_plain { text } else { format!("'{}'", text.replace('\'', r"'\''")) }
    };
    let inputs: Vec<String> = finding.story.inputs.iter().map(ToString::to_string).collect();
    let (path, inputs) = (word(module.files[0].path.display().to_string()), word(inputs.join("; ")));
    let is_useful = finding.story.midway.is_none() && !finding.story.path.is_empty() && inputs.len() <= LONGEST_INPUTS;
    is_useful.then(|| format!("run it again: scopecert run {path} {} {inputs}", claim.name))
}

pub fn json(module: &Module, claim: &Claim, finding: &Finding) -> Value {
    let mut document = story::json(module, &finding.story);
    document["kind"] = json!(kind(claim, finding));
    document["obligation"] = json!(if let Broken::Obligation(one) = finding.broken { key(one) } else { "termination" });
    document["span"] = json!(position(&module.files, finding.explanation.frames[0].span));
    document["undefined"] = json!(is_undefined(&finding.explanation));
    document["branches"] = branches_json(module, &finding.branches);
    document
}
