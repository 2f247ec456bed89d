//! The kinds of place that an address can name, as far as its form tells.

use scopecert_kernel::internals::{Op, Term, Terms};

use super::build::Build;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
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

impl Place {
    /// The kind of `address`, and the values that pick it out among its kind.
    pub fn of(terms: &Terms, address: Term) -> (Place, Vec<Term>) {
        let [base, selector, _] = terms.slots(address);
        match terms.op(address) {
            Op::Address => (Place::Variable(address), vec![]),
            Op::Field => (Place::Field(selector), vec![base]),
            Op::Element if terms.op(base) == Op::Address => (Place::Cell(base), vec![selector]),
            Op::Element => (Place::Element(terms.ty(base)), vec![base, selector]),
            _ => (Place::Any(terms.ty(address)), vec![address]),
        }
    }

    /// The types of those values.
    pub fn types(self, terms: &mut Terms) -> Vec<Term> {
        match self {
            Place::Variable(_) => vec![],
            Place::Field(name) => vec![terms.node(Op::PointerType, &[terms.operand(name, 0)])],
            Place::Cell(_) => vec![Term::INT],
            Place::Element(pointer) => vec![pointer, Term::INT],
            Place::Any(pointer) => vec![pointer],
        }
    }

    pub fn address(self, terms: &mut Terms, values: &[Term]) -> Term {
        match self {
            Place::Variable(address) => address,
            Place::Field(name) => terms.node(Op::Field, &[values[0], name]),
            Place::Cell(array) => terms.node(Op::Element, &[array, values[0]]),
            Place::Element(_) => terms.node(Op::Element, values),
            Place::Any(_) => values[0],
        }
    }

    /// The node that tells this kind from the others of its form.
    pub fn key(self) -> Term {
        let (Place::Variable(key) | Place::Field(key) | Place::Cell(key) | Place::Element(key) | Place::Any(key)) =
            self;
        key
    }

    /// The type of what it holds.
    pub fn target(self, terms: &Terms) -> Term {
        let inner = |ty| terms.operand(ty, 0);
        match self {
            Place::Variable(address) => inner(terms.ty(address)),
            Place::Field(name) => terms.declaration(inner(name)).types[terms[name].payload() as usize],
            Place::Cell(array) => inner(inner(terms.ty(array))),
            Place::Element(pointer) => inner(inner(pointer)),
            Place::Any(pointer) => inner(pointer),
        }
    }

    pub fn may_alias(self, other: Place, terms: &Terms) -> bool {
        match (self, other) {
            (Place::Any(_), _) | (_, Place::Any(_)) => self.target(terms) == other.target(terms),
            (Place::Cell(array), Place::Element(pointer)) | (Place::Element(pointer), Place::Cell(array)) => {
                terms.ty(array) == pointer
            }
            _ => self == other,
        }
    }

    /// How the name of a lemma speaks of it.
    pub fn name(self, terms: &Terms) -> String {
        match self {
            Place::Variable(address) => terms.declaration(address).name.clone(),
            Place::Field(name) => {
                let record = terms.declaration(terms.operand(name, 0));
                format!("{}.{}", record.name, record.names[terms[name].payload() as usize])
            }
            Place::Cell(array) => format!("{}.0", terms.declaration(array).name),
            Place::Element(pointer) => format!("0.element.{}", type_name(terms, terms.operand(pointer, 0))),
            Place::Any(pointer) => format!("0.any.{}", type_name(terms, terms.operand(pointer, 0))),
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
