//! When to unfold a call.
//!
//! A function that is not recursive is unfolded as soon as a call of it is relevant. A recursive one could be unfolded
//! for ever, so each unfolding is a candidate for a round. It is cheap where enough is known of the arguments to choose
//! a branch of the body.

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;

use super::arithmetic::Arithmetic;
use super::constructors::constructors_of;
use super::folds;
use crate::config::{cost, limit};
use crate::context::Context;
use crate::core::{Core, MemoryRole, Prefer};
use crate::instance::{Candidate, Instance, Instances};
use crate::literal::NodeId;
use crate::problem::{Leaning, Problem};
use crate::relevancy::When;
use crate::shapes::Shapes;

/// A function whose heights an induction compares.
struct Measure {
    function: usize,
    /// Whether the heights are those of its scope function.
    of_scope: bool,
}

/// What two calls must share for one unfolding to serve both. They may be in different memories.
#[derive(PartialEq, Eq, Hash)]
struct UnfoldingKey {
    symbol: NodeId,
    arguments: NodeId,
    value: NodeId,
    /// A formula is equal to every other true one, which says nothing of how their parts relate. So for a formula, the
    /// memories must be equal too.
    memory: Option<NodeId>,
}

impl UnfoldingKey {
    fn of(core: &Core, call: NodeId) -> Self {
        let is_formula = core.type_of(call) == Term::BOOL;
        UnfoldingKey {
            symbol: core.inner(call),
            arguments: core.root(core.argument_list(call)),
            value: core.root(call),
            memory: is_formula.then(|| core.root(core.memory_of_call(call))),
        }
    }
}

pub struct Calls {
    /// The functions that the goal calls.
    in_goal: Vec<usize>,
    opaque: Vec<usize>,
    pub leaning: Leaning,
    measures: Vec<Measure>,
    /// The call whose height the induction is on, if there is one. It need not be a term.
    subject: Option<View>,
    /// Whether the problem is the step of an induction.
    is_induction: bool,
    /// How many unfoldings the rounds have made.
    unfoldings: u32,
}

impl Calls {
    pub fn new(context: &Context, problem: &Problem) -> Self {
        let mut calls = Calls {
            in_goal: Vec::new(),
            opaque: problem.opaque.clone(),
            leaning: problem.leaning,
            measures: Vec::new(),
            subject: None,
            is_induction: problem.induction.is_some(),
            unfoldings: 0,
        };
        for term in problem.goal.iter().flat_map(|&goal| context.surface(goal)) {
            if context.op(term) == Op::Call {
                calls.in_goal.push(context.callee(term));
            }
        }
        for term in problem.induction.iter().flat_map(|&hypothesis| context.surface(hypothesis)) {
            let View::Height { symbol, memory, arguments } = context.view(term) else { continue };
            calls
                .measures
                .push(Measure { function: context.callee(term), of_scope: context.op(symbol) == Op::ScopeOf });
            if calls.subject.is_none() && context.is_closed(term) {
                calls.subject = Some(View::Call { symbol, memory, arguments });
            }
        }
        calls
    }

    pub fn is_in_goal(&self, function: usize) -> bool {
        self.in_goal.contains(&function)
    }

    /// Whether `call` starts at a variable of the call whose height the induction is on.
    pub fn is_at_subject(&self, core: &Core, call: NodeId) -> bool {
        let Some(View::Call { arguments, .. }) = self.subject else { return false };
        let term = core.term(call);
        let Some(traversal) = &core.context.functions[core.callee(term)].traversal else { return false };
        let start = core.arguments(term)[traversal.arguments[0]];
        core.op(start) == Op::Variable && core.surface(arguments).contains(&start)
    }

    /// Whether `call` is one of a function that the search is to leave alone.
    pub fn is_opaque(&self, core: &Core, call: NodeId) -> bool {
        self.opaque.contains(&core.callee(core.term(call)))
    }

    /// Demands the definition of a call that is not recursive.
    pub fn unfold_at_once(&self, core: &mut Core, call: NodeId) {
        let is_stated = core.is_stated_memory(core.memory_of_call(call));
        let outer_role = core.set_memory_role(if is_stated { MemoryRole::Stated } else { MemoryRole::Intermediate });
        for thm in self.unfolding(core, call) {
            core.demand(When::relevant(call), thm, Prefer::LastConclusion);
        }
        core.set_memory_role(outer_role);
    }

    pub fn unfold_in_round(&mut self, core: &mut Core, call: NodeId) -> Vec<Thm> {
        self.unfoldings += 1;
        self.unfolding(core, call)
    }

    /// The definition of a call and, in an induction on its function, that the calls in it have lower heights.
    fn unfolding(&self, core: &mut Core, node: NodeId) -> Vec<Thm> {
        let call = core.term(node);
        let functions = core.context.functions;
        let function = core.callee(call);
        let is_scope = core.is_scope_call(call);
        let mut thms = vec![core.context.proof.unfold(call)];
        let measures_it =
            |measure: &Measure| measure.of_scope == is_scope && functions[measure.function].group.contains(&function);
        if self.measures.iter().any(measures_it) {
            let analysis = &functions[function];
            let paths = if is_scope { &analysis.calls_in_scope } else { &analysis.calls_in_body };
            for path in paths {
                thms.push(core.context.proof.step(Rule::FuncCall, path, &[call], &[]));
            }
        }
        thms
    }

    /// Offers to unfold each of `calls`, the relevant recursive ones.
    pub fn offer_unfoldings(
        &self,
        core: &mut Core,
        arithmetic: &mut Arithmetic,
        calls: &[NodeId],
        made: &Instances,
        found: &mut Vec<Candidate>,
    ) {
        let in_force = calls.iter().filter(|&&call| made.is_in_force(core, &Instance::Unfold(call)));
        let mut served: FxHashSet<UnfoldingKey> = in_force.map(|&call| UnfoldingKey::of(core, call)).collect();
        let mut by_cost = Vec::with_capacity(calls.len());
        for &call in calls {
            by_cost.push((self.unfolding_cost(core, arithmetic, call), call));
        }
        // Among calls of one cost, those that are not just after a write come first.
        by_cost.sort_by_key(|&(cost, call)| (cost, core.op_of(core.memory_of_call(call)) == Op::Store, call));
        for (cost, call) in by_cost {
            let term = core.term(call);
            // A pure call resolves to the same call in the present memory, which is the one to unfold.
            let is_pure_elsewhere = core.is_pure_call(term) && core.memory_read_by(term) != Some(Term::NOW);
            let unfold = |cost| Candidate { cost, owner: call, instance: Instance::Unfold(call) };
            if !is_pure_elsewhere && served.insert(UnfoldingKey::of(core, call)) {
                found.push(unfold(cost));
            } else if core.context.resolve(term).is_none() {
                found.push(unfold(cost + cost::UNFOLD_AGAIN));
            }
        }
    }

    fn unfolding_cost(&self, core: &mut Core, arithmetic: &mut Arithmetic, call: NodeId) -> u32 {
        let function = core.callee(core.term(call));
        let arguments = core.arguments_of_call(call);
        // These are the arguments that change in the recursion, and so choose the branch.
        let moving: Vec<NodeId> =
            core.context.functions[function].moving.iter().map(|&position| arguments[position]).collect();

        let is_pure = core.terms().declarations[function].pure;
        if is_pure && !moving.is_empty() && moving.iter().all(|&argument| arithmetic.is_constant(core, argument)) {
            return match core.generation_of(call) {
                0 => cost::UNFOLD,
                _ => cost::EVALUATE + self.unfoldings / cost::UNFOLDINGS_PER_GENERATION,
            };
        }
        if self.subject == Some(core.view_of(call)) {
            return cost::UNFOLD;
        }
        if self.leaning != Leaning::None && core.context.functions[function].fold.is_some() {
            let is_short = folds::turns_of(core, call).is_some_and(|turns| turns <= limit::TURNS_OF_SHORT_FOLD);
            // The generation counts twice, so that one unfolding seldom leads to the next.
            return if is_short { cost::UNFOLD } else { 2 * core.generation_of(call) + cost::UNFOLD_LATE };
        }
        let generation = match moving.iter().map(|&argument| generation_of_argument(core, function, argument)).max() {
            None => core.generation_of(call),
            Some(latest) => {
                let blind = latest + cost::UNFOLD_BLINDLY;
                let informed = moving.iter().filter_map(|&argument| branch_known_since(core, argument, &arguments));
                informed.min().map_or(blind, |since| since.clamp(latest, blind))
            }
        };
        let is_stated = core.is_stated_memory(core.memory_of_call(call));
        let is_taken_apart = || {
            core.relevant_parents(call).any(|parent| matches!(core.op_of(parent), Op::Arguments | Op::Head | Op::Tail))
        };
        let weight = if core.context.functions[function].is_slice && !self.is_induction && !is_taken_apart() {
            cost::UNFOLD_SLICE
        } else {
            cost::UNFOLD
        };
        generation + weight + if is_stated { 0 } else { cost::INTERMEDIATE_MEMORY }
    }
}

/// In a procedure, or in a fold of an array, an index is not made older by being equal to another. One of `i + 1`, `i + 1 + 1` and so on is equal
/// to the bound in each case of a search, which would then go through the cases for ever at no cost.
fn generation_of_argument(core: &Core, function: usize, argument: NodeId) -> u32 {
    let reads_by_index = core.context.functions[function].fold.is_some() && !core.terms().declarations[function].pure;
    let is_index = (reads_by_index || core.context.relates_memories()) && core.type_of(argument) == Term::INT;
    if is_index { core.generation_of(argument) } else { core.class_generation(argument) }
}

/// The generation since which enough is known of one of `arguments` to choose a branch by it, if enough is.
fn branch_known_since(core: &Core, argument: NodeId, arguments: &[NodeId]) -> Option<u32> {
    // A function of a segment stops where two of its arguments meet.
    let meets_another = arguments.iter().filter(|&&other| core.are_equal(other, argument)).count() > 1;
    if meets_another { Some(0) } else { shape_known_since(core, argument) }
}

/// The generation of the oldest term that hints whether a pointer is `nil`, or a collection is empty.
fn shape_known_since(core: &Core, node: NodeId) -> Option<u32> {
    let term = core.term(node);
    match core.type_op(term) {
        Op::PointerType if core.points_to(term, Op::PointerType) => {
            core.parents_with_second(Op::Load, node).filter_map(|target| shape_known_since(core, target)).min()
        }
        Op::PointerType if core.class_has(node, Op::Nil) => Some(0),
        Op::PointerType => core.parents_with_first(Op::Field, node).map(|field| core.generation_of(field)).min(),
        Op::SeqType | Op::SetType => {
            let is_decided_equality = |parent: NodeId| core.op_of(parent) == Op::Same && core.value(parent).is_some();
            let is_known =
                !constructors_of(core, node).is_empty() || core.relevant_parents(node).any(is_decided_equality);
            is_known.then_some(0)
        }
        _ => Some(0),
    }
}
