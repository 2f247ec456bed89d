//! Makes the axioms, which go by the form of a term, work up to equality.
//!
//! No axiom speaks of `len(s)` for a variable `s`. But if `s` is equal to `a ^ b`, then `len(a ^ b)` is congruent to
//! it, and has an axiom.
//!
//! Invariant, when no class is marked as changed: for each relevant reader, the same reader is relevant with the
//! constructors of its operand's class in place of that operand.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use super::constructors::{constructors_of, is_constructor, read_position};
use super::{collections, layout};
use crate::core::Core;
use crate::literal::{Lit, NodeId};

/// Marks the classes that a newly relevant node gives something to do.
pub fn on_relevant(core: &mut Core, node: NodeId) {
    let op = core.op_of(node);
    if core.has_equals(node) && (is_constructor(op) || core.type_of(node) == Term::INT) {
        core.mark_changed(node);
    }
    match op {
        Op::Min | Op::Max => core.mark_changed(core.inner(node)),
        // A membership counts only once it has a value.
        Op::In => {}
        _ => {
            if let Some(read) = operand_read_by(core, node)
                && core.has_equals(read)
            {
                core.mark_changed(read);
            }
        }
    }
}

/// Marks the classes that the value of a relevant formula gives something to do.
pub fn on_value(core: &mut Core, lit: Lit) {
    let atom = lit.atom();
    match core.op_of(atom) {
        Op::In => {
            let [_, set] = core.sides(atom);
            core.mark_changed(set);
        }
        Op::Subset if lit.value() => {
            let [subset, _] = core.sides(atom);
            core.mark_changed(subset);
        }
        Op::Defined if lit.value() => {
            // The simplex is told of equalities only between defined integers.
            let term = core.inner(atom);
            if core.type_of(term) == Term::INT && core.has_equals(term) {
                core.mark_changed(term);
            }
        }
        _ => {}
    }
}

fn operand_read_by(core: &Core, reader: NodeId) -> Option<NodeId> {
    Some(core.egraph().operands(reader)[read_position(core.op_of(reader))?])
}

/// How much the form of a pointer says, the most first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum PointerForm {
    Nil,
    /// An address, or the cast of one.
    Address,
    OtherCast,
}

pub fn revisit_pointers(core: &mut Core, class: NodeId) {
    // A shift says nothing by its form. Its row and its offset do.
    let mut addresses = constructors_of(core, class);
    addresses.retain(|&constructor| core.op_of(constructor) != Op::Shift);
    layout::compare_addresses(core, &addresses);
    // One address is as good as another, now that they have been compared.
    let form = |member: NodeId| match core.view_of(member) {
        View::Nil { .. } => Some(PointerForm::Nil),
        View::Shift { .. } => None,
        View::Cast(pointer) if !core.is_address(pointer) => Some(PointerForm::OtherCast),
        _ if is_constructor(core.op_of(member)) => Some(PointerForm::Address),
        _ => None,
    };
    let plainest = core.relevant_members(class).filter_map(|member| Some((form(member)?, member))).min();
    if let Some((_, constructor)) = plainest {
        apply_readers(core, class, &[constructor]);
    }
}

pub fn revisit_collections(core: &mut Core, class: NodeId) {
    let constructors = constructors_of(core, class);
    let empty = constructors.iter().copied().find(|&constructor| core.op_of(constructor) == Op::Empty);
    match empty {
        // That a collection is empty answers every question about it.
        Some(empty) => apply_readers(core, class, &[empty]),
        None => apply_readers(core, class, &constructors),
    }
    match core.op(core.type_of(class)) {
        Op::SetType if empty.is_none() => collections::pass_members_on(core, class),
        Op::SeqType => collections::compare_sequences(core, &constructors),
        _ => {}
    }
}

pub fn revisit_memories(core: &mut Core, class: NodeId) {
    let is_write_or_join = |&member: &NodeId| matches!(core.op_of(member), Op::Store | Op::If);
    let constructors: Vec<NodeId> = core.relevant_members(class).filter(is_write_or_join).collect();
    apply_readers(core, class, &constructors);
}

/// Makes each reader of the class whose root is `class` relevant with each of `constructors` as its operand.
fn apply_readers(core: &mut Core, class: NodeId, constructors: &[NodeId]) {
    if constructors.is_empty() || !core.has_equals(class) {
        return;
    }
    let reads_class = |&parent: &NodeId| {
        operand_read_by(core, parent).is_some_and(|read| core.root(read) == class)
            && (core.op_of(parent) != Op::In || core.value(parent).is_some())
    };
    for reader in core.up_to_congruence(core.relevant_parents(class).filter(reads_class)) {
        let position = read_position(core.op_of(reader)).expect("it is a reader");
        for &constructor in constructors {
            core.charged.other += 1;
            // With `s ≡ [] ^ s`, the element `s[i]` would lead to `s[i - 0]`, and so on for ever.
            let is_own_part = || core.egraph().operands(constructor).iter().any(|&part| core.root(part) == class);
            if core.op_of(reader) == Op::Index && is_own_part() {
                continue;
            }
            core.inherit_generation(&[reader, constructor]);
            let applied = core.with_operand(core.term(reader), position, core.term(constructor));
            core.attach_relevant(applied);
        }
    }
}
