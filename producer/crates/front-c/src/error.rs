//! Why a piece of C has no translation.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_syntax_c::code::Unsupported;

pub type Error = Box<Diagnostic>;
pub type Result<T> = std::result::Result<T, Error>;

/// The text is not C, or not ACSL.
pub fn invalid(message: impl Into<String>, span: Span) -> Error {
    Box::new(Diagnostic::error(message).at(span, ""))
}

/// The text may be right, and is outside the subset. `what` names the construct.
pub fn unsupported(what: impl AsRef<str>, span: Span) -> Error {
    invalid(format!("{} is not supported", what.as_ref()), span)
}

/// The error for what the parser has already found to be outside the subset.
pub fn refused(construct: &Unsupported) -> Error {
    unsupported(&construct.what, construct.span)
}
