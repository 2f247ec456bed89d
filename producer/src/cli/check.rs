//! `scopecert check`: the kernel's check, with sources, shards and reports for CI.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use scopecert_kernel::Role;
use scopecert_kernel::internals::{Policy, Report, files_under, finish, hex, read_certificate, shown};

use crate::diagnostic::position;
use crate::report::archive::ci::{self, Locations};
use crate::report::archive::contents::Contents;
use crate::report::archive::stale::{Stale, stale_claims};
use crate::source;

pub const EXAMPLES: &str = "\
Examples:
  scopecert check list.scert --source list.scope
  scopecert check certificates --lock proofs.lock --junit proofs.xml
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
        let mut locations = Locations::new();
        let mut report =
            self.check(&mut locations).unwrap_or_else(|usage| Report { usage: Some(usage), ..Report::default() });
        let inputs = self.certificates.iter().chain(&self.source).chain(&self.lock);
        if let Some(path) = &self.junit
            && let Err(error) = super::files::write_report(path, &ci::junit(&report), inputs)
        {
            report.usage.get_or_insert(error);
        }
        if let Some(usage) = &report.usage {
            super::output::complain(usage);
        }
        let text = if self.json { report.json() } else { report.text(self.statements) };
        let annotations = if self.github { ci::github(&report, &locations) } else { String::new() };
        finish(&(text + &annotations), report.exit_code())
    }

    fn check(&self, locations: &mut Locations) -> Result<Report, String> {
        let mut policy = Policy::default();
        policy.allowed.clone_from(&self.allow);
        self.lock.iter().try_for_each(|path| policy.read_lock(path))?;
        let (all, sources) = (files_under(&self.certificates, "scert"), files_under(&self.source, "scope"));
        if all.is_empty() {
            return Err("no certificate to check".into());
        } else if sources.is_empty() && !self.source.is_empty() {
            return Err("`--source` names no source".into());
        }
        let mine = self.shard.map_or_else(|| all.clone(), |shard| shard.select(&all));
        let jobs = self.jobs.map_or_else(super::cores, usize::from);
        let mut report = Report::check(&mine, &policy, jobs, self.statements);
        let mut claims = report.claims();
        if !self.lock.is_empty() {
            // The other shards check these proofs; here it is enough that the statements are there.
            let mine = BTreeSet::from_iter(&mine);
            claims.extend(all.iter().filter(|path| !mine.contains(path)).flat_map(|path| stated_claims(path)));
        }
        report.errors = policy.missing(&claims);
        for source in &sources {
            if let Err(error) = compare(source, &all, &mut report, locations) {
                report.usage = Some(report.usage.map_or_else(String::new, |earlier| earlier + "\n") + &error);
            }
        }
        Ok(report)
    }
}

fn stated_claims(path: &Path) -> Vec<(String, String)> {
    let bytes = read_certificate(path).unwrap_or_default();
    let theorems = Contents::open(&bytes).map(|contents| contents.certificate.theorems).unwrap_or_default();
    let claims = theorems.iter().filter(|theorem| theorem.role == Role::Claim);
    claims.map(|claim| (claim.name.to_owned(), hex(&claim.statement_digest))).collect()
}

/// The certificates that answer for a source: the one beside it, or else those of its name, or else all.
fn partners<'a>(source: &Path, all: &'a [PathBuf]) -> Vec<&'a PathBuf> {
    let beside = source.with_extension("scert").canonicalize().ok();
    let named: Vec<_> = all.iter().filter(|path| path.file_stem() == source.file_stem()).collect();
    match named.iter().find(|path| beside.is_some() && path.canonicalize().ok() == beside) {
        Some(&path) => vec![path],
        None if named.is_empty() => all.iter().collect(),
        None => named,
    }
}

/// Adds an error to the report for each claim of the source that is stale.
fn compare(path: &Path, all: &[PathBuf], report: &mut Report, locations: &mut Locations) -> Result<(), String> {
    let module = source::load(path).map_err(|error| error.to_string().trim_start_matches("error: ").to_owned())?;
    let partners = partners(path, all);
    let bytes: Vec<_> = partners.iter().map(|&path| (path, read_certificate(path).unwrap_or_default())).collect();
    let opened: Vec<_> = bytes.iter().filter_map(|(path, bytes)| Some((*path, Contents::open(bytes).ok()?))).collect();
    let contents: Vec<_> = opened.iter().map(|one| &one.1).collect();
    for Stale { claim, rival, difference } in stale_claims(&module, &contents)? {
        let (claim, file) = (&module.claims[claim], &module.files[module.claims[claim].span.file]);
        let line = position(&module.files, claim.span).line;
        let what = if rival.is_some() { "has another statement" } else { "has this claim, which is not proved here" };
        let error = format!("{}: stale: {}:{line} {what}", claim.name, shown(&file.path));
        let error = difference.iter().fold(error, |error, line| error + "\n  " + line);
        locations.insert(error.clone(), (file.path.clone(), line));
        let owner = rival.map(|(file, _)| opened[file].0).or((partners.len() == 1).then(|| partners[0]));
        let Some(owner) = owner else {
            report.errors.push(error);
            continue;
        };
        // If it is not among the files, it is another shard's to report.
        if let Some((_, verdict, _)) = report.files.iter_mut().find(|file| file.0 == *owner) {
            match rival.and_then(|(_, theorem)| verdict.theorems.get_mut(theorem)).filter(|one| one.error.is_none()) {
                Some(theorem) => theorem.error = Some(error),
                None => verdict.file_errors.push(error),
            }
        }
    }
    Ok(())
}
