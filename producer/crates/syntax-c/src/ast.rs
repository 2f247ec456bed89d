//! The abstract syntax of a translation unit: its items and statements. The rest is in [`code`](crate::code) and
//! [`acsl`](crate::acsl).
//!
//! Names are not resolved, but for tags. What is well formed and outside the subset is kept as an `Unsupported` node,
//! so that it spoils only the function that holds it.

use scopecert_base::source::Span;

use crate::acsl::{Contract, Definition, LoopClause, Term};

use crate::code::{Declaration, Expr, Name, Unsupported};

/// One thing at the outermost level of a translation unit.
#[derive(Clone, Debug)]
pub enum Item {
    /// A contract stands only before a declaration of just one function.
    Declaration(Option<Contract>, Declaration),
    Function(Function),
    /// An `axiomatic` block gives its definitions one by one.
    Logic(Definition),
    Unsupported(Unsupported),
}

#[derive(Clone, Debug)]
pub struct Function {
    pub contract: Option<Contract>,
    /// It has just one declarator, whose type is a function.
    pub head: Declaration,
    pub body: Vec<Statement>,
    /// The closing brace.
    pub end: Span,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Empty,
    Declaration(Declaration),
    Expression(Expr),
    /// In a block, a label is an item by itself, which the labelled statement follows. Where one statement is expected,
    /// the parser makes a block of it and the labels or annotations before it.
    Block(Vec<Statement>),
    If {
        condition: Expr,
        then: Box<Statement>,
        otherwise: Option<Box<Statement>>,
    },
    Loop(Box<Loop>),
    /// If the body is no block, it is made one.
    Switch {
        subject: Expr,
        body: Vec<Statement>,
    },
    Case(Expr),
    Default,
    Label(Name),
    Goto(Name),
    Break,
    Continue,
    Return(Option<Expr>),
    /// ACSL's `assert` or `check`. `behaviors` are those of a `for a, b:` before it.
    Assert {
        behaviors: Vec<Name>,
        formula: Term,
    },
    /// `//@ ghost …`. What it declares belongs to the block around it.
    Ghost(Vec<Statement>),
    Unsupported(Unsupported),
}

/// A `while`, a `do` or a `for`.
#[derive(Clone, Debug)]
pub struct Loop {
    pub clauses: Vec<LoopClause>,
    /// The declaration or the expression that a `for` starts with.
    pub start: Option<Statement>,
    pub condition: Option<Expr>,
    /// It is false for a `do`.
    pub tests_first: bool,
    pub step: Option<Expr>,
    pub body: Statement,
    /// The keyword.
    pub keyword: Span,
}
