//! Reads a file one logical line at a time. A line break within a comment or an annotation ends no line.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;

use super::annotation;
use super::comments::{Comment, Unclosed, comment_at};
use super::lexeme::{Kind, Lexeme};
use super::scan::{Dialect, Scanned, is_space, scan};
use super::splices::{Spliced, TRAILING_SPACE};

/// What follows `??` in a trigraph (C11 5.2.1.1).
const TRIGRAPH_ENDS: &[u8] = b"=/'()!<>-";
/// Those of the trigraphs for `#`, `\` and `^`, which can move the end of a skipped group.
const STRUCTURAL_TRIGRAPH_ENDS: &[u8] = b"=/'";

#[derive(Default)]
pub struct Line {
    /// The `#` that makes it a directive. That is not among the `lexemes`, and a directive has no annotations there.
    pub hash: Option<Span>,
    pub lexemes: Vec<Lexeme>,
    /// The first thing that is wrong with it. That does not matter in a skipped group.
    pub fault: Option<Box<Diagnostic>>,
    /// The offset in the file at which it ends.
    pub end: usize,
}

pub struct Lexer {
    source: Spliced,
    offset: usize,
}

impl Lexer {
    pub fn new(file: usize, text: &str) -> Result<Self, Box<Diagnostic>> {
        refuse_deceptions(file, text)?;
        Ok(Lexer { source: Spliced::new(file, text), offset: 0 })
    }

    /// The next line, if there is one. An error is one that counts even in a skipped group.
    pub fn line(&mut self) -> Result<Option<Line>, Box<Diagnostic>> {
        if self.offset >= self.source.text.len() {
            return Ok(None);
        }
        let mut line = Line::default();
        let mut annotations = Vec::new();
        let mut has_code = false;
        let mut spaced = true;
        while let Some(first) = self.source.text[self.offset..].chars().next().filter(|&first| first != '\n') {
            if is_space(first) {
                self.offset += first.len_utf8();
                spaced = true;
            } else if let Some(comment) = self.comment(&mut line)? {
                if comment.is_annotation(&self.source.text) {
                    annotations.push(self.opening(comment.start));
                    self.annotation(&comment, &mut line);
                }
                spaced = true;
            } else {
                let lexeme = self.token(&mut line, spaced)?;
                if !has_code && lexeme.is_symbol("#") {
                    line.hash = Some(lexeme.span);
                    line.lexemes.clear();
                } else {
                    line.lexemes.push(lexeme);
                }
                has_code = true;
                spaced = false;
            }
        }
        if let (Some(_), Some(&annotation)) = (line.hash, annotations.first()) {
            let error = Diagnostic::error("an annotation cannot stand in a macro's body or in any other directive");
            line.blame(error.at(annotation, "").help("put it on a line of its own"));
        }
        line.end = self.source.span(self.offset, self.offset).start;
        self.offset += "\n".len();
        Ok(Some(line))
    }

    /// The span of the `/*` or `//` at `start`.
    fn opening(&self, start: usize) -> Span {
        self.source.span(start, start + "/*".len())
    }

    /// Moves past a comment or an annotation, if one starts here.
    fn comment(&mut self, line: &mut Line) -> Result<Option<Comment>, Box<Diagnostic>> {
        let text = &self.source.text;
        let start = self.offset;
        let error = |message| Diagnostic::error(message).at(self.opening(start), "");
        let Some(comment) = comment_at(text, start).map_err(|Unclosed| error("this comment is never closed"))? else {
            return Ok(None);
        };
        if comment.seems_to_end_early(text) {
            line.blame(error("this comment goes on after an invisible character that some editors show as a new line"));
        }
        if !comment.is_annotation(text) && comment.is_mistyped_annotation(text) {
            let help = "an annotation starts with exactly `/*@` or `//@`; if this is only a comment, remove its `@`";
            line.blame(error("this comment looks like an annotation, but is not one").help(help));
        }
        self.offset = comment.end;
        Ok(Some(comment))
    }

    fn annotation(&self, annotation: &Comment, line: &mut Line) {
        if line.hash.is_none()
            && let Err(error) = annotation::lex(&self.source, annotation, &mut line.lexemes)
        {
            line.blame(*error);
        }
    }

    fn token(&mut self, line: &mut Line, spaced: bool) -> Result<Lexeme, Box<Diagnostic>> {
        let rest = &self.source.text[self.offset..];
        let follows_include = line.hash.is_some() && matches!(&line.lexemes[..], [name] if name.is_word("include"));
        let header_name = if follows_include { header_name(rest) } else { None };
        let token = header_name.unwrap_or_else(|| scan(rest, Dialect::C));

        // A trigraph may start within this token, and end after it.
        for (offset, window) in rest.as_bytes().windows("??=".len()).take(token.length).enumerate() {
            if window.starts_with(b"??") && TRIGRAPH_ENDS.contains(&window[2]) {
                let start = self.offset + offset;
                if STRUCTURAL_TRIGRAPH_ENDS.contains(&window[2]) {
                    return Err(trigraph(self.source.span(start, start + window.len())).into());
                }
                line.blame(trigraph(self.source.span(start, start + window.len())));
            }
        }
        let span = self.source.span(self.offset, self.offset + token.length);
        self.offset += token.length;
        Ok(token.lexeme(span, spaced))
    }
}

impl Line {
    fn blame(&mut self, error: Diagnostic) {
        self.fault.get_or_insert_with(|| error.into());
    }
}

/// C11 6.4.7. Nothing is an escape or a comment within the name of a header.
fn header_name(text: &str) -> Option<Scanned<'_>> {
    let closing = match text.as_bytes()[0] {
        b'<' => '>',
        b'"' => '"',
        _ => return None,
    };
    let length = 1 + text[1..].find([closing, '\n'])? + 1;
    let spelling = &text[..length];
    spelling.ends_with(closing).then_some(Scanned { kind: Kind::HeaderName, spelling, length })
}

fn trigraph(span: Span) -> Diagnostic {
    Diagnostic::error("trigraphs are not supported")
        .at(span, "")
        .note("a compiler replaces this or leaves it, depending on its options")
        .help("in a literal, write `?\\?` for `??`")
}

/// Refuses what would make a reader, or some compiler, see other code than we do, wherever in the file it is.
fn refuse_deceptions(file: usize, text: &str) -> Result<(), Box<Diagnostic>> {
    // The line and paragraph separators, and the marks that change the direction of writing.
    let deceives = |character| matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if let Some((start, found)) = text.char_indices().find(|&(_, character)| deceives(character)) {
        let message = format!("the invisible character U+{:04X} changes how this line is shown", u32::from(found));
        let span = Span { file, start, end: start + found.len_utf8() };
        return Err(Diagnostic::error(message).at(span, "").help("remove it").into());
    }
    // As a backslash, this trigraph would splice two lines, even in a comment.
    for (start, found) in text.match_indices("??/") {
        let end = start + found.len();
        if text[end..].trim_start_matches(TRAILING_SPACE).starts_with('\n') {
            return Err(trigraph(Span { file, start, end }).into());
        }
    }
    Ok(())
}
