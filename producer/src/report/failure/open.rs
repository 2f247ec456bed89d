//! The report of a goal that was neither proved nor refuted.

use std::time::Duration;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::meter::Exhausted;
use scopecert_ir::{Callee, Claim, Module, Obligation, StatementKind};
use scopecert_prover::outcome::OpenGoal;
use serde_json::{Value, json};

use super::{advice, along, branches_json, c_words, key_at, overlaps};

/// How many of the writes that may have lost a fact are pointed at.
const MOST_LOST_FACTS: usize = 2;

/// What was to be shown: the end of "cannot show that ...", and a label for the goal.
fn wanted(claim: &Claim, obligation: Obligation) -> (&'static str, &'static str) {
    match obligation {
        Obligation::Postcondition if !claim.is_fact() => ("a postcondition holds", "may not hold"),
        Obligation::Postcondition => ("a conclusion holds", "may not hold"),
        Obligation::InvariantOnEntry => ("an invariant holds on entry", "may not hold before the loop"),
        Obligation::InvariantKept => ("an invariant is kept", "may not hold after the loop's body"),
        Obligation::Assertion => ("an assertion holds", "may not hold"),
        Obligation::NotNil => ("a pointer is not nil", "may be nil"),
        Obligation::InBounds => ("an index is in bounds", "may be out of bounds"),
        Obligation::NotZero => ("a divisor is not zero", "may be 0"),
        Obligation::VariantNotNegative => ("a variant is not negative", "may be negative on entering the body"),
        Obligation::VariantDecreases => ("a variant decreases", "may not decrease"),
        Obligation::Use => ("a lemma can be used", "its lemma must be proved, and its arguments defined"),
        Obligation::Valid => ("a place is valid", "may be nil, freed or out of bounds"),
        Obligation::Fits => ("a value fits its type", "may be out of range"),
        Obligation::SameRow => ("two pointers are in one row", "may subtract pointers into different rows"),
        Obligation::Freeable => ("a pointer can be freed", "may not start a live allocation"),
        Obligation::PositiveCount => ("an allocation is not empty", "may ask for less than one object"),
        Obligation::Range => ("the bounds of a `for` are in order", "may start above its end"),
        Obligation::Check => ("a check passes", "may be false"),
        Obligation::Result => ("a result is returned", "may end without a `return`"),
        Obligation::Precondition => ("a call meets its precondition", "may break a `requires` of the callee"),
        Obligation::MeasureDecreases => ("a recursion ends", "may not lower the measure"),
        Obligation::Modifies => ("it changes only what `modifies` names", "something else may change"),
        Obligation::Frees => ("it frees only what `frees` names", "something else may be freed"),
        Obligation::Callee => ("a procedure that it calls is correct", "calls a procedure that is not proved"),
    }
}

pub fn diagnostic(module: &Module, claim: &Claim, goal: &OpenGoal) -> Diagnostic {
    let in_c = if module.is_c() { c_words::goal(module, claim, goal.obligation, goal.span) } else { None };
    let (clause, label) = in_c.unwrap_or_else(|| wanted(claim, goal.obligation));
    let label = if goal.only_definedness { "is never false, but may be undefined" } else { label };
    let error = Diagnostic::error(format!("`{}` is unknown: cannot show that {clause}", claim.name));
    let mut error = along(module, error.at(goal.span, label), &goal.branches).note(match goal.exhausted {
        Some(budget) => {
            format!("the budget of {} {} ran out, and no counterexample was found", budget.limit, budget.of)
        }
        None => "the prover has nothing more to try, and no counterexample was found".into(),
    });
    if module.functions.iter().any(|function| overlaps(module[function.body].span, goal.span)) {
        error = error.also(claim.span, "this applies the predicate");
    }
    if let Some(callee) = callee_of(module, claim, goal).filter(|callee| !module.is_built_in(callee.span)) {
        error = match goal.obligation {
            Obligation::Precondition => {
                let spans = callee.requires.iter().map(|&formula| module[formula].span);
                spans.fold(error, |error, span| error.also(span, format!("`{}` requires this", callee.name)))
            }
            _ => error.also(callee.span, "this is not proved"),
        };
    }
    for lost in goal.lost.iter().take(MOST_LOST_FACTS) {
        error = error
            .also(lost.write, format!("this write may change `{}`", module[lost.function].name))
            .maybe_help(advice::for_lost_fact(module, claim, goal.span, lost));
    }
    error.maybe_help(advice::for_missing_lemmas(module, claim, goal).or_else(|| advice::for_goal(module, claim, goal)))
}

/// The procedure that is called, if the goal is that its precondition holds or that it is proved.
fn callee_of<'m>(module: &'m Module, claim: &Claim, goal: &OpenGoal) -> Option<&'m Claim> {
    if !matches!(goal.obligation, Obligation::Precondition | Obligation::Callee) {
        return None;
    }
    claim.statements().find_map(|statement| match statement.kind {
        StatementKind::Call { callee: Callee::Procedure(callee), .. } if overlaps(statement.span, goal.span) => {
            Some(&module[callee])
        }
        _ => None,
    })
}

/// The report of an attempt that was cut short.
pub fn stopped(claim: &Claim, exhausted: Exhausted, timeout: Option<Duration>) -> Diagnostic {
    let (reason, help) = match (exhausted, timeout) {
        (Exhausted::Time, Some(timeout)) => (
            format!("it ran out of time, after {} s", timeout.as_secs_f64()),
            "allow more with `--timeout`, or `assert` the steps towards it",
        ),
        _ => (
            "it takes more work than one claim may".to_owned(),
            "split it into smaller claims; or give `--timeout SECONDS`, which limits the time and not the work",
        ),
    };
    Diagnostic::error(format!("`{}` is unknown: {reason}", claim.name)).at(claim.span, "").help(help)
}

/// An entry of a claim's `open` in the output of `prove --json`.
pub fn json(module: &Module, goal: &OpenGoal) -> Value {
    json!({
        "obligation": key_at(module, goal.obligation, goal.span),
        "span": module.position(goal.span),
        "branches": branches_json(module, &goal.branches),
        "budget": goal.exhausted.map(|budget| json!({"of": budget.of, "limit": budget.limit})),
    })
}
