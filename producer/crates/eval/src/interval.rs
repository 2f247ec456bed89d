//! Interval arithmetic. The result of each operation holds every result of that operation on members of its operands.

/// The integers from `low` to `high`, both included. An end that is absent is infinite, and so is one that overflows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Interval {
    pub low: Option<i128>,
    pub high: Option<i128>,
}

impl Interval {
    pub const ALL: Interval = Interval { low: None, high: None };
    pub const ZERO: Interval = Interval::between(0, 0);

    pub const fn between(low: i128, high: i128) -> Interval {
        Interval { low: Some(low), high: Some(high) }
    }

    pub fn at_least(low: i128) -> Interval {
        Interval { low: Some(low), high: None }
    }

    pub fn at_most(high: i128) -> Interval {
        Interval { low: None, high: Some(high) }
    }

    pub fn negated(self) -> Interval {
        Interval { low: self.high.and_then(i128::checked_neg), high: self.low.and_then(i128::checked_neg) }
    }

    pub fn plus(self, other: Interval) -> Interval {
        let sum = |a: Option<i128>, b: Option<i128>| a?.checked_add(b?);
        Interval { low: sum(self.low, other.low), high: sum(self.high, other.high) }
    }

    /// The product has bounds only if neither factor has members of both signs.
    pub fn times(self, other: Interval) -> Interval {
        let product = |a: Option<i128>, b: Option<i128>| a?.checked_mul(b?);
        if self.is_natural() && other.is_natural() {
            Interval { low: product(self.low, other.low), high: product(self.high, other.high) }
        } else if self.is_below(Interval::ZERO) && self.negated().is_natural() {
            self.negated().times(other).negated()
        } else if other.is_below(Interval::ZERO) && other.negated().is_natural() {
            self.times(other.negated()).negated()
        } else {
            Interval::ALL
        }
    }

    /// Rounds towards zero. The divisor must be positive, so that the ends keep their order.
    pub fn divided_by(self, divisor: i128) -> Interval {
        Interval { low: self.low.map(|low| low / divisor), high: self.high.map(|high| high / divisor) }
    }

    fn is_natural(self) -> bool {
        self.low.is_some_and(|low| low >= 0)
    }

    /// Whether each of its integers is less than each of the other's.
    pub fn is_below(self, other: Interval) -> bool {
        self.high.zip(other.low).is_some_and(|(high, low)| high < low)
    }

    /// Whether none of its integers is greater than one of the other's.
    pub fn is_at_most(self, other: Interval) -> bool {
        self.high.zip(other.low).is_some_and(|(high, low)| high <= low)
    }

    pub fn is_disjoint(self, other: Interval) -> bool {
        self.is_below(other) || other.is_below(self)
    }

    pub fn is_within(self, other: Interval) -> bool {
        let starts_inside = other.low.is_none_or(|bound| self.low.is_some_and(|low| bound <= low));
        let ends_inside = other.high.is_none_or(|bound| self.high.is_some_and(|high| high <= bound));
        starts_inside && ends_inside
    }
}

#[cfg(test)]
mod tests {
    use super::Interval;

    /// Every interval whose ends are small or infinite, each with some of its members.
    fn intervals() -> Vec<(Interval, Vec<i128>)> {
        let ends = || (-3..=3).map(Some).chain([None]);
        let all = ends().flat_map(|low| ends().map(move |high| Interval { low, high }));
        all.map(|one| (one, Vec::from_iter(one.low.unwrap_or(-6)..=one.high.unwrap_or(6)))).collect()
    }

    #[test]
    fn a_result_holds_the_results_of_all_members() {
        let holds = |interval: Interval, number| Interval::between(number, number).is_within(interval);
        for (left, left_members) in intervals() {
            for (right, right_members) in intervals() {
                for (&a, &b) in left_members.iter().flat_map(|a| right_members.iter().map(move |b| (a, b))) {
                    assert!(holds(left.plus(right), a + b), "{left:?} + {right:?}");
                    assert!(holds(left.times(right), a * b), "{left:?} * {right:?}");
                    assert!(holds(left.negated(), -a) && holds(left.divided_by(2), a / 2), "{left:?}");
                    assert!(!left.is_below(right) || a < b, "{left:?} < {right:?}");
                    assert!(!left.is_at_most(right) || a <= b, "{left:?} <= {right:?}");
                }
            }
        }
    }
}
