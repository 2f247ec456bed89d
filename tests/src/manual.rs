//! Runs what a page of the manual shows.
//!
//! A `scope` block whose first line is `// NAME.scope` is written to that file, and so is a `c` block that starts
//! with `// NAME.c` or `// NAME.h`.
//! In a `console` block, each line after `$ ` is run, and must print the lines under it: `…` stands for any text in a
//! line, and alone for any lines.
//! A command must succeed, unless the next is `echo $?`, which shows its exit status.
//! A `diff` block, with a file's name after that word, edits the file.

use crate::commands::Folder;
use crate::docs::{self, Block};

/// Goes through a page in `folder`, and returns how many commands it ran.
pub fn follow(page: &str, folder: &Folder) -> usize {
    let mut count = 0;
    for Block { language, tags, text, .. } in docs::blocks(&docs::read(page)) {
        let is_a_source = |name: &&str| [".scope", ".c", ".h"].iter().any(|extension| name.ends_with(extension));
        let name = text.lines().next().and_then(|line| line.strip_prefix("// ")).filter(is_a_source);
        match (&language[..], name) {
            ("scope" | "c", Some(name)) => {
                folder.write(name, &text);
            }
            ("diff", _) => edit(&tags[0], &text, folder),
            ("console", _) => count += run_session(&text, folder),
            _ => {}
        }
    }
    count
}

fn edit(name: &str, diff: &str, folder: &Folder) {
    let without = |sign: char| -> String {
        diff.split_inclusive('\n').filter(|line| !line.starts_with(sign)).map(|line| &line[1..]).collect()
    };
    let (before, text) = (without('+'), String::from_utf8(folder.read(name)).expect("a source is text"));
    assert_eq!(text.matches(&before).count(), 1, "{name} must have these lines once:\n{before}");
    folder.write(name, text.replace(&before, &without('-')));
}

fn run_session(text: &str, folder: &Folder) -> usize {
    let text = format!("\n{text}");
    let mut entries = text.split("\n$ ").skip(1).map(|entry| entry.split_once('\n').unwrap_or((entry, ""))).peekable();
    let mut count = 0;
    while let Some((command, shown)) = entries.next() {
        let status = entries.next_if(|entry| entry.0 == "echo $?").map_or("0", |entry| entry.1.trim());
        let run = folder.shell(&format!("exec 2>&1\n{command}"));
        let [shown_lines, mut lines] = [shown, &run.stdout].map(|text| Vec::from_iter(text.trim_end().lines()));
        // These come only when the machine is slow.
        lines.retain(|line| !line.starts_with("still proving "));
        let is_shown = fits(&shown_lines, &lines, &|line| line.trim() == "…", &|shown, line| line_fits(shown, line));
        assert!(is_shown, "$ {command}\nprinted\n{}\nand the page shows\n{shown}", run.stdout);
        assert_eq!(run.code, status.parse().ok(), "the exit status of `{command}`");
        count += 1;
    }
    count
}

fn line_fits(shown: &str, line: &str) -> bool {
    let [shown, line] = [shown, line].map(|text| Vec::from_iter(text.trim_end().chars()));
    fits(&shown, &line, &|&character| character == '…', &|a, b| a == b)
}

fn fits<T>(pattern: &[T], items: &[T], is_gap: &dyn Fn(&T) -> bool, same: &dyn Fn(&T, &T) -> bool) -> bool {
    match pattern {
        [] => items.is_empty(),
        [gap, rest @ ..] if is_gap(gap) => (0..=items.len()).any(|skip| fits(rest, &items[skip..], is_gap, same)),
        [first, rest @ ..] => {
            items.first().is_some_and(|item| same(first, item)) && fits(rest, &items[1..], is_gap, same)
        }
    }
}
