//! Takes the body of a fold apart: its recursive calls, its reads and its partial terms, each with its guards.

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Definedness, Op, Term, Terms, has};

use crate::build::{Build, memory_position};
use crate::guards::Guard;
use crate::linear::Linear;
use crate::normal_form::normal_body;
use crate::view::View;

/// The most terms that are visited. A body is a graph, which can have exponentially many paths.
const MAX_VISITS: usize = 2000;

/// A term of the body, with the tests of the counter that have been passed wherever it is evaluated.
pub struct Guarded {
    pub term: Term,
    pub guards: Vec<Guard>,
}

pub struct Body {
    function: usize,
    /// The body, in normal form.
    pub term: Term,
    pub counter: Term,
    /// The other parameters that change in the recursion, each after its position.
    pub accumulators: Vec<(usize, Term)>,
    pub calls: Vec<Guarded>,
    pub reads: Vec<Guarded>,
    /// Whether `reads` are all that it reads.
    pub has_plain_reads: bool,
    pub partial: Vec<Guarded>,

    seen: FxHashSet<(Term, Vec<Guard>)>,
}

impl Body {
    pub fn new(terms: &mut Terms, function: usize, counter: Term, accumulators: Vec<(usize, Term)>) -> Self {
        let term = normal_body(terms, function);
        let mut body = Body {
            function,
            term,
            counter,
            accumulators,
            calls: Vec::new(),
            reads: Vec::new(),
            has_plain_reads: true,
            partial: Vec::new(),
            seen: FxHashSet::default(),
        };
        body.visit(terms, term, &[]);
        body
    }

    pub fn is_recursive_call(&self, terms: &Terms, term: Term) -> bool {
        terms.op(term) == Op::Call && terms.callee(term) == self.function
    }

    /// Whether `term` depends on other turns than its own.
    pub fn depends_on_others(&self, terms: &Terms, term: Term) -> bool {
        let is_accumulator = |part: Term| self.accumulators.iter().any(|&(_, accumulator)| accumulator == part);
        terms.subterms(term).into_iter().any(|part| is_accumulator(part) || self.is_recursive_call(terms, part))
    }

    /// Whether `term` has a read that differs from turn to turn.
    pub fn reads_by_counter(&self, terms: &Terms, term: Term) -> bool {
        terms.subterms(term).into_iter().any(|part| is_read(terms, part) && terms.mentions(part, self.counter))
    }

    fn visit(&mut self, terms: &Terms, term: Term, guards: &[Guard]) {
        if self.seen.len() > MAX_VISITS {
            self.has_plain_reads = false;
            return;
        }
        if terms.ty(term) == Term::NONE || !self.seen.insert((term, guards.to_vec())) {
            return;
        }
        match terms.view(term) {
            View::If { condition, then, otherwise } => {
                self.visit(terms, condition, guards);
                self.visit_if(terms, condition, true, then, guards);
                self.visit_if(terms, condition, false, otherwise, guards);
            }
            View::And(a, b) | View::Implies(a, b) | View::Or(a, b) => {
                self.visit(terms, a, guards);
                self.visit_if(terms, a, terms.op(term) != Op::Or, b, guards);
            }
            _ => self.visit_operation(terms, term, guards),
        }
    }

    /// Visits a term that matters only where `condition` has this `value`.
    fn visit_if(&mut self, terms: &Terms, condition: Term, value: bool, term: Term, guards: &[Guard]) {
        let mut inner = guards.to_vec();
        if !self.depends_on_others(terms, condition) && !self.reads_by_counter(terms, condition) {
            inner.push(match terms.view(condition) {
                View::Not(test) => Guard { test, value: !value },
                _ => Guard { test: condition, value },
            });
        }
        self.visit(terms, term, &inner);
    }

    fn visit_operation(&mut self, terms: &Terms, term: Term, guards: &[Guard]) {
        let here = || Guarded { term, guards: guards.to_vec() };
        let op = terms.op(term);
        if self.is_recursive_call(terms, term) {
            self.calls.push(here());
        } else if self.depends_on_others(terms, term) {
            self.has_plain_reads &= !is_read(terms, term);
        } else if is_read(terms, term) {
            self.reads.push(here());
            return self.partial.push(here());
        } else if !matches!(op.shape().definedness, Definedness::Total | Definedness::Always) {
            self.partial.push(here());
        }
        if !op.binds() {
            for &operand in terms[term].operands() {
                self.visit(terms, operand, guards);
            }
        }
    }

    /// The first index or argument in a read that goes in step with the counter, or else the counter.
    pub fn index(&self, terms: &Terms) -> Term {
        let keys =
            self.reads.iter().flat_map(|read| terms.subterms(read.term)).filter_map(|part| match terms.view(part) {
                View::Element { index, .. } | View::Shift { distance: index, .. } => Some(index),
                _ => terms.inside(Op::Arguments, part),
            });
        let is_in_step = |&key: &Term| terms[key].open == 0 && Linear::of(terms, key).coefficient(self.counter) == 1;
        keys.into_iter().find(is_in_step).unwrap_or(self.counter)
    }

    /// The guards of all recursive calls.
    pub fn common_guards(&self) -> Vec<Guard> {
        let mut common = self.calls.first().map_or(Vec::new(), |call| call.guards.clone());
        common.retain(|guard| self.calls.iter().all(|call| call.guards.contains(guard)));
        common
    }
}

/// Whether `term` reads memory as a whole: a load, a call, or a quantifier over such.
fn is_read(terms: &Terms, term: Term) -> bool {
    let op = terms.op(term);
    (memory_position(op).is_some() && !terms.is_pure_call(term)) || (op.binds() && terms.has(term, has::NOW))
}
