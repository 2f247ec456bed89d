//! The file: its declarations, its theorems, and the verdict on each.

use std::collections::BTreeSet;

use crate::cbor::Reader;
use crate::declarations::{Declaration, KINDS, Kind};
use crate::digest::{Digest, combine, digest};
use crate::fault::{Fault, Result, fail};
use crate::graph::reached;
use crate::judgement::Goal;
use crate::proof::{Failure, replay, within};
use crate::rules::{Derivation, Step};
use crate::statement::Statement;
use crate::table::{Names, Table, find};
use crate::terms::{STORAGE_COST, Term, Terms, has};

/// The self-described CBOR tag, then the tag that spells `SCRT`.
pub const MAGIC: [u8; 8] = *b"\xd9\xd9\xf7\xdaSCRT";
const ARRAY_OF_FOUR: u8 = 0x84;
pub const VERSION: usize = 1;
pub const MAX_FILE_BYTES: usize = 1 << 30;
/// The file's digest, with the head of its byte string.
pub const TRAILER_BYTES: usize = 34;
pub const FUEL_PER_BYTE: usize = 64;
pub const FREE_FUEL: usize = 1 << 14;

/// Why a theorem is in a certificate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A claim of the source file.
    Claim,
    /// A lemma of an imported file, which a claim uses.
    Imported,
    /// A lemma that the producer stated and proved by itself.
    Derived,
    /// An axiom: it has no proof.
    Assumed,
}

impl Role {
    /// Whether its statement is the user's to review. Every other theorem is part of a proof.
    pub(crate) fn is_stated(self) -> bool {
        matches!(self, Role::Claim | Role::Assumed)
    }
}

/// A role's code is its position here.
pub const ROLES: [Role; 4] = [Role::Claim, Role::Imported, Role::Derived, Role::Assumed];

#[derive(Clone)]
pub struct Theorem<'a> {
    pub name: &'a str,
    pub role: Role,
    /// The names of the parameters and bound variables, for printing only.
    pub names: Vec<&'a str>,
    /// The producer's note for reusing the proof. It means nothing here.
    pub fingerprint: &'a [u8],
    pub statement: Statement,
    pub statement_digest: Digest,
    pub goal: Goal,
    /// The earlier theorems that the proof may cite.
    pub uses: Vec<usize>,
    /// The axioms among the theorems that it rests on, itself included.
    pub assumptions: BTreeSet<usize>,
    pub proof: Reader<'a>,
}

/// A certificate whose declarations and statements are well formed. Its proofs are not checked yet.
pub struct Certificate<'a> {
    pub digest: Digest,
    pub theorems: Vec<Theorem<'a>>,
    declared: Names<'a>,
    /// For each declaration, its digest and the declarations that it names.
    parts: (Vec<Digest>, Vec<Vec<usize>>),
    /// How many nodes the declarations and statements take; each proof's come after them.
    shared_nodes: usize,
}

/// A proof that was checked, given that the lemmas it uses hold.
#[derive(Clone, Copy, Debug)]
pub struct Checked {
    pub steps: usize,
    section: Digest,
}

impl<'a> Certificate<'a> {
    /// Reads all but the proofs into `terms`, which must be new.
    pub fn open(bytes: &'a [u8], terms: &mut Terms) -> std::result::Result<Self, Failure> {
        let (mut reader, digest) = unwrap(bytes)?;
        terms.fuel = FREE_FUEL.saturating_add(bytes.len().saturating_mul(FUEL_PER_BYTE));
        let (declared, parts) = Default::default();
        let mut certificate = Certificate { digest, theorems: Vec::new(), declared, parts, shared_nodes: 0 };
        certificate.read_declarations(&mut reader, terms)?;
        let mut earlier = Names::new();
        for index in 0..reader.array()? {
            reader.tuple(7, "a theorem of seven parts")?;
            let name = reader.name()?;
            let theorem = within(name, certificate.read_theorem(name, &mut reader, terms, &earlier))?;
            certificate.theorems.push(theorem);
            within(name, enter(&mut earlier, name, index))?;
        }
        reader.finish()?;
        certificate.shared_nodes = terms.count();
        Ok(certificate)
    }

    /// Names first, then signatures, then bodies, since each may mention any declaration.
    fn read_declarations(&mut self, reader: &mut Reader<'a>, terms: &mut Terms) -> std::result::Result<(), Failure> {
        let mut parts = Vec::new();
        for index in 0..reader.array()? {
            reader.tuple(5, "a declaration of five parts")?;
            let (name, kind) = (reader.name()?, KINDS[reader.below(KINDS.len(), "a kind of declaration")?]);
            let (names, signature, body) = (reader.list(Reader::name)?, reader.bytes()?, reader.bytes()?);
            if parts.last().is_some_and(|&(previous, _, _)| previous >= name) {
                let found = name.to_owned();
                fail(Fault::Name { expected: "declarations in strict order of name", found })?;
            }
            let fields = if kind == Kind::Record { names.join(",") } else { String::new() };
            let label = format!("{} {name} {fields}", kind as u8);
            let digests = [label.as_bytes(), signature.rest, body.rest].map(|part| digest("part", [part]));
            self.parts.0.push(combine("declaration", &digests));
            self.declared.insert(name, index);
            let names = names.into_iter().map(str::to_owned).collect();
            terms.declarations.push(Declaration { names, ..Declaration::new(kind, name) });
            parts.push((name, signature, body));
        }
        for (index, &(name, signature, _)) in parts.iter().enumerate() {
            within(name, self.read_signature(signature, index, terms))?;
        }
        for (index, &(name, _, body)) in parts.iter().enumerate() {
            within(name, self.read_body(body, index, terms))?;
        }
        self.parts.1 = terms.seal()?;
        Ok(())
    }

    fn read_signature(&self, mut reader: Reader, index: usize, terms: &mut Terms) -> Result<()> {
        reader.tuple(3, "a signature of three parts")?;
        // No term may be typed against a signature that is still to come.
        let table = Table::read(&mut reader, terms, &self.declared, has::NO_TYPE)?;
        let (types, result) = (table.entries(&mut reader)?, table.entry(&mut reader)?);
        let Declaration { kind, names, .. } = &terms.declarations[index];
        let distinct = names.iter().collect::<BTreeSet<_>>().len();
        if *kind == Kind::Record && (distinct != types.len() || names.len() != types.len()) {
            return fail(Fault::Name { expected: "one new name for each field", found: names.join(", ") });
        }
        terms.sign(index, types, result)?;
        reader.finish()
    }

    fn read_body(&self, mut reader: Reader, index: usize, terms: &mut Terms) -> Result<()> {
        if matches!(terms.declarations[index].kind, Kind::Function | Kind::Predicate) {
            reader.tuple(2, "a body: its terms and its root")?;
            let source = Table::read(&mut reader, terms, &self.declared, 0)?.entry(&mut reader)?;
            terms.define(index, source)?;
        }
        reader.finish()
    }

    #[expect(clippy::arithmetic_side_effects, reason = "lengths of lists in memory")]
    fn read_theorem(
        &self,
        name: &'a str,
        reader: &mut Reader<'a>,
        terms: &mut Terms,
        earlier: &Names,
    ) -> Result<Theorem<'a>> {
        let role = ROLES[reader.below(ROLES.len(), "the role of a theorem")?];
        let (names, fingerprint, encoded) = (reader.list(Reader::name)?, reader.bytes()?.rest, reader.bytes()?);
        let uses = reader.list(|reader| find(earlier, reader, "the name of an earlier theorem"))?;
        let (proof, statement) = (reader.bytes()?, self.read_statement(encoded, terms)?);
        let mut assumptions = BTreeSet::new();
        for used in uses.iter().map(|&used| &self.theorems[used]) {
            let Goal::Sequent(sequent) = &used.goal else {
                return fail(Fault::Name { expected: "a lemma, not a program", found: used.name.to_owned() });
            };
            terms.spend(sequent.len() + STORAGE_COST * used.assumptions.len())?;
            assumptions.extend(&used.assumptions);
        }
        if role == Role::Assumed {
            if !proof.rest.is_empty() || !uses.is_empty() || statement.program.is_some() {
                return proof.malformed("an axiom with no proof, no lemmas and no program");
            }
            assumptions.insert(self.theorems.len());
        }
        let (goal, statement_digest) = (statement.goal(terms)?, self.statement_digest(encoded, &statement, terms)?);
        Ok(Theorem { name, role, names, fingerprint, statement, statement_digest, goal, uses, assumptions, proof })
    }

    fn read_statement(&self, mut reader: Reader, terms: &mut Terms) -> Result<Statement> {
        let length = reader.array()?;
        if length != 4 && length != 6 {
            return reader.malformed("a statement of four parts, or six for a program");
        }
        let table = Table::read(&mut reader, terms, &self.declared, 0)?;
        let parameters = table.entries(&mut reader)?;
        let (requires, ensures) = (table.entries(&mut reader)?, table.entries(&mut reader)?);
        let mut program = None;
        if length == 6 {
            program = Some((table.entry(&mut reader)?, reader.below(2, "0 for partial or 1 for total")? == 1));
        }
        reader.finish()?;
        Ok(Statement { parameters, requires, ensures, program })
    }

    #[expect(clippy::arithmetic_side_effects, reason = "lengths of lists in memory")]
    fn statement_digest(&self, encoded: Reader, statement: &Statement, terms: &mut Terms) -> Result<Digest> {
        let program = [statement.program.map_or(Term::NONE, |(program, _)| program)];
        let named =
            terms.named(&[&statement.parameters[..], &statement.requires, &statement.ensures, &program].concat())?;
        let (digests, edges) = &self.parts;
        let reached = reached(edges, named);
        terms.spend(reached.iter().map(|&index| 1 + edges[index].len()).sum())?;
        let own = digest("part", [encoded.rest]);
        Ok(combine("statement", [&own].into_iter().chain(reached.iter().map(|&index| &digests[index]))))
    }

    /// Checks one theorem's proof. `derivation` must hold the terms that `open` filled, or a copy of them;
    /// afterwards it holds the proof's terms and conclusions.
    pub fn check(
        &self,
        index: usize,
        derivation: &mut Derivation,
        seen: impl FnMut(&Step),
    ) -> std::result::Result<Checked, Failure> {
        let Theorem { name, role, goal, uses, proof, .. } = &self.theorems[index];
        derivation.restart(self.shared_nodes, FREE_FUEL.saturating_add(proof.rest.len().saturating_mul(FUEL_PER_BYTE)));
        derivation.lemmas.extend(uses.iter().map(|&used| self.theorems[used].goal.clone()));
        if *role != Role::Assumed {
            replay(*proof, derivation, &self.declared, seen)
                .map_err(|failure| Failure { item: (*name).to_owned(), ..failure })?;
            within(name, derivation.reaches(goal))?;
        }
        Ok(Checked { steps: derivation.steps(), section: digest("part", [proof.rest]) })
    }

    /// The proof digest of each theorem, once every proof is checked.
    pub fn proof_digests(&self, checked: &[Checked]) -> Vec<Digest> {
        let mut digests: Vec<Digest> = Vec::new();
        for (theorem, checked) in self.theorems.iter().zip(checked) {
            let lemmas = theorem.uses.iter().map(|&used| &digests[used]);
            digests.push(combine("proof", [&theorem.statement_digest, &checked.section].into_iter().chain(lemmas)));
        }
        digests
    }
}

/// Checks the magic, the version and the file's digest. Returns a reader of what lies between.
pub(crate) fn unwrap(bytes: &[u8]) -> Result<(Reader<'_>, Digest)> {
    if bytes.len() > MAX_FILE_BYTES {
        return fail(Fault::Limit { of: "the size of a file, which is 1 GiB" });
    }
    let (covered, trailer) = bytes.split_at(bytes.len().saturating_sub(TRAILER_BYTES));
    let Some(rest) = covered.strip_prefix(&MAGIC) else {
        return fail(Fault::Malformed { expected: "the magic bytes of a certificate", offset: 0 });
    };
    // The fourth part is the trailer, which the reader does not hold.
    let Some(rest) = rest.strip_prefix(&[ARRAY_OF_FOUR]) else {
        return fail(Fault::Malformed { expected: "a certificate of four parts", offset: MAGIC.len() });
    };
    let mut reader = Reader { rest, end: covered.len() };
    if reader.integer()? != VERSION as i64 {
        return reader.malformed("format version 1");
    }
    let (mut trailer, digest) = (Reader { rest: trailer, end: bytes.len() }, digest("certificate", [covered]));
    if !trailer.bytes().is_ok_and(|stated| stated.rest == digest) {
        return fail(Fault::Malformed { expected: "the digest of the bytes before it", offset: covered.len() });
    }
    Ok((reader, digest))
}

fn enter<'a>(names: &mut Names<'a>, name: &'a str, index: usize) -> Result<()> {
    match names.insert(name, index) {
        None => Ok(()),
        Some(_) => fail(Fault::Name { expected: "a name that no other theorem has", found: name.to_owned() }),
    }
}
