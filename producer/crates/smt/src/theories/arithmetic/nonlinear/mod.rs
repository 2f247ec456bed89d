//! Nonlinear arithmetic. To the simplex a product of atoms is one more unknown, so its solution may give `x·y` a value
//! that is not that of `x` times that of `y`. A round then tries to refute the bounds by algebra:
//!
//! | File | What it does |
//! | --- | --- |
//! | `situation` | Gathers the bounds that bear on the products |
//! | `ideal`, `order` | Rewrite each inequality to a normal form by the equations |
//! | `products`, `squares` | Add inequalities of higher degree |
//! | `refutation` | Puts those in order, and looks for a contradiction in their linear `relaxation` |
//! | `splits` | If that fails, chooses the cases in which to try again |
//! | `account` | Remembers the refutations that have failed, and their work |
//!
//! All of that works on polynomials. The search gets only the conflict or the splits, so it has no new products to
//! match, to compare or to prove defined.

pub mod account;
mod ideal;
mod order;
mod products;
mod refutation;
mod situation;
mod splits;
mod squares;

use scopecert_kernel::internals::Term;

use self::account::Nonlinear;
use self::refutation::Refutation;
use self::situation::Situation;
use super::Arithmetic;
use super::certify::certify;
use super::integers::split_on;
use crate::config::nonlinear;
use crate::core::Core;
use crate::literal::NodeId;

impl Arithmetic {
    /// Reports a conflict or asks for splits, if the solution of the simplex is wrong about a product. `steps` is the
    /// budget of the whole search.
    pub fn repair_products(&mut self, core: &mut Core, relevant: &[NodeId], steps: usize) {
        let Some(situation) = self.situation(core, relevant) else { return };
        let start = core.progress();
        self.order_differences(core, relevant, &situation);
        if core.progress() > start {
            return;
        }
        let premises = situation.bounds.iter().map(|bound| bound.premise).collect();
        let key = (premises, situation.shared.iter().map(|operand| operand.node).collect());
        if !self.nonlinear.failures.contains_key(&key) {
            let Some(splits) = self.nonlinear.refute(core, &situation, steps) else { return };
            self.nonlinear.failures.insert(key.clone(), splits);
        }
        core.inherit_generation(&situation.monomials.concat());
        for group in &self.nonlinear.failures[&key] {
            for &formula in group {
                if core.find(formula).is_none_or(|node| core.value(node).is_none() || !core.is_relevant(node)) {
                    split_on(core, formula);
                }
            }
            if core.progress() > start {
                return;
            }
        }
    }
}

impl Nonlinear {
    /// Reports a conflict, or else returns the splits to try.
    ///
    /// The refutations that fail have an allowance of their own, so that they do not starve a proof that needs none of
    /// them. Each may use a share of what is left. Once that is gone, they take steps from the search.
    fn refute(&mut self, core: &mut Core, situation: &Situation, steps: usize) -> Option<Vec<Vec<Term>>> {
        let allowance = steps.min(nonlinear::ALLOWANCE).saturating_sub(self.work);
        let share = allowance / nonlinear::SHARES;
        let mut refutation = Refutation::new(&situation.bounds, &situation.order, share.max(nonlinear::NORMAL_FORMS));
        refutation.facts.limit = refutation.facts.work + share.max(nonlinear::LEAST_SHARE);
        refutation.multiply();

        if let Some(conflict) = certify(core, &refutation.facts) {
            core.charged.simplex += refutation.facts.work / nonlinear::WORK_PER_STEP;
            core.report_conflict(conflict);
            return None;
        }
        refutation.facts.limit = refutation.facts.work + nonlinear::NORMAL_FORMS;
        let splits = splits::splits(core, &mut refutation, situation);
        self.work += refutation.facts.work;
        core.charged.simplex += refutation.facts.work.saturating_sub(allowance);
        Some(splits)
    }
}
