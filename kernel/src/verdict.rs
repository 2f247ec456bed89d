//! What checking a certificate found.

use crate::certificate::{Certificate, Checked, Role};
use crate::digest::Digest;

/// Saying why a proof is wrong can cost as much as the whole file, so it is done only this often.
const MAX_EXPLAINED: usize = 32;

/// The verdict on a certificate.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verdict {
    /// The digest of the whole file, if it is well formed.
    pub digest: Option<Digest>,
    /// The records, variables, functions and predicates, in source syntax.
    pub definitions: Vec<String>,
    /// The theorems and axioms; each may rest on those before it.
    pub theorems: Vec<Finding>,
    /// What is wrong with the file as a whole.
    pub file_errors: Vec<String>,
}

/// The verdict on one theorem or axiom.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// Its name in the source.
    pub name: String,
    /// Why it is in the certificate.
    pub role: Role,
    /// What it claims, in source syntax. A text that is too long to print whole ends by saying so.
    pub text: String,
    /// For a program, whether it is also claimed to end; if not, the claim is partial. `None` for a lemma or an axiom.
    pub total: Option<bool>,
    /// The digest of the claim and of every definition that it reaches.
    pub statement: Digest,
    /// The digest of its proof and its lemmas' proofs, if all proofs in the file are correct.
    pub proof: Option<Digest>,
    /// The axioms that it rests on, as positions in [`Verdict::theorems`].
    pub assumptions: Vec<usize>,
    /// The number of steps in its own proof.
    pub steps: usize,
    /// Why it is rejected, if it is.
    pub error: Option<String>,
}

impl Verdict {
    /// Gathers the result of each proof. A correct proof from a rejected lemma proves nothing.
    pub(crate) fn new(
        certificate: &Certificate,
        results: &[Option<Checked>],
        explain: impl Fn(usize) -> Option<String>,
    ) -> Self {
        let (checked, mut explanations) = (results.iter().copied().collect::<Option<Vec<_>>>(), 0..MAX_EXPLAINED);
        let proofs = checked.map(|checked| certificate.proof_digests(&checked)).unwrap_or_default();
        let mut theorems: Vec<Finding> = Vec::new();
        for (theorem, result) in certificate.theorems.iter().zip(results) {
            let lemma = theorem.uses.iter().map(|&used| &theorems[used]).find(|lemma| lemma.error.is_some());
            let unproved = lemma.map(|lemma| format!("{}: rests on the rejected lemma `{}`", theorem.name, lemma.name));
            let wrong = result.is_none().then(|| {
                let why = explanations.next().and_then(|_| explain(theorems.len()));
                why.unwrap_or_else(|| {
                    format!("{}: wrong proof; only the first {MAX_EXPLAINED} are explained", theorem.name)
                })
            });
            theorems.push(Finding {
                name: theorem.name.to_owned(),
                role: theorem.role,
                text: String::new(),
                total: theorem.statement.program.map(|(_, total)| total),
                statement: theorem.statement_digest,
                proof: proofs.get(theorems.len()).copied(),
                assumptions: theorem.assumptions.iter().copied().collect(),
                steps: result.map_or(0, |checked| checked.steps),
                error: wrong.or(unproved),
            });
        }
        Verdict { digest: Some(certificate.digest), theorems, ..Verdict::default() }
    }

    pub(crate) fn refusal(error: String) -> Self {
        Verdict { file_errors: vec![error], ..Verdict::default() }
    }

    /// The names of the axioms that one of its theorems rests on.
    pub fn assumptions<'a>(&'a self, theorem: &'a Finding) -> impl Iterator<Item = &'a str> {
        theorem.assumptions.iter().filter_map(|&axiom| Some(self.theorems.get(axiom)?.name.as_str()))
    }

    /// Every reason why the certificate is rejected. There is none if it is accepted.
    pub fn errors(&self) -> impl Iterator<Item = &String> {
        self.file_errors.iter().chain(self.theorems.iter().filter_map(|theorem| theorem.error.as_ref()))
    }
}
