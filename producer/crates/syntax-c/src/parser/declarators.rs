//! Declarators and the names of types (C11 6.7.6 and 6.7.7).

use scopecert_base::source::Span;

use super::cursor::{Parsed, Parser, error};
use super::keywords::{self, Specifier};
use super::scopes::{Meaning, Scope};
use super::specifiers::{Context, Specifiers};
use crate::code::{Expr, Name, Parameter, Type, TypeKind, Unsupported};

/// What the type of each parameter says, if a function is defined as `int f(a) int a; { … }`.
const OLD_STYLE: &str = "a function definition in the old style of K&R";

/// Whether a declarator has a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    Required,
    Optional,
    Abstract,
}

pub struct Declared {
    pub name: Option<Name>,
    pub ty: Type,
    /// If `ty` is a function, the scope of its parameters, in which its contract and its body are read.
    pub parameters: Option<Scope>,
}

/// One step from a type to a larger one.
enum Derivation {
    Pointer { is_const: bool },
    Array(Option<Box<Expr>>),
    Function(Vec<Parameter>, Scope),
    Unsupported(Unsupported),
}

/// A declarator, before it is applied to a type.
#[derive(Default)]
struct Shape {
    name: Option<Name>,
    /// In the order in which they apply: for `*a[3]`, first the pointer and then the array.
    derivations: Vec<Derivation>,
    /// The first attribute that is not harmless.
    attribute: Option<Unsupported>,
}

pub fn unsupported_type(unsupported: Unsupported) -> Type {
    Type { span: unsupported.span, kind: TypeKind::Unsupported(unsupported), is_const: false }
}

/// Makes `ty` unsupported. A function stays one, so that it still has its contract and its body.
pub fn spoil(ty: &mut Type, unsupported: Unsupported) {
    match &mut ty.kind {
        TypeKind::Function { result, .. } => **result = unsupported_type(unsupported),
        _ => *ty = unsupported_type(unsupported),
    }
}

impl Parser<'_> {
    /// The type of a cast or a `sizeof`.
    pub(super) fn type_name(&mut self) -> Parsed<Type> {
        let specifiers = self.specifiers(Context::TypeName)?;
        Ok(self.declarator(&specifiers, Naming::Abstract)?.ty)
    }

    /// A declarator that has a name.
    pub(super) fn named_declarator(&mut self, specifiers: &Specifiers) -> Parsed<(Name, Type, Option<Scope>)> {
        let Declared { name, ty, parameters } = self.declarator(specifiers, Naming::Required)?;
        Ok((name.ok_or_else(|| self.expected("a name"))?, ty, parameters))
    }

    pub(super) fn declarator(&mut self, specifiers: &Specifiers, naming: Naming) -> Parsed<Declared> {
        let shape = self.nested(|parser| {
            let shape = parser.shape(naming)?;
            parser.deepen(shape.derivations.len())?;
            Ok(shape)
        })?;
        let span = self.since(specifiers.ty.span);
        let mut ty = specifiers.ty.clone();
        let mut parameters = None;
        for derivation in shape.derivations {
            (ty, parameters) = derive(ty, derivation, span);
        }
        if let Some(unsupported) = specifiers.unsupported.clone().or(shape.attribute) {
            spoil(&mut ty, unsupported);
        }
        Ok(Declared { name: shape.name, ty, parameters })
    }

    fn shape(&mut self, naming: Naming) -> Parsed<Shape> {
        let mut shape = Shape { attribute: self.attributes()?, ..Shape::default() };
        while self.eat("*") {
            self.pointer(&mut shape)?;
        }
        let mut inner = Shape::default();
        if naming != Naming::Abstract && self.is_identifier(0) {
            inner.name = Some(self.take_name());
        } else if self.at("(") && self.opens_declarator(naming) {
            self.advance();
            inner = self.nested(|parser| parser.shape(naming))?;
            self.expect(")")?;
        } else if naming == Naming::Required {
            return Err(self.expected("a name"));
        }
        let mut suffixes = Vec::new();
        while self.at("[") || self.at("(") {
            suffixes.push(if self.at("[") { self.array()? } else { self.function()? });
        }
        shape.derivations.extend(suffixes.into_iter().rev().chain(inner.derivations));
        shape.attribute = shape.attribute.or(inner.attribute).or(self.attributes()?);
        Ok(Shape { name: inner.name, ..shape })
    }

    /// Whether the next `(` is that of `(*p)`, and not that of parameters.
    fn opens_declarator(&self, naming: Naming) -> bool {
        naming == Naming::Required
            || matches!(self.text(1), "*" | "(" | "[")
            || (naming == Naming::Optional && self.is_identifier(1) && !self.starts_type(1))
    }

    /// The qualifiers after a `*`.
    fn pointer(&mut self, shape: &mut Shape) -> Parsed<()> {
        let mut is_const = false;
        let mut unsupported = None;
        loop {
            match keywords::specifier(self.text(0)) {
                Some(Specifier::Const) => is_const = true,
                Some(Specifier::Restrict) => {}
                Some(Specifier::UnsupportedQualifier(what)) => {
                    unsupported = Some(Unsupported { what: what.to_owned(), span: self.span() });
                }
                Some(Specifier::Attribute) => {
                    shape.attribute = shape.attribute.take().or(self.attributes()?);
                    continue;
                }
                _ => break,
            }
            self.advance();
        }
        shape.derivations.push(unsupported.map_or(Derivation::Pointer { is_const }, Derivation::Unsupported));
        Ok(())
    }

    fn array(&mut self) -> Parsed<Derivation> {
        let start = self.expect("[")?;
        while keywords::specifier(self.text(0)) == Some(Specifier::Restrict) {
            self.advance();
        }
        let word = self.text(0);
        let is_qualifier =
            matches!(keywords::specifier(word), Some(Specifier::Const | Specifier::UnsupportedQualifier(_)));
        if is_qualifier || word == "static" || (word == "*" && self.text(1) == "]") {
            self.skip_past(Some("["), "]")?;
            let what = format!("`{word}` in the brackets of an array");
            return Ok(Derivation::Unsupported(self.unsupported(what, start)));
        }
        let length = if self.at("]") { None } else { Some(Box::new(self.assignment_expression()?)) };
        self.expect("]")?;
        Ok(Derivation::Array(length))
    }

    /// A list of parameters. What is outside the subset, such as a `...`, is a parameter whose type says so.
    fn function(&mut self) -> Parsed<Derivation> {
        self.expect("(")?;
        self.scopes.enter(Scope::default());
        let mut parameters = if self.at(")") || (self.at("void") && self.text(1) == ")") {
            self.eat("void");
            Vec::new()
        } else if self.at_old_style_parameters() {
            self.separated(Self::old_style_parameter)?
        } else {
            self.separated(Self::parameter)?
        };
        self.no_annotation("inside a parameter list")?;
        self.expect(")")?;
        let ghost = self.ghost_list("a ghost parameter")?;
        parameters.extend(ghost.map(|ghost| Parameter { name: None, ty: unsupported_type(ghost) }));
        Ok(Derivation::Function(parameters, self.scopes.leave()))
    }

    /// Whether this is the `a, b)` of `int f(a, b) int a, b; { … }`. Without the rest, `a` is an unknown type.
    fn at_old_style_parameters(&self) -> bool {
        let mut ahead = 0;
        while self.is_identifier(ahead) && !self.is_typedef(ahead) {
            match self.text(ahead + 1) {
                "," => ahead += 2,
                ")" => return self.text(ahead + 2) == "{" || self.starts_type(ahead + 2),
                _ => break,
            }
        }
        false
    }

    fn old_style_parameter(&mut self) -> Parsed<Parameter> {
        let name = self.identifier("the name of a parameter")?;
        self.scopes.declare(&name.text, Meaning::Value);
        Ok(Parameter { ty: unsupported_type(self.unsupported(OLD_STYLE, name.span)), name: Some(name) })
    }

    fn parameter(&mut self) -> Parsed<Parameter> {
        self.no_annotation("inside a parameter list")?;
        let start = self.span();
        if self.eat("...") {
            return Ok(Parameter { name: None, ty: unsupported_type(self.unsupported("a variadic function", start)) });
        }
        let specifiers = self.specifiers(Context::Parameter)?;
        self.no_annotation("inside a parameter list")?;
        let Declared { name, ty, .. } = self.declarator(&specifiers, Naming::Optional)?;
        if matches!(ty.kind, TypeKind::Void) {
            return error("a parameter cannot have the type `void`", ty.span);
        }
        if let Some(name) = &name {
            self.scopes.declare(&name.text, Meaning::Value);
        }
        Ok(Parameter { name, ty })
    }
}

/// Whether `ty` is that of a function whose parameters are declared between its head and its body.
pub fn is_old_style(ty: &Type) -> bool {
    let TypeKind::Function { parameters, .. } = &ty.kind else { return false };
    let first = parameters.first().map(|first| &first.ty.kind);
    matches!(first, Some(TypeKind::Unsupported(unsupported)) if unsupported.what == OLD_STYLE)
}

/// The larger type, and the scope of its parameters if it is a function.
fn derive(ty: Type, derivation: Derivation, span: Span) -> (Type, Option<Scope>) {
    let plain = |kind| Type { kind, is_const: false, span };
    match derivation {
        Derivation::Pointer { is_const } => (Type { kind: TypeKind::Pointer(Box::new(ty)), is_const, span }, None),
        Derivation::Array(length) => (plain(TypeKind::Array { element: Box::new(ty), length }), None),
        Derivation::Function(parameters, scope) => {
            (plain(TypeKind::Function { result: Box::new(ty), parameters }), Some(scope))
        }
        Derivation::Unsupported(unsupported) => (unsupported_type(unsupported), None),
    }
}
