//! The nodes of the tree.

use scopecert_base::limits;
use scopecert_syntax::tree::SyntaxNode;

use crate::checked_tree;

/// The text of `node`, with each node inside it written as `Kind⟨text⟩`.
fn outline(node: &SyntaxNode) -> String {
    let mut text = String::new();
    for part in node.children_with_tokens() {
        match part.as_node() {
            Some(child) => text += &format!("{:?}⟨{}⟩", child.kind(), outline(child)),
            None => text += &part.to_string(),
        }
    }
    text
}

#[track_caller]
fn assert_outline(text: &str, expected: &str) {
    assert_eq!(outline(&checked_tree(text).root()), expected);
}

#[test]
fn a_comment_belongs_to_the_smallest_node_around_it() {
    assert_outline(
        "/* a */ const N = 1 /* b */ + (2); // c",
        "/* a */ Constant⟨const Name⟨N⟩ = Binary⟨Literal⟨1⟩ /* b */ + Parenthesised⟨(Literal⟨2⟩)⟩⟩;⟩ // c",
    );
}

#[test]
fn a_closing_angle_is_split_from_an_equals_sign() {
    assert_outline("function f(): set<int>= ∅;", "Function⟨function Name⟨f⟩(): Type⟨set<Type⟨int⟩>⟩= Literal⟨∅⟩;⟩");
}

#[test]
fn skipped_tokens_lie_in_an_error_node() {
    assert_outline(
        "program m { x := 1 @ 2; skip; }",
        "Program⟨program Name⟨m⟩ Block⟨{ BrokenStatement⟨Error⟨x := 1 @ 2;⟩⟩ Skip⟨skip;⟩ }⟩⟩",
    );
}

#[test]
fn a_statement_that_was_read_as_an_operand_is_read_again() {
    assert_outline(
        "program m { assert 1 +\n x := y; }",
        "Program⟨program Name⟨m⟩ Block⟨{ Assert⟨assert Error⟨1 +⟩⟩\n Assign⟨Variable⟨x⟩ := Variable⟨y⟩;⟩ }⟩⟩",
    );
}

#[test]
fn the_text_after_too_many_errors_is_in_the_tree() {
    for line in ["@\n", "x := ;\n", "x := 1\n", "// \u{202e}\n", "{ skip; }\n"] {
        let text = format!("program m {{\n{}}}", line.repeat(10 * limits::ERRORS));
        assert_eq!(checked_tree(&text).errors.len(), limits::ERRORS + 1, "{line}");
    }
}
