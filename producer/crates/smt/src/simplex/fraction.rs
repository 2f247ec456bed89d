//! Exact fractions of 128-bit integers. Nearly all are whole, so that case skips the denominators.

use num_integer::Integer;

/// A number has grown too large.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overflow;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fraction {
    numerator: i128,
    /// Positive, and without a factor in common with the numerator. So equal fractions have equal fields.
    denominator: i128,
}

impl From<i128> for Fraction {
    fn from(numerator: i128) -> Self {
        Fraction { numerator, denominator: 1 }
    }
}

fn product(a: i128, b: i128) -> Result<i128, Overflow> {
    a.checked_mul(b).ok_or(Overflow)
}

fn sum(a: i128, b: i128) -> Result<i128, Overflow> {
    a.checked_add(b).ok_or(Overflow)
}

impl Fraction {
    pub const ZERO: Fraction = Fraction { numerator: 0, denominator: 1 };
    pub const ONE: Fraction = Fraction { numerator: 1, denominator: 1 };

    /// The quotient in its lowest terms. The denominator is not zero.
    fn reduced(numerator: i128, denominator: i128) -> Result<Self, Overflow> {
        if denominator == 1 {
            return Ok(numerator.into());
        }
        let top = numerator.checked_abs().ok_or(Overflow)?;
        let bottom = denominator.checked_abs().ok_or(Overflow)?;
        let divisor = top.gcd(&bottom) * denominator.signum();
        Ok(Fraction { numerator: numerator / divisor, denominator: denominator / divisor })
    }

    pub fn numerator(self) -> i128 {
        self.numerator
    }

    pub fn denominator(self) -> i128 {
        self.denominator
    }

    pub fn is_whole(self) -> bool {
        self.denominator == 1
    }

    pub fn is_positive(self) -> bool {
        self.numerator > 0
    }

    pub fn floor(self) -> i128 {
        if self.is_whole() { self.numerator } else { self.numerator.div_euclid(self.denominator) }
    }

    pub fn is_below(self, bound: i128) -> bool {
        self.floor() < bound
    }

    pub fn is_above(self, bound: i128) -> bool {
        self.floor() > bound || (self.floor() == bound && !self.is_whole())
    }

    pub fn plus(self, other: Self) -> Result<Self, Overflow> {
        if self.is_whole() && other.is_whole() {
            return Ok(sum(self.numerator, other.numerator)?.into());
        }
        let numerator = sum(product(self.numerator, other.denominator)?, product(other.numerator, self.denominator)?)?;
        Self::reduced(numerator, product(self.denominator, other.denominator)?)
    }

    pub fn minus(self, other: Self) -> Result<Self, Overflow> {
        self.plus(other.negated()?)
    }

    pub fn negated(self) -> Result<Self, Overflow> {
        Ok(Fraction { numerator: self.numerator.checked_neg().ok_or(Overflow)?, ..self })
    }

    pub fn magnitude(self) -> Result<Self, Overflow> {
        Ok(Fraction { numerator: self.numerator.checked_abs().ok_or(Overflow)?, ..self })
    }

    pub fn times(self, other: Self) -> Result<Self, Overflow> {
        let numerator = product(self.numerator, other.numerator)?;
        if self.is_whole() && other.is_whole() {
            return Ok(numerator.into());
        }
        Self::reduced(numerator, product(self.denominator, other.denominator)?)
    }

    /// One over a fraction that is not zero.
    pub fn inverse(self) -> Result<Self, Overflow> {
        Self::reduced(self.denominator, self.numerator)
    }
}
