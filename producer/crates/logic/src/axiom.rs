//! Instances of the kernel's axiom schemas, with one constructor for each line of its table.
//!
//! The line `AND-E-1 (and a b) |- a` gives `and_e_1(a, b)`, and [`Proof::axiom`](crate::proof::Proof::axiom) makes
//! the step. The parameters are the line's letters, in the order in which its largest formula has them. The type of a
//! `nil` or an `empty` that is compared with something is left out. `build.rs` writes the constructors, so a name or
//! a count of operands that the table lacks does not compile.

use scopecert_kernel::internals::{Letters, NO_LETTERS, SCHEMAS, Schema, Term};

/// No schema has more letters.
const MOST_LETTERS: usize = 5;

/// A schema, and a term for each of its letters. No term is built until it becomes a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Axiom {
    code: u8,
    count: u8,
    letters: [u8; MOST_LETTERS],
    values: [Term; MOST_LETTERS],
}

impl Axiom {
    fn new<const N: usize>(code: u8, letters: [u8; N], values: [Term; N]) -> Self {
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
