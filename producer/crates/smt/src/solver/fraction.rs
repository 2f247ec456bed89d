//! Exact fractions. Nearly all are whole, so that case skips the denominators. Overflow gives `None`.

use num_integer::Integer;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fraction {
    pub numerator: i128,
    /// Positive, and without a factor in common with the numerator.
    pub denominator: i128,
}

impl From<i128> for Fraction {
    fn from(numerator: i128) -> Self {
        Fraction { numerator, denominator: 1 }
    }
}

impl Fraction {
    pub const ZERO: Fraction = Fraction { numerator: 0, denominator: 1 };

    fn new(numerator: i128, denominator: i128) -> Option<Self> {
        if denominator == 1 {
            return Some(numerator.into());
        }
        let divisor = numerator.checked_abs()?.gcd(&denominator.checked_abs()?) * denominator.signum();
        Some(Fraction { numerator: numerator / divisor, denominator: denominator / divisor })
    }

    pub fn is_whole(self) -> bool {
        self.denominator == 1
    }

    pub fn floor(self) -> i128 {
        if self.is_whole() { self.numerator } else { self.numerator.div_euclid(self.denominator) }
    }

    pub fn is_below(self, bound: i128) -> bool {
        self.floor() < bound
    }

    pub fn is_above(self, bound: i128) -> bool {
        self.floor() > bound || self.floor() == bound && !self.is_whole()
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        if self.is_whole() && other.is_whole() {
            return self.numerator.checked_add(other.numerator).map(Self::from);
        }
        let sum = self
            .numerator
            .checked_mul(other.denominator)?
            .checked_add(other.numerator.checked_mul(self.denominator)?)?;
        Self::new(sum, self.denominator.checked_mul(other.denominator)?)
    }

    pub fn minus(self, other: Self) -> Option<Self> {
        self.plus(other.negated()?)
    }

    pub fn negated(self) -> Option<Self> {
        Some(Fraction { numerator: self.numerator.checked_neg()?, ..self })
    }

    pub fn times(self, other: Self) -> Option<Self> {
        if self.is_whole() && other.is_whole() {
            return self.numerator.checked_mul(other.numerator).map(Self::from);
        }
        Self::new(self.numerator.checked_mul(other.numerator)?, self.denominator.checked_mul(other.denominator)?)
    }

    /// Of a fraction that is not zero.
    pub fn inverse(self) -> Option<Self> {
        Self::new(self.denominator, self.numerator)
    }
}
