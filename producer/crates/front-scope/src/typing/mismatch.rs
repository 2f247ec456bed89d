//! The words for an expression of the wrong type, and for what was probably meant.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_kernel::internals::{Op, Term};

use super::Checker;
use super::draft::Sort;

impl Checker<'_> {
    /// What does the work of the operator or function `user` for an operand of `sort`.
    pub(super) fn other_collection(&self, user: &str, sort: &Sort) -> Option<&'static str> {
        let op = [Op::SetType, Op::MapType, Op::SeqType].into_iter().find(|&op| self.contents(sort, op).is_some());
        Some(match (user, op) {
            ("+" | "++" | "^", Some(Op::SetType)) => "sets are joined by `union`",
            ("+" | "++" | "union", Some(Op::SeqType)) => "sequences are joined by `^`",
            ("+" | "^" | "union", Some(Op::MapType)) => "maps are joined by `++`",
            ("-", Some(Op::SetType)) => "the difference of sets is `\\`",
            ("*", Some(Op::SetType)) => "the intersection of sets is `inter`",
            ("<" | "<=" | ">" | ">=", Some(Op::SetType)) => "sets are compared by `subset`",
            ("len", Some(Op::SetType)) => "the size of a set is `card(s)`",
            ("len" | "card", Some(Op::MapType)) => "the size of a map is `card(dom(m))`",
            ("card", Some(Op::SeqType)) => "the length of a sequence is `len(s)`",
            ("in" | "!in" | "subset" | "min" | "max", Some(Op::SeqType)) => {
                "a sequence's set of elements is `elems(s)`"
            }
            ("in" | "!in" | "subset", Some(Op::MapType)) => "a map's set of keys is `dom(m)`",
            ("union" | "\\" | "inter" | "subset", None) => "the set of one element is `{x}`",
            ("^", None) => "`^` joins sequences, and the sequence of one element is `[x]`; there are no powers",
            _ => return None,
        })
    }

    pub(super) fn describe(&self, sort: &Sort) -> String {
        match sort {
            Sort::Known(ty) => self.with_article(*ty),
            Sort::Anything => "undefined".to_owned(),
            Sort::Pointer => "a pointer".to_owned(),
            Sort::SetOrMap => "a set or a map".to_owned(),
            Sort::Set(_) => noun(Op::SetType).to_owned(),
            Sort::Seq(_) => noun(Op::SeqType).to_owned(),
            Sort::Map(..) => noun(Op::MapType).to_owned(),
        }
    }

    pub(super) fn with_article(&self, ty: Term) -> String {
        let shown = self.show(ty);
        format!("{} `{shown}`", if shown.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']) { "an" } else { "a" })
    }

    pub(super) fn mismatch(&self, found: &Sort, expected: Term, span: Span) -> Diagnostic {
        let written = self.quote(span);
        let target = |ty: Term| self.terms.inside(Op::PointerType, ty);
        let help = match *found {
            Sort::Known(Term::INT) if expected == Term::BOOL && matches!(written, "0" | "1") => {
                Some(format!("write `{}`", written == "1"))
            }
            Sort::Known(Term::INT) if expected == Term::BOOL => Some(format!("compare it: `{written} != 0`")),
            Sort::Known(Term::INT) if self.is_pointer(expected) && written == "0" => {
                Some("the null pointer is `nil`".to_owned())
            }
            Sort::Known(Term::BOOL) if expected == Term::INT => Some(format!("write `({written} ? 1 : 0)`")),
            Sort::Known(ty) if target(ty) == Some(expected) => Some(format!("read what it points to: `*{written}`")),
            Sort::Known(ty) if self.is_pointer(ty) && expected == Term::BOOL => {
                Some(format!("compare it: `{written} != nil`"))
            }
            Sort::Known(ty) if self.points_to_record(ty) && !self.is_pointer(expected) => {
                Some(format!("read one of its fields: `{written}->...`"))
            }
            Sort::Known(ty) if target(expected) == Some(ty) => Some("the address of a place is `&place`".to_owned()),
            Sort::Known(Term::ANY_POINTER) if self.is_pointer(expected) => {
                Some("a `ptr<t>` converts to `Ptr`, but never back".to_owned())
            }
            Sort::Known(ty) if self.differ_in_pointers(ty, expected) => {
                Some("only a literal's elements convert to `Ptr`: give both collections the same type".to_owned())
            }
            _ => None,
        };
        Diagnostic::error(format!("expected {}, found {}", self.with_article(expected), self.describe(found)))
            .at(span, "")
            .maybe_help(help)
    }

    fn differ_in_pointers(&self, left: Term, right: Term) -> bool {
        let holds_pointers = |ty: Term| self.terms[ty].operands().iter().any(|&inner| self.is_pointer(inner));
        self.terms[left].op == self.terms[right].op
            && !self.is_pointer(left)
            && [left, right].map(holds_pointers) == [true; 2]
    }
}

pub fn noun(collection: Op) -> &'static str {
    match collection {
        Op::SetType => "a set",
        Op::SeqType => "a sequence",
        _ => "a map",
    }
}
