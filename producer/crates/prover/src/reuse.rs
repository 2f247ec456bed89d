//! The sections of an earlier certificate that still prove what they did. Nothing here is trusted: the kernel checks a
//! kept section like a new one.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use scopecert_base::inferred::split_note;
use scopecert_ir::{ClaimId, IndexVec};
use scopecert_kernel::internals::{
    self as kernel, Certificate, Kind, OPS, Payload, Reader, Role, Terms, Theorem, reached,
};
use scopecert_logic::certificate::write::{self, Section};
use scopecert_logic::proof::Citation;

use crate::fingerprint::{CLEARED, Hints, split_mark, with_inferred};
use crate::tactics::theory::{Proved, Theory};

/// An earlier certificate, compared with the present source.
pub struct Previous<'a> {
    /// The theorems whose statements name only declarations that are as they were.
    theorems: FxHashMap<&'a str, Earlier<'a>>,
    /// For each declaration of the present source, whether it and all that it reaches are as they were. Of a procedure
    /// only the signature counts, since its callers' proofs do not depend on its body.
    unchanged: Vec<bool>,
}

/// A theorem of the earlier certificate.
struct Earlier<'a> {
    role: Role,
    names: Vec<&'a str>,
    fingerprint: &'a [u8],
    is_cleared: bool,
    statement: Vec<u8>,
    uses: Vec<&'a str>,
    procedure: Option<EarlierProcedure<'a>>,
    /// Absent if the proof names a declaration that has changed. The statement may still serve the proofs that cite it.
    proof: Option<EarlierProof<'a>>,
}

struct EarlierProcedure<'a> {
    body: Vec<u8>,
    measure: &'a [u8],
    /// The number of its cycle of calls.
    cycle: usize,
}

struct EarlierProof<'a> {
    bytes: &'a [u8],
    steps: usize,
    /// The first version of the format that can hold the proof and the statement.
    version: usize,
    /// The declarations of the present source that the proof and the statement name.
    declarations: BTreeSet<usize>,
}

/// The index in the present source of each declaration that is unchanged, by its name.
type Unchanged<'t> = FxHashMap<&'t str, usize>;

impl<'a> Previous<'a> {
    /// There is none if the bytes are no certificate.
    pub fn open(bytes: &'a [u8], theory: &Theory) -> Option<Self> {
        let mut old = Terms::default();
        let certificate = Certificate::open(bytes, &mut old).ok()?;
        let unchanged = unchanged_declarations(&old, &theory.terms);
        let declarations = theory.terms.declarations.iter().enumerate().filter(|&(index, _)| unchanged[index]);
        let by_name: Unchanged = declarations.map(|(index, declaration)| (&declaration.name[..], index)).collect();
        let earlier = |theorem: &Theorem<'a>| Some((theorem.name, Earlier::of(theorem, &certificate, &old, &by_name)?));
        Some(Previous { theorems: certificate.theorems.iter().filter_map(earlier).collect(), unchanged })
    }

    /// The earlier proof of a claim, if its statement, its hints and the statements of its lemmas are unchanged, and
    /// none of those lemmas has `failed`. A procedure must also have the same body, and make the same calls.
    pub fn proof_of(&self, theory: &Theory, id: ClaimId, failed: &IndexVec<ClaimId, bool>) -> Option<Proved> {
        let module = &theory.lowered.module;
        let claim = &module[id];
        let earlier = self.with_same_statement(theory, id)?;

        let named_by_hints = Hints::of(claim).fingerprint(theory).declarations;
        let has_same_hints = with_inferred(theory, id, &split_note(earlier.fingerprint).0) == earlier.fingerprint
            && named_by_hints.iter().all(|&declaration| self.unchanged[declaration]);
        if !has_same_hints || (earlier.role == Role::Assumed) != claim.is_axiom() {
            return None;
        }

        let mut cited = Vec::new();
        for &used in earlier.uses.iter().filter(|used| !self.can_keep_derived(used)) {
            let lemma = theory.lemmas_before(id).find(|&lemma| module[lemma].name == used)?;
            if failed[lemma] || self.with_same_statement(theory, lemma).is_none() {
                return None;
            }
            cited.push(Citation::Claim(lemma));
        }

        // The claim may have moved to an imported file, and its variables may have new names.
        let stated = &theory.lowered.claims[id];
        let mut section = Section { role: stated.role, names: stated.names.clone(), ..earlier.section(&claim.name)? };
        if let Some(procedure) = &earlier.procedure {
            let is_same = self.has_same_body(theory, id, procedure)
                && self.has_same_measure(theory, id, procedure)
                && claim.callees().all(|callee| self.is_called_alike(theory, id, procedure, callee));
            if !is_same {
                return None;
            }
            write::measure(&theory.terms, &stated.procedure.as_ref()?.measure, &mut section.declarations);
        }
        Some(Proved { section, cited, steps: earlier.proof.as_ref()?.steps })
    }

    fn has_same_body(&self, theory: &Theory, id: ClaimId, earlier: &EarlierProcedure) -> bool {
        let Some(procedure) = &theory.lowered.claims[id].procedure else { return false };
        let mut named = BTreeSet::new();
        let body = write::body(&theory.terms, theory.terms[procedure.symbol].payload() as usize, &mut named);
        body == earlier.body && named.into_iter().all(|declaration| self.unchanged[declaration])
    }

    fn has_same_measure(&self, theory: &Theory, id: ClaimId, earlier: &EarlierProcedure) -> bool {
        let Some(procedure) = &theory.lowered.claims[id].procedure else { return false };
        let mut named = BTreeSet::new();
        let measure = write::measure(&theory.terms, &procedure.measure, &mut named);
        measure == earlier.measure && named.into_iter().all(|declaration| self.unchanged[declaration])
    }

    /// Whether CALL-ST asks and gives what it did for a call from `caller` to `callee`. That depends on the callee's
    /// contract, on whether the two lie on one cycle, and if they do on the callee's measure.
    fn is_called_alike(&self, theory: &Theory, caller: ClaimId, earlier: &EarlierProcedure, callee: ClaimId) -> bool {
        let Some(Earlier { procedure: Some(earlier_callee), .. }) = self.with_same_statement(theory, callee) else {
            return false;
        };
        let cycle_of = |id: ClaimId| theory.lowered.module[id].procedure().map(|procedure| procedure.cycle);
        let is_recursive = cycle_of(caller) == cycle_of(callee);
        is_recursive == (earlier.cycle == earlier_callee.cycle)
            && (!is_recursive || self.has_same_measure(theory, callee, earlier_callee))
    }

    /// The earlier theorem that has the name and the statement of a claim.
    fn with_same_statement(&self, theory: &Theory, id: ClaimId) -> Option<&Earlier<'a>> {
        let statement = write::statement(&theory.terms, &theory.lowered.claims[id].statement, &mut BTreeSet::new());
        self.theorems.get(&theory.lowered.module[id].name[..]).filter(|earlier| earlier.statement == statement)
    }

    /// Whether `name` is a derived lemma that can be kept, with all that it rests on.
    fn can_keep_derived(&self, name: &str) -> bool {
        let mut pending = vec![name];
        let mut seen = BTreeSet::new();
        while let Some(next) = pending.pop() {
            match self.theorems.get(next) {
                Some(earlier) if earlier.role == Role::Derived && earlier.proof.is_some() => {
                    pending.extend(earlier.uses.iter().filter(|&&used| seen.insert(used)));
                }
                _ => return false,
            }
        }
        true
    }

    /// Whether the earlier claim of this name was searched for what would make it say nothing, with no result.
    pub fn is_cleared(&self, name: &str) -> bool {
        self.theorems.get(name).is_some_and(|earlier| earlier.is_cleared)
    }

    /// The section of a derived lemma that a kept proof cites.
    pub fn derived(&self, name: &str) -> Option<Section> {
        self.theorems.get(name)?.section(name)
    }
}

impl<'a> Earlier<'a> {
    /// `old` has the terms of the `certificate`. There is none if the statement names a declaration that has changed.
    fn of(theorem: &Theorem<'a>, certificate: &Certificate<'a>, old: &Terms, unchanged: &Unchanged) -> Option<Self> {
        let mut named = BTreeSet::new();
        let statement = write::statement(old, &theorem.statement, &mut named);
        let in_statement = present_indices(named.iter().map(|&index| &old.declarations[index].name[..]), unchanged)?;
        let (fingerprint, mark) = split_mark(theorem.fingerprint);
        Some(Earlier {
            role: theorem.role,
            names: theorem.names.clone(),
            fingerprint,
            is_cleared: mark == Some(CLEARED),
            statement,
            uses: theorem.uses.iter().map(|&used| certificate.theorems[used].name).collect(),
            procedure: EarlierProcedure::of(theorem, old),
            proof: EarlierProof::of(theorem, in_statement, old.version_of(&theorem.statement.roots()), unchanged),
        })
    }

    fn section(&self, name: &str) -> Option<Section> {
        let proof = self.proof.as_ref()?;
        let owned = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
        Some(Section {
            name: name.to_owned(),
            role: self.role,
            names: owned(&self.names),
            fingerprint: self.fingerprint.to_vec(),
            statement: self.statement.clone(),
            uses: owned(&self.uses),
            proof: proof.bytes.to_vec(),
            measure: self.procedure.as_ref().map(|procedure| procedure.measure.to_vec()),
            version: proof.version,
            declarations: proof.declarations.clone(),
        })
    }
}

impl<'a> EarlierProcedure<'a> {
    /// There is none for a lemma or a program.
    fn of(theorem: &Theorem<'a>, old: &Terms) -> Option<Self> {
        let measure = theorem.measure?;
        let symbol = theorem.statement.program?.code;
        let body = write::body(old, old[symbol].payload() as usize, &mut BTreeSet::new());
        Some(EarlierProcedure { body, measure, cycle: old.declaration(symbol).contract.cycle })
    }
}

impl<'a> EarlierProof<'a> {
    /// `declarations` are those that the theorem's statement names, and `version` is the first that can hold it.
    fn of(
        theorem: &Theorem<'a>,
        mut declarations: BTreeSet<usize>,
        version: usize,
        unchanged: &Unchanged,
    ) -> Option<Self> {
        let bytes = theorem.proof.rest;
        if theorem.role == Role::Assumed {
            return Some(EarlierProof { bytes, steps: 0, version, declarations });
        }
        let mut reader = theorem.proof;
        reader.tuple(2, "a proof").ok()?;
        let table = skim_table(&mut reader).ok()?;
        declarations.extend(present_indices(table.names, unchanged)?);
        Some(EarlierProof { bytes, steps: reader.array().ok()?, version: version.max(table.version), declarations })
    }
}

/// The declarations of the present source that have these names, if all are unchanged.
fn present_indices<'n>(names: impl IntoIterator<Item = &'n str>, unchanged: &Unchanged) -> Option<BTreeSet<usize>> {
    names.into_iter().map(|name| unchanged.get(name).copied()).collect()
}

/// What a table of terms holds.
struct Skimmed<'a> {
    /// The declarations that it names.
    names: Vec<&'a str>,
    /// The first version of the format that has all its operators.
    version: usize,
}

/// Reads past a table of terms. This is far cheaper than building the terms.
fn skim_table<'a>(reader: &mut Reader<'a>) -> kernel::Result<Skimmed<'a>> {
    let mut names = Vec::new();
    let mut version = 1;
    for _ in 0..reader.array()? {
        let length = reader.array()?;
        let shape = &OPS[reader.below(OPS.len(), "an operator")?];
        version = version.max(shape.op.version());
        let has_name = shape.payload == Payload::Name;
        for _ in 1..length {
            if has_name {
                names.push(reader.name()?);
            } else {
                reader.integer()?;
            }
        }
    }
    Ok(Skimmed { names, version })
}

/// For each declaration of `new`, whether `old` has it, and all that it reaches, with the same meaning.
fn unchanged_declarations(old: &Terms, new: &Terms) -> Vec<bool> {
    let names = old.declarations.iter().map(|declaration| &declaration.name[..]);
    let earlier: FxHashMap<&str, usize> = names.zip(0..).collect();
    // For each declaration, those that name it.
    let mut users = vec![Vec::new(); new.declarations.len()];
    let mut edited = Vec::new();
    for (index, declaration) in new.declarations.iter().enumerate() {
        let mut named = BTreeSet::new();
        let encoded = interface(new, index, &mut named);
        let is_same = earlier.get(&declaration.name[..]).is_some_and(|&before| {
            let was = &old.declarations[before];
            // A record's names are its fields. Any other names only serve printing.
            was.kind == declaration.kind
                && (was.kind != Kind::Record || was.names == declaration.names)
                && interface(old, before, &mut BTreeSet::new()) == encoded
        });
        if !is_same {
            edited.push(index);
        }
        for used in named {
            users[used].push(index);
        }
    }
    let changed = reached(&users, edited);
    (0..users.len()).map(|index| !changed.contains(&index)).collect()
}

/// The encoding of all that a proof may use of a declaration which is not its subject.
fn interface(terms: &Terms, index: usize, named: &mut BTreeSet<usize>) -> (Vec<u8>, Vec<u8>) {
    let is_procedure = terms.declarations[index].kind == Kind::Procedure;
    (write::signature(terms, index, named), if is_procedure { Vec::new() } else { write::body(terms, index, named) })
}
