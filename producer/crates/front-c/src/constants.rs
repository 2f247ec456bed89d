//! Gives constant objects their values in memory.
//!
//! A read of a constant by its name is replaced by the value. But a function that takes the address of one needs the
//! memory to hold that value. So it requires that, and so do its callers.

use rustc_hash::FxHashSet;

use crate::symbols::FunctionId;
use crate::target::expr::Expr;
use crate::target::item::Item;
use crate::translator::Translator;

impl Translator<'_> {
    /// `procedures` has one entry for each function.
    pub fn require_constants(&self, procedures: &mut [Option<Item>]) {
        let addressed: Vec<FxHashSet<usize>> =
            procedures.iter().map(|item| self.addressed_constants(item.as_ref())).collect();
        for (constant, equations) in self.constants.values().enumerate() {
            let users =
                self.functions.indices().filter(|user: &FunctionId| addressed[user.index()].contains(&constant));
            for function in self.found.with_callers(users, |_| true) {
                if let Some(Item::Procedure { contract, .. }) = &mut procedures[function.index()] {
                    contract.requires.extend(equations.iter().cloned());
                }
            }
        }
    }

    /// The positions of the constants that a procedure names, and of those that they point to.
    fn addressed_constants(&self, procedure: Option<&Item>) -> FxHashSet<usize> {
        let mut pending: Vec<&Expr> = procedure.map(Item::expressions).unwrap_or_default();
        let mut addressed = FxHashSet::default();
        while let Some(expr) = pending.pop() {
            pending.extend(expr.operands.iter());
            if let Some((position, _, equations)) = expr.as_name().and_then(|name| self.constants.get_full(name))
                && addressed.insert(position)
            {
                pending.extend(equations);
            }
        }
        addressed
    }
}
