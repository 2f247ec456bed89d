//! Lowers statements and hints. Each statement of the tree gives one of the `ast`, even if it is broken.

use super::nodes::{Lowering, child, children, has_token};
use crate::ast::{Expr, Hint, Statement, StatementKind, Variant};
use crate::tree::{SyntaxKind, SyntaxNode};

impl Lowering {
    pub fn block(&mut self, block: &SyntaxNode) -> Vec<Statement> {
        block.children().map(|statement| self.statement(&statement)).collect()
    }

    /// The blocks directly in `node`. An `else if` is a block of one statement.
    pub fn blocks(&mut self, node: &SyntaxNode) -> Vec<Vec<Statement>> {
        let mut blocks = Vec::new();
        for child in node.children() {
            match child.kind() {
                SyntaxKind::Block => blocks.push(self.block(&child)),
                SyntaxKind::If | SyntaxKind::BrokenStatement => blocks.push(vec![self.statement(&child)]),
                _ => {}
            }
        }
        blocks
    }

    fn statement(&mut self, node: &SyntaxNode) -> Statement {
        let kind = match node.kind() {
            SyntaxKind::Skip => Some(StatementKind::Skip),
            SyntaxKind::Assign => {
                let [place, value] = *self.operands(node);
                Some(StatementKind::Assign { place, value })
            }
            SyntaxKind::Alloc => {
                let place = self.expression_in(node);
                Some(StatementKind::Alloc { place, ty: self.type_in(node) })
            }
            SyntaxKind::If => Some(self.if_statement(node)),
            SyntaxKind::While => Some(self.while_statement(node)),
            SyntaxKind::AssertOnly => Some(StatementKind::AssertOnly(self.expression_in(node))),
            SyntaxKind::Label => self.name(node).map(StatementKind::Label),
            SyntaxKind::Local => self.local(node),
            SyntaxKind::CallStatement => Some(self.call_statement(node)),
            SyntaxKind::Return => Some(self.return_statement(node)),
            SyntaxKind::Break => Some(self.name(node).map_or(StatementKind::Break, StatementKind::Leave)),
            SyntaxKind::NamedBlock => self.named_block(node),
            SyntaxKind::Check => Some(StatementKind::Check(self.expression_in(node))),
            SyntaxKind::Continue => Some(StatementKind::Continue),
            SyntaxKind::For => self.for_statement(node),
            _ => self.hint(node).map(StatementKind::Hint),
        };
        let kind = kind.unwrap_or_else(|| StatementKind::Error { blocks: self.blocks(node) });
        Statement { kind, span: self.span_before_semicolon(node) }
    }

    fn if_statement(&mut self, node: &SyntaxNode) -> StatementKind {
        let condition = self.expression_in(node);
        let mut blocks = self.blocks(node).into_iter();
        let then = blocks.next().unwrap_or_default();
        let otherwise = blocks.next().unwrap_or_default();
        StatementKind::If { condition, then, otherwise }
    }

    fn while_statement(&mut self, node: &SyntaxNode) -> StatementKind {
        let condition = self.expression_in(node);
        let invariants = self.invariants(node);
        let variant = self.variant(node);
        let body = self.blocks(node).pop().unwrap_or_default();
        StatementKind::While { condition, invariants, variant, body }
    }

    pub fn invariants(&mut self, node: &SyntaxNode) -> Vec<Expr> {
        children(node, SyntaxKind::Invariant).map(|clause| self.expression_in(&clause)).collect()
    }

    /// The `decreases` of a loop or a procedure.
    pub fn variant(&mut self, node: &SyntaxNode) -> Variant {
        match child(node, SyntaxKind::Decreases) {
            None => Variant::Absent,
            Some(clause) if has_token(&clause, "_") => Variant::Unstated,
            Some(clause) => Variant::Stated(self.items(&clause)),
        }
    }

    /// The hint that `node` is, unless it is none, or too little of it could be read.
    pub fn hint(&mut self, node: &SyntaxNode) -> Option<Hint> {
        Some(match node.kind() {
            SyntaxKind::Assert => {
                let mut expressions = self.expressions(node).into_iter();
                let formula = expressions.next().unwrap_or_else(|| self.missing_expression(node));
                Hint::Assert { formula, induction: expressions.next() }
            }
            SyntaxKind::Use => {
                let lemma = self.name(node)?;
                Hint::Use { lemma, arguments: self.expressions(node), span: self.span_before_semicolon(node) }
            }
            SyntaxKind::Let => Hint::Let { name: self.name(node)?, value: self.expression_in(node) },
            _ => return None,
        })
    }
}
