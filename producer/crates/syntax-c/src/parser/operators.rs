//! The operators of C (C11 6.5) and of ACSL (its manual, 2.2.1), with their precedence and associativity.

use crate::acsl::Connective;
use crate::code::{BinaryOp, Relation, UnaryOp};

/// From the loosest to the tightest. Each language uses some of them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Comma,
    Assignment,
    Conditional,
    Iff,
    Implies,
    Or,
    Xor,
    And,
    BitIff,
    BitImplies,
    BitOr,
    BitXor,
    Repeat,
    BitAnd,
    In,
    Equality,
    Order,
    Shift,
    Sum,
    Product,
    Prefix,
}

pub struct Operator<Meaning> {
    pub meaning: Meaning,
    pub precedence: Precedence,
    /// The loosest operator that its right operand may have. It is `precedence` just if it groups to the right.
    pub right: Precedence,
}

#[derive(Clone, Copy)]
pub enum Infix {
    Comma,
    Assign(Option<BinaryOp>),
    Conditional,
    Or,
    And,
    Compare(Relation),
    Binary(BinaryOp),
}

#[derive(Clone, Copy)]
pub enum LogicInfix {
    Conditional,
    Connective(Connective),
    In,
    Compare(Relation),
    Binary(BinaryOp),
    Unsupported(&'static str),
}

pub fn prefix(symbol: &str) -> Option<UnaryOp> {
    Some(match symbol {
        "+" => UnaryOp::Plus,
        "-" => UnaryOp::Minus,
        "~" => UnaryOp::Complement,
        "!" => UnaryOp::Not,
        _ => return None,
    })
}

pub fn relation(symbol: &str) -> Option<Relation> {
    Some(match symbol {
        "==" => Relation::Equal,
        "!=" => Relation::NotEqual,
        "<" => Relation::Less,
        "<=" => Relation::AtMost,
        ">" => Relation::Greater,
        ">=" => Relation::AtLeast,
        _ => return None,
    })
}

/// The arithmetic and bitwise operators, which the two languages share.
fn binary<Meaning>(symbol: &str, meaning: impl Fn(BinaryOp) -> Meaning) -> Option<Operator<Meaning>> {
    let (operator, precedence, right) = match symbol {
        "|" => (BinaryOp::BitOr, Precedence::BitOr, Precedence::BitXor),
        "^" => (BinaryOp::BitXor, Precedence::BitXor, Precedence::Repeat),
        "&" => (BinaryOp::BitAnd, Precedence::BitAnd, Precedence::In),
        "<<" => (BinaryOp::ShiftLeft, Precedence::Shift, Precedence::Sum),
        ">>" => (BinaryOp::ShiftRight, Precedence::Shift, Precedence::Sum),
        "+" => (BinaryOp::Add, Precedence::Sum, Precedence::Product),
        "-" => (BinaryOp::Subtract, Precedence::Sum, Precedence::Product),
        "*" => (BinaryOp::Multiply, Precedence::Product, Precedence::Prefix),
        "/" => (BinaryOp::Divide, Precedence::Product, Precedence::Prefix),
        "%" => (BinaryOp::Remainder, Precedence::Product, Precedence::Prefix),
        _ => return None,
    };
    Some(Operator { meaning: meaning(operator), precedence, right })
}

pub fn of_c(symbol: &str) -> Option<Operator<Infix>> {
    let (meaning, precedence, right) = match symbol {
        "," => (Infix::Comma, Precedence::Comma, Precedence::Assignment),
        "=" => (Infix::Assign(None), Precedence::Assignment, Precedence::Assignment),
        "?" => (Infix::Conditional, Precedence::Conditional, Precedence::Conditional),
        "||" => (Infix::Or, Precedence::Or, Precedence::And),
        "&&" => (Infix::And, Precedence::And, Precedence::BitOr),
        "==" | "!=" => (Infix::Compare(relation(symbol)?), Precedence::Equality, Precedence::Order),
        "<" | "<=" | ">" | ">=" => (Infix::Compare(relation(symbol)?), Precedence::Order, Precedence::Shift),
        _ => match symbol.strip_suffix('=') {
            Some(operator) => {
                let meaning = Infix::Assign(Some(binary(operator, |operator| operator)?.meaning));
                (meaning, Precedence::Assignment, Precedence::Assignment)
            }
            None => return binary(symbol, Infix::Binary),
        },
    };
    Some(Operator { meaning, precedence, right })
}

/// All comparisons have one precedence here, since `a == b < c` is a chain.
pub fn of_acsl(symbol: &str) -> Option<Operator<LogicInfix>> {
    let (meaning, precedence, right) = match symbol {
        "?" => (LogicInfix::Conditional, Precedence::Conditional, Precedence::Conditional),
        "<==>" => (LogicInfix::Connective(Connective::Iff), Precedence::Iff, Precedence::Implies),
        "==>" => (LogicInfix::Connective(Connective::Implies), Precedence::Implies, Precedence::Implies),
        "||" => (LogicInfix::Connective(Connective::Or), Precedence::Or, Precedence::Xor),
        "^^" => (LogicInfix::Connective(Connective::Xor), Precedence::Xor, Precedence::And),
        "&&" => (LogicInfix::Connective(Connective::And), Precedence::And, Precedence::BitIff),
        "<-->" => (LogicInfix::Unsupported("`<-->`"), Precedence::BitIff, Precedence::BitImplies),
        "-->" => (LogicInfix::Unsupported("`-->`"), Precedence::BitImplies, Precedence::BitImplies),
        "*^" => (LogicInfix::Unsupported("`*^`"), Precedence::Repeat, Precedence::BitAnd),
        "\\in" => (LogicInfix::In, Precedence::In, Precedence::Order),
        _ => match relation(symbol) {
            Some(relation) => (LogicInfix::Compare(relation), Precedence::Order, Precedence::Shift),
            None => return binary(symbol, LogicInfix::Binary),
        },
    };
    Some(Operator { meaning, precedence, right })
}
