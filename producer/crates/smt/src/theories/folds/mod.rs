//! The instances of the [lemmas about folds](FoldFact) that the relevant calls ask for.
//!
//! A fold is first taken to be what it was before a write, a call or a loop, if it reads the same. Where the search
//! finds a turn that reads something else, that turn is made an exception, and the fold is compared again. So nothing
//! needs to work out which index a write has hit, be it in a matrix, through another pointer or inside a callee.

mod horizon;
mod ranges;

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::{DerivedLemma, FoldFact, OtherFold, Property, may_differ};
use scopecert_logic::fold::Fold;
use scopecert_logic::fold::over_slice::OverSlice;
use scopecert_logic::linear::Linear;
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::view::View;

pub use self::horizon::Horizon;
use crate::config::{cost, limit};
use crate::core::Core;
use crate::instance::{Candidate, Instance, Instances};
use crate::literal::{Lit, NodeId};
use crate::problem::Leaning;
use crate::shapes::Shapes;

/// Whether this file takes a call from one memory to another. Slices, and functions that also follow
/// pointers, have lemmas of their own for that.
pub fn is_framed_here(core: &Core, call: Term) -> bool {
    let function = &core.context.functions[core.callee(call)];
    let has_other_frames = function.is_slice || function.traversal.is_some() || !function.inner_nodes.is_empty();
    !has_other_frames && !core.is_scope_call(call) && function.fold.as_ref().is_some_and(|fold| fold.reads.is_some())
}

/// How far the counter of `call` is from its limit, if it is a fold and its arguments show that by their form.
pub fn turns_of(core: &mut Core, call: NodeId) -> Option<i64> {
    let term = core.term(call);
    let function = core.callee(term);
    let fold = core.context.functions[function].fold.as_ref()?;
    let types = core.terms().declarations[function].types.clone();
    let passed: Vec<(Term, Term)> = core.parameters(&types).into_iter().zip(core.arguments(term)).collect();
    let distance = fold.distance(core.terms_mut(), fold.counter, fold.limit);
    let distance = core.substituted(distance, &passed);
    Linear::of(core.terms(), distance).as_number()
}

/// Offers the lemmas about `call`, which is one of the relevant recursive `calls`, if it is a fold.
pub fn offer(
    core: &mut Core,
    call: NodeId,
    calls: &[NodeId],
    leaning: Leaning,
    made: &Instances,
    found: &mut Vec<Candidate>,
) {
    let term = core.term(call);
    let function = &core.context.functions[core.callee(term)];
    for &over in &function.over_slices {
        offer_over_slice(core, call, over, found);
    }
    let Some(fold) = &function.fold else { return };
    if function.is_slice || core.is_scope_call(term) || core.context.resolve(term).is_some() {
        return;
    }
    let arguments = core.arguments_of_call(call);
    // In each case of a search some of the indices are equal, which must not make them all as old as the oldest.
    let age =
        |&one: &NodeId| if leaning == Leaning::None { core.class_generation(one) } else { core.generation_of(one) };
    let generation = arguments.iter().map(age).max().unwrap_or(0);
    let memory = core.term(core.memory_of_call(call));
    let mut others: Vec<NodeId> =
        calls.iter().copied().filter(|&other| core.inner(other) == core.inner(call)).collect();
    others.retain(|&other| other != call && core.context.resolve(core.term(other)).is_none());
    let mut offers = Offers { fold, leaning, call, arguments, memory, generation, others, made, found };

    // A function that is defined everywhere has a simpler lemma to say so.
    if !core.is_defined(call) && (fold.must_meet_limit || !fold.partial.is_empty()) {
        offers.offer(core, generation.min(cost::DERIVED_AT_MOST), FoldFact::Defined, memory, &[]);
    }
    // A procedure's goal cannot do without them, since each call or loop gives it another memory.
    let compares = leaning != Leaning::Lemmas || core.context.relates_memories();
    if compares && is_framed_here(core, term) && !core.is_pure_call(term) {
        offers.across_memories(core);
        offers.across_arrays(core);
    }
    // The memories that a frame only passes through are too many.
    let is_stated =
        |member: NodeId| core.op_of(member) == Op::Call && core.is_stated_memory(core.memory_of_call(member));
    if function.moving.len() == 1 && core.relevant_members(call).any(is_stated) {
        if matches!(leaning, Leaning::None | Leaning::Turns) {
            offers.about_turns(core);
        }
        if matches!(leaning, Leaning::None | Leaning::Ranges) && fold.summand().is_some() {
            offers.about_range(core);
        }
    }
}

/// Offers that a function of a sequence is a fold of a row, if the sequence is a slice.
fn offer_over_slice(core: &Core, call: NodeId, over: OverSlice, found: &mut Vec<Candidate>) {
    let lemma = DerivedLemma { function: over.fold, property: Property::Fold(FoldFact::OverSlice) };
    let sequence = core.arguments_of_call(call)[over.position];
    let is_slice = |&member: &NodeId| core.op_of(member) == Op::Call && core.callee(core.term(member)) == over.slice;
    if core.is_scope_call(core.term(call)) || !core.context.derived_lemmas().may_use(lemma) {
        return;
    }
    for slice in core.relevant_members(sequence).filter(is_slice) {
        let [pointer, low, high] = core.arguments(core.term(slice))[..] else { continue };
        let mut values = core.arguments(core.term(call));
        values[over.position] = pointer;
        values.extend([low, high]);
        let generation = core.arguments_of_call(slice).into_iter().map(|one| core.generation_of(one)).fold(0, u32::max);
        let instance = Instance::Derived { lemma, memory: core.term(core.memory_of_call(slice)), values };
        found.push(Candidate { cost: generation + cost::FOLD_OVER_SLICE, owner: call, instance });
    }
}

/// One call of a fold, and where the instances about it go.
struct Offers<'a> {
    fold: &'a Fold,
    leaning: Leaning,
    call: NodeId,
    arguments: Vec<NodeId>,
    memory: Term,
    /// The latest among its arguments.
    generation: u32,
    /// The other relevant calls of its function.
    others: Vec<NodeId>,
    made: &'a Instances,
    found: &'a mut Vec<Candidate>,
}

impl Offers<'_> {
    /// Offers a lemma at the call's arguments and then the values `more`. Returns the instance, if this proof may use
    /// the lemma.
    fn offer(&mut self, core: &Core, cost: u32, fact: FoldFact, memory: Term, more: &[Term]) -> Option<Instance> {
        let term = core.term(self.call);
        let lemma = DerivedLemma { function: core.callee(term), property: Property::Fold(fact) };
        if !core.context.derived_lemmas().may_use(lemma) {
            return None;
        }
        let instance = Instance::Derived { lemma, memory, values: [&core.arguments(term), more].concat() };
        self.found.push(Candidate { cost, owner: self.call, instance: instance.clone() });
        Some(instance)
    }

    /// The positions at which another call's arguments are not equal to this one's.
    fn differences(&self, core: &Core, other: NodeId) -> Vec<usize> {
        let theirs = core.arguments_of_call(other);
        (0..theirs.len()).filter(|&position| !core.are_equal(theirs[position], self.arguments[position])).collect()
    }

    /// Compares the call with itself before the last write, or else in the memories that its own may have come from.
    fn across_memories(&mut self, core: &mut Core) {
        if let Some(store) = core.as_store(self.memory) {
            let (place, mut picks) = PlaceKind::of(core.terms(), store.address);
            picks.push(store.value);
            return self.compare(core, 0, OtherFold::AfterWrite(place), store.before, picks);
        }
        if core.op(self.memory) == Op::If {
            return;
        }
        let mut earlier: Vec<(u32, Term)> =
            core.context.links_of(self.memory).iter().map(|link| (cost::FOLD_ALONG_LINK, link.before)).collect();
        for &other in &self.others {
            let memory = core.term(core.memory_of_call(other));
            if core.origin(memory) != self.memory && self.differences(core, other).is_empty() {
                // An invariant or a postcondition has said all there is to say of the two.
                if core.are_equal(other, self.call) {
                    earlier.retain(|&(_, before)| before != memory);
                } else if !core.context.relates_memories() || core.time_of(memory) < core.time_of(self.memory) {
                    earlier.push((cost::FOLD_ELSEWHERE, memory));
                }
            }
        }
        for (weight, before) in earlier {
            let picks = picks_anywhere(core, self.call);
            self.compare(core, weight, OtherFold::Anywhere, before, picks);
        }
    }

    /// Compares the call with each that the problem has of another array, over the same range.
    fn across_arrays(&mut self, core: &mut Core) {
        for other in self.others.clone() {
            let differences = self.differences(core, other);
            let is_array = |&position: &usize| may_differ(core.terms(), core.type_of(self.arguments[position]));
            let are_stated = [self.call, other].iter().all(|&call| core.generation_of(call) == 0);
            if other < self.call && are_stated && !differences.is_empty() && differences.iter().all(is_array) {
                let picks = picks_anywhere(core, other);
                self.compare(core, cost::FOLD_OF_OTHER_ARRAY, OtherFold::Anywhere, self.memory, picks);
            }
        }
    }

    /// Offers that the fold in `memory` agrees with the one that `picks` give, but for the turns that are found not to.
    fn compare(&mut self, core: &mut Core, weight: u32, other: OtherFold, memory: Term, mut picks: Vec<Term>) {
        let most = match other {
            _ if self.fold.summand().is_none() || self.leaning == Leaning::Frames => 0,
            OtherFold::AfterWrite(_) if self.fold.reads.iter().flatten().count() == 1 => 1,
            _ => limit::FOLD_EXCEPTIONS,
        };
        for exceptions in 0..=most {
            let cost = self.generation + weight.max(if exceptions == 0 { 0 } else { cost::FOLD_EXCEPTION });
            let mut values = picks.clone();
            values.extend(
                self.fold.accumulator.filter(|_| exceptions > 0).map(|position| core.term(self.arguments[position])),
            );
            let instance = self.offer(core, cost, FoldFact::Agrees { other, exceptions }, memory, &values);
            let Some(turn) = instance.and_then(|instance| self.turn_that_differs(core, &instance)) else { return };
            picks.push(turn);
        }
    }

    /// The counterexample to the `forall` that an instance supposes, if the search holds that there is one.
    fn turn_that_differs(&self, core: &mut Core, instance: &Instance) -> Option<Term> {
        let &clause = self.made.clauses(instance)?.first()?;
        let mut atoms = core.sat().lits(clause).iter().map(|lit| lit.atom());
        let agreement = atoms.find(|&atom| core.op_of(atom) == Op::Forall)?;
        // The two folds may be equal by chance, which satisfies the instance and says nothing of their turns.
        core.require_split(Lit::new(agreement, false));
        let View::Forall { ty, body } = core.view_of(agreement) else { return None };
        (core.value(agreement) == Some(false)).then(|| core.node(Op::Choice, &[ty, body]))
    }
}

/// What picks `call` as an [`OtherFold::Anywhere`].
fn picks_anywhere(core: &Core, call: NodeId) -> Vec<Term> {
    let mut picks = core.arguments(core.term(call));
    picks.retain(|&argument| may_differ(core.terms(), core.ty(argument)));
    picks.insert(0, core.term(core.memory_of_call(call)));
    picks
}
