//! Constants and array lengths, which are worked out to numbers.

use rustc_hash::FxHashMap;
use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_kernel::internals::{Op, Term};
use scopecert_syntax::ast::{Binary, Expr, ExprKind, Name, Unary};

use super::cycles::{cycle_error, in_dependency_order};
use super::names::{Meaning, Role};
use super::{Checked, Checker, Reported};

impl<'a> Checker<'a> {
    /// Gives the constants of one file their values. Each may mention the others.
    pub(super) fn constants(&mut self, constants: &[(&'a Name, &'a Expr)]) -> Checked<()> {
        let positions: FxHashMap<&str, usize> =
            constants.iter().enumerate().map(|(position, (name, _))| (name.text.as_str(), position)).collect();
        let mentions = constants.iter().map(|&(_, value)| {
            let (mut mentioned, mut pending) = (Vec::new(), vec![value]);
            while let Some(expr) = pending.pop() {
                if let ExprKind::Name(name) = &expr.kind {
                    mentioned.extend(positions.get(name.as_str()));
                }
                pending.extend(expr.kind.operands());
            }
            mentioned
        });
        let order = in_dependency_order(&mentions.collect::<Vec<_>>()).map_err(|cycle| {
            let names: Vec<&Name> = cycle.into_iter().map(|position| constants[position].0).collect();
            self.report(cycle_error("is defined by itself", "mentions", &names))
        })?;
        let checked = self.each(order, |checker, position| {
            let (name, value) = constants[position];
            let meaning = Meaning::Constant(Some(checker.constant(value)?));
            checker.globals.entry(&name.text).and_modify(|global| global.meaning = meaning);
            Ok(())
        });
        checked.map(drop)
    }

    pub(super) fn constant(&mut self, expr: &'a Expr) -> Checked<i64> {
        use Binary::{Add, Divide, Multiply, Remainder, Subtract};
        let value = match &expr.kind {
            ExprKind::Number(number) => i64::try_from(*number).ok(),
            ExprKind::Name(name) if self.locals.get(name).is_none() => {
                let global = self.global(name, expr.span, Role::Value)?;
                return match global.meaning {
                    Meaning::Constant(value) => value.ok_or(Reported),
                    Meaning::Declared(..) => {
                        let help = "array lengths and constants are fixed in the source: write a number or a `const`";
                        self.fail(self.misused(name, expr.span, global, "a constant").help(help))
                    }
                };
            }
            ExprKind::Unary(Unary::Negate, operand) => self.constant(operand)?.checked_neg(),
            ExprKind::Binary(operator @ (Add | Subtract | Multiply | Divide | Remainder), _, operands) => {
                let (left, right) = (self.constant(&operands[0])?, self.constant(&operands[1])?);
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
        // The least `i64` is out too: no literal is its negation.
        value.filter(|&value| value != i64::MIN).ok_or_else(|| {
            let error = Diagnostic::error("this constant is too large").at(expr.span, "");
            self.report(error.note(format!("a constant is at most {} in magnitude", i64::MAX)))
        })
    }

    pub(super) fn number(&mut self, value: i64, span: Span) -> Checked<Term> {
        let magnitude = self.leaf(Op::Number, Term::default(), value.unsigned_abs(), span)?;
        if value < 0 { self.make(Op::Negate, &[magnitude], span) } else { Ok(magnitude) }
    }
}
