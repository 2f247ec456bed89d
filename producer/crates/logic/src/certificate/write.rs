//! The bytes of a certificate.
//!
//! Tables list their nodes in the order in which they are first needed and cite declarations by name, so
//! the bytes of one part depend on nothing else in the source.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{
    Kind, MAGIC, Payload, Role, Statement, Step, TRAILER_BYTES, Term, Terms, VERSION, digest, reached,
};
use serde::{Serialize, Serializer};

/// One theorem, encoded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Section {
    pub name: String,
    pub role: Role,
    pub names: Vec<String>,
    pub fingerprint: Vec<u8>,
    pub statement: Vec<u8>,
    /// The theorems that LEMMA steps cite, by position.
    pub uses: Vec<String>,
    pub proof: Vec<u8>,
    /// The declarations that the statement and the proof name.
    pub declarations: BTreeSet<usize>,
}

struct Bytes<'a>(&'a [u8]);

impl Serialize for Bytes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0)
    }
}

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

struct Table<'a> {
    terms: &'a Terms,
    entries: Vec<Vec<Item<'a>>>,
    positions: FxHashMap<Term, u64>,
    declarations: &'a mut BTreeSet<usize>,
}

impl<'a> Table<'a> {
    fn new(terms: &'a Terms, declarations: &'a mut BTreeSet<usize>) -> Self {
        Table { terms, entries: Vec::new(), positions: FxHashMap::default(), declarations }
    }

    /// The position of `root`, which is entered after its operands if it is new.
    fn enter(&mut self, root: Term) -> u64 {
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            let node = &self.terms[term];
            if self.positions.contains_key(&term) {
                pending.pop();
            } else if let Some(&missing) = node.operands().iter().find(|o| !self.positions.contains_key(o)) {
                pending.push(missing);
            } else {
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
        }
        self.positions[&root]
    }

    fn enter_all(&mut self, roots: &[Term]) -> Vec<u64> {
        roots.iter().map(|&root| self.enter(root)).collect()
    }
}

/// Encodes a statement, and adds the declarations that it names to `declarations`.
pub fn statement(terms: &Terms, statement: &Statement, declarations: &mut BTreeSet<usize>) -> Vec<u8> {
    let mut table = Table::new(terms, declarations);
    let parameters = table.enter_all(&statement.parameters);
    let (requires, ensures) = (table.enter_all(&statement.requires), table.enter_all(&statement.ensures));
    match statement.program {
        None => encode(&(table.entries, parameters, requires, ensures)),
        Some((program, total)) => {
            let program = table.enter(program);
            encode(&(table.entries, parameters, requires, ensures, program, u8::from(total)))
        }
    }
}

/// Encodes steps as they are, and adds the declarations that they name to `declarations`.
pub fn proof(terms: &Terms, steps: &[Step], declarations: &mut BTreeSet<usize>) -> Vec<u8> {
    let mut table = Table::new(terms, declarations);
    let mut encoded = Vec::with_capacity(steps.len());
    for step in steps {
        let form = step.rule.form();
        let (mut numbers, mut operands, mut premises) = (step.numbers.iter(), step.terms.iter(), step.premises.iter());
        let items = form.once.iter().chain(form.repeated.iter().cycle()).map_while(|sort| match sort {
            b'n' => numbers.next().map(|&number| Item::Integer(number)),
            b't' => operands.next().map(|&term| Item::Natural(table.enter(term))),
            _ => premises.next().map(|&premise| Item::Natural(premise as u64)),
        });
        encoded.push([Item::Natural(step.rule as u64)].into_iter().chain(items).collect::<Vec<_>>());
    }
    encode(&(table.entries, encoded))
}

/// The signature and the body of a declaration. Adds the declarations that they name to `named`.
pub fn declaration(terms: &Terms, index: usize, named: &mut BTreeSet<usize>) -> (Vec<u8>, Vec<u8>) {
    let declaration = &terms.declarations[index];
    let mut table = Table::new(terms, named);
    let (types, result) = (table.enter_all(&declaration.types), table.enter(declaration.result));
    let signature = encode(&(table.entries, types, result));
    if matches!(declaration.kind, Kind::Record | Kind::Variable) {
        return (signature, Vec::new());
    }
    let mut table = Table::new(terms, named);
    let root = table.enter(declaration.source);
    (signature, encode(&(table.entries, root)))
}

/// A whole file: the sections in the order given, after the declarations that they reach.
pub fn certificate(terms: &Terms, sections: &[Section]) -> Vec<u8> {
    let (mut parts, mut edges) = (Vec::new(), Vec::new());
    for index in 0..terms.declarations.len() {
        let mut named = BTreeSet::new();
        parts.push(declaration(terms, index, &mut named));
        edges.push(named.into_iter().collect());
    }
    let named = sections.iter().flat_map(|section| &section.declarations).copied().collect();
    let mut needed: Vec<usize> = reached(&edges, named).into_iter().collect();
    needed.sort_by_key(|&index| &terms.declarations[index].name);
    let declarations: Vec<_> = (needed.into_iter().map(|index| (&terms.declarations[index], &parts[index])))
        .map(|(d, (signature, body))| (&d.name, d.kind as u8, &d.names, Bytes(signature), Bytes(body)))
        .collect();
    let theorems: Vec<_> = (sections.iter())
        .map(|s| {
            (&s.name, s.role as u8, &s.names, Bytes(&s.fingerprint), Bytes(&s.statement), &s.uses, Bytes(&s.proof))
        })
        .collect();
    let mut bytes = [&MAGIC[..], &encode(&(VERSION, declarations, theorems, Bytes(&[0; 32])))].concat();
    seal(&mut bytes);
    bytes
}

/// Sets the digest at the end of a certificate to that of the bytes before it.
pub fn seal(bytes: &mut [u8]) {
    let (covered, trailer) = bytes.split_at_mut(bytes.len() - TRAILER_BYTES);
    trailer[2..].copy_from_slice(&digest("certificate", [&*covered]));
}
