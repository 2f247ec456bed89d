//! A file as it was written.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug, Default)]
pub struct File {
    pub imports: Vec<Import>,
    pub declarations: Vec<Declaration>,
    pub claims: Vec<Claim>,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Debug)]
pub struct Import {
    pub path: String,
    pub span: Span,
}

#[derive(Debug)]
pub enum Declaration {
    Constant { name: Name, value: Expr },
    Record { name: Name, fields: Vec<Binding> },
    Variables(Binding),
    Function { name: Name, parameters: Vec<Binding>, result: Type, body: Expr },
    Predicate { name: Name, parameters: Vec<Binding>, body: Expr },
}

/// `a, b: t`
#[derive(Debug)]
pub struct Binding {
    pub names: Vec<Name>,
    pub ty: Type,
}

#[derive(Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum TypeKind {
    Named(String),
    Pointer(Box<Type>),
    Array(Box<Type>, Box<Expr>),
    Set(Box<Type>),
    Map(Box<Type>, Box<Type>),
    Seq(Box<Type>),
}

#[derive(Debug)]
pub struct Claim {
    pub name: Name,
    pub parameters: Vec<Binding>,
    pub requires: Vec<Expr>,
    pub ensures: Vec<Expr>,
    pub triggers: Vec<Vec<Expr>>,
    pub body: Body,
}

#[derive(Debug)]
pub enum Body {
    Axiom,
    Lemma { induction: Option<Expr>, hints: Vec<Hint> },
    Program(Vec<Statement>),
}

#[derive(Debug)]
pub enum Hint {
    Assert { formula: Expr, induction: Option<Expr> },
    Use { lemma: Name, arguments: Vec<Expr>, span: Span },
    Let { name: Name, value: Expr },
}

#[derive(Debug)]
pub enum Statement {
    Skip,
    Assign { place: Expr, value: Expr, span: Span },
    Alloc { place: Expr, ty: Type, span: Span },
    If { condition: Expr, then: Vec<Statement>, otherwise: Vec<Statement> },
    While { condition: Expr, invariants: Vec<Expr>, variant: Variant, body: Vec<Statement> },
    Hint(Hint),
    AssertOnly(Expr),
    Label(Name),
}

#[derive(Debug)]
pub enum Variant {
    Absent,
    /// `decreases _;` claims that the loop ends, and does not say why.
    Unstated,
    Stated(Expr),
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    /// The levels in the tree, which the parser bounds so that walks may recurse.
    pub height: usize,
}

#[derive(Debug)]
pub enum ExprKind {
    Name(String),
    Number(u64),
    Bool(bool),
    Nil,
    Undefined,
    /// `{a, b}`. With no elements, it is the empty map too.
    Set(Vec<Expr>),
    Map(Vec<(Expr, Expr)>),
    Seq(Vec<Expr>),
    Unary(Unary, Box<Expr>),
    /// The span is the operator's.
    Binary(Binary, Span, Box<[Expr; 2]>),
    /// `a < b <= c`: the first operand, then each comparison with its right operand.
    Order(Box<Expr>, Vec<(Order, Expr)>),
    Conditional(Box<[Expr; 3]>),
    Quantified {
        universal: bool,
        bindings: Vec<Binding>,
        body: Box<Expr>,
    },
    Call(Name, Vec<Expr>),
    Arrow(Box<Expr>, Name),
    Dot(Box<Expr>, Name),
    Index(Box<[Expr; 2]>),
    Ascribed(Box<Expr>, Box<Type>),
    /// `after(place := value, body)`
    After(Box<[Expr; 3]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    /// `not`
    Not,
    /// `!`, which a term may hold.
    Bang,
    Negate,
    Dereference,
    AddressOf,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Iff,
    Implies,
    Or,
    And,
    OrElse,
    AndThen,
    Equal,
    NotEqual,
    In,
    NotIn,
    Subset,
    Add,
    Subtract,
    Union,
    Minus,
    Override,
    Concat,
    Multiply,
    Divide,
    Remainder,
    Inter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl ExprKind {
    /// The expressions directly inside, as they are written.
    pub fn operands(&self) -> Vec<&Expr> {
        use ExprKind::*;
        match self {
            Name(_) | Number(_) | Bool(_) | Nil | Undefined => Vec::new(),
            Set(items) | Seq(items) | Call(_, items) => items.iter().collect(),
            Map(entries) => entries.iter().flat_map(|(key, value)| [key, value]).collect(),
            Unary(_, only) | Arrow(only, _) | Dot(only, _) | Ascribed(only, _) | Quantified { body: only, .. } => {
                vec![only]
            }
            Binary(_, _, pair) | Index(pair) => pair.iter().collect(),
            Order(first, rest) => [&**first].into_iter().chain(rest.iter().map(|(_, operand)| operand)).collect(),
            Conditional(triple) | After(triple) => triple.iter().collect(),
        }
    }
}
