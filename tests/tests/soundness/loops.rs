//! Random derivations for loops that add a constant to a counter. Their formulas are so simple that the evaluator can
//! decide each entailment that a rule asks for.

use scopecert_kernel::internals::{Literal, Op, Rule, Term, Write};
use scopecert_tests::semantics::eval::{Domains, Evaluator, State};
use scopecert_tests::semantics::judge::Claim;
use scopecert_tests::semantics::value::{Memory, Value};

use crate::walk::Walk;

/// A loop's formulas compare the counter with small constants, so they hold everywhere if they do this far.
const REACH: i128 = 24;
const MAX_STRIDE: i64 = 2;

/// `while (test) counter := counter + stride`
#[derive(Clone, Copy)]
struct Loop {
    counter: Term,
    invariant: Term,
    test: Term,
    body: Term,
    /// Two integers. The logical variables of type `int` that are numbered 0 and 1 stand for their values.
    measure: [Term; 2],
}

impl Walk {
    /// Tries the three rules on one loop, with a random invariant, condition and measure.
    pub fn counting_loop(&mut self, counter: Term) -> Option<()> {
        let (value, stride) = (self.make(Op::Load, &[Term::NOW, counter])?, self.rng.i64(-MAX_STRIDE..=MAX_STRIDE));
        let invariant = if self.rng.bool() { Term::TRUE } else { self.counter_test(value)? };
        let (test, stride) = (self.counter_test(value)?, self.number(stride)?);
        let next = self.make(Op::Add, &[value, stride])?;
        let body = self.make(Op::Assign, &[counter, next])?;
        // Half a counter stays the same in some rounds, and then the second integer decides.
        let (first, two) = (self.linear(value)?, self.number(2)?);
        let first = if self.rng.bool() { first } else { self.make(Op::Divide, &[first, two])? };
        let the_loop = Loop { counter, invariant, test, body, measure: [first, self.linear(value)?] };
        self.partial_loop(the_loop);
        let total = [self.loop_with_variant(the_loop), self.loop_with_measure(the_loop)];
        total.into_iter().flatten().for_each(|step| self.assert_ends(the_loop, step));
        Some(())
    }

    fn partial_loop(&mut self, the_loop @ Loop { invariant, test, .. }: Loop) -> Option<usize> {
        let (defined, holds) = self.entering(invariant, test)?;
        let body = self.round(the_loop, holds, invariant)?;
        self.apply(Rule::While, &[], &[invariant, test], &[defined, body])
    }

    fn loop_with_variant(&mut self, the_loop @ Loop { invariant, test, .. }: Loop) -> Option<usize> {
        let ((defined, holds), variant) = (self.entering(invariant, test)?, the_loop.measure[0]);
        let (zero, before) = (self.number(0)?, self.terms().leaf(Op::Variable, Term::INT, 0).ok()?);
        let (named, smaller) = (self.make(Op::Same, &[variant, before])?, self.make(Op::Less, &[variant, before])?);
        let (pre, post) = (self.make(Op::And, &[holds, named])?, self.make(Op::And, &[invariant, smaller])?);
        let (body, natural) = (self.round(the_loop, pre, post)?, self.make(Op::AtMost, &[zero, variant])?);
        let natural = self.if_valid(the_loop, holds, natural).unwrap_or(defined);
        self.apply(Rule::WhileTotal, &[], &[invariant, test, variant, before], &[defined, natural, body])
    }

    fn loop_with_measure(&mut self, the_loop @ Loop { mut invariant, test, .. }: Loop) -> Option<usize> {
        let types = &[Term::INT; 2][..self.rng.usize(1..=2)];
        let variables = self.terms().numbered(Op::Variable, types).ok()?;
        for (&variable, integer) in variables.iter().zip(the_loop.measure) {
            let named = self.make(Op::Same, &[integer, variable])?;
            invariant = self.make(Op::And, &[invariant, named])?;
        }
        let (defined, holds) = self.entering(invariant, test)?;
        let lower = self.terms().with_lower_measure(invariant, &variables).ok()?;
        let body = self.round(the_loop, holds, lower)?;
        self.apply(Rule::Measured, &[], &[&[invariant, test], &variables[..]].concat(), &[defined, body])
    }

    /// A proof that `test` is defined, and what holds when the body starts.
    fn entering(&mut self, invariant: Term, test: Term) -> Option<(usize, Term)> {
        let defined = self.make(Op::Defined, &[test])?;
        Some((self.entailment(invariant, defined)?, self.make(Op::And, &[invariant, test])?))
    }

    /// `c + value` or `c - value`.
    fn linear(&mut self, value: Term) -> Option<Term> {
        let (op, constant) = (self.rng.choice([Op::Add, Op::Subtract])?, self.rng.i64(-1..4));
        let constant = self.number(constant)?;
        self.make(op, &[constant, value])
    }

    fn counter_test(&mut self, value: Term) -> Option<Term> {
        let (op, sides) = (self.rng.choice([Op::Less, Op::AtMost, Op::Equal])?, [self.number(0)?, self.linear(value)?]);
        let comparison = self.make(op, &sides)?;
        if self.rng.u8(..4) == 0 { self.make(Op::Not, &[comparison]) } else { Some(comparison) }
    }

    /// Derives `{pre} body {r}`, if that is true.
    fn round(&mut self, the_loop: Loop, pre: Term, r: Term) -> Option<usize> {
        let (statement, variable) = (the_loop.body, self.variable(Term::INT));
        let needed = Write { pre, statement, variable, q: Term::TRUE, r }.assign(self.terms()).ok()?.premises;
        let premises = needed.iter().map(|premise| self.if_valid(the_loop, pre, premise.sequent[1].formula()));
        let premises: Vec<usize> = premises.collect::<Option<_>>()?;
        self.apply(Rule::Assign, &[], &[pre, statement, variable, Term::TRUE, r], &premises)
    }

    /// The state in which the counter is `count`, and the logical variables have the values of the measure.
    fn state(&self, the_loop: Loop, count: i128) -> State {
        let domains = Domains::new();
        let mut evaluator = Evaluator::new(&self.derivation.terms, &domains);
        let (unit, mut memory) = (evaluator.value(the_loop.counter, &State::default()).unwrap(), Memory::default());
        memory.store(unit.unwrap().place().unwrap().clone(), Value::Int(count));
        let mut state = State { now: Some(memory), ..State::default() };
        let values = the_loop.measure.map(|integer| evaluator.value(integer, &state).unwrap());
        state.variables.extend([(Term::INT, 0), (Term::INT, 1)].into_iter().zip(values));
        state
    }

    /// Proves `from ⊢ to` if it holds at every value of the counter.
    fn if_valid(&mut self, the_loop: Loop, from: Term, to: Term) -> Option<usize> {
        let claim = Claim::of_sequent(&[Literal::left(from), Literal::right(to)]);
        for count in -REACH..=REACH {
            // The only quantifiers are over the measure after a round.
            let nearby = (-MAX_STRIDE..=MAX_STRIDE).map(|stride| self.state(the_loop, count + i128::from(stride)));
            let values = nearby.flat_map(|state| state.variables.into_values().flatten());
            let (domains, state) = (Domains::from([(Term::INT, values.collect())]), self.state(the_loop, count));
            if claim.at(&mut Evaluator::new(&self.derivation.terms, &domains), &state, &mut self.rng).ok()?
                == Some(false)
            {
                return None;
            }
        }
        self.entailment(from, to)
    }

    /// The evaluator gives up on a counter that runs away, and says nothing. But one of these loops that ends does so
    /// within a few dozen rounds.
    fn assert_ends(&mut self, the_loop: Loop, step: usize) {
        let (claim, domains) = (Claim::of_step(&self.derivation, step), Domains::new());
        for count in -REACH..=REACH {
            let (terms, state) = (&self.derivation.terms, self.state(the_loop, count));
            let outcome = claim.at(&mut Evaluator::new(terms, &domains), &state, &mut self.rng);
            assert!(outcome.is_ok(), "accepted and endless from {count}: {}", claim.spelt(terms));
        }
    }
}
