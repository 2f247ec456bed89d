//! What contracts and the expressions in them become.

use scopecert_ir::{ExprKind, Modifies, RegionKind};

use crate::shown::{Shown, ensures};
use crate::{last_claim, with_declarations};

const HEADER: &str = "extern procedure m(x: ptr<Node>, a: ptr<i32>, k: int, b: u8): i8";

/// Requires that each expression has this `ir`, and this type.
#[track_caller]
fn assert_expressions(cases: &[(&str, &str, &str)]) {
    for &(written, expected, ty) in cases {
        let module = with_declarations(&format!("{HEADER} ensures defined({written});"));
        let expr = module[last_claim(&module).ensures[0]].kind.operands()[0];
        assert_eq!(Shown::new(&module).expr(expr), expected, "{written}");
        assert_eq!(module.type_name(module[expr].ty), ty, "{written}");
    }
}

#[test]
fn rows() {
    assert_expressions(&[
        ("a + k", "Shift('a, 'k)", "ptr<i32>"),
        ("a - 1", "Shift('a, Negate(1))", "ptr<i32>"),
        ("&x[k].val", "val(Shift('x, 'k))", "ptr<int>"),
        ("a[b]", "Widen(Load(Shift('a, Widen('b))))", "int"),
        ("a + 1 - a", "Distance(Shift('a, 1), 'a)", "int"),
        ("nil - a", "Distance(Nil, 'a)", "int"),
        ("span(x, k)", "Span('x, 'k)", "set<ptr<Node>>"),
        ("a[1..k + 1]", "Slice('a, 1, Add('k, 1))", "seq<int>"),
        ("cells[0..4]", "Slice(Element(&cells, 0), 0, 4)", "seq<int>"),
        ("span(cells, 4)", "Span(Element(&cells, 0), 4)", "set<ptr<i32>>"),
        ("&cells[k]", "Element(&cells, 'k)", "ptr<i32>"),
    ]);
}

#[test]
fn machine_integers() {
    assert_expressions(&[
        ("result", "Widen('result)", "int"),
        ("{b, byte}", "Set(Widen('b), Widen(Load(&byte)))", "set<int>"),
        ("u64(18446744073709551616)", "Widen(Narrow(18446744073709551616))", "int"),
        ("forall j: i8 :: j < k", "Quantified(Less(Widen('j), 'k))", "bool"),
        ("after(byte := k, 0)", "After(&byte, Narrow('k), 0)", "int"),
    ]);
    let module = with_declarations("function F(b: u8): int = b; lemma l(k: int) ensures F(k) == 0;");
    assert_eq!(ensures(&module), "Equal(F(Narrow('k)), 0)");
}

#[test]
fn validity_takes_any_pointer_or_a_set_as_it_is() {
    for (written, expected, operand) in [
        ("valid(x)", "Valid(ToAnyPointer('x))", "Ptr"),
        ("freeable(nil)", "Freeable(Nil)", "Ptr"),
        ("fresh(Nodes(x))", "Fresh(Nodes('x))", "set<ptr<Node>>"),
        ("valid({x, nil})", "Valid(Set('x, Nil))", "set<ptr<Node>>"),
        ("valid({x, a})", "Valid(Set(ToAnyPointer('x), ToAnyPointer('a)))", "set<Ptr>"),
        ("valid({})", "Valid(Set())", "set<Ptr>"),
    ] {
        let module = with_declarations(&format!("{HEADER} ensures {written};"));
        assert_eq!(ensures(&module), expected);
        let ExprKind::Unary(_, pointers) = module[last_claim(&module).ensures[0]].kind else { panic!("{written}") };
        assert_eq!(module.type_name(module[pointers].ty), operand, "{written}");
    }
}

#[test]
fn memories() {
    assert_expressions(&[
        ("Same(now)", "Same(Now)", "bool"),
        ("Same(old)", "Same(Old(Now))", "bool"),
        ("at(now, k)", "'k", "int"),
    ]);
    let module = with_declarations("lemma l(m: memory) ensures Same(m) and at(m, total) > 0; trigger at(m, total);");
    assert_eq!(ensures(&module), "And(Same('m), Less(0, In[m](Load(&total))))");
    let module = with_declarations("program m { label top; assert Same(top); }");
    assert_eq!(crate::shown::body(&module), "Label(); Hint(Same(At[top](Now)))");
}

#[test]
fn the_items_of_modifies_and_frees() {
    let module = with_declarations(&format!(
        "{HEADER} modifies total, *x, x->next, a[k]; modifies span(a, k), Nodes(x)->val; frees x, Nodes(x); frees nil;"
    ));
    let shown = Shown::new(&module);
    let procedure = shown.claim.procedure().unwrap();
    let regions = procedure.modifies.regions().iter().map(|region| match region.kind {
        RegionKind::Place(address) => shown.expr(address),
        RegionKind::Each(set) => format!("each of {}", shown.expr(set)),
        RegionKind::FieldOfEach { set, field } => format!("{} of {}", module[field].name, shown.expr(set)),
    });
    let expected = ["&total", "'x", "next('x)", "Shift('a, 'k)", "each of Span('a, 'k)", "val of Nodes('x)"];
    assert_eq!(Vec::from_iter(regions), expected);
    assert_eq!(shown.list(&procedure.frees), "'x, Nodes('x), Nil");

    let module = with_declarations(&format!("{HEADER} modifies *x; modifies *;"));
    assert!(matches!(last_claim(&module).procedure().unwrap().modifies, Modifies::Everything));
}
