//! Warns where a word and a symbol group otherwise than a reader of C or Python expects.
//!
//! The words `not`, `and` and `or` bind more loosely than `&&`, `||` and `? :`. So `not a && b` is `not (a && b)`.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;

use super::ast::{Binary, Expr, ExprKind, Unary};

/// The warning for the expression at `whole`, if it needs brackets. `written` gives the text of a span.
pub fn warning<'a>(kind: &ExprKind, whole: Span, written: &dyn Fn(Span) -> &'a str) -> Option<Diagnostic> {
    let (word, surprising): (_, &[_]) = match kind {
        ExprKind::Unary(Unary::Not, _) => ("not", &["&&", "||", "? :"]),
        ExprKind::Binary(Binary::And, ..) => ("and", &["||", "? :"]),
        ExprKind::Binary(Binary::Or, ..) => ("or", &["? :"]),
        _ => return None,
    };
    // An operand's span leaves out its brackets, so only one without any reaches an end of the whole.
    let is_bare = |operand: &&Expr| operand.span.start == whole.start || operand.span.end == whole.end;
    let with_symbol = |operand| Some((operand, symbol(operand).filter(|symbol| surprising.contains(symbol))?));
    let (operand, symbol) = kind.operands().into_iter().filter(is_bare).find_map(with_symbol)?;
    let text = Some(written(operand.span)).filter(|text| text.len() <= 40 && !text.contains('\n')).unwrap_or("...");
    let warning = Diagnostic::warning(format!("`{word}` beside `{symbol}` needs brackets"))
        .at(operand.span, format!("`{word}` applies to all of this"))
        .note(format!("`{symbol}` binds more tightly than `{word}`"))
        .help(format!(
            "write `({text})` if that is meant, or else put the brackets around the `{word}` and its operands"
        ));
    Some(warning)
}

fn symbol(expr: &Expr) -> Option<&'static str> {
    match expr.kind {
        ExprKind::Binary(Binary::AndThen, ..) => Some("&&"),
        ExprKind::Binary(Binary::OrElse, ..) => Some("||"),
        ExprKind::Conditional(_) => Some("? :"),
        _ => None,
    }
}
