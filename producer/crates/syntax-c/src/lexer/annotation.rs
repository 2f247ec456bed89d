//! The tokens of an annotation.
//!
//! To a compiler an annotation is a comment. So its end is found first, by the rules of C, and nothing inside it, not
//! even a quote, can move that end.

use scopecert_base::diagnostic::Diagnostic;

use super::comments::{Comment, Unclosed, comment_at, is_margin};
use super::lexeme::{Kind, Lexeme};
use super::scan::{Dialect, scan};
use super::splices::Spliced;
use crate::token::TokenKind;

/// Adds the tokens of `annotation` to `lexemes`, from its start to its end.
pub fn lex(source: &Spliced, annotation: &Comment, lexemes: &mut Vec<Lexeme>) -> Result<(), Box<Diagnostic>> {
    lex_level(source, annotation, false, lexemes)
}

/// Ghost code may hold annotations of its own, which are `nested`. Those can hold no more.
fn lex_level(
    source: &Spliced,
    annotation: &Comment,
    nested: bool,
    lexemes: &mut Vec<Lexeme>,
) -> Result<(), Box<Diagnostic>> {
    let delimiter =
        |kind, start, end| Lexeme::new(Kind::Token(kind), &source.text[start..end], source.span(start, end), true);
    let error = |start, message| Diagnostic::error(message).at(source.span(start, start + "/*".len()), "");
    let text = &source.text[..annotation.inside.end];
    let mut offset = annotation.inside.start + "@".len();
    let mut spaced = true;
    lexemes.push(delimiter(TokenKind::AnnotationStart, annotation.start, offset));
    while let Some(first) = text[offset..].chars().next() {
        let comment = inner_comment_at(text, offset)
            .map_err(|Unclosed| error(offset, "this comment is not closed within the annotation that holds it"))?;
        if let Some(comment) = comment {
            if comment.is_annotation(text) {
                if nested {
                    return Err(error(offset, "an annotation within an annotation cannot hold a third").into());
                }
                lex_level(source, &comment, true, lexemes)?;
            }
            offset = comment.end;
            spaced = true;
        } else if is_margin(first) {
            offset += first.len_utf8();
            spaced = true;
        } else {
            let token = scan(&text[offset..], Dialect::Acsl);
            lexemes.push(token.lexeme(source.span(offset, offset + token.length), spaced));
            offset += token.length;
            spaced = false;
        }
    }
    lexemes.push(delimiter(TokenKind::AnnotationEnd, annotation.inside.end, annotation.end));
    Ok(())
}

/// A comment of C, or the `/@ … @/` of ghost code. In that form too, the opening `@` counts as inside.
fn inner_comment_at(text: &str, start: usize) -> Result<Option<Comment>, Unclosed> {
    let Some(rest) = text[start..].strip_prefix("/@") else { return comment_at(text, start) };
    let to = start + "/@".len() + rest.find("@/").ok_or(Unclosed)?;
    Ok(Some(Comment { start, inside: start + "/".len()..to, end: to + "@/".len() }))
}
