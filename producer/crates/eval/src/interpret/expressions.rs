//! The two mutually recursive evaluators: `truth` for formulas, and `value` for expressions of any type.

use scopecert_ir::{BinaryOp, ExprId, ExprKind, LabelId, TypeId, UnaryOp, VariableId};

use super::comprehensions::Comprehension;
use super::conditional::Conditional;
use super::env::Env;
use super::operators::narrow;
use super::quantifiers::Quantified;
use crate::config::cost;
use crate::machine::{Callee, Machine};
use crate::truth::Truth;
use crate::value::{Evaluated, MemoryId, NoValue, Value};

impl Machine<'_> {
    /// Does `work` with the environment of the present activation.
    #[inline]
    pub fn in_activation<T>(&mut self, work: impl FnOnce(&mut Self, Env) -> T) -> T {
        let arguments = self.activation.arguments();
        work(self, Env::of_activation(arguments.as_deref()))
    }

    pub fn truth(&mut self, formula: ExprId, env: Env) -> Truth {
        if self.enter().is_err() {
            return Truth::UNSURE;
        }
        let truth = self.truth_by_kind(formula, env);
        self.leave();
        truth
    }

    pub fn value(&mut self, expr: ExprId, env: Env) -> Evaluated {
        if self.module[expr].ty == TypeId::BOOL {
            return self.truth(expr, env).value();
        }
        self.enter()?;
        let value = self.value_by_kind(expr, env);
        self.leave();
        value
    }

    fn truth_by_kind(&mut self, formula: ExprId, env: Env) -> Truth {
        let module = self.module;
        let kind = &module[formula].kind;
        if let Some(conditional) = Conditional::of(kind) {
            return self.conditional_truth(conditional, env);
        }
        match *kind {
            ExprKind::Unary(UnaryOp::Not, operand) => self.truth(operand, env).negated(),
            ExprKind::Unary(UnaryOp::Defined, operand) => match self.value(operand, env) {
                Ok(_) => Truth::TRUE,
                Err(NoValue::Undefined) => Truth::FALSE,
                Err(NoValue::Unsure) => Truth::DEFINED,
            },
            ExprKind::Binary(BinaryOp::And, left, right) => match self.truth(left, env) {
                Truth::FALSE => Truth::FALSE,
                left => left.and(self.truth(right, env)),
            },
            ExprKind::Binary(BinaryOp::Or, left, right) => match self.truth(left, env) {
                Truth::TRUE => Truth::TRUE,
                left => left.or(self.truth(right, env)),
            },
            ExprKind::Binary(BinaryOp::Implies, left, right) => match self.truth(left, env) {
                Truth::FALSE => Truth::TRUE,
                left => left.negated().or(self.truth(right, env)),
            },
            ExprKind::Quantified { quantifier, variable, body } => {
                self.quantified(Quantified { formula, quantifier, variable, body }, env)
            }
            ExprKind::ChangesOnly { .. } => self.changes_only(formula, env),
            ExprKind::Call { function, ref arguments } if module[function].is_predicate => {
                match self.prepare_call(Callee::Function(function), arguments, env) {
                    Ok(call) => self.truth(module[function].body, Env::of_body(call.memory, &call.arguments)),
                    Err(missing) => Truth::of(Err(missing)),
                }
            }
            ExprKind::Old(body)
            | ExprKind::At { body, .. }
            | ExprKind::InMemory { body, .. }
            | ExprKind::After { body, .. } => {
                let inner = self.env_inside(formula, env);
                self.truth(body, inner)
            }
            _ => Truth::of(self.value_by_kind(formula, env)),
        }
    }

    /// Evaluates every kind of expression that `truth_by_kind` does not.
    fn value_by_kind(&mut self, expr: ExprId, env: Env) -> Evaluated {
        let module = self.module;
        match module[expr].kind {
            ExprKind::Int(number) => Ok(Value::Int(number)),
            ExprKind::Bool(holds) => Ok(Value::Bool(holds)),
            ExprKind::Nil => Ok(Value::Nil),
            ExprKind::Undefined => Err(NoValue::Undefined),
            ExprKind::Variable(variable) => self.variable(variable, env),
            ExprKind::Address(global) => Ok(Value::Pointer(self.world.places.global(global))),
            ExprKind::Field { record, field } => {
                let record = self.value(record, env)?;
                self.field_address(record, field)
            }
            ExprKind::Element { array, index } => {
                let (pointer, index) = self.both(array, index, env, Self::value)?;
                self.element_address(pointer, module[array].ty, index)
            }
            ExprKind::Load(address) => self.load_at(address, env),
            ExprKind::Unary(UnaryOp::Narrow, operand) => {
                let number = self.value(operand, env)?;
                narrow(number, module.type_of(expr))
            }
            ExprKind::Unary(op, operand) => self.unary_value(op, operand, env),
            ExprKind::Binary(
                op @ (BinaryOp::Equal | BinaryOp::Less | BinaryOp::AtMost | BinaryOp::In),
                left,
                right,
            ) if self.is_open() => self.steered_comparison(op, left, right, env),
            ExprKind::Binary(op, left, right) => {
                let (left, right) = self.both(left, right, env, Self::value)?;
                self.binary(op, left, right)
            }
            ExprKind::If { condition, then, otherwise } => self.select(condition, then, otherwise, env, Self::value),
            ExprKind::Call { function, ref arguments } => self.call(Callee::Function(function), arguments, env),
            ExprKind::Set(ref elements) => self.literal(elements.iter().copied(), env, Value::set),
            ExprKind::Seq(ref elements) => self.literal(elements.iter().copied(), env, |all| Value::Seq(all.into())),
            ExprKind::Map(ref entries) => {
                self.literal(entries.iter().flat_map(|&(key, value)| [key, value]), env, map_of_alternating)
            }
            ExprKind::Old(body)
            | ExprKind::At { body, .. }
            | ExprKind::InMemory { body, .. }
            | ExprKind::After { body, .. } => {
                let inner = self.env_inside(expr, env);
                self.value(body, inner)
            }
            ExprKind::Scope(operand) => self.scope(operand, env),
            ExprKind::Local(variable) => self.local(variable),
            ExprKind::Now => env.memory.map(Value::Memory),
            ExprKind::Slice { pointer, low, high } => self.slice(pointer, low, high, env),
            ExprKind::Comprehension { ref variables, address, condition } => {
                self.comprehension(Comprehension { variables, address, condition }, env)
            }
            ExprKind::Quantified { .. } | ExprKind::ChangesOnly { .. } => unreachable!("this is a formula"),
        }
    }

    fn unary_value(&mut self, op: UnaryOp, operand: ExprId, env: Env) -> Evaluated {
        match op {
            UnaryOp::ToAnyPointer | UnaryOp::Widen => self.value(operand, env),
            UnaryOp::Valid | UnaryOp::Freeable | UnaryOp::Fresh => self.liveness_predicate(op, operand, env),
            UnaryOp::Unique => {
                let memory = env.memory?;
                let address = self.value(operand, env)?;
                self.is_unique(memory, address).map(Value::Bool)
            }
            UnaryOp::PtrInit => {
                let memory = env.memory?;
                let pointer = self.value(operand, env)?;
                self.has_only_nil_pointers(memory, pointer).map(Value::Bool)
            }
            _ => {
                let operand = self.value(operand, env)?;
                self.unary(op, operand)
            }
        }
    }

    /// The two operands of a strict operator. It is undefined if either is, even where the other is unsure.
    #[inline]
    pub(super) fn both<T>(
        &mut self,
        left: ExprId,
        right: ExprId,
        env: Env,
        evaluate: impl Fn(&mut Self, ExprId, Env) -> Evaluated<T>,
    ) -> Evaluated<(T, T)> {
        let left = evaluate(self, left, env);
        if matches!(left, Err(NoValue::Undefined)) {
            return Err(NoValue::Undefined);
        }
        let right = evaluate(self, right, env)?;
        Ok((left?, right))
    }

    /// The collection that `build` makes of the values of `items`. It is strict in each of them.
    fn literal(&mut self, items: impl Iterator<Item = ExprId>, env: Env, build: fn(Vec<Value>) -> Value) -> Evaluated {
        let mut values = Vec::new();
        let mut is_unsure = false;
        for item in items {
            match self.value(item, env) {
                Ok(value) => {
                    self.spend(cost::LITERAL_ELEMENT + value.size())?;
                    values.push(value);
                }
                Err(NoValue::Undefined) => return Err(NoValue::Undefined),
                Err(NoValue::Unsure) => is_unsure = true,
            }
        }
        if is_unsure {
            return Err(NoValue::Unsure);
        }
        Ok(if values.iter().all(Value::is_exact) { build(values) } else { Value::Any })
    }

    /// What the body of `expr` is evaluated in. Only `old`, `at` and `after` change anything.
    pub fn env_inside<'e>(&mut self, expr: ExprId, env: Env<'e>) -> Env<'e> {
        match self.module[expr].kind {
            ExprKind::Old(_) => env.with_memory(Ok(self.activation.old)),
            ExprKind::InMemory { memory, .. } => env.with_memory(self.memory_in(memory, env)),
            ExprKind::At { label, .. } => env.with_memory(self.memory_at(label)),
            ExprKind::After { address, value, .. } => env.with_memory(self.memory_after(address, value, env)),
            _ => env,
        }
    }

    pub(super) fn memory_at(&self, label: LabelId) -> Evaluated<MemoryId> {
        self.labels.get(&label).copied().ok_or(NoValue::Unsure)
    }

    /// The value of a parameter of type `memory`.
    pub(super) fn memory_in(&mut self, parameter: VariableId, env: Env) -> Evaluated<MemoryId> {
        if let Value::Memory(memory) = self.variable(parameter, env)? { Ok(memory) } else { Err(NoValue::Unsure) }
    }

    /// The memory that a write of `value` to `address` would give.
    fn memory_after(&mut self, address: ExprId, value: ExprId, env: Env) -> Evaluated<MemoryId> {
        let before = env.memory?;
        let address = self.value(address, env)?;
        let value = self.value(value, env)?;
        match address {
            Value::Nil => Err(NoValue::Undefined),
            Value::Pointer(unit) if value.is_exact() => {
                let after = self.freeze(before)?;
                self.write(after, unit, value);
                Ok(after)
            }
            _ => Err(NoValue::Unsure),
        }
    }
}

/// The map of a literal, from its keys and values in turn. Of two entries with one key, the later counts.
fn map_of_alternating(items: Vec<Value>) -> Value {
    Value::map(items.rchunks_exact(2).map(|entry| (entry[0].clone(), entry[1].clone())).collect())
}
