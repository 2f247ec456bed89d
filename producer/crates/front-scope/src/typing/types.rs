//! Types, from their syntax.

use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_base::source::Span;
use scopecert_ir::{Type, TypeId};
use scopecert_syntax::ast::{self, TypeKind};

use super::checker::{Checked, Checker, Reported};
use super::symbols::{Meaning, Usage};

impl<'a> Checker<'a> {
    /// The type of something in memory.
    pub fn place_type(&mut self, written: &'a ast::Type) -> Checked<TypeId> {
        let ty = self.any_type(written)?;
        if self.module[ty].is_place() {
            return Ok(ty);
        }
        let error = Diagnostic::error(format!("memory cannot hold a `{}`", self.module.type_name(ty)))
            .at(written.span, "this type is only for specifications")
            .note("memory holds `int`, `bool`, `ptr<t>`, `array<t, N>` and records")
            .help("to name such a value in a contract, write `given name: type;`");
        self.fail(error)
    }

    /// The type of a parameter, a result, a bound variable or an element of a collection.
    pub fn value_type(&mut self, written: &'a ast::Type) -> Checked<TypeId> {
        let ty = self.any_type(written)?;
        if self.module[ty].is_value() {
            return Ok(ty);
        }
        let shown = self.module.type_name(ty);
        let error = Diagnostic::error(format!("`{shown}` is not the type of a value"))
            .at(written.span, "")
            .note("records and arrays are only places in memory")
            .help(format!("point to it: `ptr<{shown}>`"));
        self.fail(error)
    }

    fn any_type(&mut self, written: &'a ast::Type) -> Checked<TypeId> {
        let ty = match &written.kind {
            TypeKind::Error => return Err(Reported),
            TypeKind::Named(name) => self.named_type(name, written.span)?,
            TypeKind::Pointer(target) => Type::Pointer(self.place_type(target)?),
            TypeKind::Array(element, length) => {
                let element = self.place_type(element);
                let length = self.array_length(length)?;
                Type::Array { element: element?, length }
            }
            TypeKind::Set(element) => Type::Set(self.value_type(element)?),
            TypeKind::Seq(element) => Type::Seq(self.value_type(element)?),
            TypeKind::Map(key, value) => {
                let key = self.value_type(key);
                let value = self.value_type(value)?;
                Type::Map { key: key?, value }
            }
        };
        Ok(self.intern(ty))
    }

    fn array_length(&mut self, written: &'a ast::Expr) -> Checked<u64> {
        let length = self.constant(written)?;
        if length < 1 {
            let error = Diagnostic::error("an array has at least one element");
            return self.fail(error.at(written.span, format!("this is {length}")));
        }
        Ok(length.unsigned_abs())
    }

    fn named_type(&mut self, name: &str, span: Span) -> Checked<Type> {
        match name {
            "int" => return Ok(Type::Int),
            "bool" => return Ok(Type::Bool),
            "Ptr" => return Ok(Type::AnyPointer),
            _ => {}
        }
        let symbol = self.symbol(name, span, Usage::Type)?;
        if let Meaning::Record(record) = symbol.meaning {
            return Ok(Type::Record(record));
        }
        let records = self.module.records.iter().map(|record| record.name.as_str());
        self.fail(self.misused(name, span, symbol, "a type").maybe_help(did_you_mean(name, records)))
    }
}
