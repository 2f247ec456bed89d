//! The lossless syntax tree.
//!
//! The tokens of a tree, in order, are exactly the text that it was parsed from. No node but the file starts or ends
//! with a blank or a comment: those belong to the smallest node that has tokens on both sides of them.
//!
//! Text that could not be read lies in an [`Error`](SyntaxKind::Error) node, which holds only tokens. Such a node is
//! the child of an item, a clause or a statement, never of an expression or a type: those are whole or absent.

use rowan::GreenNode;
use scopecert_base::diagnostic::Diagnostic;

/// A parsed file. It can be sent between threads, which its nodes cannot.
#[derive(Clone, Debug)]
pub struct SyntaxTree {
    /// The number of the file, for spans.
    pub file: usize,
    pub(crate) green: GreenNode,
    /// The syntax errors, in source order. Parsing stops at the first one beyond `limits::ERRORS`.
    pub errors: Vec<Diagnostic>,
}

impl SyntaxTree {
    /// The [`File`](SyntaxKind::File) node.
    pub fn root(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Scope>;
pub type SyntaxToken = rowan::SyntaxToken<Scope>;

/// The language of `.scope` files, as `rowan` knows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Scope {}

impl rowan::Language for Scope {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        SyntaxKind::ALL[usize::from(raw.0)]
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    fn from(kind: SyntaxKind) -> Self {
        rowan::SyntaxKind(kind as u16)
    }
}

/// Declares `SyntaxKind` together with the table that takes a kind's number back to the kind.
macro_rules! syntax_kinds {
    ($($(#[$doc:meta])* $kind:ident,)*) => {
        /// What a token or a node is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum SyntaxKind {
            $($(#[$doc])* $kind,)*
        }

        impl SyntaxKind {
            const ALL: &[SyntaxKind] = &[$(SyntaxKind::$kind,)*];
        }
    };
}

syntax_kinds! {
    // Tokens.
    Blank,
    Comment,
    /// A name or a keyword. Most keywords are keywords only in one place, so the lexer does not tell them apart.
    Word,
    Number,
    /// A quoted path, with its quotes.
    Text,
    Symbol,
    /// A character that starts no token, or a word that is not allowed as a name.
    Stray,
    /// Text that is not split into tokens: the rest of a line after `#` or an unmatched `"`, a comment without an
    /// end, or a merge conflict.
    StrayText,
    /// The end of the file, as the parser sees it. It is never in a tree.
    End,

    File,
    /// The tokens that were skipped after a syntax error. It is empty if something was only missing.
    Error,
    /// The name of something that is declared, or of a field, a function or a lemma that is used.
    Name,
    /// `a, b: t`
    Binding,
    /// `Node = Job`, `Node.next = later` or `* = Job*`, after the `with` of an import.
    Renaming,
    /// `int` or `array<int, N>`
    Type,

    // Items.
    Import,
    Constant,
    Record,
    Variables,
    Function,
    Predicate,
    Lemma,
    Axiom,
    Program,
    /// With its `extern`, if it has one.
    Procedure,

    // Clauses.
    Given,
    Requires,
    Ensures,
    Trigger,
    Induction,
    Invariant,
    Decreases,
    Modifies,
    Frees,

    // Hints, which are clauses in a lemma and statements in a program or a procedure.
    Assert,
    Use,
    Let,

    // Statements.
    /// `{ ... }`. After an error, either brace may be missing.
    Block,
    Skip,
    Assign,
    /// `place := alloc(t);` in a program. In a procedure, `alloc(t)` is a `Call`.
    Alloc,
    If,
    While,
    AssertOnly,
    Label,
    /// `var y: t := e;`, `var y: t;` or `ghost var y: t := e;`
    Local,
    /// `f(a, b);`
    CallStatement,
    Return,
    /// `break;` or `break name;`
    Break,
    Continue,
    For,
    /// `block name { ... }`
    NamedBlock,
    Check,
    /// An `Error` where a statement should start, and the clauses and blocks that seem to belong to it.
    BrokenStatement,

    // Expressions.
    /// A name that stands for a value.
    Variable,
    /// A number, `true`, `false`, `nil`, `undefined` or `∅`.
    Literal,
    /// `(e)`
    Parenthesised,
    /// `(e : t)`
    Ascribed,
    /// `{a, b}` or `{}`
    Set,
    /// `{k |-> v, l |-> w}`
    Map,
    /// `{ place | x: t :: condition }`
    Comprehension,
    /// `[a, b]`
    Seq,
    Unary,
    Binary,
    /// `a < b <= c`
    Order,
    /// `c ? a : b`
    Conditional,
    Quantified,
    Call,
    /// `e->field`
    Arrow,
    /// `e.field`
    Dot,
    /// `e[i]`
    Index,
    /// `e[low..high]`
    Slice,
    /// The `ptr<t>` of `alloc(ptr<t>)`.
    TypeArgument,
    /// `after(place := value, body)`
    After,
}

impl SyntaxKind {
    /// Whether this is a token that the grammar ignores.
    pub fn is_trivia(self) -> bool {
        matches!(self, Self::Blank | Self::Comment)
    }

    /// Whether this is a token that is an error wherever it stands.
    pub fn is_stray(self) -> bool {
        matches!(self, Self::Stray | Self::StrayText)
    }

    pub fn is_expression(self) -> bool {
        (Self::Variable..=Self::After).contains(&self)
    }
}
