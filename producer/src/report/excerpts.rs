//! The lines of C that each theorem of a certificate was translated from.

use std::collections::BTreeMap;

use scopecert_base::diagnostic::position;
use scopecert_base::source::Span;
use scopecert_inspect::accepted::Excerpt;
use scopecert_inspect::contents::Contents;
use scopecert_inspect::stale::stale_claims;
use scopecert_ir::{Claim, ClaimId, Module};
use scopecert_kernel::internals::shown;
use scopecert_logic::Lowered;
use scopecert_logic::certificate::statements_only;

/// The excerpts by the position of their theorem. The error names a claim that the certificate does not state as the
/// source does, since the C would then say something that is not proved.
pub fn of_theorems(lowered: &Lowered, certificate: &Contents) -> Result<BTreeMap<usize, Vec<Excerpt>>, String> {
    let module = &lowered.module;
    let statements = statements_only(lowered);
    if let Some(stale) = stale_claims(&statements, &[certificate])?.first() {
        let claim = &module[ClaimId::new(stale.claim)];
        let place = module.position(claim.span);
        return Err(format!(
            "it does not have `{}` as {}:{} states it; `scopecert check --source` says what differs",
            claim.name,
            shown(place.path),
            place.line
        ));
    }
    let stated = Contents::open(&statements)?;
    let mut excerpts = BTreeMap::new();
    for (claim, wanted) in module.claims.iter().zip(stated.theorems()) {
        if let Some(theorem) = certificate.find(&claim.name)
            && certificate.theorems()[theorem].statement_digest == wanted.statement_digest
            && !module.is_built_in(claim.span)
        {
            excerpts.insert(theorem, of_claim(module, claim));
        }
    }
    Ok(excerpts)
}

/// The contract and the definition. They are one excerpt if they stand together.
fn of_claim(module: &Module, claim: &Claim) -> Vec<Excerpt> {
    let mut parts = Vec::from_iter(module.origins(claim.span).map(|origin| whole_lines(module, origin.source)));
    parts.sort_by_key(|part| (std::cmp::Reverse(part.file), part.start));
    parts.dedup_by(|next, kept| {
        let is_adjacent = next.file == kept.file && next.start <= kept.end + 1;
        if is_adjacent {
            kept.end = kept.end.max(next.end);
        }
        is_adjacent
    });
    let excerpt = |part: Span| {
        let start = position(&module.files, part);
        let is_unprintable = |character: char| character.is_control() && !matches!(character, '\n' | '\t');
        Excerpt {
            path: shown(start.path),
            line: start.line,
            text: module.text(part).replace(is_unprintable, "\u{fffd}"),
        }
    };
    parts.into_iter().map(excerpt).collect()
}

/// The lines that `span` touches, and those of the `/*@` and the `*/` just around it.
fn whole_lines(module: &Module, mut span: Span) -> Span {
    let text = &module.files[span.file].text;
    let is_margin = |character: char| character.is_whitespace() || character == '@';
    if let Some(before) = text[..span.start].trim_end_matches(is_margin).strip_suffix("/*") {
        span.start = before.len();
    }
    if let Some(after) = text[span.end..].trim_start_matches(is_margin).strip_prefix("*/") {
        span.end = text.len() - after.len();
    }
    let start = text[..span.start].rfind('\n').map_or(0, |newline| newline + 1);
    let end = text[span.end..].find('\n').map_or(text.len(), |length| span.end + length);
    Span { start, end, ..span }
}
