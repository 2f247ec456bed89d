//! What is done to the tokens before they are parsed.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::limits;
use scopecert_base::source::Span;

use crate::token::{Token, TokenKind};

/// Joins each run of annotations into one, but for ghost code, so that a clause may span several `//@` lines. The last
/// token of the result is a symbol with no text, which stands for the end of the input.
pub fn prepare(tokens: &[Token]) -> Result<Vec<Token>, Box<Diagnostic>> {
    let mut prepared: Vec<Token> = Vec::with_capacity(tokens.len() + 1);
    // For each annotation that is open, whether it is ghost code.
    let mut open = Vec::new();
    // Whether the last token of `prepared` ends an annotation that the next may continue.
    let mut may_join = false;
    let mut rest = tokens;
    while let Some((token, after)) = rest.split_first() {
        // An empty annotation, such as a bare `//@` between two clauses, says nothing.
        if token.kind == TokenKind::AnnotationStart
            && after.first().is_some_and(|next| next.kind == TokenKind::AnnotationEnd)
        {
            rest = &after[1..];
            continue;
        }
        rest = after;
        let follows_annotation = std::mem::take(&mut may_join);
        match token.kind {
            TokenKind::AnnotationStart => {
                let is_ghost = after.first().is_some_and(|next| &*next.text == "ghost");
                open.push(is_ghost);
                if follows_annotation && !is_ghost {
                    prepared.pop();
                    continue;
                }
            }
            TokenKind::AnnotationEnd => may_join = open.pop() == Some(false),
            TokenKind::Word if token.text.len() > limits::NAME => {
                let message = format!("this name is longer than {} characters", limits::NAME);
                return Err(Box::new(Diagnostic::error(message).at(token.span, "")));
            }
            // It only turns gcc's warnings off.
            TokenKind::Word if &*token.text == "__extension__" => continue,
            // Ghost code is C, where `n-->0` is `n-- > 0`.
            TokenKind::Symbol if &*token.text == "-->" && open.last() == Some(&true) => {
                prepared.extend([symbol("--", token.span), symbol(">", token.span)]);
                continue;
            }
            _ => {}
        }
        prepared.push(token.clone());
    }
    prepared.push(symbol("", tokens.last().map(|last| last.span).unwrap_or_default()));
    Ok(prepared)
}

fn symbol(text: &str, span: Span) -> Token {
    Token { kind: TokenKind::Symbol, text: text.into(), span }
}
