//! The report of a counterexample: a run that breaks a claim, one of its hints, or its proof.

use scopecert_base::diagnostic::{Diagnostic, Label};
use scopecert_eval::counterexample::{Broken, Counterexample, Remark, Replaced, Sequel};
use scopecert_ir::{Check, Claim, Loop, Module, Obligation};
use serde_json::{Value, json};

use super::explanation::explained;
use super::{along, branches_json, c_words, calls, key_at, overlaps, trace};

/// A command with more characters of inputs than this is too long to read, and is not suggested.
const LONGEST_INPUTS: usize = 400;

/// What a counterexample shows to be wrong.
#[derive(Clone, Copy)]
enum Kind {
    /// The claim is false.
    Refuted,
    /// A hint fails in a real run.
    WrongHint,
    /// One round of a loop leads from a state that meets its invariants to one that does not.
    NotInductive,
    /// An invariant or an `assert only` allows a state from which something else fails.
    WeakHint,
    /// The contract of a callee allows an outcome from which something fails.
    WeakContract,
    /// A call breaks the `requires` of its callee in a real run, and nothing was seen to come of that.
    BrokenPrecondition,
}

impl Kind {
    fn of(module: &Module, claim: &Claim, counterexample: &Counterexample) -> Kind {
        if refutes(module, counterexample) {
            return Kind::Refuted;
        }
        if counterexample.trace.replaced.is_some() {
            return Kind::WeakContract;
        }
        if counterexample.trace.midway.is_none() {
            return if counterexample.sequel.is_some() { Kind::BrokenPrecondition } else { Kind::WrongHint };
        }
        let failed = counterexample.explanation.frames[0].span;
        let has_failed = |repeated: &Loop| repeated.invariants.iter().any(|&one| overlaps(module[one].span, failed));
        let is_not_kept = counterexample.broken == Broken::Obligation(Obligation::InvariantKept);
        if is_not_kept && midway_loop(module, claim, counterexample).is_some_and(has_failed) {
            Kind::NotInductive
        } else {
            Kind::WeakHint
        }
    }

    /// Its name in JSON.
    fn key(self) -> &'static str {
        match self {
            Kind::Refuted => "refuted",
            Kind::WrongHint => "wrong-hint",
            Kind::NotInductive => "not-inductive",
            Kind::WeakHint => "weak-hint",
            Kind::WeakContract => "weak-contract",
            Kind::BrokenPrecondition => "broken-precondition",
        }
    }
}

/// Whether the run shows that the claim is false. In C an annotation in the body is part of what the user claims,
/// while in a `.scope` source it is a hint.
pub fn refutes(module: &Module, counterexample: &Counterexample) -> bool {
    counterexample.refutes_claim() || (module.is_c() && counterexample.trace.is_real())
}

/// Whether the run has only met the assertion that stands for a `terminates` without variants. The function may well end.
pub fn only_lacks_a_variant(module: &Module, counterexample: &Counterexample) -> bool {
    failed_check(module, counterexample).is_some_and(|check| check.key == "terminates")
}

/// The check of a translation that the run has failed, if it has failed one.
fn failed_check(module: &Module, counterexample: &Counterexample) -> Option<Check> {
    let Broken::Obligation(obligation) = counterexample.broken else { return None };
    c_words::check_at(module, obligation, counterexample.explanation.frames[0].span)
}

/// The loop at which the run went on from a state that the invariants allow, if it did.
fn midway_loop<'a>(module: &Module, claim: &'a Claim, counterexample: &Counterexample) -> Option<&'a Loop> {
    let midway = counterexample.trace.midway.as_ref()?;
    claim.loops().find(|repeated| module[repeated.condition].span == midway.span)
}

/// What went wrong, as a clause.
fn fault(module: &Module, claim: &Claim, counterexample: &Counterexample) -> String {
    let obligation = match counterexample.broken {
        Broken::Obligation(obligation) => obligation,
        Broken::Termination => return "a loop never ends".into(),
        Broken::EndlessRecursion => return "a recursion never ends".into(),
    };
    let is_undefined = counterexample.explanation.is_undefined();
    let how = if is_undefined { "undefined" } else { "false" };
    let span = counterexample.explanation.frames[0].span;
    if module.is_c()
        && let Some(words) = c_words::failure(module, claim, obligation, span, how)
    {
        return words;
    }
    match obligation {
        Obligation::Postcondition if !claim.is_fact() => format!("a postcondition is {how}"),
        Obligation::Postcondition => format!("a conclusion is {how}"),
        Obligation::InvariantOnEntry => format!("an invariant is {how} on entry"),
        Obligation::InvariantKept => format!("an invariant is {how} after the loop's body"),
        Obligation::Assertion => format!("an assertion is {how}"),
        Obligation::NotNil => "nil is dereferenced".into(),
        Obligation::InBounds => "an index is out of bounds".into(),
        Obligation::NotZero => "a divisor is zero".into(),
        Obligation::VariantNotNegative | Obligation::VariantDecreases if is_undefined => {
            "a variant is undefined".into()
        }
        Obligation::VariantNotNegative => "a variant is negative".into(),
        Obligation::VariantDecreases => "a variant does not decrease".into(),
        Obligation::Use => "an argument of a lemma is undefined".into(),
        Obligation::Valid => "a place that is not valid is used".into(),
        Obligation::Fits => "a value does not fit its type".into(),
        Obligation::SameRow => "pointers into different rows are subtracted".into(),
        Obligation::Freeable => "a pointer that starts no live allocation is freed".into(),
        Obligation::PositiveCount => "less than one object is allocated".into(),
        Obligation::Range => "a `for` starts above its end".into(),
        Obligation::Check => "a check fails".into(),
        Obligation::Result => "no result is returned".into(),
        Obligation::Precondition => "a call does not meet its precondition".into(),
        Obligation::MeasureDecreases if is_undefined => "a measure is undefined".into(),
        Obligation::MeasureDecreases => "a recursive call does not lower the measure".into(),
        Obligation::Modifies if is_undefined => "an item of `modifies` is undefined".into(),
        Obligation::Modifies => "a place changes that `modifies` does not name".into(),
        Obligation::Frees if is_undefined => "an item of `frees` is undefined".into(),
        Obligation::Frees => "an object is freed that `frees` does not name".into(),
        Obligation::Callee => "a procedure that it calls breaks its contract".into(),
    }
}

pub fn diagnostic(module: &Module, claim: &Claim, counterexample: &Counterexample) -> Diagnostic {
    let kind = Kind::of(module, claim, counterexample);
    let mut diagnostic = headline(module, claim, counterexample, kind);
    diagnostic = explained(module, diagnostic, &counterexample.explanation);
    if let Some(check) = failed_check(module, counterexample) {
        // What "is false" there is the check, and not the C under the label. What a frame "leaves out" is worth keeping.
        let is_about_check =
            |label: &&mut Label| !module.is_written(label.span) && !label.message.starts_with("leaves out");
        if let Some(label) = diagnostic.labels.first_mut().filter(is_about_check) {
            label.message = check.failure.1.to_owned();
        }
        diagnostic = diagnostic.help(check.help);
    }
    diagnostic = along(module, diagnostic, &counterexample.branches);
    diagnostic = calls::with_stack(module, diagnostic, &counterexample.stack);
    diagnostic = with_suppositions(module, claim, counterexample, diagnostic);
    if let Some(Sequel::Fails(failure)) = &counterexample.sequel {
        let line = module.position(failure.explanation.frames[0].span).line;
        let place = calls::whereabouts(module, claim, failure);
        diagnostic =
            diagnostic.note(format!("if the run goes on, {}{place}, on line {line}", fault(module, claim, failure)));
    }
    diagnostic.notes.extend(trace::paragraphs(module, &counterexample.trace));
    diagnostic.maybe_help(help(module, claim, counterexample, kind))
}

fn headline(module: &Module, claim: &Claim, counterexample: &Counterexample, kind: Kind) -> Diagnostic {
    let name = &claim.name;
    if claim.is_axiom() {
        return Diagnostic::warning(format!("the axiom `{name}` is not true"));
    }
    let fault = fault(module, claim, counterexample) + &calls::whereabouts(module, claim, counterexample);
    let hint = midway_hint(module, claim, counterexample);
    let callee = replaced_callee(module, counterexample);
    Diagnostic::error(match kind {
        Kind::Refuted => format!("`{name}` is refuted: {fault}"),
        Kind::WrongHint => format!("`{name}` has a wrong hint: {fault}"),
        Kind::BrokenPrecondition => format!("`{name}` is not proved: {fault}"),
        Kind::NotInductive if module.is_c() => format!("`{name}` is not proved: a {hint} is not inductive"),
        Kind::NotInductive => format!("`{name}` is not proved: an invariant is not inductive"),
        Kind::WeakHint if module.is_c() => format!("`{name}` is not proved: a {hint} is too weak"),
        Kind::WeakHint => format!("`{name}` is not proved: an {hint} is too weak"),
        Kind::WeakContract => format!("`{name}` is not proved: the contract of `{callee}` is too weak"),
    })
}

/// Says where the run, like a proof, went on from whatever a hint or a contract allows.
fn with_suppositions(
    module: &Module,
    claim: &Claim,
    counterexample: &Counterexample,
    mut diagnostic: Diagnostic,
) -> Diagnostic {
    let fault = fault(module, claim, counterexample);
    if let Some(replaced) = counterexample.trace.replaced {
        diagnostic = diagnostic
            .also(replaced.span, "a proof knows only the contract of this call")
            .note(format!("the contract allows the outcome below, after which {fault}"));
    }
    if let Some(midway) = &counterexample.trace.midway {
        // If the run stopped inside the loop, its condition is marked already.
        if counterexample.branches.iter().all(|branch| branch.condition != midway.span) {
            let is_loop = midway_loop(module, claim, counterexample).is_some();
            diagnostic = diagnostic.also(midway.span, if is_loop { "at this loop" } else { "all that is kept" });
        }
        let hint = midway_hint(module, claim, counterexample);
        diagnostic = diagnostic.note(format!("the {hint} allows the state below, from which {fault}"));
    }
    diagnostic
}

fn help(module: &Module, claim: &Claim, counterexample: &Counterexample, kind: Kind) -> Option<String> {
    let lacks_an_invariant =
        midway_loop(module, claim, counterexample).is_some_and(|repeated| repeated.invariants.is_empty());
    Some(match kind {
        _ if claim.is_axiom() => "a theorem that rests on it may be false too".into(),
        Kind::Refuted if failed_check(module, counterexample).is_some() => {
            return calls::blame(module, claim, counterexample);
        }
        Kind::Refuted if !counterexample.refutes_claim() && counterexample.sequel.is_none() => {
            "correct the annotation, or the statements before it; the contract itself may be true".into()
        }
        Kind::Refuted if counterexample.refutes_claim() => return calls::blame(module, claim, counterexample),
        Kind::WrongHint => "correct the hint, or the statements before it; the claim itself may be true".into(),
        Kind::Refuted | Kind::BrokenPrecondition => {
            "nothing was seen to come of it, so the callee may require more than it needs; if not, guard the call"
                .into()
        }
        Kind::WeakContract => format!(
            "if `{}` never ends like that, rule it out by its `ensures`, or by a narrower `{}` or `frees`",
            replaced_callee(module, counterexample),
            if module.is_c() { "assigns" } else { "modifies" }
        ),
        _ if lacks_an_invariant && module.is_c() => "give the loop a `loop invariant` that rules this state out".into(),
        _ if lacks_an_invariant => "the loop has no `invariant`: give it one that rules this state out".into(),
        _ => format!(
            "if the {} never reaches this state, strengthen the {} to rule it out",
            if claim.is_program() {
                "program"
            } else if module.is_c() {
                "function"
            } else {
                "procedure"
            },
            midway_hint(module, claim, counterexample)
        ),
    })
}

/// What to call the hint at which the run went on from an arbitrary state.
fn midway_hint(module: &Module, claim: &Claim, counterexample: &Counterexample) -> &'static str {
    match midway_loop(module, claim, counterexample) {
        _ if module.is_c() => "`loop invariant`",
        Some(_) => "invariant",
        None => "`assert only`",
    }
}

/// The name of the procedure whose call was replaced by its contract, or nothing.
fn replaced_callee<'m>(module: &'m Module, counterexample: &Counterexample) -> &'m str {
    counterexample.trace.replaced.map_or("", |replaced| &module[replaced.callee].name)
}

/// The command that runs a program again as it ran here. There is none for a run that a program could not make, for one
/// that the inputs do not decide, for a lemma or a program that executed nothing, or where it would be too long.
pub fn replay(module: &Module, claim: &Claim, counterexample: &Counterexample) -> Option<String> {
    let trace = &counterexample.trace;
    let inputs = shell_word(&Vec::from_iter(trace.inputs.iter().map(ToString::to_string)).join("; "));
    if !trace.is_real()
        || !trace.is_repeatable
        || (trace.path.is_empty() && claim.procedure().is_none())
        || inputs.len() > LONGEST_INPUTS
    {
        return None;
    }
    let source = match &module.source_map {
        Some(map) => Vec::from_iter(map.arguments.as_ref()?.iter().map(|word| shell_word(word))).join(" "),
        None => shell_word(&module.path().display().to_string()),
    };
    Some(format!("run it again: scopecert run {source} {} {inputs}", claim.name))
}

/// The text as one word of a POSIX shell.
fn shell_word(text: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "/._-".contains(character);
    if !text.is_empty() && text.chars().all(is_plain) {
        return text.to_owned();
    }
    format!("'{}'", text.replace('\'', r"'\''"))
}

pub fn json(module: &Module, claim: &Claim, counterexample: &Counterexample) -> Value {
    let obligation = match counterexample.broken {
        Broken::Obligation(obligation) => key_at(module, obligation, counterexample.explanation.frames[0].span),
        Broken::Termination | Broken::EndlessRecursion => "termination",
    };
    let mut document = trace::json(module, &counterexample.trace);
    document["kind"] = json!(Kind::of(module, claim, counterexample).key());
    document["obligation"] = json!(obligation);
    document["span"] = json!(module.position(counterexample.explanation.frames[0].span));
    document["undefined"] = json!(counterexample.explanation.is_undefined());
    document["branches"] = branches_json(module, &counterexample.branches);
    document["stack"] = calls::json(module, &counterexample.stack);
    let remark = |remark: &Remark| json!({"span": module.position(remark.span), "text": remark.text});
    document["related"] = counterexample.explanation.remarks.iter().map(remark).collect();
    let call = |Replaced { callee, span }| {
        let span = module.position(span);
        json!({"callee": module[callee].name, "span": span})
    };
    document["weak_contract"] = json!(counterexample.trace.replaced.map(call));
    document["then"] = match &counterexample.sequel {
        Some(Sequel::Fails(failure)) => json(module, claim, failure),
        Some(Sequel::NoHarmSeen) | None => Value::Null,
    };
    document
}
