//! Types, from their syntax.

use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_base::source::Span;
use scopecert_ir::{Type, TypeId};
use scopecert_syntax::ast::{self, TypeKind};

use super::checker::{Checked, Checker, Reported};
use super::machine::machine_integer;
use super::symbols::{Meaning, Usage};

impl<'a> Checker<'a> {
    /// The type of something in memory.
    pub fn place_type(&mut self, written: &'a ast::Type) -> Checked<TypeId> {
        let ty = self.any_type(written)?;
        self.require_place_type(ty, written.span)
    }

    pub fn require_place_type(&mut self, ty: TypeId, span: Span) -> Checked<TypeId> {
        if self.module[ty].is_place() {
            return Ok(ty);
        }
        let error = Diagnostic::error(format!("memory cannot hold a `{}`", self.module.type_name(ty)))
            .at(span, "this type is only for specifications")
            .note("memory holds `int`, machine integers, `bool`, `ptr<t>`, `array<t, N>` and records")
            .help("to name such a value in a contract, write `given name: type;`");
        self.fail(error)
    }

    /// The type of a parameter of a predicate, a lemma or an axiom.
    pub fn value_or_memory_type(&mut self, written: &'a ast::Type) -> Checked<TypeId> {
        let ty = self.any_type(written)?;
        if self.module[ty] == Type::Memory { Ok(ty) } else { self.require_value_type(ty, written) }
    }

    /// The type of a parameter, a local or the result of a procedure.
    pub fn unit_type(&mut self, written: &'a ast::Type) -> Checked<TypeId> {
        let ty = self.value_type(written)?;
        if self.module[ty].is_unit() {
            return Ok(ty);
        }
        let error = Diagnostic::error(format!("code cannot hold {}", self.with_article(ty)))
            .at(written.span, "this type is only for specifications")
            .note("the parameters, locals and result of a procedure are integers, booleans or a `ptr<t>`")
            .help("to keep such a value for the proof, write `ghost var g := e;`");
        self.fail(error)
    }

    /// The type of a function's result, or of what a collection holds. `holder` says which, for the error.
    pub fn mathematical_type(&mut self, written: &'a ast::Type, holder: &str) -> Checked<TypeId> {
        let ty = self.value_type(written)?;
        let Type::Machine(machine) = self.module[ty] else { return Ok(ty) };
        let error = Diagnostic::error(format!("{holder} cannot be a machine integer"))
            .at(written.span, "")
            .note(format!("`{machine}` is a type of memory, locals and parameters, and reading one gives an `int`"))
            .help("write `int`");
        self.fail(error)
    }

    /// The type of a function's parameter, a `given` constant, a bound variable or a ghost.
    pub fn value_type(&mut self, written: &'a ast::Type) -> Checked<TypeId> {
        let ty = self.any_type(written)?;
        self.require_value_type(ty, written)
    }

    fn require_value_type(&mut self, ty: TypeId, written: &ast::Type) -> Checked<TypeId> {
        if self.module[ty].is_value() {
            return Ok(ty);
        }
        if self.module[ty] == Type::Memory {
            let error = Diagnostic::error("only a parameter of a predicate, a lemma or an axiom can be a `memory`");
            return self.fail(error.at(written.span, ""));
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
            TypeKind::Set(element) => Type::Set(self.mathematical_type(element, "an element of a set")?),
            TypeKind::Seq(element) => Type::Seq(self.mathematical_type(element, "an element of a sequence")?),
            TypeKind::Map(key, value) => {
                let key = self.mathematical_type(key, "a key of a map");
                let value = self.mathematical_type(value, "a value of a map")?;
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
        i64::try_from(length).map(i64::unsigned_abs).map_err(|_| {
            let error = Diagnostic::error(format!("an array has at most {} elements", i64::MAX));
            self.report(error.at(written.span, format!("this is {length}")))
        })
    }

    pub fn named_type(&mut self, name: &str, span: Span) -> Checked<Type> {
        match name {
            "int" => return Ok(Type::Int),
            "bool" => return Ok(Type::Bool),
            "Ptr" => return Ok(Type::AnyPointer),
            _ => {}
        }
        let built_in = if name == "memory" { Some(Type::Memory) } else { machine_integer(name).map(Type::Machine) };
        if let Some(ty) = built_in
            && !self.has_own(name, Usage::Type)
        {
            return Ok(ty);
        }
        let symbol = self.symbol(name, span, Usage::Type)?;
        if let Meaning::Record(record) = symbol.meaning {
            return Ok(Type::Record(record));
        }
        let records = self.module.records.iter().map(|record| record.name.as_str());
        self.fail(self.misused(name, span, symbol, "a type").maybe_help(did_you_mean(name, records)))
    }
}
