//! Statements, and the hints that stand among them.

use scopecert_base::source::Span;

use crate::expr::{ExprId, LabelId, VariableId};

index_vec::define_index_type! { pub struct ClaimId = u32; }

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Skip,
    /// `place` is where the target is written. For `*p := e` that is `*p`, while `address` is `p`.
    Assign {
        address: ExprId,
        place: Span,
        value: ExprId,
    },
    /// Makes the pointer at `address` point to a new object.
    Alloc {
        address: ExprId,
        place: Span,
    },
    If {
        condition: ExprId,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    While(Loop),
    Hint(Hint),
    /// Proves the formula, and forgets all else about the present memory.
    AssertOnly(ExprId),
    /// Names the present memory, for the rest of the block.
    Label(LabelId),
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub condition: ExprId,
    pub invariants: Vec<ExprId>,
    pub variant: Variant,
    pub body: Vec<Statement>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    /// The loop is not claimed to end.
    Absent,
    /// `decreases _;` claims that it ends, and does not say why.
    Unstated,
    /// An integer that is at least 0 before each round, and that each round lowers.
    Stated(ExprId),
}

/// Helps the proof of a claim, and is no part of its statement.
#[derive(Clone, Debug)]
pub enum Hint {
    /// `induction` is an application of a function, or else an integer measure. It may mention the variables of the
    /// `forall`s that `formula` starts with.
    Assert { formula: ExprId, induction: Option<ExprId> },
    /// An instance of an earlier lemma or axiom.
    Use { lemma: ClaimId, arguments: Vec<ExprId>, span: Span },
    /// Names a value, for the later hints and invariants of the block.
    Let { variable: VariableId, value: ExprId },
}

impl Statement {
    /// The statements of a block and of every block inside it, in the order of the source.
    pub fn nested(block: &[Statement]) -> impl Iterator<Item = &Statement> {
        let mut pending: Vec<&Statement> = block.iter().rev().collect();
        std::iter::from_fn(move || {
            let statement = pending.pop()?;
            match &statement.kind {
                StatementKind::If { then, otherwise, .. } => pending.extend(then.iter().chain(otherwise).rev()),
                StatementKind::While(repeated) => pending.extend(repeated.body.iter().rev()),
                _ => {}
            }
            Some(statement)
        })
    }

    pub fn as_loop(&self) -> Option<&Loop> {
        if let StatementKind::While(repeated) = &self.kind { Some(repeated) } else { None }
    }

    /// The expressions of the statement itself, without those of the blocks inside it.
    pub fn expressions(&self) -> Vec<ExprId> {
        match &self.kind {
            StatementKind::Skip | StatementKind::Label(_) => Vec::new(),
            StatementKind::Assign { address, value, .. } => vec![*address, *value],
            StatementKind::Alloc { address, .. } => vec![*address],
            StatementKind::If { condition, .. } => vec![*condition],
            StatementKind::While(Loop { condition, invariants, variant, .. }) => {
                [*condition].into_iter().chain(invariants.iter().copied()).chain(variant.stated()).collect()
            }
            StatementKind::Hint(hint) => hint.expressions(),
            StatementKind::AssertOnly(formula) => vec![*formula],
        }
    }
}

impl Loop {
    /// The addresses that its body writes to.
    pub fn targets(&self) -> impl Iterator<Item = ExprId> {
        Statement::nested(&self.body).filter_map(|statement| match statement.kind {
            StatementKind::Assign { address, .. } | StatementKind::Alloc { address, .. } => Some(address),
            _ => None,
        })
    }
}

impl Variant {
    pub fn stated(self) -> Option<ExprId> {
        if let Variant::Stated(measure) = self { Some(measure) } else { None }
    }
}

impl Hint {
    pub fn expressions(&self) -> Vec<ExprId> {
        match self {
            Hint::Assert { formula, induction } => [*formula].into_iter().chain(*induction).collect(),
            Hint::Use { arguments, .. } => arguments.clone(),
            Hint::Let { value, .. } => vec![*value],
        }
    }
}
