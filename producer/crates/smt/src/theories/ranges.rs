//! Finds the instances of a [`Range`] that the relevant reads call for.
//!
//! The triggers of such a quantifier match every index of its row in every memory. A procedure that sorts has dozens of
//! these quantifiers, and a search drowns in their instances. Here a read in another memory costs more, and so does one
//! that has nothing to do with the goal. An instance at an index that the simplex has outside the bounds is true as things
//! stand, and waits until they change.

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::linear::Linear;

use super::arithmetic::Arithmetic;
use crate::config::{cost, limit};
use crate::context::Context;
use crate::core::{Core, Prefer};
use crate::instance::{Candidate, Instance};
use crate::literal::NodeId;
use crate::relevancy::When;
use crate::triggers::{Indexed, IndexedRead, Range, Read, reads_in};

/// A relevant load or call, with one of its indices.
pub struct RelevantRead {
    node: NodeId,
    read: Read,
    generation: u32,
    is_near_goal: bool,
}

/// A value for each of the first variables of a range.
#[derive(Clone)]
pub struct Point {
    pub values: Vec<NodeId>,
    pub cost: u32,
    /// The newest of the reads that call for it.
    pub owner: NodeId,
}

/// Demands that a shift be its normal form, so that `(a + m)[i - m]` is `a[i]` with no search.
pub fn expand_term(core: &mut Core, node: NodeId) {
    if core.op_of(node) == Op::Shift
        && let Some(thm) = core.context.shift_in_normal_form(core.term(node))
    {
        core.demand(When::relevant(node), thm, Prefer::LastConclusion);
    }
}

/// The atoms of the indices in `goal`. A local counts only in an index that has no variable of the goal's own
/// quantifiers. So with `a[n - k]` in the goal, not all that is known of `a[n - 1]` comes first.
pub fn atoms_of_indices(context: &mut Context, goal: Term) -> Vec<Term> {
    let functions = context.functions;
    let goal = functions.without_abbreviations(context.terms_mut(), goal);
    let mut found = Vec::new();
    for read in reads_in(context.terms(), functions, goal) {
        let atoms = read.index.summands().map(|(atom, _)| atom);
        // A local has a machine type, and so is no atom by itself.
        let (variables, others): (Vec<Term>, Vec<Term>) = atoms.partition(|&atom| context.op(atom) == Op::Variable);
        found.extend(if variables.is_empty() { others } else { variables });
    }
    found
}

/// Whether `index` has one of the goal's [`atoms_of_indices`], or a counterexample that the search has named.
fn is_near_goal(core: &Core, index: &Linear, goal_atoms: &[Term]) -> bool {
    index.summands().any(|(atom, _)| goal_atoms.contains(&atom) || core.op(atom) == Op::Choice)
}

/// Puts off each of these matches whose values are all integers that have nothing to do with the goal.
pub fn delay_off_goal(core: &Core, candidates: &mut [Candidate], goal_atoms: &[Term]) {
    let is_off_goal = |&value: &NodeId| {
        core.type_of(value) == Term::INT && !is_near_goal(core, &Linear::of(core.terms(), core.term(value)), goal_atoms)
    };
    for candidate in candidates {
        if matches!(&candidate.instance, Instance::Match(matched) if matched.values.iter().all(is_off_goal)) {
            candidate.cost += cost::MATCH_OFF_GOAL;
        }
    }
}

pub fn relevant_reads(core: &Core, goal_atoms: &[Term]) -> Vec<RelevantRead> {
    let is_read = |&node: &NodeId| core.op_of(node) == Op::Load || core.context.is_recursive_call(core.term(node));
    let mut found = Vec::new();
    for node in core.up_to_congruence(core.relevancy().relevant().iter().copied().filter(is_read)) {
        let reads = match core.op_of(node) {
            Op::Load => reads_of_load(core, node),
            _ => {
                let generations = core.arguments_of_call(node).into_iter().map(|argument| core.generation_of(argument));
                let generation = generations.max().unwrap_or(0);
                Read::of_call(core.terms(), core.term(node)).into_iter().map(|read| (read, generation)).collect()
            }
        };
        for (read, generation) in reads {
            let is_near_goal = is_near_goal(core, &read.index, goal_atoms);
            found.push(RelevantRead { node, read, generation, is_near_goal });
        }
    }
    found
}

/// The oldest way to write the address of `load` from each root, and its generation.
fn reads_of_load(core: &Core, load: NodeId) -> Vec<(Read, u32)> {
    let [memory, mut address] = core.sides(load);
    while core.op_of(address) == Op::Field {
        address = core.inner(address);
    }
    let mut members: Vec<NodeId> = core.relevant_members(address).collect();
    members.sort_by_key(|&member| (core.generation_of(member), member));
    let mut reads: Vec<(Read, u32)> = Vec::new();
    for member in members {
        let read = Read::of_load(core.terms(), core.term(memory), core.term(member));
        if !reads.iter().any(|(earlier, _)| are_alike(core, earlier.indexed, read.indexed)) {
            reads.push((read, core.generation_of(member)));
        }
    }
    reads
}

fn are_alike(core: &Core, one: Indexed, other: Indexed) -> bool {
    match (one, other) {
        (Indexed::Row(p), Indexed::Row(q)) => core.find(p).zip(core.find(q)).is_some_and(|(p, q)| core.are_equal(p, q)),
        _ => one == other,
    }
}

/// The cheapest points of `range` at which it speaks of some of `reads`.
pub fn points(core: &mut Core, arithmetic: &mut Arithmetic, range: &Range, reads: &[RelevantRead]) -> Vec<Point> {
    let mut found = vec![Point { values: Vec::new(), cost: 0, owner: NodeId::TRUE }];
    for patterns in &range.reads {
        let indices = indices(core, arithmetic, patterns, reads);
        found = found.iter().flat_map(|point| indices.iter().map(|index| point.followed_by(index))).collect();
        core.charged.matching += found.len();
        found.retain(|point| !is_out_of_bounds(core, arithmetic, range, point));
        found.sort_by_key(|point| point.cost);
        found.truncate(limit::GUESSES);
    }
    found
}

impl Point {
    fn followed_by(&self, next: &Point) -> Point {
        let values = [&self.values[..], &next.values].concat();
        Point { values, cost: self.cost.max(next.cost), owner: self.owner.max(next.owner) }
    }
}

/// The values of one variable at which one of `patterns` is one of `reads`, one of each class.
fn indices(
    core: &mut Core,
    arithmetic: &mut Arithmetic,
    patterns: &[IndexedRead],
    reads: &[RelevantRead],
) -> Vec<Point> {
    let mut found = Vec::new();
    for pattern in patterns {
        for &RelevantRead { node, ref read, generation, is_near_goal } in reads {
            if !are_alike(core, read.indexed, pattern.indexed) {
                continue;
            }
            let excess = read.index.clone().plus(-1, &pattern.rest);
            let Some(value) = excess.and_then(|excess| Linear::default().plus(pattern.sign, &excess)) else { continue };
            let value = value.term(core.terms_mut());
            let outer_generation = core.set_generation(generation);
            let value = core.attach(value);
            core.set_generation(outer_generation);
            let mut weight = if read.memory == pattern.memory { 0 } else { cost::READ_IN_OTHER_MEMORY };
            weight += if is_near_goal { 0 } else { cost::READ_OFF_GOAL };
            let cost = core.generation_of(value).min(generation) + cost::QUANTIFIER + weight;
            found.push(Point { values: vec![value], cost, owner: node });
        }
    }
    core.charged.matching += found.len();
    found.sort_by_key(|point| (core.root(point.values[0]), point.cost));
    found.dedup_by_key(|point| core.root(point.values[0]));
    // Two indices with one value will be made equal, and the cheaper serves for both.
    found.sort_by_key(|point| (point.cost, point.values[0]));
    let mut seen = FxHashSet::default();
    found.retain(|point| {
        let index = Linear::of(core.terms(), core.term(point.values[0]));
        arithmetic.value_of_sum(core, &index).is_none_or(|value| seen.insert(value))
    });
    found
}

/// Whether the simplex has `point` outside one of the bounds of `range`.
fn is_out_of_bounds(core: &mut Core, arithmetic: &mut Arithmetic, range: &Range, point: &Point) -> bool {
    range.bounds.iter().any(|bound| {
        let mut excess = Some(bound.clone());
        for (&variable, &value) in range.variables.iter().zip(&point.values) {
            let change = Linear::difference(core.terms(), core.term(value), variable);
            excess = excess.zip(change).and_then(|(sum, change)| sum.plus(bound.coefficient(variable), &change));
        }
        excess.and_then(|excess| arithmetic.value_of_sum(core, &excess)).is_some_and(|value| value.is_positive())
    })
}
