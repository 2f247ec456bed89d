//! Random bounds and backtracks against Fourier-Motzkin elimination, with each solution and each conflict checked.

use fastrand::Rng;

use super::{Constraint, Failure, Fraction, Overflow, Side, Simplex, Unknown, Weighted};

const VARIABLES: usize = 3;

/// The coefficients of the variables, and then a constant. As an inequality, it says that this sum is at most zero.
type Linear = [i128; VARIABLES + 1];

fn combination(a: i128, left: Linear, b: i128, right: Linear) -> Linear {
    std::array::from_fn(|position| a * left[position] + b * right[position])
}

fn is_feasible(inequalities: &[Linear]) -> bool {
    let mut rows = inequalities.to_vec();
    for variable in 0..VARIABLES {
        let mut without: Vec<Linear> = rows.iter().copied().filter(|row| row[variable] == 0).collect();
        for &upper in rows.iter().filter(|row| row[variable] > 0) {
            for &lower in rows.iter().filter(|row| row[variable] < 0) {
                without.push(combination(-lower[variable], upper, upper[variable], lower));
            }
        }
        rows = without;
    }
    rows.iter().all(|row| row[VARIABLES] <= 0)
}

fn dot(factors: impl Iterator<Item = (Fraction, i128)>) -> Fraction {
    factors.fold(Fraction::ZERO, |sum, (a, b)| sum.plus(a.times(b.into()).unwrap()).unwrap())
}

struct World {
    /// The reason for each bound is the inequality itself.
    simplex: Simplex<Linear>,
    meanings: Vec<Linear>,
    /// One for each level.
    asserted: Vec<Linear>,
}

impl World {
    fn new(rng: &mut Rng) -> Self {
        let mut world = World { simplex: Simplex::new(), meanings: Vec::new(), asserted: Vec::new() };
        for variable in 0..VARIABLES {
            world.simplex.add_unknown(rng.i128(-5..=5));
            world.meanings.push(std::array::from_fn(|position| i128::from(position == variable)));
        }
        world
    }

    fn add_random_sum(&mut self, rng: &mut Rng) {
        let mut parts = Vec::new();
        let mut meaning = Linear::default();
        for part in rng.choose_multiple(0..self.meanings.len(), 2) {
            let factor = rng.i128(1..=3) * if rng.bool() { 1 } else { -1 };
            parts.push((Unknown::new(part), factor));
            meaning = combination(1, meaning, factor, self.meanings[part]);
        }
        assert_eq!(self.simplex.add_sum(&parts), Ok(Unknown::new(self.meanings.len())));
        self.meanings.push(meaning);
    }

    fn assert_random_bound(&mut self, rng: &mut Rng) -> Result<(), Failure<Linear>> {
        let unknown = Unknown::new(rng.usize(..self.meanings.len()));
        let value = rng.i128(-8..=8);
        let (side, sign) = if rng.bool() { (Side::Upper, 1) } else { (Side::Lower, -1) };
        let mut inequality = self.meanings[unknown.index()].map(|coefficient| sign * coefficient);
        inequality[VARIABLES] = -sign * value;
        self.simplex.push_level();
        self.asserted.push(inequality);
        self.simplex.assert(Constraint { unknown, side, value }, inequality)?;
        self.simplex.check()
    }

    fn evaluate(&self, sum: Linear) -> Fraction {
        let values = (0..VARIABLES).map(|variable| self.simplex.value(Unknown::new(variable)));
        dot(values.chain([Fraction::ONE]).zip(sum))
    }

    fn check_solution(&self) {
        for (unknown, &meaning) in self.meanings.iter().enumerate() {
            assert_eq!(self.simplex.value(Unknown::new(unknown)), self.evaluate(meaning));
        }
        assert!(self.asserted.iter().all(|&inequality| !self.evaluate(inequality).is_positive()));
    }

    fn check_farkas(&self, conflict: &[Weighted<Linear>]) {
        assert!(conflict.iter().all(|bound| bound.coefficient.is_positive() && self.asserted.contains(&bound.why)));
        let total = |position: usize| dot(conflict.iter().map(|bound| (bound.coefficient, bound.why[position])));
        assert!((0..VARIABLES).all(|variable| total(variable) == Fraction::ZERO), "the variables cancel");
        assert!(total(VARIABLES).is_positive(), "what is left is false");
    }
}

#[test]
fn random_bounds_agree_with_fourier_motzkin() {
    let mut solutions = 0;
    let mut long_conflicts = 0;
    for seed in 0..500 {
        let mut rng = Rng::with_seed(seed);
        let mut world = World::new(&mut rng);
        for step in 0..40 {
            if step % 8 == 0 {
                world.add_random_sum(&mut rng);
            }
            let result = world.assert_random_bound(&mut rng);
            assert_eq!(result.is_ok(), is_feasible(&world.asserted), "seed {seed}");
            match &result {
                Ok(()) => {
                    world.check_solution();
                    solutions += 1;
                }
                Err(Failure::Infeasible(conflict)) => {
                    world.check_farkas(conflict);
                    long_conflicts += usize::from(conflict.len() > 2);
                }
                Err(Failure::Overflow) => panic!("seed {seed} overflows"),
            }
            if result.is_err() || world.asserted.len() > 9 {
                let level = rng.usize(..world.asserted.len());
                world.simplex.backtrack(level);
                world.asserted.truncate(level);
            }
        }
    }
    assert!(solutions > 5000, "{solutions} checks found a solution");
    assert!(long_conflicts > 500, "{long_conflicts} conflicts have more than two bounds");
}

#[test]
fn a_number_that_is_too_large_is_an_overflow() {
    let mut simplex = Simplex::<()>::new();
    let large = simplex.add_unknown(i128::MAX);
    assert_eq!(simplex.add_sum(&[(large, 2)]), Err(Overflow));
}
