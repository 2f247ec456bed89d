//! What is known of a formula.
//!
//! In LPF a formula is true, false or undefined. The interpreter cannot always tell which, so it computes the set of
//! those that the formula may be. The formula's real value is always in that set.

use crate::value::{Evaluated, NoValue, Value};

/// A nonempty set of truth values, with one bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Truth(u8);

impl Truth {
    pub const TRUE: Truth = Truth(0b001);
    pub const FALSE: Truth = Truth(0b010);
    pub const UNDEFINED: Truth = Truth(0b100);
    /// True or false.
    pub const DEFINED: Truth = Truth::TRUE.either(Truth::FALSE);
    /// Any of the three.
    pub const UNSURE: Truth = Truth::DEFINED.either(Truth::UNDEFINED);

    pub fn from_bool(holds: bool) -> Truth {
        if holds { Truth::TRUE } else { Truth::FALSE }
    }

    /// What the result of evaluating a `bool` says about it.
    pub fn of(result: Evaluated) -> Truth {
        match result {
            Ok(Value::Bool(holds)) => Truth::from_bool(holds),
            Ok(_) => Truth::DEFINED,
            Err(NoValue::Undefined) => Truth::UNDEFINED,
            Err(NoValue::Unsure) => Truth::UNSURE,
        }
    }

    /// The formula as an operand of type `bool`.
    pub fn value(self) -> Evaluated {
        match self {
            Truth::TRUE => Ok(Value::Bool(true)),
            Truth::FALSE => Ok(Value::Bool(false)),
            Truth::DEFINED => Ok(Value::Any),
            Truth::UNDEFINED => Err(NoValue::Undefined),
            _ => Err(NoValue::Unsure),
        }
    }

    pub fn may_be(self, other: Truth) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_certain(self) -> bool {
        matches!(self, Truth::TRUE | Truth::FALSE | Truth::UNDEFINED)
    }

    /// What is known of a formula that is one of the two: the union of the sets.
    pub const fn either(self, other: Truth) -> Truth {
        Truth(self.0 | other.0)
    }

    /// Swaps true and false, and keeps undefined.
    pub fn negated(self) -> Truth {
        if self.may_be(Truth::TRUE) == self.may_be(Truth::FALSE) { self } else { Truth(self.0 ^ Truth::DEFINED.0) }
    }

    /// Kleene's conjunction, of every pair of values that the two may have.
    pub fn and(self, other: Truth) -> Truth {
        let mut bits = 0;
        if self.may_be(Truth::TRUE) && other.may_be(Truth::TRUE) {
            bits |= Truth::TRUE.0;
        }
        if self.may_be(Truth::FALSE) || other.may_be(Truth::FALSE) {
            bits |= Truth::FALSE.0;
        }
        if self.either(other).may_be(Truth::UNDEFINED) && self != Truth::FALSE && other != Truth::FALSE {
            bits |= Truth::UNDEFINED.0;
        }
        Truth(bits)
    }

    /// Kleene's disjunction.
    pub fn or(self, other: Truth) -> Truth {
        self.negated().and(other.negated()).negated()
    }
}

#[cfg(test)]
mod tests {
    use super::Truth;

    /// In this order, Kleene's conjunction is the minimum and negation is the reversal.
    const ORDER: [Truth; 3] = [Truth::FALSE, Truth::UNDEFINED, Truth::TRUE];

    fn ranks(set: Truth) -> impl Iterator<Item = usize> {
        (0..ORDER.len()).filter(move |&rank| set.may_be(ORDER[rank]))
    }

    fn set_of(ranks: impl Iterator<Item = usize>) -> Truth {
        ranks.map(|rank| ORDER[rank]).reduce(Truth::either).unwrap()
    }

    #[test]
    fn connectives_act_on_each_member_of_a_set() {
        let sets = || (1..=Truth::UNSURE.0).map(Truth);
        for left in sets() {
            assert_eq!(left.negated(), set_of(ranks(left).map(|rank| 2 - rank)));
            for right in sets() {
                let pairs = || ranks(left).flat_map(|a| ranks(right).map(move |b| (a, b)));
                assert_eq!(left.and(right), set_of(pairs().map(|(a, b)| a.min(b))));
                assert_eq!(left.or(right), set_of(pairs().map(|(a, b)| a.max(b))));
            }
        }
    }
}
