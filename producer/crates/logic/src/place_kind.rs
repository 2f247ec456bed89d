//! The kinds of place that an address can name, as far as its form tells.
//!
//! Places of different kinds are mostly different places: no `p->next` is a `q->val`, whatever `p` and `q` are. So a
//! write to one kind cannot change a function that reads only others, and one lemma can say so for the whole kind.
//!
//! An address is its kind and some values, its *selectors*, that pick it out among that kind:
//!
//! | Address | Kind | Selectors |
//! | --- | --- | --- |
//! | `&v` | `Variable` | |
//! | `&p->next` | `Field` | `p` |
//! | `&a[i]`, where `a` is a variable | `VariableElement` | `i` |
//! | `&(*p)[i]` | `Element` | `p`, `i` |
//! | Any other pointer `p` | `Any` | `p` |

use scopecert_kernel::internals::{Op, Term, Terms};

use crate::build::Build;
use crate::view::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PlaceKind {
    /// The variable with this address.
    Variable(Term),
    /// The field with this name, of any record.
    Field(Term),
    /// Any element of the array variable with this address.
    VariableElement(Term),
    /// Any element of any array that a pointer of this type points to.
    Element(Term),
    /// Whatever a pointer of this type points to.
    Any(Term),
}

impl PlaceKind {
    /// The kind of `address`, and its selectors.
    pub fn of(terms: &Terms, address: Term) -> (PlaceKind, Vec<Term>) {
        match terms.view(address) {
            View::Address => (PlaceKind::Variable(address), vec![]),
            View::Field { record, name } => (PlaceKind::Field(name), vec![record]),
            View::Element { array, index } if terms.op(array) == Op::Address => {
                (PlaceKind::VariableElement(array), vec![index])
            }
            View::Element { array, index } => (PlaceKind::Element(terms.ty(array)), vec![array, index]),
            _ => (PlaceKind::Any(terms.ty(address)), vec![address]),
        }
    }

    /// The kind of `address`.
    pub fn of_address(terms: &Terms, address: Term) -> PlaceKind {
        let (kind, _selectors) = PlaceKind::of(terms, address);
        kind
    }

    /// The types of the selectors.
    pub fn types(self, terms: &mut Terms) -> Vec<Term> {
        match self {
            PlaceKind::Variable(_) => vec![],
            PlaceKind::Field(name) => {
                let (record_type, _) = record_and_position(terms, name);
                vec![terms.node(Op::PointerType, &[record_type])]
            }
            PlaceKind::VariableElement(_) => vec![Term::INT],
            PlaceKind::Element(pointer_type) => vec![pointer_type, Term::INT],
            PlaceKind::Any(pointer_type) => vec![pointer_type],
        }
    }

    /// The address of this kind that has these selectors. This is the inverse of [`PlaceKind::of`].
    pub fn address(self, terms: &mut Terms, selectors: &[Term]) -> Term {
        match (self, selectors) {
            (PlaceKind::Variable(address), []) | (PlaceKind::Any(_), &[address]) => address,
            (PlaceKind::Field(name), &[record]) => terms.node(Op::Field, &[record, name]),
            (PlaceKind::VariableElement(array), &[index]) | (PlaceKind::Element(_), &[array, index]) => {
                terms.node(Op::Element, &[array, index])
            }
            _ => panic!("there is one selector for each of the kind's types"),
        }
    }

    /// The node that tells this kind from the others of its form.
    pub fn key(self) -> Term {
        match self {
            PlaceKind::Variable(key)
            | PlaceKind::Field(key)
            | PlaceKind::VariableElement(key)
            | PlaceKind::Element(key)
            | PlaceKind::Any(key) => key,
        }
    }

    /// The type of what such a place holds.
    pub fn target(self, terms: &Terms) -> Term {
        match self {
            PlaceKind::Variable(address) => pointee(terms, terms.ty(address)),
            PlaceKind::Field(name) => {
                let (record_type, position) = record_and_position(terms, name);
                terms.declaration(record_type).types[position]
            }
            PlaceKind::VariableElement(array) => element_type(terms, terms.ty(array)),
            PlaceKind::Element(pointer_type) => element_type(terms, pointer_type),
            PlaceKind::Any(pointer_type) => pointee(terms, pointer_type),
        }
    }

    /// Whether this is a field of the records that a pointer of this type points to.
    pub fn is_field_of(self, terms: &Terms, pointer_type: Term) -> bool {
        matches!(self, PlaceKind::Field(name) if record_and_position(terms, name).0 == pointee(terms, pointer_type))
    }

    /// Whether some place may be of both kinds.
    pub fn may_alias(self, other: PlaceKind, terms: &Terms) -> bool {
        match (self, other) {
            (PlaceKind::Any(_), _) | (_, PlaceKind::Any(_)) => self.target(terms) == other.target(terms),
            (PlaceKind::VariableElement(array), PlaceKind::Element(pointer_type))
            | (PlaceKind::Element(pointer_type), PlaceKind::VariableElement(array)) => terms.ty(array) == pointer_type,
            _ => self == other,
        }
    }

    /// The kind as a part of the name of a derived lemma: `v`, `Node.next`, `a.0`, `0.element.array.8.int` or
    /// `0.any.int`. No name in a source is `0`, so the five forms cannot be confused.
    pub fn name(self, terms: &Terms) -> String {
        match self {
            PlaceKind::Variable(address) => terms.declaration(address).name.clone(),
            PlaceKind::Field(name) => {
                let (record_type, position) = record_and_position(terms, name);
                let record = terms.declaration(record_type);
                format!("{}.{}", record.name, record.names[position])
            }
            PlaceKind::VariableElement(array) => format!("{}.0", terms.declaration(array).name),
            PlaceKind::Element(pointer_type) => format!("0.element.{}", type_name(terms, pointee(terms, pointer_type))),
            PlaceKind::Any(pointer_type) => format!("0.any.{}", type_name(terms, pointee(terms, pointer_type))),
        }
    }
}

/// The record type that has the field `name`, and the position of the field in it.
fn record_and_position(terms: &Terms, name: Term) -> (Term, usize) {
    let View::FieldName { record_type, position } = terms.view(name) else { panic!("the node names a field") };
    (record_type, position)
}

/// `T`, from `ptr<T>`.
fn pointee(terms: &Terms, pointer_type: Term) -> Term {
    let View::PointerType { target } = terms.view(pointer_type) else { panic!("an address is a typed pointer") };
    target
}

/// `T`, from `ptr<array<T, n>>`.
fn element_type(terms: &Terms, pointer_type: Term) -> Term {
    let array_type = pointee(terms, pointer_type);
    let View::ArrayType { element, .. } = terms.view(array_type) else { panic!("only an array has elements") };
    element
}

/// A type in prefix notation with dots, as a name may have them: `ptr<array<int, 8>>` is `ptr.array.8.int`.
pub(crate) fn type_name(terms: &Terms, ty: Term) -> String {
    match terms.view(ty) {
        View::PointerType { target } => format!("ptr.{}", type_name(terms, target)),
        View::ArrayType { element, length } => format!("array.{length}.{}", type_name(terms, element)),
        _ if terms.op(ty) == Op::RecordType => terms.declaration(ty).name.clone(),
        _ if terms.op(ty) == Op::SignedType => format!("i{}", terms[ty].payload()),
        _ if terms.op(ty) == Op::UnsignedType => format!("u{}", terms[ty].payload()),
        _ => terms.op(ty).shape().name.to_owned(),
    }
}
