//! The abstract syntax of a file: what was written, without layout, comments or brackets.
//!
//! A file with syntax errors has one too. What could not be read is an `Error` variant, or is left out and noted in
//! [`Lost`]. The parser has reported each such place, so a later check should pass over it in silence.
//!
//! Expressions, types and statements nest at most `limits::DEPTH` levels, so a walk over them may recurse.

use std::collections::BTreeSet;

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
    pub lost: Lost,
}

/// What the text that could not be read might have declared. It is empty for a file without syntax errors.
#[derive(Debug, Default)]
pub struct Lost {
    /// The words that might have been declared, such as `Twice` in `funtion Twice(k: int): int = 2 * k;`.
    pub names: BTreeSet<String>,
    /// Whether names might have been declared that are not in the text: an import is broken, a name is missing, or
    /// parsing stopped early.
    pub any_name: bool,
}

#[derive(Debug)]
pub struct Import {
    /// Without its quotes.
    pub path: String,
    pub span: Span,
    /// What follows its `with`, if it has one.
    pub renamings: Vec<Renaming>,
}

/// `old = new`, `record.old = new` or `* = new*`
#[derive(Debug)]
pub struct Renaming {
    pub record: Option<Name>,
    pub old: Name,
    pub new: Name,
}

impl Renaming {
    /// Whether it is `* = new*`, which puts `new` before each name that no other item renames.
    pub fn is_prefix(&self) -> bool {
        self.old.text == "*"
    }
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
///
/// A list of parameters or fields that could not be read to its end closes with a binding whose type is
/// [`TypeKind::Error`]. Its names are the words of the unread text, which may be more or fewer than were meant.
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
    /// A type that could not be read.
    Error,
}

/// A lemma, an axiom, a program or a procedure.
#[derive(Debug)]
pub struct Claim {
    /// Its text is empty if the name could not be read.
    pub name: Name,
    /// For a program, the constants of its `given` clauses.
    pub parameters: Vec<Binding>,
    pub requires: Vec<Expr>,
    pub ensures: Vec<Expr>,
    /// The patterns of each `trigger` clause.
    pub triggers: Vec<Vec<Expr>>,
    pub body: Body,
}

#[derive(Debug)]
pub enum Body {
    Axiom,
    Lemma { induction: Option<Expr>, hints: Vec<Hint> },
    Program(Vec<Statement>),
    Procedure(Box<Procedure>),
}

/// What a procedure has beyond the parts of every claim.
#[derive(Debug)]
pub struct Procedure {
    /// It is [`TypeKind::Error`] too if text that could not be read may have stated one.
    pub result: Option<Type>,
    /// The items of its `modifies` clauses, but for `*`.
    pub modifies: Vec<Expr>,
    pub modifies_everything: bool,
    pub frees: Vec<Expr>,
    pub variant: Variant,
    /// An `extern` procedure has none.
    pub body: Option<Vec<Statement>>,
    /// Its last token: the `}` of the body.
    pub end: Span,
}

/// A step of a proof, in a lemma or among the statements of a program or a procedure.
#[derive(Debug)]
pub enum Hint {
    Assert { formula: Expr, induction: Option<Expr> },
    Use { lemma: Name, arguments: Vec<Expr>, span: Span },
    Let { name: Name, value: Expr },
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    /// It leaves out the `;`.
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Skip,
    /// In a procedure the value may be a call, of a procedure or of `alloc`. So may that of a `Local` or a `Return`.
    Assign {
        place: Expr,
        value: Expr,
    },
    /// Only a program has it.
    Alloc {
        place: Expr,
        ty: Type,
    },
    If {
        condition: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    While {
        condition: Expr,
        invariants: Vec<Expr>,
        variant: Variant,
        body: Vec<Statement>,
    },
    Hint(Hint),
    AssertOnly(Expr),
    Label(Name),
    /// A statement that could not be read, and the blocks that seem to belong to it, as the body does to `whlie (c)`.
    Error {
        blocks: Vec<Vec<Statement>>,
    },

    // The rest stand only in procedures.
    Local(Local),
    /// `var name: ty;`
    Declare {
        name: Name,
        ty: Type,
    },
    /// `check(e);` is read as one too, since a procedure may have that name.
    Call(Name, Vec<Expr>),
    Return(Option<Expr>),
    Break,
    Continue,
    For(For),
    /// `block name { ... }`
    Block {
        name: Name,
        body: Vec<Statement>,
    },
    /// `break name;`
    Leave(Name),
    Check(Expr),
}

/// `var name: ty := value;`
#[derive(Debug)]
pub struct Local {
    pub is_ghost: bool,
    pub name: Name,
    pub ty: Option<Type>,
    pub value: Expr,
}

/// `for counter in low..high invariant A; { ... }`
#[derive(Debug)]
pub struct For {
    pub counter: Name,
    pub low: Expr,
    pub high: Expr,
    /// The span of `low..high`, with any parentheses around the bounds.
    pub range: Span,
    pub invariants: Vec<Expr>,
    pub body: Vec<Statement>,
}

/// What the `decreases` clause of a loop or a procedure says.
#[derive(Debug)]
pub enum Variant {
    Absent,
    /// `decreases _;` claims that it ends, and does not say why.
    Unstated,
    /// It has at least one item, and in a program exactly one.
    Stated(Vec<Expr>),
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    /// It leaves out any parentheses around the whole expression.
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Name(String),
    Number(i128),
    Bool(bool),
    Nil,
    Undefined,
    /// `{a, b}`. With no elements, it is the empty map too.
    Set(Vec<Expr>),
    Map(Vec<(Expr, Expr)>),
    Seq(Vec<Expr>),
    /// `{ place | bindings :: condition }`, with the place and the condition.
    Comprehension(Vec<Binding>, Box<[Expr; 2]>),
    Unary(Unary, Box<Expr>),
    /// The span is the operator's.
    Binary(Binary, Span, Box<[Expr; 2]>),
    /// `a < b <= c`: the first operand, then each comparison with its right operand.
    Order(Box<Expr>, Vec<(Order, Expr)>),
    /// `c ? a : b`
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
    /// `pointer[low..high]`
    Slice(Box<[Expr; 3]>),
    /// The first argument of `alloc`, where it can only be a type. In `alloc(Node)` it is a `Name`.
    Type(Box<Type>),
    Ascribed(Box<Expr>, Box<Type>),
    /// `after(place := value, body)`
    After(Box<[Expr; 3]>),
    /// An expression that could not be read. It is never an operand of another.
    Error,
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
    /// `||`
    OrElse,
    /// `&&`
    AndThen,
    Equal,
    NotEqual,
    In,
    NotIn,
    Subset,
    Add,
    Subtract,
    Union,
    /// `\`, the difference of sets.
    Minus,
    /// `++`, on maps.
    Override,
    /// `^`, on sequences.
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
            Name(_) | Number(_) | Bool(_) | Nil | Undefined | Type(_) | Error => Vec::new(),
            Set(items) | Seq(items) | Call(_, items) => items.iter().collect(),
            Map(entries) => entries.iter().flat_map(|(key, value)| [key, value]).collect(),
            Unary(_, only) | Arrow(only, _) | Dot(only, _) | Ascribed(only, _) | Quantified { body: only, .. } => {
                vec![only]
            }
            Binary(_, _, pair) | Index(pair) | Comprehension(_, pair) => pair.iter().collect(),
            Order(first, rest) => std::iter::once(&**first).chain(rest.iter().map(|(_, operand)| operand)).collect(),
            Conditional(triple) | Slice(triple) | After(triple) => triple.iter().collect(),
        }
    }
}
