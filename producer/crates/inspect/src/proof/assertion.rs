//! Shortens each assertion of a proof to what it adds to the one before it.
//!
//! The prover's assertions have the form `now ≡ M ∧ facts`, where the facts speak of `M` and of earlier memories, and
//! they only grow. That is hard to read, so three things are done to them:
//!
//! - A fact about `M` is restated about the present, as a source would have it: `(n > 0)@M` becomes `n > 0`.
//! - A fact about an earlier memory cannot be disturbed by a write, so it is shown only where it is new.
//! - If all that the last assertion, or the loop's invariant, said of the present still holds, it is only referred to.
//!
//! An assertion of a procedure also gives the value of each local, and has long frames among its facts. There only
//! the new conjuncts are shown.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::{Op, Term, Terms, has};

use super::states::{LoopFact, conjuncts, memory_equated_with_now, names_of_locals, with_names};

/// An assertion as it is shown.
#[derive(Clone, Debug, Default)]
pub struct AbridgedAssertion {
    /// The term for the present memory, if this is the first assertion to give it.
    pub new_memory: Option<Term>,
    /// The earlier assertion that is part of this one.
    pub repeats: Option<Repeated>,
    pub facts: Vec<Term>,
    pub unchanged: Vec<UnchangedSince>,
}

/// An earlier assertion whose facts are referred to, and not listed again.
#[derive(Clone, Copy, Debug)]
pub enum Repeated {
    Previous,
    /// The invariant of the loop with this number. Loops count from 1, in the order of the text.
    Invariant(usize),
}

/// The facts `e ≡ e@memory`, for each `e` of `terms`.
#[derive(Clone, Debug)]
pub struct UnchangedSince {
    pub memory: Term,
    pub terms: Vec<Term>,
}

/// What the reader knows from the last assertion on a path through the program.
#[derive(Clone, Default)]
pub struct PriorAssertion {
    /// Its conjuncts, as the proof has them.
    conjuncts: FxHashSet<Term>,
    /// Its facts about the present, or `None` if the memory has changed since.
    pub present_facts: Option<FxHashSet<Term>>,
    /// The term for the present memory, if it has been given.
    memory: Option<Term>,
    /// The number of the loop whose invariant it is.
    pub invariant_of: Option<usize>,
}

impl PriorAssertion {
    /// After a write, only the facts about earlier memories still hold.
    pub fn forget_the_present(&mut self) {
        self.present_facts = None;
        self.memory = None;
        self.invariant_of = None;
    }

    /// Forgets each conjunct that `formula` lacks, and the name of the memory.
    pub fn keep_only_parts_of(&mut self, terms: &Terms, formula: Term) {
        let kept = FxHashSet::from_iter(conjuncts(terms, formula));
        self.conjuncts.retain(|conjunct| kept.contains(conjunct));
        self.forget_the_present();
    }

    /// Whether it says something of the present, and all of that is among `facts`.
    fn is_part_of(&self, facts: &FxHashSet<Term>) -> bool {
        self.present_facts.as_ref().is_some_and(|own| !own.is_empty() && own.is_subset(facts))
    }
}

/// Abridges the assertions along a path, one after another.
#[derive(Default)]
pub struct Abridger {
    pub prior: PriorAssertion,
    /// For a memory and a term, that term with `now` in place of the memory.
    restated: FxHashMap<(Term, Term), Term>,
}

impl Abridger {
    /// How `formula` reads after the prior assertion, in the body of a loop with this `invariant`. It then becomes the
    /// prior assertion itself.
    pub fn advance(
        &mut self,
        terms: &mut Terms,
        formula: Term,
        invariant: Option<&PriorAssertion>,
    ) -> AbridgedAssertion {
        let conjuncts = conjuncts(terms, formula);
        let memory = conjuncts.iter().find_map(|&conjunct| memory_equated_with_now(terms, conjunct));
        let mut facts = self.facts_to_show(terms, &conjuncts, memory);
        let present_facts: FxHashSet<Term> = facts.iter().copied().filter(|&fact| terms.has(fact, has::NOW)).collect();

        let mut assertion = AbridgedAssertion::default();
        if memory != self.prior.memory {
            assertion.new_memory = memory;
        }
        let mut candidates = std::iter::once(&self.prior).chain(invariant);
        if let Some(earlier) = candidates.find(|earlier| earlier.is_part_of(&present_facts)) {
            assertion.repeats = Some(earlier.invariant_of.map_or(Repeated::Previous, Repeated::Invariant));
            facts.retain(|fact| earlier.present_facts.as_ref().is_none_or(|repeated| !repeated.contains(fact)));
        }
        for fact in facts {
            self.add_fact(terms, fact, &mut assertion);
        }

        self.prior = PriorAssertion {
            conjuncts: conjuncts.into_iter().collect(),
            present_facts: Some(present_facts),
            memory: memory.or(self.prior.memory),
            invariant_of: None,
        };
        assertion
    }

    /// The same in a procedure. A new fact about the value of a local is restated about the local: `i ≡ v and 0 <= v`
    /// becomes `i ≡ v and 0 <= i`.
    pub fn advance_in_procedure(&mut self, terms: &mut Terms, formula: Term) -> AbridgedAssertion {
        let conjuncts = conjuncts(terms, formula);
        let memory = conjuncts.iter().find_map(|&conjunct| memory_equated_with_now(terms, conjunct));
        let names = names_of_locals(terms, &conjuncts);
        let mut assertion = AbridgedAssertion::default();
        if memory != self.prior.memory {
            assertion.new_memory = memory;
        }
        let mut facts = IndexSet::new();
        for &conjunct in &conjuncts {
            if self.prior.conjuncts.contains(&conjunct) {
                continue;
            }
            let mut fact = memory.map_or(conjunct, |memory| self.restate(terms, memory, conjunct));
            if !terms.has(fact, has::PROCEDURE) {
                fact = with_names(terms, fact, &names);
            }
            if !is_trivial(terms, fact) && !self.prior.conjuncts.contains(&fact) {
                facts.insert(fact);
            }
        }
        if !self.prior.conjuncts.is_empty() {
            assertion.repeats = Some(self.prior.invariant_of.map_or(Repeated::Previous, Repeated::Invariant));
        }
        for fact in facts {
            self.add_fact(terms, fact, &mut assertion);
        }
        // A later assertion may have a fact about `now` as one about this memory.
        let mut known = FxHashSet::from_iter(conjuncts.iter().copied());
        if let Some(memory) = memory {
            known.extend(conjuncts.iter().filter_map(|&one| terms.substitute(one, &[(Term::NOW, memory)]).ok()));
        }
        self.prior = PriorAssertion { conjuncts: known, memory, ..PriorAssertion::default() };
        assertion
    }

    /// The invariant of a procedure's loop, which has these `facts`. Those that were known before it are not repeated.
    pub fn advance_to_loop(&mut self, terms: &mut Terms, facts: Vec<LoopFact>) -> AbridgedAssertion {
        let mut assertion = AbridgedAssertion::default();
        let mut conjuncts = FxHashSet::default();
        for LoopFact { conjunct, restated } in facts {
            if self.prior.conjuncts.contains(&conjunct) {
                assertion.repeats = Some(Repeated::Previous);
                conjuncts.insert(conjunct);
            } else if conjuncts.insert(restated) && !is_trivial(terms, restated) {
                self.add_fact(terms, restated, &mut assertion);
            }
        }
        self.prior = PriorAssertion { conjuncts, ..PriorAssertion::default() };
        assertion
    }

    /// The conjuncts restated about the present, which is `memory`, and each only once. Those that are trivial are
    /// left out, and so are those about earlier memories that the prior assertion had.
    fn facts_to_show(&mut self, terms: &mut Terms, conjuncts: &[Term], memory: Option<Term>) -> Vec<Term> {
        let mut facts = IndexSet::new();
        for &conjunct in conjuncts {
            let fact = match memory {
                Some(memory) => self.restate(terms, memory, conjunct),
                None => conjunct,
            };
            let is_old_news = !terms.has(fact, has::NOW) && self.prior.conjuncts.contains(&conjunct);
            if !is_old_news && !is_trivial(terms, fact) {
                facts.insert(fact);
            }
        }
        facts.into_iter().collect()
    }

    /// Adds a fact to `assertion`. One of the form `e ≡ e@M` joins the others about `M`.
    fn add_fact(&mut self, terms: &mut Terms, fact: Term, assertion: &mut AbridgedAssertion) {
        let Some(memory) = self.unchanged_since(terms, fact) else {
            assertion.facts.push(fact);
            return;
        };
        let [term, ..] = terms[fact].slots;
        match assertion.unchanged.iter_mut().find(|group| group.memory == memory) {
            Some(group) => group.terms.push(term),
            None => assertion.unchanged.push(UnchangedSince { memory, terms: vec![term] }),
        }
    }

    /// `M`, if `fact` has the form `e ≡ e@M`.
    fn unchanged_since(&mut self, terms: &mut Terms, fact: Term) -> Option<Term> {
        let [present, earlier, _] = terms[fact].slots;
        if terms[fact].op != Op::Same || terms.has(earlier, has::NOW) {
            return None;
        }
        let memory = terms[earlier].operands().iter().copied().find(|&operand| terms[operand].ty == Term::MEMORY)?;
        if self.restate(terms, memory, earlier) == present { Some(memory) } else { None }
    }

    /// `root` with `now` in place of `memory`. The walk has its own stack, since a term may be very deep.
    fn restate(&mut self, terms: &mut Terms, memory: Term, root: Term) -> Term {
        self.restated.insert((memory, memory), Term::NOW);
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            if self.lookup(memory, term).is_some() {
                pending.pop();
                continue;
            }
            let node = terms[term];
            if let Some(&operand) = node.operands().iter().find(|&&operand| self.lookup(memory, operand).is_none()) {
                pending.push(operand);
                continue;
            }
            let mut slots = node.slots;
            for (slot, &operand) in slots.iter_mut().zip(node.operands()) {
                *slot = self.lookup(memory, operand).unwrap_or(operand);
            }
            // If the kernel refuses the new term, the old one says the same.
            self.restated.insert((memory, term), terms.intern(node.op, slots).unwrap_or(term));
        }
        self.lookup(memory, root).unwrap_or(root)
    }

    /// The result of [`Self::restate`], if it is known already.
    fn lookup(&self, memory: Term, term: Term) -> Option<Term> {
        // A term is numbered after its operands, so one that comes before the memory cannot contain it.
        if term.0 < memory.0 { Some(term) } else { self.restated.get(&(memory, term)).copied() }
    }
}

/// Whether `fact` is `e ≡ e` or `defined(now)`, which always hold.
fn is_trivial(terms: &Terms, fact: Term) -> bool {
    match (terms[fact].op, terms[fact].slots) {
        (Op::Same, [left, right, _]) => left == right,
        (Op::Defined, [operand, ..]) => operand == Term::NOW,
        _ => false,
    }
}
