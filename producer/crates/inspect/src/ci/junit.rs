//! JUnit XML, in which CI services list each claim as a test.
//!
//! Each certificate is a suite, with a case for the file itself, one for each claim, and one for any other theorem
//! that is rejected. Errors that belong to no certificate make one more suite.

use std::collections::HashSet;

use scopecert_kernel::Role;
use scopecert_kernel::internals::{FileReport, Report, provisos, shown};

use super::sites::{ErrorSites, repository_path};

/// The name of the case for a certificate as a whole.
const FILE_CASE: &str = "(file)";
/// The name of the suite for the errors that belong to no certificate.
const GENERAL_SUITE: &str = "(all files)";

struct TestSuite<'a> {
    name: String,
    /// The `classname` of its cases, by which viewers group them.
    class: String,
    cases: Vec<TestCase<'a>>,
}

struct TestCase<'a> {
    name: &'a str,
    result: TestResult<'a>,
}

enum TestResult<'a> {
    /// `provisos` is what a reader must know beside that it is proved, such as `, partial`. It may be empty.
    Passed { provisos: String },
    /// The check was made, and gave this reason to reject.
    Failure(&'a str),
    /// The check could not be made, for this reason.
    Error(&'a str),
}

pub fn junit_xml(report: &Report, sites: &ErrorSites) -> String {
    let mut suites: Vec<TestSuite> = report.files.iter().map(|file| certificate_suite(file, sites)).collect();
    let general = general_suite(report, sites);
    if !general.cases.is_empty() {
        suites.push(general);
    }

    let totals = count_attributes(suites.iter().flat_map(|suite| &suite.cases));
    let mut xml = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"scopecert\" {totals}>\n");
    let mut names = CaseNames::default();
    for suite in &suites {
        xml += &format!("  <testsuite name=\"{}\" {}>\n", escaped(&suite.name), count_attributes(&suite.cases));
        for case in &suite.cases {
            let name = names.unique(&suite.class, case.name);
            xml += &case_element(&suite.class, &name, &case.result);
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

fn certificate_suite<'a>(file: &'a FileReport, sites: &'a ErrorSites) -> TestSuite<'a> {
    let verdict = &file.verdict;
    let mut cases = Vec::new();
    for error in &verdict.file_errors {
        let result = if file.is_unreadable { TestResult::Error(error) } else { TestResult::Failure(error) };
        cases.push(TestCase { name: site_name(error, sites).unwrap_or(FILE_CASE), result });
    }
    if cases.is_empty() {
        cases.push(TestCase { name: FILE_CASE, result: TestResult::Passed { provisos: String::new() } });
    }
    for theorem in &verdict.theorems {
        let result = match &theorem.error {
            Some(error) => TestResult::Failure(error),
            None if theorem.role == Role::Claim => {
                TestResult::Passed { provisos: provisos(theorem.total, verdict.assumptions(theorem)) }
            }
            None => continue,
        };
        cases.push(TestCase { name: &theorem.name, result });
    }
    // Viewers take what follows the last dot for the class, and would file every certificate under `scert`.
    let class = shown(repository_path(&file.path).with_extension("")).replace('.', "_");
    TestSuite { name: shown(&file.path), class, cases }
}

/// The suite for theorems that no certificate has, and for bad usage.
fn general_suite<'a>(report: &'a Report, sites: &'a ErrorSites) -> TestSuite<'a> {
    let name_of = |error: &'a str| site_name(error, sites).unwrap_or(first_line(error));
    let mut cases = Vec::new();
    for error in &report.errors {
        cases.push(TestCase { name: name_of(error), result: TestResult::Failure(error) });
    }
    for error in &report.usage {
        cases.push(TestCase { name: name_of(error), result: TestResult::Error(error) });
    }
    TestSuite { name: GENERAL_SUITE.into(), class: GENERAL_SUITE.into(), cases }
}

fn site_name<'a>(error: &str, sites: &'a ErrorSites) -> Option<&'a str> {
    sites.get(error).map(|site| site.name.as_str())
}

/// The pairs of a class and a name that are in use. GitLab keeps only one of the cases that share both.
#[derive(Default)]
struct CaseNames<'a> {
    taken: HashSet<(&'a str, String)>,
}

impl<'a> CaseNames<'a> {
    /// `wanted`, or if that is taken, `wanted (2)`, `wanted (3)` and so on.
    fn unique(&mut self, class: &'a str, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        let mut number = 1;
        while !self.taken.insert((class, name.clone())) {
            number += 1;
            name = format!("{wanted} ({number})");
        }
        name
    }
}

fn case_element(class: &str, name: &str, result: &TestResult) -> String {
    let start = format!("    <testcase classname=\"{}\" name=\"{}\"", escaped(class), escaped(name));
    let content = match result {
        TestResult::Passed { provisos } if provisos.is_empty() => return start + "/>\n",
        TestResult::Passed { provisos } => format!("<system-out>proved{provisos}</system-out>"),
        TestResult::Failure(text) => message_element("failure", text),
        TestResult::Error(text) => message_element("error", text),
    };
    format!("{start}>\n      {content}\n    </testcase>\n")
}

fn message_element(tag: &str, text: &str) -> String {
    format!("<{tag} message=\"{}\">{}</{tag}>", escaped(first_line(text)), escaped(text))
}

/// `tests="3" failures="1" errors="0"`
fn count_attributes<'a>(cases: impl IntoIterator<Item = &'a TestCase<'a>>) -> String {
    let mut tests = 0;
    let mut failures = 0;
    let mut errors = 0;
    for case in cases {
        tests += 1;
        match case.result {
            TestResult::Passed { .. } => {}
            TestResult::Failure(_) => failures += 1,
            TestResult::Error(_) => errors += 1,
        }
    }
    format!("tests=\"{tests}\" failures=\"{failures}\" errors=\"{errors}\"")
}

fn first_line(text: &str) -> &str {
    text.lines().next().unwrap_or_default()
}

/// `text` as the content of an element or the value of an attribute. XML has no escape for most control characters, so
/// those become `\u{fffd}`.
fn escaped(text: &str) -> String {
    let is_illegal = |c: char| (c.is_control() && c != '\n') || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(is_illegal, "\u{fffd}")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
