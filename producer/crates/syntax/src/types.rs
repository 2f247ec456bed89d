//! Types, and names with their types.

use scopecert_base::diagnostic::Diagnostic;

use super::advice;
use super::ast::{Binding, Name, Type, TypeKind};
use super::cursor::{Cursor, Parsed};
use super::lexer::Kind;

/// How the type `name` is written, if it takes arguments.
fn type_form(name: &str) -> Option<&'static str> {
    let forms = ["ptr<Node>", "array<int, 100>", "set<int>", "map<int, bool>", "seq<int>"];
    forms.into_iter().find(|form| form.split('<').next() == Some(name))
}

impl Cursor<'_> {
    /// `a, b: t, c: u`, up to `closer`.
    pub fn bindings(&mut self, closer: &str, name: fn(&mut Self, &str) -> Parsed<Name>) -> Parsed<Vec<Binding>> {
        let mut count = 0;
        self.list(closer, |cursor| {
            let mut names = Vec::new();
            while names.is_empty() || cursor.eat(",") {
                cursor.room_for_item(count)?;
                names.push(name(cursor, "a name")?);
                count += 1;
            }
            if !cursor.eat(":") {
                let help = advice::binding(cursor.previous().text, cursor.peek(), cursor.ahead(1));
                return Err(cursor.unexpected("`:` and a type").help(help).into());
            }
            Ok(Binding { names, ty: cursor.ty()? })
        })
    }

    pub fn ty(&mut self) -> Parsed<Type> {
        let first = self.here();
        if self.peek().kind != Kind::Word {
            return Err(self.unexpected("a type").maybe_help(advice::type_symbol(self.peek().text)).into());
        }
        let name = self.advance().text;
        let kind = match type_form(name) {
            Some(form) => self.type_arguments(name).map_err(|error| match error.help.is_empty() {
                true => error.help(format!("the type reads `{form}`")).into(),
                false => error,
            })?,
            None if self.at("<") => {
                let error = Diagnostic::error(format!("`{name}` takes no type arguments")).at(first, "");
                return Err(error.help(advice::generic_type(name)).into());
            }
            None => TypeKind::Named(name.to_owned()),
        };
        if matches!(self.peek().text, "*" | "[" | "?") {
            let error = Diagnostic::error(format!("a type does not end in `{}`", self.peek().text));
            return Err(error.at(self.here(), "").maybe_help(advice::type_symbol(self.peek().text)).into());
        }
        Ok(Type { kind, span: self.since(first) })
    }

    fn type_arguments(&mut self, name: &str) -> Parsed<TypeKind> {
        self.expect("<")?;
        let first = Box::new(self.nested(Self::ty)?);
        if matches!(name, "array" | "map") {
            self.expect(",")?;
        }
        let kind = match name {
            "array" => TypeKind::Array(first, Box::new(self.constant(Self::sum)?)),
            "map" => TypeKind::Map(first, Box::new(self.nested(Self::ty)?)),
            "ptr" => TypeKind::Pointer(first),
            "set" => TypeKind::Set(first),
            _ => TypeKind::Seq(first),
        };
        self.close_angle()?;
        Ok(kind)
    }
}
