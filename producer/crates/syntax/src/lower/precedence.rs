//! Warns where a word and a symbol group otherwise than a reader of C or Python expects.
//!
//! The words `not`, `and` and `or` bind more loosely than `&&`, `||` and `? :`. So `not a && b` is `not (a && b)`.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;

use crate::advice::quotable;
use crate::ast::{Binary, ExprKind, Unary};
use crate::tree::{SyntaxKind, SyntaxNode};

/// The warning for an expression of this `kind`, lowered from `node`, if an operand of it needs brackets.
pub fn warning(kind: &ExprKind, node: &SyntaxNode) -> Option<Diagnostic> {
    let (word, surprising): (&str, &[&str]) = match kind {
        ExprKind::Unary(Unary::Not, _) => ("not", &["&&", "||", "? :"]),
        ExprKind::Binary(Binary::And, ..) => ("and", &["||", "? :"]),
        ExprKind::Binary(Binary::Or, ..) => ("or", &["? :"]),
        _ => return None,
    };
    for (operand, operand_node) in kind.operands().into_iter().zip(node.children()) {
        let symbol = match operand.kind {
            ExprKind::Binary(Binary::AndThen, ..) => "&&",
            ExprKind::Binary(Binary::OrElse, ..) => "||",
            ExprKind::Conditional(_) => "? :",
            _ => continue,
        };
        if surprising.contains(&symbol) && operand_node.kind() != SyntaxKind::Parenthesised {
            return Some(needs_brackets(word, symbol, &operand_node.to_string(), operand.span));
        }
    }
    None
}

/// The warning for an `operand` of `word`, at `span`, whose own operator is `symbol`.
fn needs_brackets(word: &str, symbol: &str, operand: &str, span: Span) -> Diagnostic {
    let operand = quotable(operand, "...");
    Diagnostic::warning(format!("`{word}` beside `{symbol}` needs brackets"))
        .at(span, format!("`{word}` applies to all of this"))
        .note(format!("`{symbol}` binds more tightly than `{word}`"))
        .help(format!(
            "write `({operand})` if that is meant, or else put the brackets around the `{word}` and its operands"
        ))
}
