//! What the `modifies` and `frees` of a procedure name, once they are evaluated.

use rustc_hash::FxHashSet;
use scopecert_ir::FieldId;

use crate::places::{Origin, PlaceId, Places};
use crate::value::Value;

#[derive(Clone, Default)]
pub struct Footprint {
    pub modifies_everything: bool,
    /// Every unit under one of these is named.
    pub places: Vec<PlaceId>,
    /// The same places, to look one up.
    named: FxHashSet<PlaceId>,
    long_spans: Vec<LongSpan>,
    pub frees_everything: bool,
    /// The pointers that `frees` names.
    freed: FxHashSet<PlaceId>,
}

/// A span that is not listed, or one field of each of its members.
#[derive(Clone)]
struct LongSpan {
    first: PlaceId,
    count: i128,
    field: Option<FieldId>,
}

impl Footprint {
    /// Names what a pointer, or each member of a set, points to, or else one `field` of that. Says whether the value
    /// was exact enough to do so.
    pub fn add_modified(&mut self, places: &mut Places, pointers: &Value, field: Option<FieldId>) -> bool {
        match *pointers {
            Value::Nil => {}
            Value::Pointer(place) | Value::Block(place) => {
                let place = field.map_or(place, |field| places.field(place, field));
                if self.named.insert(place) {
                    self.places.push(place);
                }
            }
            Value::Set(ref members) => return members.iter().all(|member| self.add_modified(places, member, field)),
            Value::Span { first, count } => self.long_spans.push(LongSpan { first, count, field }),
            _ => return false,
        }
        true
    }

    /// Allows a pointer, or each member of a set, to be freed. Says whether the value was exact enough to do so.
    pub fn add_freed(&mut self, pointers: &Value) -> bool {
        self.freed.extend(pointers.members().chain([pointers]).filter_map(Value::as_place));
        pointers.is_exact()
    }

    pub fn is_empty(&self) -> bool {
        !self.modifies_everything && self.places.is_empty() && self.long_spans.is_empty() && self.freed.is_empty()
    }

    pub fn may_free(&self, root: PlaceId) -> bool {
        self.frees_everything || self.freed.contains(&root)
    }

    /// Whether `unit` may end with another value. One that may be freed may, since its address can be reused.
    pub fn may_modify(&self, places: &mut Places, unit: PlaceId) -> bool {
        if self.modifies_everything || (places.in_heap(unit) && self.may_free(places[unit].root)) {
            return true;
        }
        let enclosing = Vec::from_iter(places.enclosing(unit));
        enclosing
            .into_iter()
            .any(|place| self.named.contains(&place) || self.long_spans.iter().any(|span| span.names(places, place)))
    }
}

impl LongSpan {
    fn names(&self, places: &mut Places, place: PlaceId) -> bool {
        let member = match (self.field, places[place].origin) {
            (None, _) => place,
            (Some(field), Origin::Field(record, own_field)) if field == own_field => record,
            _ => return false,
        };
        places.distance(member, self.first).is_some_and(|distance| (0..self.count).contains(&distance))
    }
}
