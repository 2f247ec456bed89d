//! Keeps a run of translated C to what the C says: the moves of the translation's own statements are not recorded,
//! and what a built-in function does is put down to its call.

use scopecert_base::source::Span;

use super::events::{Effect, Event};
use crate::machine::Machine;
use crate::value::Value;

impl Machine<'_> {
    /// `span`, or if that is inside a built-in function, the call from the user's code that led there.
    pub fn site(&self, span: Span) -> Span {
        if !self.module.is_built_in(span) {
            return span;
        }
        let activations = self.callers.iter().chain([&self.activation]).rev();
        let mut calls = activations.filter_map(|activation| Some(activation.call.as_ref()?.span));
        calls.find(|&call| !self.module.is_built_in(call)).unwrap_or(span)
    }

    /// The event that a trace shows for a statement or a condition at `span`, if it shows one.
    pub(super) fn event(&self, span: Span, effect: Effect) -> Option<Event> {
        let module = self.module;
        if !module.is_c() {
            return Some(Event { span, depth: self.callers.len(), effect });
        }
        let is_of_user = !module.is_built_in(span);
        let is_box = |root| module.content_of_box(self.world.places[root].ty).is_some();
        let is_shown = match &effect {
            // A loop whose test is in its body has the condition `true`.
            Effect::Tested(_) => module.is_written(span) && module.text(span) != "true",
            Effect::SetLocal { variable, .. } => {
                let is_copying = !self.activation.locals.contains_key(variable)
                    && self.is_copy_of_parameter(*variable, self.activation.claim);
                is_of_user && !module.is_boxed(*variable) && !is_copying
            }
            Effect::Called { callee, .. } | Effect::MetContract { callee, .. } => {
                !module.is_built_in(module[*callee].span)
            }
            Effect::Wrote { unit, .. } => is_of_user && !self.is_in_made_up_global(*unit),
            Effect::Returned(_) | Effect::Allocated { .. } => is_of_user && !self.has_exited(),
            Effect::AllocatedRow { root, .. } | Effect::Freed(Value::Pointer(root)) => !is_box(*root),
            Effect::Freed(_) => true,
        };
        let built_in_callers = self.callers.iter().rev().take_while(|caller| module.is_built_in(caller.claim.span));
        let depth = self.callers.len().saturating_sub(built_in_callers.count() + usize::from(!is_of_user));
        is_shown.then(|| Event { span: self.site(span), depth, effect })
    }
}
