//! `check --source`: holds certificates against the sources that they should prove.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use scopecert_base::diagnostic::position;
use scopecert_inspect::ci::{ErrorSite, ErrorSites};
use scopecert_inspect::contents::Contents;
use scopecert_inspect::stale::{Namesake, StaleClaim, stale_claims};
use scopecert_ir::{Claim, ClaimId, Module};
use scopecert_kernel::internals::{FileReport, Report, Role, read_certificate, shown};
use scopecert_logic::Lowered;
use scopecert_logic::certificate::statements_only;

use super::files::{certificate_beside, identity};
use crate::source::{Source, SourceError};

/// Adds to `report` what the `sources` show to be wrong. `certificates` has those of the other shards too.
pub fn compare(sources: &[Source], certificates: &[PathBuf], exact: bool, report: &mut Report) -> ErrorSites {
    let beside = |source: &Source| certificate_beside(source.path()).canonicalize().ok();
    let mut check = SourceCheck {
        certificates,
        owned: sources.iter().filter_map(beside).collect(),
        stated: BTreeMap::new(),
        faults: BTreeSet::new(),
        report,
        sites: ErrorSites::new(),
    };
    for source in sources {
        match source.load() {
            Ok(lowered) => check.source(&lowered, source.is_linked()),
            Err(error) => check.ill_formed(source.path(), &error),
        }
    }
    // A source that cannot be read may well have the claims that seem to be left over.
    if exact && check.report.usage.is_empty() {
        check.leftovers();
    }
    check.sites
}

/// A claim or an axiom that a source states.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Stated {
    name: String,
    is_axiom: bool,
}

/// What tells one error in a source from another.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SourceFault {
    file: PathBuf,
    offset: Option<usize>,
    message: String,
}

struct SourceCheck<'a> {
    certificates: &'a [PathBuf],
    /// The canonical paths of the certificates that lie beside one of the sources.
    owned: BTreeSet<PathBuf>,
    /// For each certificate, the names in the sources that it answers for.
    stated: BTreeMap<PathBuf, BTreeSet<Stated>>,
    /// The errors in sources that have been reported.
    faults: BTreeSet<SourceFault>,
    report: &'a mut Report,
    sites: ErrorSites,
}

impl<'a> SourceCheck<'a> {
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

    /// Reports each claim of a source that its certificates do not prove as it stands. The certificate of linked
    /// files may have any name.
    fn source(&mut self, lowered: &Lowered, is_linked: bool) {
        let module = &lowered.module;
        let source = module.path();
        let partners = if is_linked { Vec::from_iter(self.certificates) } else { self.partners(source) };
        let suspects = Vec::from_iter(partners.iter().copied().filter(|path| self.may_be_blamed(path, source)));
        for &suspect in &suspects {
            let claims = module.claims.iter().filter(|claim| claim.is_axiom() || !claim.imported);
            let names = claims.map(|claim| Stated { name: claim.name.clone(), is_axiom: claim.is_axiom() });
            self.stated.entry(identity(suspect)).or_default().extend(names);
        }

        // A certificate that cannot be read has been reported already, and proves nothing here.
        let bytes: Vec<_> = partners.iter().map(|&path| (path, read_certificate(path).unwrap_or_default())).collect();
        let (paths, contents): (Vec<&PathBuf>, Vec<Contents>) =
            bytes.iter().filter_map(|(path, bytes)| Some((*path, Contents::open(bytes).ok()?))).unzip();
        let stale = match stale_claims(&statements_only(lowered), &Vec::from_iter(&contents)) {
            Ok(stale) => stale,
            Err(error) => return self.report.usage.push(format!("{}: {error}", shown(source))),
        };
        for StaleClaim { claim, namesake, difference } in stale {
            let claim = &module[ClaimId::new(claim)];
            if let Some(Namesake { certificate, theorem }) = namesake
                && suspects.contains(&paths[certificate])
            {
                let what = difference.iter().fold("has another statement".to_owned(), |all, line| all + "\n  " + line);
                let error = self.stale(module, claim, &what);
                self.blame(paths[certificate], Some(theorem), error);
            } else if !claim.is_axiom() {
                self.unproved(module, claim, &suspects);
            }
        }
    }

    /// Reports a claim that no certificate has. It is the fault of one only if no other could have had it.
    fn unproved(&mut self, module: &Module, claim: &Claim, suspects: &[&PathBuf]) {
        if let [only] = suspects {
            let error = self.stale(module, claim, "has this claim, which is not proved here");
            return self.blame(only, None, error);
        }
        let source = shown(module.path());
        let error = self.stale(
            module,
            claim,
            &format!("has this claim, which no certificate proves; run `scopecert prove {source}`"),
        );
        self.report.errors.push(error);
    }

    /// The text of an error about `claim`, whose place in the source is noted for the reports to CI.
    fn stale(&mut self, module: &Module, claim: &Claim, what: &str) -> String {
        let path = &module.files[module.written(claim.span).file].path;
        let line = module.position(claim.span).line;
        let error = format!("{}: stale: {}:{line} {what}", claim.name, shown(path));
        self.sites.insert(error.clone(), ErrorSite { name: claim.name.clone(), path: path.clone(), line: Some(line) });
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
            let fault = SourceFault {
                file: identity(&path),
                offset: diagnostic.span().map(|span| span.start),
                message: diagnostic.message.clone(),
            };
            if self.faults.insert(fault) {
                self.sites.insert(error.clone(), ErrorSite { name, path, line });
                self.report.usage.push(error);
            }
        }
    }

    /// Rejects each claim and axiom of a certificate that none of its sources has.
    fn leftovers(&mut self) {
        for FileReport { path, verdict, .. } in &mut self.report.files {
            let stated = self.stated.get(&identity(path));
            let is_stated = |name: &str, is_axiom| {
                stated.is_some_and(|names| names.contains(&Stated { name: name.to_owned(), is_axiom }))
            };
            for theorem in verdict.theorems.iter_mut().filter(|one| one.error.is_none()) {
                let is_procedure = theorem.contract.is_some();
                let what = match theorem.role {
                    Role::Claim if is_procedure && is_stated(&theorem.name, true) => "its source now only assumes it",
                    Role::Assumed if is_procedure && !is_stated(&theorem.name, true) => "no source has this extern",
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

fn lies_beside(certificate: &Path, source: &Path) -> bool {
    certificate.canonicalize().is_ok_and(|path| certificate_beside(source).canonicalize().ok() == Some(path))
}
