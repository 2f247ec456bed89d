//! Finds the CUT that joins some steps into a wanted sequent, so that a caller need only say which steps bear on it.
//!
//! The method is reverse unit propagation. Suppose that every literal of the wanted sequent is false. A step of which
//! all literals but one are false makes that one true, and so its opposite false. When all literals of a step are
//! false, that step is resolved with the steps that made them so, latest first. Only wanted literals are left.
//!
//! To derive `a ⊢ c` from `a ⊢ b` and `b ⊢ c`, suppose that `a` is true and `c` is not. The first step makes `b` true,
//! and the second is then false. The result is the CUT of the second with the first.

use rustc_hash::FxHashMap;
use scopecert_base::meter;
use scopecert_kernel::internals::{Literal, Term};

use super::{Proof, Thm, clause};
use crate::axiom;

/// Why a literal is false.
#[derive(Clone, Copy)]
enum Reason {
    /// It is in the wanted sequent.
    Supposed,
    /// The step at this position of the trail made its opposite true.
    Propagated(usize),
}

/// What has been found so far from supposing that the wanted sequent is false.
struct Propagation {
    false_literals: FxHashMap<Literal, Reason>,
    /// The steps that have each made a literal true, in order.
    trail: Vec<Thm>,
}

/// What a sequent says, given the literals that are false.
enum Status {
    /// All of its literals are false.
    Conflict,
    /// All but this one are false, and this one is not yet known to be true.
    Unit(Literal),
    NothingNew,
}

impl Propagation {
    fn is_false(&self, literal: Literal) -> bool {
        self.false_literals.contains_key(&literal)
    }

    fn status(&self, sequent: &[Literal]) -> Status {
        let mut remaining = sequent.iter().copied().filter(|&literal| !self.is_false(literal));
        let Some(first) = remaining.next() else { return Status::Conflict };
        // A sequent may list a literal twice.
        let is_unit = remaining.all(|other| other == first);
        if is_unit && !self.is_false(first.opposite()) { Status::Unit(first) } else { Status::NothingNew }
    }

    fn make_true(&mut self, literal: Literal, by: Thm) {
        self.false_literals.insert(literal.opposite(), Reason::Propagated(self.trail.len()));
        self.trail.push(by);
    }
}

impl Proof {
    /// `hypotheses ⊢ goal`, or a sequent with fewer formulas. See [`Proof::derive_clause`].
    #[track_caller]
    pub fn derive(&mut self, hypotheses: &[Term], goal: Term, thms: &[Thm]) -> Thm {
        if hypotheses.contains(&goal) {
            return self.axiom(axiom::identity(goal));
        }
        self.derive_clause(&clause(hypotheses, goal), thms)
    }

    /// A sequent whose literals are all in `target`. The steps `thms` may come in any order, and those that are not
    /// needed are left out.
    ///
    /// # Panics
    ///
    /// If `target` does not follow from `thms` by unit resolution.
    #[track_caller]
    pub fn derive_clause(&mut self, target: &[Literal], thms: &[Thm]) -> Thm {
        let false_literals = target.iter().map(|&literal| (literal, Reason::Supposed)).collect();
        let mut propagation = Propagation { false_literals, trail: Vec::new() };
        loop {
            let known_before = propagation.trail.len();
            meter::spend(thms.len());
            for &thm in thms {
                match propagation.status(self.sequent(thm)) {
                    Status::Conflict => return self.resolve_conflict(thm, propagation),
                    Status::Unit(literal) => propagation.make_true(literal, thm),
                    Status::NothingNew => {}
                }
            }
            assert!(propagation.trail.len() > known_before, "the sequent follows by unit resolution");
        }
    }

    /// The CUT of `conflict` with the steps of the trail that it depends on, latest first.
    fn resolve_conflict(&mut self, conflict: Thm, propagation: Propagation) -> Thm {
        let Propagation { false_literals, mut trail } = propagation;
        let mut is_needed = vec![false; trail.len()];
        trail.push(conflict);
        is_needed.push(true);

        let mut premises = Vec::new();
        for (position, &thm) in trail.iter().enumerate().rev() {
            if !is_needed[position] {
                continue;
            }
            premises.push(thm);
            for literal in self.sequent(thm) {
                if let Some(&Reason::Propagated(earlier)) = false_literals.get(literal) {
                    is_needed[earlier] = true;
                }
            }
        }
        self.cut(&premises)
    }
}
