//! The table of operators: what each token means, and how tightly it binds. The parser and lowering both read it.

use crate::ast::{Binary, Order, Unary};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Iff,
    Implies,
    Or,
    And,
    Conditional,
    OrElse,
    AndThen,
    Comparison,
    Sum,
    Product,
    Prefix,
}

/// An operator that stands after its first operand.
#[derive(Clone, Copy)]
pub enum Infix {
    Binary(Binary),
    /// A comparison that can be a link of a chain, as in `a < b <= c`.
    Order(Order),
    /// The `?` of `c ? a : b`.
    Conditional,
}

impl Infix {
    pub fn from_token(text: &str) -> Option<Infix> {
        Some(match text {
            "<==>" => Infix::Binary(Binary::Iff),
            "==>" => Infix::Binary(Binary::Implies),
            "or" => Infix::Binary(Binary::Or),
            "and" => Infix::Binary(Binary::And),
            "?" => Infix::Conditional,
            "||" => Infix::Binary(Binary::OrElse),
            "&&" => Infix::Binary(Binary::AndThen),
            "==" => Infix::Binary(Binary::Equal),
            "!=" => Infix::Binary(Binary::NotEqual),
            "in" => Infix::Binary(Binary::In),
            "!in" => Infix::Binary(Binary::NotIn),
            "subset" => Infix::Binary(Binary::Subset),
            "<" => Infix::Order(Order::Less),
            "<=" => Infix::Order(Order::AtMost),
            ">" => Infix::Order(Order::Greater),
            ">=" => Infix::Order(Order::AtLeast),
            "+" => Infix::Binary(Binary::Add),
            "-" => Infix::Binary(Binary::Subtract),
            "union" => Infix::Binary(Binary::Union),
            "\\" => Infix::Binary(Binary::Minus),
            "++" => Infix::Binary(Binary::Override),
            "^" => Infix::Binary(Binary::Concat),
            "*" => Infix::Binary(Binary::Multiply),
            "/" => Infix::Binary(Binary::Divide),
            "%" => Infix::Binary(Binary::Remainder),
            "inter" => Infix::Binary(Binary::Inter),
            _ => return None,
        })
    }

    pub fn precedence(self) -> Precedence {
        use Binary::*;
        match self {
            Infix::Binary(Iff) => Precedence::Iff,
            Infix::Binary(Implies) => Precedence::Implies,
            Infix::Binary(Or) => Precedence::Or,
            Infix::Binary(And) => Precedence::And,
            Infix::Conditional => Precedence::Conditional,
            Infix::Binary(OrElse) => Precedence::OrElse,
            Infix::Binary(AndThen) => Precedence::AndThen,
            Infix::Binary(Equal | NotEqual | In | NotIn | Subset) | Infix::Order(_) => Precedence::Comparison,
            Infix::Binary(Add | Subtract | Union | Minus | Override | Concat) => Precedence::Sum,
            Infix::Binary(Multiply | Divide | Remainder | Inter) => Precedence::Product,
        }
    }

    /// The loosest operator that the last operand may hold without brackets.
    ///
    /// `==>` and `? :` group to the right, so for them it is their own precedence. For the others it is the next.
    pub fn right_precedence(self) -> Precedence {
        match self.precedence() {
            Precedence::Iff | Precedence::Implies => Precedence::Implies,
            Precedence::Or => Precedence::And,
            Precedence::And | Precedence::Conditional => Precedence::Conditional,
            Precedence::OrElse => Precedence::AndThen,
            Precedence::AndThen => Precedence::Comparison,
            Precedence::Comparison => Precedence::Sum,
            Precedence::Sum => Precedence::Product,
            Precedence::Product | Precedence::Prefix => Precedence::Prefix,
        }
    }
}

/// The operator that a token is when it stands before an operand.
pub fn prefix(text: &str) -> Option<Unary> {
    Some(match text {
        "not" => Unary::Not,
        "!" => Unary::Bang,
        "-" => Unary::Negate,
        "*" => Unary::Dereference,
        "&" => Unary::AddressOf,
        _ => return None,
    })
}

/// The loosest operator that the operand of `operator` may hold without brackets.
pub fn operand_precedence(operator: Unary) -> Precedence {
    if operator == Unary::Not { Precedence::Conditional } else { Precedence::Prefix }
}
