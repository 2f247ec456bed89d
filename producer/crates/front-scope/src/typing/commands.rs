//! The statements of a program.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::model::{Command, Located, Loop};
use scopecert_syntax::ast::{Expr, Statement, Type, Variant};

use super::names::Local;
use super::{Checked, Checker, Context};

/// Whether every loop is claimed to end.
pub fn is_total(block: &[Statement]) -> bool {
    block.iter().all(|statement| match statement {
        Statement::If { then, otherwise, .. } => is_total(then) && is_total(otherwise),
        Statement::While { variant, body, .. } => !matches!(variant, Variant::Absent) && is_total(body),
        _ => true,
    })
}

impl<'a> Checker<'a> {
    pub(super) fn block(&mut self, statements: &'a [Statement]) -> Checked<Vec<Command>> {
        self.scoped(|checker| checker.each(statements, Self::command))
    }

    fn command(&mut self, statement: &'a Statement) -> Checked<Command> {
        Ok(match statement {
            Statement::Error { .. } => return Err(super::Reported),
            Statement::Skip => Command::Skip,
            Statement::Assign { place, value, span } => {
                let (address, ty) = self.within(Context::Code, |checker| checker.target(place))?;
                Command::Assign { address, value: self.code(value, ty)?, span: *span }
            }
            Statement::Alloc { place, ty, span } => self.alloc(place, ty, *span)?,
            Statement::If { condition, then, otherwise } => {
                let (condition, then, otherwise) =
                    (self.code(condition, Term::BOOL), self.block(then), self.block(otherwise));
                Command::If { condition: condition?, then: then?, otherwise: otherwise? }
            }
            Statement::While { condition, invariants, variant, body } => {
                let (condition, invariants) = (self.code(condition, Term::BOOL), self.each(invariants, Self::formula));
                let has_decreases = !matches!(variant, Variant::Absent);
                let variant = match variant {
                    Variant::Stated(measure) => self.variant(measure).map(Some),
                    Variant::Absent | Variant::Unstated => Ok(None),
                };
                let body = self.block(body)?;
                Command::While(Loop {
                    condition: condition?,
                    invariants: invariants?,
                    has_decreases,
                    variant: variant?,
                    body,
                })
            }
            Statement::Hint(hint) => Command::Hint(self.hint(hint)?),
            Statement::AssertOnly(formula) => Command::AssertOnly(self.formula(formula)?),
            Statement::Label(name) => {
                let memory = self.new_variable(Term::MEMORY, name.span)?;
                self.locals.push(name, Local::Label(memory));
                Command::Label { memory }
            }
        })
    }

    fn variant(&mut self, expr: &'a Expr) -> Checked<Located> {
        let draft = self.draft(expr)?;
        if !self.fits(&draft.sort, Term::INT) {
            let error = Diagnostic::error("a variant is an integer")
                .at(expr.span, format!("this is {}", self.describe(&draft.sort)))
                .help("write a number that each round makes smaller, such as `n - i` or the length of a list");
            return self.fail(error);
        }
        let variant = self.finish(draft, Term::INT)?;
        self.expanded(&variant).map(|_| variant)
    }

    fn code(&mut self, expr: &'a Expr, ty: Term) -> Checked<Located> {
        self.within(Context::Code, |checker| checker.check(expr, ty))
    }

    fn alloc(&mut self, place: &'a Expr, written: &'a Type, span: Span) -> Checked<Command> {
        let (address, held) = self.within(Context::Code, |checker| checker.target(place))?;
        let object = self.place_type(written)?;
        let target = self.terms.inside(Op::PointerType, held);
        if target == Some(object) {
            return Ok(Command::Alloc { address, span });
        }
        let shown = self.show(object);
        let error = Diagnostic::error(format!("`alloc({shown})` gives a `ptr<{shown}>`"))
            .at(written.span, "")
            .also(place.span, format!("but this holds {}", self.with_article(held)))
            .maybe_help(target.map(|target| format!("write `alloc({})`", self.show(target))));
        self.fail(error)
    }
}
