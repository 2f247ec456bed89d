//! The sparse rows of the tableau.

use scopecert_base::meter;

use super::fraction::{Fraction, Overflow};
use crate::config::charge;

index_vec::define_index_type! {
    /// A variable of the simplex.
    pub struct Unknown = u32;
}

/// One summand of a row: `factor × unknown`. A row has them in order of their unknowns, and no factor is zero.
#[derive(Clone, Copy)]
pub struct Entry {
    pub unknown: Unknown,
    pub factor: Fraction,
}

impl Entry {
    pub fn once(unknown: Unknown) -> Self {
        Entry { unknown, factor: Fraction::ONE }
    }
}

/// The factor of `unknown` in a row, unless it is zero.
pub fn factor_in(row: &[Entry], unknown: Unknown) -> Option<Fraction> {
    let position = row.binary_search_by_key(&unknown, |entry| entry.unknown).ok()?;
    Some(row[position].factor)
}

/// The row `left + scale × right`.
pub fn add_scaled(left: &[Entry], scale: Fraction, right: &[Entry]) -> Result<Vec<Entry>, Overflow> {
    meter::spend(left.len() + charge::PER_SCALED_ENTRY * right.len());
    let mut sum = Vec::with_capacity(left.len() + right.len());
    let mut left = left.iter().copied().peekable();
    for &Entry { unknown, factor } in right {
        while let Some(earlier) = left.next_if(|entry| entry.unknown < unknown) {
            sum.push(earlier);
        }
        let own = left.next_if(|entry| entry.unknown == unknown).map_or(Fraction::ZERO, |entry| entry.factor);
        let factor = own.plus(factor.times(scale)?)?;
        if factor != Fraction::ZERO {
            sum.push(Entry { unknown, factor });
        }
    }
    sum.extend(left);
    Ok(sum)
}
