//! Expressions. The choices here are part of every statement's digest, so none of them may change.

use scopecert_base::source::Span;
use scopecert_ir::{BinaryOp, ExprId, ExprKind, FunctionId, Quantifier, Type, UnaryOp, VariableId};
use scopecert_kernel::internals::{Op, Term};

use super::lowered::{field_name, function_index, global_index};
use super::lowering::{Lowering, Refusable};
use crate::code;

impl Lowering<'_> {
    /// The whole expression of a clause, a hint or a body. It is expanded on trial, so that no later stage can fail to.
    pub fn specification(&mut self, expr: ExprId) -> Refusable<Term> {
        let term = self.expr(expr)?;
        self.expanded(term, self.module[expr].span)?;
        Ok(term)
    }

    pub fn specifications(&mut self, exprs: &[ExprId]) -> Refusable<Vec<Term>> {
        exprs.iter().map(|&expr| self.specification(expr)).collect()
    }

    /// `term` without `old`, `scope` and `after`.
    fn expanded(&mut self, term: Term, span: Span) -> Refusable<Term> {
        self.attempt(span, |terms| {
            let initial_memory = terms.leaf(Op::Variable, Term::MEMORY, 0)?;
            terms.expand(term, Some(initial_memory))
        })
    }

    pub fn expr(&mut self, expr: ExprId) -> Refusable<Term> {
        // The middle of `a < b < c` is met twice.
        if self.exprs[expr] == Term::NONE {
            self.exprs[expr] = self.new_term(expr)?;
        }
        Ok(self.exprs[expr])
    }

    pub fn each(&mut self, exprs: &[ExprId]) -> Refusable<Vec<Term>> {
        exprs.iter().map(|&expr| self.expr(expr)).collect()
    }

    pub fn node(&mut self, op: Op, operands: &[Term], span: Span) -> Refusable<Term> {
        self.attempt(span, |terms| terms.make(op, operands))
    }

    /// A node that carries a number, or the index of a declaration, and no operand.
    fn leaf(&mut self, op: Op, payload: u64, span: Span) -> Refusable<Term> {
        self.attempt(span, |terms| terms.leaf(op, Term::default(), payload))
    }

    /// The node `op` on the terms of `operands`.
    fn apply(&mut self, op: Op, operands: &[ExprId], span: Span) -> Refusable<Term> {
        let operands = self.each(operands)?;
        self.node(op, &operands, span)
    }

    /// The node `op` on the present memory and the term of `operand`.
    fn read(&mut self, op: Op, operand: ExprId, span: Span) -> Refusable<Term> {
        let operand = self.expr(operand)?;
        self.node(op, &[Term::NOW, operand], span)
    }

    fn new_term(&mut self, id: ExprId) -> Refusable<Term> {
        let expr = &self.module[id];
        let ty = self.types[expr.ty];
        let span = expr.span;
        match expr.kind {
            ExprKind::Int(value) => {
                let magnitude = self.natural(value.unsigned_abs(), span)?;
                if value < 0 { self.node(Op::Negate, &[magnitude], span) } else { Ok(magnitude) }
            }
            ExprKind::Bool(value) => Ok(if value { Term::TRUE } else { Term::FALSE }),
            ExprKind::Nil => self.node(Op::Nil, &[ty], span),
            ExprKind::Undefined => self.node(Op::Undefined, &[ty], span),
            ExprKind::Variable(variable) => {
                match self.binders.iter().rev().position(|&bound| bound == Some(variable)) {
                    Some(de_bruijn_index) => {
                        self.attempt(span, |terms| terms.leaf(Op::Bound, ty, de_bruijn_index as u64))
                    }
                    None => Ok(self.variables[variable]),
                }
            }
            ExprKind::Local(variable) => Ok(self.locals[variable]),
            ExprKind::Now => Ok(Term::NOW),
            ExprKind::Address(global) => self.leaf(Op::Address, global_index(self.module, global) as u64, span),
            ExprKind::Field { record, field } => {
                let address = self.expr(record)?;
                let name = self.attempt(span, |terms| field_name(terms, field))?;
                self.node(Op::Field, &[address, name], span)
            }
            ExprKind::Element { array, index } => self.apply(Op::Element, &[array, index], span),
            ExprKind::Load(address) => self.read(Op::Load, address, span),
            ExprKind::Unary(op, operand) => self.unary(op, operand, ty, span),
            ExprKind::Binary(op, left, right) => self.binary(op, left, right, span),
            ExprKind::If { condition, then, otherwise } => self.apply(Op::If, &[condition, then, otherwise], span),
            ExprKind::Quantified { quantifier, variable, body } => self.quantified(quantifier, variable, body, span),
            ExprKind::Call { function, ref arguments } => self.call(function, arguments, span),
            ExprKind::Set(ref elements) => self.literal(ty, Op::Singleton, Op::Union, elements.chunks(1), span),
            ExprKind::Seq(ref elements) => self.literal(ty, Op::Unit, Op::Concat, elements.chunks(1), span),
            ExprKind::Map(_) => self.literal(ty, Op::Maplet, Op::Override, expr.kind.operands().chunks(2), span),
            ExprKind::Slice { pointer, low, high } => {
                let arguments = self.list(&[pointer, low, high], span)?;
                self.node(Op::Call, &[self.slices[&self.module[pointer].ty], Term::NOW, arguments], span)
            }
            ExprKind::InMemory { memory, body } => {
                let body = self.expr(body)?;
                self.node(Op::At, &[self.variables[memory], body], span)
            }
            ExprKind::Old(operand) => self.apply(Op::Old, &[operand], span),
            // The kernel has no labels. `at(l, e)` is `e` with the label's memory variable for `now`.
            ExprKind::At { label, body } => {
                let term = self.expr(body)?;
                let expanded = self.expanded(term, self.module[body].span)?;
                let memory = self.labels[label];
                self.attempt(span, |terms| terms.substitute(expanded, &[(Term::NOW, memory)]))
            }
            ExprKind::After { address, value, body } => self.apply(Op::After, &[address, value, body], span),
            ExprKind::Scope(operand) => self.apply(Op::Scope, &[operand], span),
            ExprKind::ChangesOnly { since, ref regions, exempts_freeable } => {
                self.changes_only(since, regions, exempts_freeable, span)
            }
            ExprKind::Comprehension { .. } => unreachable!("a comprehension is lowered with its region"),
        }
    }

    /// A node holds a number below 2^63. A larger one, up to 2^64, is written as `4 * q + r`.
    fn natural(&mut self, value: u128, span: Span) -> Refusable<Term> {
        if value < 1 << 63 {
            return self.leaf(Op::Number, value as u64, span);
        }
        let [four, quotient, remainder] = [4, value / 4, value % 4].map(|part| self.natural(part, span));
        let multiple = self.node(Op::Multiply, &[four?, quotient?], span)?;
        self.node(Op::Add, &[multiple, remainder?], span)
    }

    /// `ty` is the type of the result.
    fn unary(&mut self, op: UnaryOp, operand: ExprId, ty: Term, span: Span) -> Refusable<Term> {
        let op = match op {
            UnaryOp::Valid => return self.read(Op::Valid, operand, span),
            UnaryOp::Freeable => return self.read(Op::Freeable, operand, span),
            UnaryOp::Fresh => return self.fresh(operand, span),
            UnaryOp::Narrow => {
                let integer = self.expr(operand)?;
                return self.node(Op::Narrow, &[ty, integer], span);
            }
            UnaryOp::Widen => Op::Widen,
            UnaryOp::Unique => return self.read(Op::Unique, operand, span),
            UnaryOp::PtrInit => return self.read(Op::PtrInit, operand, span),
            UnaryOp::ToAnyPointer => Op::Cast,
            UnaryOp::Not => Op::Not,
            UnaryOp::Defined => Op::Defined,
            UnaryOp::Negate => Op::Negate,
            UnaryOp::Block => Op::Block,
            UnaryOp::InHeap => Op::InHeap,
            UnaryOp::Card => Op::Card,
            UnaryOp::Min => Op::Min,
            UnaryOp::Max => Op::Max,
            UnaryOp::Dom => Op::Dom,
            UnaryOp::Len => Op::Len,
            UnaryOp::Head => Op::Head,
            UnaryOp::Tail => Op::Tail,
            UnaryOp::Elems => Op::Elems,
        };
        self.apply(op, &[operand], span)
    }

    /// `fresh(p)`, or for a set `forall p :: p in set ==> fresh(p)`. That is undefined if the set is, as it should be,
    /// because `fresh(nil)` is false.
    fn fresh(&mut self, operand: ExprId, span: Span) -> Refusable<Term> {
        let Type::Set(member_type) = self.module.type_of(operand) else {
            let pointer = self.expr(operand)?;
            return self.is_fresh(pointer, span);
        };
        self.binders.push(None);
        let set = self.expr(operand)?;
        self.binders.pop();
        let ty = self.types[member_type];
        let member = self.attempt(span, |terms| terms.leaf(Op::Bound, ty, 0))?;
        let is_member = self.node(Op::In, &[member, set], span)?;
        let pointer = if ty == Term::ANY_POINTER { member } else { self.node(Op::Cast, &[member], span)? };
        let is_fresh = self.is_fresh(pointer, span)?;
        let body = self.node(Op::Implies, &[is_member, is_fresh], span)?;
        self.node(Op::Forall, &[ty, body], span)
    }

    /// `freeable(pointer)`, and not valid in the memory on entry. The pointer itself is read in the present one.
    fn is_fresh(&mut self, pointer: Term, span: Span) -> Refusable<Term> {
        let is_freeable = self.node(Op::Freeable, &[Term::NOW, pointer], span)?;
        let on_entry = self.node(Op::Old, &[Term::NOW], span)?;
        let was_valid = self.node(Op::Valid, &[on_entry, pointer], span)?;
        let was_not_valid = self.node(Op::Not, &[was_valid], span)?;
        self.node(Op::And, &[is_freeable, was_not_valid], span)
    }

    fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId, span: Span) -> Refusable<Term> {
        let (left, right) = (self.expr(left)?, self.expr(right)?);
        let op = match op {
            BinaryOp::AndThen => return self.node(Op::If, &[left, right, Term::FALSE], span),
            BinaryOp::OrElse => return self.node(Op::If, &[left, Term::TRUE, right], span),
            BinaryOp::And => Op::And,
            BinaryOp::Or => Op::Or,
            BinaryOp::Implies => Op::Implies,
            BinaryOp::Equal => Op::Equal,
            BinaryOp::Less => Op::Less,
            BinaryOp::AtMost => Op::AtMost,
            BinaryOp::Add => Op::Add,
            BinaryOp::Subtract => Op::Subtract,
            BinaryOp::Multiply => Op::Multiply,
            BinaryOp::Divide => Op::Divide,
            BinaryOp::Remainder => Op::Remainder,
            BinaryOp::In => Op::In,
            BinaryOp::Subset => Op::Subset,
            BinaryOp::Union => Op::Union,
            BinaryOp::Inter => Op::Inter,
            BinaryOp::Minus => Op::Minus,
            BinaryOp::Override => Op::Override,
            BinaryOp::Lookup => Op::Lookup,
            BinaryOp::Concat => Op::Concat,
            BinaryOp::Index => Op::Index,
            BinaryOp::Shift => Op::Shift,
            BinaryOp::Distance => Op::Distance,
            BinaryOp::Span => Op::Span,
        };
        self.node(op, &[left, right], span)
    }

    /// The kernel has only `forall`, so `exists x :: P` is `not forall x :: not P`.
    fn quantified(
        &mut self,
        quantifier: Quantifier,
        variable: VariableId,
        body: ExprId,
        span: Span,
    ) -> Refusable<Term> {
        self.binders.push(Some(variable));
        let body = self.expr(body)?;
        self.binders.pop();
        let ty = self.types[self.module[variable].ty];
        match quantifier {
            Quantifier::Forall => self.node(Op::Forall, &[ty, body], span),
            Quantifier::Exists => {
                let negated = self.node(Op::Not, &[body], span)?;
                let none = self.node(Op::Forall, &[ty, negated], span)?;
                self.node(Op::Not, &[none], span)
            }
        }
    }

    fn call(&mut self, function: FunctionId, arguments: &[ExprId], span: Span) -> Refusable<Term> {
        let list = self.list(arguments, span)?;
        let kind = if self.module[function].is_predicate { Op::Predicate } else { Op::Function };
        let symbol = self.leaf(kind, function_index(self.module, function) as u64, span)?;
        self.node(Op::Call, &[symbol, Term::NOW, list], span)
    }

    fn list(&mut self, items: &[ExprId], span: Span) -> Refusable<Term> {
        let items = self.each(items)?;
        self.attempt(span, |terms| code::list(terms, &items))
    }

    /// A collection of type `ty`, made of one `single` for each item and `join`ed from the left: `{a, b, c}` is
    /// `({a} union {b}) union {c}`. An item is an element, or a key with its value.
    fn literal<'e>(
        &mut self,
        ty: Term,
        single: Op,
        join: Op,
        items: impl Iterator<Item = &'e [ExprId]>,
        span: Span,
    ) -> Refusable<Term> {
        let mut whole = None;
        for item in items {
            let next = self.apply(single, item, span)?;
            whole = Some(match whole {
                None => next,
                Some(earlier) => self.node(join, &[earlier, next], span)?,
            });
        }
        whole.map_or_else(|| self.node(Op::Empty, &[ty], span), Ok)
    }
}
