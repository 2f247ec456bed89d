//! The abstract syntax of ACSL. The names of clauses and of formulas, as in `requires valid: …`, leave no trace.

use scopecert_base::source::Span;

use crate::code::{BinaryOp, Name, Relation, Type, UnaryOp, Unsupported};

#[derive(Clone, Debug, Default)]
pub struct Contract {
    /// Those outside every behavior.
    pub clauses: Vec<Clause>,
    pub behaviors: Vec<Behavior>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Behavior {
    pub name: Name,
    pub assumes: Vec<Term>,
    pub clauses: Vec<Clause>,
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub kind: ClauseKind,
    pub span: Span,
}

/// In a list of locations, `\nothing` is the empty list.
#[derive(Clone, Debug)]
pub enum ClauseKind {
    Requires(Term),
    Ensures(Term),
    Assigns {
        locations: Vec<Term>,
        from: Option<Vec<Term>>,
    },
    Frees(Vec<Term>),
    Allocates(Vec<Term>),
    Terminates(Term),
    Decreases(Term),
    Exits(Term),
    /// With no name, it speaks of all behaviors. So does `Disjoint`.
    Complete(Vec<Name>),
    Disjoint(Vec<Name>),
    Unsupported(Unsupported),
}

#[derive(Clone, Debug)]
pub struct LoopClause {
    pub kind: LoopClauseKind,
    /// Those of a `for a, b:` before it.
    pub behaviors: Vec<Name>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum LoopClauseKind {
    Invariant(Term),
    Assigns { locations: Vec<Term>, from: Option<Vec<Term>> },
    Variant(Term),
    Unsupported(Unsupported),
}

/// A global annotation.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    /// The `K` and `L` of `{K, L}`.
    pub labels: Vec<Name>,
    pub kind: DefinitionKind,
    pub body: Term,
}

#[derive(Clone, Debug)]
pub enum DefinitionKind {
    /// A `logic` function has a `result`, and a `predicate` has none. One that is declared with no body, or is
    /// `inductive`, has an `Unsupported` body.
    Function {
        parameters: Vec<Binder>,
        result: Option<Type>,
    },
    Lemma,
    Axiom,
}

#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Name,
    pub ty: Type,
}

/// A term or a predicate.
#[derive(Clone, Debug)]
pub struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TermKind {
    /// An integer or a character constant.
    Number(i128),
    /// A name, with any labels and arguments after it: `n`, `Count{L}(a, n)`, `\result`, `\valid{L}(p)`. A built-in
    /// name keeps its backslash. `\at` is not one of these.
    Apply {
        name: Name,
        labels: Vec<Name>,
        arguments: Vec<Term>,
    },
    At(Box<Term>, Name),
    Unary(UnaryOp, Box<Term>),
    AddressOf(Box<Term>),
    Dereference(Box<Term>),
    /// Between lists, `BitXor` is concatenation.
    Binary(BinaryOp, Box<Term>, Box<Term>),
    /// `a < b <= c`. The parser has checked that the relations go one way.
    Chain(Box<Term>, Vec<(Relation, Term)>),
    /// `a \in s`
    In(Box<Term>, Box<Term>),
    Connective(Connective, Box<Term>, Box<Term>),
    Conditional(Box<Term>, Box<Term>, Box<Term>),
    Index(Box<Term>, Box<Term>),
    /// `p->f` is `(*p).f`, and that `*p` has the span of `p`.
    Member(Box<Term>, Name),
    Cast(Type, Box<Term>),
    SizeOfType(Type),
    SizeOf(Box<Term>),
    Forall(Vec<Binder>, Box<Term>),
    Exists(Vec<Binder>, Box<Term>),
    Let {
        name: Name,
        value: Box<Term>,
        body: Box<Term>,
    },
    /// `a .. b`, either of which may be left out.
    Range(Option<Box<Term>>, Option<Box<Term>>),
    /// `{ a, b }`
    Set(Vec<Term>),
    /// `{ element | binders; condition }`
    Comprehension {
        element: Box<Term>,
        binders: Vec<Binder>,
        condition: Option<Box<Term>>,
    },
    /// `[| a, b |]`
    List(Vec<Term>),
    Unsupported(Unsupported),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    Implies,
    Iff,
    /// `^^`
    Xor,
}
