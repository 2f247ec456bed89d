//! The declarations and the claims of the source.

use scopecert_base::source::Span;

use super::expr::{Expr, Variable};
use super::statement::Statement;

/// The `ty` of a `head` is its result, or is empty if it has none.
#[derive(Clone, Debug)]
pub enum Item {
    Record {
        head: Variable,
        fields: Vec<Variable>,
    },
    Global(Variable),
    /// A function, or with no result a predicate.
    Definition {
        head: Variable,
        parameters: Vec<Variable>,
        body: Expr,
    },
    Lemma {
        is_axiom: bool,
        head: Variable,
        parameters: Vec<Variable>,
        contract: Contract,
    },
    /// It is `extern` if it has no body.
    Procedure {
        head: Variable,
        parameters: Vec<Variable>,
        contract: Contract,
        body: Option<Vec<Statement>>,
        /// The closing brace.
        end: Span,
    },
    /// A built-in definition.
    Text(String),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Contract {
    pub requires: Vec<Expr>,
    pub ensures: Vec<Expr>,
    pub modifies: Vec<Expr>,
    pub frees: Vec<Expr>,
    pub decreases: Option<Expr>,
}

impl Item {
    /// Those of a procedure's `requires`, `ensures` and statements. Any other item gives none.
    pub fn expressions(&self) -> Vec<&Expr> {
        let Item::Procedure { contract, body, .. } = self else { return Vec::new() };
        let statements = Statement::nested(body.as_deref().unwrap_or_default());
        contract.requires.iter().chain(&contract.ensures).chain(statements.flat_map(Statement::expressions)).collect()
    }
}
