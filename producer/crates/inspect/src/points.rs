//! The points of a program and what is asserted at each, read off its Hoare steps.
//!
//! A proof's assertion is mostly `now ≡ M` and facts about `M` and earlier memories. Here a fact about `M` becomes one
//! about the present, as a source would have it, and a fact that no write can disturb is kept only where it is new.

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::{Derivation, Op, Rule, Step, Term, Terms, has};

/// Steps may be shared, so a small proof can be of a vast program.
const MOST_VISITS: usize = 1 << 16;

#[derive(Clone, Debug)]
pub enum Point {
    /// A template for the printer, and how the depth changes before it and after it.
    Code(&'static str, Option<Term>, [isize; 2]),
    Assertion(Assertion),
    Loop {
        condition: Term,
        invariant: Assertion,
        variant: Option<Term>,
    },
    CutShort,
}

#[derive(Clone, Debug, Default)]
pub struct Assertion {
    /// The memory that is the present one from here on.
    pub memory: Option<Term>,
    pub repeats: Option<Repeats>,
    pub facts: Vec<Term>,
    /// For each earlier memory, the terms that have the value that they had there.
    pub unchanged: Vec<(Term, Vec<Term>)>,
}

#[derive(Clone, Copy, Debug)]
pub enum Repeats {
    Previous,
    /// Loops count from 1.
    Invariant(usize),
}

/// The last assertion on a path.
#[derive(Clone, Default)]
struct Known {
    /// Its conjuncts as the proof has them.
    conjuncts: FxHashSet<Term>,
    /// Those about the present, unless a write has come since.
    present: Option<FxHashSet<Term>>,
    memory: Option<Term>,
    /// The loop whose invariant it is.
    of_loop: Option<usize>,
}

enum Task {
    Visit(usize),
    Assert(Term, usize),
    Emit(Point, usize),
    Write,
    EnterLoop(usize),
    LeaveLoop,
    /// The assertion before a branch is the one that both its arms continue.
    Remember,
    Recall,
}

struct Walk<'a> {
    derivation: &'a mut Derivation,
    steps: &'a [Step],
    points: Vec<(Point, usize)>,
    /// The assertions at the present point, each implying the next.
    waiting: Vec<(Term, usize)>,
    known: Known,
    remembered: Vec<Known>,
    invariants: Vec<Known>,
    loops: usize,
    /// A term with `now` in place of a memory.
    moved: FxHashMap<(Term, Term), Term>,
}

/// Each point in order, with the step that it comes from. A lemma has none.
pub fn points(derivation: &mut Derivation, steps: &[Step]) -> Vec<(Point, usize)> {
    let (points, waiting, known, remembered, invariants, loops, moved) = Default::default();
    let mut walk = Walk { derivation, steps, points, waiting, known, remembered, invariants, loops, moved };
    let (mut tasks, mut visits) = (Vec::from_iter(steps.len().checked_sub(1).map(Task::Visit)), 0..MOST_VISITS);
    while let Some(task) = tasks.pop() {
        match task {
            Task::Visit(step) if visits.next().is_none() => tasks = vec![Task::Emit(Point::CutShort, step)],
            Task::Visit(step) => tasks.extend(walk.visit(step).into_iter().rev()),
            Task::Assert(formula, step) => walk.waiting.push((formula, step)),
            Task::Emit(point, step) => {
                walk.flush();
                walk.points.push((point, step));
            }
            Task::Write => walk.known = Known { present: None, memory: None, of_loop: None, ..walk.known },
            Task::EnterLoop(step) => walk.enter_loop(step),
            Task::LeaveLoop => walk.known = walk.invariants.pop().unwrap_or_default(),
            Task::Remember => walk.remembered.push(walk.known.clone()),
            Task::Recall => walk.known = walk.remembered.pop().unwrap_or_default(),
        }
    }
    walk.flush();
    walk.points
}

/// The parts of a conjunction in order, each once.
fn conjuncts(terms: &Terms, formula: Term) -> Vec<Term> {
    let (mut pending, mut seen, mut parts) = (vec![formula], FxHashSet::default(), Vec::new());
    while let Some(part) = pending.pop() {
        let twice_negated = terms.inside(Op::Not, part).and_then(|inner| terms.inside(Op::Not, inner));
        match terms[part].op {
            _ if !seen.insert(part) => {}
            _ if twice_negated.is_some() => pending.extend(twice_negated),
            Op::And => pending.extend(terms[part].operands().iter().rev()),
            Op::True => {}
            _ => parts.push(part),
        }
    }
    parts
}

impl Walk<'_> {
    fn terms(&self) -> &Terms {
        &self.derivation.terms
    }

    fn visit(&mut self, step: usize) -> Vec<Task> {
        use Task::*;
        let Ok(triple) = self.derivation.triple(step) else { return Vec::new() };
        let (pre, post, found) = (Assert(triple.pre, step), Assert(triple.post, step), &self.steps[step]);
        let code = |template, part, shift| Emit(Point::Code(template, part, shift), step);
        let (statement, close) = (code("$", Some(triple.program), [0, 0]), code("}", None, [-1, 0]));
        match (found.rule, &found.premises[..]) {
            (Rule::Conseq, &[_, inner, _]) => vec![pre, Visit(inner), post],
            (Rule::Seq, &[first, second]) => vec![Visit(first), Visit(second)],
            (Rule::Exists, &[inner]) => {
                // The assertion that names the witness says the same more plainly.
                self.waiting.retain(|&(formula, _)| formula != triple.pre);
                vec![Visit(inner)]
            }
            (Rule::If, &[_, then, otherwise]) => {
                let (open, between) = (code("if ($) {", Some(found.terms[1]), [0, 1]), code("} else {", None, [-1, 1]));
                vec![pre, open, Remember, Visit(then), between, Recall, Visit(otherwise), close, post]
            }
            (Rule::While | Rule::WhileTotal, &[.., body]) => vec![EnterLoop(step), Visit(body), close, LeaveLoop, post],
            (Rule::Skip, _) => vec![pre, statement],
            _ => vec![pre, statement, Write, post],
        }
    }

    fn enter_loop(&mut self, step: usize) {
        let Step { rule, terms: operands, .. } = &self.steps[step];
        self.waiting.retain(|&(formula, _)| formula != operands[0]);
        self.flush();
        self.loops += 1;
        self.known.present = None;
        let invariant = self.advance(operands[0], None);
        self.known.of_loop = Some(self.loops);
        self.invariants.push(self.known.clone());
        let variant = (*rule == Rule::WhileTotal).then(|| operands[2]);
        self.points.push((Point::Loop { condition: operands[1], invariant, variant }, step));
    }

    /// Keeps each waiting assertion that says something new.
    fn flush(&mut self) {
        for (formula, step) in std::mem::take(&mut self.waiting) {
            let before = self.known.clone();
            let assertion = self.advance(formula, self.invariants.last().cloned());
            let is_same = before.present == self.known.present && assertion.facts.is_empty();
            if is_same {
                self.known.of_loop = before.of_loop;
            }
            match self.points.last_mut() {
                _ if is_same && assertion.memory.is_none() => {}
                Some((Point::Assertion(last), _)) if is_same && last.memory.is_none() => last.memory = assertion.memory,
                _ => self.points.push((Point::Assertion(assertion), step)),
            }
        }
    }

    /// Makes `formula` the known assertion, and says how it reads after the last one, within a loop's `invariant`.
    fn advance(&mut self, formula: Term, invariant: Option<Known>) -> Assertion {
        let conjuncts = conjuncts(self.terms(), formula);
        let sides = |&part: &Term| Some(self.terms()[part]).filter(|node| node.op == Op::Same).map(|node| node.slots);
        let is_name = |memory: &Term| !self.terms().has(*memory, has::NOW);
        let memory = conjuncts
            .iter()
            .filter_map(sides)
            .filter(|sides| sides[0] == Term::NOW)
            .map(|sides| sides[1])
            .find(is_name);

        let mut facts: Vec<Term> = Vec::new();
        for &conjunct in &conjuncts {
            let fact = memory.map_or(conjunct, |memory| self.in_the_present(memory, conjunct));
            let (node, is_present) = (self.terms()[fact], self.terms().has(fact, has::NOW));
            let is_trivial = node.op == Op::Same && node.slots[0] == node.slots[1]
                || node.op == Op::Defined && node.slots[0] == Term::NOW;
            facts.extend((!is_trivial && (is_present || !self.known.conjuncts.contains(&conjunct))).then_some(fact));
        }
        let present: FxHashSet<Term> = facts.iter().copied().filter(|&fact| self.terms().has(fact, has::NOW)).collect();
        let is_continued =
            |earlier: &&Known| earlier.present.as_ref().is_some_and(|it| !it.is_empty() && it.is_subset(&present));
        let earlier = [Some(&self.known), invariant.as_ref()].into_iter().flatten().find(is_continued);
        let repeats = earlier.map(|earlier| earlier.of_loop.map_or(Repeats::Previous, Repeats::Invariant));
        let mut said = earlier.and_then(|earlier| earlier.present.clone()).unwrap_or_default();
        facts.retain(|&fact| said.insert(fact));

        let new_memory = memory.filter(|_| memory != self.known.memory);
        let memory = memory.or(self.known.memory);
        self.known =
            Known { conjuncts: conjuncts.into_iter().collect(), present: Some(present), memory, of_loop: None };
        let mut assertion = Assertion { memory: new_memory, repeats, ..Assertion::default() };
        facts.into_iter().for_each(|fact| self.add(fact, &mut assertion));
        assertion
    }

    /// Adds a fact. One of the form `e ≡ e@M` joins the others about `M`.
    fn add(&mut self, fact: Term, assertion: &mut Assertion) {
        let (terms, [here, there, _]) = (self.terms(), self.terms()[fact].slots);
        let read = || terms[there].operands().iter().copied().find(|&operand| terms[operand].ty == Term::MEMORY);
        let memory = (terms[fact].op == Op::Same && !terms.has(there, has::NOW)).then(read).flatten();
        match memory.filter(|&memory| self.in_the_present(memory, there) == here) {
            None => assertion.facts.push(fact),
            Some(memory) => match assertion.unchanged.iter_mut().find(|group| group.0 == memory) {
                Some(group) => group.1.push(here),
                None => assertion.unchanged.push((memory, vec![here])),
            },
        }
    }

    /// `root` with `now` in place of `memory`.
    fn in_the_present(&mut self, memory: Term, root: Term) -> Term {
        let (terms, moved) = (&mut self.derivation.terms, &mut self.moved);
        moved.insert((memory, memory), Term::NOW);
        // A node comes after its operands, so an earlier one cannot hold the memory.
        let result = |moved: &FxHashMap<_, _>, term: Term| {
            if term.0 < memory.0 { Some(term) } else { moved.get(&(memory, term)).copied() }
        };
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            let (node, mut slots) = (terms[term], terms[term].slots);
            if result(moved, term).is_some() {
                pending.pop();
            } else if let Some(&operand) = node.operands().iter().find(|&&operand| result(moved, operand).is_none()) {
                pending.push(operand);
            } else {
                slots
                    .iter_mut()
                    .zip(node.operands())
                    .for_each(|(slot, &operand)| *slot = result(moved, operand).unwrap_or(operand));
                moved.insert((memory, term), terms.intern(node.op, slots).unwrap_or(term));
            }
        }
        result(moved, root).unwrap_or(root)
    }
}
