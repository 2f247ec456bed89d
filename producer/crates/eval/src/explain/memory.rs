//! Says why a place is not valid or cannot be freed, and points at the statements that made it so.

use scopecert_base::diagnostic::counted;
use scopecert_base::source::Span;
use scopecert_ir::{ExprId, ExprKind, Obligation, Procedure, UnaryOp};

use super::explainer::Explainer;
use crate::counterexample::{Cause, CauseKind};
use crate::interpret::Env;
use crate::places::{Origin, PlaceId};
use crate::value::{MemoryId, Value};

impl<'a> Explainer<'_, 'a> {
    /// The verdict on a place that code uses, and that is not valid: "is Node#1.next, but Node#1 has been freed".
    pub fn invalid_place(&mut self, place: PlaceId) -> String {
        self.mark(place);
        format!("is {}, but {}", self.place_text(place), self.why_invalid(MemoryId::CURRENT, place))
    }

    /// The verdict on the operand of a `free`.
    pub fn unfreeable_pointer(&mut self, place: PlaceId) -> String {
        format!("is {}, but {}", self.text(&Value::Pointer(place)), self.why_not_freeable(MemoryId::CURRENT, place))
    }

    /// If `valid`, `freeable` or `fresh` is false, gives as the cause the first pointer of which it is.
    pub fn explain_liveness(&mut self, op: UnaryOp, operand: ExprId, env: Env) {
        let (Ok(memory), Ok(pointers)) = (env.memory, self.machine.value(operand, env)) else { return };
        let mut places = pointers.members().chain([&pointers]).filter_map(Value::as_place);
        let Some(place) = places.find(|&place| !self.machine.has_liveness(op, memory, place)) else { return };
        let reason = match op {
            UnaryOp::Valid => self.why_invalid(memory, place),
            _ if !self.machine.is_freeable(memory, place) => self.why_not_freeable(memory, place),
            _ => "that was valid on entry".to_owned(),
        };
        let verb = if pointers.as_place().is_some() { "is" } else { "has" };
        let text = format!("{verb} {}, but {reason}", self.text(&Value::Pointer(place)));
        self.cause = Some(Cause { kind: CauseKind::Invalid, span: self.span(operand), text });
    }

    fn why_invalid(&mut self, memory: MemoryId, place: PlaceId) -> String {
        let places = &mut self.machine.world.places;
        let (first, _) = places.position_in_row(places.outermost(place));
        match places[first].origin {
            Origin::Heap => self.state_of_row(memory, first),
            Origin::Element(array, _) => {
                let length = places.length(array).unwrap_or(0) as usize;
                format!("the array {} has {}", self.place_text(array), counted(length, "element"))
            }
            _ if self.machine.module.is_c() => format!("{} is no array", self.place_text(first)),
            _ => format!("{} is a row by itself", self.place_text(first)),
        }
    }

    /// That the row is dead, or else how long it is.
    fn state_of_row(&mut self, memory: MemoryId, root: PlaceId) -> String {
        let name = self.root_text(root);
        let length = self.machine.live_length(memory, root, 0);
        let is_current = memory == MemoryId::CURRENT;
        if self.machine.boxed_locals.contains_key(&root) && length == 0 {
            return format!("the block in which `{name}` is declared has ended");
        }
        if length > 0 {
            if is_current && let Some(&span) = self.sites.allocated.get(&root) {
                self.remark(span, format!("{name} is allocated here"));
            }
            if self.machine.module.is_c() {
                return format!("{name} has room for {}", counted(length as usize, "element"));
            }
            return format!("the row of {name} has length {length}");
        }
        match self.sites.freed.get(&root) {
            Some(&span) if is_current => {
                self.remark(span, format!("{name} is freed here"));
                format!("{name} has been freed")
            }
            _ => format!("{name} is dead"),
        }
    }

    fn why_not_freeable(&mut self, memory: MemoryId, place: PlaceId) -> String {
        let places = &self.machine.world.places;
        let root = places[place].root;
        match places[place].origin {
            _ if !places.in_heap(place) || self.machine.boxed_locals.contains_key(&root) => {
                "a variable is no allocation".to_owned()
            }
            Origin::Heap => self.state_of_row(memory, root),
            Origin::Field(..) => "a field starts no allocation".to_owned(),
            Origin::Element(..) => "an element of an array starts no allocation".to_owned(),
            _ => {
                let name = self.root_text(root);
                if let Some(&span) = self.sites.allocated.get(&root) {
                    self.remark(span, format!("{name} is allocated here"));
                }
                format!("only {name} starts that allocation")
            }
        }
    }

    /// Explains that a unit has changed, which `modifies` does not allow.
    pub fn wrongly_modified(&mut self, unit: PlaceId) -> Obligation {
        let name = self.place_text(unit);
        let [before, after] = [MemoryId::START, MemoryId::CURRENT].map(|memory| {
            let value = self.machine.load(memory, unit, &[]);
            self.text(&value)
        });
        let first_item = self.own_procedure().modifies.regions().first().map(|region| region.span);
        let keyword = if self.machine.module.is_c() { "assigns" } else { "modifies" };
        self.point_at_clause(keyword, first_item, &format!("{name}, which changes from {before} to {after}"));
        self.mark(unit);
        if let Some(&span) = self.sites.written.get(&unit) {
            self.remark(span, format!("{name} is written here"));
        }
        Obligation::Modifies
    }

    /// If `formula`, which is a `changes_only`, is not true, names the first unit that it leaves out.
    pub fn explain_change(&mut self, formula: ExprId, env: Env) {
        let Ok(Some(change)) = self.machine.unnamed_change(formula, env) else { return };
        let name = self.place_text(change.unit);
        let (before, after) = (self.text(&change.before), self.text(&change.after));
        self.mark(change.unit);
        if let Some(&span) = self.sites.written.get(&change.unit) {
            self.remark(span, format!("{name} is written here"));
        }
        self.point_at(self.span(formula), &format!("leaves out {name}, which changes from {before} to {after}"));
    }

    /// For a local that a `loop assigns` leaves out, the translation of C checks `now == before`. If `formula` is such
    /// a check, this names the local and returns true.
    pub fn explain_assigned_local(&mut self, formula: ExprId, now: ExprId, before: ExprId, env: Env) -> bool {
        let module = self.machine.module;
        let span = self.span(formula);
        let check = module.origins(span).next().and_then(|origin| origin.check);
        let ExprKind::Local(local) = *self.kind(self.unwidened(now)) else { return false };
        if check.is_none_or(|check| check.key != "loop-assigns") {
            return false;
        }
        let (before, after) = (self.text_of(before, env), self.text_of(now, env));
        let text = format!("leaves out {}, which changes from {before} to {after}", module[local].name);
        self.point_at(span, &text);
        true
    }

    /// Explains that a row is live no more, which `frees` does not allow.
    pub fn wrongly_freed(&mut self, root: PlaceId) -> Obligation {
        let name = self.root_text(root);
        let first_item = self.own_procedure().frees.first().map(|&item| self.span(item));
        self.point_at_clause("frees", first_item, &format!("{name}, which is freed"));
        if let Some(&span) = self.sites.freed.get(&root) {
            self.remark(span, format!("{name} is freed here"));
        }
        Obligation::Frees
    }

    /// Points at the first item of a clause, or at the name of the claim if it has no such clause.
    fn point_at_clause(&mut self, keyword: &str, first_item: Option<Span>, culprit: &str) {
        match first_item {
            Some(span) => self.point_at(span, &format!("the clause leaves out {culprit}")),
            None if self.machine.module.is_c() => {
                self.point_at(self.machine.subject.claim.span, &format!("its `{keyword}` leaves out {culprit}"));
            }
            None => self.point_at(self.machine.subject.claim.span, &format!("has no `{keyword}` for {culprit}")),
        }
    }

    fn own_procedure(&self) -> &'a Procedure {
        self.machine.subject.claim.procedure().expect("only a procedure has `modifies` and `frees`")
    }
}
