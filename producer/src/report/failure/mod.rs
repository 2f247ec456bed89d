//! Why a claim is not proved, in the user's own names and syntax.

mod advice;
mod c_words;
mod calls;
pub mod explanation;
pub mod found;
pub mod open;
pub mod trace;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_ir::{Branch, Module, Obligation};
use serde_json::{Value, json};

/// The most characters of source that a message quotes.
const LONGEST_QUOTE: usize = 100;

/// The source at `span`, on one line and without comments at the ends of lines.
pub fn quote(module: &Module, span: Span) -> String {
    let lines = module.written_text(span).lines();
    let words = lines.flat_map(|line| line.split("//").next().unwrap_or_default().split_whitespace());
    let text = words.collect::<Vec<_>>().join(" ");
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("{} ...", &text[..end]),
        None => text,
    }
}

pub fn overlaps(one: Span, other: Span) -> bool {
    one.file == other.file && one.start < other.end && other.start < one.end
}

/// Marks the conditions on the way to what the diagnostic is about.
pub fn along(module: &Module, mut diagnostic: Diagnostic, branches: &[Branch]) -> Diagnostic {
    for Branch { condition, holds } in written_branches(module, branches) {
        diagnostic = diagnostic.also(*condition, format!("when this is {holds}"));
    }
    diagnostic
}

/// Those that the user wrote, and no translation has added, as it does the `true` of a loop whose test is in its body.
fn written_branches<'b>(module: &Module, branches: &'b [Branch]) -> impl Iterator<Item = &'b Branch> {
    branches.iter().filter(|branch| {
        !module.is_c() || (module.is_written(branch.condition) && module.text(branch.condition) != "true")
    })
}

/// The name in JSON of an obligation at `span`. A fault that only C has goes by its own.
fn key_at(module: &Module, obligation: Obligation, span: Span) -> &'static str {
    c_words::check_at(module, obligation, span).map_or(key(obligation), |check| check.key)
}

/// The name of an obligation in JSON.
pub fn key(obligation: Obligation) -> &'static str {
    match obligation {
        Obligation::Postcondition => "postcondition",
        Obligation::InvariantOnEntry => "invariant-on-entry",
        Obligation::InvariantKept => "invariant-kept",
        Obligation::Assertion => "assertion",
        Obligation::NotNil => "nil",
        Obligation::InBounds => "bounds",
        Obligation::NotZero => "division",
        Obligation::VariantNotNegative => "variant-not-negative",
        Obligation::VariantDecreases => "variant-decreases",
        Obligation::Use => "use",
        Obligation::Valid => "valid",
        Obligation::Fits => "fits",
        Obligation::SameRow => "same-row",
        Obligation::Freeable => "freeable",
        Obligation::PositiveCount => "positive-count",
        Obligation::Range => "range",
        Obligation::Check => "check",
        Obligation::Result => "result",
        Obligation::Precondition => "precondition",
        Obligation::MeasureDecreases => "measure-decreases",
        Obligation::Modifies => "modifies",
        Obligation::Frees => "frees",
        Obligation::Callee => "callee",
    }
}

fn branches_json(module: &Module, branches: &[Branch]) -> Value {
    let entry = |branch: &Branch| json!({"span": module.position(branch.condition), "holds": branch.holds});
    written_branches(module, branches).map(entry).collect()
}
