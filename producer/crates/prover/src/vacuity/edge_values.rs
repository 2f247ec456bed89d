//! The values at which a quantifier is likeliest to be false.
//!
//! A quantifier that is never true usually fails at an edge: one index too far, `nil`, or an object that is not
//! allocated yet. No other term calls for those instances, so the solver would not make them.

use indexmap::IndexSet;
use scopecert_kernel::internals::{Op, Printer, Term};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use super::examiner::Examiner;
use super::flaw::BoundValue;

/// How many values one bound variable takes.
const MOST_VALUES: usize = 12;
/// How many parts of unallocated objects are looked into for more.
const MOST_PARTS: usize = 400;

pub struct EdgeValue {
    pub term: Term,
    pub shown: BoundValue,
}

/// Objects that `alloc` has yet to give.
#[derive(Default)]
pub struct Unallocated {
    /// A variable for one such object of each type that was asked for.
    pub objects: Vec<Term>,
    /// What is true of those objects, whatever the clauses say.
    pub facts: Vec<Term>,
}

impl Examiner<'_> {
    /// The values to try for the variable of the closed term `forall`.
    pub fn edge_values(&mut self, forall: Term, unallocated: &mut Unallocated) -> Vec<EdgeValue> {
        let View::Forall { ty, .. } = self.view(forall) else { return Vec::new() };
        let plain = match self.op(ty) {
            Op::IntType => self.edge_integers(forall),
            Op::BoolType => vec![Term::FALSE, Term::TRUE],
            Op::PointerType | Op::AnyPointerType => vec![self.node(Op::Nil, &[ty])],
            _ => vec![self.node(Op::Empty, &[ty])],
        };
        let stated = &self.lowered().claims[self.id];
        let mut printer = Printer::new(self.terms(), &stated.statement.parameters, &stated.names);
        printer.typed = true;
        let written = |term| EdgeValue { term, shown: BoundValue::Written(printer.term(term)) };
        let mut values: Vec<EdgeValue> = plain.into_iter().map(written).collect();
        for term in self.unallocated_places(ty, unallocated) {
            values.push(EdgeValue { term, shown: BoundValue::Unallocated });
        }
        values.truncate(MOST_VALUES);
        values
    }

    /// The first and last values that the body's comparisons allow, the indices and keys just outside what it indexes,
    /// 0 and -1; and after those, the neighbours of each bound. For `0 <= i < n ==> s[i] > 0` they start 0, `n - 1`,
    /// `len(s)`, -1.
    fn edge_integers(&mut self, forall: Term) -> Vec<Term> {
        let mut edges = IndexSet::new();
        let mut neighbours = Vec::new();
        for term in self.surface(forall) {
            // An open term is one that mentions a bound variable.
            let is_open = |operand: Term| self.terms()[operand].open > 0;
            match self.view(term) {
                View::Less(a, b) | View::AtMost(a, b) if is_open(a) != is_open(b) => {
                    // `inward` is the step from the bound towards the values that it allows.
                    let (bound, inward) = if is_open(a) { (b, -1) } else { (a, 1) };
                    let is_strict = self.op(term) == Op::Less;
                    edges.insert(self.plus(bound, if is_strict { inward } else { 0 }));
                    // With `i < j <= N`, the last `i` is one short of the bound.
                    neighbours.push(self.plus(bound, inward));
                    neighbours.push(self.plus(bound, if is_strict { 0 } else { -inward }));
                }
                View::Element { array, index } if is_open(index) => {
                    let length = self.terms()[self.target_type(array)].payload();
                    edges.insert(self.number(length as i64));
                }
                View::Index { sequence, index } if is_open(index) && !is_open(sequence) => {
                    edges.insert(self.node(Op::Len, &[sequence]));
                }
                View::Lookup { map, key } if is_open(key) && !is_open(map) && self.ty(key) == Term::INT => {
                    let keys = self.node(Op::Dom, &[map]);
                    let last = self.node(Op::Max, &[keys]);
                    edges.insert(self.plus(last, 1));
                }
                _ => {}
            }
        }
        edges.extend([self.number(0), self.number(-1)]);
        edges.extend(neighbours);
        edges.into_iter().collect()
    }

    /// `term + offset`, as one number if `term` is one.
    fn plus(&mut self, term: Term, offset: i64) -> Term {
        if let View::Number(number) = self.view(term)
            && let Some(sum) = (number as i64).checked_add(offset)
        {
            return self.number(sum);
        }
        if offset == 0 {
            return term;
        }
        let amount = self.number(offset.abs());
        self.node(if offset > 0 { Op::Add } else { Op::Subtract }, &[term, amount])
    }

    /// The pointers of type `ty` to an unallocated object, and into each that has such a part. Other types have none.
    fn unallocated_places(&mut self, ty: Term, unallocated: &mut Unallocated) -> Vec<Term> {
        if ty == Term::ANY_POINTER {
            let any_type = self.node(Op::PointerType, &[Term::INT]);
            self.add_unallocated(any_type, unallocated);
            return unallocated.objects.iter().map(|&object| self.cast(object)).collect();
        }
        if self.op(ty) != Op::PointerType {
            return Vec::new();
        }
        self.add_unallocated(ty, unallocated);
        let mut places = unallocated.objects.clone();
        let mut next = 0;
        while next < places.len().min(MOST_PARTS) {
            places.extend(self.parts_of(places[next]));
            next += 1;
        }
        places.retain(|&place| self.ty(place) == ty);
        places
    }

    /// The address of each field of a record, or of the first element of an array.
    fn parts_of(&mut self, place: Term) -> Vec<Term> {
        let held = self.target_type(place);
        let mut parts = Vec::new();
        if self.op(held) == Op::ArrayType {
            let first = self.number(0);
            parts.push(self.node(Op::Element, &[place, first]));
        } else if self.op(held) == Op::RecordType {
            for position in 0..self.terms().declaration(held).types.len() {
                let name = self.metered(|terms| terms.leaf(Op::FieldName, held, position as u64));
                parts.push(self.node(Op::Field, &[place, name]));
            }
        }
        parts
    }

    /// Makes sure of an unallocated object for pointers of this type. There are infinitely many, so one can be chosen
    /// that is no parameter of the claim and is in no parameter's set.
    pub fn add_unallocated(&mut self, pointer_type: Term, unallocated: &mut Unallocated) {
        if unallocated.objects.iter().any(|&object| self.ty(object) == pointer_type) {
            return;
        }
        let object = self.prover.smt.proof.variable_for(pointer_type, pointer_type);
        let any = self.cast(object);
        unallocated.objects.push(object);
        unallocated.facts.push(self.node(Op::Untouched, &[Term::NOW, any]));
        for &parameter in &self.claim.parameters {
            let parameter = self.lowered().variable(parameter);
            let ty = self.ty(parameter);
            if ty == pointer_type {
                unallocated.facts.push(self.differ(object, parameter));
            } else if self.terms().inside(Op::SetType, ty) == Some(pointer_type) {
                let member = self.node(Op::In, &[object, parameter]);
                unallocated.facts.push(self.negation(member));
            }
        }
    }
}
