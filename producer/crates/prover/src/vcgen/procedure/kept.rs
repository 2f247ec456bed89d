//! What a loop keeps without being told. Each such thing is added to its invariant and proved like the rest. If it
//! cannot be, it is dropped, and the procedure is executed again.
//!
//! With `m` for the memory before the loop and `k` for that at its head:
//!
//! | What | Formula |
//! | --- | --- |
//! | The procedure's `modifies` and `frees` | Their postconditions, at `k` |
//! | Validity, if the body calls nothing | `forall u :: valid(u)@k ≡ valid(u)@m` |
//! | Validity, if it frees only what it makes | `forall u :: valid(u)@m ==> valid(u)@k` |
//! | A field that it does not write | `forall p :: p->val@k ≡ p->val@m`. After a call, only where that was valid |
//! | In code from C that calls nothing, a place that is not valid | `forall p :: not valid(p)@m ==> *p@k ≡ *p@m`, since ACSL may speak of `a[n]` |

use scopecert_ir::{Callee, ExprKind, Loop, Modifies, RegionKind, StatementKind};
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::proof::Thm;
use scopecert_logic::variables::{initial_memory, placeholder};
use scopecert_smt::Link;

use super::executor::{Candidate, Executor, Kept};
use super::state::State;
use crate::source_terms::expanded;
use crate::tactics::strategy::{FIRST, KEPT_BY_LOOP};
use crate::vcgen::discharge::Mode;

/// An invariant that nobody wrote.
pub struct Implicit {
    pub formula: Term,
    candidate: Candidate,
}

/// What the body of a loop may do to memory.
#[derive(Default)]
struct Effects {
    calls: bool,
    frees: bool,
    /// Whether it calls `alloc`, or gets a pointer from a callee. It may then free only what it has made.
    allocates: bool,
    /// The kinds of place that it or a callee is seen to write. It may write others through a pointer, or as parts of
    /// what a callee names.
    writes: Vec<PlaceKind>,
    writes_anything: bool,
}

impl Executor<'_, '_> {
    /// What a loop that starts in the memory `before` is hoped to keep, as formulas about the memory `head`.
    /// Those, and the frames among its written `invariants`, become the links of that memory.
    pub fn kept_by(&mut self, repeated: &Loop, invariants: &[Term], before: Term, head: Term) -> Vec<Implicit> {
        if head == before {
            return Vec::new();
        }
        let effects = self.effects_of(repeated);
        let mut hoped = vec![Kept::Unmodified];
        hoped.extend(effects.frees.then_some(Kept::Unfreed));
        hoped.extend((!effects.frees || effects.allocates).then_some(Kept::Validity));
        for place in self.places.clone() {
            // A write to a whole record is one to each field.
            let whole = place.types(self.terms_mut()).first().map(|&pointer_type| PlaceKind::Any(pointer_type));
            if !effects.writes_anything && !effects.writes.iter().any(|&write| write == place || Some(write) == whole) {
                hoped.push(Kept::Places(place));
            } else if !effects.calls && self.discharger.prover.has_guarded_terms {
                hoped.push(Kept::InvalidPlaces(place));
            }
        }

        let start = initial_memory(self.terms_mut());
        let mut implicit = Vec::new();
        let mut links = vec![Link { before, formula: None }];
        for kept in hoped {
            let candidate = Candidate { of_loop: repeated.condition, kept };
            if !self.is_hopeful || self.rejected.contains(&candidate) {
                continue;
            }
            let (since, formula) = match kept {
                Kept::Unmodified => (start, self.stated.frame.modifies.map(|clause| self.clause_at(clause, head))),
                Kept::Unfreed => (start, Some(self.clause_at(self.stated.frame.frees, head))),
                Kept::Validity => (before, Some(self.validity_is_kept(before, head, &effects))),
                Kept::Places(place) => {
                    (before, Some(self.places_are_kept(place, effects.calls.then_some(true), before, head)))
                }
                Kept::InvalidPlaces(place) => (before, Some(self.places_are_kept(place, Some(false), before, head))),
            };
            implicit.extend(formula.map(|formula| Implicit { formula, candidate }));
            if formula.is_some() && !matches!(kept, Kept::Places(_) | Kept::InvalidPlaces(_)) {
                links.push(Link { before: since, formula });
            }
        }
        self.discharger.add_written_frames(invariants, head, &mut links);
        self.discharger.prover.smt.link(head, links);
        implicit
    }

    /// `context ⊢ goal`, for an implicit invariant in `state`. If that fails the candidate is rejected. The pass is
    /// then useless, so the rest of it proves nothing.
    pub fn prove_kept(&mut self, state: &State, goal: Term, implicit: &Implicit) -> Thm {
        let context = self.context(state);
        if self.discharger.mode != Mode::Skip {
            let strategy = if let Kept::Places(_) = implicit.candidate.kept { FIRST } else { KEPT_BY_LOOP };
            if let Some(thm) = self.discharger.try_prove(&context, goal, strategy) {
                return thm;
            }
            tracing::debug!("a loop does not keep {}", self.discharger.prover.smt.show(implicit.formula));
            self.rejected.insert(implicit.candidate);
            self.discharger.mode = Mode::Skip;
        }
        self.discharger.skip(&context, goal, None)
    }

    fn effects_of(&mut self, repeated: &Loop) -> Effects {
        let lowered = self.lowered();
        let mut effects = Effects::default();
        effects
            .writes
            .extend(repeated.targets().map(|address| PlaceKind::of_address(self.terms(), lowered.term(address))));
        for statement in repeated.statements() {
            let StatementKind::Call { callee, result, .. } = statement.kind else { continue };
            effects.allocates |= result.is_some_and(|local| self.op(self.ty(lowered.local(local))) == Op::PointerType);
            effects.calls = true;
            effects.frees |= callee == Callee::Free;
            let Callee::Procedure(id) = callee else { continue };
            let procedure = lowered.module[id].procedure().expect("a callee is a procedure");
            effects.frees |= !procedure.frees.is_empty();
            effects.writes_anything |= matches!(procedure.modifies, Modifies::Everything);
            for region in procedure.modifies.regions() {
                if let ExprKind::Comprehension { address, .. } = lowered.module[region.expression()].kind {
                    effects.writes.push(PlaceKind::of_address(self.terms(), lowered.term(address)));
                    continue;
                }
                let term = lowered.term(region.expression());
                effects.writes.push(match region.kind {
                    RegionKind::Place(_) => PlaceKind::of_address(self.terms(), term),
                    RegionKind::Each(_) => PlaceKind::Any(self.operand(self.ty(term), 0)),
                    RegionKind::FieldOfEach { field, .. } => {
                        PlaceKind::Field(lowered.field_name(self.terms_mut(), field))
                    }
                });
            }
        }
        effects
    }

    fn clause_at(&mut self, clause: Term, memory: Term) -> Term {
        let about_now = expanded(self.terms_mut(), clause);
        self.at(about_now, memory)
    }

    fn validity_is_kept(&mut self, before: Term, head: Term, effects: &Effects) -> Term {
        let unit = placeholder(self.terms_mut(), Term::ANY_POINTER, 0);
        let [was_valid, is_valid] = [before, head].map(|memory| self.node(Op::Valid, &[memory, unit]));
        let body =
            if effects.calls { self.node(Op::Implies, &[was_valid, is_valid]) } else { self.same(is_valid, was_valid) };
        self.for_all(&[unit], body)
    }

    /// If a `validity` is given, it speaks only of the places that had it before the loop.
    fn places_are_kept(&mut self, place: PlaceKind, validity: Option<bool>, before: Term, head: Term) -> Term {
        let types = place.types(self.terms_mut());
        let selectors: Vec<Term> =
            types.into_iter().zip(0..).map(|(ty, i)| placeholder(self.terms_mut(), ty, i)).collect();
        let address = place.address(self.terms_mut(), &selectors);
        let [then, now] = [before, head].map(|memory| self.node(Op::Load, &[memory, address]));
        let mut body = self.same(now, then);
        if let Some(validity) = validity {
            let unit = self.cast(address);
            let was_valid = self.node(Op::Valid, &[before, unit]);
            let condition = if validity { was_valid } else { self.negation(was_valid) };
            body = self.entailment(condition, body);
        }
        self.for_all(&selectors, body)
    }
}
