//! The traversals, names and statements of the examples that `Property` gives.

use scopecert_kernel::internals::{Op, Printer, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::{DerivedLemma, DerivedStatement, Property};
use scopecert_logic::functions::Functions;
use scopecert_logic::place_kind::PlaceKind;

use crate::fixture::{Fixture, show_sequent};

struct Analysed {
    terms: Terms,
    functions: Functions,
}

impl Analysed {
    fn new(fixture: &Fixture) -> Self {
        let mut terms = fixture.proof.terms().clone();
        let functions = Functions::new(&mut terms);
        Analysed { terms, functions }
    }

    /// The name and the statement of a lemma, if it has one.
    fn show(&mut self, function: usize, property: Property) -> Option<String> {
        let lemma = DerivedLemma { function, property };
        let DerivedStatement { statement, names } = lemma.statement(&mut self.terms, &self.functions)?;
        let printer = Printer::new(&self.terms, &statement.parameters, &names);
        let sequent = show_sequent(printer, &statement.requires, &statement.ensures);
        Some(format!("{}: {sequent}", lemma.name(&self.terms, &self.functions)))
    }

    #[track_caller]
    fn check(&mut self, function: usize, property: Property, expected: &str) {
        assert_eq!(self.show(function, property).as_deref(), Some(expected));
    }
}

/// Declares `name(x) = x == nil ? {} : {element(x)} union name(x->next)`.
fn set_function(f: &mut Fixture, name: &str, ty: Term, element: impl FnOnce(&mut Fixture, Term) -> Term) -> usize {
    let set_type = f.proof.node(Op::SetType, &[ty]);
    let empty = f.proof.node(Op::Empty, &[set_type]);
    f.list_function(name, empty, |f, x, rest| {
        let element = element(f, x);
        let singleton = f.proof.node(Op::Singleton, &[element]);
        f.proof.node(Op::Union, &[singleton, rest])
    })
}

fn nodes(f: &mut Fixture) -> usize {
    set_function(f, "Nodes", f.pointer_type, |_, x| x)
}

#[test]
fn a_traversal_that_the_source_lacks_is_declared_once() {
    let f = &mut Fixture::new();
    let length = f.length();
    let keys = set_function(f, "Keys", Term::INT, |f, x| f.read(x, f.val));
    let Analysed { terms, functions } = Analysed::new(f);

    let added = Vec::from_iter(terms.declarations[keys + 1..].iter().map(|declaration| &declaration.name));
    assert_eq!(added, ["nodes.Node.next", "nodes.Node.next.2", "prefix.Keys", "prefix.Length"]);
    let declared = &terms.declarations[keys + 1];
    let body = Printer::new(&terms, &declared.types, &declared.names).term(declared.body);
    assert_eq!(body, "x == nil ? {} : {x} union `nodes.Node.next`(x->next)");
    for function in [length, keys, keys + 1] {
        assert_eq!(functions[function].traversal.as_ref().unwrap().function, keys + 1);
    }
}

#[test]
fn the_lemmas_of_a_traversal() {
    let f = &mut Fixture::new();
    let nodes = nodes(f);
    let mut analysed = Analysed::new(f);
    analysed.check(
        nodes,
        Property::Closed,
        "Nodes.goes_on_from_each_node: node in Nodes(x) ⊢ not (node ≡ nil), Nodes(node->next) subset Nodes(x)",
    );
    analysed.check(nodes, Property::Acyclic, "Nodes.has_no_cycle: defined(Nodes(x)), x != nil ⊢ x !in Nodes(x->next)");
    analysed.check(
        nodes,
        Property::Fresh,
        "Nodes.holds_no_new_object: node in Nodes(x), #untouched(object), node ≡ object ⊢ node ≡ x",
    );
    assert_eq!(analysed.show(nodes, Property::TraversalDefined), None);
}

#[test]
fn the_lemmas_that_relate_a_function_to_its_traversal() {
    let f = &mut Fixture::new();
    let length = f.length();
    let keys = set_function(f, "Keys", Term::INT, |f, x| f.read(x, f.val));
    nodes(f);
    let mut analysed = Analysed::new(f);
    analysed.check(length, Property::TraversalDefined, "Length.defines.Nodes: defined(Length(x)) ⊢ defined(Nodes(x))");
    analysed.check(length, Property::Defined, "Length.is_defined.Nodes: defined(Nodes(x)) ⊢ defined(Length(x))");
    analysed.check(
        keys,
        Property::Holds,
        "Keys.covers.Nodes: node in Nodes(x), defined(Keys(x)) ⊢ node->val in Keys(x)",
    );
    analysed.check(
        keys,
        Property::Hereditary,
        "Keys.passes_down.Nodes: node in Nodes(x), defined(Keys(x)) ⊢ Keys(node) subset Keys(x)",
    );
    assert_eq!(analysed.show(keys, Property::HoldsOnly), None);
    assert_eq!(analysed.show(length, Property::Closed), None);
}

#[test]
fn the_lemmas_about_kinds_of_place() {
    let f = &mut Fixture::new();
    let length = f.length();
    nodes(f);
    let val = PlaceKind::Field(f.val);
    let next = PlaceKind::Field(f.next);
    let mut analysed = Analysed::new(f);
    analysed.check(length, Property::Avoids(val), "Length.never_reads.Node.val: &target->val in 𝔐(Length)(x) ⊢ false");
    analysed.check(
        length,
        Property::Within { place: next, spares_ends: false },
        "Length.reads_within.Nodes.Node.next: defined(Nodes(x)), &target->next in 𝔐(Length)(x) ⊢ target in Nodes(x)",
    );
    analysed.check(
        length,
        Property::Ignores { place: val, scope: false },
        "Length.ignores.Node.val: defined(now[target->val := value]) ⊢ Length(x)@now[target->val := value] ≡ Length(x)",
    );
    analysed.check(
        length,
        Property::Keeps { place: next, scope: true, spares_ends: false },
        "Length.scope_is_kept_outside.Nodes.Node.next: target !in Nodes(x), defined(now[target->next := value]) ⊢ \
         𝔐(Length)(x)@now[target->next := value] ≡ 𝔐(Length)(x)",
    );
    assert_eq!(analysed.show(length, Property::Avoids(next)), None);
}
