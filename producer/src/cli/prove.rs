//! `scopecert prove`: proves sources, and writes the certificates that the kernel accepts.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use scopecert_base::diagnostic::{Diagnostic, Severity, did_you_mean};
use scopecert_base::threads;
use scopecert_eval::counterexample::Trace;
use scopecert_ir::{ClaimId, Module};
use scopecert_kernel::internals::{finish, has_extension, hex, read_certificate, shown};
use scopecert_logic::Lowered;
use scopecert_prover::clocks::Clocks;
use scopecert_prover::outcome::Options;
use serde_json::{Value, json};

use super::files::{certificate_beside, is_c_text, svg_path, write_atomically};
use super::output::{self, EXIT_FAILURE, EXIT_SUCCESS, EXIT_UNUSABLE, complain, give_up};
use super::selection::{Selection, refuse_shared_certificates};
use super::summary::Summary;
use super::{progress, search_trace};
use crate::report::heap;
use crate::source::{Source, is_named};
use crate::verdict::{Status, Verification};
use crate::verify::verify;

pub const EXAMPLES: &str = "\
Examples:
  scopecert prove list.scope                      write list.scert
  scopecert prove ring.c -I include -D SIZE=8     write ring.scert
  scopecert prove a.c b.c --link -o all.scert     one program, with one certificate
  scopecert prove -p compile_commands.json        each C file of a build, with its flags
  scopecert prove proofs --fresh --json           every source in a folder, reusing no proof
  scopecert prove list.scope --heap failure.svg   draw the counterexamples
  scopecert prove list.scope --only reverse       try one claim, and write nothing
  scopecert prove list.scope --trace reverse      print the search for one claim
  scopecert prove proofs --deny-warnings --timeout 60 --quiet

Exit status: 0 if every claim is proved; 1 if one is not, or a warning is denied; 2 for bad usage,
an unreadable or ill-formed source, or a certificate that cannot be written.";

#[derive(clap::Args)]
pub struct Arguments {
    /// Sources, .scope or .c; a folder stands for the .scope files under it
    #[arg(required_unless_present = "database", value_name = "FILE")]
    sources: Vec<PathBuf>,
    /// Write the certificate of the one source here, and not beside it
    #[arg(short, long, value_name = "OUT.scert")]
    output: Option<PathBuf>,
    /// Prove everything again, and keep no proof of an existing certificate
    #[arg(long)]
    fresh: bool,
    /// Prove only the claims of this name, and write no certificate; may be repeated
    #[arg(long, value_name = "NAME", conflicts_with = "output")]
    only: Vec<String>,
    /// Print the search for this claim on standard error: its goals, the instances tried, and where the effort went
    #[arg(long, value_name = "CLAIM")]
    trace: Option<String>,
    /// Fail, and write no certificate, for a source that draws a warning
    #[arg(long)]
    deny_warnings: bool,
    /// Give each claim at most this long; one that needs more is unknown
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Use N threads [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Print only errors, warnings, and the claims that are slow or not proved
    #[arg(short, long)]
    quiet: bool,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    /// Draw the memories of the counterexamples in this file, if there are any
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    heap: Option<PathBuf>,
    #[command(flatten)]
    selection: Selection,
}

/// What has come of the sources so far.
#[derive(Default)]
struct Run {
    /// The exit status.
    code: u8,
    /// The entry of each source in the output of `--json`.
    files: Vec<Value>,
    counterexamples: Vec<(String, Trace)>,
    claim_names: BTreeSet<String>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number of seconds")
}

impl Arguments {
    pub fn jobs(&self) -> usize {
        self.jobs.map_or_else(threads::default_jobs, usize::from)
    }

    pub fn run(self) -> ExitCode {
        let sources = match self.selected_sources() {
            Ok(sources) => sources,
            Err(error) => return give_up(&error, self.json),
        };
        if let Some(name) = &self.trace {
            if let Some(error) = self.why_untraceable(name, &sources) {
                return give_up(&error, self.json);
            }
            search_trace::start();
        }

        let mut run = Run::default();
        for source in &sources {
            self.prove_source(source, &mut run);
        }

        // After a source that could not be read, a name that was not met may still be right.
        let mut errors = Vec::new();
        if run.code != EXIT_UNUSABLE {
            errors.extend(self.only.iter().filter_map(|name| unknown_claim("--only", name, &run.claim_names)));
        }
        if let Some(path) = &self.heap
            && !run.counterexamples.is_empty()
        {
            let drawing = heap::drawing(run.counterexamples.iter().map(|(name, trace)| (name.as_str(), trace)));
            errors.extend(write_atomically(path, drawing.as_bytes()).err());
        }
        for error in &errors {
            complain(error);
        }
        let code = if errors.is_empty() { run.code } else { EXIT_UNUSABLE };
        let document = json!({"version": 1, "ok": code == EXIT_SUCCESS, "files": run.files, "errors": errors});
        finish(&if self.json { format!("{document}\n") } else { String::new() }, code)
    }

    /// The sources, if each has a place for its certificate.
    fn selected_sources(&self) -> Result<Vec<Source>, String> {
        let sources = self.selection.sources(&self.sources)?;
        if sources.is_empty() {
            return Err("no source to prove: a folder stands for the .scope files under it".into());
        }
        if sources.len() > 1 && self.output.is_some() {
            return Err(format!("`-o` names one certificate, but there are {} sources", sources.len()));
        }
        if self.only.is_empty() {
            if self.selection.link && self.output.is_none() {
                return Err("`--link` makes one certificate of all the files: name it, as in `-o all.scert`".into());
            }
            refuse_shared_certificates(&sources)?;
        }
        Ok(sources)
    }

    /// Proves one source, prints its summary, and adds it to the `run`.
    fn prove_source(&self, source: &Source, run: &mut Run) {
        let path = source.path();
        let summary = match source.load_only(&self.only) {
            Ok(lowered) => {
                let module = &lowered.module;
                run.claim_names.extend(claim_names(module));
                let is_wanted = |claim: ClaimId| {
                    self.only.is_empty() || self.only.iter().any(|name| is_named(module, &module[claim], name))
                };
                let wanted: Vec<ClaimId> = module.own_claims().filter(|&claim| is_wanted(claim)).collect();
                if wanted.is_empty() && !self.only.is_empty() {
                    return;
                }
                self.prove(path, &lowered, &wanted)
            }
            Err(error) => Summary::unusable(path, &error.files, &error.diagnostics),
        };
        let is_printed = self.json || finish(&summary.text(self.quiet), EXIT_SUCCESS) == ExitCode::SUCCESS;
        run.code = if is_printed { run.code.max(summary.code) } else { EXIT_UNUSABLE };
        run.files.push(summary.json);
        run.counterexamples.extend(summary.counterexamples);
    }

    /// Why the claim after `--trace` would not be tried. This is found first, so that nobody waits for a trace in vain.
    fn why_untraceable(&self, name: &String, sources: &[Source]) -> Option<String> {
        if !self.only.is_empty() && !self.only.contains(name) {
            return Some(format!("`--trace` names `{}`, which `--only` leaves out", shown(name)));
        }
        let mut known = BTreeSet::new();
        for source in sources {
            // A source with errors may have the claim, and those errors are the thing to report.
            known.extend(claim_names(&source.load_only(&self.only).ok()?.module));
        }
        unknown_claim("--trace", name, &known)
    }

    fn prove(&self, path: &Path, lowered: &Lowered, wanted: &[ClaimId]) -> Summary {
        let module = &lowered.module;
        let target = self.output.clone().unwrap_or_else(|| certificate_beside(path));
        if let Some(obstacle) = obstacle(module, self.selection.database(), &target) {
            let error = Diagnostic::error(format!("cannot write a certificate to {}: {obstacle}", shown(&target)));
            return Summary::unusable(path, &[], &[error]);
        }

        let previous = if self.fresh || !target.is_file() { None } else { read_certificate(&target).ok() };
        let clocks = Clocks::new(self.timeout);
        let options = Options {
            previous: previous.as_deref(),
            rechecks_warnings: self.deny_warnings,
            only: (!self.only.is_empty()).then_some(wanted),
            traced: wanted
                .iter()
                .copied()
                .find(|&claim| self.trace.as_ref().is_some_and(|name| is_named(module, &module[claim], name))),
            clocks: Some(&clocks),
            ..Options::default()
        };
        // The bar would be drawn over the trace.
        let hides_bar = self.quiet || self.trace.is_some();
        let work = || verify(lowered, &scopecert_prover::prove, options);
        let mut verification = progress::watch(module, wanted, &clocks, hides_bar, work);

        let (code, heading) = self.conclude(&mut verification, &target);
        let is_shown = |diagnostic: &&Diagnostic| !self.quiet || diagnostic.severity != Severity::Note;
        output::report(&module.files, verification.all_diagnostics().filter(is_shown));
        let mut summary = Summary::of(path, module, &verification, code, heading);
        if let Some(certificate) = verification.certificate.filter(|_| code == EXIT_SUCCESS) {
            summary.json["digest"] = json!(hex(&certificate.digest));
            summary.json["certificate"] = json!(target.to_string_lossy());
        }
        summary
    }

    /// Writes the certificate if all is well. Returns the exit status, and the words for it.
    fn conclude(&self, verification: &mut Verification, target: &Path) -> (u8, String) {
        let has = |severity| verification.all_diagnostics().any(|diagnostic| diagnostic.severity == severity);
        let is_proved = verification.claims.iter().all(|claim| claim.status == Status::Proved) && !has(Severity::Error);
        let is_denied = self.deny_warnings && has(Severity::Warning);
        let kept = if target.is_file() { format!("; {} stays as it was", shown(target)) } else { String::new() };
        if !is_proved {
            return (EXIT_FAILURE, format!("NOT PROVED{kept}"));
        } else if is_denied {
            verification.diagnostics.push(Diagnostic::error("there are warnings, and `--deny-warnings` allows none"));
            return (EXIT_FAILURE, format!("NOT WRITTEN, because of the warnings above{kept}"));
        }
        match verification.certificate.as_ref().map(|certificate| write_atomically(target, &certificate.bytes)) {
            None => (EXIT_SUCCESS, "only these claims were tried, and no certificate is written".to_owned()),
            Some(Ok(())) => (EXIT_SUCCESS, format!("wrote {}", shown(target))),
            Some(Err(error)) => {
                verification.diagnostics.push(Diagnostic::error(error));
                (EXIT_UNUSABLE, "NOT WRITTEN".to_owned())
            }
        }
    }
}

fn claim_names(module: &Module) -> impl Iterator<Item = String> {
    let in_c = |claim: ClaimId| module.source_map.as_ref()?.name_at(module[claim].span);
    module.own_claims().flat_map(move |claim| in_c(claim).into_iter().chain([&*module[claim].name])).map(str::to_owned)
}

/// The error for a name after `option`, unless it is among the `known` ones.
fn unknown_claim(option: &str, name: &str, known: &BTreeSet<String>) -> Option<String> {
    if known.contains(name) {
        return None;
    }
    let guess = did_you_mean(name, known.iter().map(String::as_str)).map(|guess| format!("; {guess}"));
    Some(format!("`{option}`: no source has a claim `{}`{}", shown(name), guess.unwrap_or_default()))
}

/// Why no certificate should go to `target`, if that is plain before any proof.
fn obstacle(module: &Module, database: Option<&PathBuf>, target: &Path) -> Option<&'static str> {
    let existing = target.canonicalize().ok();
    let is_source = |path: &Path| existing.is_some() && path.canonicalize().ok() == existing;
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    if has_extension(existing.as_deref().unwrap_or(target), "scope")
        || is_c_text(target)
        || module.files.iter().any(|file| is_source(&file.path))
        || database.is_some_and(|database| is_source(database))
    {
        Some("that names a source")
    } else if has_extension(target, "lock") {
        Some("that names a lock")
    } else if target.is_dir() {
        Some("it is a folder")
    } else {
        folder.filter(|folder| !folder.is_dir()).map(|_| "its folder does not exist")
    }
}
