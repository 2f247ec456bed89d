//! Just enough of a writer to build certificates that are too large to store.

use scopecert_kernel::internals::{Kind, MAGIC, Op, Role, Rule, SCHEMAS, digest};

fn head(major: u8, value: usize) -> Vec<u8> {
    let (short, width) = match value {
        0..24 => (value as u8, 0),
        24..0x100 => (24, 1),
        0x100..0x1_0000 => (25, 2),
        _ => (26, 4),
    };
    [&[major << 5 | short][..], &(value as u32).to_be_bytes()[4 - width..]].concat()
}

fn array(items: &[Vec<u8>]) -> Vec<u8> {
    [head(4, items.len()), items.concat()].concat()
}

fn numbers(values: &[usize]) -> Vec<u8> {
    array(&values.iter().map(|&value| head(0, value)).collect::<Vec<_>>())
}

fn bytes(content: &[u8]) -> Vec<u8> {
    [&head(2, content.len())[..], content].concat()
}

fn text(name: &str) -> Vec<u8> {
    [&head(3, name.len())[..], name.as_bytes()].concat()
}

fn texts(names: &[String]) -> Vec<u8> {
    array(&names.iter().map(|name| text(name)).collect::<Vec<_>>())
}

/// `covered` and its digest. The version, which is a part of the hash, follows the magic and the head of the array.
pub fn sealed(covered: &[u8]) -> Vec<u8> {
    let version = covered.get(MAGIC.len() + 1).map_or(1, |&version| version.into());
    [covered, &bytes(&digest(version, "certificate", [covered]))].concat()
}

pub fn file(declarations: &[Vec<u8>], theorems: &[Vec<u8>]) -> Vec<u8> {
    file_of_version(1, declarations, theorems)
}

pub fn file_of_version(version: u8, declarations: &[Vec<u8>], theorems: &[Vec<u8>]) -> Vec<u8> {
    sealed(&[&MAGIC[..], &[0x84, version], &array(declarations), &array(theorems)].concat())
}

/// A table of nodes and, for a proof, its steps. Each method that adds one returns its position.
#[derive(Clone, Default)]
pub struct Part {
    nodes: Vec<Vec<u8>>,
    steps: Vec<Vec<u8>>,
}

impl Part {
    pub fn node(&mut self, op: Op, operands: &[usize]) -> usize {
        self.nodes.push(numbers(&[&[op as usize], operands].concat()));
        self.nodes.len() - 1
    }

    pub fn named(&mut self, op: Op, name: &str) -> usize {
        self.nodes.push(array(&[head(0, op as usize), text(name)]));
        self.nodes.len() - 1
    }

    pub fn step(&mut self, rule: Rule, operands: &[usize]) -> usize {
        self.steps.push(numbers(&[&[rule as usize], operands].concat()));
        self.steps.len() - 1
    }

    pub fn axiom(&mut self, name: &str, formulas: &[usize]) -> usize {
        let code = SCHEMAS.iter().position(|schema| schema.name == name).unwrap();
        self.step(Rule::Axiom, &[&[code], formulas].concat())
    }

    /// With `count` more entries, whose bytes pay for work and which cost none.
    pub fn padded(mut self, count: usize) -> Self {
        (0..count).for_each(|_| _ = self.node(Op::True, &[]));
        self
    }

    /// The proof, with a last step that proves `true`.
    pub fn proof(mut self) -> Vec<u8> {
        let truth = self.node(Op::True, &[]);
        self.axiom("TRUE", &[truth]);
        self.proof_as_it_is()
    }

    pub fn proof_as_it_is(&self) -> Vec<u8> {
        array(&[array(&self.nodes), array(&self.steps)])
    }

    /// The statement that `requires` entail `true`, or with `program` that it keeps `true`.
    pub fn statement(&self, parameters: &[usize], requires: &[usize], program: Option<usize>) -> Vec<u8> {
        let mut parts = vec![array(&self.nodes), numbers(parameters), numbers(requires), numbers(&[])];
        parts.extend(program.into_iter().flat_map(|program| [head(0, program), head(0, 0)]));
        array(&parts)
    }

    pub fn signature(&self, types: &[usize], result: usize) -> Vec<u8> {
        array(&[array(&self.nodes), numbers(types), head(0, result)])
    }

    pub fn body(&self, root: usize) -> Vec<u8> {
        array(&[array(&self.nodes), head(0, root)])
    }
}

pub fn declaration(name: &str, kind: Kind, names: &[String], signature: &[u8], body: &[u8]) -> Vec<u8> {
    array(&[text(name), head(0, kind as usize), texts(names), bytes(signature), bytes(body)])
}

/// An empty proof makes it an axiom.
pub fn theorem(name: &str, statement: &[u8], uses: &[String], proof: &[u8]) -> Vec<u8> {
    array(&parts_of_theorem(name, statement, uses, proof))
}

/// The theorem of a procedure, with an empty measure.
pub fn contract(name: &str, statement: &[u8], proof: &[u8]) -> Vec<u8> {
    let measure = array(&[array(&[]), array(&[])]);
    array(&[parts_of_theorem(name, statement, &[], proof), vec![bytes(&measure)]].concat())
}

fn parts_of_theorem(name: &str, statement: &[u8], uses: &[String], proof: &[u8]) -> Vec<Vec<u8>> {
    let role = if proof.is_empty() { Role::Assumed } else { Role::Claim };
    vec![text(name), head(0, role as usize), texts(&[]), bytes(&[]), bytes(statement), texts(uses), bytes(proof)]
}
