//! The claim that is run, with all that is worked out about it once, before any run.
//!
//! Only what the claim reaches is looked at, so the cost does not grow with the rest of the module.

mod anchors;
mod equations;
mod survey;

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_ir::{Claim, ClaimKind, ExprId, ExprKind, GlobalId, Module, StatementKind, Type, TypeId, VariableId};

use crate::config::NEARBY_PROCEDURES;

pub use anchors::{Anchor, AnchorMemory};
pub use equations::{Definition, Equations, Unfolding};
pub use survey::Survey;

pub struct Subject<'a> {
    pub module: &'a Module,
    pub claim: &'a Claim,
    pub reached: Survey,
    /// Whether runs want varied integers, and not just those at which a claim is likely to break.
    pub spreads_integers: bool,
    /// What the precondition says about each parameter, by its position.
    pub equations: Vec<Equations<'a>>,
    /// The anchors of each quantifier.
    anchors: FxHashMap<ExprId, Vec<Anchor>>,
    /// The position of each parameter in its list, for the claim and for the functions and procedures that it reaches.
    positions: FxHashMap<VariableId, usize>,
    /// The expressions with a read or a call inside. It is filled only if the claim reaches a `scope`.
    memory_dependent: FxHashSet<ExprId>,
    /// The answers that `unmentioned_global` has given.
    unmentioned_globals: RefCell<FxHashMap<TypeId, Option<GlobalId>>>,
}

impl<'a> Subject<'a> {
    /// A run of it may enter any procedure.
    pub fn new(module: &'a Module, claim: &'a Claim) -> Self {
        Subject::reaching(module, claim, usize::MAX, &[])
    }

    /// A run of it gives up at a call of a procedure that is not among the nearest.
    pub fn nearby(module: &'a Module, claim: &'a Claim) -> Self {
        Subject::reaching(module, claim, NEARBY_PROCEDURES, &[])
    }

    /// The same, for runs that also evaluate the `watched` expressions.
    pub fn watching(module: &'a Module, claim: &'a Claim, watched: &[ExprId]) -> Self {
        Subject { spreads_integers: true, ..Subject::reaching(module, claim, NEARBY_PROCEDURES, watched) }
    }

    fn reaching(module: &'a Module, claim: &'a Claim, most_procedures: usize, watched: &[ExprId]) -> Self {
        let reached = Survey::of(module, claim, most_procedures, watched);
        let mut positions = FxHashMap::default();
        let of_functions = reached.functions.iter().map(|&function| &module[function].parameters);
        let of_procedures = reached.procedures.iter().map(|&procedure| &module[procedure].parameters);
        for parameters in of_functions.chain(of_procedures).chain([&claim.parameters]) {
            positions.extend(parameters.iter().copied().zip(0..));
        }
        let memory_dependent = if reached.has_scope {
            reached.containing(module, |kind| {
                matches!(kind, ExprKind::Load(_) | ExprKind::Call { .. } | ExprKind::Slice { .. })
            })
        } else {
            FxHashSet::default()
        };
        Subject {
            module,
            claim,
            equations: equations::find(module, claim, &positions),
            anchors: anchors::find(module, &reached),
            reached,
            spreads_integers: false,
            positions,
            memory_dependent,
            unmentioned_globals: RefCell::default(),
        }
    }

    /// Whether the program has a loop or an `assert only`: a point past which its proof knows only what a hint says.
    pub fn has_cut_points(&self) -> bool {
        let mut statements = self.claim.statements();
        statements.any(|statement| matches!(statement.kind, StatementKind::While(_) | StatementKind::AssertOnly(_)))
    }

    pub fn has_hints(&self) -> bool {
        if let ClaimKind::Lemma { hints, .. } = &self.claim.kind {
            return !hints.is_empty();
        }
        let mut statements = self.claim.statements();
        statements.any(|statement| matches!(statement.kind, StatementKind::Hint(_)))
            || self.has_cut_points()
            || self.calls_a_body()
            || self.claim.procedure().is_some_and(|procedure| !procedure.variant.stated().is_empty())
    }

    /// Whether it calls a procedure that has a body, of which its proof knows only the contract.
    pub fn calls_a_body(&self) -> bool {
        self.claim.callees().any(|callee| !self.module[callee].is_axiom())
    }

    pub fn reaches_an_extern(&self) -> bool {
        self.reached.procedures.iter().any(|&procedure| self.module[procedure].is_axiom())
    }

    /// The positions of the claim's parameters of type `memory`.
    pub fn memory_parameters(&self) -> impl Iterator<Item = usize> {
        let parameters = &self.claim.parameters;
        (0..parameters.len()).filter(|&position| self.module[self.module[parameters[position]].ty] == Type::Memory)
    }

    pub fn anchors(&self, quantifier: ExprId) -> &[Anchor] {
        self.anchors.get(&quantifier).map_or(&[], Vec::as_slice)
    }

    /// The position of `variable` among the parameters of its claim, function or procedure, if it is a parameter.
    pub fn position(&self, variable: VariableId) -> Option<usize> {
        self.positions.get(&variable).copied()
    }

    /// Whether `expr` has a read of memory or a call inside. It must lie within a `scope`, or in a body that one
    /// reaches.
    pub fn depends_on_memory(&self, expr: ExprId) -> bool {
        self.memory_dependent.contains(&expr)
    }

    /// A program variable of type `ty` that the claim does not reach. A pointer may still point to it.
    pub fn unmentioned_global(&self, ty: TypeId) -> Option<GlobalId> {
        let fits = |global: &GlobalId| self.module[*global].ty == ty && !self.reached.globals.contains(global);
        let mut known = self.unmentioned_globals.borrow_mut();
        *known.entry(ty).or_insert_with(|| self.module.globals.indices().find(fits))
    }

    /// Whether, in the inputs of a run, `name` means something else than the program variable of that name. The
    /// variable is then written `::name`.
    pub fn hides(&self, name: &str) -> bool {
        let locals =
            self.claim.procedure().into_iter().flat_map(|procedure| procedure.locals.iter().chain(&procedure.result));
        name == "alloc" || self.claim.parameters.iter().chain(locals).any(|&other| self.module[other].name == name)
    }
}
