//! The warnings about a claim that says less than it seems to.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_ir::{Claim, ExprId, Module};
use scopecert_prover::vacuity::{BoundValue, Conflict, ConflictPart, Flaw, Undefined, UndefinedBecause, Vacuity};

use super::failure::{along, overlaps, quote};

/// Whether it is about what the user wrote, and not about something that a translation has added.
pub fn is_of_interest(module: &Module, vacuity: &Vacuity) -> bool {
    let Vacuity::Claim(claim, flaw) = vacuity else { return true };
    let is_written = |span: &Span| module.is_written(*span);
    match flaw {
        _ if module.is_built_in(module[*claim].span) => false,
        Flaw::UnreachedAssertion { assertion, branches } => {
            is_written(assertion) && (branches.is_empty() || branches.iter().any(|one| is_written(&one.condition)))
        }
        Flaw::UnreachedPostcondition => spans(module, &module[*claim].ensures).any(|span| is_written(&span)),
        _ => true,
    }
}

pub fn diagnostic(module: &Module, vacuity: &Vacuity) -> Diagnostic {
    match vacuity {
        Vacuity::Claim(claim, flaw) => {
            let diagnostic = of_claim(module, &module[*claim], flaw);
            // The other flaws are found by the prover, which may use any axiom before the claim.
            let needs_no_proof =
                matches!(flaw, Flaw::NoStart | Flaw::NoEnd(_) | Flaw::StillPartial { .. } | Flaw::UnusedMeasure { .. });
            let earlier = module.axioms().filter(|axiom| axiom < claim);
            let axioms = Vec::from_iter(earlier.map(|axiom| format!("`{}`", module[axiom].name)));
            if needs_no_proof || axioms.is_empty() {
                return diagnostic;
            }
            diagnostic.note(format!("this takes the axioms for true: {}", axioms.join(", ")))
        }
        Vacuity::Axioms(axioms) => {
            let names = axioms.iter().map(|&axiom| module[axiom].span);
            at_each(Diagnostic::warning("the axioms are contradictory"), names, "")
                .note("anything follows from them, so a theorem that rests on them says nothing")
        }
    }
}

fn at_each(diagnostic: Diagnostic, spans: impl Iterator<Item = Span>, label: &str) -> Diagnostic {
    spans.fold(diagnostic, |diagnostic, span| diagnostic.at(span, label))
}

fn spans(module: &Module, clauses: &[ExprId]) -> impl Iterator<Item = Span> {
    clauses.iter().map(|&clause| module[clause].span)
}

const ONLY_RUNS_THAT_END: &str =
    "the claim is partial, so it says nothing of how a run that stays in the loop would end";

fn ask_for_an_end(module: &Module) -> &'static str {
    if module.is_c() {
        return "mend the loop, and give every loop a `loop variant` to prove that the function ends";
    }
    "mend the loop, and give every loop a `decreases` to prove that the program ends"
}

fn of_claim(module: &Module, claim: &Claim, flaw: &Flaw) -> Diagnostic {
    let name = &claim.name;
    match flaw {
        Flaw::Precondition(conflict) => {
            let warning = Diagnostic::warning(format!("the precondition of `{name}` is never true"));
            blamed(module, warning, conflict).note("so the claim holds whatever it ensures, and says nothing")
        }
        Flaw::NoStart => {
            let remark = Diagnostic::remark(format!("no start was found that meets the precondition of `{name}`"));
            at_each(remark, spans(module, &claim.requires), "")
                .note("it may hold only of states that are too large or too rare to find; if it never holds, the claim says nothing")
                .help("`scopecert run` with inputs of your own tells whether they meet it")
        }
        Flaw::Invariant(conflict) => {
            let warning = Diagnostic::warning(format!("an invariant of `{name}` is never true"));
            blamed(module, warning, conflict)
                .note("so the loop is never reached, or the invariant cannot be proved on entry")
        }
        Flaw::NeverLeft(condition) => Diagnostic::warning(format!("a loop of `{name}` is never left"))
            .at(*condition, "is true at every test")
            .note(ONLY_RUNS_THAT_END)
            .help(ask_for_an_end(module)),
        Flaw::NeverLeftOnceEntered { condition, always_entered } => {
            let (proviso, label) = if *always_entered {
                ("", "is true at first, and no round makes it false")
            } else {
                (" once it is entered", "no round makes this false")
            };
            let warning = Diagnostic::warning(format!("a loop of `{name}` is never left{proviso}"));
            warning.at(*condition, label).note(ONLY_RUNS_THAT_END).help(ask_for_an_end(module))
        }
        Flaw::UnreachedAssertion { assertion, branches } => {
            let warning = Diagnostic::warning(format!("nothing reaches an assertion of `{name}`"));
            along(module, warning.at(*assertion, "would be proved whatever it said"), branches)
                .note("the precondition rules out each way here, or a loop on it is never left")
                .help(format!(
                    "if no run is meant to get here, say so with `assert {}false;`",
                    if module.is_c() { "\\" } else { "" }
                ))
        }
        Flaw::UnreachedPostcondition => {
            let warning = Diagnostic::warning(format!("nothing reaches the postcondition of `{name}`"));
            let reason = match claim.procedure() {
                Some(_) => "every path to it goes through a loop that is never left, or a call that never returns",
                None => "every path to it goes through a loop that is never left",
            };
            at_each(warning, spans(module, &claim.ensures), "would be proved whatever it said").note(reason)
        }
        Flaw::NoEnd(condition) => {
            Diagnostic::remark(format!("no run was found that reaches the postcondition of `{name}`"))
                .at(*condition, "is true for ever in some run")
                .note(ONLY_RUNS_THAT_END)
                .help(ask_for_an_end(module))
        }
        Flaw::StillPartial { with, without } => Diagnostic::warning(format!("`{name}` is still partial"))
            .at(*without, "this loop has no `decreases`")
            .also(*with, "though this one has")
            .note("a program is claimed to end only when every loop has a `decreases`")
            .help("give each loop one, or none"),
        Flaw::UnusedMeasure { measure, cause } => Diagnostic::warning(format!("`{name}` is still partial"))
            .at(*cause, "this is not claimed to end")
            .also(*measure, "so this measure is not checked")
            .note(if module.is_c() {
                "a function is claimed to end only when every loop and recursion that it reaches has a variant"
            } else {
                "a procedure is claimed to end only when every loop and recursion that it reaches has a `decreases`"
            })
            .help("give each one, or none"),
        Flaw::ConstrainsAllocation { part, bound, allocation } => {
            let variable = quote(module, *bound);
            Diagnostic::warning(format!(
                "the precondition of `{name}` also speaks of the object that `alloc` will pick"
            ))
            .at(*part, format!("is required also where `{variable}` is not allocated yet"))
            .also(*allocation, "this picks such an object, and does not write its contents")
            .note("so the proof may rely on what fresh memory holds, which no real allocator promises")
            .help(format!("limit `{variable}` to the objects in use, such as the nodes of a list"))
        }
    }
}

/// Marks each part of a conflict, and gives the reasons that its instances show.
fn blamed(module: &Module, mut warning: Diagnostic, Conflict { parts }: &Conflict) -> Diagnostic {
    for (position, part) in parts.iter().enumerate() {
        let label = format!("{}{}", label(parts, position), instance(module, part));
        warning = warning.at(part.span, label.trim_start());
        // A part of a predicate's body is shown with the clause that applies the predicate.
        if !overlaps(part.span, part.clause) && warning.labels.iter().all(|label| label.span != part.clause) {
            warning = warning.also(part.clause, "through this");
        }
        if let Some(Undefined { span, because }) = &part.undefined {
            warning = warning.note(format!("`{}` {}", quote(module, *span), why(module, because)));
        }
    }
    warning.notes.dedup();

    let witnesses: Vec<_> = parts.iter().flat_map(|part| &part.witnesses).collect();
    if let Some(witness) = witnesses.iter().find(|witness| witness.value == BoundValue::Unallocated) {
        let variable = quote(module, witness.name);
        let reason = format!(
            "a quantifier over pointers also covers the objects that are not yet allocated, \
            whose pointers are all {} and to which nothing points",
            module.null_word()
        );
        warning.note(reason).help(format!("limit `{variable}` to the objects in use, such as the nodes of a list"))
    } else if let Some(witness) = witnesses.first() {
        let variable = quote(module, witness.name);
        warning.help(format!("`forall` covers every `{variable}`: leave out that value by a guard before `==>`"))
    } else {
        warning
    }
}

/// What to say of the part at `position`. Parts that are wrong only together share one label, at the last of them.
fn label(parts: &[ConflictPart], position: usize) -> &'static str {
    let part = &parts[position];
    if part.undefined.is_some() {
        "is undefined"
    } else if parts.len() == 1 {
        if part.witnesses.is_empty() { "is never true" } else { "is not true" }
    } else if position + 1 == parts.len() && parts.iter().all(|part| part.undefined.is_none()) {
        "these are never all true"
    } else {
        ""
    }
}

/// ` for k = 10`, or nothing.
fn instance(module: &Module, part: &ConflictPart) -> String {
    let values = Vec::from_iter(part.witnesses.iter().map(|witness| match &witness.value {
        BoundValue::Written(text) => format!("{} = {text}", quote(module, witness.name)),
        BoundValue::Unallocated => format!("{} not yet allocated", quote(module, witness.name)),
    }));
    if values.is_empty() { String::new() } else { format!(" for {}", values.join(", ")) }
}

/// What follows an expression that has no value: "goes through nil".
fn why(module: &Module, because: &UndefinedBecause) -> String {
    match *because {
        UndefinedBecause::Nil => format!("goes through {}", module.null_word()),
        UndefinedBecause::ArrayIndex { length } => {
            format!("is out of bounds: the indices run from 0 to {}", length - 1)
        }
        UndefinedBecause::SequenceIndex => {
            "is outside the sequence, whose indices run from 0 to its length less 1".into()
        }
        UndefinedBecause::Divisor => "divides by 0".into(),
        UndefinedBecause::NoBaseCase(function) => {
            format!("has no value: `{}` has no base case, so it never returns", module[function].name)
        }
        UndefinedBecause::Other => "has no value".into(),
    }
}
