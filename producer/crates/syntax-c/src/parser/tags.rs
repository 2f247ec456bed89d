//! `struct`, `union` and `enum` (C11 6.7.2.1 to 6.7.2.3).

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;

use super::cursor::{Parsed, Parser, error};
use super::declarators::{Naming, unsupported_type};
use super::expressions::unsupported_expression;
use super::scopes::Meaning;
use super::specifiers::Context;
use crate::code::{Expr, Name, Tag, TagDefinition, Type, TypeKind, Unsupported};

/// A field with no name, which stands for something in or about a struct that is outside the subset.
fn unsupported_field(unsupported: Unsupported) -> (Name, Type) {
    (Name { text: String::new(), span: unsupported.span }, unsupported_type(unsupported))
}

impl Parser<'_> {
    /// A type that starts with `struct`, `union` or `enum`. What it defines is added to `definitions`.
    ///
    /// Each mention of a union is `Unsupported`. Its definition is that of a struct whose first field says so, which
    /// keeps the types and the constants that are defined inside it.
    pub(super) fn tagged_type(&mut self, definitions: &mut Vec<TagDefinition>) -> Parsed<TypeKind> {
        let keyword = self.take_name();
        let attribute = self.attributes()?;
        let name = if self.at("{") { None } else { Some(self.identifier("a tag or `{`")?) };
        let tag = self.resolve_tag(&keyword, name)?;
        let union = (keyword.text == "union").then(|| self.unsupported("a `union`", keyword.span));
        let mut unsupported = union.or(attribute);
        let is_enum = keyword.text == "enum";
        if self.at("{") {
            if std::mem::replace(&mut self.scopes.tags[tag.number].is_defined, true) {
                let diagnostic = Diagnostic::error(format!("this `{}` is defined twice", keyword.text));
                return Err(Box::new(
                    diagnostic.at(self.since(keyword.span), "").also(tag.span, "first declared here"),
                ));
            }
            if is_enum {
                definitions.push(TagDefinition::Enum { tag: tag.clone(), constants: self.enumerators()? });
                unsupported = unsupported.or(self.attributes()?);
            } else {
                let mut fields = self.nested(|parser| parser.members(definitions))?;
                unsupported = unsupported.or(self.attributes()?);
                fields.splice(..0, unsupported.clone().map(unsupported_field));
                definitions.push(TagDefinition::Struct { tag: tag.clone(), fields });
            }
        } else if is_enum && !self.scopes.tags[tag.number].is_defined {
            return Ok(TypeKind::Unsupported(self.unsupported("an `enum` before its definition", keyword.span)));
        }
        let declared = &mut self.scopes.tags[tag.number];
        if unsupported.is_some() {
            declared.unsupported = unsupported;
        }
        Ok(match &declared.unsupported {
            Some(unsupported) => TypeKind::Unsupported(unsupported.clone()),
            None if is_enum => TypeKind::Enum(tag),
            None => TypeKind::Struct(tag),
        })
    }

    /// The tag that has just been named. A definition and a bare `struct s;` never mean one of an outer scope.
    fn resolve_tag(&mut self, keyword: &Name, name: Option<Name>) -> Parsed<Tag> {
        let span = self.since(keyword.span);
        let known = match &name {
            Some(name) if self.at("{") || self.at(";") => self.scopes.tag_of_this_scope(&name.text),
            Some(name) => self.scopes.visible_tag(&name.text),
            None => None,
        };
        let Some(number) = known else {
            let is_global = self.scopes.is_at_file_level();
            let tag = Tag { number: self.scopes.tags.len(), name: name.map(|name| name.text), is_global, span };
            self.scopes.declare_tag(&keyword.text, tag.clone());
            return Ok(tag);
        };
        let declared = &self.scopes.tags[number];
        if declared.keyword != keyword.text {
            let message = format!("this tag was declared with `{}`, and not with `{}`", declared.keyword, keyword.text);
            return Err(Box::new(Diagnostic::error(message).at(span, "").also(declared.tag.span, "declared here")));
        }
        Ok(declared.tag.clone())
    }

    fn members(&mut self, definitions: &mut Vec<TagDefinition>) -> Parsed<Vec<(Name, Type)>> {
        let start = self.expect("{")?;
        let mut fields = Vec::new();
        while !self.eat("}") {
            self.no_annotation("inside a struct")?;
            let member = self.span();
            if self.at("_Static_assert") {
                self.static_assertion()?;
                fields.push(unsupported_field(self.unsupported("a `_Static_assert` inside a struct", member)));
            } else if !self.eat(";") {
                fields.extend(self.member_declaration(member, definitions)?);
            }
        }
        if fields.is_empty() {
            fields.push(unsupported_field(self.unsupported("a struct with no member", start)));
        }
        Ok(fields)
    }

    fn member_declaration(&mut self, start: Span, definitions: &mut Vec<TagDefinition>) -> Parsed<Vec<(Name, Type)>> {
        let mut specifiers = self.specifiers(Context::Member)?;
        definitions.append(&mut specifiers.definitions);
        if self.eat(";") {
            return Ok(vec![unsupported_field(self.unsupported("an anonymous member", start))]);
        }
        let fields = self.separated(|parser| {
            let naming = if parser.at(":") { Naming::Abstract } else { Naming::Required };
            let declared = parser.declarator(&specifiers, naming)?;
            let name = declared.name.unwrap_or(Name { text: String::new(), span: start });
            if !parser.eat(":") {
                return Ok((name, declared.ty));
            }
            parser.constant_expression()?;
            parser.attributes()?;
            Ok((name, unsupported_type(parser.unsupported("a bit-field", start))))
        })?;
        self.no_annotation("inside a struct")?;
        self.expect(";")?;
        Ok(fields)
    }

    fn enumerators(&mut self) -> Parsed<Vec<(Name, Option<Expr>)>> {
        let start = self.expect("{")?;
        let mut constants = Vec::new();
        while !self.at("}") {
            self.no_annotation("inside an `enum`")?;
            let name = self.identifier("the name of a constant")?;
            let attribute = self.attributes()?;
            let value = if self.eat("=") { Some(self.constant_expression()?) } else { None };
            self.scopes.declare(&name.text, Meaning::Value);
            constants.push((name, attribute.map(unsupported_expression).or(value)));
            if !self.eat(",") {
                break;
            }
        }
        self.expect("}")?;
        if constants.is_empty() {
            return error("an `enum` needs at least one constant", self.since(start));
        }
        Ok(constants)
    }
}
