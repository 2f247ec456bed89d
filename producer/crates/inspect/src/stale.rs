//! Which claims of a source its certificates do not prove.
//!
//! Only the digests of statements are compared. Nothing is proved to find out, so a changed hint is not stale.

use scopecert_kernel::internals::{Role, Theorem};

use crate::contents::Contents;
use crate::diff::statements::StatementDiffer;

/// A claim or an axiom of the source that no certificate states as the source does.
pub struct StaleClaim {
    /// Its position among the claims of the source.
    pub claim: usize,
    /// The first theorem that has its name, and so another statement.
    pub namesake: Option<Namesake>,
    /// The lines that say how the source differs from the namesake. There are none if there is no namesake.
    pub difference: Vec<String>,
}

/// A theorem of some certificate that has the name of a claim of the source.
#[derive(Clone, Copy)]
pub struct Namesake {
    /// The position of the certificate among those that were given.
    pub certificate: usize,
    /// The position of the theorem in that certificate.
    pub theorem: usize,
}

/// The source's own claims that none of `certificates` proves, and its axioms that they only state otherwise.
///
/// `statements` is the source, encoded as a certificate with no proofs.
pub fn stale_claims(statements: &[u8], certificates: &[&Contents]) -> Result<Vec<StaleClaim>, String> {
    let source = Contents::open(statements)?;
    let mut differs: Vec<_> = certificates.iter().map(|old| StatementDiffer::new(old, &source)).collect();
    let statement_of =
        |namesake: &Namesake| certificates[namesake.certificate].theorems()[namesake.theorem].statement_digest;

    let mut stale = Vec::new();
    for (claim, wanted) in source.theorems().iter().enumerate() {
        if wanted.role == Role::Imported {
            continue;
        }
        let namesakes = namesakes(wanted, certificates);
        if namesakes.iter().any(|namesake| statement_of(namesake) == wanted.statement_digest) {
            continue;
        }
        match namesakes.first() {
            Some(&namesake) => {
                let difference = differs[namesake.certificate].explain(namesake.theorem, claim);
                stale.push(StaleClaim { claim, namesake: Some(namesake), difference });
            }
            // An axiom needs no certificate.
            None if wanted.role == Role::Assumed => {}
            None => stale.push(StaleClaim { claim, namesake: None, difference: Vec::new() }),
        }
    }
    Ok(stale)
}

/// The theorems with the name of `wanted`. An axiom matches only axioms, and never stands in for a proved theorem.
fn namesakes(wanted: &Theorem, certificates: &[&Contents]) -> Vec<Namesake> {
    let is_axiom = |theorem: &Theorem| theorem.role == Role::Assumed;
    let mut namesakes = Vec::new();
    for (certificate, contents) in certificates.iter().enumerate() {
        if let Some(theorem) = contents.find(wanted.name)
            && is_axiom(&contents.theorems()[theorem]) == is_axiom(wanted)
        {
            namesakes.push(Namesake { certificate, theorem });
        }
    }
    namesakes
}
