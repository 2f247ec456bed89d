//! Which claims of a source a certificate no longer proves. Nothing is proved to find out.

use scopecert_kernel::internals::Role;

use super::changes::Comparison;
use super::contents::Contents;

pub struct Stale {
    /// The claim's position among those of the source.
    pub claim: usize,
    /// The certificate and the theorem that have its name and another statement, if any has.
    pub rival: Option<(usize, usize)>,
    /// How the source's statement differs from that one.
    pub difference: Vec<String>,
}

/// The source's own claims that none of `certificates` proves, and its axioms that one of them states otherwise.
///
/// `statements` is the source as a certificate with no proofs.
pub fn stale_claims(statements: &[u8], certificates: &[&Contents]) -> Result<Vec<Stale>, String> {
    let source = Contents::open(statements)?;
    let mut comparisons: Vec<_> = certificates.iter().map(|old| Comparison::new(old, &source)).collect();
    let mut stale = Vec::new();
    for (claim, wanted) in source.theorems().iter().enumerate().filter(|(_, wanted)| wanted.role != Role::Imported) {
        let is_axiom = wanted.role == Role::Assumed;
        let theorem = |&(file, index): &(usize, usize)| &certificates[file].theorems()[index];
        let named = certificates.iter().enumerate().filter_map(|(file, one)| Some((file, one.find(wanted.name)?)));
        let named: Vec<_> = named.filter(|found| (theorem(found).role == Role::Assumed) == is_axiom).collect();
        if named.iter().any(|found| theorem(found).statement_digest == wanted.statement_digest) {
            continue;
        }
        match named.first() {
            Some(&(file, index)) => {
                stale.push(Stale {
                    claim,
                    rival: Some((file, index)),
                    difference: comparisons[file].explain(index, claim),
                });
            }
            None if is_axiom => {}
            None => stale.push(Stale { claim, rival: None, difference: Vec::new() }),
        }
    }
    Ok(stale)
}
