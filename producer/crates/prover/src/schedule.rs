//! Proves the claims of a module and puts their sections together.

use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_base::threads;
use scopecert_kernel::internals::Role;
use scopecert_logic::certificate::write::{self, Section};
use scopecert_logic::model::Module;
use scopecert_logic::proof::Citation;

use crate::claim::{self, Tried};
use crate::clocks::Clocks;
use crate::fingerprint;
use crate::outcome::{Attempt, Options, Outcome};
use crate::reuse::Previous;
use crate::tactics::theory::{Proved, Theory};
use crate::vacuity::{self, Vacuity};

pub fn prove(module: &Module, options: Options) -> Outcome {
    threads::run(threads::default_jobs(), || prove_here(module, options))
}

fn prove_here(module: &Module, options: Options) -> Outcome {
    let theory = Theory::new(module);
    let previous = options.previous.and_then(|bytes| Previous::open(bytes, &theory));
    let wanted: Vec<usize> = options.only.map_or_else(|| module.with_role(Role::Claim).collect(), <[_]>::to_vec);
    let mut tried = try_all(&theory, previous.as_ref(), options, &wanted);
    let vacuities =
        find_vacuities(&theory, previous.as_ref().filter(|_| !options.rechecks_warnings), &mut tried, &wanted);
    let (failed, proved): (Vec<usize>, Vec<usize>) = wanted.iter().partition(|&&claim| has_failed(&tried[claim]));
    // A lemma that failed may be why a claim did, and is of no interest otherwise.
    let is_culprit = |&claim: &usize| has_failed(&tried[claim]) && !failed.is_empty() && !failed.contains(&claim);
    let reported = wanted.iter().copied().chain((0..tried.len()).filter(is_culprit));
    let attempt = |claim: usize| {
        let Tried { open, proved, stopped, reused } = tried[claim].as_ref()?;
        let steps = proved.as_ref().map_or(0, |proved| proved.steps);
        Some(Attempt { claim, open: open.clone(), stopped: *stopped, steps, reused: *reused })
    };
    Outcome {
        claims: reported.filter_map(attempt).collect(),
        proofs: assemble(&theory, previous.as_ref(), &tried, &proved),
        vacuities,
    }
}

/// Examines the wanted claims, but for those whose proofs were kept from a run that cleared them. Marks those that are clear.
fn find_vacuities(
    theory: &Theory,
    previous: Option<&Previous>,
    tried: &mut [Option<Tried>],
    wanted: &[usize],
) -> Vec<Vacuity> {
    let claims = &theory.module.claims;
    // A lemma of this file that was not tried may be false. One that is imported was proved in its own file.
    let holds: Vec<bool> = (tried.iter().zip(claims))
        .map(|(tried, claim)| tried.as_ref().map_or(claim.role() != Role::Claim, |tried| tried.proved.is_some()))
        .collect();
    let examine = |&claim: &usize| {
        let is_kept = tried[claim].as_ref().is_some_and(|tried| tried.reused);
        let is_cleared = is_kept && previous.is_some_and(|previous| previous.is_cleared(&claims[claim].name));
        if is_cleared { Vec::new() } else { vacuity::examine(theory, claim, &holds) }
    };
    let found: Vec<Vec<Vacuity>> = wanted.par_iter().map(examine).collect();
    for (&claim, _) in wanted.iter().zip(&found).filter(|(_, found)| found.is_empty()) {
        if let Some(Tried { proved: Some(proved), .. }) = &mut tried[claim] {
            proved.section.fingerprint.push(fingerprint::CLEARED);
        }
    }
    found.into_iter().flatten().chain(vacuity::contradictory_axioms(theory)).collect()
}

fn has_failed(tried: &Option<Tried>) -> bool {
    tried.as_ref().is_some_and(|tried| tried.proved.is_none())
}

/// Tries the claims all at once, each as if the lemmas before it held. A proof that cites one that does not is
/// tried again without it, and an imported lemma is proved only when something cites it.
fn try_all(theory: &Theory, previous: Option<&Previous>, options: Options, wanted: &[usize]) -> Vec<Option<Tried>> {
    let count = theory.module.claims.len();
    let unwatched = Clocks::default();
    let clocks = options.clocks.unwrap_or(&unwatched);
    let refuted: Vec<OnceLock<bool>> = (0..count).map(|_| OnceLock::new()).collect();
    let (mut tried, mut pending): (Vec<Option<Tried>>, _) = ((0..count).map(|_| None).collect(), wanted.to_vec());
    while !pending.is_empty() {
        let failed: Vec<bool> = tried.iter().map(has_failed).collect();
        let try_one = |&claim: &usize| {
            let is_refuted = || *refuted[claim].get_or_init(|| (options.is_refuted)(claim));
            let kept = previous.and_then(|previous| previous.claim(theory, claim, &failed));
            let work = || kept.map_or_else(|| claim::try_claim(theory, claim, &failed, &is_refuted), Tried::reused);
            clocks.run(theory.module, claim, work).unwrap_or_else(Tried::stopped)
        };
        let results: Vec<Tried> = pending.par_iter().with_max_len(1).map(try_one).collect();
        pending.iter().zip(results).for_each(|(&claim, result)| tried[claim] = Some(result));
        let cited = |claim: usize| tried[claim].iter().flat_map(|tried| &tried.proved).flat_map(Proved::claims);
        let needed = (0..count).flat_map(cited).filter(|&lemma| tried[lemma].is_none());
        let undermined = (0..count).filter(|&claim| cited(claim).any(|lemma| has_failed(&tried[lemma])));
        pending = needed.chain(undermined).collect();
        pending.sort_unstable();
        pending.dedup();
    }
    tried
}

/// The claims in order, each after what it cites.
fn assemble(theory: &Theory, previous: Option<&Previous>, tried: &[Option<Tried>], wanted: &[usize]) -> Vec<u8> {
    let mut known: FxHashMap<String, Section> = FxHashMap::default();
    let mut routines = Vec::new();
    for proved in tried.iter().flatten().flat_map(|tried| &tried.proved) {
        known.insert(proved.section.name.clone(), proved.section.clone());
        routines.extend(&proved.cited);
    }
    while let Some(citation) = routines.pop() {
        if let Citation::Derived(routine) = citation
            && let Some(proved) =
                theory.derived_lemma(routine).filter(|proved| !known.contains_key(&proved.section.name))
        {
            known.insert(proved.section.name.clone(), proved.section.clone());
            routines.extend(&proved.cited);
        }
    }
    let (mut sections, mut entered) = (Vec::new(), FxHashSet::default());
    let mut pending: Vec<(String, Option<Section>)> =
        wanted.iter().rev().map(|&claim| (theory.module.claims[claim].name.clone(), None)).collect();
    while let Some((name, ready)) = pending.pop() {
        if ready.is_some() {
            sections.extend(ready);
        } else if entered.insert(name.clone())
            && let Some(section) = known.remove(&name).or_else(|| previous?.derived(&name))
        {
            let uses: Vec<_> = section.uses.iter().rev().map(|used| (used.clone(), None)).collect();
            pending.push((name, Some(section)));
            pending.extend(uses);
        }
    }
    write::certificate(&theory.terms, &sections)
}
