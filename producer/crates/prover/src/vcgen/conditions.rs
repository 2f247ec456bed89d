//! The verification conditions of a claim as a list, for a caller that proves them in its own order.

use std::rc::Rc;

use scopecert_kernel::internals::Term;
use scopecert_smt::Problem;

use super::origin::Origin;

/// `context ⊢ goal`
pub struct Condition {
    /// The conditions at one point of the program share it.
    pub context: Rc<Problem>,
    pub goal: Term,
    /// There is none for what a loop is only hoped to keep. The claim may well do without that.
    pub origin: Option<Origin>,
}
