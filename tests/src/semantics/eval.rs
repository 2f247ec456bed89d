//! The value of a term.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Kind, Literal, Op, Term, Terms};

use super::operators::apply;
use super::run::Activation;
use super::value::{Memory, Place, Root, Value};

/// The evaluator ran out of steps, stack or bits, and says nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooHard;

/// A value, or `None` for undefined.
pub type Meaning = Result<Option<Value>, TooHard>;
/// Some values of each type.
pub type Domains = BTreeMap<Term, BTreeSet<Value>>;

const MAX_STEPS: usize = 200_000;
const MAX_DEPTH: usize = 400;
const TRUE: Option<Value> = Some(Value::Bool(true));
const FALSE: Option<Value> = Some(Value::Bool(false));

/// What the free parts of a term stand for.
#[derive(Clone, Debug, Default)]
pub struct State {
    /// Undefined within an `after` whose write is.
    pub now: Option<Memory>,
    pub old: Option<Memory>,
    /// By type and number. A schema's letter may be undefined; a logical variable never is.
    pub variables: BTreeMap<(Term, u64), Option<Value>>,
    /// By type and number.
    pub locals: BTreeMap<(Term, u64), Value>,
    /// Whether a read or a write needs a valid place, as in the body of a procedure.
    pub is_checked: bool,
}

impl State {
    pub fn memory(&mut self) -> &mut Memory {
        self.now.as_mut().expect("a program runs on a memory")
    }
}

/// A state, the values of the bound variables from the outside in, and what has been worked out under both.
struct Frame<'a> {
    state: &'a State,
    bound: Vec<Value>,
    values: FxHashMap<Term, Option<Value>>,
    scopes: FxHashMap<Term, Option<Value>>,
}

impl<'a> Frame<'a> {
    fn new(state: &'a State, bound: Vec<Value>) -> Self {
        Frame { state, bound, values: FxHashMap::default(), scopes: FxHashMap::default() }
    }
}

/// A function or its scope function, applied.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Application {
    declaration: usize,
    scope: bool,
    arguments: Value,
    memory: Memory,
}

pub struct Evaluator<'a> {
    pub terms: &'a Terms,
    /// What quantifiers range over. Only for `bool` is that every value.
    domains: &'a Domains,
    /// Whether a quantifier was judged by its domain alone, so that the result could be wrong.
    pub guessed: bool,
    /// If present, it gets every value that a term takes, for a second try with wider domains.
    pub seen: Option<Domains>,
    /// The value and the height of each application. One that is under way is undefined: were it needed
    /// for its own value, the least fixed point would give it none.
    applications: BTreeMap<Application, (Option<Value>, i128)>,
    /// The greatest height among the applications that the present one has made.
    tallest: i128,
    mentions_now: FxHashMap<Term, bool>,
    /// The calls of procedures that have not returned yet.
    pub(super) under_way: Vec<Activation>,
    steps: usize,
    depth: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(terms: &'a Terms, domains: &'a Domains) -> Self {
        Evaluator {
            terms,
            domains,
            guessed: false,
            seen: None,
            applications: Default::default(),
            tallest: 0,
            mentions_now: Default::default(),
            under_way: Vec::new(),
            steps: 0,
            depth: 0,
        }
    }

    pub fn value(&mut self, term: Term, state: &State) -> Meaning {
        self.eval(term, &mut Frame::new(state, Vec::new()))
    }

    pub fn is_true(&mut self, formula: Term, state: &State) -> Result<bool, TooHard> {
        Ok(self.value(formula, state)? == TRUE)
    }

    /// For each formula of a sequent, whether it makes the sequent hold.
    pub fn satisfied(&mut self, sequent: &[Literal], state: &State) -> Result<Vec<bool>, TooHard> {
        let mut frame = Frame::new(state, Vec::new());
        sequent
            .iter()
            .map(|literal| Ok((self.eval(literal.formula(), &mut frame)? == TRUE) == literal.is_right()))
            .collect()
    }

    /// Runs `work` one level down. Once it has given up, the evaluator answers nothing more.
    fn nested(&mut self, work: impl FnOnce(&mut Self) -> Meaning) -> Meaning {
        (self.steps, self.depth) = (self.steps + 1, self.depth + 1);
        let meaning = if self.steps > MAX_STEPS || self.depth > MAX_DEPTH { Err(TooHard) } else { work(self) };
        self.depth -= 1;
        meaning.inspect_err(|_| self.steps = MAX_STEPS)
    }

    fn eval(&mut self, term: Term, frame: &mut Frame) -> Meaning {
        if let Some(known) = frame.values.get(&term) {
            return Ok(known.clone());
        }
        let value = self.nested(|this| this.work_out(term, frame))?;
        if let Some(value) = &value {
            self.note(self.terms[term].ty, value);
        }
        frame.values.insert(term, value.clone());
        Ok(value)
    }

    /// Adds `value` to `seen`, if that is present.
    pub(super) fn note(&mut self, ty: Term, value: &Value) {
        if let Some(seen) = &mut self.seen {
            seen.entry(ty).or_default().insert(value.clone());
        }
    }

    fn truth(&mut self, formula: Term, frame: &mut Frame) -> Result<Option<bool>, TooHard> {
        Ok(self.eval(formula, frame)?.map(|value| Some(value) == TRUE))
    }

    fn work_out(&mut self, term: Term, frame: &mut Frame) -> Meaning {
        let (terms, node) = (self.terms, self.terms[term]);
        let [a, b, c] = node.slots;
        Ok(match node.op {
            Op::True => TRUE,
            Op::False => FALSE,
            Op::Undefined => None,
            Op::Number => Some(Value::Int(node.payload().into())),
            Op::Nil | Op::Empty => Some(Value::plain(terms, a)),
            Op::NoArguments => Some(Value::seq([])),
            Op::Now => frame.state.now.clone().map(Value::Memory),
            Op::Variable => frame.state.variables[&(a, node.payload())].clone(),
            Op::Local => Some(frame.state.locals[&(a, node.payload())].clone()),
            Op::Bound => Some(frame.bound[frame.bound.len() - 1 - node.payload() as usize].clone()),
            Op::Address => {
                let index = node.payload() as usize;
                Some(Value::Pointer(Place::whole(Root::Variable(index), terms.declarations[index].result)))
            }
            Op::And | Op::Or | Op::Implies => {
                let deciding = node.op != Op::And;
                let left = self.truth(a, frame)?.map(|left| left != (node.op == Op::Implies));
                let right = if left == Some(deciding) { left } else { self.truth(b, frame)? };
                (if right == Some(deciding) { right } else { left.and(right) }).map(Value::Bool)
            }
            Op::If => match self.truth(a, frame)? {
                Some(holds) => self.eval(if holds { b } else { c }, frame)?,
                None => None,
            },
            Op::Defined => Some(Value::Bool(self.eval(a, frame)?.is_some())),
            Op::Same => Some(Value::Bool(self.eval(a, frame)? == self.eval(b, frame)?)),
            Op::Forall => self.worst_instance(a, b, frame)?.1,
            Op::Choice => {
                self.guessed |= a != Term::BOOL;
                Some(self.worst_instance(a, b, frame)?.0)
            }
            Op::Call => self.call(term, false, frame)?.0,
            Op::Height => {
                let (value, height) = self.call(term, false, frame)?;
                value.map(|_| Value::Int(height))
            }
            Op::Scope => self.scope(a, frame)?,
            Op::Old => self.in_memory(frame.state.old.clone(), a, frame)?,
            Op::At => match self.eval(a, frame)? {
                Some(Value::Memory(memory)) => self.in_memory(Some(memory), b, frame)?,
                _ => self.in_memory(None, b, frame)?,
            },
            Op::After => {
                let (unit, value) = (self.eval(a, frame)?, self.eval(b, frame)?);
                let written = frame.state.now.clone().and_then(|mut memory| {
                    memory.store(unit?.place()?.clone(), value?);
                    Some(memory)
                });
                self.in_memory(written, c, frame)?
            }
            _ => {
                let mut operands = Vec::new();
                for &operand in node.operands().iter().filter(|&&operand| terms[operand].ty != Term::NONE) {
                    let Some(value) = self.eval(operand, frame)? else { return Ok(None) };
                    operands.push(value);
                }
                if let (Op::Load, [Value::Memory(memory), Value::Pointer(unit)]) = (node.op, &operands[..])
                    && frame.state.is_checked
                    && !memory.is_valid(unit)
                {
                    return Ok(None);
                }
                apply(terms, term, &operands)?
            }
        })
    }

    fn in_memory(&mut self, now: Option<Memory>, term: Term, frame: &Frame) -> Meaning {
        self.eval(term, &mut Frame::new(&State { now, ..frame.state.clone() }, frame.bound.clone()))
    }

    /// A value at which `body` is false, else one at which it is undefined, else any; and `body` there.
    fn worst_instance(&mut self, ty: Term, body: Term, frame: &Frame) -> Result<(Value, Option<Value>), TooHard> {
        let plain = Value::plain(self.terms, ty);
        let mut worst = (plain.clone(), TRUE);
        for value in self.domains.get(&ty).into_iter().flatten().filter(|&value| *value != plain).chain([&plain]) {
            let bound = [&frame.bound[..], std::slice::from_ref(value)].concat();
            match self.truth(body, &mut Frame::new(frame.state, bound))? {
                Some(false) => return Ok((value.clone(), FALSE)),
                None => worst = (value.clone(), None),
                Some(true) => {}
            }
        }
        self.guessed |= ty != Term::BOOL;
        Ok(worst)
    }

    /// The value and the height of the application in `term`, or of its scope function's.
    fn call(&mut self, term: Term, scope: bool, frame: &mut Frame) -> Result<(Option<Value>, i128), TooHard> {
        let (terms, [symbol, memory, arguments]) = (self.terms, self.terms[term].slots);
        let (Some(Value::Memory(memory)), Some(arguments)) = (self.eval(memory, frame)?, self.eval(arguments, frame)?)
        else {
            return Ok((None, 0));
        };
        let named = if terms[symbol].op == Op::ScopeOf { terms[symbol].slots[0] } else { symbol };
        let (declaration, scope) = (terms[named].payload() as usize, scope || named != symbol);
        let application = Application { declaration, scope, arguments, memory };
        if !self.applications.contains_key(&application) {
            self.applications.insert(application.clone(), (None, 0));
            let outer = std::mem::take(&mut self.tallest);
            let value = self.body(&application)?;
            self.applications.insert(application.clone(), (value, 1 + std::mem::replace(&mut self.tallest, outer)));
        }
        let (value, height) = self.applications[&application].clone();
        self.tallest = self.tallest.max(height);
        Ok((value, height))
    }

    fn body(&mut self, application: &Application) -> Meaning {
        let declaration = &self.terms.declarations[application.declaration];
        let Value::Seq(arguments) = &application.arguments else { panic!("arguments are a list") };
        assert!(
            declaration.types.len() == arguments.len() && (declaration.kind == Kind::Function || !application.scope)
        );
        let parameters = declaration.types.iter().copied().zip(0..);
        let variables = parameters.zip(arguments.iter().cloned().map(Some)).collect();
        let state = State { now: Some(application.memory.clone()), variables, ..State::default() };
        let frame = &mut Frame::new(&state, Vec::new());
        if application.scope { self.scope(declaration.source, frame) } else { self.eval(declaration.source, frame) }
    }

    fn mentions_now(&mut self, term: Term) -> bool {
        if !self.mentions_now.contains_key(&term) {
            let node = self.terms[term];
            let mentions = node.op == Op::Now || node.operands().iter().any(|&operand| self.mentions_now(operand));
            self.mentions_now.insert(term, mentions);
        }
        self.mentions_now[&term]
    }

    /// The units that evaluating `term` reads.
    fn scope(&mut self, term: Term, frame: &mut Frame) -> Meaning {
        if term == Term::NOW || !self.mentions_now(term) {
            return Ok(Some(Value::set([])));
        }
        if !frame.scopes.contains_key(&term) {
            let scope = self.nested(|this| this.read_units(term, frame))?;
            frame.scopes.insert(term, scope);
        }
        Ok(frame.scopes[&term].clone())
    }

    fn read_units(&mut self, term: Term, frame: &mut Frame) -> Meaning {
        let node = self.terms[term];
        let [a, b, c] = node.slots;
        let parts = match node.op {
            Op::If => match self.truth(a, frame)? {
                Some(holds) => vec![self.scope(a, frame)?, self.scope(if holds { b } else { c }, frame)?],
                None => return Ok(None),
            },
            Op::Load => vec![self.scope(b, frame)?, self.eval(b, frame)?.map(|unit| Value::set([unit]))],
            Op::Call => vec![self.scope(c, frame)?, self.call(term, true, frame)?.0],
            _ => node.operands().iter().map(|&operand| self.scope(operand, frame)).collect::<Result<_, _>>()?,
        };
        let mut units = Vec::new();
        for part in parts {
            let Some(Value::Set(part)) = part else { return Ok(None) };
            units.extend(part.iter().cloned());
        }
        Ok(Some(Value::set(units)))
    }
}
