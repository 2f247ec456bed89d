//! `scopecert prove`: proves sources, and writes the certificates that the kernel accepts.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use scopecert_kernel::internals::{Role, files_under, finish, hex, read_certificate, shown};
use serde_json::{Value, json};

use super::STACK_BYTES;
use super::files::{svg_path, write_atomically};
use super::output::{self, complain, give_up};
use crate::diagnostic::{Diagnostic, Severity};
use crate::eval::finding::Story;
use crate::model::{Module, SourceFile};
use crate::report::heap;
use crate::source;
use crate::verify::{Judgement, Status, Verification, verify};

pub const EXAMPLES: &str = "\
Examples:
  scopecert prove list.scope                      write list.scert
  scopecert prove proofs --fresh --json           every source in a folder, reusing no proof
  scopecert prove list.scope --heap failure.svg   draw the counterexamples

Exit status: 0 if every claim is proved; 1 if one is not; 2 for bad usage, an unreadable or
ill-formed source, or a certificate that cannot be written.";

#[derive(clap::Args)]
pub struct Arguments {
    /// Sources; a folder stands for the .scope files under it
    #[arg(required = true, value_name = "FILE.scope")]
    sources: Vec<PathBuf>,
    /// Write the certificate of the one source here, and not beside it
    #[arg(short, long, value_name = "OUT.scert")]
    output: Option<PathBuf>,
    /// Prove everything again, and keep no proof of an existing certificate
    #[arg(long)]
    fresh: bool,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    /// Draw the memories of the counterexamples in this file, if there are any
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    heap: Option<PathBuf>,
}

/// What came of one source.
struct FileReport {
    code: u8,
    text: String,
    json: Value,
    counterexamples: Vec<(String, Story)>,
}

impl FileReport {
    fn new(path: &Path, code: u8, text: String, errors: Vec<&String>, diagnostics: Value) -> Self {
        let json = json!({
            "path": path.to_string_lossy(), "ok": code == 0, "digest": null, "certificate": null, "theorems": [],
            "errors": errors, "diagnostics": diagnostics,
        });
        FileReport { code, text: format!("{}: {text}\n", shown(path)), json, counterexamples: Vec::new() }
    }

    fn unusable(path: &Path, files: &[SourceFile], diagnostics: &[Diagnostic]) -> Self {
        output::report(files, diagnostics);
        let errors = diagnostics.iter().map(|diagnostic| &diagnostic.message).collect();
        let json = diagnostics.iter().map(|diagnostic| diagnostic.json(files)).collect();
        FileReport::new(path, 2, "NOT PROVED, because of the errors above".into(), errors, json)
    }
}

impl Arguments {
    pub fn run(self) -> ExitCode {
        let sources = files_under(&self.sources, "scope");
        if sources.is_empty() {
            return give_up("no source to prove: a folder stands for the .scope files under it", self.json);
        } else if sources.len() > 1 && self.output.is_some() {
            return give_up(&format!("`-o` names one certificate, but there are {} sources", sources.len()), self.json);
        }
        // If this fails, the threads have the default stack, which only extreme sources outgrow.
        let _ = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build_global();
        let (mut files, mut counterexamples, mut code, mut errors) = (Vec::new(), Vec::new(), 0, Vec::new());
        for path in &sources {
            let report = self.prove(path);
            let is_printed = self.json || finish(&report.text, 0) == ExitCode::SUCCESS;
            code = if is_printed { code.max(report.code) } else { 2 };
            files.push(report.json);
            counterexamples.extend(report.counterexamples);
        }
        if let Some(path) = self.heap.as_ref().filter(|_| !counterexamples.is_empty()) {
            let drawing = heap::drawing(counterexamples.iter().map(|(name, story)| (name.as_str(), story)));
            errors.extend(write_atomically(path, drawing.as_bytes()).err());
        }
        errors.iter().for_each(|error| complain(error));
        code = if errors.is_empty() { code } else { 2 };
        let document = json!({"version": 1, "ok": code == 0, "files": files, "errors": errors});
        finish(&if self.json { format!("{document}\n") } else { String::new() }, code)
    }

    fn prove(&self, path: &Path) -> FileReport {
        let module = match source::load(path) {
            Ok(module) => module,
            Err(error) => return FileReport::unusable(path, &error.files, &error.diagnostics),
        };
        let target = self.output.clone().unwrap_or_else(|| path.with_extension("scert"));
        if let Some(obstacle) = obstacle(&module, &target) {
            let error = Diagnostic::error(format!("cannot write a certificate to {}: {obstacle}", shown(&target)));
            return FileReport::unusable(path, &[], &[error]);
        }
        let previous = (!self.fresh && target.is_file()).then(|| read_certificate(&target).ok()).flatten();
        let bar = progress(path, &module);
        let mut verification = verify(&module, &crate::prove::prove, previous.as_deref(), &|_| bar.inc(1));
        bar.finish_and_clear();
        let written = verification.certificate.as_ref().map(|(bytes, _)| write_atomically(&target, bytes));
        let (code, heading) = match written {
            Some(Ok(())) => (0, format!("wrote {}", shown(&target))),
            Some(Err(error)) => {
                verification.diagnostics.push(Diagnostic::error(error));
                (2, "NOT WRITTEN".to_owned())
            }
            None if target.is_file() => (1, format!("NOT PROVED; {} stays as it was", shown(&target))),
            None => (1, "NOT PROVED".to_owned()),
        };
        output::report(&module.files, verification.all_diagnostics());
        let mut report = summary(path, &module, &verification, code, heading);
        if let Some((_, digest)) = verification.certificate.filter(|_| code == 0) {
            (report.json["digest"], report.json["certificate"]) =
                (json!(hex(&digest)), json!(target.to_string_lossy()));
        }
        report
    }
}

/// Why no certificate should go to `target`, if that is plain before any proof.
fn obstacle(module: &Module, target: &Path) -> Option<&'static str> {
    let existing = target.canonicalize().ok();
    let is_source = |path: &Path| existing.is_some() && path.canonicalize().ok() == existing;
    let is_named_so = |path: &Path| path.extension().is_some_and(|extension| extension == "scope");
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    if is_named_so(existing.as_deref().unwrap_or(target)) || module.files.iter().any(|file| is_source(&file.path)) {
        Some("that names a source")
    } else if target.is_dir() {
        Some("it is a folder")
    } else {
        folder.filter(|folder| !folder.is_dir()).map(|_| "its folder does not exist")
    }
}

/// It is drawn only on a terminal.
fn progress(path: &Path, module: &Module) -> ProgressBar {
    let style = ProgressStyle::with_template("[{bar:20}] {pos}/{len} claims, {elapsed}: {wide_msg}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
    let bar =
        ProgressBar::new(module.with_role(Role::Claim).count() as u64).with_style(style).with_message(shown(path));
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}

fn line(module: &Module, Judgement { attempt, status, assumptions, .. }: &Judgement) -> String {
    let claim = &module.claims[attempt.claim];
    let detail = match status {
        _ if claim.imported => format!(" (imported from {})", shown(&module.files[claim.span.file].path)),
        Status::Proved => format!(" ({} steps{})", attempt.steps, if attempt.reused { ", reused" } else { "" }),
        _ => String::new(),
    };
    let assuming =
        if assumptions.is_empty() { String::new() } else { format!(", assuming {}", assumptions.join(", ")) };
    format!("\n  {:8} {}{detail}{assuming}", status.word(), claim.name)
}

fn summary(path: &Path, module: &Module, verification: &Verification, code: u8, heading: String) -> FileReport {
    let (Verification { claims, .. }, name) =
        (verification, |claim: &Judgement| &module.claims[claim.attempt.claim].name);
    let (imported, own): (Vec<_>, Vec<_>) =
        claims.iter().partition(|claim| module.claims[claim.attempt.claim].imported);
    let others = || imported.iter().flat_map(|claim| &claim.diagnostics).chain(&verification.diagnostics);
    let errors = others().filter(|one| one.severity == Severity::Error).map(|one| &one.message).collect();
    let diagnostics = others().map(|diagnostic| diagnostic.json(&module.files)).collect();
    let heading =
        if claims.is_empty() && code == 0 { heading + ", which proves nothing: there is no claim" } else { heading };
    let text = claims.iter().fold(heading, |text, claim| text + &line(module, claim));
    let mut report = FileReport::new(path, code, text, errors, diagnostics);
    report.json["theorems"] = own.iter().map(|claim| claim.json(module)).collect();
    let counterexample = |claim: &Judgement| Some((name(claim).clone(), claim.finding.as_ref()?.story.clone()));
    FileReport { counterexamples: claims.iter().filter_map(counterexample).collect(), ..report }
}
