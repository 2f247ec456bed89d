//! Expressions.

use std::rc::Rc;

use scopecert_base::source::Span;

use super::bounds::Bounds;
use crate::translation::Fault;

/// Two are equal if they print alike.
#[derive(Clone, Debug)]
pub struct Expr {
    pub op: Op,
    pub operands: Rc<[Expr]>,
    /// Of an integer, wherever it has a value.
    pub bounds: Bounds,
    /// How many nodes it prints as.
    pub size: usize,
    pub origin: Option<Span>,
    /// What it means if this, as a check or a clause, fails.
    pub fault: Option<Fault>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Op {
    Number(i128),
    Bool(bool),
    Name(String),
    /// A constant that needs its type: `(nil : ptr<i32>)`.
    Typed {
        constant: &'static str,
        ty: String,
    },
    Not,
    And,
    Or,
    Implies,
    Iff,
    Negate,
    /// A comparison, or `in` or `subset`.
    Relation(&'static str),
    /// Any other operator between two operands, but a pointer's `+`.
    Infix(&'static str),
    /// A pointer plus an integer.
    Shift,
    If,
    Call(String),
    Set,
    Seq,
    /// `forall` or `exists`.
    Quantifier(&'static str, Vec<Variable>),
    /// The region `{ place | variables :: condition }`.
    Comprehension(Vec<Variable>),

    /// The place that a pointer points to.
    Dereference,
    /// A field of a place.
    Field(String),
    /// An element of an array or a sequence.
    Index,
    AddressOf,

    /// The operand, whose type is `ty`, in a memory. See [`memories`](super::memories).
    At {
        memory: String,
        ty: String,
    },
    /// A memory as an argument.
    Memory(String),
}

/// A name where it is declared.
#[derive(Clone, Debug, Eq)]
pub struct Variable {
    pub name: String,
    pub ty: String,
    /// What the C calls it, which is nothing for a temporary.
    pub written: String,
    pub span: Span,
}

impl PartialEq for Variable {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.ty == other.ty
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.size == other.size && self.op == other.op && self.operands == other.operands
    }
}

impl Expr {
    pub fn new(op: Op, operands: impl IntoIterator<Item = Expr>) -> Self {
        let operands: Rc<[Expr]> = operands.into_iter().collect();
        let size = operands.iter().fold(1, |size: usize, operand| size.saturating_add(operand.size));
        Expr { op, operands, bounds: Bounds::ANY, size, origin: None, fault: None }
    }

    pub fn number(value: i128) -> Self {
        Expr::new(Op::Number(value), []).within(Bounds::exactly(value))
    }

    pub fn truth(value: bool) -> Self {
        Expr::new(Op::Bool(value), [])
    }

    pub fn name(name: impl Into<String>) -> Self {
        Expr::new(Op::Name(name.into()), [])
    }

    pub fn typed(constant: &'static str, ty: String) -> Self {
        Expr::new(Op::Typed { constant, ty }, [])
    }

    pub fn call(function: impl Into<String>, arguments: impl IntoIterator<Item = Expr>) -> Self {
        Expr::new(Op::Call(function.into()), arguments)
    }

    pub fn as_number(&self) -> Option<i128> {
        if let Op::Number(value) = self.op { Some(value) } else { None }
    }

    pub fn as_name(&self) -> Option<&str> {
        if let Op::Name(name) = &self.op { Some(name) } else { None }
    }

    /// The same, with more known of its value.
    pub fn within(self, bounds: Bounds) -> Self {
        Expr { bounds: self.bounds.meet(bounds), ..self }
    }

    /// The same, standing for the C at `span`.
    pub fn from(self, span: Span) -> Self {
        Expr { origin: Some(span), ..self }
    }

    /// The same as a check that the translation adds to the C at `span`.
    pub fn against(self, fault: Fault, span: Span) -> Self {
        Expr { fault: Some(fault), ..self.from(span) }
    }

    /// Whether it or a part of it passes the test.
    pub fn has(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.operands.iter().any(|operand| operand.has(test))
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.has(&|part| part.as_name() == Some(name))
    }
}
