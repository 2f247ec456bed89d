//! What stands outside every function (C11 6.9).

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;

use super::cursor::{Parsed, Parser};
use super::keywords;
use crate::acsl::Contract;
use crate::ast::{Function, Item};
use crate::code::{Storage, TypeKind, Unsupported};
use crate::token::TokenKind;

/// A contract that has been passed over. It is read after the head of its function, whose parameters may hide types.
#[derive(Clone, Copy)]
struct PendingContract {
    position: usize,
    span: Span,
}

impl Parser<'_> {
    pub(super) fn translation_unit(&mut self) -> Parsed<Vec<Item>> {
        let mut items = Vec::new();
        while !self.at_end() {
            self.item(&mut items)?;
        }
        Ok(items)
    }

    fn item(&mut self, items: &mut Vec<Item>) -> Parsed<()> {
        if self.at_ghost() {
            items.push(Item::Unsupported(self.nested(Self::global_ghost_code)?));
        } else if self.at_kind(TokenKind::AnnotationStart) {
            self.global_annotation(items)?;
        } else if self.at_assembly() {
            items.push(Item::Unsupported(self.assembly()?));
            self.expect(";")?;
        } else if !self.eat(";") {
            items.push(self.external_declaration(None)?);
        }
        Ok(())
    }

    /// It is parsed, since the names that it declares decide how the rest is read.
    fn global_ghost_code(&mut self) -> Parsed<Unsupported> {
        self.advance();
        let start = self.expect("ghost")?;
        let mut items = Vec::new();
        while !self.at_kind(TokenKind::AnnotationEnd) {
            self.item(&mut items)?;
        }
        let what = match items.first() {
            Some(Item::Function(_)) => "a ghost function",
            Some(Item::Declaration(_, declaration)) => match declaration.declarators.first() {
                Some(first) if matches!(first.ty.kind, TypeKind::Function { .. }) => "a ghost function",
                Some(_) if declaration.storage != Storage::Typedef => "a global ghost variable",
                _ => "a global ghost type",
            },
            _ => "ghost code outside a function",
        };
        let unsupported = self.unsupported(what, start);
        self.advance();
        Ok(unsupported)
    }

    /// Any definitions, and then perhaps a contract, whose function is read too.
    fn global_annotation(&mut self, items: &mut Vec<Item>) -> Parsed<()> {
        self.advance();
        while !self.at_kind(TokenKind::AnnotationEnd) {
            if keywords::CONTRACT.contains(&self.clause_keyword()) {
                let contract = PendingContract { position: self.position, span: self.span() };
                self.skip_rest_of_annotation()?;
                if !self.at_declaration() && !self.is_identifier(0) {
                    return Err(self.stray_contract(contract, self.span()));
                }
                items.push(self.external_declaration(Some(contract))?);
                return Ok(());
            }
            self.definition(items)?;
        }
        self.advance();
        Ok(())
    }

    fn external_declaration(&mut self, pending: Option<PendingContract>) -> Parsed<Item> {
        let starts_with_tag = matches!(self.text(0), "struct" | "union" | "enum");
        let head = self.head()?;
        let Some(parameters) = head.parameters else {
            if let Some(contract) = pending {
                return Err(self.stray_contract(contract, head.declaration.span));
            }
            // A tag that is outside the subset spoils the functions that mention it, and no others.
            return Ok(match head.unsupported {
                Some(unsupported) if !starts_with_tag => Item::Unsupported(unsupported),
                _ => Item::Declaration(None, head.declaration),
            });
        };
        self.scopes.enter(parameters);
        let contract = pending.map(|pending| self.pending_contract(pending)).transpose()?;
        let item = if head.has_body {
            let (body, end) = self.block()?;
            Item::Function(Function { contract, head: head.declaration, body, end })
        } else {
            Item::Declaration(contract, head.declaration)
        };
        self.scopes.leave();
        Ok(item)
    }

    fn pending_contract(&mut self, pending: PendingContract) -> Parsed<Contract> {
        let resume = std::mem::replace(&mut self.position, pending.position);
        let contract = self.function_contract()?;
        self.position = resume;
        Ok(contract)
    }

    /// The error for a contract that `next` follows, which is no function. An error inside the contract comes first.
    fn stray_contract(&mut self, contract: PendingContract, next: Span) -> Box<Diagnostic> {
        let is_last = self.at_end() && next == self.span();
        if let Err(fault) = self.pending_contract(contract) {
            return fault;
        }
        let message = "a contract must stand just before the declaration or the definition of one function";
        let diagnostic = Diagnostic::error(message).at(contract.span, "");
        Box::new(if is_last { diagnostic.note("nothing follows it") } else { diagnostic.also(next, "this follows it") })
    }
}
