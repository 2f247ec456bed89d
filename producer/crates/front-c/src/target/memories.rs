//! Says in which memory each read is made, as the language wants it said.
//!
//! While a formula is built, every read stands in an [`Op::At`] of its own, so that a part means the same wherever it
//! is put. [`settle`] drops those that name the memory that is current anyway.
//!
//! The language has no way back to the present from inside `old` or `at`. So a read of the present that stands there is
//! moved out, to the nearest formula around it:
//!
//! ```text
//! at(old, a[at(now, *i)]) == 0      becomes      forall _here: int :: _here == *i ==> old(a[_here]) == 0
//! ```

use scopecert_base::source::Span;

use super::expr::{Expr, Op, Variable};
use super::names::Names;
use crate::error::{Result, unsupported};

pub const NOW: &str = "now";
pub const OLD: &str = "old";

/// `read`, whose type is `ty`, in `memory`.
pub fn at(memory: &str, ty: impl Into<String>, read: Expr) -> Expr {
    let bounds = read.bounds;
    Expr::new(Op::At { memory: memory.to_owned(), ty: ty.into() }, [read]).within(bounds)
}

/// `expr` for a place in the text where the memory is `current`.
pub fn settle(expr: &Expr, current: &str, names: &mut Names, span: Span) -> Result<Expr> {
    let mut settling = Settling { outermost: current, names, span, moved: Vec::new() };
    let settled = settling.within(expr, current);
    if settling.moved.is_empty() {
        return Ok(settled);
    }
    Err(unsupported("outside a formula, a read at `Here` within a read at another label", span))
}

struct Settling<'a> {
    outermost: &'a str,
    names: &'a mut Names,
    span: Span,
    /// The reads that are on their way out, each with the variable that stands for it.
    moved: Vec<(Variable, Expr)>,
}

impl Settling<'_> {
    fn within(&mut self, expr: &Expr, current: &str) -> Expr {
        let earlier = self.moved.len();
        let mut settled = self.node(expr, current);
        if current == self.outermost && is_formula(expr) {
            // A read may mention the variable of one that was moved before it.
            for (variable, read) in self.moved.split_off(earlier).into_iter().rev() {
                let is_read = Expr::name(&variable.name).is("==", read);
                settled = is_read.implies(settled).quantified("forall", vec![variable]);
            }
        }
        Expr { origin: expr.origin.or(settled.origin), fault: expr.fault, ..settled }
    }

    fn node(&mut self, expr: &Expr, current: &str) -> Expr {
        match &expr.op {
            Op::Memory(memory) if memory == current => Expr::name(NOW),
            Op::At { memory, .. } if memory == current => self.within(&expr.operands[0], current),
            Op::At { memory, ty } if memory == NOW => {
                let read = self.within(&expr.operands[0], NOW);
                let name = self.names.made_up("here");
                let variable = Variable { name: name.clone(), ty: ty.clone(), written: String::new(), span: self.span };
                self.moved.push((variable, read));
                Expr::name(name)
            }
            Op::At { memory, .. } => Expr::new(expr.op.clone(), [self.within(&expr.operands[0], memory)]),
            op => Expr::new(op.clone(), expr.operands.iter().map(|operand| self.within(operand, current))),
        }
    }
}

fn is_formula(expr: &Expr) -> bool {
    match &expr.op {
        Op::At { ty, .. } => ty == "bool",
        op => matches!(op, Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff | Op::Relation(_) | Op::Quantifier(..)),
    }
}
