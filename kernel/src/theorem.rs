//! A theorem of a certificate, as it is before its proof is checked.

use std::collections::BTreeSet;

use crate::cbor::Reader;
use crate::digest::Digest;
use crate::judgement::Goal;
use crate::statement::Statement;

/// Why a theorem is in a certificate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A claim of the source file.
    Claim,
    /// A lemma or a procedure of an imported file, which a claim uses.
    Imported,
    /// A lemma that the producer stated and proved by itself.
    Derived,
    /// An axiom or an `extern` procedure: it has no proof.
    Assumed,
}

/// A role's code is its position here.
pub const ROLES: [Role; 4] = [Role::Claim, Role::Imported, Role::Derived, Role::Assumed];

#[derive(Clone)]
pub struct Theorem<'a> {
    pub name: &'a str,
    pub role: Role,
    /// The names of the parameters and bound variables, for printing only.
    pub names: Vec<&'a str>,
    /// The producer's note for reusing the proof. It means nothing here.
    pub fingerprint: &'a [u8],
    pub statement: Statement,
    pub statement_digest: Digest,
    /// For a procedure, the digest of its statement without any body.
    pub contract_digest: Option<Digest>,
    pub goal: Goal,
    /// The earlier theorems that the proof may cite.
    pub uses: Vec<usize>,
    /// For a procedure, the theorems of the procedures that its body calls.
    pub callees: Vec<usize>,
    /// The axioms that it rests on, directly or through lemmas and calls. An axiom rests on itself.
    pub assumptions: BTreeSet<usize>,
    /// The bytes of its proof, which have not been read yet.
    pub proof: Reader<'a>,
    /// For a procedure, the bytes of its measure.
    pub measure: Option<&'a [u8]>,
}
