//! A certificate with no proofs, from which the kernel computes a source's statement digests.

use std::collections::BTreeSet;

use scopecert_ir::ClaimId;

use super::write::{self, Section};
use crate::lower::Lowered;

/// It has one theorem for each claim, in the order of the claims.
pub fn statements_only(lowered: &Lowered) -> Vec<u8> {
    let section = |claim: ClaimId| {
        let stated = &lowered.claims[claim];
        let mut declarations = BTreeSet::new();
        let statement = write::statement(&lowered.terms, &stated.statement, &mut declarations);
        let measure =
            stated.procedure.as_ref().map(|found| write::measure(&lowered.terms, &found.measure, &mut declarations));
        Section {
            name: lowered.module[claim].name.clone(),
            role: stated.role,
            names: stated.names.clone(),
            fingerprint: Vec::new(),
            statement,
            uses: Vec::new(),
            proof: Vec::new(),
            measure,
            version: lowered.terms.version_of(&stated.statement.roots()),
            declarations,
        }
    };
    write::certificate(&lowered.terms, &Vec::from_iter(lowered.claims.indices().map(section)))
}
