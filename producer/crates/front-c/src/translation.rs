//! The `.scope` text that a C program stands for, and where each part of it comes from.

use std::ops::Range;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::{SourceFile, Span};

pub struct Translation {
    /// It is partial if there are errors, and then nothing may be proved of it.
    pub text: String,
    /// The C files and their headers. The first that was named comes first.
    pub files: Vec<SourceFile>,
    /// Two of their ranges are disjoint, or one lies inside the other. Built-in definitions have no origin.
    pub origins: Vec<Origin>,
    pub errors: Vec<Diagnostic>,
    /// Warnings and notes, such as on a `\from` that is not claimed.
    pub remarks: Vec<Diagnostic>,
}

/// A part of the text, and the C that it stands for. A part with no origin of its own is a detail of the one around it,
/// as the test for a carry is of an unsigned sum.
pub struct Origin {
    pub range: Range<usize>,
    pub span: Span,
    pub role: Role,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    /// An expression, a statement or a clause.
    Code,
    /// A name where it is declared, and what the C calls it: `i` for `i_2`, and `t.sec` for `t_sec`. That is empty for
    /// a temporary.
    Name(String),
    /// A statement or a clause that the translation adds, and which fails just if the C has this fault.
    Check(Fault),
}

/// The faults of C that are not already faults of procedures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Arithmetic on a null or dangling pointer, or that leaves its object.
    PointerArithmetic,
    /// Pointers that are ordered or subtracted are not in one live object.
    PointerComparison,
    /// A shift of a negative number, by a negative one, or too far.
    Shift,
    /// A local is read that was never written.
    Unwritten,
    /// The `assert` of `assert.h` fails.
    Assertion,
    /// A function exits though its contract says `exits \false`.
    Exit,
    /// A function says `terminates \true`, and reaches a loop or a recursion that has no variant.
    Termination,
    IncompleteBehaviors,
    OverlappingBehaviors,
    /// Something changes that the `assigns` of a behavior does not name.
    Assigns,
    /// Something changes that `loop assigns` does not name.
    LoopAssigns,
    /// The `loop variant` of a function that is not claimed to end is negative, or does not fall.
    Variant,
    /// A block may have another size than it had, in a function that a `\fresh` relies on.
    BlockSize,
}
