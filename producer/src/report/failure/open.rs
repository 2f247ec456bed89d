//! The report of a goal that was neither proved nor refuted, and what to try next.

use std::time::Duration;

use scopecert_base::diagnostic::{Diagnostic, position};
use scopecert_base::meter::Exhausted;
use scopecert_base::source::Span;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::model::Obligation;
use scopecert_logic::model::{Body, Claim, Command, Hint, Located, Module};
use scopecert_prover::outcome::{LostFact, OpenGoal};
use serde_json::{Value, json};

use super::{along, branches_json, key, overlaps, quote};

const MOST_LOST_FACTS: usize = 2;

/// Every formula of a claim and of its hints.
fn formulas(claim: &Claim) -> Vec<&Located> {
    fn stated(hint: &Hint) -> Option<&Located> {
        if let Hint::Assert { formula, .. } = hint { Some(formula) } else { None }
    }
    let mut formulas: Vec<&Located> = claim.ensures.iter().chain(&claim.requires).collect();
    if let Body::Lemma { hints, .. } = &claim.body {
        formulas.extend(hints.iter().filter_map(stated));
    }
    for command in claim.commands() {
        match command {
            Command::While(repeated) => formulas.extend(repeated.invariants.iter().chain(&repeated.variant)),
            Command::Hint(hint) => formulas.extend(stated(hint)),
            Command::AssertOnly(formula) => formulas.push(formula),
            _ => {}
        }
    }
    formulas
}

/// Where the claim applies a function to what a hint could mention, and which function: in the goal first.
fn applications(module: &Module, claim: &Claim, goal: Span) -> Vec<(Span, usize)> {
    let (terms, mut found) = (&module.terms, Vec::new());
    let mut pending = formulas(claim);
    pending.reverse();
    while let Some(part) = pending.pop() {
        let node = &terms[part.term];
        if node.op == Op::Call && terms[node.slots[0]].op == Op::Function && node.open == 0 {
            found.push((part.span, terms[node.slots[0]].payload() as usize));
        }
        pending.extend(part.parts.iter().rev());
    }
    // An induction follows the innermost application.
    let spans: Vec<Span> = found.iter().map(|found| found.0).collect();
    let holds_another = |span: Span| spans.iter().any(|&other| other.start > span.start && overlaps(span, other));
    found.sort_by_cached_key(|found| (!overlaps(found.0, goal), holds_another(found.0)));
    found
}

fn is_recursive(module: &Module, function: usize) -> bool {
    let (terms, mut seen) = (&module.terms, std::collections::BTreeSet::new());
    let mut pending = vec![terms.declarations[function].source];
    while let Some(term) = pending.pop() {
        if term == Term::NONE || !seen.insert(term) {
            continue;
        } else if terms[term].op == Op::Function && terms[term].payload() as usize == function {
            return true;
        }
        pending.extend(terms[term].operands());
        pending.extend((terms[term].op == Op::Function).then(|| terms.declaration(term).source));
    }
    false
}

/// That the write is outside the scope of the function, as an assertion.
fn scope_fact(module: &Module, claim: &Claim, goal: Span, lost: &LostFact) -> Option<String> {
    let place = claim.commands().find_map(|command| match command {
        Command::Assign { address, span, .. } | Command::Alloc { address, span } if overlaps(*span, lost.write) => {
            Some(quote(module, address.span))
        }
        _ => None,
    })?;
    let address = place.strip_prefix('*').map_or_else(|| format!("&{place}"), str::to_owned);
    let written = applications(module, claim, goal).into_iter().find(|found| found.1 == lost.function);
    let name = &module.terms.declarations[lost.function].name;
    let application = written.map_or_else(|| format!("{name}(...)"), |found| quote(module, found.0));
    Some(format!("{address} !in scope({application})"))
}

/// What was to be shown, as a clause and as a label.
fn wanted(claim: &Claim, obligation: Obligation) -> (&'static str, &'static str) {
    match obligation {
        Obligation::Postcondition if matches!(claim.body, Body::Program(_)) => {
            ("a postcondition holds", "may not hold")
        }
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
    }
}

fn advice(module: &Module, claim: &Claim, goal: &OpenGoal) -> Option<String> {
    let text = quote(module, goal.span);
    let recursive = |found: &(Span, usize)| is_recursive(module, found.1);
    let application = applications(module, claim, goal.span).into_iter().find(recursive);
    let in_goal = application.filter(|found| overlaps(found.0, goal.span)).map(|found| quote(module, found.0));
    let follows_loop = matches!(goal.obligation, Obligation::Postcondition | Obligation::InvariantKept)
        && claim.loops().next().is_some()
        || goal.obligation != Obligation::InvariantOnEntry
            && claim.loops().any(|one| one.condition.span.start <= goal.span.start)
        || claim.loops().any(|one| goal.branches.contains(&(one.condition.span, true)));
    let home = if follows_loop { "the loop's invariant" } else { "a `requires`" };
    Some(match (goal.obligation, &claim.body, in_goal) {
        (_, _, Some(call)) if goal.only_definedness => {
            format!("add `defined({call})` to {home}, or prove it in a lemma")
        }
        _ if goal.only_definedness => format!("add what makes it defined to {home}, or guard it with `&&`"),
        (Obligation::Use, ..) => return None,
        (Obligation::NotNil, ..) => format!("add `{text} != nil`, or what implies it, to {home}"),
        (Obligation::NotZero, ..) => format!("add `{text} != 0`, or what implies it, to {home}"),
        (Obligation::InBounds, ..) => format!("add the bounds of `{text}` to {home}"),
        (Obligation::VariantNotNegative, ..) => {
            format!("add `{text} >= 0` to the loop's invariant, or prove it in a lemma")
        }
        (_, Body::Lemma { induction: None, .. }, _) if application.is_some() => {
            let call = quote(module, application?.0);
            format!("try `induction {call};`, or prove the missing step as a lemma before this one")
        }
        (_, Body::Program(_), Some(call)) => {
            format!(
                "a fact about `{call}` that needs induction must be a lemma; `assert` the steps to find which is missing"
            )
        }
        (Obligation::Postcondition, Body::Program(_), _) if follows_loop => {
            "of what a loop changes, only its invariant is known afterwards; `assert` the steps to find what it lacks"
                .into()
        }
        _ => "`assert` the steps towards it, to find the one that is missing".into(),
    })
}

pub fn diagnostic(module: &Module, claim: &Claim, goal: &OpenGoal) -> Diagnostic {
    let (clause, label) = wanted(claim, goal.obligation);
    let label = if goal.only_definedness { "is never false, but may be undefined" } else { label };
    let error = Diagnostic::error(format!("`{}` is unknown: cannot show that {clause}", claim.name));
    let mut error = along(error.at(goal.span, label), &goal.branches).note(match goal.exhausted {
        Some(budget) => {
            format!("the budget of {} {} ran out, and no counterexample was found", budget.limit, budget.of)
        }
        None => "the prover has nothing more to try, and no counterexample was found".into(),
    });
    if module.bodies.iter().flatten().any(|body| overlaps(body.span, goal.span)) {
        error = error.also(claim.span, "this applies the predicate");
    }
    for lost in goal.lost.iter().take(MOST_LOST_FACTS) {
        let name = &module.terms.declarations[lost.function].name;
        let help = scope_fact(module, claim, goal.span, lost).map(|fact| {
            format!("if the write leaves `{name}` alone, put `assert {fact};` before it, or prove that in a lemma")
        });
        error = error.also(lost.write, format!("this write may change `{name}`")).maybe_help(help);
    }
    error.maybe_help(advice(module, claim, goal))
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

pub fn json(module: &Module, goal: &OpenGoal) -> Value {
    json!({
        "obligation": key(goal.obligation),
        "span": position(&module.files, goal.span),
        "branches": branches_json(module, &goal.branches),
        "budget": goal.exhausted.map(|budget| json!({"of": budget.of, "limit": budget.limit})),
    })
}
