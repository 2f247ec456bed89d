//! Why a formula is not true, or an expression has no value.

use scopecert_base::source::Span;

use super::snapshot::PlaceName;

#[derive(Clone, Debug)]
pub struct Explanation {
    /// There is at least one. The first is in the claim, and each other is in the body of what the one before it
    /// applies.
    pub frames: Vec<Frame>,
    /// Why something in the last frame is undefined.
    pub cause: Option<Cause>,
    /// The units that the smallest failing part reads: those in the heap, or if there is none, the variables.
    pub reads: Vec<PlaceName>,
    /// Other parts of the source that bear on the failure.
    pub remarks: Vec<Remark>,
}

/// Such as a `free`, and that it is where an object was freed.
#[derive(Clone, Debug)]
pub struct Remark {
    pub span: Span,
    pub text: String,
}

impl Explanation {
    /// Whether the part of the claim that fails is undefined, and not false.
    pub fn is_undefined(&self) -> bool {
        self.frames[0].is_undefined()
    }
}

/// What fails in the claim, or in one body.
#[derive(Clone, Debug, Default)]
pub struct Frame {
    /// The application whose body this is in, with the values of its arguments.
    pub call: Option<String>,
    /// The smallest part that fails.
    pub span: Span,
    /// How it fails, such as "is false".
    pub verdict: String,
    /// The variables of the quantifiers around that part.
    pub bindings: Vec<Shown>,
    /// Some of the expressions inside that part.
    pub values: Vec<Shown>,
}

impl Frame {
    /// The verdict on a part that has no value.
    pub(crate) const UNDEFINED: &str = "is undefined";

    pub fn is_undefined(&self) -> bool {
        self.verdict == Self::UNDEFINED
    }
}

/// A piece of the source, and its value.
#[derive(Clone, Debug)]
pub struct Shown {
    pub span: Span,
    pub value: String,
}

/// The operand that puts an operation outside its domain.
#[derive(Clone, Debug)]
pub struct Cause {
    pub kind: CauseKind,
    pub span: Span,
    /// What is wrong with it, such as "is nil".
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CauseKind {
    Nil,
    Index,
    Divisor,
    Recursion,
    /// Code reads a place that is not valid.
    Invalid,
    /// A value does not fit a machine integer.
    Range,
    /// Two pointers that are subtracted are not in one row.
    Rows,
    /// A missing key, an empty collection, or `undefined` itself.
    Other,
}
