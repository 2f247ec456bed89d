//! Statements, and the hints that stand among them.

use scopecert_base::source::Span;

use crate::expr::{ExprId, LabelId, VariableId};
use crate::obligation::Obligation;
use crate::types::TypeId;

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
    /// Makes the pointer at `address` point to a new object. Only a program has it; a procedure calls
    /// [`Callee::Alloc`].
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

    // The rest stand only in procedures.
    /// Declares a local, which holds any value of its type until it is set.
    Declare(VariableId),
    /// Gives a parameter or a local a value of its type. If nothing has declared the local, this does.
    SetLocal {
        variable: VariableId,
        value: ExprId,
    },
    /// Each argument has the type of its parameter. `result` is a local of just the callee's result type, and is there
    /// whenever the callee has a result. So `p->f := g();` is three statements: it saves the address, calls, and
    /// writes.
    Call {
        callee: Callee,
        arguments: Vec<ExprId>,
        result: Option<VariableId>,
    },
    /// The value has the procedure's result type.
    Return(Option<ExprId>),
    Break,
    /// Goes on to the `step` of the nearest loop.
    Continue,
    /// `block name { … }`
    Block(Block),
    /// Goes on after the block around it that has this level.
    Leave(BlockLevel),
    /// Faults unless the condition is true. It is a `check`, or it stands before a `for`, or with `false` where a
    /// procedure would otherwise end without its result.
    Require {
        condition: ExprId,
        obligation: Obligation,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    Procedure(ClaimId),
    /// Takes a count, and gives the start of a new row of so many objects of this type.
    Alloc(TypeId),
    /// Takes a pointer, and ends the allocation that it starts.
    Free,
}

/// How many named blocks are around a named block. That tells apart those around any one statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockLevel(pub usize);

#[derive(Clone, Debug)]
pub struct Block {
    pub level: BlockLevel,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub condition: ExprId,
    pub invariants: Vec<ExprId>,
    pub variant: Variant,
    pub body: Vec<Statement>,
    /// What ends each round, one that a `continue` cuts short too. For a `for` it is `i := i + 1`.
    pub step: Vec<Statement>,
}

/// The `decreases` of a loop or of a procedure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Variant {
    /// It is not claimed to end.
    Absent,
    /// `decreases _;` claims that it ends, and does not say why.
    Unstated,
    /// Integers, compared in order. In each round or call, the first that changes must fall from at least 0. A set or
    /// a sequence has been replaced by its size. The loop of a program has exactly one.
    Stated(Vec<ExprId>),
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
    /// Gives a ghost of a procedure a value. The first that names a ghost declares it.
    SetGhost { variable: VariableId, value: ExprId },
}

impl Statement {
    /// The statements of a block and of every block inside it, in the order of the source.
    pub fn nested(block: &[Statement]) -> impl Iterator<Item = &Statement> {
        let mut pending: Vec<&Statement> = block.iter().rev().collect();
        std::iter::from_fn(move || {
            let statement = pending.pop()?;
            match &statement.kind {
                StatementKind::If { then, otherwise, .. } => pending.extend(then.iter().chain(otherwise).rev()),
                StatementKind::While(repeated) => pending.extend(repeated.body.iter().chain(&repeated.step).rev()),
                StatementKind::Block(block) => pending.extend(block.body.iter().rev()),
                _ => {}
            }
            Some(statement)
        })
    }

    /// Whether it only serves the proof, and so is no part of the code.
    pub fn is_hint(&self) -> bool {
        matches!(self.kind, StatementKind::Hint(_) | StatementKind::AssertOnly(_) | StatementKind::Label(_))
    }

    pub fn as_loop(&self) -> Option<&Loop> {
        if let StatementKind::While(repeated) = &self.kind { Some(repeated) } else { None }
    }

    /// The expressions of the statement itself, without those of the blocks inside it.
    pub fn expressions(&self) -> Vec<ExprId> {
        match &self.kind {
            StatementKind::Skip
            | StatementKind::Label(_)
            | StatementKind::Break
            | StatementKind::Continue
            | StatementKind::Declare(_)
            | StatementKind::Block(_)
            | StatementKind::Leave(_) => Vec::new(),
            StatementKind::SetLocal { value, .. } => vec![*value],
            StatementKind::Call { arguments, .. } => arguments.clone(),
            StatementKind::Return(value) => Vec::from_iter(*value),
            StatementKind::Assign { address, value, .. } => vec![*address, *value],
            StatementKind::Alloc { address, .. } => vec![*address],
            StatementKind::If { condition, .. } | StatementKind::Require { condition, .. } => vec![*condition],
            StatementKind::While(Loop { condition, invariants, variant, .. }) => {
                [&[*condition], &invariants[..], variant.stated()].concat()
            }
            StatementKind::Hint(hint) => hint.expressions(),
            StatementKind::AssertOnly(formula) => vec![*formula],
        }
    }
}

impl Block {
    /// Whether some `break` names it.
    pub fn is_left(&self) -> bool {
        Statement::nested(&self.body)
            .any(|inner| matches!(inner.kind, StatementKind::Leave(level) if level == self.level))
    }
}

impl Loop {
    /// Every statement of its body and its step, nested ones too.
    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        Statement::nested(&self.body).chain(Statement::nested(&self.step))
    }

    /// Whether its body has a `break` that belongs to it, and not to a loop inside it.
    pub fn has_break(&self) -> bool {
        has_outside_loops(&self.body, |kind| matches!(kind, StatementKind::Break))
    }

    pub fn has_continue(&self) -> bool {
        has_outside_loops(&self.body, |kind| matches!(kind, StatementKind::Continue))
    }

    /// The addresses that its body writes to.
    pub fn targets(&self) -> impl Iterator<Item = ExprId> {
        self.statements().filter_map(|statement| match statement.kind {
            StatementKind::Assign { address, .. } | StatementKind::Alloc { address, .. } => Some(address),
            _ => None,
        })
    }
}

fn has_outside_loops(block: &[Statement], is_wanted: fn(&StatementKind) -> bool) -> bool {
    block.iter().any(|statement| match &statement.kind {
        StatementKind::If { then, otherwise, .. } => {
            has_outside_loops(then, is_wanted) || has_outside_loops(otherwise, is_wanted)
        }
        StatementKind::Block(inner) => has_outside_loops(&inner.body, is_wanted),
        kind => is_wanted(kind),
    })
}

impl Variant {
    /// The integers of the measure. There are none unless it is stated.
    pub fn stated(&self) -> &[ExprId] {
        if let Variant::Stated(measure) = self { measure } else { &[] }
    }
}

impl Hint {
    pub fn expressions(&self) -> Vec<ExprId> {
        match self {
            Hint::Assert { formula, induction } => [*formula].into_iter().chain(*induction).collect(),
            Hint::Use { arguments, .. } => arguments.clone(),
            Hint::Let { value, .. } | Hint::SetGhost { value, .. } => vec![*value],
        }
    }
}
