//! Shows that nothing reaches a point of a program that no run was seen to reach.
//!
//! It executes the program symbolically, as `vcgen` does, but builds no Hoare proof and takes the invariants and
//! assertions for true. So what it finds of paths counts only if the claim is proved.

use indexmap::IndexSet;
use scopecert_base::source::Span;
use scopecert_eval::coverage::{Milestone, cover};
use scopecert_ir::{Branch, ExprId, ExprKind, Hint, Loop, Statement, StatementKind};
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::variables::initial_memory;
use scopecert_logic::view::View;

use super::examiner::{Examiner, LATER_STEPS, checked_assertion};
use super::flaw::Flaw;
use crate::source_terms::Bindings;
use crate::tactics::strategy::SURVEY;

/// What holds of every run that gets to a point.
#[derive(Clone)]
struct Point<'a> {
    memory: Term,
    /// The path condition. If it is contradictory, nothing gets here.
    facts: Vec<Term>,
    bindings: Bindings<'a>,
    branches: Vec<Branch>,
    /// Whether a warning has said already that nothing gets here.
    is_reported: bool,
}

/// The points of a loop.
struct LoopPoints<'a> {
    /// Just before it.
    entry: Point<'a>,
    /// Before any test of its condition.
    head: Point<'a>,
    /// At the end of the body that starts at `head`.
    after_round: Point<'a>,
}

impl<'a> Examiner<'a> {
    pub fn check_reachability(&mut self) {
        let claim = self.claim;
        if !self.is_proved {
            // That the invariants contradict each other is true whatever the rest of the program does.
            for repeated in claim.loops() {
                if !self.is_left(repeated) {
                    self.report_contradictory_invariants(repeated);
                }
            }
            return;
        }
        let mut point = Point {
            memory: initial_memory(self.terms_mut()),
            facts: Vec::new(),
            bindings: Bindings::new(self.lowered()),
            branches: Vec::new(),
            is_reported: false,
        };
        for &clause in &claim.requires {
            self.assume(&mut point, clause);
        }
        self.block(claim.body(), &mut point);
        if claim.total() == Some(false) && !self.is_passed(Milestone::End) && !claim.ensures.is_empty() {
            self.check_end(&point);
        }
    }

    fn check_end(&mut self, end: &Point) {
        if self.is_unreachable(end) {
            return self.flaws.push(Flaw::UnreachedPostcondition);
        }
        if let Some(condition) = self.coverage.endless
            && self.flaws.is_empty()
            && !cover(self.module(), self.claim, &[Milestone::End], LATER_STEPS).passed.contains(&Milestone::End)
        {
            self.flaws.push(Flaw::NoEnd(condition));
        }
    }

    /// Whether some run was seen to enter the loop and leave it.
    fn is_left(&self, repeated: &Loop) -> bool {
        self.is_passed(Milestone::Exit(self.span(repeated.condition)))
    }

    /// Warns if the loop's invariants contradict each other, and says whether they do.
    fn report_contradictory_invariants(&mut self, repeated: &Loop) -> bool {
        let start = initial_memory(self.terms_mut());
        let Some(conflict) = self.conflict(&repeated.invariants, start, SURVEY) else { return false };
        self.flaws.push(Flaw::Invariant(conflict));
        true
    }

    fn is_unreachable(&mut self, point: &Point) -> bool {
        self.follows(&point.facts, Term::FALSE)
    }

    /// The term for an expression, in the memory of `point`.
    fn evaluated(&mut self, point: &Point, expr: ExprId) -> Term {
        point.bindings.term_in(self.terms_mut(), expr, point.memory)
    }

    fn assume(&mut self, point: &mut Point, formula: ExprId) {
        let fact = self.evaluated(point, formula);
        point.facts.push(fact);
    }

    /// The point at which `condition` was found to have the value `holds`.
    fn tested(&mut self, point: &Point<'a>, condition: ExprId, holds: bool) -> Point<'a> {
        let value = self.evaluated(point, condition);
        let mut next = point.clone();
        next.facts.push(if holds { value } else { self.negation(value) });
        next
    }

    /// The end of a block that runs when `condition` has the value `holds`.
    fn branch(&mut self, point: &Point<'a>, condition: ExprId, holds: bool, block: &[Statement]) -> Point<'a> {
        let mut inside = self.tested(point, condition, holds);
        inside.branches.push(Branch { condition: self.span(condition), holds });
        self.block(block, &mut inside);
        inside
    }

    fn block(&mut self, block: &[Statement], point: &mut Point<'a>) {
        for statement in block {
            if let Some(assertion) = checked_assertion(self.module(), statement) {
                self.check_assertion(assertion, point);
            }
            self.statement(statement, point);
        }
    }

    fn check_assertion(&mut self, assertion: Span, point: &mut Point) {
        if !point.is_reported && !self.is_passed(Milestone::Assertion(assertion)) && self.is_unreachable(point) {
            self.flaws.push(Flaw::UnreachedAssertion { assertion, branches: point.branches.clone() });
            point.is_reported = true;
        }
    }

    fn statement(&mut self, statement: &Statement, point: &mut Point<'a>) {
        match statement.kind {
            StatementKind::Skip | StatementKind::Hint(Hint::Use { .. }) => {}
            StatementKind::Assign { address, value, .. } => {
                let value = self.evaluated(point, value);
                self.write(point, address, value);
            }
            StatementKind::Alloc { address, .. } => {
                let object = self.fresh(self.target_type(self.lowered().term(address)));
                let any = self.cast(object);
                point.facts.push(self.node(Op::Untouched, &[point.memory, any]));
                self.write(point, address, object);
            }
            StatementKind::If { condition, ref then, ref otherwise } => self.join(point, condition, then, otherwise),
            StatementKind::While(ref repeated) => *point = self.after_loop(point, repeated),
            StatementKind::Hint(Hint::Assert { formula, .. }) | StatementKind::AssertOnly(formula) => {
                self.assume(point, formula);
            }
            StatementKind::Hint(Hint::Let { variable, value }) => {
                let value = self.evaluated(point, value);
                point.bindings.bind_variable(variable, value);
            }
            StatementKind::Label(label) => point.bindings.bind_label(label, point.memory),
            _ => unreachable!("only a procedure has any other statement"),
        }
    }

    fn write(&mut self, point: &mut Point, address: ExprId, value: Term) {
        let address = self.evaluated(point, address);
        point.memory = self.node(Op::Store, &[point.memory, address, value]);
        point.facts.push(self.def(point.memory));
    }

    /// After an `if`, the memory and the new facts are conditionals.
    fn join(&mut self, point: &mut Point<'a>, condition: ExprId, then: &[Statement], otherwise: &[Statement]) {
        let then = self.branch(point, condition, true, then);
        let otherwise = self.branch(point, condition, false, otherwise);
        let holds = self.evaluated(point, condition);
        let learnt_then = self.conjunction(&then.facts[point.facts.len()..]);
        let learnt_otherwise = self.conjunction(&otherwise.facts[point.facts.len()..]);
        point.facts.push(self.node(Op::If, &[holds, learnt_then, learnt_otherwise]));
        if then.memory != otherwise.memory {
            point.memory = self.node(Op::If, &[holds, then.memory, otherwise.memory]);
            point.facts.push(self.def(point.memory));
        }
    }

    /// The point after a loop. If no run was seen to leave the loop, this also tries to show that none can.
    fn after_loop(&mut self, entry: &Point<'a>, repeated: &Loop) -> Point<'a> {
        let condition = repeated.condition;
        let head = self.loop_head(entry, repeated);
        let after_round = self.branch(&head, condition, true, &repeated.body);
        let mut exit = self.tested(&head, condition, false);
        let may_be_endless = self.claim.total() == Some(false) && !self.is_left(repeated);
        if !may_be_endless || entry.is_reported || self.is_main_loop(repeated) {
            return exit;
        }

        let mut points = LoopPoints { entry: entry.clone(), head, after_round };
        let inferred = self.invariants_of_counters(repeated, &points);
        exit.facts.extend(&inferred);
        points.after_round.facts.extend(&inferred);
        let goes_on = self.evaluated(&points.after_round, condition);
        if self.is_unreachable(&exit) {
            // A loop that nothing reaches has no exit either, and is not to blame.
            if !self.report_contradictory_invariants(repeated) && !self.is_unreachable(&points.head) {
                self.flaws.push(Flaw::NeverLeft(self.span(condition)));
            }
        } else if self.follows(&points.after_round.facts, goes_on) && !self.is_unreachable(&points.after_round) {
            // The only way past the loop is to skip it.
            exit = self.tested(entry, condition, false);
            let always_entered = self.is_unreachable(&exit);
            self.flaws.push(Flaw::NeverLeftOnceEntered { condition: self.span(condition), always_entered });
        }
        exit
    }

    /// Those of `guesses_about_counters` that hold on entry and that a round keeps, as facts about the head of the
    /// loop.
    fn invariants_of_counters(&mut self, repeated: &Loop, points: &LoopPoints) -> Vec<Term> {
        let mut invariants = Vec::new();
        for guess in self.guesses_about_counters(repeated, points.entry.memory) {
            let on_entry = self.at(guess, points.entry.memory);
            let at_head = self.at(guess, points.head.memory);
            let after_round = self.at(guess, points.after_round.memory);
            if self.follows(&points.entry.facts, on_entry)
                && self.follows(&[&points.after_round.facts[..], &[at_head]].concat(), after_round)
            {
                invariants.push(at_head);
            }
        }
        invariants
    }

    /// Formulas about the places that the loop both tests and writes: that one keeps the value which it had in the
    /// memory `entry`, never falls, never rises, or moves by multiples of a number in the body. The last shows that
    /// `i := i + 2` never gets from 0 to 7.
    fn guesses_about_counters(&mut self, repeated: &Loop, entry: Term) -> IndexSet<Term> {
        let lowered = self.lowered();
        let mut guesses = IndexSet::new();
        for statement in Statement::nested(&repeated.body) {
            let StatementKind::Assign { address, value, .. } = statement.kind else { continue };
            let counter = self.node(Op::Load, &[Term::NOW, lowered.term(address)]);
            if !self.mentions(lowered.term(repeated.condition), counter) {
                continue;
            }
            let at_first = self.at(counter, entry);
            guesses.insert(self.same(counter, at_first));
            if self.ty(counter) != Term::INT {
                continue;
            }
            guesses.insert(self.node(Op::AtMost, &[at_first, counter]));
            guesses.insert(self.node(Op::AtMost, &[counter, at_first]));
            let change = self.node(Op::Subtract, &[counter, at_first]);
            for step in self.surface(lowered.term(value)) {
                if let View::Number(2..) = self.view(step) {
                    let remainder = self.node(Op::Remainder, &[change, step]);
                    let zero = self.number(0);
                    guesses.insert(self.node(Op::Equal, &[remainder, zero]));
                }
            }
        }
        guesses
    }

    /// A program that ends in `while (true)` and ensures nothing is meant to run for ever. It still claims not to
    /// fault.
    fn is_main_loop(&self, repeated: &Loop) -> bool {
        let last = self.claim.body().last().and_then(Statement::as_loop);
        last.is_some_and(|last| last.condition == repeated.condition)
            && matches!(self.module()[repeated.condition].kind, ExprKind::Bool(true))
            && self.claim.ensures.is_empty()
    }

    /// The point before any test of the loop's condition: its invariants hold, and what it cannot write is as it was.
    fn loop_head(&mut self, entry: &Point<'a>, repeated: &Loop) -> Point<'a> {
        let lowered = self.lowered();
        let mut head = Point { memory: self.fresh(Term::MEMORY), ..entry.clone() };
        let writes = Vec::from_iter(
            repeated.targets().map(|address| PlaceKind::of_address(self.terms(), lowered.term(address))),
        );

        let statement = &lowered.claims[self.id].statement;
        let mut readers = statement.requires.clone();
        readers.extend(statement.program.map(|program| program.code));
        for place in self.prover.places_in(&readers) {
            if writes.iter().any(|write| write.may_alias(place, self.terms())) {
                continue;
            }
            let variables = Vec::from_iter(place.types(self.terms_mut()).into_iter().map(|ty| self.fresh(ty)));
            let address = place.address(self.terms_mut(), &variables);
            let now = self.node(Op::Load, &[head.memory, address]);
            let before = self.node(Op::Load, &[entry.memory, address]);
            let unchanged = self.same(now, before);
            head.facts.push(self.for_all(&variables, unchanged));
        }
        for &invariant in &repeated.invariants {
            self.assume(&mut head, invariant);
        }
        head
    }
}
