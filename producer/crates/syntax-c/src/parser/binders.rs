//! The types of ACSL, and the variables that its quantifiers and definitions declare.

use scopecert_base::source::Span;

use super::cursor::{Parsed, Parser, error};
use super::declarators::Naming;
use super::keywords;
use super::scopes::Meaning;
use super::specifiers::{Context, Specifiers};
use crate::acsl::Binder;
use crate::code::{Storage, Type, TypeKind};

/// The most tokens that the `T` of `set<T>` may have. Each variable of that type gets a copy of it.
const MAX_ELEMENT_TOKENS: usize = 64;

impl Parser<'_> {
    /// Whether a type starts at that token of a term. A name of the user's hides `integer` and the like.
    pub(super) fn starts_logic_type(&self, ahead: usize) -> bool {
        let word = self.text(ahead);
        match word {
            _ if self.text(ahead + 1) == ":" => false,
            _ if self.starts_type(ahead) => true,
            "\\list" => true,
            "set" => self.text(ahead + 1) == "<" && self.is_undeclared(ahead),
            _ => {
                (keywords::LOGIC_TYPES.contains(&word) || self.logic_types.contains(word)) && self.is_undeclared(ahead)
            }
        }
    }

    /// Here a type must come, so only a `typedef` hides one of ACSL's.
    fn logic_specifiers(&mut self) -> Parsed<Specifiers> {
        let start = self.span();
        let word = self.text(0);
        let kind = match word {
            "set" if self.text(1) == "<" => TypeKind::Set(self.element_type()?),
            "\\list" => TypeKind::List(self.element_type()?),
            _ if self.starts_type(0) => return self.specifiers(Context::TypeName),
            _ if self.eat("integer") => TypeKind::Mathematical,
            _ if self.eat("boolean") => TypeKind::Boolean,
            _ if self.eat("real") => TypeKind::Unsupported(self.unsupported("the type `real`", start)),
            _ if self.logic_types.contains(word) => self.declared_logic_type(start)?,
            _ => return Err(self.expected_type(keywords::LOGIC_TYPES)),
        };
        let ty = Type { kind, is_const: false, span: self.since(start) };
        Ok(Specifiers { storage: Storage::Plain, ty, definitions: Vec::new(), unsupported: None })
    }

    /// A type variable, or a type that ACSL's `type` has declared, with any arguments.
    fn declared_logic_type(&mut self, start: Span) -> Parsed<TypeKind> {
        let name = self.take_name();
        if self.eat("<") {
            self.separated(Self::logic_type)?;
            self.close_angle()?;
        }
        Ok(TypeKind::Unsupported(self.unsupported(format!("the logic type `{}`", name.text), start)))
    }

    /// The `T` of the `set<T>` or the `\list<T>` that is next.
    fn element_type(&mut self) -> Parsed<Box<Type>> {
        self.advance();
        self.expect("<")?;
        let first = self.position;
        let element = self.logic_type()?;
        if self.position - first > MAX_ELEMENT_TOKENS {
            return error(format!("the type of an element may have at most {MAX_ELEMENT_TOKENS} tokens"), element.span);
        }
        self.close_angle()?;
        Ok(Box::new(element))
    }

    /// Takes a `>`, which may be one half of a `>>`.
    fn close_angle(&mut self) -> Parsed<()> {
        if !self.at(">>") {
            self.expect(">")?;
        } else if self.half_closed.replace(self.position) == Some(self.position) {
            self.advance();
        }
        Ok(())
    }

    /// A type with no name in it: that of a cast, of a `sizeof`, or of the result of a logic function.
    pub(super) fn logic_type(&mut self) -> Parsed<Type> {
        let specifiers = self.nested(Self::logic_specifiers)?;
        Ok(self.declarator(&specifiers, Naming::Abstract)?.ty)
    }

    pub(super) fn logic_parameter(&mut self) -> Parsed<Binder> {
        let specifiers = self.logic_specifiers()?;
        self.binder(&specifiers)
    }

    /// `int *a, v, integer m, n`, where `v` is an `int`. The variables are declared in the current scope.
    pub(super) fn binders(&mut self) -> Parsed<Vec<Binder>> {
        let mut specifiers = self.logic_specifiers()?;
        let mut binders = vec![self.binder(&specifiers)?];
        while self.eat(",") {
            let is_declarator = self.at("*") || self.at("(") || matches!(self.text(1), "," | ";" | "[" | "}");
            if !is_declarator && (self.starts_logic_type(0) || self.is_word(1) || matches!(self.text(1), "*" | "<")) {
                specifiers = self.logic_specifiers()?;
            }
            binders.push(self.binder(&specifiers)?);
        }
        Ok(binders)
    }

    fn binder(&mut self, specifiers: &Specifiers) -> Parsed<Binder> {
        let (name, ty, _) = self.named_declarator(specifiers)?;
        self.scopes.declare(&name.text, Meaning::Value);
        Ok(Binder { name, ty })
    }
}
