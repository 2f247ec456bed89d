//! Expressions. A constructor folds only literals, so it never drops an operand that could fault.

use std::rc::Rc;

use scopecert_base::source::Span;

use super::bounds::{Bounds, LARGEST_BOUND};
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

    fn infix(self, symbol: &'static str, other: Expr, fold: fn(i128, i128) -> Option<i128>, bounds: Bounds) -> Self {
        match self.as_number().zip(other.as_number()).and_then(|(left, right)| fold(left, right)) {
            Some(value) if (-LARGEST_BOUND..=LARGEST_BOUND).contains(&value) => Expr::number(value),
            _ => Expr::new(Op::Infix(symbol), [self, other]).within(bounds),
        }
    }

    pub fn plus(self, other: Expr) -> Self {
        if other.as_number() == Some(0) {
            return self;
        }
        if self.as_number() == Some(0) {
            return other;
        }
        // `0 .. n - 1` has `n - 1 + 1` elements.
        if self.op == Op::Infix("-") && other.as_number().is_some() && self.operands[1] == other {
            return self.operands[0].clone();
        }
        let bounds = self.bounds.sum(other.bounds);
        self.infix("+", other, i128::checked_add, bounds)
    }

    pub fn minus(self, other: Expr) -> Self {
        if other.as_number() == Some(0) {
            return self;
        }
        let bounds = self.bounds.sum(other.bounds.negated());
        self.infix("-", other, i128::checked_sub, bounds)
    }

    pub fn times(self, other: Expr) -> Self {
        if other.as_number() == Some(1) {
            return self;
        }
        let bounds = self.bounds.product(other.bounds);
        self.infix("*", other, i128::checked_mul, bounds)
    }

    /// The quotient, rounded towards zero.
    pub fn over(self, divisor: Expr) -> Self {
        if divisor.as_number() == Some(1) {
            return self;
        }
        // `n * sizeof(int)` bytes are `n` objects.
        if self.op == Op::Infix("*") && divisor.as_number().is_some_and(|value| value != 0) {
            if let Some(position) = self.operands.iter().position(|factor| *factor == divisor) {
                return self.operands[1 - position].clone();
            }
        }
        let bounds = self.bounds.quotient(divisor.bounds);
        self.infix("/", divisor, i128::checked_div, bounds)
    }

    pub fn remainder(self, divisor: Expr) -> Self {
        let bounds = self.bounds.remainder(divisor.bounds);
        self.infix("%", divisor, i128::checked_rem, bounds)
    }

    pub fn negated(self) -> Self {
        let bounds = self.bounds.negated();
        self.as_number().map_or_else(|| Expr::new(Op::Negate, [self]).within(bounds), |value| Expr::number(-value))
    }

    /// `symbol` is a comparison, `in` or `subset`.
    pub fn is(self, symbol: &'static str, other: Expr) -> Self {
        let Some((left, right)) = self.as_number().zip(other.as_number()) else {
            return Expr::new(Op::Relation(symbol), [self, other]);
        };
        Expr::truth(match symbol {
            "==" => left == right,
            "!=" => left != right,
            "<" => left < right,
            "<=" => left <= right,
            ">" => left > right,
            _ => left >= right,
        })
    }

    pub fn is_nil(self) -> Self {
        self.is("==", Expr::name("nil"))
    }

    pub fn is_not_nil(self) -> Self {
        self.is("!=", Expr::name("nil"))
    }

    /// `!= 0`, which undoes [`Expr::indicator`].
    pub fn is_not_zero(self) -> Self {
        match &self.operands[..] {
            [test, one, zero] if self.op == Op::If && one.op == Op::Number(1) && zero.op == Op::Number(0) => {
                Expr { origin: self.origin.or(test.origin), ..test.clone() }
            }
            _ => self.is("!=", Expr::number(0)),
        }
    }

    /// 1 if it is true, and 0 if it is false.
    pub fn indicator(self) -> Self {
        self.select(Expr::number(1), Expr::number(0))
    }

    pub fn select(self, then: Expr, otherwise: Expr) -> Self {
        let bounds = then.bounds.join(otherwise.bounds);
        match self.op {
            Op::Bool(true) => then,
            Op::Bool(false) => otherwise,
            _ => Expr::new(Op::If, [self, then, otherwise]).within(bounds),
        }
    }

    pub fn inverted(self) -> Self {
        match self.op {
            Op::Bool(value) => Expr::truth(!value),
            Op::Relation("!=") => Expr::new(Op::Relation("=="), self.operands.iter().cloned()),
            _ => Expr::new(Op::Not, [self]),
        }
    }

    pub fn and(self, other: Expr) -> Self {
        match (&self.op, &other.op) {
            (Op::Bool(true), _) => other,
            (Op::Bool(false), _) | (_, Op::Bool(true)) => self,
            _ => Expr::new(Op::And, [self, other]),
        }
    }

    pub fn or(self, other: Expr) -> Self {
        match (&self.op, &other.op) {
            (Op::Bool(false), _) => other,
            (Op::Bool(true), _) | (_, Op::Bool(false)) => self,
            _ => Expr::new(Op::Or, [self, other]),
        }
    }

    pub fn implies(self, other: Expr) -> Self {
        if self.op == Op::Bool(true) { other } else { Expr::new(Op::Implies, [self, other]) }
    }

    pub fn all(formulas: impl IntoIterator<Item = Expr>) -> Self {
        formulas.into_iter().fold(Expr::truth(true), Expr::and)
    }

    pub fn any(formulas: impl IntoIterator<Item = Expr>) -> Self {
        formulas.into_iter().fold(Expr::truth(false), Expr::or)
    }

    pub fn quantified(self, quantifier: &'static str, variables: Vec<Variable>) -> Self {
        if variables.is_empty() { self } else { Expr::new(Op::Quantifier(quantifier, variables), [self]) }
    }

    pub fn shifted(self, offset: Expr) -> Self {
        if offset.as_number() == Some(0) { self } else { Expr::new(Op::Shift, [self, offset]) }
    }

    /// `self - other` for two pointers.
    pub fn distance_from(self, other: Expr) -> Self {
        Expr::new(Op::Infix("-"), [self, other])
    }

    pub fn dereferenced(self) -> Self {
        if self.op == Op::AddressOf { self.operands[0].clone() } else { Expr::new(Op::Dereference, [self]) }
    }

    pub fn address(self) -> Self {
        if self.op == Op::Dereference { self.operands[0].clone() } else { Expr::new(Op::AddressOf, [self]) }
    }

    pub fn field(self, name: &str) -> Self {
        Expr::new(Op::Field(name.to_owned()), [self])
    }

    pub fn element(self, index: Expr) -> Self {
        Expr::new(Op::Index, [self, index])
    }
}
