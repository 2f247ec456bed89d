//! How the statements of format 2 are printed: by the kernel as they are, and by `show` in the forms of the source.

use scopecert::internals::load_text;
use scopecert_inspect::contents::Contents;
use scopecert_kernel::internals::{CUT_SHORT, NO_FRAME, Op, Term, examine};
use scopecert_logic::Lowered;
use scopecert_logic::certificate::statements_only;

use crate::assembled::bytes;

pub const CONTRACTS: &str = "
    record Node { next: ptr<Node>, val: i32, cells: array<int, 3> }
    var count: u8;  var first: ptr<Node>;  var spare: Node;
    function Nodes(x: ptr<Node>): set<ptr<Node>> = x == nil ? {} : {x} union Nodes(x->next);
    function Twice(n: i32): int = 2 * n;
    predicate Grew(before: memory, later: memory) = at(before, count) < at(later, count);
    lemma rows(p: ptr<Node>, q: ptr<Node>, i: int)
      ensures (p + i) - q == p[i].cells[2] and &p[i].val != &(q - 1)->val and valid(span(p, i));
    lemma machine(n: i32, m: memory) ensures u8(n + 1) == Twice(n) + Twice(i32(count)) and Grew(m, now);
    program narrows ensures Grew(old, now); { count := count + 1; spare.val := i8(count); }
    extern procedure nothing() decreases _;
    extern procedure anything(p: ptr<Node>) modifies *; frees p, Nodes(first);
    extern procedure places(p: ptr<Node>, r: ptr<int>) modifies count, spare, p->val, *first, r[1], p->cells;
    extern procedure sets(p: ptr<Node>, r: ptr<int>)
      modifies Nodes(p), Nodes(first)->next, span(r, count), scope(Nodes(p)); frees first;
    extern procedure makes(): ptr<Node>
      ensures fresh(result) and fresh(first) and forall k: int :: fresh(span(result, k)) and exists j: int :: j > k;
    extern procedure slices(p: ptr<u8>, n: u64): i8 ensures p[0..n + 1] == old((p + 1)[0..n]) ^ [result];
";

const CODE: &str = "
    procedure loops(p: ptr<i32>, n: int): i32 {
      for i in 0..n {
        if (p[i] == 0) { continue; }
        while (p[i] > 0) {
          if (p[i] == 1) { break; }
          if (p[i] == 2) { return p[i] + 1; }
          p[i] := p[i] - 3;
          if (p[i] == 4) { continue; }
        }
        if (p[i] < 0) { break; }
      }
      var row := alloc(i32, n);
      var one := alloc(int);
      free(row);
      return loops(p - 1, n);
    }
";

fn lowered(source: &str) -> Lowered {
    load_text("test.scope".as_ref(), source).unwrap()
}

/// Every statement as the kernel prints it.
fn by_kernel(certificate: &[u8]) -> String {
    let verdict = examine(certificate, 1, true);
    assert_eq!(verdict.file_errors, [""; 0]);
    Vec::from_iter(verdict.theorems.into_iter().map(|theorem| theorem.text)).join("\n")
}

/// The same as `show` prints it.
fn by_show(certificate: &[u8]) -> String {
    let contents = Contents::open(certificate).unwrap();
    Vec::from_iter((0..contents.theorems().len()).map(|theorem| contents.statement(theorem))).join("\n")
}

#[test]
fn each_form_as_the_kernel_has_it_and_as_it_was_written() {
    let certificate = statements_only(&lowered(&[CONTRACTS, CODE].concat()));
    insta::assert_snapshot!("kernel", by_kernel(&certificate));
    insta::assert_snapshot!("show", by_show(&certificate));
}

#[test]
fn regions_blocks_and_checks_are_printed_as_they_were_written() {
    let parts = [
        "ensures 0 < n ==> changes_only(old);",
        "ensures forall k: int :: changes_only(old, p[k].val, span(p, k), span(p, n)->cells, *old(&p->val));",
        "ensures changes_only(old, { p[i].cells[j] | i: int, j: u8 :: i < j }) and exists last: int :: n < last;",
        "modifies { p[i].val | i: int :: i < p->val }, p->cells;",
        "{ block L1 { while (true) { while (true) { break L1; } } } check 0 < n; }",
    ];
    let record = "record Row { val: int, cells: array<int, 3> }";
    let source = format!("{record} procedure f(p: ptr<Row>, n: int) {}", parts.join(" "));
    let shown = by_show(&statements_only(&lowered(&source)));
    insta::assert_snapshot!("regions", shown);
    let lemma = "lemma l(m: memory, p: ptr<int>)\n  ensures changes_only(m, *p);";
    assert_eq!(by_show(&statements_only(&lowered(lemma))), lemma);
}

#[test]
fn a_name_of_the_user_never_passes_for_a_built_in_or_a_variable() {
    let source = "
        record i32 { f: int }
        var result, x: int;
        function valid(p: Ptr): bool = true;
        function span(p: ptr<int>, n: int): int = n;
        procedure free(p: ptr<i32>): u8 requires valid(p) and span(&x, result) == 0; { var x := result; return x; }
        procedure own(result: int): int { return result; }";
    let certificate = statements_only(&lowered(source));
    for text in [by_kernel(&certificate), by_show(&certificate)] {
        assert!(text.starts_with("procedure `free`(p: ptr<`i32`>): u8 // total\n"), "{text}");
        assert!(text.contains("requires `valid`(p) and `span`(&x, `result`) == 0;"), "{text}");
        let local = text.split_once("\n  var ").unwrap().1.split_once(':').unwrap().0;
        assert!(local.starts_with("x_") && text.contains(&format!("{local} := `result`;")), "{text}");
        assert!(text.contains("procedure own(result_1: int): int") && text.contains(" result_1;"), "{text}");
    }
    // Format 1 has none of these built in.
    let source = "var result: int; function valid(p: Ptr): bool = true; lemma l() ensures valid(&result);";
    assert_eq!(by_kernel(&statements_only(&lowered(source))), "lemma l()\n  ensures valid(&result);");
}

#[test]
fn a_frame_that_lacks_a_formula_is_not_printed_as_a_clause() {
    let source = "extern procedure f(p: ptr<ptr<int>>) modifies **p; frees *p;";
    let without = |position: usize| {
        let mut module = lowered(source);
        module.claims[0].statement.ensures.remove(position);
        by_show(&statements_only(&module))
    };
    assert!(by_show(&statements_only(&lowered(source))).ends_with("\n  modifies **p;\n  frees *p;"));
    // The formulas say that `*p` is defined, what keeps its value, and what stays valid.
    assert!(without(1).ends_with("\n  modifies *;\n  frees *p;"));
    for text in [without(0), without(2)] {
        assert!(text.ends_with(NO_FRAME) && !text.contains("\n  modifies") && !text.contains("\n  frees"), "{text}");
    }
}

#[test]
fn a_formula_that_only_resembles_a_source_form_is_printed_as_it_is() {
    let source = "extern procedure f(p: ptr<int>, n: int)
        ensures forall q: ptr<int> :: q in span(q, n) ==> fresh(q);
        ensures p[0..n] == [];";
    let mut module = lowered(source);
    let slice = module.terms.declarations.iter().position(|one| one.name.starts_with("slice.")).unwrap();
    let empty = module.terms.make(Op::Empty, &[module.terms.declarations[slice].result]).unwrap();
    module.terms.define(slice, empty).unwrap();
    let text = by_show(&statements_only(&module));
    assert!(text.contains("forall q: ptr<int> :: q in span(q, n) ==> fresh(q);"), "{text}");
    assert!(text.contains("`slice.int`(p, 0, n) == [];"), "{text}");
}

/// The body that `show` prints for `code`, on one line. The locals `n` and `i` print as `x` and `x_1`.
fn body(code: &str) -> String {
    let code = code.replace(" i", " (local int 1)").replace(" n", " (local int 0)");
    let text = by_show(&bytes(&format!("(version 2) (procedure f ((? n int)) () {code})")));
    Vec::from_iter(text.split_once("\n{").unwrap().1.split_whitespace()).join(" ")
}

#[test]
fn an_exit_from_an_inner_loop_is_no_break_and_no_continue() {
    let direct = body("(sequence (labelled (while true (exit 0))) skip)");
    assert_eq!(direct, "while (true) { break; } skip; }");
    let outer = body("(sequence (labelled (while true (while false (exit 0)))) skip)");
    assert_eq!(outer, "block L1 { while (true) { while (false) { break L1; } } } skip; }");
    let next = body("(while true (labelled (sequence (while false (exit 0)) skip)))");
    assert_eq!(next, "while (true) { block L1 { while (false) { break L1; } skip; } } }");
}

#[test]
fn a_loop_that_assigns_its_counter_or_its_bound_is_no_for() {
    let with_body = |statement: &str| {
        let repeated = format!("(while (< i n) (sequence {statement} (set-local i (+ i 1))))");
        let check = "(branch (if (<= 0 n) true (undefined bool)) skip skip)";
        body(&format!("(sequence {check} (sequence (set-local i 0) {repeated}))"))
    };
    assert_eq!(with_body("skip"), "var x_1: int; for x_1 in 0..x { skip; } }");
    for statement in ["(set-local i 5)", "(set-local n 5)"] {
        assert!(with_body(statement).contains("while (x_1 < x)"), "{statement}");
    }
}

#[test]
fn a_vast_body_is_cut_short() {
    let mut module = lowered("procedure f() { while (true) { break; } }");
    let terms = &mut module.terms;
    let mut code = terms.leaf(Op::Exit, Term::default(), 0).unwrap();
    for _ in 0..2000 {
        let twice = terms.make(Op::Sequence, &[code, code]).unwrap();
        let repeated = terms.make(Op::While, &[Term::TRUE, twice]).unwrap();
        code = terms.make(Op::Labelled, &[repeated]).unwrap();
    }
    terms.define(0, code).unwrap();
    let certificate = statements_only(&module);
    for text in [by_kernel(&certificate), by_show(&certificate)] {
        assert!(text.ends_with(CUT_SHORT) && text.len() < (2 << 20) + 100 * certificate.len(), "{}", text.len());
    }
}
