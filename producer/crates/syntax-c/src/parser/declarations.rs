//! Declarations and their initializers (C11 6.7, 6.7.9 and 6.7.10).

use scopecert_base::source::Span;

use super::cursor::{Parsed, Parser};
use super::declarators::{is_old_style, spoil};
use super::expressions::unsupported_expression;
use super::scopes::{Meaning, Scope};
use super::specifiers::{Context, Specifiers};
use crate::code::{Declaration, Declarator, Designator, Initializer, Storage, TypeKind, Unsupported};
use crate::token::TokenKind;

/// A declaration, or the head of a function's definition.
pub struct Head {
    pub declaration: Declaration,
    /// If it declares just one function, the scope of its parameters.
    pub parameters: Option<Scope>,
    /// Whether the `{` of a body is next.
    pub has_body: bool,
    /// What is outside the subset in a declaration that has no declarator to hold it, as in `volatile struct s;`.
    pub unsupported: Option<Unsupported>,
}

impl Parser<'_> {
    pub(super) fn at_declaration(&self) -> bool {
        self.at("_Static_assert") || self.starts_type(0)
    }

    pub(super) fn head(&mut self) -> Parsed<Head> {
        let start = self.span();
        let mut head =
            Head { declaration: Declaration::default(), parameters: None, has_body: false, unsupported: None };
        if self.at("_Static_assert") {
            head.declaration = self.static_assertion()?;
            return Ok(head);
        }
        let specifiers = self.specifiers(Context::Declaration)?;
        if self.eat(";") {
            head.unsupported = match &specifiers.ty.kind {
                TypeKind::Unsupported(unsupported) => Some(unsupported.clone()),
                _ => specifiers.unsupported,
            };
        } else {
            self.declarators(&specifiers, &mut head)?;
        }
        head.declaration.storage = specifiers.storage;
        head.declaration.definitions = specifiers.definitions;
        head.declaration.span = self.since(start);
        Ok(head)
    }

    /// The declarators of `head`, up to its body or past its `;`.
    fn declarators(&mut self, specifiers: &Specifiers, head: &mut Head) -> Parsed<()> {
        let (first, parameters) = self.init_declarator(specifiers)?;
        if parameters.is_some() && specifiers.storage != Storage::Typedef && first.initializer.is_none() {
            self.no_annotation("between the head of a function and its body or its `;`")?;
            if is_old_style(&first.ty) {
                self.scoped(Self::old_style_declarations)?;
            }
            head.has_body = self.at("{");
            head.parameters = parameters;
        }
        head.declaration.declarators.push(first);
        if head.has_body {
            return Ok(());
        }
        while self.eat(",") {
            head.declaration.declarators.push(self.init_declarator(specifiers)?.0);
            head.parameters = None;
        }
        self.expect(";")?;
        Ok(())
    }

    /// The `int a; char b;` between the head and the body of a function whose parameters are all `Unsupported`.
    fn old_style_declarations(&mut self) -> Parsed<()> {
        while !self.at("{") {
            self.nested(Self::head)?;
        }
        Ok(())
    }

    fn init_declarator(&mut self, specifiers: &Specifiers) -> Parsed<(Declarator, Option<Scope>)> {
        let (name, mut ty, parameters) = self.named_declarator(specifiers)?;
        if self.at_assembly() {
            spoil(&mut ty, self.assembly()?);
            self.attributes()?;
        }
        let meaning = if specifiers.storage == Storage::Typedef { Meaning::Type } else { Meaning::Value };
        self.scopes.declare(&name.text, meaning);
        let initializer = if self.eat("=") { Some(self.initializer()?) } else { None };
        Ok((Declarator { name, ty, initializer }, parameters))
    }

    /// `_Static_assert(condition, "message");`
    pub(super) fn static_assertion(&mut self) -> Parsed<Declaration> {
        let start = self.expect("_Static_assert")?;
        self.expect("(")?;
        let assertion = Some(self.constant_expression()?);
        if self.eat(",") {
            if !self.at_kind(TokenKind::String) {
                return Err(self.expected("a string literal"));
            }
            // No program can read the message, so it may hold any character.
            _ = self.string_literals()?;
        }
        self.expect(")")?;
        self.expect(";")?;
        Ok(Declaration { assertion, span: self.since(start), ..Declaration::default() })
    }

    pub(super) fn initializer(&mut self) -> Parsed<Initializer> {
        if !self.at("{") {
            return Ok(Initializer::Single(self.assignment_expression()?));
        }
        let start = self.advance().span;
        let mut elements = Vec::new();
        while !self.at("}") {
            elements.push(self.nested(|parser| Ok((parser.designators()?, parser.initializer()?)))?);
            if !self.eat(",") {
                break;
            }
        }
        self.expect("}")?;
        Ok(Initializer::List(elements, self.since(start)))
    }

    /// The `.f[2] =` before an element, if it has one.
    fn designators(&mut self) -> Parsed<Vec<Designator>> {
        let mut designators = Vec::new();
        while self.at(".") || self.at("[") {
            self.deepen(1)?;
            let start = self.span();
            designators.push(if &*self.advance().text == "." {
                Designator::Field(self.identifier("the name of a member")?)
            } else {
                self.index_designator(start)?
            });
        }
        if !designators.is_empty() {
            self.expect("=")?;
        }
        Ok(designators)
    }

    fn index_designator(&mut self, start: Span) -> Parsed<Designator> {
        let mut index = self.constant_expression()?;
        if self.eat("...") {
            self.constant_expression()?;
            index = unsupported_expression(self.unsupported("a range of indices in an initializer", start));
        }
        self.expect("]")?;
        Ok(Designator::Index(index))
    }
}
