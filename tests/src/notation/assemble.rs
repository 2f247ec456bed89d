//! From the notation to the bytes of a certificate. Nothing is checked on the way.

use std::collections::BTreeMap;

use scopecert_kernel::internals::{MAGIC, Role};

use super::cbor::{Cbor, bytes_of, sealed};
use super::nodes::{Id, Nodes, Table};
use super::sexp::{Abbreviations, Sexp, parse};
use super::steps::Proof;

const PRELUDE: &str = include_str!("../../cases/prelude.sexp");
/// In the order of their codes.
const KINDS: [&str; 5] = ["record", "var", "function", "predicate", "procedure"];

/// The abbreviations and declarations that every case may use.
pub struct Prelude {
    pub abbreviations: Abbreviations,
    pub declarations: Vec<Sexp>,
}

impl Default for Prelude {
    fn default() -> Self {
        let mut abbreviations = Abbreviations::default();
        let declarations = abbreviations.read(&parse(PRELUDE));
        Prelude { abbreviations, declarations }
    }
}

impl Prelude {
    pub fn assemble_text(&self, items: &str) -> Vec<u8> {
        self.assemble(&self.abbreviations.clone().read(&parse(items)))
    }

    /// The certificate that `items` describe, with the declarations of the prelude that it reaches.
    pub fn assemble(&self, items: &[Sexp]) -> Vec<u8> {
        let (mut nodes, mut declared) = (Nodes::default(), BTreeMap::new());
        for (kind, rest) in self.declarations.iter().chain(items).map(Sexp::split).filter(|d| KINDS.contains(&d.0)) {
            nodes.kinds.insert(rest[0].word().to_owned(), kind.to_owned());
            declared.insert(rest[0].word(), (kind, &rest[1..]));
        }
        let (mut theorems, mut own, mut edits, mut trailer) = (Vec::new(), Vec::new(), Vec::new(), None);
        let (mut version, mut has_procedure) = (1, false);
        for item in items {
            match item.split() {
                ("version", [number]) => version = number.count(),
                ("procedure", [name, parameters, results, body, rest @ ..]) => {
                    let role = if is_extern(body) { Role::Assumed } else { Role::Claim };
                    let variables = [parameters.items(), results.items()].concat();
                    theorems.push(theorem(&mut nodes, name.word(), role, &contract(name, variables, rest)));
                    has_procedure = true;
                }
                (kind, rest) if KINDS.contains(&kind) => {
                    nodes.named.insert(rest[0].word().to_owned());
                }
                ("lemma", [name, rest @ ..]) => theorems.push(theorem(&mut nodes, name.word(), Role::Claim, rest)),
                ("axiom", [name, rest @ ..]) => theorems.push(theorem(&mut nodes, name.word(), Role::Assumed, rest)),
                ("edit", [path, value]) => edits.push((path.items(), value)),
                ("trailer", [hex]) => trailer = Some(bytes_of(hex.word())),
                _ => own.push(item.clone()),
            }
        }
        if !has_procedure || !own.is_empty() {
            theorems.push(theorem(&mut nodes, "t", Role::Claim, &own));
        }
        let mut declarations = BTreeMap::new();
        while let Some(name) = nodes.named.iter().find(|name| !declarations.contains_key(*name)).cloned() {
            let encoded = declared.get(&name[..]).map(|&(kind, rest)| declaration(&mut nodes, &name, kind, rest));
            declarations.insert(name, encoded);
        }
        let (magic, four) = (Cbor::Raw(MAGIC.to_vec()), Cbor::Raw(vec![0x84]));
        let declarations = Cbor::Array(declarations.into_values().flatten().collect());
        let mut file = Cbor::Joined(vec![magic, four, Cbor::natural(version), declarations, Cbor::Array(theorems)]);
        for (path, value) in edits {
            file.edit(path, value);
        }
        let covered = file.encode();
        trailer.map_or_else(|| sealed(&covered), |trailer| [&covered[..], &trailer].concat())
    }
}

fn is_extern(body: &Sexp) -> bool {
    *body == Sexp::atom("extern")
}

/// The items of a procedure's theorem. The first clause of a kind counts, so `items` may replace those added here.
fn contract(name: &Sexp, variables: Vec<Sexp>, items: &[Sexp]) -> Vec<Sexp> {
    let (total, mut items): (Vec<Sexp>, Vec<Sexp>) = items.iter().cloned().partition(|item| item.split().0 == "total");
    let ends = Sexp::atom(if total.is_empty() { "partial" } else { "total" });
    items.extend([
        Sexp::form("parameters", variables.iter().map(type_of)),
        Sexp::form("variables", variables),
        Sexp::form("program", [name.clone(), ends]),
        Sexp::form("measure", []),
    ]);
    items
}

/// The type in `(? name type)`.
fn type_of(variable: &Sexp) -> Sexp {
    variable.items()[2].clone()
}

fn declaration(nodes: &mut Nodes, name: &str, kind: &str, rest: &[Sexp]) -> Cbor {
    let boolean = Sexp::atom("bool");
    let (typed, result, body) = match (kind, rest) {
        ("record", fields) => (fields, boolean, None),
        ("var", [ty]) => (&[][..], ty.clone(), None),
        ("function", [parameters, result, body]) => (parameters.items(), result.clone(), Some(body)),
        ("predicate", [parameters, body]) => (parameters.items(), boolean, Some(body)),
        ("procedure", [parameters, results, body, ..]) => {
            let prepend = |rest, ty| Sexp::form("types", [ty, rest]);
            let list = results.items().iter().map(type_of).rfold(Sexp::atom("no-types"), prepend);
            (parameters.items(), list, Some(body).filter(|body| !is_extern(body)))
        }
        _ => panic!("the declaration of {name} has the wrong parts"),
    };
    // A field is `(name type)` and a parameter `(? name type)`.
    let pairs: Vec<&[Sexp; 2]> = typed.iter().filter_map(|item| item.items().last_chunk()).collect();
    let types: Vec<Id> = pairs.iter().map(|[_, ty]| nodes.term(ty)).collect();
    nodes.variables = pairs.iter().zip(&types).map(|([name, _], &ty)| (name.word().to_owned(), ty)).collect();
    let (mut table, result) = (Table::default(), nodes.term(&result));
    let (types, result) = (table.enter_all(nodes, &types), table.enter(nodes, result));
    let signature = Cbor::wrapped(vec![Cbor::Array(table.entries), types, result]);
    let body = body.map_or(Cbor::Bytes(Vec::new()), |body| {
        let (mut table, root) = (Table::default(), nodes.term(body));
        let root = table.enter(nodes, root);
        Cbor::wrapped(vec![Cbor::Array(table.entries), root])
    });
    let code = Cbor::natural(KINDS.iter().position(|known| *known == kind).expect("a kind"));
    Cbor::Array(vec![
        Cbor::Text(name.to_owned()),
        code,
        Cbor::texts(pairs.iter().map(|pair| &pair[0])),
        signature,
        body,
    ])
}

fn theorem(nodes: &mut Nodes, name: &str, role: Role, items: &[Sexp]) -> Cbor {
    const CLAUSES: [&str; 8] =
        ["variables", "parameters", "requires", "ensures", "program", "measure", "uses", "terms"];
    let clause = |name: &str| items.iter().map(Sexp::split).find(|item| item.0 == name).map(|item| item.1);
    let [variables, parameters, requires, ensures, program, measure, uses, terms] = CLAUSES.map(clause);
    let mut table = Table::default();
    nodes.variables.clear();
    nodes.terms(variables.unwrap_or_default());
    let [requires, ensures] = [requires, ensures].map(|formulas| nodes.terms(formulas.unwrap_or_default()));
    let program = program.map(|parts| (nodes.term(&parts[0]), parts[1].word() == "total"));
    let parameters = match parameters {
        Some(types) => nodes.terms(types),
        None => nodes.variables.iter().map(|variable| variable.1).collect(),
    };
    let mut statement: Vec<Cbor> = [&parameters, &requires, &ensures].map(|ids| table.enter_all(nodes, ids)).into();
    if let Some((program, total)) = program {
        statement.extend([table.enter(nodes, program), Cbor::natural(total.into())]);
    }
    statement.insert(0, Cbor::Array(table.entries));
    let measure = measure.map(|integers| {
        let (mut table, integers) = (Table::default(), nodes.terms(integers));
        let integers = table.enter_all(nodes, &integers);
        Cbor::wrapped(vec![Cbor::Array(table.entries), integers])
    });

    let mut proof = Proof { nodes, table: Table::default(), steps: Vec::new() };
    for term in terms.unwrap_or_default() {
        proof.term(term);
    }
    for step in items.iter().filter(|item| !CLAUSES.contains(&item.split().0)) {
        proof.step(step);
    }
    // A theorem that claims nothing still gets a last step, so that only the fault at hand can reject it.
    if role != Role::Assumed && clause("ensures").is_none() && program.is_none() {
        proof.axiom("TRUE", &[Sexp::atom("true")]);
    }
    let Proof { table, steps, .. } = proof;
    let proof = match (role, steps.is_empty()) {
        (Role::Assumed, true) => Cbor::Bytes(Vec::new()),
        _ => Cbor::wrapped(vec![Cbor::Array(table.entries), Cbor::Array(steps)]),
    };
    let (name, role, uses) =
        (Cbor::Text(name.to_owned()), Cbor::natural(role as usize), Cbor::texts(uses.unwrap_or_default()));
    let parts = [name, role, Cbor::Array(Vec::new()), Cbor::Bytes(Vec::new()), Cbor::wrapped(statement), uses, proof];
    Cbor::Array(parts.into_iter().chain(measure).collect())
}
