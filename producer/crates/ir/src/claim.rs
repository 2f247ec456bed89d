//! Axioms, lemmas, programs and procedures.

use scopecert_base::source::Span;

use crate::expr::{ExprId, VariableId};
use crate::procedure::Procedure;
use crate::statement::{Callee, ClaimId, Hint, Loop, Statement, StatementKind, Variant};

#[derive(Clone, Debug)]
pub struct Claim {
    pub name: String,
    /// Where the name stands.
    pub span: Span,
    /// Whether it stands in an imported file.
    pub imported: bool,
    /// Those of a lemma, an axiom or a procedure, or the `given` constants of a program.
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
    Procedure(Box<Procedure>),
}

/// Terms that together mention every parameter of a lemma. Where they all occur, the lemma is instantiated.
pub type Trigger = Vec<ExprId>;

impl Claim {
    /// Whether it is assumed: an `axiom` or an `extern procedure`.
    pub fn is_axiom(&self) -> bool {
        matches!(self.kind, ClaimKind::Axiom { .. }) || self.procedure().is_some_and(|found| found.body.is_none())
    }

    /// Whether it is a lemma or an `axiom`, which a later proof may use.
    pub fn is_fact(&self) -> bool {
        matches!(self.kind, ClaimKind::Axiom { .. } | ClaimKind::Lemma { .. })
    }

    pub fn procedure(&self) -> Option<&Procedure> {
        if let ClaimKind::Procedure(procedure) = &self.kind { Some(procedure) } else { None }
    }

    pub fn is_program(&self) -> bool {
        matches!(self.kind, ClaimKind::Program { .. })
    }

    /// Whether it is in the file that was named, and is not assumed. Those are the ones that a run proves.
    pub fn is_own(&self) -> bool {
        !self.imported && !self.is_axiom()
    }

    /// For a program or a procedure, whether it is claimed to end. A program is if every loop has a `decreases`.
    pub fn total(&self) -> Option<bool> {
        match &self.kind {
            ClaimKind::Axiom { .. } | ClaimKind::Lemma { .. } => None,
            ClaimKind::Program { .. } => Some(self.has_a_variant_for_each_loop()),
            ClaimKind::Procedure(procedure) => Some(procedure.total),
        }
    }

    pub(crate) fn has_a_variant_for_each_loop(&self) -> bool {
        self.loops().all(|repeated| repeated.variant != Variant::Absent)
    }

    /// The outermost block of a program or a procedure. Any other claim has no statement.
    pub fn body(&self) -> &[Statement] {
        match &self.kind {
            ClaimKind::Axiom { .. } | ClaimKind::Lemma { .. } => &[],
            ClaimKind::Program { body } => body,
            ClaimKind::Procedure(procedure) => procedure.body.as_deref().unwrap_or_default(),
        }
    }

    /// The procedures that its body calls, with repeats.
    pub fn callees(&self) -> impl Iterator<Item = ClaimId> {
        self.statements().filter_map(|statement| match statement.kind {
            StatementKind::Call { callee: Callee::Procedure(callee), .. } => Some(callee),
            _ => None,
        })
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
            ClaimKind::Program { .. } | ClaimKind::Procedure(_) => &[],
        }
    }
}
