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

    /// The fractions times their least common denominator.
    pub fn in_whole_ratio(fractions: &[Fraction]) -> Result<Vec<i128>, Overflow> {
        let mut common: i128 = 1;
        for fraction in fractions {
            common = product(common, fraction.denominator / common.gcd(&fraction.denominator))?;
        }
        fractions.iter().map(|fraction| product(fraction.numerator, common / fraction.denominator)).collect()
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
        // With the least common denominator, two fractions over 2⁶⁴ still have a sum.
        let common = self.denominator.gcd(&other.denominator);
        let [own_part, other_part] = [self.denominator / common, other.denominator / common];
        let numerator = sum(product(self.numerator, other_part)?, product(other.numerator, own_part)?)?;
        Self::reduced(numerator, product(self.denominator, other_part)?)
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
        if self.is_whole() && other.is_whole() {
            return Ok(product(self.numerator, other.numerator)?.into());
        }
        // Cancelling crosswise leaves the product in its lowest terms, so it overflows only if it must.
        let left = Self::reduced(self.numerator, other.denominator)?;
        let right = Self::reduced(other.numerator, self.denominator)?;
        let numerator = product(left.numerator, right.numerator)?;
        Ok(Fraction { numerator, denominator: product(left.denominator, right.denominator)? })
    }

    /// One over a fraction that is not zero.
    pub fn inverse(self) -> Result<Self, Overflow> {
        Self::reduced(self.denominator, self.numerator)
    }
}
