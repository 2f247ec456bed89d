//! Expressions, one case for each form.

use scopecert_base::source::Span;
use scopecert_syntax_c::code::{self, ExprKind};

use crate::error::{Error, Result, invalid, refused, unsupported};
use crate::target::expr::{Expr, Op};
use crate::target::statement::{Kind, Statement};
use crate::translator::Translator;
use crate::types::{INT, Integer, SIZE, Type};
use crate::value::Value;

impl Translator<'_> {
    pub fn value(&mut self, expr: &code::Expr) -> Result<Value> {
        let mut value = self.unmarked_value(expr)?;
        if let [scalar] = &mut value.scalars[..] {
            scalar.origin = Some(expr.span);
        }
        Ok(value)
    }

    /// The value, converted as by assignment. Only here is it known what `malloc` is to make.
    pub fn value_as(&mut self, expr: &code::Expr, ty: &Type) -> Result<Value> {
        let value = match &expr.kind {
            ExprKind::Call(name, arguments) => self.call(name, arguments, Some(ty), expr.span)?,
            ExprKind::Conditional(condition, then, otherwise) if ty.is_pointer() => {
                self.conditional(condition, [then, otherwise], Some(ty), expr.span)?
            }
            _ => self.value(expr)?,
        };
        self.convert(value, ty, expr.span)
    }

    pub fn condition(&mut self, expr: &code::Expr) -> Result<Expr> {
        let value = self.value(expr)?;
        self.test(&value, expr.span)
    }

    /// An expression whose value is not used.
    pub fn effect(&mut self, expr: &code::Expr) -> Result<()> {
        match &expr.kind {
            ExprKind::Assign(op, target, source) => self.assign(*op, target, source, false, expr.span).map(drop),
            ExprKind::Postfix(op, target) => self.step(*op, target, false, expr.span).map(drop),
            ExprKind::Comma(first, second) => {
                self.before_sequence_point(|translator| translator.effect(first))?;
                self.effect(second)
            }
            _ => {
                let value = self.value(expr)?;
                self.discard(value, expr.span)
            }
        }
    }

    fn unmarked_value(&mut self, expr: &code::Expr) -> Result<Value> {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Name(_)
            | ExprKind::String(_)
            | ExprKind::Index(..)
            | ExprKind::Member(..)
            | ExprKind::Dereference(_) => {
                let place = self.place(expr)?;
                self.read(&place, span)
            }
            ExprKind::Number(number) => {
                let ty = Integer::of_constant(*number)
                    .ok_or_else(|| invalid("this constant fits in no signed type", span))?;
                Ok(Value::new(Type::Integer(ty), Expr::number(number.value.into())))
            }
            ExprKind::Character(value) => Ok(Value::new(Type::Integer(INT), Expr::number((*value).into()))),
            ExprKind::Unary(op, operand) => {
                let operand = self.value(operand)?;
                self.unary(*op, &operand, span)
            }
            ExprKind::AddressOf(operand) => self.address_of(operand, span),
            ExprKind::Binary(op, left, right) => {
                let (left, right) = self.operands(left, right, span)?;
                self.binary(*op, left, right, span)
            }
            ExprKind::Compare(relation, left, right) => {
                let (left, right) = self.operands(left, right, span)?;
                self.compare(*relation, left, right, span)
            }
            ExprKind::And(left, right) => self.short_circuit(true, left, right, span),
            ExprKind::Or(left, right) => self.short_circuit(false, left, right, span),
            ExprKind::Comma(first, second) => {
                self.before_sequence_point(|translator| translator.effect(first))?;
                self.value(second)
            }
            ExprKind::Conditional(condition, then, otherwise) => {
                self.conditional(condition, [then, otherwise], None, span)
            }
            ExprKind::Assign(op, target, source) => self.assign(*op, target, source, true, span),
            ExprKind::Postfix(op, target) => self.step(*op, target, true, span),
            ExprKind::Call(name, arguments) => self.call(name, arguments, None, span),
            ExprKind::Cast(ty, operand) => self.cast(ty, operand),
            ExprKind::SizeOfType(ty) => {
                let ty = self.ty(ty)?;
                self.size_of(&ty, span)
            }
            ExprKind::SizeOf(operand) => {
                let start = self.mark();
                let (_, place) = self.capture(|translator| translator.place(operand))?;
                self.frame.accesses.truncate(start);
                self.size_of(&place.ty, span)
            }
            ExprKind::CompoundLiteral(ty, initializer) => match self.ty(ty)? {
                Type::Array(..) => Err(unsupported("a compound literal of an array", span)),
                ty => self.initial_value(&ty, initializer, span),
            },
            ExprKind::Unsupported(construct) => Err(refused(construct)),
        }
    }

    /// Two operands that are evaluated in no particular order.
    pub fn operands(&mut self, left: &code::Expr, right: &code::Expr, span: Span) -> Result<(Value, Value)> {
        let start = self.mark();
        let left = self.value(left)?;
        let middle = self.mark();
        let right = self.value(right)?;
        self.unsequenced(start, middle, span)?;
        Ok((left, right))
    }

    fn before_sequence_point<T>(&mut self, evaluate: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let start = self.mark();
        let result = evaluate(self)?;
        self.complete(start);
        Ok(result)
    }

    /// `&&`, which goes on if its left operand is true, and `||`, which does if it is false (C11 6.5.13, 6.5.14).
    fn short_circuit(&mut self, goes_on_if: bool, left: &code::Expr, right: &code::Expr, span: Span) -> Result<Value> {
        let left = self.before_sequence_point(|translator| translator.condition(left))?;
        let (mut statements, right) = self.capture(|translator| translator.condition(right))?;
        if statements.is_empty() || left.op == Op::Bool(!goes_on_if) {
            return Ok(Value::of_test(if goes_on_if { left.and(right) } else { left.or(right) }));
        }
        let left_span = left.origin.unwrap_or(span);
        let result = self.temporary("bool", span);
        let name = Expr::name(&result.name);
        self.emit(Kind::Declare(result, Some(left)), span);
        statements.push(Statement { kind: Kind::Assign(name.clone(), right), span });
        let test = name.clone().from(left_span);
        self.emit(
            if goes_on_if { Kind::If(test, statements, Vec::new()) } else { Kind::If(test, Vec::new(), statements) },
            span,
        );
        Ok(Value::of_test(name))
    }

    /// C11 6.5.15. If the result is converted to the pointer type `wanted`, so is each branch.
    fn conditional(
        &mut self,
        condition: &code::Expr,
        [then, otherwise]: [&code::Expr; 2],
        wanted: Option<&Type>,
        span: Span,
    ) -> Result<Value> {
        let condition = self.before_sequence_point(|translator| translator.condition(condition))?;
        let branch = |translator: &mut Self, expr| match wanted {
            Some(ty) => translator.value_as(expr, ty),
            None => translator.value(expr),
        };
        let (mut then_code, then) = self.capture(|translator| branch(translator, then))?;
        let (mut otherwise_code, otherwise) = self.capture(|translator| branch(translator, otherwise))?;
        let ty = match (self.integer(&then, span), self.integer(&otherwise, span)) {
            (Ok((_, left)), Ok((_, right))) => Type::Integer(left.common(right)),
            _ if then.ty.is_pointer() || otherwise.ty.is_pointer() => self.common_pointer_type(&then, &otherwise),
            _ => then.ty.clone(),
        };
        let then = self.converted_after(&mut then_code, then, &ty, span)?;
        let otherwise = self.converted_after(&mut otherwise_code, otherwise, &ty, span)?;

        if let Op::Bool(holds) = condition.op {
            self.frame.statements.extend(if holds { then_code } else { otherwise_code });
            return Ok(if holds { then } else { otherwise });
        }
        if then_code.is_empty() && otherwise_code.is_empty() && then.scalars.len() == 1 {
            return Ok(Value::new(ty, condition.select(then.scalar(), otherwise.scalar())));
        }
        let types = if ty == Type::Void { Vec::new() } else { self.scalar_types(&ty, span)? };
        let mut scalars = Vec::new();
        for ((scalar_type, then), otherwise) in types.iter().zip(then.scalars).zip(otherwise.scalars) {
            let scalar_type = self.logical(scalar_type);
            let result = self.temporary(scalar_type, span);
            let name = Expr::name(&result.name).within(then.bounds.join(otherwise.bounds));
            self.emit(Kind::Declare(result, None), span);
            then_code.push(Statement { kind: Kind::Assign(name.clone(), then), span });
            otherwise_code.push(Statement { kind: Kind::Assign(name.clone(), otherwise), span });
            scalars.push(name);
        }
        self.emit(Kind::If(condition, then_code, otherwise_code), span);
        Ok(Value { ty, scalars })
    }

    /// Converts the value of a branch, and adds what that takes to the `code` of the branch.
    fn converted_after(&mut self, code: &mut Vec<Statement>, value: Value, ty: &Type, span: Span) -> Result<Value> {
        let (more, converted) = self.capture(|translator| translator.convert(value, ty, span))?;
        code.extend(more);
        Ok(converted)
    }

    /// C11 6.5.4
    fn cast(&mut self, ty: &code::Type, operand: &code::Expr) -> Result<Value> {
        let ty = self.ty(ty)?;
        if ty == Type::Void {
            self.effect(operand)?;
            return Ok(Value::VOID);
        }
        let value = self.value_as(operand, &ty)?;
        let is_null = ty == Type::Void.pointer() && matches!(value.scalar().op, Op::Typed { constant: "nil", .. });
        Ok(if is_null { Value::null() } else { value })
    }

    pub fn size_of(&self, ty: &Type, span: Span) -> Result<Value> {
        Ok(Value::new(Type::Integer(SIZE), Expr::number(self.structs.layout(ty, span)?.bytes.into())))
    }

    /// The value of an integer constant expression (C11 6.6), or the error that `otherwise` gives.
    pub fn constant(&mut self, expr: &code::Expr, otherwise: impl FnOnce() -> Error) -> Result<i128> {
        let (statements, value) = self.capture(|translator| translator.value(expr))?;
        value.number().and_then(|number| number.as_number()).filter(|_| statements.is_empty()).ok_or_else(otherwise)
    }

    pub fn integer_constant(&mut self, expr: &code::Expr) -> Result<i128> {
        self.constant(expr, || invalid("this is no integer constant, or its evaluation faults", expr.span))
    }
}
