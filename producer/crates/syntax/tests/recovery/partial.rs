//! What the `ast` keeps of a construct that has a syntax error.

use scopecert_syntax::ast::{
    Binding, Body, Declaration, Expr, ExprKind, File, Hint, Statement, StatementKind, TypeKind,
};
use scopecert_syntax::lower;

use crate::checked_tree;

/// The `ast` of a text that has exactly one syntax error.
#[track_caller]
fn broken(text: &str) -> File {
    let tree = checked_tree(text);
    assert_eq!(tree.errors.len(), 1, "{text}\n{:?}", tree.errors);
    lower(&tree)
}

/// The statements of a program whose body has exactly one syntax error.
#[track_caller]
fn broken_body(body: &str) -> Vec<StatementKind> {
    match broken(&format!("program m {{ {body} }}")).claims.remove(0).body {
        Body::Program(statements) => statements.into_iter().map(|statement| statement.kind).collect(),
        other => panic!("{other:?}"),
    }
}

fn is_error(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Error)
}

/// The names of `bindings`, with a `?` after each whose type could not be read.
fn names(bindings: &[Binding]) -> Vec<String> {
    let mut names = Vec::new();
    for binding in bindings {
        let mark = if matches!(binding.ty.kind, TypeKind::Error) { "?" } else { "" };
        names.extend(binding.names.iter().map(|name| format!("{}{mark}", name.text)));
    }
    names
}

#[test]
fn an_if_with_a_broken_condition_keeps_its_blocks() {
    for head in ["if (a = b)", "if a", "if (a", "if (a) && (b)", "if ()", "if (a &&"] {
        let body = broken_body(&format!("{head} {{ x := 1; }} else {{ x := 2; skip; }}"));
        let [StatementKind::If { condition, then, otherwise }] = &body[..] else { panic!("{head}: {body:?}") };
        assert!(is_error(condition), "{head}");
        assert_eq!((then.len(), otherwise.len()), (1, 2), "{head}");
    }
}

#[test]
fn a_loop_with_a_broken_clause_keeps_the_others_and_its_body() {
    let body = broken_body("while (a) invariant b +; invariant c; { skip; }");
    let [StatementKind::While { condition, invariants, body, .. }] = &body[..] else { panic!("{body:?}") };
    assert!(!is_error(condition));
    assert_eq!(invariants.iter().map(is_error).collect::<Vec<_>>(), [true, false]);
    assert!(matches!(body[..], [Statement { kind: StatementKind::Skip, .. }]));
}

#[test]
fn a_misspelt_keyword_keeps_the_blocks_after_it() {
    for (text, count) in [("whlie (a) invariant b; { skip; }", 1), ("iff (a) { skip; } else { skip; }", 2)] {
        let body = broken_body(text);
        assert!(matches!(&body[..], [StatementKind::Error { blocks }] if blocks.len() == count), "{body:?}");
    }
}

#[test]
fn a_block_without_its_opening_brace_ends_at_its_closing_brace() {
    let body = broken_body("if (a) x := 1; x := 2; } skip;");
    assert!(matches!(&body[..], [StatementKind::If { then, .. }, StatementKind::Skip] if then.len() == 2), "{body:?}");
    let body = broken_body("if (a) x := 1; skip;");
    assert!(matches!(&body[..], [StatementKind::If { then, .. }, StatementKind::Skip] if then.len() == 1), "{body:?}");
}

#[test]
fn a_broken_let_or_label_keeps_its_name() {
    let body = broken_body("let k := 1;");
    assert!(
        matches!(&body[..], [StatementKind::Hint(Hint::Let { name, value })] if name.text == "k" && is_error(value))
    );
    let body = broken_body("label start: ;");
    assert!(matches!(&body[..], [StatementKind::Label(name)] if name.text == "start"));
}

#[test]
fn a_function_with_a_broken_body_keeps_its_signature() {
    let file = broken("function f(a, b: int): bool = a <;");
    let [Declaration::Function { parameters, result, body, .. }] = &file.declarations[..] else { panic!("{file:?}") };
    assert_eq!(names(parameters), ["a", "b"]);
    assert!(matches!(&result.kind, TypeKind::Named(name) if name == "bool"));
    assert!(is_error(body));
}

#[test]
fn a_broken_header_keeps_the_parameters_before_the_error_and_the_clauses() {
    let file = broken("lemma l(a: int, b c) requires a > b; ensures c;");
    let claim = &file.claims[0];
    assert_eq!(names(&claim.parameters), ["a", "b?", "c?"]);
    assert_eq!((claim.requires.len(), claim.ensures.len()), (1, 1));
}

#[test]
fn what_might_have_been_declared_is_noted() {
    for text in ["funtion f(): int = 1;", "var f int;", "#define f 1", "program m { int f = 0; }", "/* var f: int;"] {
        let lost = broken(text).lost;
        assert!(lost.names.contains("f") && !lost.any_name, "{text}: {lost:?}");
    }
    for text in [
        "import list;",
        "imprt \"list\";",
        "import \"list;",
        "#include <list>",
        "const = 1;",
        "var a, : int;",
        "var , b: int;",
    ] {
        assert!(broken(text).lost.any_name, "{text}");
    }
    for text in ["const N = f +;", "lemma l() ensures f +;", "program m { f := f +; }"] {
        let lost = broken(text).lost;
        assert!(lost.names.is_empty() && !lost.any_name, "{text}: {lost:?}");
    }
}

#[test]
fn parsing_goes_on_after_a_merge_conflict() {
    let file = broken("<<<<<<< ours\nvar x: int;\n=======\nvar x: bool;\n>>>>>>> theirs\nconst N = 1;");
    assert!(matches!(file.declarations[..], [Declaration::Constant { .. }]));
    assert!(file.lost.names.contains("x"));
}
