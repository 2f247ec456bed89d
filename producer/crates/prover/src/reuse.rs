//! The sections of an earlier certificate that still prove what they did. Nothing here is trusted: the kernel
//! checks a kept section like a new one.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Certificate, Kind, OPS, Payload, Reader, Result, Role, Terms, reached};
use scopecert_logic::certificate::write::{self, Section};
use scopecert_logic::proof::Citation;

use super::fingerprint::{CLEARED, fingerprint, split_mark};
use crate::tactics::theory::{Proved, Theory};

pub struct Previous<'a> {
    /// The theorems whose statements name only declarations that are as they were.
    theorems: FxHashMap<&'a str, Kept<'a>>,
    /// For each declaration of the new source, whether it and all that it reaches are as they were.
    unchanged: Vec<bool>,
}

struct Kept<'a> {
    role: Role,
    names: Vec<&'a str>,
    fingerprint: &'a [u8],
    is_cleared: bool,
    statement: Vec<u8>,
    uses: Vec<&'a str>,
    proof: &'a [u8],
    /// The steps of the proof and the declarations that the section names, if those are unchanged too.
    contents: Option<(usize, BTreeSet<usize>)>,
}

impl<'a> Previous<'a> {
    pub fn open(bytes: &'a [u8], theory: &Theory) -> Option<Self> {
        let mut old = Terms::default();
        let certificate = Certificate::open(bytes, &mut old).ok()?;
        let unchanged = unchanged_declarations(&old, &theory.terms);
        let declarations = theory.terms.declarations.iter().enumerate().filter(|(index, _)| unchanged[*index]);
        let standing: FxHashMap<&str, usize> =
            declarations.map(|(index, declaration)| (&declaration.name[..], index)).collect();
        let mut theorems = FxHashMap::default();
        for theorem in &certificate.theorems {
            let mut named = BTreeSet::new();
            let statement = write::statement(&old, &theorem.statement, &mut named);
            let renamed = |name: &str| standing.get(name).copied();
            let Some(named) =
                named.iter().map(|&index| renamed(&old.declarations[index].name)).collect::<Option<BTreeSet<_>>>()
            else {
                continue;
            };
            let contents =
                if theorem.role == Role::Assumed { Ok((0, Vec::new())) } else { steps_and_names(theorem.proof) };
            let contents = contents.ok().and_then(|(steps, names)| {
                Some((steps, names.into_iter().map(renamed).chain(named.into_iter().map(Some)).collect::<Option<_>>()?))
            });
            let uses = theorem.uses.iter().map(|&used| certificate.theorems[used].name).collect();
            let (role, names, proof) = (theorem.role, theorem.names.clone(), theorem.proof.rest);
            let (fingerprint, mark) = split_mark(theorem.fingerprint);
            let is_cleared = mark == Some(CLEARED);
            theorems
                .insert(theorem.name, Kept { role, names, fingerprint, is_cleared, statement, uses, proof, contents });
        }
        Some(Previous { theorems, unchanged })
    }

    /// The earlier section of a claim, if its statement, its hints and the statements of its lemmas are unchanged.
    pub fn claim(&self, theory: &Theory, index: usize, failed: &[bool]) -> Option<Proved> {
        let (claims, kept) = (&theory.module.claims, self.stating(theory, index)?);
        let (claim, mut cited) = (&claims[index], Vec::new());
        let (fingerprint, named) = fingerprint(theory, claim);
        let has_same_hints =
            fingerprint == kept.fingerprint && named.iter().all(|&declaration| self.unchanged[declaration]);
        (has_same_hints && (kept.role == Role::Assumed) == (claim.role() == Role::Assumed)).then_some(())?;
        for &used in kept.uses.iter().filter(|used| !self.is_routine(used)) {
            let lemma = claims[..index].iter().position(|lemma| lemma.name == used).filter(|&lemma| !failed[lemma])?;
            self.stating(theory, lemma)?;
            cited.push(Citation::Claim(lemma));
        }
        let section = Section { role: claim.role(), names: claim.names.clone(), ..kept.section(&claim.name)? };
        Some(Proved { section, cited, steps: kept.contents.as_ref()?.0 })
    }

    /// The earlier theorem with the name and the statement of a claim.
    fn stating(&self, theory: &Theory, index: usize) -> Option<&Kept<'a>> {
        let claim = &theory.module.claims[index];
        let statement = write::statement(&theory.terms, &claim.statement, &mut BTreeSet::new());
        self.theorems.get(&claim.name[..]).filter(|kept| kept.statement == statement)
    }

    /// Whether `name` is a routine lemma that can be kept, with all that it rests on.
    fn is_routine(&self, name: &str) -> bool {
        let (mut pending, mut seen) = (vec![name], BTreeSet::new());
        while let Some(next) = pending.pop() {
            match self.theorems.get(next) {
                Some(kept) if kept.role == Role::Derived && kept.contents.is_some() => {
                    pending.extend(kept.uses.iter().filter(|&&used| seen.insert(used)));
                }
                _ => return false,
            }
        }
        true
    }

    /// Whether the earlier claim of this name was searched for what would make it say nothing, with no result.
    pub fn is_cleared(&self, name: &str) -> bool {
        self.theorems.get(name).is_some_and(|kept| kept.is_cleared)
    }

    pub fn derived(&self, name: &str) -> Option<Section> {
        self.theorems.get(name)?.section(name)
    }
}

impl Kept<'_> {
    fn section(&self, name: &str) -> Option<Section> {
        let owned = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
        Some(Section {
            name: name.to_owned(),
            role: self.role,
            names: owned(&self.names),
            fingerprint: self.fingerprint.to_vec(),
            statement: self.statement.clone(),
            uses: owned(&self.uses),
            proof: self.proof.to_vec(),
            declarations: self.contents.clone()?.1,
        })
    }
}

fn unchanged_declarations(old: &Terms, new: &Terms) -> Vec<bool> {
    let earlier: FxHashMap<&str, usize> =
        old.declarations.iter().enumerate().map(|(index, d)| (&d.name[..], index)).collect();
    let (mut users, mut changed) = (vec![Vec::new(); new.declarations.len()], Vec::new());
    for (index, declaration) in new.declarations.iter().enumerate() {
        let mut named = BTreeSet::new();
        let parts = write::declaration(new, index, &mut named);
        let is_same = earlier.get(&declaration.name[..]).is_some_and(|&before| {
            let was = &old.declarations[before];
            was.kind == declaration.kind
                && (was.kind != Kind::Record || was.names == declaration.names)
                && write::declaration(old, before, &mut BTreeSet::new()) == parts
        });
        changed.extend((!is_same).then_some(index));
        named.into_iter().for_each(|used| users[used].push(index));
    }
    let changed = reached(&users, changed);
    (0..users.len()).map(|index| !changed.contains(&index)).collect()
}

/// How many steps a proof has, and the declarations that its table names.
fn steps_and_names(mut proof: Reader<'_>) -> Result<(usize, Vec<&str>)> {
    proof.tuple(2, "a proof")?;
    let mut names = Vec::new();
    for _ in 0..proof.array()? {
        let length = proof.array()?;
        let has_name = OPS[proof.below(OPS.len(), "an operator")?].payload == Payload::Name;
        for _ in 1..length {
            if has_name { names.push(proof.name()?) } else { proof.integer().map(drop)? }
        }
    }
    Ok((proof.array()?, names))
}
