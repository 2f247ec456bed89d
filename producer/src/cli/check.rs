//! `scopecert check`: the kernel's check, with sources, shards and reports for CI.

use std::collections::BTreeSet;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use scopecert_base::threads;
use scopecert_inspect::ci::{self, Subjects};
use scopecert_inspect::contents::Contents;
use scopecert_kernel::Role;
use scopecert_kernel::internals::{
    Entry, Lock, Pin, Policy, Report, Theorem, files_under, finish, hex, read_certificate,
};

pub const EXAMPLES: &str = "\
Examples:
  scopecert check list.scert --source list.scope
  scopecert check proofs --source proofs --exact --lock proofs.lock --junit proofs.xml
  scopecert check certificates --lock proofs.lock --shard 2/4 --github

Exit status: 0 if every certificate is accepted; 1 if one is rejected or stale;
2 for bad usage, an unreadable file or nothing to check.";

#[derive(clap::Args)]
pub struct Arguments {
    /// Certificates; a folder stands for the .scert files under it
    #[arg(required = true, value_name = "CERT")]
    certificates: Vec<PathBuf>,
    /// Require every claim of this source, or of the sources in this folder, with the same statement
    #[arg(long, value_name = "FILE.scope")]
    source: Vec<PathBuf>,
    /// Also fail on a claim or an axiom that no source has
    #[arg(long, requires = "source")]
    exact: bool,
    /// Require the theorems of this lock file, and admit its axioms
    #[arg(long, value_name = "FILE")]
    lock: Vec<PathBuf>,
    /// Admit theorems that rest on this axiom
    #[arg(long, value_name = "AXIOM")]
    allow: Vec<String>,
    /// Print what was proved, with its definitions, in source syntax
    #[arg(long)]
    statements: bool,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    /// Write a JUnit XML report to this file
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print a GitHub Actions annotation for each error
    #[arg(long, conflicts_with = "json")]
    github: bool,
    /// Check only part I of N, counting from 1; the parts have about the same size
    #[arg(long, value_name = "I/N", value_parser = Shard::parse)]
    shard: Option<Shard>,
    /// Use N threads [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

#[derive(Clone, Copy)]
struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    fn parse(text: &str) -> Result<Shard, &'static str> {
        let numbers = text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        let (index, count) =
            numbers.filter(|&(index, count)| (1..=count).contains(&index)).ok_or("expected I/N with 1 <= I <= N")?;
        Ok(Shard { index: index - 1, count })
    }

    /// Deals the files out, largest first, each to the part that has least.
    fn select(self, files: &[PathBuf]) -> Vec<PathBuf> {
        let mut sized: Vec<_> = files.iter().map(|path| (path.metadata().map_or(0, |file| file.len()), path)).collect();
        sized.sort_by(|a, b| b.cmp(a));
        let mut parts: BTreeSet<(u64, usize)> = (0..self.count.min(files.len())).map(|part| (0, part)).collect();
        let mut mine = BTreeSet::new();
        for (size, path) in sized {
            let (load, part) = parts.pop_first().unwrap_or_default();
            parts.insert((load.saturating_add(size.max(1)), part));
            mine.extend((part == self.index).then_some(path));
        }
        files.iter().filter(|path| mine.contains(path)).cloned().collect()
    }
}

impl Arguments {
    pub fn run(self) -> ExitCode {
        let refusal = |usage| (Report { usage: vec![usage], ..Report::default() }, Subjects::new());
        let (mut report, subjects) = self.check().unwrap_or_else(refusal);
        let inputs = self.certificates.iter().chain(&self.source).chain(&self.lock);
        if let Some(path) = &self.junit
            && let Err(error) = super::files::write_report(path, &ci::junit(&report, &subjects), inputs)
        {
            report.usage.push(error);
        }
        let _ = std::io::stderr().write_all(report.complaints().as_bytes());
        let text = if self.json { report.json() } else { report.text(self.statements) };
        let annotations = if self.github { ci::github(&report, &subjects) } else { String::new() };
        finish(&(text + &annotations), report.exit_code())
    }

    fn check(&self) -> Result<(Report, Subjects), String> {
        let policy = Policy { allowed: self.allow.clone(), lock: Lock::read(&self.lock)? };
        let (all, sources) = (files_under(&self.certificates, "scert"), files_under(&self.source, "scope"));
        if all.is_empty() {
            return Err("no certificate to check".into());
        } else if sources.is_empty() && !self.source.is_empty() && !self.exact {
            return Err("`--source` names no source".into());
        }
        let mine = self.shard.map_or_else(|| all.clone(), |shard| shard.select(&all));
        let jobs = self.jobs.map_or_else(threads::cores, usize::from);
        let mut report = Report::check(&mine, Some(&policy), jobs, self.statements);
        let mut claims = report.claims();
        if !self.lock.is_empty() {
            // The other shards check these proofs; here it is enough that the statements are there.
            let mine = BTreeSet::from_iter(&mine);
            claims.extend(all.iter().filter(|path| !mine.contains(path)).flat_map(|path| stated_claims(path)));
        }
        report.errors = policy.unmet(&claims);
        let subjects = super::sources::compare(&sources, &all, self.exact, &mut report);
        Ok((report, subjects))
    }
}

fn stated_claims(path: &Path) -> Vec<Entry> {
    let bytes = read_certificate(path).unwrap_or_default();
    let theorems = Contents::open(&bytes).map(|contents| contents.certificate.theorems).unwrap_or_default();
    let pin = |theorem: &Theorem| Pin { name: theorem.name.to_owned(), digest: hex(&theorem.statement_digest) };
    let entry = |claim: &Theorem| Entry {
        theorem: pin(claim),
        assumes: claim.assumptions.iter().map(|&axiom| pin(&theorems[axiom])).collect(),
    };
    theorems.iter().filter(|theorem| theorem.role == Role::Claim).map(entry).collect()
}
