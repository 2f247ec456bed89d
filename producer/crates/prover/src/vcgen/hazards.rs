//! The conditions under which an expression of the code does not fault.

use scopecert_kernel::internals::Term;

use super::origin::Origin;

/// What must be true for one operation not to fault.
pub struct Hazard {
    /// The operation is evaluated only where these are true: in `p != nil && p->val > 0`, the read has the guard
    /// `p != nil`.
    pub guards: Vec<Term>,
    pub condition: Term,
    pub origin: Origin,
}

/// The hazards found so far, in the order of evaluation, and the guards of the expression at hand.
#[derive(Default)]
pub struct Hazards {
    pub found: Vec<Hazard>,
    pub guards: Vec<Term>,
}

impl Hazards {
    pub fn add(&mut self, condition: Term, origin: Origin) {
        self.found.push(Hazard { guards: self.guards.clone(), condition, origin });
    }
}
