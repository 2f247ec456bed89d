//! Axioms, lemmas and programs.

use scopecert_base::source::Span;

use crate::expr::{ExprId, VariableId};
use crate::statement::{Hint, Loop, Statement, Variant};

#[derive(Clone, Debug)]
pub struct Claim {
    pub name: String,
    /// Where the name stands.
    pub span: Span,
    /// Whether it stands in an imported file.
    pub imported: bool,
    /// Those of a lemma or an axiom, or the `given` constants of a program.
    pub parameters: Vec<VariableId>,
    pub requires: Vec<ExprId>,
    pub ensures: Vec<ExprId>,
    pub kind: ClaimKind,
}

#[derive(Clone, Debug)]
pub enum ClaimKind {
    Axiom {
        triggers: Vec<Trigger>,
    },
    /// `induction` is an application of a function, or else an integer measure.
    Lemma {
        triggers: Vec<Trigger>,
        induction: Option<ExprId>,
        hints: Vec<Hint>,
    },
    Program {
        body: Vec<Statement>,
    },
}

/// Terms that together mention every parameter of a lemma. Where they all occur, the lemma is instantiated.
pub type Trigger = Vec<ExprId>;

impl Claim {
    pub fn is_axiom(&self) -> bool {
        matches!(self.kind, ClaimKind::Axiom { .. })
    }

    pub fn is_program(&self) -> bool {
        matches!(self.kind, ClaimKind::Program { .. })
    }

    /// Whether it is a lemma or a program of the file that was named. Those are the ones that a run proves.
    pub fn is_own(&self) -> bool {
        !self.imported && !self.is_axiom()
    }

    /// For a program, whether it is claimed to end: it is if every loop has a `decreases`.
    pub fn total(&self) -> Option<bool> {
        self.is_program().then(|| self.loops().all(|repeated| repeated.variant != Variant::Absent))
    }

    /// The outermost block of a program. A lemma or an axiom has no statement.
    pub fn body(&self) -> &[Statement] {
        if let ClaimKind::Program { body } = &self.kind { body } else { &[] }
    }

    /// Every statement, nested ones too, in the order of the source.
    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        Statement::nested(self.body())
    }

    pub fn loops(&self) -> impl Iterator<Item = &Loop> {
        self.statements().filter_map(Statement::as_loop)
    }

    /// The triggers that the source gives a lemma or an axiom.
    pub fn triggers(&self) -> &[Trigger] {
        match &self.kind {
            ClaimKind::Axiom { triggers } | ClaimKind::Lemma { triggers, .. } => triggers,
            ClaimKind::Program { .. } => &[],
        }
    }
}
