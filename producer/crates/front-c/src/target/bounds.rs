//! What is known of an integer from its form alone. It lets the translation leave out a conversion that cannot change
//! anything: the sum of two bytes needs no test for overflow.

/// The least and the greatest value, of which `i128::MIN` and `i128::MAX` stand for no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub low: i128,
    pub high: i128,
    /// The value is a multiple of 2 to this power.
    pub zeros: u32,
}

/// No bound of a greater magnitude is kept. So a bound that has saturated is never taken for a real one.
pub const LARGEST_BOUND: i128 = 1 << 100;

impl Bounds {
    pub const ANY: Bounds = Bounds { low: i128::MIN, high: i128::MAX, zeros: 0 };

    pub fn between(low: i128, high: i128) -> Self {
        let low = if low < -LARGEST_BOUND { i128::MIN } else { low.min(LARGEST_BOUND) };
        let high = if high > LARGEST_BOUND { i128::MAX } else { high.max(-LARGEST_BOUND) };
        Bounds { low, high, zeros: 0 }
    }

    pub fn exactly(value: i128) -> Self {
        Bounds { zeros: value.trailing_zeros(), ..Bounds::between(value, value) }
    }

    pub fn contains(self, value: i128) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn lies_in(self, other: Bounds) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    /// Of a value that meets both.
    pub fn meet(self, other: Bounds) -> Self {
        Bounds { low: self.low.max(other.low), high: self.high.min(other.high), zeros: self.zeros.max(other.zeros) }
    }

    /// Of a value that meets either.
    pub fn join(self, other: Bounds) -> Self {
        Bounds { low: self.low.min(other.low), high: self.high.max(other.high), zeros: self.zeros.min(other.zeros) }
    }

    pub fn negated(self) -> Self {
        Bounds { zeros: self.zeros, ..Bounds::between(self.high.saturating_neg(), self.low.saturating_neg()) }
    }

    pub fn sum(self, other: Bounds) -> Self {
        let sum = Bounds::between(self.low.saturating_add(other.low), self.high.saturating_add(other.high));
        Bounds { zeros: self.zeros.min(other.zeros), ..sum }
    }

    pub fn product(self, other: Bounds) -> Self {
        let corners = [self.low, self.high].map(|a| [other.low, other.high].map(|b| a.saturating_mul(b))).concat();
        let low = corners.iter().copied().fold(i128::MAX, i128::min);
        let high = corners.iter().copied().fold(i128::MIN, i128::max);
        Bounds { zeros: self.zeros.saturating_add(other.zeros), ..Bounds::between(low, high) }
    }

    /// Of the quotient, rounded towards zero, wherever the divisor is not 0.
    pub fn quotient(self, divisor: Bounds) -> Self {
        let around_zero = self.join(Bounds::between(0, 0));
        if divisor.low < 0 {
            return around_zero.join(around_zero.negated());
        }
        let divided =
            |bound: i128| if bound.unsigned_abs() > LARGEST_BOUND as u128 { bound } else { bound / divisor.low.max(1) };
        Bounds::between(divided(around_zero.low), divided(around_zero.high))
    }

    /// The remainder has the sign of the dividend, and a smaller magnitude than the divisor.
    pub fn remainder(self, divisor: Bounds) -> Self {
        let largest = divisor.high.max(divisor.low.saturating_neg()).max(1) - 1;
        let remainder = Bounds::between(self.low.clamp(-largest, 0), self.high.clamp(0, largest));
        Bounds { zeros: self.zeros.min(divisor.zeros), ..remainder }
    }
}

#[cfg(test)]
mod tests {
    use super::Bounds;

    #[test]
    fn each_operation_bounds_every_result() {
        let ranges: Vec<(i128, i128)> = (-5..=5).flat_map(|low| (low..=5).map(move |high| (low, high))).collect();
        for (&(a, b), &(c, d)) in ranges.iter().flat_map(|left| ranges.iter().map(move |right| (left, right))) {
            let bounds = |low, high| if low == high { Bounds::exactly(low) } else { Bounds::between(low, high) };
            let (left, right) = (bounds(a, b), bounds(c, d));
            for (x, y) in (a..=b).flat_map(|x| (c..=d).map(move |y| (x, y))) {
                let mut results = vec![(left.sum(right), x + y), (left.product(right), x * y), (left.negated(), -x)];
                if y != 0 {
                    results.extend([(left.quotient(right), x / y), (left.remainder(right), x % y)]);
                }
                for (bounds, value) in results {
                    assert!(bounds.contains(value) && value.trailing_zeros() >= bounds.zeros.min(128), "{x} {y}");
                }
            }
        }
    }

    #[test]
    fn no_bound_stays_no_bound() {
        let small = Bounds::exactly(1 << 64);
        for result in [Bounds::ANY.sum(small), Bounds::ANY.negated(), Bounds::ANY.quotient(small)] {
            assert_eq!(result, Bounds::ANY);
        }
    }
}
