//! Variables and reads of memory: the expressions whose values a search chooses.
//!
//! Each is first resolved to an [`Operand`], which says where its value is without settling it. A comparison uses that
//! to steer the search: for `x == 1000` it tries 1000 first, which no blind guess would find.

use scopecert_ir::{BinaryOp, ExprId, ExprKind, Type, UnaryOp, VariableId};

use super::env::{Env, Parameters};
use crate::config::MOST_PREFERRED_MEMBERS;
use crate::machine::{Holder, Machine, Slot};
use crate::places::PlaceId;
use crate::subject::Definition;
use crate::value::{Evaluated, MemoryId, NoValue, Value};
use crate::world::{StateId, Unknown};

enum Operand {
    Known(Value),
    Unit(MemoryId, PlaceId),
    /// The parameter of the claim at this position.
    Parameter(usize),
    Unknown(Unknown, StateId),
}

/// The side of a comparison on which the value to be chosen stands.
#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

impl Machine<'_> {
    pub(super) fn variable(&mut self, variable: VariableId, env: Env) -> Evaluated {
        let operand = self.variable_operand(variable, env)?;
        Ok(self.read(operand, &[]))
    }

    pub(super) fn local(&mut self, variable: VariableId) -> Evaluated {
        let operand = self.local_operand(variable)?;
        Ok(self.read(operand, &[]))
    }

    pub(super) fn load_at(&mut self, address: ExprId, env: Env) -> Evaluated {
        let operand = self.unit_operand(address, env)?;
        Ok(self.read(operand, &[]))
    }

    /// A comparison in an open world. For a side that is not settled, the search first tries the values on either side
    /// of where the outcome changes.
    pub(super) fn steered_comparison(&mut self, op: BinaryOp, left: ExprId, right: ExprId, env: Env) -> Evaluated {
        let (left, right) = self.both(left, right, env, Self::operand)?;
        if op != BinaryOp::In && self.is_unsettled(&right) {
            let left = self.read(left, &[]);
            let right = self.read(right, &boundary_values(op, Side::Right, &left));
            return self.binary(op, left, right);
        }
        let right = self.read(right, &[]);
        let preferred = if self.is_unsettled(&left) { boundary_values(op, Side::Left, &right) } else { Vec::new() };
        let left = self.read(left, &preferred);
        self.binary(op, left, right)
    }

    fn operand(&mut self, expr: ExprId, env: Env) -> Evaluated<Operand> {
        match self.module[expr].kind {
            ExprKind::Unary(UnaryOp::ToAnyPointer | UnaryOp::Widen, converted) => self.operand(converted, env),
            ExprKind::Local(variable) => self.local_operand(variable),
            ExprKind::Variable(variable) => self.variable_operand(variable, env),
            ExprKind::Load(address) => self.unit_operand(address, env),
            ExprKind::Old(body) | ExprKind::At { body, .. } | ExprKind::InMemory { body, .. } => {
                let inner = self.env_inside(expr, env);
                self.operand(body, inner)
            }
            _ => self.value(expr, env).map(Operand::Known),
        }
    }

    #[inline]
    fn variable_operand(&mut self, variable: VariableId, env: Env) -> Evaluated<Operand> {
        if let Some(value) = env.bound_value(variable) {
            return Ok(Operand::Known(value.clone()));
        }
        let Some(position) = self.subject.position(variable) else {
            return self.local_operand(variable);
        };
        match env.parameters {
            Parameters::OfClaim => Ok(Operand::Parameter(position)),
            Parameters::Values(arguments) => Ok(Operand::Known(arguments[position].clone())),
            Parameters::Deferred(unfolding) => {
                self.operand(unfolding.arguments[position], Env::of_precondition(unfolding.within.as_deref()))
            }
        }
    }

    #[inline]
    fn local_operand(&self, variable: VariableId) -> Evaluated<Operand> {
        match self.activation.locals.get(&variable).ok_or(NoValue::Unsure)? {
            Slot::Known(value) => Ok(Operand::Known(value.clone())),
            Slot::Parameter(position) => Ok(Operand::Parameter(*position)),
            Slot::Unknown(unknown, state) => Ok(Operand::Unknown(*unknown, *state)),
        }
    }

    #[inline]
    fn unit_operand(&mut self, address: ExprId, env: Env) -> Evaluated<Operand> {
        let memory = env.memory?;
        match self.value(address, env)? {
            Value::Pointer(unit) if env.checks_reads && !self.is_valid(memory, unit) => Err(NoValue::Undefined),
            Value::Pointer(unit) => Ok(Operand::Unit(memory, unit)),
            Value::Nil => Err(NoValue::Undefined),
            Value::OtherPointer { .. } => Ok(Operand::Known(Value::Any)),
            _ => Err(NoValue::Unsure),
        }
    }

    fn is_unsettled(&self, operand: &Operand) -> bool {
        match *operand {
            Operand::Known(_) => false,
            Operand::Unit(memory, unit) => self.settled(memory, unit).is_none(),
            Operand::Parameter(position) => self.world.parameters[position].is_none(),
            Operand::Unknown(unknown, _) => !self.world.unknowns.contains_key(&unknown),
        }
    }

    /// The value of an operand. If that is not settled, the search tries the `preferred` values first.
    #[inline]
    fn read(&mut self, operand: Operand, preferred: &[Value]) -> Value {
        match operand {
            Operand::Known(value) => value,
            Operand::Unit(memory, unit) => self.load(memory, unit, preferred),
            Operand::Parameter(position) => match &self.world.parameters[position] {
                Some(value) => value.clone(),
                None => self.settle_parameter(position, preferred),
            },
            Operand::Unknown(unknown, state) => match self.world.unknowns.get(&unknown) {
                Some(value) => value.clone(),
                None => {
                    let value = self.choose(self.module[unknown.variable].ty, Holder::Unit(state), preferred);
                    self.world.unknowns.insert(unknown, value.clone());
                    value
                }
            },
        }
    }

    /// Gives a parameter its value. What the precondition defines of it is computed, and the rest is chosen.
    fn settle_parameter(&mut self, position: usize, preferred: &[Value]) -> Value {
        let subject = self.subject;
        let equations = &subject.equations[position];
        let ty = self.module[subject.claim.parameters[position]].ty;
        let value = if let Some(value) = self.compute(position, equations.value.as_ref()) {
            value
        } else if let Type::Map { key, value } = self.module[ty]
            && let Some(Value::Set(keys)) = self.compute(position, equations.domain.as_ref())
        {
            // A map from nodes to nodes usually stays within its domain, so its keys are tried first as values.
            let preferred = if key == value { &keys[..] } else { &[] };
            Value::map(keys.iter().map(|key| (key.clone(), self.choose(value, Holder::Parameter, preferred))).collect())
        } else if self.world.has_fixed_start {
            Value::default_of(self.module[ty])
        } else {
            self.choose(ty, Holder::Parameter, preferred)
        };
        // If the equations go round in a circle, computing has settled the parameter already, and that value stands.
        self.world.parameters[position].get_or_insert(value).clone()
    }

    /// The value of a definition for the parameter at `position`, unless that parameter is being computed already.
    fn compute(&mut self, position: usize, definition: Option<&Definition>) -> Option<Value> {
        let definition = definition?;
        if self.computing.contains(&position) {
            return None;
        }
        self.computing.push(position);
        let value = self.value(definition.expr, Env::of_precondition(definition.within.as_deref()));
        self.computing.pop();
        value.ok().filter(Value::is_exact)
    }
}

/// Values for one `side` of a comparison that only just make it true, and then those that only just make it false.
fn boundary_values(op: BinaryOp, side: Side, other: &Value) -> Vec<Value> {
    // The direction in which this side must move to make `<` true.
    let direction = match side {
        Side::Left => -1,
        Side::Right => 1,
    };
    match (op, other) {
        (BinaryOp::In, _) => other.members().take(MOST_PREFERRED_MEMBERS).cloned().collect(),
        (BinaryOp::Equal, _) if other.is_exact() => vec![other.clone()],
        (BinaryOp::Less, &Value::Int(number)) => vec![Value::Int(number.saturating_add(direction)), other.clone()],
        (BinaryOp::AtMost, &Value::Int(number)) => vec![other.clone(), Value::Int(number.saturating_sub(direction))],
        _ => Vec::new(),
    }
}
