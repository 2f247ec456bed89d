//! The meaning of terms and formulas, in source form.

use scopecert_kernel::internals::{Op, Term};

use super::machine::{Machine, MemoryId};
use super::places::Place;
use super::value::{Evaluated, Limit, Stop, Truth, Value};

/// How deep evaluations may nest. The thread of a search has the stack for it.
const MAX_DEPTH: usize = 60_000;

/// What `now` and the variables of a term stand for.
#[derive(Clone, Copy)]
pub struct Env<'e> {
    pub now: Evaluated<MemoryId>,
    /// Those of the function that is being applied. Without them, variables are the claim's.
    pub arguments: Option<&'e [Value]>,
    pub bound: Option<&'e Binding<'e>>,
}

pub struct Binding<'e> {
    pub value: Value,
    pub outer: Option<&'e Binding<'e>>,
}

impl<'e> Env<'e> {
    pub fn at(memory: MemoryId) -> Self {
        Env { now: Ok(memory), arguments: None, bound: None }
    }

    /// The values of the bound variables, innermost first.
    pub fn bound_values(self) -> impl Iterator<Item = &'e Value> {
        std::iter::successors(self.bound, |binding| binding.outer).map(|binding| &binding.value)
    }

    /// Does `work` under one more binder.
    pub fn binding<T>(self, value: Value, work: impl FnOnce(Env) -> T) -> T {
        work(Env { bound: Some(&Binding { value, outer: self.bound }), ..self })
    }
}

/// An operand of a comparison. One that the search has yet to choose can be chosen to suit the other.
enum Operand {
    Known(Value),
    Unit(MemoryId, Place),
    Parameter(usize),
}

impl Machine<'_> {
    fn enter(&mut self) -> Evaluated<()> {
        self.spend(1)?;
        if self.depth == MAX_DEPTH {
            return self.halt(Limit::Depth);
        }
        self.depth += 1;
        Ok(())
    }

    pub fn truth(&mut self, formula: Term, env: Env) -> Truth {
        if self.enter().is_err() {
            return Truth::UNSURE;
        }
        let truth = self.connective(formula, env);
        self.depth -= 1;
        truth
    }

    fn connective(&mut self, formula: Term, env: Env) -> Truth {
        let node = &self.terms[formula];
        let [a, b, c] = node.slots;
        match node.op {
            Op::Not => self.truth(a, env).negated(),
            Op::And => match self.truth(a, env) {
                Truth::FALSE => Truth::FALSE,
                left => left.and(self.truth(b, env)),
            },
            Op::Or | Op::Implies => match (node.op, self.truth(a, env)) {
                (Op::Or, Truth::TRUE) | (Op::Implies, Truth::FALSE) => Truth::TRUE,
                (Op::Or, left) => left.negated().and(self.truth(b, env).negated()).negated(),
                (_, left) => left.and(self.truth(b, env).negated()).negated(),
            },
            Op::If => match self.truth(a, env) {
                Truth::TRUE => self.truth(b, env),
                Truth::FALSE => self.truth(c, env),
                Truth::UNDEFINED => Truth::UNDEFINED,
                condition => {
                    let either = self.guessing(|machine| machine.truth(b, env).either(machine.truth(c, env)));
                    if condition == Truth::DEFINED { either } else { either.either(Truth::UNDEFINED) }
                }
            },
            Op::Defined => match self.value(a, env) {
                Ok(_) => Truth::TRUE,
                Err(Stop::Undefined) => Truth::FALSE,
                Err(Stop::Unsure) => Truth::DEFINED,
            },
            Op::Forall => self.forall(formula, env),
            Op::Call if self.terms[a].op == Op::Predicate => match self.application(formula, env) {
                Ok((memory, arguments)) => {
                    let body = self.terms.declaration(a).source;
                    self.truth(body, Env { arguments: Some(&arguments), ..Env::at(memory) })
                }
                Err(stop) => Truth::of(Err(stop)),
            },
            _ => Truth::of(self.operation(formula, env)),
        }
    }

    pub fn value(&mut self, term: Term, env: Env) -> Evaluated {
        if self.terms[term].ty == Term::BOOL {
            return self.truth(term, env).value();
        }
        self.enter()?;
        let value = self.operation(term, env);
        self.depth -= 1;
        value
    }

    fn operation(&mut self, term: Term, env: Env) -> Evaluated {
        let node = &self.terms[term];
        let [a, b, c] = node.slots;
        match node.op {
            Op::True => Ok(Value::Bool(true)),
            Op::False => Ok(Value::Bool(false)),
            Op::Number => Ok(Value::Int(node.payload().into())),
            Op::Nil => Ok(Value::Nil),
            Op::Empty => Ok(super::world::default_of(self.terms, a)),
            Op::Undefined => Err(Stop::Undefined),
            Op::Address => Ok(Value::Pointer(self.world.places.variable(node.payload() as usize))),
            Op::Bound => env.bound_values().nth(node.payload() as usize).cloned().ok_or(Stop::Unsure),
            Op::Variable | Op::Load => self.operand(term, env).map(|operand| self.read(operand, &[])),
            Op::Cast => self.value(a, env),
            Op::If => self.conditional(a, [b, c], env),
            Op::Call => self.call(term, env),
            Op::Old | Op::After => {
                let now = self.memory_inside(term, env);
                self.value(if node.op == Op::Old { a } else { c }, Env { now, ..env })
            }
            Op::Scope => self.value(*self.subject.scopes.get(&term).ok_or(Stop::Unsure)?, env),
            Op::Field => match self.value(a, env)? {
                Value::Pointer(record) => {
                    Ok(Value::Pointer(self.world.places.field(record, self.terms[b].payload() as usize)))
                }
                Value::Nil => Err(Stop::Undefined),
                Value::Stranger(_) => Ok(Value::Stranger(0)),
                _ => Err(Stop::Unsure),
            },
            Op::Unique | Op::PtrInit => {
                let (memory, pointer) = (self.memory_of(a, env)?, self.value(b, env)?);
                self.allocation_fact(node.op, memory, pointer)
            }
            Op::Equal | Op::Less | Op::AtMost | Op::In if self.choices.is_some() => self.comparison(term, env),
            // These stand only in proofs.
            Op::Same | Op::Choice | Op::Height | Op::Root | Op::Untouched | Op::Witness | Op::Position => {
                Err(Stop::Unsure)
            }
            _ if node.operands().len() == 1 => {
                let operand = self.value(a, env)?;
                self.unary(node.op, operand)
            }
            _ => {
                let (left, right) = self.both(self.terms[term].slots, env, Self::value)?;
                self.binary(term, left, right)
            }
        }
    }

    /// The first two operands of a strict operator, which is undefined if either is, whatever the other may be.
    fn both<T>(
        &mut self,
        [a, b, _]: [Term; 3],
        env: Env,
        evaluate: impl Fn(&mut Self, Term, Env) -> Evaluated<T>,
    ) -> Evaluated<(T, T)> {
        let left = evaluate(self, a, env);
        if matches!(left, Err(Stop::Undefined)) {
            return Err(Stop::Undefined);
        }
        let right = evaluate(self, b, env)?;
        Ok((left?, right))
    }

    fn conditional(&mut self, condition: Term, [then, otherwise]: [Term; 2], env: Env) -> Evaluated {
        match self.truth(condition, env) {
            Truth::TRUE => self.value(then, env),
            Truth::FALSE => self.value(otherwise, env),
            Truth::UNDEFINED => Err(Stop::Undefined),
            condition => match self.guessing(|machine| (machine.value(then, env), machine.value(otherwise, env))) {
                (Err(Stop::Undefined), Err(Stop::Undefined)) => Err(Stop::Undefined),
                (Ok(one), Ok(other)) if condition == Truth::DEFINED => Ok(if one == other { one } else { Value::Any }),
                _ => Err(Stop::Unsure),
            },
        }
    }

    pub fn memory_of(&mut self, term: Term, env: Env) -> Evaluated<MemoryId> {
        let node = &self.terms[term];
        match node.op {
            Op::Now => env.now,
            Op::Variable if node.payload() == 0 => Ok(MemoryId::START),
            Op::Variable => self.labels.get(&term).copied().ok_or(Stop::Unsure),
            Op::Store => {
                let memory = self.memory_of(node.slots[0], env)?;
                self.stored(memory, node.slots[1], node.slots[2], env)
            }
            _ => Err(Stop::Unsure),
        }
    }

    /// The memory that the last operand of an `old` or an `after` reads.
    pub fn memory_inside(&mut self, term: Term, env: Env) -> Evaluated<MemoryId> {
        let [address, value, _] = self.terms[term].slots;
        if self.terms[term].op == Op::Old { Ok(MemoryId::START) } else { self.stored(env.now?, address, value, env) }
    }

    fn stored(&mut self, memory: MemoryId, address: Term, value: Term, env: Env) -> Evaluated<MemoryId> {
        match (self.value(address, env)?, self.value(value, env)?) {
            (Value::Nil, _) => Err(Stop::Undefined),
            (Value::Pointer(unit), value) if value.is_exact() => {
                let copy = self.snapshot(memory)?;
                self.write(copy, unit, value);
                Ok(copy)
            }
            _ => Err(Stop::Unsure),
        }
    }

    fn operand(&mut self, term: Term, env: Env) -> Evaluated<Operand> {
        let node = &self.terms[term];
        match node.op {
            Op::Cast => self.operand(node.slots[0], env),
            Op::Variable => match (env.arguments, node.payload() as usize) {
                (None, index) if index < self.world.parameters.len() => Ok(Operand::Parameter(index)),
                (None, _) => self.lets.get(&term).cloned().map(Operand::Known).ok_or(Stop::Unsure),
                (Some(arguments), index) => arguments.get(index).cloned().map(Operand::Known).ok_or(Stop::Unsure),
            },
            Op::Load => match (self.memory_of(node.slots[0], env)?, self.value(node.slots[1], env)?) {
                (memory, Value::Pointer(unit)) => Ok(Operand::Unit(memory, unit)),
                (_, Value::Nil) => Err(Stop::Undefined),
                (_, Value::Stranger(_)) => Ok(Operand::Known(Value::Any)),
                _ => Err(Stop::Unsure),
            },
            _ => self.value(term, env).map(Operand::Known),
        }
    }

    fn read(&mut self, operand: Operand, wishes: &[Value]) -> Value {
        match operand {
            Operand::Known(value) => value,
            Operand::Unit(memory, unit) => self.load(memory, unit, wishes),
            Operand::Parameter(index) => self.parameter(index, wishes),
        }
    }

    fn is_open(&self, operand: &Operand) -> bool {
        match *operand {
            Operand::Known(_) => false,
            Operand::Unit(memory, unit) => self.settled(memory, unit).is_none(),
            Operand::Parameter(index) => self.world.parameters[index].is_none(),
        }
    }

    /// A comparison during a search, which first tries the values on either side of where its outcome changes.
    fn comparison(&mut self, term: Term, env: Env) -> Evaluated {
        let op = self.terms[term].op;
        let (left, right) = self.both(self.terms[term].slots, env, Self::operand)?;
        let (left, right) = if op != Op::In && self.is_open(&right) {
            let left = self.read(left, &[]);
            let right = self.read(right, &boundary(op, &left, 1));
            (left, right)
        } else {
            let right = self.read(right, &[]);
            let wishes = if self.is_open(&left) { boundary(op, &right, -1) } else { Vec::new() };
            (self.read(left, &wishes), right)
        };
        self.binary(term, left, right)
    }
}

/// Values that only just make a comparison with `other` true, or false. They lie on its `side`, 1 or -1.
fn boundary(op: Op, other: &Value, side: i128) -> Vec<Value> {
    match (op, other) {
        (Op::In, _) => other.members().into_iter().take(8).collect(),
        (Op::Equal, _) if other.is_exact() => vec![other.clone()],
        (Op::Less, &Value::Int(number)) => vec![Value::Int(number.saturating_add(side)), other.clone()],
        (Op::AtMost, &Value::Int(number)) => vec![other.clone(), Value::Int(number.saturating_sub(side))],
        _ => Vec::new(),
    }
}
