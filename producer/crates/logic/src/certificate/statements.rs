//! A certificate with no proofs, from which the kernel computes a source's statement digests.

use std::collections::BTreeSet;

use super::write::{self, Section};
use crate::model::{Claim, Module};

pub fn statements_only(module: &Module) -> Vec<u8> {
    let section = |claim: &Claim| {
        let mut declarations = BTreeSet::new();
        let statement = write::statement(&module.terms, &claim.statement, &mut declarations);
        let (name, names, (fingerprint, uses, proof)) = (claim.name.clone(), claim.names.clone(), Default::default());
        Section { name, role: claim.role(), names, fingerprint, statement, uses, proof, declarations }
    };
    write::certificate(&module.terms, &module.claims.iter().map(section).collect::<Vec<_>>())
}
