//! How the statements of a procedure are put in the kernel's few. The lowering and the proof must agree on this.
//!
//! | Source | Kernel |
//! | --- | --- |
//! | A body that has a `return` | `labelled { body }` |
//! | `return e;` | `result := e; exit` |
//! | A loop that has a `break` | `labelled { while (c) { … } }` |
//! | A loop that has a `continue` | `while (c) { labelled { body } step }` |
//! | A named block that a `break` leaves | `labelled { body }` |
//! | `var x: t;` | Nothing, since a local starts with any value |
//! | A condition that must hold | `if (c ? true : undefined) {} else {}` |

use scopecert_ir::{BlockLevel, Claim, StatementKind};
use scopecert_kernel::internals::{Op, Result, Term, Terms};

/// A way to leave a block early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Return,
    Break,
    Continue,
    Block(BlockLevel),
}

impl Exit {
    /// The `exit` that leaves the nearest block of this kind. `blocks` are those around it, outermost first.
    pub fn statement(self, terms: &mut Terms, blocks: &[Exit]) -> Result<Term> {
        let depth = blocks.iter().rev().take_while(|&&block| block != self).count();
        terms.leaf(Op::Exit, Term::default(), depth as u64)
    }
}

pub fn has_return(claim: &Claim) -> bool {
    claim.statements().any(|statement| matches!(statement.kind, StatementKind::Return(_)))
}

/// `condition ? true : undefined`, which faults unless the condition is true.
pub fn insisting_on(terms: &mut Terms, condition: Term) -> Result<Term> {
    let undefined = terms.make(Op::Undefined, &[Term::BOOL])?;
    terms.make(Op::If, &[condition, Term::TRUE, undefined])
}

/// The list of arguments that has these items.
pub fn list(terms: &mut Terms, items: &[Term]) -> Result<Term> {
    let empty = terms.make(Op::NoArguments, &[])?;
    items.iter().rev().try_fold(empty, |rest, &item| terms.make(Op::Arguments, &[item, rest]))
}
