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
    let mut spans = vec![claim.span];
    spans.extend(claim.requires.iter().chain(&claim.ensures).map(|&clause| module[clause].span));
    spans.extend(claim.procedure().iter().flat_map(|own| own.modifies.regions()).map(|region| region.span));
    let origins = spans.into_iter().flat_map(|span| module.origins(span));
    let mut parts = Vec::from_iter(origins.map(|origin| whole_lines(module, with_its_comment(module, origin.source))));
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

/// For a clause of a contract, the whole annotation that it stands in.
fn with_its_comment(module: &Module, span: Span) -> Span {
    let text = &module.files[span.file].text;
    let (before, after) = (&text[..span.start], &text[span.end..]);
    match (before.rfind("/*@"), after.find("*/")) {
        (Some(start), Some(length)) if !before[start..].contains("*/") => {
            Span { start, end: span.end + length, ..span }
        }
        _ => span,
    }
}

fn whole_lines(module: &Module, span: Span) -> Span {
    let text = &module.files[span.file].text;
    let start = text[..span.start].rfind('\n').map_or(0, |newline| newline + 1);
    let end = text[span.end..].find('\n').map_or(text.len(), |length| span.end + length);
    Span { start, end, ..span }
}
