//! What the passes over one program share.

use rustc_hash::FxHashSet;
use scopecert_ir::{Claim, ExprId, Module};
use scopecert_kernel::internals::{Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::proof::Proof;
use scopecert_logic::variables::ProgramNames;
use tracing::span::EnteredSpan;

use crate::vcgen::discharge::{Discharger, Mode};

/// How much a loop is said to keep, beyond its invariants. Each level includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum FrameLevel {
    /// The variables that the loop cannot write.
    Variables,
    /// Every field, element and function that it cannot write.
    Untouched,
    /// What was said before it, and the values that the claim speaks of, as far as they can be proved to stay.
    Guesses,
}

impl FrameLevel {
    pub const ALL: [FrameLevel; 3] = [FrameLevel::Variables, FrameLevel::Untouched, FrameLevel::Guesses];
}

/// Something that one loop may keep.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Candidate {
    /// The condition of the loop, which tells it from the others.
    pub of_loop: ExprId,
    /// A formula that stays true, or a term that keeps its value.
    pub term: Term,
}

/// What starts anew with each pass.
pub struct Pass {
    pub level: FrameLevel,
    /// Whether some loop has a guess that is not rejected.
    pub has_guesses: bool,
    names: ProgramNames,
}

pub struct Executor<'a, 't> {
    pub discharger: &'a mut Discharger<'t>,
    pub claim: &'a Claim,
    /// The kinds of place that the claim speaks of. A loop keeps nothing of any other.
    pub places: Vec<PlaceKind>,
    /// The functions that the claim reaches, as indices of declarations.
    pub functions: Vec<usize>,
    pub pass: Pass,
    /// The candidates that some pass could not prove.
    pub rejected: FxHashSet<Candidate>,
    /// Whether the invariants of some loop leave out what is known or asked of the heap before it.
    pub invariants_forget: bool,
}

impl Pass {
    fn new(claim: &Claim, level: FrameLevel) -> Self {
        Pass { level, has_guesses: false, names: ProgramNames::after_parameters(claim.parameters.len()) }
    }
}

impl Build for Executor<'_, '_> {
    fn terms(&self) -> &Terms {
        self.discharger.terms()
    }

    fn terms_mut(&mut self) -> &mut Terms {
        self.discharger.terms_mut()
    }
}

impl<'a, 't> Executor<'a, 't> {
    /// `formulas` are all that the claim says.
    pub fn new(discharger: &'a mut Discharger<'t>, claim: &'a Claim, formulas: &[Term]) -> Self {
        Executor {
            places: discharger.prover.places_in(formulas),
            functions: discharger.prover.functions_in(formulas),
            discharger,
            claim,
            pass: Pass::new(claim, FrameLevel::Variables),
            rejected: FxHashSet::default(),
            invariants_forget: false,
        }
    }

    /// Returns the heading that the pass has in a trace. A program with no loop has one pass, which needs none.
    pub fn start_pass(&mut self, level: FrameLevel, mode: Mode) -> Option<EnteredSpan> {
        self.pass = Pass::new(self.claim, level);
        self.discharger.mode = mode;
        self.discharger.open.clear();
        if let Some(conditions) = &mut self.discharger.conditions {
            conditions.clear();
        }

        self.claim.loops().next()?;
        let tactics = match mode {
            Mode::Thorough => "every tactic",
            Mode::Quick => "the cheap tactics",
            Mode::Skip => return None,
        };
        let kept = match level {
            FrameLevel::Variables => "the variables that they do not write",
            FrameLevel::Untouched => "all that they do not write",
            FrameLevel::Guesses => "all that they do not write, and guesses",
        };
        Some(tracing::debug_span!("pass", message = %format_args!("pass with {tactics}; loops keep {kept}")).entered())
    }

    pub fn module(&self) -> &'t Module {
        self.discharger.module()
    }

    pub fn proof(&mut self) -> &mut Proof {
        self.discharger.proof()
    }

    /// The term for an expression of the program's code, which reads `now`. Code has nothing to expand or substitute.
    pub fn code(&self, expr: ExprId) -> Term {
        self.discharger.lowered().term(expr)
    }

    /// A logical variable that this pass has not used.
    pub fn new_name(&mut self, ty: Term) -> Term {
        self.pass.names.next(self.discharger.terms_mut(), ty)
    }
}
