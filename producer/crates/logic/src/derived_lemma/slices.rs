//! The statements of the derived lemmas about `p[lo..hi]`. They give its length and its elements, from which all else
//! follows by extensionality.

use scopecert_kernel::internals::{Op, Term};

use super::builder::{Clauses, StatementBuilder};
use crate::build::Build;
use crate::variables::placeholder;

impl StatementBuilder<'_> {
    /// `p`, `lo` and `hi`.
    fn slice_arguments(&self) -> [Term; 3] {
        self.arguments[..].try_into().expect("a slice has a pointer and two bounds")
    }

    /// `not (p ≡ nil) or hi <= lo ⊢ defined(p[lo..hi])`
    pub(super) fn slice_is_defined(&mut self) -> Clauses {
        let [pointer, low, high] = self.slice_arguments();
        let nil = self.terms.nil_like(pointer);
        let cases = [self.terms.differ(pointer, nil), self.terms.node(Op::AtMost, &[high, low])];
        Clauses::new(vec![self.terms.node(Op::Or, &cases)], self.call_is_defined)
    }

    pub(super) fn slice_length(&mut self) -> Clauses {
        let [_, low, high] = self.slice_arguments();
        let is_empty = self.terms.node(Op::AtMost, &[high, low]);
        let zero = self.terms.number(0);
        let difference = self.terms.node(Op::Subtract, &[high, low]);
        let expected = self.terms.node(Op::If, &[is_empty, zero, difference]);
        let length = self.terms.node(Op::Len, &[self.call]);
        Clauses::new(vec![self.call_is_defined], self.terms.same(length, expected))
    }

    pub(super) fn slice_element(&mut self) -> Clauses {
        let [pointer, low, _] = self.slice_arguments();
        let position = self.add_parameter("i", Term::INT);
        let index = self.terms.node(Op::Subtract, &[position, low]);
        let element = self.terms.node(Op::Index, &[self.call, index]);
        let address = self.terms.node(Op::Shift, &[pointer, position]);
        let mut value = self.terms.node(Op::Load, &[Term::NOW, address]);
        if self.terms.ty(value) != self.terms.ty(element) {
            value = self.terms.node(Op::Widen, &[value]);
        }
        let [from_low, below_high] = self.bounds_of(position);
        Clauses::new(vec![self.call_is_defined, from_low, below_high], self.terms.same(element, value))
    }

    /// `forall i :: lo <= i < hi ==> p[i]@k ≡ p[i] ⊢ p[lo..hi]@k ≡ p[lo..hi]`
    pub(super) fn slice_agrees(&mut self, is_about_scope: bool) -> Clauses {
        let [pointer, ..] = self.slice_arguments();
        let other = self.add_parameter("other", Term::MEMORY);
        let position = placeholder(self.terms, Term::INT, 0);
        let bounds = self.bounds_of(position);
        let is_within = self.terms.conjunction(&bounds);
        let address = self.terms.node(Op::Shift, &[pointer, position]);
        let agrees = self.unit_agrees(address, other);
        let requires = vec![self.wherever(&[position], is_within, agrees)];
        Clauses::new(requires, self.is_same_in(self.subject(is_about_scope), other))
    }

    /// `lo <= position` and `position < hi`.
    fn bounds_of(&mut self, position: Term) -> [Term; 2] {
        let [_, low, high] = self.slice_arguments();
        [self.terms.node(Op::AtMost, &[low, position]), self.terms.node(Op::Less, &[position, high])]
    }
}
