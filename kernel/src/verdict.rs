//! What checking a certificate found.

use crate::certificate::{Certificate, Checked};
use crate::digest::Digest;
use crate::graph::{reached, reversed};
use crate::theorem::Role;

/// Saying why a proof is wrong can cost as much as the whole file, so it is done only this often.
const MAX_EXPLAINED: usize = 32;

/// The verdict on a certificate.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verdict {
    /// The digest of the whole file, if it is well formed.
    pub digest: Option<Digest>,
    /// The records, variables, functions, predicates and procedures, in source syntax.
    pub definitions: Vec<String>,
    /// The theorems and axioms; each may rest on the lemmas before it, and on any procedure.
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
    /// For a program or a procedure, whether it is also claimed to end; if not, the claim is partial. Else `None`.
    pub total: Option<bool>,
    /// The digest of the claim and of every definition that it reaches.
    pub statement: Digest,
    /// For a procedure, the digest of the same without its body and those of its callees.
    pub contract: Option<Digest>,
    /// The digest of its proof and its lemmas' proofs, if all proofs in the file are correct.
    pub proof: Option<Digest>,
    /// The axioms that it rests on, as positions in [`Verdict::theorems`].
    pub assumptions: Vec<usize>,
    /// The number of steps in its own proof.
    pub steps: usize,
    /// Why it is rejected, if it is.
    pub error: Option<String>,
}

impl Finding {
    /// Whether its statement is the user's to review. Every other theorem is part of a proof. An imported procedure is
    /// not, since its body is a part of what its callers claim.
    pub(crate) fn is_stated(&self) -> bool {
        matches!(self.role, Role::Claim | Role::Assumed) || self.contract.is_some()
    }
}

impl Verdict {
    /// Gathers the results of the proofs. `None` stands for a wrong proof, and `explain` says what is wrong with it.
    ///
    /// A theorem whose own proof is correct is still rejected if it uses a rejected lemma or calls a rejected
    /// procedure.
    pub(crate) fn new(
        certificate: &Certificate,
        results: &[Option<Checked>],
        explain: impl Fn(usize) -> Option<String>,
    ) -> Self {
        let all_checked: Option<Vec<Checked>> = results.iter().copied().collect();
        let proofs = all_checked.map(|checked| certificate.proof_digests(&checked)).unwrap_or_default();
        let wrong: Vec<usize> = (0..results.len()).filter(|&index| results[index].is_none()).collect();
        let explained = &wrong[..wrong.len().min(MAX_EXPLAINED)];
        let rests_on: Vec<_> = certificate.theorems.iter().map(|one| [&one.uses[..], &one.callees].concat()).collect();
        let rejected = reached(&reversed(&rests_on), wrong.clone());
        let mut theorems: Vec<Finding> = Vec::new();
        for (index, (theorem, result)) in certificate.theorems.iter().zip(results).enumerate() {
            let name = theorem.name;
            let error = if result.is_none() {
                let why = if explained.contains(&index) { explain(index) } else { None };
                Some(why.unwrap_or(format!("{name}: wrong proof; only the first {MAX_EXPLAINED} are explained")))
            } else {
                rests_on[index].iter().find(|&&other| other != index && rejected.contains(&other)).map(|&other| {
                    let kind = if theorem.uses.contains(&other) { "lemma" } else { "procedure" };
                    format!("{name}: rests on the rejected {kind} `{}`", certificate.theorems[other].name)
                })
            };
            theorems.push(Finding {
                name: name.to_owned(),
                role: theorem.role,
                text: String::new(),
                total: theorem.statement.program.map(|program| program.total),
                statement: theorem.statement_digest,
                contract: theorem.contract_digest,
                proof: proofs.get(index).copied(),
                assumptions: theorem.assumptions.iter().copied().collect(),
                steps: result.map_or(0, |checked| checked.steps),
                error,
            });
        }
        Verdict { digest: Some(certificate.digest), theorems, ..Verdict::default() }
    }

    /// The verdict on a file that cannot be read or opened.
    pub(crate) fn refusal(error: String) -> Self {
        Verdict { file_errors: vec![error], ..Verdict::default() }
    }

    /// The first reason to reject one of its theorems, if they may rest on no axioms but those named in `allowed`.
    pub(crate) fn first_objection(&self, allowed: &[&str]) -> Option<String> {
        self.theorems.iter().filter(|theorem| theorem.role != Role::Assumed).find_map(|theorem| {
            let axioms = theorem.assumptions.iter().map(|&axiom| &self.theorems[axiom]);
            let refused = axioms.filter(|axiom| !allowed.contains(&&axiom.name[..])).min_by_key(|axiom| &axiom.name);
            let why = refused.map(|axiom| not_allowed(&axiom.name, axiom.contract.is_some()));
            theorem.error.clone().or(why.map(|why| format!("{}: {why}", theorem.name)))
        })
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

/// Says that a theorem rests on an axiom or an `extern` procedure, and `why` that is wrong.
pub(crate) fn rests_on(axiom: &str, is_extern: bool, why: &str) -> String {
    format!("rests on the {} `{axiom}`, {why}", if is_extern { "extern procedure" } else { "axiom" })
}

/// Says that a theorem rests on one that the caller has not allowed.
pub(crate) fn not_allowed(axiom: &str, is_extern: bool) -> String {
    rests_on(axiom, is_extern, &format!("which is not allowed; `--allow {axiom}` admits it"))
}
