//! What an expression is evaluated in: a memory, and the values of its variables.

use scopecert_ir::VariableId;

use crate::subject::Unfolding;
use crate::value::{Evaluated, MemoryId, Value};

#[derive(Clone, Copy)]
pub struct Env<'e> {
    /// Inside `after(*nil := 0, e)` there is no memory. That makes `e` undefined only if it uses the memory.
    pub memory: Evaluated<MemoryId>,
    pub parameters: Parameters<'e>,
    /// Whether a read of a place that is not valid has no value, as in the code of a procedure.
    pub checks_reads: bool,
    innermost: Option<&'e Binding<'e>>,
}

/// What the parameters in an expression stand for.
#[derive(Clone, Copy)]
pub enum Parameters<'e> {
    /// It is a part of the claim, and they are the world's.
    OfClaim,
    /// It is a part of a body, and they are the arguments of a call.
    Values(&'e [Value]),
    /// It is a part of the body of a predicate in the precondition. An argument is evaluated only where it is used,
    /// since another may be the very parameter that is being computed.
    Deferred(&'e Unfolding<'e>),
}

/// The value of a quantifier's variable. The bindings form a list on the stack.
struct Binding<'e> {
    variable: VariableId,
    value: Value,
    outer: Option<&'e Binding<'e>>,
}

impl<'e> Env<'e> {
    /// For a part of the claim, in the current memory.
    pub const CURRENT: Env<'static> = Env::new(MemoryId::CURRENT, Parameters::OfClaim);

    const fn new(memory: MemoryId, parameters: Parameters<'e>) -> Self {
        Env { memory: Ok(memory), parameters, checks_reads: false, innermost: None }
    }

    /// For the body of a function or a predicate.
    pub fn of_body(memory: MemoryId, arguments: &'e [Value]) -> Self {
        Env::new(memory, Parameters::Values(arguments))
    }

    /// For a part of a callee with these arguments, or without any, of the claim. It is in the current memory.
    pub fn of_activation(arguments: Option<&'e [Value]>) -> Self {
        Env::new(MemoryId::CURRENT, arguments.map_or(Parameters::OfClaim, Parameters::Values))
    }

    pub fn checking_reads(self, checks_reads: bool) -> Self {
        Env { checks_reads, ..self }
    }

    /// For a part of the precondition, or of the predicate that it unfolds `within`.
    pub fn of_precondition(within: Option<&'e Unfolding<'e>>) -> Self {
        Env::new(MemoryId::START, within.map_or(Parameters::OfClaim, Parameters::Deferred))
    }

    pub fn with_memory(self, memory: Evaluated<MemoryId>) -> Self {
        Env { memory, ..self }
    }

    /// Does `work` with one more variable bound.
    pub fn with_binding<T>(self, variable: VariableId, value: Value, work: impl FnOnce(Env) -> T) -> T {
        let binding = Binding { variable, value, outer: self.innermost };
        work(Env { innermost: Some(&binding), ..self })
    }

    /// The value of `variable`, if a quantifier binds it.
    pub fn bound_value(self, variable: VariableId) -> Option<&'e Value> {
        let mut bindings = std::iter::successors(self.innermost, |binding| binding.outer);
        bindings.find(|binding| binding.variable == variable).map(|binding| &binding.value)
    }
}
