//! Where a goal comes from in the source, so that one that stays open can be pointed at.

use scopecert_base::source::Span;
use scopecert_ir::{BinaryOp, ExprId, ExprKind, Module, Obligation, Quantifier};

/// Why a goal must hold, and where it was written.
#[derive(Clone, Copy)]
pub struct Origin {
    pub obligation: Obligation,
    pub span: Span,
    /// The expression that the goal was made from, if there is one. It gives each part of the goal a span of its own.
    written: Option<ExprId>,
}

impl Origin {
    /// For a goal that is the formula `written`.
    pub fn of(module: &Module, obligation: Obligation, written: ExprId) -> Self {
        Origin { obligation, span: module[written].span, written: Some(written) }
    }

    /// For a goal that nobody wrote, such as that the pointer at `span` is not `nil`.
    pub fn at(obligation: Obligation, span: Span) -> Self {
        Origin { obligation, span, written: None }
    }

    /// For a part of the goal that has no span of its own.
    pub fn as_a_whole(self) -> Self {
        Origin::at(self.obligation, self.span)
    }

    /// For the two sides of a goal `a and b`.
    pub fn conjuncts(self, module: &Module) -> [Self; 2] {
        match self.written.map(|written| &module[written].kind) {
            Some(&ExprKind::Binary(BinaryOp::And, a, b)) => {
                [a, b].map(|side| Origin::of(module, self.obligation, side))
            }
            _ => [self.as_a_whole(); 2],
        }
    }

    /// For the right side of a goal `a ==> b`.
    pub fn conclusion(self, module: &Module) -> Self {
        match self.written.map(|written| &module[written].kind) {
            Some(&ExprKind::Binary(BinaryOp::Implies, _, b)) => Origin::of(module, self.obligation, b),
            _ => self.as_a_whole(),
        }
    }

    /// For the body of a goal `forall x :: body`.
    pub fn body(self, module: &Module) -> Self {
        match self.written.map(|written| &module[written].kind) {
            Some(&ExprKind::Quantified { quantifier: Quantifier::Forall, body, .. }) => {
                Origin::of(module, self.obligation, body)
            }
            _ => self.as_a_whole(),
        }
    }

    /// The heading of the goal in a trace: `line 7, postcondition: x > 0`.
    pub fn heading(self, module: &Module) -> String {
        let what = match self.obligation {
            Obligation::Postcondition => "postcondition",
            Obligation::InvariantOnEntry => "invariant on entry",
            Obligation::InvariantKept => "invariant after the body",
            Obligation::Assertion => "assertion",
            Obligation::NotNil => "not nil",
            Obligation::InBounds => "in bounds",
            Obligation::NotZero => "not zero",
            Obligation::VariantNotNegative => "variant not negative",
            Obligation::VariantDecreases => "variant decreases",
            Obligation::Use => "use",
            Obligation::Valid => "valid",
            Obligation::Fits => "fits",
            Obligation::SameRow => "in one row",
            Obligation::Freeable => "freeable",
            Obligation::PositiveCount => "at least one",
            Obligation::Range => "bounds in order",
            Obligation::Check => "check",
            Obligation::Result => "has a result",
            Obligation::Precondition => "precondition",
            Obligation::MeasureDecreases => "measure decreases",
            Obligation::Modifies => "modifies",
            Obligation::Frees => "frees",
            Obligation::Callee => "callee",
        };
        heading(module, self.span, what)
    }
}

/// A heading in a trace, for `what` is to be shown of the text at `span`.
pub fn heading(module: &Module, span: Span, what: &str) -> String {
    let line = module.position(span).line;
    let text = module.written_text(span).split_whitespace().collect::<Vec<_>>().join(" ");
    format!("line {line}, {what}: {text}")
}
