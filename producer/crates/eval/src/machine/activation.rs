//! The variables of the claim, and of each call of a procedure that is under way.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use scopecert_base::source::Span;
use scopecert_ir::{Claim, ClaimId, VariableId};

use crate::value::{MemoryId, Value};
use crate::world::{StateId, Unknown};

/// What a variable holds. A value that the search chooses is settled only when it is read.
#[derive(Clone, PartialEq)]
pub enum Slot {
    Known(Value),
    /// The value on entry of the claim's parameter at this position.
    Parameter(usize),
    /// A value that arose in this state.
    Unknown(Unknown, StateId),
}

/// In the order of their declarations, so that leaving a block drops the last ones.
pub type Locals = IndexMap<VariableId, Slot, FxBuildHasher>;

pub struct Invocation {
    /// The statement that made the call.
    pub span: Span,
    pub callee: ClaimId,
    pub arguments: Rc<[Value]>,
}

pub struct Activation<'a> {
    pub claim: &'a Claim,
    /// The claim that is run has none.
    pub call: Option<Invocation>,
    /// The parameters of a procedure, its locals and ghosts, the names of `let`s, and at the end `result`.
    pub locals: Locals,
    /// The memory of `old`. The body of a callee never reads it, since only its hints could.
    pub old: MemoryId,
    /// How often the memory had changed, or an unknown had arisen, when the call was made.
    pub changes_before: usize,
    /// The measure on entry, if the calls that it makes are to be checked against that.
    pub measure: Option<Vec<i128>>,
}

impl<'a> Activation<'a> {
    pub fn of_claim(claim: &'a Claim) -> Self {
        let mut locals = Locals::default();
        if claim.procedure().is_some() {
            locals.extend(claim.parameters.iter().copied().zip((0..).map(Slot::Parameter)));
        }
        Activation { claim, call: None, locals, old: MemoryId::START, changes_before: 0, measure: None }
    }

    pub fn of_call(callee: &'a Claim, call: Invocation, changes_before: usize) -> Self {
        let locals = callee.parameters.iter().copied().zip(call.arguments.iter().cloned().map(Slot::Known)).collect();
        let call = Some(call);
        Activation { claim: callee, call, locals, old: MemoryId::CURRENT, changes_before, measure: None }
    }

    pub fn arguments(&self) -> Option<Rc<[Value]>> {
        self.call.as_ref().map(|call| call.arguments.clone())
    }
}
