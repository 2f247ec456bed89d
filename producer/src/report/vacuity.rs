//! The warnings about a claim that says less than it seems to.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_kernel::Role;
use scopecert_logic::model::{Claim, Module};
use scopecert_prover::vacuity::{Cause, Conflict, Flaw, Part, Vacuity, Value};

use super::failure::{along, overlaps, quote};

pub fn diagnostic(module: &Module, vacuity: &Vacuity) -> Diagnostic {
    match vacuity {
        Vacuity::Claim(claim, flaw) => {
            let mut diagnostic = of_claim(module, &module.claims[*claim], flaw);
            let axioms = module.with_role(Role::Assumed).filter(|axiom| axiom < claim);
            let axioms = Vec::from_iter(axioms.map(|axiom| format!("`{}`", module.claims[axiom].name)));
            // The prover found these, and it may use any axiom before the claim.
            if !axioms.is_empty() && !matches!(flaw, Flaw::NoStart | Flaw::NoEnd(_) | Flaw::StillPartial { .. }) {
                diagnostic.notes.push(format!("this takes the axioms for true: {}", axioms.join(", ")));
            }
            diagnostic
        }
        Vacuity::Axioms(axioms) => {
            let warning = Diagnostic::warning("the axioms are contradictory");
            let warning = axioms.iter().fold(warning, |warning, &axiom| warning.at(module.claims[axiom].span, ""));
            warning.note("anything follows from them, so a theorem that rests on them says nothing")
        }
    }
}

const ONLY_RUNS_THAT_END: &str =
    "the claim is partial, so it says nothing of how a run that stays in the loop would end";
const ASK_FOR_AN_END: &str = "mend the loop, and give every loop a `decreases` to prove that the program ends";

fn of_claim(module: &Module, claim: &Claim, flaw: &Flaw) -> Diagnostic {
    let name = &claim.name;
    match flaw {
        Flaw::Precondition(conflict) => {
            let warning = Diagnostic::warning(format!("the precondition of `{name}` is never true"));
            blamed(module, warning, conflict).note("so the claim holds whatever it ensures, and says nothing")
        }
        Flaw::NoStart => {
            let doubt = Diagnostic::remark(format!("no start was found that meets the precondition of `{name}`"));
            (claim.requires.iter().fold(doubt, |doubt, clause| doubt.at(clause.span, "")))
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
            .help(ASK_FOR_AN_END),
        Flaw::NeverLeftOnceEntered { condition, always_entered } => {
            let (proviso, label) = match always_entered {
                true => ("", "is true at first, and no round makes it false"),
                false => (" once it is entered", "no round makes this false"),
            };
            let warning = Diagnostic::warning(format!("a loop of `{name}` is never left{proviso}"));
            warning.at(*condition, label).note(ONLY_RUNS_THAT_END).help(ASK_FOR_AN_END)
        }
        Flaw::UnreachedAssertion { assertion, branches } => {
            let warning = Diagnostic::warning(format!("nothing reaches an assertion of `{name}`"));
            along(warning.at(*assertion, "would be proved whatever it said"), branches)
                .note("the precondition rules out each way here, or a loop on it is never left")
                .help("if no run is meant to get here, say so with `assert false;`")
        }
        Flaw::UnreachedPostcondition => {
            let warning = Diagnostic::warning(format!("nothing reaches the postcondition of `{name}`"));
            (claim
                .ensures
                .iter()
                .fold(warning, |warning, clause| warning.at(clause.span, "would be proved whatever it said")))
            .note("every path to it goes through a loop that is never left")
        }
        Flaw::NoEnd(condition) => {
            Diagnostic::remark(format!("no run was found that reaches the postcondition of `{name}`"))
                .at(*condition, "is true for ever in some run")
                .note(ONLY_RUNS_THAT_END)
                .help(ASK_FOR_AN_END)
        }
        Flaw::StillPartial { with, without } => Diagnostic::warning(format!("`{name}` is still partial"))
            .at(*without, "this loop has no `decreases`")
            .also(*with, "though this one has")
            .note("a program is claimed to end only when every loop has a `decreases`")
            .help("give each loop one, or none"),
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
        let verdict = match (&part.undefined, parts.len()) {
            (Some(_), _) => "is undefined",
            (None, 1) if part.bindings.is_empty() => "is never true",
            (None, 1) => "is not true",
            (None, count) if position + 1 == count && parts.iter().all(|part| part.undefined.is_none()) => {
                "these are never all true"
            }
            (None, _) => "",
        };
        warning = warning.at(part.span, format!("{verdict}{}", instance(module, part)).trim_start());
        if !overlaps(part.span, part.clause) && warning.labels.iter().all(|label| label.span != part.clause) {
            warning = warning.also(part.clause, "through this");
        }
        warning
            .notes
            .extend(part.undefined.iter().map(|(span, cause)| format!("`{}` {}", quote(module, *span), why(cause))));
    }
    warning.notes.dedup();
    let bindings = || parts.iter().flat_map(|part| &part.bindings);
    if let Some(binding) = bindings().find(|binding| binding.value == Value::Unallocated) {
        warning = warning
            .note("a quantifier over pointers also covers the objects that are not yet allocated, whose pointers are all nil and to which nothing points")
            .help(format!("limit `{}` to the objects in use, such as the nodes of a list", quote(module, binding.name)));
    } else if let Some(binding) = bindings().next() {
        let variable = quote(module, binding.name);
        warning =
            warning.help(format!("`forall` covers every `{variable}`: leave out that value by a guard before `==>`"));
    }
    warning
}

/// ` for k = 10`, or nothing.
fn instance(module: &Module, part: &Part) -> String {
    let bindings = part.bindings.iter().map(|binding| match &binding.value {
        Value::Written(text) => format!("{} = {text}", quote(module, binding.name)),
        Value::Unallocated => format!("{} not yet allocated", quote(module, binding.name)),
    });
    bindings.reduce(|all, one| format!("{all}, {one}")).map(|all| format!(" for {all}")).unwrap_or_default()
}

fn why(cause: &Cause) -> String {
    match cause {
        Cause::Nil => "goes through nil".into(),
        Cause::ArrayIndex(length) => format!("is out of bounds: the indices run from 0 to {}", length - 1),
        Cause::SequenceIndex => "is outside the sequence, whose indices run from 0 to its length less 1".into(),
        Cause::Divisor => "divides by 0".into(),
        Cause::NoBaseCase(function) => format!("has no value: `{function}` has no base case, so it never returns"),
        Cause::Other => "has no value".into(),
    }
}
