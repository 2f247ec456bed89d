//! Finds where a comment ends, and tells an annotation from an ordinary comment and from a mistyped annotation.

use std::ops::Range;

use super::scan::{is_space, word_length};

/// The words with which an annotation or one of its clauses starts.
const CLAUSE_KEYWORDS: [&str; 28] = [
    "admit",
    "allocates",
    "assert",
    "assigns",
    "assumes",
    "axiom",
    "axiomatic",
    "behavior",
    "breaks",
    "check",
    "complete",
    "continues",
    "decreases",
    "disjoint",
    "ensures",
    "exits",
    "frees",
    "ghost",
    "inductive",
    "invariant",
    "lemma",
    "logic",
    "loop",
    "predicate",
    "requires",
    "returns",
    "terminates",
    "variant",
];

/// The commands of Doxygen and its like that may open a comment, as in `//@brief`.
const DOXYGEN_COMMANDS: [&str; 28] = [
    "addtogroup",
    "author",
    "brief",
    "bug",
    "copyright",
    "date",
    "def",
    "defgroup",
    "deprecated",
    "details",
    "file",
    "fn",
    "ingroup",
    "name",
    "note",
    "param",
    "post",
    "pre",
    "remark",
    "return",
    "returns",
    "retval",
    "sa",
    "see",
    "since",
    "todo",
    "version",
    "warning",
];

/// The keywords of ACSL that are also commands of Doxygen, as in `/** @returns the sum */`.
const SHARED_WITH_DOXYGEN: [&str; 2] = ["invariant", "returns"];

pub fn is_clause_keyword(word: &str) -> bool {
    CLAUSE_KEYWORDS.contains(&word)
}

/// In an annotation, `@` counts as white space.
pub fn is_margin(character: char) -> bool {
    is_space(character) || character == '@'
}

/// A comment, as offsets in the text around it.
pub struct Comment {
    pub start: usize,
    /// What is between its delimiters.
    pub inside: Range<usize>,
    /// After its `*/`, or before the line break that ends it.
    pub end: usize,
}

/// A `/*` has no `*/`.
pub struct Unclosed;

/// The comment that starts at the offset `start`, if one does.
pub fn comment_at(text: &str, start: usize) -> Result<Option<Comment>, Unclosed> {
    let from = start + "/*".len();
    if let Some(rest) = text[start..].strip_prefix("/*") {
        let to = from + rest.find("*/").ok_or(Unclosed)?;
        Ok(Some(Comment { start, inside: from..to, end: to + "*/".len() }))
    } else if let Some(rest) = text[start..].strip_prefix("//") {
        let to = from + rest.find('\n').unwrap_or(rest.len());
        Ok(Some(Comment { start, inside: from..to, end: to }))
    } else {
        Ok(None)
    }
}

impl Comment {
    /// Whether it starts with `@`, other than for a command of Doxygen or the brace of one of its groups, `/*@{*/`.
    /// One that ends in `;`, as `//@pre n > 0;` does, was meant as an annotation, and so the parser must see it.
    pub fn is_annotation(&self, text: &str) -> bool {
        let Some(rest) = text[self.inside.clone()].strip_prefix('@') else { return false };
        let is_doxygen = rest.starts_with(['{', '}']) || DOXYGEN_COMMANDS.contains(&first_word(rest));
        !is_doxygen || rest.trim_end_matches(is_margin).ends_with(';')
    }

    /// Whether something has slipped in before the `@` of an annotation, as in `/* @ requires` or `/**@ requires`.
    /// An annotation that was put out of use with a further `//` is an ordinary comment.
    pub fn is_mistyped_annotation(&self, text: &str) -> bool {
        let inside = &text[self.inside.clone()];
        let inside = inside.strip_prefix(['/', '!']).unwrap_or(inside);
        let inside = inside.trim_start_matches(|character| is_space(character) || character == '*');
        let Some(rest) = inside.strip_prefix('@') else { return false };
        let word = first_word(rest.trim_start_matches(is_margin));
        is_clause_keyword(word) && !SHARED_WITH_DOXYGEN.contains(&word)
    }

    /// Whether it is a `//` comment that goes on after a character at which some editors start a new line.
    pub fn seems_to_end_early(&self, text: &str) -> bool {
        let is_line_comment = self.inside.end == self.end;
        is_line_comment && text[self.inside.clone()].trim_end().contains(['\u{b}', '\u{c}', '\u{85}'])
    }
}

fn first_word(text: &str) -> &str {
    &text[..word_length(text)]
}
