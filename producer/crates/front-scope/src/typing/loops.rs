//! Loops, their exits and their measures.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;
use scopecert_ir::{BinaryOp, ExprId, ExprKind, Loop, Obligation, Statement, StatementKind, TypeId, UnaryOp, Variant};
use scopecert_syntax::ast;

use super::checker::{Checked, Checker, Context};
use super::partial_type::Collection;
use super::symbols::Role;

impl<'a> Checker<'a> {
    pub fn loop_body(&mut self, body: &'a [ast::Statement]) -> Checked<Vec<Statement>> {
        self.open_loops += 1;
        let body = self.block(body);
        self.open_loops -= 1;
        body
    }

    /// Refuses the `break` or `continue` at `span` if no loop is around it.
    pub fn require_loop(&mut self, keyword: &str, span: Span) -> Checked<()> {
        if self.open_loops > 0 {
            return Ok(());
        }
        let error = Diagnostic::error(format!("`{keyword}` stands only in a loop")).at(span, "");
        self.fail(error.help("to leave the procedure, write `return`"))
    }

    /// The `decreases` of a loop or a procedure.
    pub fn variant(&mut self, variant: &'a ast::Variant) -> Checked<Variant> {
        match variant {
            ast::Variant::Absent => Ok(Variant::Absent),
            ast::Variant::Unstated => Ok(Variant::Unstated),
            ast::Variant::Stated(items) => self.each(items, Self::item_of_measure).map(Variant::Stated),
        }
    }

    /// An integer, or the size of a set or a sequence.
    fn item_of_measure(&mut self, item: &'a ast::Expr) -> Checked<ExprId> {
        let draft = self.draft(item)?;
        let size = if self.fits(&draft, TypeId::INT) {
            return self.finish(draft, TypeId::INT);
        } else if draft.ty.contents(Collection::Set, &self.module.types).is_some() {
            UnaryOp::Card
        } else if draft.ty.contents(Collection::Seq, &self.module.types).is_some() {
            UnaryOp::Len
        } else {
            let error = Diagnostic::error("a measure is an integer, a set or a sequence")
                .at(item.span, format!("this is {}", self.describe(&draft.ty)))
                .help("write something that gets smaller each time, such as `n - i` or the nodes of a list");
            return self.fail(error);
        };
        let collection = self.finish_alone(draft)?;
        Ok(self.add(ExprKind::Unary(size, collection), TypeId::INT, item.span))
    }

    /// The `for` loop at `span`, as a `while` loop:
    ///
    /// ```text
    /// low := ...; high := ...; require low <= high; i := low;
    /// while (i < high) invariant low <= i and i <= high; decreases high - i; { ... } step { i := i + 1; }
    /// ```
    pub fn for_loop(&mut self, written: &'a ast::For, span: Span) -> Checked<Vec<Statement>> {
        let range = written.range;
        let mut statements = Vec::new();
        let low = self.bound(&written.low, range, &mut statements);
        let high = self.bound(&written.high, range, &mut statements);
        let (counter, stated, body) = self.scoped(|checker| {
            let counter = checker.declare_local(&written.counter, Ok(TypeId::INT), Role::Counter);
            (counter, checker.each(&written.invariants, Self::formula), checker.loop_body(&written.body))
        });
        let (low, high, counter) = (low?, high?, counter?);
        let i = ExprKind::Local(counter);

        let condition = self.of_leaves(BinaryOp::AtMost, &low, &high, range);
        statements
            .push(Statement { kind: StatementKind::Require { condition, obligation: Obligation::Range }, span: range });
        let value = self.add(low.clone(), TypeId::INT, range);
        statements.push(Statement { kind: StatementKind::SetLocal { variable: counter, value }, span: range });

        let from_low = self.of_leaves(BinaryOp::AtMost, &low, &i, range);
        let up_to_high = self.of_leaves(BinaryOp::AtMost, &i, &high, range);
        let mut invariants = vec![self.add(ExprKind::Binary(BinaryOp::And, from_low, up_to_high), TypeId::BOOL, range)];
        invariants.extend(stated?);
        let next = self.of_leaves(BinaryOp::Add, &i, &ExprKind::Int(1), range);
        let repeated = Loop {
            condition: self.of_leaves(BinaryOp::Less, &i, &high, range),
            invariants,
            variant: Variant::Stated(vec![self.of_leaves(BinaryOp::Subtract, &high, &i, range)]),
            body: body?,
            step: vec![Statement { kind: StatementKind::SetLocal { variable: counter, value: next }, span: range }],
        };
        statements.push(Statement { kind: StatementKind::While(repeated), span });
        Ok(statements)
    }

    /// A bound of a `for`, as a leaf that keeps its value: a number, or else a temporary that `statements` then sets.
    fn bound(&mut self, written: &'a ast::Expr, range: Span, statements: &mut Vec<Statement>) -> Checked<ExprKind> {
        let value = self.within(Context::Code, |checker| checker.check(written, TypeId::INT))?;
        if let ExprKind::Int(number) = self.module[value].kind {
            return Ok(ExprKind::Int(number));
        }
        let variable = self.temporary(TypeId::INT, written.span);
        statements.push(Statement { kind: StatementKind::SetLocal { variable, value }, span: range });
        Ok(ExprKind::Local(variable))
    }

    /// `left op right` for two integer leaves. Each gets a node of its own, since an expression has one parent.
    fn of_leaves(&mut self, op: BinaryOp, left: &ExprKind, right: &ExprKind, span: Span) -> ExprId {
        let left = self.add(left.clone(), TypeId::INT, span);
        let right = self.add(right.clone(), TypeId::INT, span);
        let ty = if matches!(op, BinaryOp::Add | BinaryOp::Subtract) { TypeId::INT } else { TypeId::BOOL };
        self.add(ExprKind::Binary(op, left, right), ty, span)
    }
}
