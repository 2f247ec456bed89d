//! Finds the smallest part of a formula that fails, and the reason why something is undefined.

use scopecert_base::source::Span;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::model::Located;
use scopecert_logic::model::Obligation;

use super::calls::Call;
use super::describe::Names;
use super::execute::Breach;
use super::finding::{Broken, Cause, CauseKind, Explanation, Frame};
use super::interpret::Env;
use super::machine::{Machine, MemoryId};
use super::places::Place;
use super::value::{Stop, Truth, Value};

const MOST_FRAMES: usize = 4000;
const MOST_VALUES: usize = 6;

pub struct Explainer<'m, 'a> {
    machine: &'m mut Machine<'a>,
    names: &'m mut Names,
    frame: Frame,
    calls: Vec<Call>,
    found: Explanation,
}

fn verdict(truth: Truth) -> &'static str {
    match truth {
        Truth::TRUE => "is true",
        Truth::FALSE => "is false",
        Truth::UNDEFINED => Frame::UNDEFINED,
        _ => "is not true",
    }
}

impl<'m, 'a> Explainer<'m, 'a> {
    pub fn new(machine: &'m mut Machine<'a>, names: &'m mut Names) -> Self {
        Explainer { machine, names, frame: Frame::default(), calls: Vec::new(), found: Explanation::default() }
    }

    /// Why a formula is not true in the current memory.
    pub fn formula(mut self, formula: &Located) -> Explanation {
        self.blame(formula.term, formula, true, Env::at(MemoryId::CURRENT));
        self.finish()
    }

    /// The run must have stopped at the breach.
    pub fn breach(mut self, breach: &Breach) -> (Broken, Explanation) {
        let obligation = match breach {
            Breach::NotTrue(obligation, formula) => return (Broken::Obligation(*obligation), self.formula(formula)),
            Breach::NeverEnds(span) => {
                self.point(*span, "is true for ever");
                return (Broken::Termination, self.finish());
            }
            Breach::Undefined(obligation, expression) => {
                self.point(expression.span, Frame::UNDEFINED);
                self.origin(expression.term, expression, Env::at(MemoryId::CURRENT));
                *obligation
            }
            Breach::WritesThroughNil(address) => {
                let span = address.without_star(self.machine.terms).span;
                self.note_reads(address.term, Env::at(MemoryId::CURRENT));
                self.found.cause = Some(Cause { kind: CauseKind::Nil, span, text: "is nil".into() });
                None
            }
            Breach::Variant { variant, before, after: None } => {
                self.point(variant.span, &format!("is {before} on entering the body"));
                Some(Obligation::VariantNotNegative)
            }
            Breach::Variant { variant, before, after: Some(after) } => {
                self.point(variant.span, &format!("is {before} before the body and {after} after it"));
                Some(Obligation::VariantDecreases)
            }
        };
        // A program's fault is its culprit's alone.
        let cause = if obligation.is_none() { self.found.cause.take() } else { None };
        cause.iter().for_each(|cause| self.point(cause.span, &cause.text));
        let fault = match cause.map(|cause| cause.kind) {
            Some(CauseKind::Index) => Obligation::InBounds,
            Some(CauseKind::Divisor) => Obligation::NotZero,
            _ => Obligation::NotNil,
        };
        (Broken::Obligation(obligation.unwrap_or(fault)), self.finish())
    }

    fn finish(mut self) -> Explanation {
        self.found.frames.push(self.frame);
        self.found
    }

    fn point(&mut self, span: Span, verdict: &str) {
        (self.frame.span, self.frame.verdict) = (span, verdict.to_owned());
    }

    /// Where `term` was written within `at`, or else `at`.
    fn locate<'l>(&self, at: &'l Located, term: Term) -> &'l Located {
        at.find(term, self.machine.terms).unwrap_or(at)
    }

    /// Notes the cells of the present memory that `term` reads by itself, for a drawing to mark.
    fn note_reads(&mut self, term: Term, env: Env) {
        let terms = self.machine.terms;
        let parts = terms
            .subterms_within(term, |part| !terms[part].op.binds() && !matches!(terms[part].op, Op::Old | Op::After));
        let mut cells = Vec::new();
        for load in parts.into_iter().filter(|&part| terms[part].op == Op::Load) {
            let [memory, address, _] = terms[load].slots;
            if let (Ok(MemoryId::CURRENT), Ok(Value::Pointer(cell))) =
                (self.machine.memory_of(memory, env), self.machine.value(address, env))
            {
                cells.push(cell);
            }
        }
        let in_heap = |cell: &Place| self.machine.world.places.in_heap(*cell);
        if cells.iter().any(in_heap) {
            cells.retain(in_heap);
        }
        self.found.reads = cells.into_iter().map(|cell| self.names.target(self.machine, cell)).collect();
    }

    fn text(&mut self, value: &Value) -> String {
        self.names.value(self.machine, value)
    }

    /// Descends into a formula that is not what was `wanted`, for as long as one part alone is to blame.
    fn blame(&mut self, formula: Term, at: &Located, wanted: bool, env: Env) {
        let (terms, truth) = (self.machine.terms, self.machine.truth(formula, env));
        let (here, [a, b, c]) = (at.find(formula, terms), terms[formula].slots);
        let at = here.unwrap_or(at);
        if here.is_some() {
            self.point(at.span, verdict(truth));
        }
        let mut misses = |part, wanted| !self.machine.truth(part, env).may_be(Truth::of(Ok(Value::Bool(wanted))));
        let is_constant = |part| [Term::TRUE, Term::FALSE].contains(&part);
        let (part, wanted) = match (terms[formula].op, wanted) {
            (Op::Not, _) if matches!(terms[a].op, Op::Equal | Op::In) => return self.leaf(a, at, truth, env),
            // No one value is to blame when an `exists` fails.
            (Op::Not, true) if terms[a].op == Op::Forall => return self.leaf(a, at, truth, env),
            (Op::Not, _) => (a, !wanted),
            (Op::And, true) | (Op::Or, false) => (if misses(a, wanted) { a } else { b }, wanted),
            (Op::Implies, false) if misses(a, true) => (a, true),
            (Op::Implies, _) if misses(a, false) && !misses(a, true) => (b, wanted),
            (Op::If, _) => match self.machine.truth(a, env) {
                Truth::TRUE if is_constant(b) => (a, false),
                Truth::FALSE if is_constant(c) => (a, true),
                // Neither side of this `||` is to blame alone.
                Truth::FALSE if b == Term::TRUE && truth == Truth::FALSE && terms[c].op != Op::If => {
                    return self.leaf(formula, at, truth, env);
                }
                Truth::TRUE => (b, wanted),
                Truth::FALSE => (c, wanted),
                _ => (a, true),
            },
            (Op::Forall, true) => return self.instance(formula, at, env, |this, env| this.blame(b, at, true, env)),
            (Op::Old | Op::After, _) => {
                let env = Env { now: self.machine.memory_inside(formula, env), ..env };
                return self.blame(if terms[formula].op == Op::Old { a } else { c }, at, wanted, env);
            }
            (Op::Call, _) if truth != Truth::UNDEFINED || terms[a].op == Op::Predicate => {
                match self.machine.application(formula, env) {
                    Ok(_) => self.inside(formula, at, env, |this, body, env| this.blame(body.term, body, wanted, env)),
                    Err(_) => self.leaf(formula, at, truth, env),
                }
                return;
            }
            _ => return self.leaf(formula, at, truth, env),
        };
        self.blame(part, at, wanted, env);
    }

    fn leaf(&mut self, formula: Term, at: &Located, truth: Truth, env: Env) {
        let node = self.machine.terms[formula];
        self.note_reads(formula, env);
        if truth == Truth::UNDEFINED {
            self.origin(formula, at, env);
        } else if node.op == Op::Defined && self.is_undefined(node.slots[0], env) {
            self.origin(node.slots[0], at, env);
        } else if node.op != Op::Forall {
            // The operand of a read is its address, which the source writes as the place itself.
            let is_operand = node.op != Op::Load;
            node.operands().iter().for_each(|&operand| self.values(operand, at, is_operand, env));
        }
    }

    /// Notes the value of an operand, and of the variables, reads and applications inside it.
    fn values(&mut self, term: Term, at: &Located, is_operand: bool, env: Env) {
        let node = self.machine.terms[term];
        let is_named = matches!(node.op, Op::Load | Op::Variable | Op::Call | Op::Old | Op::After | Op::Scope);
        if self.frame.values.len() == MOST_VALUES || [Term::NONE, Term::MEMORY].contains(&node.ty) {
            return;
        }
        let is_wanted = is_named || is_operand && node.ty != Term::BOOL && node.op != Op::Bound;
        if let Some(located) = at.find(term, self.machine.terms).filter(|_| is_wanted)
            && let Ok(value) = self.machine.value(term, env)
            && self.frame.values.iter().all(|known| known.0 != located.span)
        {
            let (span, text) = (located.span, self.text(&value));
            if self.machine.subject.module.files[span.file].text.get(span.start..span.end) != Some(&text) {
                self.frame.values.push((span, text));
            }
        }
        if !is_named && !node.op.binds() && self.machine.spend(1).is_ok() {
            let is_operand = is_operand && (node.ty == Term::BOOL || node.op == Op::Cast);
            node.operands().iter().for_each(|&operand| self.values(operand, at, is_operand, env));
        }
    }

    /// Goes on at a value of a quantifier's variable for which its body is not true.
    fn instance(&mut self, quantifier: Term, at: &Located, env: Env, go_on: impl FnOnce(&mut Self, Env)) {
        let Some(witness) = self.machine.instances(quantifier, env).witness else { return };
        let (ty, text) = (self.machine.terms[quantifier].slots[0], self.text(&witness));
        let name = self.locate(at, quantifier).parts.iter().find(|part| part.term == ty);
        self.frame.bindings.extend(name.map(|name| (name.span, text)));
        env.binding(witness, |env| go_on(self, env));
    }

    /// Goes on in the body of what is applied, in a new frame.
    fn inside(&mut self, application: Term, at: &Located, env: Env, go_on: impl FnOnce(&mut Self, &Located, Env)) {
        let Ok((memory, arguments)) = self.machine.application(application, env) else { return };
        let (terms, module) = (self.machine.terms, self.machine.subject.module);
        let call = Call { symbol: terms[application].slots[0], memory, arguments };
        let function = terms.inside(Op::ScopeOf, call.symbol).unwrap_or(call.symbol);
        let values: Vec<String> = call.arguments.iter().map(|argument| self.text(argument)).collect();
        let text = format!("{}({})", terms.declaration(function).name, values.join(", "));
        let text = if function == call.symbol { text } else { format!("scope({text})") };
        let problem = match () {
            () if self.calls.contains(&call) => Some(format!("is {text} again, so the recursion never ends")),
            () if self.machine.calls.is_endless(&call) => Some("never reaches a base case".to_owned()),
            () => None,
        };
        let body =
            module.bodies[terms[function].payload() as usize].as_ref().filter(|_| self.calls.len() < MOST_FRAMES);
        let (None, Some(body)) = (&problem, body) else {
            self.note_reads(application, env);
            self.found.cause = problem.map(|text| Cause { kind: CauseKind::Recursion, span: at.span, text });
            return;
        };
        let frame = Frame { call: Some(text), span: body.span, verdict: Frame::UNDEFINED.into(), ..Frame::default() };
        self.found.frames.push(std::mem::replace(&mut self.frame, frame));
        self.calls.push(call.clone());
        let scope = Located { term: self.machine.body_of(call.symbol), span: body.span, parts: Vec::new() };
        let body = if function == call.symbol { body } else { &Located { parts: vec![body.clone()], ..scope } };
        go_on(self, body, Env { arguments: Some(&call.arguments), ..Env::at(memory) });
    }

    fn is_undefined(&mut self, term: Term, env: Env) -> bool {
        match self.machine.terms[term].ty {
            Term::NONE => false,
            Term::MEMORY => self.machine.memory_of(term, env) == Err(Stop::Undefined),
            _ => self.machine.value(term, env) == Err(Stop::Undefined),
        }
    }

    /// Descends into an undefined term, to the operation whose operands all have values.
    fn origin(&mut self, term: Term, at: &Located, env: Env) {
        let (terms, at) = (self.machine.terms, self.locate(at, term));
        let (node, [a, b, c]) = (terms[term], terms[term].slots);
        let operands = match node.op {
            Op::Forall => return self.instance(term, at, env, |this, env| this.origin(b, at, env)),
            Op::If => vec![a, if self.machine.truth(a, env) == Truth::TRUE { b } else { c }],
            Op::Scope => self.machine.subject.scopes.get(&term).copied().into_iter().collect(),
            Op::Call => terms.items(c).collect(),
            Op::Old | Op::After => match self.machine.memory_inside(term, env) {
                Ok(now) => return self.origin(if node.op == Op::Old { a } else { c }, at, Env { now: Ok(now), ..env }),
                Err(_) => vec![a, b],
            },
            _ => node.operands().to_vec(),
        };
        if let Some(operand) = operands.into_iter().find(|&operand| self.is_undefined(operand, env)) {
            return self.origin(operand, at, env);
        } else if node.op == Op::Call {
            if !self.calls.is_empty() {
                self.point(at.span, Frame::UNDEFINED);
            }
            return self.inside(term, at, env, |this, body, env| this.origin(body.term, body, env));
        }
        let (kind, culprit, text) = self.reason(term, env);
        self.note_reads(culprit, env);
        self.found.cause = Some(Cause { kind, span: self.locate(at, culprit).span, text });
        if terms[culprit].op != Op::Load && kind == CauseKind::Index {
            self.values(culprit, at, false, env);
        }
    }

    /// Which operand puts an operation outside its domain, and how.
    fn reason(&mut self, term: Term, env: Env) -> (CauseKind, Term, String) {
        let (terms, [a, b, _]) = (self.machine.terms, self.machine.terms[term].slots);
        let mut value = |operand| self.machine.value(operand, env).unwrap_or(Value::Any);
        let nil = |pointer| (CauseKind::Nil, pointer, "is nil".to_owned());
        match terms[term].op {
            Op::Load | Op::Unique | Op::Store => nil(b),
            Op::Field | Op::After => nil(a),
            Op::Element if value(a) == Value::Nil => nil(a),
            Op::Element => {
                let (index, length) = (value(b), terms[terms[terms[a].ty].slots[0]].payload());
                (CauseKind::Index, b, format!("is {}, but the indices run from 0 to {}", self.text(&index), length - 1))
            }
            Op::Index => {
                let (index, length) = (value(b), value(a).size());
                (CauseKind::Index, b, format!("is {}, but the sequence has length {length}", self.text(&index)))
            }
            Op::Lookup => {
                let (key, map) = (value(b), value(a));
                (CauseKind::Other, b, format!("is {}, which is no key of {}", self.text(&key), self.text(&map)))
            }
            Op::Divide | Op::Remainder => (CauseKind::Divisor, b, "is 0, and is a divisor".into()),
            Op::Min | Op::Max | Op::Head | Op::Tail => {
                (CauseKind::Other, a, format!("is empty, so it has no `{}`", terms[term].op.shape().name))
            }
            _ => (CauseKind::Other, term, "has no value".into()),
        }
    }
}
