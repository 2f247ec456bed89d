//! Constants and array lengths, which are worked out to numbers.

use rustc_hash::FxHashMap;
use scopecert_base::diagnostic::Diagnostic;
use scopecert_syntax::ast::{Binary, Expr, ExprKind, Name, Unary};
use scopecert_syntax::words::LARGEST_NUMBER;

use super::checker::{Checked, Checker, Reported};
use super::cycles::{cycle_error, dependencies};
use super::symbols::{Meaning, Usage};

/// `const name = value;`
pub struct Constant<'a> {
    pub name: &'a Name,
    pub value: &'a Expr,
}

impl<'a> Checker<'a> {
    /// Gives the constants of one file their values. Each may mention the others, so they are taken in order of need.
    pub fn constants(&mut self, constants: &[Constant<'a>]) {
        let names = constants.iter().map(|constant| constant.name.text.as_str());
        let positions: FxHashMap<&str, usize> = names.zip(0..).collect();
        let edges: Vec<Vec<usize>> = constants.iter().map(|constant| mentioned(constant.value, &positions)).collect();
        let sorted = dependencies(&edges);
        for cycle in sorted.cycles {
            let names: Vec<&Name> = cycle.into_iter().map(|position| constants[position].name).collect();
            self.report(cycle_error("is defined by itself", "mentions", &names));
        }
        for position in sorted.order {
            let Constant { name, value } = constants[position];
            if let Ok(value) = self.constant(value) {
                self.complete(name, Meaning::Constant(Some(value)));
            }
        }
    }

    /// The value of an expression that must be a constant.
    pub fn constant(&mut self, expr: &'a Expr) -> Checked<i128> {
        use Binary::{Add, Divide, Multiply, Remainder, Subtract};
        // `None` is an overflow.
        let value = match &expr.kind {
            ExprKind::Error => return Err(Reported),
            ExprKind::Number(number) => Some(*number),
            ExprKind::Name(name) if self.locals.get(name).is_none() => {
                let symbol = self.symbol(name, expr.span, Usage::Value)?;
                if let Meaning::Constant(value) = symbol.meaning {
                    return value.ok_or(Reported);
                }
                let help = "array lengths and constants are fixed in the source: write a number or a `const`";
                return self.fail(self.misused(name, expr.span, symbol, "a constant").help(help));
            }
            ExprKind::Unary(Unary::Negate, operand) => self.constant(operand)?.checked_neg(),
            ExprKind::Binary(operator @ (Add | Subtract | Multiply | Divide | Remainder), _, operands) => {
                let sides = self.each(operands.iter(), Self::constant)?;
                let (left, right) = (sides[0], sides[1]);
                match operator {
                    Add => left.checked_add(right),
                    Subtract => left.checked_sub(right),
                    Multiply => left.checked_mul(right),
                    _ if right == 0 => {
                        return self.fail(Diagnostic::error("division by zero in a constant").at(operands[1].span, ""));
                    }
                    Divide => left.checked_div(right),
                    _ => left.checked_rem(right),
                }
            }
            _ => {
                let error = Diagnostic::error("expected a constant integer")
                    .at(expr.span, "")
                    .note("a constant is made of numbers, other constants and `+ - * / %`")
                    .help("to name any other value, define a function without parameters");
                return self.fail(error);
            }
        };
        value.filter(|value| (-LARGEST_NUMBER..=LARGEST_NUMBER).contains(value)).ok_or_else(|| {
            let error = Diagnostic::error("this constant is too large").at(expr.span, "");
            self.report(error.note(format!("a constant is at most {LARGEST_NUMBER} in magnitude")))
        })
    }
}

/// The positions of the constants that `value` mentions.
fn mentioned(value: &Expr, positions: &FxHashMap<&str, usize>) -> Vec<usize> {
    let mut found = Vec::new();
    let mut pending = vec![value];
    while let Some(expr) = pending.pop() {
        if let ExprKind::Name(name) = &expr.kind {
            found.extend(positions.get(name.as_str()));
        }
        pending.extend(expr.kind.operands());
    }
    found
}
