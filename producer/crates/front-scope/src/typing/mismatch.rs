//! The words for an expression of the wrong type, and for what was probably meant.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_ir::{Type, TypeId};

use super::checker::Checker;
use super::partial_type::{Collection, PartialType};

impl Checker<'_> {
    /// Advice for an operator or a built-in function that was given the wrong kind of collection, such as `len` a set.
    pub fn collection_advice(&self, operator: &str, found: &PartialType) -> Option<&'static str> {
        let kind = Collection::ALL.into_iter().find(|&kind| found.contents(kind, &self.module.types).is_some());
        Some(match (operator, kind) {
            ("+" | "++" | "^", Some(Collection::Set)) => "sets are joined by `union`",
            ("+" | "++" | "union", Some(Collection::Seq)) => "sequences are joined by `^`",
            ("+" | "^" | "union", Some(Collection::Map)) => "maps are joined by `++`",
            ("-", Some(Collection::Set)) => "the difference of sets is `\\`",
            ("*", Some(Collection::Set)) => "the intersection of sets is `inter`",
            ("<" | "<=" | ">" | ">=", Some(Collection::Set)) => "sets are compared by `subset`",
            ("len", Some(Collection::Set)) => "the size of a set is `card(s)`",
            ("len" | "card", Some(Collection::Map)) => "the size of a map is `card(dom(m))`",
            ("card", Some(Collection::Seq)) => "the length of a sequence is `len(s)`",
            ("in" | "!in" | "subset" | "min" | "max", Some(Collection::Seq)) => {
                "a sequence's set of elements is `elems(s)`"
            }
            ("in" | "!in" | "subset", Some(Collection::Map)) => "a map's set of keys is `dom(m)`",
            ("union" | "\\" | "inter" | "subset", None) => "the set of one element is `{x}`",
            ("^", None) => "`^` joins sequences, and the sequence of one element is `[x]`; there are no powers",
            _ => return None,
        })
    }

    /// What can follow "this is": "an `int`" or "a pointer".
    pub fn describe(&self, ty: &PartialType) -> String {
        let words = match ty {
            PartialType::Known(ty) => return self.with_article(*ty),
            PartialType::Unknown => "undefined",
            PartialType::Pointer => "a pointer",
            PartialType::SetOrMap => "a set or a map",
            PartialType::Set(_) => Collection::Set.noun(),
            PartialType::Seq(_) => Collection::Seq.noun(),
            PartialType::Map { .. } => Collection::Map.noun(),
        };
        words.to_owned()
    }

    /// "an `int`" or "a `bool`".
    pub fn with_article(&self, ty: TypeId) -> String {
        let name = self.module.type_name(ty);
        let article = if name.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']) { "an" } else { "a" };
        format!("{article} `{name}`")
    }

    /// The error for the expression at `span`, which has the type `found` and should have the type `expected`.
    pub fn mismatch(&self, found: &PartialType, expected: TypeId, span: Span) -> Diagnostic {
        let help = found.known().and_then(|found| self.conversion(self.quote(span), found, expected));
        Diagnostic::error(format!("expected {}, found {}", self.with_article(expected), self.describe(found)))
            .at(span, "")
            .maybe_help(help)
    }

    /// How to get from the expression `written`, of the type `found`, to the type `expected`.
    fn conversion(&self, written: &str, found: TypeId, expected: TypeId) -> Option<String> {
        let (from, to) = (self.module[found], self.module[expected]);
        Some(match (from, to) {
            (Type::Int, Type::Bool) if matches!(written, "0" | "1") => format!("write `{}`", written == "1"),
            (Type::Int, Type::Bool) => format!("compare it: `{written} != 0`"),
            (Type::Int, _) if to.is_pointer() && written == "0" => "the null pointer is `nil`".to_owned(),
            (Type::Bool, Type::Int) => format!("write `({written} ? 1 : 0)`"),
            _ if from.target() == Some(expected) => format!("read what it points to: `*{written}`"),
            (_, Type::Bool) if from.is_pointer() => format!("compare it: `{written} != nil`"),
            _ if self.record_behind(found).is_some() && !to.is_pointer() => {
                format!("read one of its fields: `{written}->...`")
            }
            _ if to.target() == Some(found) => "the address of a place is `&place`".to_owned(),
            (Type::AnyPointer, _) if to.is_pointer() => "a `ptr<t>` converts to `Ptr`, but never back".to_owned(),
            _ if Collection::of(from) == Collection::of(to) && self.holds_pointers(from) && self.holds_pointers(to) => {
                "only a literal's elements convert to `Ptr`: give both collections the same type".to_owned()
            }
            _ => return None,
        })
    }

    /// Whether `ty` is a collection of pointers.
    fn holds_pointers(&self, ty: Type) -> bool {
        match ty {
            Type::Set(element) | Type::Seq(element) => self.module[element].is_pointer(),
            Type::Map { key, value } => self.module[key].is_pointer() || self.module[value].is_pointer(),
            _ => false,
        }
    }
}
