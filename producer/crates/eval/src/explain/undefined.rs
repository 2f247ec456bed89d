//! Descends into an undefined expression, to an operation that has no value although its operands have.

use scopecert_ir::{BinaryOp, ExprId, ExprKind, Type, UnaryOp};

use super::explainer::Explainer;
use crate::counterexample::{Cause, CauseKind, Frame};
use crate::interpret::{Arm, Conditional, Env, Quantified};
use crate::machine::Callee;
use crate::truth::Truth;
use crate::value::{NoValue, Value};

/// The operand that puts an operation outside its domain, and how.
struct Reason {
    kind: CauseKind,
    operand: ExprId,
    text: String,
}

impl Reason {
    fn new(kind: CauseKind, operand: ExprId, text: impl Into<String>) -> Reason {
        Reason { kind, operand, text: text.into() }
    }

    fn empty(collection: ExprId, operation: &str) -> Reason {
        Reason::new(CauseKind::Other, collection, format!("is empty, so it has no `{operation}`"))
    }
}

impl Explainer<'_, '_> {
    pub fn is_undefined(&mut self, expr: ExprId, env: Env) -> bool {
        self.machine.value(expr, env) == Err(NoValue::Undefined)
    }

    /// Finds why `expr` is undefined.
    pub fn find_cause(&mut self, expr: ExprId, env: Env) {
        match *self.kind(expr) {
            ExprKind::Quantified { quantifier, variable, body } => {
                let quantified = Quantified { formula: expr, quantifier, variable, body };
                return self.enter_instance(quantified, env, |this, env| this.find_cause(body, env));
            }
            ExprKind::Scope(operand) => return self.find_cause_in_scope(operand, env),
            ExprKind::Old(body)
            | ExprKind::At { body, .. }
            | ExprKind::InMemory { body, .. }
            | ExprKind::After { body, .. } => {
                let inner = self.machine.env_inside(expr, env);
                if inner.memory.is_ok() {
                    return self.find_cause(body, inner);
                }
            }
            _ => {}
        }
        let operands = self.evaluated_operands(expr, env);
        if let Some(operand) = operands.into_iter().find(|&operand| self.is_undefined(operand, env)) {
            self.find_cause(operand, env);
        } else if let ExprKind::Call { function, ref arguments } = *self.kind(expr) {
            self.find_cause_in_body(expr, Callee::Function(function), arguments, env);
        } else {
            self.note_cause(expr, env);
        }
    }

    /// Finds why `scope(expr)` is undefined. It follows the clauses of `Machine::scope`.
    fn find_cause_in_scope(&mut self, expr: ExprId, env: Env) {
        let operands = self.evaluated_operands(expr, env);
        if let Some(&operand) = operands.iter().find(|&&part| self.machine.scope(part, env) == Err(NoValue::Undefined))
        {
            return self.find_cause_in_scope(operand, env);
        }
        // What is left is a condition, an address or an argument that has no value, or else the scope function.
        if let Some(&operand) = operands.iter().find(|&&part| self.is_undefined(part, env)) {
            self.find_cause(operand, env);
        } else if let ExprKind::Call { function, ref arguments } = *self.kind(expr) {
            self.find_cause_in_body(expr, Callee::ScopeOf(function), arguments, env);
        }
    }

    /// The operands that evaluating `expr` in `env` evaluates there.
    fn evaluated_operands(&mut self, expr: ExprId, env: Env) -> Vec<ExprId> {
        let kind = self.kind(expr);
        if let ExprKind::After { address, value, .. } = *kind {
            return vec![address, value];
        }
        let Some(Conditional { condition, then, otherwise }) = Conditional::of(kind) else { return kind.operands() };
        match (self.machine.truth(condition, env), then, otherwise) {
            (Truth::UNDEFINED, ..) => vec![condition],
            (Truth::TRUE, Arm::Written(arm), _) | (_, _, Arm::Written(arm)) => vec![condition, arm],
            _ => vec![condition],
        }
    }

    fn find_cause_in_body(&mut self, application: ExprId, callee: Callee, arguments: &[ExprId], env: Env) {
        // The claim's own frame keeps pointing at the whole formula that is undefined.
        if self.is_in_a_body() {
            self.point_at(self.span(application), Frame::UNDEFINED);
        }
        let Ok(call) = self.machine.prepare_call(callee, arguments, env) else { return };
        match callee {
            Callee::Function(_) => self.enter_call(application, call, env, Self::find_cause),
            Callee::ScopeOf(_) => self.enter_call(application, call, env, Self::find_cause_in_scope),
        }
    }

    /// Notes why `operation` is undefined, given that none of its operands is.
    fn note_cause(&mut self, operation: ExprId, env: Env) {
        let Reason { kind, operand, text } = self.reason(operation, env);
        // The C that is shown for a detail of a translation is the whole operation, and not this operand.
        let text = match kind {
            _ if self.machine.module.is_written(self.span(operand)) => text,
            CauseKind::Nil => "goes through NULL".to_owned(),
            CauseKind::Divisor => "divides by 0".to_owned(),
            _ => text,
        };
        self.note_reads(operand, env);
        self.cause = Some(Cause { kind, span: self.span(operand), text });
        // The cause gives the value of an index. For `a[i + 1]`, that of `i` is worth showing too.
        let is_atom = matches!(self.kind(self.unwidened(operand)), ExprKind::Load(_) | ExprKind::Local(_));
        if matches!(kind, CauseKind::Index | CauseKind::Range) && !is_atom {
            self.show_atoms(operand, env);
        }
    }

    pub fn unwidened(&self, expr: ExprId) -> ExprId {
        if let ExprKind::Unary(UnaryOp::Widen, operand) = *self.kind(expr) { operand } else { expr }
    }

    fn reason(&mut self, operation: ExprId, env: Env) -> Reason {
        match *self.kind(operation) {
            ExprKind::Load(pointer)
            | ExprKind::Unary(UnaryOp::Unique, pointer)
            | ExprKind::Field { record: pointer, .. }
            | ExprKind::Element { array: pointer, .. }
            | ExprKind::After { address: pointer, .. }
            | ExprKind::Binary(BinaryOp::Shift | BinaryOp::Span, pointer, _)
            | ExprKind::Slice { pointer, .. }
                if self.value_of(pointer, env) == Value::Nil =>
            {
                Reason::new(CauseKind::Nil, pointer, format!("is {}", self.machine.module.null_word()))
            }
            ExprKind::Load(address) => match self.value_of(address, env) {
                Value::Pointer(unit) => Reason::new(CauseKind::Invalid, operation, self.invalid_place(unit)),
                _ => Reason::new(CauseKind::Other, operation, "has no value"),
            },
            ExprKind::Unary(UnaryOp::Narrow, number) => {
                let Type::Machine(machine) = self.machine.module.type_of(operation) else { unreachable!("it narrows") };
                let (least, greatest) = machine.range().into_inner();
                let name = self.machine.module.written_type_name(self.machine.module[operation].ty);
                let text = format!("is {}, but `{name}` runs from {least} to {greatest}", self.text_of(number, env));
                Reason::new(CauseKind::Range, number, text)
            }
            ExprKind::Binary(BinaryOp::Distance, left, right) => {
                let text = format!(
                    "subtracts {} from {}, and they are not in one {}",
                    self.text_of(right, env),
                    self.text_of(left, env),
                    if self.machine.module.is_c() { "object" } else { "row" }
                );
                Reason::new(CauseKind::Rows, operation, text)
            }
            ExprKind::Element { array, index } => {
                let length = self.value_of(array, env).as_place().and_then(|at| self.machine.world.places.length(at));
                let bounds = match length {
                    Some(length) => format!("the indices run from 0 to {}", length - 1),
                    None => "that is out of bounds".to_owned(),
                };
                Reason::new(CauseKind::Index, index, format!("is {}, but {bounds}", self.text_of(index, env)))
            }
            ExprKind::Binary(BinaryOp::Index, sequence, index) => {
                let length = self.value_of(sequence, env).size();
                let text = format!("is {}, but the sequence has length {length}", self.text_of(index, env));
                Reason::new(CauseKind::Index, index, text)
            }
            ExprKind::Binary(BinaryOp::Lookup, map, key) => {
                let text = format!("is {}, which is no key of {}", self.text_of(key, env), self.text_of(map, env));
                Reason::new(CauseKind::Other, key, text)
            }
            ExprKind::Binary(BinaryOp::Divide | BinaryOp::Remainder, _, divisor) => {
                Reason::new(CauseKind::Divisor, divisor, "is 0, and is a divisor")
            }
            ExprKind::Unary(UnaryOp::Min, set) => Reason::empty(set, "min"),
            ExprKind::Unary(UnaryOp::Max, set) => Reason::empty(set, "max"),
            ExprKind::Unary(UnaryOp::Head, sequence) => Reason::empty(sequence, "head"),
            ExprKind::Unary(UnaryOp::Tail, sequence) => Reason::empty(sequence, "tail"),
            _ => Reason::new(CauseKind::Other, operation, "has no value"),
        }
    }

    /// The value of an operand that is not undefined, as far as it is known.
    fn value_of(&mut self, operand: ExprId, env: Env) -> Value {
        self.machine.value(operand, env).unwrap_or(Value::Any)
    }

    pub fn text_of(&mut self, operand: ExprId, env: Env) -> String {
        let value = self.value_of(operand, env);
        self.text(&value)
    }
}
