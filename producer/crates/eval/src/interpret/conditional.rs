//! `c ? a : b`, and the two connectives that abbreviate it. Only the arm that the condition selects must have a value.

use scopecert_ir::{BinaryOp, ExprId, ExprKind};

use super::env::Env;
use crate::machine::Machine;
use crate::truth::Truth;
use crate::value::{Evaluated, NoValue, Value};

#[derive(Clone, Copy)]
pub struct Conditional {
    pub condition: ExprId,
    pub then: Arm,
    pub otherwise: Arm,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Arm {
    Written(ExprId),
    /// The `false` of `a && b`, which is `a ? b : false`, or the `true` of `a || b`, which is `a ? true : b`.
    Implied(bool),
}

impl Conditional {
    #[inline]
    pub fn of(kind: &ExprKind) -> Option<Conditional> {
        match *kind {
            ExprKind::If { condition, then, otherwise } => {
                Some(Conditional { condition, then: Arm::Written(then), otherwise: Arm::Written(otherwise) })
            }
            ExprKind::Binary(BinaryOp::AndThen, condition, right) => {
                Some(Conditional { condition, then: Arm::Written(right), otherwise: Arm::Implied(false) })
            }
            ExprKind::Binary(BinaryOp::OrElse, condition, right) => {
                Some(Conditional { condition, then: Arm::Implied(true), otherwise: Arm::Written(right) })
            }
            _ => None,
        }
    }
}

impl Machine<'_> {
    /// A conditional whose arms are formulas.
    pub(super) fn conditional_truth(&mut self, conditional: Conditional, env: Env) -> Truth {
        let Conditional { condition, then, otherwise } = conditional;
        match self.truth(condition, env) {
            Truth::TRUE => self.arm_truth(then, env),
            Truth::FALSE => self.arm_truth(otherwise, env),
            Truth::UNDEFINED => Truth::UNDEFINED,
            unknown => {
                let either =
                    self.speculate(|machine| machine.arm_truth(then, env).either(machine.arm_truth(otherwise, env)));
                if unknown == Truth::DEFINED { either } else { either.either(Truth::UNDEFINED) }
            }
        }
    }

    fn arm_truth(&mut self, arm: Arm, env: Env) -> Truth {
        match arm {
            Arm::Written(formula) => self.truth(formula, env),
            Arm::Implied(holds) => Truth::from_bool(holds),
        }
    }

    /// `condition ? evaluate(then) : evaluate(otherwise)`. If the condition is not known, both arms are evaluated, and
    /// the result is what they have in common.
    pub(super) fn select<A: Copy>(
        &mut self,
        condition: ExprId,
        then: A,
        otherwise: A,
        env: Env,
        evaluate: impl Fn(&mut Self, A, Env) -> Evaluated,
    ) -> Evaluated {
        match self.truth(condition, env) {
            Truth::TRUE => evaluate(self, then, env),
            Truth::FALSE => evaluate(self, otherwise, env),
            Truth::UNDEFINED => Err(NoValue::Undefined),
            unknown => {
                match self.speculate(|machine| (evaluate(machine, then, env), evaluate(machine, otherwise, env))) {
                    (Err(NoValue::Undefined), Err(NoValue::Undefined)) => Err(NoValue::Undefined),
                    (Ok(one), Ok(other)) if unknown == Truth::DEFINED => {
                        Ok(if one == other { one } else { Value::Any })
                    }
                    _ => Err(NoValue::Unsure),
                }
            }
        }
    }
}
