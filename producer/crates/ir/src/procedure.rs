//! What a procedure has beyond the parts of every claim.

use crate::expr::{ExprId, Region, VariableId};
use crate::statement::{Statement, Variant};

#[derive(Clone, Debug)]
pub struct Procedure {
    /// What `result` names in an `ensures`, if it has a result. Like each parameter, it has a unit type.
    pub result: Option<VariableId>,
    pub modifies: Modifies,
    /// Each is a pointer or a set of pointers, and is evaluated on entry.
    pub frees: Vec<ExprId>,
    /// The measure of its recursion, which is evaluated on entry.
    pub variant: Variant,
    /// An `extern` procedure has none.
    pub body: Option<Vec<Statement>>,
    /// The locals of the body, in the order of their declarations. Parameters and ghosts are not among them.
    pub locals: Vec<VariableId>,
    /// Whether it is claimed to end. [`Module::classify_calls`](crate::Module::classify_calls) sets this and `cycle`.
    pub total: bool,
    /// Two procedures have the same number here just when each reaches the other through calls. No callee has a
    /// greater one than its caller.
    pub cycle: usize,
}

#[derive(Clone, Debug)]
pub enum Modifies {
    /// `modifies *;`
    Everything,
    /// With no clause, the list is empty. Each item is evaluated on entry.
    Only(Vec<Region>),
}

impl Modifies {
    /// The items of the clause. `modifies *;` has none.
    pub fn regions(&self) -> &[Region] {
        if let Modifies::Only(regions) = self { regions } else { &[] }
    }
}
