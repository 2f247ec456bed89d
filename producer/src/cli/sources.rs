//! `check --source`: holds certificates against the sources that they should prove.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use scopecert_base::diagnostic::position;
use scopecert_inspect::ci::{ErrorSite, ErrorSites};
use scopecert_inspect::contents::Contents;
use scopecert_inspect::stale::{Namesake, StaleClaim, stale_claims};
use scopecert_kernel::internals::{FileReport, Report, Role, read_certificate, shown};
use scopecert_logic::certificate::statements_only;
use scopecert_logic::model::{Claim, Module};

use super::files::certificate_beside;
use crate::source::{self, SourceError};

/// Adds to `report` what the `sources` show to be wrong. `certificates` has those of the other shards too.
pub fn compare(sources: &[PathBuf], certificates: &[PathBuf], exact: bool, report: &mut Report) -> ErrorSites {
    let beside = |source: &PathBuf| certificate_beside(source).canonicalize().ok();
    let mut comparison = Comparison {
        certificates,
        owned: sources.iter().filter_map(beside).collect(),
        stated: BTreeMap::new(),
        faults: BTreeSet::new(),
        report,
        subjects: ErrorSites::new(),
    };
    for path in sources {
        match source::load(path) {
            Ok(module) => comparison.source(&module),
            Err(error) => comparison.ill_formed(path, &error),
        }
    }
    // A source that cannot be read may well have the claims that seem to be left over.
    if exact && comparison.report.usage.is_empty() {
        comparison.leftovers();
    }
    comparison.subjects
}

struct Comparison<'a> {
    certificates: &'a [PathBuf],
    /// The canonical paths of the certificates that lie beside one of the sources.
    owned: BTreeSet<PathBuf>,
    /// For each certificate, the names in the sources that it answers for, and whether each is an axiom's.
    stated: BTreeMap<PathBuf, BTreeSet<(String, bool)>>,
    /// The file, the offset and the message of each fault in a source that has been reported.
    faults: BTreeSet<(PathBuf, Option<usize>, String)>,
    report: &'a mut Report,
    subjects: ErrorSites,
}

impl<'a> Comparison<'a> {
    /// The certificates that answer for a source: the one beside it, or else those of its name, or else all.
    fn partners(&self, source: &Path) -> Vec<&'a PathBuf> {
        let named: Vec<_> = self.certificates.iter().filter(|path| path.file_stem() == source.file_stem()).collect();
        match named.iter().find(|path| lies_beside(path, source)) {
            Some(&path) => vec![path],
            None if named.is_empty() => self.certificates.iter().collect(),
            None => named,
        }
    }

    /// A certificate that has a source of its own is not at fault for what another source says.
    fn may_be_blamed(&self, certificate: &Path, source: &Path) -> bool {
        lies_beside(certificate, source) || !certificate.canonicalize().is_ok_and(|path| self.owned.contains(&path))
    }

    fn source(&mut self, module: &Module) {
        let source = &module.files[0].path;
        let partners = self.partners(source);
        let bytes: Vec<_> = partners.iter().map(|&path| (path, read_certificate(path).unwrap_or_default())).collect();
        let (paths, contents): (Vec<&PathBuf>, Vec<Contents>) =
            bytes.iter().filter_map(|(path, bytes)| Some((*path, Contents::open(bytes).ok()?))).unzip();
        let suspects = Vec::from_iter(partners.into_iter().filter(|path| self.may_be_blamed(path, source)));
        for &suspect in &suspects {
            let stated = module.claims.iter().filter(|claim| claim.role() != Role::Imported);
            let names = stated.map(|claim| (claim.name.clone(), claim.role() == Role::Assumed));
            self.stated.entry(identity(suspect)).or_default().extend(names);
        }
        let stale = match stale_claims(&statements_only(module), &Vec::from_iter(&contents)) {
            Ok(stale) => stale,
            Err(error) => return self.report.usage.push(format!("{}: {error}", shown(source))),
        };
        for StaleClaim { claim, namesake, difference } in stale {
            let claim = &module.claims[claim];
            match (namesake.filter(|one| suspects.contains(&paths[one.certificate])), &suspects[..]) {
                (Some(Namesake { certificate: file, theorem }), _) => {
                    let what =
                        difference.iter().fold("has another statement".to_owned(), |all, line| all + "\n  " + line);
                    let error = self.stale(module, claim, &what);
                    self.blame(paths[file], Some(theorem), error);
                }
                // An axiom needs no certificate.
                (None, _) if claim.role() == Role::Assumed => {}
                (None, [only]) => {
                    let error = self.stale(module, claim, "has this claim, which is not proved here");
                    self.blame(only, None, error);
                }
                (None, _) => {
                    let what =
                        format!("has this claim, which no certificate proves; run `scopecert prove {}`", shown(source));
                    let error = self.stale(module, claim, &what);
                    self.report.errors.push(error);
                }
            }
        }
    }

    /// The text of an error about `claim`, which is noted as its subject.
    fn stale(&mut self, module: &Module, claim: &Claim, what: &str) -> String {
        let (path, line) = (&module.files[claim.span.file].path, position(&module.files, claim.span).line);
        let error = format!("{}: stale: {}:{line} {what}", claim.name, shown(path));
        self.subjects
            .insert(error.clone(), ErrorSite { name: claim.name.clone(), path: path.clone(), line: Some(line) });
        error
    }

    /// Puts an error down to a certificate, and to one of its theorems if that has no error yet.
    fn blame(&mut self, certificate: &Path, theorem: Option<usize>, error: String) {
        // If it is not among the files, it is another shard's to report.
        if let Some(FileReport { verdict, .. }) = self.report.files.iter_mut().find(|file| file.path == certificate) {
            match theorem.and_then(|theorem| verdict.theorems.get_mut(theorem)).filter(|one| one.error.is_none()) {
                Some(theorem) => theorem.error = Some(error),
                None => verdict.file_errors.push(error),
            }
        }
    }

    /// Each fault is reported by itself, and once even if several sources import the file that has it.
    fn ill_formed(&mut self, source: &Path, SourceError { files, diagnostics }: &SourceError) {
        for diagnostic in diagnostics {
            let error = diagnostic.render(files, false).trim_start_matches("error: ").to_owned();
            let path = diagnostic.span().map_or(source, |span| &files[span.file].path).to_owned();
            let line = diagnostic.span().map(|span| position(files, span).line);
            let name = line.map_or(shown(&path), |line| format!("{}:{line}", shown(&path)));
            let fault = (identity(&path), diagnostic.span().map(|span| span.start), diagnostic.message.clone());
            if self.faults.insert(fault) {
                self.subjects.insert(error.clone(), ErrorSite { name, path, line });
                self.report.usage.push(error);
            }
        }
    }

    /// Rejects each claim and axiom of a certificate that none of its sources has.
    fn leftovers(&mut self) {
        for FileReport { path, verdict, .. } in &mut self.report.files {
            let stated = self.stated.get(&identity(path));
            let is_stated =
                |name: &str, is_axiom| stated.is_some_and(|names| names.contains(&(name.to_owned(), is_axiom)));
            for theorem in verdict.theorems.iter_mut().filter(|one| one.error.is_none()) {
                let what = match theorem.role {
                    Role::Claim if is_stated(&theorem.name, true) => "its source now has an axiom of this name",
                    Role::Claim if !is_stated(&theorem.name, false) => "no source has this claim",
                    Role::Assumed if !is_stated(&theorem.name, true) => "no source has this axiom",
                    _ => continue,
                };
                let cure = "prove its source again, or delete the certificate";
                theorem.error = Some(format!("{}: stale: {what}; {cure}", theorem.name));
            }
        }
    }
}

/// The same for every spelling of a path.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn lies_beside(certificate: &Path, source: &Path) -> bool {
    certificate.canonicalize().is_ok_and(|path| certificate_beside(source).canonicalize().ok() == Some(path))
}
