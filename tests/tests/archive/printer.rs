//! The kernel's printer on what no honest source has.

use std::collections::{HashMap, HashSet};

use scopecert::internals::load_text;
use scopecert_inspect::contents::Contents;
use scopecert_kernel::internals::{CUT_SHORT, OPS, Op, Printer, Term, Terms, examine};
use scopecert_logic::certificate::statements_only;
use scopecert_tests::effort;

use crate::generate::Generator;

#[test]
fn different_terms_print_differently() {
    let mut operators = HashSet::new();
    for seed in 0..15 * effort() as u64 {
        let generator = Generator::new(seed, true);
        let (terms, mut seen) = (&generator.module.terms, HashMap::new());
        // Every node of the table: types, symbols, lists of arguments and open terms too.
        for term in (0..terms.count() as u32).map(Term) {
            let mut printer = Printer::new(terms, &[Term::INT, Term::BOOL], &["x", "x"]);
            printer.limit = usize::MAX;
            let text = printer.term(term);
            // A type never stands where a value could, so a variable may be called `int`.
            let is_type = terms[term].ty == Term::NONE;
            assert_eq!(*seen.entry((is_type, text.clone())).or_insert(term), term, "seed {seed}: {text}");
        }
        assert!(seen.len() > 300);
        operators.extend(seen.values().map(|&term| terms[term].op));
    }
    let missing = Vec::from_iter(OPS.iter().filter(|shape| !operators.contains(&shape.op)).map(|shape| shape.name));
    assert_eq!(missing, [""; 0]);
}

/// The last statement of `source`, once the declarations and its variables have other names.
fn with_names(source: &str, declarations: &[(&str, &str)], variables: &[&str]) -> String {
    let mut module = load_text("test.scope".as_ref(), source).unwrap();
    for (old, new) in declarations {
        for declaration in &mut module.terms.declarations {
            let names = declaration.names.iter_mut().chain([&mut declaration.name]);
            names.filter(|name| name == old).for_each(|name| *name = new.to_string());
        }
    }
    module.claims[0].names = variables.iter().map(|&name| name.to_owned()).collect();
    let bytes = statements_only(&module);
    Contents::open(&bytes).unwrap().statement(0).replace("\n ", "")
}

#[test]
fn a_suggested_name_captures_nothing() {
    let source = "var v: int; lemma l(a: int) ensures forall b: int, c: int :: a + b + c == v;";
    let printed = |names: &[&str]| with_names(source, &[], names).replace("forall ", "").replace(": int", "");
    assert_eq!(printed(&["a", "b", "c"]), "lemma l(a) ensures b :: c :: a + b + c == v;");
    assert_eq!(printed(&["a", "a", "a"]), "lemma l(a) ensures a_1 :: a_2 :: a + a_1 + a_2 == v;");
    assert_eq!(printed(&["v", "v_1", "nil"]), "lemma l(v_1) ensures v_1_2 :: nil_3 :: v_1 + v_1_2 + nil_3 == v;");
    assert_eq!(printed(&["u.x"]), "lemma l(u_x) ensures x :: y :: u_x + x + y == v;");
}

#[test]
fn a_declared_name_cannot_pass_for_something_else() {
    let source = "record R { f: int } var b: bool; var r: R; function g(s: set<int>): int = 0;
        lemma l(p: ptr<R>) ensures b and g({1}) == r.f;";
    let names = [("b", "true"), ("g", "card"), ("R", "int"), ("f", "a.b"), ("r", "r.s")];
    assert_eq!(
        with_names(source, &names, &["p"]),
        "lemma l(p: ptr<`int`>) ensures `true` and `card`({1}) == `r.s`.`a.b`;"
    );
}

fn chain(terms: &mut Terms, length: usize, link: impl Fn(Term, Term) -> [Term; 2]) -> Term {
    let one = terms.leaf(Op::Number, Term::default(), 1).unwrap();
    (0..length).fold(one, |term, _| terms.make(Op::Subtract, &link(term, one)).unwrap())
}

#[test]
fn a_deep_term_prints_whole() {
    let mut terms = Terms::default();
    let (left, right) = (chain(&mut terms, 200_000, |t, one| [t, one]), chain(&mut terms, 200_000, |t, one| [one, t]));
    let mut printer = Printer::without_names(&terms);
    printer.limit = usize::MAX;
    assert!(printer.term(left) == format!("1{}", " - 1".repeat(200_000)));
    assert!(printer.term(right) == format!("{}1 - 1{}", "1 - (".repeat(199_999), ")".repeat(199_999)));
}

#[test]
fn a_shared_term_is_cut_short_and_says_so() {
    let mut terms = Terms::default();
    let vast = chain(&mut terms, 100, |term, _| [term, term]);
    let mut printer = Printer::without_names(&terms);
    let text = printer.term(vast);
    assert!(text.ends_with(CUT_SHORT) && text.len() < printer.limit + CUT_SHORT.len(), "{}", text.len());
}

#[test]
fn vast_statements_share_one_limit() {
    let axioms: String = (0..50).map(|number| format!("axiom a{number}() ensures true;")).collect();
    let mut module = load_text("test.scope".as_ref(), &axioms).unwrap();
    let vast = chain(&mut module.terms, 100, |term, _| [term, term]);
    let formula = module.terms.make(Op::Less, &[vast, vast]).unwrap();
    module.claims.iter_mut().for_each(|claim| claim.statement.ensures = vec![formula]);
    let verdict = examine(&statements_only(&module), 1, true);
    assert!(verdict.theorems.len() == 50 && verdict.theorems.iter().all(|axiom| axiom.text.ends_with(CUT_SHORT)));
    assert!(verdict.theorems.iter().map(|axiom| axiom.text.len()).sum::<usize>() < 4 << 20);
}

#[test]
fn what_only_proofs_have() {
    let source = "record T { K: int } var p: ptr<T>; function f(x: ptr<T>): int = x->K;
        lemma l() ensures after(p->K := p->K + 1, f(p)) > 0; ensures defined(scope(f(p))); ensures forall n: int :: n > 0;";
    let module = load_text("test.scope".as_ref(), source).unwrap();
    let (mut terms, ensures) = (module.terms, &module.claims[0].statement.ensures);
    let [store, scope] = [0, 1].map(|clause| terms.expand(ensures[clause], None).unwrap());
    let memory = terms.leaf(Op::Variable, Term::MEMORY, 4).unwrap();
    let elsewhere = terms.substitute(scope, &[(Term::NOW, memory)]).unwrap();
    let choice = terms.intern(Op::Choice, terms[ensures[2]].slots).unwrap();
    let height = terms.intern(Op::Height, terms[terms[store].slots[1]].slots).unwrap();
    let same = terms.make(Op::Same, &[height, choice]).unwrap();
    terms.version = 1;
    let mut printer = Printer::without_names(&terms);
    insta::assert_snapshot!(printer.fill("$\n$\n$\n$", &[store, scope, elsewhere, same]));
}
