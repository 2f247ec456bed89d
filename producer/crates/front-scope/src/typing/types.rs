//! Types: from their syntax, and back to text for messages.

use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_kernel::internals::{Kind, Op, Term};
use scopecert_syntax::ast::{Type, TypeKind};

use super::names::{Meaning, Role};
use super::{Checked, Checker};

/// How many levels of a type a message shows.
const SHOWN_LEVELS: usize = 6;

impl<'a> Checker<'a> {
    fn any_type(&mut self, ty: &'a Type) -> Checked<Term> {
        let (op, operands) = match &ty.kind {
            TypeKind::Error => return Err(super::Reported),
            TypeKind::Named(name) => return self.named_type(name, ty),
            TypeKind::Array(element, length) => {
                let (element, count) = (self.place_type(element)?, self.constant(length)?);
                if count < 1 {
                    let error = Diagnostic::error("an array has at least one element");
                    return self.fail(error.at(length.span, format!("this is {count}")));
                }
                return self.leaf(Op::ArrayType, element, count.unsigned_abs(), ty.span);
            }
            TypeKind::Pointer(target) => (Op::PointerType, vec![self.place_type(target)?]),
            TypeKind::Set(element) => (Op::SetType, vec![self.value_type(element)?]),
            TypeKind::Seq(element) => (Op::SeqType, vec![self.value_type(element)?]),
            TypeKind::Map(key, value) => (Op::MapType, vec![self.value_type(key)?, self.value_type(value)?]),
        };
        self.make(op, &operands, ty.span)
    }

    fn named_type(&mut self, name: &str, ty: &Type) -> Checked<Term> {
        match name {
            "int" => return Ok(Term::INT),
            "bool" => return Ok(Term::BOOL),
            "Ptr" => return Ok(Term::ANY_POINTER),
            _ => {}
        }
        let global = self.global(name, ty.span, Role::Type)?;
        match global.meaning {
            Meaning::Declared(Kind::Record, index) => self.leaf(Op::RecordType, Term::default(), index as u64, ty.span),
            _ => {
                let is_record = |meaning| matches!(meaning, Meaning::Declared(Kind::Record, _));
                let records = self.globals.iter().filter(|(_, other)| is_record(other.meaning)).map(|(&name, _)| name);
                self.fail(self.misused(name, ty.span, global, "a type").maybe_help(did_you_mean(name, records)))
            }
        }
    }

    /// The type of something in memory.
    pub(super) fn place_type(&mut self, written: &'a Type) -> Checked<Term> {
        let ty = self.any_type(written)?;
        if self.terms.is_place(ty) {
            return Ok(ty);
        }
        let error = Diagnostic::error(format!("memory cannot hold a `{}`", self.show(ty)))
            .at(written.span, "this type is only for specifications")
            .note("memory holds `int`, `bool`, `ptr<t>`, `array<t, N>` and records")
            .help("to name such a value in a contract, write `given name: type;`");
        self.fail(error)
    }

    /// The type of a parameter, a result, a bound variable or an element of a collection.
    pub(super) fn value_type(&mut self, written: &'a Type) -> Checked<Term> {
        let ty = self.any_type(written)?;
        if self.terms.is_value(ty) {
            return Ok(ty);
        }
        let shown = self.show(ty);
        let error = Diagnostic::error(format!("`{shown}` is not the type of a value"))
            .at(written.span, "")
            .note("records and arrays are only places in memory")
            .help(format!("point to it: `ptr<{shown}>`"));
        self.fail(error)
    }

    /// Whether `ty` is a `ptr<t>`.
    pub(super) fn is_typed_pointer(&self, ty: Term) -> bool {
        self.terms[ty].op == Op::PointerType
    }

    pub(super) fn is_pointer(&self, ty: Term) -> bool {
        ty == Term::ANY_POINTER || self.is_typed_pointer(ty)
    }

    pub(super) fn show(&self, ty: Term) -> String {
        self.show_levels(ty, SHOWN_LEVELS)
    }

    fn show_levels(&self, ty: Term, levels: usize) -> String {
        let node = &self.terms[ty];
        let name = node.op.shape().name;
        match node.operands() {
            [] if node.op == Op::RecordType => self.terms.declaration(ty).name.clone(),
            [] => name.to_owned(),
            _ if levels == 0 => format!("{name}<...>"),
            operands => {
                let mut shown: Vec<String> =
                    operands.iter().map(|&inner| self.show_levels(inner, levels - 1)).collect();
                shown.extend((node.op == Op::ArrayType).then(|| node.payload().to_string()));
                format!("{name}<{}>", shown.join(", "))
            }
        }
    }
}
