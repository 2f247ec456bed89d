//! All the C that each claim is made from, so that it can be quoted.

use rustc_hash::FxHashMap;
use scopecert_base::source::Span;

use crate::translation::{Origin, Role};
use crate::translator::Translator;

impl Translator<'_> {
    /// Further origins for the name of each function and lemma: its contracts, and its definition. Of origins with one
    /// range, messages use that with the least C, which is still the name.
    pub fn extents(&self, origins: &[Origin]) -> Vec<Origin> {
        let mut parts: FxHashMap<Span, Vec<Span>> = FxHashMap::default();
        for function in &self.functions {
            let own = parts.entry(function.head.span).or_default();
            for declaration in &function.declarations {
                own.extend(declaration.contract.map(|contract| contract.span));
                own.extend(declaration.definition.map(|definition| joined(definition.head.span, definition.end)));
            }
        }
        for definition in &self.definitions {
            let whole = joined(definition.syntax.name.span, definition.syntax.body.span);
            parts.entry(definition.head.span).or_default().push(whole);
        }

        let mut extents = Vec::new();
        for name in origins.iter().filter(|origin| matches!(origin.role, Role::Name(_))) {
            let spans = parts.get(&name.span).into_iter().flatten();
            extents.extend(spans.map(|&span| Origin { range: name.range.clone(), span, role: Role::Code }));
        }
        extents
    }
}

/// From the start of `first` to the end of `last`, if one file has them in this order.
fn joined(first: Span, last: Span) -> Span {
    if first.file == last.file && first.end <= last.end { Span { end: last.end, ..first } } else { first }
}
