//! From a finished proof to its section of the certificate.

use std::collections::BTreeSet;

use scopecert_kernel::internals::{Role, Statement};
use scopecert_logic::build::Build;
use scopecert_logic::certificate::write::{self, Section};
use scopecert_logic::proof::Thm;

use super::prover::Prover;
use super::theory::Proved;

impl Prover<'_> {
    /// The section in which the step `last` proves `statement`. An axiom has no such step. `names` are those of the
    /// statement's variables.
    pub fn section(
        &self,
        name: String,
        role: Role,
        names: Vec<String>,
        statement: &Statement,
        last: Option<Thm>,
    ) -> Proved {
        let mut declarations = BTreeSet::new();
        let mut version = self.terms().version_of(&statement.roots());
        let statement = write::statement(self.terms(), statement, &mut declarations);
        let trimmed = last.map(|last| self.smt.proof.trim(last));
        let proof = trimmed.as_ref().map(|trimmed| write::proof(self.terms(), &trimmed.steps, &mut declarations));
        let trimmed = trimmed.unwrap_or_default();
        version = version.max(write::version_of_steps(self.terms(), &trimmed.steps));
        let section = Section {
            name,
            role,
            names,
            fingerprint: Vec::new(),
            statement,
            uses: trimmed.cited.iter().map(|&citation| self.theory.name(citation)).collect(),
            proof: proof.unwrap_or_default(),
            measure: None,
            version,
            declarations,
        };
        Proved { section, cited: trimmed.cited, steps: trimmed.steps.len() }
    }
}
