//! The translation of C against gcc: `scopecert run` must give the result of each generated program, and must fault on
//! the line where gcc's checked build does.
//!
//! The generator knows C's grammar but none of its arithmetic, so a new program faults in many places. gcc's build
//! finds them one by one, and each statement or full expression that faults is dropped. What is left is one case. For
//! every second program, one fault is put back to make another. A case that disagrees is shrunk in the same way.
//!
//! | Fault | How gcc's side knows |
//! | --- | --- |
//! | Overflow, division, shifts, null, dangling and out-of-range accesses, `free`, pointers into two objects | The sanitizers |
//! | A conversion that does not fit, a right shift of a negative, an unwritten local, pointer arithmetic, an index into an array inside an object, `assert` | The macros of `checks.h` |
//! | A read of unwritten memory, `==` on dangling pointers, a pointer to a local of an earlier round | Avoided |
//!
//! `SCOPECERT_EFFORT=N` tries `N` times as many programs, and `SCOPECERT_SEED=N` tries others.

mod constants;
mod declarations;
mod effects;
mod expressions;
mod gcc;
mod generator;
mod library;
mod places;
mod pointers;
mod program;
mod statements;
mod text;
mod types;

use std::collections::{BTreeMap, BTreeSet};

use scopecert_tests::commands::{Folder, lacks};
use scopecert_tests::effort;

use gcc::{Checked, Outcome};
use program::Program;
use text::{HEADERS, Part};

/// So many programs are compiled together.
const BATCH: usize = 70;
/// So many disagreements are shrunk and shown.
const MOST_SHOWN: usize = 3;

enum Verdict {
    Agreed(Outcome),
    /// The program, and what each side says of it.
    Disagreed(String),
    /// C allows several outcomes, or a product is too large for the interpreter.
    Undecided,
}

#[derive(Default)]
struct Tally {
    results: usize,
    faults: BTreeMap<String, usize>,
    undecided: usize,
    disagreements: usize,
    shown: Vec<String>,
}

#[test]
fn generated_programs_run_as_gcc_builds_them() {
    if !cfg!(all(target_arch = "x86_64", target_os = "linux")) || lacks("gcc") {
        return;
    }
    let seed = std::env::var("SCOPECERT_SEED").map_or(0, |seed| seed.parse().expect("a number in SCOPECERT_SEED"));
    let mut random = fastrand::Rng::with_seed(seed);
    let mut tally = Tally::default();
    for _ in 0..effort() {
        let programs = Vec::from_iter((0..BATCH).map(|number| program::generate(random.u64(..), number)));
        compare(&programs, &mut tally);
    }
    let faults: usize = tally.faults.values().sum();
    println!("{} results, {} undecided and {faults} faults: {:#?}", tally.results, tally.undecided, tally.faults);
    assert!(tally.disagreements == 0, "{} cases disagree:\n\n{}", tally.disagreements, tally.shown.join("\n\n"));
    assert!(tally.results >= faults && 3 * faults >= tally.results, "both outcomes must be common");
    assert!(8 * tally.undecided <= tally.results, "few cases may be undecided");
    assert!(tally.faults.len() >= 12, "most kinds of fault must occur");
}

fn compare(programs: &[Program], tally: &mut Tally) {
    let folder = Folder::default();
    let mut checked = Checked::start(&folder, programs);
    let mut texts = Vec::new();
    let mut results = Vec::new();
    for (number, program) in programs.iter().enumerate() {
        let mut subject = Subject { folder: &folder, checked: &mut checked, number, program };
        let Pruned { mut dropped, faults, result } = subject.prune();
        texts.push(text::plain(&program.marked, &dropped).text);
        results.push(result);
        subject.count(&dropped, tally);
        let rarest = faults.iter().min_by_key(|(kind, _)| tally.faults.get(*kind));
        if let Some((_, part)) = rarest.filter(|_| number % 2 == 0) {
            dropped.remove(part);
            subject.count(&dropped, tally);
        }
    }
    assert_eq!(gcc::plain_results(&folder, &texts, programs), results, "the checks changed a result");
}

/// A program, and the means to run it on both sides.
struct Subject<'a> {
    folder: &'a Folder,
    checked: &'a mut Checked,
    number: usize,
    program: &'a Program,
}

/// A program without its faults.
struct Pruned {
    dropped: BTreeSet<Part>,
    /// A part that was dropped for each kind of fault.
    faults: BTreeMap<String, Part>,
    result: u64,
}

impl Subject<'_> {
    fn prune(&mut self) -> Pruned {
        let mut dropped = BTreeSet::new();
        let mut faults = BTreeMap::new();
        loop {
            let part = match self.checked.run(self.number, &dropped) {
                Outcome::Result(result) => return Pruned { dropped, faults, result },
                Outcome::Unspecified(part) => part,
                Outcome::Fault { kind, part } => {
                    faults.insert(kind, part);
                    part
                }
            };
            assert!(dropped.insert(part), "a fault outside every part of\n{}", text::checked(&self.program.marked));
        }
    }

    fn count(&mut self, dropped: &BTreeSet<Part>, tally: &mut Tally) {
        match self.verdict(dropped) {
            Verdict::Agreed(Outcome::Fault { kind, .. }) => *tally.faults.entry(kind).or_default() += 1,
            Verdict::Agreed(_) => tally.results += 1,
            Verdict::Undecided => tally.undecided += 1,
            Verdict::Disagreed(account) => {
                tally.disagreements += 1;
                if tally.shown.len() < MOST_SHOWN {
                    tally.shown.push(self.shrink(dropped.clone(), account));
                }
            }
        }
    }

    /// Drops each part without which the two sides still disagree.
    fn shrink(&mut self, mut dropped: BTreeSet<Part>, mut disagreement: String) -> String {
        // A statement has a higher number than the parts inside it.
        for part in text::plain(&self.program.marked, &dropped).lines.into_keys().rev() {
            dropped.insert(part);
            match self.verdict(&dropped) {
                Verdict::Disagreed(smaller) => disagreement = smaller,
                _ => drop(dropped.remove(&part)),
            }
        }
        disagreement
    }

    fn verdict(&mut self, dropped: &BTreeSet<Part>) -> Verdict {
        let plain = text::plain(&format!("{HEADERS}{}", self.program.marked), dropped);
        let outcome = self.checked.run(self.number, dropped);
        self.folder.write("case.c", &plain.text);
        // With an input, even an empty one, there is a single run, in which `malloc` succeeds.
        let run = self.folder.run(&format!("scopecert run case.c {} ; --json", self.program.entry));
        if run.stderr.contains("an integer needs more than 128 bits") {
            return Verdict::Undecided;
        }
        let report = serde_json::from_str::<serde_json::Value>(&run.stdout).unwrap_or_default();
        let ours = &report["run"];
        let (agrees, expected) = match &outcome {
            Outcome::Result(result) => (
                run.code == Some(0) && ours["result"].as_str() == Some(&result.to_string()),
                format!("the result {result}"),
            ),
            Outcome::Fault { kind, part } => {
                let line = plain.lines[part];
                (run.code == Some(1) && ours["span"]["line"] == line, format!("{kind} on line {line}"))
            }
            Outcome::Unspecified(_) => return Verdict::Undecided,
        };
        if agrees {
            return Verdict::Agreed(outcome);
        }
        let found = format!("exit {:?} and the result {}\n{}", run.code, ours["result"], run.stderr);
        Verdict::Disagreed(format!("{}gcc has {expected}, but scopecert has {found}", plain.text))
    }
}
