//! Lowers a module again after its loops have been given other hints, and keeps every term that there was.

use scopecert_ir::{ClaimId, Module};
use scopecert_kernel::internals::{Term, Terms};

use super::lowered::Lowered;
use super::lowering::Lowering;

impl Lowered {
    /// `module` is this one with more expressions, and with other invariants and measures in the loops of `claim`.
    /// `terms` have grown from this one's, and the result's grow from them. So what has been proved of the one module
    /// means the same in the other.
    ///
    /// There is none if the kernel refuses one of the hints.
    pub fn revised(&self, module: Module, claim: ClaimId, terms: Terms) -> Option<Lowered> {
        let mut lowering = Lowering::new(&module);
        let fuel = lowering.terms.fuel;
        lowering.terms = terms;
        lowering.terms.fuel = fuel;
        lowering.lower_types().ok()?;
        lowering.slices.clone_from(&self.slices);
        lowering.labels.clone_from(&self.labels);
        copy_start(&mut lowering.exprs.raw, &self.exprs.raw);
        copy_start(&mut lowering.variables.raw, &self.variables.raw);
        copy_start(&mut lowering.locals.raw, &self.locals.raw);
        for repeated in module[claim].loops() {
            lowering.specifications(&repeated.invariants).ok()?;
            lowering.specifications(repeated.variant.stated()).ok()?;
        }
        let Lowering { mut terms, exprs, variables, locals, labels, slices, .. } = lowering;
        terms.fuel = usize::MAX;
        Some(Lowered { module, terms, claims: self.claims.clone(), exprs, variables, locals, labels, slices })
    }
}

fn copy_start(table: &mut [Term], start: &[Term]) {
    table[..start.len()].copy_from_slice(start);
}
