//! Puts the sections of a certificate in order: each claim after all that it cites.

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_logic::certificate::write::{self, Section};
use scopecert_logic::proof::Citation;

use crate::reuse::Previous;
use crate::tactics::theory::{Proved, Theory};

/// A step of the depth-first search over citations.
enum Visit {
    Enter(String),
    /// All that this section cites has been put before it.
    Leave(Section),
}

/// The certificate of the claims with the names `roots`. `proofs` has theirs, and those of the lemmas that they cite.
pub fn certificate<'p>(
    theory: &Theory,
    previous: Option<&Previous>,
    proofs: impl Iterator<Item = &'p Proved>,
    roots: Vec<String>,
) -> Vec<u8> {
    let mut available = with_derived_lemmas(theory, proofs);
    let mut sections = Vec::new();
    let mut entered = FxHashSet::default();
    let mut pending: Vec<Visit> = roots.into_iter().rev().map(Visit::Enter).collect();
    while let Some(visit) = pending.pop() {
        match visit {
            Visit::Leave(section) => sections.push(section),
            Visit::Enter(name) => {
                // A derived lemma that only a kept proof cites was not proved in this run, and is kept too.
                if entered.insert(name.clone())
                    && let Some(section) = available.remove(&name).or_else(|| previous?.derived(&name))
                {
                    let cited: Vec<Visit> = section.uses.iter().rev().cloned().map(Visit::Enter).collect();
                    pending.push(Visit::Leave(section));
                    pending.extend(cited);
                }
            }
        }
    }
    write::certificate(&theory.terms, &sections)
}

/// The sections of `proofs` and of the derived lemmas that they rest on, by name.
fn with_derived_lemmas<'p>(theory: &Theory, proofs: impl Iterator<Item = &'p Proved>) -> FxHashMap<String, Section> {
    let mut sections = FxHashMap::default();
    let mut cited = Vec::new();
    for proved in proofs {
        sections.insert(proved.section.name.clone(), proved.section.clone());
        cited.extend(&proved.cited);
    }
    while let Some(citation) = cited.pop() {
        let Citation::Derived(lemma) = citation else { continue };
        let proved = theory.cited_lemma(lemma);
        if !sections.contains_key(&proved.section.name) {
            sections.insert(proved.section.name.clone(), proved.section.clone());
            cited.extend(&proved.cited);
        }
    }
    sections
}
