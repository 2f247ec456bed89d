//! Where to split the functions of a list, by [`Property::Splits`].
//!
//! A list is cut at a node that is written, so that the part before it is kept. It is also cut where a segment from the
//! same start ends, and one node before that, which is where the segment ended a round of a loop earlier.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::{DerivedLemma, Property};
use scopecert_logic::traversal::Traversal;
use scopecert_logic::view::View;

use super::collections::memberships;
use crate::config::cost;
use crate::core::Core;
use crate::instance::{Candidate, Instance};
use crate::literal::NodeId;
use crate::shapes::Shapes;

/// A relevant call of a function that has a prefix.
struct ListCall {
    call: NodeId,
    /// The function that gives the nodes before a cut. It is the same for all functions that follow one link.
    segment: usize,
    start: NodeId,
    /// Where it stops, if it is a function of a segment.
    ends: Vec<NodeId>,
    is_traversal: bool,
}

impl ListCall {
    fn of(core: &Core, call: NodeId) -> Option<Self> {
        let term = core.term(call);
        let function = &core.context.functions[core.callee(term)];
        let (prefix, traversal): (_, &Traversal) = (function.prefix.as_ref()?, function.traversal.as_ref()?);
        if core.is_scope_call(term) {
            return None;
        }
        let arguments = core.arguments_of_call(call);
        let mut ends: Vec<NodeId> = traversal.arguments.iter().map(|&position| arguments[position]).collect();
        let start = ends.remove(0);
        ends.retain(|&end| core.type_of(end) == traversal.node_type);
        let is_traversal = traversal.function == core.callee(term);
        Some(ListCall { call, segment: core.callee(prefix.nodes), start, ends, is_traversal })
    }

    fn is_of_same_list(&self, core: &Core, other: &ListCall) -> bool {
        self.segment == other.segment && core.are_equal(self.start, other.start)
    }

    fn instance(&self, core: &Core, property: Property, cut: NodeId) -> Option<Instance> {
        let term = core.term(self.call);
        let lemma = DerivedLemma { function: core.callee(term), property };
        let values = [core.arguments(term), vec![core.term(cut)]].concat();
        let memory = core.term(core.memory_of_call(self.call));
        core.context.derived_lemmas().may_use(lemma).then_some(Instance::Derived { lemma, memory, values })
    }
}

/// `calls` are the relevant recursive ones.
pub fn offer(core: &mut Core, calls: &[NodeId], relevant: &[NodeId], found: &mut Vec<Candidate>) {
    let mut lists: Vec<ListCall> = calls.iter().filter_map(|&call| ListCall::of(core, call)).collect();
    // A call that resolves to an earlier one leaves the lemmas to that one.
    lists.retain(|list| core.context.resolve(core.term(list.call)).is_none());
    let written = written_records(core, relevant);
    for list in &lists {
        if core.class_generation(list.start) > cost::SPLIT_GENERATION {
            continue;
        }
        let alike: Vec<&ListCall> = lists.iter().filter(|other| list.is_of_same_list(core, other)).collect();
        // The ends of the prefixes that splitting has brought in are cuts already.
        let stated = alike.iter().filter(|other| core.generation_of(other.call) == 0);
        let ends: Vec<NodeId> = stated.clone().flat_map(|other| &other.ends).copied().collect();
        let mut cuts = ends.clone();
        for other in stated.filter(|other| other.is_traversal) {
            for membership in memberships(core, other.call) {
                let member = core.inner(membership);
                let is_cut = written.iter().chain(&ends).any(|&record| core.are_equal(record, member))
                    || ends.iter().any(|&end| points_to_it(core, member, end));
                if !is_cut || core.are_equal(member, list.start) || core.type_of(member) != core.type_of(list.start) {
                    continue;
                }
                cuts.push(member);
                if other.call == list.call && !list.ends.iter().any(|&end| core.are_equal(end, member)) {
                    let instance = list.instance(core, Property::Reaches, member);
                    found.extend(instance.map(|instance| Candidate { cost: cost::SPLIT, owner: membership, instance }));
                }
            }
        }
        cuts.retain(|&cut| list.ends.iter().chain([&list.start]).all(|&end| !core.are_equal(end, cut)));
        // Nor is a segment cut one node past its end.
        cuts.retain(|&cut| list.ends.iter().all(|&end| !points_to_it(core, end, cut)));
        for cut in cuts {
            let cost = cost::SPLIT + core.generation_of(list.call).min(cost::SPLIT_AGAIN);
            let instance = list.instance(core, Property::Splits, cut);
            found.extend(instance.map(|instance| Candidate { cost, owner: list.call, instance }));
        }
    }
}

/// The records whose fields the relevant stores write.
fn written_records(core: &Core, relevant: &[NodeId]) -> Vec<NodeId> {
    let record_of = |address: Term| core.find(core.terms().inside(Op::Field, address)?);
    relevant.iter().filter_map(|&node| record_of(core.as_store(core.term(node))?.address)).collect()
}

/// Whether a field of `record` is equal to `target`, in some memory.
fn points_to_it(core: &Core, record: NodeId, target: NodeId) -> bool {
    core.relevant_members(target).any(|member| {
        matches!(core.view_of(member), View::Load { address, .. } if core.op(address) == Op::Field)
            && core.are_equal(core.inner(core.sides(member)[1]), record)
    })
}
