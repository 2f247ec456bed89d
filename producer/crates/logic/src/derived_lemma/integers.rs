//! The statements about functions that recurse on integers. [`PowerLaw`] shows each law of powers as a formula.

use scopecert_kernel::internals::{Op, Term};

use super::builder::{Clauses, StatementBuilder};
use crate::build::Build;
use crate::power::{Power, PowerLaw};

impl StatementBuilder<'_> {
    pub(super) fn defined_on_naturals(&mut self) -> Option<Clauses> {
        let mut counters: Vec<Term> = self.analysis.moving.iter().map(|&position| self.arguments[position]).collect();
        counters.retain(|&counter| self.terms.ty(counter) == Term::INT);
        let requires: Vec<Term> = counters.into_iter().map(|counter| self.at_least(0, counter)).collect();
        (!requires.is_empty()).then(|| Clauses::new(requires, self.call_is_defined))
    }

    pub(super) fn power_law(&mut self, law: PowerLaw) -> Option<Clauses> {
        let Power { base, exponent } = self.analysis.power?;
        let mut requires = vec![self.at_least(0, self.arguments[exponent])];
        let sides = match law {
            PowerLaw::Sign => return Some(Clauses::new(requires, self.sign_of_power(base))),
            PowerLaw::Sum => {
                let more = self.add_parameter("more", Term::INT);
                requires.push(self.at_least(0, more));
                self.turns_into_product(exponent, Op::Add, more)
            }
            PowerLaw::Product => {
                let factor = self.add_parameter("factor", Term::INT);
                self.turns_into_product(base?, Op::Multiply, factor)
            }
            PowerLaw::Remainder => {
                let base = base?;
                let modulus = self.add_parameter("modulus", Term::INT);
                requires.extend([self.at_least(0, self.arguments[base]), self.at_least(1, modulus)]);
                let reduced = self.terms.node(Op::Remainder, &[self.arguments[base], modulus]);
                [self.call_with(base, reduced), self.call]
                    .map(|power| self.terms.node(Op::Remainder, &[power, modulus]))
            }
        };
        Some(Clauses::new(requires, self.terms.node(Op::Equal, &sides)))
    }

    /// `f(x op other)` and `f(x) * f(other)`, where `x` is the parameter at `position`.
    fn turns_into_product(&mut self, position: usize, op: Op, other: Term) -> [Term; 2] {
        let joined = self.terms.node(op, &[self.arguments[position], other]);
        let at_other = self.call_with(position, other);
        [self.call_with(position, joined), self.terms.node(Op::Multiply, &[self.call, at_other])]
    }

    fn sign_of_power(&mut self, base: Option<usize>) -> Term {
        let Some(base) = base else { return self.at_least(1, self.call) };
        let implications = [0, 1].map(|bound| {
            let sides = [self.arguments[base], self.call].map(|term| self.at_least(bound, term));
            self.terms.node(Op::Implies, &sides)
        });
        self.terms.conjunction(&implications)
    }

    /// `bound <= term`
    fn at_least(&mut self, bound: i64, term: Term) -> Term {
        let bound = self.terms.number(bound);
        self.terms.node(Op::AtMost, &[bound, term])
    }
}
