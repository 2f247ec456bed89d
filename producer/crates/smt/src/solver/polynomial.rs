//! Sums of products of nodes, with whole coefficients. Overflow gives `None`.

use std::collections::BTreeMap;

use scopecert_base::meter;

use super::Id;

/// Coefficients by monomial: a product of atoms in order, which is empty for the constant.
pub type Polynomial = BTreeMap<Vec<Id>, i128>;

const MAX_MONOMIALS: usize = 10_000;

pub fn add_into(sum: &mut Polynomial, part: &Polynomial, factor: i128) -> Option<()> {
    for (monomial, value) in part {
        meter::spend(40 + monomial.len());
        let total = sum.get(monomial).unwrap_or(&0).checked_add(value.checked_mul(factor)?)?;
        match total {
            0 => sum.remove(monomial),
            _ => sum.insert(monomial.clone(), total),
        };
    }
    Some(())
}

pub fn product(left: &Polynomial, right: &Polynomial) -> Option<Polynomial> {
    let mut result = Polynomial::new();
    for ((a, &x), (b, &y)) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
        let mut monomial = [&a[..], b].concat();
        monomial.sort_unstable();
        add_into(&mut result, &Polynomial::from([(monomial, x)]), y)?;
        (result.len() <= MAX_MONOMIALS).then_some(())?;
    }
    Some(result)
}
