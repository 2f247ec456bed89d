//! Proves the claims of a module and puts their sections together.

mod claim;
mod fingerprint;
mod lemma;
mod obligations;
mod program;
mod reuse;

use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::Role;

use crate::certificate::write::{self, Section};
use crate::model::Module;
use crate::outcome::{Attempt, Contradiction, Options, Outcome};
use crate::prover::proof::Citation;
use crate::prover::theory::{Proved, Theory};
use claim::Tried;
use reuse::Previous;

/// A memory is as deep as its program is long. Only the pages that are used cost anything.
const STACK_BYTES: usize = 1 << 30;

pub fn prove(module: &Module, options: Options) -> Outcome {
    match rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build() {
        Ok(pool) => pool.install(|| prove_here(module, options)),
        Err(_) => prove_here(module, options),
    }
}

fn prove_here(module: &Module, options: Options) -> Outcome {
    let theory = Theory::new(module);
    let previous = options.previous.and_then(|bytes| Previous::open(bytes, &theory));
    let own: Vec<usize> = module.with_role(Role::Claim).collect();
    let tried = try_all(&theory, previous.as_ref(), options, &own);
    let failed_imports = (0..tried.len()).filter(|&index| module.claims[index].imported && has_failed(&tried[index]));
    let is_proved = own.iter().all(|&index| !has_failed(&tried[index]));
    let reported = own.iter().copied().chain(failed_imports.filter(|_| !is_proved));
    let attempt = |claim: usize| {
        let Tried { open, proved, reused, .. } = tried[claim].as_ref()?;
        Some(Attempt {
            claim,
            open: open.clone(),
            steps: proved.as_ref().map_or(0, |proved| proved.steps),
            reused: *reused,
        })
    };
    let mut contradictions: Vec<Contradiction> =
        own.iter().flat_map(|&index| &tried[index]).flat_map(|tried| tried.contradictions.clone()).collect();
    contradictions.extend(claim::contradictory_axioms(&theory));
    Outcome {
        claims: reported.filter_map(attempt).collect(),
        certificate: is_proved.then(|| assemble(&theory, previous.as_ref(), &tried, &own)),
        contradictions,
    }
}

fn has_failed(tried: &Option<Tried>) -> bool {
    tried.as_ref().is_some_and(|tried| tried.proved.is_none())
}

/// Tries the claims all at once, each as if the lemmas before it held. A proof that cites one that does not is
/// tried again without it, and an imported lemma is proved only when something cites it.
fn try_all(theory: &Theory, previous: Option<&Previous>, options: Options, own: &[usize]) -> Vec<Option<Tried>> {
    let count = theory.module.claims.len();
    let refuted: Vec<OnceLock<bool>> = (0..count).map(|_| OnceLock::new()).collect();
    let (mut tried, mut pending): (Vec<Option<Tried>>, _) = ((0..count).map(|_| None).collect(), own.to_vec());
    while !pending.is_empty() {
        let failed: Vec<bool> = tried.iter().map(has_failed).collect();
        let try_one = |&claim: &usize| {
            let is_refuted = || *refuted[claim].get_or_init(|| (options.is_refuted)(claim));
            let kept = previous.and_then(|previous| previous.claim(theory, claim, &failed));
            let result = kept.map_or_else(|| claim::try_claim(theory, claim, &failed, &is_refuted), Tried::reused);
            if tried[claim].is_none() && own.contains(&claim) {
                (options.finished)(claim);
            }
            result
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
fn assemble(theory: &Theory, previous: Option<&Previous>, tried: &[Option<Tried>], own: &[usize]) -> Vec<u8> {
    let mut known: FxHashMap<String, Section> = FxHashMap::default();
    let mut routines = Vec::new();
    for proved in tried.iter().flatten().flat_map(|tried| &tried.proved) {
        known.insert(proved.section.name.clone(), proved.section.clone());
        routines.extend(&proved.cited);
    }
    while let Some(citation) = routines.pop() {
        if let Citation::Routine(routine) = citation
            && let Some(proved) = theory.routine(routine).filter(|proved| !known.contains_key(&proved.section.name))
        {
            known.insert(proved.section.name.clone(), proved.section.clone());
            routines.extend(&proved.cited);
        }
    }
    let (mut sections, mut entered) = (Vec::new(), FxHashSet::default());
    let mut pending: Vec<(String, Option<Section>)> =
        own.iter().rev().map(|&claim| (theory.module.claims[claim].name.clone(), None)).collect();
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
