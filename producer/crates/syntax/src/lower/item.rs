//! Lowers items. A declaration whose name could not be read is left out, but a claim is kept for its clauses and body.

use std::collections::BTreeSet;

use super::nodes::{Lowering, child, children, first_token, has_token, imported_path, tokens};
use crate::ast::{Binding, Body, Claim, Declaration, Import, Name, Renaming, Type, TypeKind};
use crate::tree::{SyntaxKind, SyntaxNode};

impl Lowering {
    pub fn item(&mut self, node: &SyntaxNode) {
        match node.kind() {
            SyntaxKind::Import => {
                if let Some(quoted) = imported_path(node) {
                    let path = quoted.text().trim_matches('"').to_owned();
                    let renamings = children(node, SyntaxKind::Renaming).map(|item| self.renaming(&item)).collect();
                    self.output.imports.push(Import { path, span: self.span(quoted.text_range()), renamings });
                }
            }
            SyntaxKind::Variables => {
                let bindings = self.bindings(node);
                self.output.declarations.extend(bindings.into_iter().map(Declaration::Variables));
            }
            SyntaxKind::Lemma | SyntaxKind::Axiom | SyntaxKind::Program | SyntaxKind::Procedure => {
                let claim = self.claim(node);
                self.output.claims.push(claim);
            }
            _ => {
                let declaration = self.named_declaration(node);
                self.output.declarations.extend(declaration);
            }
        }
    }

    fn renaming(&self, node: &SyntaxNode) -> Renaming {
        let mut names: Vec<Name> = self.names(node).collect();
        let new = names.pop().expect("a renaming ends with a name");
        let star = || Name { text: "*".to_owned(), span: self.span(first_token(node).text_range()) };
        let old = names.pop().unwrap_or_else(star);
        Renaming { record: names.pop(), old, new }
    }

    fn named_declaration(&mut self, node: &SyntaxNode) -> Option<Declaration> {
        let name = self.name(node)?;
        Some(match node.kind() {
            SyntaxKind::Constant => Declaration::Constant { name, value: self.expression_in(node) },
            SyntaxKind::Record => Declaration::Record { name, fields: self.bindings_up_to("}", node) },
            SyntaxKind::Function => {
                let parameters = self.bindings_up_to("=", node);
                Declaration::Function { name, parameters, result: self.type_in(node), body: self.expression_in(node) }
            }
            SyntaxKind::Predicate => {
                let parameters = self.bindings_up_to("=", node);
                Declaration::Predicate { name, parameters, body: self.expression_in(node) }
            }
            other => unreachable!("{other:?} is not a declaration with a name"),
        })
    }

    /// The bindings directly in `node`. If an error came before the token `end`, a last one stands for the unread rest.
    fn bindings_up_to(&mut self, end: &str, node: &SyntaxNode) -> Vec<Binding> {
        let mut bindings = self.bindings(node);
        if let Some(error) = child(node, SyntaxKind::Error)
            && !has_token(node, end)
        {
            let mut seen: BTreeSet<String> =
                bindings.iter().flat_map(|binding| &binding.names).map(|name| name.text.clone()).collect();
            let mut names = Vec::new();
            for token in tokens(&error) {
                if token.kind() == SyntaxKind::Word && seen.insert(token.text().to_owned()) {
                    names.push(Name { text: token.text().to_owned(), span: self.span(token.text_range()) });
                }
            }
            bindings.push(Binding { names, ty: Type { kind: TypeKind::Error, span: self.span(error.text_range()) } });
        }
        bindings
    }

    fn claim(&mut self, node: &SyntaxNode) -> Claim {
        let keyword = self.span(first_token(node).text_range());
        let name = self.name(node).unwrap_or(Name { text: String::new(), span: keyword });
        let mut parameters = Vec::new();
        if node.kind() != SyntaxKind::Program {
            parameters = self.bindings_up_to(")", node);
        }
        let mut requires = Vec::new();
        let mut ensures = Vec::new();
        let mut triggers = Vec::new();
        let mut induction = None;
        let mut hints = Vec::new();
        let mut statements = Vec::new();
        for part in node.children() {
            match part.kind() {
                SyntaxKind::Given => parameters.extend(self.bindings_up_to(";", &part)),
                SyntaxKind::Requires => requires.push(self.expression_in(&part)),
                SyntaxKind::Ensures => ensures.push(self.expression_in(&part)),
                SyntaxKind::Trigger => triggers.push(self.items(&part)),
                SyntaxKind::Induction if induction.is_none() => induction = Some(self.expression_in(&part)),
                SyntaxKind::Block => statements = self.block(&part),
                _ => hints.extend(self.hint(&part)),
            }
        }
        let body = match node.kind() {
            SyntaxKind::Axiom => Body::Axiom,
            SyntaxKind::Lemma => Body::Lemma { induction, hints },
            SyntaxKind::Procedure => Body::Procedure(Box::new(self.procedure(node, statements))),
            _ => Body::Program(statements),
        };
        Claim { name, parameters, requires, ensures, triggers, body }
    }
}
