//! Makes the read of a local that was never written a fault (C11 6.3.2.1p2).
//!
//! Most reads come after a write on every path, and need nothing. A local with a read that may not gets a flag, which
//! each write sets and such a read checks. A loop is told that a flag stays set.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use scopecert_base::source::Span;

use crate::target::expr::{Expr, Op, Variable};
use crate::target::names::Names;
use crate::target::statement::{Kind, Statement};
use crate::translation::Fault;

/// The locals that may be unwritten at a point. There are none at all if no run gets there.
type Unwritten = Option<FxHashSet<String>>;

pub fn check_reads(body: Vec<Statement>, names: &mut Names) -> Vec<Statement> {
    let mut flow = Flow { names, flags: IndexMap::new(), exits: Vec::new() };
    // The first pass finds the locals that need a flag.
    flow.block(body.clone(), &mut Some(FxHashSet::default()));
    if flow.flags.is_empty() { body } else { flow.block(body, &mut Some(FxHashSet::default())) }
}

struct Flow<'a> {
    names: &'a mut Names,
    /// The name of the flag of each local that has one.
    flags: IndexMap<String, String>,
    /// For each block or loop around this point, its name if it is a block, and the state in which it is left.
    exits: Vec<(Option<String>, Unwritten)>,
}

impl Flow<'_> {
    fn block(&mut self, block: Vec<Statement>, state: &mut Unwritten) -> Vec<Statement> {
        let mut checked = Vec::new();
        for statement in block {
            self.statement(statement, state, &mut checked);
        }
        checked
    }

    fn statement(&mut self, statement: Statement, state: &mut Unwritten, checked: &mut Vec<Statement>) {
        let span = statement.span;
        let is_written = Expr::all(statement.code().into_iter().map(|expr| self.is_written(expr, state, span)));
        let check = (is_written.op != Op::Bool(true)).then(|| {
            let origin = is_written.origin.unwrap_or(span);
            Statement { kind: Kind::Check(is_written.against(Fault::Unwritten, origin)), span: origin }
        });
        if let Kind::While { .. } = statement.kind {
            return self.repeat(statement, check, state, checked);
        }
        checked.extend(check);
        let mut flag_update = None;
        let kind = match statement.kind {
            Kind::Declare(variable, None) => {
                if let Some(unwritten) = state {
                    unwritten.insert(variable.name.clone());
                }
                let flag =
                    |name: &String| Variable { name: name.clone(), ty: "bool".into(), written: String::new(), span };
                flag_update =
                    self.flags.get(&variable.name).map(|name| Kind::Declare(flag(name), Some(Expr::truth(false))));
                Kind::Declare(variable, None)
            }
            Kind::Assign(place, value) => {
                let name = place.as_name().unwrap_or_default();
                if let Some(unwritten) = state {
                    unwritten.remove(name);
                }
                flag_update = self.flags.get(name).map(|flag| Kind::Assign(Expr::name(flag), Expr::truth(true)));
                Kind::Assign(place, value)
            }
            Kind::If(condition, then, otherwise) => {
                let mut other_state = state.clone();
                let kind = Kind::If(condition, self.block(then, state), self.block(otherwise, &mut other_state));
                join(state, other_state);
                kind
            }
            Kind::Block(name, body) => {
                self.exits.push((Some(name.clone()), None));
                let body = self.block(body, state);
                join(state, self.exits.pop().and_then(|(_, left)| left));
                Kind::Block(name, body)
            }
            Kind::Break(name) => {
                if let Some((_, left)) = self.exits.iter_mut().rfind(|(block, _)| *block == name) {
                    join(left, state.take());
                }
                Kind::Break(name)
            }
            Kind::Return(value) => {
                *state = None;
                Kind::Return(value)
            }
            kind => kind,
        };
        checked.push(Statement { kind, span });
        checked.extend(flag_update.map(|kind| Statement { kind, span }));
    }

    /// A round only writes, so the state before the loop serves at its head.
    fn repeat(
        &mut self,
        statement: Statement,
        check: Option<Statement>,
        state: &mut Unwritten,
        checked: &mut Vec<Statement>,
    ) {
        let span = statement.span;
        let assigns = |name: &str| {
            statement.has(&|inner| matches!(&inner.kind, Kind::Assign(place, _) if place.as_name() == Some(name)))
        };
        let declares = |name: &str| {
            statement.has(&|inner| matches!(&inner.kind, Kind::Declare(variable, _) if variable.name == name))
        };
        let is_in_doubt = |name: &str| state.as_ref().is_some_and(|unwritten| unwritten.contains(name));
        let flags = self.flags.iter().filter(|(name, _)| is_in_doubt(name) && assigns(name) && !declares(name));
        let flags: Vec<String> = flags.map(|(_, flag)| flag.clone()).collect();
        let Kind::While { condition, mut invariants, variant, body } = statement.kind else { return };
        for flag in flags {
            let before = self.names.made_up("was_written");
            invariants.push(Expr::name(&before).implies(Expr::name(&flag)));
            checked.push(Statement { kind: Kind::Let(before, Expr::name(flag)), span });
        }

        // A condition that needs a check moves into the body, where it gets one.
        let (condition, first) = match check {
            None => (condition, Vec::new()),
            Some(check) => {
                let leave = Statement {
                    kind: Kind::If(condition, Vec::new(), vec![Statement { kind: Kind::Break(None), span }]),
                    span,
                };
                (Expr::truth(true).from(check.span), vec![leave])
            }
        };
        self.exits.push((None, None));
        let body = self.block([first, body].concat(), &mut state.clone());
        if condition.op == Op::Bool(true) {
            *state = None;
        }
        join(state, self.exits.pop().and_then(|(_, left)| left));
        checked.push(Statement { kind: Kind::While { condition, invariants, variant, body }, span });
    }

    /// The condition under which evaluating `expr` reads nothing unwritten.
    fn is_written(&mut self, expr: &Expr, state: &Unwritten, span: Span) -> Expr {
        if let Some(name) =
            expr.as_name().filter(|&name| state.as_ref().is_some_and(|unwritten| unwritten.contains(name)))
        {
            let flag =
                self.flags.entry(name.to_owned()).or_insert_with(|| self.names.made_up(&format!("{name}_is_written")));
            return Expr::name(flag.clone()).against(Fault::Unwritten, expr.origin.unwrap_or(span));
        }
        let mut parts: Vec<Expr> = expr.operands.iter().map(|operand| self.is_written(operand, state, span)).collect();
        let is_skipped = |position| match (&expr.op, position) {
            (Op::And | Op::If, 1) => Some(expr.operands[0].clone().inverted()),
            (Op::Or, 1) | (Op::If, 2) => Some(expr.operands[0].clone()),
            _ => None,
        };
        for (position, part) in parts.iter_mut().enumerate().filter(|(_, part)| part.op != Op::Bool(true)) {
            if let Some(is_skipped) = is_skipped(position) {
                *part = is_skipped.or(part.clone());
            }
        }
        Expr::all(parts)
    }
}

/// Where two paths meet.
fn join(state: &mut Unwritten, other: Unwritten) {
    if let Some(other) = other {
        state.get_or_insert_default().extend(other);
    }
}
