//! Instances of the kernel's axiom schemas, with one constructor for each line of its table.
//!
//! The line `AND-E-1 (and a b) |- a` gives `and_e_1(a, b)`, and [`Proof::axiom`](crate::proof::Proof::axiom) makes
//! the step. The parameters are the line's letters, in the order in which its largest formula has them. The type of a
//! `nil` or an `empty` that is compared with something is left out. The crate's build script writes the constructors,
//! so a name or a count of operands that the table lacks does not compile.
//!
//! The order is not always that of the line, nor that of the kernel's operands, and all parameters have one type. So
//! look at the signature. These are the likeliest to surprise:
//!
//! | Constructor | Its largest formula |
//! | --- | --- |
//! | `remainder_size_1(b, a)` | `(and (< (neg b) (% a b)) (< (% a b) b))` |
//! | `mem_acc(p, m)` | `(same p (nil T))`, the first of two of one size |
//! | `element_range(i, n, p)` | `(and (<= 0 i) (< i n))` |
//! | `frame_back(p, f, m, v, x)` | `(not (in (cast p) (call (scope-of f) (store m p v) x)))` |

use scopecert_kernel::internals::{Letters, NO_LETTERS, SCHEMAS, Schema, Term};

/// No schema has more letters.
const MOST_LETTERS: usize = 5;

/// A schema, and a term for each of its letters. No term is built until it becomes a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Axiom {
    code: u16,
    /// How many entries of `letters` and `values` are in use. The arrays have a fixed size so that this is `Copy`.
    count: u8,
    /// Each letter as the kernel keeps it, which is as its distance from `A`.
    letters: [u8; MOST_LETTERS],
    values: [Term; MOST_LETTERS],
}

impl Axiom {
    fn new<const N: usize>(code: u16, letters: [u8; N], values: [Term; N]) -> Self {
        const { assert!(N <= MOST_LETTERS) };
        let mut axiom = Axiom { code, count: N as u8, letters: [0; MOST_LETTERS], values: [Term::NONE; MOST_LETTERS] };
        axiom.letters[..N].copy_from_slice(&letters);
        axiom.values[..N].copy_from_slice(&values);
        axiom
    }

    /// The position of the schema in the kernel's table.
    pub fn code(self) -> usize {
        self.code.into()
    }

    pub fn schema(self) -> &'static Schema {
        &SCHEMAS[self.code()]
    }

    /// What each letter stands for, with `Term::NONE` for a type that was left out.
    pub(crate) fn assignment(self) -> Letters {
        let mut assignment = NO_LETTERS;
        for (&letter, value) in self.letters.iter().zip(self.values).take(self.count.into()) {
            assignment[usize::from(letter)] = value;
        }
        assignment
    }
}

include!(concat!(env!("OUT_DIR"), "/axioms.rs"));
