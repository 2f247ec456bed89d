//! `scopecert check`: the kernel's check, with sources, shards and reports for CI.
//!
//! The kernel alone decides whether a certificate is accepted. What is added here can only add errors to its report.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use scopecert_base::threads;
use scopecert_inspect::ci::{ErrorSites, github_annotations, junit_xml};
use scopecert_inspect::contents::Contents;
use scopecert_kernel::Role;
use scopecert_kernel::internals::{
    Claim, Lock, Pin, Policy, Report, Theorem, files_under, finish, hex, read_certificate,
};

use super::files::write_report;
use super::selection::Selection;
use super::sources;

pub const EXAMPLES: &str = "\
Examples:
  scopecert check list.scert --source list.scope
  scopecert check ring.scert --source ring.c -I include
  scopecert check proofs --source proofs --exact --lock proofs.lock --junit proofs.xml
  scopecert check certificates --lock proofs.lock --shard 2/4 --github

Exit status: 0 if every certificate is accepted; 1 if one is rejected or stale;
2 for bad usage, an unreadable file or nothing to check.";

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("sources").arg("database").multiple(true))]
pub struct Arguments {
    /// Certificates; a folder stands for the .scert files under it
    #[arg(required = true, value_name = "CERT")]
    certificates: Vec<PathBuf>,
    /// Require every claim of this source, or of the sources in this folder, with the same statement
    #[arg(long, value_name = "FILE", group = "sources")]
    source: Vec<PathBuf>,
    /// Also fail on a claim or an axiom that no source has
    #[arg(long, requires = "sources")]
    exact: bool,
    /// Require the theorems and contracts of this lock file, and admit its axioms
    #[arg(long, value_name = "FILE")]
    lock: Vec<PathBuf>,
    /// Admit theorems that rest on this axiom or extern procedure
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
    #[command(flatten)]
    selection: Selection,
}

/// The kernel's report with the errors that the sources add, and where in the sources those are.
struct SitedReport {
    report: Report,
    sites: ErrorSites,
}

impl Arguments {
    pub fn run(self) -> ExitCode {
        // Bad usage goes into a report too, so that each form of output that was asked for is still written.
        let SitedReport { mut report, sites } = self.check().unwrap_or_else(|error| SitedReport {
            report: Report { usage: vec![error], ..Report::default() },
            sites: ErrorSites::new(),
        });
        if let Some(path) = &self.junit {
            let inputs =
                self.certificates.iter().chain(&self.source).chain(&self.lock).chain(self.selection.database());
            if let Err(error) = write_report(path, &junit_xml(&report, &sites), inputs) {
                report.usage.push(error);
            }
        }
        // If standard error is closed, the exit status still tells.
        let _ = std::io::stderr().write_all(report.complaints().as_bytes());

        let mut text = if self.json { report.json() } else { report.text(self.statements) };
        if self.github {
            text += &github_annotations(&report, &sites);
        }
        finish(&text, report.exit_code())
    }

    /// Checks the proofs, then the lock, then the sources. The error is bad usage that leaves nothing to check.
    fn check(&self) -> Result<SitedReport, String> {
        let policy = Policy { allowed: self.allow.clone(), lock: Lock::read(&self.lock)? };
        let certificates = files_under(&self.certificates, "scert");
        if certificates.is_empty() {
            return Err("no certificate to check".into());
        }
        // With `--exact`, a folder without sources is no slip: it says that every claim is left over.
        let sources = self.selection.sources(&self.source)?;
        if sources.is_empty() && !self.source.is_empty() && !self.exact {
            return Err("`--source` names no source".into());
        }

        let own_certificates = match self.shard {
            Some(shard) => shard.select(&certificates),
            None => certificates.clone(),
        };
        let jobs = self.jobs.map_or_else(threads::cores, usize::from);
        let mut report = Report::check(&own_certificates, Some(&policy), jobs, self.statements);

        // A locked theorem may be in another shard's file. That shard checks its proof; here it only has to be there.
        let mut claims = report.claims();
        if !self.lock.is_empty() {
            let own_certificates = BTreeSet::from_iter(&own_certificates);
            for path in certificates.iter().filter(|path| !own_certificates.contains(path)) {
                claims.extend(unchecked_claims(path));
            }
        }
        report.errors = policy.unmet(&claims);

        let sites = sources::compare(&sources, &certificates, self.exact, &mut report);
        Ok(SitedReport { report, sites })
    }
}

/// The claims that a certificate states, as a lock has them. No proof is checked. A file that cannot be read has
/// none, and the shard that owns it says why.
fn unchecked_claims(path: &Path) -> Vec<Claim> {
    let Ok(bytes) = read_certificate(path) else { return Vec::new() };
    let Ok(contents) = Contents::open(&bytes) else { return Vec::new() };
    let theorems = contents.theorems();
    let pin = |theorem: &Theorem| Pin { name: theorem.name.to_owned(), digest: hex(&theorem.statement_digest) };

    let mut claims = Vec::new();
    for claim in theorems.iter().filter(|theorem| theorem.role == Role::Claim) {
        let assumes = claim.assumptions.iter().map(|&axiom| (pin(&theorems[axiom]), contents.is_procedure(axiom)));
        let contract = claim.contract_digest.map(|digest| hex(&digest));
        claims.push(Claim { theorem: pin(claim), contract, assumes: assumes.collect() });
    }
    claims
}

/// One of the `count` parts into which `--shard` splits the files.
#[derive(Clone, Copy)]
struct Shard {
    /// It counts from 0, though the user counts from 1.
    index: usize,
    count: usize,
}

/// How many bytes a shard has been given so far. The least in this order gets the next file.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ShardLoad {
    bytes: u64,
    index: usize,
}

impl Shard {
    fn parse(text: &str) -> Result<Shard, &'static str> {
        if let Some((number, count)) = text.split_once('/')
            && let Ok(number) = number.parse::<usize>()
            && let Ok(count) = count.parse()
            && (1..=count).contains(&number)
        {
            return Ok(Shard { index: number - 1, count });
        }
        Err("expected I/N with 1 <= I <= N")
    }

    /// The files of this shard, in their given order.
    ///
    /// The files are dealt out, largest first, each to the shard that has least so far. That depends only on their
    /// sizes and names, so all machines agree on it.
    fn select(self, files: &[PathBuf]) -> Vec<PathBuf> {
        let mut largest_first: Vec<&PathBuf> = files.iter().collect();
        largest_first.sort_by_cached_key(|&path| Reverse((file_size(path), path)));

        let shards_in_use = self.count.min(files.len());
        let mut loads: BTreeSet<ShardLoad> = (0..shards_in_use).map(|index| ShardLoad { bytes: 0, index }).collect();
        let mut selected = BTreeSet::new();
        for path in largest_first {
            let Some(mut lightest) = loads.pop_first() else { break };
            if lightest.index == self.index {
                selected.insert(path);
            }
            // An empty or missing file counts as one byte, so that such files are spread out too.
            lightest.bytes = lightest.bytes.saturating_add(file_size(path).max(1));
            loads.insert(lightest);
        }
        files.iter().filter(|path| selected.contains(path)).cloned().collect()
    }
}

fn file_size(path: &Path) -> u64 {
    path.metadata().map_or(0, |metadata| metadata.len())
}
