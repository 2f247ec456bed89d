//! What to try next, for a goal that was neither proved nor refuted.

use std::collections::BTreeSet;

use scopecert_base::source::Span;
use scopecert_ir::{Branch, Claim, ClaimKind, ExprId, ExprKind, FunctionId, Hint, Module, Obligation, StatementKind};
use scopecert_prover::outcome::{LostFact, OpenGoal};

use super::{c_words, overlaps, quote};

/// An application of a function that a hint could repeat, since it mentions no bound variable.
#[derive(Clone, Copy)]
struct Application {
    span: Span,
    function: FunctionId,
}

pub fn for_goal(module: &Module, claim: &Claim, goal: &OpenGoal) -> Option<String> {
    let text = quote(module, goal.span);
    let home = if depends_on_invariant(module, claim, goal) { "the loop's invariant" } else { "a `requires`" };
    if module.is_c() {
        let home = if depends_on_invariant(module, claim, goal) { "the `loop invariant`" } else { "a `requires`" };
        return Some(match goal.only_definedness {
            true => {
                format!("a recursive definition has a value only where its recursion ends; say in {home} why it does")
            }
            false => c_words::advice(module, claim, goal.obligation, goal.span, &text, home),
        });
    }
    let recursive = applications(module, claim, goal.span).into_iter().find(|one| is_recursive(module, one.function));
    let in_goal = recursive.filter(|one| overlaps(one.span, goal.span)).map(|one| quote(module, one.span));
    if goal.only_definedness {
        return Some(match in_goal {
            Some(call) => format!("add `defined({call})` to {home}, or prove it in a lemma"),
            None => format!("add what makes it defined to {home}, or guard it with `&&`"),
        });
    }
    Some(match goal.obligation {
        Obligation::Use => return None,
        Obligation::NotNil => format!("add `{text} != nil`, or what implies it, to {home}"),
        Obligation::NotZero => format!("add `{text} != 0`, or what implies it, to {home}"),
        Obligation::InBounds => format!("add the bounds of `{text}` to {home}"),
        Obligation::VariantNotNegative => format!("add `{text} >= 0` to the loop's invariant, or prove it in a lemma"),
        Obligation::Valid => format!("add that `{text}` is valid to {home}, or to the `ensures` of a call before it"),
        Obligation::Freeable => format!("add `freeable({text})` to {home}; `valid` is not enough"),
        Obligation::Fits => format!("add the bounds of `{text}` to {home}, or use a wider type"),
        Obligation::SameRow => format!("add to {home} that one pointer is the other plus some integer"),
        Obligation::PositiveCount => format!("add to {home} that the count is at least 1"),
        Obligation::Range => format!("add the order of the bounds to {home}, or guard the loop with an `if`"),
        Obligation::Check => format!("add `{text}`, or what implies it, to {home}"),
        Obligation::Result => "end each path with a `return`, or `assert` the steps that rule this one out".into(),
        Obligation::Precondition => {
            "`assert` each `requires` of the callee before the call, to find the one that is missing".into()
        }
        Obligation::MeasureDecreases => {
            "the first item of the measure that changes must fall, from at least 0; `assert` that before the call"
                .into()
        }
        Obligation::Modifies => {
            "name in `modifies` each place that was valid on entry, and that it or a callee may change".into()
        }
        Obligation::Frees => {
            "name in `frees` each allocation that was live on entry, and that it or a callee may free".into()
        }
        Obligation::Callee => "this waits for the proof of the callee, so mend that first".into(),
        _ => match (&claim.kind, recursive, in_goal) {
            (ClaimKind::Lemma { induction: None, .. }, Some(application), _) => {
                let call = quote(module, application.span);
                format!("try `induction {call};`, or prove the missing step as a lemma before this one")
            }
            (ClaimKind::Program { .. } | ClaimKind::Procedure(_), _, Some(call)) => format!(
                "a fact about `{call}` that needs induction must be a lemma; `assert` the steps to find which is missing"
            ),
            _ if goal.obligation == Obligation::Postcondition && claim.loops().next().is_some() => {
                "of what a loop changes, only its invariant is known afterwards; `assert` the steps to find what it lacks"
                    .into()
            }
            _ if claim.callees().next().is_some() => {
                "of what a call does, only the callee's contract is known; `assert` the steps to find what it lacks"
                    .into()
            }
            _ => "`assert` the steps towards it, to find the one that is missing".into(),
        },
    })
}

/// The lemmas from which the goal follows, ready to be pasted. Their names are new in the module.
pub fn for_missing_lemmas(module: &Module, claim: &Claim, goal: &OpenGoal) -> Option<String> {
    let mut advice = match goal.missing_lemmas.len() {
        // They are written as a `.scope` source would have them.
        _ if module.is_c() => return None,
        0 => return None,
        1 => "the goal follows from this lemma, which passed every test; put it first, and help its proof:",
        _ => "the goal follows from these lemmas, which passed every test; put them first, and help their proofs:",
    }
    .to_owned();
    let names = (1..).map(|number| format!("{}_helper_{number}", claim.name));
    let new_names = names.filter(|name| module.claims.iter().all(|other| other.name != *name));
    for (lemma, name) in goal.missing_lemmas.iter().zip(new_names) {
        advice += &format!("\nlemma {name}{lemma}");
    }
    Some(advice)
}

/// The assertion that would keep a fact across the write that lost it: that the write is outside the function's scope.
/// There is none for a procedure, whose contract speaks of `result` and of values on entry, as an assertion cannot.
pub fn for_lost_fact(module: &Module, claim: &Claim, goal: Span, lost: &LostFact) -> Option<String> {
    if claim.procedure().is_some() {
        return None;
    }
    let place = claim.statements().find_map(|statement| match statement.kind {
        StatementKind::Assign { place, .. } | StatementKind::Alloc { place, .. }
            if overlaps(statement.span, lost.write) =>
        {
            Some(quote(module, place))
        }
        _ => None,
    })?;
    let address = place.strip_prefix('*').map_or_else(|| format!("&{place}"), str::to_owned);
    let name = &module[lost.function].name;
    let written = applications(module, claim, goal).into_iter().find(|one| one.function == lost.function);
    let application = written.map_or_else(|| format!("{name}(...)"), |one| quote(module, one.span));
    Some(format!(
        "if the write leaves `{name}` alone, put `assert {address} !in scope({application});` before it, or prove that in a lemma"
    ))
}

/// Whether the goal comes in or after a loop, so that what it lacks belongs in an invariant and not in a `requires`.
fn depends_on_invariant(module: &Module, claim: &Claim, goal: &OpenGoal) -> bool {
    claim.loops().any(|repeated| {
        let condition = module[repeated.condition].span;
        match goal.obligation {
            _ if goal.branches.contains(&Branch { condition, holds: true }) => true,
            Obligation::Postcondition | Obligation::InvariantKept => true,
            Obligation::InvariantOnEntry => false,
            // The bounds of a `for` are its condition, but are checked before it.
            Obligation::Range => condition.start < goal.span.start,
            _ => condition.start <= goal.span.start,
        }
    })
}

/// Every formula of a claim and of its hints.
fn formulas(claim: &Claim) -> Vec<ExprId> {
    let asserted = |hint: &Hint| if let Hint::Assert { formula, .. } = *hint { Some(formula) } else { None };
    let mut formulas = [&claim.ensures[..], &claim.requires].concat();
    if let ClaimKind::Lemma { hints, .. } = &claim.kind {
        formulas.extend(hints.iter().filter_map(asserted));
    }
    for statement in claim.statements() {
        match &statement.kind {
            StatementKind::While(repeated) => {
                formulas.extend(&repeated.invariants);
                formulas.extend(repeated.variant.stated());
            }
            StatementKind::Hint(hint) => formulas.extend(asserted(hint)),
            StatementKind::AssertOnly(formula) => formulas.push(*formula),
            _ => {}
        }
    }
    formulas
}

/// The applications of functions in a claim, the likeliest to matter first: those in the goal, and of those the
/// innermost, which is the one that an induction follows.
fn applications(module: &Module, claim: &Claim, goal: Span) -> Vec<Application> {
    let mut found = Vec::new();
    for formula in formulas(claim) {
        let exprs: Vec<ExprId> = module.subexpressions(formula).collect();
        let dependent = with_bound_variables(module, &exprs);
        for expr in exprs {
            if let ExprKind::Call { function, .. } = module[expr].kind
                && !module[function].is_predicate
                && !dependent.contains(&expr)
            {
                found.push(Application { span: module[expr].span, function });
            }
        }
    }
    let spans: Vec<Span> = found.iter().map(|one| one.span).collect();
    let holds_another = |span: Span| spans.iter().any(|&other| other.start > span.start && overlaps(span, other));
    found.sort_by_cached_key(|one| (!overlaps(one.span, goal), holds_another(one.span)));
    found
}

/// Those of `exprs`, which are all the parts of one formula, that mention a variable of one of its quantifiers.
fn with_bound_variables(module: &Module, exprs: &[ExprId]) -> BTreeSet<ExprId> {
    let mut bound = BTreeSet::new();
    for &expr in exprs {
        bound.extend(module[expr].kind.bound_variables().iter().copied());
    }
    let mut dependent = BTreeSet::new();
    // In the order of the ids, operands come first.
    for expr in BTreeSet::from_iter(exprs.iter().copied()) {
        let is_dependent = match &module[expr].kind {
            ExprKind::Variable(variable) => bound.contains(variable),
            kind => kind.operands().iter().any(|operand| dependent.contains(operand)),
        };
        if is_dependent {
            dependent.insert(expr);
        }
    }
    dependent
}

/// Whether `function` calls itself, directly or not.
fn is_recursive(module: &Module, function: FunctionId) -> bool {
    let mut seen = BTreeSet::new();
    let mut pending = vec![function];
    while let Some(caller) = pending.pop() {
        pending.extend(module.callees(caller).filter(|&callee| seen.insert(callee)));
    }
    seen.contains(&function)
}
