//! The outcome of `check` in the forms that CI services read.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::PathBuf;

use scopecert_kernel::Role;
use scopecert_kernel::internals::{Report, shown};

/// The file and line of the source that an error is about, by the error's text.
pub type Locations = HashMap<String, (PathBuf, usize)>;

struct Case<'a> {
    name: &'a str,
    /// The element that says what went wrong, and its text.
    problem: Option<(&'static str, &'a str)>,
}

/// JUnit XML: a suite for each file, with a case for the file itself, for each claim and for any rejected lemma.
pub fn junit(report: &Report) -> String {
    let mut suites: Vec<(String, Vec<Case>)> = Vec::new();
    for (path, verdict, is_read) in &report.files {
        let element = if *is_read { "failure" } else { "error" };
        let problems = verdict.file_errors.iter().map(|error| Some((element, &error[..])));
        let problems = problems.chain(verdict.file_errors.is_empty().then_some(None));
        let theorems = verdict.theorems.iter().filter(|one| one.role == Role::Claim || one.error.is_some());
        let cases =
            theorems.map(|one| Case { name: &one.name, problem: one.error.as_deref().map(|error| ("failure", error)) });
        suites.push((shown(path), problems.map(|problem| Case { name: "(file)", problem }).chain(cases).collect()));
    }
    let problems =
        report.errors.iter().map(|error| ("failure", error)).chain(report.usage.iter().map(|error| ("error", error)));
    let cases: Vec<_> =
        problems.map(|(element, error)| Case { name: first_line(error), problem: Some((element, error)) }).collect();
    suites.extend((!cases.is_empty()).then(|| ("(all files)".to_owned(), cases)));

    let all = counts(suites.iter().flat_map(|suite| &suite.1));
    let mut xml = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"scopecert\" {all}>\n");
    for (path, cases) in &suites {
        let path = escaped(path);
        let _ = writeln!(xml, "  <testsuite name=\"{path}\" {}>", counts(cases.iter()));
        for Case { name, problem } in cases {
            let _ = write!(xml, "    <testcase classname=\"{path}\" name=\"{}\"", escaped(name));
            let _ = match problem.map(|(element, text)| (element, escaped(first_line(text)), escaped(text))) {
                None => writeln!(xml, "/>"),
                Some((tag, message, text)) => {
                    writeln!(xml, ">\n      <{tag} message=\"{message}\">{text}</{tag}>\n    </testcase>")
                }
            };
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

fn counts<'a>(cases: impl Iterator<Item = &'a Case<'a>> + Clone) -> String {
    let with = |element| cases.clone().filter(|case| case.problem.is_some_and(|problem| problem.0 == element)).count();
    format!("tests=\"{}\" failures=\"{}\" errors=\"{}\"", cases.clone().count(), with("failure"), with("error"))
}

fn first_line(text: &str) -> &str {
    text.lines().next().unwrap_or_default()
}

fn escaped(text: &str) -> String {
    let is_illegal = |c: char| c != '\n' && c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(is_illegal, "\u{fffd}")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// A GitHub Actions workflow command for each error. One about a stale claim points at its line in the source.
pub fn github(report: &Report, locations: &Locations) -> String {
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let file =
        |path: &PathBuf| data(&shown(path.strip_prefix(".").unwrap_or(path))).replace(':', "%3A").replace(',', "%2C");
    let own = report.files.iter().flat_map(|(path, verdict, _)| verdict.errors().map(move |error| (Some(path), error)));
    let errors = own.chain(report.usage.iter().chain(&report.errors).map(|error| (None, error)));
    let command = |(path, error): (Option<&PathBuf>, &String)| {
        let place = match locations.get(error) {
            Some((source, line)) => format!("file={},line={line},", file(source)),
            None => path.map(|path| format!("file={},", file(path))).unwrap_or_default(),
        };
        format!("::error {place}title=scopecert::{}\n", data(error))
    };
    errors.map(command).collect()
}
