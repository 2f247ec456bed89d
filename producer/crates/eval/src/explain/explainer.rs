//! The explanation that is being built, and the ways to add to it.

use rustc_hash::FxHashSet;
use scopecert_base::source::Span;
use scopecert_ir::{ExprId, ExprKind, TypeId, UnaryOp};

use crate::config::{MOST_FRAMES, SHOWN_VALUES};
use crate::counterexample::{Cause, CauseKind, Explanation, Frame, PlaceName, Remark, Shown};
use crate::describe::Names;
use crate::execute::Sites;
use crate::interpret::{Env, Quantified};
use crate::machine::{Call, Callee, Machine};
use crate::places::PlaceId;
use crate::value::{MemoryId, Value};

pub struct Explainer<'m, 'a> {
    pub machine: &'m mut Machine<'a>,
    names: &'m mut Names,
    pub sites: &'m Sites,
    /// The frames around the present one, and the call that leads out of each.
    outer_frames: Vec<Frame>,
    calls: Vec<Call>,
    frame: Frame,
    pub cause: Option<Cause>,
    reads: Vec<PlaceName>,
    remarks: Vec<Remark>,
}

impl<'m, 'a> Explainer<'m, 'a> {
    pub fn new(machine: &'m mut Machine<'a>, names: &'m mut Names, sites: &'m Sites) -> Self {
        Explainer {
            machine,
            names,
            sites,
            remarks: Vec::new(),
            outer_frames: Vec::new(),
            calls: Vec::new(),
            frame: Frame::default(),
            cause: None,
            reads: Vec::new(),
        }
    }

    pub fn finish(self) -> Explanation {
        let mut frames = self.outer_frames;
        frames.push(self.frame);
        Explanation { frames, cause: self.cause, reads: self.reads, remarks: self.remarks }
    }

    pub fn kind(&self, expr: ExprId) -> &'a ExprKind {
        &self.machine.module[expr].kind
    }

    pub fn span(&self, expr: ExprId) -> Span {
        self.machine.module[expr].span
    }

    pub fn text(&mut self, value: &Value) -> String {
        self.names.value(self.machine, value)
    }

    pub fn place_text(&mut self, place: PlaceId) -> String {
        self.names.place(self.machine, place).to_string()
    }

    pub fn root_text(&mut self, root: PlaceId) -> String {
        self.names.root(self.machine, root)
    }

    pub fn is_in_a_body(&self) -> bool {
        !self.calls.is_empty()
    }

    pub fn remark(&mut self, span: Span, text: String) {
        self.remarks.push(Remark { span, text });
    }

    /// Marks a unit in a drawing.
    pub fn mark(&mut self, unit: PlaceId) {
        self.reads = vec![self.names.place(self.machine, unit)];
    }

    /// The call of the present activation, with the values of its arguments.
    pub fn activation_text(&mut self) -> String {
        let activation = &self.machine.activation;
        self.names.call(self.machine, &activation.claim.name, &activation.arguments().unwrap_or_default())
    }

    /// Goes on in a new frame, which is inside `call`.
    pub fn open_frame(&mut self, call: String) {
        let inner = Frame { call: Some(call), ..Frame::default() };
        self.outer_frames.push(std::mem::replace(&mut self.frame, inner));
    }

    /// Makes `span` the part that fails in the present frame.
    pub fn point_at(&mut self, span: Span, verdict: &str) {
        self.frame.span = span;
        self.frame.verdict = verdict.to_owned();
    }

    /// As [`Self::point_at`], unless the part is a detail of a translation and something around it is pointed at.
    pub fn narrow_to(&mut self, span: Span, verdict: &str) {
        if self.frame.verdict.is_empty() || self.machine.module.is_written(span) {
            self.point_at(span, verdict);
        }
    }

    /// Goes on in the body of a quantifier, at a value that decides it or makes it undefined.
    pub fn enter_instance(&mut self, quantified: Quantified, env: Env, go_on: impl FnOnce(&mut Self, Env)) {
        let Some(witness) = self.machine.witness(quantified, env) else { return };
        let binding = Shown { span: self.machine.module[quantified.variable].span, value: self.text(&witness) };
        if !self.machine.module.is_temporary(quantified.variable) {
            self.frame.bindings.push(binding);
        }
        env.with_binding(quantified.variable, witness, |env| go_on(self, env));
    }

    /// Goes on in the body of what `application` calls, in a new frame. If the recursion never ends, it stops here and
    /// gives that as the cause.
    pub fn enter_call(
        &mut self,
        application: ExprId,
        call: Call,
        env: Env,
        go_on: impl FnOnce(&mut Self, ExprId, Env),
    ) {
        let text = self.call_text(&call);
        if self.calls.contains(&call) {
            return self.blame_recursion(application, format!("is {text} again, so the recursion never ends"), env);
        }
        if self.machine.calls.diverges(&call) {
            return self.blame_recursion(application, "never reaches a base case".to_owned(), env);
        }
        let body = self.machine.module[call.callee.function()].body;
        if self.calls.len() == MOST_FRAMES || self.machine.module.is_built_in(self.span(body)) {
            return self.note_reads(application, env);
        }
        self.open_frame(text);
        self.point_at(self.span(body), Frame::UNDEFINED);
        self.calls.push(call.clone());
        go_on(self, body, Env::of_body(call.memory, &call.arguments));
    }

    fn blame_recursion(&mut self, application: ExprId, text: String, env: Env) {
        self.note_reads(application, env);
        self.cause = Some(Cause { kind: CauseKind::Recursion, span: self.span(application), text });
    }

    fn call_text(&mut self, call: &Call) -> String {
        let text = self.names.call(self.machine, &self.machine.module[call.callee.function()].name, &call.arguments);
        match call.callee {
            Callee::Function(_) => text,
            Callee::ScopeOf(_) => format!("scope({text})"),
        }
    }

    /// Notes the units of the current memory that `expr` reads by itself, for a drawing to mark. What it reads in the
    /// heap says more than the variables that lead there, so those count only if there is nothing else.
    pub fn note_reads(&mut self, expr: ExprId, env: Env) {
        let mut units = Vec::new();
        if env.memory == Ok(MemoryId::CURRENT) {
            for address in self.loaded_addresses(expr) {
                if let Ok(Value::Pointer(unit)) = self.machine.value(address, env) {
                    units.push(unit);
                }
            }
        }
        let places = &self.machine.world.places;
        if units.iter().any(|&unit| places.in_heap(unit)) {
            units.retain(|&unit| places.in_heap(unit));
        }
        self.reads = units.into_iter().map(|unit| self.names.place(self.machine, unit)).collect();
    }

    /// The address of each read in `expr`, but for those under a quantifier or in another memory.
    fn loaded_addresses(&self, expr: ExprId) -> Vec<ExprId> {
        let mut addresses = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![expr];
        while let Some(part) = pending.pop() {
            match self.kind(part) {
                ExprKind::Quantified { .. }
                | ExprKind::ChangesOnly { .. }
                | ExprKind::Old(_)
                | ExprKind::At { .. }
                | ExprKind::InMemory { .. }
                | ExprKind::After { .. } => {
                    continue;
                }
                ExprKind::Load(address) => addresses.push(*address),
                _ => {}
            }
            pending.extend(self.kind(part).operands().into_iter().filter(|&operand| seen.insert(operand)));
        }
        addresses
    }

    /// Shows the value of an operand of the failing part, and of the variables, reads and applications inside it. Of an
    /// operand that is a formula, it shows the operands instead.
    pub fn show_operand(&mut self, expr: ExprId, env: Env) {
        let is_formula = self.machine.module[expr].ty == TypeId::BOOL;
        let is_detail = !self.machine.module.is_written(self.span(expr));
        if is_formula
            || is_detail
            || matches!(self.kind(expr), ExprKind::Unary(UnaryOp::ToAnyPointer | UnaryOp::Widen, _))
        {
            return self.descend(expr, env, Self::show_operand);
        }
        if !matches!(self.kind(expr), ExprKind::Variable(_)) {
            self.show(expr, env);
        }
        self.show_atoms(expr, env);
    }

    /// Shows the values of the outermost variables, reads and applications in `expr`.
    pub fn show_atoms(&mut self, expr: ExprId, env: Env) {
        self.descend(expr, env, Self::show_atoms);
    }

    /// Shows `expr` if it is a variable, a read or an application, and else visits its operands.
    fn descend(&mut self, expr: ExprId, env: Env, visit: fn(&mut Self, ExprId, Env)) {
        use ExprKind::*;
        match self.kind(expr) {
            // The value of a bound variable is among the frame's bindings.
            Variable(variable) if env.bound_value(*variable).is_some() => {}
            Quantified { .. } | ChangesOnly { .. } => {}
            Variable(_)
            | Local(_)
            | Load(_)
            | Slice { .. }
            | Call { .. }
            | Old(_)
            | At { .. }
            | InMemory { .. }
            | After { .. }
            | Scope(_)
                if self.machine.module.is_written(self.span(expr)) =>
            {
                self.show(expr, env)
            }
            // Their operands are evaluated in another memory.
            Old(_) | At { .. } | InMemory { .. } | After { .. } => {
                let inner = self.machine.env_inside(expr, env);
                if let (Ok(_), Some(&body)) = (inner.memory, self.kind(expr).operands().last()) {
                    visit(self, body, inner);
                }
            }
            kind => {
                if self.frame.values.len() < SHOWN_VALUES && self.machine.spend(1).is_ok() {
                    for operand in kind.operands() {
                        visit(self, operand, env);
                    }
                }
            }
        }
    }

    /// Adds the value of `expr` to the frame, unless that would say nothing new.
    fn show(&mut self, expr: ExprId, env: Env) {
        let module = self.machine.module;
        let span = self.span(expr);
        let is_shown =
            self.frame.values.iter().any(|shown| module.written_text(shown.span) == module.written_text(span));
        // A local that the front end made has no text of its own.
        let is_nameless = matches!(*self.kind(expr), ExprKind::Local(local) if module[local].name.is_empty());
        if is_shown || is_nameless || !module.is_written(span) || self.frame.values.len() == SHOWN_VALUES {
            return;
        }
        let Ok(value) = self.machine.value(expr, env) else { return };
        let value = self.text(&value);
        if value != module.written_text(span) {
            self.frame.values.push(Shown { span, value });
        }
    }
}
