//! Statements.

use scopecert_base::source::Span;

use super::expr::{Expr, Variable};

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Kind {
    /// With no value, it holds any.
    Declare(Variable, Option<Expr>),
    /// Declares a pointer to a new object. `scramble` is the procedure that makes the pointers in that arbitrary.
    Allocate {
        pointer: Variable,
        record: String,
        scramble: Option<String>,
    },
    Assign(Expr, Expr),
    /// The call of a procedure, with the new local that takes its result.
    Call(Option<Variable>, Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    While {
        condition: Expr,
        invariants: Vec<Expr>,
        variant: Option<Expr>,
        body: Vec<Statement>,
    },
    Block(String, Vec<Statement>),
    /// Leaves the block of this name, or else the nearest loop.
    Break(Option<String>),
    Return(Option<Expr>),
    Check(Expr),

    // The rest are hints.
    Assert(Expr),
    Label(String),
    Let(String, Expr),
}

impl Statement {
    /// What running the statement itself evaluates, without the blocks inside it.
    pub fn code(&self) -> Vec<&Expr> {
        match &self.kind {
            Kind::Declare(_, value) | Kind::Return(value) => value.iter().collect(),
            // A local that is assigned is not evaluated.
            Kind::Assign(place, value) if place.as_name().is_some() => vec![value],
            Kind::Assign(place, value) => vec![place, value],
            Kind::Call(_, expr) | Kind::If(expr, ..) | Kind::While { condition: expr, .. } | Kind::Check(expr) => {
                vec![expr]
            }
            _ => Vec::new(),
        }
    }

    pub fn blocks_mut(&mut self) -> Vec<&mut Vec<Statement>> {
        match &mut self.kind {
            Kind::If(_, then, otherwise) => vec![then, otherwise],
            Kind::While { body, .. } | Kind::Block(_, body) => vec![body],
            _ => Vec::new(),
        }
    }

    /// Whether it or a statement inside it passes the test.
    pub fn has(&self, test: &impl Fn(&Statement) -> bool) -> bool {
        let any = |block: &[Statement]| block.iter().any(|statement| statement.has(test));
        test(self)
            || match &self.kind {
                Kind::If(_, then, otherwise) => any(then) || any(otherwise),
                Kind::While { body, .. } | Kind::Block(_, body) => any(body),
                _ => false,
            }
    }
}
