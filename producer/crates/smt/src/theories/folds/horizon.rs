//! How far back a search by ranges follows a fold.
//!
//! Such a search has only some of the hypotheses. If none of those speaks of a fold before the loop, then to compare a
//! fold with what it was there brings in calls of which nothing is known.

use scopecert_kernel::internals::Term;
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::Property;

use crate::context::Context;
use crate::core::Core;
use crate::instance::{Candidate, Instance};
use crate::problem::Problem;
use crate::shapes::Shapes;

/// The time of the earliest memory in a formula that has a recursive function.
pub struct Horizon(u64);

impl Horizon {
    pub fn of(context: &mut Context, problem: &Problem) -> Option<Horizon> {
        if !problem.by_ranges || !problem.facts.is_empty() {
            return None;
        }
        let functions = context.functions;
        let mut memories = Vec::new();
        for &formula in problem.hypotheses.iter().chain(&problem.goal) {
            if functions.reached_by(context.terms(), &[formula]).into_iter().any(|one| functions[one].recursive) {
                let unfolded = functions.without_abbreviations(context.terms_mut(), formula);
                memories.extend(context.surface(unfolded).into_iter().filter(|&one| context.ty(one) == Term::MEMORY));
            }
        }
        memories.into_iter().map(|memory| context.time_of(memory)).min().map(Horizon)
    }

    /// Whether `candidate` is a lemma about a fold in an earlier memory.
    pub fn hides(&self, core: &Core, candidate: &Candidate) -> bool {
        let Instance::Derived { lemma, memory, .. } = candidate.instance else { return false };
        let is_pure = core.terms().declarations[lemma.function].pure;
        matches!(lemma.property, Property::Fold(_)) && !is_pure && core.time_of(memory) < self.0
    }
}
