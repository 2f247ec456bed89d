//! The operands of ACSL's infix operators: prefix and postfix forms, quantifiers, constants, applications and sets.

use scopecert_base::source::Span;

use super::cursor::{Parsed, Parser};
use super::scopes::Meaning;
use super::{keywords, operators};
use crate::acsl::{Term, TermKind};
use crate::code::{Name, Type};
use crate::literals;
use crate::token::TokenKind;

impl Parser<'_> {
    pub(super) fn unary_term(&mut self) -> Parsed<Term> {
        let start = self.span();
        let symbol = self.text(0);
        let kind = match symbol {
            "\\forall" | "\\exists" | "\\lambda" => self.scoped(Self::quantified)?,
            "\\let" => self.scoped(Self::local_definition)?,
            "&" => TermKind::AddressOf(self.prefix_term()?),
            "*" => TermKind::Dereference(self.prefix_term()?),
            "sizeof" if self.text(1) == "(" && self.starts_logic_type(2) => {
                self.advance();
                TermKind::SizeOfType(self.bracketed_logic_type()?)
            }
            "sizeof" => TermKind::SizeOf(self.prefix_term()?),
            "(" if self.starts_logic_type(1) => {
                TermKind::Cast(self.bracketed_logic_type()?, Box::new(self.nested(Self::unary_term)?))
            }
            _ => match operators::prefix(symbol) {
                Some(operator) => TermKind::Unary(operator, self.prefix_term()?),
                None => return self.postfix_term(),
            },
        };
        Ok(Term { kind, span: self.since(start) })
    }

    /// Takes a prefix operator, and gives its operand.
    fn prefix_term(&mut self) -> Parsed<Box<Term>> {
        self.advance();
        self.nested(Self::unary_term).map(Box::new)
    }

    fn bracketed_logic_type(&mut self) -> Parsed<Type> {
        self.expect("(")?;
        let ty = self.logic_type()?;
        self.expect(")")?;
        Ok(ty)
    }

    fn quantified(&mut self) -> Parsed<TermKind> {
        let keyword = self.advance();
        let binders = self.binders()?;
        self.expect(";")?;
        let body = Box::new(self.open_term()?);
        Ok(match &*keyword.text {
            "\\forall" => TermKind::Forall(binders, body),
            "\\exists" => TermKind::Exists(binders, body),
            _ => TermKind::Unsupported(self.unsupported("`\\lambda`", keyword.span)),
        })
    }

    /// `\let x = value; body`
    fn local_definition(&mut self) -> Parsed<TermKind> {
        self.advance();
        let name = self.identifier("a name")?;
        self.expect("=")?;
        let value = Box::new(self.term_and_semicolon()?);
        self.scopes.declare(&name.text, Meaning::Value);
        Ok(TermKind::Let { name, value, body: Box::new(self.open_term()?) })
    }

    fn postfix_term(&mut self) -> Parsed<Term> {
        let start = self.span();
        let mut left = Term { kind: self.primary_term()?, span: self.since(start) };
        while matches!(self.text(0), "[" | "." | "->") {
            self.deepen(if self.at("->") { 2 } else { 1 })?;
            let symbol = &*self.advance().text;
            if symbol == "->" {
                left = Term { span: left.span, kind: TermKind::Dereference(Box::new(left)) };
            }
            let kind = if symbol == "[" {
                let index = self.term_or_range()?;
                self.expect("]")?;
                TermKind::Index(Box::new(left), Box::new(index))
            } else {
                TermKind::Member(Box::new(left), self.identifier("the name of a member")?)
            };
            left = Term { kind, span: self.since(start) };
        }
        Ok(left)
    }

    fn primary_term(&mut self) -> Parsed<TermKind> {
        let start = self.span();
        let constant = match self.peek(0).kind {
            TokenKind::Number => literals::number(self.advance())?.map(|integer| integer.value),
            TokenKind::Character => literals::character(self.advance())?.map(i128::from),
            TokenKind::String => self.string_literals().map(|_| Err("a string literal in an annotation"))?,
            TokenKind::Word => return self.application(),
            _ => return self.bracketed_term(start),
        };
        Ok(constant.map_or_else(|what| TermKind::Unsupported(self.unsupported(what, start)), TermKind::Number))
    }

    fn bracketed_term(&mut self, start: Span) -> Parsed<TermKind> {
        if self.eat("(") {
            let inner = self.term_or_range()?;
            self.expect(")")?;
            Ok(inner.kind)
        } else if self.eat("[|") {
            let elements = if self.at("|]") { Vec::new() } else { self.separated(Self::term)? };
            self.expect("|]")?;
            Ok(TermKind::List(elements))
        } else if self.eat("{") {
            self.scoped(|parser| parser.braced_term(start))
        } else {
            Err(self.expected("a term"))
        }
    }

    /// A set, a comprehension or the value of an aggregate, from just after its `{`.
    fn braced_term(&mut self, start: Span) -> Parsed<TermKind> {
        let mut elements = Vec::new();
        if !matches!(self.text(0), "}" | "." | "[") {
            elements = self.separated(Self::term)?;
        }
        if self.at("\\with") || (elements.is_empty() && !self.at("}")) {
            let what = if elements.is_empty() { "a struct or an array written out in a term" } else { "`\\with`" };
            self.skip_past(Some("{"), "}")?;
            return Ok(TermKind::Unsupported(self.unsupported(what, start)));
        }
        let kind = if elements.len() == 1 && self.eat("|") {
            let binders = self.binders()?;
            let condition = if self.eat(";") { Some(Box::new(self.term()?)) } else { None };
            TermKind::Comprehension { element: Box::new(elements.remove(0)), binders, condition }
        } else {
            TermKind::Set(elements)
        };
        self.expect("}")?;
        Ok(kind)
    }

    /// A name, with any labels and arguments.
    fn application(&mut self) -> Parsed<TermKind> {
        let start = self.span();
        let is_built_in = !self.is_word(0) && !matches!(self.text(0), "\\from" | "\\in" | "\\with");
        if !is_built_in && !self.is_identifier(0) {
            let what = keywords::unsupported_operator(self.text(0)).ok_or_else(|| self.expected("a term"))?;
            return self.skipped_application(what, start);
        }
        if self.at("\\type") {
            return self.skipped_application("`\\type`", start);
        }
        if self.eat("\\at") {
            self.expect("(")?;
            let term = Box::new(self.term()?);
            self.expect(",")?;
            let label = self.identifier("a label")?;
            self.expect(")")?;
            return Ok(TermKind::At(term, label));
        }
        let name = self.take_name();
        let labels = self.labels()?;
        let mut arguments = Vec::new();
        if self.eat("(") {
            arguments = self.separated(Self::term)?;
            if self.at("..") {
                return Err(Box::new(self.expected("`)`").help("a range needs brackets of its own: `a + (0 .. n)`")));
            }
            self.expect(")")?;
        }
        Ok(TermKind::Apply { name, labels, arguments })
    }

    /// An operator that is outside the subset, and whose operand in brackets may be a type.
    fn skipped_application(&mut self, what: &str, start: Span) -> Parsed<TermKind> {
        self.advance();
        self.skip_brackets("(", ")")?;
        Ok(TermKind::Unsupported(self.unsupported(what, start)))
    }

    /// `{K, L}`, if it is next. The brace of `inductive p { case … }` starts no labels.
    pub(super) fn labels(&mut self) -> Parsed<Vec<Name>> {
        if self.text(1) == "case" || !self.eat("{") {
            return Ok(Vec::new());
        }
        let labels = self.separated(|parser| parser.identifier("a label"))?;
        self.expect("}")?;
        Ok(labels)
    }
}
