//! What the passes over one procedure share.

use rustc_hash::FxHashSet;
use scopecert_ir::{Claim, ClaimId, ExprId, Module, Procedure};
use scopecert_kernel::internals::{Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::code::Exit;
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::proof::Proof;
use scopecert_logic::variables::ProgramNames;
use scopecert_logic::{Lowered, LoweredProcedure};

use super::plan::{Arrivals, End, EndId};
use super::state::State;
use crate::tactics::strategy::{FIRST_IF_GUARDED, FIRST_IN_PROCEDURE, LATER_IF_GUARDED, LATER_IN_PROCEDURE};
use crate::vcgen::discharge::{Discharger, Mode};

/// Something that one loop may keep. The loop is known by its condition.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Candidate {
    pub of_loop: ExprId,
    pub kept: Kept,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kept {
    /// What the procedure's `modifies` leaves alone.
    Unmodified,
    /// What the procedure's `frees` leaves alone.
    Unfreed,
    /// All that was valid before the loop.
    Validity,
    /// The places of one kind.
    Places(PlaceKind),
    /// Those of one kind that are not valid.
    InvalidPlaces(PlaceKind),
}

pub struct Executor<'a, 't> {
    pub discharger: &'a mut Discharger<'t>,
    pub claim: &'t Claim,
    pub procedure: &'t Procedure,
    pub stated: &'t LoweredProcedure,
    /// The kinds of place that the claim speaks of. A loop keeps nothing of any other.
    pub places: Vec<PlaceKind>,
    /// The candidates that some pass could not prove.
    pub rejected: FxHashSet<Candidate>,
    /// Whether loops are hoped to keep anything. They must not be in a pass that proves nothing.
    pub is_hopeful: bool,
    /// The `ensures` of each call that the procedure has made to itself, as the state after that call has it.
    pub promises_to_itself: Vec<Term>,

    // The rest starts anew with each pass.
    names: ProgramNames,
    ends: usize,
    /// The blocks around the statement at hand that an exit can leave, outermost first.
    pub blocks: Vec<Exit>,
    /// The states that have taken an exit, until the block that they leave takes them up.
    pub leaving: Vec<(Exit, End<'t>)>,
    pub arrivals: Arrivals,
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
    pub fn new(discharger: &'a mut Discharger<'t>, id: ClaimId, formulas: &[Term]) -> Self {
        let lowered = discharger.lowered();
        let claim = &lowered.module[id];
        let (Some(procedure), Some(stated)) = (claim.procedure(), &lowered.claims[id].procedure) else {
            panic!("the claim is a procedure")
        };
        discharger.proof().enter(stated.symbol);
        discharger.prover.smt.relate_memories();
        discharger.prover.note_guarded_terms(formulas);
        let is_guarded = discharger.prover.has_guarded_terms;
        discharger.first = if is_guarded { FIRST_IF_GUARDED } else { FIRST_IN_PROCEDURE };
        discharger.later = if is_guarded { LATER_IF_GUARDED } else { LATER_IN_PROCEDURE };
        Executor {
            places: discharger.prover.places_in(formulas),
            discharger,
            claim,
            procedure,
            stated,
            rejected: FxHashSet::default(),
            is_hopeful: true,
            promises_to_itself: Vec::new(),
            names: ProgramNames::after_parameters(0),
            ends: 0,
            blocks: Vec::new(),
            leaving: Vec::new(),
            arrivals: Arrivals::default(),
        }
    }

    pub fn start_pass(&mut self) {
        // The variable of the result follows those of the parameters.
        self.names = ProgramNames::after_parameters(self.claim.parameters.len() + 1);
        self.arrivals.clear();
        self.discharger.mode = Mode::Thorough;
        self.discharger.open.clear();
    }

    pub fn lowered(&self) -> &'t Lowered {
        self.discharger.lowered()
    }

    pub fn module(&self) -> &'t Module {
        self.discharger.module()
    }

    pub fn proof(&mut self) -> &mut Proof {
        self.discharger.proof()
    }

    /// A logical variable that this pass has not used.
    pub fn new_name(&mut self, ty: Term) -> Term {
        self.names.next(self.discharger.terms_mut(), ty)
    }

    pub fn new_end(&mut self, state: State<'t>) -> End<'t> {
        self.ends += 1;
        End { id: EndId(self.ends), state }
    }
}
