//! The case splits that may let a failed refutation succeed.
//!
//! A product of inequalities needs the signs of its factors. It also needs to know that an integer is 0, 1 or more than
//! that: if `x = m·q + r` and both `x` and `r` are in `[0, m)`, each of `q ≥ 1` and `q ≤ -1` is refuted by a product
//! with `m`, and `q = 0` gives `r = x`. The search makes the splits, so it learns which of them mattered.

use indexmap::IndexSet;
use num_integer::Integer;
use rustc_hash::{FxBuildHasher, FxHashMap};
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;

use super::super::polynomial::Polynomial;
use super::super::terms::term_of;
use super::refutation::Refutation;
use super::situation::{Operand, Situation};
use crate::config::nonlinear;
use crate::core::Core;

/// Groups of formulas to decide, the most promising first. Each formula is to be tried first as true.
pub fn splits(core: &mut Core, refutation: &mut Refutation, situation: &Situation) -> Vec<Vec<Term>> {
    let Cofactors { bare, mixed } = cofactors(refutation, &situation.divisors);
    let atoms = refutation.polynomials().flat_map(Polynomial::factors);
    let mut factors: Vec<Polynomial> = atoms.map(Polynomial::atom).collect();
    let (quotients, others): (Vec<_>, Vec<_>) =
        mixed.into_iter().partition(|cofactor| cofactor.atoms().any(|atom| core.op_of(atom) == Op::Divide));
    factors.extend(situation.written_factors.iter().cloned());
    vec![
        equalities(core, refutation, &situation.shared),
        signs(core, bare),
        signs(core, quotients),
        signs(core, factors),
        signs(core, others),
        residues(core, refutation),
    ]
}

/// The equalities of the operands of other theories that have one normal form, such as `r·w + w` and `s·w` where
/// `s = r + 1`. The simplex may give them different values, so it would not share their equality.
fn equalities(core: &mut Core, refutation: &mut Refutation, shared: &[Operand]) -> Vec<Term> {
    let mut first_with = FxHashMap::default();
    let mut equalities = Vec::new();
    for Operand { node, polynomial } in shared {
        let Ok(form) = refutation.ideal.normal_form(&mut refutation.facts, polynomial.clone()) else { continue };
        let first = *first_with.entry((form.polynomial, form.scale)).or_insert(*node);
        if first != *node {
            equalities.push(core.same(core.term(first), core.term(*node)));
        }
    }
    equalities
}

/// Each `c` such that a polynomial of the problem is `m·c + rest`, where `m` is an atom or a divisor.
#[derive(Default)]
struct Cofactors {
    /// Those whose rest is a number. `m·c ≥ 1` all but tells the sign of `c`, so few cases of it are left.
    bare: Vec<Polynomial>,
    /// Those whose rest is linear.
    mixed: Vec<Polynomial>,
}

fn cofactors(refutation: &mut Refutation, divisors: &[Polynomial]) -> Cofactors {
    let Refutation { ideal, facts, .. } = refutation;
    let forms = divisors.iter().filter_map(|divisor| ideal.normal_form(facts, divisor.clone()).ok());
    let mut divisors: IndexSet<Polynomial, FxBuildHasher> = forms.map(|form| form.polynomial).collect();
    divisors.extend(refutation.polynomials().flat_map(Polynomial::factors).map(Polynomial::atom));
    let mut found = Cofactors::default();
    for divisor in &divisors {
        let Some(atom) = divisor.isolated_atoms().last() else { continue };
        for polynomial in refutation.polynomials().filter(|polynomial| polynomial.factors().any(|own| own == atom)) {
            match polynomial.divided_by(divisor, atom) {
                Ok((cofactor, rest)) if rest.is_constant() => found.bare.push(cofactor),
                Ok((cofactor, rest)) if rest.degree() == 1 => found.mixed.push(cofactor),
                _ => {}
            }
        }
    }
    found
}

/// Whether each polynomial is at least 2, at least 1 and at least 0. The case in which all are large comes first: it is
/// the hardest to refute, so an attempt that must fail does so at once.
fn signs(core: &mut Core, polynomials: Vec<Polynomial>) -> Vec<Term> {
    let mut distinct: IndexSet<Polynomial, FxBuildHasher> = IndexSet::default();
    for mut polynomial in polynomials.into_iter().filter(|polynomial| !polynomial.is_constant()) {
        let sign = polynomial.summands().last().map_or(1, |(_, coefficient)| coefficient.signum());
        polynomial.divide(sign * polynomial.content().gcd(&polynomial.offset()));
        distinct.insert(polynomial);
    }
    let mut formulas = Vec::new();
    for polynomial in distinct.iter().take(nonlinear::SPLITS_AT_ONCE) {
        let term = term_of(core, polynomial);
        for bound in [2, 1, 0] {
            let bound = core.number(bound);
            formulas.push(core.node(Op::AtMost, &[bound, term]));
        }
    }
    formulas
}

/// The remainders of the factors by a small number `d`, if `d` times a quotient is compared with a product of them.
/// So `x·(x + 1)` is even, because it is so for each value of `x % 2`.
fn residues(core: &mut Core, refutation: &Refutation) -> Vec<Term> {
    let mut remainders: IndexSet<_, FxBuildHasher> = IndexSet::default();
    for polynomial in refutation.polynomials() {
        for (monomial, coefficient) in polynomial.summands() {
            if let [quotient] = monomial[..]
                && core.op_of(quotient) == Op::Divide
                && (2..=nonlinear::LARGEST_MODULUS).contains(&coefficient.abs())
            {
                // A quotient may itself come from such a split, which must not go on for ever.
                let is_quotient = |node| core.op_of(node) == Op::Divide;
                let factors = polynomial.factors().filter(|&atom| !is_quotient(atom) || !is_quotient(core.inner(atom)));
                remainders.extend(factors.map(|atom| (atom, coefficient.abs() as i64)));
            }
        }
    }
    let mut formulas = Vec::new();
    for &(atom, modulus) in remainders.iter().take(nonlinear::SPLITS_AT_ONCE) {
        let divisor = core.number(modulus);
        let remainder = core.node(Op::Remainder, &[core.term(atom), divisor]);
        for bound in (2 - modulus..modulus).rev() {
            let bound = core.number(bound);
            formulas.push(core.node(Op::AtMost, &[bound, remainder]));
        }
    }
    formulas
}
