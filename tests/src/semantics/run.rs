//! Running a program or a procedure.

use fastrand::Rng;
use scopecert_kernel::internals::{Op, Term};

use super::eval::{Evaluator, State, TooHard};
use super::havoc::any_unit;
use super::sample::locals;
use super::value::{Memory, Place, Value};

const MAX_ROUNDS: usize = 200;
const MAX_CALL_DEPTH: usize = 60;

/// Why a run did not end as usual.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Fault,
    Exit(u64),
    /// A loop came back to a state that it had been in, or a call to one that is under way.
    Forever,
    TooHard,
}

impl From<TooHard> for Stop {
    fn from(_: TooHard) -> Self {
        Stop::TooHard
    }
}

/// A procedure, its arguments, and the memory in which it was called.
pub type Activation = (Term, Vec<Value>, Memory);

impl Evaluator<'_> {
    /// Runs `program` on the memory and the locals of `state`. `rng` picks whatever the semantics leave open.
    pub fn run(&mut self, program: Term, state: &mut State, rng: &mut Rng) -> Result<(), Stop> {
        let (terms, node) = (self.terms, self.terms[program]);
        let [a, b, c] = node.slots;
        match node.op {
            Op::Skip => {}
            Op::Assign => {
                let (unit, value) = (self.unit(a, state)?, self.expression(b, state)?);
                state.memory().store(unit, value);
            }
            Op::Alloc => {
                let (unit, memory) = (self.unit(a, state)?, state.memory());
                let objects = (0..).map(|row| Place::heap(row, terms[unit.ty].slots[0]));
                let object =
                    objects.filter(|object| memory.untouched(object) && !object.contains(&unit)).nth(rng.usize(..2));
                let object = Value::Pointer(object.expect("the heap is infinite"));
                self.note(unit.ty, &object);
                memory.store(unit, object);
            }
            Op::Sequence => [a, b].into_iter().try_for_each(|part| self.run(part, state, rng))?,
            Op::Branch => {
                let holds = self.expression(a, state)? == Value::Bool(true);
                self.run(if holds { b } else { c }, state, rng)?;
            }
            Op::While => self.repeat(a, b, state, rng)?,
            Op::SetLocal => {
                let value = self.expression(b, state)?;
                state.locals.insert((terms[a].ty, terms[a].payload()), value);
            }
            Op::Exit => return Err(Stop::Exit(node.payload())),
            Op::Labelled => match self.run(a, state, rng) {
                Err(Stop::Exit(0)) => {}
                Err(Stop::Exit(number)) => return Err(Stop::Exit(number - 1)),
                other => other?,
            },
            Op::Invoke => {
                let arguments = terms.items(b).map(|one| self.expression(one, state)).collect::<Result<_, _>>()?;
                let results = self.invoke(a, arguments, state.memory(), rng)?;
                self.note(Term::MEMORY, &Value::Memory(state.memory().clone()));
                // Backwards, so that a local that is listed twice keeps the first.
                for (local, value) in Vec::from_iter(terms.items(c).zip(results)).into_iter().rev() {
                    self.note(terms[local].ty, &value);
                    state.locals.insert((terms[local].ty, terms[local].payload()), value);
                }
            }
            other => panic!("{other:?} is no program"),
        }
        Ok(())
    }

    fn repeat(&mut self, test: Term, body: Term, state: &mut State, rng: &mut Rng) -> Result<(), Stop> {
        let mut visited = Vec::new();
        while self.expression(test, state)? == Value::Bool(true) {
            let present = (state.memory().clone(), state.locals.clone());
            if visited.contains(&present) {
                return Err(Stop::Forever);
            }
            if visited.len() == MAX_ROUNDS {
                return Err(Stop::TooHard);
            }
            visited.push(present);
            self.run(body, state, rng)?;
        }
        Ok(())
    }

    /// Calls `callee` on `memory`, and returns its results.
    pub fn invoke(
        &mut self,
        callee: Term,
        arguments: Vec<Value>,
        memory: &mut Memory,
        rng: &mut Rng,
    ) -> Result<Vec<Value>, Stop> {
        let terms = self.terms;
        match (terms[callee].op, &arguments[..]) {
            (Op::New, &[Value::Int(count @ 1..)]) => {
                let (after, start) = memory.allocated(terms, terms[callee].slots[0], count, rng)?;
                *memory = after;
                Ok(vec![Value::Pointer(start)])
            }
            (Op::Free, [start]) if start.place().is_none_or(|start| memory.is_freeable(start)) => {
                *memory = memory.released(terms, start, rng);
                Ok(Vec::new())
            }
            (Op::New | Op::Free, _) => Err(Stop::Fault),
            _ => {
                let activation = (callee, arguments.clone(), memory.clone());
                if self.under_way.contains(&activation) {
                    return Err(Stop::Forever);
                }
                self.under_way.push(activation);
                let results = self.run_body(callee, arguments, memory, rng);
                self.under_way.pop();
                results
            }
        }
    }

    /// Runs the body as it was written, so that the kernel's checked body is on trial too.
    fn run_body(
        &mut self,
        callee: Term,
        arguments: Vec<Value>,
        memory: &mut Memory,
        rng: &mut Rng,
    ) -> Result<Vec<Value>, Stop> {
        let (terms, declaration) = (self.terms, self.terms.declaration(callee));
        if declaration.source == Term::NONE || self.under_way.len() > MAX_CALL_DEPTH {
            return Err(Stop::TooHard);
        }
        let results: Vec<(Term, u64)> = terms.items(declaration.result).zip(arguments.len() as u64..).collect();
        let mut state = State { now: Some(memory.clone()), is_checked: true, ..State::default() };
        for (ty, number) in [locals(terms, &[declaration.source]), results.clone()].concat() {
            state.locals.insert((ty, number), any_unit(terms, ty, rng));
        }
        state.locals.extend(declaration.types.iter().copied().zip(0..).zip(arguments));
        match self.run(declaration.source, &mut state, rng) {
            Err(Stop::Exit(_)) => return Err(Stop::Fault),
            other => other?,
        }
        memory.clone_from(state.memory());
        Ok(results.iter().map(|result| state.locals[result].clone()).collect())
    }

    /// A program sees the present memory and the locals, and no logical variable.
    fn expression(&mut self, term: Term, state: &State) -> Result<Value, Stop> {
        let visible = State { old: None, variables: Default::default(), ..state.clone() };
        self.value(term, &visible)?.ok_or(Stop::Fault)
    }

    fn unit(&mut self, address: Term, state: &mut State) -> Result<Place, Stop> {
        let unit = self.expression(address, state)?.place().cloned();
        unit.filter(|unit| !state.is_checked || state.memory().is_valid(unit)).ok_or(Stop::Fault)
    }
}
