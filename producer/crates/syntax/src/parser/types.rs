//! The grammar of types, and of names with their types.

use scopecert_base::diagnostic::Diagnostic;

use super::cursor::{Parsed, Parser};
use crate::advice::expressions as advice;
use crate::operators::Precedence;
use crate::tree::SyntaxKind;

/// What a list of bindings declares.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Declared {
    /// Variables, parameters or the constants of a `given`.
    Variables,
    /// The fields of a record, whose names may be reserved words.
    Fields,
    /// The variables of a quantifier. They are part of an expression, so an error leaves none of them in the tree.
    BoundVariables,
}

/// An example of the type `name`, if it takes arguments.
fn example_of_generic(name: &str) -> Option<&'static str> {
    Some(match name {
        "ptr" => "ptr<Node>",
        "array" => "array<int, 100>",
        "set" => "set<int>",
        "map" => "map<int, bool>",
        "seq" => "seq<int>",
        _ => return None,
    })
}

impl Parser<'_> {
    /// `a, b: t, c: u`, up to `closer`. Returns how many names there are.
    pub fn bindings(&mut self, closer: &str, declared: Declared) -> Parsed<usize> {
        let mut names = 0;
        self.list(closer, |parser| {
            parser.binding(declared, &mut names)?;
            // Only what follows a binding shows that all of its type has been read.
            if declared != Declared::BoundVariables && (parser.at(",") || parser.at(closer)) {
                parser.keep();
            }
            Ok(())
        })?;
        Ok(names)
    }

    /// `a, b: t`. `names` counts the names of the whole list.
    fn binding(&mut self, declared: Declared, names: &mut usize) -> Parsed {
        let start = self.mark();
        loop {
            self.require_room_in_list(*names)?;
            match declared {
                Declared::Fields => self.word("a name")?,
                Declared::Variables | Declared::BoundVariables => self.name()?,
            }
            *names += 1;
            if !self.eat(",") {
                break;
            }
        }
        if !self.eat(":") {
            let help = advice::binding(self.previous().text, self.peek(), self.ahead(1));
            return Err(self.unexpected("`:` and a type").help(help).into());
        }
        self.ty()?;
        self.finish(start, SyntaxKind::Binding);
        Ok(())
    }

    /// Whether a type with arguments, such as `ptr<Node>`, starts here.
    pub fn at_generic_type(&self) -> bool {
        example_of_generic(self.peek().text).is_some() && self.ahead(1).text == "<"
    }

    pub fn ty(&mut self) -> Parsed {
        let start = self.mark();
        if self.peek().kind != SyntaxKind::Word {
            return Err(self.unexpected("a type").maybe_help(advice::type_symbol(self.peek().text)).into());
        }
        let name = self.advance();
        if let Some(example) = example_of_generic(name.text) {
            if let Err(mut error) = self.type_arguments(name.text) {
                if error.help.is_empty() {
                    error.help.push(format!("the type reads `{example}`"));
                }
                return Err(error);
            }
        } else if self.at("<") {
            let error = Diagnostic::error(format!("`{}` takes no type arguments", name.text));
            return Err(error.at(self.span(name), "").help(advice::generic_type(name.text)).into());
        }
        if let suffix @ ("*" | "[" | "?") = self.peek().text {
            let error = Diagnostic::error(format!("a type does not end in `{suffix}`"));
            return Err(error.at(self.here(), "").maybe_help(advice::type_symbol(suffix)).into());
        }
        self.finish(start, SyntaxKind::Type);
        Ok(())
    }

    /// `<t>`, `<t, u>` or `<t, length>`, as the type `name` requires.
    fn type_arguments(&mut self, name: &str) -> Parsed {
        self.expect("<")?;
        self.nested(Self::ty)?;
        if name == "map" {
            self.expect(",")?;
            self.nested(Self::ty)?;
        } else if name == "array" {
            self.expect(",")?;
            // The length holds no comparison, so that the `>` ends it.
            self.operand(Precedence::Sum)?;
        }
        if self.eat_closing_angle() { Ok(()) } else { Err(self.unexpected("`>`").into()) }
    }
}
