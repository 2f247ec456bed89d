//! Runs a claim: assumes what it requires, executes its program, and checks what it ensures.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use scopecert_base::source::Span;
use scopecert_kernel::internals::Term;
use scopecert_logic::model::Obligation;
use scopecert_logic::model::{Body, Command, Hint, Located, Loop};

use super::coverage::Milestone;
use super::interpret::Env;
use super::machine::{Machine, Memory, MemoryId};
use super::places::Place;
use super::value::{Stop, Truth, Value};

/// How many events a run keeps from its beginning, however long it gets.
pub const FIRST_EVENTS: usize = 8;
/// A hint is checked on every round of a loop, so it gets this much less fuel than a contract.
const HINT_SHARE: u64 = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// Nothing is checked. The run only notes the milestones that it passes.
    Coverage,
    /// Only what the claim states.
    Claim,
    /// Its hints too.
    Hints,
    /// Its proof: of a loop, or past an `assert only`, nothing is known but what the hint says.
    Proof,
}

impl Aim {
    fn checks_hints(self) -> bool {
        matches!(self, Aim::Hints | Aim::Proof)
    }
}

/// How much care a run takes over quantifiers.
#[derive(Clone, Copy, Default)]
pub struct Rigour {
    /// Whether an assumption or a failure counts only when it is certain.
    pub is_certain: bool,
    /// The fuel for looking past the samples of a formula that seems true.
    pub doubt: u64,
}

/// Why a run stopped before its end.
pub enum Halt {
    /// This assumption is not true.
    Rejected(Located),
    Unsure,
    /// The loop never ends, and nothing says that it does; or one round that stands for all of them is over.
    Loops(Span),
    Broken(Breach),
}

pub enum Breach {
    NotTrue(Obligation, Located),
    /// An expression has no value. Without an obligation it is the program's, which faults.
    Undefined(Option<Obligation>, Located),
    WritesThroughNil(Located),
    Variant {
        variant: Located,
        before: i128,
        after: Option<i128>,
    },
    /// The loop with this condition never ends, and the claim says that it does.
    NeverEnds(Span),
}

pub enum Event {
    Tested(bool),
    Wrote(Place, Value),
    Allocated(Place, Place),
}

pub struct Run<'a> {
    pub machine: Machine<'a>,
    aim: Aim,
    rigour: Rigour,
    /// The first events and the last, since the start or the last jump, and how many lay between.
    pub events: VecDeque<(Span, Event)>,
    pub most_events: usize,
    pub skipped_events: usize,
    /// The conditions of the enclosing `if`s and loops.
    pub branches: Vec<(Span, bool)>,
    /// The hint that the run last jumped at.
    pub jumped_at: Option<Span>,
    pub rounds: u64,
    /// How many formulas were checked, and how many of those were not settled.
    pub checks: usize,
    pub unsettled: usize,
    pub milestones: FxHashSet<Milestone>,
}

type Flow<T = ()> = Result<T, Halt>;

const NOW: Env = Env { now: Ok(MemoryId::CURRENT), arguments: None, bound: None };

impl<'a> Run<'a> {
    pub fn new(machine: Machine<'a>, aim: Aim, rigour: Rigour) -> Self {
        let (events, branches, jumped_at) = Default::default();
        let (most_events, skipped_events, rounds, checks, unsettled) = Default::default();
        Run {
            machine,
            aim,
            rigour,
            events,
            most_events,
            skipped_events,
            branches,
            jumped_at,
            rounds,
            checks,
            unsettled,
            milestones: FxHashSet::default(),
        }
    }

    pub fn claim(&mut self) -> Flow {
        let claim = self.machine.subject.claim;
        claim.requires.iter().try_for_each(|formula| self.assume(formula))?;
        self.pass(Milestone::Start);
        match &claim.body {
            Body::Axiom { .. } => {}
            Body::Lemma { hints, .. } => hints.iter().try_for_each(|hint| self.hint(hint))?,
            Body::Program(block) => self.block(block)?,
        }
        self.pass(Milestone::End);
        if self.aim == Aim::Coverage {
            return Ok(());
        }
        // Looking at as many elements as there were rounds costs about what the loops did.
        self.machine.breadth = self.rounds.into();
        claim.ensures.iter().try_for_each(|formula| self.check(Obligation::Postcondition, formula))
    }

    fn pass(&mut self, milestone: Milestone) {
        if self.aim == Aim::Coverage {
            self.milestones.insert(milestone);
        }
    }

    fn sample(&mut self, formula: Term) -> Truth {
        (self.machine.sampling, self.machine.sampled) = (true, false);
        let truth = self.machine.truth(formula, NOW);
        self.machine.sampling = false;
        truth
    }

    fn assume(&mut self, formula: &Located) -> Flow {
        let truth =
            if self.rigour.is_certain { self.machine.truth(formula.term, NOW) } else { self.sample(formula.term) };
        match truth {
            Truth::TRUE => Ok(()),
            _ if truth.may_be(Truth::TRUE) => Err(Halt::Unsure),
            _ => Err(Halt::Rejected(formula.clone())),
        }
    }

    fn check(&mut self, obligation: Obligation, formula: &Located) -> Flow {
        let mut truth = self.sample(formula.term);
        if self.machine.halted.is_some() {
            return Err(Halt::Unsure);
        } else if self.machine.sampled && truth.may_be(Truth::TRUE) {
            let fuel = self.rigour.doubt / if obligation == Obligation::Postcondition { 1 } else { HINT_SHARE };
            truth = self.machine.with_fuel(fuel, |machine| machine.truth(formula.term, NOW));
        } else if self.machine.sampled && self.rigour.is_certain {
            truth = self.machine.truth(formula.term, NOW);
        }
        if !truth.may_be(Truth::TRUE) {
            return Err(Halt::Broken(Breach::NotTrue(obligation, formula.clone())));
        }
        self.checks += 1;
        self.unsettled += usize::from(truth != Truth::TRUE);
        Ok(())
    }

    fn evaluate(&mut self, obligation: Option<Obligation>, expression: &Located) -> Flow<Value> {
        match self.machine.value(expression.term, NOW) {
            Ok(value) if value.is_exact() => Ok(value),
            Err(Stop::Undefined) => Err(Halt::Broken(Breach::Undefined(obligation, expression.clone()))),
            _ => Err(Halt::Unsure),
        }
    }

    fn record(&mut self, span: Span, event: Event) {
        if self.most_events > FIRST_EVENTS {
            if self.events.len() == self.most_events {
                self.events.remove(FIRST_EVENTS);
                self.skipped_events += 1;
            }
            self.events.push_back((span, event));
        }
    }

    fn block(&mut self, block: &[Command]) -> Flow {
        block.iter().try_for_each(|command| self.command(command))
    }

    fn command(&mut self, command: &Command) -> Flow {
        match command {
            Command::Skip => {}
            Command::Assign { address, value, span } => {
                let (unit, value) = (self.target(address)?, self.evaluate(None, value)?);
                self.record(*span, Event::Wrote(unit, value.clone()));
                self.machine.write(MemoryId::CURRENT, unit, value);
            }
            Command::Alloc { address, span } => {
                let unit = self.target(address)?;
                let ty = self.machine.terms[self.machine.world.places[unit].ty].slots[0];
                let object = self.machine.allocate(ty).or(Err(Halt::Unsure))?;
                self.record(*span, Event::Allocated(unit, object));
                self.machine.write(MemoryId::CURRENT, unit, Value::Pointer(object));
            }
            Command::If { condition, then, otherwise } => {
                let holds = self.test(condition)?;
                self.branches.push((condition.span, holds));
                self.block(if holds { then } else { otherwise })?;
                self.branches.pop();
            }
            Command::While(repeated) if self.aim == Aim::Proof => self.any_round(repeated)?,
            Command::While(repeated) => self.every_round(repeated)?,
            Command::Hint(Hint::Assert { formula, .. }) | Command::AssertOnly(formula) if self.aim == Aim::Coverage => {
                self.pass(Milestone::Assertion(formula.span));
            }
            _ if !self.aim.checks_hints() => {}
            Command::Hint(hint) => self.hint(hint)?,
            Command::AssertOnly(formula) => {
                self.check(Obligation::Assertion, formula)?;
                if self.aim == Aim::Proof {
                    self.jump(formula.span, None, std::slice::from_ref(formula))?;
                }
            }
            Command::Label { memory } => {
                let copy = self.machine.snapshot(MemoryId::CURRENT).or(Err(Halt::Unsure))?;
                self.machine.labels.insert(*memory, copy);
            }
        }
        Ok(())
    }

    fn target(&mut self, address: &Located) -> Flow<Place> {
        match self.evaluate(None, address)? {
            Value::Pointer(unit) => Ok(unit),
            _ => Err(Halt::Broken(Breach::WritesThroughNil(address.clone()))),
        }
    }

    fn test(&mut self, condition: &Located) -> Flow<bool> {
        let holds = self.evaluate(None, condition)? == Value::Bool(true);
        self.record(condition.span, Event::Tested(holds));
        Ok(holds)
    }

    fn hint(&mut self, hint: &Hint) -> Flow {
        match hint {
            _ if !self.aim.checks_hints() => {}
            Hint::Assert { formula, .. } => self.check(Obligation::Assertion, formula)?,
            Hint::Use { arguments, span, .. } => {
                for &term in arguments {
                    self.evaluate(Some(Obligation::Use), &Located { term, span: *span, parts: Vec::new() })?;
                }
            }
            Hint::Let { variable, value } => {
                let value = self.evaluate(Some(Obligation::Assertion), value)?;
                self.machine.lets.insert(*variable, value);
            }
        }
        Ok(())
    }

    fn invariants(&mut self, repeated: &Loop, obligation: Obligation) -> Flow {
        let checked = if self.aim.checks_hints() { &repeated.invariants[..] } else { &[] };
        checked.iter().try_for_each(|invariant| self.check(obligation, invariant))
    }

    /// A loop whose memory comes round again never ends. Comparing with the memory after each power of two of
    /// rounds finds every such cycle.
    fn every_round(&mut self, repeated: &Loop) -> Flow {
        self.invariants(repeated, Obligation::InvariantOnEntry)?;
        let (mut earlier, mut rounds) = (Memory::default(), 0_u64);
        while self.test(&repeated.condition)? {
            if rounds == 0 || rounds.is_power_of_two() {
                earlier = self.machine.copy(MemoryId::CURRENT).or(Err(Halt::Unsure))?;
            }
            rounds += 1;
            self.round(repeated)?;
            if earlier == *self.machine.memory(MemoryId::CURRENT) {
                let span = repeated.condition.span;
                let is_total = self.machine.subject.claim.total() == Some(true);
                return Err(if is_total { Halt::Broken(Breach::NeverEnds(span)) } else { Halt::Loops(span) });
            }
        }
        if rounds > 0 {
            self.pass(Milestone::Exit(repeated.condition.span));
        }
        Ok(())
    }

    /// As the rule for loops has it: one round from any state that meets the invariant, or the way out from one.
    fn any_round(&mut self, repeated: &Loop) -> Flow {
        self.invariants(repeated, Obligation::InvariantOnEntry)?;
        self.jump(repeated.condition.span, Some(repeated.targets().collect()), &repeated.invariants)?;
        if !self.test(&repeated.condition)? {
            return Ok(());
        }
        self.round(repeated)?;
        Err(Halt::Loops(repeated.condition.span))
    }

    fn jump(&mut self, span: Span, targets: Option<Vec<Term>>, known: &[Located]) -> Flow {
        self.machine.jump(targets).or(Err(Halt::Unsure))?;
        (self.jumped_at, self.skipped_events) = (Some(span), 0);
        self.events.clear();
        known.iter().try_for_each(|formula| self.assume(formula))
    }

    fn round(&mut self, repeated: &Loop) -> Flow {
        self.rounds += 1;
        self.branches.push((repeated.condition.span, true));
        let variant = repeated.variant.as_ref().filter(|_| self.aim.checks_hints());
        let broken = |variant: &Located, before, after| {
            Halt::Broken(Breach::Variant { variant: variant.clone(), before, after })
        };
        let mut before = 0;
        if let Some(variant) = variant {
            before = self.measure(Obligation::VariantNotNegative, variant)?;
            if before < 0 {
                return Err(broken(variant, before, None));
            }
        }
        self.block(&repeated.body)?;
        self.invariants(repeated, Obligation::InvariantKept)?;
        if let Some(variant) = variant {
            let after = self.measure(Obligation::VariantDecreases, variant)?;
            if after >= before {
                return Err(broken(variant, before, Some(after)));
            }
            self.checks += 1;
        }
        self.branches.pop();
        Ok(())
    }

    fn measure(&mut self, obligation: Obligation, variant: &Located) -> Flow<i128> {
        self.evaluate(Some(obligation), variant)?.interval().low.ok_or(Halt::Unsure)
    }
}
