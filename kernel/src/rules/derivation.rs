//! The conclusions of a proof's steps, and the few operations from which the rules are written.

use std::collections::BTreeMap;
use std::ops::Range;

use super::clause::Clause;
use crate::declarations::Contract;
use crate::fault::{Fault, Result, fail, require, same};
use crate::judgement::{Goal, Literal, Triple};
use crate::terms::{Term, Terms};

/// The conclusions of one proof so far.
#[derive(Clone, Default)]
pub struct Derivation {
    pub terms: Terms,
    /// The goals of the theorems that LEMMA may cite.
    pub lemmas: Vec<Goal>,
    /// If this is the proof of a procedure that is claimed to end, its contract, with the measure as it is on entry.
    /// That measure is the bound, which its recursive calls must stay below.
    pub(super) caller: Option<Contract>,
    /// The literals of every sequent, end to end. A rule builds its conclusion by appending to them.
    pub(super) literals: Vec<Literal>,
    /// For each step, where its literals end. A step that concludes a triple has no literals.
    ends: Vec<u32>,
    /// The triples, by the positions of their steps.
    triples: BTreeMap<usize, Triple>,
    /// CUT's working memory. It is kept so that the next step need not allocate.
    pub(super) resolvent: Clause,
}

impl Derivation {
    pub fn new(terms: Terms) -> Self {
        Derivation { terms, ..Derivation::default() }
    }

    /// Forgets the last proof, with all but the first `shared_nodes` nodes, and gives the next proof its fuel.
    pub(crate) fn restart(&mut self, shared_nodes: usize, fuel: usize) {
        self.terms.truncate(shared_nodes);
        self.terms.fuel = fuel;
        self.lemmas.clear();
        self.caller = None;
        self.literals.clear();
        self.ends.clear();
        self.triples.clear();
    }

    /// Makes this the proof of the procedure whose symbol is `procedure`.
    pub fn enter(&mut self, procedure: Term) -> Result<()> {
        let contract = self.terms.declaration(procedure).contract.clone();
        if contract.total {
            let start = self.terms.start()?;
            let on_entry = contract.measure.iter().map(|&term| self.terms.substitute(term, &[(Term::NOW, start)]));
            self.caller = Some(Contract { measure: on_entry.collect::<Result<_>>()?, ..contract });
        }
        Ok(())
    }

    /// Requires that a rule may bind `variable` in the precondition of `triple`. Its exits must not contain it, and
    /// nor may the measure that its calls stay below: otherwise any recursion could be shown to end.
    pub(super) fn require_bindable(&mut self, variable: Term, triple: Triple) -> Result<()> {
        self.terms.require_fresh(variable, &[triple.exits])?;
        self.terms.require_fresh(variable, self.caller.as_ref().map_or(&[], |caller| &caller.measure))
    }

    /// The number of steps that were accepted.
    pub fn steps(&self) -> usize {
        self.ends.len()
    }

    /// Where the literals of `step` start.
    fn start(&self, step: usize) -> usize {
        step.checked_sub(1).map_or(0, |previous| self.ends[previous] as usize)
    }

    /// Requires that `step` concludes a sequent, and returns the positions of its literals.
    #[inline(always)]
    pub(super) fn span(&self, step: usize) -> Result<Range<usize>> {
        let span = self.start(step)..self.ends[step] as usize;
        if span.is_empty() && self.triples.contains_key(&step) {
            return fail(Fault::Operands { expected: "a sequent, not a triple" });
        }
        Ok(span)
    }

    /// Requires that `step` concludes a sequent, and returns it.
    pub fn sequent(&self, step: usize) -> Result<&[Literal]> {
        Ok(&self.literals[self.span(step)?])
    }

    /// Requires that `step` concludes a triple, and returns it.
    pub fn triple(&self, step: usize) -> Result<Triple> {
        match self.triples.get(&step) {
            Some(&triple) => Ok(triple),
            None => fail(Fault::Operands { expected: "a triple, not a sequent" }),
        }
    }

    /// Drops any literals that a rejected step left behind.
    pub(super) fn begin_step(&mut self) {
        self.literals.truncate(self.start(self.steps()));
    }

    /// Makes `triple` the conclusion of the step at hand.
    pub(super) fn record_triple(&mut self, triple: Triple) -> Result<()> {
        self.require_formula(triple.pre)?;
        self.require_formula(triple.post)?;
        self.triples.insert(self.steps(), triple);
        Ok(())
    }

    /// Accepts the step at hand, charges for the literals of its conclusion, and returns its position.
    pub(super) fn end_step(&mut self) -> Result<usize> {
        let step = self.steps();
        self.terms.spend(self.literals[self.start(step)..].len())?;
        let Ok(end) = u32::try_from(self.literals.len()) else {
            return fail(Fault::Limit { of: "the size of a proof" });
        };
        self.ends.push(end);
        Ok(step)
    }

    pub(super) fn require_formula(&self, term: Term) -> Result<()> {
        require(self.terms[term].ty == Term::BOOL, "a formula", term)
    }

    /// Requires that `term` has an operand at `position`, and returns it.
    pub(super) fn operand_at(&self, term: Term, position: i64) -> Result<Term> {
        match usize::try_from(position).ok().and_then(|position| self.terms[term].operands().get(position)) {
            Some(&operand) => Ok(operand),
            None => fail(Fault::Operands { expected: "the position of an operand" }),
        }
    }

    /// Adds `formula` to the left side of the conclusion.
    pub(super) fn assume(&mut self, formula: Term) {
        self.literals.push(Literal::left(formula));
    }

    /// Adds `defined(term)` to the left side of the conclusion.
    pub(super) fn assume_defined(&mut self, term: Term) -> Result<()> {
        self.terms.defined(term).map(|defined| self.assume(defined))
    }

    /// Adds `formula` to the right side of the conclusion. It never fails, but returns `Ok` so that it can end a rule.
    pub(super) fn conclude(&mut self, formula: Term) -> Result<()> {
        self.literals.push(Literal::right(formula));
        Ok(())
    }

    /// Requires that the step `premise` proves `expected`: each formula that it concludes is there, on the same side.
    /// `what` names the premise in a fault.
    pub(super) fn proves(&mut self, what: &'static str, premise: usize, expected: &[Literal]) -> Result<()> {
        self.terms.spend(self.span(premise)?.len().saturating_mul(expected.len()))?;
        let found = self.sequent(premise)?;
        if !found.iter().all(|literal| expected.contains(literal)) {
            return fail(Fault::Premise { what, expected: expected.to_vec(), found: found.to_vec() });
        }
        Ok(())
    }

    /// Requires that the step `premise` proves `from ⊢ to`.
    pub(super) fn entails(&mut self, what: &'static str, premise: usize, from: Term, to: Term) -> Result<()> {
        self.proves(what, premise, &[Literal::left(from), Literal::right(to)])
    }

    /// Requires that the last step proves `goal`. A total triple also proves the partial one.
    pub fn reaches(&mut self, goal: &Goal) -> Result<()> {
        let Some(last) = self.steps().checked_sub(1) else {
            return fail(Fault::Operands { expected: "a step" });
        };
        match goal {
            Goal::Sequent(sequent) => self.proves("last step", last, sequent),
            Goal::Triple(claimed) => {
                let proved = self.triple(last)?;
                same("precondition of the last step", claimed.pre, proved.pre)?;
                same("program of the last step", claimed.program, proved.program)?;
                same("postcondition of the last step", claimed.post, proved.post)?;
                same("exits of the last step", claimed.exits, proved.exits)?;
                require(proved.total || !claimed.total, "a proof that the program ends", proved.program)
            }
        }
    }
}
