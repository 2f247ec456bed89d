//! Moves each read of a memory variable back along its links, as `memory` moves one past a write.
//!
//! A load and a question of validity get the instance of the link at their pointer. A recursive call gets the derived
//! lemma which says that it is the same in two memories that agree on what it reads. The search then looks for a place
//! at which they do not, and that place's load goes along the link in its turn.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::{DerivedLemma, Property};
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;

use super::folds;
use crate::config::cost;
use crate::context::Link;
use crate::core::{Core, Prefer};
use crate::instance::{Candidate, Instance};
use crate::literal::{Lit, NodeId};
use crate::relevancy::When;
use crate::shapes::Shapes;

/// States the demands of a read whose `memory` is no write and no join.
pub fn expand_read(core: &mut Core, node: NodeId, memory: Term) {
    for Link { before, formula } in core.context.links_of(memory) {
        let Some(formula) = formula else { continue };
        match core.view_of(node) {
            View::Load { address, .. } => {
                let unit = core.cast(address);
                if let Some(same_content) = content_is_kept(core, formula, unit) {
                    let same_load = core.context.proof.axiom(axiom::content_e(memory, address, before));
                    let thm = core.context.proof.cut(&[same_content, same_load]);
                    let thm = core.context.with_plain_regions(thm, formula, address);
                    demand_unless_kept(core, node, before, thm);
                }
                if let View::Allocates { start, .. } = core.view(formula)
                    && core.op(core.type_of(node)) == Op::PointerType
                {
                    let base = core.node(Op::Base, &[unit]);
                    let is_new = core.same(base, start);
                    let when_new = core.when_true(node, is_new);
                    core.demand_term(When::relevant(node), base);
                    core.demand_axioms(when_new, &[axiom::allocates_nil(memory, address, start, before)]);
                }
            }
            View::Content { unit, .. } => {
                if let Some(thm) = content_is_kept(core, formula, unit) {
                    demand_unless_kept(core, node, before, thm);
                }
            }
            View::Valid { subject, .. } if is_whole_object(core, subject) => {
                demand_validity(core, node, formula, subject)
            }
            _ => {}
        }
    }
}

/// Whether `subject` is one pointer, and not by its form a part of something. A part is valid if its whole is.
fn is_whole_object(core: &Core, subject: Term) -> bool {
    core.ty(subject) == Term::ANY_POINTER
        && !matches!(core.view(subject), View::Cast(pointer) if core.is_address(pointer))
}

/// `link, … ⊢ content(k, unit) ≡ content(m, unit), …`, if the link speaks of contents.
fn content_is_kept(core: &mut Core, link: Term, unit: Term) -> Option<Thm> {
    let axiom = match core.view(link) {
        View::Allocates { before, after, start } => axiom::allocates_content(after, unit, before, start),
        View::Releases { before, after, start } => axiom::releases_content(after, unit, before, start),
        _ => return (core.context.subject_of_frame(link) == Op::Content).then(|| core.context.frame_at(link, unit)),
    };
    Some(core.context.proof.axiom(axiom))
}

/// Has the search suppose first that a read is as it was `before`. Only where it is not must `thm` say why.
fn demand_unless_kept(core: &mut Core, node: NodeId, before: Term, thm: Thm) {
    let read = core.term(node);
    let earlier = core.in_memory(read, before);
    let is_kept = core.same(read, earlier);
    let is_kept = core.attach(is_kept);
    core.demand_split(When::relevant(node), Lit::new(is_kept, true));
    core.demand(When { owner: node, guard: Lit::new(is_kept, false) }, thm, Prefer::LastConclusion);
}

fn demand_validity(core: &mut Core, node: NodeId, link: Term, unit: Term) {
    let when = When::relevant(node);
    match core.view(link) {
        View::Allocates { before, after, start } => {
            core.demand_axioms(when, &[axiom::allocates_valid(after, unit, before, start)]);
            core.demand_axioms(
                When::assigned(Lit::new(node, false)),
                &[axiom::allocates_dead(before, after, start, unit)],
            );
        }
        View::Releases { before, after, start } => {
            let axioms =
                [axiom::releases_valid(after, unit, before, start), axiom::releases_nil(after, unit, before, start)];
            core.demand_axioms(when, &axioms);
            core.demand_axioms(
                When::assigned(Lit::new(node, true)),
                &[axiom::releases_dead(before, after, start, unit)],
            );
        }
        _ if core.context.subject_of_frame(link) == Op::Valid => {
            let thm = core.context.frame_at(link, unit);
            core.demand(when, thm, Prefer::LastConclusion);
        }
        _ => {}
    }
}

/// Offers that `call`, one of the relevant recursive `calls`, is as it was in an earlier memory.
///
/// That is the latest in which the search speaks of the same call, however many links away. If there is none, the call
/// is most likely about what a callee has made or changed, and would only bring in witnesses. So it costs more to try
/// the memories that its own is linked to.
pub fn offer(core: &Core, call: NodeId, calls: &[NodeId], found: &mut Vec<Candidate>) {
    let memory_of = |call: NodeId| core.term(core.memory_of_call(call));
    let links = core.context.links_of(memory_of(call));
    if links.is_empty() || core.is_pure_call(core.term(call)) || folds::is_framed_here(core, core.term(call)) {
        return;
    }

    let is_earlier_call = |&&other: &&NodeId| {
        core.inner(other) == core.inner(call)
            && core.are_equal(core.argument_list(other), core.argument_list(call))
            && core.time_of(memory_of(other)) < core.time_of(memory_of(call))
    };
    let latest =
        calls.iter().filter(is_earlier_call).map(|&other| memory_of(other)).max_by_key(|&one| (core.time_of(one), one));
    let arguments = core.arguments_of_call(call).into_iter();
    let generation = arguments.map(|argument| core.class_generation(argument)).max().unwrap_or(0);
    let mut offer =
        |cost, before| found.push(Candidate { cost, owner: call, instance: Instance::Agreement(call, before) });
    if let Some(before) = latest {
        offer(generation, before);
    }
    for link in links {
        offer(generation + cost::AGREEMENT_GUESSED, link.before);
    }
}

/// That a recursive call is as it was in the memory `before`, if the two agree on what it reads.
pub fn agreement(core: &mut Core, node: NodeId, before: Term) -> Option<Thm> {
    let call = core.term(node);
    let function = core.callee(call);
    let scope = core.is_scope_call(call);
    let values = [core.arguments(call), Vec::from_iter(core.memory_read_by(call))].concat();
    [false, true].into_iter().find_map(|by_scope| {
        let lemma = DerivedLemma { function, property: Property::Agrees { by_scope, scope } };
        core.context.derived_instance(lemma, before, &values)
    })
}

/// What a true `allocates` says of the new object itself.
pub fn expand_literal(core: &mut Core, lit: Lit) {
    if let View::Allocates { before, after, start } = core.view_of(lit.atom())
        && lit.value()
    {
        let axioms = [axiom::allocates_start(before, after, start), axiom::allocates_dead(before, after, start, start)];
        core.demand_axioms(When::assigned(lit), &axioms);
        // The second is satisfied by propagation, which alone does not make this relevant.
        let was_valid = core.node(Op::Valid, &[before, start]);
        core.demand_term(When::assigned(lit), was_valid);
    }
}

/// Requires that two contents be the same if the loads are, wherever the search takes the contents to differ.
pub fn compare_contents(core: &mut Core, relevant: &[NodeId]) {
    for &equality in relevant {
        if core.op_of(equality) != Op::Same || core.value(equality) != Some(false) {
            continue;
        }
        let [later, earlier] = core.sides(equality);
        let (View::Content { memory: k, .. }, View::Content { memory: m, .. }) =
            (core.view_of(later), core.view_of(earlier))
        else {
            continue;
        };
        let [_, unit] = core.sides(later);
        let Some(pointer) = core.typed_pointers(unit).min() else { continue };
        let address = core.term(pointer);
        if core.target_type(address).is_some_and(|target| core.terms().is_unit(target)) {
            core.require_axiom_for_pair([equality, pointer], axiom::content_i(k, address, m));
        }
    }
}
