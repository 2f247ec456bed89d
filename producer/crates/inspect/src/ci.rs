//! The outcome of `check` in the forms that CI services read.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;
use std::path::{Path, PathBuf};

use scopecert_base::diagnostic::counted;
use scopecert_kernel::Role;
use scopecert_kernel::internals::{FileReport, Report, provisos, shown};

/// GitHub shows no more errors than this of one step, and drops the rest without a word.
const MOST_ANNOTATIONS: usize = 10;

/// The part of a source that an error is about.
pub struct Subject {
    /// A claim's name, or else the place of a fault in the source.
    pub name: String,
    pub path: PathBuf,
    pub line: Option<usize>,
}

/// The subjects of those errors that have one, by the error's text.
pub type Subjects = HashMap<String, Subject>;

struct Suite<'a> {
    name: String,
    class: String,
    cases: Vec<Case<'a>>,
}

struct Case<'a> {
    name: &'a str,
    ending: Ending<'a>,
}

enum Ending<'a> {
    /// With what a reader must know beside that, such as `, partial`.
    Passed(String),
    /// JUnit's element, which is `failure` or `error`, and its text.
    Problem(&'static str, &'a str),
}

/// JUnit XML: a suite for each file, with a case for the file itself, for each claim and for any rejected lemma.
pub fn junit(report: &Report, subjects: &Subjects) -> String {
    let mut suites: Vec<Suite> = report.files.iter().map(|file| suite(file, subjects)).collect();
    let problems =
        report.errors.iter().map(|error| ("failure", error)).chain(report.usage.iter().map(|error| ("error", error)));
    let cases: Vec<_> = problems.map(|(element, error)| problem(element, error, first_line(error), subjects)).collect();
    if !cases.is_empty() {
        suites.push(Suite { name: "(all files)".into(), class: "(all files)".into(), cases });
    }

    let all = counts(suites.iter().flat_map(|suite| &suite.cases));
    let mut xml = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"scopecert\" {all}>\n");
    let mut taken = HashSet::new();
    for Suite { name, class, cases } in &suites {
        let _ = writeln!(xml, "  <testsuite name=\"{}\" {}>", escaped(name), counts(cases.iter()));
        for Case { name, ending } in cases {
            // GitLab keeps only one of the cases that have the same class and name.
            let mut names = std::iter::once(name.to_string()).chain((2..).map(|number| format!("{name} ({number})")));
            let name = names.find(|name| taken.insert((class, name.clone()))).unwrap_or_default();
            let _ = write!(xml, "    <testcase classname=\"{}\" name=\"{}\"", escaped(class), escaped(&name));
            let inner = match ending {
                Ending::Passed(provisos) if provisos.is_empty() => None,
                Ending::Passed(provisos) => Some(format!("<system-out>proved{provisos}</system-out>")),
                Ending::Problem(element, text) => {
                    Some(format!("<{element} message=\"{}\">{}</{element}>", escaped(first_line(text)), escaped(text)))
                }
            };
            xml += &inner.map_or("/>\n".to_owned(), |inner| format!(">\n      {inner}\n    </testcase>\n"));
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

fn suite<'a>(FileReport { path, verdict, is_unreadable }: &'a FileReport, subjects: &'a Subjects) -> Suite<'a> {
    let element = if *is_unreadable { "error" } else { "failure" };
    let mut cases: Vec<_> =
        verdict.file_errors.iter().map(|error| problem(element, error, "(file)", subjects)).collect();
    if cases.is_empty() {
        cases.push(Case { name: "(file)", ending: Ending::Passed(String::new()) });
    }
    for theorem in verdict.theorems.iter().filter(|one| one.role == Role::Claim || one.error.is_some()) {
        let ending = match &theorem.error {
            Some(error) => Ending::Problem("failure", error),
            None => Ending::Passed(provisos(theorem.total, verdict.assumptions(theorem))),
        };
        cases.push(Case { name: &theorem.name, ending });
    }
    // Viewers take what follows the last dot for the class, and would file every certificate under `scert`.
    let class = shown(relative(path).with_extension("")).replace('.', "_");
    Suite { name: shown(path), class, cases }
}

/// The case for an error, which is named after its subject if it has one.
fn problem<'a>(element: &'static str, error: &'a str, otherwise: &'a str, subjects: &'a Subjects) -> Case<'a> {
    Case {
        name: subjects.get(error).map_or(otherwise, |subject| &subject.name),
        ending: Ending::Problem(element, error),
    }
}

fn counts<'a>(cases: impl Iterator<Item = &'a Case<'a>> + Clone) -> String {
    let with =
        |element| cases.clone().filter(|case| matches!(case.ending, Ending::Problem(own, _) if own == element)).count();
    format!("tests=\"{}\" failures=\"{}\" errors=\"{}\"", cases.clone().count(), with("failure"), with("error"))
}

fn relative(path: &Path) -> &Path {
    path.strip_prefix(".").unwrap_or(path)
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

/// A GitHub Actions workflow command for each error and warning. One about a source points at its line there.
pub fn github(report: &Report, subjects: &Subjects) -> String {
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let file = |path: &Path| format!("file={},", data(&shown(relative(path))).replace(':', "%3A").replace(',', "%2C"));
    let command = |(certificate, error): (Option<&PathBuf>, &String)| {
        let place = match subjects.get(error) {
            Some(Subject { path, line: Some(line), .. }) => format!("{}line={line},", file(path)),
            Some(Subject { path, .. }) => file(path),
            None => certificate.map(|path| file(path)).unwrap_or_default(),
        };
        format!("::error {place}title=scopecert::{}\n", data(error))
    };
    let own = report.files.iter().flat_map(|file| file.verdict.errors().map(|error| (Some(&file.path), error)));
    let errors = own.chain(report.usage.iter().chain(&report.errors).map(|error| (None, error)));
    let mut commands: Vec<String> = errors.map(command).collect();
    if commands.len() > MOST_ANNOTATIONS {
        // The summary goes first, so that it is among those that are shown.
        let summary = format!(
            "{} in all; GitHub shows only the first, and the log has the rest",
            counted(commands.len(), "error")
        );
        commands.insert(0, format!("::error title=scopecert::{summary}\n"));
    }
    commands.extend(report.warnings.iter().map(|warning| format!("::warning title=scopecert::{}\n", data(warning))));
    commands.concat()
}
