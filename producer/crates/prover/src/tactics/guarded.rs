//! Recognises the *guarded terms* in which C's meaning is written. Each is nearly always equal to a plain term:
//!
//! | Guarded | Plain | Unless |
//! | --- | --- | --- |
//! | `i - 1 < 0 ? i - 1 + 4294967296 : i - 1` | `i - 1` | The difference wraps |
//! | `2 * i % 4294967296` | `2 * i` | The product wraps |
//! | `u32(i + 1)`, read as an `int` | `i + 1` | The sum does not fit |
//! | `a == nil ? nowhere : a` | `a` | `a` is `nil` |
//! | `a == nil and i == 0 ? nil : a + i` | `a + i` | `a` is `nil` |
//! | `d != 0 ? n / d : nowhere[n]` | `n / d` | `d` is 0 |
//!
//! Here `nowhere` is the place past a variable, which is never valid.

use scopecert_kernel::internals::{Op, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

/// The moduli of machine arithmetic start here. Narrower integers are promoted before anything is computed.
const LEAST_MODULUS: u64 = 1 << 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guard {
    /// Any condition that the facts may decide.
    Condition,
    /// That a conversion has a value.
    Fits,
    /// The test `a == nil`.
    IsNil(Term),
}

#[derive(Clone, Copy)]
pub struct Guarded {
    pub term: Term,
    pub plain: Term,
    pub guard: Guard,
}

impl Guarded {
    pub fn of(terms: &Terms, term: Term) -> Option<Guarded> {
        let (plain, guard) = match terms.view(term) {
            View::Widen(inner) => match terms.view(inner) {
                View::Narrow { integer, .. } => (integer, Guard::Fits),
                _ => return None,
            },
            View::Remainder(dividend, divisor) if is_modulus(terms, divisor) => (dividend, Guard::Condition),
            View::If { condition, then, otherwise } => match (terms.view(condition), terms.view(then)) {
                (_, View::Add(a, b) | View::Subtract(a, b)) if a == otherwise && is_modulus(terms, b) => {
                    (otherwise, Guard::Condition)
                }
                (View::Equal(a, b), _) if a == otherwise && terms.op(b) == Op::Nil && is_nowhere(terms, then) => {
                    (otherwise, Guard::IsNil(condition))
                }
                (_, View::Nil { .. }) if terms.op(otherwise) == Op::Shift => (otherwise, Guard::Condition),
                _ if is_unspecified(terms, otherwise) => (then, Guard::Condition),
                _ => return None,
            },
            _ => return None,
        };
        Some(Guarded { term, plain, guard })
    }

    /// Those of `root` that have no bound variable and are inside no memory, the innermost first.
    pub fn all_in(terms: &Terms, root: Term) -> Vec<Guarded> {
        let closed = terms.surface(root).into_iter().filter(|&part| terms[part].open == 0);
        closed.filter_map(|part| Guarded::of(terms, part)).collect()
    }
}

/// Whether `term` is a large number. One that is too large for a literal is written as `4 * q + r`.
fn is_modulus(terms: &Terms, term: Term) -> bool {
    match terms.view(term) {
        View::Number(value) => value >= LEAST_MODULUS,
        View::Add(multiple, small) | View::Multiply(small, multiple) => {
            terms.op(small) == Op::Number && is_modulus(terms, multiple)
        }
        _ => false,
    }
}

/// Whether `pointer` is `&(&variable + 1)->field`.
fn is_nowhere(terms: &Terms, pointer: Term) -> bool {
    let record = terms.inside(Op::Field, pointer);
    record.and_then(|record| terms.inside(Op::Shift, record)).is_some_and(|start| terms.op(start) == Op::Address)
}

/// Whether `value` is read from nowhere.
fn is_unspecified(terms: &Terms, value: Term) -> bool {
    let View::Load { address, .. } = terms.view(value) else { return false };
    is_nowhere(terms, terms.inside(Op::Shift, address).unwrap_or(address))
}
