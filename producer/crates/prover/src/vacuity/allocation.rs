//! Finds a precondition that says what a new object holds.
//!
//! `alloc` picks an untouched object, and does not write its integers and booleans. A quantifier over all pointers
//! covers that object too. So from `forall x: ptr<Node> :: x != nil ==> x->key > 0` it follows that a new node has a
//! positive key, which no real allocator would promise.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::view::View;

use super::examiner::Examiner;
use super::facts::Fact;
use super::flaw::Flaw;

impl Examiner<'_> {
    /// Reports the first part of the precondition that constrains an object of a type which the program allocates.
    pub fn check_allocations(&mut self) {
        let allocations = self.allocations();
        if allocations.is_empty() {
            return;
        }
        let facts = self.facts(&self.claim.requires, Term::NOW);
        // Quantifiers are left out of what is known, since one would make each of its own instances follow.
        let is_plain = |fact: &&Fact| fact.surroundings.instantiated.is_empty() && !self.is_whole(fact);
        let mut known = facts.unallocated.facts.clone();
        known.extend(facts.all.iter().filter(is_plain).map(|fact| fact.formula));

        for &object in &facts.unallocated.objects {
            let Some(allocation) = allocations.iter().find(|one| one.pointer_type == self.ty(object)) else { continue };
            for fact in &facts.all {
                let variable =
                    fact.surroundings.instantiated.iter().find(|variable| self.mentions(variable.value, object));
                if let Some(variable) = variable
                    && self.constrains(fact, object, &known)
                {
                    let bound = variable.witness.name;
                    return self.flaws.push(Flaw::ConstrainsAllocation {
                        part: fact.span,
                        bound,
                        allocation: allocation.span,
                    });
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
        let guards = fact.surroundings.guards.iter().flat_map(|&guard| self.conjuncts(guard));
        let picks = |&guard: &Term| self.mentions(guard, object) && !self.reads_contents(guard, object);
        let (picking, others): (Vec<_>, Vec<_>) = guards.partition(picks);
        let applies = self.conjunction(&picking);
        self.follows(known, applies) && !self.follows(&[known, &others].concat(), fact.conclusion)
    }

    /// The parts of a chain of `and` and `&&`.
    fn conjuncts(&self, formula: Term) -> Vec<Term> {
        match self.view(formula) {
            View::And(a, b) | View::If { condition: a, then: b, otherwise: Term::FALSE } => {
                [self.conjuncts(a), self.conjuncts(b)].concat()
            }
            _ => vec![formula],
        }
    }

    /// Whether `formula` reads an integer or a boolean through `object`. Its pointers are known to be `nil`.
    fn reads_contents(&self, formula: Term, object: Term) -> bool {
        let is_data = |place: PlaceKind| {
            let is_of_a_variable = matches!(place, PlaceKind::Variable(_) | PlaceKind::VariableElement(_));
            !is_of_a_variable && self.op(place.target(self.terms())) != Op::PointerType
        };
        let is_reader = |&term: &Term| matches!(self.op(term), Op::Load | Op::Call) && self.mentions(term, object);
        let readers = Vec::from_iter(self.surface(formula).into_iter().filter(is_reader));
        self.prover.places_in(&readers).into_iter().any(is_data)
    }
}
