//! Integer terms as linear sums, to solve an index for a variable: `n - 1 - k` is `x` where `k` is `n - x - 1`.
//!
//! Nothing here is proved. It only suggests terms, and the solver's arithmetic checks whatever is said of them.

use std::collections::BTreeMap;

use scopecert_kernel::internals::{Op, Term, Terms};

use crate::build::Build;
use crate::view::View;

/// A constant, plus a whole multiple of each of some *atoms*: terms that are no number, sum, difference or multiple.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Linear {
    /// No coefficient is zero.
    atoms: BTreeMap<Term, i64>,
    constant: i64,
}

impl Linear {
    /// The sum that `term` comes to. If a coefficient would overflow, the term is an atom.
    pub fn of(terms: &Terms, term: Term) -> Linear {
        Linear::expanded(terms, term).unwrap_or_else(|| Linear { atoms: BTreeMap::from([(term, 1)]), constant: 0 })
    }

    fn expanded(terms: &Terms, term: Term) -> Option<Linear> {
        let of = |part: Term| Linear::of(terms, part);
        match terms.view(term) {
            View::Number(value) => Some(Linear::number(value.try_into().ok()?)),
            View::Negate(a) => Linear::default().plus(-1, &of(a)),
            View::Add(a, b) => of(a).plus(1, &of(b)),
            View::Subtract(a, b) => of(a).plus(-1, &of(b)),
            View::Multiply(a, b) => {
                let (a, b) = (of(a), of(b));
                match a.as_number() {
                    Some(scale) => Linear::default().plus(scale, &b),
                    None => Linear::default().plus(b.as_number()?, &a),
                }
            }
            _ => None,
        }
    }

    pub fn number(constant: i64) -> Linear {
        Linear { atoms: BTreeMap::new(), constant }
    }

    /// `left - right`, unless it overflows.
    pub fn difference(terms: &Terms, left: Term, right: Term) -> Option<Linear> {
        Linear::of(terms, left).plus(-1, &Linear::of(terms, right))
    }

    /// `self + scale × other`, unless it overflows.
    pub fn plus(mut self, scale: i64, other: &Linear) -> Option<Linear> {
        self.constant = self.constant.checked_add(other.constant.checked_mul(scale)?)?;
        for (&atom, &coefficient) in &other.atoms {
            let total = self.coefficient(atom).checked_add(coefficient.checked_mul(scale)?)?;
            self.atoms.insert(atom, total);
        }
        self.atoms.retain(|_, coefficient| *coefficient != 0);
        Some(self)
    }

    pub fn as_number(&self) -> Option<i64> {
        self.atoms.is_empty().then_some(self.constant)
    }

    pub fn constant(&self) -> i64 {
        self.constant
    }

    /// Each atom with its coefficient.
    pub fn summands(&self) -> impl Iterator<Item = (Term, i64)> {
        self.atoms.iter().map(|(&atom, &coefficient)| (atom, coefficient))
    }

    pub fn coefficient(&self, atom: Term) -> i64 {
        self.atoms.get(&atom).copied().unwrap_or(0)
    }

    /// The sum as a term: what is added, then what is subtracted, then the constant. Equal sums give the same term.
    pub fn term(&self, terms: &mut Terms) -> Term {
        let mut summands: Vec<(Term, i64)> = self.atoms.iter().map(|(&atom, &scale)| (atom, scale)).collect();
        summands.sort_by_key(|&(_, scale)| scale < 0);
        let mut sum = None;
        for (atom, scale) in summands {
            let factor = terms.number(scale.saturating_abs());
            let multiple = if scale.unsigned_abs() == 1 { atom } else { terms.node(Op::Multiply, &[factor, atom]) };
            sum = Some(match sum {
                None if scale < 0 => terms.node(Op::Negate, &[multiple]),
                None => multiple,
                Some(sum) => terms.node(if scale < 0 { Op::Subtract } else { Op::Add }, &[sum, multiple]),
            });
        }
        match sum {
            None => terms.number(self.constant),
            Some(sum) if self.constant == 0 => sum,
            Some(sum) => {
                let magnitude = terms.number(self.constant.saturating_abs());
                terms.node(if self.constant < 0 { Op::Subtract } else { Op::Add }, &[sum, magnitude])
            }
        }
    }

    /// The value of `variable` at which the sum is zero, if just one atom has that variable: as itself, or as a factor.
    /// A division may leave a remainder, and the value is then only near.
    pub fn root(mut self, terms: &mut Terms, variable: Term) -> Option<Term> {
        let with_variable: Vec<Term> =
            self.atoms.keys().copied().filter(|&atom| terms.mentions(atom, variable)).collect();
        let [atom] = with_variable[..] else { return None };
        let scale = self.atoms.remove(&atom)?;
        let mut value = Linear::default().plus(-scale.signum(), &self)?.term(terms);
        if scale.unsigned_abs() != 1 {
            let divisor = terms.number(scale.saturating_abs());
            value = terms.node(Op::Divide, &[value, divisor]);
        }
        match terms.view(atom) {
            _ if atom == variable => Some(value),
            View::Widen(inner) if inner == variable => Some(terms.node(Op::Narrow, &[terms.ty(variable), value])),
            View::Multiply(a, b) if a == variable || b == variable => {
                let other = if a == variable { b } else { a };
                (!terms.mentions(other, variable)).then(|| terms.node(Op::Divide, &[value, other]))
            }
            _ => None,
        }
    }

    /// A sum that is zero where `comparison` is true with nothing to spare, and negative where there is some to spare.
    /// For `k < n` that is `k - n + 1`.
    pub fn slack(terms: &Terms, comparison: Term) -> Option<Linear> {
        match terms.view(comparison) {
            View::Less(a, b) => Linear::difference(terms, a, b)?.plus(1, &Linear::number(1)),
            View::AtMost(a, b) => Linear::difference(terms, a, b),
            View::Equal(a, b) if terms.ty(a) == Term::INT => Linear::difference(terms, a, b),
            _ => None,
        }
    }
}

/// `term + constant`, as a sum in its normal form.
pub fn shifted(terms: &mut Terms, term: Term, constant: i64) -> Term {
    match Linear::of(terms, term).plus(constant, &Linear::number(1)) {
        Some(sum) => sum.term(terms),
        None => {
            let constant = terms.number(constant);
            terms.node(Op::Add, &[term, constant])
        }
    }
}
