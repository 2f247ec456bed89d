//! The kinds of place that an address can name, as far as its form tells.

use scopecert_kernel::internals::{Op, Term, Terms};

use crate::build::Build;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PlaceKind {
    /// The variable with this address.
    Variable(Term),
    /// The field with this name, of any record.
    Field(Term),
    /// Any element of the array variable with this address.
    Cell(Term),
    /// Any element of any array that a pointer of this type points to.
    Element(Term),
    /// Whatever a pointer of this type points to.
    Any(Term),
}

impl PlaceKind {
    /// The kind of `address`, and the values that pick it out among its kind.
    pub fn of(terms: &Terms, address: Term) -> (PlaceKind, Vec<Term>) {
        let [base, selector, _] = terms.slots(address);
        match terms.op(address) {
            Op::Address => (PlaceKind::Variable(address), vec![]),
            Op::Field => (PlaceKind::Field(selector), vec![base]),
            Op::Element if terms.op(base) == Op::Address => (PlaceKind::Cell(base), vec![selector]),
            Op::Element => (PlaceKind::Element(terms.ty(base)), vec![base, selector]),
            _ => (PlaceKind::Any(terms.ty(address)), vec![address]),
        }
    }

    /// The types of those values.
    pub fn types(self, terms: &mut Terms) -> Vec<Term> {
        match self {
            PlaceKind::Variable(_) => vec![],
            PlaceKind::Field(name) => vec![terms.node(Op::PointerType, &[terms.operand(name, 0)])],
            PlaceKind::Cell(_) => vec![Term::INT],
            PlaceKind::Element(pointer) => vec![pointer, Term::INT],
            PlaceKind::Any(pointer) => vec![pointer],
        }
    }

    pub fn address(self, terms: &mut Terms, values: &[Term]) -> Term {
        match self {
            PlaceKind::Variable(address) => address,
            PlaceKind::Field(name) => terms.node(Op::Field, &[values[0], name]),
            PlaceKind::Cell(array) => terms.node(Op::Element, &[array, values[0]]),
            PlaceKind::Element(_) => terms.node(Op::Element, values),
            PlaceKind::Any(_) => values[0],
        }
    }

    /// The node that tells this kind from the others of its form.
    pub fn key(self) -> Term {
        let (PlaceKind::Variable(key)
        | PlaceKind::Field(key)
        | PlaceKind::Cell(key)
        | PlaceKind::Element(key)
        | PlaceKind::Any(key)) = self;
        key
    }

    /// The type of what it holds.
    pub fn target(self, terms: &Terms) -> Term {
        let inner = |ty| terms.operand(ty, 0);
        match self {
            PlaceKind::Variable(address) => inner(terms.ty(address)),
            PlaceKind::Field(name) => terms.declaration(inner(name)).types[terms[name].payload() as usize],
            PlaceKind::Cell(array) => inner(inner(terms.ty(array))),
            PlaceKind::Element(pointer) => inner(inner(pointer)),
            PlaceKind::Any(pointer) => inner(pointer),
        }
    }

    pub fn may_alias(self, other: PlaceKind, terms: &Terms) -> bool {
        match (self, other) {
            (PlaceKind::Any(_), _) | (_, PlaceKind::Any(_)) => self.target(terms) == other.target(terms),
            (PlaceKind::Cell(array), PlaceKind::Element(pointer))
            | (PlaceKind::Element(pointer), PlaceKind::Cell(array)) => terms.ty(array) == pointer,
            _ => self == other,
        }
    }

    /// How the name of a lemma speaks of it.
    pub fn name(self, terms: &Terms) -> String {
        match self {
            PlaceKind::Variable(address) => terms.declaration(address).name.clone(),
            PlaceKind::Field(name) => {
                let record = terms.declaration(terms.operand(name, 0));
                format!("{}.{}", record.name, record.names[terms[name].payload() as usize])
            }
            PlaceKind::Cell(array) => format!("{}.0", terms.declaration(array).name),
            PlaceKind::Element(pointer) => format!("0.element.{}", type_name(terms, terms.operand(pointer, 0))),
            PlaceKind::Any(pointer) => format!("0.any.{}", type_name(terms, terms.operand(pointer, 0))),
        }
    }
}

fn type_name(terms: &Terms, ty: Term) -> String {
    match terms.op(ty) {
        Op::RecordType => terms.declaration(ty).name.clone(),
        Op::PointerType => format!("ptr.{}", type_name(terms, terms.operand(ty, 0))),
        Op::ArrayType => format!("array.{}.{}", terms[ty].payload(), type_name(terms, terms.operand(ty, 0))),
        op => op.shape().name.to_owned(),
    }
}
