//! The constructors of axioms whose parameters are not plain from their lines. All parameters are `Term`s, so two of
//! one type could change places without an error.

use scopecert_kernel::internals::{Declaration, Kind, Op, Term};
use scopecert_logic::axiom::{self, Axiom};
use scopecert_logic::build::Build;

use crate::fixture::Fixture;

#[track_caller]
fn check(fixture: &mut Fixture, axiom: Axiom, expected: &str) {
    let thm = fixture.proof.axiom(axiom);
    assert_eq!(fixture.show(thm), expected, "{}", axiom.schema().name);
}

#[test]
fn the_rules_of_one_connective_take_its_operands_in_one_order() {
    let f = &mut Fixture::new();
    let [a, b, c] = ["a", "b", "c"].map(|name| f.variable(name, Term::BOOL));
    check(f, axiom::or_i_1(a, b), "a ⊢ a or b");
    check(f, axiom::or_i_2(a, b), "b ⊢ a or b");
    check(f, axiom::and_e_2(a, b), "a and b ⊢ b");
    check(f, axiom::implies_i_2(a, b), "b ⊢ a ==> b");
    check(f, axiom::same_true_2(a, b), "a ≡ b, b ⊢ a");
    check(f, axiom::if_false(c, a, b), "!c ⊢ (c ? a : b) ≡ b");
}

#[test]
fn the_axioms_that_are_named_like_keywords_have_a_suffix() {
    let f = &mut Fixture::new();
    check(f, axiom::true_axiom(), "⊢ true");
    check(f, axiom::false_axiom(), "false ⊢");
}

#[test]
fn the_size_of_a_remainder_takes_the_divisor_first() {
    let f = &mut Fixture::new();
    let [a, b] = ["a", "b"].map(|name| f.variable(name, Term::INT));
    check(f, axiom::remainder_sign_1(a, b), "defined(a % b) ⊢ a < 0, 0 <= a % b");
    check(f, axiom::remainder_size_1(b, a), "defined(a % b), 0 < b ⊢ -b < a % b and a % b < b");
    check(f, axiom::remainder_size_2(b, a), "defined(a % b), b < 0 ⊢ b < a % b and a % b < -b");
}

#[test]
fn the_axioms_of_sets_follow_their_largest_formula() {
    let f = &mut Fixture::new();
    let set_type = f.proof.node(Op::SetType, &[Term::INT]);
    let [s, t] = ["s", "t"].map(|name| f.variable(name, set_type));
    let x = f.variable("x", Term::INT);
    check(f, axiom::in_union_i_2(x, s, t), "x in t, defined(s) ⊢ x in s union t");
    check(f, axiom::subset_e(s, t, x), "s subset t, x in s ⊢ x in t");
    check(f, axiom::min_least(s, x), "x in s ⊢ min(s) <= x");
    check(f, axiom::max_greatest(x, s), "x in s ⊢ x <= max(s)");
}

#[test]
fn the_axioms_of_maps_follow_their_largest_formula() {
    let f = &mut Fixture::new();
    let map_type = f.proof.node(Op::MapType, &[Term::INT, Term::INT]);
    let s = f.variable("s", map_type);
    let [x, y, v] = ["x", "y", "v"].map(|name| f.variable(name, Term::INT));
    check(f, axiom::in_dom_e(x, s), "x in dom(s) ⊢ defined(s[x])");
    check(f, axiom::in_dom_i(s, x), "defined(s[x]) ⊢ x in dom(s)");
    check(f, axiom::lookup_maplet_i(y, v, x), "x ≡ y, defined(x) ⊢ {y |-> v}[x] ≡ v");
}

#[test]
fn the_range_of_an_index_takes_the_index_first() {
    let f = &mut Fixture::new();
    let sequence_type = f.proof.node(Op::SeqType, &[Term::INT]);
    let array_type = f.proof.terms_mut().leaf(Op::ArrayType, Term::INT, 8).unwrap();
    let pointer_type = f.proof.node(Op::PointerType, &[array_type]);
    let s = f.variable("s", sequence_type);
    let p = f.variable("p", pointer_type);
    let i = f.variable("i", Term::INT);
    let n = f.proof.number(8);
    check(f, axiom::elems_i(s, i), "defined(s[i]) ⊢ s[i] in elems(s)");
    check(f, axiom::index_range(i, s), "defined(s[i]) ⊢ 0 <= i and i < len(s)");
    check(f, axiom::element_range(i, n, p), "defined(&(*p)[i]) ⊢ 0 <= i and i < 8");
    check(f, axiom::arr_1(p, i, n), "defined(p), 0 <= i, i < 8 ⊢ p ≡ nil, defined(&(*p)[i])");
}

#[test]
fn the_axioms_of_memory_follow_their_largest_formula() {
    let f = &mut Fixture::new();
    let link_type = f.proof.node(Op::PointerType, &[f.pointer_type]);
    let [p, q] = ["p", "q"].map(|name| f.variable(name, link_type));
    let v = f.variable("v", f.pointer_type);
    let n = f.variable("n", Term::ANY_POINTER);
    let m = Term::NOW;
    check(f, axiom::mem_acc(p, m), "defined(now), defined(p) ⊢ p ≡ nil, defined(*p)");
    check(f, axiom::load_miss(m, p, v, q), "defined(now[*p := v]) ⊢ p ≡ q, *q@now[*p := v] ≡ *q");
    check(f, axiom::untouched_root(n, m), "#untouched(n) ⊢ #root(n) ≡ n");
    check(f, axiom::untouched_heap(m, n), "#untouched(n) ⊢ InHeap(n)");
    check(
        f,
        axiom::unique_keep(v, m, q, p),
        "Unique(q), defined(now[*p := v]), Block(v) inter Block(*q) ≡ {} ⊢ (p: Ptr) ≡ q, Unique(q)@now[*p := v]",
    );
}

#[test]
fn frame_back_takes_the_address_first() {
    let f = &mut Fixture::new();
    let length = f.length();
    let cell_type = f.proof.node(Op::PointerType, &[Term::INT]);
    let x = f.variable("x", f.pointer_type);
    let p = f.variable("p", cell_type);
    let v = f.variable("v", Term::INT);
    let symbol = f.proof.symbol(length);
    let no_arguments = f.proof.node(Op::NoArguments, &[]);
    let arguments = f.proof.node(Op::Arguments, &[x, no_arguments]);
    check(
        f,
        axiom::frame(symbol, Term::NOW, p, v, arguments),
        "defined(now[*p := v]), p !in 𝔐(Length)(x) ⊢ Length(x)@now[*p := v] ≡ Length(x)",
    );
    check(
        f,
        axiom::frame_back(p, symbol, Term::NOW, v, arguments),
        "p !in 𝔐(Length)(x)@now[*p := v] ⊢ Length(x)@now[*p := v] ≡ Length(x)",
    );
}

#[test]
fn a_type_that_is_compared_is_taken_from_the_other_side() {
    let f = &mut Fixture::new();
    let global = f.proof.terms().declarations.len();
    f.proof.terms_mut().declarations.push(Declaration::new(Kind::Variable, "g"));
    f.proof.terms_mut().sign(global, Vec::new(), Term::INT).unwrap();
    let address = f.proof.terms_mut().leaf(Op::Address, Term::default(), global as u64).unwrap();
    let sequence_type = f.proof.node(Op::SeqType, &[Term::INT]);
    let p = f.variable("p", f.pointer_type);
    let s = f.variable("s", sequence_type);
    check(f, axiom::pvar_nil(address), "&g ≡ nil ⊢");
    check(f, axiom::field_nil(p, f.val), "&p->val ≡ nil ⊢");
    check(f, axiom::len_positive(s), "defined(s) ⊢ s ≡ [], 0 < len(s)");
}

#[test]
fn a_type_that_is_not_compared_is_a_parameter() {
    let f = &mut Fixture::new();
    let set_type = f.proof.node(Op::SetType, &[Term::INT]);
    let sequence_type = f.proof.node(Op::SeqType, &[Term::INT]);
    let x = f.variable("x", Term::INT);
    let s = f.variable("s", sequence_type);
    check(f, axiom::in_empty(x, set_type), "x in {} ⊢");
    check(f, axiom::concat_empty_1(sequence_type, s), "⊢ [] ^ s ≡ s");
    check(f, axiom::concat_empty_2(s, sequence_type), "⊢ s ^ [] ≡ s");
    // These have two types. The first is given, and the second is compared.
    check(f, axiom::elems_empty(sequence_type), "⊢ elems(([]: seq<int>)) ≡ {}");
    check(f, axiom::cast_nil(f.pointer_type), "⊢ ((nil: ptr<Node>): Ptr) ≡ nil");
}
