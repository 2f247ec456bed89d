//! Annotations for GitHub Actions: lines such as `::error file=list.scope,line=8,title=scopecert::MESSAGE`.
//!
//! The runner obeys any line of that form, so messages and paths are escaped and cannot start a line of their own.

use std::path::Path;

use scopecert_base::diagnostic::counted;
use scopecert_kernel::internals::{Report, shown};

use super::sites::{ErrorSites, repository_path};

/// GitHub shows no more errors than this of one step, and drops the rest without a word.
const MAX_ERRORS_SHOWN: usize = 10;

/// One line for each error and each warning.
pub fn github_annotations(report: &Report, sites: &ErrorSites) -> String {
    let mut lines = Vec::new();
    for file in &report.files {
        for error in file.verdict.errors() {
            lines.push(error_line(error, Some(&file.path), sites));
        }
    }
    for error in report.usage.iter().chain(&report.errors) {
        lines.push(error_line(error, None, sites));
    }
    if lines.len() > MAX_ERRORS_SHOWN {
        // The total goes first, so that it is among those that are shown.
        let total = counted(lines.len(), "error");
        let message = format!("{total} in all; GitHub shows only the first, and the log has the rest");
        lines.insert(0, format!("::error title=scopecert::{message}\n"));
    }
    for warning in &report.warnings {
        lines.push(format!("::warning title=scopecert::{}\n", escape_message(warning)));
    }
    lines.concat()
}

/// The annotation points at the error's place in a source if it has one, and otherwise at its certificate.
fn error_line(error: &str, certificate: Option<&Path>, sites: &ErrorSites) -> String {
    let site = sites.get(error);
    let mut place = String::new();
    if let Some(path) = site.map(|site| site.path.as_path()).or(certificate) {
        place += &format!("file={},", escape_property(&shown(repository_path(path))));
    }
    if let Some(line) = site.and_then(|site| site.line) {
        place += &format!("line={line},");
    }
    format!("::error {place}title=scopecert::{}\n", escape_message(error))
}

fn escape_message(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

/// The value of a property, such as `file`, would also end at a `:` or a `,`.
fn escape_property(text: &str) -> String {
    escape_message(text).replace(':', "%3A").replace(',', "%2C")
}
