//! Finds a precondition that says what a new object holds.
//!
//! `alloc` picks an untouched object, and does not write its integers and booleans. A quantifier over all pointers
//! covers that object too. So from `forall x: ptr<Node> :: x != nil ==> x->key > 0` it follows that a new node has a
//! positive key, which no real allocator would promise.

use scopecert_base::source::Span;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::model::Command;
use scopecert_logic::place_kind::PlaceKind;

use super::facts::Fact;
use super::{Examiner, Flaw};

impl Examiner<'_> {
    /// Each `alloc` of the program, with the type of the pointer that it gives.
    pub(super) fn allocations(&self) -> Vec<(Term, Span)> {
        let allocation = |command: &Command| match command {
            Command::Alloc { address, span } => Some((self.operand(self.ty(address.term), 0), *span)),
            _ => None,
        };
        self.claim.commands().filter_map(allocation).collect()
    }

    pub(super) fn check_allocations(&mut self) {
        let allocations = self.allocations();
        if allocations.is_empty() {
            return;
        }
        let facts = self.facts(&self.claim.requires, Term::NOW);
        // A quantifier would make each of its own instances follow.
        let is_plain = |fact: &&Fact| fact.context.bindings.is_empty() && !self.is_whole(fact);
        let mut known = facts.background.clone();
        known.extend(facts.all.iter().filter(is_plain).map(|fact| fact.formula));
        for &object in &facts.objects {
            let Some(&(_, allocation)) = allocations.iter().find(|(ty, _)| *ty == self.ty(object)) else { continue };
            for fact in &facts.all {
                let bound = fact.context.bindings.iter().find(|binding| self.mentions(binding.term, object));
                if let Some(bound) = bound.filter(|_| self.constrains(fact, object, &known)) {
                    let flaw = Flaw::ConstrainsAllocation { part: fact.written.span, bound: bound.name, allocation };
                    return self.flaws.push(flaw);
                }
            }
        }
    }

    /// Whether the fact applies to every unallocated object, and then says something of what that holds.
    fn constrains(&mut self, fact: &Fact, object: Term, known: &[Term]) -> bool {
        if self.is_predicate_call(fact.conclusion) || !self.reads_contents(fact.conclusion, object) {
            return false;
        }
        // In `x != nil and x->used ==> x->size > 0`, only the first guard picks the objects.
        let guards = fact.context.guards.iter().flat_map(|&guard| self.conjuncts(guard));
        let picks = |&guard: &Term| self.mentions(guard, object) && !self.reads_contents(guard, object);
        let (picking, others): (Vec<_>, Vec<_>) = guards.partition(picks);
        let applies = self.conjunction(&picking);
        self.follows(known, applies) && !self.follows(&[known, &others].concat(), fact.conclusion)
    }

    /// The parts of a chain of `and` and `&&`.
    fn conjuncts(&self, formula: Term) -> Vec<Term> {
        let [a, b, c] = self.slots(formula);
        match self.op(formula) {
            Op::And => [self.conjuncts(a), self.conjuncts(b)].concat(),
            Op::If if c == Term::FALSE => [self.conjuncts(a), self.conjuncts(b)].concat(),
            _ => vec![formula],
        }
    }

    /// Whether `formula` reads an integer or a boolean through `object`.
    fn reads_contents(&self, formula: Term, object: Term) -> bool {
        let is_data = |place: PlaceKind| {
            !matches!(place, PlaceKind::Variable(_) | PlaceKind::Cell(_))
                && self.op(place.target(self.terms())) != Op::PointerType
        };
        let is_reader = |&term: &Term| matches!(self.op(term), Op::Load | Op::Call) && self.mentions(term, object);
        let readers = Vec::from_iter(self.surface(formula).into_iter().filter(is_reader));
        self.prover.places_in(&readers).into_iter().any(is_data)
    }
}
