//! Says in the memory after a loop all that is known of the memory before it, as far as the loop's frames allow.
//!
//! A loop that only searches leaves every structure as it was, but the program goes on from a new memory `k`:
//!
//! ```text
//! forall x :: Keys(x)@k ≡ Keys(x)@m,   root@k ≡ root@m,   Keys(root)@m == S   ⊢   …
//! ```
//!
//! A search would unfold each function in both memories, and an induction would see two roots. So the tactics about
//! linked structures get the sequent `Keys(root)@k == S ⊢ …`, and one more search derives the original from that.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::{Build, memory_position};
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;
use scopecert_smt::Problem;

use super::prover::Prover;
use super::strategy::FORWARDED;

/// What a frame is about: a function, a field, a variable or the pointers of one type, in one memory.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Subject {
    name: Term,
    memory: Term,
}

/// For each subject of a frame, the later memory in which it is the same.
type LaterMemories = FxHashMap<Subject, Term>;

impl Prover<'_> {
    /// Proves the problem by `tactic`, after moving its reads forward past loops.
    pub(super) fn forwarded(
        &mut self,
        problem: &Problem,
        tactic: impl FnOnce(&mut Self, &Problem) -> Option<Thm>,
    ) -> Option<Thm> {
        let mut later = LaterMemories::default();
        let mut frames = Vec::new();
        let mut others = Vec::new();
        for &hypothesis in &problem.hypotheses {
            if let Some((subject, memory)) = self.as_frame(hypothesis) {
                later.insert(subject, memory);
                frames.push(hypothesis);
            } else {
                others.push(hypothesis);
            }
        }
        if frames.is_empty() {
            return tactic(self, problem);
        }

        let mut done = FxHashMap::default();
        let goal = self.moved_forward(problem.goal?, &later, &mut done);
        let moved: Vec<Term> = others.iter().map(|&formula| self.moved_forward(formula, &later, &mut done)).collect();
        let mut forward = Problem { hypotheses: moved.clone(), goal: Some(goal), ..problem.clone() };
        if self.heap_origins(&[&moved[..], &[goal]].concat()).len() > 1 {
            forward.hypotheses.splice(0..0, frames.iter().copied());
        }
        let proved = tactic(self, &forward)?;

        // Each formula that was moved and used follows from its original, by the frames.
        let used: Vec<Term> = self.smt.proof.sequent(proved).iter().map(|literal| literal.formula()).collect();
        let mut given = frames;
        given.extend(others.iter().copied().filter(|&formula| self.defines_memory(formula)));
        let hypotheses = others.into_iter().zip(moved);
        let mut thms = vec![proved];
        for (from, to) in hypotheses.filter(|(_, to)| used.contains(to)).chain([(goal, problem.goal?)]) {
            if from != to {
                let step = Problem { hypotheses: [&given[..], &[from]].concat(), goal: Some(to), ..Problem::default() };
                thms.push(self.attempt(&step, FORWARDED).ok()?);
            }
        }
        Some(self.smt.proof.derive(&problem.hypotheses, problem.goal?, &thms))
    }

    fn defines_memory(&self, formula: Term) -> bool {
        self.terms().inside(Op::Defined, formula).is_some_and(|term| self.ty(term) == Term::MEMORY)
    }

    /// For `forall x :: read@k ≡ read@m`, the subject of the read in `m`, and `k`.
    fn as_frame(&mut self, mut formula: Term) -> Option<(Subject, Term)> {
        while let View::Forall { ty, .. } = self.view(formula) {
            let any = self.smt.proof.variable_for(formula, ty);
            formula = self.opened(formula, any);
        }
        let View::Same(after, before) = self.view(formula) else { return None };
        let later = self.subject_of(after).filter(|subject| self.op(subject.memory) == Op::Variable)?;
        let before = self.smt.simplified(before, &mut FxHashMap::default());
        let earlier = self.subject_of(before)?;
        let is_same_read = earlier != later && self.read_in(before, later.memory) == after;
        is_same_read.then_some((earlier, later.memory))
    }

    fn subject_of(&self, read: Term) -> Option<Subject> {
        match self.view(read) {
            View::Call { symbol, memory, .. } => Some(Subject { name: symbol, memory }),
            View::Load { memory, address } => match self.view(address) {
                View::Address => Some(Subject { name: address, memory }),
                View::Field { name, .. } => Some(Subject { name, memory }),
                _ => Some(Subject { name: self.ty(address), memory }),
            },
            _ => None,
        }
    }

    fn read_in(&mut self, read: Term, memory: Term) -> Term {
        let position = memory_position(self.op(read)).expect("a read has a memory");
        self.with_operand(read, position, memory)
    }

    /// `formula` with each read in the latest memory that frames take it to. If there is no such read, it is unchanged.
    fn moved_forward(&mut self, formula: Term, later: &LaterMemories, done: &mut FxHashMap<Term, Term>) -> Term {
        let unfolded = self.without_predicates(formula);
        let simple = self.smt.simplified(unfolded, &mut FxHashMap::default());
        let moved = self.with_later_reads(simple, later, done);
        if moved == simple { formula } else { moved }
    }

    fn with_later_reads(&mut self, term: Term, later: &LaterMemories, done: &mut FxHashMap<Term, Term>) -> Term {
        if let Some(&known) = done.get(&term) {
            return known;
        }
        let mut result = term;
        if !matches!(self.ty(term), Term::NONE | Term::MEMORY) && self.op(term) != Op::Choice {
            for position in 0..self.op(term).shape().arity {
                let operand = self.with_later_reads(self.operand(term, position), later, done);
                result = self.with_operand(result, position, operand);
            }
            // Each memory is later than the one before, so there are at most as many moves as frames.
            for _ in 0..later.len() {
                let Some(&memory) = self.subject_of(result).and_then(|subject| later.get(&subject)) else { break };
                result = self.read_in(result, memory);
            }
        }
        done.insert(term, result);
        result
    }

    /// The memories from which those are made in which `formulas` speak of more than variables.
    fn heap_origins(&mut self, formulas: &[Term]) -> IndexSet<Term> {
        let mut origins = IndexSet::new();
        for part in Vec::from_iter(formulas.iter().flat_map(|&formula| self.surface(formula))) {
            let is_variable = matches!(self.view(part), View::Load { address, .. } if self.op(address) == Op::Address);
            if let Some(position) = memory_position(self.op(part))
                && !is_variable
                && !self.is_pure_call(part)
            {
                origins.insert(self.origin(self.operand(part, position)));
            }
        }
        origins
    }
}
