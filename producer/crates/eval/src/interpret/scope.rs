//! `scope(e)`, the paper's 𝔐: the set of the addresses that evaluating `e` reads.
//!
//! These are the kernel's clauses, and they must give the same value and be undefined in the same cases. The first that
//! fits applies.
//!
//! ```text
//! 𝔐(e)          = {}                             if e has no read and no call inside
//! 𝔐(c ? a : b)  = 𝔐(c) ∪ (c ? 𝔐(a) : 𝔐(b))      and likewise for && and ||
//! 𝔐(*a)         = 𝔐(a) ∪ {a}
//! 𝔐(p[a..b])    = 𝔐(p) ∪ 𝔐(a) ∪ 𝔐(b) ∪ {p + a, ..., p + (b - 1)}
//! 𝔐(f(a, ...))  = 𝔐(a) ∪ ... ∪ 𝔐(f)(a, ...)      where the body of 𝔐(f) is 𝔐 of the body of f
//! 𝔐(a op b)     = 𝔐(a) ∪ 𝔐(b)                    and likewise for every other form
//! ```
//!
//! So a scope may have a value where the expression has none: `scope(x / 0)` is `{&x}`, and `scope(*p)` has `nil` in it
//! if `p` is `nil`.

use scopecert_ir::{BinaryOp, ExprId, ExprKind};

use super::conditional::{Arm, Conditional};
use super::env::Env;
use crate::config::cost;
use crate::machine::{Callee, Machine};
use crate::value::{Evaluated, NoValue, Value};

impl Machine<'_> {
    pub fn scope(&mut self, expr: ExprId, env: Env) -> Evaluated {
        if !self.subject.depends_on_memory(expr) {
            return Ok(Value::empty_set());
        }
        self.enter()?;
        let scope = self.scope_by_kind(expr, env);
        self.leave();
        scope
    }

    fn scope_by_kind(&mut self, expr: ExprId, env: Env) -> Evaluated {
        let module = self.module;
        let kind = &module[expr].kind;
        if let Some(Conditional { condition, then, otherwise }) = Conditional::of(kind) {
            let of_condition = self.scope(condition, env);
            return self
                .unite(of_condition, |machine| machine.select(condition, then, otherwise, env, Self::arm_scope));
        }
        match *kind {
            ExprKind::Load(address) => {
                let of_address = self.scope(address, env);
                self.unite(of_address, |machine| machine.singleton(address, env))
            }
            ExprKind::Call { function, ref arguments } => {
                let of_arguments = self.scope_of_all(arguments.iter().copied(), env);
                self.unite(of_arguments, |machine| machine.call(Callee::ScopeOf(function), arguments, env))
            }
            ExprKind::Slice { pointer, low, high } => {
                let of_operands = self.scope_of_all([pointer, low, high], env);
                self.unite(of_operands, |machine| {
                    // Through `nil` the slice has no value, but its scope may have one.
                    let units = machine.sliced_units(pointer, low, high, env).map_err(|_| NoValue::Unsure)?;
                    Ok(units.map_or(Value::Any, |units| Value::set(units.into_iter().map(Value::Pointer).collect())))
                })
            }
            ExprKind::Field { record: only, .. } | ExprKind::Unary(_, only) => self.scope(only, env),
            ExprKind::Element { array: left, index: right } | ExprKind::Binary(_, left, right) => {
                self.scope_of_all([left, right], env)
            }
            ExprKind::Set(ref elements) | ExprKind::Seq(ref elements) => {
                self.scope_of_all(elements.iter().copied(), env)
            }
            ExprKind::Map(ref entries) => self.scope_of_all(entries.iter().flat_map(|&(key, value)| [key, value]), env),
            _ => unreachable!("a formula cannot stand in `scope` or in the body of a function"),
        }
    }

    fn arm_scope(&mut self, arm: Arm, env: Env) -> Evaluated {
        match arm {
            Arm::Written(expr) => self.scope(expr, env),
            Arm::Implied(_) => Ok(Value::empty_set()),
        }
    }

    fn scope_of_all(&mut self, parts: impl IntoIterator<Item = ExprId>, env: Env) -> Evaluated {
        let mut scope = Ok(Value::empty_set());
        for part in parts {
            scope = self.unite(scope, |machine| machine.scope(part, env));
        }
        scope
    }

    /// The set `{address}`.
    fn singleton(&mut self, address: ExprId, env: Env) -> Evaluated {
        let address = self.value(address, env)?;
        self.spend(cost::LITERAL_ELEMENT)?;
        Ok(if address.is_exact() { Value::Set([address].into()) } else { Value::Any })
    }

    /// The union of two scopes. It is undefined if either is, even where the other is unsure.
    fn unite(&mut self, left: Evaluated, right: impl FnOnce(&mut Self) -> Evaluated) -> Evaluated {
        if matches!(left, Err(NoValue::Undefined)) {
            return left;
        }
        let right = right(self)?;
        match (left?, right) {
            (Value::Set(empty), other) | (other, Value::Set(empty)) if empty.is_empty() => Ok(other),
            (left, right) => self.binary(BinaryOp::Union, left, right),
        }
    }
}
