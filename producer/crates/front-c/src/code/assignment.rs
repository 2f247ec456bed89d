//! Assignments, `++` and `--` (C11 6.5.16, 6.5.2.4).

use scopecert_base::source::Span;
use scopecert_syntax_c::code::{self, BinaryOp};

use crate::error::{Result, invalid};
use crate::target::expr::{Expr, Op};
use crate::target::statement::Kind;
use crate::translator::Translator;
use crate::types::{INT, Type};
use crate::value::{Place, Value};

impl Translator<'_> {
    /// `target = source` or `target op= source`. The result has a meaning only if it `is_used`.
    pub fn assign(
        &mut self,
        op: Option<BinaryOp>,
        target: &code::Expr,
        source: &code::Expr,
        is_used: bool,
        span: Span,
    ) -> Result<Value> {
        let start = self.mark();
        let place = self.assignable(target)?;
        let old = op.map(|_| self.read(&place, target.span)).transpose()?;
        let middle = self.mark();
        let source = if op.is_some() { self.value(source)? } else { self.value_as(source, &place.ty)? };
        self.unsequenced(start, middle, span)?;

        let mut value = match op.zip(old) {
            Some((op, old)) => self.updated(op, old, source, span)?,
            None => source,
        };
        if is_used {
            value = self.kept_value(value, span)?;
        }
        self.write(&place, value.clone(), start, span)?;
        Ok(value)
    }

    /// `target++` or `target--`
    pub fn step(&mut self, op: BinaryOp, target: &code::Expr, is_used: bool, span: Span) -> Result<Value> {
        let start = self.mark();
        let place = self.assignable(target)?;
        let mut old = self.read(&place, target.span)?;
        if is_used {
            old = self.kept_value(old, span)?;
        }
        let new = self.updated(op, old.clone(), Value::new(Type::Integer(INT), Expr::number(1)), span)?;
        self.write(&place, new, start, span)?;
        Ok(old)
    }

    fn updated(&mut self, op: BinaryOp, old: Value, operand: Value, span: Span) -> Result<Value> {
        let ty = old.ty.clone();
        let result = self.binary(op, old, operand, span)?;
        self.convert(result, &ty, span)
    }

    fn assignable(&mut self, target: &code::Expr) -> Result<Place> {
        let place = self.place(target)?;
        let root = place.root.map(|root| &self.objects[root]);
        let reason = if matches!(place.ty, Type::Array(..)) || root.is_none() && place.memory.is_none() {
            "this cannot be assigned"
        } else if root.is_some_and(|root| root.is_const) {
            "this is constant, and cannot be assigned"
        } else if self.frame.ghost.is_some() && !root.is_some_and(|root| root.is_ghost) {
            "ghost code may assign only ghost variables"
        } else {
            return Ok(place);
        };
        Err(invalid(reason, target.span))
    }

    /// The write of an assignment whose operands were evaluated since `start`.
    fn write(&mut self, place: &Place, value: Value, start: usize, span: Span) -> Result<()> {
        let middle = self.mark();
        self.note_place(place, true, span)?;
        self.after_operands(start, middle, span)?;
        if let Some(root) = place.root {
            self.found.assigned.extend(self.local(root));
            self.frame.assignments.extend(place.scalars.iter().flatten().map(|local| (root, local.clone())));
        }
        self.store(place, value, span)
    }

    /// Puts a value in a place of its type.
    pub fn store(&mut self, place: &Place, mut value: Value, span: Span) -> Result<()> {
        let mut place = place.clone();
        // The write of one field must not disturb the next: `s = (struct pair){ s.b, s.a }`.
        if value.scalars.len() > 1 {
            value = self.kept_value(value, span)?;
            if let Some(memory) = place.memory.take_if(|memory| !matches!(memory.op, Op::Name(_))) {
                let ty = self.stored(&place.ty.clone().pointer());
                place.memory = Some(self.kept(memory.address(), &ty, span).dereferenced());
            }
        }
        let targets = match &place.scalars {
            Some(locals) => locals.clone(),
            None => self.scalars(&place, span)?.into_iter().filter_map(|scalar| scalar.place.memory).collect(),
        };
        for (target, scalar) in targets.into_iter().zip(value.scalars) {
            self.emit(Kind::Assign(target, scalar), span);
        }
        Ok(())
    }
}
