//! Recognises a function that raises a number to a power.
//!
//! ```text
//! Pow(b, e) = e <= 0 ? 1 : b * Pow(b, e - 1)
//! Pow2(e)   = e == 0 ? 1 : Pow2(e - 1) * 2
//! ```
//!
//! It need only look like one. Its laws are derived lemmas, so one that does not hold is never used.

use scopecert_kernel::internals::{Op, Term, Terms};

use crate::build::Build;
use crate::view::View;

/// The positions of the parameters of a power.
#[derive(Clone, Copy)]
pub struct Power {
    /// There is none if the base is a number.
    pub base: Option<usize>,
    pub exponent: usize,
}

/// The laws of powers. Each requires that its exponents are not negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PowerLaw {
    /// `(0 <= b ==> 0 <= Pow(b, e)) and (1 <= b ==> 1 <= Pow(b, e))`
    Sign,
    /// `Pow(b, e + more) == Pow(b, e) * Pow(b, more)`. Further parameter: `more`.
    Sum,
    /// `Pow(b * factor, e) == Pow(b, e) * Pow(factor, e)`. Further parameter: `factor`.
    Product,
    /// `0 <= b, 1 <= modulus ⊢ Pow(b % modulus, e) % modulus == Pow(b, e) % modulus`. Further parameter: `modulus`.
    Remainder,
}

impl Power {
    /// A function is taken for a power if it reads no memory, recurses on one integer, and multiplies its own result by
    /// a number or by another parameter. `moving` are the positions of the parameters that change as it recurses.
    pub(crate) fn of(terms: &mut Terms, function: usize, moving: &[usize]) -> Option<Self> {
        let declaration = &terms.declarations[function];
        let (body, types) = (declaration.body, declaration.types.clone());
        let &[exponent] = moving else { return None };
        if !declaration.pure || types[exponent] != Term::INT {
            return None;
        }
        let parameters = terms.parameters(&types);
        let is_own_call = |term: Term| terms.op(term) == Op::Call && terms.callee(term) == function;
        terms.subterms(body).into_iter().find_map(|part| {
            let factor = match terms.view(part) {
                View::Multiply(factor, call) | View::Multiply(call, factor) if is_own_call(call) => factor,
                _ => return None,
            };
            let base = parameters.iter().position(|&parameter| parameter == factor);
            let is_fixed = base.map_or(terms.op(factor) == Op::Number, |base| base != exponent);
            is_fixed.then_some(Power { base, exponent })
        })
    }
}
