//! The state of lowering, and the ways in which it reads the parts of a node.

use rowan::TextRange;
use scopecert_base::source::Span;

use crate::ast::{self, Name};
use crate::tree::{SyntaxKind, SyntaxNode, SyntaxToken};

pub struct Lowering {
    file: usize,
    /// What has been lowered so far.
    pub output: ast::File,
}

impl Lowering {
    pub fn new(file: usize) -> Self {
        Lowering { file, output: ast::File::default() }
    }

    pub fn span(&self, range: TextRange) -> Span {
        Span { file: self.file, start: range.start().into(), end: range.end().into() }
    }

    /// The span of a statement without its `;`.
    pub fn span_before_semicolon(&self, statement: &SyntaxNode) -> Span {
        let mut range = TextRange::empty(statement.text_range().start());
        for part in statement.children_with_tokens() {
            let is_semicolon = part.as_token().is_some_and(|token| token.text() == ";");
            if !is_semicolon && !part.kind().is_trivia() {
                range = range.cover(part.text_range());
            }
        }
        self.span(range)
    }

    /// The names directly in `node`.
    pub fn names(&self, node: &SyntaxNode) -> impl Iterator<Item = Name> {
        children(node, SyntaxKind::Name)
            .map(|name| Name { text: first_token(&name).text().to_owned(), span: self.span(name.text_range()) })
    }

    /// The first name directly in `node`.
    pub fn name(&self, node: &SyntaxNode) -> Option<Name> {
        self.names(node).next()
    }
}

/// The nodes of one `kind` directly in `node`.
pub fn children(node: &SyntaxNode, kind: SyntaxKind) -> impl Iterator<Item = SyntaxNode> + use<> {
    node.children().filter(move |child| child.kind() == kind)
}

/// The first node of one `kind` directly in `node`.
pub fn child(node: &SyntaxNode, kind: SyntaxKind) -> Option<SyntaxNode> {
    children(node, kind).next()
}

/// The tokens directly in `node`, without blanks and comments.
pub fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.children_with_tokens().filter_map(|part| part.into_token()).filter(|token| !token.kind().is_trivia())
}

/// The first token directly in a node that must have one: its keyword, its operator or its only token.
pub fn first_token(node: &SyntaxNode) -> SyntaxToken {
    tokens(node).next().expect("the parser puts a token in this kind of node")
}

/// Whether the token `text` is directly in `node`.
pub fn has_token(node: &SyntaxNode, text: &str) -> bool {
    tokens(node).any(|token| token.text() == text)
}

/// The path of an import that can be followed. One whose `with` could not be read would bring in the wrong names.
pub fn imported_path(import: &SyntaxNode) -> Option<SyntaxToken> {
    let mut skipped = children(import, SyntaxKind::Error);
    let has_broken_with = skipped.any(|error| has_token(&error, "with") || has_token(&error, "="));
    tokens(import).find(|token| token.kind() == SyntaxKind::Text && !has_broken_with)
}
