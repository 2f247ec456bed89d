//! Frames: that a write leaves the value of a recursive call as it was.
//!
//! A derived lemma gives the best frame, since its condition speaks of the function's traversal, or it has none. The
//! axiom FRAME always applies, but its condition speaks of the scope function, which must then be unfolded.

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::{DerivedLemma, Property};
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;

use super::{folds, links};
use crate::config::cost;
use crate::core::{Core, Prefer};
use crate::instance::{Candidate, Instance, ScopeAt};
use crate::literal::NodeId;
use crate::relevancy::When;
use crate::shapes::{Shapes, Store};
use crate::trace::Description;

#[derive(Default)]
pub struct Frames {
    /// The calls just after a write for which no derived lemma gives a frame.
    without_derived_frame: FxHashSet<NodeId>,
}

impl Frames {
    /// Demands the derived frame of a call whose memory is `store`, if there is one.
    pub fn demand_derived_frame(&mut self, core: &mut Core, node: NodeId, store: Store) {
        let call = core.term(node);
        let function = core.callee(call);
        let scope = core.is_scope_call(call);
        let (place, picks) = PlaceKind::of(core.terms(), store.address);
        let values = [core.arguments(call), picks, vec![store.value]].concat();
        let keeps = |spares_ends| Property::Keeps { place, scope, spares_ends };
        for property in [Property::Ignores { place, scope }, keeps(false), keeps(true)] {
            let lemma = DerivedLemma { function, property };
            if let Some(thm) = core.context.derived_instance(lemma, store.before, &values) {
                core.trace_instance(|core| Description::of_derived_lemma(core.context, lemma, store.before, &values));
                return core.demand(When::relevant(node), thm, Prefer::Hypothesis);
            }
        }
        // That lemma needs format 2, which a theorem with a slice has already.
        if (core.context.relates_memories() || core.context.functions[function].is_slice)
            && !folds::is_framed_here(core, call)
            && let Some(thm) = links::agreement(core, node, store.before)
        {
            return core.demand(When::relevant(node), thm, Prefer::Hypothesis);
        }
        self.without_derived_frame.insert(node);
    }

    /// Offers FRAME for a recursive call that is not yet known to be unchanged by the last write.
    pub fn offer(&self, core: &mut Core, call: NodeId, found: &mut Vec<Candidate>) {
        let term = core.term(call);
        let Some(store) = last_write(core, term) else { return };
        if core.context.resolve(term).is_some() || is_framed(core, call, store) {
            return;
        }
        let arguments = core.arguments_of_call(call);
        let mut generation = arguments.into_iter().map(|argument| core.class_generation(argument)).max().unwrap_or(0);
        let (place, _) = PlaceKind::of(core.terms(), store.address);
        let may_read = core.context.functions[core.callee(term)].may_read(place, core.terms());
        if may_read && folds::is_framed_here(core, term) && !core.context.scope_is_mentioned(core.callee(term)) {
            generation += cost::FOLD_BY_SCOPE;
        }
        let frame = |cost, scope_at| Candidate { cost, owner: call, instance: Instance::Frame(call, scope_at) };
        if self.without_derived_frame.contains(&call) {
            found.push(frame(generation, ScopeAt::BeforeWrite));
            found.push(frame(generation + cost::FRAME_BACK, ScopeAt::AfterWrite));
        } else if core.context.scope_is_mentioned(core.callee(term)) || (core.is_deep && is_to_new_object(core, store))
        {
            found.push(frame(generation + cost::SECOND_FRAME, ScopeAt::BeforeWrite));
        }
    }
}

/// Whether `store` writes a field of an object that `alloc` has returned. No scope holds that, even where the
/// function's traversal is not known to end.
fn is_to_new_object(core: &Core, store: Store) -> bool {
    let Some(record) = core.terms().inside(Op::Field, store.address).and_then(|record| core.find(record)) else {
        return false;
    };
    let mut facts =
        core.parents_with_first(Op::Cast, record).flat_map(|any| core.parents_with_second(Op::Untouched, any));
    facts.any(|fact| core.is_true(fact))
}

/// The memory that `read` reads, if that is a store.
fn last_write(core: &Core, read: Term) -> Option<Store> {
    core.as_store(core.memory_read_by(read)?)
}

/// Whether the call is equal to the same call before `store`.
fn is_framed(core: &mut Core, call: NodeId, store: Store) -> bool {
    let earlier = core.in_memory(core.term(call), store.before);
    core.find(earlier).is_some_and(|earlier| core.are_equal(earlier, call))
}

/// The axiom that leaves it to the scope function whether the last write concerns a call.
pub fn frame_by_scope(core: &mut Core, node: NodeId, scope_at: ScopeAt) -> Thm {
    let call = core.term(node);
    let View::Call { symbol, arguments, .. } = core.view(call) else { unreachable!("only a call is framed") };
    let Store { before, address, value, .. } = last_write(core, call).expect("a call is framed only after a write");
    let axiom = match (core.terms().inside(Op::ScopeOf, symbol), scope_at) {
        (None, ScopeAt::BeforeWrite) => axiom::frame(symbol, before, address, value, arguments),
        (None, ScopeAt::AfterWrite) => axiom::frame_back(address, symbol, before, value, arguments),
        (Some(function), ScopeAt::BeforeWrite) => axiom::frame_scope(function, before, address, value, arguments),
        (Some(function), ScopeAt::AfterWrite) => axiom::frame_back_scope(function, before, address, value, arguments),
    };
    core.context.proof.axiom(axiom)
}

/// The relevant recursive calls that the present assignment does not move past the last write of their memory.
pub fn unframed_calls(core: &mut Core) -> Vec<Term> {
    let mut unframed = Vec::new();
    for position in 0..core.relevancy().relevant().len() {
        let node = core.relevancy().relevant()[position];
        let call = core.term(node);
        if core.context.is_recursive_call(call)
            && let Some(store) = last_write(core, call)
            && !is_framed(core, node, store)
            && core.context.resolve(call).is_none()
        {
            unframed.push(call);
        }
    }
    unframed
}
