//! Running a program.

use fastrand::Rng;
use scopecert_kernel::internals::{Op, Term};

use super::eval::{Evaluator, State, TooHard};
use super::value::{Memory, Place, Root, Value};

const MAX_ROUNDS: usize = 200;

/// Why a run did not end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Fault,
    /// A loop came back to a memory that it had been in.
    Forever,
    TooHard,
}

impl From<TooHard> for Stop {
    fn from(_: TooHard) -> Self {
        Stop::TooHard
    }
}

impl Evaluator<'_> {
    /// Runs `program` on `memory`. `rng` picks the objects that are allocated.
    pub fn run(&mut self, program: Term, memory: &mut Memory, rng: &mut Rng) -> Result<(), Stop> {
        let (op, [a, b, c]) = (self.terms[program].op, self.terms[program].slots);
        match op {
            Op::Skip => {}
            Op::Assign => memory.store(self.unit(a, memory)?, self.expression(b, memory)?),
            Op::Alloc => {
                let unit = self.unit(a, memory)?;
                let objects = (0..).map(|number| Place::whole(Root::Heap(number), self.terms[unit.ty].slots[0]));
                let object = objects.filter(|object| memory.untouched(object)).nth(rng.usize(..2));
                let object = Value::Pointer(object.expect("the heap is infinite"));
                if let Some(seen) = &mut self.seen {
                    seen.entry(unit.ty).or_default().insert(object.clone());
                }
                memory.store(unit, object);
            }
            Op::Sequence => [a, b].into_iter().try_for_each(|part| self.run(part, memory, rng))?,
            Op::Branch => {
                let holds = self.expression(a, memory)? == Value::Bool(true);
                self.run(if holds { b } else { c }, memory, rng)?;
            }
            Op::While => {
                let mut visited = Vec::new();
                while self.expression(a, memory)? == Value::Bool(true) {
                    if visited.contains(memory) || visited.len() == MAX_ROUNDS {
                        return Err(if visited.contains(memory) { Stop::Forever } else { Stop::TooHard });
                    }
                    visited.push(memory.clone());
                    self.run(b, memory, rng)?;
                }
            }
            _ => panic!("{op:?} is no program"),
        }
        Ok(())
    }

    /// A program sees the present memory and no logical variable.
    fn expression(&mut self, term: Term, memory: &Memory) -> Result<Value, Stop> {
        self.value(term, &State { now: Some(memory.clone()), ..State::default() })?.ok_or(Stop::Fault)
    }

    fn unit(&mut self, address: Term, memory: &Memory) -> Result<Place, Stop> {
        self.expression(address, memory)?.place().cloned().ok_or(Stop::Fault)
    }
}
