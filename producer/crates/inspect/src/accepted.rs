//! A certificate whose proofs the kernel has checked.
//!
//! `show` and `diff` take only such certificates, so they never present a wrong proof as a proof.

use std::collections::BTreeMap;

use scopecert_kernel::Finding;
use scopecert_kernel::internals::{Digest, examine};
use serde::Serialize;

use crate::contents::Contents;

pub struct AcceptedCertificate<'a> {
    pub contents: Contents<'a>,
    /// What the kernel found of each theorem, in the order of [`Contents::theorems`].
    pub findings: Vec<Finding>,
    /// The length of the file in bytes.
    pub size: usize,
    /// The C that each theorem was translated from, by its position. A certificate holds none of this, so it is empty
    /// until a caller that has the source fills it.
    pub excerpts: BTreeMap<usize, Vec<Excerpt>>,
}

/// Whole lines of a source.
#[derive(Serialize)]
pub struct Excerpt {
    pub path: String,
    /// The number of the first, from 1.
    pub line: usize,
    pub text: String,
}

impl<'a> AcceptedCertificate<'a> {
    /// Checks every proof, on at most `jobs` threads. The error is the first reason to reject the certificate.
    ///
    /// An axiom is no such reason here, since whatever shows a theorem lists its assumptions too.
    pub fn check(bytes: &'a [u8], jobs: usize) -> Result<Self, String> {
        let print_statements = false;
        let verdict = examine(bytes, jobs, print_statements);
        if let Some(error) = verdict.errors().next() {
            return Err(error.clone());
        }
        Ok(AcceptedCertificate {
            contents: Contents::open(bytes)?,
            findings: verdict.theorems,
            size: bytes.len(),
            excerpts: BTreeMap::new(),
        })
    }

    /// The digest of the whole file.
    pub fn digest(&self) -> Digest {
        self.contents.certificate.digest
    }

    pub fn proof_digest(&self, theorem: usize) -> Digest {
        // The kernel leaves out the digests only if some proof is wrong.
        self.findings[theorem].proof.unwrap_or_default()
    }
}
