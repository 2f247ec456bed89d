//! Lowers expressions, types and bindings. The parser leaves none of these in the tree unless it is whole.

use scopecert_base::limits;

use super::nodes::{Lowering, child, children, first_token, tokens};
use super::precedence;
use crate::ast::{Binding, Expr, ExprKind, Type, TypeKind};
use crate::operators::{self, Infix};
use crate::tree::{SyntaxKind, SyntaxNode};
use crate::words::ascii_spelling;

/// Why a part of an expression or a type is sure to be there.
const WHOLE: &str = "the parser builds only whole expressions and types";

impl Lowering {
    /// The expressions directly in `node`.
    pub fn expressions(&mut self, node: &SyntaxNode) -> Vec<Expr> {
        node.children().filter(|child| child.kind().is_expression()).map(|child| self.expression(&child)).collect()
    }

    /// The first expression directly in an item, a clause or a statement, or an error if it could not be read.
    pub fn expression_in(&mut self, node: &SyntaxNode) -> Expr {
        match node.children().find(|child| child.kind().is_expression()) {
            Some(expression) => self.expression(&expression),
            None => self.missing_expression(node),
        }
    }

    /// The expressions of a clause that has at least one, or an error if they could not be read.
    pub fn items(&mut self, clause: &SyntaxNode) -> Vec<Expr> {
        let items = self.expressions(clause);
        if items.is_empty() { vec![self.missing_expression(clause)] } else { items }
    }

    /// What stands for an expression of `node` that could not be read.
    pub fn missing_expression(&self, node: &SyntaxNode) -> Expr {
        let place = child(node, SyntaxKind::Error).unwrap_or_else(|| node.clone());
        Expr { kind: ExprKind::Error, span: self.span(place.text_range()) }
    }

    /// The `N` expressions directly in `node`, which is whole.
    pub fn operands<const N: usize>(&mut self, node: &SyntaxNode) -> Box<[Expr; N]> {
        self.expressions(node).try_into().expect(WHOLE)
    }

    fn operand(&mut self, node: &SyntaxNode) -> Box<Expr> {
        Box::new(self.expression_in(node))
    }

    fn expression(&mut self, node: &SyntaxNode) -> Expr {
        let kind = match node.kind() {
            SyntaxKind::Parenthesised => return self.expression_in(node),
            SyntaxKind::Variable => ExprKind::Name(first_token(node).text().to_owned()),
            SyntaxKind::Literal => literal(ascii_spelling(first_token(node).text())),
            SyntaxKind::Ascribed => ExprKind::Ascribed(self.operand(node), Box::new(self.type_in(node))),
            SyntaxKind::Set => ExprKind::Set(self.expressions(node)),
            SyntaxKind::Map => self.map(node),
            SyntaxKind::Comprehension => ExprKind::Comprehension(self.bindings(node), self.operands(node)),
            SyntaxKind::Seq => ExprKind::Seq(self.expressions(node)),
            SyntaxKind::Unary => {
                let operator = operators::prefix(ascii_spelling(first_token(node).text())).expect(WHOLE);
                ExprKind::Unary(operator, self.operand(node))
            }
            SyntaxKind::Binary => self.binary(node),
            SyntaxKind::Order => self.order_chain(node),
            SyntaxKind::Conditional => ExprKind::Conditional(self.operands(node)),
            SyntaxKind::Quantified => ExprKind::Quantified {
                universal: ascii_spelling(first_token(node).text()) == "forall",
                bindings: self.bindings(node),
                body: self.operand(node),
            },
            SyntaxKind::Call => ExprKind::Call(self.name(node).expect(WHOLE), self.expressions(node)),
            SyntaxKind::Arrow => ExprKind::Arrow(self.operand(node), self.name(node).expect(WHOLE)),
            SyntaxKind::Dot => ExprKind::Dot(self.operand(node), self.name(node).expect(WHOLE)),
            SyntaxKind::Index => ExprKind::Index(self.operands(node)),
            SyntaxKind::Slice => ExprKind::Slice(self.operands(node)),
            SyntaxKind::TypeArgument => ExprKind::Type(Box::new(self.type_in(node))),
            SyntaxKind::After => ExprKind::After(self.operands(node)),
            other => unreachable!("{other:?} is not an expression"),
        };
        if self.output.warnings.len() < limits::ERRORS {
            self.output.warnings.extend(precedence::warning(&kind, node));
        }
        Expr { kind, span: self.span(node.text_range()) }
    }

    /// The expressions of a map are its keys and values by turns.
    fn map(&mut self, node: &SyntaxNode) -> ExprKind {
        let mut parts = self.expressions(node).into_iter();
        let mut entries = Vec::new();
        while let Some(key) = parts.next() {
            entries.push((key, parts.next().expect(WHOLE)));
        }
        ExprKind::Map(entries)
    }

    fn binary(&mut self, node: &SyntaxNode) -> ExprKind {
        let token = first_token(node);
        let Some(Infix::Binary(operator)) = Infix::from_token(ascii_spelling(token.text())) else {
            unreachable!("{WHOLE}")
        };
        ExprKind::Binary(operator, self.span(token.text_range()), self.operands(node))
    }

    fn order_chain(&mut self, node: &SyntaxNode) -> ExprKind {
        let mut operands = self.expressions(node).into_iter();
        let first = operands.next().expect(WHOLE);
        let orders = tokens(node).map(|token| match Infix::from_token(ascii_spelling(token.text())) {
            Some(Infix::Order(order)) => order,
            _ => unreachable!("{WHOLE}"),
        });
        ExprKind::Order(Box::new(first), orders.zip(operands).collect())
    }

    /// The bindings directly in `node`.
    pub fn bindings(&mut self, node: &SyntaxNode) -> Vec<Binding> {
        let mut bindings = Vec::new();
        for binding in children(node, SyntaxKind::Binding) {
            let names = self.names(&binding).collect();
            bindings.push(Binding { names, ty: self.type_in(&binding) });
        }
        bindings
    }

    /// The first type directly in `node`, or an error if it could not be read.
    pub fn type_in(&mut self, node: &SyntaxNode) -> Type {
        match child(node, SyntaxKind::Type) {
            Some(ty) => self.ty(&ty),
            None => Type { kind: TypeKind::Error, span: self.missing_expression(node).span },
        }
    }

    fn ty(&mut self, node: &SyntaxNode) -> Type {
        let mut arguments = children(node, SyntaxKind::Type);
        let mut argument = || Box::new(self.ty(&arguments.next().expect(WHOLE)));
        let kind = match ascii_spelling(first_token(node).text()) {
            "ptr" => TypeKind::Pointer(argument()),
            "set" => TypeKind::Set(argument()),
            "seq" => TypeKind::Seq(argument()),
            "map" => TypeKind::Map(argument(), argument()),
            "array" => TypeKind::Array(argument(), self.operand(node)),
            name => TypeKind::Named(name.to_owned()),
        };
        Type { kind, span: self.span(node.text_range()) }
    }
}

fn literal(text: &str) -> ExprKind {
    match text {
        "true" => ExprKind::Bool(true),
        "false" => ExprKind::Bool(false),
        "nil" => ExprKind::Nil,
        "undefined" => ExprKind::Undefined,
        "∅" => ExprKind::Set(Vec::new()),
        digits => ExprKind::Number(digits.parse().expect("the parser refuses a number that does not fit")),
    }
}
