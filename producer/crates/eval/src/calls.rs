//! Applications of functions, which are least fixed points: a recursion that never ends is undefined.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term};

use super::interpret::Env;
use super::machine::{Machine, MemoryId};
use super::value::{Evaluated, Interval, Stop, Value};

/// The depths of recursion at which to try showing that it never ends.
const SUSPICIOUS_DEPTHS: [usize; 3] = [12, 96, 3000];
/// How often that argument may unfold a function, and the fuel that it gets.
const MOST_UNFOLDINGS: usize = 8;
const ARGUMENT_FUEL: u64 = 2000;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Call {
    pub symbol: Term,
    pub memory: MemoryId,
    pub arguments: Rc<[Value]>,
}

#[derive(Clone)]
enum Progress {
    Running,
    Done(Evaluated),
    /// It is undefined, since its integer arguments move away from every base case.
    Endless,
}

#[derive(Default)]
pub struct Calls {
    known: FxHashMap<Call, Progress>,
    running: Vec<Call>,
    /// The symbols of the calls under way whose arguments are not exact.
    approximating: Vec<Term>,
    /// Calls that are supposed undefined, in order to show that they are.
    supposed: Option<Call>,
    /// How many evaluations are under way that a running call may not need.
    guesses: usize,
}

impl Calls {
    /// Must follow each change of a memory.
    pub fn forget(&mut self) {
        if !self.known.is_empty() {
            self.known = FxHashMap::default();
        }
    }

    pub fn is_endless(&self, call: &Call) -> bool {
        matches!(self.known.get(call), Some(Progress::Endless))
    }
}

impl Machine<'_> {
    /// The memory and the arguments of a call.
    pub fn application(&mut self, call: Term, env: Env) -> Evaluated<(MemoryId, Rc<[Value]>)> {
        let [_, memory, arguments] = self.terms[call].slots;
        let memory = self.memory_of(memory, env)?;
        let arguments = self.terms.items(arguments).map(|argument| self.value(argument, env));
        Ok((memory, arguments.collect::<Evaluated<_>>()?))
    }

    pub fn body_of(&self, symbol: Term) -> Term {
        let declaration = self.terms.declaration(symbol);
        if self.terms[symbol].op == Op::ScopeOf { declaration.scope } else { declaration.source }
    }

    fn unfold(&mut self, call: &Call) -> Evaluated {
        self.value(self.body_of(call.symbol), Env { arguments: Some(&call.arguments), ..Env::at(call.memory) })
    }

    pub fn call(&mut self, term: Term, env: Env) -> Evaluated {
        let (memory, arguments) = self.application(term, env)?;
        self.spend(6 + arguments.iter().map(Value::size).sum::<usize>())?;
        let call = Call { symbol: self.terms[term].slots[0], memory, arguments };
        if !call.arguments.iter().all(Value::is_exact) {
            return self.call_approximately(&call);
        }
        match self.calls.known.get(&call) {
            Some(Progress::Done(value)) => return value.clone(),
            Some(Progress::Endless) => return Err(Stop::Undefined),
            // A body needs every call that it makes, unless it took a branch without knowing the condition.
            Some(Progress::Running) if self.calls.guesses == 0 => return Err(Stop::Undefined),
            Some(Progress::Running) => return Err(Stop::Unsure),
            None if self.calls.supposed.is_some() => return Err(Stop::Unsure),
            None => {}
        }
        if SUSPICIOUS_DEPTHS.contains(&self.calls.running.len()) && self.never_ends(&call) {
            self.calls.known.insert(call, Progress::Endless);
            return Err(Stop::Undefined);
        }
        self.calls.known.insert(call.clone(), Progress::Running);
        self.calls.running.push(call.clone());
        let value = self.unfold(&call);
        self.calls.running.pop();
        match value {
            Err(Stop::Unsure) => self.calls.known.remove(&call),
            _ => self.calls.known.insert(call, Progress::Done(value.clone())),
        };
        value
    }

    fn call_approximately(&mut self, call: &Call) -> Evaluated {
        let Calls { approximating, supposed, .. } = &self.calls;
        let may_unfold = match supposed {
            Some(supposed) if is_among(call, supposed) => return Err(Stop::Undefined),
            Some(_) => approximating.len() < MOST_UNFOLDINGS,
            None => !approximating.contains(&call.symbol),
        };
        if !may_unfold {
            return Err(Stop::Unsure);
        }
        self.calls.approximating.push(call.symbol);
        let value = self.guessing(|machine| machine.unfold(call));
        self.calls.approximating.pop();
        value
    }

    /// Evaluates something that the calls under way may not need.
    pub fn guessing<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let inside = usize::from(!self.calls.running.is_empty());
        self.calls.guesses += inside;
        let result = work(self);
        self.calls.guesses -= inside;
        result
    }

    /// Fixed-point induction. The integer arguments have moved since an earlier call: take all calls that lie further
    /// on. If the body of each is undefined when they all are, then they all are.
    fn never_ends(&mut self, call: &Call) -> bool {
        let onward = |earlier: &Call| {
            let arguments = earlier.arguments.iter().zip(&*call.arguments).map(|pair| match pair {
                (before, now) if before == now => Some(now.clone()),
                (&Value::Int(before), &Value::Int(now)) => Some(Value::Between(Interval {
                    low: (before < now).then_some(now),
                    high: (now < before).then_some(now),
                })),
                _ => None,
            });
            Some(Call { arguments: arguments.collect::<Option<_>>()?, ..call.clone() })
        };
        let recent = self.calls.running.iter().rev().take(MOST_UNFOLDINGS);
        let Some(region) = recent.filter(|earlier| earlier.symbol == call.symbol).find_map(onward) else {
            return false;
        };
        self.calls.supposed = Some(region.clone());
        let value = self.with_fuel(ARGUMENT_FUEL, |machine| machine.guessing(|machine| machine.unfold(&region)));
        self.calls.supposed = None;
        value == Err(Stop::Undefined)
    }
}

fn is_among(call: &Call, region: &Call) -> bool {
    let fits = |(argument, allowed): (&Value, &Value)| match allowed {
        Value::Between(interval) => argument.interval().is_within(*interval),
        exact => argument == exact,
    };
    (call.symbol, call.memory) == (region.symbol, region.memory)
        && call.arguments.iter().zip(&*region.arguments).all(fits)
}
