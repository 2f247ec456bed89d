//! The state in which the questions about one claim are asked.

use scopecert_base::source::Span;
use scopecert_eval::coverage::{Coverage, Milestone};
use scopecert_ir::{Claim, ClaimId, ExprId, ExprKind, Hint, IndexVec, Module, Statement, StatementKind};
use scopecert_kernel::internals::{Term, Terms};
use scopecert_logic::Lowered;
use scopecert_logic::build::Build;
use scopecert_smt::Problem;

use super::flaw::Flaw;
use crate::tactics::Prover;
use crate::tactics::strategy::{SURVEY, Tactic};
use crate::tactics::theory::Theory;

/// The evaluator's steps for every claim.
pub const FIRST_STEPS: u64 = 10_000;
/// Its steps for a claim that the first runs, and then the prover, left in question.
pub const LATER_STEPS: u64 = 1_000_000;

pub struct Examiner<'a> {
    pub prover: Prover<'a>,
    pub id: ClaimId,
    pub claim: &'a Claim,
    pub is_proved: bool,
    /// What the evaluator's first runs reached.
    pub coverage: Coverage,
    pub flaws: &'a mut Vec<Flaw>,
    /// The lemmas that may be used, until the first question gives them to the prover. Most claims get no question.
    unchosen_lemmas: Option<Vec<ClaimId>>,
}

/// An `alloc` of the program.
pub struct Allocation {
    /// The type of the pointer that it gives.
    pub pointer_type: Term,
    pub span: Span,
}

impl Build for Examiner<'_> {
    fn terms(&self) -> &Terms {
        self.prover.terms()
    }

    fn terms_mut(&mut self) -> &mut Terms {
        self.prover.terms_mut()
    }
}

/// The span of the formula, if the statement asserts one. `assert false;` is the way to say that nothing gets there, so
/// it is left out.
pub fn checked_assertion(module: &Module, statement: &Statement) -> Option<Span> {
    let (StatementKind::Hint(Hint::Assert { formula, .. }) | StatementKind::AssertOnly(formula)) = statement.kind
    else {
        return None;
    };
    let formula = &module[formula];
    if let ExprKind::Bool(false) = formula.kind { None } else { Some(formula.span) }
}

impl<'a> Examiner<'a> {
    /// `holds` tells which claims are known to be true.
    pub fn new(
        theory: &'a Theory,
        id: ClaimId,
        holds: &IndexVec<ClaimId, bool>,
        coverage: Coverage,
        flaws: &'a mut Vec<Flaw>,
    ) -> Self {
        Examiner {
            prover: Prover::new(theory),
            id,
            claim: &theory.lowered.module[id],
            is_proved: holds[id],
            coverage,
            flaws,
            unchosen_lemmas: Some(theory.lemmas_before(id).filter(|&lemma| holds[lemma]).collect()),
        }
    }

    pub fn lowered(&self) -> &'a Lowered {
        self.prover.theory.lowered
    }

    pub fn module(&self) -> &'a Module {
        &self.lowered().module
    }

    pub fn span(&self, expr: ExprId) -> Span {
        self.module()[expr].span
    }

    pub fn fresh(&mut self, ty: Term) -> Term {
        self.prover.smt.proof.fresh(ty)
    }

    /// The type of what `pointer` points to.
    pub fn target_type(&self, pointer: Term) -> Term {
        self.operand(self.ty(pointer), 0)
    }

    pub fn allocations(&self) -> Vec<Allocation> {
        let allocation = |statement: &Statement| {
            let StatementKind::Alloc { address, .. } = statement.kind else { return None };
            Some(Allocation { pointer_type: self.target_type(self.lowered().term(address)), span: statement.span })
        };
        self.claim.statements().filter_map(allocation).collect()
    }

    pub fn is_passed(&self, milestone: Milestone) -> bool {
        self.coverage.passed.contains(&milestone)
    }

    /// Those of the `hypotheses` that a proof of `goal` needs, if `strategy` finds a proof.
    pub fn needed_for(&mut self, hypotheses: &[Term], goal: Term, strategy: &[Tactic]) -> Option<Vec<Term>> {
        if let Some(lemmas) = self.unchosen_lemmas.take() {
            let formulas = self.prover.theory.formulas_of(self.id);
            self.prover.choose_lemmas(&formulas, lemmas.into_iter());
        }
        let problem = Problem { hypotheses: hypotheses.to_vec(), goal: Some(goal), ..Problem::default() };
        let proved = self.prover.attempt(&problem, strategy).ok()?;
        let assumed = self.prover.smt.proof.sequent(proved).iter().filter(|literal| !literal.is_right());
        Some(assumed.map(|literal| literal.formula()).collect())
    }

    /// Whether a short search proves `hypotheses ⊢ goal`.
    pub fn follows(&mut self, hypotheses: &[Term], goal: Term) -> bool {
        self.needed_for(hypotheses, goal, SURVEY).is_some()
    }
}
