//! Terms that nobody has typed, and their tables.

use std::collections::{BTreeSet, HashMap};

use scopecert_kernel::internals::{OPS, Op, Payload};

use super::cbor::Cbor;
use super::sexp::Sexp;

pub type Id = usize;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Node {
    pub op: Op,
    pub operands: Vec<Id>,
    payload: Option<Sexp>,
}

#[derive(Default)]
pub struct Nodes {
    pub all: Vec<Node>,
    ids: HashMap<Node, Id>,
    /// The word that declares each name: `record`, `var`, `function`, `predicate` or `procedure`.
    pub kinds: HashMap<String, String>,
    /// The name and type of each `(? name type)`; its number is its position.
    pub variables: Vec<(String, Id)>,
    /// The declarations that some node names.
    pub named: BTreeSet<String>,
    /// What `it` stands for, within a `repeat`.
    repeated: Vec<Id>,
}

impl Nodes {
    pub fn make(&mut self, op: Op, operands: Vec<Id>, payload: Option<Sexp>) -> Id {
        if let (Payload::Name, Some(name)) = (op.shape().payload, &payload) {
            self.named.insert(name.word().to_owned());
        }
        let node = Node { op, operands, payload };
        *self.ids.entry(node.clone()).or_insert_with(|| {
            self.all.push(node);
            self.all.len() - 1
        })
    }

    pub fn terms(&mut self, forms: &[Sexp]) -> Vec<Id> {
        forms.iter().map(|form| self.term(form)).collect()
    }

    pub fn term(&mut self, form: &Sexp) -> Id {
        if form.number().is_some() {
            return self.make(Op::Number, Vec::new(), Some(form.clone()));
        }
        match form.split() {
            ("?", [name, ty]) => self.variable(name.word(), ty),
            ("it", []) => *self.repeated.last().expect("`it` within a `repeat`"),
            ("repeat", [count, seed, body]) => (0..count.count()).fold(self.term(seed), |last, _| {
                self.repeated.push(last);
                let next = self.term(body);
                self.repeated.pop();
                next
            }),
            ("args", items) => {
                let (items, none) = (self.terms(items), self.make(Op::NoArguments, Vec::new(), None));
                items.into_iter().rfold(none, |rest, item| self.make(Op::Arguments, vec![item, rest], None))
            }
            (name, rest) if self.kinds.contains_key(name) => {
                let op = if self.kinds[name] == "var" { "address" } else { &self.kinds[name] };
                let symbol = Sexp::form(op, [Sexp::atom(name)]);
                let call =
                    || Sexp::form("call", [symbol.clone(), Sexp::atom("now"), Sexp::form("args", rest.to_vec())]);
                self.term(&if let Sexp::List(_) = form { call() } else { symbol.clone() })
            }
            (name, rest) => {
                let shape = OPS.iter().find(|shape| shape.name == name).unwrap_or_else(|| panic!("{form} is no term"));
                assert_eq!(rest.len(), shape.arity + usize::from(shape.payload != Payload::None), "operands of {form}");
                let operands = self.terms(&rest[..shape.arity]);
                self.make(shape.op, operands, rest.get(shape.arity).cloned())
            }
        }
    }

    fn variable(&mut self, name: &str, ty: &Sexp) -> Id {
        let variable = (name.to_owned(), self.term(ty));
        if !self.variables.contains(&variable) {
            self.variables.push(variable.clone());
        }
        let number = self.variables.iter().position(|known| *known == variable).map(Sexp::atom);
        self.make(Op::Variable, vec![variable.1], number)
    }
}

#[derive(Default)]
pub struct Table {
    pub entries: Vec<Cbor>,
    positions: HashMap<Id, usize>,
}

impl Table {
    /// The position of `root`, which is entered after its operands if it is new.
    pub fn enter(&mut self, nodes: &Nodes, root: Id) -> Cbor {
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            let Node { op, operands, payload } = &nodes.all[id];
            if self.positions.contains_key(&id) {
                pending.pop();
            } else if let Some(&missing) = operands.iter().find(|operand| !self.positions.contains_key(operand)) {
                pending.push(missing);
            } else {
                let operands = operands.iter().map(|operand| Cbor::natural(self.positions[operand]));
                let payload =
                    payload.iter().map(|word| word.number().map_or(Cbor::Text(word.word().into()), Cbor::Integer));
                self.entries.push(Cbor::Array(
                    [Cbor::natural(*op as usize)].into_iter().chain(operands).chain(payload).collect(),
                ));
                self.positions.insert(id, self.entries.len() - 1);
            }
        }
        Cbor::natural(self.positions[&root])
    }

    pub fn enter_all(&mut self, nodes: &Nodes, roots: &[Id]) -> Cbor {
        Cbor::Array(roots.iter().map(|&root| self.enter(nodes, root)).collect())
    }
}
