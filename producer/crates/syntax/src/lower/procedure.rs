//! Lowers what only procedures have: their clauses, locals, calls, `return`, `for` and named blocks.

use super::nodes::{Lowering, child, children, has_token};
use crate::ast::{ExprKind, For, Local, Procedure, Statement, StatementKind};
use crate::tree::{SyntaxKind, SyntaxNode};

impl Lowering {
    /// The procedure `node`, whose block has these `statements`.
    pub fn procedure(&mut self, node: &SyntaxNode, statements: Vec<Statement>) -> Procedure {
        let may_have_result = has_token(node, ":") || child(node, SyntaxKind::Error).is_some();
        let mut modifies = Vec::new();
        let mut modifies_everything = false;
        for clause in children(node, SyntaxKind::Modifies) {
            if has_token(&clause, "*") {
                modifies_everything = true;
                modifies.extend(self.expressions(&clause));
            } else {
                modifies.extend(self.items(&clause));
            }
        }
        Procedure {
            result: may_have_result.then(|| self.type_in(node)),
            modifies,
            modifies_everything,
            frees: children(node, SyntaxKind::Frees).flat_map(|clause| self.items(&clause)).collect(),
            variant: self.variant(node),
            body: if has_token(node, "extern") { None } else { Some(statements) },
            end: self.span(node.last_token().map_or(node.text_range(), |last| last.text_range())),
        }
    }

    /// A `var` or a `ghost var`, unless its name could not be read.
    pub fn local(&mut self, node: &SyntaxNode) -> Option<StatementKind> {
        if !has_token(node, ":=") && child(node, SyntaxKind::Error).is_none() {
            return Some(StatementKind::Declare { name: self.name(node)?, ty: self.type_in(node) });
        }
        Some(StatementKind::Local(Local {
            is_ghost: has_token(node, "ghost"),
            name: self.name(node)?,
            ty: has_token(node, ":").then(|| self.type_in(node)),
            value: self.expression_in(node),
        }))
    }

    /// A `block`, unless its name could not be read.
    pub fn named_block(&mut self, node: &SyntaxNode) -> Option<StatementKind> {
        Some(StatementKind::Block { name: self.name(node)?, body: self.blocks(node).pop().unwrap_or_default() })
    }

    pub fn call_statement(&mut self, node: &SyntaxNode) -> StatementKind {
        let ExprKind::Call(name, arguments) = self.expression_in(node).kind else {
            unreachable!("the parser puts a call in this kind of node")
        };
        StatementKind::Call(name, arguments)
    }

    /// Whatever follows the keyword is the value, even if it could not be read.
    pub fn return_statement(&mut self, node: &SyntaxNode) -> StatementKind {
        StatementKind::Return(node.first_child().map(|_| self.expression_in(node)))
    }

    /// A `for` loop, unless the name of its counter could not be read.
    pub fn for_statement(&mut self, node: &SyntaxNode) -> Option<StatementKind> {
        let counter = self.name(node)?;
        let mut bounds = self.expressions(node).into_iter();
        let low = bounds.next().unwrap_or_else(|| self.missing_expression(node));
        let high = bounds.next().unwrap_or_else(|| self.missing_expression(node));
        let written = node.children().filter(|part| part.kind().is_expression()).map(|bound| bound.text_range());
        let range = written.reduce(|low, high| low.cover(high)).map_or(low.span, |range| self.span(range));
        let invariants = self.invariants(node);
        let body = self.blocks(node).pop().unwrap_or_default();
        Some(StatementKind::For(For { counter, low, high, range, invariants, body }))
    }
}
