//! The bytes of a certificate.
//!
//! `format-spec/certificate.cddl` defines the layout. A statement, a proof, a signature and a body are each encoded by
//! themselves, with a table of the nodes that they use. A table lists its nodes in the order in which they are first
//! needed and cites declarations by name, so the bytes of one part depend on nothing else in the source.
//!
//! The format has arrays and no maps. Serde writes a tuple as an array, so each tuple here is one array of the format.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{
    Declaration, MAGIC, Payload, Role, Statement, Step, TRAILER_BYTES, Term, Terms, digest, reached,
};
use serde::{Serialize, Serializer};

/// The length of a digest.
const DIGEST_BYTES: usize = 32;

/// One theorem, encoded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Section {
    pub name: String,
    pub role: Role,
    /// The names of the statement's parameters and bound variables, for printing.
    pub names: Vec<String>,
    /// A digest of the hints that the proof was found with. The producer reads it to decide whether to keep the proof.
    pub fingerprint: Vec<u8>,
    pub statement: Vec<u8>,
    /// The theorems that LEMMA steps cite, by position.
    pub uses: Vec<String>,
    /// Empty if the theorem has no proof.
    pub proof: Vec<u8>,
    /// Only a procedure has one.
    pub measure: Option<Vec<u8>>,
    /// The first version of the format that can hold its statement and its proof.
    pub version: usize,
    /// The declarations that the statement and the proof name.
    pub declarations: BTreeSet<usize>,
}

/// A CBOR byte string. Serde would write a plain slice as an array of numbers.
struct Bytes<'a>(&'a [u8]);

impl Serialize for Bytes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0)
    }
}

/// One element of the array that encodes a node or a step.
#[derive(Serialize)]
#[serde(untagged)]
enum Item<'a> {
    Natural(u64),
    Integer(i64),
    Name(&'a str),
}

fn encode(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).expect("writing to memory cannot fail");
    bytes
}

/// The nodes of one part of a certificate. Each is entered once, and after its operands.
struct Table<'a> {
    terms: &'a Terms,
    entries: Vec<Vec<Item<'a>>>,
    /// Where each node is in `entries`.
    positions: FxHashMap<Term, u64>,
    /// Collects the declarations that the nodes name.
    declarations: &'a mut BTreeSet<usize>,
}

impl<'a> Table<'a> {
    fn new(terms: &'a Terms, declarations: &'a mut BTreeSet<usize>) -> Self {
        Table { terms, entries: Vec::new(), positions: FxHashMap::default(), declarations }
    }

    /// The position of `root`, which is entered after its operands if it is new.
    fn enter(&mut self, root: Term) -> u64 {
        // A term can be too deep for recursion.
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            if self.positions.contains_key(&term) {
                pending.pop();
                continue;
            }
            let operands = self.terms[term].operands();
            match operands.iter().find(|operand| !self.positions.contains_key(operand)) {
                Some(&missing) => pending.push(missing),
                None => self.append(term),
            }
        }
        self.positions[&root]
    }

    /// Adds the entry `[operator, operands…, payload]` for a node whose operands are in the table.
    fn append(&mut self, term: Term) {
        let node = &self.terms[term];
        let mut entry = vec![Item::Natural(node.op as u64)];
        entry.extend(node.operands().iter().map(|operand| Item::Natural(self.positions[operand])));
        match node.op.shape().payload {
            Payload::None => {}
            Payload::Number => entry.push(Item::Natural(node.payload())),
            Payload::Name => {
                self.declarations.insert(node.payload() as usize);
                entry.push(Item::Name(&self.terms.declaration(term).name));
            }
        }
        self.positions.insert(term, self.entries.len() as u64);
        self.entries.push(entry);
    }

    fn enter_all(&mut self, roots: &[Term]) -> Vec<u64> {
        roots.iter().map(|&root| self.enter(root)).collect()
    }
}

/// Encodes a statement, and adds the declarations that it names to `declarations`.
pub fn statement(terms: &Terms, statement: &Statement, declarations: &mut BTreeSet<usize>) -> Vec<u8> {
    let mut table = Table::new(terms, declarations);
    let parameters = table.enter_all(&statement.parameters);
    let requires = table.enter_all(&statement.requires);
    let ensures = table.enter_all(&statement.ensures);
    match statement.program {
        None => encode(&(table.entries, parameters, requires, ensures)),
        Some(program) => {
            let code = table.enter(program.code);
            encode(&(table.entries, parameters, requires, ensures, code, u8::from(program.total)))
        }
    }
}

/// Encodes the measure of a procedure, and adds the declarations that it names to `declarations`.
pub fn measure(terms: &Terms, integers: &[Term], declarations: &mut BTreeSet<usize>) -> Vec<u8> {
    let mut table = Table::new(terms, declarations);
    let integers = table.enter_all(integers);
    encode(&(table.entries, integers))
}

/// The first version of the format that has all these steps.
pub fn version_of_steps(terms: &Terms, steps: &[Step]) -> usize {
    steps.iter().map(|step| step.rule.version().max(terms.version_of(&step.terms))).max().unwrap_or(1)
}

/// Encodes steps as they are, and adds the declarations that they name to `declarations`.
pub fn proof(terms: &Terms, steps: &[Step], declarations: &mut BTreeSet<usize>) -> Vec<u8> {
    let mut table = Table::new(terms, declarations);
    let mut encoded = Vec::with_capacity(steps.len());
    for step in steps {
        encoded.push(step_items(step, &mut table));
    }
    encode(&(table.entries, encoded))
}

/// The array `[rule, operands…]` of a step.
///
/// A `Step` keeps its numbers, terms and premises in three lists. The format interleaves them as the rule's form says.
/// That of INST is `p` once and `tt` repeated: a premise, and then pairs of terms until there are no more.
fn step_items(step: &Step, table: &mut Table) -> Vec<Item<'static>> {
    let mut numbers = step.numbers.iter();
    let mut terms = step.terms.iter();
    let mut premises = step.premises.iter();
    let mut items = vec![Item::Natural(step.rule as u64)];
    let form = step.rule.form();
    for sort in form.once.iter().chain(form.repeated.iter().cycle()) {
        let operand = match sort {
            b'n' => numbers.next().map(|&number| Item::Integer(number)),
            b't' => terms.next().map(|&term| Item::Natural(table.enter(term))),
            _ => premises.next().map(|&premise| Item::Natural(premise as u64)),
        };
        let Some(operand) = operand else { break };
        items.push(operand);
    }
    items
}

/// Encodes the signature of a declaration, and adds the declarations that it names to `named`.
pub fn signature(terms: &Terms, index: usize, named: &mut BTreeSet<usize>) -> Vec<u8> {
    let declaration = &terms.declarations[index];
    let mut table = Table::new(terms, named);
    let types = table.enter_all(&declaration.types);
    let result = table.enter(declaration.result);
    encode(&(table.entries, types, result))
}

/// The same for its body, which is empty for a record, a variable or an `extern` procedure.
pub fn body(terms: &Terms, index: usize, named: &mut BTreeSet<usize>) -> Vec<u8> {
    let source = terms.declarations[index].source;
    if source == Term::NONE {
        return Vec::new();
    }
    let mut table = Table::new(terms, named);
    let root = table.enter(source);
    encode(&(table.entries, root))
}

/// A declaration, encoded.
struct EncodedDeclaration<'a> {
    declaration: &'a Declaration,
    signature: Vec<u8>,
    body: Vec<u8>,
}

impl Serialize for EncodedDeclaration<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Declaration { name, kind, names, .. } = self.declaration;
        (name, *kind as u8, names, Bytes(&self.signature), Bytes(&self.body)).serialize(serializer)
    }
}

impl Serialize for Section {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Section { name, role, names, fingerprint, statement, uses, proof, measure, .. } = self;
        let [fingerprint, statement, proof] = [fingerprint, statement, proof].map(|part| Bytes(part));
        match measure {
            None => (name, *role as u8, names, fingerprint, statement, uses, proof).serialize(serializer),
            Some(measure) => {
                (name, *role as u8, names, fingerprint, statement, uses, proof, Bytes(measure)).serialize(serializer)
            }
        }
    }
}

/// A whole file: the declarations that the sections reach, by name, and then the sections in the order given.
/// It has the lowest version that can hold them.
pub fn certificate(terms: &Terms, sections: &[Section]) -> Vec<u8> {
    let mut encoded = Vec::new();
    let mut named_by_each = Vec::new();
    for (index, declared) in terms.declarations.iter().enumerate() {
        let mut named = BTreeSet::new();
        let (signature, body) = (signature(terms, index, &mut named), body(terms, index, &mut named));
        encoded.push(EncodedDeclaration { declaration: declared, signature, body });
        named_by_each.push(Vec::from_iter(named));
    }

    let named_by_sections = sections.iter().flat_map(|section| &section.declarations).copied().collect();
    let needed = reached(&named_by_each, named_by_sections);
    let mut declarations: Vec<&EncodedDeclaration> = needed.into_iter().map(|index| &encoded[index]).collect();
    declarations.sort_by_key(|encoded| &encoded.declaration.name);

    let room_for_digest = Bytes(&[0; DIGEST_BYTES]);
    let mut bytes = MAGIC.to_vec();
    let versions = declarations.iter().map(|encoded| encoded.declaration.version);
    let version = versions.chain(sections.iter().map(|section| section.version)).max().unwrap_or(1);
    bytes.extend(encode(&(version, declarations, sections, room_for_digest)));
    seal(&mut bytes);
    bytes
}

/// Sets the digest at the end of a certificate to that of the bytes before it.
pub fn seal(bytes: &mut [u8]) {
    // The version follows the magic and the head of an array.
    let version = bytes[MAGIC.len() + 1].into();
    let (covered, trailer) = bytes.split_at_mut(bytes.len() - TRAILER_BYTES);
    // The trailer is the header of a CBOR byte string, and then the digest.
    trailer[TRAILER_BYTES - DIGEST_BYTES..].copy_from_slice(&digest(version, "certificate", [&*covered]));
}
