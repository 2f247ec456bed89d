//! One marked text gives both copies of a program: the plain one, which is ordinary C, and the checked one, in which
//! the macros of `checks.h` surround the operands.
//!
//! | Marks | Meaning |
//! | --- | --- |
//! | `«…»` | Only in the checked copy |
//! | `‹…›` | Only in the plain copy |
//! | `⟦7¦1¦…⟧` | Part 7, which becomes `1` if it is dropped |

use std::collections::{BTreeMap, BTreeSet};

/// The number of a statement or a full expression that can be left out of its program.
pub type Part = usize;

pub const HEADERS: &str = "#include <assert.h>\n#include <limits.h>\n#include <stdbool.h>\n#include <stddef.h>\n\
                           #include <stdint.h>\n#include <stdlib.h>\n#include <string.h>\n";

pub fn statement_part(part: Part, statement: &str) -> String {
    format!("«if (!dropped[{part}]) {{ current = {part}; »⟦{part}¦¦{statement}\n⟧«}}\n»")
}

pub fn expression_part(part: Part, expression: &str, fallback: &str) -> String {
    format!("«PART({part}, {fallback}, »⟦{part}¦{fallback}¦{expression}⟧«)»")
}

pub struct Plain {
    pub text: String,
    /// The line on which each part that is left starts.
    pub lines: BTreeMap<Part, usize>,
}

pub fn plain(marked: &str, dropped: &BTreeSet<Part>) -> Plain {
    let mut plain = Plain { text: String::new(), lines: BTreeMap::new() };
    let mut letters = marked.chars();
    while let Some(letter) = letters.next() {
        match letter {
            '«' => drop(until('»', &mut letters)),
            '⟦' => {
                let part = until('¦', &mut letters).parse().expect("the number of a part");
                let fallback = until('¦', &mut letters);
                if dropped.contains(&part) {
                    plain.text += &fallback;
                    skip_part(&mut letters);
                } else {
                    plain.lines.insert(part, plain.text.matches('\n').count() + 1);
                }
            }
            '‹' | '›' | '⟧' => {}
            _ => plain.text.push(letter),
        }
    }
    plain
}

pub fn checked(marked: &str) -> String {
    let mut text = String::new();
    let mut letters = marked.chars();
    while let Some(letter) = letters.next() {
        match letter {
            '‹' => drop(until('›', &mut letters)),
            '⟦' => {
                until('¦', &mut letters);
                until('¦', &mut letters);
            }
            '«' | '»' | '⟧' => {}
            _ => text.push(letter),
        }
    }
    text
}

fn until(end: char, letters: &mut std::str::Chars) -> String {
    letters.take_while(|&letter| letter != end).collect()
}

/// Skips the rest of a part, with the parts inside it.
fn skip_part(letters: &mut std::str::Chars) {
    while let Some(letter) = letters.next() {
        match letter {
            '⟦' => skip_part(letters),
            '⟧' => return,
            _ => {}
        }
    }
}
