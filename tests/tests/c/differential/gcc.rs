//! What gcc's builds of the programs do.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use scopecert_tests::commands::{Folder, Run};

use super::program::Program;
use super::text::{self, HEADERS, Part};

/// Without `-fno-builtin`, gcc expands some calls of `string.h` where the sanitizer does not see them.
const COMPILE: &str = "gcc -std=c11 -O0 -w -fno-builtin -ftrack-macro-expansion=0";
/// With a threshold of 0 each access calls the sanitizer, which is far quicker to compile than a check in line.
const SANITIZE: &str = "-fsanitize=undefined,address,pointer-compare,pointer-subtract \
    -fsanitize-address-use-after-scope -fsanitize-sections=constants,variables -fno-sanitize=alignment,pointer-overflow \
    --param asan-instrumentation-with-call-threshold=0";

#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    Result(u64),
    Fault {
        kind: String,
        part: Part,
    },
    /// The part does something for which C allows several outcomes.
    Unspecified(Part),
}

/// The checked copies of some programs, in one process that forks for each run.
pub struct Checked(Child);

impl Checked {
    pub fn start(folder: &Folder, programs: &[Program]) -> Checked {
        let copies: String = programs.iter().map(|program| text::checked(&program.marked)).collect();
        let entries: String = programs.iter().map(|program| format!("{}, ", program.entry)).collect();
        let table = format!("unsigned long long (*const programs[])(void) = {{{entries}}};\n");
        folder.write("checks.h", include_str!("checks.h")).write("driver.c", include_str!("driver.c"));
        folder.write("checked.c", format!("{HEADERS}#include \"checks.h\"\n{copies}{table}"));
        folder.run(&format!("{COMPILE} -D_POSIX_C_SOURCE=200809L -c driver.c")).exits(0);
        folder.run(&format!("{COMPILE} {SANITIZE} checked.c driver.o -o checked")).exits(0);
        let mut command = folder.command("./checked");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        Checked(command.spawn().expect("the checked build starts"))
    }

    pub fn run(&mut self, program: usize, dropped: &BTreeSet<Part>) -> Outcome {
        let parts: String = dropped.iter().map(|part| format!(" {part}")).collect();
        let request = format!("{program} {}{parts}\n", dropped.len());
        self.0.stdin.as_mut().expect("a pipe").write_all(request.as_bytes()).expect("the checked build listens");
        let mut answer = String::new();
        BufReader::new(self.0.stdout.as_mut().expect("a pipe")).read_line(&mut answer).expect("a line");
        let (kind, number) = answer.trim().split_once(' ').unwrap_or_else(|| panic!("no answer to {request}"));
        match kind {
            "result" => Outcome::Result(number.parse().expect("a result")),
            "unspecified" => Outcome::Unspecified(number.parse().expect("a part")),
            _ => Outcome::Fault { kind: kind.to_owned(), part: number.parse().expect("a part") },
        }
    }
}

impl Drop for Checked {
    fn drop(&mut self) {
        // `wait` closes its input, at which it ends.
        let _ = self.0.wait();
    }
}

/// The results of programs that do not fault, compiled as they stand.
pub fn plain_results(folder: &Folder, texts: &[String], programs: &[Program]) -> Vec<u64> {
    let calls: String = programs.iter().map(|program| format!("printf(\"%llu\\n\", {}());\n", program.entry)).collect();
    folder.write("plain.c", format!("#include <stdio.h>\n{HEADERS}{}int main(void) {{\n{calls}}}\n", texts.concat()));
    folder.run(&format!("{COMPILE} plain.c -o plain")).exits(0);
    let printed = Run::of(&mut folder.command("./plain")).exits(0).stdout;
    printed.lines().map(|line| line.parse().expect("a result")).collect()
}
