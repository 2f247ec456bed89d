//! A certificate, opened for reading.

use std::collections::{BTreeMap, VecDeque};

use scopecert_kernel::Finding;
use scopecert_kernel::internals::{
    Certificate, Declaration, Digest, Failure, Printer, Role, Term, Terms, Theorem, declaration_text, examine,
    statement_text,
};

/// Terms are shared, so a small file can spell a vast text. One item may print this much, and more for each byte.
const FREE_TEXT: usize = 1 << 18;
const TEXT_PER_BYTE: usize = 64;

/// The declarations and statements of a well-formed certificate. Nothing here says that they are proved.
pub struct Contents<'a> {
    pub terms: Terms,
    pub certificate: Certificate<'a>,
    /// The most bytes of one printed statement or definition.
    pub longest_item: usize,
    /// The declarations that each declaration names, and those that each statement names.
    edges: Vec<Vec<usize>>,
    named: Vec<Vec<usize>>,
}

/// A certificate whose proofs the kernel has accepted.
pub struct Archive<'a> {
    pub contents: Contents<'a>,
    pub findings: Vec<Finding>,
    pub digest: Digest,
    pub size: usize,
}

pub(super) fn describe(terms: &Terms, failure: &Failure) -> String {
    Printer::new(terms, &[], &[""; 0]).failure(failure)
}

impl<'a> Contents<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, String> {
        let mut terms = Terms::default();
        let mut read = || {
            let certificate = Certificate::open(bytes, &mut terms)?;
            // Opening made the same walks within its fuel.
            terms.fuel = usize::MAX;
            let mut named = Vec::new();
            for Theorem { statement, .. } in &certificate.theorems {
                let program = [statement.program.map_or(Term::NONE, |(program, _)| program)];
                let roots = [&statement.parameters[..], &statement.requires, &statement.ensures, &program];
                named.push(terms.named(&roots.concat())?);
            }
            Ok((certificate, named, terms.seal()?))
        };
        let longest_item = bytes.len().saturating_mul(TEXT_PER_BYTE).saturating_add(FREE_TEXT);
        match read() {
            Ok((certificate, named, edges)) => Ok(Contents { terms, certificate, longest_item, edges, named }),
            Err(failure) => Err(describe(&terms, &failure)),
        }
    }

    pub fn theorems(&self) -> &[Theorem<'a>] {
        &self.certificate.theorems
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.theorems().iter().position(|theorem| theorem.name == name)
    }

    /// The file's own claims and the axioms. Every other theorem is part of a proof.
    pub fn stated(&self) -> impl Iterator<Item = usize> {
        (0..self.theorems().len()).filter(|&index| matches!(self.theorems()[index].role, Role::Claim | Role::Assumed))
    }

    pub fn statement(&self, theorem: usize) -> String {
        statement_text(&self.terms, &self.theorems()[theorem], self.longest_item)
    }

    pub fn definition(&self, declaration: &Declaration) -> String {
        declaration_text(&self.terms, declaration, self.longest_item)
    }

    /// The declarations that a statement reaches, each with the one that names it on a shortest way there.
    pub fn reached(&self, theorem: usize) -> BTreeMap<usize, Option<usize>> {
        self.reached_from(&self.named[theorem])
    }

    pub fn reached_from(&self, named: &[usize]) -> BTreeMap<usize, Option<usize>> {
        let mut pending: VecDeque<_> = named.iter().map(|&first| (first, None)).collect();
        let mut reached = BTreeMap::new();
        while let Some((next, through)) = pending.pop_front() {
            reached.entry(next).or_insert_with(|| {
                pending.extend(self.edges[next].iter().map(|&further| (further, Some(next))));
                through
            });
        }
        reached
    }

    /// `lemma`, `axiom`, `partial program` or `total program`.
    pub fn kind(&self, theorem: usize) -> &'static str {
        let Theorem { role, statement, .. } = &self.theorems()[theorem];
        match (role, statement.program) {
            (Role::Assumed, _) => "axiom",
            (_, None) => "lemma",
            (_, Some((_, false))) => "partial program",
            (_, Some((_, true))) => "total program",
        }
    }

    /// The names of the axioms that a theorem rests on, in order of name.
    pub fn assumptions(&self, theorem: usize) -> Vec<&'a str> {
        let others = self.theorems()[theorem].assumptions.iter().filter(|&&axiom| axiom != theorem);
        let mut names: Vec<_> = others.map(|&axiom| self.theorems()[axiom].name).collect();
        names.sort_unstable();
        names
    }

    /// The lemmas that a proof cites, by name.
    pub fn lemmas(&self, theorem: usize) -> BTreeMap<&'a str, Role> {
        let used = self.theorems()[theorem].uses.iter().map(|&used| &self.theorems()[used]);
        used.map(|lemma| (lemma.name, lemma.role)).collect()
    }
}

impl<'a> Archive<'a> {
    /// Checks every proof. An axiom is no reason to refuse, since whatever is shown lists its assumptions.
    pub fn check(bytes: &'a [u8], jobs: usize) -> Result<Self, String> {
        let verdict = examine(bytes, jobs, false);
        if let Some(error) = verdict.errors().next() {
            return Err(error.clone());
        }
        let contents = Contents::open(bytes)?;
        Ok(Archive { digest: contents.certificate.digest, contents, findings: verdict.theorems, size: bytes.len() })
    }

    pub fn proof_digest(&self, theorem: usize) -> Digest {
        self.findings[theorem].proof.unwrap_or_default()
    }
}
