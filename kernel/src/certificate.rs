//! Reads a file as `format-spec/encoding.md` lays it out, checks its proofs, and computes its digests.

use std::collections::BTreeSet;

use crate::calls::{Bodies, link};
use crate::cbor::Reader;
use crate::declarations::{Declaration, KINDS, Kind};
use crate::digest::{Digest, combine, digest, part};
use crate::fault::{Fault, Result, fail, require};
use crate::graph::reached;
use crate::judgement::Goal;
use crate::op::{Category, Op};
use crate::proof::{Failure, replay, within};
use crate::rules::{Derivation, Step};
use crate::statement::{Program, Statement};
use crate::table::{Names, Table, look_up};
use crate::terms::{STORAGE_COST, Term, Terms, VERSION};
use crate::theorem::{ROLES, Role, Theorem};

/// The self-described CBOR tag, then the tag that spells `SCRT`.
pub const MAGIC: [u8; 8] = *b"\xd9\xd9\xf7\xdaSCRT";
const ARRAY_OF_FOUR: u8 = 0x84;
pub const MAX_FILE_BYTES: usize = 1 << 30;
/// A file ends with its digest: 32 bytes, after the 2 of their head.
pub const TRAILER_BYTES: usize = 34;
/// Opening a file, and checking one proof, may each take `FREE_FUEL` units of work, and this many for each byte.
pub const FUEL_PER_BYTE: usize = 64;
pub const FREE_FUEL: usize = 1 << 14;

/// A certificate whose declarations and statements are well formed. Its proofs are not checked yet.
#[derive(Default)]
pub struct Certificate<'a> {
    pub digest: Digest,
    pub theorems: Vec<Theorem<'a>>,
    declared: Names<'a>,
    /// The theorems that have been read.
    stated: Names<'a>,
    declaration_digests: Vec<Digest>,
    /// For each declaration, the declarations that it names.
    dependencies: Vec<Vec<usize>>,
    pub bodies: Bodies,
    /// How many nodes the declarations and statements take. The nodes of a proof come after them.
    shared_nodes: usize,
}

/// A declaration whose signature and body are still bytes.
struct Unread<'a> {
    name: &'a str,
    signature: Reader<'a>,
    body: Reader<'a>,
}

/// A proof that is correct, provided that the lemmas that it uses hold.
#[derive(Clone, Copy, Debug)]
pub struct Checked {
    pub steps: usize,
    /// The digest of the proof's own bytes.
    section: Digest,
}

impl<'a> Certificate<'a> {
    /// Reads all but the proofs into `terms`, which must be new.
    pub fn open(bytes: &'a [u8], terms: &mut Terms) -> Result<Self, Failure> {
        let (version, mut reader, digest) = open_envelope(bytes)?;
        terms.version = version;
        terms.fuel = fuel_for(bytes);
        let mut certificate = Certificate { digest, ..Certificate::default() };
        certificate.read_declarations(&mut reader, terms)?;
        for index in 0..reader.array()? {
            let length = reader.array()?;
            let name = reader.name()?;
            let mut theorem = within(name, certificate.read_theorem(name, &mut reader, terms))?;
            match (theorem.statement.procedure(terms), length) {
                (None, 7) => {}
                (Some(symbol), 8) => {
                    let measure = within(name, reader.bytes())?;
                    within(name, certificate.read_contract(&theorem, symbol, measure, terms))?;
                    theorem.measure = Some(measure.rest);
                }
                _ => within(name, reader.malformed("a theorem of seven parts, or eight for a procedure"))?,
            }
            certificate.theorems.push(theorem);
            if certificate.stated.insert(name, index).is_some() {
                let found = name.to_owned();
                return within(name, fail(Fault::Name { expected: "a name that no other theorem has", found }));
            }
        }
        reader.finish()?;
        link(&certificate.bodies, &certificate.stated, &mut certificate.theorems, terms)?;
        certificate.shared_nodes = terms.count();
        Ok(certificate)
    }

    /// Reads all names, then all signatures, then all bodies, since a signature or a body may mention any declaration.
    fn read_declarations(&mut self, reader: &mut Reader<'a>, terms: &mut Terms) -> Result<(), Failure> {
        let mut unread: Vec<Unread> = Vec::new();
        for index in 0..reader.array()? {
            reader.tuple(5, "a declaration of five parts")?;
            let name = reader.name()?;
            let code = reader.below(KINDS.len(), "a kind of declaration")?;
            let names = reader.list(|reader| reader.name().map(str::to_owned))?;
            let signature = reader.bytes()?;
            let body = reader.bytes()?;
            if unread.last().is_some_and(|previous| previous.name >= name) {
                fail(Fault::Name { expected: "declarations in strict order of name", found: name.to_owned() })?;
            }
            let fields = if KINDS[code] == Kind::Record { names.join(",") } else { String::new() };
            let label = format!("{code} {name} {fields}");
            // The body of a procedure has a digest of its own, so that a contract's digest can leave it out.
            let defining = if KINDS[code] == Kind::Procedure { &[] } else { body.rest };
            let parts = [label.as_bytes(), signature.rest, defining].map(part);
            self.declaration_digests.push(combine(1, "declaration", &parts));
            self.declared.insert(name, index);
            terms.declarations.push(Declaration { names, ..Declaration::new(KINDS[code], name) });
            unread.push(Unread { name, signature, body });
        }
        for (index, &Unread { name, signature, .. }) in unread.iter().enumerate() {
            within(name, self.read_signature(signature, index, terms))?;
        }
        for (index, &Unread { name, body, .. }) in unread.iter().enumerate() {
            within(name, self.read_body(body, index, terms))?;
        }
        self.dependencies = terms.seal()?;
        for (index, Unread { body, .. }) in unread.iter().enumerate() {
            if terms.declarations[index].kind == Kind::Procedure {
                let symbol = terms.leaf(Op::Procedure, Term::default(), index as u64)?;
                let roots = [symbol, terms.declarations[index].source];
                self.bodies.insert(index, self.digest_with("body", body.rest, &roots, terms)?);
            }
        }
        Ok(())
    }

    fn read_signature(&self, mut reader: Reader, index: usize, terms: &mut Terms) -> Result<()> {
        reader.tuple(3, "a signature of three parts")?;
        // This table holds only types, so no term is ever typed against a signature that is still to come.
        let table = Table::read(&mut reader, terms, &self.declared, |node| node.op.shape().category == Category::Type)?;
        let types = table.entries(&mut reader)?;
        let result = table.entry(&mut reader)?;
        let Declaration { kind, names, .. } = &terms.declarations[index];
        let distinct = names.iter().collect::<BTreeSet<_>>().len();
        if *kind == Kind::Record && (distinct != types.len() || names.len() != types.len()) {
            return fail(Fault::Name { expected: "one new name for each field", found: names.join(", ") });
        }
        terms.sign(index, types, result)?;
        reader.finish()
    }

    /// Reads a body. That of a record or a variable must be empty, and so is that of an `extern` procedure.
    fn read_body(&self, mut reader: Reader, index: usize, terms: &mut Terms) -> Result<()> {
        let kind = terms.declarations[index].kind;
        if matches!(kind, Kind::Function | Kind::Predicate) || (kind == Kind::Procedure && !reader.rest.is_empty()) {
            reader.tuple(2, "a body: its terms and its root")?;
            let source = Table::read(&mut reader, terms, &self.declared, |_| true)?.entry(&mut reader)?;
            terms.define(index, source)?;
        }
        reader.finish()
    }

    /// Reads the six parts that follow the name of any theorem.
    #[expect(clippy::arithmetic_side_effects, reason = "lengths of lists in memory")]
    fn read_theorem(&self, name: &'a str, reader: &mut Reader<'a>, terms: &mut Terms) -> Result<Theorem<'a>> {
        let role = ROLES[reader.below(ROLES.len(), "the role of a theorem")?];
        let names = reader.list(Reader::name)?;
        let fingerprint = reader.bytes()?.rest;
        let encoded = reader.bytes()?;
        let uses = reader.list(|reader| look_up(&self.stated, reader, "the name of an earlier theorem"))?;
        let proof = reader.bytes()?;
        let statement = self.read_statement(encoded, terms)?;
        let procedure = statement.procedure(terms);
        let mut assumptions = BTreeSet::new();
        for used in uses.iter().map(|&used| &self.theorems[used]) {
            let Goal::Sequent(sequent) = &used.goal else {
                return fail(Fault::Name { expected: "a lemma, not a program", found: used.name.to_owned() });
            };
            terms.spend(sequent.len() + STORAGE_COST * used.assumptions.len())?;
            assumptions.extend(&used.assumptions);
        }
        if role == Role::Assumed {
            if !proof.rest.is_empty() || !uses.is_empty() || (statement.program.is_some() && procedure.is_none()) {
                return proof.malformed("an axiom with no proof, no lemmas and no program");
            }
            assumptions.insert(self.theorems.len());
        }
        let goal = statement.goal(terms)?;
        let statement_digest = self.digest_with("statement", encoded.rest, &statement.roots(), terms)?;
        Ok(Theorem {
            name,
            role,
            names,
            fingerprint,
            statement,
            statement_digest,
            contract_digest: procedure.map(|_| statement_digest),
            goal,
            uses,
            callees: Vec::new(),
            assumptions,
            proof,
            measure: None,
        })
    }

    /// Gives the procedure `symbol` the contract of `theorem`, with the measure that `reader` holds.
    fn read_contract(&self, theorem: &Theorem, symbol: Term, mut reader: Reader, terms: &mut Terms) -> Result<()> {
        let Declaration { name, types, body, .. } = terms.declaration(symbol).clone();
        // No two theorems have one name, so a procedure has only one contract.
        require(name == theorem.name, "a procedure with the name of its theorem", symbol)?;
        require((body == Term::NONE) == (theorem.role == Role::Assumed), "a body unless it is assumed", symbol)?;
        let mut contract = theorem.statement.contract(terms, symbol)?;
        reader.tuple(2, "a measure: its terms and its integers")?;
        let table = Table::read(&mut reader, terms, &self.declared, |_| true)?;
        for integer in table.entries(&mut reader)? {
            terms.require_over(integer, &types, Term::INT)?;
            contract.measure.push(terms.expand(integer, None)?);
        }
        let index = terms[symbol].payload() as usize;
        terms.declarations[index].contract = contract;
        reader.finish()
    }

    fn read_statement(&self, mut reader: Reader, terms: &mut Terms) -> Result<Statement> {
        let length = reader.array()?;
        if length != 4 && length != 6 {
            return reader.malformed("a statement of four parts, or six for a program");
        }
        let table = Table::read(&mut reader, terms, &self.declared, |_| true)?;
        let parameters = table.entries(&mut reader)?;
        let requires = table.entries(&mut reader)?;
        let ensures = table.entries(&mut reader)?;
        let mut program = None;
        if length == 6 {
            let code = table.entry(&mut reader)?;
            let total = reader.below(2, "0 for partial or 1 for total")? == 1;
            program = Some(Program { code, total });
        }
        reader.finish()?;
        Ok(Statement { parameters, requires, ensures, program })
    }

    /// The digest of `bytes` and of every declaration that `roots` reach. Its version is the first that has them all.
    #[expect(clippy::arithmetic_side_effects, reason = "lengths of lists in memory")]
    fn digest_with(&self, domain: &str, bytes: &[u8], roots: &[Term], terms: &mut Terms) -> Result<Digest> {
        let reached = reached(&self.dependencies, terms.named(roots)?);
        terms.spend(reached.iter().map(|&index| 1 + self.dependencies[index].len()).sum())?;
        let versions = reached.iter().map(|&index| terms.declarations[index].version);
        let version = versions.fold(terms.version_of(roots), usize::max);
        let declarations = reached.iter().map(|&index| &self.declaration_digests[index]);
        Ok(combine(version, domain, [&part(bytes)].into_iter().chain(declarations)))
    }

    /// Checks one theorem's proof. `derivation` must hold the terms that `open` filled, or a copy of them;
    /// afterwards it holds the proof's terms and conclusions.
    pub fn check(
        &self,
        index: usize,
        derivation: &mut Derivation,
        seen: impl FnMut(&Step),
    ) -> Result<Checked, Failure> {
        let Theorem { name, role, statement, goal, uses, proof, .. } = &self.theorems[index];
        derivation.restart(self.shared_nodes, fuel_for(proof.rest));
        derivation.lemmas.extend(uses.iter().map(|&used| self.theorems[used].goal.clone()));
        if *role != Role::Assumed {
            if let Some(procedure) = statement.procedure(&derivation.terms) {
                within(name, derivation.enter(procedure))?;
            }
            replay(*proof, derivation, &self.declared, seen)
                .map_err(|failure| Failure { item: (*name).to_owned(), ..failure })?;
            within(name, derivation.reaches(goal))?;
        }
        Ok(Checked { steps: derivation.steps(), section: part(proof.rest) })
    }

    /// The proof digest of each theorem. It covers the statement, the proof's bytes, any measure, and its lemmas' proof
    /// digests.
    pub fn proof_digests(&self, checked: &[Checked]) -> Vec<Digest> {
        let mut digests: Vec<Digest> = Vec::new();
        for (theorem, checked) in self.theorems.iter().zip(checked) {
            let lemmas = theorem.uses.iter().map(|&used| &digests[used]);
            let measure = theorem.measure.map(part);
            let own = [&theorem.statement_digest, &checked.section].into_iter().chain(&measure);
            digests.push(combine(1, "proof", own.chain(lemmas)));
        }
        digests
    }
}

fn fuel_for(bytes: &[u8]) -> usize {
    FREE_FUEL.saturating_add(bytes.len().saturating_mul(FUEL_PER_BYTE))
}

/// Requires that the magic, the version and the digest of a file are right. Returns the version, a reader of what lies
/// between it and the digest, and the digest.
pub(crate) fn open_envelope(bytes: &[u8]) -> Result<(usize, Reader<'_>, Digest)> {
    if bytes.len() > MAX_FILE_BYTES {
        return fail(Fault::Limit { of: "the size of a file, which is 1 GiB" });
    }
    let (covered, trailer) = bytes.split_at(bytes.len().saturating_sub(TRAILER_BYTES));
    let Some(rest) = covered.strip_prefix(&MAGIC) else {
        return fail(Fault::Malformed { expected: "the magic bytes of a certificate", offset: 0 });
    };
    // The array's fourth item is the trailer, which `rest` leaves out. So its head is compared here, and not read.
    let Some(rest) = rest.strip_prefix(&[ARRAY_OF_FOUR]) else {
        return fail(Fault::Malformed { expected: "a certificate of four parts", offset: MAGIC.len() });
    };
    let mut reader = Reader { rest, end: covered.len() };
    let version = match reader.integer()? {
        ..1 => return reader.malformed("a version of the format"),
        found if found > VERSION as i64 => return fail(Fault::Version { found }),
        known => known as usize,
    };
    let digest = digest(version, "certificate", [covered]);
    let mut trailer = Reader { rest: trailer, end: bytes.len() };
    if !trailer.bytes().is_ok_and(|stated| stated.rest == digest) {
        return fail(Fault::Malformed { expected: "the digest of the bytes before it", offset: covered.len() });
    }
    Ok((version, reader, digest))
}
