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

    /// Its code and its hints.
    pub fn expressions(&self) -> Vec<&Expr> {
        match &self.kind {
            Kind::While { condition, invariants, variant, .. } => {
                invariants.iter().chain(variant).chain([condition]).collect()
            }
            Kind::Assert(expr) | Kind::Let(_, expr) => vec![expr],
            _ => self.code(),
        }
    }

    /// The statements of a block and of every block inside it.
    pub fn nested(block: &[Statement]) -> impl Iterator<Item = &Statement> {
        let mut pending = Vec::from_iter(block);
        std::iter::from_fn(move || {
            let statement = pending.pop()?;
            match &statement.kind {
                Kind::If(_, then, otherwise) => pending.extend(then.iter().chain(otherwise)),
                Kind::While { body, .. } | Kind::Block(_, body) => pending.extend(body),
                _ => {}
            }
            Some(statement)
        })
    }

    /// Whether it or a statement inside it passes the test.
    pub fn has(&self, test: &impl Fn(&Statement) -> bool) -> bool {
        Statement::nested(std::slice::from_ref(self)).any(test)
    }
}
