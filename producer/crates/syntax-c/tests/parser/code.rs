//! The expressions, declarations and statements of C.

use scopecert_syntax_c::ast::{Item, StatementKind};
use scopecert_syntax_c::code::{ExprKind, Initializer, Number, Rank, TypeKind};

use crate::support::{body_is, ends_with, items};

#[test]
fn operators_have_the_precedence_and_the_grouping_of_c() {
    body_is("a || b && c | d ^ e & f;", "(Or a (And b (BitOr c (BitXor d (BitAnd e f)))))");
    body_is("a & b == c < d << e + f * g;", "(BitAnd a (Equal b (Less c (ShiftLeft d (Add e (Multiply f g))))))");
    body_is("a - b - c / d % e;", "(Subtract (Subtract a b) (Remainder (Divide c d) e))");
    body_is("a < b >= c != d == e;", "(Equal (NotEqual (AtLeast (Less a b) c) d) e)");
    body_is("a = b >>= c, d, e;", "(, (, (= _ a (= ShiftRight b c)) d) e)");
    body_is("x = a ? b, c : d ? e : f;", "(= _ x (? a (, b c) (? d e f)))");
    body_is("*d++ = -~!s->t[1].u;", "(= _ (* (postfix Add d)) (Minus (Complement (Not (. (index (. (* s) t) 1) u)))))");
    body_is("--*p; (g)(a, (b, c), h());", "(= Subtract (* p) 1) (g [a (, b c) (h [])])");
}

#[test]
fn a_typedef_decides_between_a_cast_and_a_bracket() {
    body_is("(T) - 1; (x) - 1;", "(cast T (Minus 1)) (Subtract x 1)");
    body_is("T * p; x * q;", "{p:*T} (Multiply x q)");
    body_is("sizeof(T) * 2; sizeof(x)[0];", "(Multiply (sizeof-type T) 2) (sizeof (index x 0))");
    body_is("(T[]){1}[0]; sizeof(T){1};", "(index (literal (array _ T) [[]:1]) 0) (sizeof (literal T [[]:1]))");
}

#[test]
fn an_ordinary_name_hides_a_typedef_to_the_end_of_its_scope() {
    body_is("{ T T = (T) - 1; } (T) - 1;", "[{T:T=(Subtract T 1)}] (cast T (Minus 1))");
    body_is("for (long T;;) T * x; T * y;", "(loop [] {T:Long} _ _ (Multiply T x)) {y:*T}");
    body_is("enum { T }; T * x;", "{(enum #0 [T:_])} (Multiply T x)");
    body_is("struct s { T T; }; T: T * x;", "{(struct s#0 [T:T])} (label T) {x:*T}");
    body_is("void g(int T); T * x;", "{g:(fn [T:Int] Void)} {x:*T}");
    ends_with("typedef int T; void f(int T) { T * x; }", "(_ {f:(fn [T:Int] Void)} [(Multiply T x)])");
}

#[test]
fn declarators_are_read_from_the_inside_out() {
    ends_with("int *a[3], (*b)[3], c[2][3];", "{a:(array 3 *Int) b:*(array 3 Int) c:(array 2 (array 3 Int))}");
    ends_with("const char *const restrict p, q;", "{p:const-*const-Char q:const-Char}");
    ends_with("int (*g(void))(int);", "{g:(fn [] *(fn [_:Int] Int))}");
    ends_with("typedef int T; void g(int (T), int (x), T[]);", "{g:(fn [_:(fn [_:T] Int) x:Int _:(array _ T)] Void)}");
    ends_with("long static unsigned int long x;", "{Static x:ULongLong}");
    ends_with(
        "static __inline short g(unsigned *__restrict) __attribute__((unused));",
        "{Static g:(fn [_:*UInt] Short)}",
    );
    ends_with("int a[] = { 1, [2].x = { 3 }, };", "{a:(array _ Int)=[[]:1 [2 .x]:[[]:3]]}");
    ends_with("_Static_assert(1, \"é\" \"b\");", "{1}");
}

#[test]
fn a_tag_means_the_type_of_its_scope() {
    ends_with(
        "struct s; struct s { struct t { struct s *p; } t; } x;",
        "{(struct t#1 [p:*s#0]) (struct s#0 [t:t#1]) x:s#0}",
    );
    body_is(
        "struct s *p; { struct s *q; struct s; struct s *r; } struct s *t;",
        "{p:*s#0} [{q:*s#0} {} {r:*s#1}] {t:*s#0}",
    );
    ends_with("void g(struct s *); struct s *p;", "{p:*s#1}");
    let Some(Item::Function(function)) = items("struct s *f(struct t *p) {}").pop() else { panic!() };
    let TypeKind::Function { result, parameters } = &function.head.declarators[0].ty.kind else { panic!() };
    assert!(format!("{result:?}").contains("is_global: true"));
    assert!(format!("{parameters:?}").contains("is_global: false"));
}

#[test]
fn constants_have_their_values() {
    body_is("0; 017; 0xfF; 0b101; 18446744073709551615u;", "0 15 255 5 18446744073709551615");
    body_is(r"'a'; '\0'; '\xff'; '\177'; '\n'; '\'';", "'97' '0' '-1' '127' '10' '39'");
    body_is(r#""a\1011" u8"\x4" "1";"#, "[97, 65, 49, 4, 49]");
    for (text, is_decimal, is_unsigned, rank) in
        [("8", true, false, Rank::Int), ("010Lu", false, true, Rank::Long), ("8ull", true, true, Rank::LongLong)]
    {
        let Some(Item::Declaration(_, mut declaration)) = items(&format!("int x = {text};")).pop() else { panic!() };
        let Some(Initializer::Single(value)) = declaration.declarators.remove(0).initializer else { panic!() };
        let ExprKind::Number(number) = value.kind else { panic!() };
        assert_eq!(number, Number { value: 8, is_decimal, is_unsigned, rank });
    }
}

#[test]
fn statements_have_their_parts() {
    body_is("if (a) if (b) c; else d;", "(if a (if b c d) _)");
    body_is("while (a) continue; do break; while (b);", "(loop [] _ a _ Continue) (do [] _ b _ Break)");
    body_is("for (a; b; c); for (;;) return;", "(loop [] a b c Empty) (loop [] _ _ _ (return _))");
    body_is("if (a) x: y: goto z; z:", "(if a [(label x) (label y) (goto z)] _) (label z)");
    body_is("switch (a) case 1: b; c;", "(switch a [(case 1) b]) c");
    body_is(
        "switch (a) { case b ? 1 : 2: __attribute__((fallthrough)); default: ; }",
        "(switch a [(case (? b 1 2)) Empty Default Empty])",
    );
}

#[test]
fn the_words_of_acsl_and_gcc_are_ordinary_names_in_code() {
    body_is(
        "int exits, loop, set, integer, ghost; set < loop;",
        "{exits:Int loop:Int set:Int integer:Int ghost:Int} (Less set loop)",
    );
    body_is("int asm, typeof(int); asm = typeof(1);", "{asm:Int typeof:(fn [_:Int] Int)} (= _ asm (typeof [1]))");
}

#[test]
fn a_span_covers_the_brackets_and_the_macros_of_its_construct() {
    let source = "#define MINUS(x, y) y - x\nvoid f(void) { (a + b) * MINUS(c, d); }";
    let Some(Item::Function(function)) = items(source).pop() else { panic!() };
    let StatementKind::Expression(expression) = &function.body[0].kind else { panic!() };
    assert!(source[expression.span.start..expression.span.end].starts_with("(a + b) * MINUS(c"));
    assert_eq!(&source[function.end.start..], "}");
}
