//! The operators on expressions. They fold only literals, so they never drop an operand that could fault.

use super::bounds::{Bounds, LARGEST_BOUND};
use super::expr::{Expr, Op, Variable};

impl Expr {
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
        if self.op == Op::Infix("*")
            && divisor.as_number().is_some_and(|value| value != 0)
            && let Some(position) = self.operands.iter().position(|factor| *factor == divisor)
        {
            return self.operands[1 - position].clone();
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

    pub fn equals_nil(self) -> Self {
        self.is("==", Expr::name("nil"))
    }

    pub fn differs_from_nil(self) -> Self {
        self.is("!=", Expr::name("nil"))
    }

    /// `!= 0`, which undoes [`Expr::indicator`].
    pub fn differs_from_zero(self) -> Self {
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
