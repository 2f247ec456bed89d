//! The derived lemmas about `p[lo..hi]`.

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::Op;
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::Property;
use scopecert_logic::view::View;

use super::Offers;
use crate::config::cost;
use crate::core::Core;
use crate::literal::NodeId;

impl Offers<'_> {
    /// For `p[lo..hi]`: its length, and its element at each index that is asked for. If more is known of the sequence,
    /// that also bears on each `p[i]` that is read.
    pub(super) fn about_slice(&mut self, core: &mut Core) {
        self.offer_in(core, self.memory, self.call, 0, Property::SliceLength, &[]);
        let low = self.arguments[1];
        for read in core.up_to_congruence(core.parents_with_first(Op::Index, self.call)) {
            let [_, index] = core.sides(read).map(|side| core.term(side));
            // The lemma itself reads the slice at `i - lo`, and that needs no further instance.
            let position = match core.view(index) {
                View::Subtract(position, subtracted) if subtracted == low => position,
                _ if core.view(low) == View::Number(0) => index,
                _ => core.node(Op::Add, &[low, index]),
            };
            self.offer_in(core, self.memory, read, core.generation_of(read), Property::SliceElement, &[position]);
        }

        let has_elements = core.parents_with_first(Op::Elems, self.call).next().is_some();
        let is_other_way =
            |member: NodeId| member != self.call && matches!(core.op_of(member), Op::Call | Op::Concat | Op::Variable);
        let is_part =
            core.relevant_parents(self.call).any(|parent| core.op_of(parent) == Op::Concat && core.has_equals(parent));
        if !has_elements && !is_part && !core.relevant_members(self.call).any(is_other_way) {
            return;
        }
        let pointer = core.arguments_of_call(self.call)[0];
        let mut seen = FxHashSet::default();
        let mut addresses = core.up_to_congruence(core.parents_with_first(Op::Shift, pointer));
        // The slice of an array starts at `&a[0]`, and the code reads `a[i]`.
        if let View::Element { index, .. } = core.view_of(pointer)
            && core.view(index) == View::Number(0)
        {
            addresses.extend(core.up_to_congruence(core.parents_with_first(Op::Element, core.inner(pointer))));
        }
        for address in addresses {
            let is_read = |load: NodeId| core.term(core.inner(load)) == self.memory;
            if core.parents_with_second(Op::Load, address).any(is_read) && seen.insert(core.root(address)) {
                let [_, position] = core.sides(address);
                let cost = core.class_generation(address) + cost::ELEMENT_OF_SLICE;
                self.offer_in(core, self.memory, address, cost, Property::SliceElement, &[core.term(position)]);
            }
        }
    }
}
