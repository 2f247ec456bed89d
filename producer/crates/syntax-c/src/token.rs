//! The tokens that the preprocessor hands to the parser.

use std::rc::Rc;

use scopecert_base::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    /// Its spelling, without line splices. A digraph or a Unicode symbol of ACSL has its usual ASCII spelling.
    pub text: Rc<str>,
    /// Where it is written. A token from the body of a macro has the span of the outermost use of a macro, and one
    /// from an argument has its own.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// An identifier or a keyword. In an annotation it may start with a backslash, as `\result` does.
    Word,
    /// A preprocessing number (C11 6.4.8), which may be no constant at all. In an annotation it stops before `..`.
    Number,
    /// A character constant, with its quotes and any prefix.
    Character,
    /// A string literal, with its quotes and any prefix.
    String,
    /// A punctuator. An annotation also has `==>`, `<==>`, `-->`, `<-->`, `^^`, `..`, `[|` and `|]`.
    Symbol,
    /// `/*@` or `//@`, and within ghost code `/@`.
    AnnotationStart,
    /// What closes one of those. Each start has its end.
    AnnotationEnd,
}
