//! Builds the expressions of guesses, in a copy of the module.
//!
//! Here equal expressions are one, so they are compared by their ids. The evaluator and the lowering want each
//! occurrence to be a node of its own, and get a [`planted`](Formulas::planted) copy.

use rustc_hash::FxHashMap;
use scopecert_base::meter;
use scopecert_base::source::Span;
use scopecert_ir::{
    BinaryOp, Expr, ExprId, ExprKind, FunctionId, Module, Quantifier, Type, TypeId, UnaryOp, Variable, VariableId,
};

/// What the meter is charged for looking up or making one expression.
const WORK_PER_NODE: usize = 64;

pub struct Formulas {
    pub module: Module,
    shared: FxHashMap<(ExprKind, TypeId), ExprId>,
    /// A guess stands nowhere in the source, so it has the span of the claim's name.
    span: Span,
}

impl Formulas {
    pub fn new(module: Module, span: Span) -> Self {
        Formulas { module, shared: FxHashMap::default(), span }
    }

    pub fn kind(&self, expr: ExprId) -> ExprKind {
        self.module[expr].kind.clone()
    }

    pub fn ty(&self, expr: ExprId) -> TypeId {
        self.module[expr].ty
    }

    /// Whether `expr` or something inside it is of a kind that passes `test`.
    pub fn has(&self, expr: ExprId, test: impl Fn(&ExprKind) -> bool) -> bool {
        self.module.subexpressions(expr).any(|part| test(&self.module[part].kind))
    }

    pub fn mentions(&self, expr: ExprId, part: ExprId) -> bool {
        self.module.subexpressions(expr).any(|other| other == part)
    }

    pub fn node(&mut self, kind: ExprKind, ty: TypeId) -> ExprId {
        meter::spend(WORK_PER_NODE);
        let Formulas { module, shared, span } = self;
        *shared.entry((kind.clone(), ty)).or_insert_with(|| module.exprs.push(Expr { kind, ty, span: *span }))
    }

    /// `expr` with each operand replaced by what `map` gives for it.
    pub fn map_operands(&mut self, expr: ExprId, mut map: impl FnMut(&mut Self, ExprId) -> ExprId) -> ExprId {
        let mut kind = self.kind(expr);
        for operand in kind.operands_mut() {
            *operand = map(self, *operand);
        }
        self.node(kind, self.ty(expr))
    }

    pub fn replaced(&mut self, expr: ExprId, from: ExprId, to: ExprId) -> ExprId {
        if expr == from {
            to
        } else {
            self.map_operands(expr, |formulas, operand| formulas.replaced(operand, from, to))
        }
    }

    /// A copy of `expr` that shares no node with anything, and stands at `span`.
    pub fn planted(&mut self, expr: ExprId, span: Span) -> ExprId {
        let mut kind = self.kind(expr);
        for operand in kind.operands_mut() {
            *operand = self.planted(*operand, span);
        }
        self.module.exprs.push(Expr { kind, ty: self.ty(expr), span })
    }

    pub fn int(&mut self, number: i128) -> ExprId {
        self.node(ExprKind::Int(number), TypeId::INT)
    }

    /// A relation or a connective.
    pub fn relation(&mut self, op: BinaryOp, left: ExprId, right: ExprId) -> ExprId {
        self.node(ExprKind::Binary(op, left, right), TypeId::BOOL)
    }

    /// An operation whose result has the type of its left operand.
    pub fn operation(&mut self, op: BinaryOp, left: ExprId, right: ExprId) -> ExprId {
        self.node(ExprKind::Binary(op, left, right), self.ty(left))
    }

    pub fn call(&mut self, function: FunctionId, arguments: Vec<ExprId>) -> ExprId {
        self.node(ExprKind::Call { function, arguments }, self.module[function].result)
    }

    /// `term + offset`, with the numbers added up.
    pub fn plus(&mut self, term: ExprId, offset: i128) -> ExprId {
        let (base, offset) = match self.kind(term) {
            ExprKind::Int(number) => return self.int(number + offset),
            ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), base, right) => match self.kind(right) {
                ExprKind::Int(number) => (base, if op == BinaryOp::Add { offset + number } else { offset - number }),
                _ => (term, offset),
            },
            _ => (term, offset),
        };
        if offset == 0 {
            return base;
        }
        let magnitude = self.int(offset.abs());
        self.operation(if offset > 0 { BinaryOp::Add } else { BinaryOp::Subtract }, base, magnitude)
    }

    /// `left - right`, or just `left` if `right` is 0.
    pub fn difference(&mut self, left: ExprId, right: ExprId) -> ExprId {
        match self.kind(right) {
            ExprKind::Int(number) => self.plus(left, -number),
            _ => self.operation(BinaryOp::Subtract, left, right),
        }
    }

    pub fn not(&mut self, formula: ExprId) -> ExprId {
        match self.kind(formula) {
            ExprKind::Unary(UnaryOp::Not, inner) => inner,
            ExprKind::Binary(BinaryOp::Less, left, right) => self.relation(BinaryOp::AtMost, right, left),
            ExprKind::Binary(BinaryOp::AtMost, left, right) => self.relation(BinaryOp::Less, right, left),
            _ => self.node(ExprKind::Unary(UnaryOp::Not, formula), TypeId::BOOL),
        }
    }

    pub fn is_nil(&mut self, pointer: ExprId) -> ExprId {
        let nil = self.node(ExprKind::Nil, self.ty(pointer));
        self.relation(BinaryOp::Equal, pointer, nil)
    }

    /// A machine integer as an `int`. Anything else stays as it is.
    pub fn widened(&mut self, value: ExprId) -> ExprId {
        match self.module.type_of(value) {
            Type::Machine(_) => self.node(ExprKind::Unary(UnaryOp::Widen, value), TypeId::INT),
            _ => value,
        }
    }

    /// A new integer variable for a quantifier to bind.
    pub fn bound_variable(&mut self, name: &str) -> VariableId {
        self.module.variables.push(Variable { name: name.to_owned(), span: self.span, ty: TypeId::INT })
    }

    pub fn variable(&mut self, variable: VariableId) -> ExprId {
        self.node(ExprKind::Variable(variable), self.module[variable].ty)
    }

    /// `forall variable :: guard ==> body`
    pub fn for_all(&mut self, variable: VariableId, guard: ExprId, body: ExprId) -> ExprId {
        let body = self.relation(BinaryOp::Implies, guard, body);
        self.node(ExprKind::Quantified { quantifier: Quantifier::Forall, variable, body }, TypeId::BOOL)
    }

    /// The body of a function or a predicate, at these arguments.
    pub fn unfolded(&mut self, function: FunctionId, arguments: &[ExprId]) -> ExprId {
        let body = self.module[function].body;
        let pairs: Vec<_> = self.module[function].parameters.iter().copied().zip(arguments.iter().copied()).collect();
        self.instantiated(body, &pairs)
    }

    fn instantiated(&mut self, expr: ExprId, pairs: &[(VariableId, ExprId)]) -> ExprId {
        match pairs.iter().find(|&&(parameter, _)| self.module[expr].kind == ExprKind::Variable(parameter)) {
            Some(&(_, argument)) => argument,
            None => self.map_operands(expr, |formulas, operand| formulas.instantiated(operand, pairs)),
        }
    }
}
