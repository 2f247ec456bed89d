//! The account that one search keeps of its nonlinear refutations.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::Term;

use super::super::constraints::Premise;
use crate::config::nonlinear;
use crate::literal::NodeId;

/// The premises of a situation, and its shared operands.
type Key = (Vec<Premise>, Vec<NodeId>);

/// What the refutations of one search have done so far.
#[derive(Default)]
pub struct Nonlinear {
    /// The work of those that have failed.
    pub(super) work: usize,
    /// The splits that each failed refutation has asked for. A backtrack often brings the same bounds again.
    pub(super) failures: FxHashMap<Key, Vec<Vec<Term>>>,
    /// The splits on fractional values since the first failure.
    branches: usize,
}

impl Nonlinear {
    /// Counts a split on a fractional value. Returns whether the search may still make it.
    pub fn allows_branch(&mut self) -> bool {
        self.branches += usize::from(!self.failures.is_empty());
        self.branches <= nonlinear::BRANCHES
    }
}
