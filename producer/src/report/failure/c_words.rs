//! What a failed obligation is called in C and ACSL, where that is not what it is called in a `.scope` source.

use scopecert_base::source::Span;
use scopecert_ir::{BinaryOp, Check, Claim, Expr, ExprKind, Module, Obligation, Type, UnaryOp};

const INT_BITS: u8 = 32;

/// The fault of C that it is if `obligation` fails at `span`, when the translation has added a check for it there.
pub fn check_at(module: &Module, obligation: Obligation, span: Span) -> Option<Check> {
    use Obligation::*;
    let mut origins = module.origins(span);
    match obligation {
        // An operand of a check may have a fault of its own, as the sum in `1 << (a + b)` may.
        NotZero | Valid | Fits | SameRow | Freeable => origins.next()?.check,
        // These point at an operand of the operation that fails.
        NotNil | InBounds => origins.nth(usize::from(module.is_written(span)))?.check,
        Callee => None,
        _ => origins.find_map(|origin| origin.check),
    }
}

/// Whether the value at `span` that does not fit is that of a signed operation, and not one that is converted.
fn is_overflow(module: &Module, span: Span) -> bool {
    use BinaryOp::*;
    let is_arithmetic = |kind: &ExprKind| {
        matches!(kind, ExprKind::Binary(Add | Subtract | Multiply | Divide, ..) | ExprKind::Unary(UnaryOp::Negate, _))
    };
    // Arithmetic is never done in a type that is narrower than `int`.
    let is_narrowed_arithmetic = |expr: &Expr| match (&expr.kind, module[expr.ty]) {
        (&ExprKind::Unary(UnaryOp::Narrow, operand), Type::Machine(machine)) => {
            machine.bits >= INT_BITS && module[operand].span == span && is_arithmetic(&module[operand].kind)
        }
        _ => false,
    };
    !module.is_written(span) && module.exprs.iter().any(is_narrowed_arithmetic)
}

/// What follows "is refuted:". `how` is "false" or "undefined".
pub fn failure(module: &Module, claim: &Claim, obligation: Obligation, span: Span, how: &str) -> Option<String> {
    if let Some(check) = check_at(module, obligation, span) {
        return Some(check.failure.0.into());
    }
    Some(match obligation {
        Obligation::Postcondition if claim.is_fact() => format!("the lemma is {how}"),
        Obligation::Postcondition => format!("an `ensures` is {how}"),
        Obligation::InvariantOnEntry => format!("a `loop invariant` is {how} on entry"),
        Obligation::InvariantKept => format!("a `loop invariant` is {how} after a round"),
        Obligation::Assertion => format!("an `assert` is {how}"),
        Obligation::VariantNotNegative | Obligation::VariantDecreases if how != "false" => {
            format!("a `loop variant` is {how}")
        }
        Obligation::VariantNotNegative => "a `loop variant` is negative".into(),
        Obligation::VariantDecreases => "a `loop variant` does not decrease".into(),
        Obligation::NotNil => "NULL is dereferenced".into(),
        Obligation::NotZero => "division by zero".into(),
        Obligation::Valid => "an access is out of bounds or dangling".into(),
        Obligation::Fits if is_overflow(module, span) => "signed overflow".into(),
        Obligation::Fits => "a value does not fit the type that it is converted to".into(),
        Obligation::SameRow => "pointers into different objects are ordered or subtracted".into(),
        Obligation::Freeable => "a pointer that starts no live block is freed".into(),
        Obligation::Result => "the function ends without a value".into(),
        Obligation::Check => "a function of the library is misused, as by a `memcpy` that overlaps".into(),
        Obligation::Precondition => "a call breaks a `requires`".into(),
        Obligation::MeasureDecreases if how == "false" => "a recursive call does not lower the `decreases`".into(),
        Obligation::Modifies if how != "false" => format!("a location of `assigns` is {how}"),
        Obligation::Modifies => "something changes that `assigns` does not name".into(),
        Obligation::Callee => "a function that it calls breaks its contract".into(),
        _ => return None,
    })
}

/// What follows "cannot show that", and a label for the goal.
pub fn goal(
    module: &Module,
    claim: &Claim,
    obligation: Obligation,
    span: Span,
) -> Option<(&'static str, &'static str)> {
    if let Some(check) = check_at(module, obligation, span) {
        return Some(check.goal);
    }
    Some(match obligation {
        Obligation::Postcondition if claim.is_fact() => ("the lemma holds", "may not hold"),
        Obligation::Postcondition => ("an `ensures` holds", "may not hold"),
        Obligation::InvariantOnEntry => ("a `loop invariant` holds on entry", "may not hold before the loop"),
        Obligation::InvariantKept => ("a `loop invariant` is kept", "may not hold after a round"),
        Obligation::Assertion => ("an `assert` holds", "may not hold"),
        Obligation::VariantNotNegative => ("a `loop variant` is not negative", "may be negative as a round starts"),
        Obligation::VariantDecreases => ("a `loop variant` decreases", "may not decrease"),
        Obligation::NotNil => ("a pointer is not NULL", "may be NULL"),
        Obligation::Valid => ("an access is valid", "may be through NULL, dangling or out of bounds"),
        Obligation::Fits if is_overflow(module, span) => ("there is no signed overflow", "may overflow"),
        Obligation::Fits => ("a value fits the type that it is converted to", "may be out of range"),
        Obligation::SameRow => ("two pointers are in one object", "may relate pointers into different objects"),
        Obligation::Freeable => ("a pointer can be freed", "may not start a live block"),
        Obligation::Result => ("a value is returned", "may end without a `return`"),
        Obligation::Precondition => ("a call meets a `requires`", "may break a `requires` of the callee"),
        Obligation::MeasureDecreases => ("a recursion ends", "may not lower the `decreases`"),
        Obligation::Modifies => ("it changes only what `assigns` names", "something else may change"),
        Obligation::Callee => ("a function that it calls is correct", "calls a function that is not proved"),
        _ => return None,
    })
}

/// What to try for a goal that is open. `text` is its C, and `home` is where a missing fact belongs.
pub fn advice(module: &Module, claim: &Claim, obligation: Obligation, span: Span, text: &str, home: &str) -> String {
    if let Some(check) = check_at(module, obligation, span) {
        return check.help.into();
    }
    match obligation {
        Obligation::NotNil | Obligation::Valid => {
            format!("add the `\\valid` and the bounds that `{text}` needs to {home}, or to a callee's `ensures`")
        }
        Obligation::NotZero => format!("add `{text} != 0`, or what implies it, to {home}"),
        Obligation::InBounds => format!("add the bounds of `{text}` to {home}"),
        Obligation::Fits => format!("add the bounds of `{text}` to {home}, or use a wider type"),
        Obligation::SameRow => format!("add to {home} that one pointer is the other plus some integer"),
        Obligation::Freeable => format!("add to {home} that the pointer is `\\freeable`; `\\valid` is not enough"),
        Obligation::VariantNotNegative => format!("add `{text} >= 0` to the `loop invariant`"),
        Obligation::Result => "end each path with a `return`, or `assert` the steps that rule this one out".into(),
        Obligation::Precondition => {
            "`assert` each `requires` of the callee before the call, to find the one that is missing".into()
        }
        Obligation::MeasureDecreases => "it must fall, from at least 0; `assert` that before the call".into(),
        Obligation::Modifies => "name each location that it or a callee may write; \
            a callee with no `assigns` may write anything"
            .into(),
        Obligation::Frees => "name in `frees` each block that was live on entry, and that may be freed".into(),
        Obligation::Callee => "this waits for the proof of the callee, so mend that first".into(),
        _ if claim.is_fact() => "state the missing step as a `lemma` before this one".into(),
        Obligation::Postcondition if claim.loops().next().is_some() => "of what a loop changes, only its \
            `loop invariant` is known afterwards; `assert` the steps to find what it lacks"
            .into(),
        _ if claim.callees().any(|callee| !module.is_built_in(module[callee].span)) => {
            "of what a call does, only the callee's contract is known; `assert` the steps to find what it lacks".into()
        }
        _ => "`assert` the steps towards it, to find the one that is missing; one that needs induction is a `lemma`"
            .into(),
    }
}
