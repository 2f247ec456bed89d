//! The derived lemmas about a call of a scope function.

use scopecert_kernel::internals::Op;
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::Property;
use scopecert_logic::place_kind::PlaceKind;

use super::Offers;
use super::queries::{cheap_cost, typed_address};
use crate::core::Core;
use crate::shapes::Shapes;
use crate::theories::collections::memberships;

impl Offers<'_> {
    /// For a call of a scope function: that it is defined, and what each address that it is said to hold can be.
    pub(super) fn about_scope(&mut self, core: &Core) {
        if !core.is_defined(self.call) {
            self.offer_cheaply(core, self.call, Property::ScopeDefined, &[]);
        }
        for membership in memberships(core, self.call) {
            let [element, _] = core.sides(membership);
            let Some(address) = typed_address(core, element) else { continue };
            let (place, picks) = PlaceKind::of(core.terms(), address);
            let may_read = core.context.functions[self.function].may_read(place, core.terms());
            if !may_read {
                self.offer_cheaply(core, membership, Property::Avoids(place), &picks);
                continue;
            }
            let traversal = core.context.functions[self.function].traversal.as_ref();
            if core.is_deep && traversal.is_some_and(|own| core.target_type(address) == Some(own.node_type)) {
                let link = core.terms().inside(Op::Cast, core.term(element)).unwrap_or(address);
                if !core.is_address(link) {
                    self.offer_cheaply(core, membership, Property::ReadsLaterLinks, &[link]);
                }
            }
            for spares_ends in [false, true] {
                self.offer_cheaply(core, membership, Property::Within { place, spares_ends }, &picks);
            }
            if let (PlaceKind::Field(_), &[record]) = (place, &picks[..])
                && let Some(node) = core.find(record)
            {
                for (memory, object) in self.allocations_of(core, node) {
                    let cost = cheap_cost(core, membership);
                    self.offer_in(core, memory, membership, cost, Property::AvoidsFresh(place), &[record, object]);
                }
            }
        }
    }
}
